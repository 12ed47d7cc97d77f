"""The linear expenditure system, household by household (PRICES, equations 9, 10 and 18).

Quantities are in money at baseline prices, so that every baseline price is 1.
"""

import math

import numpy as np

from whopays.kernels.arrays import Flags, Floats, Ints, as_input
from whopays.kernels.compiler import kernel
from whopays.kernels.threads import in_slices

HOUSEHOLDS_PER_SLICE = 4096


def les_choices(
    spent: Floats, prices: Floats, extra: Floats, groups: Ints, elasticities: Floats, frisch: Floats
) -> tuple[Floats, Floats, Floats, Flags]:
    """Quantities over the baseline's, both variations, and who cannot afford what is committed.

    `spent` and `prices` are by household and good, and `extra` is added to the budget. A household
    has the budget `elasticities` and the `frisch` parameter of its group.
    """
    quantities, variations = np.ones(spent.shape), np.zeros((2, len(spent)))
    is_short = np.zeros(len(spent), np.bool_)
    spent, prices, extra, elasticities, frisch = map(
        as_input, (spent, prices, extra, elasticities, frisch)
    )
    arrays = spent, prices, extra, as_input(groups, np.int64), elasticities, frisch
    in_slices(
        lambda start, stop: _les_choices(*arrays, quantities, variations, is_short, start, stop),
        len(spent),
        HOUSEHOLDS_PER_SLICE,
    )
    return quantities, variations[0], variations[1], is_short


@kernel
def _les_choices(
    spent: Floats,
    prices: Floats,
    extra: Floats,
    groups: Ints,
    elasticities: Floats,
    frisch: Floats,
    quantities: Floats,
    variations: Floats,
    is_short: Flags,
    start: int,
    stop: int,
) -> None:
    goods = spent.shape[1]
    marginal, committed, chosen = np.empty(goods), np.empty(goods), np.empty(goods)
    price, ones = np.empty(goods), np.ones(goods)
    for h in range(start, stop):
        total, sold, weight, has_moved = 0.0, 0.0, 0.0, False
        for g in range(goods):
            price[g], bought = prices[h, g], max(spent[h, g], 0.0)
            marginal[g] = bought * elasticities[groups[h], g]
            total, weight = total + bought, weight + marginal[g]
            sold += min(spent[h, g], 0.0) * (price[g] - 1)  # what it sells, it goes on selling
            has_moved |= price[g] != 1 and spent[h, g] != 0
        if total == 0:
            continue
        spare = total / -frisch[groups[h]]
        for g in range(goods):
            bought = max(spent[h, g], 0.0)
            marginal[g] = marginal[g] / weight if weight > 0 else bought / total
            committed[g] = bought - marginal[g] * spare
        if has_moved:
            variations[0, h] = _cost(marginal, committed, price, math.log(spare)) + sold - total
            utility = _choose(marginal, committed, price, total - sold, chosen)
            reached = (
                chosen.sum() if utility == -math.inf else _cost(marginal, committed, ones, utility)
            )
            variations[1, h] = total - reached
        if has_moved or extra[h] != 0:
            utility = _choose(marginal, committed, price, total - sold + extra[h], chosen)
            is_short[h] = utility == -math.inf
            for g in range(goods):
                if spent[h, g] > 0:
                    quantities[h, g] = chosen[g] / spent[h, g]


@kernel
def _choose(
    marginal: Floats, committed: Floats, price: Floats, budget: float, chosen: Floats
) -> float:
    """Fill `chosen` with the best quantities, none negative, and return their log utility.

    That is the log of the spare money that gives the same utility at baseline prices. A budget
    that cannot buy the committed quantities buys the same share of each, and has none.
    """
    least = 0.0
    for g in range(len(price)):
        least += max(committed[g], 0.0) * price[g]
    if budget <= least:
        for g in range(len(price)):
            chosen[g] = max(committed[g], 0.0) * budget / least if budget > 0 else 0.0
        return -math.inf
    # Each round drops the goods whose quantity would be negative, which lowers the spare money.
    spare = math.inf
    for _ in range(len(price) + 1):
        left, weight = budget, 0.0
        for g in range(len(price)):
            if committed[g] >= 0 or committed[g] * price[g] + marginal[g] * spare > 0:
                left, weight = left - committed[g] * price[g], weight + marginal[g]
        previous, spare = spare, left / weight
        if spare >= previous:
            break
    utility = 0.0
    for g in range(len(price)):
        chosen[g] = max(committed[g] + marginal[g] * spare / price[g], 0.0)
        if marginal[g] > 0:
            utility += marginal[g] * math.log(max(spare / price[g], -committed[g] / marginal[g]))
    return utility


@kernel
def _cost(marginal: Floats, committed: Floats, price: Floats, utility: float) -> float:
    """The least that this log utility costs: equation 10, unless a quantity would be negative."""
    spare = math.inf
    for _ in range(len(price) + 1):
        left, weight = utility, 0.0
        for g in range(len(price)):
            if marginal[g] > 0:
                if committed[g] >= 0 or committed[g] * price[g] + marginal[g] * spare > 0:
                    left, weight = left + marginal[g] * math.log(price[g]), weight + marginal[g]
                else:
                    left -= marginal[g] * math.log(-committed[g] / marginal[g])
        previous, spare = spare, math.exp(left / weight) if weight > 0 else 0.0
        if spare >= previous:
            break
    cost = 0.0
    for g in range(len(price)):
        cost += max(committed[g] * price[g] + marginal[g] * spare, 0.0)
    return cost
