"""A translog unit cost (Kratena et al. 2017, eq. 35 to 41), for inputs, fuels and skills alike."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.projection.shares import above_zero, ratio

RISING = 0.01  # an own-price elasticity that is more than the paper's rounding


def symmetric(pairs: Floats, size: int) -> Floats:
    matrix, (first, second) = np.zeros((*pairs.shape[:-1], size, size)), np.triu_indices(size, 1)
    matrix[..., first, second] = matrix[..., second, first] = pairs
    return matrix


def regular(allen: Floats, shares: Floats, most: float | Floats = RISING) -> tuple[Floats, int]:
    """With complements weakened just so far that no own-price elasticity is above `most`.

    Elasticities that hold at one country's shares need not at another's. It counts those changed.
    """
    positive, negative = (
        np.matvec(allen.clip(*own), shares.clip(0)) for own in ((0, None), (None, 0))
    )
    kept = ratio(positive + most, -negative * (shares > 0), 1).min(axis=-1).clip(max=1)
    return np.where(allen < 0, allen * kept[..., None, None], allen), int((kept < 1).sum())


@dataclass(frozen=True)
class Translog:
    """Inputs are on the last axis, and their prices are 1 where they have `shares`."""

    shares: Floats
    slopes: Floats | None  # `gamma` over the row's share. With none, proportions are fixed

    @classmethod
    def of(cls, shares: Floats, allen: Floats | None) -> Self:
        """Equation 40 backwards. A share that is not positive does not respond."""
        if allen is None:
            return cls(shares, None)
        identity = np.eye(shares.shape[-1])
        slopes = (
            (allen - 1) * (1 - identity) * shares.clip(0)[..., None, :] * (shares > 0)[..., None]
        )
        return cls(shares, slopes - identity * slopes.sum(axis=-1, keepdims=True))

    def at(self, prices: Floats) -> tuple[Floats, Floats]:
        """The unit cost, and the cost shares."""
        if self.slopes is None:
            costs = self.shares * prices
            cost = costs.sum(axis=-1)
            return cost, costs / cost[..., None]
        logs = np.log(prices)
        shares = self.shares * above_zero(1 + np.einsum("...ij,...j->...i", self.slopes, logs))
        shares /= np.einsum("...i->...", shares)[..., None]
        return np.exp(np.einsum("...i,...i->...", self.shares + shares, logs) / 2), shares
