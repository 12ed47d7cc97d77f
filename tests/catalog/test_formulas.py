"""The grammar of formulas and conditions, its limits, and its errors."""

import random
import warnings

import pytest

from whopays.catalog.study.formulas import (
    MOST_CHARACTERS,
    MOST_LEVELS,
    columns_in,
    parse_condition,
    parse_formula,
)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("income < 27000 and persons >= 2", {"income", "persons"}),
        ('not (Status == "a = b & 5%" or blank(AGE))', {"status", "age"}),
        ("18 <= age < 65", {"age"}),
        ("region not in ('01', 2, -9) or kind in [1] or kind in (3)", {"region", "kind"}),
        ("sum(age >= 65) > 1.5e-03 * x01 / 0.05", {"age", "x01"}),
        ("unmatched() or repeated(id) or row() == 100", {"id"}),
    ],
)
def test_conditions(text, columns):
    assert set(columns_in(parse_condition(text))) == columns


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("age = 3", "Write =="),
        ("age => 3", "Write =="),
        ("a <> 3", "Write !="),
        ("a > 1 & b > 1", "the words and, or and not"),
        ("a > 1 AND b > 1", "small letters"),
        ("region == 01", "leading zero in quotes"),
        ("share > 5%", "as a fraction"),
        ("a == 1 or 2", "whole comparisons"),
        ("a == 1or b == 2", "a space"),
        ("a is None", r"blank\(column\)"),
        ("a < 'north'", "only be compared"),
        ("a + 'b' > 1", "only be compared"),
        ("a in b", "list numbers or text"),
        ("a in ()", "list numbers or text"),
        ("blank(a + b)", r"as in blank\(column\)"),
        ("sum(sum(a)) > 1", r"as in sum\(x\)"),
        ("a > 1e999", "too large"),
        ("a > 1" + "0" * 400, "too large"),
        ("a.b > 1", "Use columns"),
        ("open('a') == 1", "Use columns"),
        ("", "Use columns"),
        ("age", "not a condition"),
        ("a" * MOST_CHARACTERS + " > 1", "over 2,000 characters"),
        ("-" * MOST_LEVELS + "a > 1", "over 30 levels"),
        ("-" * 1900 + "a > 1", "over 30 levels"),
        ("(" * 500 + "a > 1" + ")" * 500, "over 30 levels"),
    ],
)
def test_what_is_refused_and_why(text, words):
    with pytest.raises(ValueError, match=words):
        parse_condition(text)


def test_a_long_sum_is_not_deep():
    assert len(columns_in(parse_formula("+".join("a" * 1000)))) == 1000


def test_any_text_is_a_formula_or_is_refused_in_our_words():
    pieces = [*"ab1 0.e()[],+-*/<>'\"\\#\n\0é_:", "==", " and ", "or", "not ", " in ", "sum(", "if"]
    rng = random.Random(0)
    with warnings.catch_warnings(record=True, action="always") as caught:
        for _ in range(5000):
            try:
                parse_formula("".join(rng.choices(pieces, k=rng.randint(1, 8))))
            except ValueError as error:
                assert str(error).startswith("is not a formula. ")
    assert not caught
