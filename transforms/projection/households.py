"""Households' three stages of choice, from a year's income and prices to each category's volume."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.projection import categories as c
from whopays.transforms.projection.consumption import (
    HOMES,
    NONDURABLES,
    VEHICLES,
    Consumption,
    Habits,
    Holdings,
)
from whopays.transforms.projection.household_energy import HouseholdEnergy
from whopays.transforms.projection.nondurables import Nondurables
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.years import Year


class HouseholdYear(NamedTuple):
    """By country, and then by quintile, category or both."""

    trend: Floats
    prices: Floats
    consumer_price: Floats
    deflators: Floats  # of each quintile's non-durables
    volumes: Floats
    homes: Floats  # the volume of new ones
    energy_terms: Floats
    habits: Habits
    holdings: Holdings


@dataclass(frozen=True)
class Households:
    spent: Floats  # in the base year
    stocks: Floats  # at its end
    consumption: Consumption
    energy: HouseholdEnergy | None
    nondurables: Nondurables | None

    def consumer_prices(self, last: HouseholdYear, prices: Floats) -> tuple[Floats, Floats]:
        """Chained Laspeyres indices: the country's, and those of each quintile's non-durables."""
        now, before = (last.volumes * own[:, None] for own in (prices, last.prices))
        unweighted = (prices / last.prices).mean(axis=1)  # for a region with no households
        overall = ratio(now.sum(axis=(1, 2)), before.sum(axis=(1, 2)), unweighted)
        own = ratio(
            now[..., c.NONDURABLES].sum(axis=2),
            before[..., c.NONDURABLES].sum(axis=2),
            unweighted[:, None],
        )
        return last.consumer_price * overall, last.deflators * own

    def choose(
        self, year: Year, last: HouseholdYear, prices: Floats, home_price: Floats, income: Floats
    ) -> HouseholdYear:
        """`income` is disposable, with interest."""
        block, before = self.consumption, last.holdings
        level, deflators = self.consumer_prices(last, prices)
        real_prices = prices / level[:, None]
        of_durables = np.column_stack([home_price, prices[:, c.VEHICLES]])
        cash = block.cash_on_hand(before, income, of_durables) / level[:, None]
        habits = block.choose(
            year, last.trend, before, last.habits, cash, of_durables / level[:, None]
        )
        grown = year.trend[:, None, None] * np.exp(habits.demand)
        bought, budget = block.volumes * grown, grown[..., NONDURABLES]

        growth = np.repeat(budget[..., None], self.spent.shape[2], axis=2)
        growth[..., c.VEHICLES] = grown[..., VEHICLES]
        if self.energy:
            growth[..., c.APPLIANCES] = self.energy.appliances(
                year, real_prices[:, c.APPLIANCES], budget
            )
        added = np.dstack([bought[..., :NONDURABLES], (self.spent * growth)[..., c.APPLIANCES]])
        stocks = block.stocks_after(before, added)
        owned, terms = ratio(stocks, self.stocks, year.trend[:, None, None]), last.energy_terms
        growth[..., c.HOUSING] = owned[..., HOMES]  # imputed rent
        if self.energy:
            terms = self.energy.spending_terms(year, terms, real_prices[:, c.ENERGY])
            growth[..., c.ENERGY] = self.energy.volumes(
                year, terms, real_prices[:, c.ENERGY], budget, owned
            )
        volumes = self.spent * growth
        left = bought[..., NONDURABLES] * deflators - np.matvec(
            volumes[..., c.HEATING : c.APPLIANCES + 1], prices[:, c.HEATING : c.APPLIANCES + 1]
        )
        volumes[..., c.OTHER_NONDURABLES] = self._others(year, prices[:, c.OTHER_NONDURABLES], left)

        homes = bought[..., HOMES] * home_price[:, None]
        assets = before.assets + income - np.matvec(volumes, prices) - homes  # equation 3
        debt = block.debt_after(
            year, before, homes + volumes[..., c.VEHICLES] * prices[:, [c.VEHICLES]]
        )
        return HouseholdYear(
            year.trend,
            prices,
            level,
            deflators,
            volumes,
            bought[..., HOMES],
            terms,
            habits,
            Holdings(assets, debt, stocks),
        )

    def _others(self, year: Year, prices: Floats, budget: Floats) -> Floats:
        base = self.spent[..., c.OTHER_NONDURABLES]
        if self.nondurables is None:
            return base * ratio(budget, np.matvec(base, prices))[..., None]
        each = ratio(budget / year.people[:, None], base.sum(axis=2), year.anchor[:, None])
        return np.asarray(
            self.nondurables.budget_shares(prices, each) * budget[..., None] / prices[:, None]
        )
