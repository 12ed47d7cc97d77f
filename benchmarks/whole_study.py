"""`whopays run` on 27 synthetic countries, beside a plain script, and beside what bounds it."""

import sys
import tempfile
from pathlib import Path

from agreement import assert_same_figures, assert_same_summaries
from commands import WHOPAYS, apart, command, least, run_afresh
from large_study import write_study
from timing import Comparison, Figure, Memory

COUNTRIES, HOUSEHOLDS = 27, 10_000
ROUNDS = 2

READ = """
import pathlib, sys, polars
for path in pathlib.Path(sys.argv[1]).glob("*-*.csv"):
    polars.read_csv(path)
"""
COPY = """
import sys, duckdb
duckdb.execute(f'''
    ATTACH '{sys.argv[1]}' AS old (READ_ONLY);
    ATTACH '{sys.argv[2]}' AS new (STORAGE_VERSION 'v1.4.0');
    COPY FROM DATABASE old TO new; CHECKPOINT new
''')
"""


def compare():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run_afresh(apart(write_study, folder / "warm", 1, 500), folder / "out")  # compiles
        study = apart(write_study, folder / "study", COUNTRIES, HOUSEHOLDS)
        database, plain = folder / "out" / "whopays.duckdb", folder / "plain.duckdb"

        def writing(target, *words):
            target.unlink(missing_ok=True)
            return command(sys.executable, *words, target)

        cost = least(
            ROUNDS,
            ours=lambda: run_afresh(study, folder / "out"),
            read=lambda: command(sys.executable, "-c", READ, study.parent),
            plain=lambda: writing(plain, Path(__file__).with_name("plain"), study),
            copy=lambda: writing(folder / "copy.duckdb", "-c", COPY, database),
            again=lambda: command(WHOPAYS, "run", study, "--out", folder / "out"),
            one=lambda: run_afresh(study, folder / "one", "--workers", 1),
            two=lambda: run_afresh(study, folder / "two", "--workers", 2),
        )
        apart(assert_same_figures, database, plain)
        for out in ("one", "two"):
            apart(assert_same_summaries, database, folder / out / "whopays.duckdb")
        ours, read, script, copy, again, one, two = (own.seconds for own in cost.values())
        yield Comparison("27 countries", "a plain script", ours, script, 10)
        yield Comparison("The same", "reading its files with Polars", ours, read, 1 / 8)
        yield Figure("DuckDB copying the finished database", copy, "s")
        yield Comparison("Again, with nothing changed", "the first run", again, ours, 10)
        yield Comparison("On two Dask workers", "one worker", two, one, 1.6)
        yield Memory("27 countries", max(cost["ours"].peak, cost["two"].peak), 2)
        yield Figure("The plain script's peak", cost["plain"].peak / 2**30, "GiB")

        study = apart(write_study, folder / "large", COUNTRIES, 10 * HOUSEHOLDS)
        large = run_afresh(study, folder / "out")
        yield Comparison("Ten times the households", "the first run", large.seconds, ours, 1 / 13)
        yield Memory("Ten times the households", large.peak, 4)
