"""The public surveys, against the check values of their publishers."""

import polars as pl
import pytest
import yaml

from whopays.catalog.tables.schemas import declared_tables

from studies import ROOT, counts, ingest, run, run_in_memory

pytestmark = pytest.mark.slow  # each test reads a whole survey


def baseline_indicators(results):
    return dict(
        results.indicators.filter(scenario="baseline").select("indicator", "value").iter_rows()
    )


@pytest.fixture(scope="module")
def spain(shared):
    return run_in_memory(ROOT / "examples/spain/study.yaml", shared / "data")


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
    results = results.select(
        name
        for name, column in declared_tables()["household_results"].columns.items()
        if not column.is_optional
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


def test_spains_coverage_is_of_ines_accounts(spain):
    coverage = {item: row for _, item, *row in spain.coverage.rows()}
    households = spain.totals["households"][0]
    rent = 94_422e6
    assert coverage["all"][1] / households == pytest.approx(20_240.88, abs=0.005)
    # The divisions are residents' spending, less that abroad, plus that of visitors.
    assert coverage["all"][2] == pytest.approx((614_652 - 6_157 + 14_033) * 1e6 - rent)
    assert coverage["vat"][0] == pytest.approx(spain.totals["vat"][0])


def example(name):
    return yaml.safe_load((ROOT / "examples" / name / "study.yaml").read_text(encoding="utf-8"))


def test_mexico_has_inegis_totals(shared):
    results = run_in_memory(ROOT / "examples/mexico/study.yaml", shared / "data")
    totals = results.totals.row(0, named=True)
    assert (totals["households"], totals["population"]) == (29_556_772, 114_559_931)
    quarters = 4 * totals["households"]
    assert totals["income"] / quarters == pytest.approx(34_969.40 - 4_622.83, abs=0.01)
    assert totals["expenditure"] / quarters == pytest.approx(23_870.73 * (1 - 0.0318), rel=1e-4)
    goods = dict(
        results.good_totals.filter(scenario="baseline").select("coicop", "expenditure").rows()
    )
    assert [goods[code] / quarters for code in ("0722", "045", "022")] == pytest.approx(
        [1213.90, 1057.68, 54.72], abs=0.005
    )
    assert results.households["region"].n_unique() == 32


@pytest.mark.parametrize(("name", "splits"), [("spain", 20), ("mexico", 6)])
def test_the_cross_validated_match_is_near_the_error_of_sampling(shared, tmp_path, name, splits):
    ((code, country),) = example(name)["countries"].items()
    country = {"income_survey": country["budget_survey"]} | country
    ratios = {}
    for method in ("predictive_mean", "cross_validated"):
        settings = {key: country[key] for key in ("budget_survey", "income_survey")}
        study = {"countries": {code: settings | {"matching": {"method": method, "splits": splits}}}}
        (tmp_path / "study.yaml").write_text(yaml.safe_dump(study), encoding="utf-8")
        scores = run_in_memory(tmp_path / "study.yaml", shared / "data").match_scores
        ratios[method] = scores["error"].mean() / scores["sampling_error"].mean()
        print(name, method, scores["error"].mean(), scores["sampling_error"].mean(), ratios[method])
        print(scores.filter(pl.col("category").str.contains("Education|Public")).rows())
    assert ratios["cross_validated"] < min(1.15, ratios["predictive_mean"])


def test_eurostats_public_file_needs_no_registers(shared):
    tables = ingest(shared / "data/surveys/be-eusilc-puf-2013", "income", "BE", format="eu-silc")
    weights, incomes = tables["households"]["weight"], tables["households"]["income"]
    assert (len(weights), round(weights.sum())) == (6159, 4_791_550)
    assert incomes.dot(weights) / weights.sum() == pytest.approx(40_082.73, abs=0.005)
    assert counts(tables["notes"])["no_registers"] == 6159


def test_spains_survey_of_2024_needs_only_a_mapping(shared):
    derive = {f"x{d:02}": f"gastotgr{d:02} / weight" for d in range(1, 14)}
    tables = ingest(
        shared / "data/surveys/es-epf-2024/EPFhogar_2024.csv.gz",
        classification="coicop2018",
        columns={"household_id": "NUMERO", "weight": "FACTOR", "persons": "NMIEMB"},
        derive=derive | {"income": "gastot / weight"},
    )
    spending = tables["expenditures"].join(tables["households"], on="household_id")
    assert spending["amount"].dot(spending["weight"]) / 19_390_454.5 == pytest.approx(
        34_044.03, abs=0.01
    )
    assert tables["goods"].filter(coicop="12")["category"][0] == "Insurance"
