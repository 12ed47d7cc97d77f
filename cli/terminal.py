"""Tables for a terminal, in which users' text is never markup and no number is ever cut."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

_UNLIMITED = 100_000


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], is_number: Sequence[bool] | None = None
) -> None:
    """By default the first column is text, and the others are numbers."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name, right in zip(header, is_number or [False, *[True] * (len(header) - 1)], strict=True):
        table.add_column(Text(name), justify="right" if right else "left", no_wrap=True)
    for row in rows:
        table.add_row(*map(Text, row))
    Console(width=_UNLIMITED).print(table)
