"""Projections in a study: their settings, their tables, and the households that follow."""

import numpy as np
import polars as pl
import pytest
import yaml
from numpy.testing import assert_allclose

from whopays.catalog.study.projection import declared_inputs
from whopays.flows import InputError, check_study

from economies import column
from macro import CARBON_SCENARIO, GROWTH, RISING_PRICE, SPAIN, national_path, write_projection
from studies import counts, run_in_memory

SCENARIOS = {
    "carbon": CARBON_SCENARIO,
    "food": {"paths": {"product_tax": {"ES": {"food": "11%"}}, "transfers": {"q1": "20%"}}},
    "today": {"vat": "25%"},
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("projection")
    settings = {"paths": GROWTH, "households": [2021, 2024]}
    return run_in_memory(
        write_projection(folder, settings, SCENARIOS, countries=SPAIN, behaviour="les")
    )


def test_the_tables_add_up(results):
    for scenario in ("baseline", "carbon"):
        uses = ("consumption", "public_consumption", "investment", "other_demand", "exports")
        used = sum(national_path(results, use, scenario) for use in uses)
        spent = used - national_path(results, "imports", scenario)
        assert_allclose(national_path(results, "gdp", scenario), spent)
        sectors = results.projections.drop_nulls("sector").filter(scenario=scenario, country="ES")
        for variable in ("output", "employment", "exports"):
            assert_allclose(
                column(sectors, "value", variable=variable).reshape(6, -1).sum(axis=1),
                national_path(results, variable, scenario),
            )
        quintiles = column(
            results.projection_quintiles,
            "value",
            scenario=scenario,
            country="ES",
            variable="consumption",
        )
        assert_allclose(
            quintiles.reshape(6, 5).sum(axis=1), national_path(results, "consumption", scenario)
        )
    assert results.projection_checks.filter(pl.col("measure") != "iterations")["value"].max() < 1e-8
    assert set(results.projections["scenario"]) == {"baseline", "carbon", "food"}


def test_a_price_path_is_linear_starts_in_its_first_year_and_then_holds(results):
    paid = national_path(results, "carbon_revenue", "carbon") / national_path(
        results, "emissions", "carbon"
    )
    assert_allclose(paid / 1.02 ** np.arange(6), [0, 0, 50, 75, 100, 100])
    assert not national_path(results, "carbon_revenue", "carbon", "US").any()


@pytest.fixture(scope="module")
def passive(tmp_path_factory):
    """With every block off."""
    scenarios = {"s": {"paths": {"transfers": {"q1": "20%"}}}, "food": SCENARIOS["food"]}
    folder = tmp_path_factory.mktemp("passive")
    return run_in_memory(write_projection(folder, {"off": "all"}, scenarios, countries=SPAIN))


@pytest.mark.slow
def test_a_transfer_reaches_its_quintile(passive):
    def amounts(scenario, variable):
        rows = passive.projection_quintiles.filter(scenario=scenario, country="ES", year=2025)
        return column(rows, "value", variable=variable)

    rise = amounts("s", "income") / amounts("baseline", "income") - 1
    rows = passive.household_results.filter(scenario="s")
    share = rows.group_by("decile").agg(pl.sum("feedback_income") / pl.sum("income")).sort("decile")
    # Imputed rent is in the model's income, and is some tenth of it.
    assert rise[0] < share["feedback_income"][0] < 1.3 * rise[0]
    assert_allclose(share["feedback_income"][2:], 0, atol=1e-3)


@pytest.fixture(scope="module")
def neutral(tmp_path_factory):
    scenarios = {
        "inflation": {"paths": {"inflation": "5%"}},
        "people": {"paths": {"population": "2%"}},
        "rent": {"paths": {"product_tax": {"housing": "10%"}}},
        "warm": {"paths": {"degree_days": 0.9}},
    }
    settings = {"parameters": {"interest_tax": 0}}
    return run_in_memory(
        write_projection(tmp_path_factory.mktemp("neutral"), settings, scenarios, countries=SPAIN)
    )


@pytest.mark.slow
def test_higher_prices_with_higher_incomes_are_no_gain(neutral):
    deciles = neutral.deciles.filter(scenario="inflation")
    assert (deciles["gain"] / deciles["income"]).abs().max() < 0.005


@pytest.mark.slow
def test_more_people_with_the_same_wealth_have_less_a_head(neutral):
    assert column(neutral.totals, "gain", scenario="people") < 0


@pytest.mark.slow
def test_owners_pay_a_tax_on_imputed_rent(neutral):
    assert column(neutral.totals, "gain", scenario="rent") < 0
    assert column(neutral.notes, "scenario", topic="needs_left_out").tolist() == ["warm"]


@pytest.mark.slow
def test_no_scenario_moves_the_base_year(neutral):
    first = neutral.projections.filter(year=2020)
    values = column(first, "value").reshape(5, -1)
    assert_allclose(values, values[[0] * 5], rtol=1e-9, atol=1e-9)


def test_a_year_before_the_shock_is_the_baseline(results):
    assert_allclose(column(results.household_results, "gain", scenario="carbon 2021"), 0, atol=1e-4)
    assert column(results.totals, "carbon_cost", scenario="carbon 2024") > 0
    assert column(results.totals, "vat", scenario="today") > column(
        results.totals, "vat", scenario="baseline"
    )


@pytest.mark.slow
def test_without_behaviour_households_face_the_static_models_prices(tmp_path):
    scenarios = {"s": {"carbon_price": {"per_tonne": 100, "countries": "EU", "gases": "co2"}}}
    study = write_projection(tmp_path, {"off": "all"}, scenarios, has_taxes=False, countries=SPAIN)
    projected = run_in_memory(study).prices.filter(scenario="s")
    study.write_text(yaml.safe_dump(yaml.safe_load(study.read_text()) | {"projection": None}))
    static = run_in_memory(study).prices.filter(scenario="s")
    level = static["producer_price"].to_numpy() / projected["producer_price"].to_numpy()
    assert_allclose(level, level[0], rtol=1e-6)
    assert 1 < level[0] < 1 + static["price_change"].max()
    for name in ("carbon_direct", "carbon_domestic", "carbon_imported"):
        assert_allclose(projected[name] * level[0], static[name], rtol=1e-6)


@pytest.mark.slow
def test_a_tax_on_a_category_is_vat_on_its_goods(passive):
    prices = passive.prices
    before, after = (1 + column(prices, "vat_rate", scenario=name) for name in ("baseline", "food"))
    assert_allclose(after / before - 1, [0.11 / 1.1] * 2 + [0] * 4, atol=1e-8)


def test_a_projected_year_publishes_its_price_on_households_own_fuel(results):
    terms = results.carbon_terms.filter(country="ES")
    assert terms["scenario"].to_list() == ["carbon 2021", "carbon 2024", "food 2021", "food 2024"]
    assert (terms["direct_price"] > 0).to_list() == [False, True, False, False]


def test_every_assumed_parameter_is_in_the_notes(results):
    parameters = results.projection_parameters
    assert set(parameters["parameter"]) == {
        name for name, declared in declared_inputs().items() if declared.kind == "parameter"
    }
    messages = column(results.notes, "message", topic="assumed_parameter")
    noted = {message.split()[0] for message in messages}
    assert noted == set(parameters.filter(source="assumed")["parameter"])
    assert set(parameters.filter(parameter="labour_share")["source"]) == {"table"}


@pytest.mark.slow
def test_the_study_wins_over_a_file_and_the_narrow_entry_over_the_wide(tmp_path):
    (tmp_path / "inputs.csv").write_text(
        "name,country,item,year,value\npublic_debt,ES,,,0.9\npublic_debt,DE,,,0.8\npublic_debt,,,,0.5\nUnemployment"
        " rate,ES,low,,0.3\nproductivity,US,,2022,0.02\nproductivity,US,,2024,0.04\n"
    )
    settings = {"inputs": "inputs.csv", "parameters": {"public_debt": {"DE": "70%"}}, "off": "all"}
    results = run_in_memory(write_projection(tmp_path, settings))
    assert_allclose(
        [national_path(results, "debt_ratio", country=code)[0] for code in ("ES", "DE", "US")],
        [0.9, 0.7, 0.5],
    )
    assert national_path(results, "unemployment_rate_low")[0] == pytest.approx(0.3)
    spending = national_path(results, "public_consumption", country="US")
    assert_allclose(spending[1:] / spending[:-1] - 1, [0, 0.02, 0.03, 0.04, 0.04], atol=1e-12)
    assert set(results.projection_parameters.filter(parameter="public_debt")["source"]) == {"study"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("projection", "scenario", "message"),
    [
        ({"from": 2019}, {}, "from is 2019, but the table is of 2020"),
        ({"to": 2020}, {}, "End it 1 to 100 years after"),
        ({"households": 2030}, {}, "has households in 2030"),
        ({"off": "wages"}, {}, "must be one of: investment"),
        ({"closure": {"FR": "gdp"}}, {}, "FR, which is no region"),
        ({"show": "FR"}, {}, "FR, which is no region"),
        ({"paths": {"productivty": "1%"}}, {}, "Did you mean productivity"),
        ({"paths": {"productivity": 1.5}}, {}, r"For 1.5%, write that or 0.015"),
        ({"paths": {"interest": "-1%"}}, {}, r"is -1%, and must be from -0.4% to 30%.$"),
        ({}, {"paths": {"tariffs": 2}}, "Write 2% or 200%"),
        ({}, {"paths": {"degree_days": 1800}}, "off the base year's"),
        ({"parameters": {"participation": 0}}, {}, "no workers"),
        ({"paths": {"productivity": "fast"}}, {}, "is not a number"),
        ({"paths": {"productivity": {"FR": "1%"}}}, {}, "FR, which is no region"),
        ({"paths": {"productivity": {2040: "1%"}}}, {}, "starts in 2040"),
        ({"paths": {"public_debt": "1%"}}, {}, "is a parameter. Move it"),
        ({"parameters": {"interest": "1%"}}, {}, "is a path. Move it"),
        (
            {"parameters": {"unemployment_rate": {"lwo": "9%"}}},
            {},
            "fits nowhere. Did you mean low",
        ),
        ({"inputs": "absent.csv"}, {}, "projection.inputs .*absent.csv"),
        ({}, {"carbon_price": {"per_tonne": {2022: "dear"}}}, "per_tonne.2022 is 'dear'"),
        ({}, {"carbon_price": {"per_tonne": {2040: 1}}}, "starts after 2025"),
        ({}, {"carbon_price": 10, "vat": "20%"}, "has vat, which a projection cannot take"),
        ({}, {"carbon_price": RISING_PRICE | {"border_adjustment": True}}, "has border_adjustment"),
        ({}, {"carbon_price": 10, "recycling": "own_extra_tax"}, "one of the schemes"),
        ({}, {"paths": {"transfers": "1%"}, "recycling": "per_capita"}, "the scenario has none"),
        ({}, {"vat": "20%"}, "has nothing to project"),
    ],
)
def test_check_finds_bad_settings(projection, scenario, message, tmp_path):
    with pytest.raises(InputError, match=rf"study.yaml, line \d+: .*{message}"):
        check_study(write_projection(tmp_path, projection, scenario and {"s": scenario}))


def test_inputs_that_do_little_or_something_else_are_warned_of(tmp_path):
    settings = {
        "off": "household_energy",
        "parameters": {"surplus_shares": {"q5": 0.9}},
        "paths": {"deficit": "1%", "household_efficiency": "1%"},
    }
    notes = check_study(
        write_projection(tmp_path, settings, {"s": {"paths": {"tariffs": {"EU": "10%"}}}})
    )
    assert (
        counts(notes).items() >= {"idle_path": 2, "shares_scaled": 1, "tariffs_inside": 1}.items()
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("public_debt,ES,,70", "line 2: public_debt is 70, and must be"),
        ("public_debt,ES,2020,0.7", "line 2: public_debt is of the base year alone"),
        ("public_debt,ES,,0.7\npublic_debt,es,,0.8", "line 3: value is given twice"),
        ("supply_pull,ES,,1", "line 2: supply_pull does not differ by country"),
        ("productivity,ES,,", "line 2: value is"),
    ],
)
def test_bad_files(rows, message, tmp_path):
    (tmp_path / "inputs.csv").write_text(f"name,country,year,value\n{rows}\n")
    with pytest.raises(InputError, match=f"inputs.csv, {message}"):
        check_study(write_projection(tmp_path, {"inputs": "inputs.csv"}))


