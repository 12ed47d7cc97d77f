"""Demand at given prices and budget, and its derivatives, under any system's preferences."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.demand.system import Preferences

LEAST_BUDGET = 1e-6  # of the baseline's: below it, shares stay as they are there


@dataclass(frozen=True)
class Consumers:
    """Each one's own budget shares move in the proportion that the representative's do, and are
    then scaled to add up. So it starts from its own basket, and buys no negative quantity.

    Arrays have a row for each consumer. Prices, budgets and quantities are 1 at the baseline.
    """

    preferences: Preferences
    own: Floats  # the shares there

    @cached_property
    def _per_share(self) -> Floats:
        baseline = self.preferences.baseline
        return 1 / np.where(baseline > 0, baseline, np.inf)

    def _growth(self, prices: Floats, budget: Floats) -> tuple[Floats, Floats]:
        """Each share over its baseline, and the slope of that to the representative's share."""
        theirs = self.preferences.shares(prices, np.maximum(budget, LEAST_BUDGET))
        moved = np.maximum(theirs * self._per_share, 0) + (self._per_share == 0)
        total = (self.own * moved).sum(axis=1, keepdims=True)
        is_priced_out = total == 0  # of all that it buys: it keeps its shares
        scale = 1 / np.where(is_priced_out, np.inf, total)
        return moved * scale + is_priced_out, (moved > 0) * self._per_share * scale

    def shares(self, prices: Floats, budget: Floats) -> Floats:
        return self.own * self._growth(prices, budget)[0]

    def quantities(self, prices: Floats, budget: Floats) -> Floats:
        return self._growth(prices, budget)[0] * budget[:, None] / prices

    def derivatives(self, prices: Floats, budget: Floats) -> tuple[Floats, Floats]:
        """Of the quantities: to each price, as rows by goods by prices; and to the budget."""
        growth, slopes = self._growth(prices, budget)
        to_prices, to_budget = self.preferences.share_derivatives(prices, budget)
        moved = np.concatenate([to_prices, to_budget[..., None]], axis=2) * slopes[..., None]
        moved -= growth[..., None] * np.einsum("hg,hgj->hj", self.own, moved)[:, None]
        moved[..., :-1] -= growth[..., None] * np.eye(prices.shape[1])
        moved[..., -1] += growth
        moved /= prices[..., None]
        return moved[..., :-1] * (budget[:, None] / prices)[:, None], moved[..., -1]
