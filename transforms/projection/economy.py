"""The blocks, calibrated so that the base year solves them and lies on a balanced path."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference import nace
from whopays.catalog.study.projection import Block
from whopays.kernels import Flags, Floats
from whopays.transforms.projection import categories as c
from whopays.transforms.projection.categories import Categories
from whopays.transforms.projection.consumption import Consumption, Habits, Holdings
from whopays.transforms.projection.fuels import Fuels
from whopays.transforms.projection.government import Finances, Government
from whopays.transforms.projection.household_energy import HouseholdEnergy
from whopays.transforms.projection.households import Households, HouseholdYear
from whopays.transforms.projection.incomes import Distribution, Earnings, Incomes
from whopays.transforms.projection.inputs import Axes
from whopays.transforms.projection.investment import Investment
from whopays.transforms.projection.labour import Labour, WageMemory
from whopays.transforms.projection.nondurables import Nondurables
from whopays.transforms.projection.production import CAPITAL, LABOUR, Production
from whopays.transforms.projection.shares import ratio, shares_of
from whopays.transforms.projection.table import GOVERNMENT, HOUSEHOLDS, INVESTMENT, Table
from whopays.transforms.projection.years import Arrays, Year


class Past(NamedTuple):
    """What a year leaves to the next."""

    households: HouseholdYear
    wages: WageMemory
    finances: Finances
    capital: Floats  # firms' stock, in the base year's money


@dataclass(frozen=True)
class Economy:
    table: Table
    production: Production
    investment: Investment
    labour: Labour
    categories: Categories
    households: Households
    distribution: Distribution
    government: Government
    employer_contributions: Floats
    final_mix: Floats  # what one unit of each final user's spending buys of each sector
    armington: Floats  # of intermediate and of final demand
    first_stage: Floats  # by final user
    supply_pull: float
    is_good: Floats  # by sector: whether it needs carrying
    carriers: Floats
    inventory_decay: Floats
    depreciation: Floats  # of firms' capital
    start: Past


def calibrate(
    cube: xr.Dataset,
    table: Table,
    axes: Axes,
    parameters: Arrays,
    first: Year,
    growth: Floats,
    closures: np.ndarray,
    off: Collection[Block],
    notes: Notes,
) -> Economy:
    """Stocks are those that this real `growth`, a factor, and the year's inflation would keep."""
    gases = list(cube["gas"].values) if "emissions" in cube else []
    emitted = cube["emissions"].values if gases else np.zeros((0, *table.output.shape))
    burnt = cube["household_emissions"].values if gases else np.zeros((0, len(growth)))
    categories = Categories.of(table.finals.total[..., HOUSEHOLDS], burnt, parameters, notes)
    has_households = categories.spent.sum(axis=1) > 0

    def is_on(block: Block) -> Flags:
        """A region with no households, such as a national table's rest of the world, is passive."""
        return np.asarray(has_households & (block not in off))

    fuels = Fuels.of(table, axes.sectors, gases, emitted, parameters)
    production = Production.of(table, fuels, parameters, "production" not in off, notes)
    capital, wages = production.factors[..., CAPITAL], production.factors[..., LABOUR]
    spent = table.finals.total.sum(axis=1) + table.finals.taxes
    spent[:, HOUSEHOLDS] = categories.spent.sum(axis=1)
    investment = Investment.of(
        spent[:, INVESTMENT], capital, first, parameters, is_on("investment")
    )
    labour = Labour.of(wages, table.output, parameters, is_on("labour"))
    taxes = (
        (spent - table.finals.total.sum(axis=1)).sum(axis=1)
        + (table.industries.taxes + table.production_taxes).sum(axis=1)
        + table.other_taxes
    )
    gdp = table.factor_income.sum(axis=1) + taxes
    government = Government(
        np.where(is_on("government"), closures, "trend"),
        spent[:, GOVERNMENT],
        spent[:, INVESTMENT] * parameters["public_investment_share"],
        gdp,
        parameters["debt_limit"],
        parameters["debt_adjustment"],
    )
    accounts = Accounts(
        parameters,
        replace(first, anchor=np.ones(len(gdp))),
        growth * (1 + first.inflation),
        government,
    )
    gross = (wages[..., None] * labour.skills.shares).sum(axis=1) / (
        1 + parameters["employer_contributions"]
    )[:, None]
    earned = Earnings(gross, capital.sum(axis=1), labour.unemployment / (1 - labour.unemployment))
    homes = spent[:, INVESTMENT] * parameters["dwellings_share"]
    distribution, incomes = accounts.distribution(earned, taxes, spent[:, HOUSEHOLDS], homes)
    totals = (
        incomes - accounts.wealth_shares * (homes + accounts.saving(spent[:, HOUSEHOLDS]))[:, None]
    )
    if (is_poor := has_households & (totals <= 0).any(axis=1)).any():
        message = (
            "leave a quintile nothing to consume in"
            f" {listed(np.array(axes.regions.names)[is_poor])}. Lower its wealth_shares or"
            " dwellings_share, or raise its shares of income."
        )
        raise InputError(Problem(message, key=("projection", "parameters")))
    by_quintile = categories.by_quintile(totals * has_households[:, None], parameters)
    households, before = accounts.households(
        by_quintile, homes, incomes, growth, first, is_on("consumption"), off
    )

    armington = np.array([parameters["armington_intermediate"], parameters["armington_final"]]) * (
        "trade" not in off
    )
    depreciation = investment.mean_depreciation(capital)
    is_good, carriers = _carriage(table, axes)
    start = Past(
        before,
        labour.at_rest(),
        Finances(
            accounts.debt * first.anchor,
            gdp * first.anchor / accounts.growth,
            first.anchor / accounts.growth,
        ),
        investment.base / np.maximum(growth - 1 + depreciation, depreciation / 4),
    )
    return Economy(
        table,
        production,
        investment,
        labour,
        categories,
        households,
        distribution,
        government,
        parameters["employer_contributions"],
        ratio(table.finals.total, spent[:, None]),
        armington,
        armington[1][..., None] * np.eye(3)[HOUSEHOLDS],
        float(parameters["supply_pull"]) * ("trade" not in off),
        is_good,
        carriers,
        parameters["inventory_decay"],
        depreciation,
        start,
    )


