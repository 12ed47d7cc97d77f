"""Spending as a matrix of households by goods."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import Tables
from whopays.kernels import Floats, Ints, basket_sums


def positions(values: pl.Series, among: pl.Series) -> Ints:
    """Return where each value stands in `among`, which holds each of them once."""
    return values.cast(pl.Enum(among)).to_physical().to_numpy().astype(np.int64)


def spending_tables(
    baskets: Floats, ids: pl.Series, goods: pl.Series, country: str, survey: str
) -> Tables:
    """Return the long `expenditures` to publish, and the `baskets` that are far quicker to read."""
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


def basket_matrix(budget: Tables) -> Floats:  # OLD NAME
    return budget["baskets"]["amount"].to_numpy().reshape(-1, len(budget["goods"]))


@dataclass(frozen=True)
class Spending:
    """What a population spends. Household `h` spends `scale[h]` times `baskets[rows[h]]`.

    That basket is its donor's, or else its own. So the imputed spending is never formed in full.
    """

    baskets: Floats
    rows: Ints
    scale: Floats

    @classmethod
    def from_baskets(cls, baskets: Floats) -> Self:
        """Let each household spend just its own basket."""
        return cls(baskets, np.arange(len(baskets)), np.ones(len(baskets)))

    @classmethod
    def from_matches(cls, baskets: Floats, donor_ids: pl.Series, matches: pl.DataFrame) -> Self:
        """Let each recipient spend its donor's basket, scaled to its own income."""
        return cls(baskets, positions(matches["donor_id"], donor_ids), matches["scale"].to_numpy())

    @classmethod
    def of(cls, budget: Tables, matched: Tables | None) -> Self:  # OLD NAME
        if matched and "matches" in matched:
            ids = budget["households"]["household_id"]
            return cls.from_matches(basket_matrix(budget), ids, matched["matches"])
        return cls.from_baskets(basket_matrix(budget | (matched or {})))

    def block(self, households: slice) -> "Spending":
        """Return the spending of some of the households."""
        return Spending(self.baskets, self.rows[households], self.scale[households])

    def sums(self, rates: Floats) -> Floats:
        """Sum each household's spending times each row of rates, which have two leading axes."""
        return basket_sums(self.baskets, self.rows, self.scale, rates)

    def weighted_sum(self, rates: Floats) -> Floats:
        """Sum each household's spending times one rate for each good."""
        totals: Floats = self.sums(rates[None, None])[0, 0]
        return totals

    def by_good(self, weights: Floats) -> Floats:
        """Sum each good's spending over households, for one row of weights or for several."""
        by_basket = [
            np.bincount(self.rows, row * self.scale, len(self.baskets))
            for row in np.atleast_2d(weights)
        ]
        totals: Floats = np.reshape(by_basket, (*weights.shape[:-1], -1)) @ self.baskets
        return totals
