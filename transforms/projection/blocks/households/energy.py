"""This block gives households' demand for energy and appliances (Kratena et al. 2017, §2.1.2).

Axes are the country, the quintile, and four uses: heating, electricity, vehicle fuel and public
transport. Each demand is a volume over the base year's.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.projection.inputs.timeline import Arrays, ExogenousYear
from whopays.transforms.projection.shares import ratio

ENERGY_USE_COUNT = 4
HEATING, ELECTRICITY, VEHICLE_FUEL, PUBLIC_TRANSPORT = range(ENERGY_USE_COUNT)


@dataclass(frozen=True)
class HouseholdEnergyBlock:
    """Energy follows its service's price, the weather, the budget and the durables owned."""

    # These are by country and use.
    price_elasticities: Floats  # of spending; that of public transport is all transport's
    budget_elasticities: Floats
    weather_elasticities: Floats
    persistence: Floats  # the coefficient of last year's spending
    # These are by country.
    owner_occupied: Floats  # the share of homes
    vehicle_density: Floats  # the elasticity of each vehicle's fuel to a household's vehicles
    appliance_price_elasticity: Floats
    appliance_budget_elasticity: Floats
    fuel_over_public_transport: Floats  # the ratio of the base year's spending on them
    base_degree_days: Floats

    @classmethod
    def calibrate(cls, spending: Floats, base_year: ExogenousYear, parameters: Arrays) -> Self:
        """Fit the block to each quintile's spending on the four uses in the base year."""
        totals = spending.sum(axis=1)
        appliance_price, appliance_budget = parameters["appliance_demand"].T
        return cls(
            price_elasticities=parameters["energy_price"],
            budget_elasticities=parameters["energy_budget"],
            weather_elasticities=parameters["energy_weather"],
            persistence=parameters["energy_persistence"],
            owner_occupied=parameters["owner_occupied"],
            vehicle_density=parameters["vehicle_density"],
            appliance_price_elasticity=appliance_price,
            appliance_budget_elasticity=appliance_budget,
            fuel_over_public_transport=ratio(totals[:, VEHICLE_FUEL], totals[:, PUBLIC_TRANSPORT]),
            base_degree_days=base_year.paths["degree_days"],
        )

    def spending_terms(
        self, year: ExogenousYear, last_terms: Floats, real_prices: Floats
    ) -> Floats:
        """Return what prices and the weather add to log spending (eq. 14 to 18), by country.

            a ln(price / efficiency) + b ln(degree days) + persistence * last year's terms

        Public transport gets what is left of all transport's response, after that of vehicle fuel.
        """
        log_service_prices = np.log(real_prices / year.paths["household_efficiency"])
        elasticities = self.price_elasticities
        terms = elasticities * log_service_prices
        terms[:, PUBLIC_TRANSPORT] += (
            self.fuel_over_public_transport
            * (elasticities[:, PUBLIC_TRANSPORT] - elasticities[:, VEHICLE_FUEL])
            * log_service_prices[:, VEHICLE_FUEL]
        )
        log_degree_days = np.log(year.paths["degree_days"] / self.base_degree_days)
        terms += self.weather_elasticities * log_degree_days[:, None]
        return np.asarray(terms + self.persistence * last_terms)

    def energy_demand(
        self,
        year: ExogenousYear,
        spending_terms: Floats,
        real_prices: Floats,
        budget: Floats,
        stocks: Floats,
    ) -> Floats:
        """Return the demand for each use of energy.

        `budget` is the volume of non-durables and `stocks` has the three durables, both over the
        base year's. As incomes grow, durables get better and not only more numerous. So only their
        growth beyond the trend needs energy in proportion, and the budget has the elasticities of
        Table 8.
        """
        homes, vehicles, appliances = np.moveaxis(stocks / year.trend[:, None, None], 2, 0)
        owned = self.owner_occupied[:, None]
        stock_effect = np.ones((*budget.shape, ENERGY_USE_COUNT))
        stock_effect[..., HEATING] = owned * homes + 1 - owned
        stock_effect[..., ELECTRICITY] = appliances
        stock_effect[..., VEHICLE_FUEL] = vehicles ** (1 + self.vehicle_density[:, None])

        population = year.population[:, None]
        budget_effect = (budget / population)[..., None] ** self.budget_elasticities[:, None]
        price_effect = (np.exp(spending_terms) / real_prices)[:, None]
        return np.asarray(population[..., None] * stock_effect * budget_effect * price_effect)

    def appliance_demand(self, year: ExogenousYear, real_price: Floats, budget: Floats) -> Floats:
        """Return the demand for appliances, log-linear in the budget a head and price (eq. 19)."""
        population = year.population[:, None]
        budget_effect = (budget / population) ** self.appliance_budget_elasticity[:, None]
        price_effect = real_price[:, None] ** self.appliance_price_elasticity[:, None]
        return np.asarray(population * budget_effect * price_effect)
