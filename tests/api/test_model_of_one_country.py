"""A `Model` of one country gives a whole run's figures, where those depend on another country."""

import polars as pl
import pytest
import yaml
from polars.testing import assert_frame_equal

import whopays

from economies import TAXES, households, write_economies
from macro import CARBON_SCENARIO, GROWTH, write_projection

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

TABLES = ("prices", "household_results", "deciles", "totals", "indicators")
DEARER_ENERGY = {"vat": {"04": "40%"}, "recycling": "per_capita"}


def carbon_price(folder):
    """XA pays for the price in RO too, since by default all the study's countries levy it."""
    scenarios = {"reform": {"carbon_price": 100, "recycling": "per_capita"}}
    return write_economies(folder, scenarios, ["RO", "XA"]), "XA", ["carbon_terms"]


def twins(folder):
    """RO's income falls with ES's spending. Only a region of the table can have feedback."""
    scenarios = {"reform": DEARER_ENERGY | {"feedback": "twins"}}
    return write_economies(folder, scenarios), "RO", ["macro_results", "spillovers"]


def pooled_taylor(folder):
    """XA's households follow parameters that were estimated on RO's too."""
    demand = {"taylor": {"pooled": True}}
    study = write_economies(folder, {"reform": DEARER_ENERGY}, ["RO", "XA"], demand=demand)
    return study, "XA", ["demand_parameters", "elasticities"]


def projection(folder):
    """The carbon price, which names no countries, is levied in DE as well as in XA."""
    countries = {}
    for seed, (code, proxy) in enumerate({"DE": None, "XA": "ES"}.items()):
        households(200, seed).write_csv(folder / f"{code}.csv")
        survey = {"path": f"{code}.csv", "classification": "ecoicop"}
        countries[code] = {"budget_survey": survey, "taxes": TAXES, "proxy": proxy}
    scenarios = {"reform": CARBON_SCENARIO | {"carbon_price": 100}}
    study = write_projection(folder, {"to": 2022, "paths": GROWTH}, scenarios, countries=countries)
    return study, "XA", ["carbon_terms"]


@pytest.mark.slow
@pytest.mark.parametrize("write_case", [carbon_price, twins, pooled_taylor, projection])
def test_a_model_gives_the_figures_of_a_run_of_both_countries(write_case, tmp_path):
    study, country, more_tables = write_case(tmp_path)
    scenarios = yaml.safe_load(study.read_text())["scenarios"]
    of_run = whopays.run(study)
    of_model = whopays.Model(study, country).simulate(scenarios)

    assert of_run.totals["country"].n_unique() == 2
    assert set(of_model.household_results["country"]) == {country}
    assert of_run.totals.filter(scenario="reform", country=country)["gain"].item() != 0
    for name in (*TABLES, *more_tables):
        expected = of_run[name].filter(country=country)
        assert not expected.is_empty()
        assert_frame_equal(of_model[name].filter(country=country), expected, check_exact=True)

    def notes_on_country(results):
        # A warning's rank is its place among those of all countries.
        return results.notes.filter(pl.col("country") == country).drop("rank").sort(pl.all())

    assert_frame_equal(notes_on_country(of_model), notes_on_country(of_run))
