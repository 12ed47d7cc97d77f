"""What changed from one run to another: files, settings, and rows of results."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from whopays.catalog.tables.schemas import completed, declared_tables, schema_of
from whopays.storage.cache.artifacts import Store
from whopays.storage.warehouse.history import History, Run

# Numbers this close, as a share of their size or of 1, differ only by the order of their sums.
ROUNDING = 1e-9

_STUDY_SETTINGS = ("name", "description", "synthetic", "seed", "equivalence_scale", "rank_by")
_HEADLINES = {"totals": ("net_revenue", "gain"), "indicators": ("gini", "poverty_rate")}


@dataclass(frozen=True)
class RowChanges:
    country: str
    table: str
    added: int
    removed: int
    changed: int
    scenarios: list[str]


@dataclass(frozen=True)
class Differences:
    """Each mapping gives what a thing was and what it is, with None where a run lacks it."""

    files: dict[tuple[str | None, str], tuple[Any, Any]]  # by country and role: name and hash
    settings: dict[str, tuple[Any, Any]]
    headlines: pl.DataFrame  # country, scenario, figure, before, after
    rows: list[RowChanges]
    unchanged: list[str]  # countries


@dataclass(frozen=True)
class _Stored:
    store: Store
    contents: pl.DataFrame

    def hashes(self, table: str, **country: str) -> list[str]:
        return self.contents.filter(table=table, **country)["sha256"].to_list()

    def table(self, name: str, **country: str) -> pl.DataFrame:
        parts = (completed(name, self.store.get(own)) for own in self.hashes(name, **country))
        return pl.concat([pl.DataFrame(schema=schema_of(name)), *parts], how="diagonal_relaxed")


def compare_runs(history: History, first: Run, second: Run) -> Differences:
    with history.reading(first) as one, history.reading(second) as other:
        before, after = _Stored(*one), _Stored(*other)
        countries = pl.concat([before.contents, after.contents])["country"].drop_nulls()
        rows = [
            changes
            for country in countries.unique(maintain_order=True)
            for name, table in declared_tables().items()
            if table.key
            and before.hashes(name, country=country) != after.hashes(name, country=country)
            and (changes := _row_changes(before, after, name, country))
        ]
        return Differences(
            _changed(_files(before), _files(after)),
            _changed(_settings(before), _settings(after)),
            _headlines(before, after),
            rows,
            sorted(set(countries) - {changes.country for changes in rows}),
        )


def _changed(before: Mapping[Any, Any], after: Mapping[Any, Any]) -> dict[Any, tuple[Any, Any]]:
    return dict(_walk(before, after))


def _walk(before: Mapping[Any, Any], after: Mapping[Any, Any]) -> Iterator[tuple[Any, Any]]:
    for key in {**before, **after}:
        old, new = before.get(key), after.get(key)
        if isinstance(old, dict) and isinstance(new, dict):
            yield from ((f"{key}.{inner}", pair) for inner, pair in _walk(old, new))
        elif old != new:
            yield key, (old, new)


def _files(run: _Stored) -> dict[tuple[str | None, str], tuple[str, str]]:
    rows = run.table("inputs").select("country", "role", "path", "sha256").iter_rows()
    return {(country, role): (path, sha256) for country, role, path, sha256 in rows}


def _settings(run: _Stored) -> dict[str, Any]:
    about = run.table("runs").row(0, named=True)
    parts: dict[str, Any] = json.loads(about["settings"] or "{}")

    def by_name(table: str, name: str, *labels: str) -> dict[str, Any]:
        return {
            row[name]: json.loads(row["settings"]) | {label: row[label] for label in labels}
            for row in run.table(table).iter_rows(named=True)
        }

    return (
        {name: about[name] for name in _STUDY_SETTINGS}
        | parts
        | {
            "countries": by_name("countries", "country", "name", "currency"),
            "scenarios": by_name("scenarios", "scenario", "description"),
            "versions": json.loads(about["versions"]),
        }
    )


def _differs(before: pl.Expr, after: pl.Expr) -> pl.Expr:
    size = pl.max_horizontal(before.abs(), after.abs(), 1)
    return ((before - after).abs() > ROUNDING * size).fill_null(before.ne_missing(after))


def _row_changes(before: _Stored, after: _Stored, name: str, country: str) -> RowChanges | None:
    old, new = (run.table(name, country=country) for run in (before, after))
    both = pl.concat([old, new], how="diagonal_relaxed")  # covariates may come and go
    key = declared_tables()[name].key
    values = both.drop(key).schema
    packed = both.select(*key, values=pl.struct(values.names()))
    pairs = packed[: len(old)].join(
        packed[len(old) :], on=key, how="full", coalesce=True, nulls_equal=True
    )
    was, now = pl.col("values"), pl.col("values_right")
    cells = (
        _differs(was.struct[i], now.struct[i])
        if kind.is_float()
        else was.struct[i].ne_missing(now.struct[i])
        for i, kind in enumerate(values.dtypes())
    )
    fates = pairs.select(
        *key,
        added=was.is_null(),
        removed=now.is_null(),
        changed=was.is_not_null() & now.is_not_null() & pl.any_horizontal(cells),
    ).filter(pl.any_horizontal("added", "removed", "changed"))
    if fates.is_empty():
        return None
    added, removed, changed = fates.select("added", "removed", "changed").sum().row(0)
    scenarios = sorted(fates["scenario"].unique()) if "scenario" in key else []
    return RowChanges(country, name, added, removed, changed, scenarios)


def _headlines(before: _Stored, after: _Stored) -> pl.DataFrame:
    key = ["country", "scenario", "figure"]

    def figures(run: _Stored, name: str) -> pl.DataFrame:
        totals = run.table("totals").unpivot(
            _HEADLINES["totals"], index=key[:2], variable_name="figure"
        )
        indicators = run.table("indicators").rename({"indicator": "figure"})
        indicators = indicators.filter(pl.col("figure").is_in(_HEADLINES["indicators"]))
        return pl.concat([totals, indicators.select(totals.columns)]).rename({"value": name})

    return (
        figures(before, "before")
        .join(figures(after, "after"), on=key, maintain_order="left")
        .filter(_differs(pl.col("before"), pl.col("after")))
        .sort("country", pl.col("scenario") != "baseline", "scenario", maintain_order=True)
    )
