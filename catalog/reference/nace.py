"""NACE Rev. 2, through which tables' sectors, emission accounts and the default bridge meet.

An activity is a set of groups, each a number: 101 is group 10.1, and 100 to 109 are division 10.
"""

import re
from collections.abc import Collection, Iterable
from functools import cache
from typing import TypeAlias

from whopays.catalog.reference.data import load

Activity: TypeAlias = frozenset[int]

_CODE = re.compile(r"([A-U])?(?:(\d\d)(?:\.(\d)\d*|([AB]))?)?")
_NUMBERED = re.compile(r"[cC](\d{1,2})")


@cache
def activity(label: str) -> Activity:
    """What `C10T12`, `CPA_C10_12`, `D`, `R_S` or `10.2-10.4;10.6` covers. Other text is empty."""
    text = re.sub(r"\s", "", label.upper()).removeprefix("CPA_").replace("\N{EN DASH}", "-")
    groups: set[int] = set()
    for term in re.split(r"[;+,&]|(?<=\d)Y", text):
        ends = [_span(end) for end in re.split(r"[-_]|(?<=\d)T(?=[A-U]?\d)", term)]
        if len(ends) > 2 or ends[0] is None or ends[-1] is None or ends[0][0] > ends[-1][1]:
            return frozenset()
        groups.update(range(ends[0][0], ends[-1][1] + 1))
    return frozenset(group for group in groups if group // 10 in _divisions())


@cache
def _divisions() -> dict[int, str]:
    """Each division's section."""
    sections = load("economies", "sectors.yaml")["sections"]
    return {n: letter for letter, (first, last) in sections.items() for n in range(first, last + 1)}


def _span(code: str) -> tuple[int, int] | None:
    if not code or not (found := _CODE.fullmatch(code)):
        return None
    letter, division, group, half = found.groups()
    if division is None:
        first, last = load("economies", "sectors.yaml")["sections"][letter]
        return 10 * first, 10 * last + 9
    # The OECD has put D, for division, before every code.
    if int(division) not in _divisions() or letter not in (None, "D", _divisions()[int(division)]):
        return None
    start = 10 * int(division)
    if group:
        return start + int(group), start + int(group)
    # Eurostat's L68A, imputed rent, and L68B are the two parts of L68.
    return {"A": (start, start + 4), "B": (start + 5, start + 9), None: (start, start + 9)}[half]


def written(groups: Iterable[int]) -> str:
    """Text that `activity` reads back."""
    known = set(groups)
    firsts = sorted(group for group in known if group - 1 not in known)
    lasts = sorted(group for group in known if group + 1 not in known)
    return ";".join(
        f"{first / 10:04.1f}-{last / 10:04.1f}" for first, last in zip(firsts, lasts, strict=True)
    )


def is_numbered(labels: Collection[str]) -> bool:
    """Whether they are WIOD's: its c17 is electricity, where NACE's C17 is paper."""
    return all(map(_NUMBERED.fullmatch, labels)) and any(
        label[0] == "c" or len(label) == 2 for label in labels
    )


def activities(labels: Collection[str]) -> dict[str, Activity]:
    """Of those labels that have one, by the classification that they have together."""
    known = load("economies", "sectors.yaml")
    plain = {label: " ".join(label.casefold().split()) for label in labels}
    if is_numbered(labels):
        codes = known["numbered"].get(max(int(label[1:]) for label in labels), [])
        meanings = {f"c{number}": code for number, code in enumerate(codes, 1)}
    elif "atb" in plain.values():
        meanings = dict(zip(known["isic3"].split(), known["numbered"][35], strict=True))
    else:
        meanings = {own: known["named"].get(own) or _by_name(own) for own in plain.values()}
    found = {label: activity(meanings.get(own) or "") for label, own in plain.items()}
    return {label: own for label, own in found.items() if own}


def _by_name(label: str) -> str:
    if activity(label):
        return label
    patterns = load("economies", "sectors.yaml")["exiobase"]
    return next((code for pattern, code in patterns if re.search(pattern, label)), "")
