"""Every household's taxes and welfare under every scenario (Capéau et al. 2022, §5.1.2-5.1.3)."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from whopays.catalog import Notes, Tables
from whopays.catalog.study import EquivalenceScale, RankBy, Scenario
from whopays.catalog.surveys import MAX_SHARE, MIN_INCOME
from whopays.catalog.tables import TAX_KINDS, conform
from whopays.kernels import Budget, Floats, Households, Outcomes, settle
from whopays.transforms.baskets import basket_matrix, positions
from whopays.transforms.distribution import assign_deciles, equivalence_scales
from whopays.transforms.tax.by_good import sum_by_good
from whopays.transforms.tax.population import Spending, baseline_households, budget_amounts
from whopays.transforms.tax.recycling import recycle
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
    matched: Tables | None,
    prices: pl.DataFrame,
    scenarios: Mapping[str, Scenario],
    scale: EquivalenceScale,
    rank_by: RankBy,
    country: str,
    notes: Notes,
) -> Tables:
    """The population is the `households` of `matched`, with their `matches`, or else `budget`'s."""
    people = (matched or budget)["households"]
    spending = _spending(budget, matched)
    shocks = Shocks.of(prices, [scenario.behaviour for scenario in scenarios.values()])
    households = baseline_households(people["income"].to_numpy(), spending, shocks)
    _note_exceptions(households, spending, shocks, notes)
    people = _ranked(people, households, scale, rank_by)

    changes = spending.sums(shocks.changes)
    transfers = np.zeros(changes.shape[1:])
    growth: list[Floats | None] = [None] * len(scenarios)
    for s, (name, scenario) in enumerate(scenarios.items()):
        if scenario.recycling:
            extra_tax = changes[:-1, s].sum(axis=0)
            tax = households.taxes.sum(axis=0) + extra_tax
            base = budget_amounts(
                households, Budget.NONE if shocks.quantities[s] else shocks.budgets[s]
            )
            transfers[s] = recycle(scenario.recycling, people, extra_tax, tax, base, name, notes)
            growth[s] = np.maximum(1 + transfers[s] / base, 0)
    outcomes = settle(households, shocks.budgets, shocks.quantities, changes, transfers)

    results = _results(people, list(scenarios), households, shocks, transfers, outcomes)
    return {"household_results": conform("household_results", results, country=country)} | (
        sum_by_good(people, spending, growth, prices, shocks, country)
    )


def _spending(budget: Tables, matched: Tables | None) -> Spending:
    baskets = basket_matrix(budget)
    if matched is None:
        return Spending(baskets, np.arange(len(baskets)), np.ones(len(baskets)))
    matches = matched["matches"]
    rows = positions(matches["donor_id"], budget["households"]["household_id"])
    return Spending(baskets, rows, matches["scale"].to_numpy())


def _ranked(
    people: pl.DataFrame, households: Households, scale: EquivalenceScale, rank_by: RankBy
) -> pl.DataFrame:
    """Add equivalence scales and the baseline's deciles."""
    persons = people["persons"].to_numpy()
    scales = equivalence_scales(persons, people["children"].to_numpy(), scale)
    stone_index = np.exp(households.log_prices / budget_amounts(households, Budget.INCOME))
    ranked = {
        "income": households.income,
        "expenditure": households.spending,
        "real_income": households.income / stone_index,
    }[rank_by]
    deciles = assign_deciles(ranked / scales, people["weight"].to_numpy() * persons)
    return people.select(
        "household_id", "weight", "persons", "income", equivalence_scale=scales, decile=deciles
    )


def _note_exceptions(
    households: Households, spending: Spending, shocks: Shocks, notes: Notes
) -> None:
    empty = np.count_nonzero(spending.baskets, axis=1)[spending.rows] == 0
    if (shocks.budgets == Budget.INCOME).any():
        notes.info(
            "expenditure_shares_instead",
            (households.budget == Budget.SPENDING).sum(),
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
        ((households.budget == Budget.NONE) & ~empty).sum(),
        "Households whose negative amounts cancel most of their spending, so that shares mean "
        "nothing. They save any transfer, their gain is first-order, and their welfare is null.",
    )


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
