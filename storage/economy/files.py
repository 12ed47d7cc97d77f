"""Which files an economy's path leads to, and the year that they are of."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.study.economy import EconomySettings
from whopays.storage.files import Folders, InputFile, shown
from whopays.storage.tabular.archives import contents_of

_TABLES = (".csv", ".gz", ".zip", ".xlsx", ".xlsb", ".xls", ".txt", ".tsv", ".parquet")
_CORE = {"z": "Z", "a": "A", "y": "Y", "x": "x", "unit": "unit"}
_EXTENSION = {"f": "F", "f_y": "F_Y", "f_hh": "F_Y", "unit": "unit"}


def year_in(name: str) -> int | None:
    """The last in a file's name, since an edition stands before it: ICIO2021_2018.csv."""
    if years := re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", name):
        return int(years[-1])
    if short := re.match(r"(?:wiot|cne_tod_)(\d\d)(?!\d)", name.casefold()):
        return int(short[1]) + (1900 if short[1] >= "90" else 2000)
    return None


def tables_by_year(path: Path) -> dict[int, Path]:
    """Those in a folder or a zip archive."""
    found: dict[int, Path] = {}
    for own in contents_of(path) or ():
        year = year_in(own.name) if own.suffix.casefold() in _TABLES else None
        if year and not own.name.startswith((".", "~$")) and found.setdefault(year, own) != own:
            message = f"has {found[year].name} and {own.name} for {year}. Name the file itself."
            raise InputError(Problem(message, shown(path)))
    return dict(sorted(found.items()))


def chosen_year(years: Collection[int], year: int | None, place: str) -> int:
    """The economy's own, which may be left out where there is only one."""
    if year not in years and (year or len(years) > 1):
        message = f"holds {listed(map(str, years), 30)}. Give the economy one of them as year."
        raise InputError(Problem(message, place))
    return year or next(iter(years))


def economy_files(
    settings: EconomySettings, folders: Folders, has_table: bool = True
) -> dict[str, InputFile]:
    """All that its cube is made from, found and hashed."""
    accounts = settings.emissions
    named = {
        ("path",): settings if has_table else None,
        ("use",): settings.use,
        ("emissions",): accounts,
        ("emissions", "concordance"): accounts and accounts.concordance,
    }
    paths: dict[str, Path] = {}
    problems: list[Problem] = []
    for key, source in named.items():
        try:
            if source is not None:
                path = folders.find(source.path)
                paths |= _locate_table(path, settings) if source is settings else {key[-1]: path}
        except InputError as error:
            problems += error.under("economy", *key).problems
    refuse(problems)
    return {part: InputFile.at(path) for part, path in paths.items()}


def year_of(settings: EconomySettings, files: Mapping[str, InputFile]) -> int | None:
    """The one in the table's name."""
    if settings.format == "zarr" or not files.keys() & {"table", "Y"}:
        return None
    return year_in(files["table"].path.name if "table" in files else files["Y"].path.parent.name)


def _locate_table(path: Path, settings: EconomySettings) -> dict[str, Path]:
    if settings.format == "exiobase":
        return _frames(path)
    years = {} if settings.format == "zarr" else tables_by_year(path)
    if not years:
        return {"table": path}
    return {"table": years[chosen_year(years, settings.year, shown(path))]}


def _frames(path: Path) -> dict[str, Path]:
    """EXIOBASE's files, each under its name, after its folder's if it is an extension's."""
    files = list(path.rglob("*")) if path.is_dir() else contents_of(path) or []
    names = {own: own.stem.casefold() for own in sorted(files) if own.suffix.casefold() in _TABLES}
    roots = [own.parent for own, name in names.items() if name == "y"]
    found = {_CORE[n]: own for own, n in names.items() if [own.parent] == roots and n in _CORE}
    if not found.keys() & {"Z", "A"}:
        message = "is no folder or zip archive of one table, with Y.txt, and Z.txt or A.txt."
        raise InputError(Problem(message, shown(path)))
    if "Z" in found:
        found.pop("A", None)
    return found | {
        f"{own.parent.name}/{_EXTENSION[name]}": own
        for own, name in names.items()
        # The folder of impacts holds the satellite's emissions again, characterised.
        if [own.parent.parent] == roots and own.parent.name != "impacts" and name in _EXTENSION
    }
