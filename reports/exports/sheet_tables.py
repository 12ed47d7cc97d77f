"""Frames that are under the disclosure rules, as the tables of a worksheet."""

from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from whopays.reports.disclosure import FLAGGED, SUPPRESSED, flag_of
from whopays.storage.writers.spreadsheet import SheetCell, SheetTable

# Excel's number formats.
WHOLE = "#,##0"
MONEY = "#,##0.00"
INDEX = "0.0000"
SHARE = "0.00%"

_COUNTS = ("sample", "buyers")


def signed(number_format: str) -> str:
    """Return the format that shows a plus before a positive number, and no sign before zero."""
    if ";" in number_format:
        return number_format  # It has its parts for positive, negative and zero already.
    return f"+{number_format};-{number_format};{number_format}"


def figure_cell(value: float | None, number_format: str, flag: str | None) -> SheetCell:
    """Return a figure's cell, which is hidden or marked as its row's flag demands."""
    if flag == SUPPRESSED and value is None:
        return SheetCell(None, look="hidden")
    return SheetCell(value, number_format, "flagged" if flag == FLAGGED else "plain")


def sheet_table(
    frame: pl.DataFrame,
    title: str,
    header: Sequence[str],
    note: str = "",
    number_formats: Mapping[str, str] | None = None,
) -> SheetTable:
    """Return a frame as a table, in which the floats are figures under the rows' flags.

    A column of floats that `number_formats` does not name gets a format that suits its size.
    """
    formats = {}
    for column in frame:
        if column.dtype.is_float():
            by_size = MONEY if (column.abs() >= 100).any() else INDEX
            formats[column.name] = (number_formats or {}).get(column.name, by_size)

    def cell(row: dict[str, Any], name: str) -> SheetCell:
        if name in formats:
            flag = flag_of(row, name) if "flag" in row else None
            return figure_cell(row[name], formats[name], flag)
        return SheetCell(row[name], WHOLE if name in _COUNTS else "General")

    rows = [[cell(row, name) for name in row] for row in frame.iter_rows(named=True)]
    return SheetTable(title, note, header, rows)
