"""Heating, electricity, vehicle fuel and public transport (Kratena et al. 2017, §2.1.2).

Axes are the country, the quintile and those four. Results are volumes over the base year's.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.years import Arrays, Year

HEATING, ELECTRICITY, FUEL, PUBLIC = range(4)


@dataclass(frozen=True)
class HouseholdEnergy:
    parameters: Arrays
    fuel_to_public: Floats  # the base year's spending on one over that on the other
    degree_days: Floats

    @classmethod
    def of(cls, spent: Floats, first: Year, parameters: Arrays) -> Self:
        fuel, public = spent.sum(axis=1).T[FUEL:]
        return cls(parameters, ratio(fuel, public), first.paths["degree_days"])

    def spending_terms(self, year: Year, last: Floats, real_prices: Floats) -> Floats:
        """What the services' prices and the weather add to log spending (eq. 14 to 18), by country.

        Public transport gets what is left of all transport's response, after that of fuel.
        """
        services = np.log(real_prices / year.paths["household_efficiency"])
        slopes = self.parameters["energy_price"]
        terms = slopes * services
        terms[:, PUBLIC] += (
            self.fuel_to_public * (slopes[:, PUBLIC] - slopes[:, FUEL]) * services[:, FUEL]
        )
        terms += (
            self.parameters["energy_weather"]
            * np.log(year.paths["degree_days"] / self.degree_days)[:, None]
        )
        return np.asarray(terms + self.parameters["energy_persistence"] * last)

    def volumes(
        self, year: Year, terms: Floats, real_prices: Floats, budget: Floats, stocks: Floats
    ) -> Floats:
        """`budget` is real non-durables, and `stocks` the three durables, over the base year's.

        As incomes grow, durables get better and not only more. So only their growth beyond the
        trend needs energy in proportion, and the budget has the elasticities of Table 8.
        """
        people, owned = year.people[:, None], self.parameters["owner_occupied"][:, None]
        homes, vehicles, appliances = np.moveaxis(stocks / year.trend[:, None, None], 2, 0)
        needs = np.ones((*budget.shape, 4))
        needs[..., HEATING], needs[..., ELECTRICITY] = owned * homes + 1 - owned, appliances
        needs[..., FUEL] = vehicles ** (1 + self.parameters["vehicle_density"][:, None])
        richer = (budget / people)[..., None] ** self.parameters["energy_budget"][:, None]
        return np.asarray(
            people[..., None] * needs * richer * (np.exp(terms) / real_prices)[:, None]
        )

    def appliances(self, year: Year, real_price: Floats, budget: Floats) -> Floats:
        """Equation 19."""
        price, income = self.parameters["appliance_demand"].T[..., None]
        return np.asarray(
            year.people[:, None]
            * (budget / year.people[:, None]) ** income
            * real_price[:, None] ** price
        )
