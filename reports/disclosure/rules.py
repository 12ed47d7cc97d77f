"""Suppressing and flagging figures that too few sample households stand behind."""

import json
from collections.abc import Sequence

import polars as pl

from whopays.catalog.study.disclosure import Disclosure
from whopays.storage.warehouse.database import Warehouse

SUPPRESSED, FLAGGED = "suppressed", "small sample"


def disclosure_of(warehouse: Warehouse) -> Disclosure:
    settings = json.loads(warehouse.table("runs")["settings"][0] or "{}")
    return Disclosure(**settings.get("disclosure", {}))


def disclosed(table: pl.DataFrame, rules: Disclosure, kept: Sequence[str] = ()) -> pl.DataFrame:
    """A table with `sample`, with its `flag`, and with no floats but `kept` in suppressed rows."""
    sample = pl.col("sample")
    figures = [name for name, kind in table.schema.items() if kind.is_float() and name not in kept]
    return table.with_columns(
        *(pl.when(sample >= rules.suppress_below).then(pl.col(name)) for name in figures),
        flag=pl.when(sample < rules.suppress_below)
        .then(pl.lit(SUPPRESSED))
        .when(sample < rules.flag_below)
        .then(pl.lit(FLAGGED)),
    )
