"""`ProjectionModel` goes from a study's settings to a calibrated economy, and solves its scenarios.

Building and noting are apart. `calibrate` and `prepare` refuse what cannot work, and make no notes.
`note_calibration` and `note_scenario` add the notes, for the one caller that records them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import BASELINE, InputError, Key, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.regions import EU
from whopays.catalog.study.projection import MOST_YEARS, Projection, declared_inputs
from whopays.catalog.study.scenario import Scenario
from whopays.kernels import Floats
from whopays.transforms.mrio.model import MrioTable
from whopays.transforms.projection import advice
from whopays.transforms.projection.blocks.labour import BaselineDrift
from whopays.transforms.projection.blocks.policy import ProjectionPolicy
from whopays.transforms.projection.calibration import CalibratedEconomy, calibrate_economy
from whopays.transforms.projection.inputs.base_year import BaseYearTable
from whopays.transforms.projection.inputs.defaults import resolve_parameters
from whopays.transforms.projection.inputs.entries import (
    InputEntry,
    ProjectionAxes,
    entries_from_file,
    entries_from_study,
)
from whopays.transforms.projection.inputs.overlay import EntryLayers, SourcedValues, path_values
from whopays.transforms.projection.inputs.timeline import Arrays, ExogenousTimeline, median_growth
from whopays.transforms.projection.solving.years import SolvedYear, solve_years

KEY = ("projection",)
# The base year is taken to have had the median growth and inflation of this many years after it.
CALIBRATION_YEARS = 10
# Degree days that are this many times off the base year's must be in another unit.
MAX_DEGREE_DAYS_RATIO = 3


@dataclass(frozen=True)
class ProjectionScenario:
    """This is a scenario that has been checked and laid out over the years, ready to solve."""

    name: str
    entries: Sequence[InputEntry]  # the paths that it gives in place of the baseline's
    timeline: ExogenousTimeline
    policy: ProjectionPolicy


@dataclass(frozen=True)
class ProjectionModel:
    """This is a study's calibrated economy, with the baseline's inputs.

    Nothing changes it once it is built, so threads can solve their scenarios on one model.
    """

    mrio: MrioTable
    settings: Projection
    axes: ProjectionAxes
    parameters: dict[str, SourcedValues]
    baseline_layers: EntryLayers  # the entries of each file, and then the study's
    base_inflation: Floats
    economy: CalibratedEconomy

    @classmethod
    def calibrate(
        cls, mrio: MrioTable, settings: Projection, files: Sequence[pl.DataFrame]
    ) -> Self:
        """Build the model from a table, the settings, and the rows of each file of inputs."""
        axes = ProjectionAxes(mrio.regions, mrio.sectors, _projected_years(mrio, settings))
        layers = _baseline_layers(settings, files, axes)
        axes.regions.chosen(settings.show or (), (*KEY, "show"))  # refuses an unknown region
        table = BaseYearTable.of(mrio.cube)
        parameters = resolve_parameters(table, axes, settings, layers)
        values = _without_sources(parameters)
        _check_labour_force(values, axes)

        start = axes.years[0]
        decade_axes = replace(axes, years=range(start, start + CALIBRATION_YEARS + 1))
        decade = _timeline(values, layers, [], decade_axes, base_inflation=0.0)
        base_inflation = median_growth(decade.anchor) - 1
        economy = calibrate_economy(
            mrio.cube,
            table,
            axes,
            values,
            base_year=replace(decade, base_inflation=base_inflation).at(0),
            real_growth=median_growth(decade.trend),
            closures=_closures(settings, axes),
            off=settings.off,
        )
        return cls(mrio, settings, axes, parameters, layers, base_inflation, economy)

    def prepare(self, name: str, scenario: Scenario) -> ProjectionScenario:
        """Check a scenario, and lay its paths and its policy out over the years."""
        paths_key = ("scenarios", name, "paths")
        entries = entries_from_study(scenario.paths, self.axes, paths_key, are_paths=True)
        values = _without_sources(self.parameters)
        timeline = _timeline(values, self.baseline_layers, entries, self.axes, self.base_inflation)
        _check_paths(timeline, self.economy, _scenario_key(name))
        policy = ProjectionPolicy.of(name, scenario, self.mrio, self.axes.years)
        return ProjectionScenario(name, entries, timeline, policy)

    def solve(
        self, scenario: ProjectionScenario, baseline_drift: Sequence[BaselineDrift] | None = None
    ) -> Iterator[SolvedYear]:
        """Yield each year of a scenario. Without the baseline's drift by year, it is a baseline."""
        return solve_years(
            self.economy,
            scenario.timeline,
            scenario.policy,
            baseline_drift,
            self.axes,
            self.settings.max_iterations,
            _scenario_key(scenario.name),
        )

    def note_calibration(self, notes: Notes) -> None:
        """Record what the calibration repaired, and what it had to do without."""
        advice.note_table(self.economy, notes)
        advice.note_parameters(self.parameters, self.axes, notes)
        advice.note_blocks(self.economy, self.mrio.gases, notes)

    def note_scenario(self, scenario: ProjectionScenario, notes: Notes) -> None:
        """Warn of a scenario's paths that may not do what their author means."""
        entries = scenario.entries
        if scenario.name == BASELINE:
            entries = [entry for layer in self.baseline_layers for entry in layer]
        closures = self.economy.government.closures
        advice.warn_of_idle_paths(entries, self.settings.off, closures, scenario.name, notes)
        advice.warn_of_tariffs_in_eu(entries, scenario.timeline, self.axes, scenario.name, notes)
        if self.mrio.places and self.settings.household_years:
            advice.warn_of_energy_needs(scenario.entries, scenario.name, notes)


