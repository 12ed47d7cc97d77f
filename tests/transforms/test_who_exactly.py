"""Results by group, the spread inside deciles, hardship, and the gain by instrument."""

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose

from economies import column, households, write_economy
from studies import counts, run, run_in_memory

SCENARIOS = {
    "vat": {"vat": "25%"},
    "fuel": {"excises": {"0722": {"specific": 0.8}}},
    "carbon": {"carbon_price": 100, "recycling": "per_capita", "behaviour": "les"},
    "power": {"consumer_prices": {"045": "+50%"}},
}
PERSONS = pl.col("weight") * pl.col("persons")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    study = write_economy(tmp_path_factory.mktemp("who"), SCENARIOS, groupings="region")
    return run_in_memory(study)


def rows_of(results, scenario):
    rows = results.household_results.filter(scenario=scenario)
    return rows.join(households().select("household_id", "region", "x04510"), "household_id")


def test_groups_have_their_households_means(results):
    mean = (PERSONS * pl.col("gain") / pl.col("equivalence_scale")).sum() / PERSONS.sum()
    expected = (
        rows_of(results, "carbon").group_by("region").agg(gain=mean, sample=pl.len()).sort("region")
    )
    found = results.group_results.filter(scenario="carbon")
    assert_allclose(
        found.filter(grouping="region").select("gain", "sample"), expected.drop("region")
    )
    assert_allclose(
        column(found, "gain", grouping="decile"), column(results.deciles, "gain", scenario="carbon")
    )
    assert column(found, "poverty_rate", grouping="all") == pytest.approx(
        column(results.indicators, "value", scenario="carbon", indicator="poverty_rate")
    )


def quantiles(values, rows, shares):
    return np.quantile(
        values, shares, weights=rows["weight"] * rows["persons"], method="inverted_cdf"
    )


def test_the_spread_is_numpys_weighted_quantiles(results):
    rows = rows_of(results, "fuel").filter(decile=4)
    found = results.decile_spread.filter(scenario="fuel", decile=4, measure="gain_share")
    expected = quantiles(rows["gain"] / rows["income"], rows, [0.1, 0.25, 0.5, 0.75, 0.9])
    assert_allclose(found.select("^p\\d+$").row(0), expected)


def test_energy_poverty_keeps_the_baselines_line(results):
    rows = rows_of(results, "power")
    share = (rows["x04510"] / rows["income"]).to_numpy()
    is_poor = 1.5 * share > 2 * quantiles(share, rows, 0.5)
    found = column(results.group_results, "energy_poverty", scenario="power", grouping="all")
    assert found == pytest.approx(np.average(is_poor, weights=rows["weight"] * rows["persons"]))
    assert len(set(column(results.group_results, "transport_poverty", grouping="all")[[0, 4]])) == 1


@pytest.mark.parametrize(
    ("scenario", "instrument"), [("vat", "vat"), ("fuel", "excises"), ("power", "prices")]
)
def test_one_instrument_has_all_of_its_own_gain(results, scenario, instrument):
    parts = results.gain_parts.filter(scenario=scenario)
    assert_allclose(
        column(parts, "gain", instrument=instrument),
        column(results.deciles, "gain", scenario=scenario),
    )
    assert_allclose(parts.filter(pl.col("instrument") != instrument)["gain"], 0, atol=1e-8)


def test_the_response_is_what_a_demand_system_saves(results):
    parts = results.gain_parts.filter(scenario="carbon")
    deciles = results.deciles.filter(scenario="carbon")
    assert_allclose(column(parts, "gain", instrument="response"), -deciles["behavioural_cost"])
    assert_allclose(column(parts, "gain", instrument="carbon"), -deciles["fixed_basket_cost"])


def test_a_survey_by_division_shows_no_hardship(tmp_path):
    survey = households().drop("x07221").rename({"x04510": "x04"})
    results = run(tmp_path, survey, country={"taxes": {"vat": "20%"}})
    assert results.group_results["energy_poverty"].count() == 0
    assert counts(results.notes)["no_hardship"] == 2
