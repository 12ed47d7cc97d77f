"""Who can be a donor, and both surveys as the arrays that every method works on."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.catalog.errors import did_you_mean, listed, refuse
from whopays.catalog.reference.categories import CATEGORIES, categorise
from whopays.catalog.study.schema import Matching
from whopays.catalog.tables.surveys import COMPANY_CAR, MIN_INCOME, column_name
from whopays.kernels import Flags, Floats, Ints
from whopays.transforms.distribution import assign_deciles, equivalence_scales, quantiles
from whopays.transforms.households.baskets import basket_matrix
from whopays.transforms.impute.covariates import Regressors, build_regressors, levels_of

# Median incomes further apart than this suggest that one survey's period or currency is wrong.
INCOME_RATIO = 2.5
FEWEST_DONORS = 40
DECILE = "decile"
SUBGROUPS = (DECILE, "urbanisation", "children")
MOST_LEVELS = 12  # of a number that forms subgroups; with more, its quintiles do


@dataclass(frozen=True)
class Side:
    """Donors or recipients."""

    names: list[str]
    regressors: Floats
    income: Floats
    stated_income: Floats  # before any floor
    weights: Floats
    classes: Ints
    groups: Mapping[str, Ints]  # each household's subgroup, under each grouping

    def __len__(self) -> int:
        return len(self.income)

    def of(self, rows: Ints, columns: list[int]) -> Self:
        return replace(
            self,
            names=[self.names[column] for column in columns],
            regressors=self.regressors[rows][:, columns],
            income=self.income[rows],
            stated_income=self.stated_income[rows],
            weights=self.weights[rows],
            classes=self.classes[rows],
            groups={name: own[rows] for name, own in self.groups.items()},
        )


@dataclass(frozen=True)
class Samples:
    budget: Tables
    eligible: Flags  # which of the budget survey's households are donors
    donor_table: pl.DataFrame
    recipient_table: pl.DataFrame  # with incomes raised to the floor
    regressors: Regressors
    donors: Side
    recipients: Side
    categories: list[str]
    membership: Floats  # good by category

    @cached_property
    def baskets(self) -> Floats:
        return basket_matrix(self.budget)[self.eligible]

    @cached_property
    def shares(self) -> Floats:
        """Equations (1)-(2): each donor's income share of each category."""
        spent = (basket_matrix(self.budget) @ self.membership)[self.eligible]
        shares: Floats = spent / self.donors.income[:, None]
        return shares


def draw_samples(budget: Tables, income: Tables, settings: Matching, notes: Notes) -> Samples:
    eligible = _eligible(budget, notes)
    donors, recipients = budget["households"].filter(eligible), income["households"]
    _compare_incomes(donors["income"], recipients["income"], notes)
    notes.warn(
        "few_donors",
        len(donors) * (len(donors) < FEWEST_DONORS),
        "Donors, too few to show how spending differs between households.",
    )
    # Engel curves move the donors' incomes to the recipients' level, and so their floor too.
    earners = recipients["income"].filter(recipients["income"] > MIN_INCOME)
    whose = "recipients" if settings.method == "engel" and len(earners) else "donors"
    incomes = (earners if whose == "recipients" else donors["income"]).to_numpy()
    floor = settings.income_floor or float(quantiles(incomes, np.ones(len(incomes)), [0.01])[0])
    source = "matching.income_floor" if settings.income_floor else f"the {whose}' first percentile"
    notes.info(
        "income_floor",
        (recipients["income"] < floor).sum(),
        f"Recipients with an income below {source}. They were matched, and their spending "
        "imputed, as if they had that income.",
    )
    recipients = recipients.with_columns(pl.col("income").clip(lower_bound=floor))
    subgroups = _subgroups(donors, settings)
    also = subgroups if settings.method == "cross_validated" else []
    monetary = (_monetary(survey, floor, notes) for survey in (donors, recipients))
    regressors = build_regressors(next(monetary), next(monetary), settings, notes, also)
    classes = _classes(donors, recipients, settings)
    groups = {name: _groups(name, donors, recipients) for name in subgroups}
    sides = [
        Side(
            regressors.names,
            (regressors.donors, regressors.recipients)[side],
            survey["income"].to_numpy(),
            (donors, income["households"])[side]["income"].to_numpy(),
            survey["weight"].to_numpy(),
            classes[side],
            {name: own[side] for name, own in groups.items() if len(own) > side},
        )
        for side, survey in enumerate((donors, recipients))
    ]
    names, membership = _categories(budget["goods"], settings, notes)
    return Samples(
        budget,
        eligible.to_numpy(),
        donors,
        recipients,
        regressors,
        sides[0],
        sides[1],
        names,
        membership,
    )


def _eligible(budget: Tables, notes: Notes) -> pl.Series:
    households = budget["households"]
    negative = pl.Series(basket_matrix(budget).min(axis=1) < 0)
    poor = households["income"] <= MIN_INCOME
    notes.info(
        "donor_negative_spending",
        negative.sum(),
        "Households with negative spending on some good, which are not donors.",
    )
    notes.info(
        "donor_low_income",
        poor.sum(),
        f"Households with an income of at most {MIN_INCOME:g} a year, which are not donors.",
    )
    if not households.filter(~(negative | poor))["weight"].sum():
        raise InputError(
            Problem(
                "has no donor: every household has negative spending, or an income of at most "
                f"{MIN_INCOME:g} a year. Check the income's column, unit and period.",
                key=("budget_survey",),
            )
        )
    return ~(negative | poor)


