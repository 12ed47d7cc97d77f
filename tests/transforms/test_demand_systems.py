"""Systems of a representative household, in a study and as every household's behaviour."""

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose

from whopays.flows import InputError, check_study, estimate_demand
from whopays.transforms.demand.anchored import AnchoredSystem

from economies import (
    GAMMA,
    TRUE,
    column,
    consumption_series,
    households,
    write_economy,
)
from economies import SERIES_GOODS as GOODS
from studies import run_in_memory, write_countries

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

DEMAND = {
    "groups": {"food": "01", "energy": ["045", "07"]},
    "elasticities": {
        "shares": dict(zip(GOODS, [0.5, 0.3, 0.2], strict=True)),
        "income": dict(zip(GOODS, [1.3, 0.7, 0.7], strict=True)),
        "compensated": dict(zip(GOODS, [-0.3, -0.4, -0.4], strict=True)),
    },
}
SYSTEMS = ("aids", "cbs", "rotterdam", "elasticities", "taylor")
SHOCKS = {
    "same": {},
    "uniform": {"consumer_prices": "+10%"},
    "energy": {
        "vat": {"045": "90%"},
        "recycling": {"scheme": "per_capita", "budget_neutral": True},
    },
}


def write(folder, scenarios, **settings):
    consumption_series().write_csv(folder / "series.csv")
    settings = {"demand": DEMAND, "country": {"consumption_series": "series.csv"}} | settings
    return write_economy(folder, scenarios, **settings)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    scenarios = {
        f"{system} {name}": shock | {"behaviour": system}
        for system in SYSTEMS
        for name, shock in SHOCKS.items()
    }
    for system in (*SYSTEMS, "les"):
        scenarios[f"{system} twins"] = SHOCKS["uniform"] | {
            "behaviour": system,
            "feedback": "twins",
        }
        scenarios[f"{system} nudge"] = {"consumer_prices": {"01": 1e-7}, "behaviour": system}
    scenarios["far"] = {
        "producer_prices": {"045": "-95%", "07": "-95%"},
        "behaviour": "elasticities",
    }
    return run_in_memory(write(tmp_path_factory.mktemp("systems"), scenarios))


@pytest.mark.parametrize("system", SYSTEMS)
def test_households_keep_their_baskets_and_their_budgets(results, system):
    base = results.household_results.filter(scenario="baseline")
    same, uniform, energy = (
        results.household_results.filter(scenario=f"{system} {name}") for name in SHOCKS
    )
    assert same.select("expenditure", "vat", "gain").equals(
        base.select("expenditure", "vat", "gain")
    )
    assert_allclose(uniform["gain"], -0.1 * base["expenditure"], rtol=1e-10)
    assert_allclose(energy["expenditure"], base["expenditure"] + energy["transfer"])
    assert set(energy["behaviour"]) == {system}
    assert (energy["behavioural_cost"] < 0).all()
    revenue = column(results.totals, "net_revenue", scenario=f"{system} energy")
    assert revenue[0] == pytest.approx(results.totals["net_revenue"][0], rel=1e-10)
    goods = results.household_goods.filter(scenario=f"{system} energy")
    assert goods["quantity"].min() > 0
    assert goods["expenditure"].sum() == pytest.approx(energy["expenditure"].sum())


@pytest.mark.parametrize("system", SYSTEMS[:3])
def test_a_study_and_a_data_frame_give_the_same_estimates(results, system):
    frame = consumption_series().to_dict(as_series=False)
    found = estimate_demand(pytest.importorskip("pandas").DataFrame(frame), system)
    published = results.elasticities.filter(
        ~pl.col("kind").str.starts_with("summed"), system=system
    )
    assert_allclose(found["elasticities"]["value"], published["value"])
    food = column(found["elasticities"], "value", kind="income", good="food")
    assert food[0] == pytest.approx(1 - 0.1 / 0.3, abs=0.1)
    assert (
        len(results.demand_statistics.filter(system=system)) == len(found["demand_statistics"]) > 0
    )


def test_at_the_representatives_shares_demand_and_the_compensating_variation_are_the_aids_own():
    order = np.argsort(GOODS)
    prices = np.exp(np.random.default_rng(1).normal(0, 0.2, (50, 3)))
    spent = np.tile(100 * TRUE.alpha, (50, 1))
    logs = np.log(prices)
    found = AnchoredSystem(TRUE, GOODS).choose(
        households(50), spent[:, order], prices[:, order], np.full(50, 20.0)
    )
    expected = TRUE.shares(prices, np.full(50, 1.2)) * 120 / prices / spent
    assert_allclose(found.quantities, expected[:, order])
    index = logs @ TRUE.alpha + ((logs @ GAMMA) * logs).sum(axis=1) / 2
    assert_allclose(found.compensating, 100 * np.expm1(index), atol=1e-9)


def test_the_equivalent_variation_is_right_to_the_second_order():
    def error(size):
        logs = size * np.array([[0.3, -0.2, 1.0]])
        index = logs @ TRUE.alpha + ((logs @ GAMMA) * logs).sum(axis=1) / 2
        found = AnchoredSystem(TRUE, ["a", "b", "c"]).choose(
            households(5), TRUE.alpha[None], np.exp(logs), np.zeros(1)
        )
        return abs(found.equivalent + np.expm1(-index / np.exp(logs @ TRUE.beta)))[0]

    assert error(0.2) < error(0.4) / 8 < 1e-5


