"""Whole commands, from start to exit, and the studies that they run."""

import multiprocessing
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

WHOPAYS = Path(sys.executable).with_name("whopays")
RSS_UNIT = 1 if sys.platform == "darwin" else 1024


class Cost(NamedTuple):
    seconds: float
    peak: int  # bytes, in the largest of its processes


def peak():
    """In bytes: of this process, or of the largest that it has waited for."""
    whose = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    return RSS_UNIT * max(resource.getrusage(own).ru_maxrss for own in whose)


def apart(function, *arguments):
    """In a new process. Our own memory would count in each command's peak."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def command(*words, environment=None):
    with tempfile.TemporaryFile() as log:
        started = time.perf_counter()
        process = subprocess.Popen(list(map(str, words)), stdout=log, stderr=log, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        log.seek(0)
        assert status == 0, log.read().decode()[-2000:]
    return Cost(seconds, usage.ru_maxrss * RSS_UNIT)


def run_afresh(study, out, *options):
    shutil.rmtree(out, ignore_errors=True)
    return command(WHOPAYS, "run", study, "--out", out, *options)


def least(rounds, **jobs):
    """Each job's shortest time and highest peak. Jobs take turns, so that they share any noise."""
    costs = [{name: job() for name, job in jobs.items()} for _ in range(rounds)]
    return {
        name: Cost(min(own[name].seconds for own in costs), max(own[name].peak for own in costs))
        for name in jobs
    }
