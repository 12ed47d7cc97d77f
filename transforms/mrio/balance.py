"""Settling each sector's output, so that all that it makes goes somewhere. No flow is changed."""

from typing import Any

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.tables.cubes import SELLER, VARIABLES
from whopays.kernels import Flags, Floats

ROUNDING = 1e-6  # of a sector's output
UNEVEN, BROKEN = 0.01, 0.2  # the sum of all gaps, as a share of all output
DISCREPANCY = "discrepancy"


def in_memory(array: xr.DataArray) -> Floats:
    """Computed here, chunk by chunk, whatever cluster this runs on."""
    values: Floats = array.compute(scheduler="synchronous").values
    return values


def named(cube: xr.Dataset, cells: Flags, by: Floats | None = None) -> str:
    """Some of these regions' sectors for a sentence, the largest `by` first."""
    where = np.argwhere(cells)
    order = np.arange(len(where)) if by is None else np.argsort(-by[cells], kind="stable")
    regions, sectors = cube["origin"].values, cube["sector"].values
    return listed((f"{regions[r]} {sectors[s]}" for r, s in where[order]), 5)


def balanced(cube: xr.Dataset, has_all_costs: bool, notes: Notes) -> xr.Dataset:
    """Output is the table's own where it states one, and else the sum of a sector's sales.

    An extension's value added, as in pymrio, may not be all of a sector's other costs.
    """
    flows = cube["intermediate"]
    sold = in_memory(flows.sum(["destination", "use"], skipna=False))
    bought = in_memory(flows.sum(SELLER, skipna=False))
    final = cube["final_demand"].sum(["destination", "final_use"], skipna=False).values
    stated, earned = cube["output"].values, cube["primary_inputs"].values.sum(axis=0)
    if not np.isfinite(sold + final).all():
        raise _refusal(
            f"has flows that are no number, from {named(cube, ~np.isfinite(sold + final))}."
        )
    output = np.where(np.isnan(stated), sold + final, stated)
    if np.isnan(stated).all():
        if {"surplus", "value_added"} & set(cube["primary_input"].values):
            gaps = sold + final - bought - earned, bought + final - sold - earned
            _check_gaps(cube, output, gaps, "costs", has_all_costs, notes)
    else:
        gaps = output - sold - final, output - bought - final
        _check_gaps(cube, output, gaps, "stated output", True, notes)
    is_idle = output <= 0
    if is_idle.all():
        raise _refusal("has no output at all. Check that it is whole.")
    output = np.where(is_idle, 0, output)
    if bought[is_idle].sum() > UNEVEN * bought.sum():
        culprits = named(cube, is_idle & (bought > 0), bought)
        raise _refusal(
            f"has sectors that buy much and sell nothing: {culprits}. Check that it is whole."
        )
    if (bought[is_idle] != 0).any():
        active = xr.DataArray(~is_idle, dims=("destination", "use"))
        sold = in_memory((flows * active).sum(["destination", "use"], skipna=False))
    _note_oddities(cube, output, bought, notes)
    return _with_discrepancy(cube.assign(output=(SELLER, output)), output - sold - final)


def _refusal(message: str) -> InputError:
    return InputError(Problem(message, key=("economy", "path")))


def _check_gaps(
    cube: xr.Dataset,
    output: Floats,
    both: tuple[Floats, Floats],
    beside: str,
    is_strict: bool,
    notes: Notes,
) -> None:
    """`both` has the gaps as they are, and as they would be if the flows were transposed."""
    gaps = np.abs(both[0])
    if_transposed = both[1]
    total = max(np.abs(output).sum(), np.finfo(float).tiny)
    share, is_off = gaps.sum() / total, gaps > ROUNDING * np.abs(output)
    if share > 1e-4 and np.abs(if_transposed).sum() < gaps.sum() / 4:
        raise _refusal(
            "has its flows between industries transposed: they balance only when rows and columns"
            " swap. Put the sellers on the rows and the buyers on the columns."
        )
    if share > BROKEN and is_strict:
        raise _refusal(
            f"does not balance: sales and {beside} differ by {share:.0%} of all output, most of all"
            f" for {named(cube, is_off, gaps)}. Check that it is whole, and in one unit."
        )
    (notes.warn if share > UNEVEN else notes.info)(
        "unbalanced",
        is_off.sum(),
        f"Sectors whose sales differ from their {beside}, by {share:.3%} of all output. "
        + ("Output is the sales." if beside == "costs" else "The gap counts as a final use."),
    )


def _note_oddities(cube: xr.Dataset, output: Floats, bought: Floats, notes: Notes) -> None:
    is_idle, final = output == 0, cube["final_demand"]
    message = (
        f"Sectors with no output, which buy nothing and pass no cost on: {named(cube, is_idle)}."
    )
    notes.info("idle_sectors", is_idle.sum(), message)
    is_losing = ~is_idle & (bought > output * (1 + ROUNDING))
    message = f"Sectors whose inputs cost more than their output: {named(cube, is_losing, bought)}."
    notes.warn("negative_value_added", is_losing.sum(), message)
    negative: Any = (final < 0).sum([*SELLER, "destination"])
    drawn = negative.where(final["final_use"] == "inventories", 0).sum()
    notes.info("negative_inventories", drawn, "Falls in inventories. They are kept as they are.")
    others = negative.where(final["final_use"] != DISCREPANCY, 0).sum() - drawn
    others += in_memory((cube["intermediate"] < 0).sum()).item()
    notes.info("negative_flows", others, "Other negative flows. They are kept as they are.")


def _with_discrepancy(cube: xr.Dataset, gaps: Floats) -> xr.Dataset:
    """As a final use in the seller's own region."""
    uses = np.array(list(dict.fromkeys([*cube["final_use"].values, DISCREPANCY])), object)
    cube = cube.reindex(final_use=uses, fill_value=0.0, copy=False)
    final, regions = cube["final_demand"].values.copy(), np.arange(len(gaps))
    final[regions, :, regions, uses.tolist().index(DISCREPANCY)] += gaps
    return cube.assign(final_demand=(VARIABLES["final_demand"], final))
