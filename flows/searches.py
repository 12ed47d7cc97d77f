"""What users take from a search: a sweep's cube, or one point as a scenario."""

import json
from typing import TYPE_CHECKING, Any

import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import did_you_mean, listed

if TYPE_CHECKING:
    import xarray as xr


def cube_of(name: str, points: pl.DataFrame, results: pl.DataFrame) -> "xr.Dataset":
    """A decile's figures are named as in `decile_gain`, and everybody's means as in `mean_gain`."""
    import xarray as xr

    points = _named(name, points.filter(kind="sweep"), "sweep").select(
        "country", "point", "settings"
    )
    countries = points["country"].unique(maintain_order=True).to_list()
    settings = [json.loads(own) for own in points.filter(country=countries[0])["settings"]]
    axes = {"country": countries} | {
        key: list(dict.fromkeys(own[key] for own in settings)) for key in settings[0]
    }
    deciles, shape = pl.DataFrame({"decile": range(1, 11)}), [len(own) for own in axes.values()]
    rows, variables = results.filter(search=name), {}
    rows = rows.with_columns(whole=pl.col("decile").is_null())
    for (source, variable, is_whole), own in rows.group_by(
        "source", "variable", "whole", maintain_order=True
    ):
        cells = (
            points if is_whole else points.join(deciles, how="cross", maintain_order="left_right")
        )
        key = ["country", "point", *["decile"] * (not is_whole)]
        values = cells.join(own, key, "left", maintain_order="left")["value"].to_numpy()
        if is_whole:
            variables[f"mean_{variable}" if source == "deciles" else variable] = (
                list(axes),
                values.reshape(shape),
            )
        else:
            variables[f"decile_{variable}"] = [*axes, "decile"], values.reshape(*shape, 10)
    return xr.Dataset(variables, axes | {"decile": list(range(1, 11))}, {"sweep": name})


def scenario_at(
    name: str, points: pl.DataFrame, country: str | None, point: int | None
) -> dict[str, Any]:
    """`country` and `point` may be left out where there is only one."""
    rows = _named(name, points, "search")
    for column, wanted in (("country", country and country.upper()), ("point", point)):
        values = rows[column].unique(maintain_order=True).to_list()
        if wanted not in values and (wanted is not None or len(values) > 1):
            known = listed(values, 30) if column == "country" else f"1 to {len(values)}"
            raise InputError(
                Problem(f"{name} has {known} as its {column}. Name one with --{column}.")
            )
        rows = rows.filter(pl.col(column) == (values[0] if wanted is None else wanted))
    found = {"description": f"Point {rows['point'][0]} of {name}, for {rows['country'][0]}."}
    return found | dict(json.loads(rows["definition"][0]))


def _named(name: str, points: pl.DataFrame, what: str) -> pl.DataFrame:
    if name not in (names := points["search"].unique(maintain_order=True).to_list()):
        hint = did_you_mean(name, names) or f" They have {listed(names) if names else 'none'}."
        raise InputError(Problem(f"The results have no {what} {name}.{hint}"))
    return points.filter(search=name)
