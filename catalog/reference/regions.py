"""The regions of input-output tables, under one code each, however a provider spells it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from whopays.catalog.errors import InputError, Key, Problem, did_you_mean, listed

REST = "ROW"  # of the world
EU = (
    *("AT", "BE", "BG", "CY", "CZ", "DE", "DK", "EE", "ES", "FI", "FR", "GR", "HR", "HU"),
    *("IE", "IT", "LT", "LU", "LV", "MT", "NL", "PL", "PT", "RO", "SE", "SI", "SK"),
)

_SYNONYMS = {"EL": "GR", "UK": "GB", "ROM": "RO", "FIGW1": REST, "WRL_REST": REST}
# The OECD's processing zones (CN1, MX2), and parts of a country under NUTS codes (ES30).
_PART = re.compile(r"([A-Z]{2})\d{1,3}")


@cache
def region_code(label: str) -> str:
    """The ISO code of two letters, or else the label in capitals."""
    code = label.strip().upper()
    if part := _PART.fullmatch(code):
        code = part[1]
    if code in _SYNONYMS or len(code) != 3:
        return _SYNONYMS.get(code, code)
    import pycountry  # its tables take a moment to load

    country = pycountry.countries.get(alpha_3=code)
    return str(country.alpha_2) if country else code


def is_territory(code: str) -> bool:
    """A country or a rest of the world, and no union or total of them."""
    import pycountry

    return code in (REST, "WA", "WE", "WF", "WL", "WM", "XK") or bool(
        pycountry.countries.get(alpha_2=code)
    )


def is_part(label: str) -> bool:
    return bool(_PART.fullmatch(label.strip().upper()))


def split_label(label: str) -> tuple[str, str]:
    """The region and the rest of `ES_C10T12`. A label with no region has an empty one."""
    label = label.strip()
    region, mark, rest = label.partition("_")
    if label.upper().startswith("WRL_REST_"):
        return REST, label[len("WRL_REST_") :]
    return (region, rest) if mark else ("", label)


@dataclass(frozen=True)
class Regions:
    names: list[str]
    members: list[list[str]]  # the provider's regions that each is made of

    @cached_property
    def _positions(self) -> dict[str, int]:
        members = {code: i for i, own in enumerate(self.members) for code in own}
        return members | {name: i for i, name in enumerate(self.names)}

    def holding(self, label: str) -> int | None:
        found = self._positions.get(label.strip().upper())
        return self._positions.get(region_code(label)) if found is None else found

    def chosen(self, labels: Sequence[str], key: Key) -> list[int]:
        """What a study means by some regions, `EU` or `all`. None may be a part of a larger one."""
        codes: set[str] = set()
        for label in labels:
            if (region := self.holding(label)) is not None:
                is_whole = label.strip().upper() == self.names[region]
                codes.update(self.members[region] if is_whole else [region_code(label)])
            elif label.upper() in ("ALL", "EU"):
                known = {code for own in self.members for code in own}
                codes.update(known.intersection(EU) if label.upper() == "EU" else known)
            else:
                hint = did_you_mean(label, self.names) or f" It has {listed(self.names, 12)}."
                raise InputError(
                    Problem(f"has {label}, which is no region of the table.{hint}", key=key)
                )
        regions = [i for i, own in enumerate(self.members) if codes.intersection(own)]
        if split := [self.names[i] for i in regions if not codes.issuperset(self.members[i])]:
            message = (
                f"names only a part of {listed(split)}, which the economy joins. Name all of it."
            )
            raise InputError(Problem(message, key=key))
        return regions
