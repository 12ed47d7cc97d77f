"""The stage graph, and running it. The names here are whopays's Python API.

`graph` lays out a study's stages, `stages` says what each does, `execution` runs them, and
`publication` turns their artifacts into the warehouse and the report.
"""

from whopays.catalog import InputError
from whopays.flows.results import Results
from whopays.flows.run import check_study, run_study

__all__ = ["InputError", "Results", "check_study", "run_study"]
