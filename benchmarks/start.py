"""This times how long the command takes to start, and the first run after installing."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from commands import WHOPAYS, best_costs, run_command
from timing import Comparison

HELP_ROUNDS = 30
DEMO_ROUNDS = 3


def compare():
    """Yield both comparisons. Python keeps its bytecode, as it has after pip's install."""
    environment = dict(os.environ)
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    yield _compare_help(environment)
    yield _compare_first_demo(environment)


def _compare_help(environment):
    costs = best_costs(
        HELP_ROUNDS,
        ours=lambda: run_command(WHOPAYS, "--help", environment=environment),
        click=lambda: run_command(sys.executable, "-c", "import click", environment=environment),
    )
    ours = costs["ours"].seconds
    return Comparison("whopays --help", "importing click", ours, costs["click"].seconds, 1 / 2)


def _compare_first_demo(environment):
    """Time the demo with no kernel compiled and no chart cached, and then once more."""
    with tempfile.TemporaryDirectory() as name:
        home = Path(name) / "home"
        caches = {"NUMBA_CACHE_DIR": f"{home}/kernels", "XDG_CACHE_HOME": f"{home}/cache"}

        def demo(out):
            return run_command(
                WHOPAYS, "demo", "--out", home / out, environment=environment | caches
            )

        def first_demo():
            shutil.rmtree(home, ignore_errors=True)
            return demo("first")

        costs = best_costs(DEMO_ROUNDS, first=first_demo, second=lambda: demo("second"))
    first = costs["first"].seconds
    return Comparison("The first whopays demo", "the second", first, costs["second"].seconds, 1 / 3)
