"""The error-correction model, in Engle and Granger's two steps (Kratena et al. 2017, eq. 9-11)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.linalg import LinAlgError

from whopays.kernels import Floats, Ints
from whopays.transforms.projection.estimators import first_dependent, within


@dataclass(frozen=True)
class Regression:
    values: Floats
    errors: Floats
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
    """y = a + β'x + u, then Δy = c + gamma'Δz + λ u(t-1). Rows are sorted by unit and period."""
    same_unit = np.diff(units) == 0
    before = np.flatnonzero(same_unit & (np.diff(periods) == 1))
    now = before + 1
    levels = _regress([(name, columns[name]) for name in (*long_run, outcome)], units, "rows")
    u = levels.residuals
    *terms, change = (
        (f"the change in {name}", columns[name][now] - columns[name][before])
        for name in (*short_run, outcome)
    )
    changes = _regress(
        [*terms, ("the lagged residual", u[before]), change],
        units[now],
        "rows that follow the period before",
    )
    keys = [
        *(("long_run", name) for name in long_run),
        *(("short_run", name) for name in short_run),
        ("error_correction", outcome),
    ]
    parameters = pl.DataFrame(keys, ["parameter", "variable"], orient="row").with_columns(
        value=np.concatenate([levels.values, changes.values]),
        standard_error=np.concatenate([levels.errors, changes.errors]),
    )
    statistics = {
        "observations": len(now),
        "long_run_observations": len(units),
        "units": len(np.unique(units)),
        "gaps": same_unit.sum() - len(now),
        "r_squared": changes.r_squared,
        "long_run_r_squared": levels.r_squared,
        "dickey_fuller": _dickey_fuller(u[before], u[now] - u[before]),
    }
    table = {"statistic": list(statistics), "value": [float(own) for own in statistics.values()]}
    return {"parameters": parameters, "statistics": pl.DataFrame(table)}


def _regress(terms: Sequence[tuple[str, Floats]], units: Ints, rows: str) -> Regression:
    """Least squares of the last term on the others, with a constant for each unit."""
    needed = max(len(np.unique(units)), 1) + len(terms)
    if len(units) < needed:
        raise LinAlgError(
            f"has {len(units)} {rows}, and this model needs {needed}."
            " Add consecutive periods, or use fewer variables."
        )
    columns = np.column_stack([values for _, values in terms])
    if (column := first_dependent(columns, units)) is not None:
        remedy = "Leave it out." if column < len(terms) - 1 else "An identity needs no estimate."
        raise LinAlgError(
            f"has a variable, {terms[column][0]}, that is constant within units or collinear with"
            f" the others. {remedy}"
        )
    centred = within(columns, units)
    x, y = centred[:, :-1], centred[:, -1]
    basis, triangle = np.linalg.qr(x)
    solver = np.linalg.solve(triangle, basis.T)
    residuals = y - x @ (values := solver @ y)
    variance = residuals @ residuals / (len(units) - needed + 1)
    errors = np.sqrt(variance * (solver**2).sum(axis=1))
    return Regression(values, errors, residuals, float(1 - residuals @ residuals / (y @ y)))


def _dickey_fuller(lagged: Floats, change: Floats) -> float:
    """The t ratio of rho in Δu = rho u(t-1), pooled over units and with no lags of Δu."""
    rho = lagged @ change / (lagged @ lagged)
    variance = ((change - rho * lagged) ** 2).sum() / (len(change) - 1)
    return float(rho / np.sqrt(variance / (lagged @ lagged)))
