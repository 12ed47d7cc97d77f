"""This translog unit cost (Kratena et al. 2017, eq. 35 to 41) serves inputs, fuels and skills."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from whopays.kernels import Flags, Floats
from whopays.transforms.projection.shares import above_zero, ratio

# An own-price elasticity above this is positive by more than the paper's rounding.
MAX_OWN_PRICE_ELASTICITY = 0.01


def symmetric_matrix(pairs: Floats, size: int) -> Floats:
    """Return the symmetric matrices that have these values above a diagonal of zeros."""
    matrix = np.zeros((*pairs.shape[:-1], size, size))
    rows, columns = np.triu_indices(size, 1)
    matrix[..., rows, columns] = pairs
    matrix[..., columns, rows] = pairs
    return matrix


class RegularElasticities(NamedTuple):
    """These are Allen elasticities under which demand slopes as it should."""

    allen: Floats
    is_weakened: Flags  # for each matrix, whether its complements had to be weakened


def weaken_complements(
    allen: Floats, shares: Floats, limit: float | Floats = MAX_OWN_PRICE_ELASTICITY
) -> RegularElasticities:
    """Scale down the negative Allen elasticities until no own-price elasticity exceeds the limit.

    Input i's own-price elasticity is `-Σ_j allen_ij s_j`, over the other inputs. So elasticities
    that are sound at one country's cost shares need not be at another's.
    """
    from_substitutes = np.matvec(allen.clip(min=0), shares.clip(0))
    from_complements = np.where(shares > 0, -np.matvec(allen.clip(max=0), shares.clip(0)), 0)
    scale = ratio(from_substitutes + limit, from_complements, 1).min(axis=-1).clip(max=1)
    weakened = np.where(allen < 0, allen * scale[..., None, None], allen)
    return RegularElasticities(weakened, is_weakened=scale < 1)


@dataclass(frozen=True)
class TranslogCost:
    """This is a unit cost function. Inputs are on the last axis, and their base prices are 1."""

    base_shares: Floats
    slopes: Floats | None  # `gamma_ij / s0_i`, or None for fixed proportions

    @classmethod
    def of(cls, base_shares: Floats, allen: Floats | None) -> Self:
        """Calibrate to Allen elasticities: `gamma_ij = (allen_ij - 1) s0_i s0_j` (eq. 40).

        The diagonal makes each row add up to zero. A share that is not positive does not respond.
        """
        if allen is None:
            return cls(base_shares, None)
        identity = np.eye(base_shares.shape[-1])
        responds = (base_shares > 0)[..., None]
        cross_slopes = (allen - 1) * (1 - identity) * base_shares.clip(0)[..., None, :] * responds
        return cls(base_shares, cross_slopes - identity * cross_slopes.sum(axis=-1, keepdims=True))

    def cost_and_shares(self, prices: Floats) -> tuple[Floats, Floats]:
        """Return the unit cost and the cost shares at these prices (eq. 36 to 39).

            s_i = s0_i + Σ_j gamma_ij ln p_j
            ln c = ½ Σ_i (s0_i + s_i) ln p_i

        A share that would near zero falls more slowly, and all are then scaled to add up to 1.
        """
        if self.slopes is None:
            costs = self.base_shares * prices
            unit_cost = costs.sum(axis=-1)
            return unit_cost, costs / unit_cost[..., None]
        log_prices = np.log(prices)
        growth = 1 + np.einsum("...ij,...j->...i", self.slopes, log_prices)
        shares = self.base_shares * above_zero(growth)
        shares /= np.einsum("...i->...", shares)[..., None]
        log_cost = np.einsum("...i,...i->...", self.base_shares + shares, log_prices) / 2
        return np.exp(log_cost), shares
