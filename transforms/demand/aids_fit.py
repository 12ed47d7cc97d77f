"""The regressions of the AIDS: linear, or iterated on its price indices (Blundell and Robin 1999).

Coefficients have a row for each good but the last: alpha, beta, any lambda, then gamma.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import null_space

from whopays.catalog.study.aids import Aids
from whopays.kernels import Floats
from whopays.transforms.demand.almost_ideal import AlmostIdeal
from whopays.transforms.demand.sur import Fit, fit_sur, homogeneity_rows, symmetry_rows

MAX_ROUNDS = 1000
TOLERANCE = 1e-8


@dataclass(frozen=True)
class Regression:
    """Of the periods that were used."""

    shares: Floats
    prices: Floats
    total: Floats
    regressors: Floats
    fit: Fit


def regress(shares: Floats, prices: Floats, total: Floats, settings: Aids) -> Regression:
    """Raises `LinAlgError` if the data identify nothing, or the rounds do not settle."""
    weights = shares
    if settings.price_index == "lagged_stone":
        weights, shares, prices, total = shares[:-1], shares[1:], prices[1:], total[1:]
    logs = np.log(prices)
    real = np.log(total) - (weights * logs).sum(axis=1)
    regressors = _regressors(logs, real[:, None], 1.0, settings.quadratic)
    rules, is_linear = restrictions(shares.shape[1], settings), settings.price_index != "translog"
    fit = fit_sur(shares[:, :-1], regressors, rules, settings.iterate and is_linear)
    linear = Regression(shares, prices, total, regressors, fit)
    return linear if is_linear else _with_translog(linear, rules, settings)


def restrictions(goods: int, settings: Aids) -> Floats:
    """Homogeneity's rows come first."""
    size = 2 + settings.quadratic + goods
    layout = goods - 1, size, size - goods
    rows = [np.empty((0, (goods - 1) * size))]
    if settings.homogeneity:
        rows.append(homogeneity_rows(*layout))
    if settings.symmetry:
        rows.append(symmetry_rows(*layout))
    return np.vstack(rows)


def completed(coefficients: Floats) -> AlmostIdeal:
    """With the last good's parameters, which follow from adding-up."""
    goods = len(coefficients) + 1
    full = np.vstack([coefficients, -coefficients.sum(axis=0)])
    full[-1, 0] += 1
    lambda_ = full[:, 2] if full.shape[1] > goods + 2 else None
    return AlmostIdeal.around(full[:, 0], full[:, 1], full[:, -goods:], lambda_)


def jacobian(function: Callable[[Floats], Floats], at: Floats) -> Floats:
    """By central differences, which are exact to rounding for functions this smooth."""
    steps = 1e-6 * np.eye(at.size).reshape(-1, *at.shape)
    return np.column_stack([(function(at + h) - function(at - h)).ravel() / 2e-6 for h in steps])


def _regressors(logs: Floats, real: Floats, b: Floats | float, quadratic: bool) -> Floats:
    return np.hstack([np.ones_like(real), real, *([real**2 / b] if quadratic else []), logs])


def _with_translog(data: Regression, rules: Floats, settings: Aids) -> Regression:
    """Find the coefficients whose price indices give those same coefficients back."""
    coefficients, outcomes = data.fit.coefficients, data.shares[:, :-1]
    for _ in range(MAX_ROUNDS):
        terms = completed(coefficients).terms(data.prices, data.total)
        regressors = _regressors(*terms, settings.quadratic)
        fit = (
            _continued(data.fit, outcomes, regressors, rules)
            if settings.iterate
            else fit_sur(outcomes, regressors, rules)
        )
        data = replace(data, regressors=regressors, fit=fit)
        if np.abs(fit.coefficients - coefficients).max() < TOLERANCE:
            return replace(data, fit=replace(fit, covariance=_covariance(data, rules)))
        coefficients = fit.coefficients
    raise np.linalg.LinAlgError("The translog price index does not settle.")


def _continued(last: Fit, outcomes: Floats, regressors: Floats, rules: Floats) -> Fit:
    """SUR that starts from the last errors' covariance, so that one loop settles both."""
    root = np.linalg.cholesky(last.residuals.T @ last.residuals / len(outcomes))
    back = np.kron(root, np.eye(regressors.shape[1]))
    fit = fit_sur(np.linalg.solve(root, outcomes.T).T, regressors, rules @ back)
    return Fit(root @ fit.coefficients, back @ fit.covariance @ back.T, fit.residuals @ root.T)


def _covariance(data: Regression, rules: Floats) -> Floats:
    """The last round's own would take the price indices as known, though they are estimated."""
    fit = data.fit
    free = null_space(rules) if len(rules) else np.eye(fit.coefficients.size)
    periods, equations = fit.residuals.shape
    whitener = np.linalg.inv(np.linalg.cholesky(fit.residuals.T @ fit.residuals / periods))
    slopes = jacobian(
        lambda own: whitener @ completed(own).shares(data.prices, data.total)[:, :equations].T,
        fit.coefficients,
    )
    instruments = np.linalg.qr(np.kron(whitener, data.regressors) @ free)[0]
    root = free @ np.linalg.inv(instruments.T @ slopes @ free)
    return np.asarray(root @ root.T)
