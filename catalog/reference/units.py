"""The units in which laws state excises (Capéau et al. 2022, Appendix F)."""

import re

PLATO_PER_PERCENT = 2.5  # degrees Plato for 1% of alcohol by volume, as the OECD converts them

_UNITS = {
    "volume": {"l": 1.0, "litre": 1.0, "liter": 1.0, "hl": 100.0, "hectolitre": 100.0},
    "mass": {"g": 1e-3, "kg": 1.0, "tonne": 1e3, "t": 1e3},
    "count": {"piece": 1.0, "cigarette": 1.0, "cigar": 1.0},
    "energy": {"kwh": 1e-3, "mwh": 1.0, "gj": 1 / 3.6},
}
# How many of these a unit of drink holds, for each unit of strength.
_ALCOHOL = {"pure alcohol": 1.0, "per % vol": 100.0, "per degree plato": 100 * PLATO_PER_PERCENT}
_UNIT = re.compile(rf"(?:([1-9]\d*) ?)?([a-z]+?)s?(?: (?:of )?({'|'.join(_ALCOHOL)}))?")


def units_in(unit: str, per: str, strength: float | None = None) -> float:
    """How many times `per` fits in `unit`: what turns an excise per `per` into one per `unit`."""
    if unit.casefold() == per.casefold():
        return 1.0
    (kind, size, sold_as), (taxed_kind, taxed_size, alcohol) = _parse(unit), _parse(per)
    if kind != taxed_kind or sold_as:
        raise ValueError(f"cannot turn an excise per {per} into one per {unit}.")
    if alcohol is None:
        return size / taxed_size
    if strength is None:
        raise ValueError(f"is per {per}, which needs the drink's strength, such as 40%.")
    return size / taxed_size * strength * _ALCOHOL[alcohol]


def _parse(unit: str) -> tuple[str, float, str | None]:
    if found := _UNIT.fullmatch(" ".join(unit.casefold().split())):
        for kind, sizes in _UNITS.items():
            if found[2] in sizes:
                return kind, int(found[1] or 1) * sizes[found[2]], found[3]
    raise ValueError(
        f"has the unit {unit}, which cannot be converted. Use l, hl, g, kg, tonne, pieces, kWh, MWh"
        " or GJ, as in 1000 l; or hl pure alcohol, hl per % vol, hl per degree Plato."
    )
