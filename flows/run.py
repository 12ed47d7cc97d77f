"""Checking and running a whole study."""

import time
from contextlib import ExitStack
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Literal, TypeAlias

import polars as pl

from whopays._results import Results
from whopays.flows.checks import plan_checks
from whopays.flows.computation import Done, run_checks, run_work
from whopays.flows.engine import Engine, Request
from whopays.flows.execution import Job, run_on_threads
from whopays.flows.keys import fingerprint
from whopays.flows.plan import Plan
from whopays.flows.publication import Draft, publish, standing_run
from whopays.storage.cache.artifacts import DamagedArtifactError, Store
from whopays.storage.cache.objects import Objects
from whopays.storage.files import make_folder
from whopays.storage.study.study_file import read_study
from whopays.storage.warehouse.history import ARTIFACTS, History, Run
from whopays.storage.warehouse.output import REPORT, is_database_edited, is_report_edited, locked

ATTEMPTS = 3  # where an artifact is damaged between its stage and its use

# The last kind of stage to run, or whether to publish always or only after a change.
Goal: TypeAlias = Literal["ingest", "impute", "simulate", "publish", "refresh"]


def run_study(
    study: str | Path,
    out: str | Path | None = None,
    *,
    data: str | Path | None = None,
    store: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """Run a study file as `whopays run` does, and return its tables.

    `out` defaults to `results` beside the study. Bad input raises `InputError`, and any other
    failure `RunError` or `OSError`. Earlier results then stay as they were.
    """
    request = Request(
        Path(study), _path(out), _path(data), str(store) if store else None, workers, scheduler
    )
    folder, record = run(Engine(request, say=lambda line: None))
    assert record is not None
    return Results(folder, record.run_id)


def check_study(study: str | Path, *, data: str | Path | None = None) -> pl.DataFrame:
    """Validate a study and its files, and return the notes that reading them gives.

    Raises `InputError` with every problem found.
    """
    return _check(plan_checks(read_study(Path(study), _path(data))))


def run(engine: Engine, goal: Goal = "publish") -> tuple[Path, Run | None]:
    """The output folder, and the run's record if it left one."""
    request, say = engine.request, engine.say
    started = datetime.now(UTC), time.perf_counter()
    plan = engine.step("read the study", partial(_read, request))
    out = request.out or plan.study_file.folders.study / "results"
    with locked(out, say) as waited:
        if waited:  # the files may have changed since
            started = datetime.now(UTC), time.perf_counter()
            plan = engine.step("read the study", partial(_read, request))
        draft = engine.step("open the results", partial(_draft, plan, out, request, *started))
        if goal in ("publish", "refresh") and (standing := standing_run(draft, goal == "publish")):
            say(f"Nothing has changed since run {standing.run_id}, whose results stay in place.")
            return out, (draft.confirm(standing) if goal == "publish" else None)
        for attempt in range(1, ATTEMPTS):
            try:
                return out, _attempt(draft, engine, goal, again=attempt > 1)
            except DamagedArtifactError as error:
                say(f"Warning: {error}. Making it again.")
        return out, _attempt(draft, engine, goal, again=True)


def _read(request: Request) -> Plan:
    plan = plan_checks(read_study(request.study, request.data))
    if plan.problems:
        _check(plan)  # raises these and all others, and writes nothing
    return plan


def _check(plan: Plan) -> pl.DataFrame:
    with Store.in_memory() as store:
        done = run_checks(plan, partial(run_on_threads, Job(store)), say=lambda line: None)
        notes = (store.get(outcome.tables["notes"].sha256) for _, outcome in done)
        return pl.concat([plan.study_file.notes.table(), *notes])


def _draft(plan: Plan, out: Path, request: Request, started: datetime, clock: float) -> Draft:
    """Refuse, before any work, a folder or a store that the results could not go into."""
    history, own = History.of(out), Objects.at(out / ARTIFACTS).location
    if history.published:
        history.settle(history.published)
    is_database_edited(history)
    is_report_edited(out / REPORT)
    make_folder(out / "runs")
    store = Store.open(request.store or own, create=True)
    elsewhere = None if store.objects.location == own else store.objects.location
    return Draft(plan, history, store, elsewhere, fingerprint(plan, elsewhere), started, clock)


def _attempt(draft: Draft, engine: Engine, goal: Goal, again: bool) -> Run | None:
    done = _compute(draft.plan, draft.store, engine, goal, again)
    if goal not in ("publish", "refresh"):
        return None
    engine.say("Publishing the database and the report")
    return engine.step("publish", partial(publish, draft, done, engine.request.workers, engine.say))


def _compute(plan: Plan, store: Store, engine: Engine, goal: Goal, again: bool) -> Done:
    request, say, job = engine.request, engine.say, Job(store)

    def share_inputs() -> None:
        for stage in plan.checks:
            for file in stage.files.values():
                store.share(file, again)

    with ExitStack() as stack:
        if request.uses_cluster:
            visit = stack.enter_context(store.visit())
            job = replace(job, visit=visit, shares_inputs=request.scheduler is not None)
        runner = stack.enter_context(engine.runner(job))
        if job.shares_inputs:
            engine.step("share the inputs", share_inputs)
        say("Reading and checking")
        done = run_checks(plan, runner, say)
        if goal != "ingest":
            say("Matching and simulating")
            done += run_work(plan, done, runner, say, "impute" if goal == "impute" else None)
        return done


def _path(path: str | Path | None) -> Path | None:
    return None if path is None else Path(path)
