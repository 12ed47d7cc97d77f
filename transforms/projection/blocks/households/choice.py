"""This module takes households through their three stages, from income and prices to volumes."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.projection.blocks.households import categories
from whopays.transforms.projection.blocks.households.consumption import (
    HOMES,
    HOMES_AND_VEHICLES,
    NONDURABLES,
    VEHICLES,
    BufferStockBlock,
    ErrorCorrectionState,
    HouseholdBalanceSheet,
)
from whopays.transforms.projection.blocks.households.energy import HouseholdEnergyBlock
from whopays.transforms.projection.blocks.households.nondurables import NondurablesBlock
from whopays.transforms.projection.inputs.timeline import ExogenousYear
from whopays.transforms.projection.shares import ratio


class HouseholdYear(NamedTuple):
    """This is what households faced and chose in a year. Every array is by country first."""

    trend: Floats
    prices: Floats  # by category
    consumer_price: Floats
    nondurable_prices: Floats  # the index of each quintile
    volumes: Floats  # by quintile and category
    new_homes: Floats  # the volume, by quintile; it is investment, and so in no category
    energy_terms: Floats  # by use of energy
    demand: ErrorCorrectionState
    balance_sheet: HouseholdBalanceSheet  # at the year's end


@dataclass(frozen=True)
class HouseholdBlocks:
    """These are households' three stages of choice. One that is None has fixed proportions."""

    base_spending: Floats  # by country, quintile and category
    base_stocks: Floats  # of the three durables, at the base year's end
    buffer_stock: BufferStockBlock
    energy: HouseholdEnergyBlock | None
    nondurables: NondurablesBlock | None

    def price_indices(self, last: HouseholdYear, prices: Floats) -> tuple[Floats, Floats]:
        """Return chained Laspeyres indices: the country's, and each quintile's of non-durables."""
        cost_now = last.volumes * prices[:, None]
        cost_before = last.volumes * last.prices[:, None]
        unweighted = (prices / last.prices).mean(axis=1)  # for a region with no households
        overall = ratio(cost_now.sum(axis=(1, 2)), cost_before.sum(axis=(1, 2)), unweighted)
        of_nondurables = ratio(
            cost_now[..., categories.NONDURABLES].sum(axis=2),
            cost_before[..., categories.NONDURABLES].sum(axis=2),
            unweighted[:, None],
        )
        return last.consumer_price * overall, last.nondurable_prices * of_nondurables

    def choose(
        self,
        year: ExogenousYear,
        last: HouseholdYear,
        prices: Floats,
        house_price: Floats,
        income: Floats,
    ) -> HouseholdYear:
        """Return what each quintile buys with its disposable income, which includes interest."""
        consumer_price, nondurable_prices = self.price_indices(last, prices)
        deflator = consumer_price[:, None]
        real_prices = prices / deflator
        opening = last.balance_sheet

        # First, cash on hand sets homes, vehicles and the total of non-durables.
        durable_prices = np.column_stack([house_price, prices[:, categories.VEHICLES]])
        cash = self.buffer_stock.cash_on_hand(opening, income, durable_prices)
        demand = self.buffer_stock.demand(
            year, last.trend, opening, last.demand, cash / deflator, durable_prices / deflator
        )
        growth = year.trend[:, None, None] * np.exp(demand.log_demand)
        purchases = self.buffer_stock.base_volumes * growth

        # Second, the stocks of durables set imputed rent and energy.
        appliance_growth = self._appliance_growth(year, real_prices, growth[..., NONDURABLES])
        appliances = self.base_spending[..., categories.APPLIANCES] * appliance_growth
        new_durables = np.dstack([purchases[..., HOMES_AND_VEHICLES], appliances])
        stocks = self.buffer_stock.closing_stocks(opening, new_durables)
        stock_growth = ratio(stocks, self.base_stocks, year.trend[:, None, None])
        energy_growth, energy_terms = self._energy_growth(
            year, last.energy_terms, real_prices, growth[..., NONDURABLES], stock_growth
        )
        volumes = self.base_spending.copy()
        volumes[..., categories.HOUSING] *= stock_growth[..., HOMES]
        volumes[..., categories.VEHICLES] *= growth[..., VEHICLES]
        volumes[..., categories.ENERGY] *= energy_growth
        volumes[..., categories.APPLIANCES] = appliances

        # Third, the other non-durables share what is left of the money for non-durables.
        chosen = categories.ENERGY_AND_APPLIANCES
        already_spent = np.matvec(volumes[..., chosen], prices[:, chosen])
        money_left = purchases[..., NONDURABLES] * nondurable_prices - already_spent
        volumes[..., categories.OTHER_NONDURABLES] = self._other_nondurables(
            year, prices[:, categories.OTHER_NONDURABLES], money_left
        )

        # Whatever is not spent adds to the assets (eq. 3).
        on_homes = purchases[..., HOMES] * house_price[:, None]
        on_vehicles = volumes[..., categories.VEHICLES] * prices[:, [categories.VEHICLES]]
        closing = HouseholdBalanceSheet(
            assets=opening.assets + income - np.matvec(volumes, prices) - on_homes,
            debt=self.buffer_stock.closing_debt(year, opening, on_homes + on_vehicles),
            stocks=stocks,
        )
        return HouseholdYear(
            trend=year.trend,
            prices=prices,
            consumer_price=consumer_price,
            nondurable_prices=nondurable_prices,
            volumes=volumes,
            new_homes=purchases[..., HOMES],
            energy_terms=energy_terms,
            demand=demand,
            balance_sheet=closing,
        )

    def _appliance_growth(
        self, year: ExogenousYear, real_prices: Floats, nondurable_growth: Floats
    ) -> Floats:
        """Return the volume of appliances over the base year's."""
        if self.energy is None:
            return nondurable_growth
        real_price = real_prices[:, categories.APPLIANCES]
        return self.energy.appliance_demand(year, real_price, nondurable_growth)

    def _energy_growth(
        self,
        year: ExogenousYear,
        last_terms: Floats,
        real_prices: Floats,
        nondurable_growth: Floats,
        stock_growth: Floats,
    ) -> tuple[Floats, Floats]:
        """Return the volumes of energy over the base year's, and the terms that next year lags."""
        if self.energy is None:
            return nondurable_growth[..., None], last_terms
        energy_prices = real_prices[:, categories.ENERGY]
        terms = self.energy.spending_terms(year, last_terms, energy_prices)
        growth = self.energy.energy_demand(
            year, terms, energy_prices, nondurable_growth, stock_growth
        )
        return growth, terms

    def _other_nondurables(self, year: ExogenousYear, prices: Floats, budget: Floats) -> Floats:
        """Return the volumes of the eight other non-durables that this much money buys."""
        base = self.base_spending[..., categories.OTHER_NONDURABLES]
        if self.nondurables is None:
            return base * ratio(budget, np.matvec(base, prices))[..., None]
        per_head = ratio(budget / year.population[:, None], base.sum(axis=2), year.anchor[:, None])
        shares = self.nondurables.budget_shares(prices, per_head)
        return np.asarray(shares * budget[..., None] / prices[:, None])