@pytest.mark.slow
def test_taylor_pooled_and_by_decile(tmp_path):
    demand = {"groups": "taylor", "taylor": {"pooled": True, "by_decile": True}}
    found = run_in_memory(write_countries(tmp_path, behaviour="taylor", demand=demand))
    beta = [
        column(found.demand_parameters, "value", parameter="beta", country=code)
        for code in ("XA", "XB", "all")
    ]
    assert beta[0].shape == (121,)
    assert_allclose(beta[:2], beta[1:], atol=1e-12)
    parts = [
        column(found.elasticities, "value", kind="pooled_uncompensated", country=code)
        for code in ("XA", "XB")
    ]
    assert_allclose(
        sum(parts),
        column(found.elasticities, "value", kind="uncompensated", country="all"),
        atol=1e-10,
    )
    assert found.group_elasticities["households"].n_unique() == 10


def test_any_budget_adds_up_with_no_negative_quantity():
    rng = np.random.default_rng(2)
    spent = rng.lognormal(3, 1, (5000, 3)) * (rng.random((5000, 3)) > 0.3)
    prices = rng.lognormal(0, 0.6, spent.shape)
    extra = rng.normal(0, 40, 5000)
    quantities = AnchoredSystem(TRUE, GOODS).choose(households(5), spent, prices, extra).quantities
    budgets = np.maximum(spent.sum(axis=1) + extra, 0) * spent.any(axis=1)
    assert_allclose((quantities * spent * prices).sum(axis=1), budgets, atol=1e-9)
    assert quantities.min() == 0


@pytest.mark.parametrize(
    ("behaviour", "settings", "message"),
    [
        ("cbs", {"country": {}}, "countries.ES needs a consumption_series for cbs"),
        ("aids", {"demand": {}}, "demand.groups .* the series of ES has energy, food and other"),
        ("elasticities", {"demand": {}}, "demand needs elasticities"),
    ],
)
def test_bad_settings(behaviour, settings, message, tmp_path):
    with pytest.raises(InputError, match=message):
        check_study(write(tmp_path, {"s": {"behaviour": behaviour}}, **settings))


@pytest.mark.parametrize("system", [*SYSTEMS, "les"])
def test_every_system_drives_the_twins(results, system):
    """A uniform rise leaves relative prices alone, so its direct effect needs no parameter."""
    where = {"scenario": f"{system} twins", "variable": "consumption", "country": "ES"}
    total, direct, own_feedback, spillover = column(results.macro_results, "value", **where)[:4]
    income = column(results.macro_results, "value", **where | {"variable": "income"})[0]
    assert (direct, spillover) == (pytest.approx(1 / 1.1 - 1), 0)
    assert total == pytest.approx((1 + income) / 1.1 - 1)
    assert own_feedback < 0


@pytest.mark.parametrize("system", [*SYSTEMS, "les"])
def test_the_summed_elasticities_are_those_that_a_scenario_shows(results, system):
    goods = results.good_totals.join(results.prices, ["scenario", "country", "coicop"]).join(
        results.demand_groups, ["country", "coicop"]
    )
    real = goods.group_by("scenario", "good").agg(
        (pl.col("expenditure") / (1 + pl.col("price_change"))).sum()
    )
    before, after = (
        column(real.sort("good"), "expenditure", scenario=name)
        for name in ("baseline", f"{system} nudge")
    )
    summed = column(
        results.elasticities, "value", system=system, kind="summed_uncompensated", other="food"
    )
    assert_allclose((after / before - 1) / 1e-7, summed, atol=1e-6)


def test_prices_beyond_a_systems_reach_are_a_warning(results):
    """A share that is linear in the log price turns the demand curve back, far enough down."""
    assert column(results.notes, "scenario", topic="irregular_demand").tolist() == ["far"]


def test_a_system_that_nobody_follows_needs_a_series_in_one_country_only(tmp_path):
    consumption_series().write_csv(tmp_path / "series.csv")
    study = write_countries(tmp_path, ["XA"], demand={"aids": {}})
    study.write_text(
        study.read_text().replace(
            "countries:\n", "countries:\n  US: {consumption_series: series.csv}\n"
        )
    )
    assert set(run_in_memory(study).elasticities["country"]) == {"US"}


@pytest.mark.slow
def test_a_series_may_spell_divisions_in_its_own_way(tmp_path):
    scenarios = {"s": {"behaviour": "cbs", "consumer_prices": {"04": "+20%"}}}
    budget = households().drop("x03121", "x07221")
    named = run_in_memory(write(tmp_path, scenarios, budget=budget))
    study = write(tmp_path, scenarios, demand={}, budget=budget)
    goods = pl.col("good").replace({"food": "1", "energy": "CP04", "other": "11"})
    consumption_series().with_columns(goods).write_csv(tmp_path / "series.csv")
    assert_allclose(
        run_in_memory(study).good_totals["expenditure"], named.good_totals["expenditure"]
    )
