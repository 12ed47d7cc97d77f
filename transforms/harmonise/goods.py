"""Checking a survey's codes against its classification, and splitting its aggregates."""

from collections.abc import Mapping, Sequence

import numpy as np

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.classifications import ClassificationName, classification, fitting
from whopays.catalog.reference.codes import covers
from whopays.catalog.tables.surveys import Amounts

MOST_UNKNOWN = 0.1  # of the codes; any more, and it is another classification


def check_classification(codes: Sequence[str], name: ClassificationName, notes: Notes) -> None:
    known = classification(name)
    unknown = [code for code in codes if code not in known]
    others = fitting(codes) if unknown else []
    hint = f" They all fit {listed(others)}." if others else ""
    if len(unknown) > max(MOST_UNKNOWN * len(codes), 2) or not all(map(known.subclasses, unknown)):
        message = (
            f"has codes that {known.title} lacks: {listed(unknown)}.{hint} Correct them, or the"
            " classification."
        )
        raise InputError(Problem(message))
    notes.warn(
        "unknown_code",
        len(unknown),
        f"Codes that {known.title} lacks. Each counts as a mix of its parent's goods: "
        f"{listed(unknown)}.{hint}",
    )


def split_aggregates(
    spending: Amounts, split: Mapping[str, Mapping[str, float]], notes: Notes
) -> Amounts:
    """Divide what is recorded only as an aggregate (Capéau et al. 2022, §4.1), broadest first."""
    spending = dict(spending)
    for total in sorted(split, key=len):
        if not any(covers(total, code) for code in spending):
            raise InputError(
                Problem("matches no good of the survey. Correct it.", key=("split", total))
            )
        buyers = 0
        if (whole := spending.pop(total, None)) is not None:
            buyers = int(np.count_nonzero(whole))
            for part, share in split[total].items():
                spending[part] = spending.get(part, 0.0) + share * whole
        message = f"The split of {total} does nothing: no spending is recorded as just that code."
        notes.warn("idle_split", not buyers, message)
        shares = listed((f"{part} {share:.0%}" for part, share in split[total].items()), 20)
        message = f"Spending recorded only as {total} was split by assumed shares: {shares}."
        notes.info("assumption", buyers, message)
    return dict(sorted(spending.items()))
