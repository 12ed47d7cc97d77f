"""The public budget, and the rules that close it (Kratena et al. 2017, §2.5). All is by country."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.years import Year


class Budget(NamedTuple):
    """In current money."""

    revenue: Floats
    transfers: Floats
    interest: Floats
    purchases: Floats  # consumption and investment

    @property
    def deficit(self) -> Floats:
        """Equation 58."""
        return self.transfers + self.interest + self.purchases - self.revenue


class Finances(NamedTuple):
    """What a year leaves to the next."""

    debt: Floats
    gdp: Floats
    nominal_trend: Floats


@dataclass(frozen=True)
class Government:
    closures: np.ndarray  # each country's rule
    consumption: Floats  # in the base year, at purchasers' prices
    investment: Floats
    gdp: Floats
    debt_limit: Floats
    debt_adjustment: Floats

    def deficit_target(self, year: Year, last: Finances) -> Floats:
        """Over GDP. The debt rule keeps the debt ratio, less a twentieth of any excess.

        It is set on the growth that the trend promises, before the year's own GDP is known.
        """
        growth, debt = year.trend * year.anchor / last.nominal_trend, ratio(last.debt, last.gdp)
        rule = debt * (1 - 1 / growth) - self.debt_adjustment * (debt - self.debt_limit).clip(0)
        return np.where(self.closures == "debt_rule", rule, year.paths["deficit"])

    def volume(
        self, year: Year, target: Floats, budget: Budget, gdp: Floats, cost: Floats
    ) -> Floats:
        """Of its purchases, over the trend's (eq. 59). `cost` is what the trend's would cost."""
        if year.age == 0:
            return np.ones(len(cost))
        available = target * gdp + budget.revenue - budget.transfers - budget.interest
        share = ratio(self.consumption + self.investment, self.gdp) * gdp
        volume = ratio(np.where(self.closures == "gdp", share, available), cost, 1)
        return np.where(self.closures == "trend", 1, volume)
