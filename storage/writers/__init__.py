"""Writers of the files that users take to other programs."""
