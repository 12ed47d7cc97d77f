"""Demand at given prices and budget, and its derivatives, under any system's preferences."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.demand.system import Preferences

LEAST_BUDGET = 1e-6  # of the baseline's. Below it, shares stay as they are there


@dataclass(frozen=True)
class Consumers:
    """Consumers whose budget shares move in proportion to a representative household's.

    With `w` for the representative's shares, and 0 for the baseline, a consumer's shares are

        ω_i ∝ ω0_i max(w_i, 0) / w0_i

    scaled to add up to 1. So each starts from its own basket, and buys no negative quantity.

    Arrays have a row for each consumer. Prices, budgets and quantities are 1 at the baseline.
    """

    preferences: Preferences
    baseline_shares: Floats  # consumers by goods

    @classmethod
    def representative(cls, preferences: Preferences) -> Self:
        """Return just the representative household itself."""
        return cls(preferences, np.atleast_2d(preferences.baseline))

    def shares(self, prices: Floats, budget: Floats) -> Floats:
        """Return the budget shares."""
        growth, _ = self._share_growth(prices, budget)
        return self.baseline_shares * growth

    def quantities(self, prices: Floats, budget: Floats) -> Floats:
        """Return the quantities, over the baseline's."""
        growth, _ = self._share_growth(prices, budget)
        return growth * budget[:, None] / prices

    def derivatives(self, prices: Floats, budget: Floats) -> tuple[Floats, Floats]:
        """Return the quantities' derivatives to the prices, and to the budget.

        The first is consumers by goods by prices, and the second is consumers by goods.
        """
        growth, slopes = self._share_growth(prices, budget)
        to_prices, to_budget = self.preferences.share_derivatives(prices, budget)
        # The last axis has the causes: each log price, and then the log budget.
        effects = np.concatenate([to_prices, to_budget[..., None]], axis=2) * slopes[..., None]
        # The shares are scaled to add up.
        mean_effects = np.einsum("hg,hgj->hj", self.baseline_shares, effects)
        effects -= growth[..., None] * mean_effects[:, None]
        # A quantity is its share's growth, over its price, times the budget.
        effects[..., :-1] -= growth[..., None] * np.eye(prices.shape[1])
        effects[..., -1] += growth
        effects /= prices[..., None]
        return effects[..., :-1] * (budget[:, None] / prices)[:, None], effects[..., -1]

    @cached_property
    def _reciprocals(self) -> Floats:
        """`1 / w0`, or 0 for a good that the representative does not buy."""
        baseline = self.preferences.baseline
        return 1 / np.where(baseline > 0, baseline, np.inf)

    def _share_growth(self, prices: Floats, budget: Floats) -> tuple[Floats, Floats]:
        """Return `ω / ω0`, and its slope to the representative's share at a fixed scaling."""
        representative = self.preferences.shares(prices, np.maximum(budget, LEAST_BUDGET))
        ratios = np.maximum(representative * self._reciprocals, 0)
        ratios[:, self._reciprocals == 0] = 1
        total = (self.baseline_shares * ratios).sum(axis=1, keepdims=True)
        # A consumer that is priced out of all that it buys keeps its shares.
        is_priced_out = total == 0
        scaling = 1 / np.where(is_priced_out, np.inf, total)
        growth = np.where(is_priced_out, 1.0, ratios * scaling)
        slopes = np.where(ratios > 0, self._reciprocals * scaling, 0.0)
        return growth, slopes
