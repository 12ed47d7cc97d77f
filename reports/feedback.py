"""The report's feedback: what a scenario does to the economy, and to other countries."""

from dataclasses import dataclass

import polars as pl

from whopays.reports.chart_rows import Rows
from whopays.reports.disclosure import PublicWarehouse
from whopays.reports.figures import CountryFigures, CountryTables, ScenarioFigures
from whopays.reports.wording import COMPONENT_NAMES, money, number, percent
from whopays.storage.warehouse.database import Warehouse

VARIABLES = ("consumption", "income", "output", "emissions")
MOST_REGIONS = 10


@dataclass(frozen=True)
class FeedbackFigures(CountryTables):
    def changes(
        self, reform: ScenarioFigures, country: CountryFigures
    ) -> dict[str, dict[str, float]]:
        """By variable and component. Empty for a scenario or a country with no feedback."""
        rows = self._of("macro_results", country, reform.name).drop_nulls("value")
        by_variable: dict[str, dict[str, float]] = {name: {} for name in VARIABLES}
        for name, component, value in rows["variable", "component", "value"].iter_rows():
            if name in by_variable:
                by_variable[name][component] = value
        return {k: own for k, own in by_variable.items() if own and by_variable["consumption"]}

    def sentences(self, reform: ScenarioFigures, country: CountryFigures) -> str:
        changes, earned = self.changes(reform, country), reform.totals["feedback_income"]
        text = f"With the feedback, consumption {_moves(changes['consumption']['total'])}"
        text += f" and output {_moves(changes['output']['total'])}."
        if abs(earned) >= 0.5:
            text += (
                f" Apart from any transfers, households' incomes {'rise' if earned > 0 else 'fall'}"
                f" by {money(earned, country.currency)} a year. The gains and losses above include"
                " that."
            )
        return text

    def components(self, reform: ScenarioFigures, country: CountryFigures) -> Rows:
        return [
            {"row": variable.capitalize(), "kind": name, "amount": 100 * own[part]}
            | {"order": order, "net": 100 * own["total"], "flag": country.flag}
            for variable, own in self.changes(reform, country).items()
            for order, (part, name) in enumerate(COMPONENT_NAMES.items())
        ]

    def spillovers_in(self, reform: ScenarioFigures, country: CountryFigures) -> Rows:
        return _largest(self._of("spillovers", country, reform.name), "origin")

    def spillovers_out(self, reform: ScenarioFigures, country: CountryFigures) -> Rows:
        return _largest(
            self.tables["spillovers"].filter(scenario=reform.name, origin=country.code), "country"
        )

    def table(self, country: CountryFigures) -> list[list[str]]:
        """Each reform's total changes, in %."""
        return [
            [
                reform.name,
                *(number(own.get(name, {}).get("total"), 2, True, 100) for name in VARIABLES),
            ]
            for reform in country.reforms
            if (own := self.changes(reform, country))
        ]


def read_feedback(warehouse: Warehouse) -> FeedbackFigures:
    warehouse = PublicWarehouse.of(warehouse)
    return FeedbackFigures(
        {
            "macro_results": warehouse.whole_countries("macro_results"),
            "spillovers": warehouse.table("spillovers").filter(variable="income"),
        }
    )


def _moves(change: float) -> str:
    if abs(change) < 5e-5:
        return "moves by less than 0.01%"
    return f"{'rises' if change > 0 else 'falls'} by {percent(abs(change), 2)}"


def _largest(spillovers: pl.DataFrame, region: str) -> Rows:
    largest = spillovers.sort(-pl.col("value").abs(), region, nulls_last=True).head(MOST_REGIONS)
    return largest.select(category=region, amount=100 * pl.col("value"), flag="flag").to_dicts()
