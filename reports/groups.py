"""Who exactly: gains by group, inside deciles and by instrument; energy and transport poverty."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from whopays.catalog import BASELINE
from whopays.reports.chart_rows import Rows
from whopays.reports.disclosure import PublicWarehouse
from whopays.reports.figures import CountryFigures, ScenarioFigures, of_income
from whopays.reports.wording import INSTRUMENTS, heading, marked, number, percent, starred

MOST_BARS = 30  # a grouping with more levels has only its table
POVERTY = {
    "poverty_rate": "Poverty",
    "energy_poverty": "Energy poverty",
    "transport_poverty": "Transport poverty",
}

_KEY = ("country", "scenario")


@dataclass(frozen=True)
class GroupFigures:
    """Each is by country and scenario."""

    groups: dict[tuple[str, str], Rows]
    spreads: dict[tuple[str, str], Rows]
    parts: dict[tuple[str, str], Rows]

    def spread(self, reform: ScenarioFigures, country: CountryFigures) -> Rows:
        return self.spreads.get((country.code, reform.name), [])

    def instruments(self, reform: ScenarioFigures, country: CountryFigures) -> Rows:
        return self.parts.get((country.code, reform.name), [])

    def gains(self, reform: ScenarioFigures, country: CountryFigures) -> dict[str, Rows]:
        """By grouping, but for the deciles, which have their own chart."""
        return {
            grouping: [
                {"category": heading(row["level"]), "amount": row["gain"], "flag": row["flag"]}
                | {"label": marked(number(row["gain"], 2, factor=100), row["flag"])}
                | {"room": 1.3 * (row["gain"] or 0)}
                for row in rows
            ]
            for grouping, rows in self._by_grouping(reform, country).items()
            if rows[0]["grouping"] not in ("all", "decile") and 1 < len(rows) <= MOST_BARS
        }

    def poverty_sentence(self, scenario: ScenarioFigures, country: CountryFigures) -> str:
        """The baseline's rates, or those that a reform moves."""
        rows = self.groups.get((country.code, scenario.name), [])
        row, parts = next((row for row in rows if row["grouping"] == "all"), {}), []
        for key in ("energy_poverty", "transport_poverty"):
            if row.get(key) is None:
                continue
            change, now = row[f"{key}_change"], starred(percent(row[key]), row["flag"])
            if scenario is country.baseline:
                parts.append(f"{now} of people are in {POVERTY[key].lower()}")
            elif change and (before := percent(row[key] - change)) != percent(row[key]):
                way = "rises" if change > 0 else "falls"
                parts.append(f"{POVERTY[key].lower()} {way} from {before} to {now} of people")
        text = ", and ".join(parts)
        return f"{text[0].upper()}{text[1:]}." if parts else ""

    def table(
        self, scenario: ScenarioFigures, country: CountryFigures
    ) -> tuple[list[str], dict[str, list[list[str]]]]:
        """Its header, and each grouping's rows."""
        columns = {"gain": ("Gain, % of income", 2, True)}
        columns |= {"winners": ("Gain, % of people", 0, False), "losers": ("Lose, %", 0, False)}
        columns |= {f"{key}_change": (f"{name}, points", 1, True) for key, name in POVERTY.items()}
        if scenario is country.baseline:
            columns = {"people": ("% of people", 1, False), "tax": ("Tax, % of income", 1, False)}
            columns |= {key: (f"{name}, %", 1, False) for key, name in POVERTY.items()}

        def cells(row: dict[str, Any]) -> list[str]:
            texts = (number(row[key], n, signed, 100) for key, (_, n, signed) in columns.items())
            return [heading(row["level"]), *(marked(text, row["flag"]) for text in texts)]

        return [name for name, _, _ in columns.values()], {
            grouping: list(map(cells, rows))
            for grouping, rows in self._by_grouping(scenario, country).items()
        }

    def _by_grouping(self, scenario: ScenarioFigures, country: CountryFigures) -> dict[str, Rows]:
        groupings: dict[str, Rows] = {}
        for row in self.groups.get((country.code, scenario.name), []):
            groupings.setdefault(row["grouping"].replace("_", " "), []).append(row)
        return groupings


def read_groups(public: PublicWarehouse) -> GroupFigures:
    spread = public.table("decile_spread").filter(measure="gain_share").sort("decile")
    tables = (_groups(public), spread.drop("measure", "sample"), _parts(public))
    return GroupFigures(*(dict(table.rows_by_key(_KEY, named=True)) for table in tables))


def _groups(public: PublicWarehouse) -> pl.DataFrame:
    table, key = public.table("group_results"), ["country", "grouping", "level"]
    before = table.filter(scenario=BASELINE).select(*key, *POVERTY)
    people = public.table("totals").select(*_KEY, everybody="population")
    return (
        table.join(before, key, "left", maintain_order="left")
        .join(people, _KEY, maintain_order="left")
        .with_columns(
            *((pl.col(n) - pl.col(f"{n}_right")).alias(f"{n}_change") for n in POVERTY),
            of_income(pl.col("gain", "tax"), pl.col("income")),
            people=pl.col("population") / pl.col("everybody"),
        )
    )


def _parts(public: PublicWarehouse) -> pl.DataFrame:
    """Only instruments that a reform uses, as shares of the decile's income."""
    key = [*_KEY, "decile"]
    deciles = public.table("deciles").select(*key, "income", net="gain")
    used = pl.col("gain").abs().max().over(*_KEY, "instrument").fill_null(1) > 1e-6
    return (
        public.table("gain_parts")
        .filter(used)
        .join(deciles, key)
        .select(
            *key,
            kind=pl.col("instrument").replace(INSTRUMENTS),
            share=of_income(pl.col("gain"), pl.col("income")),
            net=of_income(pl.col("net"), pl.col("income")),
            order=pl.col("instrument").replace_strict(list(INSTRUMENTS), range(len(INSTRUMENTS))),
            flag="flag",
        )
        .sort("decile", "order")
    )
