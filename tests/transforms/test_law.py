"""Reforms in the terms of the law, joint reforms, uprating and the accounts, worked out by hand."""

import numpy as np
import polars as pl
import pytest
import yaml
from scipy.optimize import brentq

from whopays.catalog import InputError
from whopays.catalog.reference.classifications import classification

from miniatures import HBS_2010, HBS_2015, write, write_joint_reform
from studies import BEHAVIOURS, budget_survey, counts, income_survey, run, run_in_memory

CLASSES = {
    "standard": "20%",
    "reduced": "10%",
    "all": "standard",
    "01": "reduced",
    "02": "zero",
    "04": "exempt",
}


def household(**spending):
    return pl.DataFrame({"household_id": "a", "weight": 1, "income": 1000, "persons": 1} | spending)


def column(results, name, scenario):
    return results.prices.filter(scenario=scenario)[name].to_list()


def test_classes_and_exemptions(tmp_path):
    scenarios = {
        "reduced": {"vat": {"reduced": "12%"}},
        "zero": {"vat": {"zero": "5%"}},
        "standard": {"vat": {"standard": "30%"}},
        "moved": {"vat": {"03": "reduced", "04": "zero"}},
        "flat": {"vat": "15%"},
    }
    taxes = {"vat": CLASSES, "exempt_inputs": "25%"}
    results = run(
        tmp_path,
        household(x01=110, x02=100, x03=120, x04=105),
        None,
        {"taxes": taxes},
        scenarios=scenarios,
    )
    expected = {
        "baseline": [0.1, 0, 0.2, 0.05],
        "reduced": [0.12, 0, 0.2, 0.05],
        "zero": [0.1, 0.05, 0.2, 0.05],
        "standard": [0.1, 0, 0.3, 0.075],
        "moved": [0.1, 0, 0.1, 0],
        "flat": [0.15] * 4,
    }
    for name, rates in expected.items():
        assert column(results, "vat_rate", name) == pytest.approx(rates)
    assert column(results, "vat_class", "baseline") == ["reduced", "zero", "standard", "exempt"]
    assert results.notes.filter(topic="exemption_lost")["scenario"].to_list() == ["flat"]


def test_an_excise_is_scaled_or_restated_in_its_own_unit(tmp_path):
    diesel = {"price": 1.5, "unit": "l", "specific": 400, "per": "1000 l"}
    scenarios = {
        "scaled": {"excises": {"07": "+10%"}},
        "same unit": {"excises": {"0722": {"specific": 440}}},
        "other unit": {"excises": {"07221": {"specific": 0.44, "per": "litre"}}},
        "slip": {"excises": {"07221": {"specific": 0.44}}},
        "abolished": {"excises": {"07221": "-100%"}},
    }
    taxes = {"vat": "20%", "excises": {"07221": diesel}}
    results = run(
        tmp_path, household(x07221=300, x07224=300), None, {"taxes": taxes}, scenarios=scenarios
    )
    for name in list(scenarios)[:3]:
        assert column(results, "consumer_price", name) == pytest.approx([1.5 + 0.04 * 1.2, 1.2])
    assert column(results, "specific_rate", "abolished") == [0, 0]
    assert results.notes.filter(topic="excise_vanishes")["scenario"].to_list() == ["slip"]


def test_an_excise_on_the_net_price_follows_the_vat_rate(tmp_path):
    taxes = {"vat": "21%", "excises": {"0451": {"ad_valorem": "5%", "ad_valorem_of": "net_price"}}}
    results = run(
        tmp_path, household(x0451=500), None, {"taxes": taxes}, scenarios={"cut": {"vat": "10%"}}
    )
    assert results.prices["consumer_price"].to_list() == pytest.approx([1.05 * 1.21, 1.05 * 1.10])


