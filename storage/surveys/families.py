"""Finding the files of a survey whose publisher names them alike."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import listed
from whopays.storage.tabular.archives import contents_of, split_archive

Namer = Callable[[str], Iterable[Mapping[str, str]]]


def one_file(path: Path) -> Path:
    if not split_archive(path) and path.is_dir():
        message = "is a folder. Name a file, or give the survey's format, such as eu-silc."
        raise InputError(Problem(message))
    return path


def find_family(path: Path, namer: Namer, wanted: str) -> dict[str, Path]:
    """The household file and its companions. `path` is that file, or a folder with one such set.

    `namer` gives the ways to name the companions of a household file, all in lower case.
    """
    inside = contents_of(path)
    families = _families(inside, inside, namer) if inside else []
    if not families and not path.is_dir():  # each file may be a zip archive of its own
        families = _families([path], contents_of(path.parent) or [], namer)
    if len(families) == 1:
        return families[0]
    if families:
        found = listed(family["households"].name for family in families)
        message = f"leads to several surveys: {found}. Name the household file of one."
    else:
        message = f"does not lead to {wanted}. Put them in one folder, under their original names."
    raise InputError(Problem(message))


def _families(candidates: list[Path], around: list[Path], namer: Namer) -> list[dict[str, Path]]:
    present = {(path.parent, path.name.casefold()): path for path in around}
    return [
        {"households": path} | {part: present[path.parent, name] for part, name in names.items()}
        for path in candidates
        if not path.name.startswith(("~$", "."))  # what Excel and macOS leave beside a file
        for names in namer(path.name.casefold())
        if all((path.parent, name) in present for name in names.values())
    ]
