"""How many sample households stand behind each row of a table.

Each count takes a table and gives a number for each row, or null where it sets no limit. A row that
a count should cover and cannot find gets 0, and so is suppressed.
"""

import json
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from whopays.catalog import BASELINE
from whopays.catalog.reference.categories import NO_CATEGORY, categorise, fuel_category
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.demand import SERIES_SYSTEMS
from whopays.catalog.study.disclosure import Disclosure
from whopays.catalog.tables.surveys import NOT_STATED
from whopays.reports.disclosure.rules import disclosure_of
from whopays.storage.warehouse import sample_counts
from whopays.storage.warehouse.buyers import Buyers, Cell
from whopays.storage.warehouse.database import Warehouse

CATEGORY = pl.col("category").fill_null("COICOP " + pl.col("coicop"))
DIVISION = pl.col("coicop").str.head(2)

_NO_SURVEY = [*SERIES_SYSTEMS, "elasticities"]


@dataclass(frozen=True)
class Samples:
    warehouse: Warehouse

    @cached_property
    def rules(self) -> Disclosure:
        return disclosure_of(self.warehouse)

    def own(self, table: pl.DataFrame) -> pl.Series:
        return table["sample"].fill_null(0)

    def country(self, table: pl.DataFrame) -> pl.Series:
        return self.surveyed(table).fill_null(0)

    def surveyed(self, table: pl.DataFrame) -> pl.Series:
        """The population's households. A region of the economy may have none."""
        return _found(table, self._deciles.group_by("country").agg(pl.col("n").sum()))

    def few_donors(self, table: pl.DataFrame) -> pl.Series:
        """However many recipients there are, their spending is that of the budget survey."""
        few = pl.col("n") < max(self.rules.flag_below, self.rules.suppress_below)
        return _found(table, self._surveys.filter(few, survey="budget").drop("survey"))

    def smaller_survey(self, table: pl.DataFrame) -> pl.Series:
        sizes = self._surveys.group_by("country").agg(pl.col("n").min())
        return _found(table, sizes).fill_null(0)

    def decile(self, table: pl.DataFrame) -> pl.Series:
        return _only(table["decile"].is_not_null(), _found(table, self._deciles))

    def group(self, table: pl.DataFrame) -> pl.Series:
        groups = self.warehouse.table("group_budgets").group_by("country", "grouping", "level")
        return _found(table, groups.agg(n=pl.col("sample").min())).fill_null(0)

    def indicator(self, table: pl.DataFrame) -> pl.Series:
        """The poverty gap is the median of the poor, and S80/S20 a ratio of two fifths."""
        name = table["indicator" if "indicator" in table.columns else "variable"]
        fifths = self._deciles.group_by("country").agg(
            n=pl.min_horizontal(
                pl.col("n").filter(pl.col("decile").is_in(own)).sum() for own in ([1, 2], [9, 10])
            )
        )
        poor = self._poor
        if "scenario" not in table.columns:  # a search's points keep no households to count
            poor = poor.group_by("country").agg(pl.col("n").min())
        return least(
            _only(name == "poverty_gap", _found(table, poor)),
            _only(name == "s80_s20", _found(table, fifths)),
        )

    def objective(self, table: pl.DataFrame) -> pl.Series:
        """Of the figures that a search's point reached, the one with the fewest households."""
        searches = table.drop_nulls("reached").unique(["search", "country"])
        counts = []
        for search, country, reached in searches.select("search", "country", "reached").rows():
            names, deciles = list(json.loads(reached)), self._deciles.filter(country=country)
            sizes = self.indicator(pl.DataFrame({"country": country, "variable": names})).to_list()
            for name in names:
                if listed := name.partition(" in deciles ")[2]:
                    is_listed = pl.col("decile").is_in([int(n) for n in listed.split(",")])
                    sizes.append(deciles.filter(is_listed)["n"].sum())
            counts.append((search, country, min((n for n in sizes if n is not None), default=None)))
        schema = {"search": str, "country": str, "n": int}
        return _found(table, pl.DataFrame(counts, schema, orient="row"))

    def good(self, table: pl.DataFrame) -> pl.Series:
        return self._buyers(table, "coicop", self._goods.with_columns(part="coicop"))

    def division(self, table: pl.DataFrame) -> pl.Series:
        return self._buyers(table, "division", self._goods.with_columns(part=DIVISION))

    def named_category(self, table: pl.DataFrame) -> pl.Series:
        """A category as the report names it."""
        return self._buyers(table, "category", self._goods.with_columns(part=CATEGORY))

    def good_in_group(self, table: pl.DataFrame) -> pl.Series:
        """Only a decile's own buyers are known. Other groups have at most the country's."""
        is_decile = table["grouping"] == "decile"
        cells = table.select("country", "coicop", decile=pl.col("level").cast(int, strict=False))
        return least(self.good(cells.drop("decile")), _only(is_decile, self.good(cells)))

    def item(self, table: pl.DataFrame) -> pl.Series:
        is_code = table["item"].str.contains(r"^\d")
        return _only(is_code, self.division(table.rename({"item": "division"})))

    def sector(self, table: pl.DataFrame) -> pl.Series:
        parts = self.warehouse.table("bridge").with_columns(part="sector")
        return _only(table["sector"].is_not_null(), self._buyers(table, "sector", parts))

    def category(self, table: pl.DataFrame) -> pl.Series:
        return _found(table, self._category_donors.rename({"part": "category"})).fill_null(0)

    def ventile(self, table: pl.DataFrame) -> pl.Series:
        counts = self._who_buys.count(self._categories, "survey", "ventile")
        return _found(table, counts.rename({"part": "category"})).fill_null(0)

    def pair(self, table: pl.DataFrame) -> pl.Series:
        """Of a correlation, whose variables may be categories."""
        counts = self._category_donors
        return least(*(_found(table, counts.rename({"part": n})) for n in ("first", "second")))

    def tail(self, table: pl.DataFrame) -> pl.Series:
        """As many as equal weights would put beyond a percentile."""
        beyond = least(table["percentile"], 100 - table["percentile"])
        return self.smaller_survey(table) * beyond // 100

    def level(self, table: pl.DataFrame) -> pl.Series:
        """In the survey that has fewer of it."""
        counts = self._levels.group_by("country", "covariate", "level").agg(pl.col("n").min())
        return _only(table["level"] != "", _found(table, counts))

    def dummy(self, table: pl.DataFrame) -> pl.Series:
        name = pl.concat_str("covariate", "level", separator=" ")
        counts = self._levels.filter(survey="budget").select("country", "n", regressor=name)
        return _found(table, counts.group_by("country", "regressor").agg(pl.col("n").min()))

    def estimate(self, table: pl.DataFrame) -> pl.Series:
        """The budget survey, or its buyers of the group of goods, unless a series was used."""
        parts = self.warehouse.table("demand_groups").with_columns(part="good")
        buyers = self._who_buys.count(parts, "survey")
        counts = [
            _found(table, _with_pool(self._surveys.filter(survey="budget").drop("survey"))),
            _found(table, _with_pool(buyers.drop("survey").rename({"part": "good"}))),
        ]
        if name := next((n for n in ("parameter", "statistic") if n in table.columns), None):
            groups = self.warehouse.table("group_elasticities").group_by(
                "country", "system", "households"
            )
            named = table.with_columns(households=pl.col(name).str.extract(": (.*)"))
            counts.append(_found(named, groups.agg(n=pl.col("sample").min())))
        return _only(~table["system"].is_in(_NO_SURVEY), least(*counts))

    def _buyers(self, table: pl.DataFrame, part: str, parts: pl.DataFrame) -> pl.Series:
        """Among the population, or in the row's decile if it has one."""
        by: tuple[Cell, ...] = ("decile",) if "decile" in table.columns else ()
        if (part, by) not in self._counted:
            self._counted[part, by] = self._who_buys.count(parts, *by)
        return _found(table, self._counted[part, by].rename({"part": part})).fill_null(0)

    @cached_property
    def _counted(self) -> dict[tuple[str, tuple[Cell, ...]], pl.DataFrame]:
        return {}

    @cached_property
    def _category_donors(self) -> pl.DataFrame:
        return self._who_buys.count(self._categories, "survey").drop("survey")

    @cached_property
    def _who_buys(self) -> Buyers:
        return Buyers(self.warehouse)

    @cached_property
    def _deciles(self) -> pl.DataFrame:
        return self.warehouse.table("deciles", BASELINE).select("country", "decile", n="sample")

    @cached_property
    def _surveys(self) -> pl.DataFrame:
        return sample_counts.count_households(self.warehouse)

    @cached_property
    def _poor(self) -> pl.DataFrame:
        return sample_counts.count_poor(self.warehouse)

    @cached_property
    def _goods(self) -> pl.DataFrame:
        return self.warehouse.table("goods")

    @cached_property
    def _categories(self) -> pl.DataFrame:
        """Every `part` that the match's tables name a good under."""
        parts: list[tuple[str, str, str]] = []
        countries = self.warehouse.table("countries")
        tables = ("match_categories", "match_coefficients", "match_ventiles", "match_scores")
        named = {name for own in tables for name in self.warehouse.table(own)["category"]}
        for country, settings in countries.select("country", "settings").iter_rows():
            goods = self._goods.filter(country=country)
            codes = goods["coicop"].to_list()
            own = json.loads(settings).get("matching", {}).get("categories")
            names = categorise(codes, own) if own else goods["category"].to_list()
            for code, name in zip(codes, names, strict=True):
                under = named & {name or NO_CATEGORY, fuel_category(code), ALL}
                parts += [(country, code, own) for own in sorted(under)]
        return pl.DataFrame(parts, dict.fromkeys(("country", "coicop", "part"), str), orient="row")

    @cached_property
    def _levels(self) -> pl.DataFrame:
        """Spelt as the match spells them."""
        names = self.warehouse.table("match_covariates").filter(pl.col("level") != "")["covariate"]
        text = pl.col("level").str.to_lowercase().str.replace(r"^0*(\d+)(\.0+)?$", "${1}")
        counts = pl.concat(
            sample_counts.count_levels(self.warehouse, name).with_columns(covariate=pl.lit(name))
            for name in set(names) or [""]
        )
        return counts.group_by("country", "survey", "covariate", text.fill_null(NOT_STATED)).sum()


def _found(table: pl.DataFrame, counts: pl.DataFrame) -> pl.Series:
    key = counts.drop("n").columns
    joined = table.select(key).join(counts, key, "left", validate="m:1", maintain_order="left")
    return joined["n"].cast(pl.Int64)


def _with_pool(counts: pl.DataFrame) -> pl.DataFrame:
    """A pooled estimate has the country `ALL`, and rests on every country's households."""
    pool = counts.with_columns(country=pl.lit(ALL)).group_by(pl.exclude("n")).agg(pl.sum("n"))
    return pl.concat([counts, pool], how="diagonal_relaxed")


def _only(applies: pl.Series, counts: pl.Series) -> pl.Series:
    return pl.select(pl.when(applies).then(counts.fill_null(0))).to_series()


def least(*counts: pl.Series) -> pl.Series:
    """Null only where all are."""
    return pl.DataFrame({str(n): own for n, own in enumerate(counts)}).min_horizontal()
