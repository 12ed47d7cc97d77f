"""What a whole run must hide besides its small cells, and which rows of a table that covers.

The decisions are made once for each country, from the database's microdata. Every table, chart and
workbook looks them up here, so none shows what another hides.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
import polars as pl

from whopays.catalog import BASELINE
from whopays.catalog.study.recycling import TAX_CUTS
from whopays.reports.disclosure.budget_survey_groups import hide_in_budget_survey, own_deciles
from whopays.reports.disclosure.cells import Affected, Cell, Flags, Grouping
from whopays.reports.disclosure.hidden_goods import GoodsTree, Pools, pool_goods
from whopays.reports.disclosure.hidden_groups import COUNTRY, DECILE, HiddenLevels, hide_levels
from whopays.reports.disclosure.outcomes import (
    Outcome,
    Part,
    scenario_outcome,
    search_outcome,
)
from whopays.reports.disclosure.rare_values import RARE_VALUE
from whopays.storage.warehouse import sample_counts
from whopays.storage.warehouse.buyers import BuyerCounts
from whopays.storage.warehouse.database import Warehouse

# A good's category as the report names it, and its COICOP division.
CATEGORY = pl.col("category").fill_null("COICOP " + pl.col("coicop"))
DIVISION = pl.col("coicop").str.head(2)

# A column that names a good, or a sum of goods.
GoodsColumn: TypeAlias = Literal["coicop", "division", "category", "sector"]

_CELL = ("country", "grouping", "level")
_MONEY = ("income_change", "transfer")


@dataclass(frozen=True)
class _CountryDecisions:
    goods: pl.DataFrame  # sorted, with each one's division and category
    outcomes: dict[tuple[str, str], Outcome]  # by "scenario" or "search", and its name
    levels: list[HiddenLevels]  # for each grouping

    @cached_property
    def pools(self) -> list[list[Pools]]:
        ranks = self.goods.select(pl.col("division", "category").rank("dense").cast(pl.Int64))
        tree = GoodsTree(ranks["division"].to_numpy(), ranks["category"].to_numpy())
        return pool_goods(self.levels, tree)


@dataclass(frozen=True)
class Suppression:
    """This knows what is hidden because a change is thin, or because a subtraction would tell."""

    warehouse: Warehouse
    buyer_counts: BuyerCounts
    threshold: int

    def hides(self, table: pl.DataFrame, part: Part = "all") -> pl.Series:
        """Return whether a part is hidden in each row of a table.

        A row without a scenario or a search is the baseline's, and one without a group or a decile
        is the whole country's.
        """
        kind = "search" if "search" in table.columns else "scenario"
        name = pl.col(kind) if kind in table.columns else pl.lit(BASELINE)
        hidden = self._hidden_outcomes.get((kind, part))
        if hidden is None:
            return _no_row_of(table)
        return _is_among(table.select(*_cell_of(table), name=name), hidden)

    def hides_in_budget_survey(self, groups: pl.DataFrame) -> pl.Series:
        """Return whether the budget survey's own figures are hidden in rows of `group_results`."""
        if not groups["budget_survey_sample"].count():
            return _no_row_of(groups)
        return _is_among(groups.select(*_CELL, "scenario"), self._hidden_in_budget_survey)

    def hides_goods(self, table: pl.DataFrame, column: GoodsColumn) -> pl.Series:
        """Return whether the good or the sum of goods that each row names is hidden in its cell."""
        if column not in self._hidden_goods:
            schema = dict.fromkeys([*_CELL, "name"], pl.String)
            rows = list(self._find_hidden_goods(column))
            self._hidden_goods[column] = pl.DataFrame(rows, schema, orient="row")
        return _is_among(table.select(*_cell_of(table), name=column), self._hidden_goods[column])

    def is_rare_level(self, table: pl.DataFrame) -> pl.Series:
        """Return whether each row's `level` is a survey's value that few households have."""
        if self.threshold <= 1:
            return _no_row_of(table)
        return ~_is_among(
            table.select(_CELL), self._groups.filter(~pl.col("is_rare")).select(_CELL)
        )

    @cached_property
    def rare_levels(self) -> pl.DataFrame:
        """Return the `country`, `grouping` and `level` of each group that must not be named."""
        return self._groups.filter("is_rare").select(_CELL)

    def hides_tax_cut(self, table: pl.DataFrame) -> pl.Series:
        """Return whether each row's prices are those of a hidden scenario that sizes a tax cut."""
        cuts = [name for name, settings in self._scenarios.items() if _scheme(settings) in TAX_CUTS]
        if not cuts:
            return _no_row_of(table)
        return table["scenario"].is_in(cuts) & self.hides(table.select("country", "scenario"))

    # The decisions, as tables to look rows up in.

    @cached_property
    def _hidden_outcomes(self) -> dict[tuple[Any, ...], pl.DataFrame]:
        """Return the hidden cells with their outcomes' names, by kind of outcome and part."""
        rows = []
        for country, decisions in self._decisions.items():
            outcomes = list(decisions.outcomes)
            for levels in decisions.levels:
                grouping = levels.grouping
                for part, is_hidden in levels.is_hidden.items():
                    for position, level in np.argwhere(is_hidden):
                        cell = (country, grouping.name, grouping.levels[level])
                        rows.append((*cell, *outcomes[position], part))
        schema = dict.fromkeys([*_CELL, "kind", "name", "part"], pl.String)
        hidden = pl.DataFrame(rows, schema, orient="row")
        return hidden.partition_by("kind", "part", as_dict=True, include_key=False)

    @cached_property
    def _hidden_in_budget_survey(self) -> pl.DataFrame:
        rows = []
        for country, decisions in self._decisions.items():
            if "income" not in self.buyer_counts.population(country)["survey"]:
                continue
            names = [name for kind, name in decisions.outcomes if kind == "scenario"]
            scenarios = [decisions.outcomes["scenario", name] for name in names]
            households, baskets = self.buyer_counts.budget_survey(country)
            households = households.with_columns(decile=own_deciles(households, self._study))
            groups = self._levels(country, households)
            for levels in hide_in_budget_survey(groups, baskets, scenarios, decisions.levels):
                grouping = levels.grouping
                for position, level in np.argwhere(levels.is_hidden["all"]):
                    rows.append((country, grouping.name, grouping.levels[level], names[position]))
        return pl.DataFrame(rows, dict.fromkeys([*_CELL, "scenario"], pl.String), orient="row")

    @cached_property
    def _hidden_goods(self) -> dict[str, pl.DataFrame]:
        return {}

    def _find_hidden_goods(self, column: GoodsColumn) -> Iterator[tuple[str, ...]]:
        for country, decisions in self._decisions.items():
            names, sums = self._sums_of_goods(country, decisions.goods, column)
            for levels, by_level in zip(decisions.levels, decisions.pools, strict=True):
                for level, pools in zip(levels.grouping.levels, by_level, strict=True):
                    is_hidden = pools.is_hidden if column == "coicop" else pools.hides(sums)
                    for position in np.flatnonzero(is_hidden):
                        yield country, levels.grouping.name, level, names[position]

    def _sums_of_goods(
        self, country: str, goods: pl.DataFrame, column: GoodsColumn
    ) -> tuple[list[str], Flags]:
        """Return the names in a column, and a row for each that marks its goods."""
        parts = goods
        if column == "sector":
            parts = self.warehouse.table("bridge").filter(country=country)
            parts = parts.filter(pl.col("coicop").is_in(goods["coicop"].implode()))
        names = parts[column].unique().sort()
        sums = np.zeros((len(names), len(goods)), np.bool_)
        rows = names.search_sorted(parts[column])
        sums[rows, goods["coicop"].search_sorted(parts["coicop"])] = True
        return names.to_list(), sums

    # How they are made.

    @cached_property
    def _decisions(self) -> dict[str, _CountryDecisions]:
        if self.threshold <= 1:
            return {}
        goods = self.warehouse.table("goods").with_columns(category=CATEGORY, division=DIVISION)
        decisions = {}
        for country in self.warehouse.table("totals", BASELINE)["country"]:
            outcomes = self._outcomes(country)
            levels = hide_levels(self._groupings(country), list(outcomes.values()))
            country_goods = goods.filter(country=country).sort("coicop")
            decisions[country] = _CountryDecisions(country_goods, outcomes, levels)
        return decisions

    @cached_property
    def _groups(self) -> pl.DataFrame:
        """Return every group with its `sample`, and whether its name `is_rare`."""
        tables = [self.warehouse.table("group_results", BASELINE)]
        tables.append(self.warehouse.table("group_budgets"))
        groups = pl.concat(table.select(*_CELL, "sample") for table in tables)
        is_our_name = pl.col("grouping").is_in([COUNTRY, DECILE]) | (
            (pl.col("grouping") == "household_type")
            & pl.col("level").is_in(sample_counts.HOUSEHOLD_TYPES)
        )
        return groups.unique(_CELL, keep="first", maintain_order=True).with_columns(
            is_rare=(pl.col("sample") < self.threshold) & ~is_our_name
        )

    def _levels(self, country: str, households: pl.DataFrame) -> pl.DataFrame:
        """Return each household's level in the country, the deciles and the other groupings."""
        groups = self._groups.filter(country=country)
        others = [
            name
            for name in groups["grouping"].unique(maintain_order=True)
            if name not in (COUNTRY, DECILE)
        ]
        levels = households.select(
            pl.repeat(COUNTRY, pl.len()).alias(COUNTRY), pl.col(DECILE).cast(pl.String)
        )
        if others:
            levels = levels.hstack(
                sample_counts.read_levels(self.warehouse, country, households, others)
            )
        return levels

    def _groupings(self, country: str) -> list[Grouping]:
        """Return the country as one group, then its deciles, and then its other groupings."""
        baskets = self.buyer_counts.baskets(country)
        levels = self._levels(country, self.buyer_counts.population(country))
        groups = self._groups.filter(country=country)
        groupings = []
        for name in levels.columns:
            # A household whose level the results do not name is hidden with the rare ones.
            named = groups.filter(~pl.col("is_rare"), grouping=name)["level"]
            level = pl.col(name)
            if name not in (COUNTRY, DECILE):
                level = (
                    pl.when(level.is_in(named.implode())).then(level).otherwise(pl.lit(RARE_VALUE))
                )
            members = levels.with_row_index("_row").group_by(level.alias(name)).agg("_row")
            members = members.sort(name)
            cells = [
                Cell(baskets, rows.to_numpy().astype(np.int64), self.threshold)
                for rows in members["_row"]
            ]
            is_rare = (members[name] == RARE_VALUE).to_numpy()
            groupings.append(Grouping(name, members[name].to_list(), cells, is_rare))
        return groupings

    def _outcomes(self, country: str) -> dict[tuple[str, str], Outcome]:
        """Return a country's scenarios in the study's order, and then its searches."""
        prices = {
            name: self._prices[country, name]
            for name in self._scenarios
            if (country, name) in self._prices
        }
        outcomes = {
            ("scenario", name): self._scenario_outcome(
                country, name, prices[name], prices[BASELINE]
            )
            for name in prices
        }
        for search, points in self._searches(country):
            settings = [json.loads(point) for point in points["settings"]]
            values = {key: [point[key] for point in settings] for key in settings[0]}
            start = self._study[points["kind"][0]][search].get("scenario", BASELINE)
            definition = json.loads(points["definition"][0])
            outcomes["search", search] = search_outcome(
                values, definition, prices[start], list(prices).index(start)
            )
        return outcomes

    def _scenario_outcome(
        self, country: str, name: str, prices: pl.DataFrame, baseline: pl.DataFrame
    ) -> Outcome:
        population = self.buyer_counts.population(country)
        money = {
            column: sample_counts.read_results(self.warehouse, country, name, population, column)
            for column in _MONEY
            if (country, name, column) in self._money_moved
        }
        (rebate,) = self._rebates.get((country, name), (0.0,))
        outcome = scenario_outcome(prices, baseline, self._scenarios[name], rebate, money)
        if name != BASELINE:
            return outcome
        everybody = Affected.marked(np.ones(len(population), np.bool_))
        return replace(outcome, also_affected=[everybody])

    def _searches(self, country: str) -> list[tuple[str, pl.DataFrame]]:
        points = self._search_points.filter(country=country).sort("search", "point")
        return [(name, rows) for (name,), rows in points.group_by("search", maintain_order=True)]

    @cached_property
    def _search_points(self) -> pl.DataFrame:
        return self.warehouse.table("search_points")

    @cached_property
    def _study(self) -> dict[str, Any]:
        settings: dict[str, Any] = json.loads(self.warehouse.table("runs")["settings"][0] or "{}")
        return settings

    @cached_property
    def _scenarios(self) -> dict[str, dict[str, Any]]:
        scenarios = self.warehouse.table("scenarios").sort("position")
        return {name: json.loads(text) for name, text in scenarios["scenario", "settings"].rows()}

    @cached_property
    def _prices(self) -> dict[tuple[Any, ...], pl.DataFrame]:
        prices = self.warehouse.table("prices").sort("coicop")
        return prices.partition_by("country", "scenario", as_dict=True)

    @cached_property
    def _rebates(self) -> dict[Any, Any]:
        rebates = self.warehouse.table("rebates").select("country", "scenario", "amount")
        return rebates.rows_by_key(["country", "scenario"], unique=True)

    @cached_property
    def _money_moved(self) -> set[tuple[str, str, str]]:
        """Return each country and scenario with `transfer` or `income_change`, if it has any."""
        deciles = self.warehouse.table("deciles")
        return {
            (country, scenario, column)
            for column in _MONEY
            for country, scenario in deciles.filter(pl.col(column) != 0)[
                "country", "scenario"
            ].rows()
        }


def _scheme(settings: dict[str, Any]) -> str | None:
    scheme: str | None = (settings.get("recycling") or {}).get("scheme")
    return scheme


def _cell_of(table: pl.DataFrame) -> list[pl.Expr]:
    """Return the `country`, `grouping` and `level` that each row of a table is about."""
    if {"grouping", "level"} <= set(table.columns):
        return [pl.col(name) for name in _CELL]
    decile = pl.col("decile") if "decile" in table.columns else pl.lit(None)
    grouping = pl.when(decile.is_null()).then(pl.lit(COUNTRY)).otherwise(pl.lit(DECILE))
    level = decile.cast(pl.String).fill_null(COUNTRY)
    return [pl.col("country"), grouping.alias("grouping"), level.alias("level")]


def _no_row_of(table: pl.DataFrame) -> pl.Series:
    return pl.Series(np.zeros(len(table), np.bool_))


def _is_among(rows: pl.DataFrame, others: pl.DataFrame) -> pl.Series:
    """Return whether each row is one of the others, which have the same columns and no repeats."""
    found = others.with_columns(is_found=True)
    joined = rows.join(found, rows.columns, "left", maintain_order="left")
    return joined["is_found"].is_not_null()
