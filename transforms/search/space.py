"""The scenarios that a search can reach in one country."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
import polars as pl

from whopays.catalog import BASELINE, InputError, Notes, Problem, Tables
from whopays.catalog.errors import listed
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.study.searches import Objective, Search
from whopays.catalog.study.variations import Setting, definition, label, varied
from whopays.catalog.tables.figures import NO_WORSE_OFF, SHARES, TOTALS
from whopays.catalog.tables.schemas import conform, long_table
from whopays.kernels import Floats
from whopays.transforms.distribution.figures import Figures
from whopays.transforms.distribution.indicators import ratio
from whopays.transforms.distribution.layout import as_vector, labels
from whopays.transforms.prices.baseline import BaselineTaxes
from whopays.transforms.search.anchors import Anchors
from whopays.transforms.tax.prices import price_goods
from whopays.transforms.tax.reform import PriceShock
from whopays.transforms.tax.simulator import Simulator

FLAT = 1e-11  # of a figure's size: a smaller change is rounding

Point: TypeAlias = Mapping[str, Setting]


def measure(figures: Figures, objective: Objective) -> float:
    """A total or an indicator; with deciles, or if there is none, a mean over persons."""
    name, deciles = objective.figure, objective.deciles or range(1, 11)
    if not objective.deciles and (name in TOTALS or name in figures.indicators):
        return (figures.totals | figures.indicators).get(name, np.nan)
    if name in SHARES:
        return ratio(figures.mean(SHARES[name], deciles), figures.mean("income", deciles))
    return (
        1 - figures.mean("losers", deciles) if name == NO_WORSE_OFF else figures.mean(name, deciles)
    )


@dataclass(frozen=True)
class Space:
    name: str
    search: Search
    start: Scenario
    simulator: Simulator
    law: BaselineTaxes
    unmoved: PriceShock  # the baseline's
    anchors: Anchors

    @property
    def baseline(self) -> Figures:
        return next(self.simulator.run({BASELINE: self.simulator.baseline}, Notes("unrecorded")))

    def refusal(self, message: str, *key: str) -> InputError:
        return InputError(Problem(message, key=(self.search.kind, self.name, *key)))

    def evaluate(self, points: Sequence[Point], notes: Notes | None = None) -> list[Figures]:
        said = Notes("unrecorded", self.law.country) if notes is None else notes
        names = [label(self.name, point) for point in points]
        moved = {name: self.anchors.at(point) for name, point in zip(names, points, strict=True)}
        pressures = {BASELINE: self.unmoved} | {name: own[0] for name, own in moved.items()}
        country = self.simulator.country
        earned = country.income_changes.get(self.search.scenario)
        simulator = replace(
            self.simulator,
            country=replace(
                country,
                collected={name: own[1] for name, own in moved.items()},
                income_changes={} if earned is None else dict.fromkeys(names, earned),
            ),
            price=lambda some, cuts: price_goods(self.law, some, pressures, cuts, said),
        )
        try:
            scenarios = {n: varied(self.start, p) for n, p in zip(names, points, strict=True)}
        except ValueError as error:
            raise self.refusal(str(error)) from None
        try:
            figures = dict(zip(scenarios, simulator.run(scenarios, said), strict=True))
        except InputError as error:
            key, message = error.problems[0].key, error.problems[0].message
            subject = ".".join(map(str, key[2:])) or "setting"
            raise self.refusal(
                f"cannot run {key[1] if key[1:] else 'a point'}: its {subject} {message}"
            ) from None
        return [figures[name] for name in names]

    def measure(self, points: Sequence[Point], objectives: Sequence[Objective]) -> Floats:
        """Point by objective."""
        values = np.array([[measure(f, own) for own in objectives] for f in self.evaluate(points)])
        for objective, own in zip(objectives, values.T, strict=True):
            if np.isnan(own).any():
                raise self.refusal(
                    f"needs {objective.name}, which {self.law.country} lacks. Emissions take an"
                    " economy, and shares of income a positive income."
                )
        return values

    def warn_of_idle_keys(self, notes: Notes) -> None:
        """Those that change no figure, with the other keys at their first values or their last."""
        axes, idle = self.search.axes, []
        for key, values in axes.items():
            ends = [{name: own[end] for name, own in axes.items()} for end in (0, -1)]
            points = [end | {key: value} for end in ends for value in (values[0], values[-1])]
            vectors = np.array([as_vector(own) for own in self.evaluate(points)])
            if len(values) > 1 and np.allclose(
                vectors[::2], vectors[1::2], FLAT, 0, equal_nan=True
            ):
                idle.append(key)
        message = (
            f"Keys of {self.name} that change nothing: {listed(idle)}. A more specific code of its"
            " scenario may win over them."
        )
        notes.warn("idle_key", len(idle), message)

    def refuse_if_flat(self, values: Floats, objectives: Sequence[Objective]) -> None:
        """`values` are by point and objective. Any point would then do, and mean nothing."""
        if (np.ptp(values, axis=0) <= FLAT * np.abs(values).max(axis=0)).all():
            names, keys = listed(own.name for own in objectives), listed(self.search.axes)
            raise self.refusal(
                f"finds the same {names} in {self.law.country} over the whole range of {keys}. Vary"
                " something else, or widen it."
            )

    def tables(
        self, points: Sequence[Point], objectives: Sequence[Objective], notes: Notes, first: int = 1
    ) -> Tables:
        """`first` is the number of the first of these points."""
        said = Notes("unrecorded", self.law.country)
        figures, numbers = self.evaluate(points, said), np.arange(len(points)) + first
        _pass_on_warnings(said, self.name, notes)
        values = np.array([as_vector(own) for own in figures])
        results = long_table(
            [pl.Series("point", numbers), labels().to_struct("figure")],
            {"value": values, "change": values - as_vector(self.baseline)},
        )
        reached = [{own.name: measure(f, own) for own in objectives} for f in figures]
        sizes = self.simulator.distribution.sample
        table = {
            "point": numbers,
            "settings": [json.dumps(point) for point in points],
            "reached": [json.dumps(own) if own else None for own in reached],
            "definition": [json.dumps(definition(self.start, point)) for point in points],
            "sample": min(
                [
                    sizes.sum(),
                    *(sizes[np.subtract(o.deciles, 1)].sum() for o in objectives if o.deciles),
                ]
            ),
        }
        names = {"search": self.name, "kind": self.search.kind, "country": self.law.country}
        results = results.unnest("figure").fill_nan(None).drop_nulls("value")
        return {
            "search_points": conform("search_points", pl.DataFrame(table), **names),
            "search_results": conform("search_results", results, **names),
        }


def _pass_on_warnings(said: Notes, search: str, notes: Notes) -> None:
    """One for each topic, with the first point's words."""
    rows = said.table().filter(pl.col("scenario") != BASELINE, level="warning")
    for (topic,), own in rows.group_by("topic", maintain_order=True):
        message = f"Points of {search} with this warning, such as {own['scenario'][0]}."
        notes.warn(str(topic), own["scenario"].n_unique(), f"{message} {own['message'][0]}")
