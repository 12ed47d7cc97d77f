"""A point of a search, or of the explorer, warns of whatever the same scenario warns of."""

import json

import polars as pl
import pytest

from whopays.flows.explorer.session import open_session

from economies import consumption_series, households
from studies import counts, run, run_in_memory, write_study

# Cutting VAT loses revenue, and the recycling takes more from the first household than it spends.
TWO_HOUSEHOLDS = pl.DataFrame(
    [("a", 1, 1000, 1, 0, 10), ("b", 1, 10_000, 1, 1000, 0)],
    schema=["household_id", "weight", "income", "persons", "x01", "x02"],
    orient="row",
)
COUNTRY = {"taxes": {"vat": "25%"}}
TAKING_BACK = {"recycling": "per_household", "behaviour": "constant_expenditure_shares"}

# A survey and a scenario, which give the warning that they stand under at any low rate of VAT.
CASES = {
    "budget_exhausted": (TWO_HOUSEHOLDS, TAKING_BACK),
    "below_committed": (households(100), {"consumer_prices": {"01": "+3000%"}, "behaviour": "les"}),
    "irregular_demand": (households(100), {"consumer_prices": {"01": "-99%"}, "behaviour": "aids"}),
}
LOW_RATES = {"vat": {"from": 0, "to": "10%"}}


def write_case(folder, topic, scenarios, **study):
    """Write a study of a case's survey, with the series that the AIDS is estimated on."""
    survey, start = CASES[topic]
    country = COUNTRY
    if start["behaviour"] == "aids":
        consumption_series().write_csv(folder / "series.csv")
        country = COUNTRY | {"consumption_series": "series.csv"}
        study["demand"] = {"groups": {"food": ["01"], "energy": ["045", "0722"]}}
    return write_study(folder, survey, country=country, scenarios=scenarios, **study)


def scenario_warnings(results):
    return results.notes.filter(level="warning").drop_nulls("scenario")


def test_a_sweeps_point_warns_of_an_exhausted_budget(tmp_path):
    scenarios = {
        "start": TAKING_BACK | {"vat": "25%"},
        "same_as_point": TAKING_BACK | {"vat": "0%"},
    }
    sweep = {"s": {"scenario": "start", "vary": {"vat": ["0%", "25%"]}}}
    results = run(tmp_path, TWO_HOUSEHOLDS, country=COUNTRY, scenarios=scenarios, sweep=sweep)
    of_scenario, of_sweep = results.notes.filter(topic="budget_exhausted").to_dicts()
    assert (of_scenario["scenario"], of_scenario["count"]) == ("same_as_point", 1)
    assert (of_sweep["stage"], of_sweep["level"], of_sweep["count"]) == ("search", "warning", 1)
    assert of_sweep["message"].startswith("Points of s with this warning")
    assert of_sweep["message"].endswith(of_scenario["message"])


@pytest.mark.parametrize(
    "kind",
    [
        "sweep",
        pytest.param("solve", marks=pytest.mark.slow),
        pytest.param("optimise", marks=pytest.mark.slow),
    ],
)
@pytest.mark.parametrize("topic", CASES)
def test_a_search_counts_the_warnings_that_its_points_give_as_scenarios(tmp_path, topic, kind):
    _, start = CASES[topic]
    searches = {
        "sweep": {"vary": {"vat": ["0%", "10%"]}},
        "solve": {"vary": LOW_RATES, "target": {"figure": "vat", "value": 1}},
        "optimise": {"vary": LOW_RATES, "maximise": "vat", "evaluations": 20},
    }
    search = {kind: {"s": searches[kind] | {"scenario": "start"}}}
    searched = run_in_memory(write_case(tmp_path, topic, {"start": start}, **search))

    definitions = searched.search_points.select("point", "definition").rows()
    scenarios = {f"point {number}": json.loads(text) for number, text in definitions}
    warned = scenario_warnings(run_in_memory(write_case(tmp_path, topic, scenarios)))
    expected = dict(warned.group_by("topic").agg(pl.col("scenario").n_unique()).rows())
    assert topic in expected
    of_search = searched.notes.filter(stage="search", level="warning")
    assert counts(of_search) == expected
    # A point that was found is a result, so a note must not give it away.
    assert of_search["message"].str.contains("such as s ").all() == (kind == "sweep")


@pytest.mark.parametrize("topic", CASES)
def test_the_explorer_gives_the_warnings_of_the_same_scenario(tmp_path, topic):
    _, start = CASES[topic]
    scenarios = {"start": start, "moved": start | {"vat": "5%"}}
    study = write_case(tmp_path, topic, scenarios)
    expected = scenario_warnings(run_in_memory(study)).filter(scenario="moved")
    assert topic in expected["topic"]
    session = open_session(study, None, "start", say=lambda message: None)
    assert session.answer("XA", {"vat.all": 0.05})["warnings"] == expected["message"].to_list()
