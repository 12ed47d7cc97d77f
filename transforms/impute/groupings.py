"""This module finds the groups of a study's `groupings` in both surveys.

A recipient's spending should be like that of the donors in its own group. Those donors are its
pool. A group with too few donors has no pool to itself, and shares one or goes without.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import polars as pl

from whopays.catalog import Notes
from whopays.catalog.notes import Extent
from whopays.catalog.study.schema import Matching
from whopays.catalog.tables.levels import levels_of
from whopays.catalog.tables.surveys import SMALL_SAMPLE, column_name
from whopays.kernels import Flags, Floats, Ints
from whopays.transforms.distribution import equivalence_scales, quantiles
from whopays.transforms.distribution.groups import household_types
from whopays.transforms.impute.covariates import only_one_has_children

NO_POOL = -1
MANY_RECIPIENTS = 0.05  # as a share of them all
HOUSEHOLD_TYPE = "household_type"


@dataclass(frozen=True)
class GroupedHouseholds:
    """These are one survey's households in their groups.

    `groups` and `pools` have a column for each grouping, and a last one for the decile of income.
    """

    groups: Ints
    pools: Ints
    persons: Floats
    scales: Floats  # the number of adult equivalents
    income: Floats  # equivalised

    def subset(self, rows: Ints) -> Self:
        """Return some of the households. Rows may repeat."""
        return replace(
            self,
            groups=self.groups[rows],
            pools=self.pools[rows],
            persons=self.persons[rows],
            scales=self.scales[rows],
            income=self.income[rows],
        )


class GroupedSurveys(NamedTuple):
    """These are both surveys' households, in the groups of the groupings that both hold."""

    names: list[str]
    donors: GroupedHouseholds
    recipients: GroupedHouseholds


class _Grouping(NamedTuple):
    """These are the groups and the pools of one grouping: the donors', and then the recipients'."""

    groups: Ints
    pools: Ints


def shared_column(
    name: str, budget: pl.DataFrame, income: pl.DataFrame
) -> tuple[pl.Series, pl.Series] | None:
    """Return a column of the budget survey and of the income survey, if both hold it.

    We derive `household_type` only if neither has it, since a survey's own types may be others.
    """
    name = column_name(name)
    surveys = (budget, income)
    is_derived = name == HOUSEHOLD_TYPE and not any(name in survey.columns for survey in surveys)
    if (is_derived or name == "children") and only_one_has_children(budget, income):
        return None
    if is_derived:
        return household_types(budget), household_types(income)
    if not all(name in survey.columns and survey[name].count() for survey in surveys):
        return None
    return budget[name], income[name]


def group_surveys(
    groupings: Sequence[str], donors: pl.DataFrame, recipients: pl.DataFrame, settings: Matching
) -> GroupedSurveys | None:
    """Return both surveys in their groups, or None if they share no grouping that divides them."""
    codes = {"region", *map(column_name, settings.categorical)}
    by_name = {}
    # In alphabetical order, so that the order in which a study lists them changes nothing.
    for name in sorted(set(map(column_name, groupings))):
        columns = shared_column(name, donors, recipients)
        if columns is None:
            continue
        is_ordered = name not in codes and all(column.dtype.is_numeric() for column in columns)
        grouping = _of_numbers(*columns) if is_ordered else _of_labels(*columns)
        if np.ptp(grouping.pools[: len(donors)]) and grouping.pools[len(donors) :].max() >= 0:
            by_name[name] = grouping
    if not by_name:
        return None
    return _grouped(by_name, donors, recipients, settings)


def in_two_groups(
    donors: pl.DataFrame, recipients: pl.DataFrame, is_member: Flags, settings: Matching
) -> GroupedSurveys:
    """Return both surveys, inside and outside one group. `is_member` has the donors first."""
    groups = is_member.astype(np.int64)
    return _grouped({"member": _Grouping(groups, groups)}, donors, recipients, settings)


def pool_dummies(households: GroupedHouseholds, donors: GroupedHouseholds) -> list[Floats]:
    """Return the households' dummies for the donors' pools, under each grouping but the deciles.

    A household whose pool has no donor gets zeros.
    """
    return [
        (pools[:, None] == np.unique(of_donors)).astype(np.float64)
        for pools, of_donors in zip(households.pools.T[:-1], donors.pools.T[:-1], strict=True)
    ]


def pool_regressors(households: GroupedHouseholds, donors: GroupedHouseholds) -> Floats:
    """Return those dummies side by side, with the donors' means where a pool has no donor."""
    by_grouping = pool_dummies(households, donors)
    for dummies, of_donors in zip(by_grouping, donors.pools.T[:-1], strict=True):
        _, counts = np.unique(of_donors, return_counts=True)
        dummies[~dummies.any(axis=1)] = counts / len(of_donors)
    return np.hstack(by_grouping)


def note_groupings(
    groupings: Sequence[str], donors: pl.DataFrame, recipients: pl.DataFrame, notes: Notes
) -> None:
    """Warn of the groupings, and of the groups, whose spending the budget survey cannot give."""
    for name in dict.fromkeys(map(column_name, groupings)):
        columns = shared_column(name, donors, recipients)
        if columns is None:
            notes.warn(
                "grouping_unmatched",
                len(recipients),
                f"Recipients whose spending was imputed without regard to {name}, so that its"
                " groups may differ in ways that the results do not show."
                f" {why_not_shared(name, donors, recipients)}",
                extent=Extent(share=1.0),
            )
            continue
        lacks_donors = _lacks_donors(columns[0].filter(donors["weight"] > 0), columns[1])
        weights = recipients["weight"].to_numpy()
        notes.warn(
            "group_without_donors",
            lacks_donors.sum(),
            f"Recipients in groups of {name} that have fewer than {SMALL_SAMPLE} donors. They got"
            f" other groups' spending. Code {name} alike in both surveys, and recode it into larger"
            " groups.",
            extent=Extent(share=weights[lacks_donors].sum() / weights.sum()),
        )


