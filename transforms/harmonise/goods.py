"""This module checks a survey's codes against its classification, and splits its aggregates."""

from collections.abc import Mapping, Sequence

import numpy as np

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.classifications import ClassificationName, classification, fitting
from whopays.catalog.reference.codes import covers
from whopays.catalog.tables.surveys import Amounts

MOST_UNKNOWN = 0.1  # of the codes; any more, and the survey is in another classification


def check_classification(codes: Sequence[str], name: ClassificationName, notes: Notes) -> None:
    """Warn of a few codes that the classification lacks, and refuse a survey that has many.

    An unknown code counts as a mix of its parent's goods, so one with no parent is refused too.
    """
    edition = classification(name)
    unknown = [code for code in codes if code not in edition]
    if not unknown:
        return
    other_editions = fitting(codes)
    hint = f" They all fit {listed(other_editions)}." if other_editions else ""
    are_too_many = len(unknown) > max(MOST_UNKNOWN * len(codes), 2)
    if are_too_many or not all(edition.subclasses(code) for code in unknown):
        message = (
            f"has codes that {edition.title} lacks: {listed(unknown)}.{hint} Correct them, or the"
            " classification."
        )
        raise InputError(Problem(message))
    notes.warn(
        "unknown_code",
        len(unknown),
        f"Codes that {edition.title} lacks. Each counts as a mix of its parent's goods: "
        f"{listed(unknown)}.{hint}",
    )


def split_aggregates(
    spending: Amounts, split: Mapping[str, Mapping[str, float]], notes: Notes
) -> Amounts:
    """Divide spending that is recorded only as an aggregate (Capéau et al. 2022, §4.1).

    `split` gives each aggregate's parts, with their shares. The broadest aggregate is divided
    first, so that one of its parts can be divided in turn.
    """
    spending = dict(spending)
    for aggregate in sorted(split, key=len):
        if not any(covers(aggregate, code) for code in spending):
            raise InputError(
                Problem("matches no good of the survey. Correct it.", key=("split", aggregate))
            )
        buyers = 0
        if aggregate in spending:
            amounts = spending.pop(aggregate)
            buyers = int(np.count_nonzero(amounts))
            for part, share in split[aggregate].items():
                spending[part] = spending.get(part, 0.0) + share * amounts
        _note_split(aggregate, split[aggregate], buyers, notes)
    return dict(sorted(spending.items()))


def _note_split(aggregate: str, shares: Mapping[str, float], buyers: int, notes: Notes) -> None:
    if buyers:
        parts = listed((f"{part} {share:.0%}" for part, share in shares.items()), 20)
        message = f"Spending recorded only as {aggregate} was split by assumed shares: {parts}."
        notes.info("assumption", buyers, message)
    else:
        message = (
            f"The split of {aggregate} does nothing: no spending is recorded as just that code."
        )
        notes.warn("idle_split", 1, message)
