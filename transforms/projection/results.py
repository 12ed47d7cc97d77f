"""One scenario's projection as tables, and the table and notes of the parameters."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from whopays.catalog import Notes, Tables
from whopays.catalog.errors import listed
from whopays.catalog.reference.regions import region_code
from whopays.catalog.study.projection import declared_inputs
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.tables.schemas import conform, long_table
from whopays.kernels import Floats
from whopays.transforms.projection import accounts
from whopays.transforms.projection.incidence import snapshot
from whopays.transforms.projection.inputs import Sourced
from whopays.transforms.projection.labour import Drift
from whopays.transforms.projection.model import ProjectionModel
from whopays.transforms.projection.shares import FLOOR

IDENTITY = 1e-8
FAR = 0.1
_RESIDUALS = ("production", "flows", "labour", "government", "recycling")


def run_projection(
    model: ProjectionModel, name: str, scenario: Scenario, baseline: Tables | None, notes: Notes
) -> Tables:
    """Only a year's sums are kept, so that memory does not grow with the table's flows."""
    years, found, snapshots, drifts = model.axes.years, [], [], []
    inherited = (
        [Drift(*map(np.array, own)) for own in baseline["drift"].rows()] if baseline else None
    )
    checks: list[tuple[int, str, float]] = []
    is_short = np.zeros(len(model.axes.regions.names), bool)
    least = np.ones(len(model.axes.regions.names))  # of public spending, over its trend
    for year, solved in zip(years, model.solve(name, scenario, inherited), strict=True):
        drifts.append([own.tolist() for own in solved.setting.drift])
        gaps = accounts.gaps(solved)
        if broken := [identity for identity, gap in gaps.items() if not gap <= IDENTITY]:
            raise ArithmeticError(f"The accounts of {year} break {listed(broken)}.")
        residuals = {
            block: np.abs(own).max()
            for block, own in zip(_RESIDUALS, solved.residuals, strict=True)
        }
        checks += [
            (year, *own) for own in ({"iterations": solved.sweeps} | residuals | gaps).items()
        ]
        found.append(
            (
                accounts.by_country(solved, model.world.gases),
                accounts.by_sector(solved),
                accounts.by_quintile(solved),
            )
        )
        labour = model.economy.labour
        is_short |= (1 - solved.outcome.implied.employment < FLOOR * labour.unemployment).any(
            axis=1
        ) & labour.is_on
        least = np.minimum(least, solved.outcome.implied.public_spending)
        if year in model.settings.household_years:
            snapshots += [
                snapshot(solved, place, model.world.gases).with_columns(
                    country=pl.lit(code), year=year
                )
                for code, place in model.world.places.items()
            ]
    regions = _regions(model)
    message = (
        "Regions that run out of workers of some skill, so that people outside the labour force"
        f" take jobs: {listed(regions.filter(is_short))}."
    )
    notes.warn("labour_shortage", is_short.sum(), message, name)

    message = (
        "Regions whose closure cuts public spending to under half of its trend:"
        f" {listed(regions.filter(least < 0.5))}. Give them another, or a smaller deficit."
    )
    notes.warn("austerity", (least < 0.5).sum(), message, name)

    drift = np.abs(np.log(found[-1][0]["productivity_drift"])) * (baseline is None)
    message = (
        f"Regions whose baseline productivity ends over {FAR:.0%} from its path, since demand grows"
        f" otherwise: {listed(regions.filter(drift > FAR))}. productivity_drift has the gap."
    )
    notes.info("productivity_drift", (drift > FAR).sum(), message, name)

    def table(which: int, *axes: pl.Series) -> pl.DataFrame:
        values = np.array([list(own[which].values()) for own in found])
        labels = [
            pl.Series("year", years),
            pl.Series("variable", list(found[0][which])),
            regions,
            *axes,
        ]
        rows = long_table(labels, {"value": values}).fill_nan(None)
        return rows.filter(pl.col("country") != model.world.cube.attrs.get("mirrored", ""))

    sectors = table(1, pl.Series("sector", model.axes.sectors.names))
    below = (
        sectors.filter(pl.col("value") < 0, variable="output")
        .select("country", "sector")
        .unique(maintain_order=True)
    )
    message = (
        "Sectors whose output falls below zero, since a fall in their inventories goes on:"
        f" {listed(map(' '.join, below.iter_rows()), 4)}."
    )
    notes.warn("negative_output", len(below), message, name)
    tables = {
        "projections": pl.concat([table(0), sectors], how="diagonal"),
        "projection_quintiles": table(2, pl.Series("quintile", range(1, 6))),
        "projection_checks": pl.DataFrame(
            checks, {"year": pl.Int64, "measure": pl.String, "value": pl.Float64}, orient="row"
        ),
    }
    published = {table: conform(table, rows, scenario=name) for table, rows in tables.items()}
    return published | {
        "drift": pl.DataFrame(drifts, Drift._fields, orient="row"),
        "snapshots": pl.concat(snapshots) if snapshots else pl.DataFrame(schema={"year": pl.Int64}),
    }


def _regions(model: ProjectionModel) -> pl.Series:
    spellings = {region_code(code): code for code in model.world.places}  # such as EL and UK
    return pl.Series("country", [spellings.get(name, name) for name in model.axes.regions.names])


def parameters_table(model: ProjectionModel, notes: Notes) -> pl.DataFrame:
    """With a note for each parameter that has an assumed value."""
    tables = []
    for name, own in model.parameters.items():
        declared = declared_inputs()[name]
        labels = {
            axis: _regions(model) if axis == "country" else model.axes.labels(axis)
            for axis in declared.axes
        }
        rows = _compact(own, labels)
        if name in ("paper_sectors", "budget_categories", "fuels"):
            rows = rows.filter(pl.col("value") != 0)
        tables.append(rows.with_columns(parameter=pl.lit(name)))
        assumed = rows.filter(source="assumed")["value"]
        notes.info(
            "assumed_parameter",
            len(assumed),
            f"{name} is assumed: {_summary(assumed.to_numpy())}. {declared.about}.",
        )
    return conform("projection_parameters", pl.concat(tables, how="diagonal"))


def _compact(own: Sourced, labels: Mapping[str, Sequence[str] | pl.Series]) -> pl.DataFrame:
    """An axis along which nothing differs becomes null."""
    values, sources, axes = own.values, own.sources, []
    for position, (axis, names) in enumerate(labels.items()):
        firsts = [array.take([0], position) for array in (values, sources)]
        column = axis if axis in ("country", "sector") else "item"
        if (firsts[0] == values).all() and (firsts[1] == sources).all():
            (values, sources), names = firsts, [None]  # type: ignore[list-item]
        axes.append(pl.Series(column, names, pl.String))
    rows = long_table(axes or [pl.Series("item", [None], pl.String)], {"value": values})
    return rows.with_columns(source=pl.Series(sources.ravel().tolist(), dtype=pl.String))


def _summary(values: Floats) -> str:
    if len(distinct := np.unique(values)) <= 1:
        return "".join(f"{own:.3g}" for own in distinct)
    return f"from {distinct[0]:.3g} to {distinct[-1]:.3g}"
