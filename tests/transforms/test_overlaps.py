"""Shocks that may count one thing twice, and the cost push that industries alone pay."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from whopays.flows import InputError, check_study

from economies import InventedWorld, R, S, column, simulate_economy, write_economy

WORLD = InventedWorld.invent()
REFINING = {"sectors": "C19", "change": "+30%"}
FOR_INDUSTRIES = REFINING | {"buyers": "industries"}
DUTY = {"excises": {"07221": "+40%"}}
INDEX = "coicop,period,index\nCP00,2021,100\nCP00,2022,108\n"
INFLATION = {"inflation": {"path": "index.csv", "from": 2021, "to": 2022}}

OVERLAPS = {
    "excise": DUTY | {"costs": REFINING},
    "producer": {"producer_prices": {"0722": "+30%"}, "costs": REFINING},
    "consumer": {"consumer_prices": {"0722": "+30%"}, "costs": REFINING | {"countries": "all"}},
    "inflation": INFLATION | {"costs": FOR_INDUSTRIES},
    "index": INFLATION | {"consumer_prices": {"045": "+20%"}},
    "carbon": DUTY | {"carbon_price": 50},
    "pump": DUTY | {"consumer_prices": {"07221": "+10%"}},
}
PACKAGES = {
    "once": DUTY | {"costs": FOR_INDUSTRIES},
    "alone": {"costs": FOR_INDUSTRIES},
    "relief": {"excises": {"07221": "-40%"}, "costs": REFINING},
    "swap": {"excises": {"07221": "-40%"}, "carbon_price": 50},
    "upstream_carbon": DUTY | {"carbon_price": {"per_tonne": 50, "direct": False}},
    "farms": DUTY | {"costs": {"sectors": "A01", "change": "+30%"}},
    "wages": DUTY | {"costs": {"change": "+3%"}},
    "abroad": DUTY | {"costs": REFINING | {"countries": "ROW"}},
    "vat": {"vat": "25%", "costs": REFINING},
    "other_goods": {"producer_prices": {"045": "+9%"}, "consumer_prices": {"01": "+5%"}},
    "before_tax": DUTY | {"producer_prices": {"0722": "+25%"}},
    "duty_and_index": DUTY | INFLATION,
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("overlaps")
    (folder / "index.csv").write_text(INDEX)
    sweep = {"push": {"scenario": "alone", "vary": {"costs.change": ["+15%", "+30%"]}}}
    return simulate_economy(folder, OVERLAPS | PACKAGES, sweep=sweep)


@pytest.mark.slow
def test_overlaps_are_warned_of_and_packages_are_not(results):
    warnings = results.notes.filter(topic="shocks_overlap", level="warning")
    assert sorted(warnings["scenario"]) == sorted(OVERLAPS)
    assert "buyers: industries" in warnings.filter(scenario="excise")["message"].item()


@pytest.mark.slow
def test_final_buyers_pay_only_what_comes_down_the_chain(results):
    push = 0.3 * np.eye(R * S)[2]
    paid_by_industries = np.linalg.solve(np.eye(R * S) - (WORLD.flows / WORLD.output).T, push)
    expected = paid_by_industries - push
    assert_allclose(column(results.sector_prices, "price_change", scenario="alone"), expected)

    producer = WORLD.as_bought(expected) @ [0, 0, 0.8, 0, 0.2]
    at_the_pump = ((1.5 / 1.2 - 0.5) * producer + 0.4 * 0.5) * 1.2 / 1.5
    assert_allclose(
        column(results.prices, "price_change", scenario="once", coicop="07221"), at_the_pump
    )


@pytest.mark.slow
def test_a_sweep_keeps_the_buyers(results):
    swept = results.search_results.filter(source="totals", variable="vat")["change"].to_numpy()
    vat = dict(results.totals.select("scenario", "vat").rows())
    assert_allclose(swept, np.array([0.5, 1]) * (vat["alone"] - vat["baseline"]))


@pytest.mark.slow
def test_feedback_takes_the_same_prices(tmp_path):
    scenarios = {"alone": {"costs": FOR_INDUSTRIES}}
    scenarios["fed_back"] = scenarios["alone"] | {"feedback": "twins"}
    results = simulate_economy(tmp_path, scenarios, behaviour="constant_expenditure_shares")
    assert_allclose(
        column(results.prices, "price_change", scenario="fed_back"),
        column(results.prices, "price_change", scenario="alone"),
    )
    assert np.any(column(results.household_results, "feedback_income", scenario="fed_back"))


@pytest.mark.slow
def test_a_projection_refuses_it(tmp_path):
    scenarios = {"fuel": {"costs": FOR_INDUSTRIES}}
    study = write_economy(tmp_path, scenarios, {"year": 2020}, projection={"to": 2022})
    with pytest.raises(InputError, match="costs has buyers: industries, which a projection cannot"):
        check_study(study)
