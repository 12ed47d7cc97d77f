"""This module divides households in two ways: into subgroups, and into donation classes.

Subgroups are what the split-sample score compares by. Each column that forms them is a grouping.
A donation class is a set of households within which a recipient must find its donor.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import did_you_mean, refuse
from whopays.catalog.study.schema import Matching
from whopays.catalog.tables.levels import levels_of
from whopays.catalog.tables.surveys import column_name
from whopays.kernels import Ints
from whopays.transforms.distribution import assign_deciles, equivalence_scales
from whopays.transforms.impute.covariates import only_one_has_children

DECILE = "decile"
DEFAULT_GROUPINGS = ("urbanisation", "children")  # besides the decile
MOST_LEVELS = 12  # of a number that forms subgroups; with more, its quintiles do


class Subgroups(NamedTuple):
    """These are the numbers of each household's subgroups, by grouping.

    The recipients have only the groupings that their survey has a column for.
    """

    donors: dict[str, Ints]
    recipients: dict[str, Ints]


class DonationClasses(NamedTuple):
    """These are the numbers of each household's donation class."""

    donors: Ints
    recipients: Ints


def choose_groupings(donors: pl.DataFrame, settings: Matching) -> list[str]:
    """Return the study's groupings, or else the default ones that vary among the donors."""
    available = [DECILE, *_filled_columns(donors)]
    if settings.subgroups is None:
        varying = [
            name for name in DEFAULT_GROUPINGS if name in available and donors[name].n_unique() > 1
        ]
        return [DECILE, *varying]
    groupings = list(dict.fromkeys(map(column_name, settings.subgroups)))
    _refuse_absent_columns("subgroups", groupings, available, "the budget survey")
    return groupings or [DECILE]


def assign_subgroups(
    groupings: Sequence[str], donors: pl.DataFrame, recipients: pl.DataFrame
) -> Subgroups:
    """Return each household's subgroup under each grouping, numbered alike in both surveys."""
    subgroups = Subgroups(donors={}, recipients={})
    in_recipients = _filled_columns(recipients)
    if only_one_has_children(donors, recipients) and donors["children"].sum():
        in_recipients.remove("children")
    for name in groupings:
        if name == DECILE:
            subgroups.donors[name] = _deciles(donors)
        elif name in in_recipients:
            of_donors, of_recipients = _number_subgroups([donors[name], recipients[name]])
            subgroups.donors[name] = of_donors
            subgroups.recipients[name] = of_recipients
        else:
            subgroups.donors[name] = _number_subgroups([donors[name]])[0]
    return subgroups


def assign_donation_classes(
    donors: pl.DataFrame, recipients: pl.DataFrame, settings: Matching
) -> DonationClasses:
    """Return each household's class, and refuse a class with too few donors for its recipients."""
    names = list(map(column_name, settings.classes))
    in_recipients = _filled_columns(recipients)
    shared = [name for name in _filled_columns(donors) if name in in_recipients]
    _refuse_absent_columns("classes", names, shared, "a survey")
    donor_labels, recipient_labels = _class_labels([donors, recipients], names)
    classes = DonationClasses(*_number_labels([donor_labels, recipient_labels]))

    size = max(classes.donors.max(), classes.recipients.max()) + 1
    donors_by_class = np.bincount(classes.donors, minlength=size)
    recipients_by_class = np.bincount(classes.recipients, minlength=size)
    has_no_donor = donors_by_class[classes.recipients] == 0
    if has_no_donor.any():
        message = (
            f"leaves {has_no_donor.sum():,} recipients in a class with no donor. Use fewer classes,"
            " or recode them."
        )
        example = recipient_labels.filter(has_no_donor)[0]
        raise InputError(Problem(message, key=("matching", "classes"), cell=example))
    uses_needed = int(np.ceil(recipients_by_class / np.maximum(donors_by_class, 1)).max())
    if settings.max_reuse and settings.max_reuse < uses_needed:
        message = (
            f"is {settings.max_reuse}, too few for every recipient to get a donor. Give"
            f" {uses_needed} or more."
        )
        raise InputError(Problem(message, key=("matching", "max_reuse")))
    return classes


def _filled_columns(households: pl.DataFrame) -> list[str]:
    return [column.name for column in households if column.count()]


def _refuse_absent_columns(key: str, names: list[str], available: list[str], where: str) -> None:
    problems = [
        Problem(
            f"names {name}, which is missing or empty in {where}.{did_you_mean(name, available)}",
            key=("matching", key),
        )
        for name in names
        if name not in available
    ]
    refuse(problems)


def _deciles(households: pl.DataFrame) -> Ints:
    """Return each household's decile of equivalised income, among persons."""
    persons = households["persons"].to_numpy()
    scales = equivalence_scales(persons, households["children"].to_numpy(), "modified_oecd")
    weights = households["weight"].to_numpy() * persons
    return assign_deciles(households["income"].to_numpy() / scales, weights)


def _number_subgroups(columns: list[pl.Series]) -> list[Ints]:
    """Return the subgroups that one column gives in each survey. The donors' comes first."""
    if not all(column.dtype.is_numeric() for column in columns):
        return _number_labels(levels_of(*columns))
    values = columns[0].drop_nulls().to_numpy()
    # The few households with the most children, say, go with those that have one less.
    cuts = np.unique(values[values < np.quantile(values, 0.97)])
    if len(cuts) >= MOST_LEVELS:
        cuts = np.quantile(values, [0.2, 0.4, 0.6, 0.8])
    return [np.searchsorted(cuts, column.to_numpy()).astype(np.int64) for column in columns]


def _number_labels(columns: list[pl.Series]) -> list[Ints]:
    """Replace labels by numbers, so that a label has the same number in every column."""
    numbers = pl.concat(columns).rank("dense").to_numpy().astype(np.int64)
    ends = np.cumsum([len(column) for column in columns])
    return list(np.split(numbers, ends[:-1]))


def _class_labels(surveys: list[pl.DataFrame], names: list[str]) -> list[pl.Series]:
    """Return, for each survey, each household's levels in the named columns as one text."""
    if not names:
        return [pl.repeat("", len(survey), eager=True) for survey in surveys]
    by_column = [levels_of(*(survey[name] for survey in surveys)) for name in names]
    return [
        pl.select(pl.concat_str(levels, separator=", ")).to_series()
        for levels in zip(*by_column, strict=True)
    ]
