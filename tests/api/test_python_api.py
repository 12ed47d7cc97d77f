"""`Study`, `run`, `Model` and `match`, as a user calls them."""

import subprocess
import sys
import tempfile
import tomllib
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
import yaml
from numpy.testing import assert_allclose
from polars.testing import assert_frame_equal

import whopays as wp
import whopays.flows
from whopays.flows.stages import simulation, surveys
from whopays.transforms import impute

from studies import (
    CASES,
    REFORM,
    ROOT,
    TAXES,
    assert_same_tables,
    budget_survey,
    income_survey,
    write_countries,
    write_study,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def as_pandas(frame):
    return pd.DataFrame(frame.to_dict(as_series=False))


def matched_country(**settings):
    surveys = {"budget_survey": budget_survey(), "income_survey": income_survey()}
    return {"XA": surveys | {"taxes": TAXES} | settings}


@pytest.fixture(scope="module")
def model():
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return wp.Model(wp.Study(countries=matched_country()))


@pytest.mark.slow
def test_importing_the_package_imports_no_library():
    script = "import sys, whopays; print({'numpy', 'polars', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_the_version_is_the_projects():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert wp.__version__ == project["version"]


def test_the_released_names_are_the_same_objects():
    moved = set(whopays.flows.__all__) - {"run_study", "check_study"}
    assert len(moved) == 9
    assert all(getattr(whopays.flows, name) is getattr(wp, name) for name in moved)


@pytest.mark.parametrize("convert", [lambda frame: frame, pl.DataFrame.lazy, as_pandas])
def test_frames_give_the_tables_and_notes_of_files(tmp_path, convert):
    budget = budget_survey()
    incomes = income_survey()
    from_files = wp.run(write_study(tmp_path, budget, incomes, scenarios={"up": REFORM}))
    country = {"budget_survey": convert(budget), "income_survey": convert(incomes), "taxes": TAXES}
    assert_same_tables(
        wp.run({"countries": {"XA": country}, "scenarios": {"up": REFORM}}), from_files
    )


@pytest.mark.slow
def test_a_run_in_memory_gives_the_tables_of_a_published_one(tmp_path):
    study = wp.Study.from_file(write_countries(tmp_path, uncertainty=20, groupings=["region"]))
    published = wp.run(study, out=tmp_path / "out")
    assert published.report.exists()
    assert_same_tables(wp.run(study), published)


def test_with_no_out_nothing_is_written(tmp_path, monkeypatch):
    study = write_countries(tmp_path / "study", ["XA"])
    before = sorted(tmp_path.rglob("*"))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "there is no such folder"))
    assert wp.run(study).sql("SELECT count(*) FROM household_results").item() == 600
    assert wp.Model(study).simulate({"up": REFORM}).deciles.height == 20
    assert wp.match(budget_survey(), income_survey()).matches.height == 200
    assert sorted(tmp_path.rglob("*")) == before


def test_a_study_keeps_the_frame_as_it_was():
    budget = as_pandas(budget_survey())
    study = wp.Study(countries={"XA": {"budget_survey": budget, "taxes": TAXES}})
    households = budget["weight"].sum()
    budget["weight"] *= 2
    assert wp.run(study).totals["households"].item() == pytest.approx(households)


def test_a_study_lists_every_problem_with_its_keys_at_once():
    with pytest.raises(wp.InputError) as raised:
        wp.Study(countries=matched_country(), behavior="les", scenarios={"up": {"vat": 36}})
    assert [problem.key[0] for problem in raised.value.problems] == ["scenarios", "behavior"]
    assert "Write 36% or 0.36" in str(raised.value)


def test_a_bad_row_of_a_frame_is_named():
    budget = budget_survey().with_columns(weight=pl.when(pl.int_range(300) != 7).then("weight"))
    with pytest.raises(wp.InputError, match=r"frame at countries.XA.budget_survey, row 7: weight"):
        wp.run({"countries": {"XA": {"budget_survey": budget}}})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda study: wp.run(study, workers=2), "Give out too"),
        (lambda study: wp.run(study, data="."), "data belongs to the Study"),
        (lambda study: wp.run([study]), "study is a list"),
        (lambda study: wp.Model(study, "FR"), "country is FR. Name one of .* XA"),
    ],
)
def test_a_wrong_argument_is_explained(call, message):
    with pytest.raises(wp.InputError, match=message):
        call(wp.Study(countries=matched_country()))


def test_a_run_gives_its_warnings_at_the_users_line():
    with pytest.warns(UserWarning, match="no baseline VAT rate") as given:
        wp.run({"countries": {"XA": {"budget_survey": budget_survey()}}})
    assert {warning.filename for warning in given} == {__file__}


def test_a_model_gives_the_tables_and_notes_of_a_run(model):
    new_incomes = income_survey().select("household_id", pl.col("income") * 1.02)
    scenarios = {
        "up": REFORM,
        "neutral": {"vat": {"0722": "30%"}, "recycling": {"scheme": "vat_cut", "goods": ["01"]}},
        "responding": {"excises": {"0722": "+10%"}, "behaviour": "taylor"},
        "joint": {"vat": "23%", "incomes": new_incomes},
    }
    whole_run = wp.run({"countries": matched_country(), "scenarios": scenarios})
    assert_same_tables(model.simulate(scenarios), whole_run)


