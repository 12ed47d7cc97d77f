"""The macro model's estimators in Python, on a plain data frame."""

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
    """Estimate translog cost shares by SUR: their `parameters`, `elasticities` and `statistics`.

    `shares` and `prices` give each input's column: of shares or costs, and of prices in levels.
    `by` is a column of fixed effects, and `trend` one of periods, which adds a factor bias.
    """
    from whopays.transforms.projection.estimators.translog import fit_translog

    inputs = _inputs(shares, prices)
    of_costs, of_prices = ([columns[name] for name in inputs] for columns in (shares, prices))
    labels = [name for name in (by, trend) if name is not None]
    frame = checked_frame(data, [*of_costs, *of_prices], labels)
    costs, levels = (frame.select(own).cast(pl.Float64).to_numpy() for own in (of_costs, of_prices))
    faults = {f"a negative {name}": frame[name] < 0 for name in of_costs}
    faults |= {f"a {name} of zero or less (give levels)": frame[name] <= 0 for name in of_prices}
    refuse_rows(faults | {"no costs": pl.Series((costs == 0).all(axis=1))})
    units = unit_numbers(frame, by)
    time = None if trend is None else period_numbers(frame, trend, units)
    try:
        return fit_translog(inputs, costs, levels, units, time, iterate)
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
    """Estimate an error-correction model in two steps: its `parameters` and `statistics`.

    The columns are already in logs. The changes in those of `short_run`, by default the same as
    `long_run`, explain the change in `outcome`. `by` is a column of fixed effects.
    """
    from whopays.transforms.projection.estimators.error_correction import fit_error_correction

    long_run = _variables(long_run, "long_run", outcome)
    short_run = long_run if short_run is None else _variables(short_run, "short_run", outcome)
    if not long_run:
        raise InputError(Problem("is empty. Name a column or more.", key=("long_run",)))
    names = [outcome, *long_run, *short_run]
    frame = checked_frame(data, names, [period] if by is None else [period, by])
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


def _inputs(shares: Mapping[str, str], prices: Mapping[str, str]) -> list[str]:
    for key, columns in {"shares": shares, "prices": prices}.items():
        if not (
            isinstance(columns, Mapping)
            and len(columns) > 1
            and all(isinstance(name, str) for pair in columns.items() for name in pair)
        ):
            message = 'must map two inputs or more to their columns, as in {"labour": "pay", ...}.'
            raise InputError(Problem(message, key=(key,)))
        if len(set(columns.values())) < len(columns):
            raise InputError(Problem("has a column twice. Give each input its own.", key=(key,)))
    refuse(
        [
            Problem(f"lacks {listed(absent)}. Give each input a share and a price.", key=(key,))
            for key, own in {"shares": shares, "prices": prices}.items()
            if (absent := [name for name in (*shares, *prices) if name not in own])
        ]
    )
    return list(shares)


def _variables(given: Sequence[str], key: str, outcome: str) -> list[str]:
    names = [given] if isinstance(given, str) else given
    if not isinstance(names, Sequence) or not all(isinstance(name, str) for name in names):
        raise InputError(Problem("must be a list of the columns' names.", key=(key,)))
    if outcome in names or len(set(names)) < len(names):
        raise InputError(Problem("has the outcome, or a column twice. Remove it.", key=(key,)))
    return list(names)
