"""Every scheme hands back the pool, under every behaviour, and all tables tell one story."""

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose

from whopays import InputError

from economies import InventedWorld, S, column, households, write_economy
from studies import run, run_in_memory

PEOPLE = households()
CARBON = {"carbon_price": {"per_tonne": 20, "countries": "EU"}}
SCHEMES = {
    "adults": "per_adult_equivalent",
    "income": "share_of_income",
    "tax": {"scheme": "direct_tax_cut", "tax": "Income tax"},
    "poor": {"scheme": "per_household", "share": "40%", "target": {"poor": True}},
    "where": {
        "scheme": "per_capita",
        "target": {"deciles": [1, 2, 3, 4, 5], "where": {"region": "South", "children": "1 to 9"}},
    },
    "government": {"scheme": "per_capita", "pool": "government"},
    "balanced": {"scheme": "per_capita", "pool": "government", "budget_neutral": True},
    "type": {
        "scheme": "per_capita",
        "target": {"deciles": "1 to 9", "where": {"household_type": "single"}},
    },
    "neutral": {"scheme": "per_capita", "budget_neutral": True},
    "refund": "own_extra_tax",
    "vat": "vat_cut",
    "food": {"scheme": "vat_cut", "goods": "01", "share": "10%"},
    "excise": {"scheme": "excise_cut", "share": "50%"},
}


