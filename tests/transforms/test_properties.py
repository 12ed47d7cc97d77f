"""Identities that hold for any study, tried on seeded random ones."""

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from whopays.catalog.tables.schemas import declared_tables
from whopays.flows.stages import simulation
from whopays.transforms import model
from whopays.transforms.households import demand_response

from studies import BEHAVIOURS, budget_survey, income_survey, run

pytestmark = pytest.mark.parametrize("seed", range(3))

RESULTS = (
    "prices",
    "household_results",
    "deciles",
    "decile_goods",
    "totals",
    "good_totals",
    "indicators",
)
TAX = pl.sum_horizontal("vat", "excise_specific", "excise_ad_valorem")


def random_scenarios(seed):
    rng = np.random.default_rng(seed)
    recycling = [
        None,
        "own_extra_tax",
        "per_capita",
        {"scheme": "per_household", "budget_neutral": True},
    ]
    return {
        f"{behaviour} {i}": {
            "vat": {code: float(rng.uniform(0, 0.4)) for code in ("all", "011", "045")},
            "excises": {"0722": {"specific": float(rng.uniform(0.3, 0.9))}},
            "pass_through": float(rng.uniform(0.4, 1.3)),
            "producer_prices": {"04": float(rng.uniform(-0.2, 0.5))},
            "consumer_prices": {"11": float(rng.uniform(-0.2, 0.5))},
            "behaviour": behaviour,
            "recycling": scheme,
        }
        for behaviour in BEHAVIOURS
        for i, scheme in enumerate(recycling)
    }


def awkward_budgets(seed):
    """Return a survey with a debtor, a household without spending, a refund, and tied donors."""
    survey = budget_survey(seed=seed).with_row_index("row")
    row = pl.col("row")
    goods = pl.col("^x.*$")
    return (
        survey.with_columns(
            goods * (row != 1),
            income=pl.when(row == 0).then(-500).otherwise(pl.col("income").round_sig_figs(1)),
        )
        .with_columns(x07111=pl.when(row == 2).then(-1000).otherwise("x07111"))
        .drop("row")
    )


def assert_close(left, right):
    assert_frame_equal(left, right, rel_tol=1e-11, abs_tol=1e-9)


@pytest.mark.parametrize("matched", [False, True])
@pytest.mark.slow
def test_accounts_add_up(tmp_path, seed, matched):
    income = income_survey() if matched else None
    results = run(tmp_path, awkward_budgets(seed), income, scenarios=random_scenarios(seed))
    households = results.household_results
    assert len(households) == 13 * (200 if matched else 300)
    np.testing.assert_allclose(
        households["expenditure"] + households["saving"],
        households["income"] + households["transfer"],
        atol=1e-8,
    )

    # The view works good by good, in SQL, where the kernel never forms a good's spending.
    amounts = ["expenditure", "vat", "excise_specific", "excise_ad_valorem"]
    key = ["scenario", "household_id"]
    summed = results.household_goods.group_by(key).agg(pl.col(amounts).sum())
    assert_close(
        households.select(key).join(summed, on=key, how="left", maintain_order="left").fill_null(0),
        households.select(*key, *amounts),
    )
    by_good = results.good_totals.group_by("scenario", maintain_order=True).agg(
        pl.col(amounts).sum()
    )
    assert_close(by_good, results.totals.select("scenario", *amounts))
    key = ["scenario", "decile"]
    by_decile = results.decile_goods.group_by(key).agg(pl.col("expenditure", "tax").sum())
    assert_close(by_decile.sort(key), results.deciles.select(*key, "expenditure", "tax").sort(key))

    totals = results.totals
    np.testing.assert_allclose(
        totals.select(TAX - pl.col("transfer")).to_series(), totals["net_revenue"]
    )
    neutral = totals.filter(pl.col("scenario").str.ends_with("3"))["net_revenue"]
    np.testing.assert_allclose(neutral, [totals["net_revenue"][0]] * 3, rtol=1e-12)


