"""Changes that look like factors, and scenarios that change nothing."""

import polars as pl
import pytest

from whopays.storage.study.study_file import read_study, study_from_values

from studies import budget_survey, run

COUNTRIES = {"XA": {"budget_survey": "budget.csv", "taxes": {"vat": 0.21}}}


def read(**keys):
    return study_from_values({"countries": COUNTRIES} | keys)


def factor_warnings(study_file):
    assert not study_file.problems
    return study_file.notes.table().filter(topic="looks_like_factor")


def in_scenario(**keys):
    return {"scenarios": {"a": keys}}


def in_sweep(key, values):
    return {"sweep": {"a": {"vary": {key: values}}}}


def test_the_warning_says_what_the_number_means(shared):
    warning = factor_warnings(read_study(shared / "faults/factor-below-one")).row(0, named=True)
    assert warning["scenario"] == "cheaper"
    assert "is 0.95, which means a rise of 95%. If it is a factor, write -5%" in warning["message"]


def places_of_a_change(value):
    return [
        in_scenario(consumer_prices=value),
        in_scenario(producer_prices={"01": value}, pass_through=0.95),
        in_scenario(excises={"0722": {"scale": value}}),
        in_scenario(costs=[{"change": value}]),
        in_scenario(feedback={"model": "twins", "income": value}),
        {"economy": {"format": "figaro", "path": "table.csv", "price_growth": value}},
    ]


@pytest.mark.parametrize(
    "keys",
    [
        *places_of_a_change(0.95),
        in_scenario(paths={"public_spending": {"ES": {2030: 0.9}}}),
        in_sweep("consumer_prices.01", [0.9, 0.95]),
        in_sweep("excises.0722", {"from": 0.7, "to": 0.9}),
    ],
)
def test_a_factor_below_one_is_warned_of(keys):
    assert len(factor_warnings(read(**keys))) == 1


@pytest.mark.parametrize("value", [1.05, 1.1, 5, -5])
def test_a_larger_factor_or_a_bare_percentage_is_refused(value):
    assert all(read(**keys).problems for keys in places_of_a_change(value))


@pytest.mark.parametrize(
    "keys",
    [
        *places_of_a_change("+95%"),
        *places_of_a_change(0.1),
        in_scenario(consumer_prices="95%", vat=0.6, pass_through=0.8),
        in_scenario(excises={"022": {"ad_valorem": 0.55, "specific": 0.9}}),
        in_scenario(recycling={"scheme": "per_capita", "share": 0.9}),
        in_scenario(paths={"down_payment": 0.6}),
        in_sweep("consumer_prices.01", {"from": 0, "to": 0.9}),
        in_sweep("pass_through", [0.7, 0.9]),
    ],
)
def test_rates_shares_and_ordinary_changes_are_not(keys):
    assert factor_warnings(read(**keys)).is_empty()


def test_a_scenario_that_changes_nothing_is_warned_of_unless_that_is_meant(tmp_path):
    idle = {
        "no_rates": {"vat": {}},
        "same_rate": {"vat": {"01": "6%"}},
        "same_duty": {"excises": {"0722": {"specific": 0.6}}},
        "no_change": {"consumer_prices": "+0%"},
        "no_buyers": {"vat": {"07222": "30%"}},
        "nothing_to_recycle": {"recycling": "per_capita"},
    }
    meant = {
        "empty": {},
        "described": {"description": "As today."},
        "absorbed": {"vat": "25%", "pass_through": 0},
        "cheque": {"recycling": {"scheme": "per_capita", "amount": 100}},
        "start": {"vat": {"01": "6%"}},
    }
    sweep = {"food": {"scenario": "start", "vary": {"vat.01": ["6%", "9%"]}}}
    survey = budget_survey(60).with_columns(x07222=0.0)
    results = run(tmp_path, survey, scenarios=idle | meant, sweep=sweep)
    warnings = results.notes.filter(pl.col("topic").is_in(["idle_scenario", "idle_change"]))
    assert sorted(warnings["scenario"]) == sorted(idle)
