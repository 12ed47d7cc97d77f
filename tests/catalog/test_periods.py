"""Years, quarters and months are parsed from their usual spellings, and placed in time."""

import pytest

from whopays.catalog.reference.periods import month_span, plain_period, position


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2021", "2021"),
        ("2021.0", "2021"),
        ("2021q3", "2021-Q3"),
        ("2021M7", "2021-07"),
        ("2021-07-01", "2021-07"),
        ("2021-13", None),
        ("spring", None),
    ],
)
def test_a_spelling_gives_its_plain_period(text, expected):
    assert plain_period(text) == expected


@pytest.mark.parametrize(
    ("earlier", "later", "per_year"),
    [("2020", "2021", 1), ("2020-Q4", "2021-Q1", 4), ("2020-12", "2021-01", 12)],
)
def test_periods_stay_consecutive_across_the_new_year(earlier, later, per_year):
    assert position(earlier).per_year == per_year
    assert position(later).number == position(earlier).number + 1


def test_a_quarter_spans_its_three_months():
    quarter = month_span("2021-Q3")
    assert quarter.start == month_span("2021-07").start
    assert quarter.stop == month_span("2021-09").stop
