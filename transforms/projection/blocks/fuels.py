"""This block holds each sector's fuels, energy and emissions (Kratena et al. 2017, §2.2.3).

The choice among the fuels (eq. 42 and 43) is a nest of the cost function in `production`.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from whopays.catalog.reference import nace
from whopays.catalog.reference.sectors import Sectors
from whopays.catalog.tables.cubes import CO2
from whopays.kernels import Floats, Ints
from whopays.transforms.projection.inputs.base_year import BaseYearTable
from whopays.transforms.projection.inputs.timeline import Arrays
from whopays.transforms.projection.shares import ratio

COAL, OIL = range(2)
# A sector's fuels emit at most this many times the CO2 that they hold at their assumed prices. Any
# more comes from its processes.
MAX_CO2_OVER_IMPLIED = 10
# A million buys this many terajoules at a price of 1 for a gigajoule.
TERAJOULES_AT_UNIT_PRICE = 1000


def classify_fuel_purchases(sectors: Sectors, fuels_sold: Floats) -> Floats:
    """Return 1 where a purchase is a fuel, by selling sector, buying sector and fuel.

    What a sector buys from itself, it sells on. Mining as a whole sells coal and gas to power
    stations and crude oil to refineries, but ores and stone to all others.
    """
    sells_a_fuel = fuels_sold.any(axis=1, keepdims=True)
    main_fuel = np.eye(fuels_sold.shape[1])[fuels_sold.argmax(axis=1)] * sells_a_fuel
    is_other_sector = 1 - np.eye(len(sectors.names))
    is_fuel = main_fuel[:, None] * is_other_sector[..., None]

    power_stations = sectors.overlapping(nace.activity("35"))
    refineries = sectors.overlapping(nace.activity("19"))
    for mining in sectors.overlapping(nace.activity("07-08")):
        if main_fuel[mining, COAL]:
            is_fuel[mining] = 0
            is_fuel[mining, power_stations, COAL] = 1
            is_fuel[mining, refineries, OIL] = 1
    return np.asarray(is_fuel)


@dataclass(frozen=True)
class FuelBlock:
    """This block says which purchases are fuels, and what energy and emissions they bring."""

    sellers: Ints  # the sectors that sell a fuel
    is_fuel: Floats  # 1 or 0, by those sellers, buying sector and fuel
    fuel_emissions: Floats  # tonnes for one unit of a fuel, by gas, country, sector and fuel
    process_emissions: Floats  # tonnes for one unit of output, by gas, country and sector
    energy_content: Floats  # terajoules in one unit of a fuel, by country, sector and fuel

    @classmethod
    def calibrate(
        cls,
        table: BaseYearTable,
        sectors: Sectors,
        gases: list[str],
        emissions: Floats,
        parameters: Arrays,
    ) -> Self:
        """Share each sector's CO2 among its fuels, as their prices and carbon contents imply.

        `emissions` are the accounts' tonnes, by gas, country and sector. The CO2 of processes, and
        all other gases, follow output.
        """
        is_fuel = classify_fuel_purchases(sectors, parameters["fuels"])
        sellers = np.flatnonzero(is_fuel.any(axis=(1, 2)))
        bought = np.einsum("dsu,suf->duf", table.industries.total[:, sellers], is_fuel[sellers])
        assumed_energy = (
            TERAJOULES_AT_UNIT_PRICE / parameters["fuel_price"][:, None] * np.ones_like(bought)
        )
        implied_co2 = bought.clip(0) * assumed_energy * parameters["emission_factor"][:, None]
        refineries = sectors.within(nace.activity("19"))
        implied_co2[:, refineries] = 0  # Their oil is feedstock.

        is_co2 = (np.array(gases) == CO2)[:, None, None]
        from_all_fuels = np.minimum(
            emissions.clip(0) * is_co2 * (1 - parameters["process_emissions"]),
            MAX_CO2_OVER_IMPLIED * implied_co2.sum(axis=2),
        )
        fuel_shares = ratio(implied_co2, implied_co2.sum(axis=2, keepdims=True))
        from_each_fuel = from_all_fuels[..., None] * fuel_shares
        # Where the accounts say how much of a fuel is burnt, they also say how much energy it has.
        measured_energy = assumed_energy * ratio(from_each_fuel.sum(axis=0), implied_co2)
        return cls(
            sellers=sellers,
            is_fuel=is_fuel[sellers],
            fuel_emissions=ratio(from_each_fuel, bought),
            process_emissions=ratio(emissions - from_all_fuels, table.output),
            energy_content=np.where(from_each_fuel.any(axis=0), measured_energy, assumed_energy),
        )

    def sum_by_fuel(self, by_seller: Floats) -> Floats:
        """Add up what each sector has from the `sellers`, by country, sector and fuel."""
        return np.asarray(np.einsum("dsu,suf->duf", by_seller, self.is_fuel))

    def spread_to_sellers(self, by_fuel: Floats) -> Floats:
        """Give each of the `sellers` the figure of the fuel that it sells to each sector."""
        return np.asarray(np.einsum("duf,suf->dsu", by_fuel, self.is_fuel))

    def emissions(self, fuel_volumes: Floats, output: Floats) -> Floats:
        """Return tonnes by gas, country and sector (eq. 44), from the fuels in a unit of output."""
        from_fuels = np.einsum("gduf,duf->gdu", self.fuel_emissions, fuel_volumes)
        return np.asarray((from_fuels + self.process_emissions) * output)

    def energy_use(self, fuel_volumes: Floats, output: Floats) -> Floats:
        """Return sectors' terajoules by country and fuel, from the fuels in a unit of output."""
        return np.asarray(np.einsum("duf,duf,du->df", fuel_volumes, self.energy_content, output))
