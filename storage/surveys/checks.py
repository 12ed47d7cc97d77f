"""Columns that every format checks in the same way."""

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.study.sources import SurveySource
from whopays.storage.tabular.sheet import Sheet

MAX_AGE = 125
URBANISATION = {"1": "dense", "2": "intermediate", "3": "thin"}

_ALIASES = {"EL": "GR", "UK": "GB"}


def weights(sheet: Sheet, column: str) -> pl.Series:
    values = sheet.numbers(column, required=True)
    sheet.refuse(
        values < 0,
        column,
        "is negative. A weight is a number of households: correct it, or remove the row.",
    )
    if (values == 0).sum() == len(values):
        sheet.complain("has a weight of zero in every row. Use 1 for an unweighted sample.")
    return values


def sizes(sheet: Sheet, column: str) -> pl.Series:
    values = sheet.numbers(column, required=True)
    sheet.refuse(values < 1, column, "is below 1. Give the number of the household's members.")
    return values


def ages(sheet: Sheet, column: str, values: pl.Series | None = None) -> pl.Series:
    """`values` are the ages, if the column is not itself one."""
    values = sheet.numbers(column, required=True) if values is None else values
    message = f"does not give an age from 0 to {MAX_AGE}. Replace any code for a missing age."
    sheet.refuse((values < -1) | (values > MAX_AGE), column, message)
    return values


def incomes(sheet: Sheet, column: str, source: SurveySource) -> pl.Series:
    values = sheet.numbers(column)
    if (
        source.missing_income == "refuse"
        and column in sheet
        and sheet.cells[column].dtype != pl.Null
    ):
        message = "is missing. Fill it in, or add missing_income: drop to the survey."
        sheet.refuse(sheet.cells[column].is_null(), column, message)
    return values


def usual_year(sheet: Sheet, column: str) -> int | None:
    """The commonest, since fieldwork can span two."""
    years = sheet.numbers(column).drop_nulls() if column in sheet else pl.Series([])
    return int(years.mode().sort()[-1]) if len(years) else None


def of_country(sheet: Sheet, column: str, notes: Notes) -> Sheet:
    """The study's country's rows in a file of several, or all rows of a file of one."""
    countries = sheet.text(column).str.to_uppercase().replace(_ALIASES)
    own = _ALIASES.get(notes.country or "", notes.country)
    is_other = (countries != own).fill_null(False)
    if countries.drop_nulls().n_unique() == 1:
        message = (
            f"Rows of {countries.drop_nulls()[0][:3]}, which the study uses for {notes.country}."
        )
        notes.warn("other_country", is_other.sum(), message)
        return sheet
    if is_other.all():
        raise InputError(Problem(f"has several countries, but not {notes.country}.", sheet.place))
    notes.info("other_countries", is_other.sum(), "Rows of other countries, which were left out.")
    return sheet.filtered(~is_other)


def belongs(sheet: Sheet, column: str, ids: pl.Series, households: Sheet, known: pl.Series) -> None:
    """Every row must be of a household in the households' file."""
    if not known.has_nulls():
        message = (
            f"is of no household in {households.place}. Check that the files belong together, and"
            " spell ids alike."
        )
        sheet.refuse(~ids.is_in(known.implode()), column, message, quote=True)


def has_rows(
    households: Sheet, column: str, known: pl.Series, sheet: Sheet, ids: pl.Series
) -> None:
    """Every household must have a row in the other file."""
    if not ids.has_nulls():
        message = (
            f"has no row in {sheet.place}. Check that the files belong together and are whole."
        )
        households.refuse(~known.is_in(ids.implode()), column, message, quote=True)
