"""This module picks the donors, and turns both surveys into the arrays that every method takes.

`prepare_samples` does that, and `note_samples` records what it did.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.categories import CATEGORIES, categorise
from whopays.catalog.study.schema import Matching
from whopays.catalog.tables.surveys import COMPANY_CAR, MIN_INCOME
from whopays.kernels import Flags, Floats, Ints
from whopays.transforms.distribution import quantiles
from whopays.transforms.harmonise.budget_survey import BudgetSurvey
from whopays.transforms.impute.covariates import Regressors, build_regressors, note_regressors
from whopays.transforms.impute.groupings import GroupedHouseholds, group_surveys
from whopays.transforms.impute.subgroups import (
    assign_donation_classes,
    assign_subgroups,
    choose_groupings,
)

# Median incomes further apart than this suggest that one survey's period or currency is wrong.
INCOME_RATIO = 2.5
FEWEST_DONORS = 40


@dataclass(frozen=True)
class SurveySample:
    """These are the donors or the recipients, as arrays with a row for each household."""

    regressor_names: list[str]
    regressors: Floats
    income: Floats
    stated_income: Floats  # before any floor
    weights: Floats
    classes: Ints  # each household's donation class
    subgroups: Mapping[str, Ints]  # each household's subgroup, by grouping
    grouped: GroupedHouseholds | None = None  # under the study's groupings that both surveys hold

    def __len__(self) -> int:
        return len(self.income)

    @property
    def in_groups(self) -> GroupedHouseholds:
        """Return the households' groups, for a step that runs only if there are any."""
        assert self.grouped
        return self.grouped

    def subset(self, rows: Ints, columns: list[int]) -> Self:
        """Return some of the households, with some of the regressors. Rows may repeat."""
        return replace(
            self,
            regressor_names=[self.regressor_names[column] for column in columns],
            regressors=self.regressors[rows][:, columns],
            income=self.income[rows],
            stated_income=self.stated_income[rows],
            weights=self.weights[rows],
            classes=self.classes[rows],
            subgroups={grouping: numbers[rows] for grouping, numbers in self.subgroups.items()},
            grouped=self.grouped.subset(rows) if self.grouped else None,
        )


class Eligibility(NamedTuple):
    """These flags say which of a budget survey's households cannot be donors, and why."""

    has_negative_spending: Flags
    has_low_income: Flags

    @property
    def is_donor(self) -> Flags:
        return ~(self.has_negative_spending | self.has_low_income)


class IncomeFloor(NamedTuple):
    """This is the income at which poorer recipients are matched, and where it came from."""

    amount: float
    source: str


@dataclass(frozen=True)
class MatchingSamples:
    """These are both surveys, ready for any method of imputation."""

    budget: BudgetSurvey
    eligibility: Eligibility
    income_floor: IncomeFloor
    donor_households: pl.DataFrame
    recipient_households: pl.DataFrame  # with incomes raised to the floor
    regressors: Regressors
    donors: SurveySample
    recipients: SurveySample
    categories: list[str]
    membership: Floats  # good by category: 1 where the good is in the category
    kept_groupings: list[str]  # those of the study's groupings whose differences are to be kept

    @property
    def is_donor(self) -> Flags:
        """Return which of the budget survey's households are donors."""
        return self.eligibility.is_donor

    @cached_property
    def baskets(self) -> Floats:
        """Return each donor's spending on each good."""
        return self.budget.spending[self.is_donor]

    @cached_property
    def shares(self) -> Floats:
        """Return each donor's income share of each category, W = Σ e / y (eqs. 1 and 2)."""
        spending = (self.budget.spending @ self.membership)[self.is_donor]
        shares: Floats = spending / self.donors.income[:, None]
        return shares


def prepare_samples(
    budget: BudgetSurvey,
    households: pl.DataFrame,
    settings: Matching,
    groupings: Sequence[str] = (),
) -> MatchingSamples:
    """Return the budget survey's donors, and the income survey's `households` as recipients.

    Settings that the surveys cannot meet are refused, under a key that starts inside the country.
    """
    eligibility = _eligibility(budget)
    donors = budget.households.filter(eligibility.is_donor)
    floor = _income_floor(donors["income"], households["income"], settings)
    recipients = households.with_columns(pl.col("income").clip(lower_bound=floor.amount))

    scored_groupings = choose_groupings(donors, settings)
    regressors = build_regressors(
        _with_money_incomes(donors, floor.amount),
        _with_money_incomes(recipients, floor.amount),
        settings,
        extra_defaults=scored_groupings if settings.method == "cross_validated" else [],
    )
    classes = assign_donation_classes(donors, recipients, settings)
    subgroups = assign_subgroups(scored_groupings, donors, recipients)
    grouped = group_surveys(groupings, donors, recipients, settings)
    categories, membership = _categories(budget.goods, settings)
    return MatchingSamples(
        budget=budget,
        eligibility=eligibility,
        income_floor=floor,
        donor_households=donors,
        recipient_households=recipients,
        regressors=regressors,
        donors=SurveySample(
            regressor_names=regressors.names,
            regressors=regressors.donors,
            income=donors["income"].to_numpy(),
            stated_income=donors["income"].to_numpy(),
            weights=donors["weight"].to_numpy(),
            classes=classes.donors,
            subgroups=subgroups.donors,
            grouped=grouped.donors if grouped else None,
        ),
        recipients=SurveySample(
            regressor_names=regressors.names,
            regressors=regressors.recipients,
            income=recipients["income"].to_numpy(),
            stated_income=households["income"].to_numpy(),
            weights=recipients["weight"].to_numpy(),
            classes=classes.recipients,
            subgroups=subgroups.recipients,
            grouped=grouped.recipients if grouped else None,
        ),
        categories=categories,
        membership=membership,
        kept_groupings=grouped.names if grouped else [],
    )


