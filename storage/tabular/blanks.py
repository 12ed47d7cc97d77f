"""Which cells are blank. The text NA is one in most columns, but it is also Namibia's code."""

import re
from collections.abc import Collection
from dataclasses import replace
from string import ascii_letters

import polars as pl

from whopays.catalog.tables.surveys import column_name
from whopays.storage.tabular.cells import Cells

NA = "NA"
MISSING = ["", NA, "."]  # as spreadsheets, R and Stata write a missing value
# Stata and SAS write their further missing values as .a to .z.
_BLANKS = [*MISSING, *(f".{letter}" for letter in ascii_letters)]
_COUNTRY_COLUMN = re.compile(
    r"(.*_)?(country|cntry|geo|iso_?2?|ref_?area|counterpart_?area|origin|pa[ií]s|pays)(_.*)?"
    r"|geo\W.*|[dhpr]b020|region_code"
)


def without_blanks(table: Cells, landmark: str, columns_with_na: Collection[str]) -> Cells:
    """Return the table with its text trimmed, null for what is missing, and no empty rows.

    NA stays in a column of codes, and in the columns that the study names.
    """
    text = pl.col(pl.String)
    trimmed = _with_composed_accents(table.frame.with_columns(text.str.strip_chars()))
    frame = trimmed.with_columns(pl.when(~text.is_in(_BLANKS)).then(text).name.keep())

    with_na = []
    for heading, written, column in zip(table.header, trimmed, frame, strict=True):
        if column.null_count() == written.null_count():
            continue
        name = column_name(heading)
        if name in columns_with_na or _is_na_a_code(name, column, landmark):
            with_na.append(column.set(written.eq_missing(NA), NA))
    table = replace(table, frame=frame.with_columns(with_na))

    # One full column proves that no row is empty, which saves looking.
    if not all(column.has_nulls() for column in frame):
        return table
    is_filled = frame.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
    return replace(table, frame=table.frame.filter(is_filled), lines=table.lines.filter(is_filled))


def _with_composed_accents(frame: pl.DataFrame) -> pl.DataFrame:
    """Return the frame with one form of each accented letter, which a Mac may write as two."""
    text = pl.col(pl.String)
    has_accents = frame.select((text.str.len_bytes() != text.str.len_chars()).any())
    names = [column.name for column in has_accents if column[0]]
    return frame.with_columns(frame[name].str.normalize("NFC") for name in names)


def _is_na_a_code(name: str, others: pl.Series, landmark: str) -> bool:
    """Return whether NA is a value like a column's others, of which the first thousand tell."""
    values = others.drop_nulls().head(1000)
    if values.str.contains(r"^[+-]?[\d.,]+$").any():
        return False
    if _COUNTRY_COLUMN.fullmatch(name):
        return True
    if values.is_empty():
        return False
    if name == landmark:
        return True
    are_capitals = values.str.contains(r"^[A-Z]+$")
    return 2 * are_capitals.sum() > len(values) and values.str.contains(r"^[A-Z]{2}$").any()