def test_an_empty_reform_changes_nothing(tmp_path, seed):
    same = {
        "vat": {"01": "6%"},
        "pass_through": 0.3,
        "recycling": {"scheme": "per_capita", "budget_neutral": True},
    }
    scenarios = {"empty": None, "same": same, "other": {"vat": "3%"}}
    results = run(tmp_path, awkward_budgets(seed), scenarios=scenarios, behaviour=BEHAVIOURS[seed])
    assert (results.household_results.filter(scenario="baseline")["gain"] == 0).all()
    for name in RESULTS:
        baseline = results[name].filter(scenario="baseline").drop("scenario")
        for scenario in ("empty", "same"):
            assert_frame_equal(
                results[name].filter(scenario=scenario).drop("scenario"), baseline, check_exact=True
            )


@pytest.mark.slow
def test_adding_a_scenario_moves_no_other(tmp_path, seed):
    surveys = awkward_budgets(seed), income_survey()
    scenarios = random_scenarios(seed)
    few = dict(list(scenarios.items())[seed + 1 :: 5])
    before = run(tmp_path / "a", *surveys, scenarios=few)
    after = run(tmp_path / "b", *surveys, scenarios=scenarios)
    for name in RESULTS:
        assert_close(after[name].filter(pl.col("scenario").is_in(["baseline", *few])), before[name])


@pytest.mark.slow
def test_the_order_of_rows_changes_no_result(tmp_path, seed):
    surveys = awkward_budgets(seed), income_survey()
    shuffled = [survey.sample(fraction=1, shuffle=True, seed=seed) for survey in surveys]
    one = run(tmp_path / "a", *surveys, scenarios=random_scenarios(seed))
    other = run(tmp_path / "b", *shuffled, scenarios=random_scenarios(seed))
    for name in (*RESULTS, "households", "expenditures", "matches", "notes"):
        assert_frame_equal(one[name], other[name], check_exact=True)


@pytest.mark.slow
def test_blocks_of_households_and_scenarios_change_no_result(tmp_path, seed, monkeypatch):
    surveys = awkward_budgets(seed), income_survey() if seed else None
    scenarios = random_scenarios(seed)
    # A demand system also works in blocks of households, and so sizes its recycling over them.
    for name in ("constant_quantities 0", "constant_quantities 1", "constant_quantities 3"):
        scenarios[f"les {name[-1]}"] = scenarios[name] | {"behaviour": "les"}
    scenarios["les cut"] = {"vat": {"01": "9%"}, "behaviour": "les", "recycling": "vat_cut"}
    whole = run(tmp_path / "a", *surveys, scenarios=scenarios)

    households = len(whole.household_results.filter(scenario="baseline"))
    monkeypatch.setattr(simulation, "ROWS_PER_STAGE", 3 * households)
    monkeypatch.setattr(model, "ROWS_AT_ONCE", 2 * households)
    monkeypatch.setattr(model, "FEWEST_REFORMS_AT_ONCE", 1)
    monkeypatch.setattr(demand_response, "HOUSEHOLDS_PER_BLOCK", 77)
    split = run(tmp_path / "b", *surveys, scenarios=scenarios)

    blocks = split.stages.filter(stage="simulate")["part"]
    assert blocks.str.contains(r"^scenarios \d+-\d+$").sum() >= 6
    by_scenario = ("rebates", "household_responses", "group_results", "decile_spread", "gain_parts")
    for name in (*RESULTS, *by_scenario):
        key = declared_tables()[name].key
        assert len(whole[name])
        assert_frame_equal(
            split[name].sort(key), whole[name].sort(key), rel_tol=1e-12, abs_tol=1e-12
        )
    assert_frame_equal(split.notes, whole.notes, check_row_order=False)


@pytest.mark.slow
def test_splitting_households_changes_no_total_or_indicator(tmp_path, seed):
    whole = awkward_budgets(seed)
    if seed == 0:  # cumulative weights then fall exactly on the cuts
        whole = whole.with_columns(
            weight=0.1, persons=1, children=0, income=pl.col("income") + pl.int_range(300)
        )
    halves = whole[::3].with_columns(pl.col("weight") / 2)
    rest = whole.join(halves, on="household_id", how="anti")
    split = pl.concat([rest, halves, halves.with_columns(pl.col("household_id") + "b")])
    before, after = (
        run(tmp_path / name, survey, scenarios=random_scenarios(seed))
        for name, survey in (("a", whole), ("b", split))
    )
    for name in ("totals", "good_totals", "indicators", "deciles"):
        assert_close(
            before[name].drop("sample", strict=False), after[name].drop("sample", strict=False)
        )
