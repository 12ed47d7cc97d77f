"""The algebra of Taylor's intra-budget model (Temursho and Weitzel 2025)."""

from dataclasses import dataclass

import numpy as np

from whopays.kernels import Floats


@dataclass(frozen=True)
class IntraBudget:
    """The modified demand (eq. 8 and 12.a), in which income moves as the budget does."""

    exogenous: Floats  # spending on each good that exogenous spending on each drives (eq. 9)
    induced: Floats  # and that income drives

    @property
    def baseline(self) -> Floats:
        return np.asarray(self.shares(np.ones((1, len(self.induced))), np.ones(1))[0])

    def _spending(self, prices: Floats, budget: Floats) -> Floats:
        return prices @ self.exogenous.T + budget[:, None] * self.induced

    def shares(self, prices: Floats, budget: Floats) -> Floats:
        spending = self._spending(prices, budget)
        return np.asarray(spending / spending.sum(axis=1, keepdims=True))

    def share_derivatives(self, prices: Floats, budget: Floats) -> tuple[Floats, Floats]:
        shares = self.shares(prices, budget)
        total = self._spending(prices, budget).sum(axis=1, keepdims=True)
        to_prices = self.exogenous - shares[:, :, None] * self.exogenous.sum(axis=0)
        to_budget = self.induced - shares * self.induced.sum()
        return to_prices * (prices / total)[:, None], to_budget * budget[:, None] / total


def coefficients(cross: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """`B`, `gamma` and R² of all regressions (eq. 1) from one inverse, under any leading axes."""
    sizes = np.sqrt(np.einsum("...ii->...i", cross))
    scales = sizes[..., :, None] * sizes[..., None, :]
    precision = np.linalg.inv(cross / scales) / scales
    own = np.einsum("...ii->...i", precision)
    slopes = np.eye(cross.shape[-1]) - precision / own[..., None]
    return slopes[..., :-1, :-1], slopes[..., :-1, -1], (1 - 1 / (own * sizes**2))[..., :-1]


def exogenous_spending(beta: np.ndarray, gamma: np.ndarray, mean: np.ndarray) -> np.ndarray:
    """`zeta`, with which the model gives the mean spending (eq. 3)."""
    spent = mean[..., :-1]
    return np.asarray(spent - np.matvec(beta, spent) - gamma * mean[..., -1:])


def responses(
    beta: np.ndarray, gamma: np.ndarray, zeta: np.ndarray, income: np.ndarray
) -> dict[str, np.ndarray]:
    """The Taylor inverse, the elasticities (eq. 10 and 11), and what drives total spending."""
    identity = np.eye(beta.shape[-1])
    inverse = np.linalg.inv(identity - beta)
    induced = np.matvec(inverse, gamma) * income[..., None]
    spent = np.matvec(inverse, zeta) + induced
    total = spent.sum(axis=-1)
    shares = spent / total[..., None]
    per_unit = (inverse - shares[..., None] * inverse.sum(axis=-2)[..., None, :]) / spent[..., None]
    uncompensated = per_unit * zeta[..., None, :] - identity
    budget = 1 + (induced - shares * induced.sum(axis=-1)[..., None]) / spent
    direct = zeta.sum(axis=-1) / total, gamma.sum(axis=-1) * income / total
    return {
        "inverse": inverse,
        "per_unit": per_unit,
        "income": budget,
        "uncompensated": uncompensated,
        "compensated": uncompensated + budget[..., None] * shares[..., None, :],
        "exogenous_share": direct[0],
        "income_share": direct[1],
        "endogenous_share": 1 - direct[0] - direct[1],
    }


def mean_wape(one: Floats, other: Floats) -> float:
    """The weighted absolute percentage error, as the mean of each against the other (eq. 7)."""
    return float(50 * np.abs(one - other).sum() * (1 / np.abs(one).sum() + 1 / np.abs(other).sum()))
