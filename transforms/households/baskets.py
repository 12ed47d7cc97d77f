"""Spending as a matrix of households by goods."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import Tables
from whopays.kernels import Floats, Ints, basket_sums


def positions(values: pl.Series, among: pl.Series) -> Ints:
    """Where each value stands in `among`, which holds each of them once."""
    return values.cast(pl.Enum(among)).to_physical().to_numpy().astype(np.int64)


def spending_tables(
    baskets: Floats, ids: pl.Series, goods: pl.Series, country: str, survey: str
) -> Tables:
    """The long `expenditures` to publish, and the `baskets` that later stages read far quicker."""
    amounts = baskets.ravel()
    cells = np.flatnonzero(amounts != 0)
    rows = cells // len(goods)
    # Enums are stored as text all the same, and spare the writer a search for each value.
    purchases = pl.select(
        country=pl.lit(country, pl.Enum([country])),
        survey=pl.lit(survey, pl.Enum([survey])),
        household_id=ids.gather(rows),
        coicop=goods.cast(pl.Enum(goods)).gather(cells - rows * len(goods)),
        amount=amounts[cells],
    )
    return {"expenditures": purchases, "baskets": pl.DataFrame({"amount": amounts})}


def basket_matrix(budget: Tables) -> Floats:
    """A survey's spending, read-only, in the order of its `households` and the `goods`."""
    return budget["baskets"]["amount"].to_numpy().reshape(-1, len(budget["goods"]))


@dataclass(frozen=True)
class Spending:
    """Household `h` spends `scale[h]` times `baskets[rows[h]]`: its donor's basket, or its own."""

    baskets: Floats
    rows: Ints
    scale: Floats

    @classmethod
    def of(cls, budget: Tables, matched: Tables | None) -> Self:
        """`matched` has the income survey's `households`, and their `matches` or `baskets`."""
        baskets = cls.baskets_of(budget, matched)
        if matched is None or "matches" not in matched:
            return cls(baskets, np.arange(len(baskets)), np.ones(len(baskets)))
        rows = positions(matched["matches"]["donor_id"], budget["households"]["household_id"])
        return cls(baskets, rows, matched["matches"]["scale"].to_numpy())

    @staticmethod
    def baskets_of(budget: Tables, matched: Tables | None) -> Floats:
        return basket_matrix(budget | matched if matched and "baskets" in matched else budget)

    def sums(self, rates: Floats) -> Floats:
        return basket_sums(self.baskets, self.rows, self.scale, rates)

    def by_good(self, weights: Floats) -> Floats:
        """The sum over households, for one row of weights or for each of several."""
        by_basket = [
            np.bincount(self.rows, own * self.scale, len(self.baskets))
            for own in np.atleast_2d(weights)
        ]
        totals: Floats = np.reshape(by_basket, (*weights.shape[:-1], -1)) @ self.baskets
        return totals
