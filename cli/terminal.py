"""Text for a terminal, in which users' text is never markup and no number is ever cut."""

from collections.abc import Iterable, Sequence

import click
from rich.cells import cell_len


def say(line: str) -> None:
    """Print a line of progress, or a warning, on standard error."""
    click.echo(line, err=True)


def print_heading(heading: str) -> None:
    """Print a line in bold, after a blank one."""
    click.secho(f"\n{heading}", bold=True)


def print_table(
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    number_columns: Sequence[int] | None = None,
) -> None:
    """Print a table, with its text aligned to the left and its numbers to the right.

    `number_columns` has the positions of the columns of numbers. By default, those are all but the
    first. Rich's own tables would take a second to lay out the results of 27 countries.
    """
    if number_columns is None:
        number_columns = range(1, len(header))
    table = [[cell.replace("\n", "\\n") for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*table, strict=True)]
    rule = ["-" * width for width in widths]
    table.insert(1, rule)
    click.echo("\n".join(_aligned(row, widths, number_columns) for row in table))


def _aligned(row: Sequence[str], widths: Sequence[int], number_columns: Sequence[int]) -> str:
    """Return a row as one line. `cell_len` knows that some characters take up two places."""
    cells = []
    for position, cell in enumerate(row):
        padding = " " * (widths[position] - cell_len(cell))
        cells.append(padding + cell if position in number_columns else cell + padding)
    return "  ".join(cells).rstrip()
