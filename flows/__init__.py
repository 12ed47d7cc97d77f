"""The stage graph, and running it."""

from importlib import import_module
from typing import Any

_RELEASED = {
    "DemandModel": "_demand",
    "InputError": "catalog",
    "Results": "_results",
    "RunError": "flows.outcomes",
    "check_study": "flows.run",
    "estimate_demand": "_demand",
    "estimate_error_correction": "_estimators",
    "estimate_translog": "_estimators",
    "read_economy": "_economies",
    "run_study": "flows.run",
    "save_economy": "_economies",
}
__all__ = list(_RELEASED)


def __getattr__(name: str) -> Any:
    if name not in _RELEASED:
        raise AttributeError(name)
    return getattr(import_module(f"whopays.{_RELEASED[name]}"), name)
