"""What the reader of any kind of file gives, and how it finds the header among a file's rows.

A header is found by its landmark: the name of one column that the table must have.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.tables.surveys import column_name
from whopays.storage.tabular.numbers import DecimalMark

MAX_COLUMNS = 20_000
TITLE_LINES = 50  # the header is looked for this far down

# Says whether to pick a column, given its name in lower case.
ColumnFilter: TypeAlias = Callable[[str], object]
# The label of each value of a column, as Stata and SPSS keep them.
ValueLabels: TypeAlias = Mapping[float | str, str]

_NUMBER = re.compile(r"[+-]?\d[\d.,]*")


@dataclass(frozen=True)
class Cells:
    """A file's header and cells as they were written, and the line that each row stands on."""

    header: list[str]
    frame: pl.DataFrame
    lines: pl.Series
    unit: str = "row"  # what `lines` counts
    separator: str = ""
    decimal: DecimalMark | None = None  # where the reader has had to settle it
    labels: Mapping[str, ValueLabels] = field(default_factory=dict)  # by header
    single_precision: frozenset[str] = frozenset()  # the headers of columns with 7 exact digits


def find_header(rows: Mapping[int, Sequence[str]], landmark: str, place: str) -> int:
    """Return the number of the first row that names the landmark, or else of the first wide one."""
    if not rows:
        raise InputError(Problem("is empty. It needs a header, and a row for each record.", place))
    with_landmark = [number for number, row in rows.items() if has_landmark(row, landmark)]
    header = with_landmark[0] if with_landmark else _first_wide_row(rows, landmark, place)
    refuse_width(len(rows[header]), place)
    return header


def _first_wide_row(rows: Mapping[int, Sequence[str]], landmark: str, place: str) -> int:
    """Return the number of the first row that is over half as wide as the widest: no title is."""
    widths = {number: _filled_cells(row) for number, row in rows.items()}
    widest = max(widths.values())
    first = next(number for number in rows if 2 * widths[number] > widest)
    # If a row of data were taken for the header, messages would quote a household's values.
    numeric_cells = sum(bool(_NUMBER.fullmatch(cell.strip())) for cell in rows[first])
    if 4 * numeric_cells >= widths[first]:
        message = f"has no header that names the column {landmark}. Add one, or set columns."
        raise InputError(Problem(message, place))
    return first


def has_landmark(row: Sequence[str], landmark: str) -> bool:
    """Return whether a row names the landmark among other columns, and so is a header."""
    return _filled_cells(row) > 1 and landmark in map(column_name, row)


def _filled_cells(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def refuse_width(columns: int, place: str) -> None:
    """Refuse a table with so many columns that it has probably been transposed."""
    if columns > MAX_COLUMNS:
        message = f"has over {MAX_COLUMNS:,} columns. Check that households are its rows."
        raise InputError(Problem(message, place))
