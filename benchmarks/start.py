"""How long the command takes to start, and how much more the first run after installing."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from commands import WHOPAYS, command, least
from timing import Comparison


def compare():
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    cost = least(
        30,
        ours=lambda: command(WHOPAYS, "--help", environment=environment),
        click=lambda: command(sys.executable, "-c", "import click", environment=environment),
    )
    yield Comparison(
        "whopays --help", "importing click", *(c.seconds for c in cost.values()), 1 / 2
    )

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name) / "home"
        # As after pip's install: Python's bytecode is there, but no kernel and no chart.
        environment |= {"NUMBA_CACHE_DIR": f"{folder}/kernels", "XDG_CACHE_HOME": f"{folder}/cache"}

        def demo(out):
            return command(WHOPAYS, "demo", "--out", folder / out, environment=environment)

        def first():
            shutil.rmtree(folder, ignore_errors=True)
            return demo("first")

        cost = least(3, first=first, second=lambda: demo("second"))
        seconds = (own.seconds for own in cost.values())
        yield Comparison("The first whopays demo", "the second", *seconds, 1 / 3)
