"""This is the buffer-stock model of durables and non-durables (Kratena et al. 2017, §2.1.1).

Axes are the country and the quintile. A last axis has homes, vehicles and non-durables, or, for
stocks, the three durables: homes, vehicles and appliances. The equations are real, and in
deviations from the trend, so that growth alone moves no ratio.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from whopays.catalog.tables.cubes import MILLION
from whopays.kernels import Flags, Floats
from whopays.transforms.projection.inputs.timeline import Arrays, ExogenousYear
from whopays.transforms.projection.shares import log_ratio

HOMES, VEHICLES, NONDURABLES = range(3)
# Homes and vehicles are bought partly on credit, and count towards cash on hand.
HOMES_AND_VEHICLES = slice(HOMES, VEHICLES + 1)


class DemandCoefficients(NamedTuple):
    """These are the rows of Table 1. Each is by country and equation, for all quintiles alike."""

    cash: Floats
    down_payment: Floats
    price: Floats
    stock: Floats
    short_cash: Floats
    short_down_payment: Floats
    short_price: Floats
    error_correction: Floats

    @classmethod
    def of(cls, parameters: Arrays) -> Self:
        """Gather the coefficients of the three equations."""
        names = ("housing_demand", "vehicle_demand", "nondurable_demand")
        stacked = np.stack([parameters[name] for name in names], axis=-1)
        return cls(*stacked.transpose(1, 0, 2)[:, :, None])


class HouseholdBalanceSheet(NamedTuple):
    """This is what each quintile owns and owes at a year's end."""

    assets: Floats  # financial, net of debt, in current money
    debt: Floats
    stocks: Floats  # of the three durables, in the base year's money


class ErrorCorrectionState(NamedTuple):
    """This is a year's demand for homes, vehicles and non-durables, as the next year needs it."""

    log_demand: Floats  # the log of each volume over its trend
    long_run: Floats  # the value that it tends to
    short_run: Floats  # the sum of the terms whose changes move it at once


