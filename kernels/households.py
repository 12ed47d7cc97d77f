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


class BudgetBase(IntEnum):
    """What a household holds constant shares of. It follows the higher of its own and the
    scenario's."""

    INCOME = 0
    SPENDING = 1
    NONE = 2  # it saves any transfer


class BaselineBudgets(NamedTuple):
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
    households: BaselineBudgets,
    budgets: Ints,
    quantities: Flags,
    changes: Floats,
    transfers: Floats,
) -> Outcomes:
    """Spend each transfer, and value the new prices (Capéau et al. 2022, Tables 6 and 7).

    `budgets` and `quantities` give each scenario's behaviour. `changes` comes from `basket_sums`:
    the change in each kind of amount before any transfer, and last the price term, which is the sum
    of `e (r - 1)` under constant quantities and of `e log r` otherwise. It is overwritten.
    """
    expenditure, welfare = np.empty(transfers.shape), np.empty(transfers.shape)
    spending, amounts, transfers = map(
        as_input, (households.spending, households.amounts, transfers)
    )
    budgets, quantities = as_input(budgets, np.int64), as_input(quantities, np.bool_)
    is_idle = as_input(households.budget == BudgetBase.NONE, np.bool_)
    # Row 0 is for scenarios with constant income shares, and row 1 for expenditure shares.
    bases = np.array(
        [np.where(households.budget == BudgetBase.INCOME, households.income, spending), spending]
    )
    bases[:, is_idle] = np.inf
    deflators = np.exp(-households.log_prices / bases)

    def finish(start: int, stop: int) -> None:
        # Numba has no vectorised exponential, and NumPy has.
        real_changes = np.empty((len(budgets), stop - start))
        with np.errstate(over="ignore"):
            for row, own in enumerate(real_changes):
                if not quantities[row]:
                    np.divide(changes[-1, row, start:stop], -bases[budgets[row], start:stop], own)
                    np.expm1(own, own)
        baseline = spending, amounts, is_idle, bases, deflators
        scenarios = budgets, quantities, transfers, real_changes
        _settle(*baseline, *scenarios, changes, expenditure, welfare, start, stop)

    in_slices(finish, len(spending), HOUSEHOLDS_PER_SLICE)
    return Outcomes(expenditure, changes[:-1], welfare, gain=changes[-1])


@kernel
def _settle(
    spending: Floats,
    amounts: Floats,
    is_idle: Flags,
    bases: Floats,
    deflators: Floats,
    budgets: Ints,
    quantities: Flags,
    transfers: Floats,
    real_changes: Floats,
    changes: Floats,
    expenditure: Floats,
    welfare: Floats,
    start: int,
    stop: int,
) -> None:
    """Each loop over households takes both sides of its choices, so that it vectorises."""
    factor, first = np.empty(stop - start), np.uint64(start)
    size, last = np.uint64(stop - start), np.uint64(len(changes) - 1)
    for s in range(len(budgets)):
        row = budgets[s]
        if quantities[s]:
            for i in range(size):
                h = first + i
                e, transfer, cost = spending[h], transfers[s, h], changes[last, s, h]
                level = (e + transfer) * e / (e + cost)
                factor[i], expenditure[s, h] = 1.0, e + cost
                changes[last, s, h] = transfer - cost
                welfare[s, h] = math.nan if is_idle[h] else level
        else:
            for i in range(size):
                h = first + i
                transfer, cost, real = transfers[s, h], changes[last, s, h], real_changes[s, i]
                funds = max(bases[row, h] + transfer, 0.0)
                growth, level = funds / bases[row, h], funds * (1 + real) * deflators[row, h]
                factor[i] = 1.0 if is_idle[h] else growth
                expenditure[s, h] = spending[h] * factor[i]
                changes[last, s, h] = transfer + (-cost if is_idle[h] else funds * real)
                welfare[s, h] = math.nan if is_idle[h] else level
        for kind in range(len(amounts)):
            for i in range(size):
                h = first + i
                changes[kind, s, h] = (amounts[kind, h] + changes[kind, s, h]) * factor[i]
