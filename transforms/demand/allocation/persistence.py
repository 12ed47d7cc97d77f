"""What the lasting errors of a regression in levels mean for its precision and for cointegration.

Error correction implies that the errors `v` follow the autoregression `v_t = A v_(t-1) + u_t`.
"""

from typing import NamedTuple

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.demand.sur import SurFit

SEED = 1997
BIAS_DRAWS = 200
NULL_DRAWS = 1999


class ErrorAutoregression(NamedTuple):
    """The autoregression of the errors."""

    transition: Floats  # `A`
    shocks: Floats  # `u`, as periods by equations


def long_run_covariance(fit: SurFit, regressors: Floats) -> Floats:
    """Return the mean squared error of the first step, whose last regressor is the constant.

    While demand adjusts, the gaps follow the regressors' past changes, and pull a regression in
    levels towards the short run. In series of a few decades that bias is as large as the noise.
    """
    errors = fit.residuals
    changes = np.diff(regressors[:, :-1], axis=0)
    slopes = np.linalg.lstsq(np.column_stack([changes, errors[:-1]]), errors[1:])[0]
    impacts = changes @ slopes[: changes.shape[1]]
    transition = _autoregression(errors, regressors).transition
    adjustment_gaps = np.zeros_like(errors)
    for period, impact in enumerate(impacts):
        adjustment_gaps[period + 1] = transition @ adjustment_gaps[period] + impact
    score = np.linalg.solve(fit.error_covariance, adjustment_gaps.T @ regressors)
    bias = fit.covariance @ score.ravel()
    return np.asarray(lasting_covariance(fit, regressors) + np.outer(bias, bias))


def lasting_covariance(fit: SurFit, regressors: Floats) -> Floats:
    """Return the covariance of the coefficients, given that the errors are autoregressive.

    The usual formula takes the errors as independent, and is several times too small in levels.
    """
    periods, size = regressors.shape
    equations = fit.residuals.shape[1]
    transition, shocks = _autoregression(fit.residuals, regressors)
    precision = np.linalg.inv(fit.error_covariance)
    shock_covariance = shocks.T @ shocks / len(shocks)
    covariance = np.zeros_like(fit.covariance)
    effect = np.zeros((len(fit.covariance), equations))
    for period in reversed(range(periods)):
        # This period's shock moves the coefficients at once, and through every later error.
        at_once = fit.covariance @ np.kron(precision, regressors[period, :, None])
        effect = at_once + effect @ transition
        # The first period's error holds all earlier shocks.
        spread = shock_covariance if period > 0 else fit.error_covariance
        covariance += effect @ spread @ effect.T
    return np.asarray(covariance * periods / (periods - size - equations))


def _autoregression(errors: Floats, regressors: Floats) -> ErrorAutoregression:
    """Estimate `A` and `u`. Residuals fade faster than errors do, and a bootstrap corrects that."""
    transition = _not_explosive(_fitted_transition(errors))
    shocks = errors[1:] - errors[:-1] @ transition.T
    paths = np.random.default_rng(SEED).choice(shocks, (BIAS_DRAWS, len(errors)))
    paths[:, 0] = errors[0]
    for period in range(1, len(errors)):
        paths[:, period] += paths[:, period - 1] @ transition.T
    refitted = _fitted_transition(_residuals(paths, regressors)).mean(axis=0)
    return ErrorAutoregression(_not_explosive(2 * transition - refitted), shocks)


def _fitted_transition(paths: Floats) -> Floats:
    """Return the least squares `A` of one path of errors, or of each of several."""
    return np.asarray(np.linalg.pinv(paths[..., :-1, :]) @ paths[..., 1:, :]).swapaxes(-1, -2)


def _not_explosive(transition: Floats) -> Floats:
    """Return the matrix scaled down, if need be, so that no eigenvalue exceeds 1 in modulus."""
    return transition / max(float(np.abs(np.linalg.eigvals(transition)).max()), 1.0)


def engle_granger(outcomes: Floats, regressors: Floats) -> tuple[Floats, Floats]:
    """Return each outcome's Engle-Granger statistic, and its p-value, small under cointegration.

    Published tables stop at a few regressors, and fix their drift. So the null is drawn here, as
    random walks that are regressed on these very regressors.
    """
    walks = np.random.default_rng(SEED).normal(size=(len(outcomes), NULL_DRAWS)).cumsum(axis=0)
    under_null = _dickey_fuller(_residuals(walks, regressors))
    statistics = _dickey_fuller(_residuals(outcomes, regressors))
    p_values = (1 + (under_null[:, None] <= statistics).sum(axis=0)) / (1 + NULL_DRAWS)
    return statistics, p_values


def _residuals(outcomes: Floats, regressors: Floats) -> Floats:
    basis = np.linalg.qr(regressors)[0]
    return np.asarray(outcomes - basis @ (basis.T @ outcomes))


def _dickey_fuller(errors: Floats) -> Floats:
    """Return each column's t-ratio of the last level, in a regression with the last change too."""
    changes = np.diff(errors, axis=0)
    change = _net_of(changes[1:], changes[:-1])
    level = _net_of(errors[1:-1], changes[:-1])
    variance = (_net_of(change, level) ** 2).sum(axis=0) / (len(change) - 2)
    return np.asarray((change * level).sum(axis=0) / np.sqrt(variance * (level**2).sum(axis=0)))


def _net_of(values: Floats, regressor: Floats) -> Floats:
    """Return the residuals of each column, on the same column of the regressor."""
    explained = regressor * (values * regressor).sum(axis=0) / (regressor**2).sum(axis=0)
    return np.asarray(values - explained)
