"""This module holds the Mahalanobis distance of predictive mean matching (PMM)."""

from dataclasses import dataclass

import numpy as np

from whopays.kernels import Floats, multiply_rows

SINGULAR = 1e-10  # an eigenvalue of the correlation matrix below this is rounding


@dataclass(frozen=True)
class MatchingCoordinates:
    """These are households as points, between which a matching's distance is the Euclidean one."""

    donors: Floats
    recipients: Floats
    singular_directions: int = 0  # that were left out, because the covariance is singular
    capped_recipients: int = 0  # who had a fitted share capped


def mahalanobis_coordinates(donors: Floats, recipients: Floats) -> MatchingCoordinates:
    """Return coordinates in which the Euclidean distance is the Mahalanobis distance.

    Between a recipient's fitted shares Wr and a donor's Ws, that is (Capéau et al. 2022, eq. 7)

        d = sqrt((Wr - Ws)' Σ⁻¹ (Wr - Ws)),

    where Σ is the unweighted covariance of both surveys pooled, with the divisor n - 1.

    The shares are standardised, and their correlation matrix is factored as V Λ V'. Multiplying by
    V Λ^(-1/2) then leaves d as the length of a difference, which a k-d tree can search by. Where Σ
    is singular, the directions with no variance are left out, as its pseudo-inverse leaves them.
    """
    pooled = np.vstack([donors, recipients])
    varies = np.ptp(pooled, axis=0) > 1e-12 * np.abs(pooled).max(axis=0)
    if varies.any():
        centred = pooled[:, varies] - pooled[:, varies].mean(axis=0)
        standardised = centred / centred.std(axis=0, ddof=1)
        correlation = standardised.T @ standardised / (len(pooled) - 1)
        variances, directions = np.linalg.eigh(correlation)
        kept = variances > SINGULAR
        points = multiply_rows(standardised, directions[:, kept] / np.sqrt(variances[kept]))
    else:
        points = np.zeros((len(pooled), 0))
    return MatchingCoordinates(
        donors=points[: len(donors)],
        recipients=points[len(donors) :],
        singular_directions=pooled.shape[1] - points.shape[1],
    )
