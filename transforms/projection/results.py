"""This module runs one scenario's projection into tables, and lists the model's parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl

from whopays.catalog import Notes, Tables
from whopays.catalog.errors import listed
from whopays.catalog.reference.regions import region_code
from whopays.catalog.study.projection import declared_inputs
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.tables.schemas import conform, long_table
from whopays.kernels import Flags, Floats
from whopays.transforms.projection import accounts
from whopays.transforms.projection.blocks.labour import BaselineDrift
from whopays.transforms.projection.identities import identity_gaps
from whopays.transforms.projection.incidence import snapshot
from whopays.transforms.projection.inputs.overlay import SourcedValues
from whopays.transforms.projection.model import ProjectionModel
from whopays.transforms.projection.shares import FLOOR
from whopays.transforms.projection.solving.years import SolvedYear

IDENTITY_TOLERANCE = 1e-8
NOTABLE_DRIFT = 0.1  # of the baseline's productivity from its path, in logs
AUSTERITY = 0.5  # public spending over its trend
# These parameters link sectors to other lists, and most of their values are zero.
_SPARSE_PARAMETERS = ("paper_sectors", "budget_categories", "fuels")


class YearSummary(NamedTuple):
    """This is all that is kept of a year, so that memory does not grow with the table's flows."""

    by_country: dict[str, Floats]
    by_sector: dict[str, Floats]
    by_quintile: dict[str, Floats]
    checks: dict[str, float]
    drift: BaselineDrift
    lacks_workers: Flags  # by country
    public_spending: Floats  # by country, over its trend
    snapshots: list[pl.DataFrame]  # one for each of the study's countries, in a household year


@dataclass(frozen=True)
class ProjectedScenario:
    """This is one scenario's projection."""

    drift: pl.DataFrame  # the other scenarios inherit the baseline's
    snapshots: pl.DataFrame  # of what households face in their years, for `incidence.differences`
    published: Tables  # `projections`, `projection_quintiles` and `projection_checks`


def run_projection(
    model: ProjectionModel, name: str, scenario: Scenario, drift: pl.DataFrame | None, notes: Notes
) -> ProjectedScenario:
    """Solve a scenario, and return its tables.

    With no `drift` to inherit, the scenario is a baseline. The notes are on the results, and not on
    the inputs.
    """
    baseline_drift = None if drift is None else _read_drift(drift)
    solved_years = model.solve(model.prepare(name, scenario), baseline_drift)
    summaries = [
        _summarise(model, year, solved)
        for year, solved in zip(model.axes.years, solved_years, strict=True)
    ]

    sectors = pl.Series("sector", model.axes.sectors.names)
    quintiles = pl.Series("quintile", range(1, 6))
    by_country = _variables_table(model, [year.by_country for year in summaries])
    by_sector = _variables_table(model, [year.by_sector for year in summaries], sectors)
    by_quintile = _variables_table(model, [year.by_quintile for year in summaries], quintiles)

    regions = _region_labels(model)
    _warn_of_strains(summaries, regions, name, notes)
    if drift is None:
        _note_productivity_drift(summaries[-1], regions, name, notes)
    _warn_of_negative_output(by_sector, name, notes)

    published = {
        "projections": pl.concat([by_country, by_sector], how="diagonal"),
        "projection_quintiles": by_quintile,
        "projection_checks": _checks_table(model.axes.years, summaries),
    }
    tables = {table: conform(table, rows, scenario=name) for table, rows in published.items()}
    snapshots = [rows for year in summaries for rows in year.snapshots]
    return ProjectedScenario(
        drift=_drift_table([year.drift for year in summaries]),
        snapshots=pl.concat(snapshots) if snapshots else pl.DataFrame(schema={"year": pl.Int64}),
        published=tables,
    )


def _summarise(model: ProjectionModel, year: int, solved: SolvedYear) -> YearSummary:
    """Check a year, and reduce it to its sums."""
    checks = _checks(year, solved)
    snapshots = []
    if year in model.settings.household_years:
        for code, place in model.mrio.places.items():
            rows = snapshot(solved, place, model.mrio.gases)
            snapshots.append(rows.with_columns(country=pl.lit(code), year=year))

    labour = model.economy.labour
    implied = solved.outcome.implied
    is_below_floor = 1 - implied.employment_rates < FLOOR * labour.base_unemployment
    return YearSummary(
        by_country=accounts.by_country(solved, model.mrio.gases),
        by_sector=accounts.by_sector(solved),
        by_quintile=accounts.by_quintile(solved),
        checks=checks,
        drift=solved.equations.drift,
        lacks_workers=is_below_floor.any(axis=1) & labour.is_on,
        public_spending=implied.public_spending,
        snapshots=snapshots,
    )


def _checks(year: int, solved: SolvedYear) -> dict[str, float]:
    """Return a year's iterations, residuals and gaps. A broken identity is a fault in the model."""
    gaps = identity_gaps(solved)
    # A gap that is NaN fails this test too.
    broken = [identity for identity, gap in gaps.items() if not gap <= IDENTITY_TOLERANCE]
    if broken:
        raise ArithmeticError(f"The accounts of {year} break {listed(broken)}.")
    residuals = solved.residuals
    return {
        "iterations": solved.sweep_count,
        "production": np.abs(residuals.log_prices).max(),
        "flows": np.abs(residuals.output).max(),
        "labour": np.abs(residuals.employment_rates).max(),
        "government": np.abs(residuals.public_spending).max(),
        "recycling": np.abs(residuals.recycling_rate).max(),
        **gaps,
    }


