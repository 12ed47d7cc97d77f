"""The tables that describe a run: what it read, how it was set, and what it computed."""

import json
from collections import defaultdict
from datetime import datetime
from typing import Any

import polars as pl

from whopays.catalog import Tables
from whopays.catalog.tables.schemas import FORMAT_VERSION, schema_of
from whopays.flows.computation import Done
from whopays.flows.keys import code_hash, versions
from whopays.flows.plan import Plan

# A path says where a file was on one machine. `inputs` says what the file was.
_PATHS = {"path": True, "members": {"path"}, "expenditures": {"path"}}
_LINKED = {"path": True, "concordance": {"path"}}
_NOT_SETTINGS: Any = {
    "name": True,
    "currency": True,
    "budget_survey": _PATHS,
    "income_survey": _PATHS,
    "consumption_series": {"path"},
    "projection": {"inputs": {"__all__": {"path"}}},
    "economy": {"path": True, "use": {"path"}, "emissions": _LINKED, "bridge": _LINKED},
}


def describe_run(run_id: str, plan: Plan, done: Done, started: datetime, seconds: float) -> Tables:
    study = plan.study_file.study
    scenarios = study.all_scenarios
    scenarios |= {name: study.scenarios[name] for name in study.projected if name not in scenarios}
    by_stage: dict[str, float] = defaultdict(float)
    for stage, outcome in done:
        by_stage[stage.name] += outcome.seconds
    run = study.model_dump(
        include={"name", "description", "synthetic", "seed", "equivalence_scale", "rank_by"}
    ) | {
        "run_id": run_id,
        "started": started.replace(tzinfo=None),
        "seconds": seconds,
        "whopays_version": versions()["whopays"],
        "format_version": FORMAT_VERSION,
        "versions": json.dumps(versions() | {"code": code_hash()[:12]}),
        "settings": study.model_dump_json(
            include={
                "economy",
                "demand",
                "groupings",
                "projection",
                "disclosure",
                "uncertainty",
                "sweep",
                "solve",
                "optimise",
            },
            exclude=_NOT_SETTINGS,
            exclude_defaults=True,
        ),
        "stage_seconds": json.dumps({name: round(total, 3) for name, total in by_stage.items()}),
    }
    rows: dict[str, list[tuple[object, ...]]] = {
        "stages": [
            (run_id, stage.name, stage.country, stage.part or None, o.reused, o.seconds, o.key)
            for stage, o in done
        ],
        "inputs": [
            (run_id, country, role, file.path.name, file.size, file.sha256)
            for (country, role), file in plan.files.items()
        ],
        "scenarios": [
            (
                name,
                position,
                scenario.description,
                scenario.model_dump_json(
                    exclude_defaults=True, exclude={"description": True, "inflation": {"path"}}
                ),
            )
            for position, (name, scenario) in enumerate(scenarios.items())
        ],
        "countries": [
            (
                code,
                country.name or code,
                country.currency,
                country.model_dump_json(exclude_defaults=True, exclude=_NOT_SETTINGS),
            )
            for code, country in study.countries.items()
        ],
    }
    return {
        "runs": pl.DataFrame([run], schema=schema_of("runs")),
        "notes": plan.study_file.notes.table(),
    } | {
        name: pl.DataFrame(table, schema=schema_of(name), orient="row")
        for name, table in rows.items()
    }
