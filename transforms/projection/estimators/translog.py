"""This module fits the cost shares of a translog unit cost (Kratena et al. 2017, eq. 36 to 41)."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.linalg import LinAlgError

from whopays.kernels import Flags, Floats, Ints
from whopays.transforms.demand.sur import SurFit, fit_sur, symmetry_rows
from whopays.transforms.projection.estimators.fixed_effects import (
    ROUNDING,
    first_collinear_column,
    within,
)

# Published shares are rounded, so that their sum may be this far from 1.
SHARE_SUM_TOLERANCE = 0.002


class ValuesAndErrors(NamedTuple):
    """These are estimates by input, or by pair of inputs, with their standard errors."""

    values: Floats
    standard_errors: Floats

    def columns(self, which: int | slice) -> "ValuesAndErrors":
        """Return the estimates in some columns of a matrix."""
        return ValuesAndErrors(self.values[:, which], self.standard_errors[:, which])


def fit_translog(
    inputs: Sequence[str],
    costs: Floats,
    prices: Floats,
    units: Ints,
    time: Floats | None,
    iterate: bool,
) -> dict[str, pl.DataFrame]:
    """Fit `s_i = β_i + Σ_j gamma_ij ln p_j + bias_i t` by seemingly unrelated regressions (SUR).

    `β` is the mean of the rows' fixed effects. The last input's equation is dropped, and its
    coefficients follow from the others'. Without `time` there is no factor bias.
    """
    fitted_shares = _cost_shares(costs)[:, :-1]
    # A difference of logs would turn equal prices into rounding noise, so take the ratio first.
    regressors = np.log(prices[:, :-1] / prices[:, -1:])
    if time is not None:
        regressors = np.column_stack([regressors, time - time.min()])
    _check_identified(inputs, fitted_shares, regressors, units)
    fit = _fit_shares(fitted_shares, regressors, units, iterate)

    coefficients = _add_last_input(fit, unit_count=len(np.unique(units)))
    gamma = coefficients.columns(slice(1, len(inputs) + 1))
    parameters = [
        _estimates_table("parameter", "beta", inputs, coefficients.columns(0)),
        _estimates_table("parameter", "gamma", inputs, gamma),
    ]
    if time is not None:
        parameters.append(_estimates_table("parameter", "bias", inputs, coefficients.columns(-1)))
    shares = np.column_stack([fitted_shares, 1 - fitted_shares.sum(axis=1)])
    return {
        "parameters": pl.concat(parameters),
        "elasticities": _elasticities_table(inputs, gamma, shares.mean(axis=0)),
        "statistics": _statistics_table(inputs, shares, units, fit, gamma.values),
    }


def _cost_shares(costs: Floats) -> Floats:
    """Return each row's shares.

    Shares that are merely rounded stay as they are, since rescaling them would move the estimates
    off the published ones.
    """
    totals = costs.sum(axis=1, keepdims=True)
    if np.abs(totals - 1).max() <= SHARE_SUM_TOLERANCE:
        return costs
    return np.asarray(costs / totals)


def _check_identified(
    inputs: Sequence[str], shares: Floats, regressors: Floats, units: Ints
) -> None:
    """Raise if there are too few rows, or if a price, the trend or a share is collinear."""
    price_count = len(inputs) - 1
    regressor_count = regressors.shape[1]
    # The errors' covariance needs a spare row for each equation.
    needed = len(np.unique(units)) + regressor_count + shares.shape[1]
    if len(units) < needed:
        raise LinAlgError(
            f"has {len(units)} rows, and this system needs {needed}. Add rows, or join inputs."
        )
    column = first_collinear_column(np.column_stack([regressors, shares]), units)
    if column is None:
        return
    if column < price_count:
        raise LinAlgError(
            f"has a price of {inputs[column]} that, relative to that of {inputs[-1]}, is constant"
            " within units or collinear with the other prices. Join inputs, or add rows."
        )
    if column < regressor_count:
        raise LinAlgError(
            "has a trend that is constant within units or collinear with the prices. Leave it out."
        )
    raise LinAlgError(
        f"has a share of {inputs[column - regressor_count]} that is constant, or follows exactly"
        " from the prices and other shares, which leaves no error to estimate. Join inputs."
    )


def _fit_shares(shares: Floats, regressors: Floats, units: Ints, iterate: bool) -> SurFit:
    """Fit the share equations (eq. 39) under symmetry.

    Adding the overall means back to the within transformation keeps a constant, and needs no dummy
    for each unit.
    """
    outcomes = within(shares, units) + shares.mean(axis=0)
    varying = within(regressors, units) + regressors.mean(axis=0)
    design = np.column_stack([np.ones(len(units)), varying])
    symmetry = symmetry_rows(shares.shape[1], design.shape[1], first_price=1)
    try:
        return fit_sur(outcomes, design, symmetry, iterate)
    except LinAlgError as error:
        raise LinAlgError(
            "does not pin down the shares' regressions. Add rows, join inputs, or do not iterate."
        ) from error


def _add_last_input(fit: SurFit, unit_count: int) -> ValuesAndErrors:
    """Return all coefficients, with a row for each input, from the restrictions of eq. 37.

    The columns are the constant, each input's price, and any trend. Adding up gives the last
    input's row, and homogeneity gives the column of its price.
    """
    equation_count, term_count = fit.coefficients.shape
    adding_up = np.insert(np.eye(equation_count), equation_count, -1, axis=0)
    last_price = 1 + equation_count
    minus_other_prices = -np.eye(term_count)[1:last_price].sum(axis=0)
    homogeneity = np.insert(np.eye(term_count), last_price, minus_other_prices, axis=0)
    values = adding_up @ fit.coefficients @ homogeneity.T
    values[-1, 0] += 1  # The constants add up to 1, and all else to 0.

    jacobian = np.kron(adding_up, homogeneity)
    variances = np.diag(jacobian @ fit.covariance @ jacobian.T)
    # SUR divides by the number of rows. That ignores the fixed effects, which in a short panel use
    # up much of the data.
    row_count = len(fit.residuals)
    variances = variances * row_count / (row_count - unit_count + 1)
    return ValuesAndErrors(values, np.sqrt(variances).reshape(values.shape))


def _elasticities_table(
    inputs: Sequence[str], gamma: ValuesAndErrors, mean_shares: Floats
) -> pl.DataFrame:
    """Return the elasticities at the mean shares `s`, which are taken as fixed (eq. 40 and 41).

        allen_ij = 1 + (gamma_ij - δ_ij s_i) / (s_i s_j)
        price_ij = allen_ij s_j

    So an input's own term is divided by `s_i²`, where the paper misprints `s_i`.
    """
    s = mean_shares
    allen = ValuesAndErrors(
        values=1 + (gamma.values - np.diag(s)) / np.outer(s, s),
        standard_errors=gamma.standard_errors / np.outer(s, s),
    )
    price = ValuesAndErrors(allen.values * s, allen.standard_errors * s)
    return pl.concat(
        [
            _estimates_table("kind", "allen", inputs, allen),
            _estimates_table("kind", "price", inputs, price),
        ]
    )


def _estimates_table(
    column: str, name: str, inputs: Sequence[str], estimates: ValuesAndErrors
) -> pl.DataFrame:
    """Return a row for each input, or each pair of inputs, with this name in the first column."""
    others: Sequence[str | None] = inputs if estimates.values.ndim == 2 else [None]
    labels = [(name, first, other) for first, other in product(inputs, others)]
    schema = dict.fromkeys([column, "input", "other"], pl.String)
    return pl.DataFrame(labels, schema, orient="row").with_columns(
        value=estimates.values.ravel(), standard_error=estimates.standard_errors.ravel()
    )


def _statistics_table(
    inputs: Sequence[str], shares: Floats, units: Ints, fit: SurFit, gamma: Floats
) -> pl.DataFrame:
    """Return the fit's size, its likelihood, its concavity, and each input's share and R²."""
    residuals = np.column_stack([fit.residuals, -fit.residuals.sum(axis=1)])
    r_squared = 1 - (residuals**2).sum(axis=0) / (within(shares, units) ** 2).sum(axis=0)
    means = shares.mean(axis=0)
    rows: list[tuple[str, str | None, float]] = [
        ("observations", None, len(units)),
        ("units", None, len(np.unique(units))),
        ("log_likelihood", None, fit.log_likelihood),
        ("concave_at_mean", None, float(_is_concave(gamma, means[None])[0])),
        ("concave_rows", None, float(_is_concave(gamma, shares - residuals).mean())),
    ]
    rows += [("mean_share", name, mean) for name, mean in zip(inputs, means, strict=True)]
    rows += [("r_squared", name, value) for name, value in zip(inputs, r_squared, strict=True)]
    schema = {"statistic": pl.String, "input": pl.String, "value": pl.Float64}
    return pl.DataFrame(rows, schema, orient="row")


def _is_concave(gamma: Floats, shares: Floats) -> Flags:
    """Tell for each row whether the Hessian, `gamma + s s' - diag(s)`, is negative semidefinite."""
    hessians = gamma + shares[:, :, None] * (shares[:, None, :] - np.eye(len(gamma)))
    return np.linalg.eigvalsh(hessians)[:, -1] <= ROUNDING
