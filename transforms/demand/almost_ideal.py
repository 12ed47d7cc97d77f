"""Almost ideal preferences (Deaton and Muellbauer 1980; Banks, Blundell and Lewbel 1997)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from whopays.kernels import Floats


@dataclass(frozen=True)
class AlmostIdeal:
    """`w = alpha + gamma ln p + beta L + lambda L² / b(p)`, where `L = ln x - ln a(p)`."""

    alpha: Floats
    beta: Floats
    gamma: Floats
    lambda_: Floats
    log_prices: Floats  # at the baseline, in the units that the parameters are of
    log_budget: float

    @classmethod
    def around(
        cls, shares: Floats, beta: Floats, gamma: Floats, lambda_: Floats | None = None
    ) -> Self:
        """With these shares where prices and the budget are 1."""
        zeros = np.zeros(len(shares))
        return cls(shares, beta, gamma, zeros if lambda_ is None else lambda_, zeros, 0.0)

    @classmethod
    def cobb_douglas(cls, goods: int) -> Self:
        """Shares that nothing moves."""
        return cls.around(np.full(goods, 1 / goods), np.zeros(goods), np.zeros((goods, goods)))

    @property
    def baseline(self) -> Floats:
        return np.asarray(self.shares(np.ones((1, len(self.alpha))), np.ones(1))[0])

    def terms(self, prices: Floats, budget: Floats) -> tuple[Floats, Floats, Floats]:
        """`ln p`, and `L` and `b(p)` as columns."""
        logs = np.log(prices) + self.log_prices
        index = logs @ self.alpha + ((logs @ self.gamma) * logs).sum(axis=1) / 2
        real = np.log(budget) + self.log_budget - index
        return logs, real[:, None], np.exp(logs @ self.beta)[:, None]

    def shares(self, prices: Floats, budget: Floats) -> Floats:
        logs, real, b = self.terms(prices, budget)
        return self.alpha + logs @ self.gamma.T + self.beta * real + self.lambda_ * real**2 / b

    def share_derivatives(self, prices: Floats, budget: Floats) -> tuple[Floats, Floats]:
        logs, real, b = self.terms(prices, budget)
        to_budget = self.beta + 2 * self.lambda_ * real / b
        of_index = self.alpha + logs @ (self.gamma + self.gamma.T) / 2
        through_b = (real**2 / b)[:, :, None] * np.outer(self.lambda_, self.beta)
        return self.gamma - to_budget[:, :, None] * of_index[:, None, :] - through_b, to_budget

    def elasticities(self) -> dict[str, Floats]:
        """At the baseline, by kind."""
        shares = self.baseline
        to_prices, to_budget = self.share_derivatives(np.ones((1, len(shares))), np.ones(1))
        income = 1 + to_budget[0] / shares
        uncompensated = to_prices[0] / shares[:, None] - np.eye(len(shares))
        return {
            "income": income,
            "uncompensated": uncompensated,
            "compensated": uncompensated + np.outer(income, shares),
        }


def largest_root(compensated: Floats, shares: Floats) -> float:
    """The Slutsky matrix's largest eigenvalue, scaled like an own-price elasticity.

    Negativity holds if it is not positive. The zero that adding-up gives is left out.
    """
    roots = np.sqrt(shares)
    scaled = roots[:, None] * compensated / roots
    others = np.linalg.svd(roots[None, :])[2][1:]
    return float(np.linalg.eigvalsh(others @ (scaled + scaled.T) @ others.T / 2)[-1])
