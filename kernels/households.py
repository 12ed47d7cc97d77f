"""The household pass: every scenario's taxes and welfare from one pass over the spending.

Under all three behaviours, taxes and the price index are sums over goods of baseline spending
times a rate, and a transfer only scales them. So `basket_sums` reads the spending once for all
scenarios, and `settle` finishes each household without looking at a single good.
"""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from whopays.kernels.arrays import Flags, Floats, Ints, as_input
from whopays.kernels.compiler import kernel
from whopays.kernels.threads import in_slices

BLOCK = 256  # households whose baskets stay in the processor's cache
HOUSEHOLDS_PER_SLICE = 16 * BLOCK


class Budget(IntEnum):
    """What a household holds constant shares of. It follows the higher of its own and the
    scenario's."""

    INCOME = 0
    SPENDING = 1
    NONE = 2  # it saves any transfer


class Households(NamedTuple):
    """The baseline, one entry for each household."""

    income: Floats
    spending: Floats
    budget: Ints
    amounts: Floats  # of each tax, and of any emissions, by household
    log_prices: Floats  # the sum of spending times the log of consumer over producer price


class Outcomes(NamedTuple):
    """Scenario by household."""

    expenditure: Floats
    amounts: Floats  # kind by scenario by household
    welfare: Floats
    gain: Floats


def basket_sums(baskets: Floats, rows: Ints, scale: Floats, rates: Floats) -> Floats:
    """`sums[f, s, h] = scale[h] * baskets[rows[h]] @ rates[f, s]`, for figures f and scenarios s.

    A household spends a multiple of its donor's basket, so the imputed spending is never formed.
    Each figure skips the goods whose rate is zero in every scenario: most bear no excise.
    """
    baskets, rows, scale = as_input(baskets), as_input(rows, np.int64), as_input(scale)
    used = np.count_nonzero(rates, axis=1) > 0
    counts = used.sum(axis=1)
    goods = np.argsort(~used, axis=1, kind="stable")
    packed = np.zeros((len(rates), rates[0].size))
    for f, count in enumerate(counts):
        packed[f, : rates.shape[1] * count] = rates[f][:, used[f]].ravel()
    sums = np.empty((*rates.shape[:2], len(rows)))
    in_slices(
        lambda start, stop: _basket_sums(
            baskets, rows, scale, packed, goods, counts, sums, start, stop
        ),
        len(rows),
        HOUSEHOLDS_PER_SLICE,
    )
    return sums


@kernel
def _basket_sums(
    baskets: Floats,
    rows: Ints,
    scale: Floats,
    packed: Floats,
    goods: Ints,
    counts: Ints,
    sums: Floats,
    start: int,
    stop: int,
) -> None:
    figures, scenarios, _ = sums.shape
    gathered = np.empty(BLOCK * baskets.shape[1])
    product = np.empty((scenarios, BLOCK))
    for block in range(start, stop, BLOCK):
        size = min(BLOCK, stop - block)
        for f in range(figures):
            count = counts[f]
            spending = gathered[: BLOCK * count].reshape((BLOCK, count))
            for h in range(BLOCK):
                # A short last block repeats its last row, so that every product has one shape.
                row = np.uint64(rows[block + min(h, size - 1)])
                for g in range(count):
                    spending[h, g] = baskets[row, np.uint64(goods[f, g])]
            if count:
                rates = packed[f, : scenarios * count].reshape((scenarios, count))
                np.dot(rates, spending.T, product)
            factors = scale[block : block + size]
            for s in range(scenarios):
                out = sums[f, s, block : block + size]
                for h in range(size):
                    out[h] = factors[h] * product[s, h] if count else 0.0


def settle(
    households: Households, budgets: Ints, quantities: Flags, changes: Floats, transfers: Floats
) -> Outcomes:
    """Spend each transfer, and value the new prices (Capéau et al. 2022, Tables 6 and 7).

    `budgets` and `quantities` give each scenario's behaviour. `changes` comes from `basket_sums`:
    the change in each kind of amount before any transfer, and last the price term, which is the sum
    of `e (r - 1)` under constant quantities and of `e log r` otherwise. It is overwritten.
    """
    expenditure, welfare = np.empty(transfers.shape), np.empty(transfers.shape)
    income, spending, budget, amounts, log_prices = households
    households = Households(
        as_input(income),
        as_input(spending),
        as_input(budget, np.int64),
        as_input(amounts),
        as_input(log_prices),
    )
    behaviours = as_input(budgets, np.int64), as_input(quantities, np.bool_)
    transfers = as_input(transfers)
    in_slices(
        lambda start, stop: _settle(
            households, *behaviours, changes, transfers, expenditure, welfare, start, stop
        ),
        len(income),
        HOUSEHOLDS_PER_SLICE,
    )
    return Outcomes(expenditure, changes[:-1], welfare, gain=changes[-1])


@kernel
def _settle(
    households: Households,
    budgets: Ints,
    quantities: Flags,
    changes: Floats,
    transfers: Floats,
    expenditure: Floats,
    welfare: Floats,
    start: int,
    stop: int,
) -> None:
    income, spending, budget, amounts, log_prices = households
    size = stop - start
    # Row 0 is for scenarios with constant income shares, and row 1 for expenditure shares.
    base, deflator = np.empty((2, size)), np.empty((2, size))
    for row in range(2):
        for i in range(size):
            h = np.uint64(start + i)
            base[row, i] = income[h] if max(row, budget[h]) == Budget.INCOME.value else spending[h]
            deflator[row, i] = math.exp(-log_prices[h] / base[row, i])
    factor = np.empty(size)
    for s in range(len(budgets)):
        row = budgets[s]
        for i in range(size):
            h = np.uint64(start + i)
            e, transfer, cost = spending[h], transfers[s, h], changes[-1, s, h]
            if quantities[s] or budget[h] == Budget.NONE.value:
                factor[i] = 1.0
                expenditure[s, h] = e + cost if quantities[s] else e
                changes[-1, s, h] = transfer - cost
                defined = budget[h] != Budget.NONE.value
                welfare[s, h] = (e + transfer) * e / (e + cost) if defined else math.nan
            else:
                funds = max(base[row, i] + transfer, 0.0)
                real_change = math.expm1(-cost / base[row, i])
                factor[i] = funds / base[row, i]
                expenditure[s, h] = e * factor[i]
                changes[-1, s, h] = transfer + funds * real_change
                welfare[s, h] = funds * (1 + real_change) * deflator[row, i]
        for kind in range(len(amounts)):
            before, after = amounts[kind, start:stop], changes[kind, s, start:stop]
            for i in range(size):
                after[i] = (before[i] + after[i]) * factor[i]
