"""The figures that a reader wants, as shares of income and changes from the baseline."""

import json
from dataclasses import dataclass
from typing import Any

import polars as pl

from whopays.catalog import BASELINE
from whopays.catalog.surveys import SMALL_SAMPLE
from whopays.catalog.tables import TAX_KINDS
from whopays.storage.warehouse import Warehouse

REVENUE = (*TAX_KINDS, "carbon_cost", "transfer", "income_change", "net_revenue")

_KEY = ("country", "scenario")


@dataclass(frozen=True)
class ScenarioFigures:
    name: str
    description: str | None
    settings: dict[str, Any]  # as in the study
    # By decile: winners, losers, and gain, tax and each kind of tax as shares of income.
    deciles: pl.DataFrame
    overall: dict[str, float | None]  # gain and tax as shares of income, over all persons
    totals: dict[str, Any]
    changes: dict[str, float]  # of `REVENUE`, from the baseline
    indicators: dict[str, float | None]
    by_category: pl.DataFrame  # category, and the change in its tax
    pool: float  # that its recycling hands back


@dataclass(frozen=True)
class CountryFigures:
    code: str
    name: str
    currency: str | None
    sample: int
    is_matched: bool
    baseline: ScenarioFigures
    reforms: list[ScenarioFigures]
    burden: pl.DataFrame  # decile, category, and the baseline's tax as a share of income


@dataclass(frozen=True)
class CountryTables:
    """Whole tables, of which a part of the report takes one country's rows at a time."""

    tables: dict[str, pl.DataFrame]

    def _of(self, table: str, country: CountryFigures, scenario: str | None = None) -> pl.DataFrame:
        rows = self.tables[table].filter(country=country.code)
        return rows if scenario is None else rows.filter(scenario=scenario)


def read_figures(warehouse: Warehouse) -> list[CountryFigures]:
    """Whole tables are computed first and split after, which is quick for many countries."""
    deciles, goods = warehouse.table("deciles").sort("decile"), warehouse.table("goods")
    shares = _split(_shares(deciles), *_KEY)
    overall = _rows(_overall(deciles))
    totals, rebates = _rows(warehouse.table("totals")), _rows(warehouse.table("rebates"))
    indicators = _split(warehouse.table("indicators").select(*_KEY, "indicator", "value"), *_KEY)
    changes = _split(_tax_changes(warehouse.table("good_totals"), goods), *_KEY)
    burdens = _split(_burden(warehouse.table("decile_goods", BASELINE), deciles, goods), "country")
    matched = set(warehouse.table("match_statistics")["country"]) | set(
        warehouse.table("match_categories")["country"]
    )
    samples = deciles.filter(scenario=BASELINE).group_by("country").agg(pl.col("sample").sum())
    scenarios = warehouse.table("scenarios").sort("position").to_dicts()

    def scenario_figures(country: str, scenario: dict[str, Any]) -> ScenarioFigures:
        key, before = (country, scenario["scenario"]), totals[country, BASELINE]
        return ScenarioFigures(
            scenario["scenario"],
            scenario["description"],
            json.loads(scenario["settings"]),
            shares[key],
            overall[key],
            totals[key],
            {column: totals[key][column] - before[column] for column in REVENUE},
            dict(indicators[key].iter_rows()),
            changes[key],
            rebates[key]["pool"] if key in rebates else totals[key]["transfer"],
        )

    countries = warehouse.table("countries").join(samples, on="country", maintain_order="left")
    return [
        CountryFigures(
            code,
            name,
            currency,
            sample,
            code in matched,
            scenario_figures(code, scenarios[0]),
            [
                scenario_figures(code, scenario)
                for scenario in scenarios[1:]
                if (code, scenario["scenario"]) in totals
            ],
            burdens[code,],
        )
        for code, name, currency, sample in countries.drop("settings").iter_rows()
    ]


def public_deciles(warehouse: Warehouse) -> pl.DataFrame:
    """The decile table for those who may not see microdata."""
    means = pl.col("income", "expenditure", "tax", "gain")
    return warehouse.table("deciles").select(
        *_KEY, "decile", pl.when(pl.col("sample") >= SMALL_SAMPLE).then(means.round(2))
    )


def _split(table: pl.DataFrame, *by: str) -> dict[tuple[Any, ...], pl.DataFrame]:
    return table.partition_by(by, as_dict=True, include_key=False)


def _rows(table: pl.DataFrame) -> dict[tuple[Any, ...], dict[str, Any]]:
    return table.rows_by_key(_KEY, named=True, unique=True)


def _of_income(amount: pl.Expr, income: pl.Expr) -> pl.Expr:
    """A ratio of means. Null where mean income is not positive, and a share has no meaning."""
    return pl.when(income > 0).then(amount / income)


def ordered_sum(values: pl.Expr) -> pl.Expr:
    """A running sum adds in the rows' order, so that a report is the same on any machine."""
    return values.cum_sum().last()


def _shares(deciles: pl.DataFrame) -> pl.DataFrame:
    amounts = pl.col("gain", "tax", "carbon_cost", *TAX_KINDS)
    return deciles.select(
        *_KEY, "decile", "winners", "losers", _of_income(amounts, pl.col("income"))
    )


def _overall(deciles: pl.DataFrame) -> pl.DataFrame:
    sums = deciles.group_by(_KEY).agg(
        ordered_sum(pl.col("gain", "tax", "income") * pl.col("population"))
    )
    return sums.select(*_KEY, _of_income(pl.col("gain", "tax"), pl.col("income")))


def with_category(table: pl.DataFrame, goods: pl.DataFrame) -> pl.DataFrame:
    named = goods.select(
        "country", "coicop", category=pl.col("category").fill_null("COICOP " + pl.col("coicop"))
    )
    return table.join(named, on=["country", "coicop"], maintain_order="left")


def _tax_changes(good_totals: pl.DataFrame, goods: pl.DataFrame) -> pl.DataFrame:
    taxes = good_totals.select(*_KEY, "coicop", tax=pl.sum_horizontal(*TAX_KINDS, "carbon_cost"))
    baseline = taxes.filter(scenario=BASELINE)
    return (
        with_category(taxes.join(baseline, on=["country", "coicop"], maintain_order="left"), goods)
        .group_by(*_KEY, "category")
        .agg(change=ordered_sum(pl.col("tax") - pl.col("tax_right")))
        .sort("category")
    )


def _burden(decile_goods: pl.DataFrame, deciles: pl.DataFrame, goods: pl.DataFrame) -> pl.DataFrame:
    key = ["country", "decile"]
    return (
        with_category(decile_goods, goods)
        .group_by(*key, "category")
        .agg(ordered_sum(pl.col("tax")))
        .join(deciles.filter(scenario=BASELINE).select(*key, "income"), on=key)
        .select(*key, "category", share=_of_income(pl.col("tax"), pl.col("income")))
        .sort("decile", "category")
    )
