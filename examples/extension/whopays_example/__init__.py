"""One extension of each kind for whopays. pyproject.toml names them as entry points."""
