"""Running one stage, wherever that is, and many on this process's threads."""

import platform
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any

import polars as pl

from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.flows.graph import Stage
from whopays.flows.keys import code_hash, stage_key, versions
from whopays.flows.outcomes import Failed, Finished, Listener, Outcome, Refused, Skipped
from whopays.storage.cache.artifacts import Artifact, RememberingStore, Store

_APART = {
    "economy_stages": ("economy", "solve", "anchor", "link", "twins"),
    "answer_stages": ("design", "replicate", "errors", "search"),
    "projection_stages": ("calibrate", "project", "incidence"),
}


@dataclass(frozen=True)
class Job:
    """What a run's stages share, as the process that started it sees it."""

    store: Store
    visit: str | None = None  # what a worker in another process must find in the store
    shares_inputs: bool = False  # whether users' files are read from the store
    code: str = field(default_factory=code_hash)
    versions: Mapping[str, str] = field(default_factory=versions)

    def misfit(self) -> str | None:
        """Why this process cannot take part, to follow its name."""
        if self.code != code_hash():
            return other_versions(versions(), self.versions)
        location, reason = self.store.objects.location, ""
        try:
            if self.visit is None or self.store.objects.exists(self.visit):
                return None
        except OSError as error:
            reason = f" ({error})"
        return (
            f"cannot see the store {location}{reason}. Mount it at that path on every worker, give"
            " them its credentials, or name a store that they share with --store."
        )


def other_versions(theirs: Mapping[str, str], ours: Mapping[str, str]) -> str:
    differences = [f"{n} {v} in place of {ours[n]}" for n, v in theirs.items() if v != ours[n]]
    what = ", ".join(differences) or f"other code under the same version, whopays {ours['whopays']}"
    return f"has {what}. Install the same as on this machine, and restart the worker."


def perform(stage: Stage, job: Job, *needed: Outcome) -> Outcome:
    """Run one stage, unless the store already has its tables. `needed` follows `stage.needs`."""
    started = time.perf_counter()
    inputs = {}
    for (argument, need), outcome in zip(stage.needs.items(), needed, strict=True):
        if not isinstance(outcome, Finished):
            return Skipped()
        inputs[argument] = {table: outcome.tables[table] for table in need.tables}
    try:
        if job.visit and (misfit := job.misfit()):  # it may have joined after the others' check
            return Refused((Problem(f"A worker on {platform.node()} {misfit}"),))
        key = stage_key(stage, inputs)
        found = job.store.find(key)
        tables = found or job.store.save(key, _compute(stage, job, inputs))
    except InputError as error:
        return Refused(error.problems)
    except (Exception, pl.exceptions.PanicException) as error:
        return Failed.by(error)
    return Finished(key, tables, time.perf_counter() - started, reused=found is not None)


def _function(stage: Stage) -> Any:
    module = next((own for own, names in _APART.items() if stage.name in names), "stages")
    return getattr(import_module(f"whopays.flows.{module}"), stage.name)


def _compute(stage: Stage, job: Job, inputs: Mapping[str, Mapping[str, Artifact]]) -> Tables:
    # Numba and SciPy are slow to import, and a process that only hands out stages needs neither.
    from whopays.kernels import serial_blas

    work = _function(stage)
    arguments = {**stage.settings, **{name: job.store.load(own) for name, own in inputs.items()}}
    if stage.files:
        arguments["files"] = {
            part: job.store.shared(file) if job.shares_inputs else file
            for part, file in stage.files.items()
        }
    notes = Notes(stage.name, stage.country)
    with serial_blas():
        tables: Tables = work(notes, stage.country, **arguments)
    return tables | {"notes": notes.table()}


def run_on_threads(
    job: Job, stages: Sequence[Stage], earlier: Mapping[str, Outcome], listener: Listener
) -> dict[str, Outcome]:
    """Run the stages side by side on Dask's threaded scheduler."""
    import dask.threaded
    from dask.task_spec import Task, TaskRef

    for stage in stages:
        _function(stage)  # threads that import Numba at once can deadlock
    job = replace(job, store=RememberingStore(job.store.objects))

    def perform_aloud(stage: Stage, *needed: Outcome) -> Outcome:
        outcome = perform(stage, job, *needed)
        listener(stage, outcome)
        return outcome

    tasks = {
        stage.id: Task(
            stage.id,
            perform_aloud,
            stage,
            *(earlier.get(need.stage) or TaskRef(need.stage) for need in stage.needs.values()),
        )
        for stage in stages
    }
    return {**earlier, **dict(zip(tasks, dask.threaded.get(tasks, list(tasks)), strict=True))}
