"""The layout of an economy cube: an input-output table as an xarray dataset."""

import re
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from whopays.catalog import nace
from whopays.catalog.data import load
from whopays.catalog.regions import Regions
from whopays.catalog.sectors import JOINER, Sectors

if TYPE_CHECKING:
    import xarray as xr

SELLER = ("origin", "sector")
BUYER = ("destination", "use")
# Money is in millions of the attribute `currency`, and emissions in tonnes of CO2 equivalent.
VARIABLES = {
    "intermediate": (*SELLER, *BUYER),
    "final_demand": (*SELLER, "destination", "final_use"),
    "output": SELLER,
    "primary_inputs": ("primary_input", *BUYER),
    "final_inputs": ("primary_input", "destination", "final_use"),
    "emissions": ("gas", *SELLER),
    "household_emissions": ("gas", "origin"),
}
MILLION = 1e6
CO2 = "co2"

TONNES = {"kg": 1e-3, "tonne": 1.0, "kt": 1e3, "mt": 1e6}


def cube_of(
    arrays: dict[str, NDArray[np.float64]],
    regions: list[str],
    sectors: list[str],
    final_uses: list[str],
    primary_inputs: list[str],
) -> "xr.Dataset":
    """From arrays whose rows and columns run by region first."""
    import xarray as xr

    labels = {"origin": regions, "destination": regions, "sector": sectors, "use": sectors}
    labels |= {"final_use": final_uses, "primary_input": primary_inputs}
    activities = nace.activities(sectors)
    codes = [
        nace.written(activities[own]) if len(activities) == len(sectors) else "" for own in sectors
    ]
    return xr.Dataset(
        {
            name: (VARIABLES[name], own.reshape([len(labels[axis]) for axis in VARIABLES[name]]))
            for name, own in arrays.items()
        },
        {axis: np.array(own, object) for axis, own in labels.items()}
        | {
            "nace": ("sector", np.array(codes, object)),
            "sector_members": ("sector", np.array(sectors, object)),
            "origin_members": ("origin", np.array(regions, object)),
        },
    )


def sectors_of(cube: "xr.Dataset") -> Sectors:
    return Sectors.of(*(cube[name].values for name in ("sector", "sector_members", "nace")))


def regions_of(cube: "xr.Dataset") -> Regions:
    members = [own.split(JOINER) for own in cube["origin_members"].values]
    return Regions(cube["origin"].values.tolist(), members)


def _plain(label: str) -> str:
    return " ".join(label.casefold().split())


@cache
def meaning(kind: str, label: str) -> str | None:
    """Which of the `final_uses` or `primary_inputs` a provider's label is, if any."""
    patterns = load("economies", "labels.yaml")[kind]
    return next((name for name, own in patterns.items() if re.fullmatch(own, _plain(label))), None)


def is_label_of(kind: str, label: str) -> bool:
    """Whether it marks `output`, a `skipped` subtotal, `households` or `totals`."""
    return bool(re.fullmatch(load("economies", "labels.yaml")[kind], _plain(label)))


def gas_of(stressor: str) -> tuple[str, float | None] | None:
    """The gas that a name starts with, and its CO2 equivalent by weight where it has one."""
    for gas, (pattern, warming) in load("economies", "labels.yaml")["gases"].items():
        if re.match(rf"({pattern})\b", _plain(stressor)):
            return gas, warming
    return None
