"""This block gives each sector's unit cost and inputs (Kratena et al. 2017, §2.2).

A translog combines five inputs: capital, labour, energy, and imported and domestic materials.
Energy is itself a translog of five fuels. Within a material or a fuel, the sellers keep fixed
proportions. Axes are the country, any selling sector, and the producing sector.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.projection.blocks.fuels import FuelBlock
from whopays.transforms.projection.blocks.policy import YearLevies
from whopays.transforms.projection.blocks.translog import (
    MAX_OWN_PRICE_ELASTICITY,
    TranslogCost,
    symmetric_matrix,
    weaken_complements,
)
from whopays.transforms.projection.inputs.base_year import BaseYearTable
from whopays.transforms.projection.inputs.timeline import Arrays, ExogenousYear
from whopays.transforms.projection.shares import ratio, shares_of

INPUT_COUNT = 5
FUEL_COUNT = 5
CAPITAL, LABOUR, ENERGY, IMPORTED, DOMESTIC = range(INPUT_COUNT)

# In Table 12, the own-price elasticity of domestic materials, the residual input, is up to 0.64.
OWN_PRICE_LIMITS = np.full(INPUT_COUNT, MAX_OWN_PRICE_ELASTICITY)
OWN_PRICE_LIMITS[DOMESTIC] = 0.65


class ImportedAndDomestic(NamedTuple):
    """This is one figure for the goods that are imported, and one for those made at home."""

    imported: Floats
    domestic: Floats


@dataclass(frozen=True)
class ProductionBlock:
    """These are the parameters of production, by country and sector."""

    fuels: FuelBlock
    capital_income: Floats  # in the base year
    labour_costs: Floats  # in the base year
    input_tax: Floats  # the rate on all that a sector buys
    output_tax: Floats  # the rate on its output
    input_allen: Floats | None  # elasticities between inputs, or None for fixed proportions
    fuel_allen: Floats | None  # and between fuels
    tfp_growth: Floats
    factor_bias: Floats  # by input too
    weakened_count: int  # of sectors whose complements had to be weakened

    @classmethod
    def calibrate(
        cls, table: BaseYearTable, fuels: FuelBlock, parameters: Arrays, is_on: bool
    ) -> Self:
        """Fit the block to the table. Switched off, it has fixed proportions and no progress."""
        labour_costs = parameters["labour_share"] * table.factor_income.clip(0)
        bought = table.industries
        leontief = cls(
            fuels=fuels,
            capital_income=table.factor_income - labour_costs,
            labour_costs=labour_costs,
            input_tax=bought.tax_rates,
            output_tax=ratio(table.production_taxes, table.output),
            input_allen=None,
            fuel_allen=None,
            tfp_growth=np.zeros_like(parameters["tfp_growth"]),
            factor_bias=np.zeros_like(parameters["factor_bias"]),
            weakened_count=0,
        )
        if not is_on:
            return leontief

        purchases = ImportedAndDomestic(bought.total - bought.domestic, bought.domestic)
        base = YearTechnology.of(leontief, purchases, technical_years=np.zeros(len(labour_costs)))
        between_inputs = weaken_complements(
            symmetric_matrix(parameters["substitution"], INPUT_COUNT),
            base.input_nest.base_shares,
            OWN_PRICE_LIMITS,
        )
        between_fuels = weaken_complements(
            symmetric_matrix(parameters["fuel_substitution"], FUEL_COUNT),
            base.fuel_nest.base_shares,
        )
        return replace(
            leontief,
            input_allen=between_inputs.allen,
            fuel_allen=between_fuels.allen,
            tfp_growth=parameters["tfp_growth"],
            factor_bias=parameters["factor_bias"],
            weakened_count=int(between_inputs.is_weakened.sum()),
        )


class SectorUnitCosts(NamedTuple):
    """This is what goes into one unit of each sector's output."""

    price: Floats  # the basic price that covers it all
    input_costs: Floats  # by input, with the taxes on it
    material_volumes: ImportedAndDomestic
    fuel_volumes: Floats  # by fuel
    rent: Floats  # the part of the price that pays for no input
    carbon_on_fuels: Floats  # the carbon price that is paid, as part of the cost of energy
    carbon_on_processes: Floats


