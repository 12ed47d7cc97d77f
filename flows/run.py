"""Checking and running a whole study."""

import tempfile
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from pathlib import Path

import polars as pl

from whopays.catalog import Problem
from whopays.catalog.problems import refuse
from whopays.flows.execution import Finished, Listener, Outcome, Refused, run_locally
from whopays.flows.graph import Graph, Stage, plan
from whopays.flows.publication import publish
from whopays.flows.results import Results
from whopays.storage.artifacts import Store
from whopays.storage.files import make_folder
from whopays.storage.study_file import StudyFile, read_study
from whopays.transforms.tax import check_codes

Progress = Callable[[str], None]


def run_study(
    study: str | Path,
    out: str | Path | None = None,
    *,
    data: str | Path | None = None,
    workers: int | None = None,
) -> Results:
    """Run a study file as `whopays run` does, and return its tables.

    `out` defaults to `results` beside the study. Bad input raises `InputError`, and leaves
    earlier results as they were.
    """
    return Results(run(Path(study), _path(out), _path(data), workers, progress=lambda line: None))


def check_study(study: str | Path, *, data: str | Path | None = None) -> pl.DataFrame:
    """Validate a study and its files, and return the notes that reading them gives.

    Raises `InputError` with every problem found.
    """
    study_file = read_study(Path(study), _path(data))
    with tempfile.TemporaryDirectory(prefix="whopays-") as folder:
        store = Store(Path(folder))
        finished = _run_checks(
            study_file, plan(study_file), store, None, lambda stage, outcome: None
        )
        return pl.concat(
            store.load({"notes": done.tables["notes"]})["notes"] for done in finished.values()
        )


def run(
    study: Path, out: Path | None, data: Path | None, workers: int | None, progress: Progress
) -> Path:
    """Run and publish a study, and return its output folder."""
    started = datetime.now(UTC)
    study_file = read_study(study, data)
    out = out or study_file.folders.study / "results"
    graph = plan(study_file)
    if study_file.problems or graph.problems:
        check_study(study, data=data)  # raises these and all others, and writes nothing to `out`
    make_folder(out)
    store = Store(out.absolute() / "artifacts")
    total, done = len(graph.checks) + len(graph.work), iter(range(1, 10**9))

    def announce(stage: Stage, outcome: Outcome) -> None:
        if isinstance(outcome, Finished):
            took = "reused" if outcome.reused else f"{outcome.seconds:.1f} s"
            progress(f"[{next(done):>{len(str(total))}}/{total}] {stage.id}: {took}")

    finished = _run_checks(study_file, graph, store, workers, announce)
    outcomes = run_locally(graph.work, store, finished, workers, announce)
    refuse(study_file.placed(_problems(outcomes)))
    progress("Publishing the database and the report")
    publish(study_file.study, graph, finished | _finished(outcomes), store, out, started)
    return out


def _run_checks(
    study_file: StudyFile, graph: Graph, store: Store, workers: int | None, listener: Listener
) -> dict[str, Finished]:
    outcomes = run_locally(graph.checks, store, {}, workers, listener)
    finished = _finished(outcomes)
    problems = [*study_file.problems, *graph.problems, *_problems(outcomes)]
    goods = [
        store.load({"goods": done.tables["goods"]})["goods"]
        for done in finished.values()
        if "goods" in done.tables
    ]
    if study_file.is_whole and len(goods) == len(study_file.study.countries):
        problems += check_codes(
            study_file.study.scenarios, sorted(pl.concat(goods)["coicop"].unique())
        )
    refuse(study_file.placed(problems))
    return finished


def _finished(outcomes: Mapping[str, Outcome]) -> dict[str, Finished]:
    return {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, Finished)}


def _problems(outcomes: Mapping[str, Outcome]) -> list[Problem]:
    return [
        problem
        for outcome in outcomes.values()
        if isinstance(outcome, Refused)
        for problem in outcome.problems
    ]


def _path(path: str | Path | None) -> Path | None:
    return None if path is None else Path(path)
