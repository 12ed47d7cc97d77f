"""The examples with an economy or a price index give the figures that the docs quote."""

import runpy

import polars as pl
import pytest

from whopays import Results

from macro import national_path
from studies import ROOT, counts, run_in_memory, whopays

pytestmark = pytest.mark.slow


def page(path):
    return (ROOT / "docs" / path).read_text(encoding="utf-8")


def run_as_the_docs_do(example, shared, out):
    study = ROOT / "examples" / example / "study.yaml"
    result = whopays("run", study, "--data", shared / "data", "--out", out)
    assert result.exit_code == 0, result.output
    return Results(out)


def test_carbon(shared, tmp_path):
    results = run_as_the_docs_do("carbon", shared, tmp_path)
    ends = results.deciles.filter(pl.col("decile").is_in([1, 10]), pl.col("scenario") != "baseline")
    for poorest, richest in (100 * ends["gain"] / ends["income"]).to_numpy().reshape(-1, 2):
        assert f"| {poorest:+.1f} | {richest:+.1f} |" in page("methods/carbon.md")
    burnt = results.sector_coverage.row(-1, named=True)
    assert 0.8 < burnt["survey_emissions"] / burnt["table_emissions"] < 1.2


def test_inflation(shared, tmp_path):
    results = run_as_the_docs_do("inflation", shared, tmp_path)
    in_2022 = results.inflation_rates.filter(scenario="in_2022")
    rates = dict(in_2022.select("level", "inflation").iter_rows())
    words = (
        f"rose by {rates['all']:.1%}. It rose by {rates['1']:.1%} for the poorest tenth, and by"
        f" {rates['10']:.1%} for the richest"
    )
    assert words in " ".join(page("methods/inflation.md").split())
    assert rates["all"] == pytest.approx(0.08391, abs=0.015)  # INE's, with other weights


def test_projection(shared):
    results = run_in_memory(ROOT / "examples/projection/study.yaml", data=shared / "data")
    guide = page("guide/projection.md")
    variables = (
        "gdp",
        "consumption",
        "public_consumption",
        "employment",
        "consumer_price",
        "emissions",
    )
    changes = [
        national_path(results, variable, "carbon") / national_path(results, variable) - 1
        for variable in variables
    ]
    for year in (2030, 2050):
        cells = [f"{by_year[year - 2011]:+.1%}" for by_year in changes]
        assert f"| {year} | {' | '.join(cells)} |" in guide
    ends = results.deciles.filter(pl.col("decile").is_in([1, 10]), scenario="carbon")
    poorest, richest = ends["gain"] / ends["income"]
    assert f"loses {-poorest:.1%} of its income, and the richest gains {richest:.1%}" in guide
    assert results.projection_checks.filter(pl.col("measure") != "iterations")["value"].max() < 1e-8
    assert counts(results.notes)["assumed_parameter"] > 30


def test_the_backcasts_errors(shared):
    errors = runpy.run_path(ROOT / "examples/projection/backcast.py")["errors"]
    assert "\n".join(errors(shared / "data/economy/wiod2013")) in page("methods/fidelio.md")
