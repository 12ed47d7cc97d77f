"""Goods as mixes of parts, each of which has one code in every classification that the study uses.

Taxes are worked out for the parts. A survey's "motor fuel" can so bear the law's two excises on
diesel and petrol, as in Appendix F of Capéau et al. (2022).
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.classifications import (
    NAMES,
    ClassificationName,
    classification,
    fitting,
    with_purchases_told_apart,
)
from whopays.catalog.reference.codes import covers
from whopays.kernels import Flags, Floats, Ints

_NO_COUNTERPART = "?"  # the code of a part that only `all` covers


@dataclass(frozen=True)
class Parts:
    """The parts of a survey's goods. The parts of one good stand together."""

    goods: list[str]
    owners: Ints  # the position of each part's good
    shares: Floats  # each part's share in its good's spending at the baseline
    codes: Mapping[ClassificationName | None, list[str]]  # under None, the code of its good
    subclasses: list[str] | None = None  # each part's ECOICOP subclass, if the goods were split

    def goods_of(self, is_chosen: Sequence[bool] | Flags) -> list[str]:
        """Return the goods that the chosen parts belong to."""
        owners = np.unique(self.owners[np.asarray(is_chosen, np.bool_)])
        return [self.goods[owner] for owner in owners]


def split_goods(
    goods: list[str],
    survey_edition: ClassificationName | None,
    other_editions: Collection[ClassificationName],
    notes: Notes,
) -> Parts:
    """Split the goods as finely as the editions of COICOP in the taxes and scenarios need.

    If those name no edition, each good is one part.
    """
    if not other_editions:
        names = with_purchases_told_apart(goods, survey_edition)
        return Parts(goods, np.arange(len(goods)), np.ones(len(goods)), {None: names})
    survey_edition = survey_edition or _recognise_edition(goods, notes)
    names = with_purchases_told_apart(goods, survey_edition)
    editions = sorted(set(other_editions))
    owners = []
    shares = []
    subclasses = []
    codes: dict[ClassificationName | None, list[str]] = {key: [] for key in (None, *editions)}
    for owner, good in enumerate(goods):
        # Money that is given away has no subclass.
        subclass_shares = classification(survey_edition).meaning(good) or {"": 1.0}
        for subclass, share in subclass_shares.items():
            choices = [_codes_in(name, subclass, good, survey_edition) for name in editions]
            combinations = list(product(*choices))
            for combination in combinations:
                owners.append(owner)
                shares.append(share / len(combinations))
                subclasses.append(subclass)
                codes[None].append(names[owner])
                for edition, code in zip(editions, combination, strict=True):
                    codes[edition].append(code if subclass else names[owner])
    return Parts(goods, np.array(owners), np.array(shares), codes, subclasses)


def _codes_in(
    edition: ClassificationName, subclass: str, good: str, survey_edition: ClassificationName
) -> list[str]:
    """Return the codes that one ECOICOP subclass of a good has in an edition."""
    counterparts = classification(edition).counterparts(subclass)
    if edition == survey_edition:
        return [code for code in counterparts if covers(good, code)] or [good]
    return counterparts or [_NO_COUNTERPART]


def _recognise_edition(goods: list[str], notes: Notes) -> ClassificationName:
    """Return the first edition of COICOP that has all of the survey's codes."""
    candidates = fitting(goods)
    if not candidates:
        unknown = [good for good in goods if good not in classification("ecoicop")]
        message = (
            f"has codes, such as {listed(unknown, 3)}, that fit no one classification, and the"
            f" taxes or scenarios need one. Add classification: one of {', '.join(NAMES)}."
        )
        raise InputError(Problem(message, key=("countries", notes.country or "", "budget_survey")))
    warn_of_assumed_edition(candidates[0], goods, notes)
    return candidates[0]


def warn_of_assumed_edition(edition: ClassificationName, goods: list[str], notes: Notes) -> None:
    """Warn, once, that the survey's codes were taken to be of this edition."""
    topic = "classification_assumed"
    if not any(row["topic"] == topic for row in notes.rows):
        message = (
            f"Codes that were taken to be of {classification(edition).title}. One code can mean "
            "other goods in another edition: give the budget survey its classification."
        )
        notes.warn(topic, len(goods), message)