@dataclass(frozen=True)
class YearTechnology:
    """These are the sectors' cost functions in one year."""

    block: ProductionBlock
    input_nest: TranslogCost
    fuel_nest: TranslogCost
    material_mix: ImportedAndDomestic  # each seller's share in the imported, or domestic, materials
    fuel_mix: ImportedAndDomestic  # each seller's share in its fuel; the two add up to 1
    tfp: Floats  # total factor productivity

    @classmethod
    def of(
        cls, block: ProductionBlock, purchases: ImportedAndDomestic, technical_years: Floats
    ) -> Self:
        """Build the cost functions from the purchases at base prices, and the progress so far."""
        sellers = block.fuels.sellers
        is_material = np.ones(purchases.domestic.shape[1:])
        is_material[sellers] -= block.fuels.is_fuel.sum(axis=2)
        imported = purchases.imported * is_material
        domestic = purchases.domestic * is_material
        all_imported = imported.sum(axis=1)
        all_domestic = domestic.sum(axis=1)
        fuels = block.fuels.sum_by_fuel((purchases.domestic + purchases.imported)[:, sellers])
        all_of_sellers_fuel = block.fuels.spread_to_sellers(fuels)

        tax_factor = 1 + block.input_tax
        input_costs = np.stack(
            [
                block.capital_income,
                block.labour_costs,
                fuels.sum(axis=2) * tax_factor,
                all_imported * tax_factor,
                all_domestic * tax_factor,
            ],
            axis=-1,
        )
        input_costs *= np.exp(block.factor_bias * technical_years[:, None, None])
        return cls(
            block=block,
            input_nest=TranslogCost.of(shares_of(input_costs), block.input_allen),
            fuel_nest=TranslogCost.of(shares_of(fuels), block.fuel_allen),
            material_mix=ImportedAndDomestic(
                imported=ratio(imported, all_imported[:, None]),
                domestic=ratio(domestic, all_domestic[:, None]),
            ),
            fuel_mix=ImportedAndDomestic(
                imported=ratio(purchases.imported[:, sellers], all_of_sellers_fuel),
                domestic=ratio(purchases.domestic[:, sellers], all_of_sellers_fuel),
            ),
            tfp=np.exp(block.tfp_growth * technical_years[:, None]),
        )

    def unit_costs(
        self,
        year: ExogenousYear,
        home_prices: Floats,
        import_prices: Floats,
        user_cost: Floats,
        hourly_cost: Floats,
        levies: YearLevies,
    ) -> SectorUnitCosts:
        """Return each sector's price and inputs, at these prices of goods, capital and labour.

            cost = translog(input prices) / tfp * (1 - output tax)
            price = (cost + rent + carbon price on processes) / (1 - output tax)

        The rent is the markup of the path `world_prices`, and any cost push.
        """
        block = self.block
        tax_factor = (1 + block.input_tax)[..., None]
        fuel_prices = self._fuel_prices(home_prices, import_prices) + levies.on_fuels / tax_factor
        _fill_unused_prices(fuel_prices, year.anchor)
        energy_price, fuel_shares = self.fuel_nest.cost_and_shares(fuel_prices)

        prices = np.empty(self.input_nest.base_shares.shape)
        prices[..., CAPITAL] = user_cost
        prices[..., LABOUR] = hourly_cost / year.paths["productivity"][:, None]
        prices[..., ENERGY] = energy_price / year.paths["energy_efficiency"]
        prices[..., IMPORTED] = np.einsum("dsu,dsu->du", self.material_mix.imported, import_prices)
        prices[..., DOMESTIC] = np.vecmat(home_prices, self.material_mix.domestic)
        _fill_unused_prices(prices, year.anchor)
        cost_index, input_shares = self.input_nest.cost_and_shares(prices)

        cost = cost_index / self.tfp * (1 - block.output_tax)
        rent = cost * (year.paths["world_prices"] - 1) + levies.cost_push
        input_costs = input_shares * cost[..., None]
        materials = input_costs[..., IMPORTED:] / prices[..., IMPORTED:] / tax_factor
        fuel_volumes = input_costs[..., ENERGY, None] / tax_factor * fuel_shares / fuel_prices
        return SectorUnitCosts(
            price=(cost + rent + levies.on_processes) / (1 - block.output_tax),
            input_costs=input_costs,
            material_volumes=ImportedAndDomestic(materials[..., 0], materials[..., 1]),
            fuel_volumes=fuel_volumes,
            rent=rent,
            carbon_on_fuels=np.einsum("duf,duf->du", fuel_volumes, levies.on_fuels),
            carbon_on_processes=levies.on_processes,
        )

    def purchases(self, costs: SectorUnitCosts, output: Floats) -> ImportedAndDomestic:
        """Return the volume of each seller's goods that each sector needs for this output."""
        imported = self.material_mix.imported * (costs.material_volumes.imported * output)[:, None]
        domestic = self.material_mix.domestic * (costs.material_volumes.domestic * output)[:, None]
        fuels = self.block.fuels
        all_of_sellers_fuel = fuels.spread_to_sellers(costs.fuel_volumes * output[..., None])
        imported[:, fuels.sellers] += self.fuel_mix.imported * all_of_sellers_fuel
        domestic[:, fuels.sellers] += self.fuel_mix.domestic * all_of_sellers_fuel
        return ImportedAndDomestic(imported, domestic)

    def _fuel_prices(self, home_prices: Floats, import_prices: Floats) -> Floats:
        """Return the basic price of each fuel to each sector."""
        sellers = self.block.fuels.sellers
        imported = self.fuel_mix.imported * import_prices[:, sellers]
        domestic = self.fuel_mix.domestic * home_prices[:, sellers, None]
        return self.block.fuels.sum_by_fuel(imported + domestic)


def _fill_unused_prices(prices: Floats, anchor: Floats) -> None:
    """Set the price of what a sector does not buy to the anchor, since zero has no logarithm."""
    np.copyto(prices, anchor[:, None, None], where=prices == 0)
