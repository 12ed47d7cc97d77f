"""This module checks a survey's codes against its classification, and splits its aggregates."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.notes import Extent
from whopays.catalog.reference.classifications import (
    NAMES,
    ClassificationName,
    classification,
    with_purchases_told_apart,
)
from whopays.catalog.reference.codes import IMPUTED_RENT, NO_PURCHASE, covers, is_purchase
from whopays.catalog.tables.surveys import Amounts, Survey
from whopays.transforms.harmonise.hierarchy import codes_with_parts

# A survey may have this share of strange codes, or this number, before it seems to be in another
# classification.
MOST_UNKNOWN = 0.1
FEW_UNKNOWN = 2
FAR_FEWER = 4  # an edition that lacks this many times fewer codes fits a survey better


def checked_spending(survey: Survey, name: ClassificationName | None, notes: Notes) -> Amounts:
    """Return a survey's spending, once its codes have been checked against its classification.

    A national code counts as a mix of its parent's goods. A code beyond the divisions of households
    is no spending, and is left out.
    """
    assert survey.spending is not None
    codes = sorted(survey.spending)
    if name is None:
        _warn_of_unclassified_codes(survey, codes, notes)
        return survey.spending
    edition = classification(name)
    unknown = _unknown_codes(codes, name)
    beyond = [code for code in unknown if edition.is_beyond_households(code)]
    national = [code for code in unknown if code not in beyond]
    _refuse_other_classification(codes, name)

    message = (
        f"Codes that {edition.title} lacks. Each counts as a mix of its parent's goods:"
        f" {listed(national)}.{_better_editions_hint(codes, name)}"
    )
    notes.warn("unknown_code", len(national), message, extent=_extent(survey, national))
    message = (
        f"Codes beyond the divisions of {edition.title}, where surveys put taxes, saving and"
        f" benefits in kind. They were left out, as no purchase: {listed(beyond)}."
        f"{_better_editions_hint(codes, name)}"
    )
    notes.warn("beyond_consumption", len(beyond), message, extent=_extent(survey, beyond))
    assumed = [code for code in codes if code.startswith(NO_PURCHASE) and code not in edition]
    _warn_of_assumed_gifts(survey, assumed, notes)
    return {code: amounts for code, amounts in survey.spending.items() if code not in beyond}


def _unknown_codes(codes: Sequence[str], name: ClassificationName) -> list[str]:
    """Return the codes that an edition lacks, but for those of money that buys nothing."""
    edition = classification(name)
    return [code for code in codes if code not in edition and not code.startswith(NO_PURCHASE)]


def _better_editions(codes: Sequence[str], name: ClassificationName, times: float) -> list[str]:
    """Return the editions that lack the fewest codes, if that is so many times fewer."""
    lacking = {other: len(_unknown_codes(codes, other)) for other in NAMES}
    fewest = min(lacking.values())
    if fewest == lacking[name] or fewest * times > lacking[name]:
        return []
    return [other for other in NAMES if lacking[other] == fewest]


def _better_editions_hint(codes: Sequence[str], name: ClassificationName) -> str:
    """Return a sentence that names the editions which fit better, or "" if there are none."""
    if not _unknown_codes(codes, name):
        return ""
    better = _better_editions(codes, name, times=2)
    if not better:
        return ""
    if any(not _unknown_codes(codes, other) for other in NAMES):
        return f" They all fit {listed(better)}."
    return f" More of them fit {listed(better)}."


def _refuse_other_classification(codes: Sequence[str], name: ClassificationName) -> None:
    """Refuse codes that cannot be the edition's, even with a country's own detail."""
    edition = classification(name)
    unknown = _unknown_codes(codes, name)
    if not unknown:
        return
    most = max(MOST_UNKNOWN * len(codes), FEW_UNKNOWN)
    beyond = [code for code in unknown if edition.is_beyond_households(code)]
    is_doubtful = len(unknown) > most or bool(beyond)
    if is_doubtful and (better := _better_editions(codes, name, FAR_FEWER)):
        message = (
            f"has codes that {edition.title} lacks: {listed(unknown)}."
            f"{_better_editions_hint(codes, name)} Write classification: {better[0]} if the survey"
            " follows that. If they are national codes, give each the code of its nearest subclass,"
            " in the file or, in the format table, under items."
        )
        raise InputError(Problem(message))

    orphans = [code for code in unknown if code not in beyond and not edition.has_parent_of(code)]
    if len(orphans) <= most:  # a few may count as mixes of their divisions
        orphans = [code for code in orphans if edition.ancestor(code) is None]
    if len(beyond) == len(codes):
        orphans = beyond
    if orphans:
        padded = [f"0{code}" for code in orphans if edition.has_parent_of(f"0{code}")]
        hint = f" With a leading zero, it has a place for {listed(padded, 4)}." if padded else ""
        message = (
            f"has codes that {edition.title} lacks, with their groups: {listed(orphans)}.{hint}"
            " Correct them in the file, or remove them. In the format table, items can also give"
            " each another code, or none."
        )
        raise InputError(Problem(message))


def _warn_of_unclassified_codes(survey: Survey, codes: Sequence[str], notes: Notes) -> None:
    """Warn of what may be no purchase, in a survey that names no classification."""
    marked = with_purchases_told_apart(codes, None)
    assumed = [code for code, form in zip(codes, marked, strict=True) if not is_purchase(form)]
    _warn_of_assumed_gifts(survey, assumed, notes)

    # Short codes may well be a survey's own numbers, from 01 up.
    beyond = [code for code in codes if code.startswith(("13", "14", "15")) and len(code) > 2]
    if not beyond or not codes[0].startswith("0"):
        return
    nearest = min(NAMES, key=lambda name: len(_unknown_codes(codes, name)))
    beyond = [code for code in beyond if classification(nearest).is_beyond_households(code)]
    message = (
        "Codes beyond COICOP's divisions, where surveys put taxes and saving. They count as"
        f" purchases, unless the survey names its classification: {listed(beyond)}."
    )
    notes.warn("beyond_consumption", len(beyond), message, extent=_extent(survey, beyond))


def _warn_of_assumed_gifts(survey: Survey, codes: Sequence[str], notes: Notes) -> None:
    message = (
        "Codes that were taken for money given away, which no tax or price change reaches unless"
        f" it names them: {listed(codes)}."
    )
    notes.warn("assumed_no_purchase", len(codes), message, extent=_extent(survey, codes))


def _extent(survey: Survey, codes: Sequence[str]) -> Extent:
    """Return what is spent on some codes in a year, and their share of the most detailed codes."""
    if not codes or survey.spending is None:
        return Extent()
    weights = survey.households["weight"].to_numpy()
    totals = set(codes_with_parts(survey.spending))
    # An exact sum does not depend on the order of the households.
    by_code = {
        code: math.fsum((weights * amounts)[amounts != 0])
        for code, amounts in survey.spending.items()
        if code not in totals
    }
    spent = math.fsum(by_code.get(code, 0.0) for code in codes)
    all_spent = math.fsum(by_code.values())
    return Extent(spent * survey.amounts_per_year, spent / all_spent if all_spent > 0 else None)


def split_aggregates(
    spending: Amounts, split: Mapping[str, Mapping[str, float]], notes: Notes
) -> Amounts:
    """Divide spending that is recorded only as an aggregate (Capéau et al. 2022, §4.1).

    `split` gives each aggregate's parts, with their shares. The broadest aggregate is divided
    first, so that one of its parts can be divided in turn. A part that is imputed rent is left out.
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
                if covers(IMPUTED_RENT, part):
                    message = f"Households whose imputed rent ({part}) was split off and left out."
                    notes.info("imputed_rent", buyers, message)
                else:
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
