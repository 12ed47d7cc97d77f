"""A consumption series, as `period`, `good`, `expenditure`, `price` and any numbers by period."""

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import refuse
from whopays.catalog.study.series import (
    COLUMNS,
    PERIOD_ADVICE,
    SeriesSource,
    checked_series,
    plain_period,
)
from whopays.storage.economy.bea import read_bea
from whopays.storage.files import InputFile
from whopays.storage.surveys.mapping import open_sheet


def read_series(file: InputFile, source: SeriesSource, notes: Notes) -> pl.DataFrame:
    read = read_bea if source.format == "bea" else _read_table
    return checked_series(read(file, source, notes), file.place, notes)


def _read_table(file: InputFile, source: SeriesSource, notes: Notes) -> pl.DataFrame:
    sheet = open_sheet(file, source, "good", notes)
    given = sheet.text("period", required=True).cast(pl.String)
    periods = pl.Series("period", [text and plain_period(text) for text in given], pl.String)
    message = f"is no period. {PERIOD_ADVICE}"
    sheet.refuse(given.is_not_null() & periods.is_null(), "period", message, quote=True)
    if not periods.has_nulls():
        kept = periods.is_in(source.chosen(periods.to_list(), file.place))
        sheet, periods = sheet.filtered(kept), periods.filter(kept)
    columns = [periods, sheet.labelled("good", required=True)]
    for name in COLUMNS[2:]:
        columns.append(values := sheet.numbers(name, required=True))
        message = "is not positive. Correct it, join goods, or shorten the series with from and to."
        sheet.refuse(values <= 0, name, message, quote=True)
    for name in (name for name in sheet.cells.columns if name not in COLUMNS):
        is_numeric = sheet.numbers_or_nulls(name).count() == sheet.cells[name].count()
        is_numeric |= name == "population"
        columns.append(sheet.numbers(name) if is_numeric else sheet.text(name))
    refuse(sheet.problems)
    return pl.DataFrame(columns)