def _scenario_key(name: str) -> Key:
    """Return where the study has a scenario's settings."""
    return KEY if name == BASELINE else ("scenarios", name)


def _without_sources(parameters: dict[str, SourcedValues]) -> Arrays:
    return {name: parameter.values for name, parameter in parameters.items()}


def _projected_years(mrio: MrioTable, settings: Projection) -> range:
    """Return the years from the table's to the last, or refuse settings that do not fit it."""
    table_year = mrio.cube.attrs.get("year")
    start = settings.start or table_year
    if start is None:
        raise InputError(Problem("needs from, the year of the table.", key=KEY))
    if table_year not in (None, start):
        message = (
            f"is {start}, but the table is of {table_year}. A projection starts in its table's"
            " year."
        )
        raise InputError(Problem(message, key=(*KEY, "from")))
    first_named = min(settings.household_years, default=settings.to)
    if not start < first_named <= settings.to <= start + MOST_YEARS:
        message = f"starts in {start}. Give it later years, up to {start + MOST_YEARS}."
        raise InputError(Problem(message, key=KEY))
    return range(start, settings.to + 1)


def _baseline_layers(
    settings: Projection, files: Sequence[pl.DataFrame], axes: ProjectionAxes
) -> EntryLayers:
    """Return the entries of each file, and last those of the study, which so win."""
    layers = [entries_from_file(rows, axes) for rows in files]
    parameters = entries_from_study(
        settings.parameters, axes, (*KEY, "parameters"), are_paths=False
    )
    paths = entries_from_study(settings.paths, axes, (*KEY, "paths"), are_paths=True)
    return [*layers, parameters + paths]


def _timeline(
    parameters: Arrays,
    baseline: EntryLayers,
    reform: Sequence[InputEntry],
    axes: ProjectionAxes,
    base_inflation: Floats | float,
) -> ExogenousTimeline:
    """Return every path over the years of the axes, with a reform's laid over the baseline's."""
    paths = {
        name: path_values(declared, baseline, reform, axes)
        for name, declared in declared_inputs().items()
        if declared.kind != "parameter"
    }
    return ExogenousTimeline.of(paths, parameters, base_inflation)


def _closures(settings: Projection, axes: ProjectionAxes) -> np.ndarray:
    """Return each region's budget rule.

    By default the EU follows the debt rule, as in the paper, and all others the trend. Among the
    study's labels, the one with the fewest regions wins.
    """
    defaults = ["debt_rule" if set(codes) <= set(EU) else "trend" for codes in axes.regions.members]
    closures = np.array(defaults, object)
    given = settings.closure or {}
    regions = {label: axes.regions.chosen([label], (*KEY, "closure")) for label in given}
    for label in sorted(given, key=lambda label: -len(regions[label])):
        closures[regions[label]] = given[label]
    return closures


def _check_labour_force(parameters: Arrays, axes: ProjectionAxes) -> None:
    """Refuse parameters under which nobody in some region works."""
    workers = (parameters["population_shares"] * parameters["participation"]).sum(axis=1)
    if not workers.all():
        message = (
            f"leave {listed(np.array(axes.regions.names)[workers == 0])} no workers. Raise"
            " participation or population_shares."
        )
        raise InputError(Problem(message, key=(*KEY, "parameters")))


def _check_paths(timeline: ExogenousTimeline, economy: CalibratedEconomy, key: Key) -> None:
    """Refuse degree days in two units, and transport margins that nobody could earn."""
    weather = timeline.paths["degree_days"] / timeline.paths["degree_days"][0]
    if weather.max() > MAX_DEGREE_DAYS_RATIO or weather.min() < 1 / MAX_DEGREE_DAYS_RATIO:
        message = (
            f"has degree_days over {MAX_DEGREE_DAYS_RATIO} times off the base year's, which is 1"
            " unless the baseline gives it. Give that year too, in the same unit."
        )
        raise InputError(Problem(message, key=key))
    if timeline.paths["transport_margins"].any() and not economy.trade.carriers.any():
        message = (
            "has transport_margins, but no sector of the table is known to export transport."
            " Use tariffs."
        )
        raise InputError(Problem(message, key=key))
