"""One country in memory, and the one path from a scenario to its households, figures and notes.

Runs, sweeps, searches, replicates, the explorer, tax cuts, feedback and projections all call
`CountryModel.simulate`.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np
import polars as pl

from whopays.catalog import Notes
from whopays.transforms.demand.response import Systems
from whopays.transforms.households.baskets import Spending
from whopays.transforms.households.budgets import HouseholdBudgets
from whopays.transforms.households.population import Population, PopulationSettings
from whopays.transforms.households.rates import ScenarioRates
from whopays.transforms.households.recycling import (
    Rebate,
    extra_revenue,
    size_tax_cut,
    size_transfers,
)
from whopays.transforms.households.simulation import SIMULATE, Simulation, settle_households
from whopays.transforms.impute.targeted import MatchedSurveys
from whopays.transforms.prices.model import PriceModel
from whopays.transforms.reform import Reform

# In households times reforms. With `HOUSEHOLDS_PER_BLOCK` it bounds the memory that is in use.
ROWS_AT_ONCE = 2**18
FEWEST_REFORMS_AT_ONCE = 8  # since reading a large population's spending is what takes the time


@dataclass(frozen=True)
class CountryModel:
    """A country's matched households, its taxes, its demand systems and its link to the economy."""

    prices: PriceModel
    population: Population
    systems: Systems | None
    settings: PopulationSettings
    surveyed_spending: Spending  # the population's, before any scaling to the national accounts
    notes: Notes  # those that hold for every reform
    matched: MatchedSurveys | None = None  # None if the budget survey is the population

    @classmethod
    def of(
        cls,
        prices: PriceModel,
        households: pl.DataFrame,
        spending: Spending,
        settings: PopulationSettings,
        systems: Systems | None = None,
        matched: MatchedSurveys | None = None,
    ) -> "CountryModel":
        """Work out the baseline of these households, under the taxes of the price model."""
        notes = Notes(SIMULATE, prices.country)
        notes.include(prices.notes)
        population = Population.of(households, spending, prices.baseline_prices(), settings, notes)
        return cls(prices, population, systems, settings, spending, notes, matched)

    @property
    def country(self) -> str:
        return self.prices.country

    @cached_property
    def of_budget_survey(self) -> "CountryModel":
        """Return the model whose population is the budget survey's own households."""
        if self.matched is None:
            return self
        budget = self.matched.budget
        spending = Spending.from_baskets(budget.spending)
        return self.of(self.prices, budget.households, spending, self.settings, self.systems)

    def with_weights(self, weights: pl.Expr) -> "CountryModel":
        """Return the model under other weights, which deciles and any scaling then follow."""
        households = self.population.survey.with_columns(weight=weights)
        return self.of(self.prices, households, self.surveyed_spending, self.settings, self.systems)

    def with_spending(self, spending: Spending) -> "CountryModel":
        """Return the model with another imputation of its households' spending."""
        return self.of(self.prices, self.population.survey, spending, self.settings, self.systems)

    def with_systems(self, systems: Systems) -> "CountryModel":
        """Return the model with other parameters in its demand systems."""
        return replace(self, systems=systems)

    def simulate(self, reforms: Iterable[Reform]) -> Iterator[Simulation]:
        """Yield each reform's prices, its households' taxes and welfare, its figures and its notes.

        A few reforms at a time share one pass over the households' spending. The model keeps none
        of the results, so any number of reforms can be run.
        """
        batch_size = max(ROWS_AT_ONCE // len(self.population), FEWEST_REFORMS_AT_ONCE)
        remaining = iter(reforms)
        while batch := list(islice(remaining, batch_size)):
            yield from self._simulate_batch(batch)

    def simulate_one(self, reform: Reform) -> Simulation:
        """Simulate a single reform."""
        return next(self.simulate([reform]))

    def _simulate_batch(self, batch: Sequence[Reform]) -> Iterator[Simulation]:
        population = self.population
        notes = [Notes(SIMULATE, self.country) for _ in batch]

        # Recycling through a tax cut must be sized before the prices are known.
        tax_cuts = [self._size_any_tax_cut(*pair) for pair in zip(batch, notes, strict=True)]
        reforms = [
            replace(reform, tax_cut=tax_cut.amount) if tax_cut else reform
            for reform, tax_cut in zip(batch, tax_cuts, strict=True)
        ]

        # One pass over the spending gives what the new prices do to every household.
        prices = self.prices.price_all(reforms)
        rates = [
            ScenarioRates.of(priced.table, reform.behaviour)
            for priced, reform in zip(prices, reforms, strict=True)
        ]
        changes = np.stack([rate.changes_from(population.contents) for rate in rates], axis=1)
        sums = population.spending.sums(changes)

        for position, reform in enumerate(reforms):
            # The notes on prices are about what the study wrote, and so leave any tax cut out.
            notes[position].include(self.prices.price(batch[position]).notes)
            price_effect = sums[:-1, position]
            price_term = sums[-1, position]
            budgets = HouseholdBudgets.of(
                population, rates[position], price_effect, reform.income_change, self.systems
            )

            # Any transfers hand back the extra revenue, and then each household settles its budget.
            transfers = np.zeros(len(population))
            rebate = tax_cuts[position]
            if recycling := reform.scenario.transfers:
                transfers, rebate = size_transfers(recycling, reform, budgets, notes[position])
            feedback = budgets.feedback_income(reform.feedback)
            households = settle_households(budgets, price_term, transfers, feedback)
            yield Simulation(
                reform, prices[position].table, budgets, rebate, households, notes[position]
            )

    def _size_any_tax_cut(self, reform: Reform, notes: Notes) -> Rebate | None:
        """Simulate the reform under one cut after another, until the cut costs what it raises."""
        recycling = reform.scenario.tax_cut
        if recycling is None or reform.tax_cut is not None:
            return None

        def revenue_at(cut: float) -> float:
            trial = self.simulate_one(replace(reform, tax_cut=cut))
            return extra_revenue(recycling, reform, trial.budgets)

        return size_tax_cut(recycling, reform, revenue_at, notes)
