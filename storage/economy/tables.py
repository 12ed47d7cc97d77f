"""Reading an economy's files with their format's reader."""

from collections.abc import Mapping

import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.study.economy import EconomySettings
from whopays.storage.economy.assembly import assemble
from whopays.storage.economy.cubes import open_cube, whole_cube
from whopays.storage.economy.files import chosen_year
from whopays.storage.economy.frames import cube_of_system, read_frames
from whopays.storage.economy.providers import read_flows
from whopays.storage.files import InputFile


def read_table(
    files: Mapping[str, InputFile], settings: EconomySettings, notes: Notes
) -> xr.Dataset:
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
    cube = whole_cube(cube, file.place)
    if "year" in cube.coords and "year" not in cube.dims:
        cube = cube.drop_vars("year").assign_attrs(year=cube["year"].item())
    if "year" not in cube.dims:
        return cube
    year = chosen_year(cube["year"].values.tolist(), year, file.place)
    return cube.sel(year=year, drop=True).assign_attrs(year=year)
