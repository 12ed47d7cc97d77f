"""Who exactly: results by group of households, and the spread of gains inside each decile."""

from collections.abc import Iterator, Mapping

import numpy as np
import polars as pl

from whopays.catalog.tables.surveys import MIN_INCOME
from whopays.kernels import Floats
from whopays.transforms.distribution.figures import Distribution
from whopays.transforms.distribution.ranks import quantiles

PERCENTILES = (10, 25, 50, 75, 90)

_MEANS = ("income", "expenditure", "tax", "transfer", "gain")


def group_results(
    distribution: Distribution,
    columns: Mapping[str, Floats],
    groupings: Mapping[str, pl.Series],
    hardships: Mapping[str, Floats],
) -> Iterator[dict[str, object]]:
    """Each grouping is an enum. `hardships` are 1 for the households that are in them."""
    amounts = distribution.amounts(columns)
    values = distribution.equivalised({name: amounts[name] for name in _MEANS})
    values["poverty_rate"] = np.where(
        values["income"] + values["gain"] < distribution.poverty_line, 1.0, 0.0
    )
    values |= {name: own[distribution.rows] for name, own in hardships.items()}
    weighted = {name: distribution.persons * own for name, own in values.items()}
    for name, groups in groupings.items():
        assert isinstance(groups.dtype, pl.Enum)
        codes = groups.to_physical().to_numpy()[distribution.rows].astype(np.intp)
        sample, population = np.bincount(codes), np.bincount(codes, distribution.persons)
        sums = {column: np.bincount(codes, own) for column, own in weighted.items()}
        levels = groups.dtype.categories.to_list()
        for code in np.flatnonzero(sample).tolist():
            yield {
                "grouping": name,
                "level": levels[code],
                "sample": sample[code],
                "population": population[code],
            } | {column: own[code] / population[code] for column, own in sums.items()}


def decile_spread(
    distribution: Distribution, columns: Mapping[str, Floats]
) -> Iterator[dict[str, object]]:
    gain, income = (columns[name][distribution.rows] for name in ("gain", "income"))
    measures = {
        "gain": gain / distribution.scales,
        "gain_share": gain / np.where(income > MIN_INCOME, income, np.nan),
    }
    for name, values in measures.items():
        order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
        deciles = distribution.deciles[order].astype(np.uint8)  # which sorts in one pass
        order, sizes = order[np.argsort(deciles, kind="stable")], np.bincount(deciles)
        for decile, rows in enumerate(np.split(order, sizes.cumsum())):
            if not len(rows):
                continue
            cuts = quantiles(
                values[rows], distribution.persons[rows], [p / 100 for p in PERCENTILES]
            )
            yield {"decile": decile + 1, "measure": name, "sample": len(rows)} | {
                f"p{percentile}": cut for percentile, cut in zip(PERCENTILES, cuts, strict=True)
            }
