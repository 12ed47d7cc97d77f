"""A study's solutions, frontiers and sweeps: their sentences, and their charts' rows."""

import json
import math
from dataclasses import dataclass
from typing import Any

import polars as pl

from whopays.catalog import BASELINE
from whopays.catalog.study.searches import Steps
from whopays.catalog.study.taxes import VAT_CLASSES
from whopays.catalog.tables.figures import NO_WORSE_OFF, SHARES, TOTALS
from whopays.reports.chart_rows import Rows
from whopays.reports.disclosure import SUPPRESSED, PublicWarehouse
from whopays.reports.figures import CountryFigures
from whopays.reports.wording import INDICATORS, marked, money, number, revenue_unit, starred

MOST_DOTS, MOST_NUMBERED = 150, 8  # of a frontier
MOST_STEPS, MOST_LINES = 25, 5  # of a sweep

_NAMES = {
    "net_revenue": "net revenue",
    "gini": "the Gini coefficient",
    "vat": "VAT",
    "emissions": "the footprint",
}
_KEYS = {
    "carbon_price.per_tonne": "the carbon price",
    "recycling.amount": "the yearly rebate",
    "recycling.share": "the share handed back",
    "vat.all": "VAT on all goods",
} | {f"vat.{name}": f"the {name.replace('_', ' ')} rate of VAT" for name in VAT_CLASSES}
_OF_PEOPLE = ("winners", "losers", NO_WORSE_OFF)


