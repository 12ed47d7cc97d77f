"""One reform's results in one country: its prices, its households, its figures and its notes."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import polars as pl

from whopays.catalog import Notes
from whopays.catalog.tables.figures import AMOUNTS
from whopays.catalog.tables.schemas import WELFARE_PARTS
from whopays.catalog.tables.surveys import MAX_SHARE, MIN_INCOME
from whopays.kernels import BudgetBase, Floats, settle
from whopays.transforms.distribution.figures import Figures
from whopays.transforms.households.budgets import FeedbackIncome, HouseholdBudgets
from whopays.transforms.households.demand_response import DemandChoices, DemandResponse
from whopays.transforms.households.recycling import Rebate
from whopays.transforms.reform import Reform

SIMULATE = "simulate"  # the stage that notes about households name


class SettledHouseholds(NamedTuple):
    """Each household's results under one reform."""

    columns: dict[str, Floats]  # of `household_results`, with NaN for null
    new_money: Floats  # what it has more to spend
    choices: DemandChoices | None


@dataclass(frozen=True)
class Simulation:
    """What `CountryModel.simulate` gives for one reform."""

    reform: Reform
    prices: pl.DataFrame  # its rows of the table `prices`
    budgets: HouseholdBudgets
    rebate: Rebate | None
    households: SettledHouseholds
    earlier_notes: Notes  # from finding its prices, and from sizing its recycling

    @property
    def columns(self) -> dict[str, Floats]:
        return self.households.columns

    def figures(self) -> Figures:
        """Return the deciles, totals and indicators that searches and standard errors are of."""
        names = ("income", *AMOUNTS)
        amounts = {name: self.columns[name] for name in names if name in self.columns}
        return self.budgets.population.distribution.figures(amounts)

    def all_figures(self) -> Figures:
        """Return the deciles, totals and indicators of every amount that a run publishes."""
        amounts = dict(self.columns)
        del amounts["welfare"]
        for name in WELFARE_PARTS:
            variation = amounts.pop(name, np.array([]))
            if not np.isnan(variation).all():  # a household outside the demand system counts as 0
                amounts[name] = np.nan_to_num(variation)
        return self.budgets.population.distribution.figures(amounts)

    def notes(self) -> Notes:
        """Return every note about this reform. Some take work, so they are found on demand."""
        notes = replace(self.earlier_notes, rows=list(self.earlier_notes.rows))
        self._note_budgets(notes)
        self._note_demand(notes)
        distribution = self.budgets.population.distribution
        distribution.note_atkinson_exceptions(self.columns["gain"], self.reform.name, notes)
        return notes

    def _note_budgets(self, notes: Notes) -> None:
        scenario = self.reform.scenario
        if self.budgets.rates.budget_base == BudgetBase.INCOME:
            message = (
                f"Households with an income of at most {MIN_INCOME:g}, or spending over"
                f" {MAX_SHARE:g} times their income. They follow constant expenditure shares in"
                " place of income shares."
            )
            count = (self.budgets.population.baseline.budget == BudgetBase.SPENDING).sum()
            notes.info("expenditure_shares_instead", count, message)

        has_feedback = self.reform.feedback is not None and self.reform.feedback.any()
        is_neutral = scenario.tax_cut or (scenario.transfers and scenario.transfers.budget_neutral)
        if has_feedback and is_neutral:
            message = (
                "The recycling is budget neutral before the feedback, which then moves net revenue."
            )
            notes.warn("neutral_before_feedback", 1, message, self.reform.name)

        message = (
            "Households whose negative transfer or loss of income takes their budget to zero. "
            "The rest comes from saving."
        )
        count = (self.households.new_money < -self.budgets.budget).sum()
        notes.warn("budget_exhausted", count, message, self.reform.name)

    def _note_demand(self, notes: Notes) -> None:
        choices = self.households.choices
        if choices is None or self.budgets.demand is None:
            return
        name = self.reform.name
        message = (
            "Households that can no longer afford their committed quantities. They cut all of them"
            " by the same share."
        )
        notes.warn("below_committed", choices.is_short.sum(), message, name)
        stops_buying = (choices.quantities == 0).any(axis=1) & ~choices.is_short
        message = "Households that stop buying a group of goods."
        notes.info("stops_buying", stops_buying.sum(), message, name)
        message = (
            "Households whose demand, at these prices and with the same real income, rises for"
            " what gets dearer. The system does not hold there, and their quantities and taxes"
            " are unreliable. les holds at any prices."
        )
        notes.warn("irregular_demand", self.budgets.demand.count_irregular(), message, name)


def settle_households(
    budgets: HouseholdBudgets, price_term: Floats, transfers: Floats, feedback: FeedbackIncome
) -> SettledHouseholds:
    """Let each household spend its new money at the new prices, and value the change.

    The kernel `settle` has the formulas for the three simple behaviours. A demand system starts
    from its results at constant quantities. `price_term` is the last row of
    `ScenarioRates.changes_from`, summed over each household's spending.
    """
    rates = budgets.rates
    baseline = budgets.population.baseline
    # A household spends a change in its income just as it spends a transfer.
    new_money = transfers + budgets.income_change + feedback.spent
    outcomes = settle(
        baseline,
        budgets=np.array([rates.budget_base]),
        quantities=np.array([rates.keeps_quantities]),
        changes=np.vstack([budgets.price_effect, price_term])[:, None],
        transfers=new_money[None],
    )
    amounts = outcomes.amounts[:, 0]
    columns = {
        "income": baseline.income,
        "transfer": transfers,
        "income_change": budgets.income_change,
        "feedback_income": feedback.earned,
        "expenditure": outcomes.expenditure[0],
        "welfare": outcomes.welfare[0],
        "gain": outcomes.gain[0] + (feedback.earned - feedback.spent),
    }
    choices = None
    if budgets.demand:
        choices = budgets.demand.choose(new_money)
        amounts = amounts + choices.extra_amounts.T
        columns |= _under_demand_system(columns, choices, budgets.demand, price_term)
    return SettledHouseholds(columns | rates.contents.columns(amounts), new_money, choices)


def _under_demand_system(
    at_constant_quantities: dict[str, Floats],
    choices: DemandChoices,
    demand: DemandResponse,
    fixed_basket_cost: Floats,
) -> dict[str, Floats]:
    """Return the columns that a demand system changes or adds.

    The gain is the new money less the compensating variation, where at constant quantities it is
    less the extra cost of the baseline's basket.
    """
    follows = demand.follows_system
    behavioural_cost = choices.compensating_variation - fixed_basket_cost
    gain = at_constant_quantities["gain"] - np.where(follows, behavioural_cost, 0)
    welfare = demand.population.baseline.spending + gain
    return {
        "expenditure": at_constant_quantities["expenditure"] + choices.extra_spending,
        "gain": gain,
        "welfare": np.where(follows, welfare, at_constant_quantities["welfare"]),
        "compensating_variation": np.where(follows, choices.compensating_variation, np.nan),
        "equivalent_variation": np.where(follows, choices.equivalent_variation, np.nan),
        "fixed_basket_cost": np.where(follows, fixed_basket_cost, np.nan),
        "behavioural_cost": np.where(follows, behavioural_cost, np.nan),
    }
