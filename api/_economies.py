"""Input-output tables in Python: from a provider's files or from pymrio, to xarray and to Zarr."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.study.economy import EconomySettings
from whopays.catalog.study.validation import explain_part
from whopays.storage.economy.files import economy_files, tables_by_year
from whopays.storage.files import Folders, InputFile, make_folder, replacing
from whopays.storage.tabular.data_frames import as_parquet, is_frame

# xarray and Zarr are slow to load, so what needs them is imported where it is used.
if TYPE_CHECKING:
    import xarray as xr


def read_economy(source: str | Path | Any, **settings: Any) -> "xr.Dataset":
    """Read an input-output table as a labelled cube, balanced and in millions, as a study does.

    Parameters
    ----------
    source
        The path of a table's file, folder or zip archive, a pandas or Polars frame in the file's
        layout, or a pymrio `IOSystem`. A folder with a table for each of several years gives a cube
        with a `year` axis, unless `year` picks one.
    **settings
        The other keys of a study's `economy`, such as `year`, `unit`, `emissions`, `regions` and
        `sectors`. A path or a frame needs its `format`, which is `figaro`, `wiod`, `icio`,
        `exiobase`, `supply-use` or `zarr`. A frame may stand for any file that these keys name.

    Returns
    -------
    xarray.Dataset
        The cube. Its variables are `intermediate`, `final_demand`, `output`, `primary_inputs` and
        `final_inputs`, in millions of the attribute `currency`. Where emissions are known it also
        has `emissions` and `household_emissions`, in tonnes of CO2 equivalent. Sellers run along
        `origin` and `sector`, and buyers along `destination` and `use` or `final_use`. The
        attribute `notes` lists every repair and assumption, and each warning among them is also a
        Python warning.

    Raises
    ------
    InputError
        If the settings or the files cannot be used. It says where, and what to do.

    Examples
    --------
    A table in FIGARO's layout, with one country, two industries, and households as `P3_S14`:

    >>> import polars as pl
    >>> import whopays
    >>> table = {
    ...     "rowLabels": ["ES_A01", "ES_G47"],
    ...     "ES_A01": [10, 30],
    ...     "ES_G47": [20, 40],
    ...     "ES_P3_S14": [70, 130],
    ... }
    >>> cube = whopays.read_economy(pl.DataFrame(table), format="figaro")
    >>> cube["output"].sel(origin="ES").values.tolist()
    [100.0, 200.0]
    """
    is_file = isinstance(source, str | Path) or is_frame(source)
    defaults = {"path": source} if is_file else {"path": "", "format": "exiobase"}
    frames: dict[str, InputFile] = {}
    economy = _checked_settings(_with_files_as_text(defaults | settings, "economy", frames))
    folders = Folders(Path.cwd(), None, frames)
    notes = Notes("economy")
    if is_file:
        cube = _read_files(economy, folders, notes)
    else:
        cube = _prepared_cube(economy, folders, notes, _cube_of_pymrio(source, economy, notes))

    messages = [str(row["message"]) for row in notes.rows if row["level"] == "warning"]
    for message in dict.fromkeys(messages):
        warnings.warn(message, stacklevel=2)
    lines = [f"{row['message']} ({row['count']:,})" for row in notes.rows]
    return cube.assign_attrs(notes=list(dict.fromkeys(lines)))


def save_economy(cube: "xr.Dataset", path: str | Path) -> None:
    """Write a cube as zipped Zarr, which a study reads with `format: zarr`.

    Parameters
    ----------
    cube
        A cube from `read_economy`. Its values may have been changed and its axes reordered, but it
        must be whole: the same regions and sectors sell and buy.
    path
        The file to write, such as `economy.zip`. Its folder is made if need be, and an existing
        file is replaced.

    Returns
    -------
    None
        The file is the only result.

    Raises
    ------
    InputError
        If the cube lacks a variable, an axis or some of its labels.

    Examples
    --------
    >>> import polars as pl
    >>> import whopays
    >>> table = {"rowLabels": ["ES_A01"], "ES_A01": [10], "ES_P3_S14": [90]}
    >>> cube = whopays.read_economy(pl.DataFrame(table), format="figaro")
    >>> whopays.save_economy(cube, "economy.zip")
    >>> whopays.read_economy("economy.zip", format="zarr")["output"].item()
    100.0
    """
    from whopays.storage.economy.cubes import cube_bytes, whole_cube

    content = cube_bytes(whole_cube(cube, "The cube"))
    make_folder(Path(path).parent)
    with replacing(Path(path)) as partial:
        partial.write_bytes(content)


def _prepared_cube(
    settings: EconomySettings, folders: Folders, notes: Notes, table: "xr.Dataset | None" = None
) -> "xr.Dataset":
    """Prepare one year's cube as a study's run does, from its files or from a `table` in memory."""
    from whopays.flows.stages.economy import read_cube, with_emissions

    files = economy_files(settings, folders, has_table=table is None)
    if table is not None:
        return with_emissions(table, settings, files, notes)
    return read_cube(settings, files, notes)


def _checked_settings(values: Mapping[str, Any]) -> EconomySettings:
    try:
        return EconomySettings.model_validate(values)
    except ValidationError as error:
        raise InputError(*explain_part("economy", error)) from None


def _with_files_as_text(value: Any, key: str, frames: dict[str, InputFile]) -> Any:
    """Write each path as text, and each data frame as the name under which it joins `frames`."""
    if isinstance(value, dict):
        return {
            name: _with_files_as_text(inner, f"{key}.{name}", frames)
            for name, inner in value.items()
        }
    if is_frame(value):
        place = f"the frame at {key.removesuffix('.path')}"
        frames[place] = InputFile.in_memory(as_parquet(value, place), place)
        return place
    return str(value) if isinstance(value, Path) else value


def _cube_of_pymrio(system: Any, settings: EconomySettings, notes: Notes) -> "xr.Dataset":
    from whopays.storage.economy.exiobase import cube_of_matrices, matrices_of_pymrio

    cube = cube_of_matrices(matrices_of_pymrio(system), settings.stressors, notes)
    if not (settings.currency or "currency" in cube.attrs):
        message = "does not name its currency. Give it, as in currency='EUR'."
        raise InputError(Problem(message, "The IOSystem"))
    return cube


def _read_files(settings: EconomySettings, folders: Folders, notes: Notes) -> "xr.Dataset":
    """Read the table that the path leads to or, from a folder of several years, all of them."""
    import xarray as xr

    may_have_years = settings.year is None and settings.format not in ("exiobase", "zarr")
    years = list(tables_by_year(folders.find(settings.path))) if may_have_years else []
    if len(years) < 2:
        return _prepared_cube(settings, folders, notes)
    cubes = [
        _prepared_cube(settings.model_copy(update={"year": year}), folders, notes) for year in years
    ]
    try:
        by_year = xr.concat(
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
        raise InputError(Problem(message, settings.path)) from None
    return by_year.assign_coords(year=years)
