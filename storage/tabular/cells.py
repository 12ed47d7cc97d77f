"""What a reader of any kind of file gives: a header, and cells that know their line."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.tables.surveys import column_name
from whopays.storage.tabular.numbers import Decimal

MAX_COLUMNS = 20_000
TITLE_LINES = 50  # the header is looked for this far down

Columns: TypeAlias = Callable[[str], object]  # picks some, by their names in lower case

_NUMBER = re.compile(r"[+-]?\d[\d.,]*")


@dataclass(frozen=True)
class Cells:
    header: list[str]
    frame: pl.DataFrame
    lines: pl.Series
    unit: str = "row"  # what `lines` counts
    separator: str = ""
    decimal: Decimal | None = None  # where the reader has had to settle it
    labels: Mapping[str, Mapping[float | str, str]] = field(default_factory=dict)  # by header


def find_header(rows: Mapping[int, Sequence[str]], landmark: str, place: str) -> int:
    """The first of these rows that names the column `landmark`, or else the first of the widest."""
    if not rows:
        raise InputError(Problem("is empty. It needs a header, and a row for each record.", place))
    found = next((number for number, row in rows.items() if names(row, landmark)), None)
    if found is None:
        widths = {number: sum(bool(cell.strip()) for cell in row) for number, row in rows.items()}
        found = next(number for number in rows if 2 * widths[number] > max(widths.values()))
        # Taken for a header, a household's values would be quoted as the names of columns.
        if 4 * sum(bool(_NUMBER.fullmatch(name.strip())) for name in rows[found]) >= widths[found]:
            message = f"has no header that names the column {landmark}. Add one, or set columns."
            raise InputError(Problem(message, place))
    refuse_width(len(rows[found]), place)
    return found


def names(row: Sequence[str], landmark: str) -> bool:
    return sum(bool(cell.strip()) for cell in row) > 1 and landmark in map(column_name, row)


def refuse_width(columns: int, place: str) -> None:
    if columns > MAX_COLUMNS:
        message = f"has over {MAX_COLUMNS:,} columns. Check that households are its rows."
        raise InputError(Problem(message, place))
