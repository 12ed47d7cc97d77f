"""This module fits an error-correction model (Kratena et al. 2017, eq. 9 to 11).

It takes Engle and Granger's two steps: first the levels, and then the changes.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.linalg import LinAlgError

from whopays.kernels import Floats, Ints
from whopays.transforms.projection.estimators.fixed_effects import first_collinear_column, within


class PanelVariable(NamedTuple):
    """This is a column of a regression, with the name that an error gives it."""

    name: str
    values: Floats


@dataclass(frozen=True)
class WithinRegression:
    """This is a fit by least squares with a constant for each unit."""

    coefficients: Floats
    standard_errors: Floats
    residuals: Floats
    r_squared: float  # within units


def fit_error_correction(
    columns: Mapping[str, Floats],
    outcome: str,
    long_run: Sequence[str],
    short_run: Sequence[str],
    units: Ints,
    periods: Floats,
) -> dict[str, pl.DataFrame]:
    """Fit `y = a + β'x + u`, and then `Δy = c + gamma'Δz + λ u(t-1)`.

    `long_run` names `x`, and `short_run` names `z`. The rows must be sorted by unit and period. No
    change spans a gap in time, or two units.
    """
    is_same_unit = np.diff(units) == 0
    before = np.flatnonzero(is_same_unit & (np.diff(periods) == 1))
    now = before + 1

    def level_of(name: str) -> PanelVariable:
        return PanelVariable(name, columns[name])

    def change_in(name: str) -> PanelVariable:
        return PanelVariable(f"the change in {name}", columns[name][now] - columns[name][before])

    levels = _regress(level_of(outcome), [level_of(name) for name in long_run], units, "rows")
    u = levels.residuals
    regressors = [change_in(name) for name in short_run]
    regressors.append(PanelVariable("the lagged residual", u[before]))
    changes = _regress(
        change_in(outcome), regressors, units[now], "rows that follow the period before"
    )

    labels = [("long_run", name) for name in long_run]
    labels += [("short_run", name) for name in short_run]
    labels.append(("error_correction", outcome))
    parameters = pl.DataFrame(labels, ["parameter", "variable"], orient="row").with_columns(
        value=np.concatenate([levels.coefficients, changes.coefficients]),
        standard_error=np.concatenate([levels.standard_errors, changes.standard_errors]),
    )
    statistics = {
        "observations": len(now),
        "long_run_observations": len(units),
        "units": len(np.unique(units)),
        "gaps": is_same_unit.sum() - len(now),
        "r_squared": changes.r_squared,
        "long_run_r_squared": levels.r_squared,
        "dickey_fuller": _dickey_fuller(u[before], u[now] - u[before]),
    }
    values = [float(value) for value in statistics.values()]
    return {
        "parameters": parameters,
        "statistics": pl.DataFrame({"statistic": list(statistics), "value": values}),
    }


def _regress(
    outcome: PanelVariable, regressors: Sequence[PanelVariable], units: Ints, rows_are: str
) -> WithinRegression:
    """Fit by least squares with a constant for each unit. `rows_are` names the rows in errors."""
    parameter_count = max(len(np.unique(units)), 1) + len(regressors)
    if len(units) <= parameter_count:
        raise LinAlgError(
            f"has {len(units)} {rows_are}, and this model needs {parameter_count + 1}."
            " Add consecutive periods, or use fewer variables."
        )
    variables = [*regressors, outcome]
    columns = np.column_stack([variable.values for variable in variables])
    collinear = first_collinear_column(columns, units)
    if collinear is not None:
        is_regressor = collinear < len(regressors)
        remedy = "Leave it out." if is_regressor else "An identity needs no estimate."
        raise LinAlgError(
            f"has a variable, {variables[collinear].name}, that is constant within units or"
            f" collinear with the others. {remedy}"
        )

    centred = within(columns, units)
    x = centred[:, :-1]
    y = centred[:, -1]
    q, r = np.linalg.qr(x)
    pseudoinverse = np.linalg.solve(r, q.T)
    coefficients = pseudoinverse @ y
    residuals = y - x @ coefficients
    variance = residuals @ residuals / (len(units) - parameter_count)
    return WithinRegression(
        coefficients=coefficients,
        standard_errors=np.sqrt(variance * (pseudoinverse**2).sum(axis=1)),
        residuals=residuals,
        r_squared=float(1 - residuals @ residuals / (y @ y)),
    )


def _dickey_fuller(lagged: Floats, change: Floats) -> float:
    """Return the t ratio of rho in `Δu = rho u(t-1)`, pooled over units and with no lags of Δu."""
    rho = lagged @ change / (lagged @ lagged)
    variance = ((change - rho * lagged) ** 2).sum() / (len(change) - 1)
    return float(rho / np.sqrt(variance / (lagged @ lagged)))
