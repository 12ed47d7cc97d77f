"""A stage's key: the hash of its inputs' content, its settings and the code that runs it."""

import hashlib
import json
import platform
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version

from pydantic import BaseModel

from whopays.flows.graph import Stage
from whopays.flows.plan import Plan
from whopays.storage.cache.artifacts import Artifact
from whopays.storage.cache.source import source_hash
from whopays.storage.files import InputFile

_PACKAGES = ("catalog", "flows", "kernels", "reports", "storage", "transforms")
_LIBRARIES = (
    "duckdb",
    "numba",
    "numpy",
    "polars",
    "pyreadstat",
    "python-calamine",
    "scipy",
    "pycountry",
    "xarray",
    "zarr",
)


@cache
def versions() -> dict[str, str]:
    """Of everything that takes part in a result."""
    return {"python": ".".join(platform.python_version_tuple()[:2])} | {
        name: version(name) for name in ("whopays", *_LIBRARIES)
    }


@cache
def code_hash() -> str:
    return hashlib.sha256(json.dumps([versions(), source_hash(*_PACKAGES)]).encode()).hexdigest()


def stage_key(stage: Stage, inputs: Mapping[str, Mapping[str, Artifact]]) -> str:
    """`inputs` has the tables behind each of the stage's needs."""
    return _hash(stage.id, stage.settings, stage.files, inputs)


def fingerprint(plan: Plan, store: str | None) -> str:
    """A whole run's key: while it stays the same, so does all that the run publishes."""
    return _hash(plan.study_file.study, list(plan.files.items()), store)


def _hash(*identity: object) -> str:
    return hashlib.sha256(json.dumps([code_hash(), *identity], default=_plain).encode()).hexdigest()


def _plain(setting: object) -> object:
    if isinstance(setting, InputFile):
        return setting.path.name, setting.sha256
    if isinstance(setting, Artifact):
        return setting.sha256
    assert isinstance(setting, BaseModel)
    return setting.model_dump(mode="json")
