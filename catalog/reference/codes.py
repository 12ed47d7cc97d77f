"""COICOP codes, which name the goods that households buy.

A code is text, so that it keeps its leading zero. It covers every code that starts with it: 01,
food and soft drinks, covers 0112, meat.
"""

import re
from collections.abc import Mapping
from functools import cache
from typing import TypeVar

Value = TypeVar("Value")

ALL = "all"  # how a study names every good
TOTAL = "00"  # Eurostat's code for all spending
IMPUTED_RENT = "042"
# No edition of COICOP has these groups. National surveys use them for money that buys nothing, such
# as gifts, pocket money and remittances. That is so of Spain's 128, and is assumed of the others.
NO_PURCHASE = ("128", "129")

_NO_PURCHASE_MARK = " (no purchase)"
_GROUP_DIGITS = 3

# Digits with optional dots, after an optional CP. National codes may end in a letter, as Spain's
# 0117A does.
_CODE = re.compile(r"(?:CP)?(\d+(?:\.\d+)*(?:(?<=\d{4})[A-Z]|\.[A-Z])?)", re.ASCII)


def parse_code(text: str) -> str | None:
    """Return the plain form of a code, or None if the text is no code.

    The plain form of `01.1.2.1`, `CP01121` and `01121` is `01121`.
    """
    match = _CODE.fullmatch(text.strip().upper())
    if match is None:
        return None
    return match[1].replace(".", "")


def as_no_purchase(code: str) -> str:
    """Return an item's code in a form that `all`, the total and its division do not cover.

    A tax or a price change then reaches the item only by naming it or its group.
    """
    return code + _NO_PURCHASE_MARK


def is_purchase(good: str) -> bool:
    """Return whether a good's code lacks the mark of `as_no_purchase`."""
    return not good.endswith(_NO_PURCHASE_MARK)


def covers(code: str, good: str) -> bool:
    """Return whether `good` is `code` itself, or lies under it."""
    if not is_purchase(good):
        return code in _covering_codes(good)
    if good and code in (ALL, TOTAL):
        return True
    return good.startswith(code)


def most_specific_code(codes: Mapping[str, object], good: str) -> str | None:
    """Return the longest of `codes` that covers the good, or None if none does."""
    for code in _covering_codes(good):
        if code in codes:
            return code
    return None


def most_specific(values: Mapping[str, Value], good: str, default: Value) -> Value:
    """Return the value of the longest code that covers the good, or `default` if none does."""
    code = most_specific_code(values, good)
    return default if code is None else values[code]


@cache
def _covering_codes(good: str) -> tuple[str, ...]:
    """Return every code that covers the good, starting with the most specific."""
    if not is_purchase(good):
        code = good.removesuffix(_NO_PURCHASE_MARK)
        return tuple(code[:length] for length in range(len(code), _GROUP_DIGITS - 1, -1))
    if not good:
        return ()
    prefixes = [good[:length] for length in range(len(good), 0, -1)]
    return (*prefixes, TOTAL, ALL)