@dataclass(frozen=True)
class BufferStockBlock:
    """Homes, vehicles and non-durables follow cash on hand, with error correction."""

    is_on: Flags
    coefficients: DemandCoefficients
    depreciation: Floats  # of the three durables
    repayment_rate: Floats  # the share of debt that is repaid in a year
    base_year: ExogenousYear
    base_volumes: Floats
    base_cash: Floats
    base_stocks: Floats  # of homes and vehicles at the base year's start, over the trend then
    # The paper's interaction terms need levels. These are for one household, in the table's money.
    log_base_cash: Floats
    log_base_stocks: Floats
    log_base_durables: Floats  # the homes and vehicles that it bought

    @classmethod
    def calibrate(
        cls,
        volumes: Floats,
        cash: Floats,
        opening_stocks: Floats,
        repayment_rate: Floats,
        last_trend: Floats,
        base_year: ExogenousYear,
        parameters: Arrays,
        is_on: Flags,
    ) -> Self:
        """Fit the block to each quintile's purchases, cash on hand and stocks in the base year."""
        quintile_count = cash.shape[1]
        households = parameters["inhabitants"] / parameters["household_size"] / quintile_count

        def log_per_household(millions: Floats) -> Floats:
            return np.asarray(np.log(np.maximum(MILLION * millions / households[:, None, None], 1)))

        stocks = opening_stocks[..., HOMES_AND_VEHICLES]
        durables = volumes[..., HOMES_AND_VEHICLES].sum(axis=2, keepdims=True)
        return cls(
            is_on=is_on,
            coefficients=DemandCoefficients.of(parameters),
            depreciation=parameters["durable_depreciation"][:, None],
            repayment_rate=repayment_rate,
            base_year=base_year,
            base_volumes=volumes,
            base_cash=cash,
            base_stocks=stocks / last_trend[:, None, None],
            log_base_cash=log_per_household(cash[..., None]),
            log_base_stocks=log_per_household(stocks),
            log_base_durables=log_per_household(durables)[..., 0],
        )

    def cash_on_hand(
        self, opening: HouseholdBalanceSheet, income: Floats, durable_prices: Floats
    ) -> Floats:
        """Return `assets(t-1) + income + Σ p (1 - δ) stock(t-1)` (eq. 7).

        The income includes interest, and the sum is over homes and vehicles.
        """
        remaining = (opening.stocks * (1 - self.depreciation))[..., HOMES_AND_VEHICLES]
        durables_value = (remaining * durable_prices[:, None]).sum(axis=2)
        return np.asarray(opening.assets + income + durables_value)

    def demand(
        self,
        year: ExogenousYear,
        last_trend: Floats,
        opening: HouseholdBalanceSheet,
        last: ErrorCorrectionState,
        real_cash: Floats,
        real_durable_prices: Floats,
    ) -> ErrorCorrectionState:
        """Return the demand for homes, vehicles and non-durables (eq. 9 to 11).

            Δ ln C = a'Δz + λ (ln C - ln C*)(t-1)
            ln C* = b'z + the interaction terms

        `z` has the log of cash on hand, the down payment and the log of the good's price, each as a
        change from the base year. Cash and prices are over the consumer price.
        """
        table_1 = self.coefficients
        responds = self.is_on[:, None] & (self.base_cash > 0)
        log_cash = log_ratio(real_cash / year.trend[:, None], self.base_cash, responds)[..., None]
        down_payment = self._down_payment_change(year)[..., None]
        log_prices = self._log_prices(year, real_durable_prices)

        # The paper has spending on the left, so a volume's elasticity is the coefficient less 1.
        short_run = (
            table_1.short_cash * log_cash
            + table_1.short_down_payment * down_payment
            + (table_1.short_price - 1) * log_prices
        )
        correction = table_1.error_correction * (last.log_demand - last.long_run)
        log_demand = last.log_demand + short_run - last.short_run + correction
        log_demand = np.where(self.is_on[:, None, None], log_demand, 0)

        long_run = (
            table_1.cash * log_cash
            + table_1.down_payment * down_payment
            + (table_1.price - 1) * log_prices
        )
        long_run[..., HOMES_AND_VEHICLES] += self._stock_term(log_cash, opening, last_trend)
        long_run[..., NONDURABLES] += self._financing_term(year, log_demand)
        return ErrorCorrectionState(log_demand, long_run, short_run)

    def closing_stocks(self, opening: HouseholdBalanceSheet, purchases: Floats) -> Floats:
        """Return the stocks of durables, `(1 - δ) stock(t-1) + purchases` (eq. 12 and 13)."""
        return np.asarray(opening.stocks * (1 - self.depreciation) + purchases)

    def closing_debt(
        self, year: ExogenousYear, opening: HouseholdBalanceSheet, durables_spending: Floats
    ) -> Floats:
        """Return the debt. All but the down payment on homes and vehicles is borrowed."""
        borrowed = (1 - year.paths["down_payment"])[:, None] * durables_spending
        return np.asarray(opening.debt * (1 - self.repayment_rate) + borrowed)

    def _down_payment_change(self, year: ExogenousYear) -> Floats:
        return (year.paths["down_payment"] - self.base_year.paths["down_payment"])[:, None]

    def _log_prices(self, year: ExogenousYear, real_durable_prices: Floats) -> Floats:
        """Return the log price in each equation.

        That of vehicles is a user cost, `p (r + δ)`. Non-durables have no price term.
        """
        log_prices = np.zeros((len(real_durable_prices), 1, 3))
        log_prices[:, 0, HOMES_AND_VEHICLES] = np.log(real_durable_prices)
        depreciation = self.depreciation[:, 0, VEHICLES]
        rate = year.paths["interest"] + depreciation
        base_rate = self.base_year.paths["interest"] + depreciation
        log_prices[:, 0, VEHICLES] += np.log(rate / base_rate)
        return log_prices

    def _stock_term(
        self, log_cash: Floats, opening: HouseholdBalanceSheet, last_trend: Floats
    ) -> Floats:
        """Return the durables' term in `ln cash * ln stock(t-1)` (eq. 9), less the base year's."""
        stocks = opening.stocks[..., HOMES_AND_VEHICLES] / last_trend[:, None, None]
        log_stocks = log_ratio(stocks, self.base_stocks, where=self.base_stocks > 0)
        interaction = (self.log_base_cash + log_cash) * (self.log_base_stocks + log_stocks)
        base_interaction = self.log_base_cash * self.log_base_stocks
        return self.coefficients.stock[..., HOMES_AND_VEHICLES] * (interaction - base_interaction)

    def _financing_term(self, year: ExogenousYear, log_demand: Floats) -> Floats:
        """Return the non-durables' term in `down payment * ln durables`, less the base year's.

        The long run already has the change in the down payment once, so that is taken off here.
        """
        base_volumes = self.base_volumes[..., HOMES_AND_VEHICLES]
        base_durables = base_volumes.sum(axis=2)
        durables = (base_volumes * np.exp(log_demand[..., HOMES_AND_VEHICLES])).sum(axis=2)
        log_durables = log_ratio(durables, base_durables, where=base_durables > 0)
        interaction = (
            self._down_payment_change(year) * (self.log_base_durables - 1)
            + year.paths["down_payment"][:, None] * log_durables
        )
        return self.coefficients.down_payment[..., NONDURABLES] * interaction
