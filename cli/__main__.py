"""`python -m whopays.cli`, for where the script is not on the path."""

from whopays.cli import main

main()
