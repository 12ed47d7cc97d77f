import shutil
import subprocess
import sys
from importlib.metadata import version

import polars as pl
import pytest

from whopays.flows import Results

from studies import budget_survey, whopays, write_study


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    out = tmp_path_factory.mktemp("demo")
    return out, whopays("demo", "--out", out)


def test_version():
    assert whopays("--version").stdout == f"whopays {version('whopays')}\n"


@pytest.mark.slow
def test_help_imports_no_engine():
    code = (
        "import sys, whopays.cli; print(sorted({'polars', 'numba', 'dask', 'duckdb'} &"
        " set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.slow
def test_demo_says_that_it_is_synthetic(demo):
    out, result = demo
    assert result.exit_code == 0
    assert "synthetic" in result.stdout
    assert "report.html" in result.stdout
    assert "simulate XC" in result.stderr
    assert "Synthetic data." in (out / "report.html").read_text(encoding="utf-8")
    assert "synthetic" in whopays("sql", "SELECT 1", "--out", out).stderr


@pytest.mark.slow
def test_demo_is_plausible(demo):
    results = Results(demo[0])
    assert results.countries["country"].to_list() == ["XA", "XB", "XC"]
    assert results.scenarios["scenario"].to_list() == [
        "baseline",
        "direct",
        "balanced",
        "compensated",
        "fuel_excise",
    ]
    food = (
        results.decile_goods.filter(scenario="baseline")
        .group_by("country", "decile")
        .agg(
            share=pl.col("expenditure").filter(pl.col("coicop").str.starts_with("01")).sum()
            / pl.col("expenditure").sum()
        )
        .sort("country", "decile")
    )
    assert (
        food.filter(decile=1)["share"] > 1.3 * food.filter(decile=10)["share"]
    ).all()  # Engel's law
    assert 0 < results.goods["buyers"].min() < 500  # some goods are mostly zeros
    assert results.households["weight"].n_unique() > 1000


@pytest.mark.slow
def test_init_writes_a_study_that_runs(tmp_path):
    assert whopays("init", tmp_path / "new").exit_code == 0
    assert "ready to run" in whopays("check", tmp_path / "new" / "study.yaml").stdout
    assert whopays("run", tmp_path / "new" / "study.yaml").exit_code == 0
    assert len(Results(tmp_path / "new" / "results").totals) == 3


@pytest.mark.slow
def test_sql_prints_whole_values_and_no_markup(demo):
    long = "[red]" + "x" * 300
    result = whopays(
        "sql", f"SELECT '{long}' AS a, NULL AS a, TIMESTAMPTZ '2020-01-01' AS t", "--out", demo[0]
    )
    assert long in result.stdout
    assert "NULL" in result.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    "query", ["SELECT * FROM decile", "DROP TABLE deciles", "SELEC 1", "SELECT 'a'::INT"]
)
def test_sql_refuses_a_bad_or_writing_query(demo, query):
    result = whopays("sql", query, "--out", demo[0], "--csv")
    assert (result.exit_code, result.stdout) == (2, "")


@pytest.mark.slow
def test_report_needs_only_the_database(demo, tmp_path):
    shutil.copy(demo[0] / "whopays.duckdb", tmp_path)
    assert whopays("report", "--out", tmp_path).exit_code == 0
    assert (tmp_path / "report.html").read_bytes() == (demo[0] / "report.html").read_bytes()


@pytest.mark.slow
def test_files_are_found_beside_the_study_and_then_in_the_data_folder(tmp_path, monkeypatch):
    study = write_study(tmp_path / "study", budget_survey(30))
    (tmp_path / "data").mkdir()
    budget_survey(40).write_csv(tmp_path / "data" / "budget.csv")
    assert "30 households" in whopays("run", study, "--data", tmp_path / "data").stdout
    (tmp_path / "study" / "budget.csv").unlink()
    monkeypatch.setenv("WHOPAYS_DATA", str(tmp_path / "data"))
    assert "40 households" in whopays("run", study).stdout


@pytest.mark.slow
def test_any_folder_name_will_do(tmp_path):
    out = tmp_path / "Ana's résultats [v2] country=FR"
    assert whopays("run", write_study(tmp_path, budget_survey(30)), "--out", out).exit_code == 0
    assert Results(out).totals["country"].to_list() == ["XA"]
