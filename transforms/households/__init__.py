"""From prices to each household's taxes and welfare."""
