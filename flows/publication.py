"""From finished stages to a run in the history, `whopays.duckdb` and `report.html`."""

import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime

import polars as pl

from whopays.flows.computation import Done
from whopays.flows.plan import Plan
from whopays.flows.provenance import describe_run
from whopays.reports import render_report
from whopays.storage.cache.artifacts import DamagedArtifactError, Store, names_in
from whopays.storage.files import sha256_of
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
    clock: float

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.clock

    def new_id(self) -> str:
        return f"{self.started:%Y%m%d-%H%M%S}-{uuid.uuid4().hex[:6]}"

    def confirm(self, standing: Run) -> Run:
        """Record that this run would have published just what `standing` did."""
        run = replace(
            standing,
            run_id=self.new_id(),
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
    """The published run, if it had the same inputs and all that it wrote is as it wrote it."""
    out, run = draft.history.out, draft.history.published
    if run is None or run.fingerprint != draft.fingerprint or has_edit_log(out):
        return None
    with suppress(FileNotFoundError, DamagedArtifactError):
        if sha256_of(out / REPORT) == run.report and (
            not verify_artifacts or draft.store.are_intact(names_in(draft.store.get(run.contents)))
        ):
            return run
    return None


def publish(draft: Draft, done: Done, threads: int | None, say: Say) -> Run:
    """Build both files apart, record the run, and only then rename them into place."""
    store, out, run_id = draft.store, draft.history.out, draft.new_id()
    about = describe_run(run_id, draft.plan, done, draft.started, draft.seconds)
    rows = [(None, None, name, store.put(table).sha256) for name, table in about.items()]
    contents = pl.DataFrame(
        [
            *rows,
            *(
                (outcome.key, stage.country, name, artifact.sha256)
                for stage, outcome in done
                for name, artifact in outcome.tables.items()
            ),
        ],
        schema=CONTENTS,
        orient="row",
    )
    listing = store.put(contents).sha256
    with scratch_folder(out) as scratch, ThreadPoolExecutor(2) as beside:
        flushing = beside.submit(store.flush, [listing, *contents["sha256"]])
        database, report = scratch / WAREHOUSE, scratch / REPORT
        parts = parts_of(contents, store.fetch(contents, scratch))
        build_warehouse(database, parts, threads)
        hashing = beside.submit(sha256_of, database)
        with open_warehouse(database) as warehouse:
            report.write_bytes(signed(render_report(warehouse)))
        study = draft.plan.study_file.study
        run = Run(
            run_id=run_id,
            number=draft.history.next_number,
            started=draft.started.isoformat(timespec="seconds"),
            seconds=draft.seconds,
            name=study.name,
            synthetic=study.synthetic,
            countries=len(study.countries),
            scenarios=len(study.all_scenarios),
            stages=len(done),
            computed=sum(not outcome.reused for _, outcome in done),
            same_as=None,
            fingerprint=draft.fingerprint,
            store=draft.elsewhere,
            contents=listing,
            inputs=[file.sha256 for file in draft.plan.files.values()],
            database=hashing.result(),
            report=sha256_of(report),
        )
        flushing.result()
        history = History.of(out)  # afresh, since somebody may have edited a file meanwhile
        if is_database_edited(history):
            keep_copy(out / WAREHOUSE, say)
        if is_report_edited(out / REPORT):
            keep_copy(out / REPORT, say)
        warn_of_writer(out, say)
        history.announce(run)
        store.objects.write(record_name(run), run.sealed())
        install({database: out / WAREHOUSE, report: out / REPORT})
        history.settle(run)
    return run
