"""Input-output tables in Python: from a provider's files or from pymrio, to xarray and to Zarr."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.study.economy import EconomySettings
from whopays.catalog.study.validation import explain_part
from whopays.storage.cache.artifacts import CUBE
from whopays.storage.economy.files import economy_files, tables_by_year
from whopays.storage.files import Folders, make_folder, replacing

if TYPE_CHECKING:
    import xarray as xr


def read_economy(source: str | Path | Any, **settings: Any) -> "xr.Dataset":
    """An input-output table as a labelled cube, from a path or from a pymrio `IOSystem`.

    `settings` are the keys of a study's `economy`. A folder with a table for each of several years
    gives a cube with a `year` axis, unless `year` picks one. The attribute `notes` lists every
    repair and assumption, and each warning among them is also a Python warning.
    """
    from whopays.flows.economy_stages import economy, with_emissions
    from whopays.storage.economy.frames import cube_of_system, system_of

    is_path = isinstance(source, str | Path)
    folders = Folders(Path.cwd(), None)
    notes = Notes("economy")
    given = {"path": str(source)} if is_path else {"path": "", "format": "exiobase"}
    try:
        own = EconomySettings.model_validate(given | _with_paths_as_text(settings))
    except ValidationError as error:
        raise InputError(*explain_part("economy", error)) from None
    if not is_path:
        table = cube_of_system(system_of(source), own.stressors, notes)
        if not (own.currency or "currency" in table.attrs):
            message = "does not name its currency. Give it, as in currency='EUR'."
            raise InputError(Problem(message, "The IOSystem"))
        cube = with_emissions(table, own, economy_files(own, folders, has_table=False), notes)
    else:
        has_years = own.year is None and own.format not in ("exiobase", "zarr")
        years = list(tables_by_year(folders.find(own.path))) if has_years else []
        each = (
            [own.model_copy(update={"year": year}) for year in years] if len(years) > 1 else [own]
        )
        cubes = [economy(notes, None, one, economy_files(one, folders))[CUBE] for one in each]
        cube = _by_year(cubes, years, own.path) if len(cubes) > 1 else cubes[0]
    for warning in dict.fromkeys(row["message"] for row in notes.rows if row["level"] == "warning"):
        warnings.warn(str(warning), stacklevel=2)
    return cube.assign_attrs(
        notes=list(dict.fromkeys(f"{row['message']} ({row['count']:,})" for row in notes.rows))
    )


def save_economy(cube: "xr.Dataset", path: str | Path) -> None:
    """Write a cube from `read_economy` as zipped Zarr, which a study reads with `format: zarr`."""
    from whopays.storage.economy.cubes import cube_bytes, whole_cube

    content = cube_bytes(whole_cube(cube, "The cube"))
    make_folder(Path(path).parent)
    with replacing(Path(path)) as partial:
        partial.write_bytes(content)


def _by_year(cubes: list["xr.Dataset"], years: list[int], place: str) -> "xr.Dataset":
    import xarray as xr

    try:
        cube = xr.concat(
            cubes,
            "year",
            data_vars="all",
            coords="minimal",
            compat="equals",
            join="exact",
            combine_attrs="drop_conflicts",
        )
    except ValueError:
        message = "holds tables with other labels. Read them one by one."
        raise InputError(Problem(message, place)) from None
    return cube.assign_coords(year=years)


def _with_paths_as_text(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_paths_as_text(own) for key, own in value.items()}
    return str(value) if isinstance(value, Path) else value
