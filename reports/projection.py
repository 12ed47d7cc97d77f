"""The report's projection: each scenario's paths beside the baseline's, and the parameters."""

import json
from dataclasses import dataclass
from typing import Any

import polars as pl

from whopays.catalog import BASELINE
from whopays.catalog.reference.regions import EU, region_code
from whopays.catalog.study.projection import declared_inputs
from whopays.reports.chart_rows import Rows
from whopays.reports.wording import number, percent
from whopays.storage.warehouse.database import Warehouse

INDICES = {
    "gdp": "GDP",
    "consumption": "Consumption",
    "public_consumption": "Public consumption",
    "investment": "Investment",
    "exports": "Exports",
    "imports": "Imports",
    "employment": "Employment",
    "wage": "Wages",
    "consumer_price": "Consumer prices",
    "emissions": "Emissions",
}
RATES = {"unemployment_rate": "Unemployment, %", "debt_ratio": "Public debt, % of GDP"}
NAMES = INDICES | RATES
LARGEST = 6  # regions to show, where the study names none


@dataclass(frozen=True)
class ProjectionFigures:
    settings: dict[str, Any]
    countries: dict[str, str]  # those to show, with their names
    scenarios: list[dict[str, Any]]  # but the baseline
    paths: pl.DataFrame  # with each value's `level` and its `change` from the baseline, to show
    parameters: pl.DataFrame

    @property
    def years(self) -> list[int]:
        """The first, each round decade, and the last."""
        first, *later, last = self.paths["year"].unique().sort()
        return [first, *(year for year in later if year % 10 == 0), last]

    def lines(self, country: str, column: str) -> Rows:
        rows = self.paths.filter(country=country)
        rows = rows.filter(pl.col("scenario") != BASELINE) if column == "change" else rows
        names = (
            NAMES
            if column == "level"
            else NAMES | {name: f"{own.split(',')[0]}, points" for name, own in RATES.items()}
        )
        return rows.select(
            "scenario",
            "year",
            pl.col("variable").replace(names),
            value=pl.col(column).round(4),
            order=pl.col("variable").cast(pl.Enum(list(NAMES))).to_physical(),
        ).to_dicts()

    def sentence(self, country: str, scenario: str) -> str:
        last = self.paths.filter(country=country, scenario=scenario, year=self.years[-1])
        column, words = (
            ("level", ("above", "below"))
            if scenario == BASELINE
            else ("change", ("higher", "lower"))
        )
        changes = dict(
            last.select("variable", pl.col(column) / 100 - (scenario == BASELINE))
            .drop_nulls()
            .iter_rows()
        )
        parts = [
            f"{subject} {percent(abs(changes[name]))} {words[changes[name] < 0]}"
            for name, subject in {
                "gdp": "GDP is",
                "employment": "employment",
                "emissions": "emissions",
            }.items()
            if name in changes
        ]
        against = (
            f"their levels of {self.years[0]}" if scenario == BASELINE else "than in the baseline"
        )
        return f"In {self.years[-1]}, {', '.join(parts[:-1])} and {parts[-1]} {against}."

    def table(self, country: str, scenario: str) -> list[list[str]]:
        """The baseline's levels, or a scenario's changes, in the `years`."""
        rows = self.paths.filter(
            pl.col("year").is_in(self.years), country=country, scenario=scenario
        )
        is_level = scenario == BASELINE
        return [
            [
                NAMES[str(name)]
                if is_level or name in INDICES
                else f"{NAMES[str(name)].split(',')[0]}, points",
                *(
                    number(value, 1 if is_level else 2, not is_level)
                    for value in own["level" if is_level else "change"]
                ),
            ]
            for (name,), own in rows.group_by("variable", maintain_order=True)
        ]

    def parameter_rows(self) -> list[tuple[str, str, str, list[str]]]:
        """Each one's name, meaning, values and sources. Those with an assumed value come first."""
        rows = []
        for (name,), own in self.parameters.group_by("parameter", maintain_order=True):
            values = [f"{value:.3g}" for value in own["value"]]
            if len(own) > 8 or own["country"].count() or own["sector"].count():
                values = list(
                    dict.fromkeys(f"{value:.3g}" for value in own["value"].sort()[[0, -1]])
                )
                text = " to ".join(values)
            else:
                text = ", ".join(
                    filter(
                        None,
                        (
                            f"{item or ''} {value}".strip()
                            for item, value in zip(own["item"], values, strict=True)
                        ),
                    )
                )
            rows.append(
                (
                    str(name),
                    declared_inputs()[str(name)].about,
                    text,
                    own["source"].unique().sort().to_list(),
                )
            )
        return sorted(rows, key=lambda row: "assumed" not in row[3])


def read_projection(warehouse: Warehouse) -> ProjectionFigures | None:
    table = warehouse.whole_countries("projections").filter(pl.col("variable").is_in(list(NAMES)))
    if table.is_empty():
        return None
    settings = json.loads(warehouse.table("runs")["settings"][0])["projection"]
    countries = _shown(
        table, settings, dict(warehouse.table("countries").select("country", "name").iter_rows())
    )
    order = [pl.col("variable").cast(pl.Enum(list(NAMES))), "year"]
    table = table.filter(pl.col("country").is_in(list(countries))).sort(order, maintain_order=True)
    baseline = table.filter(scenario=BASELINE).select("country", "variable", "year", before="value")
    value, before, is_rate = (
        pl.col("value"),
        pl.col("before"),
        pl.col("variable").is_in(list(RATES)),
    )
    paths = table.join(
        baseline, ["country", "variable", "year"], maintain_order="left"
    ).with_columns(
        level=100
        * pl.when(is_rate)
        .then(value)
        .otherwise(value / before.first().over("country", "variable")),
        change=100 * pl.when(is_rate).then(value - before).otherwise(value / before - 1),
    )
    scenarios = warehouse.table("scenarios").filter(
        pl.col("scenario").is_in(set(table["scenario"]) - {BASELINE})
    )
    described = [
        own | {"settings": json.loads(own["settings"])}
        for own in scenarios.sort("position").to_dicts()
    ]
    finite = (pl.when(pl.col(name).is_finite()).then(name) for name in ("level", "change"))
    return ProjectionFigures(
        settings,
        countries,
        described,
        paths.with_columns(finite),
        warehouse.table("projection_parameters"),
    )


def _shown(table: pl.DataFrame, settings: dict[str, Any], names: dict[str, str]) -> dict[str, str]:
    """Those that the study names, or else the largest."""
    regions = table.filter(scenario=BASELINE, variable="gdp", year=table["year"].min()).sort(
        "value", descending=True
    )["country"]
    labels = [label.upper() for label in settings.get("show", names)]
    codes = {region_code(own): own for own in regions}
    wanted = [
        own for label in labels for own in {"ALL": codes, "EU": EU}.get(label, [region_code(label)])
    ]
    chosen = [codes[own] for own in wanted if own in codes] or regions.head(LARGEST)
    return {code: names.get(code, code) for code in chosen}
