"""Almost ideal preferences (Deaton and Muellbauer 1980; Banks, Blundell and Lewbel 1997)."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from whopays.kernels import Floats


class AlmostIdealTerms(NamedTuple):
    """The variables of the share equations, with a row for each case."""

    log_prices: Floats  # `ln p`
    log_real_budget: Floats  # `L`, as a column
    cobb_douglas_index: Floats  # `b(p)`, as a column


@dataclass(frozen=True)
class AlmostIdeal:
    """The `Preferences` of the AIDS, with an optional quadratic term.

    At prices `p` and the budget `x`, the budget shares are

        w = alpha + gamma ln p + beta L + lambda L² / b(p)
        L = ln x - alpha' ln p - ln p' gamma ln p / 2
        b(p) = Π p^beta
    """

    alpha: Floats
    beta: Floats
    gamma: Floats
    lambda_: Floats
    log_prices: Floats  # at the baseline, in the units in which the parameters were estimated
    log_budget: float  # likewise

    @classmethod
    def around(
        cls, shares: Floats, beta: Floats, gamma: Floats, lambda_: Floats | None = None
    ) -> Self:
        """Return the preferences that have these shares where prices and the budget are 1."""
        zeros = np.zeros(len(shares))
        return cls(shares, beta, gamma, zeros if lambda_ is None else lambda_, zeros, 0.0)

    @classmethod
    def cobb_douglas(cls, goods: int) -> Self:
        """Return preferences with equal shares that nothing moves."""
        return cls.around(np.full(goods, 1 / goods), np.zeros(goods), np.zeros((goods, goods)))

    @property
    def baseline(self) -> Floats:
        """The budget shares at the baseline."""
        return np.asarray(self.shares(np.ones((1, len(self.alpha))), np.ones(1))[0])

    def terms(self, prices: Floats, budget: Floats) -> AlmostIdealTerms:
        """Return `ln p`, `L` and `b(p)`, at prices and budgets over the baseline's."""
        log_prices = np.log(prices) + self.log_prices
        second_order = ((log_prices @ self.gamma) * log_prices).sum(axis=1) / 2
        translog_index = log_prices @ self.alpha + second_order
        log_real_budget = np.log(budget) + self.log_budget - translog_index
        cobb_douglas_index = np.exp(log_prices @ self.beta)
        return AlmostIdealTerms(log_prices, log_real_budget[:, None], cobb_douglas_index[:, None])

    def shares(self, prices: Floats, budget: Floats) -> Floats:
        """Return `w = alpha + gamma ln p + beta L + lambda L² / b(p)`."""
        log_prices, log_real_budget, cobb_douglas_index = self.terms(prices, budget)
        linear = self.alpha + log_prices @ self.gamma.T + self.beta * log_real_budget
        return linear + self.lambda_ * log_real_budget**2 / cobb_douglas_index

    def share_derivatives(self, prices: Floats, budget: Floats) -> tuple[Floats, Floats]:
        """Return the shares' derivatives to the log prices, and to the log budget."""
        log_prices, log_real_budget, cobb_douglas_index = self.terms(prices, budget)
        to_budget = self.beta + 2 * self.lambda_ * log_real_budget / cobb_douglas_index
        translog_slopes = self.alpha + log_prices @ (self.gamma + self.gamma.T) / 2
        through_translog = to_budget[:, :, None] * translog_slopes[:, None, :]
        quadratic_term = log_real_budget**2 / cobb_douglas_index
        through_cobb_douglas = quadratic_term[:, :, None] * np.outer(self.lambda_, self.beta)
        return self.gamma - through_translog - through_cobb_douglas, to_budget


def largest_slutsky_root(compensated: Floats, shares: Floats) -> float:
    """Return the Slutsky matrix's largest eigenvalue, scaled like an own-price elasticity.

    Negativity holds if it is not positive. The zero that adding-up gives is left out.
    """
    root_shares = np.sqrt(shares)
    scaled = root_shares[:, None] * compensated / root_shares
    other_directions = np.linalg.svd(root_shares[None, :])[2][1:]
    symmetric = other_directions @ (scaled + scaled.T) @ other_directions.T / 2
    return float(np.linalg.eigvalsh(symmetric)[-1])
