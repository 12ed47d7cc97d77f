"""The linear expenditure system as a behaviour: its estimates, and its identities."""

import numpy as np
import polars as pl
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

from whopays.flows import InputError

from economies import column, households, simulate_economy
from studies import counts

PEOPLE = households(1500)
SCENARIOS = {
    "uniform": {"consumer_prices": "+10%"},
    "same": {},
    "fuel": {"vat": {"07": "60%"}, "recycling": "per_capita"},
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return simulate_economy(
        tmp_path_factory.mktemp("les"), SCENARIOS, budget=PEOPLE, behaviour="les"
    )


def test_engel_curves_and_a_groups_elasticities_against_statsmodels(results):
    spent = PEOPLE.select(pl.selectors.starts_with("x")).to_numpy()
    total = spent.sum(axis=1)
    weights = PEOPLE["weight"].to_numpy()
    base = results.household_results.filter(scenario="baseline")
    children = PEOPLE["children"].to_numpy()
    adults = PEOPLE["persons"].to_numpy() - children
    kind = np.where(adults > 2, 4, 2 * (adults - 1) + (children > 0))
    group = 2 * kind + (base["decile"].to_numpy() > 5)
    design = np.column_stack(
        [np.log(total), np.log(total) ** 2, np.eye(10)[group], PEOPLE["persons"], children]
    )
    food = spent[:, :2].sum(axis=1) / total
    fit = sm.WLS(food, design, weights).fit(cov_type="HC1")
    ours = results.demand_parameters.filter(pl.col("parameter").is_in(["beta", "gamma"]), good="01")
    assert_allclose(ours["value"], fit.params[:2], rtol=1e-8)
    assert_allclose(ours["standard_error"], fit.bse[:2], rtol=1e-8)
    share = np.average(food, weights=weights * (group == 6))
    logs = np.average(np.log(total), weights=weights * (group == 6))
    found = column(
        results.group_elasticities,
        "value",
        households="couple with children, below median",
        kind="income",
        good="01",
    )
    assert found[0] == pytest.approx(
        1 + (fit.params[0] + 2 * fit.params[1] * logs) / share, rel=1e-8
    )
    monthly = (
        (weights * total)[group == 6].sum() / (weights * (adults + children))[group == 6].sum() / 12
    )
    frisch = column(
        results.demand_parameters, "value", parameter="xi: couple with children, below median"
    )
    assert frisch[0] == pytest.approx(-np.exp(9.2 - 0.973 * np.log(monthly + 7000)))


def test_engel_and_cournot_aggregation_homogeneity_and_symmetry(results):
    shares = column(results.demand_parameters, "value", parameter="share")
    budget = column(results.elasticities, "value", kind="income")
    price, compensated = (
        column(results.elasticities, "value", kind=kind).reshape(5, 5)
        for kind in ("uncompensated", "compensated")
    )
    assert shares @ budget == pytest.approx(1, abs=1e-12)
    assert_allclose(shares @ price, -shares)
    assert_allclose(price.sum(axis=1), -budget)
    assert_allclose(shares[:, None] * compensated, (shares[:, None] * compensated).T)


def test_a_uniform_rise_costs_exactly_its_share_of_spending(results):
    before, after = (
        results.household_results.filter(scenario=name) for name in ("baseline", "uniform")
    )
    assert_allclose(after["gain"], -0.1 * before["expenditure"], rtol=1e-12)
    assert_allclose(after["behavioural_cost"], 0, atol=1e-9)
    assert_allclose(after["equivalent_variation"], before["expenditure"] / 11, rtol=1e-12)
    assert_allclose(after["expenditure"], before["expenditure"], rtol=1e-12)


def test_gain_is_the_transfer_less_the_compensating_variation(results):
    before, after = (
        results.household_results.filter(scenario=name) for name in ("baseline", "fuel")
    )
    assert_allclose(after["gain"], after["transfer"] - after["compensating_variation"], atol=1e-9)
    assert_allclose(after["welfare"], before["expenditure"] + after["gain"])
    assert_allclose(after["expenditure"], before["expenditure"] + after["transfer"])
    assert_allclose(after["fixed_basket_cost"], PEOPLE["x07221"] * (1.6 / 1.2 - 1), atol=1e-9)
    assert ((after["behavioural_cost"] < -1e-9) == (PEOPLE["x07221"] > 0)).all()


def test_an_empty_reform_is_the_baseline_to_the_last_bit(results):
    before, after = (
        results.household_results.filter(scenario=name).drop("scenario")
        for name in ("baseline", "same")
    )
    assert before.equals(after)
    assert not before["gain"].to_numpy().any()


def test_the_stated_rules(tmp_path):
    spending = pl.selectors.starts_with("x")
    odd = PEOPLE[:300].with_columns(x04510=3e11 / pl.sum_horizontal(spending) ** 2)
    odd = odd.with_columns(pl.when(pl.col("household_id") != "h0000").then(spending).otherwise(0))
    odd[1, "x03121"] = -50.0
    scenarios = {"dear": {"consumer_prices": "+250%", "recycling": "per_household"}}
    found = simulate_economy(
        tmp_path,
        scenarios,
        budget=odd,
        behaviour="les",
        demand={"groups": {"power": "045", "clothes": "03"}, "les": {"frisch": -2}},
    )
    assert {
        "inferior_goods",
        "below_committed",
        "not_in_sample",
        "small_group",
        "ungrouped",
    } <= set(counts(found.notes))
    assert column(found.elasticities, "value", kind="income", good="power")[0] == 0
    dear = found.household_results.filter(scenario="dear")
    assert dear.select("behaviour", "expenditure", "welfare").row(0) == (
        "constant_quantities",
        0,
        None,
    )
    assert_allclose(
        dear["expenditure"][1:],
        (odd.select(pl.sum_horizontal(spending)).to_series() + dear["transfer"])[1:],
    )
    assert (
        column(
            found.household_responses,
            "quantity_change",
            scenario="dear",
            household_id="h0001",
            good="clothes",
        )
        == 0
    )


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"demand": {"les": {"frisch": 1.67}}}, "Write -1 or less"),
        ({"demand": {"groups": {"one": "all"}}}, "one group of goods"),
        ({"budget": PEOPLE[:10]}, "needs 20 households"),
        (
            {"country": {"currency": "PLN"}, "economy": {"currency": "PLN"}},
            "how many PLN one US dollar is",
        ),
    ],
)
def test_bad_settings(settings, message, tmp_path):
    with pytest.raises(InputError, match=message):
        simulate_economy(tmp_path, {}, behaviour="les", **settings)
