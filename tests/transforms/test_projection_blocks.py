"""These shock each block of the macro model alone, against the tables of Kratena et al. (2017)."""

import re
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from whopays.catalog.reference.data import load
from whopays.kernels import over_origins, over_users
from whopays.transforms.projection.blocks.production import OWN_PRICE_LIMITS
from whopays.transforms.projection.blocks.trade import armington_mix
from whopays.transforms.projection.blocks.translog import (
    TranslogCost,
    symmetric_matrix,
    weaken_complements,
)
from whopays.transforms.projection.inputs.defaults import allen_from_table_12

from macro import REGION_COUNT, SECTOR_COUNT, SECTORS, model_of, solve

STEP = 1e-6
MODEL = model_of()
ECONOMY = MODEL.economy
BASE_YEAR, SECOND_YEAR, *_ = solve(MODEL)


def elasticity(function):
    """Return the slope of a function's logs in the log of its argument, a factor near 1."""
    return (np.log(function(np.exp(STEP))) - np.log(function(np.exp(-STEP)))) / (2 * STEP)


def one_price(position, size, factor):
    """Return prices by region that are all 1, except for one that is this factor."""
    return np.where(np.arange(size) == position, factor, 1.0) * np.ones((REGION_COUNT, 1))


def year_with(**factors):
    """Return the second year, with some of its paths multiplied by these factors."""
    year = SECOND_YEAR.equations.year
    scaled = {name: year.paths[name] * factor for name, factor in factors.items()}
    return replace(year, paths=dict(year.paths) | scaled)


def demand(cash=1, vehicles=1, down_payment=0, years=1):
    """Return the middle quintile's demand, with cash on hand and the stocks held where they are."""
    block = ECONOMY.households.buffer_stock
    last = BASE_YEAR.closing_state.households
    year = year_with(down_payment=1 + down_payment / 0.4)
    prices = one_price(1, 2, vehicles)
    state = last.demand
    for _ in range(years):
        real_cash = block.base_cash * cash
        state = block.demand(year, last.trend, last.balance_sheet, state, real_cash, prices)
    return np.exp(state.log_demand[0, 2])


def test_table_1_in_the_short_run():
    to_cash = elasticity(lambda factor: demand(cash=factor))
    to_vehicle_price = elasticity(lambda factor: demand(vehicles=factor))
    to_down_payment = elasticity(lambda factor: demand(down_payment=np.log(factor)))
    assert_allclose(to_cash, [0.900, 0.431, 0.232], atol=1e-8)
    assert_allclose(to_vehicle_price, [0, 0.911 - 1, 0], atol=1e-8)
    assert_allclose(to_down_payment, [-0.035, -0.017, 0], atol=1e-8)


def test_table_1_in_the_long_run():
    block = ECONOMY.households.buffer_stock
    households = 46.7e6 / 2.4 / 5
    log_stocks = np.log(1e6 * block.base_stocks[0, 2] / households)
    durables = [1.417, 0.812] + np.array([-0.040, -0.017]) * log_stocks
    nondurables = 0.819 - 0.009 * 0.4 * np.average(durables, weights=block.base_volumes[0, 2, :2])
    to_cash = elasticity(lambda factor: demand(cash=factor, years=300))
    assert_allclose(to_cash, [*durables, nondurables], atol=1e-7)

    to_vehicle_price = elasticity(lambda factor: demand(vehicles=factor, years=300))
    to_down_payment = elasticity(lambda factor: demand(down_payment=np.log(factor), years=300))
    assert to_vehicle_price[1] == pytest.approx(0.855 - 1)
    assert_allclose(to_down_payment[:2], [-0.120, -0.020], atol=1e-7)

    first = elasticity(lambda factor: demand(cash=factor, years=1))
    second = elasticity(lambda factor: demand(cash=factor, years=2))
    assert_allclose((second - first)[:2] / (to_cash - first)[:2], [0.181, 0.356], atol=1e-6)


def energy(prices=1, budget=1, stocks=1, **paths):
    """Return one quintile's demand for the four uses of energy."""
    block = ECONOMY.households.energy
    year = year_with(**paths)
    prices = prices * np.ones((REGION_COUNT, 4))
    budget = budget * np.ones((REGION_COUNT, 5))
    stocks = stocks * np.ones((REGION_COUNT, 5, 3))
    terms = block.spending_terms(year, np.zeros((REGION_COUNT, 4)), prices)
    return block.energy_demand(year, terms, prices, budget, stocks)[0, 0]


