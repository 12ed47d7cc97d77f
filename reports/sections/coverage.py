"""Coverage: the baseline's totals against the budget survey's and the national accounts'."""

from pathlib import Path
from typing import Any

import polars as pl

from whopays.catalog.reference.codes import ALL
from whopays.reports.disclosure import PublicWarehouse
from whopays.reports.registry import ReportSection
from whopays.reports.wording import ITEM_NAMES

ITEM_NAMES_IN_COICOP_2018 = ITEM_NAMES | {"12": "Insurance and finance", "13": "Other"}


def read_coverage(public: PublicWarehouse) -> dict[str, list[dict[str, Any]]]:
    """Return the rows of each country that has a second survey or accounts to compare with."""
    matched = set(public.table("match_statistics")["country"])
    in_coicop_2018 = set(public.table("surveys").filter(classification="coicop2018")["country"])
    rows_by_country = {}
    for (country,), items in public.table("coverage").group_by("country", maintain_order=True):
        if country not in matched and items["national_accounts"].is_null().all():
            continue
        names = ITEM_NAMES_IN_COICOP_2018 if country in in_coicop_2018 else ITEM_NAMES
        rows_by_country[str(country)] = items.select(
            "results",
            "flag",
            name=pl.col("item").replace(names),
            is_total=pl.col("item") == ALL,
            of_budget_survey=_results_over("budget_survey"),
            of_accounts=_results_over("national_accounts"),
        ).to_dicts()
    return rows_by_country


def _results_over(column: str) -> pl.Expr:
    return pl.when(pl.col(column) != 0).then(pl.col("results") / pl.col(column))


SECTION = ReportSection(
    places={"country": 130}, read=read_coverage, template=Path(__file__).with_suffix(".html")
)
