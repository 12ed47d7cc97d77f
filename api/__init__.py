"""Who pays when VAT, excises, carbon prices or inflation move consumer prices.

Describe a `Study`, and `run` it for its `Results`. A `Model` holds one country in memory, to try
reform after reform. `match` only imputes spending. `whopays.extensions` has all that it takes to
add a survey format, a shock, a demand system or a section of the report.

Examples
--------
>>> import whopays
>>> budget, incomes = whopays.sample_surveys()
>>> country = {"budget_survey": budget, "income_survey": incomes, "taxes": {"vat": "21%"}}
>>> model = whopays.Model({"countries": {"XA": country}})
>>> model.simulate({"food": {"vat": {"01": "zero"}}}).totals["scenario"].to_list()
['baseline', 'food']
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from whopays._demand import DemandModel, estimate_demand
    from whopays._economies import read_economy, save_economy
    from whopays._estimators import estimate_error_correction, estimate_translog
    from whopays._model import Model
    from whopays._results import Results
    from whopays._run import match, run
    from whopays._study import Study, sample_surveys
    from whopays.catalog import InputError
    from whopays.flows.outcomes import RunError

    __version__: str

__all__ = [
    "DemandModel",
    "InputError",
    "Model",
    "Results",
    "RunError",
    "Study",
    "__version__",
    "estimate_demand",
    "estimate_error_correction",
    "estimate_translog",
    "match",
    "read_economy",
    "run",
    "sample_surveys",
    "save_economy",
]

# Each name is imported when it is first used, so that importing the package is instant.
_MODULES = {
    "DemandModel": "_demand",
    "InputError": "catalog",
    "Model": "_model",
    "Results": "_results",
    "RunError": "flows.outcomes",
    "Study": "_study",
    "estimate_demand": "_demand",
    "estimate_error_correction": "_estimators",
    "estimate_translog": "_estimators",
    "match": "_run",
    "read_economy": "_economies",
    "run": "_run",
    "sample_surveys": "_study",
    "save_economy": "_economies",
}

if not TYPE_CHECKING:  # a type checker would take it that the package has every name

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("whopays")
        if name in ("extensions", "flows"):
            return import_module(f"whopays.{name}")
        if name not in _MODULES:
            raise AttributeError(f"module 'whopays' has no attribute {name!r}")
        return getattr(import_module(f"whopays.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted([*__all__, "extensions"])