def _compare_incomes(donors: pl.Series, recipients: pl.Series, notes: Notes) -> None:
    ratio = float(np.median(recipients.to_numpy()) / np.median(donors.to_numpy()))
    if not 1 / INCOME_RATIO < ratio < INCOME_RATIO:
        notes.warn(
            "incomes_differ",
            len(recipients),
            f"Recipients whose median income is {ratio:.3g} times the donors'. Check each "
            "survey's period and currency.",
        )


def _monetary(survey: pl.DataFrame, floor: float, notes: Notes) -> pl.DataFrame:
    """Budget surveys know money incomes only (§2.2.3)."""
    if survey.schema.get(COMPANY_CAR) != pl.Float64:
        return survey
    car, income = pl.col(COMPANY_CAR).fill_null(0), pl.col("income")
    message = "Households whose company car was left out of their income, for the regressions only."
    notes.info("company_car", (survey[COMPANY_CAR] != 0).sum(), message)
    return survey.with_columns((income - car).clip(lower_bound=income.clip(upper_bound=floor)))


def _filled(survey: pl.DataFrame) -> list[str]:
    return [column.name for column in survey if column.count()]


def _lacking(key: str, names: list[str], known: list[str], where: str) -> None:
    refuse(
        [
            Problem(
                f"names {name}, which is missing or empty in {where}.{did_you_mean(name, known)}",
                key=("matching", key),
            )
            for name in names
            if name not in known
        ]
    )


def _subgroups(donors: pl.DataFrame, settings: Matching) -> list[str]:
    known = [DECILE, *_filled(donors)]
    if settings.subgroups is None:
        return [n for n in SUBGROUPS if n == DECILE or (n in known and donors[n].n_unique() > 1)]
    names = list(dict.fromkeys(map(column_name, settings.subgroups)))
    _lacking("subgroups", names, known, "the budget survey")
    return names or [DECILE]


def _groups(name: str, donors: pl.DataFrame, recipients: pl.DataFrame) -> list[Ints]:
    """The donors' subgroups and, if they have such a column, the recipients'."""
    if name == DECILE:
        persons = donors["persons"].to_numpy()
        scales = equivalence_scales(persons, donors["children"].to_numpy(), "modified_oecd")
        weights = donors["weight"].to_numpy() * persons
        return [assign_deciles(donors["income"].to_numpy() / scales, weights)]
    columns = [survey[name] for survey in (donors, recipients) if name in _filled(survey)]
    if all(column.dtype.is_numeric() for column in columns):
        values = donors[name].drop_nulls().to_numpy()
        # The few households with the most children, say, go with those that have one less.
        cuts = np.unique(values[values < np.quantile(values, 0.97)])
        cuts = cuts if len(cuts) < MOST_LEVELS else np.quantile(values, [0.2, 0.4, 0.6, 0.8])
        return [np.searchsorted(cuts, column.to_numpy()).astype(np.int64) for column in columns]
    return _coded([levels_of(column) for column in columns])


def _coded(columns: list[pl.Series]) -> list[Ints]:
    codes = pl.concat(columns).rank("dense").to_numpy().astype(np.int64)
    return list(np.split(codes, np.cumsum([len(column) for column in columns[:-1]], dtype=int)))


def _classes(donors: pl.DataFrame, recipients: pl.DataFrame, settings: Matching) -> list[Ints]:
    """Donation classes. Each must have donors enough for its recipients."""
    names = list(map(column_name, settings.classes))
    _lacking("classes", names, [n for n in _filled(donors) if n in _filled(recipients)], "a survey")
    labels = [
        (
            pl.select(
                pl.concat_str([levels_of(survey[name]) for name in names], separator=", ")
            ).to_series()
            if names
            else pl.repeat("", len(survey), eager=True)
        )
        for survey in (donors, recipients)
    ]
    classes = _coded(labels)
    supply, demand = (np.bincount(own, minlength=max(map(np.max, classes)) + 1) for own in classes)
    if (unserved := supply[classes[1]] == 0).any():
        message = (
            f"leaves {unserved.sum():,} recipients in a class with no donor. Use fewer classes, or"
            " recode them."
        )
        raise InputError(
            Problem(message, key=("matching", "classes"), cell=labels[1].filter(unserved)[0])
        )
    least = int(np.ceil(demand / np.maximum(supply, 1)).max())
    if settings.max_reuse and settings.max_reuse < least:
        message = (
            f"is {settings.max_reuse}, too few for every recipient to get a donor. Give {least} or"
            " more."
        )
        raise InputError(Problem(message, key=("matching", "max_reuse")))
    return classes


def _categories(goods: pl.DataFrame, settings: Matching, notes: Notes) -> tuple[list[str], Floats]:
    codes, names = goods["coicop"].to_list(), list(settings.categories or CATEGORIES)
    assigned = (
        categorise(codes, settings.categories)
        if settings.categories
        else goods["category"].to_list()
    )
    outside = [good for good, name in zip(codes, assigned, strict=True) if name is None]
    notes.info(
        "good_in_no_category",
        len(outside),
        f"Goods in no category. They are imputed, but enter no distance: {listed(outside)}.",
    )
    return names, np.array([[own == name for name in names] for own in assigned], np.float64)
