"""The bridge between what households buy of each sector and the model's categories."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from whopays.catalog import Notes
from whopays.catalog.study.projection import items
from whopays.kernels import Floats
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.years import Arrays

HOUSING, VEHICLES, HEATING, ELECTRICITY, VEHICLE_FUEL, PUBLIC_TRANSPORT, APPLIANCES = range(7)
ENERGY = slice(HEATING, APPLIANCES)
NONDURABLES = slice(HEATING, None)
OTHER_NONDURABLES = slice(APPLIANCES + 1, None)
# Roughly how each category's spending rises across quintiles, where the paper has no elasticity.
BUDGET_ELASTICITIES = {HOUSING: 1.0, VEHICLES: 1.4}


@dataclass(frozen=True)
class Categories:
    """By country and category. A volume is in the base year's money, with its taxes."""

    spent: Floats  # in the base year
    bridge: Floats  # by sector too: what one unit buys of it, at basic prices
    tax_rates: Floats
    emitted: Floats  # tonnes by gas, from burning one unit

    @classmethod
    def of(cls, bought: Floats, burnt: Floats, parameters: Arrays, notes: Notes) -> Self:
        """From households' purchases by sector, and their own emissions by gas."""
        weights, rates = parameters["budget_categories"], parameters["product_tax_rate"]
        weights = ratio(
            weights, weights.sum(axis=1, keepdims=True), np.eye(len(items()["category"]))[-1]
        )
        basic = bought[:, None] * weights.T
        spent = basic.sum(axis=2) * (1 + rates)
        shares, heating = np.zeros(spent.shape), parameters["heating_emissions"]
        shares[:, HEATING], shares[:, VEHICLE_FUEL] = heating, 1 - heating
        shares = ratio(shares * (spent > 0), (shares * (spent > 0)).sum(axis=1, keepdims=True))
        is_lost = np.isnan(burnt).all(axis=0) | ~shares.any(axis=1)
        message = (
            "Regions whose households' own emissions are unknown. They are left out, and bear no"
            " carbon price."
        )
        notes.warn(
            "no_household_emissions",
            (is_lost & (spent.sum(axis=1) > 0)).sum() * bool(len(burnt)),
            message,
        )
        return cls(
            spent,
            ratio(basic, spent[..., None]),
            rates,
            ratio(np.nan_to_num(burnt)[..., None] * shares, spent),
        )

    def basic_prices(self, by_sector: Floats, anchor: Floats) -> Floats:
        """Of one unit, before taxes. A category that nobody buys follows the anchor."""
        return np.where(
            self.spent != 0,
            np.matvec(self.bridge, by_sector),
            anchor[:, None] / (1 + self.tax_rates),
        )

    def by_quintile(self, totals: Floats, parameters: Arrays) -> Floats:
        """Each quintile's base-year spending, by RAS on Engel curves. `totals` are theirs."""
        budget = np.ones(self.spent.shape)
        budget[:, ENERGY], budget[:, OTHER_NONDURABLES] = (
            parameters["energy_budget"],
            parameters["nondurable_budget"],
        )
        budget[:, APPLIANCES] = parameters["appliance_demand"][:, 1]
        budget[:, list(BUDGET_ELASTICITIES)] = list(BUDGET_ELASTICITIES.values())
        shares = ratio(totals, totals.sum(axis=1, keepdims=True), 1 / totals.shape[1])
        weights = shares[..., None] ** budget[:, None]
        for _ in range(200):
            spent = self.spent[:, None] * weights / weights.sum(axis=1, keepdims=True)
            weights *= ratio(totals, spent.sum(axis=2), 1)[..., None]
        return np.asarray(spent)
