"""The other eight non-durables: an AIDS for each quintile (Kratena et al. 2017, eq. 24 to 29)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.projection.shares import above_zero, ratio, shares_of
from whopays.transforms.projection.years import Arrays

RESIDUAL = 0.3, 2.0  # the budget elasticities that the last good may take, to make all add up
STEPS = 300


@dataclass(frozen=True)
class Nondurables:
    shares: Floats
    beta: Floats  # over the good's share, as is `gamma`
    gamma: Floats

    @classmethod
    def of(cls, spent: Floats, parameters: Arrays) -> Self:
        """Cross-price terms, which the paper leaves out, are products `k_i k_j`: no complements."""
        shares = shares_of(spent.clip(0))
        budget = parameters["nondurable_budget"][:, None] * np.ones(spent.shape)
        left = 1 - (shares * budget)[..., :-1].sum(axis=2)
        budget[..., -1] = ratio(left, shares[..., -1], 1).clip(*RESIDUAL)
        budget /= (shares * budget).sum(axis=2, keepdims=True)
        given_up = -shares * parameters["nondurable_price"][:, None]
        k = np.sqrt(given_up)
        for _ in range(STEPS):
            k = np.sqrt(k * ratio(given_up, k.sum(axis=2, keepdims=True) - k))
        identity = np.eye(shares.shape[-1])
        compensated = ratio(k, shares)[..., None] * k[..., None, :] * (1 - identity)
        compensated -= identity * compensated.sum(axis=-1, keepdims=True)
        return cls(shares_of(spent), budget - 1, compensated + identity - shares[..., None, :])

    def budget_shares(self, prices: Floats, budget: Floats) -> Floats:
        """`prices` are by country, and `budget` is for each person, over the base year's."""
        logs = np.log(prices)[:, None]
        moved = np.matvec(self.gamma, logs)
        real = np.log(budget) - (self.shares * (1 + moved / 2) * logs).sum(axis=2)
        return shares_of(self.shares * above_zero(1 + moved + self.beta * real[..., None]))