@dataclass(frozen=True)
class SearchFigures:
    name: str
    kind: str
    study: dict[str, Any]  # its section of the study
    country: CountryFigures
    points: pl.DataFrame  # search_points in order, with the changes in net_revenue and gini

    @property
    def start(self) -> str:
        return str(self.study.get("scenario", BASELINE))

    @property
    def keys(self) -> list[str]:
        return list(json.loads(self.points["settings"][0]))

    @property
    def objectives(self) -> list[str]:
        """None in a sweep, or where they are suppressed."""
        return list(json.loads(self.points["reached"][0] or "{}"))

    def sentence(self) -> str:
        first = self.points.row(0, named=True)
        if first["flag"] == SUPPRESSED:
            return "Its results are suppressed, since too few sample households stand behind them."
        start = "" if self.start == BASELINE else f"It starts from {self.start}. "
        if self.kind == "sweep":
            text = self._sweep_sentence()
        elif len(self.points) == 1:
            reached = json.loads(first["reached"]).items()
            figures = " and ".join(f"{_name(n)} is {self._said(n, value)}" for n, value in reached)
            lead = "The target is met" if self.kind == "solve" else "The best point found is"
            settings = ", ".join(
                f"{_KEYS.get(key, key)} at {own}" for key, own in self._settings(first).items()
            )
            text = f"{lead} with {settings}, where {figures}"
            if self.kind == "solve":
                text += self._against_baseline(*next(iter(reached)))
        else:
            all_reached = [json.loads(own) for own in self.points["reached"]]
            extents = (
                f"{_name(name)} runs from {self._said(name, min(r[name] for r in all_reached))} to"
                f" {self._said(name, max(r[name] for r in all_reached))}"
                for name in self.objectives
            )
            text = f"Along a frontier of {len(self.points):,} points, {', and '.join(extents)}"
        return f"{start}{starred(text, first['flag'])}."

    def title(self, objective: str) -> str:
        unit = self._scale(objective)[2]
        name = _name(objective).removeprefix("the ")
        return f"{name[0].upper()}{name[1:]}{', ' * bool(unit)}{unit}"

    def frontier(self) -> Rows:
        """By its first two objectives. Some points carry their numbers."""
        numbered = _spaced(len(self.points), MOST_NUMBERED)
        rows = []
        for index in sorted({*numbered, *_spaced(len(self.points), MOST_DOTS)}):
            point = self.points.row(index, named=True)
            x, y, *_ = (v * self._scale(n)[0] for n, v in json.loads(point["reached"]).items())
            settings = ", ".join(f"{key} = {own}" for key, own in self._settings(point).items())
            rows.append(
                {"point": point["point"], "x": x, "y": y, "settings": settings}
                | {"label": str(point["point"]) * (index in numbered), "flag": point["flag"]}
            )
        return rows

    def numbered(self) -> list[list[str]]:
        """Those points' settings and objectives."""
        rows = []
        for point in self.points[_spaced(len(self.points), MOST_NUMBERED)].iter_rows(named=True):
            figures = (
                marked(number(value, self._scale(n)[1], factor=self._scale(n)[0]), point["flag"])
                for n, value in json.loads(point["reached"]).items()
            )
            rows.append([str(point["point"]), *self._settings(point).values(), *figures])
        return rows

    def lines(self, figure: str) -> Rows:
        """A sweep's change in a figure along its first axis, for some values of its second."""
        sizes = [self._size(key) for key in self.keys] + [1]
        first, *others = self.keys
        rows = []
        for line in _spaced(sizes[1], MOST_LINES):
            for step in _spaced(sizes[0], MOST_STEPS):
                index = (step * sizes[1] + line) * math.prod(sizes[2:])  # the last axis is fastest
                point = self.points.row(index, named=True)
                x, change = json.loads(point["settings"])[first], point[figure]
                rows.append(
                    {"point": point["point"]}
                    | {
                        "x": x
                        if isinstance(x, str)
                        else x * (100 if self._in_percent(first) else 1)
                    }
                    | ({"line": self._settings(point)[others[0]]} if others else {})
                    | {"y": None if change is None else change * self._scale(figure)[0]}
                    | {"flag": point["flag"]}
                )
        return rows

    def axes(self) -> dict[str, str]:
        """The titles of a sweep's charts."""
        first, *others = self.keys
        titles = [first + ", %" * self._in_percent(first), *others]
        return dict(zip(("x", "line"), titles, strict=False))

    def held(self) -> str:
        """What a sweep's charts keep at its first value."""
        others = list(self._settings(self.points.row(0, named=True)).items())[2:]
        return ", ".join(f"{key} at {own}" for key, own in others)

    def _sweep_sentence(self) -> str:
        def extent(figure: str) -> str:
            values, (factor, decimals, _) = self.points[figure].drop_nulls(), self._scale(figure)
            ends = values.sort().gather([0, -1]).to_list() if len(values) else [None]
            return " to ".join(dict.fromkeys(number(end, decimals, True, factor) for end in ends))

        return (
            f"Over {len(self.points):,} points of {' and '.join(self.keys)}, net revenue changes by"
            f" {extent('net_revenue')} {revenue_unit(self.country).name} a year, and the Gini"
            f" coefficient by {extent('gini')} points"
        )

    def _against_baseline(self, name: str, value: float) -> str:
        baseline = self.country.baseline
        before = baseline.totals.get(name) if name in TOTALS else baseline.indicators.get(name)
        return "" if before is None else f", against {self._said(name, before)} at the baseline"

    def _settings(self, point: dict[str, Any]) -> dict[str, str]:
        """As the study writes them: in % or not."""
        return {
            key: value
            if isinstance(value, str)
            else f"{100 * value:.4g}%"
            if self._in_percent(key)
            else f"{value:.6g}"
            for key, value in json.loads(point["settings"]).items()
        }

    def _in_percent(self, key: str) -> bool:
        return "%" in str(self.study["vary"][key])

    def _size(self, key: str) -> int:
        values = self.study["vary"][key]
        return Steps.model_validate(values).steps if isinstance(values, dict) else len(values)

    def _scale(self, objective: str) -> tuple[float, int, str]:
        """The factor that it is shown at, its decimals and its unit."""
        figure = objective.partition(" ")[0]
        if figure in INDICATORS:
            _, factor, decimals = INDICATORS[figure]
            return factor, decimals, "0 to 100" if figure == "gini" else "%" * (factor == 100)
        if figure in SHARES or figure in _OF_PEOPLE:
            return 100, 2, "% of income" if figure in SHARES else "% of people"
        if figure == "emissions":
            return 1e-3, 1, "kt a year"
        if objective in TOTALS:
            unit = revenue_unit(self.country)
            return 1 / unit.size, 1, f"{unit.name} a year"
        return 1, 0, f"{self.country.currency or 'currency units'} a year per adult equivalent"

    def _said(self, objective: str, value: float) -> str:
        if objective in TOTALS and objective != "emissions":
            return f"{'-' * (value <= -0.5)}{money(value, self.country.currency)}"
        factor, decimals, unit = self._scale(objective)
        unit = "" if objective == "gini" else unit if unit[:1] in ("%", "") else f" {unit}"
        return f"{number(value, decimals, factor=factor)}{unit}"


def read_searches(
    public: PublicWarehouse, countries: list[CountryFigures]
) -> dict[str, list[SearchFigures]]:
    """By country: solutions, then frontiers, then sweeps."""
    study = json.loads(public.table("runs")["settings"][0] or "{}")
    points, key = public.table("search_points"), ["search", "country", "point"]
    results = public.where("search_results", "variable IN ('net_revenue', 'gini')")
    for figure in ("net_revenue", "gini"):
        changes = results.filter(variable=figure).select(*key, pl.col("change").alias(figure))
        points = points.join(changes, key, "left")
    found = points.sort("point").partition_by("country", "search", as_dict=True)
    return {
        country.code: [
            SearchFigures(name, kind, section, country, found[country.code, name])
            for kind in ("solve", "optimise", "sweep")
            for name, section in study.get(kind, {}).items()
            if (country.code, name) in found
        ]
        for country in countries
    }


def _name(objective: str) -> str:
    return _NAMES.get(
        objective, objective.replace(NO_WORSE_OFF, "the share no worse off").replace("_", " ")
    )


def _spaced(count: int, most: int) -> list[int]:
    """At most so many positions, evenly apart, with the first and the last."""
    return sorted({round(n * (count - 1) / (most - 1)) for n in range(most)})
