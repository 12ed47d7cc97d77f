"""Each household's taxes and welfare under every scenario (Capéau et al. 2022, §5.1.2-5.1.3)."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
import polars as pl

from whopays.catalog import Tables
from whopays.catalog.study.recycling import Recycling
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.tables.schemas import WELFARE_PARTS, conform
from whopays.kernels import BudgetBase, Floats, settle
from whopays.transforms.demand.response import Responded, Systems
from whopays.transforms.households.baskets import Spending
from whopays.transforms.tax.population import Population, baseline_households
from whopays.transforms.tax.purses import Purses
from whopays.transforms.tax.recycling import claims_on
from whopays.transforms.tax.shocks import Shocks

# By `Budget`, and last the behaviour that no household's own budget changes.
_BEHAVIOURS = [
    "constant_income_shares",
    "constant_expenditure_shares",
    "constant_spending",
    "constant_quantities",
]


class Settled(NamedTuple):
    columns: dict[str, Floats]  # of `household_results`, each by scenario and household
    responses: dict[int, Responded]  # of the scenarios with a demand system


def settle_households(
    population: Population,
    scenarios: Mapping[str, Scenario],
    income_changes: Mapping[str, Floats],
    feedback: Mapping[str, Floats],
    rebate: Callable[[str, Recycling, Purses], float],
) -> Settled:
    """`rebate` gives a scenario's transfer for each unit of claim."""
    _, spending, households, shocks, _ = population
    changes = spending.sums(shocks.changes)
    transfers, earned, fed, spent = np.zeros((4, *changes.shape[1:]))
    responses = {}
    for s, (name, scenario) in enumerate(scenarios.items()):
        if name in income_changes:
            earned[s] = income_changes[name]
        if scenario.transfers or shocks.systems[s] or name in feedback:
            purses = Purses.of(population, s, changes[:-1, s], earned[s])
            if settings := scenario.transfers:
                amount = rebate(name, settings, purses)
                transfers[s] += amount * claims_on(settings, purses)  # 0 + -0.0 is 0.0
            if name in feedback:
                fed[s], spent[s] = purses.fed_back(feedback[name])
            if purses.response:
                responses[s] = Responded.of(
                    purses.response, transfers[s] + earned[s] + spent[s], changes[-1, s]
                )
    # A household spends a change in its income as it spends a transfer.
    outcomes = settle(
        households, shocks.budgets, shocks.quantities, changes, transfers + earned + spent
    )
    outcomes.gain[:] += fed - spent
    for s, responded in responses.items():
        responded.amend(outcomes, s, households.spending)
    columns = {n: own.reshape(earned.shape) for n, own in shocks.columns(outcomes.amounts).items()}
    columns |= {
        "expenditure": outcomes.expenditure,
        "welfare": outcomes.welfare,
        "gain": outcomes.gain,
        "transfer": transfers,
        "income_change": earned,
        "feedback_income": fed,
    }
    return Settled(columns, responses)


def prepared_spending(baskets: Floats, prepared: Tables, rows: slice) -> Spending:
    """Of some rows of the population from `prepare`."""
    people, factors = prepared["population"][rows], prepared["spending_factors"]["factor"]
    if (factors != 1).any():
        baskets = baskets * factors.to_numpy()
    return Spending(baskets, people["basket"].to_numpy(), people["scale"].to_numpy())


def simulate(
    baskets: Floats,
    prepared: Tables,
    prices: pl.DataFrame,
    scenarios: Mapping[str, Scenario],
    income_changes: Mapping[str, Floats],
    feedback: Mapping[str, Floats],
    systems: Systems | None,
    rows: slice,
    country: str,
) -> Tables:
    """The results of some rows of the population from `prepare`, in some scenarios."""
    people, spending = prepared["population"][rows], prepared_spending(baskets, prepared, rows)
    shocks = Shocks.of(prices, scenarios)
    households = baseline_households(people["income"].to_numpy(), spending, shocks)
    amounts = dict(prepared["rebates"].select("scenario", "amount").iter_rows())
    columns, responses = settle_households(
        Population(people, spending, households, shocks, systems),
        scenarios,
        {name: change[rows] for name, change in income_changes.items()},
        feedback,
        lambda name, settings, purses: amounts[name],
    )
    earned = households.income + columns["income_change"] + columns["feedback_income"]
    columns["saving"] = earned + columns["transfer"] - columns["expenditure"]
    followed = np.maximum(households.budget, shocks.budgets[:, None])
    followed[shocks.quantities] = len(BudgetBase)
    variations = np.full((len(WELFARE_PARTS), *earned.shape) if responses else 0, np.nan)
    for s, responded in responses.items():
        followed[s, responded.follows] = len(_BEHAVIOURS) + s
        variations[:, s] = responded.variations
    nullable = {"welfare": columns.pop("welfare")} | dict(
        zip(WELFARE_PARTS, variations, strict=False)
    )
    results = pl.concat(
        people.with_columns(scenario=pl.lit(name)) for name in scenarios
    ).with_columns(
        *(pl.Series(name, own.ravel()) for name, own in columns.items()),
        *(pl.Series(name, own.ravel(), nan_to_null=True) for name, own in nullable.items()),
        behaviour=pl.Series([*_BEHAVIOURS, *shocks.systems]).gather(followed.ravel()),
    )
    names = list(scenarios)
    quantities = [
        own.table(people, systems.names, names[s], country)
        for s, own in responses.items()
        if systems
    ]
    return {"household_results": conform("household_results", results, country=country)} | (
        {"household_responses": pl.concat(quantities)} if quantities else {}
    )