def why_not_shared(name: str, budget: pl.DataFrame, income: pl.DataFrame) -> str:
    """Return a sentence that says which column a survey must get, for both to hold `name`."""
    name = column_name(name)
    is_derived = name == HOUSEHOLD_TYPE and name not in (*budget.columns, *income.columns)
    if is_derived or name == "children":
        survey = "income" if budget["children"].sum() else "budget"
        return f"Give the {survey} survey a column children."
    survey = "income" if name in budget.columns and budget[name].count() else "budget"
    return f"Give the {survey} survey a column {name}, with the other survey's values."


def _grouped(
    groupings: Mapping[str, _Grouping],
    donors: pl.DataFrame,
    recipients: pl.DataFrame,
    settings: Matching,
) -> GroupedSurveys:
    """Add the deciles to the groupings, and part the donors from the recipients."""
    columns = ("weight", "income", "persons", "children")
    both = pl.concat([donors.select(columns), recipients.select(columns)])
    donor_rows, recipient_rows = np.split(np.arange(len(both)), [len(donors)])
    persons = both["persons"].to_numpy()
    children = both["children"].to_numpy() * (not only_one_has_children(donors, recipients))
    scales = equivalence_scales(persons, children, "modified_oecd")
    weights = both["weight"].to_numpy() * persons
    income = both["income"].to_numpy() / scales
    if settings.method == "engel":
        # Engel curves keep the budget survey's level of spending, whatever the recipients earn.
        donors_median = quantiles(income[donor_rows], weights[donor_rows], [0.5])
        recipients_median = quantiles(income[recipient_rows], weights[recipient_rows], [0.5])
        income[recipient_rows] *= donors_median / recipients_median

    every_grouping = [*groupings.values(), _of_deciles(income, weights[recipient_rows])]
    households = GroupedHouseholds(
        groups=np.column_stack([grouping.groups for grouping in every_grouping]),
        pools=np.column_stack([grouping.pools for grouping in every_grouping]),
        persons=persons,
        scales=scales,
        income=income,
    )
    return GroupedSurveys(
        list(groupings), households.subset(donor_rows), households.subset(recipient_rows)
    )


def _lacks_donors(donors: pl.Series, recipients: pl.Series) -> Flags:
    """Return which recipients are in a group with few donors.

    Groups that are too small to be shown are left out, unless they hold many recipients together.
    """
    groups = _of_labels(donors, recipients).groups
    of_recipients = groups[len(donors) :]
    donor_counts = np.bincount(groups[: len(donors)], minlength=groups.max() + 1)
    lacks_donors: Flags = donor_counts[of_recipients] < SMALL_SAMPLE
    if lacks_donors.mean() < MANY_RECIPIENTS:
        lacks_donors &= np.bincount(of_recipients)[of_recipients] >= SMALL_SAMPLE
    return lacks_donors


def _of_labels(donors: pl.Series, recipients: pl.Series) -> _Grouping:
    """Give each level a group. Those with few donors share one pool, if together they fill it."""
    levels = pl.concat(levels_of(donors, recipients))
    groups = levels.rank("dense").to_numpy().astype(np.int64) - 1
    donor_counts = np.bincount(groups[: len(donors)], minlength=groups.max() + 1)
    is_thin = donor_counts < SMALL_SAMPLE
    pools = np.where(is_thin[groups], len(donor_counts), groups)

    has_no_pool = is_thin if donor_counts[is_thin].sum() < SMALL_SAMPLE else donor_counts == 0
    is_recipient = np.arange(len(groups)) >= len(donors)
    return _Grouping(groups, np.where(is_recipient & has_no_pool[groups], NO_POOL, pools))


def _of_numbers(donors: pl.Series, recipients: pl.Series) -> _Grouping:
    """Give each number a group. One with few donors shares a pool with the numbers next to it."""
    values = np.concatenate([donors.to_numpy(), recipients.to_numpy()]).astype(np.float64)
    numbers, groups = np.unique(values, return_inverse=True)  # a missing number comes last
    donor_counts = np.bincount(groups[: len(donors)], minlength=len(numbers))
    is_stated = ~np.isnan(numbers)

    pool_of_group = np.full(len(numbers), len(numbers))
    pool_of_group[is_stated] = _join_neighbours(donor_counts[is_stated])
    pools = pool_of_group[groups]
    if donor_counts[~is_stated].sum() < SMALL_SAMPLE:
        is_recipient = np.arange(len(groups)) >= len(donors)
        pools[is_recipient & np.isnan(values)] = NO_POOL
    return _Grouping(groups, pools)


def _of_deciles(income: Floats, recipient_weights: Floats) -> _Grouping:
    """Put the donors, and then the recipients, into the recipients' deciles of income."""
    donors = len(income) - len(recipient_weights)
    cuts = quantiles(income[donors:], recipient_weights, [decile / 10 for decile in range(1, 10)])
    deciles = pl.Series(np.searchsorted(cuts, income))
    return _of_numbers(deciles[:donors], deciles[donors:])


def _join_neighbours(donor_counts: Ints) -> Ints:
    """Return a pool for each of some ordered groups, such that every pool has enough donors."""
    pools = np.empty(len(donor_counts), np.int64)
    pool = 0
    size = 0
    for group, count in enumerate(donor_counts):
        if size >= SMALL_SAMPLE:
            pool += 1
            size = 0
        pools[group] = pool
        size += count
    if size < SMALL_SAMPLE and pool > 0:
        pools[pools == pool] = pool - 1
    return pools
