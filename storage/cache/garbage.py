"""Freeing what no kept run needs. Only names that we give are ever removed."""

import re
import time
from collections.abc import Iterator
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

# In a store outside the output folder, another folder's run may be under way.
GRACE_SECONDS = 24 * 3600

_HASH = "[0-9a-f]{64}"
# In the order of removal, so that no record outlasts what it names.
_OURS = {
    "runs": rf"{RUN_ID}\.json",
    "stages": rf"{_HASH}\.json",
    "tables": rf"{_HASH}\.parquet",
    "cubes": rf"{_HASH}\.zip",
    "inputs": _HASH,
    "visits": "[0-9a-f]{32}",
}


@dataclass(frozen=True)
class Freed:
    kept: int  # runs
    forgotten: int
    files: int
    size: int


def collect_garbage(history: History, keep: int | None, dry_run: bool) -> Freed:
    """Keep the published run and the last `keep` with results of their own, or else all."""
    if history.damaged:
        raise InputError(*(_damaged(shown(path)) for path in history.damaged))
    published = history.published
    ids = {run.run_id for run in history.publishers[-(keep or 0) :]}
    ids |= {published.run_id} if published else set()
    dropped = [run for run in history.runs if (run.same_as or run.run_id) not in ids]
    stored = [*history.publishers, *history.unpublished]
    garbage = []
    for location in dict.fromkeys([None, *(run.store for run in stored)]):
        store = Store.open(location or history.out / ARTIFACTS)
        own = [run for run in stored if run.store == location]
        garbage.append((store, _unneeded(store, own, ids, is_shared=location is not None)))
    if not dry_run:
        for store, sizes in garbage:
            for name in sizes:
                store.objects.remove(name)
        for run in reversed([*dropped, *history.unpublished]):
            history.forget(run)
    freed = [size for _, sizes in garbage for size in sizes.values()]
    return Freed(len(history.runs) - len(dropped), len(dropped), len(freed), sum(freed))


def _unneeded(store: Store, own: list[Run], kept: set[str], is_shared: bool) -> dict[str, int]:
    sizes = {
        name: size
        for folder, pattern in _OURS.items()
        for name, size in store.objects.sizes(folder).items()
        if re.fullmatch(f"{folder}/({pattern}|{PARTIAL_NAME})", name)
    }
    pins = {name for name in sizes if re.fullmatch(rf"runs/{_OURS['runs']}", name)}
    others = [_pinned(store, name) for name in pins - {record_name(run) for run in own}]
    needed: set[str] = set()
    released: set[str] = set()
    for run in (*others, *own):
        is_kept = run in others or run.run_id in kept
        try:
            (needed if is_kept else released).update(_needs(store, run))
        except DamagedArtifactError as error:
            if is_kept:
                message = (
                    f"What run {run.run_id} needs is unknown: {error}. Restore that file, or forget"
                    " the run with --keep."
                )
                raise InputError(Problem(message)) from None

    def is_settled(name: str) -> bool:
        with suppress(FileNotFoundError):
            return time.time() - store.objects.modified(name) > GRACE_SECONDS
        return False

    return {
        name: size
        for name, size in sizes.items()
        if name not in needed and (not is_shared or name in released or is_settled(name))
    }


def _pinned(store: Store, name: str) -> Run:
    place = f"{store.objects.location}/{name}"
    if (run := Run.unsealed(store.objects.read(name), place)) is None:
        raise InputError(_damaged(place))
    return run


def _needs(store: Store, run: Run) -> Iterator[str]:
    yield from (record_name(run), table_name(run.contents), *map(input_name, run.inputs))
    contents = store.get(run.contents)
    yield from names_in(contents)
    yield from map(stage_name, contents["key"].drop_nulls())


def _damaged(place: str) -> Problem:
    message = "is damaged, so what its run needs is unknown. Restore it, or delete it."
    return Problem(message, place)