def test_tables_2_3_and_8():
    def to_own_price(use):
        return elasticity(lambda factor: energy(prices=one_price(use, 4, factor)))[use]

    to_prices = np.array([to_own_price(use) for use in range(3)])
    to_budget = elasticity(lambda factor: energy(budget=factor))
    to_weather = elasticity(lambda factor: energy(degree_days=factor))
    to_stocks = elasticity(lambda factor: energy(stocks=factor))
    assert_allclose(to_prices, np.array([0.132, 0.186, 0.229]) - 1, atol=1e-8)
    assert_allclose(to_budget, [0.26, 0.20, 0.58, 0.47], atol=1e-8)
    assert_allclose(to_weather, [0.509, 0.104, 0, 0], atol=1e-8)
    assert_allclose(to_stocks, [0.7, 1, 1 - 0.340, 0], atol=1e-8)
    # Khazzoom's rebound from efficiency is minus the price elasticity.
    rebound = 1 + elasticity(lambda factor: energy(household_efficiency=factor))[:3]
    assert_allclose(rebound, -to_prices, atol=1e-8)


@pytest.mark.parametrize("use", [2, 3], ids=["vehicle_fuel", "public_transport"])
def test_all_transport_has_the_papers_price_elasticity(use):
    base_spending = ECONOMY.households.base_spending[0, :, 4:6].sum(axis=0)

    def transport_spending(factor):
        prices = one_price(use, 4, factor)
        return base_spending @ (energy(prices=prices) * prices[0])[2:]

    share = base_spending[use - 2] / base_spending.sum()
    assert elasticity(transport_spending) / share == pytest.approx(0.188)


def test_table_11():
    block = ECONOMY.households.nondurables
    shares = block.base_shares[0, 2]

    def bought(prices, budget):
        budget_shares = block.budget_shares(prices, np.full((REGION_COUNT, 5), budget))
        return (budget_shares * budget / prices[:, None])[0, 2]

    def to_compensated_price(good):
        return elasticity(lambda factor: bought(one_price(good, 8, factor), factor ** shares[good]))

    compensated = np.array([to_compensated_price(good) for good in range(8)]).T
    assert_allclose(
        np.diag(compensated),
        [-0.142, -0.638, -1.057, -0.827, -0.886, -0.504, -0.937, -0.684],
        atol=1e-6,
    )
    slutsky = shares[:, None] * compensated
    assert_allclose(slutsky, slutsky.T, atol=1e-8)
    to_budget = elasticity(lambda factor: bought(np.ones((REGION_COUNT, 8)), factor))
    assert_allclose(to_budget[:7], [0.612, 1.275, 1.463, 1.196, 0.678, 1.271, 1], atol=1e-8)
    assert shares @ to_budget == pytest.approx(1)


@pytest.mark.parametrize("sector", load("projection", "sectors.yaml")["translog"])
def test_table_12(sector):
    row = load("projection", "sectors.yaml")["translog"][sector]
    shares = np.append(row[:4], 1 - sum(row[:4]))
    published = symmetric_matrix(allen_from_table_12(row), 5)
    nest = TranslogCost.of(shares, weaken_complements(published, shares, OWN_PRICE_LIMITS).allen)

    def input_volumes(prices):
        cost, cost_shares = nest.cost_and_shares(prices)
        return cost * cost_shares / prices

    def to_price_of(position):
        return elasticity(lambda factor: input_volumes(one_price(position, 5, factor)[0]))

    found = np.array([to_price_of(position) for position in range(4)]).T[:4]
    gamma = symmetric_matrix(np.array(row[8:]), 4) + np.diag(row[4:8])
    assert_allclose(found, gamma / shares[:4, None] + shares[:4] - np.eye(4), atol=1e-7)
    if sector == "01":
        assert_allclose([found[0, 0], found[0, 1], found[1, 0]], [-1.184, 0.423, 0.541], atol=5e-4)


def test_a_tables_sector_takes_the_papers_elasticities():
    parameters = MODEL.parameters
    farming = SECTORS.index("A01")
    assert_allclose(parameters["substitution"].values[0, farming, 0], 1 + 0.056 / 0.311 / 0.243)
    assert set(parameters["substitution"].sources[:, farming].ravel()) == {"Table 12"}
    assert parameters["armington_final"].values[0, SECTORS.index("C29")] == 0.99


