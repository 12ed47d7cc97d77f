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
    """With each row's `place`. A column that is left out, like an empty cell, stands for all."""
    sheet = open_sheet(file, source, "value", notes)
    nothing = pl.Series([None] * len(sheet), dtype=pl.String)
    years = sheet.numbers("year") if "year" in sheet else nothing.cast(pl.Float64)
    sheet.refuse(
        (years % 1 != 0) | ~years.is_between(1900, 2200), "year", "is no year.", quote=True
    )
    table = pl.DataFrame(
        {"name": sheet.labelled("name", required=True).cast(pl.String)}
        | {
            label: sheet.labelled(label).cast(pl.String) if label in sheet else nothing
            for label in LABELS
        }
        | {
            "year": years.cast(pl.Int64, strict=False),
            "value": sheet.numbers("value", required=True),
        }
    ).with_columns(pl.col("name").map_elements(column_name, pl.String))
    keys = table.select("name", pl.col(LABELS).str.to_uppercase(), "year")
    is_repeated = ~keys.select(pl.struct(pl.all()).is_first_distinct()).to_series()
    sheet.refuse(
        is_repeated & table["name"].is_not_null(),
        "value",
        "is given twice for the same thing. Keep one row.",
    )
    refuse(sheet.problems)
    unused = [
        sheet.spellings[own]
        for own in sheet.cells.columns
        if own not in table.columns and own in sheet.spellings
    ]
    notes.warn(
        "unused_columns",
        len(unused),
        f"Columns of {file.path.name} that were left out: {listed(unused)}.",
    )
    return table.with_columns(
        place=pl.Series([f"{sheet.place}, {sheet.unit} {line}" for line in sheet.lines])
    )
