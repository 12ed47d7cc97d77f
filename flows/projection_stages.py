"""The stages of a projection. Each scenario is one, and follows only the baseline."""

from collections.abc import Mapping, Sequence

import polars as pl
import xarray as xr

from whopays.catalog import BASELINE, Notes, Tables
from whopays.catalog.errors import InputError, Problem, refuse
from whopays.catalog.study.economy import EconomySettings
from whopays.catalog.study.projection import Projection
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.tables.cubes import regions_of
from whopays.storage.cache.artifacts import CUBE
from whopays.storage.economy.projection_inputs import read_projection_inputs
from whopays.storage.files import InputFile
from whopays.transforms.mrio.costs import Territory
from whopays.transforms.mrio.places import Labels, Money, places_of
from whopays.transforms.projection.incidence import differences
from whopays.transforms.projection.model import ProjectionModel
from whopays.transforms.projection.results import parameters_table, run_projection


def calibrate(
    notes: Notes,
    country: None,
    table: Mapping[str, xr.Dataset],
    settings: EconomySettings,
    countries: Labels,
    projection: Projection,
    scenarios: Mapping[str, Scenario],
    files: Mapping[str, InputFile] | None = None,
) -> Tables:
    """It checks all that a projection takes, and passes on each file's rows."""
    pairs = zip((files or {}).items(), projection.inputs, strict=True)
    read = {name: read_projection_inputs(file, source, notes) for (name, file), source in pairs}
    model = _model(table[CUBE], settings, countries, projection, list(read.values()), notes)
    problems: list[Problem] = []
    for name, scenario in scenarios.items():
        try:
            model.scenario(name, scenario, notes)
        except InputError as error:
            problems += error.problems
    refuse(problems)
    return read | {"projection_parameters": parameters_table(model, notes)}


def project(
    notes: Notes,
    country: None,
    table: Mapping[str, xr.Dataset],
    read: Tables,
    settings: EconomySettings,
    countries: Labels,
    projection: Projection,
    name: str,
    scenario: Scenario,
    baseline: Tables | None = None,
) -> Tables:
    said = Notes("unrecorded")  # by the stage `calibrate`
    model = _model(table[CUBE], settings, countries, projection, list(read.values()), said)
    return run_projection(model, name, scenario, baseline, notes)


def incidence(
    notes: Notes,
    country: None,
    table: Tables,
    years: Mapping[str, tuple[str, int]],
    **projected: Tables,
) -> Tables:
    """`years` has each scenario of the household pass, with its projection and year."""
    snapshots = {key.removeprefix("project "): own["snapshots"] for key, own in projected.items()}
    message = (
        "Today's households face that year's differences from the baseline, in relative prices and"
        " in each quintile's real income a head. Recycling and all direct taxes are in that income."
        " Public services have no value in their gain."
    )
    for name in years:
        notes.info("assumption", 1, message, name)
    reforms = {name: snapshots[of].filter(year=year) for name, (of, year) in years.items()}
    return differences(snapshots[BASELINE], reforms, table["labels"]["sector"])


def _model(
    cube: xr.Dataset,
    settings: EconomySettings,
    countries: Labels,
    projection: Projection,
    files: Sequence[pl.DataFrame],
    notes: Notes,
) -> ProjectionModel:
    money = Money.of(cube.attrs["currency"], settings)
    places = places_of(countries, regions_of(cube), money, Notes("unrecorded"))  # by `solve`
    return ProjectionModel.of(Territory(cube, money, places), projection, files, notes)
