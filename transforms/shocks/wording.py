"""Phrases that the descriptions of several shocks share."""

from collections.abc import Mapping
from typing import Any

from whopays.catalog.errors import listed
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.phrases import goods_in_words, sectors_in_words


def lines_by_value(values: Mapping[str, float], template: str, sign: str = "") -> list[str]:
    """Return a line for each percentage. The template takes it, and then the goods that have it."""
    codes_by_value: dict[float, list[str]] = {}
    for code, value in values.items():
        codes_by_value.setdefault(value, []).append(code)
    has_others = len(codes_by_value) > 1
    return [
        template.format(f"{value * 100:{sign}g}%", goods_in_words(codes, has_others))
        for value, codes in codes_by_value.items()
    ]


def pass_through_in_words(shock: Mapping[str, Any]) -> str:
    """Return the sentence on how much of a cost each sector passes on."""
    shares = {ALL: 1.0} | shock.get("pass_through", {})
    phrases = (f"{share * 100:g}% in {sectors_in_words([name])}" for name, share in shares.items())
    return f"Assumed pass-through of {listed(phrases)}"
