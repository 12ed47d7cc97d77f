"""One pass through all blocks in one year: from a guess of its unknowns to what they imply."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.projection.economy import Economy, Past
from whopays.transforms.projection.government import Budget
from whopays.transforms.projection.households import HouseholdYear
from whopays.transforms.projection.incomes import Earnings, Incomes
from whopays.transforms.projection.labour import Drift
from whopays.transforms.projection.policy import Policy
from whopays.transforms.projection.production import (
    CAPITAL,
    ENERGY,
    LABOUR,
    Costs,
    Levies,
    Technology,
)
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.table import GOVERNMENT, HOUSEHOLDS, INVESTMENT
from whopays.transforms.projection.trade import (
    Border,
    Deliveries,
    FinalPrices,
    ImportPrices,
    Imports,
    deliveries,
    home_or_abroad,
)
from whopays.transforms.projection.years import Year


class Unknowns(NamedTuple):
    """Each is near 0 or 1, and stays so as the economy grows."""

    prices: Floats  # by sector: the log, over the anchor
    output: Floats  # by sector, over its trend
    employment: Floats  # by skill, over the supply
    public_spending: Floats  # over its trend
    recycling: Floats  # the rate at which the carbon price goes back


class Prices(NamedTuple):
    home: Floats
    intermediate: ImportPrices
    imported: ImportPrices  # of final users
    final: FinalPrices
    basic: Floats  # of households' categories
    categories: Floats
    of_users: Floats  # each final user's index, at the base year's mix


class Work(NamedTuple):
    gaps: Floats  # of wages
    hours: Floats  # by sector and skill, in the base year's labour costs
    persons: Floats
    earnings: Earnings
    contributions: Floats


class Outcome(NamedTuple):
    """All that a sweep finds. Money is current, and each country's own."""

    implied: Unknowns
    prices: Prices
    costs: Costs
    output: Floats
    work: Work
    incomes: Incomes
    households: HouseholdYear
    investment: Floats  # firms', as a volume
    finals: Floats  # volumes by sector and user, at basic prices
    purchases: tuple[Floats, Floats]  # sectors' imported and domestic volumes
    sold: Floats  # at home, by sector
    trade: Deliveries
    product_taxes: Floats
    carbon_revenue: Floats
    budget: Budget
    gdp: Floats


