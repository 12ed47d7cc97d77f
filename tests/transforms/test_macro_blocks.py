"""Each block of the macro model, shocked alone, against the tables of Kratena et al. (2017)."""

import re
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from whopays.catalog.reference.data import load
from whopays.kernels import over_origins, over_users
from whopays.transforms.projection.defaults import allen_of
from whopays.transforms.projection.production import MOST_RISING
from whopays.transforms.projection.trade import home_or_abroad
from whopays.transforms.projection.translog import Translog, regular, symmetric

from macro import SECTORS, R, S, model_of, solve

STEP = 1e-6
MODEL = model_of()
ECONOMY, (BASE, SECOND, *_) = MODEL.economy, solve(MODEL)
YEAR = SECOND.setting.year


def slope(function):
    """Of its logs, for a factor around 1."""
    return (np.log(function(np.exp(STEP))) - np.log(function(np.exp(-STEP)))) / (2 * STEP)


def only(position, size, factor):
    return np.where(np.arange(size) == position, factor, 1.0) * np.ones((R, 1))


def year_with(**paths):
    return replace(
        YEAR, paths=dict(YEAR.paths) | {name: YEAR.paths[name] * own for name, own in paths.items()}
    )


def habits(cash=1, vehicles=1, down_payment=0, years=1):
    """With cash on hand and the stocks held where they are."""
    block, last = ECONOMY.households.consumption, BASE.after.households
    year, own = year_with(down_payment=1 + down_payment / 0.4), last.habits
    for _ in range(years):
        own = block.choose(
            year, last.trend, last.holdings, own, block.cash * cash, only(1, 2, vehicles)
        )
    return np.exp(own.demand[0, 2])


def test_table_1_in_the_short_run():
    assert_allclose(slope(lambda f: habits(cash=f)), [0.900, 0.431, 0.232], atol=1e-8)
    assert_allclose(slope(lambda f: habits(vehicles=f)), [0, 0.911 - 1, 0], atol=1e-8)
    assert_allclose(slope(lambda f: habits(down_payment=np.log(f))), [-0.035, -0.017, 0], atol=1e-8)


def test_table_1_in_the_long_run():
    block, households = ECONOMY.households.consumption, 46.7e6 / 2.4 / 5
    durables = [1.417, 0.812] + np.array([-0.040, -0.017]) * np.log(
        1e6 * block.stocks[0, 2] / households
    )
    bought = block.volumes[0, 2, :2]
    found = slope(lambda f: habits(cash=f, years=300))
    assert_allclose(
        found, [*durables, 0.819 - 0.009 * 0.4 * np.average(durables, weights=bought)], atol=1e-7
    )
    assert slope(lambda f: habits(vehicles=f, years=300))[1] == pytest.approx(0.855 - 1)
    assert_allclose(
        slope(lambda f: habits(down_payment=np.log(f), years=300))[:2], [-0.120, -0.020], atol=1e-7
    )
    first, second = (slope(lambda f, n=n: habits(cash=f, years=n)) for n in (1, 2))
    assert_allclose((second - first)[:2] / (found - first)[:2], [0.181, 0.356], atol=1e-6)


def energy(prices=1, budget=1, stocks=1, **paths):
    block, year, prices = ECONOMY.households.energy, year_with(**paths), prices * np.ones((R, 4))
    terms = block.spending_terms(year, np.zeros((R, 4)), prices)
    return block.volumes(
        year, terms, prices, budget * np.ones((R, 5)), stocks * np.ones((R, 5, 3))
    )[0, 0]


def test_tables_2_3_and_8():
    own = [slope(lambda f, i=i: energy(prices=only(i, 4, f)))[i] for i in range(3)]
    assert_allclose(own, np.array([0.132, 0.186, 0.229]) - 1, atol=1e-8)
    assert_allclose(slope(lambda f: energy(budget=f)), [0.26, 0.20, 0.58, 0.47], atol=1e-8)
    assert_allclose(slope(lambda f: energy(degree_days=f)), [0.509, 0.104, 0, 0], atol=1e-8)
    assert_allclose(slope(lambda f: energy(stocks=f)), [0.7, 1, 1 - 0.340, 0], atol=1e-8)
    rebound = 1 + slope(lambda f: energy(household_efficiency=f))[:3]
    assert_allclose(rebound, -np.array(own), atol=1e-8)  # Khazzoom's
    spent = ECONOMY.households.spent[0, :, 4:6].sum(axis=0)
    for good in (2, 3):
        total = slope(
            lambda f, i=good: spent @ (energy(prices=only(i, 4, f)) * only(i, 4, f)[0])[2:]
        )
        assert total / (spent[good - 2] / spent.sum()) == pytest.approx(0.188)


def test_table_11():
    block = ECONOMY.households.nondurables
    shares = block.shares[0, 2]

    def bought(prices, budget):
        return (block.budget_shares(prices, np.full((R, 5), budget)) * budget / prices[:, None])[
            0, 2
        ]

    compensated = np.array(
        [slope(lambda f, i=i: bought(only(i, 8, f), f ** shares[i])) for i in range(8)]
    ).T
    assert_allclose(
        np.diag(compensated),
        [-0.142, -0.638, -1.057, -0.827, -0.886, -0.504, -0.937, -0.684],
        atol=1e-6,
    )
    assert_allclose(shares[:, None] * compensated, (shares[:, None] * compensated).T, atol=1e-8)
    budget = slope(lambda f: bought(np.ones((R, 8)), f))
    assert_allclose(budget[:7], [0.612, 1.275, 1.463, 1.196, 0.678, 1.271, 1], atol=1e-8)
    assert shares @ budget == pytest.approx(1)


