"""A consumption series, as `period`, `good`, `expenditure`, `price` and any numbers by period."""

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import refuse
from whopays.catalog.reference.periods import PERIOD_ADVICE, plain_period
from whopays.catalog.study.series import SeriesSource
from whopays.catalog.tables.series import COLUMNS, checked_series
from whopays.storage.economy.bea import read_bea
from whopays.storage.economy.eurostat import read_eurostat
from whopays.storage.economy.eurostat_series import CODE_COLUMNS, series_of_observations
from whopays.storage.files import InputFile
from whopays.storage.surveys.mapping import open_sheet
from whopays.storage.tabular.sheet import Sheet


def read_series(file: InputFile, source: SeriesSource, notes: Notes) -> pl.DataFrame:
    """Read a consumption series, and check that it has every good in every period."""
    read = read_bea if source.format == "bea" else _read_table
    return checked_series(read(file, source, notes), file.place, notes)


def _read_table(file: InputFile, source: SeriesSource, notes: Notes) -> pl.DataFrame:
    """Read a row for each period and good. Only the periods that the study chooses are checked."""
    observations = None if source.is_mapped else read_eurostat(file, source, notes)
    if observations is not None and observations.first_filled(*CODE_COLUMNS):
        return series_of_observations(observations, source, notes)
    sheet = open_sheet(file, source, "good", notes)
    periods = _periods(sheet)
    if not periods.has_nulls():
        is_chosen = periods.is_in(source.chosen(periods.to_list(), file.place))
        sheet = sheet.filtered(is_chosen)
        periods = periods.filter(is_chosen)
    columns = [periods, sheet.labelled("good", required=True)]
    for name in ("expenditure", "price"):
        values = sheet.numbers(name, required=True)
        message = "is not positive. Correct it, join goods, or shorten the series with from and to."
        sheet.refuse(values <= 0, name, message, quote=True)
        columns.append(values)
    columns += [_other_column(sheet, name) for name in sheet.cells.columns if name not in COLUMNS]
    refuse(sheet.problems)
    return pl.DataFrame(columns)


def _periods(sheet: Sheet) -> pl.Series:
    written = sheet.text("period", required=True).cast(pl.String)
    periods = pl.Series("period", [text and plain_period(text) for text in written], pl.String)
    message = f"is no period. {PERIOD_ADVICE}"
    sheet.refuse(written.is_not_null() & periods.is_null(), "period", message, quote=True)
    return periods


def _other_column(sheet: Sheet, name: str) -> pl.Series:
    """Read a column as numbers if it is the population or holds nothing else, and else as text."""
    is_numeric = sheet.numbers_or_nulls(name).count() == sheet.cells[name].count()
    return sheet.numbers(name) if is_numeric or name == "population" else sheet.text(name)
