"""The match keeps the differences between groups, shows the budget survey's, and warns.

Both surveys come from one invented population, so every recipient's true spending is known.
"""

from functools import cache

import numpy as np
import polars as pl
import pytest

import whopays as wp
from whopays.catalog.study.disclosure import Disclosure
from whopays.reports.disclosure.budget_survey import budget_survey_flag, with_budget_survey_hidden

from studies import counts, run_in_memory

RISE = 0.1
FUEL = {"consumer_prices": {"0722": "+10%"}}
SEVERAL = ["area", "district", "tenure", "cars"]
WARNINGS = {"grouping_unmatched", "group_without_donors", "grouping_not_kept", "target_not_kept"}


def invented(size, seed, rural_income=1.0):
    """Food follows income closely. Fuel is noisy, so the paper's distance leaves it out."""
    rng = np.random.default_rng(seed)
    is_rural = rng.random(size) < 0.3
    district = rng.integers(8, size=size)
    rents = rng.random(size) < np.where(is_rural, 0.15, 0.4)
    cars = rng.binomial(3, 0.3, size)
    persons = rng.integers(1, 5, size)
    income = 15_000 * np.sqrt(persons) * rng.lognormal(0, 0.4, size)
    income *= np.where(is_rural, rural_income, 1)
    fuel = 0.03 * income * (1 + is_rural) * (1 + district / 8) * (1 + cars / 2)
    return pl.DataFrame(
        {
            "household_id": [f"{number:05d}" for number in range(size)],
            "weight": rng.uniform(50, 150, size),
            "income": income,
            "persons": persons,
            "children": rng.binomial(persons - 1, 0.3),
            "area": np.where(is_rural, "rural", "urban"),
            "district": [f"d{number}" for number in district],
            "tenure": np.where(rents, "rent", "own"),
            "cars": cars,
            "coin": rng.choice(["heads", "tails"], size),
            "x0111": 30 * np.sqrt(income) * rng.lognormal(0, 0.1, size),
            "x0411": 0.2 * income * rents,
            "x0722": fuel * rng.gamma(3, 1 / 3, size),
        }
    )


BUDGET = invented(1500, seed=1)
TRUTH = invented(2000, seed=2)


def run(budget=BUDGET, truth=TRUTH, matching=None, scenario=FUEL, **study):
    country = {"budget_survey": budget, "taxes": {"vat": "25%"}}
    if truth is not None:
        country["income_survey"] = truth.drop("^x.*$")
        country["matching"] = {"splits": 0} | (matching or {})
    settings = {"behaviour": "constant_quantities", "equivalence_scale": "square_root"} | study
    return run_in_memory({"countries": {"XA": country}, "scenarios": {"s": scenario}} | settings)


def losses(survey, grouping):
    """Return each group's mean loss from dearer fuel, and its standard error, by the textbook."""
    weight = pl.col("weight") * pl.col("persons")
    loss = RISE * pl.col("x0722") / pl.col("persons").sqrt()
    mean = (weight * loss).sum() / weight.sum()
    variance = ((weight * (loss - mean)) ** 2).sum() * len(survey) / (len(survey) - 1)
    groups = survey.group_by(level=pl.col(grouping).cast(pl.String))
    return groups.agg(loss=mean, error=variance.sqrt() / weight.sum()).sort("level")


def groups_of(results, grouping):
    return results.group_results.filter(scenario="s", grouping=grouping).sort("level")


def errors_off(results, grouping, truth=TRUTH):
    """Return how many of both surveys' standard errors each group is from its true loss."""
    true = losses(truth, grouping)
    error = np.hypot(true["error"], losses(BUDGET, grouping)["error"])
    return np.abs((-groups_of(results, grouping)["gain"] - true["loss"]) / error).to_numpy()


def warnings_of(results):
    return WARNINGS & set(results.notes.filter(level="warning")["topic"])


@cache
def true_deciles():
    return run(TRUTH, None).deciles.filter(scenario="s")["gain"].to_list()


def rebate(**target):
    return FUEL | {"recycling": {"scheme": "per_capita", "target": target}}


