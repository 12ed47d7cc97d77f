"""Numbers in text, with a decimal point or a decimal comma."""

import re
from typing import Literal, TypeAlias

import numpy as np
import polars as pl

Decimal: TypeAlias = Literal[".", ","]

_SPACES = "[ '\u00a0\u202f\u2009\u2019]"
_EITHER = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"  # 1.234 is a thousand in Madrid and one in Dublin


def _pattern(decimal: Decimal) -> str:
    thousands = rf"(?:{re.escape(',' if decimal == '.' else '.')}|{_SPACES})"
    whole = rf"(?:[1-9]\d{{0,2}}(?:{thousands}\d{{3}})+|\d*)"
    return rf"^[+-]?{whole}(?:{re.escape(decimal)}\d*)?(?:[eE][+-]?\d+)?$"


def detect_decimal(cells: pl.DataFrame, separator: str) -> Decimal | None:
    """The style of most cells that show one. None if no cell does."""
    if separator == "," and not any(
        cells.select(pl.all().str.contains(",", literal=True).any()).row(0)
    ):
        return "."
    # Codes such as 01.1 and dates such as 01.2020 say nothing about numbers.
    coded = cells.select(pl.all().str.contains(r"^0\d+\.").any()).row(0)
    values = pl.concat(
        [column for column, code in zip(cells, coded, strict=True) if not code] or [pl.Series([""])]
    )
    point, comma = values.str.contains(_pattern(".")), values.str.contains(_pattern(","))
    for_point, for_comma = (point & ~comma).sum(), (comma & ~point).sum()
    if for_point == for_comma:
        return None
    return "." if for_point > for_comma else ","


def is_ambiguous(text: pl.Series) -> pl.Series:
    return text.str.contains(_EITHER)


def parse_numbers(text: pl.Series, decimal: Decimal) -> pl.Series:
    """Null where the text is missing or is no finite number."""
    numbers = text.cast(pl.Float64, strict=False)
    if decimal == "," or numbers.null_count() > text.null_count():
        text = text.str.replace("\N{MINUS SIGN}", "-", literal=True)
        plain = text.str.replace_all(rf"[^0-9eE+\-{decimal}]", "").str.replace(
            ",", ".", literal=True
        )
        numbers = plain.cast(pl.Float64, strict=False).set(
            ~text.str.contains(_pattern(decimal)).fill_null(True), None
        )
    return finite(numbers)


def finite(numbers: pl.Series) -> pl.Series:
    """Null in place of what is infinite, or not a number."""
    is_finite = np.isfinite(numbers.to_numpy())
    if np.count_nonzero(is_finite) == numbers.count():
        return numbers
    return numbers.set(pl.Series(~is_finite), None)
