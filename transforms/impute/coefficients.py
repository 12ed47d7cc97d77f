"""This module lays out the imputation's regressions as a table, with their standard errors."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from whopays.kernels import Flags, Floats
from whopays.transforms.impute.participation import Link, probit
from whopays.transforms.impute.samples import MatchingSamples
from whopays.transforms.impute.two_part import CategoryFit, TwoPartModel, with_constant

_SCHEMA = pl.Schema(
    {
        "category": pl.String(),
        "equation": pl.String(),
        "regressor": pl.String(),
        "coefficient": pl.Float64(),
        "standard_error": pl.Float64(),
    }
)


def two_part_coefficients(model: TwoPartModel, samples: MatchingSamples) -> pl.DataFrame:
    """Return the probit and the regression of log shares, for each category that has them."""
    design = with_constant(samples.donors.regressors, model.centre)
    regressors = samples.donors.regressor_names
    tables = [pl.DataFrame(schema=_SCHEMA)]
    for column, (category, fit) in enumerate(zip(samples.categories, model.fits, strict=True)):
        share = samples.shares[:, column]
        buys = share > 0
        if fit in (CategoryFit.PROBIT, CategoryFit.PENALISED):
            gamma = model.gamma[:, column]
            errors = participation_errors(design, buys, gamma, probit, fit == CategoryFit.PENALISED)
            tables.append(equation_table(category, "probit", regressors, gamma, errors))
        if fit not in (CategoryFit.TOO_FEW, CategoryFit.NOBODY):
            beta = model.beta[:, column]
            errors = regression_errors(design[buys], np.log(share[buys]), beta)
            tables.append(equation_table(category, "log share", regressors, beta, errors))
    return pl.concat(tables)


def equation_table(
    category: str, equation: str, regressors: Sequence[str], estimates: Floats, errors: Floats
) -> pl.DataFrame:
    """Return one equation's rows of `match_coefficients`. The constant comes first."""
    return pl.DataFrame(
        {
            "category": category,
            "equation": equation,
            "regressor": ["constant", *regressors],
            "coefficient": pl.Series(estimates, nan_to_null=True),
            "standard_error": pl.Series(errors, nan_to_null=True),
        }
    )


def participation_errors(
    design: Floats, buys: Flags, estimates: Floats, link: Link, is_penalised: bool
) -> Floats:
    """Return the standard errors of a probit or a logit, from its observed information.

    A penalised fit has none, and gets NaN.
    """
    if is_penalised:
        return np.full(len(estimates), np.nan)
    curvature = link(np.where(buys, 1, -1) * (design @ estimates)).curvature
    return _errors_from_information((design.T * curvature) @ design)


def regression_errors(design: Floats, outcome: Floats, estimates: Floats) -> Floats:
    """Return the standard errors of least squares: the roots of the diagonal of s² (X'X)⁻¹."""
    residuals = outcome - design @ estimates
    variance = residuals @ residuals / max(len(design) - len(estimates), 1)
    errors: Floats = np.sqrt(variance) * _errors_from_information(design.T @ design)
    return errors


def _errors_from_information(information: Floats) -> Floats:
    """Return the roots of the diagonal of the information matrix's inverse.

    A coefficient gets NaN if it takes part in any direction which the data do not identify.
    """
    scale = np.sqrt(np.maximum(np.diag(information), 1e-300))
    eigenvalues, directions = np.linalg.eigh(information / np.outer(scale, scale))
    is_informative = eigenvalues > 1e-11
    is_identified = (directions[:, ~is_informative] ** 2).sum(axis=1) < 1e-8
    variances = (directions[:, is_informative] ** 2 / eigenvalues[is_informative]).sum(axis=1)
    return np.where(is_identified, np.sqrt(variances) / scale, np.nan)
