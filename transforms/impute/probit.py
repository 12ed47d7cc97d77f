"""The probability of buying (Capéau et al. 2022, eq. 3), by Newton's method."""

import numpy as np
from scipy.special import erfcx, ndtri

from whopays.kernels import Flags, Floats

MAX_STEPS = 60
CONVERGED = 1e-6  # Newton's error after a step is about the square of the step
NO_INFORMATION = 1e-7  # per household, in some direction: the likelihood is flat there
PRIOR_DEVIATION = 2.5  # of a coefficient on a unit-variance regressor, under separation


def fit_probit(basis: Floats, buys: Flags) -> tuple[Floats, bool]:
    """The coefficients on `basis`, and whether they had to be penalised.

    `basis` is regressors by households: a constant, then uncorrelated rows of unit variance.
    Where covariates tell buyers from others perfectly (separation), the likelihood has no maximum.
    A weak normal prior on the slopes then gives finite coefficients, whatever the coding.
    """
    penalty = np.zeros(len(basis))
    coefficients = _maximise(basis, buys, penalty)
    if coefficients is not None:
        return coefficients, False
    penalty[1:] = PRIOR_DEVIATION**-2
    coefficients = _maximise(basis, buys, penalty)
    assert coefficients is not None, "the penalised likelihood is strictly concave"
    return coefficients, True


def _maximise(basis: Floats, buys: Flags, penalty: Floats) -> Floats | None:
    households = basis.shape[1]
    sign = np.where(buys, 1.0, -1.0)
    coefficients, step = np.zeros(len(basis)), np.zeros(len(basis))
    coefficients[0] = ndtri(buys.mean())
    best, weighted = -np.inf, np.empty_like(basis)
    for _ in range(MAX_STEPS):
        z = np.minimum(sign * (coefficients @ basis), 25.0)  # beyond it, Φ is 1 and erfcx overflows
        scaled = erfcx(z * -np.sqrt(0.5))  # 2 Φ(z) exp(z² / 2), exact in the far tail
        likelihood = np.log(scaled).sum() - z @ z / 2 - penalty @ coefficients**2 / 2
        if likelihood < best - 1e-9 * households:
            step /= 2
            coefficients -= step
            continue
        best = likelihood
        mills = np.sqrt(2 / np.pi) / scaled
        np.multiply(basis, np.sqrt(np.maximum(mills * (mills + z), 0)), out=weighted)
        information, directions = np.linalg.eigh(weighted @ weighted.T + np.diag(penalty))
        if not penalty.any() and information[0] < NO_INFORMATION * households:
            return None
        score = basis @ (sign * mills) - penalty * coefficients
        step = directions @ (score @ directions / information)
        coefficients += step
        if np.abs(step).max() < CONVERGED:
            return coefficients
    return None
