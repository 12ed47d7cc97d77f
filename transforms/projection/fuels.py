"""Each sector's fuels: their mix, energy and emissions (Kratena et al. 2017, §2.2.3)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from whopays.catalog.reference import nace
from whopays.catalog.reference.sectors import Sectors
from whopays.catalog.tables.cubes import CO2
from whopays.kernels import Floats, Ints
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.table import Table
from whopays.transforms.projection.years import Arrays

COAL, OIL = range(2)
MOST_PER_MONEY = 10  # times the CO2 in a fuel at its assumed price: any more is from processes


def fuel_of(sectors: Sectors, sold: Floats) -> Floats:
    """By seller, buyer and fuel: 1 where the purchase is that fuel.

    What a sector buys of itself it sells on. Mining as a whole sells coal and gas to power
    stations, crude oil to refineries, and to all others ores and stone.
    """
    size = len(sectors.names)
    is_fuel = np.eye(sold.shape[1])[sold.argmax(axis=1)] * sold.any(axis=1, keepdims=True)
    cells = is_fuel[:, None] * (1 - np.eye(size))[..., None]
    ores, power, refining = (
        sectors.overlapping(nace.activity(own)) for own in ("07-08", "35", "19")
    )
    for mining in (own for own in ores if is_fuel[own, COAL]):
        cells[mining] = 0
        cells[mining, power, COAL] = cells[mining, refining, OIL] = 1
    return np.asarray(cells)


@dataclass(frozen=True)
class Fuels:
    sellers: Ints
    cells: Floats  # by those sellers, buyer and fuel
    burnt: Floats  # tonnes by gas, country, sector and fuel, for one unit of the fuel
    process: Floats  # by gas, country and sector, for one unit of output
    energy: Floats  # terajoules in one unit of a fuel

    @classmethod
    def of(
        cls, table: Table, sectors: Sectors, gases: list[str], emitted: Floats, parameters: Arrays
    ) -> Self:
        """The accounts' CO2 is shared among a sector's fuels as their price and carbon imply."""
        cells = fuel_of(sectors, parameters["fuels"])
        sellers = np.flatnonzero(cells.any(axis=(1, 2)))
        bought = np.einsum("dsu,suf->duf", table.industries.total[:, sellers], cells[sellers])
        energy = 1000 / parameters["fuel_price"][:, None] * np.ones_like(bought)
        implied = bought.clip(0) * energy * parameters["emission_factor"][:, None]
        refiners = sectors.within(nace.activity("19"))
        implied[:, refiners] = 0  # their oil is feedstock
        is_co2 = (np.array(gases) == CO2)[:, None, None]
        of_fuels = np.minimum(
            emitted.clip(0) * is_co2 * (1 - parameters["process_emissions"]),
            MOST_PER_MONEY * implied.sum(axis=2),
        )
        burnt = of_fuels[..., None] * ratio(implied, implied.sum(axis=2, keepdims=True))
        # Where the accounts say how much of a fuel is burnt, they also say how much energy it has.
        energy = np.where(burnt.any(axis=0), energy * ratio(burnt.sum(axis=0), implied), energy)
        return cls(
            sellers,
            cells[sellers],
            ratio(burnt, bought),
            ratio(emitted - of_fuels, table.output),
            energy,
        )
