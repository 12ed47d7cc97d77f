"""The rows that each chart draws."""

from typing import Any

import polars as pl

from whopays.reports.figures import CountryFigures, ScenarioFigures
from whopays.reports.wording import PAID_OUT, REVENUE_NAMES, TAX_NAMES, Unit, number, revenue_names

Rows = list[dict[str, Any]]

MOST_CHANGES = 8
MOST_GOODS = 16
SHARED_AXIS = 6  # times the smallest reform on it
REST = "All other goods"


def gains(scenario: ScenarioFigures, country: CountryFigures) -> Rows:
    """Reforms of like size share one axis, with room for the labels."""
    shares = [
        0.0,
        *(share for reform in _like_size(scenario, country) for share in _gains(reform)),
    ]
    low, high = min(shares), max(shares)
    margin = 0.09 * (high - low) or 0.001
    extent = {
        "low": low - margin * (low < 0 or high == 0),
        "high": high + margin * (high > 0 or low == 0),
    }
    return [
        {
            "decile": decile,
            "gain": gain,
            "label": number(gain, 2 if high - low < 0.1 else 1, factor=100),
        }
        | extent
        for decile, gain in scenario.deciles.select("decile", "gain").iter_rows()
    ]


def _gains(scenario: ScenarioFigures) -> list[float]:
    return [share for share in scenario.deciles["gain"].to_list() if share is not None]


def _like_size(scenario: ScenarioFigures, country: CountryFigures) -> list[ScenarioFigures]:
    """Its group, where a new group starts at each reform that the last group's axis would hide."""
    sizes = {reform.name: max(map(abs, _gains(reform)), default=0) for reform in country.reforms}
    group: list[ScenarioFigures] = []
    for reform in sorted(country.reforms, key=lambda reform: -sizes[reform.name]):
        if group and sizes[reform.name] * SHARED_AXIS < sizes[group[0].name]:
            if any(member is scenario for member in group):
                break
            group = []
        group.append(reform)
    return group


def winners(scenario: ScenarioFigures) -> Rows:
    return [
        {"decile": decile, "fate": fate, "share": share, "order": order}
        for decile, gain, lose in scenario.deciles.select("decile", "winners", "losers").iter_rows()
        for order, (fate, share) in enumerate(
            {"Lose": lose, "No change": max(1 - gain - lose, 0), "Gain": gain}.items()
        )
    ]


def tax_changes(scenario: ScenarioFigures, unit: Unit) -> Rows:
    """The largest changes, and the rest together."""
    changes = scenario.by_category.filter(pl.col("change").abs() > 0.005)
    changes = changes.sort(pl.col("change").abs(), descending=True, maintain_order=True)
    rows = changes.rows()
    if len(rows) > MOST_CHANGES:
        rows = [*rows[: MOST_CHANGES - 1], (REST, changes["change"][MOST_CHANGES - 1 :].sum())]
    return [{"category": category, "amount": change / unit.size} for category, change in rows]


def revenue(country: CountryFigures, unit: Unit) -> Rows:
    return [
        {
            "scenario": reform.name,
            "kind": REVENUE_NAMES[column],
            "amount": (-1 if column in PAID_OUT else 1) * reform.changes[column] / unit.size,
            "net": reform.changes["net_revenue"] / unit.size,
            "order": order,
        }
        for reform in country.reforms
        for order, column in enumerate(list(revenue_names(country))[:-1])
    ]


def burden_by_tax(country: CountryFigures) -> Rows:
    return [
        {"decile": row["decile"], "kind": name, "share": row[column], "order": order}
        | {"top": row["tax"], "label": number(row["tax"], 1, factor=100)}
        for row in country.baseline.deciles.iter_rows(named=True)
        for order, (column, name) in enumerate(TAX_NAMES.items())
    ]


def burden_by_good(country: CountryFigures) -> Rows:
    """The lowest and the highest decile that have an income, by category, heaviest first."""
    burden = country.burden.drop_nulls("share")
    ends = burden.filter(
        (pl.col("decile") == pl.col("decile").min()) | (pl.col("decile") == pl.col("decile").max())
    )
    sizes = ends.group_by("category").agg(pl.col("share").abs().max()).filter(pl.col("share") > 0)
    order = sizes.sort("share", "category", descending=True)["category"].to_list()
    shown = order if len(order) <= MOST_GOODS else [*order[: MOST_GOODS - 1], REST]
    category = pl.when(pl.col("category").is_in(shown)).then("category").otherwise(pl.lit(REST))
    summed = (
        ends.filter(pl.col("category").is_in(order))
        .group_by("decile", category=category)
        .agg(pl.col("share").sum())
    )
    groups = {1: "Poorest tenth", 10: "Richest tenth"}
    return [
        {"category": category, "group": groups.get(decile, f"Decile {decile}"), "share": share}
        for decile, category, share in sorted(
            summed.iter_rows(), key=lambda row: (shown.index(row[1]), row[0])
        )
    ]