@pytest.fixture(
    scope="module",
    params=[
        pytest.param("constant_income_shares", marks=pytest.mark.slow),
        "constant_quantities",
        pytest.param("les", marks=pytest.mark.slow),
    ],
)
def results(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("recycling")
    PEOPLE.select("household_id", pl.col("income") - 150).write_csv(folder / "incomes.csv")
    scenarios = {"kept": CARBON} | {
        name: CARBON | {"recycling": recycling} for name, recycling in SCHEMES.items()
    }
    for name in ("neutral", "vat"):
        scenarios[f"joint_{name}"] = scenarios[name] | {"incomes": "incomes.csv"}
    scenarios["other"] = scenarios["adults"] | {"behaviour": "constant_expenditure_shares"}
    scenarios["loss"] = {"excises": {"07221": {"specific": 0}}, "recycling": "vat_cut"}
    return run_in_memory(write_economy(folder, scenarios, behaviour=request.param))


def revenue(results, name):
    return (
        column(results.totals, "net_revenue", scenario=name)[0] - results.totals["net_revenue"][0]
    )


def test_each_scheme_divides_the_pool_by_its_claims(results):
    base = results.household_results.filter(scenario="baseline")
    weights = PEOPLE["weight"].to_numpy()
    line = column(results.indicators, "value", scenario="baseline", indicator="poverty_line")[0]
    claims = {
        "adults": (base["equivalence_scale"], 1),
        "income": (base["income"], 1),
        "type": ((PEOPLE["persons"] == 1) & (base["decile"] < 10), 1),
        "tax": (PEOPLE["income_tax"], 1),
        "poor": (base["income"] / base["equivalence_scale"] < line, 0.4),
        "where": (
            PEOPLE["persons"]
            * ((base["decile"] <= 5) & (PEOPLE["region"] == "south") & (PEOPLE["children"] > 0)),
            1,
        ),
    }
    for name, (claim, share) in claims.items():
        amount = share * revenue(results, "kept") / (weights @ claim.to_numpy())
        assert_allclose(
            column(results.household_results, "transfer", scenario=name), amount * claim.to_numpy()
        )
        assert column(results.rebates, "amount", scenario=name)[0] == pytest.approx(amount)


def test_the_governments_pool_has_what_its_industries_pay(results):
    kept = results.totals.filter(scenario="kept").row(0, named=True)
    pool = revenue(results, "kept") - kept["carbon_domestic"] - kept["carbon_imported"]
    pool += 20 * InventedWorld.invent().emissions[:S].sum()
    assert column(results.totals, "transfer", scenario="government")[0] == pytest.approx(pool)
    balanced = results.totals.filter(scenario="balanced").row(0, named=True)
    carbon_cost = balanced["carbon_domestic"] + balanced["carbon_imported"]
    paid_out = carbon_cost - revenue(results, "balanced")
    assert paid_out == pytest.approx(20 * InventedWorld.invent().emissions[:S].sum(), rel=1e-9)


def test_a_loss_of_revenue_raises_rates_and_says_so(results):
    assert results.notes.filter(topic="negative_pool")["scenario"].to_list() == ["loss"]


@pytest.mark.parametrize(
    ("name", "left"),
    [
        ("neutral", 0),
        ("joint_neutral", 0),
        ("vat", 0),
        ("joint_vat", 0),
        ("food", 0.9),
        ("excise", 0.5),
    ],
)
def test_what_the_treasury_keeps(results, name, left):
    assert revenue(results, name) / revenue(results, "kept") == pytest.approx(left, abs=1e-9)


def test_a_cut_scales_the_rates_of_its_goods_alone(results):
    cuts = dict(results.rebates.select("scenario", "amount").iter_rows())
    vat = np.array([0.05, 0.05, 0.2, 0.2, 0.2, 0.2])
    assert_allclose(column(results.prices, "vat_rate", scenario="vat"), vat * (1 - cuts["vat"]))
    assert_allclose(
        column(results.prices, "vat_rate", scenario="food"), vat * (1 - cuts["food"] * (vat < 0.1))
    )
    assert column(results.prices, "specific_rate", scenario="excise").max() == pytest.approx(
        0.5 * (1 - cuts["excise"])
    )


@pytest.mark.parametrize("name", ["adults", "vat"])
def test_before_recycling_is_the_scenario_without_it(results, name):
    assert_allclose(
        column(results.unrecycled_deciles, "gain", scenario=name),
        column(results.deciles, "gain", scenario="kept"),
    )


def test_goods_add_up_to_households_and_to_totals(results):
    kinds = ["expenditure", "vat", "excise_specific", "carbon_cost", "emissions"]
    goods = results.household_goods
    key = ["scenario", "household_id"]
    parts = [*kinds, "carbon_imported", "emissions_direct"]
    summed = goods.group_by(key).agg(pl.col(parts).sum()).sort(key)
    assert_allclose(
        summed.select(parts), results.household_results.sort(key).select(parts), atol=1e-8
    )
    key = ["scenario", "coicop"]
    weighted = goods.group_by(key).agg((pl.col(kinds) * pl.col("weight")).sum()).sort(key)
    assert_allclose(weighted.select(kinds), results.good_totals.sort(key).select(kinds))
    key = ["scenario", "decile"]
    means = ["expenditure", "tax", "carbon_cost", "emissions"]
    by_decile = results.decile_goods.group_by(key).agg(pl.col(means).sum()).sort(key)
    assert_allclose(by_decile.select(means), results.deciles.sort(key).select(means))


@pytest.mark.parametrize(
    ("recycling", "message"),
    [
        ({"scheme": "vat_cut", "goods": "01111"}, r"Abolishing it covers \d+% of the pool"),
        ({"scheme": "vat_cut", "goods": "99"}, "matches no good"),
        ({"scheme": "direct_tax_cut", "tax": "region"}, "not a number"),
        ({"scheme": "per_capita", "target": {"where": {"regoin": "south"}}}, "Did you mean region"),
        (
            {"scheme": "per_capita", "target": {"where": {"region": "suoth"}}},
            "suoth, which no household",
        ),
        ({"scheme": "per_capita", "target": {"deciles": 10, "poor": True}}, "reaches nobody"),
    ],
)
def test_bad_recycling(recycling, message, tmp_path):
    with pytest.raises(InputError, match=message):
        run_in_memory(write_economy(tmp_path, {"s": CARBON | {"recycling": recycling}}))


def test_a_neutral_transfer_under_a_demand_system_leaves_the_baselines_net_revenue(tmp_path):
    """The secant method finds it for a loss, for a gain, and for pools that are close to zero."""
    rates = [0.0, 0.6, *(0.2 + step * 1e-9 for step in (-3, -2, 1, 2, 3))]
    neutral = {"scheme": "per_capita", "budget_neutral": True}
    scenarios = {
        f"rate {number}": {"vat": {"01": rate}, "recycling": neutral}
        for number, rate in enumerate(rates)
    }
    country = {"taxes": {"vat": "20%"}}
    results = run(tmp_path, PEOPLE, country=country, scenarios=scenarios, behaviour="les")
    totals = results.totals
    assert_allclose(totals["net_revenue"], totals["net_revenue"][0], rtol=1e-12)
    assert np.sign(totals["transfer"][1:]).to_list() == [-1, 1, -1, -1, 1, 1, 1]
    # Part of a transfer comes back as VAT, so the transfers exceed the pool.
    assert (totals["transfer"][1:] / results.rebates["pool"] > 1.1).all()


def test_a_tax_cut_brings_no_warning_about_the_rates_that_it_sets(tmp_path):
    """The VAT cut gives every good a rate in place of its class, and the excise all but goes."""
    survey = pl.DataFrame(
        {"household_id": ["a"], "weight": 1, "income": 3000, "persons": 1, "x01": 990, "x0722": 200}
    )
    taxes = {
        "vat": {"standard": "0%", "all": "standard", "0722": "0%"},
        "excises": {"0722": {"price": 2, "specific": 1}},
    }
    rise = {"vat": {"standard": "10%"}, "behaviour": "constant_quantities"}
    scenarios = {
        "vat": rise | {"recycling": {"scheme": "vat_cut", "share": "50%"}},
        "excise": rise | {"recycling": "excise_cut"},
    }
    results = run(tmp_path, survey, country={"taxes": taxes}, scenarios=scenarios)
    assert results.rebates["amount"].to_list() == pytest.approx([0.5, 0.99])
    assert results.notes.filter(level="warning").drop_nulls("scenario").is_empty()
