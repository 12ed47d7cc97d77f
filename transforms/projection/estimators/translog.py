"""The cost shares of a translog unit cost function (Kratena et al. 2017, eq. 36-41)."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import polars as pl
from numpy.linalg import LinAlgError

from whopays.kernels import Flags, Floats, Ints
from whopays.transforms.demand.sur import SurFit, fit_sur, symmetry_rows
from whopays.transforms.projection.estimators import ROUNDING, first_dependent, within

ROUNDED_SUM = 0.002  # how far from one published shares may sum
ESTIMATE = {
    "input": pl.String,
    "other": pl.String,
    "value": pl.Float64,
    "standard_error": pl.Float64,
}


def fit_translog(
    inputs: Sequence[str],
    costs: Floats,
    prices: Floats,
    units: Ints,
    time: Floats | None,
    iterate: bool,
) -> dict[str, pl.DataFrame]:
    """s_i = β_i + Σ_j gamma_ij ln p_j + bias_i t, with β the mean of the rows' fixed effects."""
    totals = costs.sum(axis=1, keepdims=True)
    # Rescaling shares that are merely rounded would move the estimates off the published ones.
    shares = (costs if np.abs(totals - 1).max() <= ROUNDED_SUM else costs / totals)[:, :-1]
    # Ratios, as a difference of logs would turn equal prices into rounding noise.
    slopes = np.log(prices[:, :-1] / prices[:, -1:])
    if time is not None:
        slopes = np.column_stack([slopes, time - time.min()])
    _check_identified(inputs, shares, slopes, units)
    fit = _fit_shares(shares, slopes, units, iterate)
    values, errors = _of_every_input(fit, len(np.unique(units)))
    shares = np.column_stack([shares, 1 - shares.sum(axis=1)])

    size = len(inputs)
    pairs, prices_at = list(product(inputs, inputs)), np.s_[:, 1 : size + 1]
    singles = [(name, None) for name in inputs]
    gamma, s = values[prices_at], shares.mean(axis=0)
    allen = 1 + (gamma - np.diag(s)) / np.outer(s, s)  # (40), whose own terms are over s_i²
    allen_errors = errors[prices_at] / np.outer(s, s)
    parameters = [
        _estimates("parameter", "beta", singles, values[:, 0], errors[:, 0]),
        _estimates("parameter", "gamma", pairs, gamma, errors[prices_at]),
    ]
    if time is not None:
        parameters.append(_estimates("parameter", "bias", singles, values[:, -1], errors[:, -1]))
    elasticities = [
        _estimates("kind", "allen", pairs, allen, allen_errors),
        _estimates("kind", "price", pairs, allen * s, allen_errors * s),
    ]
    return {
        "parameters": pl.concat(parameters),
        "elasticities": pl.concat(elasticities),
        "statistics": _statistics(inputs, shares, units, fit, gamma),
    }


def _check_identified(inputs: Sequence[str], shares: Floats, slopes: Floats, units: Ints) -> None:
    # The errors' covariance needs a spare row for each equation.
    needed = len(np.unique(units)) + slopes.shape[1] + shares.shape[1]
    if len(units) < needed:
        raise LinAlgError(
            f"has {len(units)} rows, and this system needs {needed}. Add rows, or join inputs."
        )
    if (column := first_dependent(np.column_stack([slopes, shares]), units)) is None:
        return
    if column < len(inputs) - 1:
        raise LinAlgError(
            f"has a price of {inputs[column]} that, relative to that of {inputs[-1]}, is constant"
            " within units or collinear with the other prices. Join inputs, or add rows."
        )
    if column < slopes.shape[1]:
        raise LinAlgError(
            "has a trend that is constant within units or collinear with the prices. Leave it out."
        )
    raise LinAlgError(
        f"has a share of {inputs[column - slopes.shape[1]]} that is constant, or follows exactly"
        " from the prices and other shares, which leaves no error to estimate. Join inputs."
    )


def _fit_shares(shares: Floats, slopes: Floats, units: Ints, iterate: bool) -> SurFit:
    """(39) under symmetry. Putting the means back keeps a constant without a dummy per unit."""
    outcomes, varying = (within(own, units) + own.mean(axis=0) for own in (shares, slopes))
    regressors = np.column_stack([np.ones(len(units)), varying])
    symmetry = symmetry_rows(shares.shape[1], regressors.shape[1], first_price=1)
    try:
        return fit_sur(outcomes, regressors, symmetry, iterate)
    except LinAlgError as error:
        raise LinAlgError(
            "does not pin down the shares' regressions. Add rows, join inputs, or do not iterate."
        ) from error


def _of_every_input(fit: SurFit, effects: int) -> tuple[Floats, Floats]:
    """Coefficients and standard errors, with the last input's row and column from (37)."""
    equations, size = fit.coefficients.shape
    rows = np.insert(np.eye(equations), equations, -1, axis=0)
    columns = np.insert(np.eye(size), 1 + equations, -np.eye(size)[1 : 1 + equations].sum(0), 0)
    values = rows @ fit.coefficients @ columns.T
    values[-1, 0] += 1
    recovery, count = np.kron(rows, columns), len(fit.residuals)
    # The divisor T ignores the fixed effects, which in a short panel use up much of the data.
    variances = np.diag(recovery @ fit.covariance @ recovery.T) * count / (count - effects + 1)
    return values, np.sqrt(variances).reshape(values.shape)


def _estimates(
    column: str, name: str, keys: Sequence[tuple[str, str | None]], values: Floats, errors: Floats
) -> pl.DataFrame:
    numbers = zip(keys, values.ravel(), errors.ravel(), strict=True)
    rows = [(name, *key, value, error) for key, value, error in numbers]
    return pl.DataFrame(rows, {column: pl.String, **ESTIMATE}, orient="row")


def _statistics(
    inputs: Sequence[str], shares: Floats, units: Ints, fit: SurFit, gamma: Floats
) -> pl.DataFrame:
    residuals = np.column_stack([fit.residuals, -fit.residuals.sum(axis=1)])
    r_squared = 1 - (residuals**2).sum(axis=0) / (within(shares, units) ** 2).sum(axis=0)
    means = shares.mean(axis=0)
    rows = [
        ("observations", None, len(units)),
        ("units", None, len(np.unique(units))),
        ("log_likelihood", None, fit.log_likelihood),
        ("concave_at_mean", None, float(_is_concave(gamma, means[None])[0])),
        ("concave_rows", None, _is_concave(gamma, shares - residuals).mean()),
        *(("mean_share", *own) for own in zip(inputs, means, strict=True)),
        *(("r_squared", *own) for own in zip(inputs, r_squared, strict=True)),
    ]
    schema = {"statistic": pl.String, "input": pl.String, "value": pl.Float64}
    return pl.DataFrame(rows, schema, orient="row")


def _is_concave(gamma: Floats, shares: Floats) -> Flags:
    """By row, whether the scaled Hessian, gamma + s s' - diag(s), is negative semidefinite."""
    hessians = gamma + shares[:, :, None] * (shares[:, None, :] - np.eye(len(gamma)))
    return np.linalg.eigvalsh(hessians)[:, -1] <= ROUNDING
