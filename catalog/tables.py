"""The schemas of the warehouse's tables, as declared in tables.yaml."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import TypeAlias

import polars as pl
import yaml

Tables: TypeAlias = dict[str, pl.DataFrame]

FORMAT_VERSION = 1
TAX_KINDS = ("vat", "excise_specific", "excise_ad_valorem")

_TYPES: dict[str, pl.DataType] = {
    "text": pl.String(),
    "float": pl.Float64(),
    "integer": pl.Int64(),
    "boolean": pl.Boolean(),
    "timestamp": pl.Datetime("us"),
}


@dataclass(frozen=True)
class Column:
    type: str
    comment: str


@dataclass(frozen=True)
class Table:
    comment: str
    columns: dict[str, Column]
    view: str | None  # the file with its query, if it is a view
    key: tuple[str, ...]  # none for a table that describes the run


@cache
def declared_tables() -> dict[str, Table]:
    text = files("whopays.catalog").joinpath("tables.yaml").read_text(encoding="utf-8")
    declared = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    return {
        name: Table(
            table["comment"],
            {
                column: Column(*(own or declared["shared"][column]))
                for column, own in table["columns"].items()
            },
            table.get("view"),
            tuple(table.get("key", ())),
        )
        for name, table in declared["tables"].items()
    }


def schema_of(table: str) -> pl.Schema:
    columns = declared_tables()[table].columns
    return pl.Schema({name: _TYPES[column.type] for name, column in columns.items()})


def conform(table: str, frame: pl.DataFrame, **constants: str) -> pl.DataFrame:
    """The frame with exactly the table's columns and types. `constants` fill whole columns."""
    filled = frame.with_columns(pl.lit(value).alias(name) for name, value in constants.items())
    return filled.select(pl.col(name).cast(dtype) for name, dtype in schema_of(table).items())