def note_samples(samples: MatchingSamples, notes: Notes) -> None:
    """Note every exclusion, repair and assumption that went into the samples."""
    _note_donors(samples, notes)
    floor = samples.income_floor
    notes.info(
        "income_floor",
        (samples.recipients.stated_income < floor.amount).sum(),
        f"Recipients with an income below {floor.source}. They were matched, and their spending "
        "imputed, as if they had that income.",
    )
    for households in (samples.donor_households, samples.recipient_households):
        if _has_company_cars(households):
            notes.info(
                "company_car",
                (households[COMPANY_CAR] != 0).sum(),
                "Households whose company car was left out of their income, for the regressions"
                " only.",
            )
    note_regressors(samples.regressors, notes)
    is_outside = samples.membership.sum(axis=1) == 0
    outside = samples.budget.goods["coicop"].filter(is_outside)
    notes.info(
        "good_in_no_category",
        len(outside),
        f"Goods in no category. They are imputed, but enter no distance: {listed(outside)}.",
    )


def _eligibility(budget: BudgetSurvey) -> Eligibility:
    """Return who cannot be a donor (§3.2.3), and refuse a survey in which nobody can."""
    eligibility = Eligibility(
        has_negative_spending=budget.spending.min(axis=1) < 0,
        has_low_income=budget.households["income"].to_numpy() <= MIN_INCOME,
    )
    if not budget.households["weight"].filter(eligibility.is_donor).sum():
        raise InputError(
            Problem(
                "has no donor: every household has negative spending, or an income of at most "
                f"{MIN_INCOME:g} a year. Check the income's column, unit and period.",
                key=("budget_survey",),
            )
        )
    return eligibility


def _income_floor(
    donor_incomes: pl.Series, recipient_incomes: pl.Series, settings: Matching
) -> IncomeFloor:
    """Return the study's floor, or else the first percentile of incomes, with equal weights."""
    if settings.income_floor:
        return IncomeFloor(settings.income_floor, "matching.income_floor")
    earners = recipient_incomes.filter(recipient_incomes > MIN_INCOME)
    # Engel curves move the donors' incomes to the recipients' level, and so their floor too.
    if settings.method == "engel" and len(earners):
        return IncomeFloor(_first_percentile(earners), "the recipients' first percentile")
    return IncomeFloor(_first_percentile(donor_incomes), "the donors' first percentile")


def _first_percentile(incomes: pl.Series) -> float:
    return float(quantiles(incomes.to_numpy(), np.ones(len(incomes)), [0.01])[0])


def _has_company_cars(households: pl.DataFrame) -> bool:
    return households.schema.get(COMPANY_CAR) == pl.Float64


def _with_money_incomes(households: pl.DataFrame, floor: float) -> pl.DataFrame:
    """Take company cars out of income, since budget surveys know money incomes only (§2.2.3).

    That takes no income below the floor, and lowers none that is below it already.
    """
    if not _has_company_cars(households):
        return households
    income = pl.col("income")
    money_income = income - pl.col(COMPANY_CAR).fill_null(0)
    return households.with_columns(money_income.clip(lower_bound=income.clip(upper_bound=floor)))


def _categories(goods: pl.DataFrame, settings: Matching) -> tuple[list[str], Floats]:
    """Return the study's categories or else those of Appendix C, and the goods' membership."""
    if settings.categories:
        categories = list(settings.categories)
        assigned = categorise(goods["coicop"].to_list(), settings.categories)
    else:
        categories = list(CATEGORIES)
        assigned = goods["category"].to_list()
    membership = [[category == of_good for category in categories] for of_good in assigned]
    return categories, np.array(membership, np.float64)


def _note_donors(samples: MatchingSamples, notes: Notes) -> None:
    """Note who is not a donor, and warn if the donors are few or their incomes unlike the rest."""
    notes.info(
        "donor_negative_spending",
        samples.eligibility.has_negative_spending.sum(),
        "Households with negative spending on some good, which are not donors.",
    )
    notes.info(
        "donor_low_income",
        samples.eligibility.has_low_income.sum(),
        f"Households with an income of at most {MIN_INCOME:g} a year, which are not donors.",
    )
    ratio = float(np.median(samples.recipients.stated_income) / np.median(samples.donors.income))
    if not 1 / INCOME_RATIO < ratio < INCOME_RATIO:
        notes.warn(
            "incomes_differ",
            len(samples.recipients),
            f"Recipients whose median income is {ratio:.3g} times the donors'. Check each "
            "survey's period and currency.",
        )
    if len(samples.donors) < FEWEST_DONORS:
        notes.warn(
            "few_donors",
            len(samples.donors),
            "Donors, too few to show how spending differs between households.",
        )
