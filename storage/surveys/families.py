"""Finding the files of a survey whose publisher names them alike."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from whopays.catalog import InputError, Problem
from whopays.catalog.problems import listed

Namer = Callable[[str], Iterable[Mapping[str, str]]]


def find_family(path: Path, namer: Namer, wanted: str) -> dict[str, Path]:
    """The household file and its companions. `path` is that file, or a folder with one such set.

    `namer` gives the ways to name the companions of a household file, all in lower case.
    """
    folder = path if path.is_dir() else path.parent
    present = {name.casefold(): folder / name for name in sorted(os.listdir(folder))}  # noqa: PTH208
    families = [
        {"households": present[name]} | {role: present[other] for role, other in names.items()}
        for name in (present if path.is_dir() else [path.name.casefold()])
        for names in namer(name)
        if set(names.values()) <= set(present)
    ]
    if len(families) == 1:
        return families[0]
    if families:
        found = listed(family["households"].name for family in families)
        message = f"leads to several surveys: {found}. Name the household file of one."
    else:
        message = f"does not lead to {wanted}. Put them in one folder, under their original names."
    raise InputError(Problem(message))
