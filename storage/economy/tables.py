"""Reading an economy's files with their format's reader."""

from collections.abc import Mapping

import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.study.economy import EconomySettings
from whopays.storage.economy.assembly import assemble
from whopays.storage.economy.cubes import open_cube, whole_cube
from whopays.storage.economy.exiobase import cube_of_matrices, read_exiobase
from whopays.storage.economy.files import chosen_year
from whopays.storage.economy.providers import read_flows
from whopays.storage.files import InputFile


def read_table(
    files: Mapping[str, InputFile], settings: EconomySettings, notes: Notes
) -> xr.Dataset:
    """Return one year's cube, as the files have it. It is not yet balanced or in millions."""
    if settings.format == "exiobase":
        return cube_of_matrices(read_exiobase(files, settings, notes), settings.stressors, notes)
    if settings.format == "zarr":
        return _read_saved_cube(files["table"], settings.year)
    flows = read_flows(files["table"], settings, notes)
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
