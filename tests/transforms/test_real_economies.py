"""Real tables, against pymrio and their sources' own totals, and the twins against their paper."""

import numpy as np
import pandas as pd
import polars as pl
import pymrio
import pytest
from numpy.testing import assert_allclose

from whopays.flows import read_economy

from economies import column, simulate_economy
from studies import ROOT, run_in_memory

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]

CARBON = {"s": {"carbon_price": {"per_tonne": 100, "countries": "EU", "border_adjustment": True}}}


@pytest.fixture(scope="module")
def data(shared):
    return shared / "data/economy"


def wiod(data):
    accounts = {"format": "wiod", "path": str(data / "wiod2016_co2/CO2 emissions.xlsx")}
    accounts["concordance"] = str(data / "wiod2016_co2/approx_map_56_to_35.csv")
    return {
        "format": "wiod",
        "path": str(data / "wiod2013"),
        "year": 2011,
        "emissions": accounts,
        "bridge": None,
    }


@pytest.fixture(scope="module")
def wiod_results(data, tmp_path_factory):
    return simulate_economy(
        tmp_path_factory.mktemp("wiod"), CARBON, economy=wiod(data), country={"currency": "USD"}
    )


def test_wiods_check_values(wiod_results):
    sectors = wiod_results.sectors
    spain = sectors.filter(country="ES")
    assert (sectors["output"].sum(), spain["output"].sum()) == (141_767_904e6, 2_905_032e6)
    assert_allclose(spain["output_multiplier"][[16, 2]], [2.357360, 2.653819], atol=5e-7)
    assert sectors["emissions"].sum() / 1e3 == pytest.approx(30_938_899 - 1_694.9, abs=0.6)
    assert 1e3 * spain["emissions"][16] / spain["output"][16] == pytest.approx(0.679856, abs=5e-7)
    assert 1e3 * spain["emission_multiplier"][16] == pytest.approx(1.105101, abs=5e-7)
    coverage = wiod_results.sector_coverage
    assert coverage["table_spending"].sum() == pytest.approx(855_274e6)
    assert_allclose(
        [coverage["table_emissions"][:-1].sum(), coverage["table_emissions"][-1]],
        [193_911.1e3, 64_131.3e3],
        atol=50,
    )


def test_wiod_against_pymrio(wiod_results, data):
    table = pd.read_csv(data / "wiod2013/wiot_2011.csv.gz", index_col=0)
    accounts = pd.read_excel(data / "wiod2016_co2/CO2 emissions.xlsx", None, index_col=0)
    concordance = pd.read_csv(data / "wiod2016_co2/approx_map_56_to_35.csv", index_col=0).iloc[:, 0]
    homes = {"ROU": "ROM", "CHE": "RoW", "HRV": "RoW", "NOR": "RoW"}
    emitted = pd.Series(0.0, table.index)
    for region, sheet in list(accounts.items())[3:]:
        by_sector = sheet.rename(columns=str)["2011"].groupby(concordance).sum()
        emitted[f"{homes.get(region, region)}_" + by_sector.index] += 1e3 * by_sector.to_numpy()
    output = table["output"].to_numpy(float)
    inverse = pymrio.calc_L(pymrio.calc_A(table.iloc[:, :1435].to_numpy(float), output))
    multipliers = pymrio.calc_M(pymrio.calc_S(emitted.to_numpy()[None], output), inverse)[0]
    assert_allclose(wiod_results.sectors["output_multiplier"], inverse.sum(axis=0), rtol=1e-8)
    assert_allclose(
        1e6 * wiod_results.sectors["emission_multiplier"], multipliers, rtol=1e-8, atol=1e-9
    )
    footprints = (multipliers * table["ESP_c37"].to_numpy()).reshape(41, 35).sum(axis=0)
    assert_allclose(wiod_results.sector_coverage["table_emissions"][:-1], footprints, rtol=1e-8)


def test_on_an_unbalanced_table_final_demand_still_holds_the_revenue(wiod_results):
    industries, border, held = (
        wiod_results.carbon_revenue.select("industries", "border", "in_final_demand").sum().row(0)
    )
    assert held == pytest.approx(industries + border, rel=1e-10)
    assert border > 0


def test_icio_with_other_accounts_and_spains_bridge(data, tmp_path):
    (tmp_path / "map.csv").write_text("from,to\nB_E,AGRI_MIN_FOOD\nB_E,UTILITIES\n")
    accounts = {
        "path": str(data / "figaro_ghg/ghg_output_by_region_industry.csv.gz"),
        "unit": "kt",
        "year": 2019,
        "concordance": "map.csv",
        "columns": {"sector": "code", "emissions": "ktGHGF"},
    }
    bridge = {
        "path": str(data / "bridge_spain/bridge_matrix.csv"),
        "year": 2010,
        "prices": "purchasers",
        "classification": "ecoicop",
        "columns": {"sector": "CODIGO", "year": "ANOENC"},
    }
    economy = {
        "format": "icio",
        "path": str(data / "icio2020_77x11/icio_2020_77x11.csv.gz"),
        "emissions": accounts,
        "bridge": bridge,
        "ras": True,
    }
    found = simulate_economy(tmp_path, CARBON, economy=economy, country={"currency": "USD"})
    spain = found.sectors.filter(country="ES")
    assert found.sectors["output"].sum() / 1e6 == pytest.approx(166_488_551.96, abs=0.01)
    assert column(spain, "output_multiplier", sector="UTILITIES")[0] == pytest.approx(
        2.241412, abs=5e-7
    )
    assert found.sectors["emissions"].sum() / 1e3 == pytest.approx(45_525_423, abs=1)
    assert spain["emissions"].sum() / 1e3 == pytest.approx(243_435.6 + 5_720.3, abs=0.1)
    assert_allclose(found.bridge.group_by("coicop").agg(pl.col("share").sum())["share"], 1)


