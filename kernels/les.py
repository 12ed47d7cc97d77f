"""The linear expenditure system (LES), household by household (PRICES, equations 9, 10 and 18).

A household has Stone-Geary utility, `Π (q - rho)^phi`. It first buys the committed quantities
`rho`, and divides the rest of its budget, the supernumerary spending, by the marginal shares `phi`.

Quantities are in money at baseline prices, so that every baseline price is 1. Utility is measured
by the log of the supernumerary spending that would give it at those prices.
"""

import math

import numpy as np

from whopays.kernels.arrays import Flags, Floats, Ints, as_input
from whopays.kernels.compiler import kernel
from whopays.kernels.threads import in_slices

HOUSEHOLDS_PER_SLICE = 4096


@kernel
def compensating_variation(
    marginal: Floats,
    committed: Floats,
    prices: Floats,
    budget: float,
    supernumerary: float,
    sales_cost: float,
) -> float:
    """Return the money that a household needs, on top of its budget, to stay as well off.

    With the baseline's budget `E` and the new relative prices `r`, the LES's compensating variation
    is (PRICES, eq. 10)

        CV = Σ rho r + Π r^phi (E - Σ rho) - E

    where `E - Σ rho` is the baseline's `supernumerary` spending. The first two terms are the
    `least_cost` of the baseline's utility, which also allows for corners. A household that sells
    something also needs the `sales_cost`: what the new prices take from its sales.
    """
    return least_cost(marginal, committed, prices, math.log(supernumerary)) + sales_cost - budget


@kernel
def equivalent_variation(
    marginal: Floats,
    committed: Floats,
    baseline_prices: Floats,
    budget: float,
    utility: float,
    chosen: Floats,
) -> float:
    """Return the loss of money, at baseline prices, that is as bad as the new prices.

        EV = E - Σ rho - (E - Σ rho r) / Π r^phi

    At the new prices the household buys `chosen`, and has this `utility`. If it cannot afford what
    is committed it has no utility, and its basket counts at its cost at baseline prices.
    """
    if utility == -math.inf:
        return budget - float(chosen.sum())
    return budget - least_cost(marginal, committed, baseline_prices, utility)


@kernel
def least_cost(marginal: Floats, committed: Floats, prices: Floats, utility: float) -> float:
    """Return the expenditure function: the least money that gives this utility at these prices.

    It is `Σ rho r + Π r^phi exp(utility)`, unless a quantity would be negative. Such a good is not
    bought, and the others must give the utility.
    """
    supernumerary = math.inf
    for _ in range(len(prices) + 1):
        weighted_logs = utility
        shares_bought = 0.0
        for good in range(len(prices)):
            if marginal[good] > 0:
                if _is_bought(marginal[good], committed[good], prices[good], supernumerary):
                    weighted_logs += marginal[good] * math.log(prices[good])
                    shares_bought += marginal[good]
                else:
                    weighted_logs -= marginal[good] * math.log(-committed[good] / marginal[good])
        previous = supernumerary
        supernumerary = math.exp(weighted_logs / shares_bought) if shares_bought > 0 else 0.0
        if supernumerary >= previous:
            break
    cost = 0.0
    for good in range(len(prices)):
        cost += max(committed[good] * prices[good] + marginal[good] * supernumerary, 0.0)
    return cost


@kernel
def best_basket(
    marginal: Floats, committed: Floats, prices: Floats, budget: float, chosen: Floats
) -> float:
    """Fill `chosen` with the best quantities, none of them negative, and return their utility.

        q = rho + phi (budget - Σ rho r) / r

    A budget that cannot buy the committed quantities buys the same share of each, and its utility
    is minus infinity.
    """
    committed_cost = 0.0
    for good in range(len(prices)):
        committed_cost += max(committed[good], 0.0) * prices[good]
    if budget <= committed_cost:
        for good in range(len(prices)):
            needed = max(committed[good], 0.0)
            chosen[good] = needed * budget / committed_cost if budget > 0 else 0.0
        return -math.inf

    # Each round drops the goods whose quantity would be negative, which leaves less for the rest.
    supernumerary = math.inf
    for _ in range(len(prices) + 1):
        uncommitted = budget
        shares_bought = 0.0
        for good in range(len(prices)):
            if _is_bought(marginal[good], committed[good], prices[good], supernumerary):
                uncommitted -= committed[good] * prices[good]
                shares_bought += marginal[good]
        previous = supernumerary
        supernumerary = uncommitted / shares_bought
        if supernumerary >= previous:
            break

    utility = 0.0
    for good in range(len(prices)):
        chosen[good] = max(committed[good] + marginal[good] * supernumerary / prices[good], 0.0)
        if marginal[good] > 0:
            at_the_corner = -committed[good] / marginal[good]
            utility += marginal[good] * math.log(max(supernumerary / prices[good], at_the_corner))
    return utility


