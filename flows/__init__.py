"""The stage graph, and running it. The names here are whopays's Python API.

`checks` and `graph` lay out a study's stages, and `stages` says what each does. `run` takes a study
through them with an `engine`: on threads (`execution`), on a `cluster`, or under Prefect
(`orchestration`). `publication` turns their artifacts into the warehouse and the report.
"""

from whopays.catalog import InputError
from whopays.flows.demand import DemandModel, estimate_demand
from whopays.flows.economies import read_economy, save_economy
from whopays.flows.estimators import estimate_error_correction, estimate_translog
from whopays.flows.outcomes import RunError
from whopays.flows.results import Results
from whopays.flows.run import check_study, run_study

__all__ = [
    "DemandModel",
    "InputError",
    "Results",
    "RunError",
    "check_study",
    "estimate_demand",
    "estimate_error_correction",
    "estimate_translog",
    "read_economy",
    "run_study",
    "save_economy",
]
