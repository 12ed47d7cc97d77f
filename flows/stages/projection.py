"""The stages of a projection. Each scenario is one stage, which waits only for the baseline's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from whopays.catalog import BASELINE, InputError, Notes, Problem
from whopays.catalog.errors import refuse
from whopays.catalog.study.projection import Projection
from whopays.catalog.study.scenario import ProjectedYear, Scenario
from whopays.catalog.study.sources import File
from whopays.flows.graph import Published, built_on_demand
from whopays.flows.plan import Plan
from whopays.flows.stages.economy import PlacedTable, PlannedEconomy
from whopays.flows.stages.scenarios import SectorTables
from whopays.storage.economy.projection_inputs import read_projection_inputs
from whopays.storage.files import InputFile
from whopays.transforms.projection.incidence import ProjectedChanges, differences
from whopays.transforms.projection.model import ProjectionModel
from whopays.transforms.projection.results import (
    ProjectedScenario,
    parameters_table,
    run_projection,
)


@dataclass(frozen=True)
class ProjectionInputs:
    """The rows of one file of parameters and paths."""

    rows: pl.DataFrame


def projection_inputs(notes: Notes, source: File, file: InputFile) -> ProjectionInputs:
    """Read one file of parameters and paths."""
    return ProjectionInputs(read_projection_inputs(file, source, notes))


def build_projection_model(
    table: PlacedTable, settings: Projection, inputs: Sequence[pl.DataFrame]
) -> ProjectionModel:
    """Calibrate the model to the table's year."""
    return ProjectionModel.calibrate(table.as_mrio_table(), settings, inputs)


def calibrate(notes: Notes, model: ProjectionModel, scenarios: Mapping[str, Scenario]) -> Published:
    """Check all that the projection takes, and publish its parameters."""
    model.note_calibration(notes)
    problems: list[Problem] = []
    for name, scenario in scenarios.items():
        try:
            model.note_scenario(model.prepare(name, scenario), notes)
        except InputError as error:
            problems += error.problems
    refuse(problems)
    return Published({"projection_parameters": parameters_table(model, notes)})


def plan_calibration(plan: Plan, settings: Projection, economy: PlannedEconomy) -> ProjectionModel:
    """Add the stages that read and check the projection's inputs. A file not found raises."""
    inputs = []
    for number, source in enumerate(settings.inputs, 1):
        file = plan.file(source, None, f"projection's file {number}", "projection", "inputs")
        inputs.append(plan.graph.add(projection_inputs, part=str(number))(source, file).rows)
    model = built_on_demand(build_projection_model)(economy.table, settings, inputs)
    plan.graph.add(calibrate)(model, plan.study.projected)
    return model


def project(
    notes: Notes, model: ProjectionModel, name: str, scenario: Scenario, drift: pl.DataFrame | None
) -> ProjectedScenario:
    """Take the economy through its years. With no `drift` to inherit, this is the baseline."""
    return run_projection(model, name, scenario, drift, notes)


class YearOfProjection(NamedTuple):
    """The projected scenario, and the year of it, that a scenario of the household pass is."""

    projection: str
    year: int


def incidence(
    notes: Notes,
    years: Mapping[str, YearOfProjection],
    snapshots: Mapping[str, pl.DataFrame],
    labels: pl.DataFrame,
) -> ProjectedChanges:
    """Set each projected year beside the baseline's. The `snapshots` are by projected scenario."""
    message = (
        "Today's households face that year's differences from the baseline, in relative prices and"
        " in each quintile's real income a head. Recycling and all direct taxes are in that income."
        " Public services have no value in their gain."
    )
    reforms = {}
    for name, (projection, year) in years.items():
        notes.info("assumption", 1, message, name)
        reforms[name] = snapshots[projection].filter(year=year)
    return differences(snapshots[BASELINE], reforms, labels["sector"])


@dataclass(frozen=True)
class ProjectedYears:
    """What the projected years do to each country's prices and incomes, as reforms take it."""

    sectors: SectorTables
    feedback: pl.DataFrame


def plan_projection(
    plan: Plan, model: ProjectionModel, economy: PlannedEconomy
) -> dict[str, ProjectedYears]:
    """Add each scenario's projection. Return the years that households face, by their scenario."""
    projections: dict[str, ProjectedScenario] = {}
    for name, scenario in plan.study.projected.items():
        drift = None if name == BASELINE else projections[BASELINE].drift
        projections[name] = plan.graph.add(project, part=name)(model, name, scenario, drift)
    years = {
        name: YearOfProjection(scenario.of, scenario.year)
        for name, scenario in plan.scenarios.items()
        if isinstance(scenario, ProjectedYear)
    }
    if not years:
        return {}
    snapshots = {name: projected.snapshots for name, projected in projections.items()}
    changes = plan.graph.add(incidence)(years, snapshots, economy.tables.labels)
    sectors = SectorTables(changes.pushes, changes.carbon_terms, changes.category_taxes)
    return dict.fromkeys(years, ProjectedYears(sectors, changes.feedback))
