"""This block is each quintile's AIDS of eight non-durables (Kratena et al. 2017, eq. 24 to 29).

Axes are the country, the quintile and the good.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.projection.inputs.timeline import Arrays
from whopays.transforms.projection.shares import above_zero, ratio, shares_of

# The last good's budget elasticity makes all add up, within these bounds.
RESIDUAL_ELASTICITY_BOUNDS = (0.3, 2.0)
CROSS_PRICE_ROUNDS = 300


@dataclass(frozen=True)
class NondurablesBlock:
    """This is an Almost Ideal Demand System (AIDS), calibrated to the elasticities of Table 11."""

    base_shares: Floats
    beta: Floats  # over the good's base share
    gamma: Floats  # likewise, and by the other good too

    @classmethod
    def calibrate(cls, spending: Floats, parameters: Arrays) -> Self:
        """Fit to the budget elasticities `η` and the compensated ones `e` (eq. 28 and 29).

        β_i / w_i = η_i - 1
        gamma_ij / w_i = e_ij + δ_ij - w_j
        """
        shares = shares_of(spending.clip(0))
        budget = _budget_elasticities(shares, parameters["nondurable_budget"])
        compensated = _compensated_elasticities(shares, parameters["nondurable_price"])
        return cls(
            base_shares=shares_of(spending),
            beta=budget - 1,
            gamma=compensated + np.eye(shares.shape[-1]) - shares[..., None, :],
        )

    def budget_shares(self, prices: Floats, budget: Floats) -> Floats:
        """Return the shares `w_i = w0_i + Σ_j gamma_ij ln p_j + β_i ln(budget / P)` (eq. 24).

        `P` is the translog price index. `prices` are by country, and the `budget` is a head, over
        the base year's. A share that would near zero falls more slowly.
        """
        log_prices = np.log(prices)[:, None]
        price_effect = np.matvec(self.gamma, log_prices)
        log_price_index = (self.base_shares * (1 + price_effect / 2) * log_prices).sum(axis=2)
        log_real_budget = np.log(budget) - log_price_index
        growth = 1 + price_effect + self.beta * log_real_budget[..., None]
        return shares_of(self.base_shares * above_zero(growth))


def _budget_elasticities(shares: Floats, given: Floats) -> Floats:
    """Return budget elasticities that meet Engel aggregation, `Σ w_i η_i = 1`.

    The last good takes up the difference. What its bounds leave over is spread across all.
    """
    elasticities = given[:, None] * np.ones(shares.shape)
    left_for_last = 1 - (shares * elasticities)[..., :-1].sum(axis=2)
    residual = ratio(left_for_last, shares[..., -1], 1)
    elasticities[..., -1] = residual.clip(*RESIDUAL_ELASTICITY_BOUNDS)
    return np.asarray(elasticities / (shares * elasticities).sum(axis=2, keepdims=True))


def _compensated_elasticities(shares: Floats, own_price: Floats) -> Floats:
    """Complete the own-price elasticities with cross-price ones, which the paper leaves out.

    We take `w_i e_ij = k_i k_j`, which is symmetric and has no complements. Homogeneity then asks
    that `k_i Σ_(j≠i) k_j = -w_i e_ii`, which a damped iteration solves.
    """
    substituted = -shares * own_price[:, None]
    k = np.sqrt(substituted)
    for _ in range(CROSS_PRICE_ROUNDS):
        k = np.sqrt(k * ratio(substituted, k.sum(axis=2, keepdims=True) - k))
    identity = np.eye(shares.shape[-1])
    cross_price = ratio(k, shares)[..., None] * k[..., None, :] * (1 - identity)
    return np.asarray(cross_price - identity * cross_price.sum(axis=-1, keepdims=True))