def _checks_table(years: range, summaries: Sequence[YearSummary]) -> pl.DataFrame:
    rows = []
    for year, summary in zip(years, summaries, strict=True):
        rows += [(year, measure, value) for measure, value in summary.checks.items()]
    schema = {"year": pl.Int64, "measure": pl.String, "value": pl.Float64}
    return pl.DataFrame(rows, schema, orient="row")


def _variables_table(
    model: ProjectionModel, by_year: Sequence[Mapping[str, Floats]], *inner_axes: pl.Series
) -> pl.DataFrame:
    """Return a row for each year, variable, country and label of any inner axis.

    The rest of the world that only mirrors a national table is left out.
    """
    values = np.array([list(variables.values()) for variables in by_year])
    axes = [
        pl.Series("year", model.axes.years),
        pl.Series("variable", list(by_year[0])),
        _region_labels(model),
        *inner_axes,
    ]
    rows = long_table(axes, {"value": values}).fill_nan(None)
    return rows.filter(pl.col("country") != model.mrio.cube.attrs.get("mirrored", ""))


def _drift_table(by_year: Sequence[BaselineDrift]) -> pl.DataFrame:
    rows = [(drift.productivity.tolist(), drift.prices.tolist()) for drift in by_year]
    return pl.DataFrame(rows, ["productivity", "prices"], orient="row")


def _read_drift(table: pl.DataFrame) -> list[BaselineDrift]:
    return [
        BaselineDrift(np.array(productivity), np.array(prices))
        for productivity, prices in table.iter_rows()
    ]


def _region_labels(model: ProjectionModel) -> pl.Series:
    """Return the regions' names, in the study's spelling where it has one, such as EL or UK."""
    spellings = {region_code(code): code for code in model.mrio.places}
    return pl.Series("country", [spellings.get(name, name) for name in model.axes.regions.names])


def _warn_of_strains(
    summaries: Sequence[YearSummary], regions: pl.Series, scenario: str, notes: Notes
) -> None:
    """Warn of regions that in any year run out of workers, or cut public spending deeply."""
    lacks_workers = np.any([year.lacks_workers for year in summaries], axis=0)
    message = (
        "Regions that run out of workers of some skill, so that people outside the labour force"
        f" take jobs: {listed(regions.filter(lacks_workers))}."
    )
    notes.warn("labour_shortage", lacks_workers.sum(), message, scenario)

    is_austere = np.min([year.public_spending for year in summaries], axis=0) < AUSTERITY
    message = (
        "Regions whose closure cuts public spending to under half of its trend:"
        f" {listed(regions.filter(is_austere))}. Give them another, or a smaller deficit."
    )
    notes.warn("austerity", is_austere.sum(), message, scenario)


def _note_productivity_drift(
    last_year: YearSummary, regions: pl.Series, scenario: str, notes: Notes
) -> None:
    has_drifted = np.abs(np.log(last_year.by_country["productivity_drift"])) > NOTABLE_DRIFT
    message = (
        f"Regions whose baseline productivity ends over {NOTABLE_DRIFT:.0%} from its path, since"
        f" demand grows otherwise: {listed(regions.filter(has_drifted))}. productivity_drift has"
        " the gap."
    )
    notes.info("productivity_drift", has_drifted.sum(), message, scenario)


def _warn_of_negative_output(by_sector: pl.DataFrame, scenario: str, notes: Notes) -> None:
    negative = by_sector.filter(pl.col("value") < 0, variable="output")
    sectors = negative.select("country", "sector").unique(maintain_order=True)
    names = [f"{country} {sector}" for country, sector in sectors.iter_rows()]
    message = (
        "Sectors whose output falls below zero, since a fall in their inventories goes on:"
        f" {listed(names, 4)}."
    )
    notes.warn("negative_output", len(names), message, scenario)


def parameters_table(model: ProjectionModel, notes: Notes) -> pl.DataFrame:
    """Return every parameter's values and sources, and note each that has an assumed value."""
    tables = []
    for name, parameter in model.parameters.items():
        declared = declared_inputs()[name]
        labels = {
            axis: _region_labels(model) if axis == "country" else model.axes.labels(axis)
            for axis in declared.axes
        }
        rows = _parameter_rows(parameter, labels)
        if name in _SPARSE_PARAMETERS:
            rows = rows.filter(pl.col("value") != 0)
        tables.append(rows.with_columns(parameter=pl.lit(name)))

        assumed = rows.filter(source="assumed")["value"].to_numpy()
        if len(assumed) > 0:
            message = f"{name} is assumed: {_describe_range(assumed)}. {declared.about}."
            notes.info("assumed_parameter", len(assumed), message)
    return conform("projection_parameters", pl.concat(tables, how="diagonal"))


def _parameter_rows(
    parameter: SourcedValues, labels: Mapping[str, Sequence[str] | pl.Series]
) -> pl.DataFrame:
    """Return a parameter's rows. An axis along which nothing differs gets one row, with a null."""
    values = parameter.values
    sources = parameter.sources
    axes = []
    for position, (axis, names) in enumerate(labels.items()):
        column = axis if axis in ("country", "sector") else "item"
        first_values = values.take([0], position)
        first_sources = sources.take([0], position)
        if (first_values == values).all() and (first_sources == sources).all():
            values = first_values
            sources = first_sources
            axes.append(pl.Series(column, [None], pl.String))
        else:
            axes.append(pl.Series(column, names, pl.String))
    rows = long_table(axes or [pl.Series("item", [None], pl.String)], {"value": values})
    return rows.with_columns(source=pl.Series(sources.ravel().tolist(), dtype=pl.String))


def _describe_range(values: Floats) -> str:
    if values.min() == values.max():
        return f"{values.min():.3g}"
    return f"from {values.min():.3g} to {values.max():.3g}"
