"""What the levels regression's lasting errors mean: for its standard errors, and cointegration."""

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.demand.sur import Fit

SEED = 1997
BIAS_DRAWS = 200
NULL_DRAWS = 1999


def lasting_covariance(fit: Fit, regressors: Floats) -> Floats:
    """Of the coefficients, if the errors follow `v' = A v + u`, as error correction implies.

    The usual formula takes the errors as independent, and is several times too small in levels.
    """
    errors, (periods, size) = fit.residuals, regressors.shape
    equations = errors.shape[1]
    spread = errors.T @ errors / periods
    carried, shocks = _autoregression(errors, regressors)
    total, effect = np.zeros_like(fit.covariance), np.zeros((len(fit.covariance), equations))
    precision, fresh = np.linalg.inv(spread), shocks.T @ shocks / len(shocks)
    for period in reversed(range(periods)):
        # Of this period's shock on the coefficients: at once, and through every later error.
        effect = fit.covariance @ np.kron(precision, regressors[period, :, None]) + effect @ carried
        total += effect @ (fresh if period else spread) @ effect.T
    return np.asarray(total * periods / (periods - size - equations))


def long_run_covariance(fit: Fit, regressors: Floats) -> Floats:
    """The mean squared error of the first step. The last regressor is the constant.

    While demand adjusts, the gaps follow the regressors' past changes, and pull a regression in
    levels towards the short run. In series of a few decades that bias is as large as the noise.
    """
    errors, changes = fit.residuals, np.diff(regressors[:, :-1], axis=0)
    impact = np.linalg.lstsq(np.column_stack([changes, errors[:-1]]), errors[1:])[0]
    carried, lagging = _autoregression(errors, regressors)[0], np.zeros_like(errors)
    for period, push in enumerate(changes @ impact[: changes.shape[1]]):
        lagging[period + 1] = carried @ lagging[period] + push
    pull = np.linalg.solve(errors.T @ errors / len(errors), lagging.T @ regressors)
    bias = fit.covariance @ pull.ravel()
    return np.asarray(lasting_covariance(fit, regressors) + np.outer(bias, bias))


def _autoregression(errors: Floats, regressors: Floats) -> tuple[Floats, Floats]:
    """`A` and `u`. Residuals fade faster than errors do, so a bootstrap takes that bias out."""

    def fitted(paths: Floats) -> Floats:
        return np.asarray(np.linalg.pinv(paths[..., :-1, :]) @ paths[..., 1:, :]).swapaxes(-1, -2)

    def bounded(matrix: Floats) -> Floats:
        return matrix / max(float(np.abs(np.linalg.eigvals(matrix)).max()), 1.0)

    carried = bounded(fitted(errors))
    shocks = errors[1:] - errors[:-1] @ carried.T
    paths = np.random.default_rng(SEED).choice(shocks, (BIAS_DRAWS, len(errors)))
    paths[:, 0] = errors[0]
    for period in range(1, len(errors)):
        paths[:, period] += paths[:, period - 1] @ carried.T
    return bounded(2 * carried - fitted(_residuals(paths, regressors)).mean(axis=0)), shocks


def engle_granger(outcomes: Floats, regressors: Floats) -> tuple[Floats, Floats]:
    """Each outcome's statistic, and its p-value. A small one speaks for cointegration.

    Published tables stop at a few regressors, and fix their drift. So the null is drawn here, as
    random walks regressed on these very regressors.
    """
    walks = np.random.default_rng(SEED).normal(size=(len(outcomes), NULL_DRAWS)).cumsum(axis=0)
    null = _dickey_fuller(_residuals(walks, regressors))
    statistics = _dickey_fuller(_residuals(outcomes, regressors))
    return statistics, (1 + (null[:, None] <= statistics).sum(axis=0)) / (1 + NULL_DRAWS)


def _residuals(outcomes: Floats, regressors: Floats) -> Floats:
    basis = np.linalg.qr(regressors)[0]
    return np.asarray(outcomes - basis @ (basis.T @ outcomes))


def _dickey_fuller(errors: Floats) -> Floats:
    """By column, the t-ratio of the last level, in a regression with the last change."""

    def net(values: Floats, of: Floats) -> Floats:
        return np.asarray(values - of * (values * of).sum(axis=0) / (of**2).sum(axis=0))

    changes = np.diff(errors, axis=0)
    change, level = net(changes[1:], changes[:-1]), net(errors[1:-1], changes[:-1])
    variance = (net(change, level) ** 2).sum(axis=0) / (len(change) - 2)
    return np.asarray((change * level).sum(axis=0) / np.sqrt(variance * (level**2).sum(axis=0)))
