"""The values of a study file: rates, changes, codes and names, parsed from their text.

A parser's message continues a sentence that starts with the key.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

from whopays.catalog.reference.codes import ALL, parse_code
from whopays.catalog.study.forms import CODE_TEXT, OR_ONE, Written, fraction

Value = TypeVar("Value")

MAX_PASS_THROUGH = 5.0

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")  # or decimals: it is refused
_PERIOD = re.compile(
    r"(\d{4})(?:[-/_ ]?Q([1-4])|[-/_M]{1,2}(0?[1-9]|1[0-2])(?:[-/_]\d\d?(?!\d).*)?)?"
)


def _parse(value: object, example: str) -> tuple[float, bool]:
    """A number, and whether it was written as a percentage."""
    if value is None or isinstance(value, dict | list):
        raise ValueError(f"needs a number, such as {example}.")
    text = str(value).strip().replace("\N{MINUS SIGN}", "-")
    percent = text.endswith("%")
    digits = text.removesuffix("%").strip()
    if percent or not _THOUSANDS.fullmatch(digits):
        digits = digits.replace(",", ".")
    if not _NUMBER.fullmatch(digits) or not math.isfinite(float(digits)):
        raise ValueError(f"is {text!r}, which is not a number. Write it like {example}.")
    # Rounding makes 5.5% the very float that 0.055 is.
    return (float(f"{float(digits) / 100:.15g}") if percent else float(digits)), percent


def number(value: object) -> float:
    return _parse(value, "0.02 or 2%")[0]


def _fraction(value: object, example: str, largest: float) -> float:
    """A percentage, or a bare number that is too small to be a percentage without its sign."""
    number, percent = _parse(value, example)
    if not percent and abs(number) >= largest:
        raise ValueError(
            f"is {value}, which would be {number * 100:g}%. Write {number:g}% or {number / 100:g}."
        )
    return number


def _level(value: object) -> object:
    if str(value).lstrip().startswith("+"):
        raise ValueError(
            f"is {value}, which reads as a rise. Write the new value itself, with no sign."
        )
    return value


def _change(value: object) -> float:
    number, percent = _parse(value, "+10%")
    if not percent and 1 <= number < 2:
        raise ValueError(
            f"is {value}, which looks like a factor. Write the change as a percentage, such as "
            f"{(number - 1) * 100:+.4g}%."
        )
    return -1.0 if percent and number == -1 else _rate(value)


def _rate(value: object) -> float:
    rate = _fraction(value, "21% or 0.21", largest=1)
    if rate <= -1:
        raise ValueError(f"is {value}, which leaves no price. Write a value above -100%.")
    return rate


def tax_rate(value: object) -> float:
    return _rate(_level(value))


def _pass_through(value: object) -> float:
    theta = _fraction(value, "0.8 or 80%", largest=MAX_PASS_THROUGH)
    if theta < 0:
        raise ValueError(f"is {value}. Write 0 for none, 1 for all, or a value in between.")
    return theta


def _share(value: object) -> float:
    share = _fraction(value, "50% or 0.5", largest=math.nextafter(1, 2))
    if not 0 <= share <= 1:
        raise ValueError(f"is {value}. Write a share from 0% to 100%.")
    return share


def _amount(value: object) -> float:
    amount, percent = _parse(value, "0.38")
    if percent:
        raise ValueError(f"is {value}, but it is an amount of money. Write it like 0.38.")
    return amount


def _index_level(value: object) -> float:
    level, percent = _parse(value, "102.1")
    if percent or level <= 0:
        raise ValueError(
            f"is {value}. Write the index's levels, such as 100 and 102.1, and not rates."
        )
    return level


def _signed(value: object) -> object:
    if not str(value).startswith(("+", "-", "\N{MINUS SIGN}")):
        raise ValueError(f"is {value}. Write the change with its sign, such as +10% or -5%.")
    return value


def _positive(amount: float) -> float:
    if amount <= 0:
        raise ValueError(f"is {amount:g}. Write an amount above zero.")
    return amount


def study_code(text: str) -> str:
    code = ALL if text.strip().casefold() == ALL else parse_code(text)
    if code is None:
        raise ValueError('is not a COICOP code. Write digits, such as "01121", or all.')
    return code


def country_code(text: str) -> str:
    if not re.fullmatch("[A-Za-z]{2}", text.strip()):
        raise ValueError("is not a country's code. Write its two letters, such as ES.")
    return text.strip().upper()


def period_of(text: str) -> str | None:
    """The plain form of a year, a quarter or a month: 2021, 2021-Q3 or 2021-07."""
    if not (found := _PERIOD.fullmatch(text.strip().upper())):
        return None
    year, quarter, month = found.groups()
    return f"{year}-Q{quarter}" if quarter else f"{year}-{int(month):02}" if month else year


def no_synonyms(plain_form: Callable[[str], str]) -> WrapValidator:
    """Refuse a mapping with two spellings of one key, of which the last would silently win."""

    def validate(given: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        parsed = handler(given)
        seen: dict[str, str] = {}
        for key in given:
            if (first := seen.setdefault(plain_form(key), key)) != key:
                raise ValueError(f"has both {first} and {key}, which are the same. Keep one.")
        return parsed

    return WrapValidator(validate)


def _no_code_in_two(groups: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
    owners: dict[str, str] = {}
    for name, codes in groups.items():
        for code in codes:
            if (owner := owners.setdefault(code, name)) != name:
                raise ValueError(f"has {code} in both {owner} and {name}. Keep it in one.")
    return groups


@dataclass(frozen=True)
class Shorthand(BeforeValidator):
    keys: tuple[str, ...] = ()  # for the JSON Schema


def shorthand_for(*keys: str) -> Shorthand:
    """Let a single value stand for a mapping that gives it to each of `keys`."""
    return Shorthand(
        lambda value: dict.fromkeys(keys, value) if isinstance(value, str | int | float) else value,
        keys=keys,
    )


OR_NONE = BeforeValidator(lambda value: None if str(value).casefold() == "none" else value)

Rate = Annotated[
    float, BeforeValidator(tax_rate), fraction("rate", exclusiveMinimum=-1, exclusiveMaximum=1)
]
Change = Annotated[
    float, BeforeValidator(_change), fraction("change", exclusiveMinimum=-1, exclusiveMaximum=1)
]
PassThrough = Annotated[
    float,
    BeforeValidator(_pass_through),
    fraction("factor", minimum=0, exclusiveMaximum=MAX_PASS_THROUGH),
]
Share = Annotated[float, BeforeValidator(_share), fraction("share", minimum=0, maximum=1)]
Amount = Annotated[float, BeforeValidator(_amount), BeforeValidator(_level)]
PositiveAmount = Annotated[Amount, AfterValidator(_positive)]
SignedChange = Annotated[Change, BeforeValidator(_signed)]
IndexLevel = Annotated[float, BeforeValidator(_index_level)]
Year = Annotated[
    int, Field(ge=1900, le=2200), Written("year", type=["integer", "string"], pattern=r"^\d{4}$")
]
Code = Annotated[
    str, AfterValidator(study_code), Written("code", type=["string", "number"], pattern=CODE_TEXT)
]
CountryCode = Annotated[
    str, AfterValidator(country_code), Written("country", type="string", pattern="^[A-Za-z]{2}$")
]
ByCode = Annotated[dict[Code, Value], no_synonyms(study_code)]
Several = Annotated[
    tuple[Value, ...],
    BeforeValidator(lambda value: [value] if isinstance(value, str) else value),
    OR_ONE,
]
CodeGroups = Annotated[
    dict[str, Several[Code]], Field(min_length=1), AfterValidator(_no_code_in_two)
]
OneOrMore = Annotated[
    tuple[Value, ...],
    BeforeValidator(lambda given: given if isinstance(given, list | tuple) else [given]),
    OR_ONE,
]
