"""The editions of COICOP, in which one code can mean different goods.

The most detailed codes of an edition, which have five digits, are its subclasses. Each is linked to
one or more subclasses of ECOICOP, so any two editions can be compared by way of ECOICOP.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal, TypeAlias, get_args

from whopays.catalog.reference.codes import IMPUTED_RENT, NO_PURCHASE, TOTAL, as_no_purchase, covers
from whopays.catalog.reference.data import load

ClassificationName: TypeAlias = Literal["ecoicop", "hbs2003", "coicop2018", "ine-epf"]
NAMES: tuple[ClassificationName, ...] = get_args(ClassificationName)

_DIVISION_DIGITS = 2
_SUBCLASS_DIGITS = 5
_FOOD = "01"


@dataclass(frozen=True)
class Classification:
    """A classification is one edition of COICOP, with its links to ECOICOP."""

    title: str
    links: Mapping[str, tuple[str, ...]]  # the ECOICOP subclasses of each of its subclasses

    def __contains__(self, code: str) -> bool:
        """Return whether the edition knows a code. National detail below a subclass counts."""
        return code in self._subclasses_by_code or code[:_SUBCLASS_DIGITS] in self.links

    def ancestor(self, code: str) -> str | None:
        """Return the code itself or, if it is unknown, the nearest known code above it."""
        for digits in range(len(code), _DIVISION_DIGITS - 1, -1):
            if code[:digits] in self._subclasses_by_code:
                return code[:digits]
        return None

    def has_parent_of(self, code: str) -> bool:
        """Return whether the edition has the code's group, and not just its division."""
        return len(self.ancestor(code) or "") > _DIVISION_DIGITS

    def is_beyond_households(self, code: str) -> bool:
        """Return whether a code is of the two divisions that follow those of households.

        There COICOP has what charities and the government provide. National surveys put taxes,
        fines and saving there (model-recalled).
        """
        last = int(max(self.links)[:_DIVISION_DIGITS])
        return code[:_DIVISION_DIGITS] in (str(last + 1), str(last + 2))

    def subclasses(self, code: str) -> list[str]:
        """Return the subclasses under a code or, if it is unknown, under its nearest ancestor."""
        ancestor = self.ancestor(code)
        return self._subclasses_by_code[ancestor] if ancestor else []

    def meaning(self, code: str) -> dict[str, float]:
        """Return the ECOICOP subclasses that spending on a code goes to, with their shares of it.

        The shares are those of the euro area's HICP. Imputed rent is left out, and money that buys
        nothing goes to none.
        """
        if code.startswith(NO_PURCHASE):
            return {}
        weights: dict[str, float] = {}
        for subclass in self.subclasses(code):
            for ecoicop in self.links[subclass]:
                if not covers(IMPUTED_RENT, ecoicop):
                    weights[ecoicop] = _hicp_weight(ecoicop)
        total = sum(weights.values())
        return {ecoicop: weight / total for ecoicop, weight in weights.items()}

    def counterparts(self, ecoicop: str) -> list[str]:
        """Return this edition's subclasses that are linked to a subclass of ECOICOP."""
        return self._subclasses_by_ecoicop.get(ecoicop, [])

    @cached_property
    def _subclasses_by_code(self) -> dict[str, list[str]]:
        """Return the subclasses under every code of the edition, at any level."""
        subclasses: dict[str, list[str]] = {TOTAL: list(self.links)}
        for subclass in self.links:
            for digits in range(_DIVISION_DIGITS, len(subclass) + 1):
                subclasses.setdefault(subclass[:digits], []).append(subclass)
        return subclasses

    @cached_property
    def _subclasses_by_ecoicop(self) -> dict[str, list[str]]:
        """Return `links` in the other direction."""
        subclasses: dict[str, list[str]] = {}
        for subclass, linked in self.links.items():
            for ecoicop in linked:
                subclasses.setdefault(ecoicop, []).append(subclass)
        return subclasses


@cache
def classification(name: ClassificationName) -> Classification:
    """Return the edition of COICOP with this name."""
    data = load("coicop", f"{name}.yaml")
    if name == "ecoicop":
        return Classification(data["title"], {code: (code,) for code in data["subclasses"]})

    # The file links each subclass to ECOICOP codes of any level, which stand for their subclasses.
    ecoicop = classification("ecoicop")
    links = {}
    for subclass, ecoicop_codes in data["subclasses"].items():
        linked = []
        for code in ecoicop_codes.split():
            linked += ecoicop.subclasses(code)
        links[subclass] = tuple(linked)
    return Classification(data["title"], links)


def ecoicop_label(subclass: str) -> str:
    """Return Eurostat's name for a subclass of ECOICOP."""
    _, label = load("coicop", "ecoicop.yaml")["subclasses"][subclass]
    return str(label)


def _hicp_weight(subclass: str) -> float:
    """Return the weight of a subclass of ECOICOP in the euro area's HICP, per thousand."""
    weight, _ = load("coicop", "ecoicop.yaml")["subclasses"][subclass]
    return float(weight)


def fitting(codes: Collection[str]) -> list[ClassificationName]:
    """Return the names of the editions that know every one of the codes."""
    return [name for name in NAMES if all(code in classification(name) for code in codes)]


def with_purchases_told_apart(goods: Sequence[str], name: ClassificationName | None) -> list[str]:
    """Return the goods' codes, of which those that are no purchase are marked as such.

    Codes of no named edition are taken for COICOP's if they have its food, 01. Otherwise they may
    be a survey's own numbers, in which 128 is a good like any other.
    """
    if name is None and not any(good.startswith(_FOOD) for good in goods):
        return list(goods)
    return [as_no_purchase(good) if good.startswith(NO_PURCHASE) else good for good in goods]


def in_divisions_of_1999(codes: Iterable[str], name: ClassificationName | None) -> list[str]:
    """Return the codes as the HICP and the categories of Capéau et al. (2022) know them.

    Those follow the COICOP of 1999, and only COICOP 2018 has moved classes since. Each of its codes
    becomes the ECOICOP subclass that takes the largest share of it.
    """
    if name != "coicop2018":
        return list(codes)
    translated = []
    for code in codes:
        shares = classification(name).meaning(code)
        translated.append(max(shares, key=shares.__getitem__, default=code))
    return translated


def with_zeros_restored(codes: Collection[str], name: ClassificationName) -> dict[str, str]:
    """Return the codes that a spreadsheet has provably stripped of a zero, with what they were.

    A spreadsheet saves a column as a whole. So one code that exists only with a leading zero proves
    the loss for all codes of its length. Without such a proof 1111, restaurants, could not be told
    from 01111, rice.
    """
    if "0" in codes:  # the total, 00
        restored = with_zeros_restored([code for code in codes if code != "0"], name)
        return restored | {"0": TOTAL} if restored else {}
    if not codes or any(code.startswith("0") for code in codes):
        return {}
    shortest = min(len(code) for code in codes)
    longest = max(len(code) for code in codes)
    if longest - shortest > 1:
        return {}

    edition = classification(name)
    restored = {code: f"0{code}" for code in codes if len(code) == shortest}
    # A national code is in no edition, but its parent is.
    some_need_a_zero = any(
        edition.ancestor(code) is None or (code not in edition and padded in edition)
        for code, padded in restored.items()
    )
    all_allow_a_zero = all(
        code in edition or edition.has_parent_of(code) for code in restored.values()
    )
    return restored if some_need_a_zero and all_allow_a_zero else {}
