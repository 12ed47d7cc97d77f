"""What takes a whole country to know: its deciles, the size of each transfer, sums by good.

After this, each household's results depend on that household alone.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
import polars as pl

from whopays.catalog import Notes, Tables
from whopays.catalog.study.recycling import Recycling
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.study.schema import EquivalenceScale, NationalAccounts, RankBy
from whopays.catalog.tables.schemas import conform, schema_of
from whopays.catalog.tables.surveys import MAX_SHARE, MIN_INCOME
from whopays.kernels import BaselineBudgets, BudgetBase, Floats
from whopays.transforms.demand.response import Systems
from whopays.transforms.distribution.groups import group_budgets
from whopays.transforms.households.baskets import Spending
from whopays.transforms.tax.accounts import coverage, scaling_factors
from whopays.transforms.tax.by_good import sum_by_good
from whopays.transforms.tax.population import (
    Population,
    baseline_households,
    groups_of,
    ranked_people,
)
from whopays.transforms.tax.purses import Purses
from whopays.transforms.tax.recycling import claims_on, extra_revenue, note_pool, transfer_amount
from whopays.transforms.tax.shocks import Shocks

SCENARIOS_AT_ONCE = 8  # whose changes are in memory for every household

Rebate: TypeAlias = tuple[str, str, float, float]  # a row of `rebates`


@dataclass(frozen=True)
class Country:
    code: str
    budget: Tables
    households: pl.DataFrame  # the population: the income survey's, or else the budget survey's
    spending: Spending  # theirs
    ranking: tuple[EquivalenceScale, RankBy]
    accounts: NationalAccounts | None
    systems: Systems | None
    income_changes: Mapping[str, Floats]  # by scenario
    collected: Mapping[str, float | None]  # by scenario: the carbon price that its industries pay
    feedback: Mapping[str, Floats]  # by scenario: the relative change in each quintile's incomes

    def population(
        self, shocks: Shocks, covariates: Sequence[str], notes: Notes
    ) -> tuple[Population, Floats, Floats]:
        """With what it spends on each good, and what scaling to the accounts multiplies that by."""
        people, spending = self.households, self.spending
        spent = spending.by_good(people["weight"].to_numpy())
        factors = scaling_factors(
            self.budget["goods"]["coicop"].to_list(), spent, self.accounts, notes
        )
        if (factors != 1).any():
            spending = replace(spending, baskets=spending.baskets * factors)
        households = baseline_households(people["income"].to_numpy(), spending, shocks)
        people = ranked_people(people, households, self.ranking, covariates)
        return Population(people, spending, households, shocks, self.systems), spent, factors


def prepare(
    country: Country,
    prices: pl.DataFrame,
    scenarios: Mapping[str, Scenario],
    groupings: Sequence[str],
    notes: Notes,
) -> Tables:
    population, spent, factors = country.population(
        Shocks.of(prices, scenarios), [*targeted_covariates(scenarios), *groupings], notes
    )
    people, spending, households, shocks, _ = population
    _note_exceptions(households, spending, shocks, notes)
    rebates: list[Rebate] = []
    by_good = sum_by_good(
        population, _growth(country, population, scenarios, rebates, notes), prices, country.code
    )
    goods, weights = country.budget["goods"]["coicop"], people["weight"].to_numpy()
    scaled = pl.DataFrame({"coicop": goods, "factor": factors})
    return by_good | {
        "population": people.with_columns(basket=spending.rows, scale=spending.scale),
        "rebates": pl.DataFrame(rebates, schema_of("rebates"), orient="row"),
        "spending_factors": conform("spending_factors", scaled, country=country.code),
        "coverage": coverage(
            country.budget, spent, weights.sum(), prices, country.accounts, country.code
        ),
        "group_budgets": group_budgets(
            groups_of(people, groupings), weights, spending, goods, country.code
        ),
    }


def targeted_covariates(scenarios: Mapping[str, Scenario]) -> list[str]:
    return [
        name for own in scenarios.values() if own.recycling for name in own.recycling.covariates
    ]


def size_rebate(
    country: Country, purses: Purses, name: str, settings: Recycling, notes: Notes
) -> tuple[float, float]:
    """The pool that a scenario hands back, and its transfer for each unit of claim."""
    collected = country.collected.get(name, 0.0)
    pool = settings.share * extra_revenue(settings, purses, collected, name, notes)
    amount = transfer_amount(settings, purses, pool, name, notes)
    if settings.amount is not None or (
        settings.scheme == "own_extra_tax" and not settings.budget_neutral
    ):
        transfers = amount * claims_on(settings, purses)
        pool = float((purses.population.people["weight"].to_numpy() * transfers).sum())
    note_pool(pool, name, notes)
    return pool, amount


def new_money(
    country: Country, purses: Purses, name: str, scenario: Scenario, notes: Notes
) -> tuple[Floats, list[Rebate]]:
    """Each household's change in income and its transfer, with the row of any rebate."""
    if (settings := scenario.transfers) is None:
        return purses.income_change, []
    pool, amount = size_rebate(country, purses, name, settings, notes)
    transfers = amount * claims_on(settings, purses)
    return purses.income_change + transfers, [(name, country.code, pool, amount)]


