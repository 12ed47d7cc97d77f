"""Long spending as a matrix of households by goods."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import Tables
from whopays.kernels import Floats, Ints, basket_sums


def positions(values: pl.Series, among: pl.Series) -> Ints:
    """Where each value stands in `among`, which holds each of them once."""
    return values.cast(pl.Enum(among)).to_physical().to_numpy().astype(np.int64)


def positions_of_runs(values: pl.Series, among: pl.Series) -> Ints:
    """`positions`, quicker where equal values stand together, as a household's purchases do."""
    runs = values.rle().struct.unnest()
    return np.repeat(positions(runs["value"], among), runs["len"].to_numpy())


def basket_matrix(budget: Tables) -> Floats:
    """A budget survey's spending, in the order of its `households` and its `goods`."""
    spending = budget["expenditures"]
    baskets = np.zeros((len(budget["households"]), len(budget["goods"])))
    rows = positions_of_runs(spending["household_id"], budget["households"]["household_id"])
    columns = positions(spending["coicop"], budget["goods"]["coicop"])
    baskets[rows, columns] = spending["amount"].to_numpy()
    return baskets


@dataclass(frozen=True)
class Spending:
    """Household `h` spends `scale[h]` times `baskets[rows[h]]`: its donor's basket, or its own."""

    baskets: Floats
    rows: Ints
    scale: Floats

    @classmethod
    def of(cls, budget: Tables, matched: Tables | None) -> Self:
        """`matched` has the income survey's `households`, and their `matches` or `expenditures`."""
        baskets = cls.baskets_of(budget, matched)
        if matched is None or "matches" not in matched:
            return cls(baskets, np.arange(len(baskets)), np.ones(len(baskets)))
        rows = positions(matched["matches"]["donor_id"], budget["households"]["household_id"])
        return cls(baskets, rows, matched["matches"]["scale"].to_numpy())

    @staticmethod
    def baskets_of(budget: Tables, matched: Tables | None) -> Floats:
        return basket_matrix(budget | matched if matched and "expenditures" in matched else budget)

    def sums(self, rates: Floats) -> Floats:
        return basket_sums(self.baskets, self.rows, self.scale, rates)

    def by_good(self, weights: Floats) -> Floats:
        totals: Floats = (
            np.bincount(self.rows, weights * self.scale, len(self.baskets)) @ self.baskets
        )
        return totals
