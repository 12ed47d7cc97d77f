"""Each household's taxes and welfare under every scenario (Capéau et al. 2022, §5.1.2-5.1.3)."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from whopays.catalog import Tables
from whopays.catalog.study import Scenario
from whopays.catalog.tables import WELFARE_PARTS, conform
from whopays.kernels import Budget, Floats, settle
from whopays.transforms.baskets import Spending
from whopays.transforms.demand.response import Responded, Systems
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
    people, factors = prepared["population"][rows], prepared["spending_factors"]["factor"]
    baskets *= factors.to_numpy()
    spending = Spending(baskets, people["basket"].to_numpy(), people["scale"].to_numpy())
    shocks = Shocks.of(prices, scenarios)
    households = baseline_households(people["income"].to_numpy(), spending, shocks)
    population = Population(people, spending, households, shocks, systems)
    changes = spending.sums(shocks.changes)
    amounts = dict(prepared["rebates"].select("scenario", "amount").iter_rows())
    transfers, earned = np.zeros((2, *changes.shape[1:]))
    fed, spent = np.zeros((2, *earned.shape))
    responses = {}
    for s, (name, scenario) in enumerate(scenarios.items()):
        if name in income_changes:
            earned[s] = income_changes[name][rows]
        if scenario.transfers or shocks.systems[s] or name in feedback:
            purses = Purses.of(population, s, changes[:-1, s], earned[s])
            if settings := scenario.transfers:
                transfers[s] += amounts[name] * claims_on(settings, purses)  # 0 + -0.0 is 0.0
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
    followed = np.maximum(households.budget, shocks.budgets[:, None])
    followed[shocks.quantities] = len(Budget)
    variations = np.full((len(WELFARE_PARTS), *earned.shape) if responses else 0, np.nan)
    for s, responded in responses.items():
        responded.amend(outcomes, s, households.spending)
        followed[s, responded.follows] = len(_BEHAVIOURS) + s
        variations[:, s] = responded.variations
    columns = shocks.columns(outcomes.amounts) | {
        "expenditure": outcomes.expenditure,
        "welfare": outcomes.welfare,
        "gain": outcomes.gain,
        "transfer": transfers,
        "income_change": earned,
        "feedback_income": fed,
        "saving": households.income + earned + fed + transfers - outcomes.expenditure,
    }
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
