"""From finished stages to `whopays.duckdb` and `report.html`."""

import json
import uuid
from collections import defaultdict
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path

import polars as pl

from whopays.catalog import Notes, Study, Tables
from whopays.catalog.tables import FORMAT_VERSION, schema_of
from whopays.flows.execution import Finished
from whopays.flows.graph import Graph
from whopays.flows.keys import versions
from whopays.reports import REPORT, render_report
from whopays.storage.artifacts import Store
from whopays.storage.files import replacing
from whopays.storage.warehouse import WAREHOUSE, build_warehouse, open_warehouse


def publish(
    study: Study,
    graph: Graph,
    finished: Mapping[str, Finished],
    store: Store,
    out: Path,
    started: datetime,
) -> None:
    """Build both files under other names, and only then rename them into place."""
    about = _describe_run(study, graph, finished, started)
    parts = defaultdict(list)
    own = store.save(about["runs"]["run_id"][0], about)
    for tables in (own, *(outcome.tables for outcome in finished.values())):
        for name, digest in tables.items():
            parts[name].append(store.path_of(digest))
    with replacing(out / REPORT) as report, replacing(out / WAREHOUSE) as database:
        build_warehouse(database, parts)
        with open_warehouse(database) as warehouse:
            report.write_text(render_report(warehouse), encoding="utf-8")


def _describe_run(
    study: Study, graph: Graph, finished: Mapping[str, Finished], started: datetime
) -> Tables:
    run_id = f"{started:%Y%m%d-%H%M%S}-{uuid.uuid4().hex[:6]}"
    seconds: dict[str, float] = defaultdict(float)
    for stage in (*graph.checks, *graph.work):
        seconds[stage.name] += finished[stage.id].seconds
    run = study.model_dump(
        include={"name", "description", "synthetic", "seed", "equivalence_scale", "rank_by"}
    ) | {
        "run_id": run_id,
        "started": started.replace(tzinfo=None),
        "seconds": (datetime.now(UTC) - started).total_seconds(),
        "whopays_version": versions()["whopays"],
        "format_version": FORMAT_VERSION,
        "versions": json.dumps(versions()),
        "stage_seconds": json.dumps({name: round(total, 3) for name, total in seconds.items()}),
    }
    rows: dict[str, list[tuple[object, ...]]] = {
        "inputs": [
            (run_id, country, role, file.path.name, file.size, file.sha256)
            for (country, role), file in graph.files.items()
        ],
        "scenarios": [
            (
                name,
                position,
                scenario.description,
                scenario.model_dump_json(exclude_defaults=True, exclude={"description"}),
            )
            for position, (name, scenario) in enumerate(study.all_scenarios.items())
        ],
        "countries": [
            (
                code,
                country.name or code,
                country.currency,
                country.model_dump_json(exclude_defaults=True, include={"matching", "taxes"}),
            )
            for code, country in study.countries.items()
        ],
    }
    notes = Notes("study")
    notes.warn(
        "synthetic",
        study.synthetic * len(study.countries),
        "Countries whose data are synthetic. The results describe no real population.",
    )
    return {
        "runs": pl.DataFrame([run], schema=schema_of("runs")),
        "notes": notes.table(),
    } | {
        name: pl.DataFrame(table, schema=schema_of(name), orient="row")
        for name, table in rows.items()
    }
