"""These test the macro model as a whole: its identities, its closed forms and its rules."""

from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

from whopays.catalog import InputError, Notes
from whopays.catalog.study.projection import BLOCKS, SCHEMES
from whopays.catalog.study.scenario import Scenario
from whopays.transforms.projection import accounts
from whopays.transforms.projection.identities import identity_gaps

from macro import (
    CUBE,
    EVERYTHING,
    GROWTH,
    REGION_COUNT,
    SECTOR_COUNT,
    SECTORS,
    UNTAXED,
    invented_cube,
    model_of,
    paths_of,
    solve,
)

NOMINAL = ("consumer_price", "wage", "deficit", "debt", "nominal_gdp", "revenue", "carbon_revenue")
OUTPUT = UNTAXED["output"].values.ravel()
SIZE = REGION_COUNT * SECTOR_COUNT
INVERSE = np.linalg.inv(np.eye(SIZE) - UNTAXED["intermediate"].values.reshape(SIZE, -1) / OUTPUT)


@pytest.fixture(scope="module")
def everything():
    return solve(
        model_of(to=2050, paths=GROWTH, parameters={"public_debt": {"ES": "110%"}}), **EVERYTHING
    )


@pytest.mark.parametrize("seed", range(3))
def test_with_no_growth_and_no_shock_the_base_year_repeats(seed):
    cube = invented_cube(seed=seed)
    years = solve(model_of(cube, to=2035))
    for solved in (years[0], years[-1]):
        sectors = accounts.by_sector(solved)
        assert_allclose(sectors["output"], 1e6 * cube["output"], rtol=1e-12)
        assert_allclose(sectors["price"], 1, rtol=1e-12)
        assert_allclose(sectors["emissions"], cube["emissions"].sum("gas"), rtol=1e-12)
    for name, path in paths_of(years).items():
        # The deficit is zero, as a difference of sums in the trillions.
        atol = 1e-1 if name == "deficit" else 1e-12
        assert_allclose(path, np.broadcast_to(path[0], path.shape), rtol=1e-10, atol=atol)
    for name, values in accounts.by_quintile(years[-1]).items():
        assert_allclose(values, accounts.by_quintile(years[0])[name], rtol=1e-10)


def test_the_base_year_is_the_tables_whatever_follows(everything):
    first = {name: path[0] / 1e6 for name, path in paths_of(everything[:1]).items()}
    taxes = CUBE["final_inputs"].sum("primary_input")
    final = CUBE["final_demand"].sum(["origin", "sector"])
    added = CUBE["output"].values - CUBE["intermediate"].sum(["origin", "sector"]).values
    assert_allclose(first["gdp"], added.sum(axis=1) + taxes.sum("final_use"))
    for name, use in {
        "consumption": "households",
        "public_consumption": "government",
        "investment": "investment",
    }.items():
        assert_allclose(first[name], (final + taxes).sel(final_use=use))
    flows = (
        CUBE["intermediate"].sum(["sector", "use"]).values
        + CUBE["final_demand"].sum(["sector", "final_use"]).values
    )
    assert_allclose(first["exports"], flows.sum(axis=1) - np.diag(flows))
    assert_allclose(first["imports"], flows.sum(axis=0) - np.diag(flows))
    assert_allclose(1e6 * first["household_emissions"], CUBE["household_emissions"].sum("gas"))
    assert_allclose(1e6 * first["debt_ratio"], [1.1, 0.6, 0.6])


def test_the_same_growth_everywhere_is_balanced():
    """It holds under behaviour that has no Engel curves."""
    paths = {"productivity": "2%", "population": "0.5%", "inflation": "3%"}
    found = paths_of(solve(model_of(to=2030, paths=paths, off=["household_energy", "nondurables"])))
    for name, growth in {
        "gdp": 1.02 * 1.005,
        "capital_stock": 1.02 * 1.005,
        "employment": 1.005,
        "wage": 1.02 * 1.03,
        "debt_ratio": 1,
    }.items():
        assert_allclose(found[name][1:] / found[name][:-1], growth, rtol=1e-9)


def test_the_identities_hold_in_every_year(everything):
    assert max(gap for solved in everything for gap in identity_gaps(solved).values()) < 1e-8
    found = paths_of(everything)
    assert_allclose(found["exports"].sum(axis=1), found["imports"].sum(axis=1))
    assert_allclose(np.diff(found["debt"], axis=0), found["deficit"][1:])
    wear = everything[0].equations.economy.investment.mean_depreciation
    assert_allclose(
        found["capital_stock"][1:],
        found["capital_stock"][:-1] * (1 - wear) + found["firms_investment"][1:],
    )
    for before, now in pairwise(everything):
        old = accounts.by_quintile(before)
        new = accounts.by_quintile(now)
        assert_allclose(
            new["assets"], old["assets"] + new["income"] - new["spending"] - new["new_homes"]
        )
        bought = 1e6 * now.outcome.households.volumes
        assert_allclose(new["stock_of_vehicles"], 0.88 * old["stock_of_vehicles"] + bought[..., 1])
        assert_allclose(
            new["stock_of_appliances"], 0.88 * old["stock_of_appliances"] + bought[..., 6]
        )
        assert_allclose(
            new["stock_of_housing"],
            0.98 * old["stock_of_housing"] + 1e6 * now.outcome.households.new_homes,
        )


