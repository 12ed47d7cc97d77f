"""The figures that a reader wants, as shares of income and changes from the baseline."""

import json
from dataclasses import dataclass
from typing import Any

import polars as pl

from whopays.catalog import BASELINE
from whopays.catalog.tables.schemas import TAX_KINDS
from whopays.reports.disclosure import CATEGORY, SUPPRESSED, PublicWarehouse
from whopays.storage.warehouse.database import Warehouse

REVENUE = (*TAX_KINDS, "carbon_cost", "transfer", "income_change", "net_revenue")

_KEY = ("country", "scenario")


@dataclass(frozen=True)
class ScenarioFigures:
    name: str
    description: str | None
    settings: dict[str, Any]  # as in the study
    # By decile: flag, winners, losers, and gain, tax and each kind of tax as shares of income.
    deciles: pl.DataFrame
    overall: dict[str, float | None]  # gain and tax as shares of income, over all persons
    totals: dict[str, Any]
    changes: dict[str, float]  # of `REVENUE`, from the baseline
    indicators: dict[str, float | None]
    flags: dict[str, str | None]  # of the indicators
    pool: float  # that its recycling hands back
    # Rows of `intervals` by source, variable and decile: a reform's changes, the baseline's levels.
    intervals: dict[tuple[str, str, int | None], dict[str, Any]]

    @property
    def choice(self) -> str:
        """Its name in the study, which the years of a projected scenario share."""
        return str(self.settings.get("of", self.name))

    def interval(
        self, source: str, variable: str, decile: int | None = None
    ) -> dict[str, Any] | None:
        return self.intervals.get((source, variable, decile))

    def bounds(self, variable: str, decile: int) -> dict[str, float | None]:
        """For a chart's row. Empty without an interval."""
        row = self.interval("deciles", variable, decile)
        return {end: row[end] for end in ("lower", "upper")} if row else {}

    def indicator_against(self, baseline: "ScenarioFigures", name: str) -> float | None:
        """A reform's change, or the baseline's own level."""
        value, before = self.indicators[name], baseline.indicators[name]
        if self is baseline:
            return value
        return None if value is None or before is None else value - before


@dataclass(frozen=True)
class CountryFigures:
    code: str
    name: str
    currency: str | None
    sample: int
    is_matched: bool
    baseline: ScenarioFigures
    reforms: list[ScenarioFigures]

    @property
    def flag(self) -> str | None:
        flag: str | None = self.baseline.totals["flag"]
        return flag


@dataclass(frozen=True)
class CountryTables:
    """Whole tables, of which a part of the report takes one country's rows at a time."""

    tables: dict[str, pl.DataFrame]

    def _of(self, table: str, country: CountryFigures, scenario: str | None = None) -> pl.DataFrame:
        rows = self.tables[table].filter(country=country.code)
        return rows if scenario is None else rows.filter(scenario=scenario)


def read_figures(warehouse: Warehouse) -> list[CountryFigures]:
    """Under the disclosure rules, and without the countries that those withhold.

    Whole tables are computed first and split after, which is quick for many countries.
    """
    warehouse = PublicWarehouse.of(warehouse)
    shares = _split(_shares(warehouse.table("deciles").sort("decile")), *_KEY)
    deciles = warehouse.whole.table("deciles").sort("decile")
    overall = _rows(_overall(deciles))
    totals, rebates = _rows(warehouse.table("totals")), _rows(warehouse.table("rebates"))
    indicators = _split(warehouse.table("indicators"), *_KEY)
    is_wanted = (pl.col("scenario") == BASELINE) == (pl.col("measure") == "level")
    intervals = _split(warehouse.table("intervals").filter(is_wanted), *_KEY)
    matched = set(warehouse.whole.table("match_statistics")["country"]) | set(
        warehouse.whole.table("match_categories")["country"]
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
            dict(indicators[key].select("indicator", "value").iter_rows()),
            dict(indicators[key].select("indicator", "flag").iter_rows()),
            rebates[key]["pool"] if key in rebates else totals[key]["transfer"],
            intervals[key].rows_by_key(["source", "variable", "decile"], named=True, unique=True)
            if key in intervals
            else {},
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
        )
        for code, name, currency, sample in countries.drop("settings").iter_rows()
        if totals[code, BASELINE]["flag"] != SUPPRESSED
    ]


def withheld_countries(public: PublicWarehouse) -> dict[str, str]:
    """By code, the names of those with too few sample households for any figure."""
    codes = public.table("totals", BASELINE).filter(flag=SUPPRESSED)["country"].to_list()
    names = public.table("countries").select("country", "name")
    return {code: name for code, name in names.iter_rows() if code in codes}


def public_deciles(warehouse: Warehouse) -> pl.DataFrame:
    """The decile table for those who may not see microdata."""
    means = pl.col("income", "expenditure", "tax", "gain")
    deciles = PublicWarehouse.of(warehouse).table("deciles")
    return deciles.select(*_KEY, "decile", means.round(2), "flag")


def _split(table: pl.DataFrame, *by: str) -> dict[tuple[Any, ...], pl.DataFrame]:
    return table.partition_by(by, as_dict=True, include_key=False)


def _rows(table: pl.DataFrame) -> dict[tuple[Any, ...], dict[str, Any]]:
    return table.rows_by_key(_KEY, named=True, unique=True)


def of_income(amount: pl.Expr, income: pl.Expr) -> pl.Expr:
    """A ratio of means. Null where mean income is not positive, and a share has no meaning."""
    return pl.when(income > 0).then(amount / income)


def ordered_sum(values: pl.Expr) -> pl.Expr:
    """A running sum adds in the rows' order, so that a report is the same on any machine."""
    return values.cum_sum().last()


def _shares(deciles: pl.DataFrame) -> pl.DataFrame:
    amounts = pl.col("gain", "tax", "carbon_cost", *TAX_KINDS)
    return deciles.select(
        *_KEY, "decile", "flag", "winners", "losers", of_income(amounts, pl.col("income"))
    )


def _overall(deciles: pl.DataFrame) -> pl.DataFrame:
    sums = deciles.group_by(_KEY).agg(
        ordered_sum(pl.col("gain", "tax", "income") * pl.col("population"))
    )
    return sums.select(*_KEY, of_income(pl.col("gain", "tax"), pl.col("income")))


def with_category(table: pl.DataFrame, goods: pl.DataFrame) -> pl.DataFrame:
    named = goods.select("country", "coicop", category=CATEGORY)
    return table.join(named, on=["country", "coicop"], maintain_order="left")
