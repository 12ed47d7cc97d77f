"""One country's input-output table as a cube, with a rest of the world that makes its imports."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.reference import nace
from whopays.catalog.reference.regions import REST, region_code
from whopays.catalog.tables.cubes import cube_of
from whopays.kernels import Floats

# Some countries publish retail trade within wholesale trade, and imputed rent within real estate.
_PUBLISHED_WITHIN = {"G47": "G46", "L68A": "L68B"}
# A table with fewer sectors may be an excerpt, in which what is absent is in no other sector.
_FEWEST_SECTORS_OF_A_WHOLE_TABLE = 40


@dataclass(frozen=True)
class NationalFlows:
    """What a country's users buy at basic prices. The columns are its sectors, then final uses."""

    country: str
    sectors: list[str]
    final_uses: list[str]
    primary_inputs: list[str]
    from_home: Floats  # by selling sector and user
    from_abroad: Floats | None  # the same, or None if imports are not known by product
    primary: Floats  # by primary input and user
    output: Floats  # by sector


def cube_of_national_table(table: xr.Dataset, notes: Notes) -> xr.Dataset:
    """Turn the blocks of a country's symmetric table into a cube."""
    flows = NationalFlows(
        country=table.attrs["country"],
        sectors=table["sector"].values.tolist(),
        final_uses=table["final_use"].values.tolist(),
        primary_inputs=table["primary_input"].values.tolist(),
        from_home=table["domestic"].values,
        from_abroad=table["imported"].values if "imported" in table else None,
        primary=table["primary"].values,
        output=table["output"].values,
    )
    message = (
        "The table is national. Imports are made with the country's own technology and emissions."
    )
    notes.info("assumption", "imported" in table, message)
    return national_cube(flows, notes).assign_attrs(table.attrs)


def national_cube(flows: NationalFlows, notes: Notes) -> xr.Dataset:
    """Return the cube of the country and, if its imports are known, of a rest of the world.

    The rest of the world makes the imports with the country's own technology, and buys the exports.
    """
    country = region_code(flows.country)
    labels = (flows.sectors, flows.final_uses, flows.primary_inputs)
    if flows.from_abroad is None:
        cube = cube_of(_arrays_of_country_alone(flows), [country], *labels)
    else:
        arrays = _arrays_with_rest_of_world(flows, flows.from_abroad)
        cube = cube_of(arrays, [country, REST], *labels).assign_attrs(mirrored=REST)
    return _with_unpublished_sectors(cube, notes).assign_attrs(country=country)


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """Divide, with zero where the denominator is not positive."""
    ratios: Floats = numerator / np.where(denominator > 0, denominator, np.inf)
    return ratios


def _arrays_of_country_alone(flows: NationalFlows) -> dict[str, Floats]:
    intermediate, final_demand = np.hsplit(flows.from_home, [len(flows.sectors)])
    primary, final_inputs = np.hsplit(flows.primary, [len(flows.sectors)])
    return {
        "intermediate": intermediate,
        "final_demand": final_demand,
        "output": flows.output,
        "primary_inputs": primary,
        "final_inputs": final_inputs,
    }


def _arrays_with_rest_of_world(flows: NationalFlows, from_abroad: Floats) -> dict[str, Floats]:
    size = len(flows.sectors)
    technology = ratio((flows.from_home + from_abroad)[:, :size], flows.output)
    foreign_output = _output_for(technology, from_abroad.sum(axis=1))
    foreign_purchases = np.vstack([0 * technology, technology * foreign_output])
    intermediate, final_sales = np.hsplit(np.vstack([flows.from_home, from_abroad]), [size])
    primary, final_inputs = np.hsplit(flows.primary, [size])
    is_export = np.array(flows.final_uses) == "exports"
    return {
        "intermediate": np.hstack([intermediate, foreign_purchases]),
        "final_demand": np.hstack([final_sales * ~is_export, final_sales * is_export]),
        "output": np.concatenate([flows.output, foreign_output]),
        "primary_inputs": np.hstack([primary, ratio(primary, flows.output) * foreign_output]),
        "final_inputs": np.hstack([final_inputs, np.zeros_like(final_inputs)]),
    }


def _output_for(technology: Floats, demand: Floats) -> Floats:
    """Return the output that meets this demand, `(I - A)⁻¹ f`."""
    try:
        return np.asarray(np.linalg.solve(np.eye(len(technology)) - technology, demand))
    except np.linalg.LinAlgError:
        message = "is not productive: some industries use up all that they make."
        raise InputError(Problem(message, key=("economy", "path"))) from None


def _with_unpublished_sectors(cube: xr.Dataset, notes: Notes) -> xr.Dataset:
    """Let a sector's NACE code cover a neighbour that the table does not show apart."""
    activities = [nace.activity(code) for code in cube["nace"].values]
    if len(activities) < _FEWEST_SECTORS_OF_A_WHOLE_TABLE:
        return cube
    covered: nace.Activity = frozenset().union(*activities)
    for absent, holder in _PUBLISHED_WITHIN.items():
        if nace.activity(holder) in activities and not nace.activity(absent) & covered:
            position = activities.index(nace.activity(holder))
            activities[position] |= nace.activity(absent)
            name = cube["sector"].values[position]
            message = f"The table has no {absent}, which is taken to be a part of {name}."
            notes.info("unpublished_sectors", 1, message)
    codes = [nace.written(activity) for activity in activities]
    return cube.assign_coords(nace=("sector", np.array(codes, object)))