def elasticity_among_origins(choice):
    """Return how the first user's imports from Germany, over the US's, follow Germany's price."""

    def relative_volume(factor):
        prices = np.ones((REGION_COUNT, SECTOR_COUNT, 1)) * [1, factor, 1]
        of_first_user = np.eye(choice.imported.shape[2])[0]
        spending = choice.spending_by_origin(choice.price_index(np.log(prices)), of_first_user)
        return (spending / prices)[0, 0, 1] / spending[0, 0, 2]

    return elasticity(relative_volume)


@pytest.mark.parametrize(
    ("name", "final", "intermediate"),
    [("own", 1.11, 0.97), ("literature", 3.6, 3.6), ("gtap", 3.08, 3.08)],
)
def test_table_13(name, final, intermediate):
    equations = solve(model_of(armington=name, to=2021))[0].equations

    def imports_over_home(factor):
        mix = armington_mix(
            equations.final_origins,
            equations.economy.trade.first_stage,
            home_prices=np.ones((REGION_COUNT, SECTOR_COUNT)),
            import_prices=np.full((REGION_COUNT, SECTOR_COUNT, 3), factor),
        )
        return (mix.imported / mix.domestic)[0, 0]

    assert_allclose(elasticity(imports_over_home), [-final, 0, 0], atol=1e-7)
    of_final_users = elasticity_among_origins(equations.final_origins)
    of_industries = elasticity_among_origins(equations.intermediate_origins)
    assert of_final_users == pytest.approx(-2 * final, abs=1e-6)
    assert of_industries == pytest.approx(-2 * intermediate, abs=1e-6)


def wages(prices=1, productivity=1, unemployment=1, hours=1, years=1):
    """Return each sector's wage for medium skills, some years into a lasting shock."""
    block = ECONOMY.labour
    year = year_with(hours=hours)
    lags = block.initial_lags()._replace(
        productivity=np.full((REGION_COUNT, SECTOR_COUNT), np.log(productivity)),
        prices_last_year=np.full(REGION_COUNT, np.log(prices)),
    )
    employment_rates = 1 - block.base_unemployment * unemployment
    for _ in range(years):
        gaps = block.wage_gaps(year, block.predetermined_wage_gaps(year, lags), employment_rates)
        lags = lags._replace(
            wage_gaps=gaps,
            prices_two_years_ago=lags.prices_last_year,
            mean_productivity=lags.productivity[:, 0],
        )
    return np.exp(gaps[0, :, 1])


def wage_elasticity(term, years=1):
    return elasticity(lambda factor: wages(**{term: factor}, years=years))


def test_table_14():
    terms = ("prices", "productivity", "unemployment", "hours")
    found = np.transpose([wage_elasticity(term) for term in terms])
    expected = {
        "A01": [0.289, 0.133, -0.019, 0],
        "F": [0.232, 0.052, -0.032, -0.145],
        "B": [0, 0.438, -0.054, 0],
    }
    for sector, elasticities in expected.items():
        assert_allclose(found[SECTORS.index(sector)], elasticities, atol=1e-7)


def test_the_long_run_of_wages_is_as_the_paper_says():
    assert_allclose(wage_elasticity("prices", years=200), 1, atol=1e-6)
    assert_allclose(wage_elasticity("productivity", years=200), 1, atol=1e-6)
    assert wage_elasticity("unemployment", years=200).mean() == pytest.approx(-0.09, abs=0.01)


def test_the_catalog_has_the_papers_tables(shared):
    paper = next((shared / "papers").glob("002_*")).read_text(encoding="utf-8")
    catalog = load("projection", "sectors.yaml")

    def rows(pattern):
        return {
            code: [float(cell) for cell in cells.split("\t")]
            for code, cells in re.findall(pattern, paper, re.MULTILINE)
        }

    armington = {code: sector["armington"] for code, sector in catalog["sectors"].items()}
    assert armington == rows(r"^(\d\d)\. [^\t]+\t([\d.\t]+)$")
    assert catalog["translog"].items() <= rows(r"^sec(\d\d)\t(.*)$").items()


def test_the_kernels_are_numpys():
    rng = np.random.default_rng(0)
    flows = rng.random((3, 4, 5, 7))
    by_origin = rng.random((3, 4, 5))
    by_user = rng.random((3, 4, 7))
    assert_allclose(over_origins(flows, by_origin), np.vecmat(by_origin, flows))
    assert_allclose(over_users(flows, by_user), np.matvec(flows, by_user))
