"""The probability of buying, as a probit or a logit, by Newton's method."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy.special import erfcx, expit, log_expit, ndtri

from whopays.kernels import Flags, Floats

MAX_STEPS = 60
CONVERGED = 1e-6  # Newton's error after a step is about the square of the step
NO_INFORMATION = 1e-7  # per household, in some direction: the likelihood is flat there
PRIOR_DEVIATION = 2.5  # of a coefficient on a unit-variance regressor, under separation


# From each household's index, signed by what it did: the log likelihood but for a constant, and
# each household's first derivative and minus its second.
Link: TypeAlias = Callable[[Floats], tuple[float, Floats, Floats]]


def probit(index: Floats) -> tuple[float, Floats, Floats]:
    z = np.minimum(index, 25.0)  # beyond it, Φ is 1 and erfcx overflows
    scaled = erfcx(z * -np.sqrt(0.5))  # 2 Φ(z) exp(z² / 2), exact in the far tail
    mills = np.sqrt(2 / np.pi) / scaled
    return np.log(scaled).sum() - z @ z / 2, mills, np.maximum(mills * (mills + z), 0)


def logit(index: Floats) -> tuple[float, Floats, Floats]:
    missed = expit(-index)
    return log_expit(index).sum(), missed, missed * (1 - missed)


def orthonormal(regressors: Floats) -> tuple[Floats, Floats]:
    """A basis for a constant and the centred regressors, and the matrix that made it of them.

    In it, normal equations are as accurate as a QR decomposition, and far cheaper.
    """
    basis = np.vstack([np.ones(len(regressors)), (regressors - regressors.mean(axis=0)).T])
    to_basis = np.eye(len(basis))
    for _ in range(2):  # the second Cholesky step removes the rounding of the first
        step = np.linalg.inv(np.linalg.cholesky(basis @ basis.T / len(regressors)))
        basis, to_basis = step @ basis, step @ to_basis
    return basis, to_basis


def fit_participation(basis: Floats, buys: Flags, link: Link) -> tuple[Floats, bool]:
    """The coefficients on `basis`, and whether they had to be penalised.

    `basis` is regressors by households: a constant, then uncorrelated rows of unit variance.
    Where covariates tell buyers from others perfectly (separation), the likelihood has no maximum.
    A weak normal prior on the slopes then gives finite coefficients, whatever the coding.
    """
    penalty = np.zeros(len(basis))
    coefficients = _maximise(basis, buys, link, penalty)
    if coefficients is not None:
        return coefficients, False
    penalty[1:] = PRIOR_DEVIATION**-2
    coefficients = _maximise(basis, buys, link, penalty)
    assert coefficients is not None, "the penalised likelihood is strictly concave"
    return coefficients, True


def _maximise(basis: Floats, buys: Flags, link: Link, penalty: Floats) -> Floats | None:
    households = basis.shape[1]
    sign = np.where(buys, 1.0, -1.0)
    coefficients, step = np.zeros(len(basis)), np.zeros(len(basis))
    coefficients[0] = ndtri(buys.mean())
    best, weighted = -np.inf, np.empty_like(basis)
    for _ in range(MAX_STEPS):
        likelihood, slope, curvature = link(sign * (coefficients @ basis))
        likelihood -= float(penalty @ coefficients**2) / 2
        if likelihood < best - 1e-9 * households:
            step /= 2
            coefficients -= step
            continue
        best = likelihood
        np.multiply(basis, np.sqrt(curvature), out=weighted)
        information, directions = np.linalg.eigh(weighted @ weighted.T + np.diag(penalty))
        if not penalty.any() and information[0] < NO_INFORMATION * households:
            return None
        score = basis @ (sign * slope) - penalty * coefficients
        step = directions @ (score @ directions / information)
        coefficients += step
        if np.abs(step).max() < CONVERGED:
            return coefficients
    return None
