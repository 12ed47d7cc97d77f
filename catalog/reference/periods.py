"""Periods of time: years, quarters and months, however a file or a study spells them.

Their plain forms are 2021, 2021-Q3 and 2021-07.
"""

import re
from typing import NamedTuple

PERIOD_ADVICE = "Write a year, a quarter or a month: 2021, 2021-Q3 or 2021-07."

# A year, then perhaps a quarter or a month. A month may be followed by a day and a time.
_PERIOD = re.compile(
    r"(\d{4})(?:[-/_ ]?Q([1-4])|[-/_M]{1,2}(0?[1-9]|1[0-2])(?:[-/_]\d\d?(?!\d).*)?)?"
)
# A spreadsheet may have saved 2021 as 2021.0.
_WHOLE_NUMBER = re.compile(r"(\d{1,4})(\.0)?", re.ASCII)


class PeriodPosition(NamedTuple):
    """A position says where a period stands among all periods of its kind."""

    per_year: int  # 1 for years, 4 for quarters and 12 for months
    number: int  # Consecutive periods have consecutive numbers.


class MonthSpan(NamedTuple):
    """A span gives the months of a period, so that periods of different kinds can be compared."""

    start: int  # the number of its first month
    stop: int  # the number of the month after its last


def period_of(text: str) -> str | None:
    """Return the plain form of a year, a quarter or a month, or None if the text is none."""
    match = _PERIOD.fullmatch(text.strip().upper())
    if match is None:
        return None
    year, quarter, month = match.groups()
    if quarter:
        return f"{year}-Q{quarter}"
    if month:
        return f"{year}-{int(month):02}"
    return year


def plain_period(text: str) -> str | None:
    """Return the plain form of a period of a series, which may also just be numbered 1, 2, 3."""
    whole_number = _WHOLE_NUMBER.fullmatch(text.strip())
    if whole_number:
        return str(int(whole_number[1]))
    return period_of(text)


def position(period: str) -> PeriodPosition:
    """Return the position of a period that is in its plain form."""
    year, _, part = period.partition("-")
    if not part:
        return PeriodPosition(per_year=1, number=int(year))
    per_year = 4 if "Q" in part else 12
    within_year = int(part.lstrip("Q")) - 1
    return PeriodPosition(per_year, int(year) * per_year + within_year)


def month_span(period: str) -> MonthSpan:
    """Return the months of a period that is in its plain form."""
    per_year, number = position(period)
    months = 12 // per_year
    return MonthSpan(start=number * months, stop=(number + 1) * months)