def _growth(
    country: Country,
    population: Population,
    scenarios: Mapping[str, Scenario],
    rebates: list[Rebate],
    notes: Notes,
) -> Iterator[Floats | None]:
    """By scenario, how each household's quantities respond, if they do. It fills `rebates`."""
    shocks = population.shocks
    responds = [
        bool(own.transfers or system or name in country.feedback) or name in country.income_changes
        for (name, own), system in zip(scenarios.items(), shocks.systems, strict=True)
    ]
    changes = _changes(population.spending, shocks.changes[:-1, responds])
    for s, (name, scenario) in enumerate(scenarios.items()):
        if not responds[s]:
            yield None
            continue
        purses = Purses.of(population, s, next(changes), country.income_changes.get(name))
        received, rebate = new_money(country, purses, name, scenario, notes)
        rebates += rebate
        if (change := country.feedback.get(name)) is not None and change.any():
            received = received + purses.fed_back(change)[1]
            notes.warn(
                "neutral_before_feedback",
                bool(
                    scenario.tax_cut or (scenario.transfers and scenario.transfers.budget_neutral)
                ),
                "The recycling is budget neutral before the feedback, which then moves net"
                " revenue.",
                name,
            )
        budget = purses.spends_from
        notes.warn(
            "budget_exhausted",
            (received < -budget).sum(),
            "Households whose negative transfer or loss of income takes their budget to zero. "
            "The rest comes from saving.",
            scenario=name,
        )
        if response := purses.response:
            choices = response.choose(received)
            _note_corners(choices.quantities, choices.is_short, name, notes)
            notes.warn(
                "irregular_demand",
                (
                    response.system.is_irregular(response.spent, response.prices) & response.follows
                ).sum(),
                "Households whose demand, at these prices and with the same real income, rises for"
                " what gets dearer. The system does not hold there, and their quantities and taxes"
                " are unreliable. les holds at any prices.",
                name,
            )
            yield choices.quantities
        else:
            yield np.maximum(1 + received / budget, 0)


def _changes(spending: Spending, rates: Floats) -> Iterator[Floats]:
    for start in range(0, rates.shape[1], SCENARIOS_AT_ONCE):
        yield from spending.sums(rates[:, start : start + SCENARIOS_AT_ONCE]).swapaxes(0, 1)


def _note_corners(quantities: Floats, is_short: np.ndarray, scenario: str, notes: Notes) -> None:
    notes.warn(
        "below_committed",
        is_short.sum(),
        "Households that can no longer afford their committed quantities. They cut all of them by"
        " the same share.",
        scenario,
    )
    message = "Households that stop buying a group of goods."
    notes.info("stops_buying", ((quantities == 0).any(axis=1) & ~is_short).sum(), message, scenario)


def _note_exceptions(
    households: BaselineBudgets, spending: Spending, shocks: Shocks, notes: Notes
) -> None:
    empty = np.count_nonzero(spending.baskets, axis=1)[spending.rows] == 0
    if (shocks.budgets == BudgetBase.INCOME).any():
        notes.info(
            "expenditure_shares_instead",
            (households.budget == BudgetBase.SPENDING).sum(),
            f"Households with an income of at most {MIN_INCOME:g}, or spending over {MAX_SHARE:g} "
            "times their income. They follow constant expenditure shares in place of income"
            " shares.",
        )
    notes.info(
        "no_spending",
        empty.sum(),
        "Households with no spending. They save any transfer, and their welfare is null.",
    )
    notes.warn(
        "negative_spending",
        (spending.baskets.min(axis=1)[spending.rows] < 0).sum(),
        "Households with negative spending on some good, on which their tax is negative too.",
    )
    notes.warn(
        "spending_cancels",
        ((households.budget == BudgetBase.NONE) & ~empty).sum(),
        "Households whose negative amounts cancel most of their spending, so that shares mean "
        "nothing. They save any transfer, their gain is first-order, and their welfare is null.",
    )
