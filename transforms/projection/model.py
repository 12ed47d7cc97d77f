"""A study's projection, from its settings to a calibrated economy and each scenario's paths."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import BASELINE, InputError, Key, Notes, Problem
from whopays.catalog.reference.regions import EU
from whopays.catalog.study.projection import MOST_YEARS, Projection, declared_inputs
from whopays.catalog.study.scenario import Scenario
from whopays.kernels import Floats
from whopays.transforms.mrio.model import MrioTable
from whopays.transforms.projection import advice
from whopays.transforms.projection.defaults import parameters_of
from whopays.transforms.projection.economy import Economy, calibrate
from whopays.transforms.projection.inputs import Axes, Entry, Sourced, entries_in, entries_of, path
from whopays.transforms.projection.labour import Drift
from whopays.transforms.projection.policy import Policy
from whopays.transforms.projection.projection import Solved, project
from whopays.transforms.projection.table import Table
from whopays.transforms.projection.years import Timeline, usual_growth

KEY = ("projection",)
CALIBRATION_YEARS = 10  # whose usual growth the base year is taken to have had


@dataclass(frozen=True)
class ProjectionModel:
    world: MrioTable
    settings: Projection
    axes: Axes
    parameters: dict[str, Sourced]
    layers: Sequence[Sequence[Entry]]  # the baseline's inputs: each file's, then the study's
    first_inflation: Floats
    economy: Economy

    @classmethod
    def of(
        cls, world: MrioTable, settings: Projection, files: Sequence[pl.DataFrame], notes: Notes
    ) -> Self:
        axes = Axes(world.regions, world.sectors, _years(world, settings))
        layers = [
            *(entries_in(own, axes) for own in files),
            entries_of(settings.parameters, False, axes, (*KEY, "parameters"))
            + entries_of(settings.paths, True, axes, (*KEY, "paths")),
        ]
        axes.regions.chosen(settings.show or (), (*KEY, "show"))
        table = Table.of(world.cube, notes)
        parameters = parameters_of(table, axes, settings, layers, notes)
        advice.check_parameters(parameters, axes, notes)
        decade = replace(axes, years=range(axes.years[0], axes.years[0] + CALIBRATION_YEARS + 1))
        timeline = _timeline(parameters, layers, [], decade, 0.0)
        inflation = usual_growth(timeline.anchor) - 1
        values = {name: own.values for name, own in parameters.items()}
        economy = calibrate(
            world.cube,
            table,
            axes,
            values,
            replace(timeline, first_inflation=inflation).at(0),
            usual_growth(timeline.trend),
            _closures(settings, axes),
            settings.off,
            notes,
        )
        return cls(world, settings, axes, parameters, layers, inflation, economy)

    def scenario(self, name: str, scenario: Scenario, notes: Notes) -> tuple[Timeline, Policy]:
        reform = entries_of(scenario.paths, True, self.axes, ("scenarios", name, "paths"))
        timeline = _timeline(self.parameters, self.layers, reform, self.axes, self.first_inflation)
        advice.check_paths(timeline, _key(name))
        own = [entry for layer in self.layers for entry in layer] if name == BASELINE else reform
        closures = self.economy.government.closures
        advice.warn_of_paths(own, timeline, self.settings, closures, self.axes, name, notes)
        if self.world.places and self.settings.household_years:
            advice.warn_of_baskets(reform, name, notes)
        if timeline.paths["transport_margins"].any() and not self.economy.carriers.any():
            message = (
                "has transport_margins, but no sector of the table is known to export transport."
                " Use tariffs."
            )
            raise InputError(Problem(message, key=_key(name)))
        return timeline, Policy.of(scenario, name, self.world, self.axes.years)

    def solve(
        self, name: str, scenario: Scenario, inherited: Sequence[Drift] | None = None
    ) -> Iterator[Solved]:
        """Without a baseline's drift, it is a baseline."""
        return project(
            self.economy,
            *self.scenario(name, scenario, Notes("unrecorded")),
            inherited,
            self.axes,
            self.settings.max_iterations,
            _key(name),
        )


def _key(scenario: str) -> Key:
    return KEY if scenario == BASELINE else ("scenarios", scenario)


def _years(world: MrioTable, settings: Projection) -> range:
    stated = world.cube.attrs.get("year")
    if (start := settings.start or stated) is None:
        raise InputError(Problem("needs from, the year of the table.", key=KEY))
    if stated not in (None, start):
        message = (
            f"is {start}, but the table is of {stated}. A projection starts in its table's year."
        )
        raise InputError(Problem(message, key=(*KEY, "from")))
    if (
        not start
        < min(settings.household_years, default=settings.to)
        <= settings.to
        <= start + MOST_YEARS
    ):
        message = f"starts in {start}. Give it later years, up to {start + MOST_YEARS}."
        raise InputError(Problem(message, key=KEY))
    return range(start, settings.to + 1)


def _timeline(
    parameters: dict[str, Sourced],
    layers: Sequence[Sequence[Entry]],
    reform: Sequence[Entry],
    axes: Axes,
    first_inflation: Floats | float,
) -> Timeline:
    paths = {
        name: path(own, layers, reform, axes)
        for name, own in declared_inputs().items()
        if own.kind != "parameter"
    }
    return Timeline.of(
        paths, {name: own.values for name, own in parameters.items()}, first_inflation
    )


def _closures(settings: Projection, axes: Axes) -> np.ndarray:
    """As in the paper, the EU follows the debt rule. The label with the fewest regions wins."""
    closures = np.array(
        ["debt_rule" if set(own) <= set(EU) else "trend" for own in axes.regions.members], object
    )
    given = (settings.closure or {}).items()
    chosen = [(axes.regions.chosen([label], (*KEY, "closure")), rule) for label, rule in given]
    for regions, rule in sorted(chosen, key=lambda pair: -len(pair[0])):
        closures[regions] = rule
    return closures
