"""The tables of a system's parameters, elasticities and statistics."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple, Self

import numpy as np
import polars as pl

from whopays.catalog import Tables
from whopays.catalog.tables.schemas import conform
from whopays.kernels import Floats
from whopays.transforms.demand.system import Estimates, baseline_elasticities


class EstimateRow(NamedTuple):
    """One parameter or elasticity."""

    name: str
    good: str | None
    other: str | None  # the second good, such as the one whose price moves
    value: float
    standard_error: float | None = None


class StatisticRow(NamedTuple):
    """One measure of fit or stability, or one test."""

    name: str
    good: str | None
    value: float | None
    p_value: float | None = None


def estimates_table(label: str, rows: Iterable[EstimateRow]) -> pl.DataFrame:
    """Return the rows as a table. `label` is the column of their names: `parameter` or `kind`."""
    names = dict.fromkeys((label, "good", "other"), pl.String)
    numbers = dict.fromkeys(("value", "standard_error"), pl.Float64)
    return pl.DataFrame([tuple(row) for row in rows], {**names, **numbers}, orient="row")


def by_goods(
    label: str, goods: list[str], arrays: Mapping[str, Floats], errors: Floats | None = None
) -> pl.DataFrame:
    """Return named vectors and matrices over the goods as an `estimates_table`.

    `errors` has the standard errors of all their entries, in order.
    """
    rows = []
    for name, array in arrays.items():
        for index, value in np.ndenumerate(array):
            other = goods[index[1]] if len(index) > 1 else None
            rows.append(EstimateRow(name, goods[index[0]], other, float(value)))
    table = estimates_table(label, rows)
    return table if errors is None else table.with_columns(standard_error=pl.Series(errors))


def statistics_table(rows: Iterable[StatisticRow]) -> pl.DataFrame:
    """Return the rows as a table."""
    schema = {"statistic": pl.String, "good": pl.String, "value": pl.Float64, "p_value": pl.Float64}
    return pl.DataFrame([tuple(row) for row in rows], schema, orient="row")


@dataclass(frozen=True)
class DemandTables:
    """Rows for the published tables of these names. A system need not have rows for them all."""

    demand_parameters: pl.DataFrame | None = None
    elasticities: pl.DataFrame | None = None
    demand_statistics: pl.DataFrame | None = None
    adjustment_paths: pl.DataFrame | None = None
    group_elasticities: pl.DataFrame | None = None

    @classmethod
    def of(cls, estimates: Estimates, system: str, country: str) -> Self:
        """Return the estimates' tables, labelled with their system and country."""

        def labelled(table: str, rows: pl.DataFrame | None) -> pl.DataFrame | None:
            return None if rows is None else conform(table, rows, country=country, system=system)

        elasticities = estimates.elasticities
        if elasticities is None:
            by_kind = baseline_elasticities(estimates.preferences)
            elasticities = by_goods("kind", estimates.goods, by_kind)
        return cls(
            labelled("demand_parameters", estimates.parameters),
            labelled("elasticities", elasticities),
            labelled("demand_statistics", estimates.statistics),
            labelled("adjustment_paths", estimates.paths),
            labelled("group_elasticities", estimates.group_elasticities),
        )

    @classmethod
    def joined(cls, parts: Sequence["DemandTables"]) -> Self:
        """Return the rows of several systems or countries together."""
        frames: dict[str, list[pl.DataFrame]] = {}
        for part in parts:
            for name, rows in part.by_name().items():
                frames.setdefault(name, []).append(rows)
        return cls(**{name: pl.concat(rows) for name, rows in frames.items()})

    def by_name(self) -> Tables:
        """Return the tables that there are, for publishing."""
        tables = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: rows for name, rows in tables.items() if rows is not None}
