"""Tying the countries' consumption to the table's final demand (eq. 14 and 15)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from whopays.catalog.tables.cubes import regions_of, sectors_of
from whopays.kernels import Floats
from whopays.transforms.demand.consumer import Consumers
from whopays.transforms.feedback.macro_twin import MacroTwin
from whopays.transforms.feedback.micro_twin import MicroTwin
from whopays.transforms.feedback.model import Twins


@dataclass(frozen=True)
class Coupling:
    """The table with one consumer for each country, in arrays alone."""

    macro: MacroTwin
    consumers: Sequence[Consumers]
    sector_mixes: Sequence[Floats]  # each country's `P`: goods by sectors, whose columns add to 1

    def final_demand(self, country: int, consumption: Floats) -> Floats:
        """Return `H Δc` (eq. 14 and 15) in money, for rows of changes in a country's consumption.

        Households' demand for a sector grows by `Δc P`, from every origin alike.
        """
        growth = consumption @ self.sector_mixes[country]
        by_origin = growth[:, None] * self.macro.household_demand[country]
        return np.reshape(by_origin, (len(consumption), -1))

    @cached_property
    def twins(self) -> Twins:
        """Return the equations to solve, with `V_c = V_f H`. `H` itself is never formed."""
        demand = self.macro.household_demand  # buyer, origin, sector
        per_demand = self.macro.income_per_demand.reshape(demand.shape)  # earner, origin, sector
        # By sector, earner and buyer: the income that the buyer's households generate.
        generated = per_demand.transpose(2, 0, 1) @ demand.transpose(2, 1, 0)
        blocks = [generated[:, :, buyer].T @ mix.T for buyer, mix in enumerate(self.sector_mixes)]
        return Twins(self.consumers, np.hstack(blocks))


@dataclass(frozen=True)
class StudyTwins:
    """A study's table and countries under one behaviour, with the names of all their parts."""

    macro: MacroTwin
    micro: Mapping[str, MicroTwin]  # by country, in the order of the macro twin's regions
    keeps_budget: bool  # whether households' demand in the table moves as their net spending does

    @cached_property
    def sectors(self) -> pl.Series:
        return pl.Series("sector", sectors_of(self.macro.cube).names)

    @cached_property
    def regions(self) -> list[str]:
        """Return the names of all the table's regions, with the study's spellings, such as EL."""
        codes = dict(zip(self.macro.regions, self.micro, strict=True))
        names = regions_of(self.macro.cube).names
        return [codes.get(region, name) for region, name in enumerate(names)]

    @cached_property
    def goods(self) -> pl.DataFrame:
        """Return the `country` and the `good` of each entry in a vector of goods."""
        rows = [(code, good) for code, twin in self.micro.items() for good in twin.goods]
        return pl.DataFrame(rows, ["country", "good"], orient="row")

    @cached_property
    def coupling(self) -> Coupling:
        """Couple the twins. To keep the budget, all sectors also move alike by the excess."""
        mixes = []
        for country, twin in enumerate(self.micro.values()):
            mix = twin.sector_mix(self.sectors)
            if self.keeps_budget:
                mix = mix - self.excess_shares(country, mix)[:, None]
            mixes.append(mix)
        return Coupling(self.macro, [twin.consumer for twin in self.micro.values()], mixes)

    def excess_shares(self, country: int, sector_mix: Floats) -> Floats:
        """Return each good's share of households' demand in the table, less that in the survey.

        Under equation 15 alone, moving money to a good with an excess raises demand out of nothing.
        """
        demand = self.macro.household_demand[country].sum(axis=0)
        in_survey = list(self.micro.values())[country].net_shares
        return np.asarray(sector_mix @ demand / demand.sum() - in_survey)
