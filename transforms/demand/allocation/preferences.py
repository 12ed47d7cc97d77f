"""An allocation system's long run, for finite changes in prices and the budget."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from whopays.kernels import Floats


@dataclass(frozen=True)
class LogLinear:
    """`Preferences` with constant elasticities, `ln q_i = η_i ln x + Σ θ_ij ln p_j`.

    That is equation 1 with its weights held at the baseline, as in the paper's own simulations.
    Constant elasticities meet the budget only to first order, so all quantities are scaled to it.
    """

    baseline: Floats  # the budget shares
    income: Floats  # the elasticities `η`
    uncompensated: Floats  # the elasticities `θ`

    def shares(self, prices: Floats, budget: Floats) -> Floats:
        """Return the budget shares."""
        log_prices = np.log(prices)
        through_prices = log_prices + log_prices @ self.uncompensated.T
        log_growth = through_prices + np.log(budget)[:, None] * self.income
        return np.asarray(softmax(np.log(self.baseline) + log_growth, axis=1))

    def share_derivatives(self, prices: Floats, budget: Floats) -> tuple[Floats, Floats]:
        """Return the shares' derivatives to the log prices, and to the log budget."""
        shares = self.shares(prices, budget)
        of_spending = self.uncompensated + np.eye(len(self.baseline))
        to_prices = shares[:, :, None] * (of_spending - (shares @ of_spending)[:, None, :])
        to_budget = shares * (self.income - (shares @ self.income)[:, None])
        return to_prices, to_budget
