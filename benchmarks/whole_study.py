"""The `whopays run` command, from start to exit, on 27 synthetic countries."""

import multiprocessing
import os
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from large_study import write_study
from polars.testing import assert_frame_equal
from timing import Comparison, Memory

from whopays.storage.history import open_results

COUNTRIES, HOUSEHOLDS = 27, 10_000
ROUNDS = 2


def study_of(folder, countries, households):
    # Our own memory would count in each command's peak. A fork can hang once Polars has run.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(write_study, folder, countries, households).result()


def command(study, out, workers):
    """Its seconds, and the peak memory of the largest of its processes, the publisher included."""
    arguments = ["run", study, "--out", out, "--workers", str(workers)]
    with tempfile.TemporaryFile() as log:
        started = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, "-m", "whopays.cli", *arguments], stdout=log, stderr=log
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        log.seek(0)
        assert status == 0, log.read().decode()[-2000:]
    return seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def table(out, name):
    with open_results(out) as warehouse:
        return warehouse.table(name)


def compare():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command(study_of(folder / "warm", 1, 500), folder / "warm" / "results", 1)  # compiles
        study = study_of(folder / "study", COUNTRIES, HOUSEHOLDS)
        rounds = []
        for _ in range(ROUNDS):  # in turns, so that they share any noise
            for out in ("one", "two"):
                shutil.rmtree(folder / out, ignore_errors=True)
            runs = (("one", 1), ("two", 2), ("two", 2))
            rounds.append([command(study, folder / out, workers) for out, workers in runs])
        one, two, again = np.min(rounds, axis=0)[:, 0]
        for name in ("totals", "deciles", "indicators"):
            results = (table(folder / out, name) for out in ("one", "two"))
            assert_frame_equal(*results, check_exact=True)
        yield Comparison("27 countries, two workers", "one worker", two, one, 1.6)
        yield Comparison("The same, unchanged", "the first run", again, two, 10)
        yield Memory("27 countries", np.max(rounds, axis=(0, 1))[1], 2)

        study = study_of(folder / "large", COUNTRIES, 10 * HOUSEHOLDS)
        large, peak = command(study, folder / "large" / "results", 2)
        yield Comparison("Ten times the households", "13 times the first run", large, 13 * two, 1)
        yield Memory("Ten times the households", peak, 4)
