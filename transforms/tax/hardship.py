"""Energy and transport poverty: a need that takes twice its median share of income."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.reference.codes import covers
from whopays.catalog.tables.surveys import MIN_INCOME
from whopays.kernels import Floats
from whopays.transforms.distribution import quantiles
from whopays.transforms.households.baskets import Spending

# Home energy; motor fuel, and travel by rail and road. All editions of COICOP share these codes.
NEEDS = {"energy_poverty": ("045",), "transport_poverty": ("0722", "0731", "0732")}
TIMES_MEDIAN = 2


@dataclass(frozen=True)
class Hardships:
    """Quantities are the baseline's: one who turns the heating down has not escaped."""

    costs: Mapping[str, Floats]  # by scenario and household
    limits: Mapping[str, float]  # as shares of income

    @classmethod
    def of(
        cls,
        goods: list[str],
        spending: Spending,
        price_change: Floats,
        income: Floats,
        persons: Floats,
        notes: Notes,
    ) -> Self:
        costs, limits = {}, {}
        prices = np.vstack([np.ones(len(goods)), 1 + price_change])
        for name, codes in NEEDS.items():
            is_in = [any(covers(code, good) for code in codes) for good in goods]
            sums = spending.sums((prices * is_in)[None])[0]
            buys = (sums[0] > 0) & (income > MIN_INCOME) & (persons > 0)
            is_blurred = any(covers(g, code) and g != code for g in goods for code in codes)
            if is_blurred or not buys.any():
                message = (
                    f"There is no {name}: the survey shows no spending on {listed(codes)} apart."
                )
                notes.info("no_hardship", 1, message)
                continue
            median = quantiles(sums[0, buys] / income[buys], persons[buys], [0.5])[0]
            costs[name], limits[name] = sums[1:], TIMES_MEDIAN * median
            message = f"The line of {name} is {limits[name]:.1%} of income, on {listed(codes)}."
            notes.info("hardship_line", 1, message)
        return cls(costs, limits)

    def under(self, s: int, columns: Mapping[str, Floats]) -> dict[str, Floats]:
        """1 for each household that is in one, in the scenario `s`."""
        parts = ("income", "transfer", "income_change", "feedback_income")
        income = np.sum([columns[part] for part in parts], axis=0).clip(0)
        return {
            name: 1.0 * (own[s] > self.limits[name] * income) for name, own in self.costs.items()
        }
