"""Spending and taxes by good, for the country and by decile."""

from collections.abc import Iterable

import numpy as np
import polars as pl

from whopays.catalog import Tables
from whopays.catalog.tables.schemas import conform
from whopays.kernels import Flags, Floats
from whopays.transforms.tax.population import Population


def sum_by_good(
    population: Population, growth: Iterable[Floats | None], prices: pl.DataFrame, country: str
) -> Tables:
    """`growth` is, by scenario, what scales each household's spending, if anything does.

    Under a demand system it has a column for each group of goods.
    """
    people, spending, _, shocks, systems = population
    weights = people["weight"].to_numpy()
    persons = weights * people["persons"].to_numpy()
    deciles, group = np.unique(people["decile"].to_numpy(), return_inverse=True)
    sizes = np.bincount(group, persons)
    to_mean = persons / people["equivalence_scale"].to_numpy()
    donors = len(spending.baskets)

    def aggregate(factor: Floats, goods: Flags | slice = slice(None)) -> Floats:
        """A row for the country's sum, then one for each decile's."""
        by_donor = np.vstack(
            [
                np.bincount(spending.rows, weights * factor, donors),
                np.bincount(
                    group * donors + spending.rows, to_mean * factor, len(deciles) * donors
                ).reshape(-1, donors),
            ]
        )
        by_good: Floats = by_donor @ spending.baskets[:, goods]
        return by_good

    def grown(factors: Floats) -> Floats:
        if systems is None or factors.ndim == 1:
            return aggregate(spending.scale * factors)
        by_good = np.empty_like(unscaled)
        for g, own in enumerate(factors.T):
            by_good[:, systems.groups == g] = aggregate(spending.scale * own, systems.groups == g)
        return by_good

    unscaled = aggregate(spending.scale)
    sums = np.array([unscaled if own is None else grown(own) for own in growth])
    sums *= shocks.spending_factors[:, None]
    labels = prices.select("scenario", "coicop")

    def amounts(spent: Floats) -> list[pl.Series]:
        by_kind = spent * shocks.shares
        columns = shocks.columns(by_kind) | {"expenditure": spent, "tax": shocks.tax(by_kind)}
        return [pl.Series(name, own.ravel()) for name, own in columns.items()]

    totals = labels.with_columns(amounts(sums[:, 0]))
    means = pl.concat(
        labels.with_columns(amounts(sums[:, 1 + d] / sizes[d]), decile=pl.lit(int(decile)))
        for d, decile in enumerate(deciles)
        if sizes[d] > 0
    )
    return {
        "good_totals": conform("good_totals", totals, country=country),
        "decile_goods": conform("decile_goods", means, country=country),
    }