@pytest.mark.slow
@pytest.mark.parametrize(
    "matching",
    [
        {},
        {"method": "engel"},
        {"covariates": ["persons"], "classes": ["coin"], "neighbours": 3},
        {"max_reuse": 2},
    ],
    ids=str,
)
def test_several_groupings_with_thin_cells_all_keep_their_true_losses(matching):
    results = run(matching=matching, groupings=SEVERAL)
    for grouping in SEVERAL:
        assert errors_off(results, grouping).max() < 3
    assert not warnings_of(results)

    deciles = results.deciles.filter(scenario="s")["gain"]
    assert deciles.to_list() == pytest.approx(true_deciles(), rel=0.2)
    if "max_reuse" in matching:
        assert results.matches["donor_id"].value_counts()["count"].max() == 2
    if "classes" in matching:
        pairs = results.matches.join(TRUTH, "household_id")
        pairs = pairs.join(BUDGET, left_on="donor_id", right_on="household_id")
        assert (pairs["coin"] == pairs["coin_right"]).all()


def test_a_group_that_is_richer_in_the_income_survey_spends_more():
    richer = invented(2000, seed=2, rural_income=1.5)
    results = run(truth=richer, groupings=["area"])
    assert errors_off(results, "area", richer).max() < 3
    assert errors_off(results, "area", TRUTH)[0] > 5
    assert not warnings_of(results)


def test_neither_the_order_of_rows_nor_that_of_groupings_changes_the_match():
    matches = run(groupings=["area", "cars"]).matches
    assert run(BUDGET.reverse(), TRUTH.reverse(), groupings=["cars", "area"]).matches.equals(
        matches
    )


def test_a_grouping_that_the_budget_survey_lacks_leaves_the_papers_match_and_warns():
    results = run(BUDGET.drop("area"), groupings=["area"])
    assert results.matches.equals(run(BUDGET.drop("area")).matches)
    assert warnings_of(results) == {"grouping_unmatched"}
    assert groups_of(results, "area")["budget_survey_gain"].count() == 0


def test_a_level_that_only_one_survey_has_warns_and_leaves_the_others_kept():
    budget = BUDGET.with_columns(pl.col("district").str.to_uppercase().replace("D3", "elsewhere"))
    results = run(budget, groupings=["district"])
    assert warnings_of(results) == {"group_without_donors"}
    assert counts(results.notes)["group_without_donors"] == (TRUTH["district"] == "d3").sum()
    assert np.delete(errors_off(results, "district"), 3).max() < 3
    has_figure = groups_of(results, "district")["budget_survey_gain"].is_not_null()
    assert has_figure.to_list() == [district != 3 for district in range(8)]


def test_classes_that_force_other_groups_donors_warn_that_the_grouping_was_not_kept():
    budget = BUDGET.with_columns(side="area", x0411=1e3 * (pl.col("area") == "rural"))
    truth = TRUTH.with_columns(side=pl.col("area").replace({"rural": "urban", "urban": "rural"}))
    results = run(budget, truth, {"classes": ["side"]}, groupings=["area"])
    assert "grouping_not_kept" in warnings_of(results)


def test_each_group_has_the_budget_surveys_own_figure_with_its_standard_error():
    results = run(scenario=rebate(where={"area": "rural"}), groupings=["area"])
    groups = groups_of(results, "area")
    own = losses(BUDGET, "area")
    assert (-groups["budget_survey_gain"]).to_list() == pytest.approx(own["loss"].to_list())
    assert groups["budget_survey_gain_error"].to_list() == pytest.approx(own["error"].to_list())
    assert groups["budget_survey_sample"].to_list() == [
        (BUDGET["area"] == area).sum() for area in ("rural", "urban")
    ]
    without_transfer = groups["gain"] - groups["transfer"]
    assert groups["price_gain"].to_list() == pytest.approx(without_transfer.to_list())
    assert not warnings_of(results)


