"""This module is the bridge between the table's sectors and the categories of consumption."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from whopays.kernels import Flags, Floats
from whopays.transforms.projection.inputs.timeline import Arrays
from whopays.transforms.projection.shares import ratio

# These are positions in catalog/reference/projection/categories.yaml. Housing is imputed rent.
HOUSING, VEHICLES, HEATING, ELECTRICITY, VEHICLE_FUEL, PUBLIC_TRANSPORT, APPLIANCES = range(7)
ENERGY = slice(HEATING, APPLIANCES)
ENERGY_AND_APPLIANCES = slice(HEATING, APPLIANCES + 1)
NONDURABLES = slice(HEATING, None)
OTHER_NONDURABLES = slice(APPLIANCES + 1, None)

# This is roughly how spending rises across quintiles, where the paper has no elasticity.
ASSUMED_BUDGET_ELASTICITIES = {HOUSING: 1.0, VEHICLES: 1.4}
RAS_ROUNDS = 200


@dataclass(frozen=True)
class ConsumptionCategories:
    """These arrays are by country and category. A volume is in base-year money, with its taxes."""

    base_spending: Floats
    bridge: Floats  # what one unit buys of each sector, at basic prices
    tax_rates: Floats
    emission_factors: Floats  # tonnes from burning one unit, by gas, country and category
    lacks_emissions: Flags  # by country: it has households, but what they emit is not known

    @classmethod
    def calibrate(cls, purchases: Floats, emissions: Floats, parameters: Arrays) -> Self:
        """Divide households' purchases by sector, and their emissions by gas, among categories."""
        weights = parameters["budget_categories"]
        all_in_other = np.eye(weights.shape[1])[-1]
        weights = ratio(weights, weights.sum(axis=1, keepdims=True), all_in_other)
        at_basic_prices = purchases[:, None] * weights.T
        tax_rates = parameters["product_tax_rate"]
        spending = at_basic_prices.sum(axis=2) * (1 + tax_rates)

        # Emissions come from heating and from vehicle fuel, or from the one that is bought.
        emission_shares = np.zeros(spending.shape)
        emission_shares[:, HEATING] = parameters["heating_emissions"]
        emission_shares[:, VEHICLE_FUEL] = 1 - parameters["heating_emissions"]
        emission_shares = np.where(spending > 0, emission_shares, 0)
        emission_shares = ratio(emission_shares, emission_shares.sum(axis=1, keepdims=True))
        is_unknown = np.isnan(emissions).all(axis=0) | ~emission_shares.any(axis=1)
        return cls(
            base_spending=spending,
            bridge=ratio(at_basic_prices, spending[..., None]),
            tax_rates=tax_rates,
            emission_factors=ratio(np.nan_to_num(emissions)[..., None] * emission_shares, spending),
            lacks_emissions=is_unknown & (spending.sum(axis=1) > 0),
        )

    def basic_prices(self, sector_prices: Floats, anchor: Floats) -> Floats:
        """Return the price of one unit before taxes. What nobody buys follows the anchor."""
        return np.where(
            self.base_spending != 0,
            np.matvec(self.bridge, sector_prices),
            anchor[:, None] / (1 + self.tax_rates),
        )

    def emissions(self, volumes: Floats) -> Floats:
        """Return the tonnes that households emit with these volumes, by gas and country."""
        return np.asarray(np.einsum("gdc,dc->gd", self.emission_factors, volumes))

    def spending_by_quintile(self, quintile_totals: Floats, parameters: Arrays) -> Floats:
        """Return the base year's spending by country, quintile and category.

        It starts from Engel curves of constant elasticity. RAS then scales it in turn to each
        category's total and to each quintile's.
        """
        elasticities = np.ones(self.base_spending.shape)
        elasticities[:, ENERGY] = parameters["energy_budget"]
        elasticities[:, OTHER_NONDURABLES] = parameters["nondurable_budget"]
        elasticities[:, APPLIANCES] = parameters["appliance_demand"][:, 1]
        for category, elasticity in ASSUMED_BUDGET_ELASTICITIES.items():
            elasticities[:, category] = elasticity

        equal_share = 1 / quintile_totals.shape[1]
        shares = ratio(quintile_totals, quintile_totals.sum(axis=1, keepdims=True), equal_share)
        weights = shares[..., None] ** elasticities[:, None]
        for _ in range(RAS_ROUNDS):
            spending = self.base_spending[:, None] * weights / weights.sum(axis=1, keepdims=True)
            weights *= ratio(quintile_totals, spending.sum(axis=2), 1)[..., None]
        return np.asarray(spending)
