"""The report's inflation by group: its sentences, and its charts' rows."""

from dataclasses import dataclass

import polars as pl

from whopays.catalog import BASELINE
from whopays.catalog.surveys import SMALL_SAMPLE
from whopays.reports.chart_rows import REST, Rows
from whopays.reports.figures import (
    CountryFigures,
    CountryTables,
    ScenarioFigures,
    ordered_sum,
    with_category,
)
from whopays.reports.wording import heading, number, percent, revenue_sentence
from whopays.storage.warehouse import Warehouse

MOST_DRIVERS = 7


@dataclass(frozen=True)
class InflationFigures(CountryTables):
    def caveats(self, reform: ScenarioFigures, country: CountryFigures) -> str:
        is_fixed = reform.settings["behaviour"] == "constant_quantities"
        text = (
            "Incomes stay as they were, and households "
            + ("go on buying the same." if is_fixed else "spend no more, so they buy less.")
            + (
                " On that assumption:"
                f" {revenue_sentence(reform, country.currency).replace('Net', 'net', 1)}"
            )
        )
        poorest = self._of("deciles", country, BASELINE).filter(pl.col("income") > 0, decile=1)
        if len(poorest) and (ratio := poorest["expenditure"][0] / poorest["income"][0]) > 1.05:
            text += (
                f" The poorest tenth spend {percent(ratio, 0)} of their income, so their loss"
                " exceeds their inflation."
            )
        return text

    def sentence(self, reform: ScenarioFigures, country: CountryFigures) -> str:
        rates = self._rates(reform, country).select("grouping", "level", "amount")
        by_group = {(grouping, level): rate for grouping, level, rate in rates.iter_rows()}
        text = (
            "The cost of households' baskets changes by"
            f" {number(by_group.get(('all', 'all')), 1, True, 100)}%"
        )
        if ("decile", "1") in by_group and ("decile", "10") in by_group:
            poorest, richest = (
                number(by_group["decile", own], 1, True, 100) for own in ("1", "10")
            )
            text += f": {poorest}% for the poorest tenth, and {richest}% for the richest"
        return f"{text}."

    def _rates(self, reform: ScenarioFigures, country: CountryFigures) -> pl.DataFrame:
        return (
            self._of("contributions", country, reform.name)
            .group_by("grouping", "level", maintain_order=True)
            .agg(pl.col("sample").first(), amount=ordered_sum(pl.col("contribution")))
        )

    def drivers(self, reform: ScenarioFigures, country: CountryFigures) -> Rows:
        """Each decile's inflation by the categories that matter most in all scenarios together."""
        table = self._of("contributions", country).filter(grouping="decile")
        sizes = table.group_by("category").agg(ordered_sum(pl.col("contribution")).abs())
        order = sizes.sort("contribution", "category", descending=True)["category"].to_list()
        shown = order if len(order) <= MOST_DRIVERS else [*order[: MOST_DRIVERS - 1], REST]
        kind = pl.when(pl.col("category").is_in(shown)).then("category").otherwise(pl.lit(REST))
        summed = (
            table.filter(scenario=reform.name)
            .group_by(decile=pl.col("level").cast(pl.Int64), kind=kind)
            .agg(share=ordered_sum(pl.col("contribution")))
        )
        ordered = summed.with_columns(
            order=pl.col("kind").replace_strict(shown, range(len(shown)))
        ).sort("decile", "order")
        rows = ordered.with_columns(
            total=ordered_sum(pl.col("share")).over("decile"),
            top=ordered_sum(pl.col("share").clip(0)).over("decile"),
        ).to_dicts()
        return [row | {"label": number(row["total"], 1, factor=100)} for row in rows]

    def rates_by_group(self, reform: ScenarioFigures, country: CountryFigures) -> dict[str, Rows]:
        """Without groups that have too few sample households."""
        rates = self._rates(reform, country).filter(
            ~pl.col("grouping").is_in(["all", "decile"]), pl.col("sample") >= SMALL_SAMPLE
        )
        return {
            str(grouping).replace("_", " "): [
                {
                    "category": heading(level),
                    "amount": rate,
                    "label": number(rate, 1, factor=100),
                    "room": 1.15 * rate,
                }
                for level, rate in own.select("level", "amount").iter_rows()
            ]
            for (grouping,), own in rates.group_by("grouping", maintain_order=True)
        }


def read_inflation(warehouse: Warehouse, countries: list[CountryFigures]) -> InflationFigures:
    tables, goods = {"deciles": warehouse.table("deciles", BASELINE)}, warehouse.table("goods")
    if names := [
        reform.name
        for reform in (countries[0].reforms if countries else ())
        if "inflation" in reform.settings
    ]:
        prices = pl.concat(warehouse.table("prices", name) for name in names)
        both = warehouse.table("group_budgets").join(
            prices, on=["country", "coicop"], maintain_order="left_right"
        )
        tables["contributions"] = with_category(both, goods).with_columns(
            contribution=pl.col("budget_share") * pl.col("price_change")
        )
    return InflationFigures(tables)
