"""Demand systems in Python, on a plain data frame."""

import warnings
from typing import Any

import polars as pl
from pydantic import ValidationError

from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.catalog.demand import SERIES_SYSTEMS, Demand, model_name
from whopays.catalog.problems import listed
from whopays.catalog.series import checked_series
from whopays.catalog.validation import explain_part


def estimate_demand(series: Any, system: str, **settings: Any) -> Tables:
    """Estimate `aids`, `cbs` or `rotterdam` on a Polars or pandas frame of a consumption series.

    `settings` are that system's keys in a study. It returns the tables that a study would, with
    `notes`, and each warning among those is also a Python warning.
    """
    from whopays.transforms.demand.estimation import fit_series

    name = next((own for own in SERIES_SYSTEMS if own == system), None)
    if name is None:
        raise InputError(
            Problem(f"{system} is no system of a series. Those are {listed(SERIES_SYSTEMS)}.")
        )
    try:
        demand = Demand.model_validate({name: settings})
    except ValidationError as error:
        raise InputError(*explain_part("demand", error)) from None
    frame = (
        series
        if isinstance(series, pl.DataFrame)
        else pl.DataFrame(series.to_dict("list"), strict=False)
    )
    notes = Notes("fit")
    tables = fit_series(checked_series(frame, "The series", notes), name, demand, notes)
    del tables[model_name(name)]
    for row in notes.rows:
        if row["level"] == "warning":
            warnings.warn(str(row["message"]), stacklevel=2)
    return {
        table: rows.drop("country") for table, rows in (tables | {"notes": notes.table()}).items()
    }
