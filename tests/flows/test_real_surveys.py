"""The public surveys, against the check values of their publishers."""

import polars as pl
import pytest

from whopays.flows import run_study

from studies import ROOT, counts, run


def baseline_indicators(results):
    return dict(
        results.indicators.filter(scenario="baseline").select("indicator", "value").iter_rows()
    )


@pytest.fixture(scope="module")
def spain(shared, tmp_path_factory):
    return run_study(
        ROOT / "examples/spain/study.yaml", tmp_path_factory.mktemp("spain"), data=shared / "data"
    )


def test_austria_has_the_indicators_of_the_laeken_vignette(shared, tmp_path):
    persons = pl.read_csv(
        shared / "data/surveys/at-eusilc-2006-synthetic/eusilc.csv.gz", infer_schema_length=None
    )
    members = persons.select(household_id="db030", age="age")
    members.write_csv(tmp_path / "members.csv")
    households = persons.unique("db030").select(
        household_id="db030", weight="db090", income=pl.col("eqIncome") * pl.col("eqSS"), x01=1
    )
    survey = {"path": "budget.csv", "members": "members.csv"}
    found = baseline_indicators(run(tmp_path, households, country={"budget_survey": survey}))
    assert found["poverty_line"] == pytest.approx(10859.236, abs=5e-4)
    assert found["poverty_rate"] == pytest.approx(0.1444422, abs=5e-8)
    assert found["gini"] == pytest.approx(0.2648962, abs=5e-8)
    assert found["s80_s20"] == pytest.approx(3.970004, abs=5e-7)
    assert found["poverty_gap"] == pytest.approx(0.189286, abs=5e-7)


def test_spain_has_the_indicators_of_ine(spain):
    found = baseline_indicators(spain)
    assert found["poverty_line"] == pytest.approx(9009.20, abs=0.005)
    assert found["poverty_rate"] == pytest.approx(0.2066, abs=5e-5)
    assert found["gini"] == pytest.approx(0.3297, abs=5e-5)
    assert found["s80_s20"] == pytest.approx(5.93, abs=0.005)
    assert spain.totals["households"][0] == pytest.approx(18_652_434.0, abs=0.05)
    assert spain.totals["population"][0] == pytest.approx(46_522_817.0, abs=0.05)


def test_spain_keeps_every_household(spain):
    results = spain.household_results
    assert (
        results.group_by("scenario")
        .agg(pl.col("household_id").n_unique())["household_id"]
        .to_list()
        == [15_887] * 4
    )
    assert results.drop("welfare").null_count().sum_horizontal()[0] == 0
    assert results.select(pl.all_horizontal(pl.col(pl.Float64).is_finite()).all()).item()


def test_spains_budget_survey_has_ines_means(spain):
    households = spain.households.filter(survey="budget")
    spending = spain.expenditures.join(households, on="household_id")
    weight = households["weight"].sum()
    assert spending["amount"].dot(spending["weight"]) / weight == pytest.approx(
        20_240.88, abs=0.005
    )
    assert households["income"].dot(households["weight"]) / weight / 12 == pytest.approx(
        2_168.27, abs=0.005
    )
    assert not spending["coicop"].str.starts_with("042").any()
    assert spain.goods["category"].null_count() == 0
    assert counts(spain.notes)["donor_low_income"] == 36


def test_spains_burden_falls_from_a_fifth_of_income_to_a_fourteenth(spain):
    burden = (
        spain.deciles.filter(scenario="baseline")
        .select(pl.col("tax") / pl.col("income"))
        .to_series()
    )
    assert burden[0] == pytest.approx(0.20, abs=0.02)
    assert burden[9] == pytest.approx(0.07, abs=0.01)


def test_a_progressive_reform_lowers_every_index_of_inequality(spain):
    values = spain.indicators.pivot("scenario", index="indicator", values="value")
    values = values.filter(pl.col("indicator").str.contains("gini|s80|atkinson"))
    assert len(values) == 4
    assert (values["zero_rate_food"] < values["baseline"]).all()
