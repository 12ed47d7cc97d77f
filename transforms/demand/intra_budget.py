"""The algebra of Taylor's intra-budget model (Temursho and Weitzel 2025).

Spending `e` on each good depends on spending on all others, and on income `y`:

    e = zeta + B e + gamma y        (eq. 1)

The functions take arrays with any leading axes, and complex ones, for derivatives by complex steps.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from whopays.kernels import Floats


@dataclass(frozen=True)
class IntraBudget:
    """The `Preferences` of the modified demand (eq. 8 and 12.a), where income moves as the budget.

    With the Taylor inverse `T = (I - B)⁻¹`, the budget shares are `w ∝ T (p zeta + gamma y)`.
    """

    exogenous: Floats  # `T zeta`: the spending on each good that each good's `zeta` drives (eq. 9)
    induced: Floats  # `T gamma y`: the spending on each good that income drives

    @property
    def baseline(self) -> Floats:
        """The budget shares at the baseline."""
        return np.asarray(self.shares(np.ones((1, len(self.induced))), np.ones(1))[0])

    def shares(self, prices: Floats, budget: Floats) -> Floats:
        """Return the budget shares."""
        spending = self._spending(prices, budget)
        return np.asarray(spending / spending.sum(axis=1, keepdims=True))

    def share_derivatives(self, prices: Floats, budget: Floats) -> tuple[Floats, Floats]:
        """Return the shares' derivatives to the log prices, and to the log budget."""
        shares = self.shares(prices, budget)
        total = self._spending(prices, budget).sum(axis=1, keepdims=True)
        to_prices = self.exogenous - shares[:, :, None] * self.exogenous.sum(axis=0)
        to_budget = self.induced - shares * self.induced.sum()
        return to_prices * (prices / total)[:, None], to_budget * budget[:, None] / total

    def _spending(self, prices: Floats, budget: Floats) -> Floats:
        return prices @ self.exogenous.T + budget[:, None] * self.induced


class TaylorSlopes(NamedTuple):
    """The regressions of equation 1, with a row for each good."""

    beta: np.ndarray
    gamma: np.ndarray
    r_squared: np.ndarray


def regression_slopes(cross: np.ndarray) -> TaylorSlopes:
    """Return all regressions of equation 1, from the covariance of spending and income.

    One inverse `P` serves them all: the slope of variable `i` to `j` is `-P_ij / P_ii`.
    """
    deviations = np.sqrt(np.einsum("...ii->...i", cross))
    scales = deviations[..., :, None] * deviations[..., None, :]
    precision = np.linalg.inv(cross / scales) / scales
    diagonal = np.einsum("...ii->...i", precision)
    slopes = np.eye(cross.shape[-1]) - precision / diagonal[..., None]
    r_squared = 1 - 1 / (diagonal * deviations**2)
    return TaylorSlopes(slopes[..., :-1, :-1], slopes[..., :-1, -1], r_squared[..., :-1])


def exogenous_spending(beta: np.ndarray, gamma: np.ndarray, mean: np.ndarray) -> np.ndarray:
    """Return `zeta = e - B e - gamma y`, with which the model gives the mean spending (eq. 3)."""
    spent = mean[..., :-1]
    return np.asarray(spent - np.matvec(beta, spent) - gamma * mean[..., -1:])


class TaylorResponses(NamedTuple):
    """How demand responds, and what drives total spending."""

    inverse: np.ndarray  # `T`
    per_unit: np.ndarray  # `G`: the change in a log share for one more unit of a good's `zeta`
    income: np.ndarray  # the elasticities
    uncompensated: np.ndarray
    compensated: np.ndarray
    exogenous_share: np.ndarray  # the part of total spending that is `zeta`,
    income_share: np.ndarray  # that is `gamma y`,
    endogenous_share: np.ndarray  # and that is `B e`


def responses(
    beta: np.ndarray, gamma: np.ndarray, zeta: np.ndarray, income: np.ndarray
) -> TaylorResponses:
    """Return the Taylor inverse and the elasticities.

    G_ij = (T_ij - w_i Σ_k T_kj) / e_i
    uncompensated_ij = G_ij zeta_j - δ_ij        (eq. 10)
    income_i = 1 + y Σ_j G_ij gamma_j            (eq. 11)
    """
    identity = np.eye(beta.shape[-1])
    inverse = np.linalg.inv(identity - beta)
    induced = np.matvec(inverse, gamma) * income[..., None]
    spent = np.matvec(inverse, zeta) + induced
    total = spent.sum(axis=-1)
    shares = spent / total[..., None]
    per_unit = (inverse - shares[..., None] * inverse.sum(axis=-2)[..., None, :]) / spent[..., None]
    uncompensated = per_unit * zeta[..., None, :] - identity
    to_income = 1 + (induced - shares * induced.sum(axis=-1)[..., None]) / spent
    exogenous_share = zeta.sum(axis=-1) / total
    income_share = gamma.sum(axis=-1) * income / total
    return TaylorResponses(
        inverse=inverse,
        per_unit=per_unit,
        income=to_income,
        uncompensated=uncompensated,
        compensated=uncompensated + to_income[..., None] * shares[..., None, :],
        exogenous_share=exogenous_share,
        income_share=income_share,
        endogenous_share=1 - exogenous_share - income_share,
    )


def mean_wape(first: Floats, second: Floats) -> float:
    """Return the weighted absolute percentage error (eq. 7), as the mean of both directions."""
    gap = np.abs(first - second).sum()
    return float(50 * gap * (1 / np.abs(first).sum() + 1 / np.abs(second).sum()))
