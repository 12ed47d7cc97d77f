"""The buffer-stock model of durables and non-durables, by quintile (Kratena et al. 2017, §2.1.1).

Axes are the country, the quintile, and last homes, vehicles and non-durables, or the durables.
The equations are real, and in deviations from the trend, so that growth alone moves no ratio.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from whopays.catalog.tables.cubes import MILLION
from whopays.kernels import Flags, Floats
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.years import Arrays, Year

CASH, DOWN_PAYMENT, PRICE, STOCK, SHORT_CASH, SHORT_DOWN_PAYMENT, SHORT_PRICE, CORRECTION = range(8)
HOMES, VEHICLES, NONDURABLES = range(3)


class Holdings(NamedTuple):
    """At a year's end."""

    assets: Floats  # financial, net of debt, in current money
    debt: Floats
    stocks: Floats  # of the three durables, in the base year's money


class Habits(NamedTuple):
    """What the error correction keeps of a year."""

    demand: Floats  # the log of each volume over its trend
    target: Floats  # and its long-run value
    short_run: Floats  # the terms whose changes move it at once


@dataclass(frozen=True)
class Consumption:
    is_on: Flags
    volumes: Floats  # bought in the base year
    cash: Floats
    stocks: Floats  # of homes and vehicles at the base year's start, over the trend then
    depreciation: Floats
    repaid: Floats  # the share of debt, a year
    terms: Floats  # of the three equations
    log_cash: Floats  # for each household, in the table's money
    log_stocks: Floats
    log_durables: Floats
    first: Year

    @classmethod
    def of(
        cls,
        volumes: Floats,
        cash: Floats,
        before: Holdings,
        repaid: Floats,
        last_trend: Floats,
        first: Year,
        parameters: Arrays,
        is_on: Flags,
    ) -> Self:
        names = ("housing_demand", "vehicle_demand", "nondurable_demand")
        households = (parameters["inhabitants"] / parameters["household_size"] / cash.shape[1])[
            :, None, None
        ]

        def log_for_each(amounts: Floats) -> Floats:
            return np.asarray(np.log(np.maximum(MILLION * amounts / households, 1)))

        stocks = before.stocks[..., :NONDURABLES]
        return cls(
            is_on,
            volumes,
            cash,
            stocks / last_trend[:, None, None],
            parameters["durable_depreciation"][:, None],
            repaid,
            np.stack([parameters[name] for name in names], axis=-1).transpose(1, 0, 2)[:, :, None],
            log_for_each(cash[..., None]),
            log_for_each(stocks),
            log_for_each(volumes[..., :NONDURABLES].sum(axis=2, keepdims=True))[..., 0],
            first,
        )

    def cash_on_hand(self, before: Holdings, income: Floats, durable_prices: Floats) -> Floats:
        """Equation 7. `income` has the interest, and the prices are of homes and vehicles."""
        kept = before.stocks[..., :NONDURABLES] * (1 - self.depreciation[..., :NONDURABLES])
        return np.asarray(before.assets + income + (kept * durable_prices[:, None]).sum(axis=2))

    def choose(
        self,
        year: Year,
        last_trend: Floats,
        before: Holdings,
        last: Habits,
        real_cash: Floats,
        real_prices: Floats,
    ) -> Habits:
        """Equations 9 to 11. Both `real_` are over the consumer price, and the prices as above."""
        terms, interest = self.terms, (year.paths["interest"], self.first.paths["interest"])
        cash = np.log(
            np.where(
                self.is_on[:, None] & (self.cash > 0),
                ratio(real_cash / year.trend[:, None], self.cash),
                1,
            )
        )[..., None]
        down_payment = (year.paths["down_payment"] - self.first.paths["down_payment"])[
            :, None, None
        ]
        prices = np.zeros((len(cash), 1, 3))
        prices[:, 0, :NONDURABLES] = np.log(real_prices)
        wear = self.depreciation[:, 0, VEHICLES]
        prices[:, 0, VEHICLES] += np.log((interest[0] + wear) / (interest[1] + wear))
        # Spending is on the left, so a volume's elasticity is the coefficient less 1.
        short_run = (
            terms[SHORT_CASH] * cash
            + terms[SHORT_DOWN_PAYMENT] * down_payment
            + (terms[SHORT_PRICE] - 1) * prices
        )
        demand = (
            last.demand
            + short_run
            - last.short_run
            + terms[CORRECTION] * (last.demand - last.target)
        )
        demand *= self.is_on[:, None, None]

        target = (
            terms[CASH] * cash + terms[DOWN_PAYMENT] * down_payment + (terms[PRICE] - 1) * prices
        )
        stocks = np.log(
            np.where(
                self.stocks > 0,
                ratio(before.stocks[..., :NONDURABLES] / last_trend[:, None, None], self.stocks),
                1,
            )
        )
        interaction = (self.log_cash + cash) * (
            self.log_stocks + stocks
        ) - self.log_cash * self.log_stocks
        target[..., :NONDURABLES] += terms[STOCK][..., :NONDURABLES] * interaction
        bought = self.volumes[..., :NONDURABLES]
        durables = np.log(
            np.where(
                bought.sum(axis=2) > 0,
                ratio((bought * np.exp(demand[..., :NONDURABLES])).sum(axis=2), bought.sum(axis=2)),
                1,
            )
        )
        financed = (
            down_payment[..., 0] * (self.log_durables - 1)
            + year.paths["down_payment"][:, None] * durables
        )
        target[..., NONDURABLES] += terms[DOWN_PAYMENT][..., NONDURABLES] * financed
        return Habits(demand, target, short_run)

    def stocks_after(self, before: Holdings, bought: Floats) -> Floats:
        """Equations 12 and 13."""
        return np.asarray(before.stocks * (1 - self.depreciation) + bought)

    def debt_after(self, year: Year, before: Holdings, purchases: Floats) -> Floats:
        """All but the down payment on homes and vehicles is borrowed."""
        return np.asarray(
            before.debt * (1 - self.repaid) + (1 - year.paths["down_payment"])[:, None] * purchases
        )