@pytest.mark.parametrize("sector", load("projection", "sectors.yaml")["translog"])
def test_table_12(sector):
    row = load("projection", "sectors.yaml")["translog"][sector]
    shares = np.append(row[:4], 1 - sum(row[:4]))
    allen, _ = regular(symmetric(allen_of(row), 5), shares, MOST_RISING)
    nest = Translog.of(shares, allen)

    def inputs(prices):
        cost, own = nest.at(prices)
        return cost * own / prices

    found = np.array([slope(lambda f, j=j: inputs(only(j, 5, f)[0])) for j in range(4)]).T[:4]
    gamma = symmetric(np.array(row[8:]), 4) + np.diag(row[4:8])
    assert_allclose(found, gamma / shares[:4, None] + shares[:4] - np.eye(4), atol=1e-7)
    if sector == "01":
        assert_allclose([found[0, 0], found[0, 1], found[1, 0]], [-1.184, 0.423, 0.541], atol=5e-4)


def test_a_tables_sector_takes_the_papers_elasticities():
    parameters, farming = MODEL.parameters, SECTORS.index("A01")
    assert_allclose(parameters["substitution"].values[0, farming, 0], 1 + 0.056 / 0.311 / 0.243)
    assert set(parameters["substitution"].sources[:, farming].ravel()) == {"Table 12"}
    assert parameters["armington_final"].values[0, SECTORS.index("C29")] == 0.99


@pytest.mark.parametrize(
    ("name", "final", "intermediate"),
    [("own", 1.11, 0.97), ("literature", 3.6, 3.6), ("gtap", 3.08, 3.08)],
)
def test_table_13(name, final, intermediate):
    setting = solve(model_of(armington=name, to=2021))[0].setting

    def imports_over_home(f):
        found = home_or_abroad(
            setting.finals, setting.economy.first_stage, np.ones((R, S)), np.full((R, S, 3), f)
        )
        return (found.imported / found.domestic)[0, 0]

    assert_allclose(slope(imports_over_home), [-final, 0, 0], atol=1e-7)
    for users, elasticity in ((setting.finals, final), (setting.industries, intermediate)):

        def one_origin_over_another(f, users=users):
            prices = np.ones((R, S, 1)) * [1, f, 1]
            paid = users.by_origin(users.prices(np.log(prices)), np.eye(users.imported.shape[2])[0])
            return (paid / prices)[0, 0, 1] / paid[0, 0, 2]

        assert slope(one_origin_over_another) == pytest.approx(-2 * elasticity, abs=1e-6)


def wages(prices=1, productivity=1, unemployment=1, hours=1, years=1):
    block, year = ECONOMY.labour, year_with(hours=hours)
    memory = block.at_rest()._replace(productivity=np.full((R, S), np.log(productivity)))
    memory.prices[0] = np.log(prices)
    for _ in range(years):
        gaps = block.wage_gaps(
            year, block.settled(year, memory), 1 - block.unemployment * unemployment
        )
        memory = memory._replace(
            wages=gaps, prices=memory.prices[[0, 0]], mean_productivity=memory.productivity[:, 0]
        )
    return np.exp(gaps[0, :, 1])


def test_table_14():
    found = np.transpose(
        [
            slope(lambda f, name=name: wages(**{name: f}))
            for name in ("prices", "productivity", "unemployment", "hours")
        ]
    )
    expected = {
        "A01": [0.289, 0.133, -0.019, 0],
        "F": [0.232, 0.052, -0.032, -0.145],
        "B": [0, 0.438, -0.054, 0],
    }
    assert_allclose(
        found[[SECTORS.index(own) for own in expected]], list(expected.values()), atol=1e-7
    )


def test_the_long_run_of_wages_is_as_the_paper_says():
    for name in ("prices", "productivity"):
        assert_allclose(slope(lambda f, name=name: wages(**{name: f}, years=200)), 1, atol=1e-6)
    assert slope(lambda f: wages(unemployment=f, years=200)).mean() == pytest.approx(
        -0.09, abs=0.01
    )


def test_the_catalog_has_the_papers_tables(shared):
    paper, catalog = (
        next((shared / "papers").glob("002_*")).read_text(encoding="utf-8"),
        load("projection", "sectors.yaml"),
    )

    def rows(pattern):
        return {
            code: [float(own) for own in cells.split("\t")]
            for code, cells in re.findall(pattern, paper, re.MULTILINE)
        }

    assert {code: own["armington"] for code, own in catalog["sectors"].items()} == rows(
        r"^(\d\d)\. [^\t]+\t([\d.\t]+)$"
    )
    assert catalog["translog"].items() <= rows(r"^sec(\d\d)\t(.*)$").items()


def test_the_kernels_are_numpys():
    rng = np.random.default_rng(0)
    flows, by_origin, by_user = (
        rng.random((3, 4, 5, 7)),
        rng.random((3, 4, 5)),
        rng.random((3, 4, 7)),
    )
    assert_allclose(over_origins(flows, by_origin), np.vecmat(by_origin, flows))
    assert_allclose(over_users(flows, by_user), np.matvec(flows, by_user))
