"""Each household's taxes and welfare under every scenario (Capéau et al. 2022, §5.1.2-5.1.3)."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from whopays.catalog import Tables
from whopays.catalog.study import Scenario
from whopays.catalog.tables import TAX_KINDS, conform
from whopays.kernels import Budget, Floats, Households, Outcomes, settle
from whopays.transforms.baskets import Spending
from whopays.transforms.tax.population import baseline_households, first_round, scenario_budgets
from whopays.transforms.tax.recycling import claims_on
from whopays.transforms.tax.shocks import Shocks

# By `Budget`, and last the behaviour that no household's own budget changes.
_BEHAVIOURS = pl.Series(
    [
        "constant_income_shares",
        "constant_expenditure_shares",
        "constant_spending",
        "constant_quantities",
    ]
)


def simulate(
    baskets: Floats,
    prepared: Tables,
    prices: pl.DataFrame,
    scenarios: Mapping[str, Scenario],
    income_changes: Mapping[str, Floats],
    rows: slice,
    country: str,
) -> pl.DataFrame:
    """The `household_results` of some rows of the population from `prepare`, in some scenarios."""
    people, factors = prepared["population"][rows], prepared["spending_factors"]["factor"]
    baskets *= factors.to_numpy()
    spending = Spending(baskets, people["basket"].to_numpy(), people["scale"].to_numpy())
    shocks = Shocks.of(prices, scenarios)
    households = baseline_households(people["income"].to_numpy(), spending, shocks)
    changes = spending.sums(shocks.changes)
    amounts = dict(prepared["transfers"].iter_rows())
    transfers, earned = np.zeros((2, *changes.shape[1:]))
    for s, (name, scenario) in enumerate(scenarios.items()):
        if name in income_changes:
            earned[s] = income_changes[name][rows]
        if scenario.recycling:
            extra_tax = changes[:-1, s].sum(axis=0)
            tax, budget = (
                households.taxes.sum(axis=0) + extra_tax,
                scenario_budgets(households, shocks, s),
            )
            claims = claims_on(
                scenario.recycling, people, first_round(extra_tax, tax, budget, earned[s])
            )
            transfers[s] += amounts[name] * claims  # adding to zero turns -0.0 into 0.0
    # A household spends a change in its income as it spends a transfer.
    outcomes = settle(households, shocks.budgets, shocks.quantities, changes, transfers + earned)
    results = _results(people, list(scenarios), households, shocks, outcomes).with_columns(
        transfer=transfers.ravel(),
        income_change=earned.ravel(),
        saving=(households.income + earned + transfers - outcomes.expenditure).ravel(),
    )
    return conform("household_results", results, country=country)


def _results(
    people: pl.DataFrame,
    scenarios: list[str],
    households: Households,
    shocks: Shocks,
    outcomes: Outcomes,
) -> pl.DataFrame:
    followed = np.maximum(households.budget, shocks.budgets[:, None])
    followed[shocks.quantities] = len(Budget)
    return pl.concat(people.with_columns(scenario=pl.lit(name)) for name in scenarios).with_columns(
        *(
            pl.Series(kind, tax.ravel())
            for kind, tax in zip(TAX_KINDS, outcomes.taxes, strict=True)
        ),
        behaviour=_BEHAVIOURS.gather(followed.ravel()),
        expenditure=outcomes.expenditure.ravel(),
        welfare=pl.Series(outcomes.welfare.ravel(), nan_to_null=True),
        gain=outcomes.gain.ravel(),
    )
