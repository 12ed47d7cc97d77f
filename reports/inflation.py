"""The report's inflation by group: its sentences, and its charts' rows."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from whopays.catalog import BASELINE
from whopays.reports.chart_rows import Rows
from whopays.reports.disclosure import PublicWarehouse, disclosed
from whopays.reports.figures import CountryFigures, CountryTables, ScenarioFigures, ordered_sum
from whopays.reports.goods import by_category
from whopays.reports.wording import heading, marked, number, percent, revenue_sentence, starred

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
                f" The poorest tenth spend {starred(percent(ratio, 0), poorest['flag'][0])} of"
                " their income, so their loss exceeds their inflation."
            )
        return text

    def sentence(self, reform: ScenarioFigures, country: CountryFigures) -> str:
        rates = self._of("rates", country, reform.name).drop_nulls("amount")
        said = {
            (row["grouping"], row["level"]): starred(
                f"{number(row['amount'], 1, True, 100)}%", row["flag"]
            )
            for row in rates.iter_rows(named=True)
        }
        text = f"The cost of households' baskets changes by {said.get(('all', 'all'), 'n/a')}"
        if (poorest := said.get(("decile", "1"))) and (richest := said.get(("decile", "10"))):
            text += f": {poorest} for the poorest tenth, and {richest} for the richest"
        return f"{text}."

    def drivers(self, reform: ScenarioFigures, country: CountryFigures) -> Rows:
        """Each decile's inflation by the categories that matter most in all scenarios together."""
        rates = self._of("rates", country, reform.name).filter(grouping="decile")
        labels = {int(row["level"]): _label(row) for row in rates.iter_rows(named=True)}
        parts = self._of("drivers", country, reform.name).sort("decile", "order")
        top = ordered_sum(pl.col("amount").fill_null(0).clip(0)).over("decile")
        rows = parts.select("decile", "order", "flag", kind="category", share="amount", top=top)
        return [row | {"label": labels[row["decile"]]} for row in rows.iter_rows(named=True)]

    def rates_by_group(self, reform: ScenarioFigures, country: CountryFigures) -> dict[str, Rows]:
        rates = self._of("rates", country, reform.name).filter(
            ~pl.col("grouping").is_in(["all", "decile"])
        )
        return {
            str(grouping).replace("_", " "): [
                {"category": heading(row["level"]), "amount": row["amount"], "flag": row["flag"]}
                | {"label": _label(row), "room": 1.15 * (row["amount"] or 0)}
                for row in own.iter_rows(named=True)
            ]
            for (grouping,), own in rates.group_by("grouping", maintain_order=True)
        }


def read_inflation(public: PublicWarehouse, countries: list[CountryFigures]) -> InflationFigures:
    tables = {"deciles": public.table("deciles", BASELINE)}
    if names := [
        reform.name
        for reform in (countries[0].reforms if countries else ())
        if "inflation" in reform.settings
    ]:
        prices = pl.concat(public.table("prices", name) for name in names)
        goods = (
            public.whole.table("group_budgets")
            .join(prices, on=["country", "coicop"], maintain_order="left_right")
            .with_columns(amount=pl.col("budget_share") * pl.col("price_change"))
        )
        rates = goods.group_by("country", "scenario", "grouping", "level", maintain_order=True).agg(
            pl.col("sample").first(), ordered_sum(pl.col("amount"))
        )
        counted = public.counted(rates, lambda samples, table: samples.own(table))
        tables["rates"] = disclosed(counted, public.rules)
        deciles = goods.filter(grouping="decile").with_columns(decile=pl.col("level").cast(int))
        tables["drivers"] = by_category(
            public, deciles, MOST_DRIVERS, ["country"], "scenario", "decile"
        )
    return InflationFigures(tables)


def _label(rate: dict[str, Any]) -> str:
    return marked(number(rate["amount"], 1, factor=100), rate["flag"])
