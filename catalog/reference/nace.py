"""NACE Rev. 2, the EU's classification of industries.

Input-output tables, emission accounts and the default bridge each have their own sectors. They are
compared by way of the NACE groups that each sector covers, which we call its activity. A group is
held as a number: 101 is group 10.1, and 100 to 109 together are division 10.
"""

import re
from collections.abc import Collection, Iterable
from functools import cache
from typing import Any, TypeAlias

from whopays.catalog.reference.data import load

Activity: TypeAlias = frozenset[int]

# A section's letter, a division, or both. A division may be followed by a group, or by A or B.
_CODE = re.compile(r"([A-U])?(?:(\d\d)(?:\.(\d)\d*|([AB]))?)?")
# The OECD's edition of 2025 writes a group without its point: C301, and C302T309.
_UNDOTTED_GROUPS = re.compile(r"([A-U]\d\d)(\d)(?:T(\d\d)(\d))?")
_EXCEPT = "_X_"  # Eurostat's G-U_X_H is G to U without H.
_AND = re.compile(r"[;+,&]|(?<=\d)Y")  # Spanish tables join two codes with y.
_TO = re.compile(r"[-_]|(?<=\d)T(?=[A-U]?\d)")  # C10T12 runs from C10 to C12.
_WIOD_LABEL = re.compile(r"[cC](\d{1,2})")
_OECD_ISIC3_LABEL = re.compile(r"c(\d\d(?:t\d\d)?)x?([a-z]{3})?")
_ISIC3_SECTORS = 35  # in WIOD's release of 2013


@cache
def activity(label: str) -> Activity:
    """Return the groups that a label in NACE covers, or an empty set for any other text.

    Such labels are `C10T12`, `CPA_C10_12`, `D`, `R_S`, `C302T309` and `10.2-10.4;10.6`.
    """
    text = re.sub(r"\s", "", label.upper()).removeprefix("CPA_").replace("\N{EN DASH}", "-")
    if _EXCEPT in text:
        whole, _, exception = text.partition(_EXCEPT)
        return activity(whole) - activity(exception)
    undotted = _UNDOTTED_GROUPS.fullmatch(text)
    if undotted:
        division, group, last_division, last_group = undotted.groups()
        text = f"{division}.{group}-{last_division or division}.{last_group or group}"
    groups: set[int] = set()
    for term in _AND.split(text):
        term_groups = _groups_of_term(term)
        if not term_groups:
            return frozenset()
        groups.update(term_groups)
    # The numbers of NACE's divisions have gaps, which a range may span.
    return frozenset(group for group in groups if group // 10 in _section_by_division())


def written(groups: Iterable[int]) -> str:
    """Write groups as text that `activity` reads back, such as `10.2-10.4;10.6-10.6`."""
    present = set(groups)
    firsts = sorted(group for group in present if group - 1 not in present)
    lasts = sorted(group for group in present if group + 1 not in present)
    return ";".join(
        f"{first / 10:04.1f}-{last / 10:04.1f}" for first, last in zip(firsts, lasts, strict=True)
    )


def is_numbered(labels: Collection[str]) -> bool:
    """Return whether the labels are WIOD's c1, c2 and so on, and not NACE's codes.

    The two look alike: WIOD's c17 is electricity, and NACE's C17 is paper. Only WIOD has a small c,
    or a single digit.
    """
    if not all(_WIOD_LABEL.fullmatch(label) for label in labels):
        return False
    return any(label[0] == "c" or len(label) == 2 for label in labels)


def activities(labels: Collection[str]) -> dict[str, Activity]:
    """Return the activity of each label that has one.

    The labels are judged together, since only the whole set shows which classification it is.
    """
    plain_labels = {label: " ".join(label.casefold().split()) for label in labels}
    if is_numbered(labels):
        nace_codes = _codes_of_wiod_labels(labels)
    elif "atb" in plain_labels.values():  # AtB, agriculture and fishing, exists only in ISIC Rev. 3
        nace_codes = _codes_of_isic3_labels()
    elif any(map(_is_oecd_isic3, plain_labels.values())):
        nace_codes = {plain: _code_of_oecd_isic3(plain) for plain in plain_labels.values()}
    else:
        nace_codes = {plain: _code_of_name(plain) for plain in plain_labels.values()}

    found = {}
    for label, plain in plain_labels.items():
        groups = activity(nace_codes.get(plain) or "")
        if groups:
            found[label] = groups
    return found


def _sector_data() -> Any:
    return load("economies", "sectors.yaml")


@cache
def _section_by_division() -> dict[int, str]:
    """Return the letter of each division's section."""
    sections = {}
    for letter, (first, last) in _sector_data()["sections"].items():
        for division in range(first, last + 1):
            sections[division] = letter
    return sections


def _groups_of_term(term: str) -> range:
    """Return the groups of one code, or of a range between two. Other text has none."""
    ends = [_groups_of_code(code) for code in _TO.split(term)]
    if len(ends) > 2 or not all(ends):
        return range(0)
    return range(ends[0].start, ends[-1].stop)


def _groups_of_code(code: str) -> range:
    """Return the groups of one section, division or group. Other text has none."""
    match = _CODE.fullmatch(code)
    if not code or match is None:
        return range(0)
    letter, division, group, half = match.groups()
    if division is None:
        first_division, last_division = _sector_data()["sections"][letter]
        return range(10 * first_division, 10 * (last_division + 1))

    # The OECD has put D, for division, before every code, whatever its section.
    section = _section_by_division().get(int(division))
    if section is None or letter not in (None, "D", section):
        return range(0)

    start = 10 * int(division)
    if group:
        return range(start + int(group), start + int(group) + 1)
    # Eurostat's L68A, imputed rent, and L68B are the two parts of L68.
    if half == "A":
        return range(start, start + 5)
    if half == "B":
        return range(start + 5, start + 10)
    return range(start, start + 10)


def _codes_of_wiod_labels(labels: Collection[str]) -> dict[str, str]:
    """Return the NACE codes of c1, c2 and so on. The highest number tells WIOD's release."""
    sector_count = max(int(label[1:]) for label in labels)
    codes = _sector_data()["numbered"].get(sector_count, [])
    return {f"c{number}": code for number, code in enumerate(codes, start=1)}


def _codes_of_isic3_labels() -> dict[str, str]:
    """Return the NACE codes of the sectors of WIOD 2013, under their labels in ISIC Rev. 3."""
    labels = _sector_data()["isic3"].split()
    codes = _sector_data()["numbered"][_ISIC3_SECTORS]
    return dict(zip(labels, codes, strict=True))


def _is_oecd_isic3(label: str) -> bool:
    """Return whether a label can only be of the OECD's edition of 2016, as C23PET or C01T05."""
    match = _OECD_ISIC3_LABEL.fullmatch(label)
    if match is None or match[1] not in _sector_data()["oecd_isic3"]:
        return False
    return bool(match[2]) or match[1] == "01t05"


def _code_of_oecd_isic3(label: str) -> str:
    match = _OECD_ISIC3_LABEL.fullmatch(label)
    return str(_sector_data()["oecd_isic3"].get(match[1], "")) if match else ""


def _code_of_name(name: str) -> str:
    """Return the NACE code of a known name, of a code itself, or of one of EXIOBASE's names."""
    named_code = _sector_data()["named"].get(name)
    if named_code:
        return str(named_code)
    if activity(name):
        return name
    for pattern, code in _sector_data()["exiobase"]:
        if re.search(pattern, name):
            return str(code)
    return ""
