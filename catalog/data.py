"""The catalog's own YAML files."""

from functools import cache
from importlib.resources import files
from typing import Any

import yaml


@cache
def load(*path: str) -> Any:
    """Callers share the result, and must not change it."""
    text = files("whopays.catalog").joinpath(*path).read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
