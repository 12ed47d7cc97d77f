"""The households that results are for, and their baseline."""

from dataclasses import dataclass

import numpy as np

from whopays.catalog.surveys import MAX_SHARE, MIN_INCOME
from whopays.kernels import Budget, Floats, Households, Ints, basket_sums
from whopays.transforms.tax.shocks import Shocks


@dataclass(frozen=True)
class Spending:
    """Household `h` spends `scale[h]` times `baskets[rows[h]]`: its donor's basket, or its own."""

    baskets: Floats
    rows: Ints
    scale: Floats

    def sums(self, rates: Floats) -> Floats:
        return basket_sums(self.baskets, self.rows, self.scale, rates)


def baseline_households(income: Floats, spending: Spending, shocks: Shocks) -> Households:
    """Total the baseline, and find the households for which shares mean nothing."""
    ones = np.ones_like(shocks.log_baseline_prices)
    rates = np.vstack([ones, shocks.log_baseline_prices, shocks.baseline_tax_shares])
    sums = spending.sums(rates[None])[0]
    total, log_prices, taxes = sums[0], sums[1], sums[2:]
    gross = total
    if spending.baskets.min() < 0:
        gross = np.abs(spending.baskets).sum(axis=1)[spending.rows] * spending.scale
    budget = np.select(
        [
            (total <= 0) | (gross > MAX_SHARE * total),  # refunds cancel its purchases
            (income <= MIN_INCOME) | (total > MAX_SHARE * income),
        ],
        [Budget.NONE, Budget.SPENDING],
        Budget.INCOME,
    )
    return Households(income, total, budget.astype(np.int64), taxes, log_prices)


def budget_amounts(households: Households, budget: int) -> Floats:
    """What each household's shares are shares of; infinite for one that spends no transfer."""
    own = np.maximum(households.budget, budget)
    return np.choose(own, [households.income, households.spending, np.inf])
