"""A scenario is warned of the unverified figures that it rests on, and of no others."""

import pytest

from studies import budget_survey, run

SCENARIOS = {
    "diesel": {"excises": {"07221": "+10%"}},
    "power": {"excises": {"04510": "+10%"}},
    "fuel_vat": {"vat": {"07221": "10%"}},
    "pump": {"consumer_prices": {"07221": "+10%"}},
    "crude": {"producer_prices": {"07221": "+10%"}},
}


def warnings_by_scenario(results):
    notes = results.notes.filter(topic="unverified_reform")
    return {note["scenario"]: note for note in notes.to_dicts()}


def test_each_scenario_names_its_own_figures(tmp_path):
    results = run(tmp_path, budget_survey(60), None, {"taxes": "ES-2023"}, scenarios=SCENARIOS)
    warnings = warnings_by_scenario(results)
    assert set(warnings) == {"diesel", "fuel_vat", "crude"}
    for name in ("diesel", "crude"):
        assert warnings[name]["message"].endswith(": diesel specific excise (model-recalled).")
        assert warnings[name]["share"] == 1
    assert "excise" not in warnings["fuel_vat"]["message"]
    assert len(results.notes.filter(topic="unverified")["message"].item()) < 100
    assert "petrol" in results.notes.filter(topic="unverified_figures", level="info")["message"][0]


def test_a_figure_that_the_study_states_itself_is_not_the_catalogs(tmp_path):
    taxes = {"extends": "ES-2023", "vat": {"0722": "21%"}, "excises": {"07221": {"specific": 379}}}
    results = run(tmp_path, budget_survey(60), None, {"taxes": taxes}, scenarios=SCENARIOS)
    assert not warnings_by_scenario(results)


def test_the_share_is_that_of_the_scenarios_effect(tmp_path):
    survey = budget_survey(60)
    taxes = {"vat": "20%", "unverified": {"the rate on diesel": "07221"}}
    scenarios = {"fuel": {"vat": {"0722": "25%"}}}
    results = run(tmp_path, survey, None, {"taxes": taxes}, scenarios=scenarios)
    diesel = survey["weight"].dot(survey["x07221"])
    petrol = survey["weight"].dot(survey["x07222"])
    assert warnings_by_scenario(results)["fuel"]["share"] == pytest.approx(
        diesel / (diesel + petrol)
    )
