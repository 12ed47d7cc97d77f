"""Which files an economy's path leads to, and the year that they are of."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.study.economy import EconomySettings
from whopays.catalog.study.sources import SavedFile
from whopays.storage.files import Folders, InputFile, shown
from whopays.storage.tabular.archives import contents_of

_TABLE_SUFFIXES = (".csv", ".gz", ".zip", ".xlsx", ".xlsb", ".xls", ".txt", ".tsv", ".parquet")
# Our name for each of EXIOBASE's files: in its main folder, and in an extension's.
_CORE_FILES = {"z": "Z", "a": "A", "y": "Y", "x": "x", "unit": "unit"}
_EXTENSION_FILES = {"f": "F", "f_y": "F_Y", "f_hh": "F_Y", "unit": "unit"}


def economy_files(
    settings: EconomySettings, folders: Folders, has_table: bool = True
) -> dict[str, InputFile]:
    """Find and hash all the files that an economy's cube is made from.

    They are named `table`, or else as EXIOBASE's matrices, and `use`, `emissions` and
    `concordance`. `has_table` is false where the table itself is in memory.
    """
    accounts = settings.emissions
    sources: dict[tuple[str, ...], SavedFile | None] = {
        ("path",): settings if has_table else None,
        ("use",): settings.use,
        ("emissions",): accounts,
        ("emissions", "concordance"): accounts.concordance if accounts else None,
    }
    paths: dict[str, Path] = {}
    problems: list[Problem] = []
    for key, source in sources.items():
        if source is None:
            continue
        try:
            path = folders.find(source.path)
            paths |= _table_paths(path, settings) if source is settings else {key[-1]: path}
        except InputError as error:
            problems += error.under("economy", *key).problems
    refuse(problems)
    return {name: folders.file(path) for name, path in paths.items()}


def _table_paths(path: Path, settings: EconomySettings) -> dict[str, Path]:
    """Return the table's own file or files. A folder of several years gives the study's year."""
    if settings.format == "exiobase":
        return _exiobase_paths(path)
    by_year = {} if settings.format == "zarr" else tables_by_year(path)
    if not by_year:
        return {"table": path}
    return {"table": by_year[chosen_year(by_year, settings.year, shown(path))]}


def _exiobase_paths(path: Path) -> dict[str, Path]:
    """Return EXIOBASE's files, each under its name, after its folder's if it is an extension's."""
    contents = list(path.rglob("*")) if path.is_dir() else contents_of(path) or []
    files = [file for file in sorted(contents) if file.suffix.casefold() in _TABLE_SUFFIXES]
    main_folders = [file.parent for file in files if file.stem.casefold() == "y"]
    main_folder = main_folders[0] if len(main_folders) == 1 else None
    core = {}
    extensions = {}
    for file in files:
        name = file.stem.casefold()
        if file.parent == main_folder and name in _CORE_FILES:
            core[_CORE_FILES[name]] = file
        # The folder of impacts holds the satellite's emissions again, characterised.
        is_in_extension = file.parent.parent == main_folder and file.parent.name != "impacts"
        if is_in_extension and name in _EXTENSION_FILES:
            extensions[f"{file.parent.name}/{_EXTENSION_FILES[name]}"] = file
    if not core.keys() & {"Z", "A"}:
        message = "is no folder or zip archive of one table, with Y.txt, and Z.txt or A.txt."
        raise InputError(Problem(message, shown(path)))
    if "Z" in core:
        core.pop("A", None)
    return core | extensions


def tables_by_year(path: Path) -> dict[int, Path]:
    """Return the tables in a folder or a zip archive that have a year in their names."""
    found: dict[int, Path] = {}
    for file in contents_of(path) or ():
        year = year_in(file.name)
        is_hidden = file.name.startswith((".", "~$"))
        if not year or is_hidden or file.suffix.casefold() not in _TABLE_SUFFIXES:
            continue
        if found.setdefault(year, file) != file:
            message = f"has {found[year].name} and {file.name} for {year}. Name the file itself."
            raise InputError(Problem(message, shown(path)))
    return dict(sorted(found.items()))


def chosen_year(years: Collection[int], year: int | None, place: str) -> int:
    """Return the economy's `year`, which may be left out where there is only one."""
    if year not in years and (year or len(years) > 1):
        message = f"holds {listed(map(str, years), 30)}. Give the economy one of them as year."
        raise InputError(Problem(message, place))
    return year or next(iter(years))


def year_of(settings: EconomySettings, files: Mapping[str, InputFile]) -> int | None:
    """Return the year in the name of the table's file, or of EXIOBASE's folder."""
    if settings.format == "zarr":
        return None
    if "table" in files:
        return year_in(files["table"].path.name)
    if "Y" in files:
        return year_in(files["Y"].path.parent.name)
    return None


def year_in(name: str) -> int | None:
    """Return the last year in a file's name, since an edition stands before it: ICIO2021_2018.csv.

    WIOD and INE also write a year in two digits, as in wiot11 and cne_tod_19.
    """
    years = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", name)
    if years:
        return int(years[-1])
    short = re.match(r"(?:wiot|cne_tod_)(\d\d)(?!\d)", name.casefold())
    if short:
        century = 1900 if short[1] >= "90" else 2000
        return century + int(short[1])
    return None
