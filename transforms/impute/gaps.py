"""This module measures whether groups of recipients were given the spending that is expected.

It serves two warnings: of a grouping whose differences were not kept, and of a scenario that
targets a group whose spending was not.
"""

from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple, Self

import numpy as np

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.notes import Extent
from whopays.catalog.tables.surveys import SMALL_SAMPLE
from whopays.kernels import Flags, Floats
from whopays.transforms.households.baskets import Spending
from whopays.transforms.impute.engel import engel_categories
from whopays.transforms.impute.expected import ExpectedSpending, sum_in_blocks
from whopays.transforms.impute.samples import MatchingSamples, SurveySample

# A category's spending was not kept if it is off by this many standard errors, by this share of
# itself, and by this share of all spending. The first is high because many categories are tried.
CATEGORY_ERRORS = 3.5
CATEGORY_SHARE = 0.1
BUDGET_SHARE = 0.003


class SpendingGaps(NamedTuple):
    """These are a group's imputed spending less the expected, for each of some sums of goods."""

    gaps: Floats
    standard_errors: Floats
    sizes: Floats  # the expected sum, or the population's if that is more

    def exceed(self, errors: float, share: float) -> Flags:
        """Return which gaps are beyond so many standard errors, and beyond a share of the sum."""
        return np.abs(self.gaps) > np.maximum(errors * self.standard_errors, share * self.sizes)


@dataclass(frozen=True)
class GroupSpending:
    """This is one group's equivalised mean spending on each good: imputed, and expected."""

    imputed: Floats
    expected: Floats
    imputed_to_all: Floats  # the whole population's
    expected_of_all: Floats
    observed: Floats  # the group's donors by goods
    donor_weights: Floats  # which add up to 1
    recipient_weights: Floats  # likewise

    @classmethod
    def of_groups(
        cls,
        model: ExpectedSpending,
        donors: SurveySample,
        observed: Floats,
        recipients: SurveySample,
        imputed: Spending,
        members: list[tuple[Flags, Flags]],
    ) -> list[Self]:
        """Return each group's spending. `members` flags its donors, and then its recipients."""
        persons = recipients.weights * recipients.in_groups.persons
        weights = np.vstack([persons, *(persons * is_member for _, is_member in members)])
        weights /= weights.sum(axis=1, keepdims=True)
        imputed_means = imputed.by_good(weights / recipients.in_groups.scales)
        expected_means = sum_in_blocks(
            lambda rows: weights[:, rows] @ model.predict(recipients, rows), len(recipients)
        )
        groups = []
        for row, (is_donor, is_recipient) in enumerate(members, 1):
            donor_persons = (donors.weights * donors.in_groups.persons)[is_donor]
            group = cls(
                imputed=imputed_means[row],
                expected=expected_means[row],
                imputed_to_all=imputed_means[0],
                expected_of_all=expected_means[0],
                observed=observed[is_donor] / donors.in_groups.scales[is_donor, None],
                donor_weights=donor_persons / donor_persons.sum(),
                recipient_weights=weights[row, is_recipient],
            )
            groups.append(group)
        return groups

    def gaps(self, rates: Floats) -> SpendingGaps:
        """Return the gaps in the sums of spending times each column of `rates`, by good.

        What the whole population was given too much or too little does not count, since it is no
        difference between groups. The standard error is that of both the donors' mean, and the
        mean of as many households as the group has recipients.
        """
        gross_rates = np.abs(rates)
        of_all = self.expected_of_all @ gross_rates
        to_all = self.imputed_to_all @ gross_rates
        level = np.divide(of_all, to_all, out=np.ones_like(to_all), where=to_all > 0)
        gaps = level * (self.imputed @ rates) - self.expected @ rates

        values = self.observed @ rates
        squares = (values - self.donor_weights @ values) ** 2
        of_donors = self.donor_weights**2 @ squares
        of_recipients = (self.donor_weights @ squares) * (self.recipient_weights**2).sum()
        sizes = np.maximum(self.expected @ gross_rates, of_all)
        # Where few of the group's donors buy, their own variance is too small to believe.
        least_error = sizes * np.sqrt((self.donor_weights**2).sum()) / 2
        return SpendingGaps(
            gaps, np.maximum(np.sqrt(of_donors + of_recipients), least_error), sizes
        )

    def unkept_categories(self, membership: Floats) -> Floats:
        """Return each category's gap as a share of all spending, or zero if it was kept."""
        gaps = self.gaps(membership)
        shares = np.abs(gaps.gaps) / (gaps.sizes.sum() or 1)
        is_off = gaps.exceed(CATEGORY_ERRORS, CATEGORY_SHARE) & (shares > BUDGET_SHARE)
        return np.where(is_off, shares, 0.0)


def has_enough(is_member: Flags, sample: SurveySample) -> bool:
    """Return whether a group has enough households with a weight for its mean to be judged."""
    return bool(np.count_nonzero(sample.weights[is_member]) >= SMALL_SAMPLE)


def warn_of_unkept_groupings(samples: MatchingSamples, imputed: Spending, notes: Notes) -> None:
    """Warn of each grouping in which some group's spending on some category was not kept."""
    if not samples.kept_groupings:
        return
    donors = samples.donors
    recipients = samples.recipients
    categories = engel_categories(samples)
    observed = samples.baskets @ categories.membership
    by_category = Spending(imputed.baskets @ categories.membership, imputed.rows, imputed.scale)
    model = ExpectedSpending.fit(donors, observed)

    for column, name in enumerate(samples.kept_groupings):
        of_donors = donors.in_groups.groups[:, column]
        of_recipients = recipients.in_groups.groups[:, column]
        members = [
            (of_donors == group, of_recipients == group)
            for group in np.unique(of_recipients)
            if has_enough(of_donors == group, donors)
            and has_enough(of_recipients == group, recipients)
        ]
        groups = GroupSpending.of_groups(model, donors, observed, recipients, by_category, members)
        is_category_off = np.zeros(len(categories.names), np.bool_)
        is_affected = np.zeros(len(recipients), np.bool_)
        for group, (_, is_member) in zip(groups, members, strict=True):
            is_off = group.unkept_categories(np.eye(len(categories.names))) > 0
            is_category_off |= is_off
            is_affected |= is_member & is_off.any()
        notes.warn(
            "grouping_not_kept",
            is_affected.sum(),
            f"Recipients in groups of {name} that did not keep the budget survey's spending on"
            f" {listed(compress(categories.names, is_category_off), 4)}. Compare the budget"
            " survey's own figures in group_results. Fewer groupings, fewer matching.classes or a"
            " higher matching.max_reuse leave more donors to choose from.",
            extent=Extent(share=recipients.weights[is_affected].sum() / recipients.weights.sum()),
        )
