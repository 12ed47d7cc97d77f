"""The rows of a system's parameters, elasticities and statistics."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
import polars as pl

from whopays.kernels import Floats

Estimate: TypeAlias = tuple[str, str | None, str | None, float, float | None]
Statistic: TypeAlias = tuple[str, str | None, float | None, float | None]


def estimates_table(label: str, rows: Iterable[Estimate]) -> pl.DataFrame:
    """`label` is the column of their names: `parameter` or `kind`."""
    names = dict.fromkeys((label, "good", "other"), pl.String)
    numbers = dict.fromkeys(("value", "standard_error"), pl.Float64)
    return pl.DataFrame(list(rows), {**names, **numbers}, orient="row")


def by_goods(
    label: str, goods: list[str], values: dict[str, Floats], errors: Floats | None = None
) -> pl.DataFrame:
    """Named vectors and matrices as rows. `errors` follows all their entries in order."""
    rows = (
        (name, goods[at[0]], goods[at[1]] if len(at) > 1 else None, float(value), None)
        for name, own in values.items()
        for at, value in np.ndenumerate(own)
    )
    table = estimates_table(label, rows)
    return table if errors is None else table.with_columns(standard_error=pl.Series(errors))


def statistics_table(rows: Iterable[Statistic]) -> pl.DataFrame:
    schema = {"statistic": pl.String, "good": pl.String, "value": pl.Float64, "p_value": pl.Float64}
    return pl.DataFrame(list(rows), schema, orient="row")
