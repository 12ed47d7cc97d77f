"""Text for a terminal, in which users' text is never markup and no number is ever cut."""

from collections.abc import Iterable, Sequence

import click
from rich.cells import cell_len


def say(line: str) -> None:
    """Progress and warnings go to standard error."""
    click.echo(line, err=True)


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], is_number: Sequence[bool] | None = None
) -> None:
    """By default the first column is text, and the others are numbers.

    Rich's own tables would take a second to lay out the results of 27 countries.
    """
    is_number = is_number or [False, *[True] * (len(header) - 1)]
    table = [[cell.replace("\n", "\\n") for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*table, strict=True)]

    def line(row: Sequence[str]) -> str:
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        cells = zip(row, gaps, is_number, strict=True)
        return "  ".join(gap + cell if right else cell + gap for cell, gap, right in cells).rstrip()

    click.echo("\n".join(map(line, [table[0], ["-" * width for width in widths], *table[1:]])))