def _carriage(table: Table, axes: Axes) -> tuple[Floats, Floats]:
    """Which sectors sell goods, and each sector's share of the world's exports of transport."""
    goods, transport = (axes.sectors.overlapping(nace.activity(own)) for own in ("A-C", "49-51"))
    sectors = np.arange(table.output.shape[1])
    exports = table.industries.foreign.sum(axis=(0, 3)).T.clip(0) * np.isin(sectors, transport)
    return np.isin(sectors, goods or sectors).astype(np.float64), ratio(exports, exports.sum())


@dataclass(frozen=True)
class Accounts:
    """The base year's incomes and balance sheets, which no table has. Its prices are 1."""

    parameters: Arrays
    first: Year
    growth: Floats  # nominal, as a factor
    government: Government

    @property
    def wealth_shares(self) -> Floats:
        return shares_of(self.parameters["wealth_shares"])

    @property
    def debt(self) -> Floats:
        """The government's, at the year's start."""
        gdp = self.government.gdp
        return (
            self.parameters["public_debt"] * gdp / self.growth
            - self.parameters["excess_deficit"] * gdp
        )

    def assets(self, consumption: Floats) -> Floats:
        """Households', at the year's start."""
        return self.parameters["financial_assets"] * consumption / self.growth

    def saving(self, consumption: Floats) -> Floats:
        return self.assets(consumption) * (self.growth - 1)

    def distribution(
        self, earned: Earnings, indirect_taxes: Floats, consumption: Floats, homes: Floats
    ) -> tuple[Distribution, Floats]:
        """With each quintile's income.

        The income tax pays for the government's spending, and households' share of the surplus for
        theirs. Whatever a share from 0 to 1 cannot cover is their `other` income.
        """
        given, government, none = self.parameters, self.government, np.zeros(len(homes))
        skills = [given[f"{skill}_skill_wages"] for skill in ("low", "medium", "high")]
        of_surplus, profile = shares_of(given["surplus_shares"]), given["income_tax_profile"]
        assets = self.assets(consumption)[:, None] * self.wealth_shares
        needed = consumption + homes + self.saving(consumption)
        owed = (
            government.consumption
            + government.investment
            + self.debt * (1 + self.first.nominal_interest)
            - given["public_debt"] * government.gdp
            - indirect_taxes
            - given["employer_contributions"] * earned.wages.sum(axis=1)
        )
        own = Distribution(
            shares_of(np.stack(skills, axis=1)),
            0 * of_surplus,
            shares_of(given["benefit_shares"]),
            (given["social_transfers"] * government.gdp)[:, None]
            * shares_of(given["transfer_shares"]),
            0 * of_surplus,
            0 * profile,
            given["employee_contributions"],
            given["interest_tax"],
            given["replacement_rate"],
        )

        def paid(own: Distribution) -> Incomes:
            return own.incomes(self.first, earned, assets, none + 1, none, none)

        # Once the government's budget holds, net taxes are what it is owed, whatever their rate.
        market = earned.wages.sum(axis=1) + self.first.nominal_interest * assets.sum(axis=1)
        share = ratio(needed + owed - market, earned.surplus).clip(0, 1)
        own = replace(own, surplus_shares=share[:, None] * of_surplus)
        low, high = (
            found.taxes - found.benefits
            for found in map(paid, (own, replace(own, income_tax=profile)))
        )
        own = replace(own, income_tax=profile * ratio(owed - low, high - low)[:, None])
        incomes = paid(own).disposable
        other = (needed - incomes.sum(axis=1))[:, None] * shares_of(incomes.clip(0))
        return replace(own, other=other), incomes + other

    def households(
        self,
        spent: Floats,
        homes: Floats,
        incomes: Floats,
        real_growth: Floats,
        first: Year,
        is_on: Flags,
        off: Collection[Block],
    ) -> tuple[Households, HouseholdYear]:
        """With the year before the base year. `spent` is by quintile and category."""
        given = self.parameters
        shares = self.wealth_shares
        wear = self.parameters["durable_depreciation"][:, None]
        total, homes = spent.sum(axis=(1, 2)), homes[:, None] * shares
        bought = np.dstack([homes, spent[..., c.VEHICLES], spent[..., c.APPLIANCES]])
        stocks = bought / ((real_growth - 1)[:, None, None] + wear).clip(wear / 4)
        borrowed = (1 - first.paths["down_payment"])[:, None] * bought[..., :2].sum(axis=2)
        debt = np.maximum((given["household_debt"] * total)[:, None] * shares, borrowed)
        assets, growth = self.assets(total)[:, None] * shares, self.growth[:, None]
        cash = assets + incomes + (stocks * (1 - wear))[..., :2].sum(axis=2)
        before = Holdings(
            assets * first.anchor[:, None], debt / growth * first.anchor[:, None], stocks
        )
        volumes = np.dstack([bought[..., :2], spent[..., c.NONDURABLES].sum(axis=2)])
        repaid = 1 - ratio(debt - borrowed, debt) * growth
        block = Households(
            spent,
            stocks * (1 - wear) + bought,
            Consumption.of(volumes, cash, before, repaid, 1 / real_growth, first, given, is_on),
            (
                None
                if "household_energy" in off
                else HouseholdEnergy.of(spent[..., c.ENERGY], first, given)
            ),
            (
                None
                if "nondurables" in off
                else Nondurables.of(spent[..., c.OTHER_NONDURABLES], given)
            ),
        )
        level = first.anchor * real_growth / self.growth
        prices, deflators = (
            level[:, None] * np.ones(size) for size in (spent.shape[2], spent.shape[1])
        )
        habits = Habits(*np.zeros((3, *volumes.shape)))
        return block, HouseholdYear(
            1 / real_growth,
            prices,
            level,
            deflators,
            spent,
            homes,
            np.zeros((len(level), 4)),
            habits,
            before,
        )
