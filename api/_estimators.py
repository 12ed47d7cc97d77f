"""These functions estimate the macro model's equations on a user's data frame."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from whopays._frames import PLACE, checked_frame, period_numbers, refuse_rows, unit_numbers
from whopays.catalog import InputError, Problem
from whopays.catalog.errors import listed, refuse


def estimate_translog(
    data: Any,
    shares: Mapping[str, str],
    prices: Mapping[str, str],
    *,
    by: str | None = None,
    trend: str | None = None,
    iterate: bool = False,
) -> dict[str, pl.DataFrame]:
    """Estimate the cost shares of a translog cost function, and their elasticities.

    It fits `s_i = beta_i + sum_j gamma_ij ln p_j + bias_i t` by seemingly unrelated regressions,
    under homogeneity and symmetry (Kratena et al. 2017, eq. 36 to 41).

    Parameters
    ----------
    data
        A Polars or pandas frame, with one row for each unit and period.
    shares
        Each input's name, and the column of its cost or its cost share. Give two inputs or more.
        The columns are divided by their sum, unless every row already sums to 1 within 0.002.
    prices
        Each input's name, and the column of its price. Give levels, and not logarithms.
    by
        The column of the units, such as industries or countries. Each gets a fixed effect. By
        default all rows are of one unit.
    trend
        The column of the periods, which adds the factor bias. `t` is 0 in the first period. They
        may be whole numbers, dates, or names such as `2021-Q3`.
    iterate
        Whether to repeat the regressions until they converge. They drop the last input's equation,
        and with `iterate` it does not matter which input that is.

    Returns
    -------
    dict of polars.DataFrame
        `parameters` has `beta`, `gamma` and any `bias`, with their standard errors.
        `elasticities` has the `allen` and `price` elasticities of each `input` to the price of
        each `other`, at the mean shares. `statistics` has the fit, and whether costs are concave.

    Raises
    ------
    InputError
        If a column or a value is missing, a period is repeated, there are too few rows, or columns
        are collinear.

    Examples
    --------
    Labour's share rises with its relative price, so the elasticity of substitution is below 1.

    >>> import polars as pl
    >>> import whopays
    >>> data = pl.DataFrame(
    ...     {
    ...         "pay": [60.0, 61.5, 62.0, 63.5, 63.0, 65.0],
    ...         "fuel": [40.0, 38.5, 38.0, 36.5, 37.0, 35.0],
    ...         "wage": [1.0, 1.1, 1.2, 1.3, 1.4, 1.5],
    ...         "fuel_price": [1.0, 1.0, 1.0, 1.0, 1.1, 1.0],
    ...     }
    ... )
    >>> fit = whopays.estimate_translog(
    ...     data,
    ...     shares={"labour": "pay", "energy": "fuel"},
    ...     prices={"labour": "wage", "energy": "fuel_price"},
    ... )
    >>> allen = fit["elasticities"].filter(kind="allen", input="labour", other="energy")
    >>> round(allen["value"].item(), 2)
    0.48
    """
    from whopays.transforms.projection.estimators.translog import fit_translog

    inputs = _checked_inputs(shares, prices)
    cost_columns = [shares[name] for name in inputs]
    price_columns = [prices[name] for name in inputs]
    label_columns = [name for name in (by, trend) if name is not None]
    frame = checked_frame(data, [*cost_columns, *price_columns], label_columns)
    costs = frame.select(cost_columns).cast(pl.Float64).to_numpy()
    price_levels = frame.select(price_columns).cast(pl.Float64).to_numpy()

    faults = {}
    for name in cost_columns:
        faults[f"a negative {name}"] = frame[name] < 0
    for name in price_columns:
        faults[f"a {name} of zero or less (give levels)"] = frame[name] <= 0
    faults["no costs"] = pl.Series((costs == 0).all(axis=1))
    refuse_rows(faults)

    units = unit_numbers(frame, by)
    time = None if trend is None else period_numbers(frame, trend, units)
    try:
        return fit_translog(inputs, costs, price_levels, units, time, iterate)
    except np.linalg.LinAlgError as error:
        raise InputError(Problem(str(error), PLACE)) from None


def estimate_error_correction(
    data: Any,
    outcome: str,
    long_run: Sequence[str],
    short_run: Sequence[str] | None = None,
    *,
    period: str = "period",
    by: str | None = None,
) -> dict[str, pl.DataFrame]:
    """Estimate an error-correction model in Engle and Granger's two steps.

    It fits the long run `y = a + beta'x + u`, and then the adjustment
    `dy = c + gamma'dz + lambda u(t-1)`, where `d` is the change from the period before (Kratena et
    al. 2017, eq. 9 to 11). No change spans a gap in time, or two units.

    Parameters
    ----------
    data
        A Polars or pandas frame, with one row for each unit and period, in any order. The columns
        are used as they are, so take their logarithms first if you want elasticities.
    outcome
        The column of `y`.
    long_run
        The columns of `x`, whose levels explain the level of the outcome.
    short_run
        The columns of `z`, whose changes explain its change. The default is those of `long_run`,
        and an empty list is none.
    period
        The column of the periods. They may be whole numbers, dates, or names such as `2021-Q3`.
    by
        The column of the units, such as countries. Each gets a fixed effect in both steps. By
        default all rows are of one unit.

    Returns
    -------
    dict of polars.DataFrame
        `parameters` has the rows `long_run`, `short_run` and `error_correction` (`lambda`), by
        `variable`. The long run's standard errors are those of least squares, and are no basis for
        a test when the series trend. `statistics` has the numbers of observations, each step's
        R², and the Dickey-Fuller statistic of the long run's residuals.

    Raises
    ------
    InputError
        If a column or a value is missing, a period is repeated, there are too few rows, or columns
        are collinear.

    Examples
    --------
    Log spending here tends to 0.8 times log income, and closes half of any gap each year.

    >>> import numpy as np
    >>> import polars as pl
    >>> import whopays
    >>> random = np.random.default_rng(0)
    >>> income = random.normal(0, 0.05, 500).cumsum()
    >>> gap = np.zeros(500)
    >>> for year in range(1, 500):
    ...     gap[year] = 0.5 * gap[year - 1] + random.normal(0, 0.01)
    >>> data = pl.DataFrame({"year": range(500), "income": income, "spending": 0.8 * income + gap})
    >>> fit = whopays.estimate_error_correction(data, "spending", ["income"], period="year")
    >>> fit["parameters"].select("parameter", pl.col("value").round(1)).rows()
    [('long_run', 0.8), ('short_run', 0.8), ('error_correction', -0.5)]
    """
    from whopays.transforms.projection.estimators.error_correction import fit_error_correction

    long_run = _checked_variables(long_run, "long_run", outcome)
    if short_run is None:
        short_run = long_run
    short_run = _checked_variables(short_run, "short_run", outcome)
    if not long_run:
        raise InputError(Problem("is empty. Name a column or more.", key=("long_run",)))

    names = [outcome, *long_run, *short_run]
    label_columns = [period] if by is None else [period, by]
    frame = checked_frame(data, names, label_columns)
    units = unit_numbers(frame, by)
    periods = period_numbers(frame, period, units)
    order = np.lexsort((periods, units))
    columns = {name: frame[name].cast(pl.Float64).to_numpy()[order] for name in names}
    try:
        return fit_error_correction(
            columns, outcome, long_run, short_run, units[order], periods[order]
        )
    except np.linalg.LinAlgError as error:
        raise InputError(Problem(str(error), PLACE)) from None


def _checked_inputs(shares: Mapping[str, str], prices: Mapping[str, str]) -> list[str]:
    """Return the inputs' names, once each is known to have a column of shares and one of prices."""
    arguments = {"shares": shares, "prices": prices}
    for argument, columns in arguments.items():
        if not _maps_names_to_columns(columns):
            message = 'must map two inputs or more to their columns, as in {"labour": "pay", ...}.'
            raise InputError(Problem(message, key=(argument,)))
        if len(set(columns.values())) < len(columns):
            message = "has a column twice. Give each input its own."
            raise InputError(Problem(message, key=(argument,)))

    problems = []
    for argument, columns in arguments.items():
        absent = [name for name in (*shares, *prices) if name not in columns]
        if absent:
            message = f"lacks {listed(absent)}. Give each input a share and a price."
            problems.append(Problem(message, key=(argument,)))
    refuse(problems)
    return list(shares)


def _maps_names_to_columns(given: object) -> bool:
    """Tell whether this is a mapping of text to text, with two entries or more."""
    if not isinstance(given, Mapping) or len(given) < 2:
        return False
    return all(isinstance(name, str) for name in (*given.keys(), *given.values()))


def _checked_variables(given: Sequence[str], argument: str, outcome: str) -> list[str]:
    """Return the names of a step's regressors. One name needs no list."""
    names = [given] if isinstance(given, str) else given
    if not isinstance(names, Sequence) or not all(isinstance(name, str) for name in names):
        raise InputError(Problem("must be a list of the columns' names.", key=(argument,)))
    if outcome in names or len(set(names)) < len(names):
        raise InputError(Problem("has the outcome, or a column twice. Remove it.", key=(argument,)))
    return list(names)
