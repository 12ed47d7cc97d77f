"""This block holds the public budget and the rules that close it (Kratena et al. 2017, §2.5).

Every array is by country.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.projection.inputs.timeline import ExogenousYear
from whopays.transforms.projection.shares import ratio


class PublicBudget(NamedTuple):
    """This is a year's public budget, in current money."""

    revenue: Floats
    transfers: Floats
    interest: Floats
    purchases: Floats  # consumption and investment

    @property
    def deficit(self) -> Floats:
        """Return all spending less the revenue (eq. 58)."""
        return self.transfers + self.interest + self.purchases - self.revenue


class PublicFinances(NamedTuple):
    """This is what one year leaves to the next year's government."""

    debt: Floats
    gdp: Floats
    nominal_trend: Floats  # the trend times the anchor


@dataclass(frozen=True)
class GovernmentBlock:
    """The government sets its purchases by its closure: debt_rule, deficit, gdp or trend."""

    closures: np.ndarray
    base_consumption: Floats  # at purchasers' prices, as is the investment
    base_investment: Floats
    base_gdp: Floats
    debt_limit: Floats  # over GDP
    debt_adjustment: Floats  # the share of the debt above the limit that is cut in a year

    def deficit_target(self, year: ExogenousYear, last: PublicFinances) -> Floats:
        """Return the deficit that the government aims at, over GDP.

        The debt rule keeps the debt ratio `b`, less a share (a twentieth by default) of any excess:

            b (1 - 1 / growth) - adjustment * max(b - limit, 0)

        Its growth is what the nominal trend promises, since the year's own GDP is not yet known.
        """
        growth = year.trend * year.anchor / last.nominal_trend
        debt_ratio = ratio(last.debt, last.gdp)
        excess = (debt_ratio - self.debt_limit).clip(0)
        under_debt_rule = debt_ratio * (1 - 1 / growth) - self.debt_adjustment * excess
        return np.where(self.closures == "debt_rule", under_debt_rule, year.paths["deficit"])

    def purchases_over_trend(
        self,
        year: ExogenousYear,
        deficit_target: Floats,
        budget: PublicBudget,
        gdp: Floats,
        cost_of_trend: Floats,
    ) -> Floats:
        """Return the volume of purchases that the closure allows, over the trend's (eq. 59).

        Under `debt_rule` and `deficit`, the government spends what the target leaves. Under `gdp`
        it keeps the base year's share of GDP. `cost_of_trend` is the cost of the trend's volume.
        """
        if year.elapsed == 0:
            return np.ones(len(cost_of_trend))
        within_target = deficit_target * gdp + budget.revenue - budget.transfers - budget.interest
        at_base_share = ratio(self.base_consumption + self.base_investment, self.base_gdp) * gdp
        spending = np.where(self.closures == "gdp", at_base_share, within_target)
        return np.where(self.closures == "trend", 1, ratio(spending, cost_of_trend, 1))
