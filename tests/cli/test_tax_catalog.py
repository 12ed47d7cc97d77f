"""The command `taxes`, and what the command line and the report say of the catalog's figures."""

import pytest
from polars.testing import assert_frame_equal

from studies import budget_survey, publish, run, whopays


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ES-2024", "BE-2024", "DE-2025"])
def test_a_written_system_gives_the_catalogs_results(tmp_path, name):
    scenarios = {"up": {"vat": {"reduced": "12%"}, "excises": {"0722": "+10%"}}}
    survey = budget_survey().rename({"x07221": "x0722"}).drop("x07222")
    assert whopays("taxes", name, "--write", tmp_path / "taxes.yaml").exit_code == 0
    named, written = (
        run(tmp_path, survey, None, {"taxes": taxes}, scenarios=scenarios)
        for taxes in (name, "taxes.yaml")
    )
    for table in ("prices", "totals"):
        assert_frame_equal(named[table], written[table], rel_tol=1e-12)
    assert whopays("taxes", "FR-2024", "--write", tmp_path / "taxes.yaml").exit_code == 2


def test_the_catalog_is_listed_with_its_sources():
    assert "model-recalled" in whopays("taxes", "es-2024").stdout
    assert whopays("taxes").stdout.count("-2025") == 27


@pytest.mark.slow
def test_the_report_and_a_query_say_that_figures_are_unverified(tmp_path):
    results = publish(tmp_path, budget_survey(), None, {"taxes": "ES-2024"})
    assert "are unverified" in results.report.read_text(encoding="utf-8")
    assert "unverified" in whopays("sql", "SELECT 1", "--out", tmp_path / "results").stderr
