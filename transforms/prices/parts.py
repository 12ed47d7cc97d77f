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
)
from whopays.catalog.reference.codes import covers
from whopays.kernels import Floats, Ints

_NO_COUNTERPART = "?"  # a part that only `all` covers


@dataclass(frozen=True)
class Parts:
    goods: list[str]
    owners: Ints  # each part's good, in order
    shares: Floats  # of its good's spending at the baseline
    codes: Mapping[ClassificationName | None, list[str]]  # under None, the good's own code
    subclasses: list[str] | None = None  # in ECOICOP, if the goods were split

    def goods_of(self, parts: Sequence[bool] | np.ndarray) -> list[str]:
        return [self.goods[owner] for owner in np.unique(self.owners[np.asarray(parts, np.bool_)])]


def split_goods(
    goods: list[str],
    own: ClassificationName | None,
    used: Collection[ClassificationName],
    notes: Notes,
) -> Parts:
    """`used` has the taxes' and the scenarios' classifications. With none, a good is a part."""
    if not used:
        return Parts(goods, np.arange(len(goods)), np.ones(len(goods)), {None: goods})
    own = own or _recognise(goods, notes)
    names = sorted(set(used))
    rows = []
    for owner, good in enumerate(goods):
        for subclass, share in (classification(own).meaning(good) or {"": 1.0}).items():
            mixes = list(product(*(_codes(good, subclass, own, name) for name in names)))
            rows += [(owner, share / len(mixes), subclass, good, *mix) for mix in mixes]
    owners, shares, subclasses, *codes = zip(*rows, strict=True)
    keys: list[ClassificationName | None] = [None, *names]
    return Parts(
        goods,
        np.array(owners),
        np.array(shares),
        dict(zip(keys, map(list, codes), strict=True)),
        list(subclasses),
    )


def _codes(
    good: str, subclass: str, own: ClassificationName, name: ClassificationName
) -> list[str]:
    counterparts = classification(name).counterparts(subclass)
    if name == own:
        return [code for code in counterparts if covers(good, code)] or [good]
    return counterparts or [subclass and _NO_COUNTERPART]


def _recognise(goods: list[str], notes: Notes) -> ClassificationName:
    if not (candidates := fitting(goods)):
        unknown = [good for good in goods if good not in classification("ecoicop")]
        message = (
            f"has codes, such as {listed(unknown, 3)}, that fit no one classification, and the"
            f" taxes or scenarios need one. Add classification: one of {', '.join(NAMES)}."
        )
        raise InputError(Problem(message, key=("countries", notes.country or "", "budget_survey")))
    note_assumed(candidates[0], goods, notes)
    return candidates[0]


def note_assumed(name: ClassificationName, goods: list[str], notes: Notes) -> None:
    notes.warn(
        "classification_assumed",
        len(goods),
        f"Codes that were taken to be of {classification(name).title}. One code can mean "
        "other goods in another edition: give the budget survey its classification.",
    )
