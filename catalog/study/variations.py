"""A scenario with some values changed, each named by a key such as `excises.0722.specific`."""

import re
from collections.abc import Mapping
from typing import Any, TypeAlias

from pydantic import ValidationError

from whopays.catalog.errors import did_you_mean
from whopays.catalog.reference.codes import parse_code
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.tables.surveys import column_name

Setting: TypeAlias = float | str

ECONOMIC = ("carbon_price", "costs")  # which go through the input-output table

_BY_CODE = ("vat", "excises", "pass_through", "producer_prices", "consumer_prices")
_KEYS = (*_BY_CODE, *ECONOMIC, "recycling", "behaviour")
# What a key alone stands for, as it does in a scenario.
_SHORT = {"carbon_price": "per_tonne", "costs": "change", "recycling": "scheme"}
_CHANGES = {"producer_prices", "consumer_prices", "scale", "change"}
_SHARES = {"vat", "pass_through", "ad_valorem", "strength", "share"}


def plain_key(text: str) -> str:
    first, _, rest = (part.strip() for part in text.partition("."))
    if (first := column_name(first)) not in _KEYS:
        hint = did_you_mean(first, _KEYS) or f" Start with one of {', '.join(_KEYS)}."
        raise ValueError(f"is no value of a scenario that can vary.{hint}")
    parts = rest.split(".") if rest else []
    if first in _BY_CODE:
        dotted = re.match(r"(?i)(cp)?[\d.]*\d", rest)
        code = dotted[0] if dotted else parts[0] if parts else "all"
        parts = [parse_code(code) or code, *filter(None, rest[len(code) :].split("."))]
        parts += ["scale"] * (first == "excises" and len(parts) == 1)
    elif first in _SHORT and all(map(str.isdigit, parts)):
        parts.append(_SHORT[first])
    return ".".join([first, *map(column_name, parts[:2]), *parts[2:]])


def is_economic(key: str) -> bool:
    return key.partition(".")[0] in ECONOMIC


def label(search: str, settings: Mapping[str, Setting]) -> str:
    """The name of a search's scenario."""
    return f"{search} ({', '.join(f'{key} = {value}' for key, value in settings.items())})"


def definition(scenario: Scenario, settings: Mapping[str, Setting]) -> dict[str, Any]:
    """As a study file would have it."""
    values = scenario.model_dump(mode="json", exclude_defaults=True)
    for key, setting in settings.items():
        first, *rest = key.split(".")
        if first not in ECONOMIC:
            _put(values, [first, *rest], setting)
            continue
        entries = values.setdefault(first, [{}])
        if rest[0].isdigit():
            entries, rest = entries[int(rest[0]) - 1 : int(rest[0])], rest[1:]
        if len(entries) != 1:
            raise ValueError(f"varies {key}. Say which of the scenario's {first}: {first}.1, say.")
        _put(entries[0], rest, setting)
    if str(settings.get("recycling.scheme", "")).casefold() == "none":
        del values["recycling"]
    written: dict[str, Any] = _as_written(values, set())
    return written


def varied(scenario: Scenario, settings: Mapping[str, Setting]) -> Scenario:
    """Raises `ValueError` with what is wrong, to follow the name of the search."""
    try:
        return Scenario.model_validate(definition(scenario, settings))
    except ValidationError as error:
        fault = error.errors()[0]
        key = ".".join(part for part in fault["loc"] if isinstance(part, str) and part != "[key]")
        reason = {
            "missing": "is missing. Start from a scenario that has it.",
            "extra_forbidden": "is no key of a scenario.",
        }.get(fault["type"], str(fault.get("ctx", {}).get("error", f"is wrong: {fault['msg']}.")))
        raise ValueError(f"gives a scenario in which {key} {reason}") from None


def _put(values: dict[str, Any], key: list[str], setting: Setting) -> None:
    for part in key[:-1]:
        if not isinstance(values.get(part), dict):
            values[part] = {}
        values = values[part]
    values[key[-1]] = setting


def _as_written(value: Any, under: set[str]) -> Any:
    if isinstance(value, dict):
        return {key: _as_written(own, under | {key}) for key, own in value.items()}
    if isinstance(value, list):
        return [_as_written(own, under) for own in value]
    if isinstance(value, float) and under & (_CHANGES | _SHARES):
        return f"{value * 100:{'+' if under & _CHANGES else ''}.15g}%"
    return value
