"""Unit costs and inputs (Kratena et al. 2017, §2.2): capital, labour, energy and two materials.

Volumes are in the base year's money. Axes are the country, any selling sector, and the sector.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from whopays.catalog import Notes
from whopays.kernels import Floats
from whopays.transforms.projection.fuels import Fuels
from whopays.transforms.projection.shares import ratio, shares_of
from whopays.transforms.projection.table import Table
from whopays.transforms.projection.translog import RISING, Translog, regular, symmetric
from whopays.transforms.projection.years import Arrays, Year

CAPITAL, LABOUR, ENERGY, IMPORTED, DOMESTIC = range(5)
# Own-price elasticities. In Table 12, that of domestic materials, the residual, is up to 0.64.
MOST_RISING = np.array([RISING, RISING, RISING, RISING, 0.65])


@dataclass(frozen=True)
class Production:
    fuels: Fuels
    factors: Floats  # what capital and labour get in the base year
    input_tax: Floats
    output_tax: Floats
    allen: tuple[Floats, Floats] | None  # between inputs, and between fuels
    tfp_growth: Floats
    factor_bias: Floats

    @classmethod
    def of(cls, table: Table, fuels: Fuels, parameters: Arrays, is_on: bool, notes: Notes) -> Self:
        labour = parameters["labour_share"] * table.factor_income.clip(0)
        factors = np.stack([table.factor_income - labour, labour], axis=-1)
        bought = table.industries
        rates = bought.tax_rates, ratio(table.production_taxes, table.output)
        drifts = (parameters[name] * is_on for name in ("tfp_growth", "factor_bias"))
        fixed = cls(fuels, factors, *rates, None, *drifts)
        if not is_on:
            return fixed
        base = Technology.of(
            fixed, bought.domestic, bought.total - bought.domestic, np.zeros(len(labour))
        )
        allen, weakened = regular(
            symmetric(parameters["substitution"], 5), base.inputs.shares, MOST_RISING
        )
        message = "Sectors whose complements were weakened, to keep demand sloping as in the paper."
        notes.info("complements_weakened", weakened, message)
        between_fuels = regular(symmetric(parameters["fuel_substitution"], 5), base.fuels.shares)[0]
        return replace(fixed, allen=(allen, between_fuels))


class Costs(NamedTuple):
    """For one unit of output."""

    price: Floats
    inputs: Floats  # what each costs
    volumes: Floats  # of imported and of domestic materials
    fuels: Floats  # volumes
    rent: Floats  # the part of the price that pays for nothing
    carbon: Floats  # on fuels, and on processes


@dataclass(frozen=True)
class Technology:
    """One year's."""

    block: Production
    inputs: Translog
    fuels: Translog
    materials: tuple[Floats, Floats]  # each seller's share in the imported, and in the domestic
    fuel_mix: tuple[Floats, Floats]  # and in its fuel
    tfp: Floats

    @classmethod
    def of(cls, block: Production, domestic: Floats, imported: Floats, progress: Floats) -> Self:
        sellers, cells = block.fuels.sellers, block.fuels.cells
        is_material = np.ones(domestic.shape[1:])
        is_material[sellers] -= cells.sum(axis=2)
        materials = [own * is_material for own in (imported, domestic)]
        fuels = np.einsum("dsu,suf->duf", (domestic + imported)[:, sellers], cells)
        of_own_fuel = np.einsum("duf,suf->dsu", fuels, cells)
        bought = np.stack([fuels.sum(axis=2), *(own.sum(axis=1) for own in materials)], axis=-1)
        amounts = np.concatenate(
            [block.factors, bought * (1 + block.input_tax)[..., None]], axis=-1
        )
        amounts *= np.exp(block.factor_bias * progress[:, None, None])
        allen = block.allen or (None, None)
        return cls(
            block,
            Translog.of(shares_of(amounts), allen[0]),
            Translog.of(shares_of(fuels), allen[1]),
            (
                ratio(materials[0], bought[:, None, :, 1]),
                ratio(materials[1], bought[:, None, :, 2]),
            ),
            (ratio(imported[:, sellers], of_own_fuel), ratio(domestic[:, sellers], of_own_fuel)),
            np.exp(block.tfp_growth * progress[:, None]),
        )

    def costs(
        self,
        year: Year,
        home: Floats,
        abroad: Floats,
        user_cost: Floats,
        wage: Floats,
        levies: "Levies",
    ) -> Costs:
        """`wage` is the cost of an hour, and `abroad` the price of each sector's imports."""
        block, anchor = self.block, year.anchor[:, None]
        sellers, taxed = block.fuels.sellers, 1 + block.input_tax
        by_seller = (
            self.fuel_mix[0] * abroad[:, sellers] + self.fuel_mix[1] * home[:, sellers, None]
        )
        fuel_prices = (
            np.einsum("dsu,suf->duf", by_seller, block.fuels.cells)
            + levies.on_fuels / taxed[..., None]
        )
        fuel_prices += (fuel_prices == 0) * anchor[..., None]  # one that it does not buy
        energy, fuel_shares = self.fuels.at(fuel_prices)
        prices = np.empty(self.inputs.shares.shape)
        prices[..., CAPITAL] = user_cost
        prices[..., LABOUR] = wage / year.paths["productivity"][:, None]
        prices[..., ENERGY] = energy / year.paths["energy_efficiency"]
        prices[..., IMPORTED] = np.einsum("dsu,dsu->du", self.materials[0], abroad)
        prices[..., DOMESTIC] = np.vecmat(home, self.materials[1])
        prices += (prices == 0) * anchor[..., None]
        index, shares = self.inputs.at(prices)
        cost = index / self.tfp * (1 - block.output_tax)
        inputs = shares * cost[..., None]
        rent = cost * (year.paths["world_prices"] - 1) + levies.push
        fuels = (inputs[..., ENERGY] / taxed)[..., None] * fuel_shares / fuel_prices
        return Costs(
            (cost + rent + levies.on_processes) / (1 - block.output_tax),
            inputs,
            inputs[..., IMPORTED:] / prices[..., IMPORTED:] / taxed[..., None],
            fuels,
            rent,
            np.stack([np.einsum("duf,duf->du", fuels, levies.on_fuels), levies.on_processes]),
        )

    def purchases(self, costs: Costs, output: Floats) -> tuple[Floats, Floats]:
        """The volumes of each seller's imported and domestic goods that each sector takes."""
        fuels = self.block.fuels
        of_own_fuel = np.einsum("duf,suf->dsu", costs.fuels * output[..., None], fuels.cells)
        imported, domestic = (
            own * (costs.volumes[..., kind] * output)[:, None]
            for kind, own in enumerate(self.materials)
        )
        imported[:, fuels.sellers] += self.fuel_mix[0] * of_own_fuel
        domestic[:, fuels.sellers] += self.fuel_mix[1] * of_own_fuel
        return imported, domestic


class Levies(NamedTuple):
    """What a year's carbon price and cost push add, in current money."""

    on_fuels: Floats  # to one unit of each sector's fuels
    on_processes: Floats  # to one of its output
    push: Floats
    on_households: Floats  # to one of each category that they buy
