"""What users take from a search's tables: a sweep as a cube, or one point as a scenario."""

import json
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import did_you_mean, listed

if TYPE_CHECKING:
    import xarray as xr

_DECILES = list(range(1, 11))


def sweep_cube(name: str, points: pl.DataFrame, results: pl.DataFrame) -> "xr.Dataset":
    """Return a sweep's figures, with an axis for the country and for each key that it varies.

    `points` and `results` are the tables `search_points` and `search_results`. A figure by decile
    is named as in `decile_gain`, and everybody's mean as in `mean_gain`.
    """
    import xarray as xr

    points = _points_of(name, points.filter(kind="sweep"), "sweep")
    axes = _sweep_axes(points)
    shape = [len(values) for values in axes.values()]
    # The points are stored in the order of the cube's cells, so their values only need reshaping.
    cells = points.select("country", "point")
    deciles = pl.DataFrame({"decile": _DECILES})
    decile_cells = cells.join(deciles, how="cross", maintain_order="left_right")

    figures = results.filter(search=name).with_columns(by_decile=pl.col("decile").is_not_null())
    grouped = figures.group_by("source", "variable", "by_decile", maintain_order=True)
    variables = {}
    for (source, variable, by_decile), rows in grouped:
        if by_decile:
            values = _values_in(decile_cells, rows).reshape(*shape, len(_DECILES))
            variables[f"decile_{variable}"] = ([*axes, "decile"], values)
        else:
            label = f"mean_{variable}" if source == "deciles" else variable
            variables[label] = (list(axes), _values_in(cells, rows).reshape(shape))
    return xr.Dataset(variables, coords=axes | {"decile": _DECILES}, attrs={"sweep": name})


def _sweep_axes(points: pl.DataFrame) -> dict[str, list[Any]]:
    """Return the countries, and the values of each varied key, which all countries share."""
    countries = points["country"].unique(maintain_order=True).to_list()
    settings = [json.loads(text) for text in points.filter(country=countries[0])["settings"]]
    axes = {"country": countries}
    for key in settings[0]:
        axes[key] = list(dict.fromkeys(setting[key] for setting in settings))
    return axes


def _values_in(cells: pl.DataFrame, rows: pl.DataFrame) -> np.ndarray:
    """Return the value that the rows give for each cell, or NaN where they give none."""
    return cells.join(rows, cells.columns, "left", maintain_order="left")["value"].to_numpy()


def scenario_at(
    name: str, points: pl.DataFrame, country: str | None, point: int | None
) -> dict[str, Any]:
    """Return one point of a search as a scenario's keys.

    `points` is the table `search_points`. `country` and `point` may each be left out where the
    search has only one.
    """
    rows = _points_of(name, points, "search")
    rows = _narrow_to(rows, "country", country and country.upper(), name)
    rows = _narrow_to(rows, "point", point, name)
    chosen = rows.row(0, named=True)
    description = f"Point {chosen['point']} of {name}, for {chosen['country']}."
    return {"description": description, **json.loads(chosen["definition"])}


def _narrow_to(
    points: pl.DataFrame, column: str, wanted: str | int | None, search: str
) -> pl.DataFrame:
    """Return the points with the wanted value in a column, or ask the user to name one."""
    values = points[column].unique(maintain_order=True).to_list()
    if wanted is None and len(values) == 1:
        return points
    if wanted not in values:
        choices = listed(values, 30) if column == "country" else f"1 to {len(values)}"
        message = f"{search} has {choices} as its {column}. Name one with --{column}."
        raise InputError(Problem(message))
    return points.filter(pl.col(column) == wanted)


def _points_of(name: str, points: pl.DataFrame, kind: str) -> pl.DataFrame:
    """Return the points of the search with that name. `kind` is what the error calls it."""
    names = points["search"].unique(maintain_order=True).to_list()
    if name not in names:
        hint = did_you_mean(name, names) or f" They have {listed(names) if names else 'none'}."
        raise InputError(Problem(f"The results have no {kind} {name}.{hint}"))
    return points.filter(search=name)