def spain(data, year):
    accounts = {"format": "ine", "path": str(data / "spain_sut/gases.xlsx")}
    return {
        "format": "supply-use",
        "path": str(data / f"spain_sut/cne_tod_{year}_en.xlsx"),
        "country": "ES",
        "currency": "EUR",
        "emissions": accounts,
    }


@pytest.mark.parametrize(
    ("year", "output", "added", "taxes"),
    [
        (15, 2_021_394, 980_992, 100_173),
        (16, 1_954_167, 1_010_688, 103_152),
        (19, 2_241_847, 1_129_619, 115_894),
    ],
)
def test_spains_supply_and_use(data, year, output, added, taxes):
    settings = spain(data, year)
    cube = read_economy(settings.pop("path"), **settings).sel(destination="ES")
    inputs = cube.primary_inputs.sum("use") + cube.final_inputs.sum("final_use")
    assert cube.output.sel(origin="ES").sum().item() == pytest.approx(output)
    assert (inputs.sum().item(), inputs.sel(primary_input="product_taxes").item()) == pytest.approx(
        (added + taxes, taxes)
    )
    assert_allclose(
        cube.intermediate.sum(["origin", "sector"]) + cube.primary_inputs.sum("primary_input"),
        cube.output.sel(origin="ES"),
        atol=1e-6,
    )
    if year == 19:
        assert cube.emissions.sel(origin="ES").sum().item() / 1e3 == pytest.approx(253_100, abs=1)


def test_the_uks_bridge(data, tmp_path):
    bridge = {
        "format": "ons",
        "path": str(data / "uk_sut_coicop/supublicationtablesbb24.xlsx"),
        "year": 2022,
    }
    economy = spain(data, 19) | {"bridge": bridge, "margins": {"all": {"trade": 0}}}
    shares = simulate_economy(tmp_path, {}, economy=economy).bridge
    assert column(shares, "share", coicop="01111", sector="01")[0] == pytest.approx(
        22_116 / 113_564
    )


@pytest.fixture(scope="module")
def twins(shared):
    return run_in_memory(ROOT / "examples/twins/study.yaml", data=shared / "data")


@pytest.mark.parametrize("variable", ["consumption", "income"])
def test_the_papers_shock_converges_as_in_its_table_2(twins, variable):
    table = twins.linearised_results.filter(scenario="climate_package", variable=variable)
    errors = [np.abs(column(table, "error", steps=steps)).mean() for steps in ("1", "2", "4", "8")]
    assert_allclose(np.divide(errors[:-1], errors[1:]), 2, rtol=0.03)
    assert np.abs(column(table, "error", steps="1, 2, 4")).mean() < 0.0005


def test_spain_responds_as_in_the_papers_table_5(twins):
    """Its weighted estimates, from other surveys and another table, are -0.88% and -0.91%."""
    where = {"scenario": "climate_package", "country": "ES", "variable": "consumption"}
    total, direct = column(twins.macro_results, "value", **where)[:2]
    assert_allclose([direct, total - direct], [-0.0088, -0.0091], atol=0.001)


def test_dearer_energy_costs_spain_and_its_neighbour_most(twins):
    incomes = twins.macro_results.filter(scenario="energy", variable="income", component="total")
    assert incomes["value"].max() < 0
    assert incomes.sort("value")["country"].head(2).to_list() == ["ES", "PT"]


def test_feedback_on_a_national_table_is_for_that_country_alone(data, tmp_path):
    scenario = {"consumer_prices": "+10%", "behaviour": "les", "feedback": "twins"}
    results = simulate_economy(
        tmp_path, {"s": scenario}, economy=spain(data, 19) | {"bridge": None}
    )
    assert set(results.macro_results["country"]) == {"ES"}
    assert -0.1 < column(results.macro_results, "value", variable="income")[0] < 0


def test_the_twins_own_fuel_is_the_households(twins):
    where = {"scenario": "carbon_rebated", "country": "ES"}
    macro = column(twins.macro_results, "value", sector="households", component="total", **where)
    burnt = [
        column(twins.totals, "emissions_direct", scenario=name)
        for name in ("baseline", "carbon_rebated")
    ]
    assert macro == pytest.approx(burnt[1] / burnt[0] - 1, abs=5e-4)
