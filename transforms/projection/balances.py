"""This module infers the base year's incomes and balance sheets, which no input-output table has.

They are those of a balanced path, on which every stock grows as fast as the economy. Amounts are
at the base year's prices of 1, until they are handed to the year before it.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from whopays.catalog.study.projection import Block, items
from whopays.kernels import Flags, Floats
from whopays.transforms.projection.blocks.government import GovernmentBlock, PublicFinances
from whopays.transforms.projection.blocks.households import categories
from whopays.transforms.projection.blocks.households.choice import HouseholdBlocks, HouseholdYear
from whopays.transforms.projection.blocks.households.consumption import (
    HOMES_AND_VEHICLES,
    BufferStockBlock,
    ErrorCorrectionState,
    HouseholdBalanceSheet,
)
from whopays.transforms.projection.blocks.households.energy import (
    ENERGY_USE_COUNT,
    HouseholdEnergyBlock,
)
from whopays.transforms.projection.blocks.households.nondurables import NondurablesBlock
from whopays.transforms.projection.blocks.incomes import (
    FactorEarnings,
    IncomeBlock,
    QuintileIncomes,
)
from whopays.transforms.projection.inputs.timeline import Arrays, ExogenousYear
from whopays.transforms.projection.shares import ratio, shares_of


@dataclass(frozen=True)
class BaseYearBalances:
    """This is what the base year's budgets must pay for, by country."""

    parameters: Arrays
    base_year: ExogenousYear
    real_growth: Floats  # a yearly factor
    government: GovernmentBlock
    consumption: Floats  # households'
    new_homes: Floats

    @property
    def nominal_growth(self) -> Floats:
        """Return the yearly factor by which amounts of money grow."""
        return self.real_growth * (1 + self.base_year.inflation)

    @property
    def wealth_shares(self) -> Floats:
        """Return each quintile's share of assets, debt, saving and new homes."""
        return shares_of(self.parameters["wealth_shares"])

    @property
    def opening_public_debt(self) -> Floats:
        """Return the government's debt at the base year's start."""
        gdp = self.government.base_gdp
        on_balanced_path = self.parameters["public_debt"] * gdp / self.nominal_growth
        return on_balanced_path - self.parameters["excess_deficit"] * gdp

    @property
    def saving(self) -> Floats:
        """Return the financial saving that keeps households' assets in proportion to spending."""
        return self._opening_assets(self.consumption) * (self.nominal_growth - 1)

    def finances_before(self) -> PublicFinances:
        """Return the public finances that the year before leaves to the base year."""
        anchor = self.base_year.anchor
        return PublicFinances(
            debt=self.opening_public_debt * anchor,
            gdp=self.government.base_gdp * anchor / self.nominal_growth,
            nominal_trend=anchor / self.nominal_growth,
        )

    def calibrate_incomes(
        self, earnings: FactorEarnings, indirect_taxes: Floats
    ) -> tuple[IncomeBlock, Floats]:
        """Return the block of incomes, and each quintile's disposable income under it.

        The income tax pays for the government's spending, and households' share of the surplus pays
        for theirs. Whatever a share from 0 to 1 cannot cover is their other income.
        """
        assets = self._opening_assets(self.consumption)[:, None] * self.wealth_shares
        income_needed = self.consumption + self.new_homes + self.saving
        net_taxes_needed = self._net_direct_taxes(earnings, indirect_taxes)
        zeros = np.zeros(len(assets))
        ones = np.ones(len(assets))

        def incomes_under(block: IncomeBlock) -> QuintileIncomes:
            return block.incomes(
                self.base_year, earnings, assets, ones, income_tax_cut=zeros, rebate=zeros
            )

        def net_taxes_under(block: IncomeBlock) -> Floats:
            incomes = incomes_under(block)
            return incomes.taxes - incomes.benefits

        # Once the public budget holds, net taxes are what it needs, whatever their rate. So the
        # share of the surplus can be found first.
        interest = self.base_year.nominal_interest * assets.sum(axis=1)
        wages_and_interest = earnings.wages.sum(axis=1) + interest
        surplus_needed = income_needed + net_taxes_needed - wages_and_interest
        untaxed = self._untaxed_incomes(ratio(surplus_needed, earnings.surplus).clip(0, 1))

        # Net taxes are linear in the scale of the income tax, so two points give that scale.
        profile = self.parameters["income_tax_profile"]
        at_zero = net_taxes_under(untaxed)
        at_one = net_taxes_under(replace(untaxed, income_tax=profile))
        scale = ratio(net_taxes_needed - at_zero, at_one - at_zero)
        taxed = replace(untaxed, income_tax=profile * scale[:, None])

        disposable = incomes_under(taxed).disposable
        shortfall = income_needed - disposable.sum(axis=1)
        other_income = shortfall[:, None] * shares_of(disposable.clip(0))
        return replace(taxed, other_income=other_income), disposable + other_income

    def consumption_by_quintile(self, disposable: Floats) -> Floats:
        """Return what each quintile has left to consume, after its saving and its new homes."""
        return disposable - self.wealth_shares * (self.new_homes + self.saving)[:, None]

    def calibrate_households(
        self, spending: Floats, disposable: Floats, is_on: Flags, off: Collection[Block]
    ) -> tuple[HouseholdBlocks, HouseholdYear]:
        """Return households' blocks, and their year before the base year.

        `spending` is by country, quintile and category. `is_on` is for the buffer-stock model.
        """
        parameters = self.parameters
        consumption = spending.sum(axis=(1, 2))
        nominal_growth = self.nominal_growth[:, None]

        # On a balanced path, a durable's opening stock is its purchases over `g + δ`. The divisor
        # is at least `δ / 4`, for an economy that shrinks.
        new_homes = self.new_homes[:, None] * self.wealth_shares
        new_durables = np.dstack(
            [new_homes, spending[..., categories.VEHICLES], spending[..., categories.APPLIANCES]]
        )
        depreciation = parameters["durable_depreciation"][:, None]
        replacement = (self.real_growth - 1)[:, None, None] + depreciation
        opening_stocks = new_durables / replacement.clip(depreciation / 4)
        remaining_stocks = opening_stocks * (1 - depreciation)

        # Repayments are those that let the debt grow with the economy, given the new loans.
        on_credit = new_durables[..., HOMES_AND_VEHICLES]
        new_loans = (1 - self.base_year.paths["down_payment"])[:, None] * on_credit.sum(axis=2)
        given_debt = (parameters["household_debt"] * consumption)[:, None] * self.wealth_shares
        closing_debt = np.maximum(given_debt, new_loans)
        repayment_rate = 1 - ratio(closing_debt - new_loans, closing_debt) * nominal_growth

        assets = self._opening_assets(consumption)[:, None] * self.wealth_shares
        buffer_stock = BufferStockBlock.calibrate(
            volumes=np.dstack([on_credit, spending[..., categories.NONDURABLES].sum(axis=2)]),
            cash=assets + disposable + remaining_stocks[..., HOMES_AND_VEHICLES].sum(axis=2),
            opening_stocks=opening_stocks,
            repayment_rate=repayment_rate,
            last_trend=1 / self.real_growth,
            base_year=self.base_year,
            parameters=parameters,
            is_on=is_on,
        )
        energy = None
        if "household_energy" not in off:
            on_energy = spending[..., categories.ENERGY]
            energy = HouseholdEnergyBlock.calibrate(on_energy, self.base_year, parameters)
        nondurables = None
        if "nondurables" not in off:
            on_others = spending[..., categories.OTHER_NONDURABLES]
            nondurables = NondurablesBlock.calibrate(on_others, parameters)
        blocks = HouseholdBlocks(
            base_spending=spending,
            base_stocks=remaining_stocks + new_durables,
            buffer_stock=buffer_stock,
            energy=energy,
            nondurables=nondurables,
        )

        anchor = self.base_year.anchor[:, None]
        opening = HouseholdBalanceSheet(
            assets=assets * anchor,
            debt=closing_debt / nominal_growth * anchor,
            stocks=opening_stocks,
        )
        return blocks, self._households_before(spending, new_homes, opening)

    def _opening_assets(self, consumption: Floats) -> Floats:
        """Return households' net financial assets at the base year's start."""
        return self.parameters["financial_assets"] * consumption / self.nominal_growth

    def _net_direct_taxes(self, earnings: FactorEarnings, indirect_taxes: Floats) -> Floats:
        """Return what households must pay, net of benefits, for the public debt to end as given."""
        government = self.government
        return np.asarray(
            government.base_consumption
            + government.base_investment
            + self.opening_public_debt * (1 + self.base_year.nominal_interest)
            - self.parameters["public_debt"] * government.base_gdp
            - indirect_taxes
            - self.parameters["employer_contributions"] * earnings.wages.sum(axis=1)
        )

    def _untaxed_incomes(self, share_of_surplus: Floats) -> IncomeBlock:
        """Return the block of incomes as the parameters give it, before the income tax is set."""
        parameters = self.parameters
        wage_shares = [parameters[f"{skill}_skill_wages"] for skill in items()["skill"]]
        transfers = parameters["social_transfers"] * self.government.base_gdp
        return IncomeBlock(
            wage_shares=shares_of(np.stack(wage_shares, axis=1)),
            surplus_shares=share_of_surplus[:, None] * shares_of(parameters["surplus_shares"]),
            benefit_shares=shares_of(parameters["benefit_shares"]),
            base_transfers=transfers[:, None] * shares_of(parameters["transfer_shares"]),
            other_income=np.zeros(self.wealth_shares.shape),
            income_tax=np.zeros(self.wealth_shares.shape),
            employee_contributions=parameters["employee_contributions"],
            interest_tax=parameters["interest_tax"],
            replacement_rate=parameters["replacement_rate"],
        )

    def _households_before(
        self, spending: Floats, new_homes: Floats, balance_sheet: HouseholdBalanceSheet
    ) -> HouseholdYear:
        """Return households' year before the base year, with no error to correct.

        Its volumes only weight the price indices, so the base year's serve.
        """
        country_count, quintile_count, category_count = spending.shape
        price_level = self.base_year.anchor * self.real_growth / self.nominal_growth
        on_trend = np.zeros((country_count, quintile_count, 3))
        return HouseholdYear(
            trend=1 / self.real_growth,
            prices=price_level[:, None] * np.ones(category_count),
            consumer_price=price_level,
            nondurable_prices=price_level[:, None] * np.ones(quintile_count),
            volumes=spending,
            new_homes=new_homes,
            energy_terms=np.zeros((country_count, ENERGY_USE_COUNT)),
            demand=ErrorCorrectionState(on_trend, long_run=on_trend, short_run=on_trend),
            balance_sheet=balance_sheet,
        )
