"""Reading an economy's files with their format's reader."""

from collections.abc import Mapping
from dataclasses import replace

import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.study.economy import EconomySettings
from whopays.storage.economy.assembly import assemble
from whopays.storage.economy.cubes import open_cube, whole_cube
from whopays.storage.economy.eurostat import read_eurostat
from whopays.storage.economy.eurostat_grid import is_national
from whopays.storage.economy.eurostat_national import read_national_table
from whopays.storage.economy.exiobase import cube_of_matrices, read_exiobase
from whopays.storage.economy.files import chosen_year
from whopays.storage.economy.providers import flows_of_matrix, flows_of_observations
from whopays.storage.files import InputFile
from whopays.storage.tabular import workbooks
from whopays.storage.tabular.archives import unpacked


def read_table(
    files: Mapping[str, InputFile], settings: EconomySettings, notes: Notes
) -> xr.Dataset:
    """Return one year's cube, as the files have it. It is not yet balanced or in millions.

    One country's table comes as the blocks that `transforms.mrio.national` makes a cube of.
    """
    if settings.format == "exiobase":
        return cube_of_matrices(read_exiobase(files, settings, notes), settings.stressors, notes)
    if settings.format == "zarr":
        return _read_saved_cube(files["table"], settings.year)
    file = files["table"]
    content = unpacked(file.read(), file.place)
    observations = None
    # WIOD's workbooks are too large to open twice.
    if settings.format == "figaro" or not content.startswith(workbooks.SIGNATURES):
        observations = read_eurostat(replace(file, copy=lambda: content), settings, notes)
    if observations is not None and is_national(observations):
        return read_national_table(observations, settings, notes)
    if settings.country:
        message = "is only for one country's tables, and this one has regions. Remove it."
        raise InputError(Problem(message, key=("economy", "country")))
    if observations is None:
        flows = flows_of_matrix(content, settings, file.place, notes)
    else:
        flows = flows_of_observations(observations, settings, notes)
    return assemble(flows, notes).assign_attrs(flows.stated)


def _read_saved_cube(file: InputFile, year: int | None) -> xr.Dataset:
    """Open a cube from `save_economy`, and pick the year if it has several."""
    try:
        cube = open_cube(file.read() if file.copy else file.path)
    except Exception:  # Zarr and xarray have many errors for what is not theirs
        message = "is no economy that whopays saved. Write one with whopays.save_economy."
        raise InputError(Problem(message, file.place)) from None
    cube = whole_cube(cube, file.place)
    if "year" in cube.dims:
        year = chosen_year(cube["year"].values.tolist(), year, file.place)
        return cube.sel(year=year, drop=True).assign_attrs(year=year)
    if "year" in cube.coords:  # one year was picked before the cube was saved
        return cube.drop_vars("year").assign_attrs(year=cube["year"].item())
    return cube
