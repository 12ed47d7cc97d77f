"""Editions of COICOP, in which one code can mean different goods. ECOICOP links them."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal, TypeAlias, get_args

from whopays.catalog.reference.codes import IMPUTED_RENT, TOTAL, covers
from whopays.catalog.reference.data import load

ClassificationName: TypeAlias = Literal["ecoicop", "hbs2003", "coicop2018", "ine-epf"]
NAMES: tuple[ClassificationName, ...] = get_args(ClassificationName)


@dataclass(frozen=True)
class Classification:
    title: str
    links: Mapping[str, tuple[str, ...]]  # each subclass's ECOICOP subclasses

    @cached_property
    def _under(self) -> dict[str, list[str]]:
        under: dict[str, list[str]] = {TOTAL: list(self.links)}
        for subclass in self.links:
            for digits in range(2, len(subclass) + 1):
                under.setdefault(subclass[:digits], []).append(subclass)
        return under

    @cached_property
    def _from_ecoicop(self) -> dict[str, list[str]]:
        back: dict[str, list[str]] = {}
        for subclass, linked in self.links.items():
            for ecoicop in linked:
                back.setdefault(ecoicop, []).append(subclass)
        return back

    def __contains__(self, code: str) -> bool:
        """National detail below a subclass counts as known."""
        return code in self._under or code[:5] in self.links

    def subclasses(self, code: str) -> list[str]:
        """Those under a code or, if it is unknown, under its nearest known ancestor."""
        ancestors = (code[:digits] for digits in range(len(code), 1, -1))
        return next((self._under[own] for own in ancestors if own in self._under), [])

    def meaning(self, code: str) -> dict[str, float]:
        """The ECOICOP subclasses that spending on a code goes to, with typical shares."""
        linked = {link: None for own in self.subclasses(code) for link in self.links[own]}
        weights = {
            link: load("coicop", "ecoicop.yaml")["subclasses"][link][0]
            for link in linked
            if not covers(IMPUTED_RENT, link)
        }
        total = sum(weights.values())
        return {link: weight / total for link, weight in weights.items()}

    def counterparts(self, ecoicop: str) -> list[str]:
        return self._from_ecoicop.get(ecoicop, [])


@cache
def classification(name: ClassificationName) -> Classification:
    data = load("coicop", f"{name}.yaml")
    if name == "ecoicop":
        return Classification(data["title"], {code: (code,) for code in data["subclasses"]})
    hub = classification("ecoicop")
    links = {
        code: tuple(link for prefix in linked.split() for link in hub.subclasses(prefix))
        for code, linked in data["subclasses"].items()
    }
    return Classification(data["title"], links)


def ecoicop_label(subclass: str) -> str:
    return str(load("coicop", "ecoicop.yaml")["subclasses"][subclass][1])


def fitting(codes: Collection[str]) -> list[ClassificationName]:
    """The classifications that have every one of the codes."""
    return [name for name in NAMES if all(code in classification(name) for code in codes)]


def in_divisions_of_1999(codes: Iterable[str], name: ClassificationName | None) -> list[str]:
    """Codes as the paper's categories and the HICP know them. Only COICOP 2018 moved classes."""
    if name != "coicop2018":
        return list(codes)
    meanings = ((code, classification(name).meaning(code)) for code in codes)
    return [max(shares, key=shares.__getitem__, default=code) for code, shares in meanings]


def with_zeros_restored(codes: Collection[str], name: ClassificationName) -> dict[str, str]:
    """The codes that a spreadsheet has provably stripped, with what they were.

    One code that exists only with a zero proves it for all of its length, since a column is saved
    as a whole. Otherwise 1111, restaurants, could not be told from 01111, rice.
    """
    known, longest = classification(name), max(map(len, codes), default=0)
    shortest = min(map(len, codes), default=0)
    short = [code for code in codes if len(code) == shortest]
    is_stripped = (
        not any(code.startswith("0") for code in codes)
        and longest - shortest <= 1
        and any(code not in known for code in short)
        and all(f"0{code}" in known for code in short)
    )
    return {code: f"0{code}" for code in short} if is_stripped else {}
