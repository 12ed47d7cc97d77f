"""The households that results are for, and their baseline."""

import numpy as np

from whopays.catalog.surveys import MAX_SHARE, MIN_INCOME
from whopays.kernels import Budget, Floats, Households
from whopays.transforms.baskets import Spending
from whopays.transforms.tax.shocks import Shocks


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


def scenario_budgets(households: Households, shocks: Shocks, s: int) -> Floats:
    return budget_amounts(households, Budget.NONE if shocks.quantities[s] else shocks.budgets[s])


def first_round(extra_tax: Floats, tax: Floats, budget: Floats, income_change: Floats) -> Floats:
    """What a household pays more before any transfer, once it has spent its change in income.

    `tax` is what it would pay on its old income, and `extra_tax` is that less the baseline's.
    """
    return extra_tax + tax * np.maximum(income_change / budget, -1) - income_change
