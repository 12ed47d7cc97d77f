"""This module reads the YAML files that are installed with whopays."""

from functools import cache
from importlib.resources import files
from typing import Any

import yaml


def load(*path: str) -> Any:
    """Return the content of a YAML file under `catalog/reference`."""
    return load_yaml("whopays.catalog.reference", *path)


@cache
def load_yaml(package: str, *path: str) -> Any:
    """Return the content of a package's YAML file. Callers share it, and must not change it."""
    text = files(package).joinpath(*path).read_text(encoding="utf-8")
    # The loader in C is much faster, but not every build of PyYAML has it.
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load(text, loader)
