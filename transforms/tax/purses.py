"""What households pay under one scenario, as it depends on the new money that they get."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from whopays.kernels import BudgetBase, Floats
from whopays.transforms.demand.response import Response
from whopays.transforms.tax.population import Population, scenario_budgets


@dataclass(frozen=True)
class Purses:
    population: Population
    changes: Floats  # by kind and household: before any new money, and any demand system's response
    budget: Floats  # new money scales a household's spending as it scales this
    income_change: Floats
    response: Response | None

    @classmethod
    def of(
        cls, population: Population, s: int, changes: Floats, income_change: Floats | None
    ) -> Self:
        """In the scenario `s` of the population's shocks."""
        people, spending, households, shocks, systems = population
        response = None
        if systems and (name := shocks.systems[s]):
            follows = households.budget != BudgetBase.NONE
            prices = shocks.price_change[s], shocks.shares[:, s]
            response = Response.of(systems, name, people, spending, follows, *prices)
        earned = np.zeros(len(people)) if income_change is None else income_change
        return cls(population, changes, scenario_budgets(households, shocks, s), earned, response)

    @cached_property
    def amounts(self) -> Floats:
        return self.population.households.amounts + self.changes

    @cached_property
    def spends_from(self) -> Floats:
        """The `budget`, or what stands for it under a demand system."""
        if self.response:
            return np.where(self.response.follows, self.population.households.spending, np.inf)
        return self.budget

    def fed_back(self, by_quintile: Floats) -> tuple[Floats, Floats]:
        """What each household earns more, and has more to spend, when incomes move by these shares.

        Its budget moves in proportion, as in the twins. The difference is a change in saving.
        """
        change = by_quintile[self.population.people["quintile"].to_numpy() - 1]
        budgets = np.where(np.isfinite(self.spends_from), self.spends_from, 0)
        return change * self.population.households.income.clip(0) + 0.0, change * budgets

    def induced(self, received: Floats) -> Floats:
        """What the response to the prices and to this money adds to each kind of amount."""
        if self.response:
            return self.response.induced(self.response.choose(received).quantities)
        return self.amounts * np.maximum(received / self.budget, -1)

    @cached_property
    def first_round(self) -> Floats:
        """Each kind's change before any transfer, once a change in income has been spent."""
        if self.response is None and not self.income_change.any():
            return self.changes
        return self.changes + self.induced(self.income_change)

    @cached_property
    def extra(self) -> Floats:
        """What each household then pays more than at the baseline, in all taxes less benefits."""
        return self.population.shocks.tax(self.first_round) - self.income_change