def test_the_standard_error_follows_the_surveys_clusters():
    twice = pl.concat([BUDGET, BUDGET.with_columns(pl.col("household_id") + "b")])
    clustered = twice.with_columns(psu=pl.col("household_id").str.head(5))
    errors = groups_of(run(clustered, groupings=["area"]), "area")["budget_survey_gain_error"]
    assert errors.to_list() == pytest.approx(losses(BUDGET, "area")["error"].to_list())


@pytest.mark.parametrize(
    ("budget", "target", "is_warned"),
    [
        (BUDGET, {"where": {"area": "rural"}}, True),
        (BUDGET.drop("coin"), {"where": {"coin": "heads"}}, True),
        (BUDGET, {"where": {"coin": "heads"}}, False),
        (BUDGET, {"deciles": "1 to 3"}, False),
    ],
)
def test_a_target_is_warned_of_only_if_its_spending_may_be_wrong(budget, target, is_warned):
    results = run(budget, scenario=rebate(**target))
    warned = results.notes.filter(topic="target_not_kept", level="warning")
    assert warned["scenario"].to_list() == ["s"] * is_warned
    assert results.group_results["budget_survey_gain"].count() == 0


def test_a_sweep_warns_of_its_target_as_its_scenario_does():
    sweep = {"shares": {"scenario": "s", "vary": {"recycling.share": ["50%", "100%"]}}}
    results = run(scenario=rebate(where={"area": "rural"}), sweep=sweep)
    assert results.notes.filter(topic="target_not_kept", stage="search")["count"].to_list() == [2]


@pytest.mark.slow
def test_replicates_rematch_within_the_groups():
    """Only rural households buy fuel, and in the income survey only the poorest are rural."""
    is_poor = pl.col("income") / pl.col("persons").sqrt() < 9_000
    truth = TRUTH.with_columns(
        area=pl.when(is_poor).then(pl.lit("rural")).otherwise(pl.lit("urban"))
    )
    budget = BUDGET.with_columns(x0722=0.05 * pl.col("income") * (pl.col("area") == "rural"))
    results = run(budget, truth, groupings=["area"], uncertainty={"replicates": 20})
    richest = results.intervals.filter(scenario="s", variable="gain", decile=10, measure="level")
    # A replicate that ignored the groups would give 30% of the richest a loss of about 150.
    assert richest["standard_error"].item() < 2


def test_the_default_covariates_leave_out_children_if_the_income_survey_lacks_them():
    incomes = TRUTH.drop("children", "^x.*$")
    by_default = wp.match(BUDGET, incomes, splits=0)
    assert by_default.matches.equals(wp.match(BUDGET, incomes, covariates=["persons"]).matches)


def test_few_budget_survey_households_are_hidden_and_cannot_be_had_by_subtraction():
    figures = ("income", "gain", "gain_error", "tax", "tax_error")
    groups = pl.DataFrame({"budget_survey_sample": [300, 5, 45, 40]}).with_columns(
        *(pl.lit(1.0).alias(f"budget_survey_{name}") for name in figures),
        *(pl.lit("a").alias(name) for name in ("scenario", "country", "grouping")),
        *(pl.lit(1.0).alias(name) for name in ("gain", "tax", "price_gain")),
    )
    public = with_budget_survey_hidden(groups, Disclosure())
    assert public["budget_survey_gain"].to_list() == [1, None, 1, None]
    flags = public.select(budget_survey_flag(Disclosure())).to_series()
    assert flags.to_list() == [None, "suppressed", "small sample", "suppressed"]


@pytest.mark.slow
def test_dearer_fuel_costs_rural_spain_more_as_in_its_budget_survey(shared):
    results = run_in_memory(shared / "faults/rural-gap/study.yaml", shared / "data")
    groups = results.group_results.filter(scenario="ets2_like", grouping="urbanisation")
    urban, _, rural = groups.sort("level").iter_rows(named=True)
    assert round(rural["budget_survey_gain"]) == -126
    assert round(urban["budget_survey_gain"]) == -85
    error = np.hypot(rural["budget_survey_gain_error"], urban["budget_survey_gain_error"])
    assert urban["gain"] - rural["gain"] == pytest.approx(126 - 85, abs=error)
    assert not warnings_of(results)
