"""Coordinates in which Euclidean distance is Mahalanobis distance (Capéau et al. 2022, eq. 7)."""

import numpy as np

from whopays.catalog import Notes
from whopays.kernels import Floats, multiply_rows

SINGULAR = 1e-10  # an eigenvalue of the correlation matrix below this is rounding


def whiten(donors: Floats, recipients: Floats, notes: Notes) -> tuple[Floats, Floats]:
    """Use the covariance of both surveys pooled, or its pseudo-inverse where it is singular."""
    pooled = np.vstack([donors, recipients])
    varies = np.ptp(pooled, axis=0) > 1e-12 * np.abs(pooled).max(axis=0)
    if varies.any():
        centred = pooled[:, varies] - pooled[:, varies].mean(axis=0)
        standard = centred / centred.std(axis=0, ddof=1)
        variances, directions = np.linalg.eigh(standard.T @ standard / (len(pooled) - 1))
        real = variances > SINGULAR
        points = multiply_rows(standard, directions[:, real] / np.sqrt(variances[real]))
    else:
        points = np.zeros((len(pooled), 0))
    notes.info(
        "singular_covariance",
        pooled.shape[1] - points.shape[1],
        "Directions left out of the distance, because the covariance is singular: fitted shares "
        "are constant, or follow from each other.",
    )
    return points[: len(donors)], points[len(donors) :]
