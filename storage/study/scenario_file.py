"""A scenario in a file of its own, which a study names under `scenarios`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from whopays.catalog import InputError, Problem
from whopays.storage.files import make_folder, shown

SUFFIXES = (".yaml", ".yml")


def write_scenario(path: Path, scenario: Mapping[str, Any]) -> None:
    """Write a scenario's keys to a new YAML file. An existing file is never replaced."""
    if path.suffix.casefold() not in SUFFIXES:
        message = "is no name for a scenario's file. End it in .yaml."
        raise InputError(Problem(message, shown(path)))
    make_folder(path.absolute().parent)
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(yaml.safe_dump(dict(scenario), sort_keys=False, allow_unicode=True))
    except FileExistsError:
        message = "exists, and is left as it is. Take another name."
        raise InputError(Problem(message, shown(path))) from None
