"""The regressions as a table, with their standard errors."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from whopays.kernels import Flags, Floats
from whopays.transforms.impute.participation import Link, probit
from whopays.transforms.impute.samples import Samples
from whopays.transforms.impute.two_part import Fit, TwoPartModel

_SCHEMA = pl.Schema(
    dict.fromkeys(("category", "equation", "regressor"), pl.String)
    | dict.fromkeys(("coefficient", "standard_error"), pl.Float64)
)


def with_constant(regressors: Floats, centre: Floats) -> Floats:
    return np.column_stack([np.ones(len(regressors)), regressors - centre])


def two_part_coefficients(model: TwoPartModel, samples: Samples) -> pl.DataFrame:
    rows, names = with_constant(samples.donors.regressors, model.centre), samples.donors.names
    tables = []
    for c, (category, fit) in enumerate(zip(samples.categories, model.fits, strict=True)):
        buys = samples.shares[:, c] > 0
        if fit in (Fit.PROBIT, Fit.PENALISED):
            errors = participation_errors(
                rows, buys, model.gamma[:, c], probit, fit == Fit.PENALISED
            )
            tables.append(equation(category, "probit", names, model.gamma[:, c], errors))
        if fit not in (Fit.TOO_FEW, Fit.NOBODY):
            errors = regression_errors(
                rows[buys], np.log(samples.shares[buys, c]), model.beta[:, c]
            )
            tables.append(equation(category, "log share", names, model.beta[:, c], errors))
    return pl.concat([pl.DataFrame(schema=_SCHEMA), *tables])


def equation(
    category: str, name: str, regressors: Sequence[str], estimates: Floats, errors: Floats
) -> pl.DataFrame:
    names = ["constant", *regressors]
    columns: tuple[Any, ...] = (
        [category] * len(names),
        [name] * len(names),
        names,
        estimates,
        errors,
    )
    return pl.DataFrame(
        [pl.Series(n, own, nan_to_null=True) for n, own in zip(_SCHEMA, columns, strict=True)]
    )


def participation_errors(
    rows: Floats, buys: Flags, estimates: Floats, link: Link, is_penalised: bool
) -> Floats:
    if is_penalised:
        return np.full(len(estimates), np.nan)
    _, _, curvature = link(np.where(buys, 1, -1) * (rows @ estimates))
    return _deviations((rows.T * curvature) @ rows)


def regression_errors(rows: Floats, outcome: Floats, estimates: Floats) -> Floats:
    residuals = outcome - rows @ estimates
    variance = residuals @ residuals / max(len(rows) - len(estimates), 1)
    errors: Floats = np.sqrt(variance) * _deviations(rows.T @ rows)
    return errors


def _deviations(information: Floats) -> Floats:
    """NaN for a coefficient that takes part in any direction which the data do not identify."""
    scale = np.sqrt(np.maximum(np.diag(information), 1e-300))
    values, directions = np.linalg.eigh(information / np.outer(scale, scale))
    known = values > 1e-11
    is_identified = (directions[:, ~known] ** 2).sum(axis=1) < 1e-8
    variances = (directions[:, known] ** 2 / values[known]).sum(axis=1)
    return np.where(is_identified, np.sqrt(variances) / scale, np.nan)
