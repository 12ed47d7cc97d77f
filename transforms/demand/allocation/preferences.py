"""An allocation system's long run, for finite changes in prices and the budget."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from whopays.kernels import Floats


@dataclass(frozen=True)
class LogLinear:
    """Equation 1, with the weights held at the baseline, as in the paper's own simulations.

    Constant elasticities meet the budget only to first order, so all quantities are scaled to it.
    """

    baseline: Floats
    income: Floats  # elasticities
    uncompensated: Floats

    def shares(self, prices: Floats, budget: Floats) -> Floats:
        logs = np.log(prices)
        spent = logs + logs @ self.uncompensated.T + np.log(budget)[:, None] * self.income
        return np.asarray(softmax(np.log(self.baseline) + spent, axis=1))

    def share_derivatives(self, prices: Floats, budget: Floats) -> tuple[Floats, Floats]:
        shares = self.shares(prices, budget)
        spending = self.uncompensated + np.eye(len(self.baseline))
        return (
            shares[:, :, None] * (spending - (shares @ spending)[:, None, :]),
            shares * (self.income - (shares @ self.income)[:, None]),
        )
