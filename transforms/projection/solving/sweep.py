"""A sweep passes once through all the blocks, from a guess of a year's unknowns to what it implies.

`YearEquations.sweep` is the outline of the whole model. Money is current, and each country's own.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.projection.blocks.government import PublicBudget, PublicFinances
from whopays.transforms.projection.blocks.households.choice import HouseholdYear
from whopays.transforms.projection.blocks.incomes import FactorEarnings, QuintileIncomes
from whopays.transforms.projection.blocks.labour import BaselineDrift, LabourOutcome
from whopays.transforms.projection.blocks.policy import ProjectionPolicy, YearLevies
from whopays.transforms.projection.blocks.production import (
    CAPITAL,
    ENERGY,
    LABOUR,
    ImportedAndDomestic,
    SectorUnitCosts,
    YearTechnology,
)
from whopays.transforms.projection.blocks.trade import (
    ArmingtonMix,
    BorderCosts,
    CrossBorderFlows,
    ImportPriceIndex,
    OriginChoice,
    armington_mix,
    cross_border_flows,
)
from whopays.transforms.projection.calibration import CalibratedEconomy, LaggedState
from whopays.transforms.projection.inputs.base_year import GOVERNMENT, HOUSEHOLDS, INVESTMENT
from whopays.transforms.projection.inputs.timeline import ExogenousYear
from whopays.transforms.projection.shares import ratio


class YearUnknowns(NamedTuple):
    """These are a year's unknowns, by country. Each stays near 0 or 1 as the economy grows."""

    log_prices: Floats  # by sector, over the anchor
    output: Floats  # by sector, over its trend
    employment_rates: Floats  # by skill: persons in work over the labour force
    public_spending: Floats  # over its trend
    recycling_rate: Floats  # the rate at which the carbon price goes back


class UserPrices(NamedTuple):
    """These are the prices that each user faces (§1.2)."""

    home: Floats  # each sector's basic price
    intermediate_imports: ImportPriceIndex
    final_imports: ImportPriceIndex
    final: ArmingtonMix
    categories_basic: Floats  # of households' categories, before taxes
    categories: Floats  # and with their taxes and any carbon price
    government: Floats  # an index by country, at the base year's mix of sectors
    investment: Floats  # likewise


class ProductionOutcome(NamedTuple):
    """This is what the sectors make in a year, what they use for it, and what they pay out."""

    output: Floats
    costs: SectorUnitCosts
    purchases: ImportedAndDomestic  # volumes, by country, seller and buyer
    capital_services: Floats
    wage_gaps: Floats
    labour: LabourOutcome
    earnings: FactorEarnings


class IndirectTaxReceipts(NamedTuple):
    """These are a year's taxes on products and on production, by country."""

    on_products: Floats  # with tariffs, and the carbon price on fuels
    on_production: Floats  # with the carbon price on processes
    carbon_revenue: Floats  # the part of both that is the carbon price


class YearOutcome(NamedTuple):
    """This is all that a sweep finds."""

    implied: YearUnknowns
    prices: UserPrices
    production: ProductionOutcome
    incomes: QuintileIncomes
    households: HouseholdYear
    firms_investment: Floats  # a volume, by country
    final_demand: Floats  # volumes at basic prices, by country, sector and final user
    domestic_sales: Floats  # volumes, by country and sector
    trade: CrossBorderFlows
    taxes: IndirectTaxReceipts
    budget: PublicBudget
    gdp: Floats  # nominal, as the sum of incomes


