"""What takes a whole country to know: its deciles, the size of each transfer, sums by good.

After this, each household's results depend on that household alone.
"""

from collections.abc import Iterator, Mapping

import numpy as np
import polars as pl

from whopays.catalog import Notes, Tables
from whopays.catalog.study import EquivalenceScale, NationalAccounts, RankBy, Scenario
from whopays.catalog.surveys import MAX_SHARE, MIN_INCOME
from whopays.catalog.tables import conform
from whopays.kernels import Budget, Floats, Households
from whopays.transforms.baskets import Spending
from whopays.transforms.distribution import assign_deciles, equivalence_scales
from whopays.transforms.tax.accounts import coverage, scaling_factors
from whopays.transforms.tax.by_good import sum_by_good
from whopays.transforms.tax.population import (
    baseline_households,
    budget_amounts,
    first_round,
    scenario_budgets,
)
from whopays.transforms.tax.recycling import Purses, claims_on, transfer_amount
from whopays.transforms.tax.shocks import Shocks

SCENARIOS_AT_ONCE = 16  # whose extra tax is in memory for every household


def prepare(
    budget: Tables,
    matched: Tables | None,
    prices: pl.DataFrame,
    scenarios: Mapping[str, Scenario],
    income_changes: Mapping[str, Floats],
    ranking: tuple[EquivalenceScale, RankBy],
    accounts: NationalAccounts | None,
    country: str,
    notes: Notes,
) -> Tables:
    """The population is the `households` of `matched`, or else `budget`'s."""
    people, goods = (matched or budget)["households"], budget["goods"]["coicop"]
    spending, weights = Spending.of(budget, matched), people["weight"].to_numpy()
    spent = spending.by_good(weights)
    factors = scaling_factors(goods.to_list(), spent, accounts, notes)
    spending.baskets[:] *= factors
    shocks = Shocks.of(prices, scenarios)
    households = baseline_households(people["income"].to_numpy(), spending, shocks)
    _note_exceptions(households, spending, shocks, notes)
    people = _ranked(people, households, *ranking)
    amounts = dict.fromkeys(scenarios, 0.0)

    def growth() -> Iterator[Floats | None]:
        """By scenario, how much new money scales each household's spending. It fills `amounts`."""
        extra_taxes = _extra_taxes(spending, shocks, scenarios)
        for s, (name, scenario) in enumerate(scenarios.items()):
            if not scenario.recycling and name not in income_changes:
                yield None
                continue
            base = scenario_budgets(households, shocks, s)
            received = income_changes.get(name, np.zeros(len(people)))
            if recycling := scenario.recycling:
                extra_tax = next(extra_taxes)
                tax = households.taxes.sum(axis=0) + extra_tax
                purses = Purses(first_round(extra_tax, tax, base, received), tax, base, received)
                amounts[name] = transfer_amount(recycling, people, purses, name, notes)
                received = received + amounts[name] * claims_on(recycling, people, purses.extra)
            notes.warn(
                "budget_exhausted",
                (received < -base).sum(),
                "Households whose negative transfer or loss of income takes their budget to zero. "
                "The rest comes from saving.",
                scenario=name,
            )
            yield np.maximum(1 + received / base, 0)

    by_good = sum_by_good(people, spending, growth(), prices, shocks, country)
    scaled = pl.DataFrame({"coicop": goods, "factor": factors})
    return by_good | {
        "population": people.with_columns(basket=spending.rows, scale=spending.scale),
        "transfers": pl.DataFrame({"scenario": list(amounts), "amount": list(amounts.values())}),
        "spending_factors": conform("spending_factors", scaled, country=country),
        "coverage": coverage(budget, spent, weights.sum(), prices, accounts, country),
    }


def _extra_taxes(
    spending: Spending, shocks: Shocks, scenarios: Mapping[str, Scenario]
) -> Iterator[Floats]:
    """For each scenario with recycling, each household's extra tax before any transfer."""
    recycles = [scenario.recycling is not None for scenario in scenarios.values()]
    rates = shocks.changes[:-1].sum(axis=0)[recycles]
    for start in range(0, len(rates), SCENARIOS_AT_ONCE):
        yield from spending.sums(rates[None, start : start + SCENARIOS_AT_ONCE])[0]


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
