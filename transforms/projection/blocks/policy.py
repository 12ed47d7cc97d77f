"""This module holds a scenario's carbon price and cost push, and how the revenue goes back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from whopays.catalog import InputError, Key, Problem
from whopays.catalog.errors import refuse, with_keys
from whopays.catalog.study.projection import SCHEMES
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.tables.cubes import MILLION
from whopays.kernels import Floats
from whopays.transforms.mrio.model import MrioTable
from whopays.transforms.projection.blocks.fuels import FuelBlock
from whopays.transforms.projection.blocks.households.categories import ConsumptionCategories
from whopays.transforms.projection.inputs.overlay import interpolate_years
from whopays.transforms.projection.inputs.timeline import ExogenousYear
from whopays.transforms.projection.shares import ratio
from whopays.transforms.shocks.carbon_price import CarbonPrice
from whopays.transforms.shocks.economy import cost_shocks_of


class YearLevies(NamedTuple):
    """This is what a year's carbon price and cost push add to prices, in current money."""

    on_fuels: Floats  # to one unit of each fuel, by country, sector and fuel
    on_processes: Floats  # to one unit of output, by country and sector
    cost_push: Floats  # likewise
    on_households: Floats  # to one unit of consumption, by country and category


@dataclass(frozen=True)
class ProjectionPolicy:
    """This is a scenario's policy. Carbon prices are for a tonne, in the base year's money."""

    sectors_carbon_price: Floats  # by year, gas, country and sector
    households_carbon_price: Floats  # by year, gas and country
    cost_push: Floats  # by country and sector, from the first year after the base year
    recycling_scheme: str | None
    recycled_share: float

    @classmethod
    def of(cls, name: str, scenario: Scenario, mrio: MrioTable, years: range) -> Self:
        """Read a scenario's shocks and recycling, and refuse all their faults at once."""
        on_sectors = np.zeros((len(years), len(mrio.gases), *mrio.output.shape))
        on_households = np.zeros(on_sectors.shape[:3])
        cost_push = np.zeros(mrio.output.shape)
        shocks = cost_shocks_of(scenario)
        problems: list[Problem] = []
        for price, key in with_keys(shocks.carbon_prices, "scenarios", name, "carbon_price"):
            try:
                for_sectors, for_households = _carbon_price_paths(price, mrio, years, key)
                on_sectors += for_sectors
                on_households += for_households
            except InputError as error:
                problems += error.problems
        for cost, key in with_keys(shocks.cost_pushes, "scenarios", name, "costs"):
            try:
                cost_push += mrio.cost_push(cost, key)
            except InputError as error:
                problems += error.problems
        refuse(problems)

        recycling = scenario.recycling
        return cls(
            sectors_carbon_price=on_sectors,
            households_carbon_price=on_households,
            cost_push=cost_push,
            recycling_scheme=recycling.scheme if recycling else None,
            recycled_share=recycling.share if recycling else 0.0,
        )

    def levies(
        self, year: ExogenousYear, fuels: FuelBlock, categories: ConsumptionCategories
    ) -> YearLevies:
        """Return the year's levies. They keep their real value, against the anchor."""
        anchor = year.anchor[:, None]
        to_current_millions = anchor / MILLION
        for_sectors = self.sectors_carbon_price[year.elapsed] * to_current_millions
        for_households = self.households_carbon_price[year.elapsed]
        on_categories = np.einsum("gd,gdc->dc", for_households, categories.emission_factors)
        is_base_year = year.elapsed == 0
        return YearLevies(
            on_fuels=np.einsum("gdu,gduf->duf", for_sectors, fuels.fuel_emissions),
            on_processes=np.einsum("gdu,gdu->du", for_sectors, fuels.process_emissions),
            cost_push=np.zeros_like(self.cost_push) if is_base_year else self.cost_push * anchor,
            on_households=on_categories * to_current_millions,
        )

    def rates_by_scheme(self, recycling_rate: Floats) -> dict[str, Floats]:
        """Return this rate for the scenario's scheme of recycling, and zero for each other."""
        rates = {scheme: np.zeros(len(recycling_rate)) for scheme in SCHEMES}
        if self.recycling_scheme is not None:
            rates[self.recycling_scheme] = recycling_rate
        return rates

    def recycling_rate(self, carbon_revenue: Floats, bases: Mapping[str, Floats]) -> Floats:
        """Return the rate on the scheme's base that hands back its share of the revenue."""
        if self.recycling_scheme is None:
            return np.zeros(len(carbon_revenue))
        return ratio(self.recycled_share * carbon_revenue, bases[self.recycling_scheme])


def _carbon_price_paths(
    price: CarbonPrice, mrio: MrioTable, years: range, key: Key
) -> tuple[Floats, Floats]:
    """Return what one carbon price adds to the existing one, for sectors and for households."""
    is_priced_gas = np.isin(mrio.gases, mrio.chosen_gases(price.gases, key))
    is_priced_country = mrio.covered_regions(price.countries, key)
    exchange_rate = mrio.conversion_rate(price, key)
    existing = mrio.by_sector(price.existing, 0.0, (*key, "existing"))
    is_priced_sector = mrio.covered_sectors(price.sectors, key)

    # The years in which the price does not apply are NaN, and the base year is always one.
    per_tonne = interpolate_years(price.by_year, years)
    per_tonne[0] = np.nan
    if np.isnan(per_tonne).all():
        message = f"starts after {years[-1]}, the projection's end. Start it earlier."
        raise InputError(Problem(message, key=(*key, "per_tonne")))

    for_sectors = np.nan_to_num(per_tonne[:, None] - existing) * is_priced_sector / exchange_rate
    for_households = np.zeros(len(years))
    if price.is_direct:
        for_households = np.nan_to_num(per_tonne - price.existing.get("all", 0)) / exchange_rate
    return (
        np.einsum("tu,g,d->tgdu", for_sectors, is_priced_gas, is_priced_country),
        np.einsum("t,g,d->tgd", for_households, is_priced_gas, is_priced_country),
    )
