"""Suppressing and flagging the figures that too few sample households stand behind."""

import json
from collections.abc import Sequence

import polars as pl

from whopays.catalog.study.disclosure import Disclosure
from whopays.storage.warehouse.database import Warehouse

# These are the values of the column `flag`, which is null in a row with enough households.
SUPPRESSED = "suppressed"
FLAGGED = "small sample"


def disclosure_of(warehouse: Warehouse) -> Disclosure:
    """Return the thresholds that the run's study set, or else the default ones."""
    settings = json.loads(warehouse.table("runs")["settings"][0] or "{}")
    return Disclosure(**settings.get("disclosure", {}))


def disclosed(table: pl.DataFrame, rules: Disclosure, kept: Sequence[str] = ()) -> pl.DataFrame:
    """Apply the rules to a table with a column `sample`, and add the column `flag`.

    In a suppressed row, every column of floats becomes null, except for those that are `kept`.
    """
    sample = pl.col("sample")
    figures = [
        name for name, dtype in table.schema.items() if dtype.is_float() and name not in kept
    ]
    shown_figures = [pl.when(sample >= rules.suppress_below).then(pl.col(name)) for name in figures]
    flag = (
        pl.when(sample < rules.suppress_below)
        .then(pl.lit(SUPPRESSED))
        .when(sample < rules.flag_below)
        .then(pl.lit(FLAGGED))
    )
    return table.with_columns(*shown_figures, flag=flag)
