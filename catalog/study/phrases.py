"""Goods, sectors and places in words, for descriptions of a scenario's settings."""

from collections.abc import Mapping, Sequence
from typing import Any

from whopays.catalog.errors import listed
from whopays.catalog.reference.codes import ALL


def goods_in_words(codes: Sequence[str], has_others: bool = False) -> str:
    """Name some codes. If the scenario `has_others`, then `all` means all other goods."""
    everything = "all other goods" if has_others else "all goods"
    return listed((everything if code == ALL else code for code in codes), 30)


def sectors_in_words(sectors: list[str] | None) -> str:
    """Name some sectors. None stands for all of them."""
    return "all sectors" if sectors is None or sectors == [ALL] else listed(sectors)


def reach_in_words(settings: Mapping[str, Any]) -> str:
    """Name the `sectors` and `countries` that a shock to the economy falls on."""
    countries = settings.get("countries") or ["the study's countries"]
    where = "the world" if countries == [ALL] else listed(countries)
    return f"{sectors_in_words(settings.get('sectors'))} in {where}"
