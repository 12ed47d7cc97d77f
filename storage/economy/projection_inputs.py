"""A table of a projection's parameters and paths: `name`, `value`, and what each value is of."""

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import listed, refuse
from whopays.catalog.study.sources import File
from whopays.catalog.tables.surveys import column_name
from whopays.storage.files import InputFile
from whopays.storage.surveys.mapping import open_sheet

LABELS = ("country", "sector", "item")


def read_projection_inputs(file: InputFile, source: File, notes: Notes) -> pl.DataFrame:
    """Return each value with its `name`, its labels, its `year`, and its `place` in the file.

    A column that is left out, like an empty cell, stands for all, and is null.
    """
    sheet = open_sheet(file, source, "value", notes)
    nulls = pl.Series([None] * len(sheet), dtype=pl.String)
    years = sheet.numbers("year") if "year" in sheet else nulls.cast(pl.Float64)
    is_no_year = (years % 1 != 0) | ~years.is_between(1900, 2200)
    sheet.refuse(is_no_year, "year", "is no year.", quote=True)
    columns = {"name": sheet.labelled("name", required=True).cast(pl.String)}
    for label in LABELS:
        columns[label] = sheet.labelled(label).cast(pl.String) if label in sheet else nulls
    columns["year"] = years.cast(pl.Int64, strict=False)
    columns["value"] = sheet.numbers("value", required=True)
    table = pl.DataFrame(columns).with_columns(pl.col("name").map_elements(column_name, pl.String))

    keys = table.select("name", pl.col(LABELS).str.to_uppercase(), "year")
    is_repeated = ~keys.select(pl.struct(pl.all()).is_first_distinct()).to_series()
    message = "is given twice for the same thing. Keep one row."
    sheet.refuse(is_repeated & table["name"].is_not_null(), "value", message)
    refuse(sheet.problems)

    unused = [
        sheet.spellings[column]
        for column in sheet.cells.columns
        if column not in table.columns and column in sheet.spellings
    ]
    message = f"Columns of {file.path.name} that were left out: {listed(unused)}."
    notes.warn("unused_columns", len(unused), message)
    places = [f"{sheet.place}, {sheet.unit} {line}" for line in sheet.lines]
    return table.with_columns(place=pl.Series(places))
