"""Joining a cube's regions and sectors into larger ones."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Key, Notes, Problem
from whopays.catalog.reference import nace
from whopays.catalog.reference.sectors import JOINER
from whopays.catalog.tables.cubes import regions_of, sectors_of
from whopays.transforms.mrio.balance import in_memory

Groups = Mapping[str, Sequence[str]]


def aggregated(cube: xr.Dataset, regions: Groups, sectors: Groups, notes: Notes) -> xr.Dataset:
    """What no group names stays as it is."""
    if not (regions or sectors):
        return cube
    known, places = sectors_of(cube), regions_of(cube)
    by_sector = _groups(known.names, sectors, known.chosen, "sectors")
    by_region = _groups(
        places.names, {k.upper(): v for k, v in regions.items()}, places.chosen, "regions"
    )
    axes = {"origin": by_region, "destination": by_region, "sector": by_sector, "use": by_sector}

    def summed(array: xr.DataArray) -> xr.DataArray:
        values = in_memory(array)
        for axis, name in enumerate(array.dims):
            if (groups := axes.get(str(name))) and len(groups) < values.shape[axis]:
                values = np.stack(
                    [values.take(own, axis).sum(axis) for own in groups.values()], axis
                )
        return xr.DataArray(values, dims=array.dims)

    def joined(members: list[list[str]], groups: dict[str, list[int]]) -> list[str]:
        return [JOINER.join(label for i in own for label in members[i]) for own in groups.values()]

    labels = {
        "nace": (
            "sector",
            [
                nace.written(g for i in own for g in known.activities[i])
                for own in by_sector.values()
            ],
        ),
        "sector_members": ("sector", joined(known.members, by_sector)),
        "origin_members": ("origin", joined(places.members, by_region)),
    } | {axis: (axis, list(groups)) for axis, groups in axes.items()}
    notes.info(
        "aggregated",
        len(regions) + len(sectors),
        f"Groups that the study joins, which leaves {len(by_region)} regions and {len(by_sector)}"
        " sectors.",
    )
    return xr.Dataset(
        {name: summed(array) for name, array in cube.data_vars.items()},
        {name: own.variable for name, own in cube.coords.items() if name not in labels}
        | {name: (axis, np.array(own, object)) for name, (axis, own) in labels.items()},
        cube.attrs,
    )


def _groups(
    names: list[str], given: Groups, chosen: Callable[[Sequence[str], Key], list[int]], part: str
) -> dict[str, list[int]]:
    """Each group stands where its first member stood."""
    owners: dict[int, str] = {}
    for group, labels in given.items():
        for member in chosen(labels, key := ("economy", part, group)):
            if (owner := owners.setdefault(member, group)) != group:
                raise InputError(
                    Problem(f"has {names[member]}, as {owner} does. Keep it in one.", key=key)
                )
    groups: dict[str, list[int]] = {}
    for member, name in enumerate(names):
        if member not in owners and name in given:
            message = (
                f"takes the name of {name}, which is not in it. Add that, or rename the group."
            )
            raise InputError(Problem(message, key=("economy", part, name)))
        groups.setdefault(owners.get(member, name), []).append(member)
    return groups