@pytest.mark.slow
@pytest.mark.parametrize(
    "scenario",
    [
        {"paths": {"transfers": "1%"}},
        {"carbon_price": RISING_PRICE},
        {"recycling": "labour_tax_cut"},
    ],
)
def test_what_needs_a_projection_says_so(scenario, tmp_path):
    study = write_projection(tmp_path, scenarios={"s": scenario}, countries=SPAIN)
    study.write_text(yaml.safe_dump(yaml.safe_load(study.read_text()) | {"projection": None}))
    with pytest.raises(InputError, match=r"scenarios\.s.* a projection"):
        check_study(study)


@pytest.mark.slow
@pytest.mark.parametrize(
    "economy",
    [
        {
            "format": "supply-use",
            "path": "economy/spain_sut/cne_tod_19_en.xlsx",
            "country": "ES",
            "currency": "EUR",
        },
        {"format": "icio", "path": "economy/icio2020_77x11/icio_2020_77x11.csv.gz"},
    ],
    ids=["national", "icio"],
)
def test_other_real_tables_repeat_their_base_year_and_take_a_shock(economy, shared, tmp_path):
    shock = {"s": {"costs": {"change": "+2%", "countries": "ES"}}}
    study = {"economy": economy, "projection": {"to": 2022}, "scenarios": shock}
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
    results = run_in_memory(tmp_path, data=shared / "data")
    last = results.projections.drop_nulls("sector").filter(
        scenario="baseline", year=2022, variable="output"
    )
    assert_allclose(
        last["value"],
        results.sectors.join(last, ["country", "sector"], maintain_order="left")["output"],
        rtol=1e-9,
    )
    assert national_path(results, "consumer_price", "s")[-1] > 1.02
