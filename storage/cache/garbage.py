"""Freeing the artifacts that no kept run needs, as `whopays gc` does.

Only a file with a name that whopays gives is ever removed. A store outside the output folder may be
shared, and the runs of other folders then keep their artifacts by the records that they left in it.
"""

import re
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from whopays.catalog import InputError, Problem
from whopays.storage.cache.artifacts import (
    DamagedArtifactError,
    Store,
    input_name,
    names_in,
    stage_name,
    table_name,
)
from whopays.storage.files import PARTIAL_NAME, shown
from whopays.storage.warehouse.history import ARTIFACTS, RUN_ID, History, Run, record_name

# In a shared store, a file that no run lists may belong to another folder's run that is still under
# way. It stays until it is this old.
GRACE_SECONDS = 24 * 3600

_HASH = "[0-9a-f]{64}"
# The names that we give in each folder of a store. The folders are in the order of removal, so that
# no record outlasts what it names.
_NAME_PATTERNS = {
    "runs": rf"{RUN_ID}\.json",
    "stages": rf"{_HASH}\.json",
    "tables": rf"{_HASH}\.parquet",
    "cubes": rf"{_HASH}\.zip",
    "inputs": _HASH,
    "visits": "[0-9a-f]{32}",
}


@dataclass(frozen=True)
class FreedSpace:
    """This says what a collection freed or, in a dry run, would free."""

    kept: int  # runs
    forgotten: int  # runs
    files: int
    size: int  # bytes


def collect_garbage(history: History, keep: int | None, dry_run: bool) -> FreedSpace:
    """Forget the runs that are not kept, and remove every artifact that no kept run needs.

    The published run is kept, and so are the last `keep` runs with results of their own. Without
    `keep`, all runs are. Nothing is removed until every store has been examined.
    """
    if history.damaged:
        raise InputError(*(_damaged_record(shown(path)) for path in history.damaged))
    kept_ids = _ids_to_keep(history, keep)
    # A run that changed nothing stays or goes with the run whose results it left in place.
    dropped = [run for run in history.runs if (run.same_as or run.run_id) not in kept_ids]

    runs_with_artifacts = [*history.publishers, *history.unpublished]
    locations = dict.fromkeys([None, *(run.store for run in runs_with_artifacts)])
    garbage = []
    for location in locations:
        store = Store.open(location or history.out / ARTIFACTS)
        runs = [run for run in runs_with_artifacts if run.store == location]
        garbage.append((store, _garbage_in(store, runs, kept_ids, is_shared=location is not None)))

    if not dry_run:
        for store, sizes in garbage:
            for name in sizes:
                store.objects.remove(name)
        for run in reversed([*dropped, *history.unpublished]):
            history.forget(run)
    return FreedSpace(
        kept=len(history.runs) - len(dropped),
        forgotten=len(dropped),
        files=sum(len(sizes) for _, sizes in garbage),
        size=sum(sum(sizes.values()) for _, sizes in garbage),
    )


def _ids_to_keep(history: History, keep: int | None) -> set[str]:
    recent = history.publishers[-keep:] if keep else history.publishers
    kept_ids = {run.run_id for run in recent}
    if history.published:
        kept_ids.add(history.published.run_id)
    return kept_ids


def _garbage_in(
    store: Store, runs: Sequence[Run], kept_ids: set[str], is_shared: bool
) -> dict[str, int]:
    """Return the size of each object that can go. `runs` are this folder's runs in the store."""
    sizes = _sizes_of_our_objects(store)
    records = {name for name in sizes if re.fullmatch(rf"runs/{_NAME_PATTERNS['runs']}", name)}
    foreign_records = records - {record_name(run) for run in runs}
    kept_runs = [_read_record(store, name) for name in foreign_records]
    kept_runs += [run for run in runs if run.run_id in kept_ids]
    dropped_runs = [run for run in runs if run.run_id not in kept_ids]

    needed = _needed_by(store, kept_runs)
    unneeded = {name: size for name, size in sizes.items() if name not in needed}
    if not is_shared:
        return unneeded
    released = _released_by(store, dropped_runs)
    return {
        name: size
        for name, size in unneeded.items()
        if name in released or _is_past_grace(store, name)
    }


def _sizes_of_our_objects(store: Store) -> dict[str, int]:
    """Return the size of each object with a name that we give, also if it is half written."""
    sizes = {}
    for folder, pattern in _NAME_PATTERNS.items():
        for name, size in store.objects.sizes(folder).items():
            if re.fullmatch(f"{folder}/({pattern}|{PARTIAL_NAME})", name):
                sizes[name] = size
    return sizes


def _needed_by(store: Store, kept_runs: Sequence[Run]) -> set[str]:
    """Return the objects that the kept runs need. If one's needs are unknown, nothing may go."""
    needed = set()
    for run in kept_runs:
        try:
            needed |= _named_in_record(run) | _named_in_contents(store, run)
        except DamagedArtifactError as error:
            message = (
                f"What run {run.run_id} needs is unknown: {error}. Restore that file, or forget"
                " the run with --keep."
            )
            raise InputError(Problem(message)) from None
    return needed


def _released_by(store: Store, dropped_runs: Sequence[Run]) -> set[str]:
    """Return the objects that the dropped runs needed, as far as that can still be told."""
    released = set()
    for run in dropped_runs:
        released |= _named_in_record(run)
        with suppress(DamagedArtifactError):
            released |= _named_in_contents(store, run)
    return released


def _named_in_record(run: Run) -> set[str]:
    """Return the names of a run's record, of its table of contents and of its inputs."""
    inputs = {input_name(sha256) for sha256 in run.inputs}
    return {record_name(run), table_name(run.contents), *inputs}


def _named_in_contents(store: Store, run: Run) -> set[str]:
    """Return the names of a run's tables and cubes, and of the records of its stages."""
    contents = store.get(run.contents)
    stages = {stage_name(key) for key in contents["key"].drop_nulls()}
    return {*names_in(contents), *stages}


def _is_past_grace(store: Store, name: str) -> bool:
    try:
        return time.time() - store.objects.modified(name) > GRACE_SECONDS
    except FileNotFoundError:
        return False


def _read_record(store: Store, name: str) -> Run:
    place = f"{store.objects.location}/{name}"
    run = Run.unsealed(store.objects.read(name), place)
    if run is None:
        raise InputError(_damaged_record(place))
    return run


def _damaged_record(place: str) -> Problem:
    message = "is damaged, so what its run needs is unknown. Restore it, or delete it."
    return Problem(message, place)
