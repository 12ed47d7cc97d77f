"""Frames under the disclosure rules, as a workbook's tables."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from whopays.reports.disclosure import FLAGGED, SUPPRESSED
from whopays.storage.writers.spreadsheet import Block, Cell

WHOLE, MONEY, INDEX, SHARE = "#,##0", "#,##0.00", "0.0000", "0.00%"


def figure(value: float | None, style: str, flag: str | None) -> Cell:
    if flag == SUPPRESSED and value is None:
        return Cell(None, look="hidden")
    return Cell(value, style, "flagged" if flag == FLAGGED else "plain")


def block_of(
    table: pl.DataFrame,
    title: str,
    note: str = "",
    titles: Mapping[str, str] | None = None,
    styles: Mapping[str, str] | None = None,
) -> Block:
    """Given `titles`, the other columns keep their names. Without, all read as words."""
    floats = {
        name: (styles or {}).get(name, MONEY if (table[name].abs() >= 100).any() else INDEX)
        for name, kind in table.schema.items()
        if kind.is_float()
    }

    def cell(name: str, row: dict[str, Any]) -> Cell:
        if name in floats:
            return figure(row[name], floats[name], row.get("flag"))
        return Cell(row[name], WHOLE if name in ("sample", "buyers") else "General")

    header = [
        name.replace("_", " ").capitalize() if titles is None else titles.get(name, name)
        for name in table.columns
    ]
    rows = [[cell(name, row) for name in row] for row in table.iter_rows(named=True)]
    return Block(title, note, header, rows)
