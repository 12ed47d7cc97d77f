"""A scenario's carbon price and cost push over the years, and how the carbon price goes back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import refuse, with_keys
from whopays.catalog.study.projection import SCHEMES
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.tables.cubes import MILLION
from whopays.kernels import Floats
from whopays.transforms.mrio.model import MrioTable
from whopays.transforms.projection.categories import Categories
from whopays.transforms.projection.fuels import Fuels
from whopays.transforms.projection.inputs import over_time
from whopays.transforms.projection.production import Levies
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.years import Year


@dataclass(frozen=True)
class Policy:
    """Prices are of a tonne, in the table's money of the base year."""

    on_sectors: Floats  # by year, gas, country and sector
    on_households: Floats  # by year, gas and country
    push: Floats  # by country and sector, from the first year after the base
    scheme: str | None
    share: float

    @classmethod
    def of(cls, scenario: Scenario, name: str, world: MrioTable, years: range) -> Self:
        gases = world.gases
        on_sectors = np.zeros((len(years), len(gases), *world.output.shape))
        on_households, push = np.zeros(on_sectors.shape[:3]), np.zeros(world.output.shape)
        problems: list[Problem] = []
        for price, key in with_keys(scenario.carbon_price, "scenarios", name, "carbon_price"):
            try:
                is_priced = np.isin(gases, world.chosen_gases(price.gases, key))
                club, worth = world.where(price.countries, key), world.worth(price, key)
                existing = world.by_sector(price.existing, 0.0, (*key, "existing"))
                path = over_time(price.by_year, years)
                path[0] = np.nan
                extra = (
                    np.nan_to_num(path[:, None] - existing)
                    * world.which(price.sectors, key)
                    / worth
                )
                on_sectors += np.einsum("ts,g,r->tgrs", extra, is_priced, club)
                direct = (
                    np.nan_to_num(path - price.existing.get("all", 0)) * price.is_direct / worth
                )
                on_households += np.einsum("t,g,r->tgr", direct, is_priced, club)
                if np.isnan(path).all():
                    raise InputError(
                        Problem(
                            f"starts after {years[-1]}, the projection's end. Start it earlier.",
                            key=(*key, "per_tonne"),
                        )
                    )
            except InputError as error:
                problems += error.problems
        for cost, key in with_keys(scenario.costs, "scenarios", name, "costs"):
            try:
                push += world.pushed(cost, key)
            except InputError as error:
                problems += error.problems
        refuse(problems)
        recycling = scenario.recycling
        return cls(
            on_sectors,
            on_households,
            push,
            recycling.scheme if recycling else None,
            recycling.share if recycling else 0.0,
        )

    def levies(self, year: Year, fuels: Fuels, categories: Categories) -> Levies:
        """They keep their real value, against the anchor."""
        indexed = year.anchor[:, None] / MILLION
        prices = self.on_sectors[year.age] * indexed
        return Levies(
            np.einsum("gdu,gduf->duf", prices, fuels.burnt),
            np.einsum("gdu,gdu->du", prices, fuels.process),
            self.push * year.anchor[:, None] * (year.age > 0),
            np.einsum("gd,gdc->dc", self.on_households[year.age], categories.emitted) * indexed,
        )

    def cuts(self, rate: Floats) -> dict[str, Floats]:
        """By scheme."""
        return {scheme: rate * (scheme == self.scheme) for scheme in SCHEMES}

    def rate(self, revenue: Floats, bases: Mapping[str, Floats]) -> Floats:
        """At which the scheme hands back its share of the revenue."""
        return (
            ratio(self.share * revenue, bases[self.scheme])
            if self.scheme
            else np.zeros(len(revenue))
        )