def test_a_model_reads_and_matches_once_and_builds_its_baseline_once(tmp_path, monkeypatch):
    model = wp.Model(write_countries(tmp_path), "xb")
    first = model.simulate({"up": REFORM})
    for path in tmp_path.iterdir():
        path.unlink()
    monkeypatch.setattr(surveys, "read_survey", None)
    monkeypatch.setattr(impute, "impute_spending", None)
    monkeypatch.setattr(simulation, "CountryModel", None)
    for rate in range(5, 10):
        model.simulate({"other": {"vat": f"{rate}%"}})
    again = model.simulate({"up": REFORM})
    assert_frame_equal(again.household_results, first.household_results)
    assert again.countries["country"].to_list() == ["XB"]
    assert again.households["country"].unique().to_list() == ["XB"]


def test_a_model_reads_a_scenarios_files_as_they_are_at_each_call(tmp_path):
    (tmp_path / "mine.yaml").write_text("vat: 5%")
    model = wp.Model(write_study(tmp_path, budget_survey(), scenarios={"mine": "mine.yaml"}))
    for percent in (6, 7):
        (tmp_path / "mine.yaml").write_text(f"{{vat: {percent}%, incomes: new.csv}}")
        incomes = budget_survey().select("household_id", pl.col("income") + percent)
        incomes.write_csv(tmp_path / "new.csv")
        results = model.simulate({"mine": "mine.yaml"})
        assert_allclose(results.prices.filter(scenario="mine")["vat_rate"], percent / 100)
        assert_allclose(results.household_results.filter(scenario="mine")["income_change"], percent)


def test_a_model_keeps_no_earlier_reforms(model):
    sizes = []
    for rate in (5, 6, 7):
        model.simulate({"other": {"vat": f"{rate}%"}})
        sizes.append(len(model._runner._store.tables))
    assert len(set(sizes)) == 1


@pytest.mark.parametrize(
    ("scenarios", "message"),
    [
        ({"up": {"vta": "25%"}}, "scenarios.up.vta is not a known key. Did you mean vat"),
        ({"up": {"vat": {"999": "25%"}}}, "scenarios.up.vat.999 matches no good"),
        ({"up": {"carbon_price": 50}}, "needs an input-output table"),
        ({"vat": "25%"}, "scenarios.vat is 25%, but must be keys and values"),
        ([REFORM], "must give each reform a name"),
    ],
)
def test_a_model_refuses_a_bad_scenario_and_goes_on(model, scenarios, message):
    with pytest.raises(wp.InputError, match=message):
        model.simulate(scenarios)
    assert model.simulate({}).totals["scenario"].to_list() == ["baseline"]


def test_a_model_gives_each_warning_once_and_keeps_it_in_the_notes(model):
    loses_revenue = {"down": {"vat": "1%", "recycling": "per_capita"}}
    with pytest.warns(UserWarning, match="takes money from households"):
        model.simulate(loses_revenue)
    with warnings.catch_warnings(action="error"):
        assert "negative_pool" in model.simulate(loses_revenue).notes["topic"]


def test_match_gives_the_cases_donors():
    case = CASES / "matching"
    study = yaml.safe_load((case / "study.yaml").read_text(encoding="utf-8"))
    ((code, country),) = study["countries"].items()
    budget = pd.read_csv(case / "budget.csv", dtype={"household_id": str})
    incomes = pd.read_csv(case / "income.csv", dtype={"household_id": str})
    matches = wp.match(budget, incomes, country=code, **country["matching"]).matches
    expected = pl.read_csv(case / "expected" / "matches.csv", infer_schema=False)
    joined = expected.join(matches, on="household_id")
    assert len(joined) == len(incomes)
    assert joined["donor_id"].to_list() == joined["donor_id_right"].to_list()
    assert_allclose(joined["distance_right"], joined["distance"].cast(float), 1e-6)


def test_match_gives_each_recipient_its_donors_spending_scaled_to_its_income():
    budget = budget_survey()
    matched = wp.match(budget, income_survey(), covariates=["persons"])
    imputed = matched.household_goods.filter(coicop="04510").select("household_id", "expenditure")
    donors = budget.select(donor_id="household_id", donor_spends="x04510")
    joined = matched.matches.join(imputed, on="household_id").join(donors, on="donor_id")
    assert len(joined) == 200
    assert np.allclose(joined["expenditure"], joined["scale"] * joined["donor_spends"])


def test_a_code_of_one_digit_is_not_taken_for_the_divisions_that_start_with_it():
    budget, _ = wp.sample_surveys()
    model = wp.Model({"countries": {"XA": {"budget_survey": budget, "taxes": {"vat": "21%"}}}})
    with pytest.raises(wp.InputError, match=r"two digits or more\. Did you mean 01\?"):
        model.simulate({"food": {"vat": {"1": "0%"}}})

    taxes = {"vat": {"all": "21%", "1": "4%"}}
    with pytest.warns(UserWarning, match="one digit"):
        wp.Model({"countries": {"XA": {"budget_survey": budget, "taxes": taxes}}})


def test_a_match_on_children_warns_if_only_the_donors_have_any():
    budget, incomes = wp.sample_surveys()
    families = incomes.filter(pl.col("persons") > 1).height

    def warned(recipients, **settings):
        notes = wp.match(budget, recipients, **settings).notes
        return notes.filter(topic="children_unmatched", level="warning")["count"].to_list()

    assert warned(incomes.drop("children"), covariates=["persons", "children"]) == [families]
    assert warned(incomes.rename({"children": "childs"})) == []
    assert warned(incomes.drop("children"), covariates=["persons"]) == []
    assert warned(incomes) == []
