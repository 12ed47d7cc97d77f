"""COICOP codes: text, in which a code covers every code that starts with it."""

import re
from collections.abc import Mapping
from functools import cache
from typing import TypeVar

Value = TypeVar("Value")

ALL = "all"
TOTAL = "00"  # Eurostat's code for all spending
IMPUTED_RENT = "042"

# Letters occur in national codes, such as Spain's 0117A.
_CODE = re.compile(r"(?:CP)?(\d+(?:\.\d+)*(?:(?<=\d{4})[A-Z]|\.[A-Z])?)", re.ASCII)


def parse_code(text: str) -> str | None:
    """The plain form of `01.1.2.1`, `CP01121` or `01121`; None if the text is no code."""
    found = _CODE.fullmatch(text.strip().upper())
    return found[1].replace(".", "") if found else None


def covers(code: str, good: str) -> bool:
    return (bool(good) and code in (ALL, TOTAL)) or good.startswith(code)


def most_specific_code(codes: Mapping[str, object], good: str) -> str | None:
    """The longest of `codes` that covers the good."""
    for code in _covering(good):
        if code in codes:
            return code
    return None


@cache
def _covering(good: str) -> tuple[str, ...]:
    """No code is money given away, which no tax reaches."""
    return (*(good[:length] for length in range(len(good), 0, -1)), TOTAL, ALL) if good else ()


def most_specific(values: Mapping[str, Value], good: str, default: Value) -> Value:
    """The value of the longest code that covers the good."""
    code = most_specific_code(values, good)
    return default if code is None else values[code]
