"""`whopays check` warns of what is amiss between two surveys, as a run does."""

import polars as pl

import whopays as wp

from studies import budget_survey, income_survey, whopays, write_study


def test_check_warns_of_incomes_in_other_units_and_of_a_grouping_that_one_survey_lacks(tmp_path):
    income = income_survey(100).with_columns(pl.col("income") * 12, zone=pl.lit("north"))
    study = write_study(tmp_path, budget_survey(100), income, groupings=["zone"])
    output = whopays("check", study).output
    assert output.count("Check each survey's period and currency") == 1
    assert output.count("Give the budget survey a column zone") == 1


def test_a_match_alone_keeps_those_warnings(recwarn):
    income = income_survey(100).with_columns(pl.col("income") * 12)
    notes = wp.match(budget_survey(100), income).notes
    assert len(notes.filter(topic="incomes_differ")) == 1
