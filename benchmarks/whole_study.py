"""This times `whopays run` on 27 synthetic countries, beside a plain script.

It also times two jobs that no run can beat: reading the inputs, and copying the finished database.
"""

import sys
import tempfile
from pathlib import Path

from agreement import assert_same_figures, assert_same_summaries
from commands import WHOPAYS, best_costs, in_new_process, run_afresh, run_command
from large_study import write_study
from timing import GIB, Comparison, Figure, Memory

COUNTRIES = 27
HOUSEHOLDS = 10_000
ROUNDS = 2

PLAIN_SCRIPT = Path(__file__).with_name("plain")
READ_SURVEYS = """
import pathlib, sys, polars
for path in pathlib.Path(sys.argv[1]).glob("*-*.csv"):
    polars.read_csv(path)
"""
COPY_DATABASE = """
import sys, duckdb
duckdb.execute(f'''
    ATTACH '{sys.argv[1]}' AS old (READ_ONLY);
    ATTACH '{sys.argv[2]}' AS new (STORAGE_VERSION 'v1.4.0');
    COPY FROM DATABASE old TO new; CHECKPOINT new
''')
"""


def compare():
    """Yield the study's time and memory beside its peers', and then at ten times the size."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small_study = in_new_process(write_study, folder / "warm", 1, 500)
        run_afresh(small_study, folder / "out")  # compiles the kernels

        costs = _time_study_and_peers(folder)
        seconds = {job: cost.seconds for job, cost in costs.items()}
        ours = seconds["ours"]
        work = f"{COUNTRIES} countries"
        yield Comparison(work, "a plain script", ours, seconds["script"], target=10)
        yield Comparison(
            "The same", "reading its files with Polars", ours, seconds["read"], target=1 / 8
        )
        yield Figure("DuckDB copying the finished database", seconds["copy"], "s")
        yield Comparison(
            "Again, with nothing changed", "the first run", seconds["again"], ours, target=10
        )
        yield Comparison(
            "On two Dask workers",
            "one worker",
            seconds["two_workers"],
            seconds["one_worker"],
            target=1.6,
        )
        peak_bytes = max(costs["ours"].peak_bytes, costs["two_workers"].peak_bytes)
        yield Memory(work, peak_bytes, limit_gib=2)
        yield Figure("The plain script's peak", costs["script"].peak_bytes / GIB, "GiB")

        large_study = in_new_process(write_study, folder / "large", COUNTRIES, 10 * HOUSEHOLDS)
        large = run_afresh(large_study, folder / "out")
        work = "Ten times the households"
        yield Comparison(work, "the first run", large.seconds, ours, target=1 / 13)
        yield Memory(work, large.peak_bytes, limit_gib=4)


def _time_study_and_peers(folder):
    """Return the cost of each job, and check that all that write figures write the same ones."""
    study = in_new_process(write_study, folder / "study", COUNTRIES, HOUSEHOLDS)
    database = folder / "out" / "whopays.duckdb"
    script_database = folder / "plain.duckdb"
    costs = best_costs(
        ROUNDS,
        ours=lambda: run_afresh(study, folder / "out"),
        read=lambda: run_command(sys.executable, "-c", READ_SURVEYS, study.parent),
        script=lambda: _write_with_python(script_database, PLAIN_SCRIPT, study),
        copy=lambda: _write_with_python(folder / "copy.duckdb", "-c", COPY_DATABASE, database),
        again=lambda: run_command(WHOPAYS, "run", study, "--out", folder / "out"),
        one_worker=lambda: run_afresh(study, folder / "one_worker", "--workers", 1),
        two_workers=lambda: run_afresh(study, folder / "two_workers", "--workers", 2),
    )
    in_new_process(assert_same_figures, database, script_database)
    for out in ("one_worker", "two_workers"):
        in_new_process(assert_same_summaries, database, folder / out / "whopays.duckdb")
    return costs


def _write_with_python(target, *arguments):
    """Run Python with these arguments, and last the file that it is to write anew."""
    target.unlink(missing_ok=True)
    return run_command(sys.executable, *arguments, target)
