"""Settling each sector's output, so that all that it makes goes somewhere. No flow is changed."""

from typing import Any, Literal

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.tables.cubes import BUYER, SELLER, VARIABLES
from whopays.kernels import Floats
from whopays.transforms.mrio.cubes import in_memory, listed_sectors

ROUNDING = 1e-6  # of a sector's output
# Limits on the sum of all gaps, as a share of all output.
NOTICEABLE = 1e-4
UNEVEN = 0.01
BROKEN = 0.2
DISCREPANCY = "discrepancy"  # the final use that takes up the gaps


def balance(cube: xr.Dataset, has_all_costs: bool, notes: Notes) -> xr.Dataset:
    """Give each sector its output, and book what its sales leave of that as a discrepancy.

    Output is the table's own where it states one, and else the sum of a sector's sales.
    `has_all_costs` is false where value added comes from an extension, as in pymrio, and so may not
    be all of a sector's other costs.
    """
    flows = cube["intermediate"]
    sold = in_memory(flows.sum(BUYER, skipna=False))
    bought = in_memory(flows.sum(SELLER, skipna=False))
    final = cube["final_demand"].sum(["destination", "final_use"], skipna=False).values
    is_number = np.isfinite(sold + final)
    if not is_number.all():
        raise _refusal(f"has flows that are no number, from {listed_sectors(cube, ~is_number)}.")

    stated = cube["output"].values
    output = np.where(np.isnan(stated), sold + final, stated)
    if not np.isnan(stated).all():
        gaps = output - sold - final
        gaps_if_transposed = output - bought - final
        _check_gaps(cube, output, gaps, gaps_if_transposed, "stated output", True, notes)
    elif {"surplus", "value_added"} & set(cube["primary_input"].values):
        primary = cube["primary_inputs"].values.sum(axis=0)
        gaps = sold + final - bought - primary
        gaps_if_transposed = bought + final - sold - primary
        _check_gaps(cube, output, gaps, gaps_if_transposed, "costs", has_all_costs, notes)

    is_idle = output <= 0
    if is_idle.all():
        raise _refusal("has no output at all. Check that it is whole.")
    output = np.where(is_idle, 0, output)
    if bought[is_idle].sum() > UNEVEN * bought.sum():
        buyers = listed_sectors(cube, is_idle & (bought > 0), bought)
        raise _refusal(
            f"has sectors that buy much and sell nothing: {buyers}. Check that it is whole."
        )
    if (bought[is_idle] != 0).any():
        # An idle sector has no input coefficients, so what it buys joins the discrepancy.
        is_active = xr.DataArray(~is_idle, dims=BUYER)
        sold = in_memory((flows * is_active).sum(BUYER, skipna=False))
    _note_odd_sectors(cube, output, bought, notes)
    _note_negative_flows(cube, notes)
    return _with_discrepancy(cube.assign(output=(SELLER, output)), output - sold - final)


def _refusal(message: str) -> InputError:
    return InputError(Problem(message, key=("economy", "path")))


def _check_gaps(
    cube: xr.Dataset,
    output: Floats,
    gaps: Floats,
    gaps_if_transposed: Floats,
    compared_with: Literal["costs", "stated output"],
    must_balance: bool,
    notes: Notes,
) -> None:
    """Refuse a table that is transposed or far from balanced, and note any smaller gaps.

    The gaps are between each sector's sales and what they are `compared_with`.
    """
    gaps = np.abs(gaps)
    share = gaps.sum() / max(np.abs(output).sum(), np.finfo(float).tiny)
    is_unbalanced = gaps > ROUNDING * np.abs(output)
    if share > NOTICEABLE and np.abs(gaps_if_transposed).sum() < gaps.sum() / 4:
        raise _refusal(
            "has its flows between industries transposed: they balance only when rows and columns"
            " swap. Put the sellers on the rows and the buyers on the columns."
        )
    if share > BROKEN and must_balance:
        raise _refusal(
            f"does not balance: sales and {compared_with} differ by {share:.0%} of all output, most"
            f" of all for {listed_sectors(cube, is_unbalanced, gaps)}. Check that it is whole, and"
            " in one unit."
        )
    remedy = "The gap counts as a final use."
    if compared_with == "costs":
        remedy = "Output is the sales."
    record = notes.warn if share > UNEVEN else notes.info
    record(
        "unbalanced",
        is_unbalanced.sum(),
        f"Sectors whose sales differ from their {compared_with}, by {share:.3%} of all output."
        f" {remedy}",
    )


def _note_odd_sectors(cube: xr.Dataset, output: Floats, bought: Floats, notes: Notes) -> None:
    """Note the sectors that have no output, and those that lose money."""
    is_idle = output == 0
    idle = listed_sectors(cube, is_idle)
    message = f"Sectors with no output, which buy nothing and pass no cost on: {idle}."
    notes.info("idle_sectors", is_idle.sum(), message)
    is_losing = ~is_idle & (bought > output * (1 + ROUNDING))
    losing = listed_sectors(cube, is_losing, bought)
    message = f"Sectors whose inputs cost more than their output: {losing}."
    notes.warn("negative_value_added", is_losing.sum(), message)


def _note_negative_flows(cube: xr.Dataset, notes: Notes) -> None:
    """Count the negative flows, with falls in inventories apart."""
    final_use = cube["final_use"]
    counts: Any = (cube["final_demand"] < 0).sum([*SELLER, "destination"])
    in_inventories = counts.where(final_use == "inventories", 0).sum()
    message = "Falls in inventories. They are kept as they are."
    notes.info("negative_inventories", in_inventories, message)
    others = counts.where(final_use != DISCREPANCY, 0).sum() - in_inventories
    others += in_memory((cube["intermediate"] < 0).sum()).item()
    notes.info("negative_flows", others, "Other negative flows. They are kept as they are.")


def _with_discrepancy(cube: xr.Dataset, gaps: Floats) -> xr.Dataset:
    """Add each sector's gap to final demand, as a final use in the seller's own region."""
    final_uses = list(dict.fromkeys([*cube["final_use"].values, DISCREPANCY]))
    cube = cube.reindex(final_use=np.array(final_uses, object), fill_value=0.0, copy=False)
    final_demand = cube["final_demand"].values.copy()
    regions = np.arange(len(gaps))
    final_demand[regions, :, regions, final_uses.index(DISCREPANCY)] += gaps
    return cube.assign(final_demand=(VARIABLES["final_demand"], final_demand))
