"""The figures that a reader wants, as shares of income and changes from the baseline."""

import json
from dataclasses import dataclass
from typing import Any

import polars as pl

from whopays.catalog import BASELINE
from whopays.catalog.tables import TAX_KINDS
from whopays.storage.warehouse import Warehouse

REVENUE = (*TAX_KINDS, "transfer", "net_revenue")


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


def read_figures(warehouse: Warehouse) -> list[CountryFigures]:
    names = (
        "deciles",
        "totals",
        "indicators",
        "goods",
        "good_totals",
        "decile_goods",
        "match_categories",
    )
    tables = {name: warehouse.table(name) for name in names}
    scenarios = warehouse.table("scenarios").sort("position").to_dicts()
    countries = []
    for country in warehouse.table("countries").to_dicts():
        own = {name: table.filter(country=country["country"]) for name, table in tables.items()}
        baseline, *reforms = (_scenario(scenario, own) for scenario in scenarios)
        countries.append(
            CountryFigures(
                country["country"],
                country["name"],
                country["currency"],
                int(own["deciles"].filter(scenario=BASELINE)["sample"].sum()),
                not own["match_categories"].is_empty(),
                baseline,
                reforms,
                _burden(own),
            )
        )
    return countries


def _of_income(amount: pl.Expr, income: pl.Expr) -> pl.Expr:
    """A ratio of means. Null where mean income is not positive, and a share has no meaning."""
    return pl.when(income > 0).then(amount / income)


def _scenario(scenario: dict[str, Any], tables: dict[str, pl.DataFrame]) -> ScenarioFigures:
    name = scenario["scenario"]
    deciles = tables["deciles"].filter(scenario=name).sort("decile")
    before, after = (
        tables["totals"].filter(scenario=own).row(0, named=True) for own in (BASELINE, name)
    )
    persons, income = pl.col("population"), pl.col("income")
    taxes = tables["good_totals"].select("scenario", "coicop", tax=pl.sum_horizontal(TAX_KINDS))
    changes = taxes.filter(scenario=name).join(taxes.filter(scenario=BASELINE), on="coicop")
    return ScenarioFigures(
        name,
        scenario["description"],
        json.loads(scenario["settings"]),
        deciles.select(
            "decile",
            "winners",
            "losers",
            *(
                _of_income(pl.col(column), income).alias(column)
                for column in ("gain", "tax", *TAX_KINDS)
            ),
        ),
        deciles.select(
            _of_income(persons.dot(column), persons.dot(income)).alias(column)
            for column in ("gain", "tax")
        ).row(0, named=True),
        after,
        {column: after[column] - before[column] for column in REVENUE},
        dict(tables["indicators"].filter(scenario=name).select("indicator", "value").iter_rows()),
        _with_category(changes, tables["goods"])
        .group_by("category")
        .agg(change=(pl.col("tax") - pl.col("tax_right")).sum())
        .sort("category"),
    )


def _with_category(table: pl.DataFrame, goods: pl.DataFrame) -> pl.DataFrame:
    named = goods.select(
        "coicop", category=pl.col("category").fill_null("COICOP " + pl.col("coicop"))
    )
    return table.join(named, on="coicop")


def _burden(tables: dict[str, pl.DataFrame]) -> pl.DataFrame:
    incomes = tables["deciles"].filter(scenario=BASELINE).select("decile", "income")
    return (
        _with_category(tables["decile_goods"].filter(scenario=BASELINE), tables["goods"])
        .group_by("decile", "category")
        .agg(pl.col("tax").sum())
        .join(incomes, on="decile")
        .select("decile", "category", share=_of_income(pl.col("tax"), pl.col("income")))
        .sort("decile", "category")
    )
