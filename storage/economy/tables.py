"""Finding an economy's files, and reading them with their format's reader."""

from collections.abc import Mapping

import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.cubes import in_order
from whopays.catalog.economy import Economy
from whopays.catalog.problems import listed
from whopays.storage.cubes import open_cube
from whopays.storage.economy.assembly import assemble
from whopays.storage.economy.frames import cube_of_system, read_frames
from whopays.storage.economy.providers import read_flows
from whopays.storage.files import InputFile


def read_table(files: Mapping[str, InputFile], settings: Economy, notes: Notes) -> xr.Dataset:
    """One year's cube, as the file has it."""
    if settings.format == "exiobase":
        return cube_of_system(read_frames(files, settings, notes), settings.stressors, notes)
    if settings.format == "zarr":
        return _saved_cube(files["table"], settings.year)
    flows = read_flows(files["table"], settings, notes)
    return assemble(flows, notes).assign_attrs(flows.stated)


def _saved_cube(file: InputFile, year: int | None) -> xr.Dataset:
    try:
        cube = open_cube(file.read() if file.copy else file.path)
    except Exception:  # Zarr and xarray have many errors for what is not theirs
        message = "is no economy that whopays saved. Write one with whopays.flows.save_economy."
        raise InputError(Problem(message, file.place)) from None
    try:
        cube = in_order(cube)
    except ValueError as error:
        raise InputError(
            Problem(f"{error}. Save a whole cube from read_economy.", file.place)
        ) from None
    if "year" in cube.coords and "year" not in cube.dims:
        cube = cube.drop_vars("year").assign_attrs(year=cube["year"].item())
    if "year" not in cube.dims:
        return cube
    years = cube["year"].values.tolist()
    if year not in years and (year or len(years) > 1):
        message = f"holds {listed(map(str, years), 30)}. Give the economy one of them as year."
        raise InputError(Problem(message, file.place))
    return cube.sel(year=year or years[0], drop=True).assign_attrs(year=year or years[0])