@pytest.mark.parametrize("seed", range(3))
def test_a_minimum_excise_against_a_root_finder(tmp_path, seed):
    rng = np.random.default_rng(seed)
    floor = [150, 185, 200][seed]
    reforms = [
        (rng.uniform(30, 90), rng.uniform(120, 260), rng.uniform(0.3, 1), rng.uniform(-0.3, 0.6))
        for _ in range(12)
    ]
    scenarios = {
        f"r{i}": {
            "excises": {"022": {"specific": float(a), "minimum": float(m)}},
            "pass_through": float(theta),
            "producer_prices": float(push),
        }
        for i, (a, m, theta, push) in enumerate(reforms)
    }
    excise = {"price": 300, "specific": 60, "ad_valorem": "40%", "minimum": floor}
    results = run(
        tmp_path,
        household(x022=600),
        None,
        {"taxes": {"vat": "21%", "excises": {"022": excise}}},
        scenarios=scenarios,
    )

    def net(q, a, m):
        return q / 1.21 - max(a + 0.4 * q, m)

    assert results.totals.select(pl.col("excise_specific") + pl.col("excise_ad_valorem"))[
        0, 0
    ] == pytest.approx(2 * max(180, floor))
    for i, (a, m, theta, push) in enumerate(reforms):
        p = net(300, 60, floor) * (1 + push)
        q0 = brentq(lambda q, p=p: net(q, 60, floor) - p, 100, 2000)
        lowest = max(a / (1 / 1.21 - 0.4), 1.21 * m) * (1 + 1e-9)
        q1 = brentq(
            lambda q, a=a, m=m, t=theta, p=p, q0=q0: q0 * (1 - t) + t * p * q / net(q, a, m) - q,
            lowest,
            5000,
        )
        assert column(results, "consumer_price", f"r{i}") == pytest.approx([q1], rel=1e-10)


def test_a_good_of_several_parts_pays_what_they_would(tmp_path):
    """With the HICP's weights as the split, the mix and the split are the same households."""
    survey = household(x0722=600)
    scenarios = {"up": {"excises": {"07221": "+50%"}, "vat": {"standard": "25%"}}}
    shares = classification("ecoicop").meaning("0722")
    mixed, split = (
        run(
            tmp_path / name,
            survey,
            None,
            {"taxes": "BE-2024", "budget_survey": {"path": "budget.csv"} | settings},
            scenarios=scenarios,
            behaviour="constant_quantities",
            classification="ecoicop",
        )
        for name, settings in (("a", {}), ("b", {"split": {"0722": shares}}))
    )
    for name in ("vat", "excise_specific", "gain"):
        assert mixed.totals[name].to_list() == pytest.approx(split.totals[name].to_list())
    assert counts(mixed.notes)["mixed_good"] == 1


def test_one_code_is_bread_in_one_wave_and_flour_in_another(tmp_path):
    countries = {}
    for code, files in (("BE", HBS_2010), ("FR", HBS_2015)):
        countries[code] = {
            "budget_survey": {"format": "eurostat-hbs", "path": write(tmp_path, files).name}
        }
    study = {"countries": countries, "scenarios": {"bread": {"vat": {"01113": "10%"}}}}
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
    with pytest.raises(InputError, match="01113 means other goods in BE than in FR"):
        run_in_memory(tmp_path / "study.yaml")
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study | {"classification": "ecoicop"}))
    taxed = run_in_memory(tmp_path / "study.yaml").prices.filter(pl.col("vat_rate") > 0)
    assert taxed.select("country", "coicop").rows() == [("BE", "01112"), ("FR", "01113")]


def test_a_joint_reform_from_two_euromod_outputs(tmp_path):
    study = write_joint_reform(tmp_path)
    joint = study["scenarios"]["joint"]
    results = run_in_memory(tmp_path / "study.yaml")
    rich, poor = results.household_results.filter(scenario="joint").to_dicts()
    assert (rich["income_change"], poor["income_change"], poor["income"]) == (0, 1560, 15600)
    assert (poor["expenditure"], poor["gain"]) == pytest.approx((1716, 17160 / 1.1**0.1 - 15600))
    assert results.totals["net_revenue"][1] == pytest.approx(
        (120.5 * 3600 + 80 * 1716) / 11 - 80 * 1560
    )
    assert "baseline_not_simulated" not in counts(results.notes)
    joint["incomes"]["path"] = (tmp_path / "reform.txt").rename(tmp_path / "be_2025_std.txt").name
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
    assert counts(run_in_memory(tmp_path / "study.yaml").notes)["reform_of_other_year"] == 2


