"""The tables of the results' workbook, for any scenario and country, under the disclosure rules."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import polars as pl

from whopays.catalog.tables.schemas import TAX_KINDS
from whopays.reports.diagnostics import ITEMS
from whopays.reports.disclosure import DIVISION, Samples, aggregate, under_rules
from whopays.reports.exports.about import About
from whopays.reports.exports.blocks import INDEX, MONEY, SHARE, WHOLE
from whopays.reports.exports.grids import Figure, Grid, Intervals, Key, signed
from whopays.reports.figures import ordered_sum
from whopays.reports.wording import CARBON, INDICATORS, PAID_OUT, TAX_NAMES

Row: TypeAlias = dict[str, Any]
Split: TypeAlias = Mapping[tuple[str, str], list[Row]]

EVERYONE, GAIN = "All", "Gain"

_KEY = ("country", "scenario")
_TAXES = TAX_NAMES | CARBON | {"tax": "All taxes"}
_BUDGET = {"income": "Income", "expenditure": "Spending"}
_OTHERS = {"feedback_income": "Income from feedback", "gain": GAIN, "emissions": "Tonnes of CO2e"}
_PEOPLE = {"winners": "Winners", "losers": "Losers"}
_POVERTY = {
    "poverty_rate": "Poverty rate",
    "energy_poverty": "Energy poverty",
    "transport_poverty": "Transport poverty",
}
_OPTIONAL = ("carbon_cost", "income_change", "feedback_income", "emissions")
_INDICATORS = {
    name: (title.removesuffix(", %"), SHARE) if "%" in title else (title, INDEX)
    for name, (title, *_) in INDICATORS.items()
} | {
    "gini": ("Gini coefficient", INDEX),
    "poverty_line": ("Poverty line, a year", MONEY),
    **{name: (f"{title}, share of persons", SHARE) for name, title in _PEOPLE.items()},
}
_QUANTILES = ("p10", "p25", "p50", "p75", "p90")
_TAX = pl.sum_horizontal(*TAX_KINDS, "carbon_cost")


@dataclass(frozen=True)
class Statistics:
    samples: Samples
    about: About

    @cached_property
    def scenarios(self) -> dict[str, list[str]]:
        """Of each country with households, the baseline first."""
        found = {
            country: [name for name in self.about.scenarios if (country, name) in self._totals]
            for country in self.about.countries
        }
        return {country: names for country, names in found.items() if names}

    def levels(self, country: str, scenario: str) -> list[Grid]:
        """The tables that the baseline has too."""
        tables = (
            *(self.totals, self.indicators, self.means, self.shares),
            *(self._by_division, self._spending_matrix, self._tax_matrix, self._groups),
        )
        return [table(country, scenario) for table in tables]

    def gains(self, country: str, scenario: str) -> list[Grid]:
        """The tables that are differences by nature."""
        note = f"{self._means_note(country)} The parts add up to the gain."
        parts = Grid("The gain by instrument", note, "Decile")
        for row in self._gain_parts.get((country, scenario), ()):
            name = "VAT" if row["instrument"] == "vat" else row["instrument"].capitalize()
            own = _figure(row, "gain", signed(MONEY))
            parts.rows.setdefault(str(row["decile"]), {})[name] = own
        money = f"Equivalised, in {self.about.currency(country)} a year"
        spreads = {
            measure: Grid(
                "The gain inside each decile", f"{unit}: percentiles of persons.", "Decile"
            )
            for measure, unit in {"gain": money, "gain_share": "As a share of income"}.items()
        }
        for row in self._spread.get((country, scenario), ()):
            style = signed(MONEY if row["measure"] == "gain" else SHARE)
            quantiles = {name.upper(): _figure(row, name, style) for name in _QUANTILES}
            spreads[row["measure"]].rows[str(row["decile"])] = quantiles
        return [parts, *spreads.values()]

    def intervals(self, country: str, scenario: str, measure: str) -> Intervals:
        found = {
            ("indicators", None, row["indicator"]): row
            for row in self._indicators[country, scenario]
            if measure == "level" and row["lower"] is not None
        }
        return found | {
            (row["source"], row["decile"], row["variable"]): row
            for row in self._intervals.get((country, scenario), ())
            if row["measure"] == measure
        }

    def totals(self, country: str, scenario: str) -> Grid:
        (row,) = self._totals[country, scenario]
        names = _TAXES | PAID_OUT | {"net_revenue": "Net revenue"} | _BUDGET | _OTHERS
        names = self._used(country, names)
        note = f"Sums over all households, in {self.about.currency(country)} a year."
        if "carbon_cost" in names:
            note += " The carbon cost is what households pay, and not what their treasury gets."
        return Grid(
            "Revenue and household totals",
            note,
            "Item",
            {
                title: {"Amount": _figure(row, name, WHOLE, ("totals", None, name))}
                for name, title in names.items()
            },
        )

    def indicators(self, country: str, scenario: str) -> Grid:
        grid = Grid("Inequality and poverty", "Over persons, of income plus gain.", "Indicator")
        for row in self._indicators[country, scenario]:
            name = row["indicator"]
            title, style = _INDICATORS.get(name, (name.replace("_", " ").capitalize(), INDEX))
            grid.rows[title] = {"Value": _figure(row, "value", style, ("indicators", None, name))}
        return grid

    def means(self, country: str, scenario: str) -> Grid:
        names = self._used(country, _BUDGET | _TAXES | PAID_OUT | _OTHERS)
        columns = {name: (title, MONEY) for name, title in names.items()}
        grid = Grid("Amounts by decile", self._means_note(country), "Decile")
        return self._by_decile(grid, country, scenario, columns)

    def shares(self, country: str, scenario: str) -> Grid:
        names = self._used(country, {"gain": GAIN} | _TAXES | {"expenditure": "Spending"})
        columns = {f"{name}_share": (title, SHARE) for name, title in names.items()}
        columns |= {name: (title, SHARE) for name, title in _PEOPLE.items()}
        note = "Mean amounts over mean income; winners and losers are shares of persons."
        grid = Grid("Shares of income by decile", note, "Decile")
        return self._by_decile(grid, country, scenario, columns)

    def _by_decile(
        self, grid: Grid, country: str, scenario: str, columns: Mapping[str, tuple[str, str]]
    ) -> Grid:
        for row in self._deciles[country, scenario]:
            grid.rows[str(row["decile"] or EVERYONE)] = {
                title: _figure(row, name, style, ("deciles", row["decile"], name))
                for name, (title, style) in columns.items()
            }
        return grid

    def _by_division(self, country: str, scenario: str) -> Grid:
        names = self._used(country, {"expenditure": "Spending"} | _TAXES)
        return Grid(
            "Spending and taxes by COICOP division",
            f"Sums over all households, in {self.about.currency(country)} a year. The sample is"
            " of buyers.",
            "Division",
            {
                self._division(row): {t: _figure(row, name, WHOLE) for name, t in names.items()}
                for row in self._divisions[country, scenario]
            },
        )

    def _spending_matrix(self, country: str, scenario: str) -> Grid:
        return self._matrix("Spending by division and decile", "expenditure", country, scenario)

    def _tax_matrix(self, country: str, scenario: str) -> Grid:
        return self._matrix("Taxes by division and decile", "tax", country, scenario)

    def _matrix(self, title: str, amount: str, country: str, scenario: str) -> Grid:
        grid = Grid(title, self._means_note(country), "Division")
        for row in self._decile_divisions[country, scenario]:
            cells = grid.rows.setdefault(self._division(row), {})
            cells[f"Decile {row['decile']}"] = _figure(row, amount, MONEY)
        return grid

    def _groups(self, country: str, scenario: str) -> Grid:
        amounts = _BUDGET | {"tax": "All taxes", "transfer": "Transfers", "gain": GAIN}
        return Grid(
            "Groups of households",
            f"{self._means_note(country)} Rates are shares of persons.",
            "Group",
            {
                f"{row['grouping']}: {row['level']}": {
                    title: _figure(row, name, MONEY if name in amounts else SHARE)
                    for name, title in (amounts | _PEOPLE | _POVERTY).items()
                }
                for row in self._group_results.get((country, scenario), ())
            },
        )

    def _means_note(self, country: str) -> str:
        currency = self.about.currency(country)
        return f"Means over persons of equivalised amounts, in {currency} a year."

    def _used(self, country: str, names: Mapping[str, str]) -> dict[str, str]:
        """Without the amounts that are nothing in all of a country's scenarios."""
        totals = [self._totals[country, scenario][0] for scenario in self.scenarios[country]]
        return {
            name: title
            for name, title in names.items()
            if name not in _OPTIONAL or any(row[name] for row in totals)
        }

    def _division(self, row: Row) -> str:
        code, edition = row["division"], self._editions.get(row["country"])
        names = ITEMS | (
            {"12": "Insurance and finance", "13": "Other"} if edition == "coicop2018" else {}
        )
        return f"{code} {names.get(code, '')}".strip()

    @cached_property
    def _editions(self) -> dict[str, str | None]:
        surveys = self.samples.warehouse.table("surveys").filter(survey="budget")
        return dict(surveys.select("country", "classification").iter_rows())

    @cached_property
    def _totals(self) -> Split:
        totals = self.samples.warehouse.table("totals").with_columns(tax=_TAX)
        return _split(under_rules(self.samples, totals, Samples.country))

    @cached_property
    def _deciles(self) -> Split:
        """With a last row for everyone, whose decile is null."""
        deciles = self.samples.warehouse.table("deciles").sort("decile", maintain_order=True)
        size, means = pl.col("population"), pl.col(pl.Float64).exclude("population")
        everyone = deciles.group_by(_KEY).agg(
            ordered_sum(means * size) / ordered_sum(size), pl.col("sample").sum()
        )
        amounts, income = pl.col("gain", "expenditure", *_TAXES), pl.col("income")
        table = pl.concat([deciles, everyone], how="diagonal").with_columns(
            pl.when(income > 0).then(amounts / income).name.suffix("_share")
        )
        return _split(under_rules(self.samples, table, Samples.own))

    @cached_property
    def _divisions(self) -> Split:
        return self._summed(self.samples.warehouse.table("good_totals").with_columns(tax=_TAX))

    @cached_property
    def _decile_divisions(self) -> Split:
        return self._summed(self.samples.warehouse.table("decile_goods"), "decile")

    def _summed(self, goods: pl.DataFrame, *by: str) -> Split:
        """Before any good is suppressed, which would leave it out of its division."""
        sums = goods.group_by(*_KEY, *by, division=DIVISION).agg(ordered_sum(pl.col(pl.Float64)))
        return _split(under_rules(self.samples, sums.sort("division", *by), Samples.division))

    @cached_property
    def _indicators(self) -> Split:
        return _split(aggregate(self.samples, "indicators"))

    @cached_property
    def _intervals(self) -> Split:
        return _split(aggregate(self.samples, "intervals"))

    @cached_property
    def _group_results(self) -> Split:
        return _split(aggregate(self.samples, "group_results"))

    @cached_property
    def _gain_parts(self) -> Split:
        return _split(aggregate(self.samples, "gain_parts").sort("decile", maintain_order=True))

    @cached_property
    def _spread(self) -> Split:
        return _split(aggregate(self.samples, "decile_spread").sort("decile", maintain_order=True))


def _split(table: pl.DataFrame) -> Split:
    return dict(table.rows_by_key(_KEY, named=True, include_key=True))


def _figure(row: Row, name: str, style: str, key: Key | None = None) -> Figure:
    return Figure(row[name], style, row["sample"], row["flag"], key)
