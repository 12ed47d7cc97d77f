"""Finding a survey's files: those that the study names, and those that are named alike."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TypeAlias

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import listed
from whopays.catalog.study.sources import Role
from whopays.storage.tabular.archives import contents_of, split_archive

# Given the name of what may be a household file, it returns each way in which that file's
# companions could be named, by what they hold. All names are in lower case.
CompanionNames: TypeAlias = Callable[[str], Iterable[Mapping[str, str]]]

_LEFTOVERS = ("~$", ".")  # the starts of the names that Excel and macOS leave beside a file


def named_files(named: Mapping[str, Path], role: Role) -> dict[str, Path]:
    """Return just the files that the study names. An income survey needs no expenditures."""
    paths = dict(named)
    if role == "income":
        paths.pop("expenditures", None)
    for path in paths.values():
        if not split_archive(path) and path.is_dir():
            message = "is a folder. Name a file, or give the survey's format, such as eu-silc."
            raise InputError(Problem(message))
    return paths


def find_file_set(path: Path, companion_names: CompanionNames, wanted: str) -> dict[str, Path]:
    """Return the household file and its companions. `wanted` describes them in an error.

    `path` is the household file, or a folder or archive with exactly one such set of files.
    """
    found = file_sets(path, companion_names)
    if not found:
        message = f"does not lead to {wanted}. Put them in one folder, under their original names."
        raise InputError(Problem(message))
    if len(found) > 1:
        names = listed(file_set["households"].name for file_set in found)
        message = f"leads to several surveys: {names}. Name the household file of one."
        raise InputError(Problem(message))
    return found[0]


def file_sets(path: Path, companion_names: CompanionNames) -> list[dict[str, Path]]:
    """Return every whole set of a household file and its companions that a path leads to."""
    inside = contents_of(path) or []
    found = _whole_sets(inside, inside, companion_names)
    if found or path.is_dir():
        return found
    # The path is the household file, which may be a zip archive of its own, as its companions may.
    return _whole_sets([path], contents_of(path.parent) or [], companion_names)


def _whole_sets(
    household_files: list[Path], neighbours: list[Path], companion_names: CompanionNames
) -> list[dict[str, Path]]:
    """Return the set of each possible household file whose companions are all in its folder."""
    by_name = {(path.parent, path.name.casefold()): path for path in neighbours}
    found = []
    for path in household_files:
        if path.name.startswith(_LEFTOVERS):
            continue
        for names in companion_names(path.name.casefold()):
            if all((path.parent, name) in by_name for name in names.values()):
                companions = {part: by_name[path.parent, name] for part, name in names.items()}
                found.append({"households": path} | companions)
    return found
