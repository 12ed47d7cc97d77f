"""The schemas of the warehouse's tables, as declared in tables.yaml."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import numpy as np
import polars as pl

from whopays.catalog.reference.data import load_yaml

Tables: TypeAlias = dict[str, pl.DataFrame]

FORMAT_VERSION = 1
TAX_KINDS = ("vat", "excise_specific", "excise_ad_valorem")
CARBON_PARTS = ("carbon_direct", "carbon_domestic", "carbon_imported")
EMISSION_PARTS = ("emissions_direct", "emissions_domestic", "emissions_imported")
WELFARE_PARTS = (
    "compensating_variation",
    "equivalent_variation",
    "fixed_basket_cost",
    "behavioural_cost",
)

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
    default: float | None = None  # where a stored table lacks it
    is_optional: bool = False  # whether a stage may leave it out


@dataclass(frozen=True)
class Table:
    comment: str
    columns: dict[str, Column]
    view: str | None  # the file with its query, if it is a view
    key: tuple[str, ...]  # none for a table that describes the run


@cache
def declared_tables() -> dict[str, Table]:
    declared = load_yaml("whopays.catalog.tables", "tables.yaml")
    return {
        name: Table(
            table["comment"],
            {
                column: _column(*(own or declared["shared"][column]))
                for column, own in table["columns"].items()
            },
            table.get("view"),
            tuple(table.get("key", ())),
        )
        for name, table in declared["tables"].items()
    }


def _column(kind: str, comment: str, *default: float | None) -> Column:
    return Column(kind, comment, default[0] if default else None, bool(default))


def schema_of(table: str) -> pl.Schema:
    columns = declared_tables()[table].columns
    return pl.Schema({name: _TYPES[column.type] for name, column in columns.items()})


def conform(table: str, frame: pl.DataFrame, **constants: str) -> pl.DataFrame:
    """The frame with just the table's columns and types. `constants` fill whole columns."""
    types = schema_of(table)
    filled = frame.with_columns(pl.lit(value).alias(name) for name, value in constants.items())
    present = filled.schema
    return filled.select(
        name if present.get(name) == types[name] else pl.col(name).cast(types[name])
        for name, column in declared_tables()[table].columns.items()
        if name in present or not column.is_optional
    )


def completed(table: str, frame: pl.DataFrame) -> pl.DataFrame:
    """A stored table, with the columns that it left out or that are newer than it."""
    if table not in declared_tables():
        return frame
    return frame.with_columns(
        pl.lit(column.default, _TYPES[column.type]).alias(name)
        for name, column in declared_tables()[table].columns.items()
        if name not in frame.columns
    )


def long_table(axes: Sequence[pl.Series], columns: Mapping[str, np.ndarray | None]) -> pl.DataFrame:
    """A row for each combination of the axes' labels."""
    places = np.indices([len(axis) for axis in axes], np.uint32)
    table = pl.DataFrame([axis.gather(own.ravel()) for axis, own in zip(axes, places, strict=True)])
    return table.with_columns(
        pl.lit(None).alias(name) if own is None else pl.Series(name, own.ravel())
        for name, own in columns.items()
    )