@kernel
def _is_bought(marginal: float, committed: float, price: float, supernumerary: float) -> bool:
    """Return whether a good is off its corner. Only a luxury's committed quantity is negative."""
    return committed >= 0 or committed * price + marginal * supernumerary > 0


def les_choices(
    spent: Floats, prices: Floats, extra: Floats, groups: Ints, elasticities: Floats, frisch: Floats
) -> tuple[Floats, Floats, Floats, Flags]:
    """Return what each household buys at new prices, and what those prices cost it.

    `spent` and `prices` are by household and good, and `extra` is added to the budget. A household
    has the budget `elasticities` and the `frisch` parameter of its group.

    The results are the quantities over the baseline's, the compensating variation, the equivalent
    variation, and whether the household cannot afford its committed quantities.
    """
    inputs = (
        as_input(spent),
        as_input(prices),
        as_input(extra),
        as_input(groups, np.int64),
        as_input(elasticities),
        as_input(frisch),
    )
    quantities = np.ones(spent.shape)
    compensating = np.zeros(len(spent))
    equivalent = np.zeros(len(spent))
    is_short = np.zeros(len(spent), np.bool_)
    outputs = (quantities, compensating, equivalent, is_short)
    in_slices(
        lambda start, stop: _fill_choices(*inputs, *outputs, start, stop),
        len(spent),
        HOUSEHOLDS_PER_SLICE,
    )
    return outputs


@kernel
def _fill_choices(
    spent: Floats,
    prices: Floats,
    extra: Floats,
    groups: Ints,
    elasticities: Floats,
    frisch: Floats,
    quantities: Floats,
    compensating: Floats,
    equivalent: Floats,
    is_short: Flags,
    start: int,
    stop: int,
) -> None:
    """Fill in the results of `les_choices` for the households from `start` to `stop`.

    A household that spends `e`, and `E` in all, has `phi` in proportion to `e` times the budget
    elasticity, and `rho = e + phi E / frisch`. So at baseline prices it buys just `e`.
    """
    goods = spent.shape[1]
    marginal = np.empty(goods)
    committed = np.empty(goods)
    chosen = np.empty(goods)
    new_prices = np.empty(goods)
    baseline_prices = np.ones(goods)
    for household in range(start, stop):
        group = groups[household]
        budget = 0.0
        marginal_sum = 0.0
        sales_cost = 0.0  # Negative spending is a sale, and the household goes on selling.
        has_new_prices = False
        for good in range(goods):
            amount = spent[household, good]
            new_prices[good] = prices[household, good]
            marginal[good] = max(amount, 0.0) * elasticities[group, good]
            marginal_sum += marginal[good]
            budget += max(amount, 0.0)
            sales_cost += min(amount, 0.0) * (new_prices[good] - 1)
            has_new_prices |= new_prices[good] != 1 and amount != 0
        if budget == 0:
            continue

        supernumerary = budget / -frisch[group]
        for good in range(goods):
            bought = max(spent[household, good], 0.0)
            marginal[good] = marginal[good] / marginal_sum if marginal_sum > 0 else bought / budget
            committed[good] = bought - marginal[good] * supernumerary

        # Both variations are of the prices alone, so they leave the extra money out.
        if has_new_prices:
            compensating[household] = compensating_variation(
                marginal, committed, new_prices, budget, supernumerary, sales_cost
            )
            utility = best_basket(marginal, committed, new_prices, budget - sales_cost, chosen)
            equivalent[household] = equivalent_variation(
                marginal, committed, baseline_prices, budget, utility, chosen
            )
        if has_new_prices or extra[household] != 0:
            new_budget = budget - sales_cost + extra[household]
            utility = best_basket(marginal, committed, new_prices, new_budget, chosen)
            is_short[household] = utility == -math.inf
            for good in range(goods):
                if spent[household, good] > 0:
                    quantities[household, good] = chosen[good] / spent[household, good]
