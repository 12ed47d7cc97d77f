"""The households that results are for, and their baseline."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import polars as pl

from whopays.catalog.study.schema import EquivalenceScale, RankBy
from whopays.catalog.tables.surveys import MAX_SHARE, MIN_INCOME, column_name
from whopays.kernels import BaselineBudgets, BudgetBase, Floats
from whopays.transforms.demand.response import Systems
from whopays.transforms.distribution import assign_deciles
from whopays.transforms.distribution.groups import with_covariates, with_groups
from whopays.transforms.distribution.indicators import poverty_line
from whopays.transforms.households.baskets import Spending
from whopays.transforms.tax.shocks import Shocks

_KEPT = (
    "household_id",
    "weight",
    "persons",
    "income",
    "equivalence_scale",
    "household_type",
    "above_median",
)


class Population(NamedTuple):
    """Some households, facing some scenarios."""

    people: pl.DataFrame
    spending: Spending
    households: BaselineBudgets
    shocks: Shocks
    systems: Systems | None


def baseline_households(income: Floats, spending: Spending, shocks: Shocks) -> BaselineBudgets:
    """Total the baseline, and find the households for which shares mean nothing."""
    ones = np.ones_like(shocks.log_baseline_prices)
    rates = np.vstack([ones, shocks.log_baseline_prices, shocks.baseline_shares])
    sums = spending.sums(rates[None])[0]
    total, log_prices, amounts = sums[0], sums[1], sums[2:]
    gross = total
    if spending.baskets.min() < 0:
        gross = np.abs(spending.baskets).sum(axis=1)[spending.rows] * spending.scale
    budget = np.select(
        [
            (total <= 0) | (gross > MAX_SHARE * total),  # refunds cancel its purchases
            (income <= MIN_INCOME) | (total > MAX_SHARE * income),
        ],
        [BudgetBase.NONE, BudgetBase.SPENDING],
        BudgetBase.INCOME,
    )
    return BaselineBudgets(income, total, budget.astype(np.int64), amounts, log_prices)


def ranked_people(
    people: pl.DataFrame,
    households: BaselineBudgets,
    ranking: tuple[EquivalenceScale, RankBy],
    covariates: Collection[str],
) -> pl.DataFrame:
    """With their groups and the baseline's deciles. A covariate's name gets a space before it."""
    named, people = with_covariates(people), with_groups(people, ranking[0])
    scales, persons = (
        people["equivalence_scale"].to_numpy(),
        (people["weight"] * people["persons"]).to_numpy(),
    )
    stone_index = np.exp(households.log_prices / budget_amounts(households, BudgetBase.INCOME))
    ranked = {
        "income": households.income,
        "expenditure": households.spending,
        "real_income": households.income / stone_index,
    }[ranking[1]]
    income = households.income / scales
    deciles = assign_deciles(ranked / scales, persons)
    by_income = deciles if ranking[1] == "income" else assign_deciles(income, persons)
    return people.select(
        *_KEPT,
        *(named[name].alias(f" {name}") for name in sorted(set(map(column_name, covariates)))),
        decile=deciles,
        quintile=(by_income + 1) // 2,
        poor=income < poverty_line(income, persons),
    )


def covariate(people: pl.DataFrame, name: str) -> pl.Series:
    return people[f" {column_name(name)}"]


def groups_of(people: pl.DataFrame, groupings: Collection[str]) -> dict[str, pl.Series]:
    """Each household's group, under the usual groupings and the study's."""
    usual = {name: people[name] for name in ("decile", "household_type")}
    everybody = {"all": pl.Series(["all"] * len(people))}
    return everybody | usual | {column_name(name): covariate(people, name) for name in groupings}


def budget_amounts(households: BaselineBudgets, budget: int) -> Floats:
    """What each household's shares are shares of; infinite for one that spends no transfer."""
    own = np.maximum(households.budget, budget)
    return np.choose(own, [households.income, households.spending, np.inf])


def scenario_budgets(households: BaselineBudgets, shocks: Shocks, s: int) -> Floats:
    return budget_amounts(
        households, BudgetBase.NONE if shocks.quantities[s] else shocks.budgets[s]
    )
