"""Each household's taxes and welfare under every scenario (Capéau et al. 2022, §5.1.2-5.1.3)."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from whopays.catalog import Tables
from whopays.catalog.study import Scenario
from whopays.catalog.tables import TAX_KINDS, conform
from whopays.kernels import Budget, Floats, Households, Outcomes, settle
from whopays.transforms.baskets import basket_matrix
from whopays.transforms.tax.population import Spending, baseline_households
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
    budget: Tables,
    people: pl.DataFrame,
    transfer_amounts: pl.DataFrame,
    prices: pl.DataFrame,
    scenarios: Mapping[str, Scenario],
    country: str,
) -> pl.DataFrame:
    """The `household_results` of any of the population from `prepare`, in any of the scenarios."""
    spending = Spending(
        basket_matrix(budget), people["basket"].to_numpy(), people["scale"].to_numpy()
    )
    shocks = Shocks.of(prices, scenarios)
    households = baseline_households(people["income"].to_numpy(), spending, shocks)
    changes = spending.sums(shocks.changes)
    amounts = dict(transfer_amounts.iter_rows())
    transfers = np.zeros(changes.shape[1:])
    for s, (name, scenario) in enumerate(scenarios.items()):
        if scenario.recycling:
            claims = claims_on(scenario.recycling, people, changes[:-1, s].sum(axis=0))
            transfers[s] += amounts[name] * claims  # adding to zero turns -0.0 into 0.0
    outcomes = settle(households, shocks.budgets, shocks.quantities, changes, transfers)
    results = _results(people, list(scenarios), households, shocks, transfers, outcomes)
    return conform("household_results", results, country=country)


def _results(
    people: pl.DataFrame,
    scenarios: list[str],
    households: Households,
    shocks: Shocks,
    transfers: Floats,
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
        transfer=transfers.ravel(),
        expenditure=outcomes.expenditure.ravel(),
        saving=(households.income + transfers - outcomes.expenditure).ravel(),
        welfare=pl.Series(outcomes.welfare.ravel(), nan_to_null=True),
        gain=outcomes.gain.ravel(),
    )
