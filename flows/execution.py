"""Running stages. Tasks pass hashes, never tables, so any scheduler can carry them."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import dask.threaded
from dask.task_spec import Task, TaskRef

from whopays.catalog import InputError, Notes, Problem
from whopays.flows.graph import Stage
from whopays.flows.keys import stage_key
from whopays.kernels import serial_blas
from whopays.storage.artifacts import Store


@dataclass(frozen=True)
class Finished:
    tables: Mapping[str, str]  # each table's hash
    seconds: float
    reused: bool


@dataclass(frozen=True)
class Refused:
    """Bad input stopped the stage or, if there are no problems, one that it needs."""

    problems: tuple[Problem, ...] = ()


Outcome: TypeAlias = Finished | Refused
Listener: TypeAlias = Callable[[Stage, Outcome], None]


def perform(stage: Stage, store: Store, *needed: Outcome) -> Outcome:
    """Run one stage, unless the store already has its tables. `needed` follows `stage.needs`."""
    started = time.perf_counter()
    inputs = {}
    for (argument, need), outcome in zip(stage.needs.items(), needed, strict=True):
        if not isinstance(outcome, Finished):
            return Refused()
        inputs[argument] = {table: outcome.tables[table] for table in need.tables}
    key = stage_key(stage, inputs)
    if (hashes := store.find(key)) is not None:
        return Finished(hashes, time.perf_counter() - started, reused=True)
    notes = Notes(stage.name, stage.country)
    tables = {argument: store.load(hashes) for argument, hashes in inputs.items()}
    try:
        with serial_blas():
            made = stage.work(notes, stage.country, **stage.settings, **tables)
    except InputError as error:
        return Refused(error.problems)
    hashes = store.save(key, made | {"notes": notes.table()})
    return Finished(hashes, time.perf_counter() - started, reused=False)


def run_locally(
    stages: Sequence[Stage],
    store: Store,
    earlier: Mapping[str, Outcome],
    workers: int | None,
    listener: Listener,
) -> dict[str, Outcome]:
    """Run the stages side by side on Dask's threaded scheduler."""

    def perform_aloud(stage: Stage, *needed: Outcome) -> Outcome:
        outcome = perform(stage, store, *needed)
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
    return dict(zip(tasks, dask.threaded.get(tasks, list(tasks), num_workers=workers), strict=True))