@pytest.mark.parametrize("behaviour", BEHAVIOURS)
def test_a_joint_reforms_accounts_add_up(tmp_path, behaviour):
    people = income_survey()
    new = people.select(
        "household_id", income=pl.col("income") * 0.97 + 200 - 90_000 * (pl.int_range(200) == 5)
    )
    new.reverse().write_csv(tmp_path / "new.csv")
    joint = {"incomes": "new.csv", "vat": {"01": "21%"}}
    scenarios = {
        "joint": joint,
        "neutral": joint | {"recycling": {"scheme": "per_capita", "budget_neutral": True}},
    }
    results = run(tmp_path, budget_survey(), people, scenarios=scenarios, behaviour=behaviour)
    rows = results.household_results.filter(scenario="neutral")
    np.testing.assert_allclose(
        rows["expenditure"] + rows["saving"], new["income"] + rows["transfer"]
    )
    assert results.totals["net_revenue"][2] == pytest.approx(
        results.totals["net_revenue"][0], rel=1e-12
    )
    for table in (
        results.good_totals,
        results.household_goods.with_columns(pl.col("vat") * pl.col("weight")),
    ):
        np.testing.assert_allclose(
            table.group_by("scenario").agg(pl.col("vat").sum()).sort("scenario")["vat"],
            results.totals["vat"],
        )
    new[1:].write_csv(tmp_path / "new.csv")
    with pytest.raises(InputError, match="lacks 1 of the population's households"):
        run_in_memory(tmp_path / "study.yaml")


def test_uprating_and_an_exchange_rate(tmp_path):
    survey = {"path": "budget.csv", "year": 2020, "exchange_rate": 2}
    indices = {
        "incomes": {2020: 80, 2022: 100},
        "prices": {"all": {2020: 1, 2022: 1.1}, "045": {2020: 1, 2022: 2}},
    }
    stated, default = (
        run(
            tmp_path / name,
            household(x01=300, x0451=100),
            None,
            {"budget_survey": survey, "uprate": uprate},
        )
        for name, uprate in (("a", indices | {"to": 2022}), ("b", 2022))
    )
    assert stated.households["income"][0] == 2500
    assert stated.expenditures["amount"].to_list() == pytest.approx([660, 400])
    # Eurostat's published rates for the euro area: 2.6% in 2021, and 8.4% in 2022.
    assert default.households["income"][0] == pytest.approx(2000 * 1.026 * 1.084, rel=1e-3)
    assert (
        default.notes.filter(pl.col("message").str.contains("euro area"))["topic"].to_list()
        == ["foreign_index"] * 2
    )


@pytest.mark.parametrize("method", ["predictive_mean", "engel"])
def test_spending_scaled_to_the_accounts_has_their_totals(tmp_path, method):
    spending = {"01": 4000, "04": 9000, "042": 6000, "045": 1500}
    accounts = {"unit": "million", "spending": spending, "scale": True, "revenue": {"vat": 5000}}
    country = {"national_accounts": accounts, "matching": {"method": method}}
    results = run(tmp_path, budget_survey(), income_survey(), country)
    by_household = results.household_goods.with_columns(pl.col("expenditure") * pl.col("weight"))
    for table in (results.good_totals, by_household):
        totals = [
            table.filter(pl.col("coicop").str.starts_with(code))["expenditure"].sum()
            for code in ("01", "04", "045")
        ]
        assert totals == pytest.approx([4e9, 3e9, 1.5e9])
    assert by_household["expenditure"].sum() == pytest.approx(results.totals["expenditure"][0])
    found = dict(results.coverage.select("item", "national_accounts").rows())
    assert (found["04"], found["05"], found["all"], found["vat"]) == (3e9, None, None, 5e9)
