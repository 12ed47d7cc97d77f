"""This module warns when a scenario targets a group whose spending the match did not keep."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.notes import Extent
from whopays.catalog.study.schema import Matching
from whopays.catalog.tables.surveys import SMALL_SAMPLE, column_name
from whopays.kernels import Flags, Floats
from whopays.transforms.harmonise.budget_survey import BudgetSurvey
from whopays.transforms.households.baskets import Spending
from whopays.transforms.impute.engel import EngelCategories, engel_categories
from whopays.transforms.impute.expected import ExpectedSpending
from whopays.transforms.impute.gaps import GroupSpending, has_enough
from whopays.transforms.impute.groupings import in_two_groups, shared_column, why_not_shared
from whopays.transforms.impute.samples import MatchingSamples, prepare_samples

# What a scenario's prices cost a group was not kept if it is off by so many standard errors, and
# by this share.
COST_ERRORS = 2.5
COST_SHARE = 0.05
TOPIC = "target_not_kept"


class TargetedGroup(NamedTuple):
    """This is a group that a scenario or a search singles out, in both surveys."""

    subject: str  # such as "the recycling's target"
    columns: Sequence[str]  # those of the surveys that define it, and so not `decile`
    in_budget_survey: Flags
    in_population: Flags


@dataclass(frozen=True)
class MatchedSurveys:
    """These are the surveys that a population's spending was imputed from, and how."""

    budget: BudgetSurvey
    recipients: pl.DataFrame
    spending: Spending
    settings: Matching
    groupings: Sequence[str]
    # A sweep targets the same group at every point, so each group is measured only once.
    _measured: dict[bytes, GroupSpending] = field(default_factory=dict, repr=False, compare=False)

    def warn_of_lacking_columns(
        self, subject: str, columns: Sequence[str], scenario: str | None, notes: Notes
    ) -> bool:
        """Warn if the budget survey lacks columns that define a group. Return whether it does."""
        surveys = (self.budget.households, self.recipients)
        lacking = [name for name in columns if shared_column(name, *surveys) is None]
        for name in lacking:
            message = (
                f"The match knows nothing of {name}, which defines {subject}. So that group has the"
                f" spending of other households like it. {why_not_shared(name, *surveys)} Then list"
                " it under groupings."
            )
            notes.warn(TOPIC, 1, message, scenario)
        return bool(lacking)

    def warn_if_not_kept(
        self, group: TargetedGroup, price_change: Floats, scenario: str | None, notes: Notes
    ) -> None:
        """Warn if the group does not have the spending that the budget survey leads one to expect.

        That is tried on what the changes in prices cost it. If columns of the surveys define the
        group, it is also tried on each category.
        """
        samples = self._samples
        is_donor = group.in_budget_survey[samples.is_donor]
        is_recipient = group.in_population
        weights = samples.recipients.weights
        if not has_enough(is_recipient, samples.recipients) or not weights[~is_recipient].any():
            return
        if not has_enough(is_donor, samples.donors):
            message = (
                f"Households in {group.subject}, which has fewer than {SMALL_SAMPLE} donors. The"
                " budget survey cannot tell what they spend, so they got others' spending."
            )
            count = is_recipient.sum() if group.columns else 0
            extent = Extent(share=weights[is_recipient].sum() / weights.sum())
            notes.warn(TOPIC, count, message, scenario, extent)
            return

        spending = self._spending_of(is_donor, is_recipient)
        cost = spending.gaps(price_change[:, None])
        unkept = spending.unkept_categories(self._categories.membership)
        if cost.exceed(COST_ERRORS, COST_SHARE).item():
            share = abs(cost.gaps.item()) / cost.sizes.item()
            side = "high" if cost.gaps.item() > 0 else "low"
            finding = f"Their cost of living comes out too {side}, by {share:.0%} of its change."
        elif group.columns and unkept.any():
            share = unkept.sum()
            finding = f"They differ in {listed(compress(self._categories.names, unkept), 4)}."
        else:
            return
        message = (
            f"Households in {group.subject}, which did not keep the spending that it has in the"
            f" budget survey. {finding} {self._advice(group.columns)}"
        )
        notes.warn(TOPIC, is_recipient.sum(), message, scenario, Extent(share=share))

    def _advice(self, columns: Sequence[str]) -> str:
        listed_already = set(map(column_name, self.groupings))
        unlisted = [name for name in columns if column_name(name) not in listed_already]
        if unlisted:
            return f"List {listed(unlisted)} under groupings."
        if not self.groupings:
            return "List household_type under groupings, since any grouping balances deciles too."
        return "Run the study without its income survey, to see the budget survey's own figures."

    def _spending_of(self, is_donor: Flags, is_recipient: Flags) -> GroupSpending:
        key = np.packbits(np.concatenate([is_donor, is_recipient])).tobytes()
        if key not in self._measured:
            samples = self._samples
            grouped = in_two_groups(
                samples.donor_households,
                samples.recipient_households,
                np.concatenate([is_donor, is_recipient]),
                self.settings,
            )
            donors = replace(samples.donors, grouped=grouped.donors)
            recipients = replace(samples.recipients, grouped=grouped.recipients)
            model = ExpectedSpending.fit(donors, samples.baskets)
            members = [(is_donor, is_recipient)]
            self._measured[key] = GroupSpending.of_groups(
                model, donors, samples.baskets, recipients, self.spending, members
            )[0]
        return self._measured[key]

    @cached_property
    def _samples(self) -> MatchingSamples:
        return prepare_samples(self.budget, self.recipients, self.settings)

    @cached_property
    def _categories(self) -> EngelCategories:
        return engel_categories(self._samples)
