"""The layout of a cube, which is an input-output table held as an xarray dataset.

This module also says what providers' labels mean: which rows and columns are no industries, which
gas a stressor is, and which money a table is in.
"""

import re
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from whopays.catalog.errors import listed
from whopays.catalog.reference import nace
from whopays.catalog.reference.data import load
from whopays.catalog.reference.regions import Regions
from whopays.catalog.reference.sectors import JOINER, Sectors

if TYPE_CHECKING:
    import xarray as xr

# The axes of a selling and of a buying industry: its region, then its sector.
SELLER = ("origin", "sector")
BUYER = ("destination", "use")

# Each variable's axes. Money is in millions of the cube's attribute `currency`, and emissions are
# in tonnes of CO2 equivalent.
_MONEY_VARIABLES = {
    "intermediate": (*SELLER, *BUYER),
    "final_demand": (*SELLER, "destination", "final_use"),
    "output": SELLER,
    "primary_inputs": ("primary_input", *BUYER),
    "final_inputs": ("primary_input", "destination", "final_use"),
}
VARIABLES = {
    **_MONEY_VARIABLES,
    "emissions": ("gas", *SELLER),
    "household_emissions": ("gas", "origin"),
}

MILLION = 1e6
CO2 = "co2"
ALL_GASES = "ghg"  # the label of all greenhouse gases together

# The tonnes in each unit of weight, as studies, Eurostat and pymrio write them.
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

# How providers write the unit and the currency of a table's money.
_MONEY_UNITS = {
    "billion": "BN|BILLIONS?",
    "million": "M|MIO|MN|MILL|MILLIONS?",
    "thousand": "K|THS|1000|THOUSANDS?",
}
_CURRENCIES = ("EUR", "USD", "GBP")


class GreenhouseGas(NamedTuple):
    """A greenhouse gas has a name, and may have a global warming potential."""

    name: str
    warming_potential: float | None  # tonnes of CO2 equivalent in one tonne of it


def cube_of(
    arrays: dict[str, NDArray[np.float64]],
    regions: list[str],
    sectors: list[str],
    final_uses: list[str],
    primary_inputs: list[str],
) -> "xr.Dataset":
    """Build a cube from arrays whose rows and columns are ordered by region first.

    `arrays` holds the table's matrices under their names in `VARIABLES`.
    """
    import xarray as xr

    labels = {
        "origin": regions,
        "destination": regions,
        "sector": sectors,
        "use": sectors,
        "final_use": final_uses,
        "primary_input": primary_inputs,
    }
    variables = {}
    for name, array in arrays.items():
        axes = VARIABLES[name]
        shape = [len(labels[axis]) for axis in axes]
        variables[name] = (axes, array.reshape(shape))

    coordinates: dict[str, Any] = {axis: np.array(labels[axis], object) for axis in labels}
    coordinates["nace"] = ("sector", np.array(_nace_codes(sectors), object))
    # No sectors or regions have been joined yet, so each is its own only member.
    coordinates["sector_members"] = ("sector", np.array(sectors, object))
    coordinates["origin_members"] = ("origin", np.array(regions, object))
    return xr.Dataset(variables, coordinates)


def _nace_codes(sectors: list[str]) -> list[str]:
    """Return the NACE code of each sector. Unless every sector has one, all are left empty."""
    activities = nace.activities(sectors)
    if len(activities) != len(sectors):
        return ["" for _ in sectors]
    return [nace.written(activities[sector]) for sector in sectors]


def sectors_of(cube: "xr.Dataset") -> Sectors:
    """Return the sectors of a cube."""
    return Sectors.of(cube["sector"].values, cube["sector_members"].values, cube["nace"].values)


def regions_of(cube: "xr.Dataset") -> Regions:
    """Return the regions of a cube."""
    members = [joined.split(JOINER) for joined in cube["origin_members"].values]
    return Regions(cube["origin"].values.tolist(), members)


def in_order(cube: "xr.Dataset") -> "xr.Dataset":
    """Return a user's cube with its axes as in `VARIABLES`, and its buyers ordered as its sellers.

    Raises `ValueError` if the dataset is no cube. The message continues a sentence about it.
    """
    required = [*_MONEY_VARIABLES, "nace", "sector_members", "origin_members"]
    absent = [name for name in required if name not in cube.variables]
    if absent:
        raise ValueError(f"has no {listed(absent)}")

    for name, axes in VARIABLES.items():
        if name not in cube.data_vars:
            continue
        if set(cube[name].dims) - {"year"} != set(axes):
            raise ValueError(f"needs the axes {listed(axes)} for {name}")
        cube = cube.assign({name: cube[name].transpose(..., *axes)})

    for seller_axis, buyer_axis in zip(SELLER, BUYER, strict=True):
        sellers = cube[seller_axis].values
        buyers = cube[buyer_axis].values
        if sorted(sellers) != sorted(buyers):
            raise ValueError(f"has other labels in {seller_axis} than in {buyer_axis}")
        if sellers.tolist() != buyers.tolist():
            cube = cube.sel({buyer_axis: sellers})

    if "households" not in cube["final_use"].values:
        raise ValueError("has no final use households")
    return cube


@cache
def meaning(kind: str, label: str) -> str | None:
    """Return our name for a provider's label, or None if it is not of this kind.

    `kind` is `final_uses` or `primary_inputs`.
    """
    for name, pattern in _label_patterns()[kind].items():
        if re.fullmatch(pattern, _plain(label)):
            return str(name)
    return None


def is_label_of(kind: str, label: str) -> bool:
    """Return whether a label marks `output`, a `skipped` subtotal, `households` or `totals`."""
    return bool(re.fullmatch(_label_patterns()[kind], _plain(label)))


def gas_of(stressor: str) -> GreenhouseGas | None:
    """Return the greenhouse gas that the name of a stressor starts with, if there is one."""
    for name, (pattern, warming_potential) in _label_patterns()["gases"].items():
        if re.match(rf"({pattern})\b", _plain(stressor)):
            return GreenhouseGas(name, warming_potential)
    return None


def stated_money(unit: str) -> dict[str, str]:
    """Return the `currency` and the `unit` that a text such as M.EUR or Mill USD states.

    What the text does not state is left out of the result.
    """
    text = unit.upper().replace("US$", " USD").replace("MEUR", "M EUR")
    words = re.findall(r"[A-Z]+|\d+", text)
    currencies = [word for word in words if word in _CURRENCIES]
    money_units = [
        name
        for name, pattern in _MONEY_UNITS.items()
        if any(re.fullmatch(pattern, word) for word in words)
    ]

    stated = {}
    if currencies:
        stated["currency"] = currencies[0]
    if money_units:
        stated["unit"] = money_units[0]
    elif currencies and len(words) == 1:  # A bare currency, such as EUR, counts single euros.
        stated["unit"] = "one"
    return stated


def _label_patterns() -> Any:
    return load("economies", "labels.yaml")


def _plain(label: str) -> str:
    """Return a label in lower case and with single spaces, as the patterns expect it."""
    return " ".join(label.casefold().split())
