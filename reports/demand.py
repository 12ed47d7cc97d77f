"""The report's elasticities: a heat map for each demand system, and any adjustment paths."""

from dataclasses import dataclass

import polars as pl

from whopays.catalog.reference.codes import ALL
from whopays.reports.chart_rows import Rows
from whopays.reports.disclosure import PublicWarehouse
from whopays.reports.wording import SYSTEM_NAMES, heading, marked, number
from whopays.storage.warehouse.database import Warehouse

BUDGET = "Budget"
SURE = 1.96  # standard errors


@dataclass(frozen=True)
class SystemFigures:
    name: str
    cells: Rows
    paths: Rows
    own: list[tuple[str, str, str]]  # each good, with its budget and own-price elasticities


def read_demand(warehouse: Warehouse) -> dict[str, list[SystemFigures]]:
    """By country."""
    warehouse = PublicWarehouse.of(warehouse)
    is_own = pl.col("good") == pl.col("other")
    paths = warehouse.table("adjustment_paths").filter(is_own, kind="uncompensated")
    table = warehouse.table("elasticities").filter(
        pl.col("kind").is_in(["income", "uncompensated"])
    )
    figures: dict[str, list[SystemFigures]] = {}
    for (country, system), rows in table.group_by("country", "system", maintain_order=True):
        cells = [
            {
                "good": good,
                "to": other or BUDGET,
                "value": value,
                "label": marked(number(value, 2), flag),
                "margin": "" if error is None else f"±{number(SURE * error, 2)}",
                "is_sure": error is None or abs(value) > SURE * error,
                "flag": flag,
            }
            for good, other, value, error, flag in rows.select(
                "good", "other", "value", "standard_error", "flag"
            ).iter_rows()
        ]
        text = {
            (own["good"], own["to"]): f"{own['label']} {own['margin']}".strip() for own in cells
        }
        goods = rows["good"].unique(maintain_order=True)
        figures.setdefault(str(country), []).append(
            SystemFigures(
                heading(SYSTEM_NAMES[str(system)]),
                cells,
                paths.filter(country=country, system=system)
                .select("good", "period", "value", "flag")
                .to_dicts(),
                [(good, text[good, BUDGET], text[good, good]) for good in goods],
            )
        )
    return figures


def without_households(warehouse: Warehouse) -> dict[str, str]:
    """By code, the names of the countries that have only a series, and of any pool."""
    countries = warehouse.table("countries").join(
        warehouse.table("totals"), "country", how="anti", maintain_order="left"
    )
    pool = (
        {ALL: "All countries, pooled"} if ALL in warehouse.table("elasticities")["country"] else {}
    )
    return dict(countries.select("country", "name").iter_rows()) | pool
