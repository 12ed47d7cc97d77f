"""Columns that every format checks in the same way."""

import polars as pl

from whopays.catalog.codes import parse_code
from whopays.storage.sheet import Sheet

MAX_AGE = 125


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


def codes(sheet: Sheet, column: str) -> pl.Series:
    text = sheet.text(column, required=True)
    plain = {code: parse_code(code) for code in text.drop_nulls().unique()}
    parsed = text.replace_strict(plain, default=None, return_dtype=pl.String)
    message = "is not a COICOP code. Write it like 01121, 01.1.2.1 or CP01121."
    sheet.refuse(text.is_not_null() & parsed.is_null(), column, message, quote=True)
    known = [code for code in plain.values() if code]
    # Every budget survey has food, 01. A spreadsheet turns 01121 into 1121, a code for hotels.
    if len({len(code) for code in known}) > 1 and all(code[0] != "0" for code in known):
        shortest = min(map(len, known))
        if any(len(code) == shortest and code[0] != "1" for code in known):
            message = (
                "seems to have lost its leading zeros. Save the column as text, with 01121 for"
                " 1121."
            )
            sheet.refuse(parsed.str.len_chars() == shortest, column, message, quote=True)
    return parsed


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
