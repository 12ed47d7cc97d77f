"""Spending and taxes by good, for the whole country and for each decile."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.kernels import Flags, Floats, Ints
from whopays.transforms.households.population import Population
from whopays.transforms.households.rates import SpendingContents, total_tax
from whopays.transforms.households.simulation import Simulation


@dataclass(frozen=True)
class SpendingByGood:
    """Sums the population's spending by good. Each sum has a row for the country and each decile.

    The country's row is a weighted total. A decile's is a mean over persons, equivalised.
    """

    population: Population
    deciles: Ints  # those that have anybody in them
    baseline: Floats

    @classmethod
    def of(cls, population: Population) -> Self:
        """Sum the baseline's spending."""
        deciles = np.flatnonzero(population.distribution.sample) + 1
        return cls(population, deciles, _sums(population, deciles, 1.0, slice(None)))

    def under(self, simulation: Simulation) -> Floats:
        """Return the spending under a reform, with the response to its prices and its new money."""
        households = simulation.households
        demand = simulation.budgets.demand
        if demand and households.choices:
            sums = np.empty_like(self.baseline)
            for group, quantities in enumerate(households.choices.quantities.T):
                in_group = demand.systems.groups == group
                sums[:, in_group] = _sums(self.population, self.deciles, quantities, in_group)
        elif households.new_money.any():
            growth = np.maximum(1 + households.new_money / simulation.budgets.budget, 0)
            sums = _sums(self.population, self.deciles, growth, slice(None))
        else:
            sums = self.baseline
        return sums * simulation.budgets.rates.spending_factors


def amounts_by_good(spent: Floats, goods: pl.Series, contents: SpendingContents) -> pl.DataFrame:
    """Return a row for each row of `spent` and each good, with the taxes in that spending."""
    by_kind = (spent[None] * contents.shares[:, None]).reshape(len(contents.kinds), -1)
    return pl.DataFrame(
        {
            "coicop": pl.concat([goods] * len(spent)),
            "expenditure": spent.ravel(),
            "tax": total_tax(by_kind),
            **contents.columns(by_kind),
        }
    )


def _sums(
    population: Population, deciles: Ints, growth: Floats | float, goods: Flags | slice
) -> Floats:
    """Sum over the households that share a basket first, and then over the baskets."""
    spending = population.spending
    households = population.households
    baskets = len(spending.baskets)
    multiples = spending.scale * growth
    country_weights = np.bincount(spending.rows, population.weights * multiples, baskets)

    persons = population.weights * households["persons"].to_numpy()
    equivalised = persons / households["equivalence_scale"].to_numpy() * multiples
    cells = (households["decile"].to_numpy() - 1) * baskets + spending.rows
    decile_weights = np.bincount(cells, equivalised, 10 * baskets).reshape(10, baskets)

    weights = np.vstack([country_weights, decile_weights[deciles - 1]])
    sums: Floats = weights @ spending.baskets[:, goods]
    sums[1:] /= population.distribution.population[deciles - 1, None]
    return sums