@pytest.mark.parametrize("block", BLOCKS)
def test_they_hold_with_any_block_off(block):
    years = solve(model_of(paths=GROWTH, off=[block]), **EVERYTHING)
    assert max(identity_gaps(years[-1]).values()) < 1e-8


@pytest.mark.slow
def test_shares_stay_between_0_and_1(everything):
    extreme = solve(
        model_of(to=2050, closure="trend"),
        paths={"energy_efficiency": "8%", "productivity": "1%", "world_prices": {"A01": "4%"}},
    )
    for solved in (*everything, *extreme):
        production = solved.outcome.production
        assert production.costs.input_costs.min() > 0
        assert production.labour.hours.min() > 0
        assert solved.outcome.households.volumes.min() > 0
        assert production.costs.fuel_volumes.min() >= 0
        assert production.purchases.imported.min() >= 0
        assert production.purchases.domestic.min() >= 0
        assert production.earnings.unemployed_per_worker.min() >= 0


@pytest.mark.slow
def test_scaling_the_nominal_anchors_scales_prices_and_no_quantity():
    def paths_at(price_level):
        model = model_of(to=2028, paths=GROWTH, parameters={"price_level": price_level})
        return paths_of(solve(model, **EVERYTHING))

    scaled = paths_at({"ES": 2, "DE": 7, "US": 0.3})
    for name, path in paths_at(1).items():
        expected = path * [2, 7, 0.3] if name in NOMINAL else path
        assert_allclose(scaled[name], expected, rtol=1e-7, atol=1e-9)


def test_without_behaviour_prices_are_leontiefs():
    shocks = {
        "carbon_price": {"per_tonne": 80, "countries": "EU", "gases": "co2"},
        "costs": {"change": "+5%", "countries": "US", "sectors": "B"},
    }
    last = solve(model_of(UNTAXED, off="all"), **shocks)[-1]
    costs = 80 * UNTAXED["emissions"].values[0] / UNTAXED["output"].values / 1e6 * [[1], [1], [0]]
    costs[2, SECTORS.index("B")] += 0.05
    assert_allclose(last.outcome.prices.home.ravel() - 1, costs.ravel() @ INVERSE, rtol=1e-7)
    assert_allclose(last.outcome.production.output.ravel(), OUTPUT, rtol=1e-9)


def test_without_behaviour_output_is_leontiefs():
    last = solve(
        model_of(UNTAXED, off="all", parameters={"public_investment_share": 0}),
        paths={"public_spending": {"DE": "10%"}},
    )[-1]
    demand = (
        0.1 * UNTAXED["final_demand"].sel(destination="DE", final_use="government").values.ravel()
    )
    assert_allclose(last.outcome.production.output.ravel() - OUTPUT, INVERSE @ demand, rtol=1e-6)
    assert_allclose(last.outcome.prices.home, 1, rtol=1e-9)


def test_without_behaviour_growth_is_a_leontief_projection():
    last = solve(model_of(UNTAXED, off="all", paths={"productivity": {"ES": "3%"}}))[-1]
    demand = UNTAXED["final_demand"].sum("final_use").values.reshape(-1, REGION_COUNT) @ [
        1.03**4,
        1,
        1,
    ]
    assert_allclose(last.outcome.production.output.ravel(), INVERSE @ demand, rtol=1e-9)


def test_the_debt_rule_cuts_a_twentieth_of_the_excess():
    found = paths_of(solve(model_of(parameters={"public_debt": "100%"})))
    assert_allclose(
        found["deficit_ratio"][1:, :2], -(found["debt_ratio"][:-1, :2] - 0.6) / 20, atol=1e-9
    )
    # The US has no rule.
    assert_allclose(found["public_consumption"][:, 2], found["public_consumption"][0, 2])


def test_the_other_closures():
    model = model_of(
        closure={"ES": "deficit", "DE": "gdp", "all": "trend"},
        paths={"deficit": "3%", "productivity": "1%"},
    )
    years = solve(model, paths={"transfers": "5%"})
    found = paths_of(years)
    assert_allclose(found["deficit_ratio"][1:, 0], 0.03, atol=1e-9)
    shares = [year.outcome.budget.purchases[1] / year.outcome.gdp[1] for year in years]
    assert_allclose(shares, shares[0])
    assert_allclose(
        found["public_consumption"][:, 2], found["public_consumption"][0, 2] * 1.01 ** np.arange(5)
    )


