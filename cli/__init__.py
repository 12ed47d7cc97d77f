"""The `whopays` command: argument parsing and messages, and nothing else.

`commands` declares every command, and `failures` says how one ends early. `display`, `history`,
`queries` and `taxes` print the commands' answers, with the tables of `terminal`.
"""

from whopays.cli.commands import main

__all__ = ["main"]
