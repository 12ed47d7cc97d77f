"""Spending and taxes by good, for the country and by decile."""

from collections.abc import Iterable

import numpy as np
import polars as pl

from whopays.catalog import Tables
from whopays.catalog.tables import TAX_KINDS, conform
from whopays.kernels import Floats
from whopays.transforms.baskets import Spending
from whopays.transforms.tax.shocks import Shocks


def sum_by_good(
    people: pl.DataFrame,
    spending: Spending,
    growth: Iterable[Floats | None],
    prices: pl.DataFrame,
    shocks: Shocks,
    country: str,
) -> Tables:
    """`growth` is, by scenario, how much transfers scale each household's spending, if at all."""
    weights = people["weight"].to_numpy()
    persons = weights * people["persons"].to_numpy()
    deciles, group = np.unique(people["decile"].to_numpy(), return_inverse=True)
    population = np.bincount(group, persons)
    to_mean = persons / people["equivalence_scale"].to_numpy()
    donors = len(spending.baskets)

    def aggregate(factor: Floats) -> Floats:
        """A row for the country's sum, then one for each decile's."""
        by_donor = np.vstack(
            [
                np.bincount(spending.rows, weights * factor, donors),
                np.bincount(
                    group * donors + spending.rows, to_mean * factor, len(deciles) * donors
                ).reshape(-1, donors),
            ]
        )
        by_good: Floats = by_donor @ spending.baskets
        return by_good

    unscaled = aggregate(spending.scale)
    sums = np.array(
        [unscaled if own is None else aggregate(spending.scale * own) for own in growth]
    )
    sums *= shocks.spending_factors[:, None]
    labels = prices.select("scenario", "coicop")
    totals = labels.with_columns(
        pl.Series("expenditure", sums[:, 0].ravel()),
        *(
            pl.Series(kind, (sums[:, 0] * share).ravel())
            for kind, share in zip(TAX_KINDS, shocks.tax_shares, strict=True)
        ),
    )
    tax_share = shocks.tax_shares.sum(axis=0)
    means = pl.concat(
        labels.with_columns(
            decile=pl.lit(int(decile)),
            expenditure=pl.Series(sums[:, 1 + d].ravel() / population[d]),
            tax=pl.Series((sums[:, 1 + d] * tax_share).ravel() / population[d]),
        )
        for d, decile in enumerate(deciles)
        if population[d] > 0
    )
    return {
        "good_totals": conform("good_totals", totals, country=country),
        "decile_goods": conform("decile_goods", means, country=country),
    }
