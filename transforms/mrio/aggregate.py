"""Joining a cube's regions and sectors into larger ones."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Key, Notes, Problem
from whopays.catalog.reference import nace
from whopays.catalog.reference.sectors import JOINER
from whopays.catalog.tables.cubes import regions_of, sectors_of
from whopays.transforms.mrio.cubes import in_memory

GroupLabels: TypeAlias = Mapping[str, Sequence[str]]  # each group's members, as a study names them
GroupPositions: TypeAlias = dict[str, list[int]]  # each group's members, by position in the table


def aggregate(
    cube: xr.Dataset, region_groups: GroupLabels, sector_groups: GroupLabels, notes: Notes
) -> xr.Dataset:
    """Add up the members of each group. A region or sector that no group names stays as it is."""
    if not (region_groups or sector_groups):
        return cube
    sectors = sectors_of(cube)
    regions = regions_of(cube)
    in_capitals = {name.upper(): members for name, members in region_groups.items()}
    by_sector = _group_positions(sectors.names, sector_groups, sectors.chosen, "sectors")
    by_region = _group_positions(regions.names, in_capitals, regions.chosen, "regions")
    notes.info(
        "aggregated",
        len(region_groups) + len(sector_groups),
        f"Groups that the study joins, which leaves {len(by_region)} regions and {len(by_sector)}"
        " sectors.",
    )

    axes = {"origin": by_region, "destination": by_region, "sector": by_sector, "use": by_sector}
    nace_codes = [
        nace.written(group for member in members for group in sectors.activities[member])
        for members in by_sector.values()
    ]
    labels = {
        "nace": ("sector", nace_codes),
        "sector_members": ("sector", _joined_labels(sectors.members, by_sector)),
        "origin_members": ("origin", _joined_labels(regions.members, by_region)),
    }
    labels |= {axis: (axis, list(groups)) for axis, groups in axes.items()}
    kept = {name: coord.variable for name, coord in cube.coords.items() if name not in labels}
    changed = {name: (axis, np.array(values, object)) for name, (axis, values) in labels.items()}
    sums = {name: _sum_groups(array, axes) for name, array in cube.data_vars.items()}
    return xr.Dataset(sums, kept | changed, cube.attrs)


def _group_positions(
    names: list[str],
    groups: GroupLabels,
    positions_of: Callable[[Sequence[str], Key], list[int]],
    setting: str,
) -> GroupPositions:
    """Return the members of every group, with one group for each label that is in none.

    Each group stands where its first member stood. `setting` is the economy's key for the groups.
    """
    group_of: dict[int, str] = {}
    for group, labels in groups.items():
        key = ("economy", setting, group)
        for member in positions_of(labels, key):
            first_group = group_of.setdefault(member, group)
            if first_group != group:
                message = f"has {names[member]}, as {first_group} does. Keep it in one."
                raise InputError(Problem(message, key=key))
    positions: GroupPositions = {}
    for member, name in enumerate(names):
        if member not in group_of and name in groups:
            message = (
                f"takes the name of {name}, which is not in it. Add that, or rename the group."
            )
            raise InputError(Problem(message, key=("economy", setting, name)))
        positions.setdefault(group_of.get(member, name), []).append(member)
    return positions


def _sum_groups(array: xr.DataArray, axes: Mapping[str, GroupPositions]) -> xr.DataArray:
    """Add up the groups along each of the array's axes that has any."""
    values = in_memory(array)
    for axis, name in enumerate(array.dims):
        groups = axes.get(str(name))
        if groups and len(groups) < values.shape[axis]:
            sums = [values.take(members, axis).sum(axis) for members in groups.values()]
            values = np.stack(sums, axis)
    return xr.DataArray(values, dims=array.dims)


def _joined_labels(provider_labels: list[list[str]], groups: GroupPositions) -> list[str]:
    """Return, for each group, all of the provider's labels that it is made of."""
    return [
        JOINER.join(label for member in members for label in provider_labels[member])
        for members in groups.values()
    ]