@dataclass(frozen=True)
class Setting:
    """All of one year that does not depend on its unknowns."""

    economy: Economy
    year: Year
    past: Past
    policy: Policy
    drift: Drift
    levies: Levies
    border: Border
    log_wedge: Floats
    industries: Imports
    finals: Imports
    technology: Technology
    other: Floats  # volumes of all other final demand, by origin
    settled_wages: Floats
    labour_supply: Floats
    deficit_target: Floats

    @classmethod
    def of(cls, economy: Economy, year: Year, past: Past, policy: Policy, drift: Drift) -> Self:
        table, pull = economy.table, year.trend**economy.supply_pull
        border = Border.of(year, economy.is_good)
        industries = Imports.of(table.industries, pull, 2 * economy.armington[0])
        inventories = table.inventories * ((1 - economy.inventory_decay) ** year.age)[:, None, None]
        return cls(
            economy,
            year,
            past,
            policy,
            drift,
            policy.levies(year, economy.production.fuels, economy.categories),
            border,
            np.log(border.wedge),
            industries,
            Imports.of(table.finals, pull, 2 * economy.armington[1]),
            Technology.of(
                economy.production, industries.domestic, industries.imported, year.progress
            ),
            (table.other + inventories) * year.trend[:, None, None],
            economy.labour.settled(year, past.wages),
            economy.labour.supply(year),
            economy.government.deficit_target(year, past.finances),
        )

    def sweep(self, guess: Unknowns) -> Outcome:
        economy, year, past = self.economy, self.year, self.past
        cuts = self.policy.cuts(guess.recycling)
        prices = self._prices(guess.prices, cuts["vat_cut"])
        output = guess.output * economy.table.output * year.trend[:, None]
        user_cost = economy.investment.user_cost(year, prices.of_users[:, INVESTMENT])
        costs, work = self._production(
            guess.employment, prices, user_cost, output, cuts["labour_tax_cut"]
        )

        level, _ = economy.households.consumer_prices(past.households, prices.categories)
        scale = economy.government.gdp * year.trend * year.anchor
        assets, rebate = past.households.holdings.assets, cuts["per_capita"] * scale
        incomes = economy.distribution.incomes(
            year, work.earnings, assets, level, cuts["share_of_income"], rebate
        )
        households = economy.households.choose(
            year,
            past.households,
            prices.categories,
            prices.of_users[:, INVESTMENT],
            incomes.disposable,
        )
        investment = economy.investment.volume(
            year, costs.inputs[..., CAPITAL] * output / user_cost
        )
        public = guess.public_spending * year.trend * (1 + year.paths["public_spending"])
        volumes = households.volumes.sum(axis=1)
        finals = economy.final_mix.copy()
        finals[..., HOUSEHOLDS] = np.vecmat(volumes, economy.categories.bridge)
        finals[..., GOVERNMENT] *= (public * economy.government.consumption)[:, None]
        finals[..., INVESTMENT] *= (
            investment + households.homes.sum(axis=1) + public * economy.government.investment
        )[:, None]

        purchases = self.technology.purchases(costs, output)
        sold, trade = self._sales(prices, purchases, finals)
        supplied = sold + trade.volumes.sum(axis=0).T

        carbon = np.einsum("kdu,du->kd", costs.carbon, output)
        burnt = (self.levies.on_households * volumes).sum(axis=1)
        product_taxes = self._product_taxes(prices, costs, output, finals, volumes) + trade.tariffs
        on_output = (economy.production.output_tax * costs.price * output).sum(axis=1) + carbon[1]
        gdp = (
            work.earnings.wages.sum(axis=1)
            + work.contributions
            + work.earnings.surplus
            + on_output
            + product_taxes
        )
        cost = year.trend * (
            economy.government.consumption * prices.of_users[:, GOVERNMENT]
            + economy.government.investment * prices.of_users[:, INVESTMENT]
        )
        revenue = incomes.taxes + work.contributions + on_output + product_taxes
        budget = Budget(
            revenue,
            incomes.benefits,
            year.nominal_interest * past.finances.debt,
            cost * public / year.trend,
        )
        bases = {
            "labour_tax_cut": work.earnings.wages.sum(axis=1),
            "per_capita": scale,
            "share_of_income": incomes.taxable,
            "vat_cut": (prices.basic * volumes).sum(axis=1),
        }
        implied = Unknowns(
            np.log(costs.price / year.anchor[:, None]),
            ratio(supplied / year.trend[:, None], economy.table.output, 1),
            ratio(work.persons.sum(axis=1), self.labour_supply, 1 - economy.labour.unemployment),
            economy.government.volume(year, self.deficit_target, budget, gdp, cost),
            self.policy.rate(collected := carbon.sum(axis=0) + burnt, bases),
        )
        return Outcome(
            implied,
            prices,
            costs,
            output,
            work,
            incomes,
            households,
            investment,
            finals,
            purchases,
            sold,
            trade,
            product_taxes,
            collected,
            budget,
            gdp,
        )

    def _prices(self, logs: Floats, vat_cut: Floats) -> Prices:
        """From basic prices to each user's (§1.2)."""
        economy, year = self.economy, self.year
        logs = logs + np.log(year.anchor)[:, None]
        home, abroad = np.exp(logs), self.log_wedge + logs.T
        imported = self.finals.prices(abroad)
        final = home_or_abroad(self.finals, economy.first_stage, home, imported.prices)
        basic = economy.categories.basic_prices(final.prices[..., HOUSEHOLDS], year.anchor)
        rates = economy.categories.tax_rates + year.paths["product_tax"] - vat_cut[:, None]
        mix = economy.final_mix
        of_users = ratio((mix * final.prices).sum(axis=1), mix.sum(axis=1), year.anchor[:, None])
        categories = basic * (1 + rates) + self.levies.on_households
        return Prices(
            home, self.industries.prices(abroad), imported, final, basic, categories, of_users
        )

    def _production(
        self, employed: Floats, prices: Prices, user_cost: Floats, output: Floats, tax_cut: Floats
    ) -> tuple[Costs, Work]:
        economy, year, labour = self.economy, self.year, self.economy.labour
        gaps = labour.wage_gaps(year, self.settled_wages, employed)
        rate = economy.employer_contributions + year.paths["employer_tax"] - tax_cut
        level = (
            year.anchor
            * year.paths["productivity"]
            * (1 + rate)
            / (1 + economy.employer_contributions)
        )
        hourly = np.exp(gaps) * level[:, None, None]
        wage, skills = labour.skills.at(hourly)
        costs = self.technology.costs(
            year, prices.home, prices.intermediate.prices, user_cost, wage, self.levies
        )
        paid = skills * (costs.inputs[..., LABOUR] * output)[..., None]
        hours, gross = paid / hourly, paid.sum(axis=1) / (1 + rate)[:, None]
        jobless = labour.unemployment_rates(employed)
        surplus = ((costs.inputs[..., CAPITAL] + costs.rent) * output).sum(axis=1)
        persons = (
            hours
            * labour.persons
            / (year.paths["hours"][:, None] * self.drift.productivity)[:, None]
        )
        return costs, Work(
            gaps,
            hours,
            persons,
            Earnings(gross, surplus, jobless / (1 - jobless)),
            rate * gross.sum(axis=1),
        )

    def _sales(
        self, prices: Prices, purchases: tuple[Floats, Floats], finals: Floats
    ) -> tuple[Floats, Deliveries]:
        """Each sector's at home, and what crosses borders (eq. 45 and 46)."""
        countries, other = np.arange(len(finals)), self.other.copy()
        sold = (
            purchases[1].sum(axis=2)
            + (finals * prices.final.domestic).sum(axis=2)
            + other[countries, :, countries]
        )
        other[countries, :, countries] = 0
        paid = self.industries.by_origin(prices.intermediate, purchases[0])
        paid += self.finals.by_origin(prices.imported, finals * prices.final.imported)
        return sold, deliveries(self.border, prices.home, paid, other, self.economy.carriers)

    def _product_taxes(
        self, prices: Prices, costs: Costs, output: Floats, finals: Floats, volumes: Floats
    ) -> Floats:
        """With the carbon price on fuels."""
        economy, year = self.economy, self.year
        rates = economy.production.input_tax
        bought = costs.inputs[..., ENERGY:].sum(axis=2) - costs.carbon[0]
        of_sectors = ((bought * rates / (1 + rates) + costs.carbon[0]) * output).sum(axis=1)
        of_households = ((prices.categories - prices.basic) * volumes).sum(axis=1)
        of_others = ((finals * prices.final.prices).sum(axis=1) * economy.table.finals.tax_rates)[
            :, GOVERNMENT:
        ].sum(axis=1)
        return np.asarray(
            of_sectors
            + of_households
            + of_others
            + economy.table.other_taxes * year.trend * year.anchor
        )
