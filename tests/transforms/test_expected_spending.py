"""Groups keep their spending where the surveys differ in covariates, and codes stay apart."""

import numpy as np
import polars as pl
import pytest

from whopays.catalog.study.schema import Matching
from whopays.catalog.tables.levels import levels_of
from whopays.transforms.impute.expected import ExpectedSpending
from whopays.transforms.impute.samples import prepare_samples

from studies import harmonised, run_in_memory


def households(size, **columns):
    rng = np.random.default_rng(size)
    usual = {
        "household_id": np.arange(size).astype(str),
        "weight": 100.0,
        "persons": 1,
        "income": 20_000 * rng.lognormal(0, 0.3, size),
    }
    return pl.DataFrame(usual | columns)


def run(budget, income, scenario, matching=None, **study):
    country = {
        "budget_survey": budget,
        "income_survey": income,
        "matching": {"splits": 0} | (matching or {}),
        "taxes": {"vat": "25%"},
    }
    settings = {"countries": {"XA": country}, "scenarios": {"s": scenario}}
    return run_in_memory(settings | {"behaviour": "constant_quantities"} | study)


def losses(results, grouping):
    groups = results.group_results.filter(scenario="s", grouping=grouping)
    return {level: -gain for level, gain in groups.select("level", "gain").rows()}


def test_a_group_with_unusual_covariates_keeps_their_effect():
    """Each room saves 500, and both areas spend 2,000. Rural homes have four rooms more."""
    is_rural = np.arange(600) % 5 == 0
    area = np.where(is_rural, "rural", "urban")
    extra_rooms = np.arange(600) % 3
    rooms = 4 * is_rural + extra_rooms
    budget = households(600, area=area, rooms=rooms, x0722=2500.0 - 500 * extra_rooms)
    income = households(600, area=area, rooms=4 * is_rural)
    samples = prepare_samples(
        harmonised(budget, "budget").as_budget_survey(),
        harmonised(income, "income").households,
        Matching(covariates=["rooms"]),
        ["area"],
    )
    model = ExpectedSpending.fit(samples.donors, samples.baskets)
    expected = model.predict(samples.recipients, np.arange(600))[:, 0]
    assert expected == pytest.approx(2500)


def test_rare_goods_do_not_explode_in_crossings_of_groups_that_have_no_donor():
    """Both surveys come from one population, in which few buy each of 40 goods."""
    rng = np.random.default_rng(0)
    names = ["first", "second", "third", "fourth"]

    def grouped(size):
        return households(size, **{name: rng.choice(list("abcd"), size) for name in names})

    budget = harmonised(grouped(300).with_columns(x0111=1.0), "budget").as_budget_survey()
    recipients = harmonised(grouped(1000), "income").households
    samples = prepare_samples(budget, recipients, Matching(), names)
    spending = (rng.random((300, 40)) < 0.015) * rng.lognormal(5, 1, (300, 40))
    expected = ExpectedSpending.fit(samples.donors, spending).predict(
        samples.recipients, np.arange(1000)
    )
    # With some four buyers, the standard error of a good's mean is about as large as that mean.
    assert expected.mean() < 2 * spending.mean()


@pytest.mark.slow
def test_engel_curves_keep_the_groups_mix_of_goods_inside_a_category():
    """Everybody spends 1,000 on meat: rural households on beef alone, and urban ones on pork."""
    area = np.where(np.arange(300) % 3 == 0, "rural", "urban")
    beef = 1000.0 * (area == "rural")
    budget = households(300, area=area, x01121=beef, x01122=1000 - beef)
    scenario = {"consumer_prices": {"01121": "+10%"}}
    results = run(
        budget, households(300, area=area), scenario, {"method": "engel"}, groupings=["area"]
    )
    assert losses(results, "area") == pytest.approx({"rural": 100, "urban": 0}, abs=0.5)


@pytest.mark.parametrize(
    ("first", "second", "levels"),
    [
        (["North", "01", "2.0"], ["north", "1", "2"], ["north", "1", "2"]),
        (["A", "a", "01", "1"], ["A", "A", "01", "1.0"], ["A", "A", "01", "1"]),
    ],
)
def test_spellings_are_one_level_unless_a_survey_has_both(first, second, levels):
    assert levels_of(pl.Series(first), pl.Series(second))[1].to_list() == levels


@pytest.mark.parametrize("matching", [{}, {"classes": ["zone"], "covariates": ["zone"]}], ids=str)
def test_codes_that_differ_only_in_case_keep_their_own_spending(matching):
    """Zone A spends a fifth of its income on fuel, and zone a none."""
    zone = np.where(np.arange(200) % 2 == 0, "a", "A")
    income = households(200, zone=zone, income=20_000.0)
    budget = income.with_columns(x0111=3000.0, x0722=4000.0 * (zone == "A"))
    scenario = {"consumer_prices": {"0722": "+10%"}}
    results = run(budget, income, scenario, matching, groupings=["zone"])
    assert losses(results, "zone") == pytest.approx({"A": 400, "a": 0})
    own = results.group_results.filter(scenario="s", grouping="zone").sort("level")
    assert own["budget_survey_gain"].to_list() == pytest.approx([-400, 0])


@pytest.mark.slow
def test_a_search_warns_of_its_objectives_deciles_if_they_lost_their_spending():
    """Only the poorest fifth buys coal, but the classes give everybody a donor from the rest."""
    income = households(400).sort("income")
    is_poor = np.arange(400) < 80
    budget = income.with_columns(
        x0111=3000.0, x0454=500.0 * is_poor, zone=np.where(is_poor, "poor", "other")
    )
    search = {
        "scenario": "s",
        "vary": {"consumer_prices.0111": {"from": "+1%", "to": "+2%"}},
        "maximise": {"figure": "gain", "deciles": [1, 2]},
        "evaluations": 20,
    }
    scenario = {"consumer_prices": {"0454": "+10%", "0111": "+1%"}}

    def warnings(recipients):
        results = run(budget, recipients, scenario, {"classes": ["zone"]}, optimise={"o": search})
        return results.notes.filter(topic="target_not_kept")["message"].to_list()

    zones = pl.Series("zone", np.where(np.arange(400) == 399, "poor", "other"))
    (message,) = warnings(income.with_columns(zones))
    assert "the objective's group of deciles" in message
    assert "too low" in message
    assert not warnings(budget.drop("^x.*$"))