@pytest.mark.parametrize("scheme", SCHEMES)
def test_recycling_hands_back_its_share_of_the_carbon_price(scheme):
    price = {"per_tonne": 100, "countries": "EU"}
    last = solve(model_of(), carbon_price=price, recycling={"scheme": scheme, "share": "60%"})[-1]
    outcome = last.outcome
    emitted = paths_of([last])["emissions"][0]
    assert_allclose(1e6 * outcome.taxes.carbon_revenue, 100 * emitted * [1, 1, 0])
    rate = outcome.implied.recycling_rate
    wages = outcome.production.earnings.wages.sum(axis=1)
    bought = outcome.households.volumes.sum(axis=1)
    untaxed = (
        outcome.prices.categories_basic * (1 + last.equations.economy.categories.tax_rates)
        + last.equations.levies.on_households
    )
    handed_back = {
        "labour_tax_cut": 0.2 * wages - outcome.production.labour.employer_contributions,
        "vat_cut": ((untaxed - outcome.prices.categories) * bought).sum(axis=1),
        "per_capita": rate * last.equations.economy.government.base_gdp,
        "share_of_income": rate * outcome.incomes.taxable,
    }
    assert_allclose(handed_back[scheme], 0.6 * outcome.taxes.carbon_revenue, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize(
    ("paths", "variable", "sign"),
    [
        ({"tariffs": {"ES": "10%"}}, "imports", -1),
        ({"transport_margins": {"ES": "10%"}}, "consumer_price", 1),
        ({"exchange_rate": {"ES": "3%"}}, "exports", -1),
        ({"down_payment": "70%"}, "consumption_vehicles", -1),
        ({"interest": "6%"}, "firms_investment", -1),
        ({"employer_tax": {"ES": "5%"}}, "employment", -1),
        ({"product_tax": {"food": "10%"}}, "consumption_food", -1),
        ({"energy_efficiency": "3%"}, "energy_use", -1),
        ({"degree_days": 1.2}, "household_emissions", 1),
        ({"hours": "-1%"}, "wage", -1),
        ({"participation_speed": "10%"}, "employment", 1),
    ],
)
def test_each_path_moves_what_it_should(paths, variable, sign):
    model = model_of(closure="trend", parameters={"substitution": 0.5})
    in_spain = paths_of(solve(model, paths=paths))[variable][:, 0]
    assert sign * (in_spain[-1] / in_spain[0] - 1) > 1e-3


def test_a_year_that_does_not_converge_is_named():
    with pytest.raises(
        InputError,
        match=(
            r"scenarios\.s does not converge in 2022, in the block \w+: .* of (ES|DE),"
            r" (sector|skill) \w+"
            r" is still off"
        ),
    ):
        solve(
            model_of(max_iterations=3, off="government"),
            carbon_price={"per_tonne": {2022: 200}, "countries": "EU"},
        )


def test_a_rule_that_leaves_no_public_spending_is_refused():
    with pytest.raises(InputError, match="leaves ES no public spending in 2021"):
        solve(model_of(closure="deficit", paths={"deficit": {"ES": "-25%"}}))


def test_a_recession_in_the_first_year_leaves_the_calibration_as_it_is():
    steady = model_of(paths={"productivity": "1%"}).economy
    dipping = model_of(paths={"productivity": {2021: "-11%", 2022: "1%"}}).economy
    assert_allclose(dipping.initial_state.capital, steady.initial_state.capital)
    assert_allclose(dipping.incomes.income_tax, steady.incomes.income_tax)


def test_a_fuel_that_the_study_names_replaces_the_default():
    sold = model_of(parameters={"fuels": {"B": {"gas": 1}}}).parameters["fuels"].values
    assert sold[1].tolist() == [0, 0, 1, 0, 0]


@pytest.mark.slow
def test_threads_that_share_a_model_get_what_each_would_get_alone():
    scenarios = [EVERYTHING, {"paths": {"interest": "5%"}}, {"carbon_price": 50}]
    shared_model = model_of(paths=GROWTH)
    with ThreadPoolExecutor(len(scenarios)) as pool:
        together = list(pool.map(lambda scenario: solve(shared_model, **scenario), scenarios))
    for scenario, years in zip(scenarios, together, strict=True):
        alone = solve(model_of(paths=GROWTH), **scenario)
        np.testing.assert_equal(paths_of(years), paths_of(alone))


def test_a_built_model_gives_the_notes_of_its_calibration():
    cube = CUBE.copy(deep=True)
    cube["household_emissions"][:, 0] = np.nan
    model = model_of(cube, parameters={"wealth_shares": {"q1": 0.1}, "fuels": 0})
    notes = Notes("test")
    model.note_calibration(notes)
    warnings = notes.table().filter(level="warning").select("topic", "count").rows()
    assert warnings == [("shares_scaled", 1), ("no_fuels", 1), ("no_household_emissions", 1)]


def test_a_scenario_is_warned_only_of_the_paths_that_it_gives():
    model = model_of(off="labour", paths={"structural_unemployment": "10%"})
    notes = Notes("test")
    model.note_scenario(model.prepare("baseline", Scenario()), notes)
    model.note_scenario(model.prepare("s", Scenario(paths={"tariffs": "5%"})), notes)
    found = notes.table().select("scenario", "topic").rows()
    assert found == [("baseline", "idle_path"), ("s", "tariffs_inside")]