@dataclass(frozen=True)
class YearEquations:
    """These are one year's equations, with all that does not depend on its unknowns worked out."""

    economy: CalibratedEconomy
    year: ExogenousYear
    lagged: LaggedState
    policy: ProjectionPolicy
    drift: BaselineDrift
    levies: YearLevies
    border: BorderCosts
    log_border_wedge: Floats
    intermediate_origins: OriginChoice
    final_origins: OriginChoice
    technology: YearTechnology
    other_demand: Floats  # volumes of inventories and all other final demand, by origin
    predetermined_wage_gaps: Floats
    labour_supply: Floats
    deficit_target: Floats

    @classmethod
    def of(
        cls,
        economy: CalibratedEconomy,
        year: ExogenousYear,
        lagged: LaggedState,
        policy: ProjectionPolicy,
        drift: BaselineDrift,
    ) -> Self:
        """Set up a year from its paths, and from what the year before left."""
        table = economy.table
        trade = economy.trade
        border = BorderCosts.of(year, trade.needs_transport)
        pull = year.trend**trade.supply_pull
        intermediate = OriginChoice.of(table.industries, pull, trade.among_intermediate_origins)
        purchases = ImportedAndDomestic(intermediate.imported, intermediate.domestic)
        fading = (1 - economy.inventory_decay) ** year.elapsed
        inventories = table.inventories * fading[:, None, None]
        return cls(
            economy=economy,
            year=year,
            lagged=lagged,
            policy=policy,
            drift=drift,
            levies=policy.levies(year, economy.production.fuels, economy.categories),
            border=border,
            log_border_wedge=np.log(border.wedge),
            intermediate_origins=intermediate,
            final_origins=OriginChoice.of(table.final_users, pull, trade.among_final_origins),
            technology=YearTechnology.of(economy.production, purchases, year.technical_years),
            other_demand=(table.other_demand + inventories) * year.trend[:, None, None],
            predetermined_wage_gaps=economy.labour.predetermined_wage_gaps(year, lagged.wages),
            labour_supply=economy.labour.supply(year),
            deficit_target=economy.government.deficit_target(year, lagged.finances),
        )

    def sweep(self, guess: YearUnknowns) -> YearOutcome:
        """Pass through all the blocks. The year is solved when the guess implies itself."""
        economy = self.economy
        year = self.year
        recycling = self.policy.rates_by_scheme(guess.recycling_rate)

        # Prices and output give the costs of production, and those are incomes.
        prices = self._user_prices(guess.log_prices, recycling["vat_cut"])
        production = self._produce(guess, prices, recycling["labour_tax_cut"])
        incomes = self._incomes(
            production, prices, recycling["share_of_income"], recycling["per_capita"]
        )

        # Incomes and output give demand, at home and abroad.
        households = economy.households.choose(
            year, self.lagged.households, prices.categories, prices.investment, incomes.disposable
        )
        consumption = households.volumes.sum(axis=1)
        firms_investment = economy.investment.volume(year, production.capital_services)
        private_investment = firms_investment + households.new_homes.sum(axis=1)
        public_growth = guess.public_spending * year.trend * (1 + year.paths["public_spending"])
        final_demand = self._final_demand(consumption, private_investment, public_growth)
        domestic_sales, trade = self._sales(prices, production.purchases, final_demand)

        # Taxes complete GDP and the public budget (eq. 57).
        taxes = self._indirect_taxes(prices, production, consumption, final_demand, trade)
        wages = production.earnings.wages.sum(axis=1)
        contributions = production.labour.employer_contributions
        surplus = production.earnings.surplus
        gdp = wages + contributions + surplus + taxes.on_production + taxes.on_products
        cost_of_trend = self._cost_of_trend_purchases(prices)
        budget = PublicBudget(
            revenue=incomes.taxes + contributions + taxes.on_production + taxes.on_products,
            transfers=incomes.benefits,
            interest=year.nominal_interest * self.lagged.finances.debt,
            purchases=cost_of_trend * public_growth / year.trend,
        )

        # Prices follow costs, output follows demand, and the government follows its rules.
        demand = domestic_sales + trade.exports
        employed = production.labour.persons.sum(axis=1)
        base_employment_rates = 1 - economy.labour.base_unemployment
        recycling_bases = {
            "labour_tax_cut": wages,
            "per_capita": self._trend_gdp,
            "share_of_income": incomes.taxable,
            "vat_cut": (prices.categories_basic * consumption).sum(axis=1),
        }
        implied = YearUnknowns(
            log_prices=np.log(production.costs.price / year.anchor[:, None]),
            output=ratio(demand / year.trend[:, None], economy.table.output, 1),
            employment_rates=ratio(employed, self.labour_supply, base_employment_rates),
            public_spending=economy.government.purchases_over_trend(
                year, self.deficit_target, budget, gdp, cost_of_trend
            ),
            recycling_rate=self.policy.recycling_rate(taxes.carbon_revenue, recycling_bases),
        )
        return YearOutcome(
            implied=implied,
            prices=prices,
            production=production,
            incomes=incomes,
            households=households,
            firms_investment=firms_investment,
            final_demand=final_demand,
            domestic_sales=domestic_sales,
            trade=trade,
            taxes=taxes,
            budget=budget,
            gdp=gdp,
        )

    def closing_state(self, outcome: YearOutcome) -> LaggedState:
        """Return the stocks and lags that this year, once solved, leaves to the next."""
        production = outcome.production
        wages = self.economy.labour.next_lags(
            self.year,
            self.lagged.wages,
            wage_gaps=production.wage_gaps,
            hours=production.labour.hours.sum(axis=2),
            output=production.output,
            consumer_price=outcome.households.consumer_price / self.drift.prices,
        )
        finances = PublicFinances(
            debt=self.lagged.finances.debt + outcome.budget.deficit,
            gdp=outcome.gdp,
            nominal_trend=self.year.trend * self.year.anchor,
        )
        capital = self.economy.investment.next_capital(
            self.lagged.capital, outcome.firms_investment
        )
        return LaggedState(outcome.households, wages, finances, capital)

    @property
    def other_taxes(self) -> Floats:
        """Return the taxes on the other final demand, which follow the trend and the anchor."""
        return self.economy.table.other_taxes * self.year.trend * self.year.anchor

    @property
    def _trend_gdp(self) -> Floats:
        """Return the base year's GDP, grown with the trend and the anchor."""
        return self.economy.government.base_gdp * self.year.trend * self.year.anchor

    def _user_prices(self, log_relative_prices: Floats, vat_cut: Floats) -> UserPrices:
        """Go from the sectors' basic prices to each user's prices (§1.2)."""
        economy = self.economy
        anchor = self.year.anchor
        log_home = log_relative_prices + np.log(anchor)[:, None]
        log_delivered = self.log_border_wedge + log_home.T
        home = np.exp(log_home)
        final_imports = self.final_origins.price_index(log_delivered)
        final = armington_mix(
            self.final_origins, economy.trade.first_stage, home, final_imports.prices
        )

        basic = economy.categories.basic_prices(final.prices[..., HOUSEHOLDS], anchor)
        tax_rates = economy.categories.tax_rates + self.year.paths["product_tax"] - vat_cut[:, None]
        mix = economy.final_mix
        indices = ratio((mix * final.prices).sum(axis=1), mix.sum(axis=1), anchor[:, None])
        return UserPrices(
            home=home,
            intermediate_imports=self.intermediate_origins.price_index(log_delivered),
            final_imports=final_imports,
            final=final,
            categories_basic=basic,
            categories=basic * (1 + tax_rates) + self.levies.on_households,
            government=indices[:, GOVERNMENT],
            investment=indices[:, INVESTMENT],
        )

    def _produce(
        self, guess: YearUnknowns, prices: UserPrices, labour_tax_cut: Floats
    ) -> ProductionOutcome:
        """Price capital and labour, and find the cheapest way to make the guessed output."""
        year = self.year
        labour = self.economy.labour
        output = guess.output * self.economy.table.output * year.trend[:, None]

        user_cost = self.economy.investment.user_cost(year, prices.investment)
        wage_gaps = labour.wage_gaps(year, self.predetermined_wage_gaps, guess.employment_rates)
        contribution_rate = labour.contribution_rate(year, labour_tax_cut)
        hourly_costs = labour.hourly_costs(year, wage_gaps, contribution_rate)
        labour_price, skill_shares = labour.skill_nest.cost_and_shares(hourly_costs)
        import_prices = prices.intermediate_imports.prices
        costs = self.technology.unit_costs(
            year, prices.home, import_prices, user_cost, labour_price, self.levies
        )

        labour_costs = skill_shares * (costs.input_costs[..., LABOUR] * output)[..., None]
        work = labour.employment(year, self.drift, labour_costs, hourly_costs, contribution_rate)
        unemployment = labour.unemployment_rates(guess.employment_rates)
        capital_costs = costs.input_costs[..., CAPITAL]
        return ProductionOutcome(
            output=output,
            costs=costs,
            purchases=self.technology.purchases(costs, output),
            capital_services=capital_costs * output / user_cost,
            wage_gaps=wage_gaps,
            labour=work,
            earnings=FactorEarnings(
                wages=work.gross_wages,
                surplus=((capital_costs + costs.rent) * output).sum(axis=1),
                unemployed_per_worker=unemployment / (1 - unemployment),
            ),
        )

    def _incomes(
        self,
        production: ProductionOutcome,
        prices: UserPrices,
        income_tax_cut: Floats,
        rebate_rate: Floats,
    ) -> QuintileIncomes:
        """Share out what production pays. The rebate's rate is a share of trend GDP."""
        last = self.lagged.households
        consumer_price, _ = self.economy.households.price_indices(last, prices.categories)
        return self.economy.incomes.incomes(
            self.year,
            production.earnings,
            last.balance_sheet.assets,
            consumer_price,
            income_tax_cut,
            rebate=rebate_rate * self._trend_gdp,
        )

    def _final_demand(
        self, consumption: Floats, private_investment: Floats, public_growth: Floats
    ) -> Floats:
        """Return the volume that each final user buys of each sector."""
        government = self.economy.government
        investment = private_investment + public_growth * government.base_investment
        demand = self.economy.final_mix.copy()
        demand[..., HOUSEHOLDS] = np.vecmat(consumption, self.economy.categories.bridge)
        demand[..., GOVERNMENT] *= (public_growth * government.base_consumption)[:, None]
        demand[..., INVESTMENT] *= investment[:, None]
        return demand

    def _sales(
        self, prices: UserPrices, purchases: ImportedAndDomestic, final_demand: Floats
    ) -> tuple[Floats, CrossBorderFlows]:
        """Return each sector's sales at home, and what crosses borders (eq. 45 and 46)."""
        countries = np.arange(len(final_demand))
        domestic_sales = (
            purchases.domestic.sum(axis=2)
            + (final_demand * prices.final.domestic).sum(axis=2)
            + self.other_demand[countries, :, countries]
        )

        other_imports = self.other_demand.copy()
        other_imports[countries, :, countries] = 0
        spending = self.intermediate_origins.spending_by_origin(
            prices.intermediate_imports, purchases.imported
        )
        spending += self.final_origins.spending_by_origin(
            prices.final_imports, final_demand * prices.final.imported
        )
        carriers = self.economy.trade.carriers
        trade = cross_border_flows(self.border, prices.home, spending, other_imports, carriers)
        return domestic_sales, trade

    def _indirect_taxes(
        self,
        prices: UserPrices,
        production: ProductionOutcome,
        consumption: Floats,
        final_demand: Floats,
        trade: CrossBorderFlows,
    ) -> IndirectTaxReceipts:
        """Add up the taxes on products and on production, and the carbon price within them."""
        block = self.economy.production
        costs = production.costs
        output = production.output

        # Energy and materials are the taxed inputs, and their costs include the tax.
        taxed_inputs = costs.input_costs[..., ENERGY:].sum(axis=2) - costs.carbon_on_fuels
        per_output = taxed_inputs * block.input_tax / (1 + block.input_tax) + costs.carbon_on_fuels
        from_sectors = (per_output * output).sum(axis=1)
        from_households = ((prices.categories - prices.categories_basic) * consumption).sum(axis=1)
        final_values = (final_demand * prices.final.prices).sum(axis=1)
        by_final_user = final_values * self.economy.table.final_users.tax_rates
        from_others = by_final_user[:, GOVERNMENT] + by_final_user[:, INVESTMENT]
        on_output = (block.output_tax * costs.price * output).sum(axis=1)

        carbon_on_fuels = np.einsum("du,du->d", costs.carbon_on_fuels, output)
        carbon_on_processes = np.einsum("du,du->d", costs.carbon_on_processes, output)
        carbon_on_households = (self.levies.on_households * consumption).sum(axis=1)
        return IndirectTaxReceipts(
            on_products=(
                from_sectors + from_households + from_others + self.other_taxes + trade.tariffs
            ),
            on_production=on_output + carbon_on_processes,
            carbon_revenue=carbon_on_fuels + carbon_on_processes + carbon_on_households,
        )

    def _cost_of_trend_purchases(self, prices: UserPrices) -> Floats:
        """Return what the government's purchases would cost if they followed the trend."""
        government = self.economy.government
        consumption = government.base_consumption * prices.government
        investment = government.base_investment * prices.investment
        return self.year.trend * (consumption + investment)
