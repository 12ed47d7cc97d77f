"""The `whopays` command: argument parsing and messages, and nothing else."""

from whopays.cli.commands import main

__all__ = ["main"]
