"""This module fits the blocks to the base year, which then solves them and lies on a balanced path.

The table gives the flows between sectors. `balances` supplies what no table has: each quintile's
income, assets and durables, and the public debt.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import listed
from whopays.catalog.study.projection import Block
from whopays.kernels import Flags, Floats
from whopays.transforms.projection.balances import BaseYearBalances
from whopays.transforms.projection.blocks.fuels import FuelBlock
from whopays.transforms.projection.blocks.government import GovernmentBlock, PublicFinances
from whopays.transforms.projection.blocks.households.categories import ConsumptionCategories
from whopays.transforms.projection.blocks.households.choice import HouseholdBlocks, HouseholdYear
from whopays.transforms.projection.blocks.incomes import FactorEarnings, IncomeBlock
from whopays.transforms.projection.blocks.investment import InvestmentBlock
from whopays.transforms.projection.blocks.labour import LabourBlock, WageCurveLags
from whopays.transforms.projection.blocks.production import ProductionBlock
from whopays.transforms.projection.blocks.trade import TradeBlock
from whopays.transforms.projection.inputs.base_year import (
    GOVERNMENT,
    HOUSEHOLDS,
    INVESTMENT,
    BaseYearTable,
)
from whopays.transforms.projection.inputs.entries import ProjectionAxes
from whopays.transforms.projection.inputs.timeline import Arrays, ExogenousYear
from whopays.transforms.projection.shares import ratio


class LaggedState(NamedTuple):
    """This is all that one year leaves to the next."""

    households: HouseholdYear
    wages: WageCurveLags
    finances: PublicFinances
    capital: Floats  # firms' stock, in the base year's money


@dataclass(frozen=True)
class CalibratedEconomy:
    """These are all the blocks, with the state from which the base year starts."""

    table: BaseYearTable
    production: ProductionBlock
    investment: InvestmentBlock
    labour: LabourBlock
    trade: TradeBlock
    categories: ConsumptionCategories
    households: HouseholdBlocks
    incomes: IncomeBlock
    government: GovernmentBlock
    final_mix: Floats  # what one unit of each final user's spending buys of each sector
    inventory_decay: Floats
    initial_state: LaggedState


def calibrate_economy(
    cube: xr.Dataset,
    table: BaseYearTable,
    axes: ProjectionAxes,
    parameters: Arrays,
    base_year: ExogenousYear,
    real_growth: Floats,
    closures: np.ndarray,
    off: Collection[Block],
) -> CalibratedEconomy:
    """Fit every block to the table.

    The stocks are those that `real_growth`, a yearly factor, and the base year's inflation would
    keep in proportion to the flows.
    """
    gases, sector_emissions, household_emissions = _emission_accounts(cube)
    final_purchases = table.final_users.total
    categories = ConsumptionCategories.calibrate(
        final_purchases[..., HOUSEHOLDS], household_emissions, parameters
    )
    # This is each final user's spending at purchasers' prices.
    final_spending = final_purchases.sum(axis=1) + table.final_users.taxes
    final_spending[:, HOUSEHOLDS] = categories.base_spending.sum(axis=1)
    all_investment = final_spending[:, INVESTMENT]
    has_households = final_spending[:, HOUSEHOLDS] > 0

    def is_on(block: Block) -> Flags:
        """Flag where a block applies.

        A region with no households, such as a national table's rest of the world, is passive.
        """
        return np.asarray(has_households & (block not in off))

    fuels = FuelBlock.calibrate(table, axes.sectors, gases, sector_emissions, parameters)
    production = ProductionBlock.calibrate(table, fuels, parameters, "production" not in off)
    investment = InvestmentBlock.calibrate(
        all_investment, production.capital_income, base_year, parameters, is_on("investment")
    )
    labour = LabourBlock.calibrate(
        production.labour_costs, table.output, parameters, is_on("labour")
    )
    indirect_taxes = _indirect_taxes(table, final_spending)
    government = GovernmentBlock(
        closures=np.where(is_on("government"), closures, "trend"),
        base_consumption=final_spending[:, GOVERNMENT],
        base_investment=all_investment * parameters["public_investment_share"],
        base_gdp=table.factor_income.sum(axis=1) + indirect_taxes,
        debt_limit=parameters["debt_limit"],
        debt_adjustment=parameters["debt_adjustment"],
    )

    balances = BaseYearBalances(
        parameters=parameters,
        base_year=base_year,
        real_growth=real_growth,
        government=government,
        consumption=final_spending[:, HOUSEHOLDS],
        new_homes=all_investment * parameters["dwellings_share"],
    )
    earnings = _base_earnings(production, labour)
    incomes, disposable = balances.calibrate_incomes(earnings, indirect_taxes)
    quintile_totals = balances.consumption_by_quintile(disposable)
    _check_consumption(quintile_totals, has_households, axes)
    spending = categories.spending_by_quintile(
        quintile_totals * has_households[:, None], parameters
    )
    households, households_before = balances.calibrate_households(
        spending, disposable, is_on("consumption"), off
    )

    return CalibratedEconomy(
        table=table,
        production=production,
        investment=investment,
        labour=labour,
        trade=TradeBlock.calibrate(table, axes.sectors, parameters, "trade" not in off),
        categories=categories,
        households=households,
        incomes=incomes,
        government=government,
        final_mix=ratio(final_purchases, final_spending[:, None]),
        inventory_decay=parameters["inventory_decay"],
        initial_state=LaggedState(
            households=households_before,
            wages=labour.initial_lags(),
            finances=balances.finances_before(),
            capital=investment.balanced_capital(real_growth),
        ),
    )


def _emission_accounts(cube: xr.Dataset) -> tuple[list[str], Floats, Floats]:
    """Return the gases, and the tonnes of each from sectors and from households."""
    if "emissions" not in cube:
        country_count, sector_count = cube["output"].shape
        return [], np.zeros((0, country_count, sector_count)), np.zeros((0, country_count))
    return list(cube["gas"].values), cube["emissions"].values, cube["household_emissions"].values


def _indirect_taxes(table: BaseYearTable, final_spending: Floats) -> Floats:
    """Return each country's taxes on products and on production in the base year."""
    on_final_users = (final_spending - table.final_users.total.sum(axis=1)).sum(axis=1)
    on_sectors = (table.industries.taxes + table.production_taxes).sum(axis=1)
    return np.asarray(on_final_users + on_sectors + table.other_taxes)


def _base_earnings(production: ProductionBlock, labour: LabourBlock) -> FactorEarnings:
    """Return what production pays out in the base year."""
    by_skill = (production.labour_costs[..., None] * labour.skill_nest.base_shares).sum(axis=1)
    return FactorEarnings(
        wages=by_skill / (1 + labour.base_contribution_rate)[:, None],
        surplus=production.capital_income.sum(axis=1),
        unemployed_per_worker=labour.base_unemployment / (1 - labour.base_unemployment),
    )


def _check_consumption(
    quintile_totals: Floats, has_households: Flags, axes: ProjectionAxes
) -> None:
    """Refuse parameters under which a quintile's saving and new homes take all of its income."""
    is_faulty = has_households & (quintile_totals <= 0).any(axis=1)
    if is_faulty.any():
        message = (
            "leave a quintile nothing to consume in"
            f" {listed(np.array(axes.regions.names)[is_faulty])}. Lower its wealth_shares or"
            " dwellings_share, or raise its shares of income."
        )
        raise InputError(Problem(message, key=("projection", "parameters")))
