"""The layout of an economy cube: an input-output table as an xarray dataset."""

import re
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from whopays.catalog.errors import listed
from whopays.catalog.reference import nace
from whopays.catalog.reference.data import load
from whopays.catalog.reference.regions import Regions
from whopays.catalog.reference.sectors import JOINER, Sectors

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

ALL_GASES = "ghg"

# As studies, Eurostat and pymrio write them.
TONNES = {
    "kg": 1e-3,
    "tonne": 1.0,
    "tonnes": 1.0,
    "t": 1.0,
    "kt": 1e3,
    "ths_t": 1e3,
    "gg": 1e3,
    "mt": 1e6,
    "mio_t": 1e6,
}
_SIZES = {
    "billion": "BN|BILLIONS?",
    "million": "M|MIO|MN|MILL|MILLIONS?",
    "thousand": "K|THS|1000|THOUSANDS?",
}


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


def stated_money(unit: str) -> dict[str, str]:
    """What text such as M.EUR, THS_EUR or Mill USD says of the `unit` and the `currency`."""
    words = re.findall(r"[A-Z]+|\d+", unit.upper().replace("US$", " USD").replace("MEUR", "M EUR"))
    known = next(({"currency": own} for own in words if own in ("EUR", "USD", "GBP")), {})
    sizes = [size for size, own in _SIZES.items() if any(re.fullmatch(own, word) for word in words)]
    return known | (
        {"unit": sizes[0]} if sizes else {"unit": "one"} if known and len(words) == 1 else {}
    )


def in_order(cube: "xr.Dataset") -> "xr.Dataset":
    """With its axes as in `VARIABLES`, and buyers ordered as sellers. Raises `ValueError`."""
    needed = [*list(VARIABLES)[:5], "nace", "sector_members", "origin_members"]
    if lacking := [name for name in needed if name not in cube.variables]:
        raise ValueError(f"has no {listed(lacking)}")
    for name in VARIABLES.keys() & set(map(str, cube.data_vars)):
        if set(cube[name].dims) - {"year"} != set(VARIABLES[name]):
            raise ValueError(f"needs the axes {listed(VARIABLES[name])} for {name}")
        cube = cube.assign({name: cube[name].transpose(..., *VARIABLES[name])})
    for seller, buyer in zip(SELLER, BUYER, strict=True):
        if sorted(cube[seller].values) != sorted(cube[buyer].values):
            raise ValueError(f"has other labels in {seller} than in {buyer}")
        if cube[seller].values.tolist() != cube[buyer].values.tolist():
            cube = cube.sel({buyer: cube[seller].values})
    if "households" not in cube["final_use"].values:
        raise ValueError("has no final use households")
    return cube


def gas_of(stressor: str) -> tuple[str, float | None] | None:
    """The gas that a name starts with, and its CO2 equivalent by weight where it has one."""
    for gas, (pattern, warming) in load("economies", "labels.yaml")["gases"].items():
        if re.match(rf"({pattern})\b", _plain(stressor)):
            return gas, warming
    return None
