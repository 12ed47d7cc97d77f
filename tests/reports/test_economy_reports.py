"""What the report and the exports show of the twins, a projection and a pooled demand system."""

import polars as pl
import pytest

from economies import column, write_economies
from macro import CARBON_SCENARIO, GROWTH, SPAIN, national_path, write_projection
from studies import run_in_memory, write_countries

pytestmark = pytest.mark.slow


def page_of(results, folder):
    return results.write_report(folder / "report.html").read_text(encoding="utf-8")


def test_the_report_shows_the_feedback_and_both_spillovers(tmp_path):
    prices = {"consumer_prices": {"01": "+2%", "04": "+30%", "07": "-10%"}}
    twins = {"model": "twins", "keep_budget": False}
    slump = {"change": "-20%", "countries": "GR", "sectors": ["C19", "D35"]}
    shocks = {"income": {"RO": "+3%"}, "final_demand": slump}
    scenarios = {
        "prices": prices | {"feedback": twins | {"multipliers": True}},
        "everything": prices | {"feedback": twins | shocks},
    }
    results = run_in_memory(write_economies(tmp_path, scenarios))
    page = page_of(results, tmp_path)
    spain = results.macro_results.filter(pl.col("sector").is_null(), country="ES")
    change = column(spain, "value", scenario="prices", variable="consumption", component="total")
    assert f"With the feedback, consumption falls by {-change.item():.2%}" in page
    for words in (
        "Spillovers to other",
        "Spillovers from other",
        "Exogenous income +3% in RO",
        "Other final demand -20%",
    ):
        assert words in page


def test_the_report_has_a_projections_emissions_and_every_assumed_parameter(tmp_path):
    settings = {"paths": GROWTH, "households": [2021, 2024]}
    scenarios = {"carbon": CARBON_SCENARIO, "today": {"vat": "25%"}}
    study = write_projection(tmp_path, settings, scenarios, countries=SPAIN, behaviour="les")
    results = run_in_memory(study)
    page = page_of(results, tmp_path)
    assumed = set(results.projection_parameters.filter(source="assumed")["parameter"])
    assert assumed
    assert [name for name in assumed if f"<th>{name.replace('_', ' ')}</th>" not in page] == []
    emissions = national_path(results, "emissions", "carbon") / national_path(results, "emissions")
    assert f"emissions {1 - emissions[-1]:.1%} lower than in the baseline" in page


def test_a_pool_is_in_the_report_and_its_export_counts_all_households(tmp_path):
    demand = {"groups": "taylor", "taylor": {"pooled": True, "by_decile": True}}
    results = run_in_memory(write_countries(tmp_path, behaviour="taylor", demand=demand))
    assert "All countries, pooled" in page_of(results, tmp_path)

    results.export("parquet", tmp_path / "out", tables=["elasticities"])
    income = pl.read_parquet(tmp_path / "out/elasticities.parquet").filter(kind="income")
    *countries, pool = (column(income, "sample", country=code) for code in ("XA", "XB", "all"))
    assert pool.tolist() == sum(countries).tolist()
    assert income["value"].null_count() == 0
