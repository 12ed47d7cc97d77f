"""Numbers in text, with a decimal point or a decimal comma."""

import re
from typing import Literal, TypeAlias, cast

import numpy as np
import polars as pl

DecimalMark: TypeAlias = Literal[".", ","]

# The spaces and apostrophes that may separate thousands.
_SPACES = "[ '\u00a0\u202f\u2009\u2019]"
_AMBIGUOUS = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"


def _number_pattern(decimal: DecimalMark) -> str:
    """Return the pattern of a number with this decimal mark, whose thousands may be grouped."""
    other_mark = "," if decimal == "." else "."
    thousands = rf"(?:{re.escape(other_mark)}|{_SPACES})"
    whole = rf"(?:[1-9]\d{{0,2}}(?:{thousands}\d{{3}})+|\d*)"
    return rf"^[+-]?{whole}(?:{re.escape(decimal)}\d*)?(?:[eE][+-]?\d+)?$"


def detect_decimal(cells: pl.DataFrame, separator: str) -> DecimalMark | None:
    """Return the decimal mark of most of the cells that show one, or None if there is a tie."""
    if separator == "," and not any(_columns_with(cells, ",")):
        return "."
    # Codes such as 01.1 and dates such as 01.2020 say nothing about numbers.
    are_codes = _columns_with(cells, r"^0\d+\.")
    columns = [column for column, is_code in zip(cells, are_codes, strict=True) if not is_code]
    if not columns:
        return None
    values = pl.concat(columns)
    fits_point = values.str.contains(_number_pattern("."))
    fits_comma = values.str.contains(_number_pattern(","))
    votes_for_point = (fits_point & ~fits_comma).sum()
    votes_for_comma = (fits_comma & ~fits_point).sum()
    if votes_for_point == votes_for_comma:
        return None
    return "." if votes_for_point > votes_for_comma else ","


def _columns_with(cells: pl.DataFrame, pattern: str) -> tuple[bool, ...]:
    """Return, for each column, whether any of its cells has the pattern."""
    return cells.select(pl.all().str.contains(pattern).any()).row(0)


def is_ambiguous(text: pl.Series) -> pl.Series:
    """Return where a cell is like 1.234, which is a thousand in Madrid and one in Dublin."""
    return text.str.contains(_AMBIGUOUS)


def parse_numbers(text: pl.Series, decimal: DecimalMark) -> pl.Series:
    """Return the text as numbers, with null where it is missing or is no finite number."""
    numbers = text.cast(pl.Float64, strict=False)
    if decimal == "." and numbers.null_count() == text.null_count():
        return finite(numbers)
    text = text.str.replace("\N{MINUS SIGN}", "-", literal=True)
    is_number = text.str.contains(_number_pattern(decimal)).fill_null(True)
    without_thousands = text.str.replace_all(rf"[^0-9eE+\-{decimal}]", "")
    with_point = without_thousands.str.replace(",", ".", literal=True)
    return finite(with_point.cast(pl.Float64, strict=False).set(~is_number, None))


def finite(numbers: pl.Series) -> pl.Series:
    """Return the numbers with null in place of what is infinite or NaN."""
    is_finite = np.isfinite(numbers.to_numpy())
    if np.count_nonzero(is_finite) == numbers.count():
        return numbers
    return numbers.set(pl.Series(~is_finite), None)


def in_single_precision(numbers: pl.Series) -> pl.Series:
    """Return the shortest numbers that single precision stores as it does these.

    So 1200.550048828125 is the 1200.55 that was typed, and 99999999 is 100000000.
    """
    return numbers.cast(pl.Float32).cast(pl.String).cast(pl.Float64)


def largest_size(numbers: pl.Series) -> float:
    """Return the largest absolute value, or zero if there is no number."""
    ends = cast("list[float | None]", [numbers.min(), numbers.max()])
    return max(abs(end or 0.0) for end in ends)
