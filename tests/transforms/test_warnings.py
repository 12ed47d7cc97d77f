"""Slips that leave the input well formed must not leave the results looking sound."""

import polars as pl
import pytest

from studies import budget_survey, counts, run

FIRST = pl.int_range(pl.len()) == 0
GOODS = pl.col("^x.*$")


def warnings(folder, survey, **study):
    return counts(run(folder, survey, **study).notes.filter(level="warning"))


def test_a_sound_study_has_no_warning(tmp_path):
    assert warnings(tmp_path, budget_survey(500), scenarios={"up": {"vat": "30%"}}) == {}


@pytest.mark.parametrize(
    ("slip", "topic", "count"),
    [
        (GOODS * 12, "spending_unlike_income", 300),
        (GOODS / 12, "spending_unlike_income", 300),
        (GOODS * (pl.int_range(pl.len()) < 200), "many_without_spending", 100),
        (pl.col("x01113") + FIRST * 99999999, "extreme_spending", 1),
        (pl.col("income") + FIRST * 99999999, "extreme_income", 1),
    ],
)
def test_a_slip_in_the_survey(tmp_path, slip, topic, count):
    survey = budget_survey().with_columns(pl.col("income") + 200).with_columns(slip)
    assert warnings(tmp_path, survey)[topic] == count


def test_a_column_that_lost_its_zero(tmp_path):
    assert warnings(tmp_path, budget_survey().rename({"x01113": "x1113"}))["lost_zero"] == 1


def test_an_excise_in_cents_and_a_cut_as_a_negative_rate(tmp_path):
    scenarios = {"cents": {"excises": {"0722": {"specific": 70}}}, "cut": {"vat": {"01113": "-2%"}}}
    found = warnings(tmp_path, budget_survey(), scenarios=scenarios)
    assert (found["price_soars"], found["subsidy"]) == (2, 1)


@pytest.mark.parametrize(
    ("country", "survey", "topic"),
    [
        ({"taxes": "BE-2024", "uprate": 2020}, {"year": 2020}, "not_uprated"),
        ({"uprate": {"to": 2025, "incomes": {2024: 2.4, 2025: 2.1}}}, {"year": 2024}, "odd_index"),
        ({}, {"split": {"0722": {"07221": 1}}}, "idle_split"),
    ],
)
def test_a_setting_that_does_not_do_what_was_meant(tmp_path, country, survey, topic):
    country = country | {"budget_survey": {"path": "budget.csv"} | survey}
    assert topic in warnings(tmp_path, budget_survey(30), country=country)
