"""From finished stages to a run in the history, `whopays.duckdb` and `report.html`."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import polars as pl

from whopays.flows.graph import PUBLISHED
from whopays.flows.outcomes import FinishedStages
from whopays.flows.plan import Plan
from whopays.flows.publishing.provenance import describe_run, new_run_id
from whopays.reports import render_report
from whopays.storage.cache.artifacts import CUBE, DamagedArtifactError, Store, names_in
from whopays.storage.files import explaining_a_full_disk, sha256_of
from whopays.storage.warehouse.database import WAREHOUSE, build_warehouse, open_warehouse
from whopays.storage.warehouse.history import (
    CONTENTS,
    History,
    Run,
    has_edit_log,
    parts_of,
    record_name,
)
from whopays.storage.warehouse.output import (
    REPORT,
    Say,
    install,
    is_database_edited,
    is_report_edited,
    keep_copy,
    scratch_folder,
    signed,
    warn_of_writer,
)


@dataclass(frozen=True)
class Draft:
    """A run that holds its output folder, and has yet to publish."""

    plan: Plan
    history: History
    store: Store
    elsewhere: str | None  # the store's location, unless it is the folder's own
    fingerprint: str
    started: datetime
    clock: float  # the performance counter at that time

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.clock

    def confirm(self, standing: Run) -> Run:
        """Record that this run would have published just what the `standing` one did."""
        run = replace(
            standing,
            run_id=new_run_id(self.started),
            number=self.history.next_number,
            started=self.started.isoformat(timespec="seconds"),
            seconds=self.seconds,
            computed=0,
            same_as=standing.run_id,
        )
        self.history.announce(run)
        self.history.settle(run)
        return run


def standing_run(draft: Draft, verify_artifacts: bool) -> Run | None:
    """Return the published run, if it had the same inputs and all that it wrote is as it was."""
    out = draft.history.out
    run = draft.history.published
    if run is None or run.fingerprint != draft.fingerprint or has_edit_log(out):
        return None
    with suppress(FileNotFoundError, DamagedArtifactError):
        if sha256_of(out / REPORT) != run.report:
            return None
        if not verify_artifacts or draft.store.are_intact(names_in(draft.store.get(run.contents))):
            return run
    return None


def publish(draft: Draft, finished: FinishedStages, threads: int | None, say: Say) -> Run:
    """Build both files apart, record the run, and only then rename them into place."""
    store = draft.store
    study = draft.plan.study
    run_id = new_run_id(draft.started)
    contents = _list_contents(draft, run_id, finished)
    contents_hash = store.put(contents).sha256

    with scratch_folder(draft.history.out) as scratch, ThreadPoolExecutor(2) as background:
        flushing = background.submit(store.flush, [contents_hash, *contents["sha256"]])
        database = scratch / WAREHOUSE
        report = scratch / REPORT
        with explaining_a_full_disk(draft.history.out / WAREHOUSE):
            build_warehouse(database, parts_of(contents, store.fetch(contents, scratch)), threads)
        hashing = background.submit(sha256_of, database)
        with open_warehouse(database) as warehouse:
            report.write_bytes(signed(render_report(warehouse)))
        run = Run(
            run_id=run_id,
            number=draft.history.next_number,
            started=draft.started.isoformat(timespec="seconds"),
            seconds=draft.seconds,
            name=study.name,
            synthetic=study.synthetic,
            countries=len(study.countries),
            scenarios=len(draft.plan.scenarios),
            stages=len(finished),
            computed=sum(not outcome.reused for _, outcome in finished),
            same_as=None,
            fingerprint=draft.fingerprint,
            store=draft.elsewhere,
            contents=contents_hash,
            inputs=[file.sha256 for file in draft.plan.files.values()],
            database=hashing.result(),
            report=sha256_of(report),
        )
        flushing.result()
        _put_in_place(draft, run, database, report, say)
    return run


def _list_contents(draft: Draft, run_id: str, finished: FinishedStages) -> pl.DataFrame:
    """List every artifact that the run needs kept. Only those to publish bear a table's name."""
    about = describe_run(run_id, draft.plan, finished, draft.store, draft.started, draft.seconds)
    rows: list[tuple[str | None, str | None, str, str]] = [
        (None, None, name, draft.store.put(table).sha256) for name, table in about.items()
    ]
    for stage, outcome in finished:
        for stored_as, artifact in outcome.tables.items():
            if artifact.is_cube:
                name = CUBE
            elif stored_as.startswith(f"{PUBLISHED}/"):
                name = stored_as.removeprefix(f"{PUBLISHED}/")
            else:
                name = f"{stage.name}/{stored_as}"
            rows.append((outcome.key, stage.country, name, artifact.sha256))
    return pl.DataFrame(rows, CONTENTS, orient="row")


def _put_in_place(draft: Draft, run: Run, database: Path, report: Path, say: Say) -> None:
    """Keep a copy of any file that somebody has edited, and rename the new ones over the old."""
    out = draft.history.out
    history = History.of(out)  # afresh, since somebody may have edited a file meanwhile
    if is_database_edited(history):
        keep_copy(out / WAREHOUSE, say)
    if is_report_edited(out / REPORT):
        keep_copy(out / REPORT, say)
    warn_of_writer(out, say)
    history.announce(run)
    draft.store.objects.write(record_name(run), run.sealed())
    install({database: out / WAREHOUSE, report: out / REPORT})
    history.settle(run)
