"""Carbon prices and cost pushes in an invented world, against its explicit Leontief inverse."""

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose

from whopays.flows import InputError, check_study

from economies import (
    GOODS,
    InventedWorld,
    R,
    S,
    column,
    figaro,
    households,
    simulate_economy,
    write_economy,
)
from studies import counts

WORLD = InventedWorld.invent()
A = WORLD.flows / WORLD.output
L = WORLD.inverse
INTENSITY = WORLD.intensity
HOME = np.repeat(np.arange(R) < 1, S)  # the sectors of ES
CLUB = np.repeat(np.arange(R) < 2, S)  # those of ES and GR
BRIDGE = np.array(
    [[0.25, 0.75, 0, 0, 0]] * 2
    + [[0, 0, 0, 0, 1], [0, 0, 0, 1, 0], [0, 0, 0.8, 0, 0.2], [0, 0, 0, 0, 1]]
)
NET = np.array([1 / 1.05] * 2 + [1 / 1.2, 1 / 1.2, 1 / 1.2 - 0.5 / 1.5, 1 / 1.2])  # of spending
SPENT = households().select(pl.selectors.starts_with("x")).to_numpy()
BURNT = SPENT[:, GOODS.index("07221")] / 1.5 * 2.676 / 1000


def sector(*values):
    return np.tile(values, R)


def in_households(by_origin, tariffs=0):
    return SPENT * NET @ BRIDGE @ WORLD.as_bought(by_origin + tariffs)


def price(**settings):
    return {"carbon_price": {"per_tonne": 100} | settings}


BORDER = {"countries": ["ES", "EL"], "direct": False}
TARIFFS = {
    "embodied": (100 * INTENSITY * ~CLUB) @ L * ~CLUB,
    "direct": 100 * INTENSITY * ~CLUB * sector(0, 0, 1, 0, 0),
}
SHOCKS = {
    "home": (price(), 100 * INTENSITY * HOME),
    "world": (price(countries="all"), 100 * INTENSITY),
    "eu": (price(countries="EU"), 100 * INTENSITY * np.repeat([1, 1, 1, 0], S)),
    "industry": (price(sectors=["C", "D35"]), 100 * INTENSITY * HOME * sector(0, 1, 1, 1, 0)),
    "top_up": (
        price(existing={"ALL": 10, "D35": 80}),
        INTENSITY * HOME * sector(90, 90, 90, 20, 90),
    ),
    "absorbed": (
        price(pass_through={"C": "50%", "C19": 0}),
        100 * INTENSITY * HOME * sector(1, 0.5, 0, 1, 1),
    ),
    "two": (
        {"carbon_price": [{"per_tonne": 30}, {"per_tonne": 5, "countries": "GRC"}]},
        INTENSITY * np.repeat([30, 5, 0, 0], S),
    ),
    "embodied": (
        price(**BORDER, border_adjustment=True),
        (100 * INTENSITY + TARIFFS["embodied"] @ A) * CLUB,
    ),
    "direct": (
        price(**BORDER, border_adjustment={"emissions": "direct", "sectors": "C19"}),
        (100 * INTENSITY + TARIFFS["direct"] @ A) * CLUB,
    ),
    "oil": (
        {"costs": {"change": "+40%", "sectors": "C19", "countries": "ROW", "pass_through": 0.5}},
        0.2 * np.eye(R * S)[17],
    ),
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    scenarios = {name: settings for name, (settings, _) in SHOCKS.items()}
    scenarios["all"] = price() | SHOCKS["oil"][0] | {"producer_prices": "+3%", "vat": "25%"}
    return simulate_economy(tmp_path_factory.mktemp("carbon"), scenarios)


@pytest.mark.parametrize("name", SHOCKS)
def test_sector_prices(results, name):
    assert_allclose(
        column(results.sector_prices, "price_change", scenario=name), SHOCKS[name][1] @ L, rtol=1e-9
    )


@pytest.mark.parametrize(
    ("name", "direct"),
    [
        ("home", 100),
        ("world", 100),
        ("industry", 0),
        ("top_up", 90),
        ("two", 30),
        ("embodied", 0),
        ("direct", 0),
    ],
)
def test_each_households_carbon_cost_by_source(results, name, direct):
    rows = results.household_results.filter(scenario=name)
    costs = SHOCKS[name][1]
    indirect = in_households(costs @ L, TARIFFS.get(name, 0))
    domestic = in_households((100 * INTENSITY * HOME if name in TARIFFS else costs * HOME) @ L)
    assert_allclose(rows["carbon_direct"], direct * BURNT)
    assert_allclose(rows["carbon_domestic"], domestic, rtol=1e-9)
    assert_allclose(rows["carbon_cost"], indirect + direct * BURNT, rtol=1e-9)


def test_many_scenarios_that_mix_a_few_patterns_of_cost(tmp_path):
    """Their prices differ a trillionfold, and each must keep its own digits."""
    clubs = {"ES": HOME, "all": 1, "EU": np.repeat([1, 1, 1, 0], S)}
    cases = [(club, 10.0**power) for club in clubs for power in range(-10, 3, 2)]
    scenarios = {
        f"s{number}": price(countries=club, per_tonne=level)
        for number, (club, level) in enumerate(cases)
    }
    results = simulate_economy(tmp_path, scenarios)
    for name, (club, level) in zip(scenarios, cases, strict=True):
        found = column(results.sector_prices, "price_change", scenario=name)
        assert_allclose(found, level * INTENSITY * clubs[club] @ L, rtol=1e-9)


def test_footprints_and_a_world_price_on_them(results):
    rows = results.household_results.filter(scenario="baseline")
    assert_allclose(rows["emissions_direct"], BURNT)
    assert_allclose(rows["emissions_domestic"], in_households((INTENSITY * HOME) @ L), rtol=1e-9)
    assert_allclose(rows["emissions_imported"], in_households((INTENSITY * ~HOME) @ L), rtol=1e-9)
    assert_allclose(
        column(results.household_results, "carbon_cost", scenario="world"),
        100 * rows["emissions"],
        rtol=1e-9,
    )


@pytest.mark.parametrize("name", ["home", "world", "industry", "top_up", "embodied", "direct"])
def test_the_carbon_cost_in_all_final_demand_is_the_revenue(results, name):
    sums = results.carbon_revenue.filter(scenario=name).sum()
    assert sums["in_final_demand"][0] == pytest.approx(
        sums["industries"][0] + sums["border"][0], rel=1e-10
    )
    assert (sums["border"][0] > 0) == (name in TARIFFS)


def test_shocks_add_up_before_the_tax_change_and_a_cost_push_is_no_tax(results):
    def producer(name):
        return (
            column(results.prices, "producer_price", scenario=name)
            / column(results.prices, "producer_price", scenario="baseline")
            - 1
        )

    assert_allclose(producer("all"), producer("home") + producer("oil") + 0.03)
    assert column(results.totals, "carbon_cost", scenario="oil") == 0


def test_survey_totals_beside_the_tables(results):
    table = results.sector_coverage
    weights = households()["weight"].to_numpy()
    assert_allclose(table["survey_spending"][:S], weights @ (SPENT * NET) @ BRIDGE)
    assert_allclose(table["table_spending"][:S], 1e6 * WORLD.final[:, 0].reshape(R, S).sum(axis=0))
    assert table["table_emissions"].sum() == pytest.approx(1e6 * INTENSITY @ L @ WORLD.final[:, 0])
    assert table["survey_emissions"].sum() == pytest.approx(results.totals["emissions"][0])


def test_currencies_and_price_growth(tmp_path):
    economy = {"currency": "USD", "exchange_rates": {"EUR": 0.8, "PLN": 4}, "price_growth": "+25%"}
    found = simulate_economy(
        tmp_path, {"s": price(currency="EUR")}, economy=economy, country={"currency": "PLN"}
    )
    assert_allclose(found.sector_prices["price_change"], (100 * INTENSITY * HOME) @ L, rtol=1e-9)
    rows = found.household_results.filter(scenario="s")
    assert_allclose(
        rows["emissions_domestic"], in_households((INTENSITY * HOME) @ L) / 5, rtol=1e-9
    )
    assert_allclose(rows["carbon_direct"], 500 * BURNT)


@pytest.mark.slow
def test_a_proxy_and_the_studys_spelling(results, tmp_path):
    proxied = simulate_economy(tmp_path, {"home": price()}, code="PK", country={"proxy": "ESP"})
    assert_allclose(proxied.totals["carbon_cost"], results.totals["carbon_cost"][:2])
    assert proxied.sector_coverage["table_spending"].count() == 0
    greek = simulate_economy(tmp_path, {"home": price()}, code="EL")
    assert greek.sector_prices["country"].unique(maintain_order=True).to_list() == [
        "ES",
        "EL",
        "RO",
        "ROW",
    ]


def test_gases_and_a_fuels_own_price(tmp_path):
    header, *rows = WORLD.accounts().splitlines()
    (tmp_path / "gases.csv").write_text(
        "\n".join([f"{header},gas", *(f"{row},{gas}" for row in rows for gas in ("co2", "ch4"))])
    )
    found = simulate_economy(
        tmp_path,
        {"methane": price(gases="CH4"), "both": price()},
        economy={"emissions": {"path": "gases.csv", "equivalents": False}},
        country={"fuel_prices": {"0722": {"price": 3000, "unit": "1000 l"}}},
    )
    for name, times, direct in (("methane", 28, 0), ("both", 29, 50)):
        assert_allclose(
            column(found.sector_prices, "price_change", scenario=name),
            times * SHOCKS["home"][1] @ L,
            rtol=1e-9,
        )
        assert_allclose(
            column(found.household_results, "carbon_direct", scenario=name), direct * BURNT
        )


@pytest.mark.slow
def test_a_bridge_at_purchasers_prices_and_ras(tmp_path):
    (tmp_path / "table.csv").write_text(figaro(WORLD, sectors=["A01", "C10T12", "C19", "D35", "G"]))
    (tmp_path / "co2.csv").write_text(WORLD.accounts().replace("G47", "G"))
    (tmp_path / "bridge.csv").write_text(
        "sector,01,03,045,07,11,Total\nA01,10,0,0,0,1,11\nC10-C12,30,5,1,1,1,38\nC19,0,0,1,9,0,10\nD,0,0,8,0,1,9\nTOTAL,40,5,10,10,3,68\n"
    )
    margins = {"all": {"trade": 0}, "C10T12": {"trade": "40%"}}
    economy = {"bridge": {"path": "bridge.csv", "prices": "purchasers"}, "margins": margins}
    bridge = simulate_economy(tmp_path, {}, economy=economy).bridge.filter(coicop="01111")
    assert dict(bridge.select("sector", "share").iter_rows()) == pytest.approx(
        {"A01": 0.25, "C10T12": 0.45, "G": 0.3}
    )
    fitted = simulate_economy(tmp_path, {}, economy=economy | {"ras": True}).bridge
    amounts = {"01111": 40, "03121": 5, "04510": 10, "07221": 10, "11111": 3}
    totals = (
        fitted.group_by("sector")
        .agg((pl.col("share") * pl.col("coicop").replace_strict(amounts, default=0)).sum())
        .sort("sector")
    )
    demand = WORLD.final[:, 0].reshape(R, S).sum(axis=0)
    before = np.array([11, 38 * 0.6, 10, 9, 38 * 0.4])

    def gap(spending):
        return np.abs(spending / spending.sum() - demand / demand.sum()).sum()

    assert gap(totals["share"].to_numpy()) < gap(before)
    assert_allclose(fitted.group_by("coicop").agg(pl.col("share").sum())["share"], 1)


@pytest.mark.slow
def test_a_table_in_chunks(tmp_path):
    settings, costs = SHOCKS["embodied"]
    found = simulate_economy(tmp_path, {"embodied": settings}, economy={"solver": "chunks"})
    assert_allclose(found.sector_prices["price_change"], costs @ L, rtol=1e-9)


def test_what_is_assumed_is_said(tmp_path):
    study = write_economy(
        tmp_path,
        {"s": price(existing=120) | {"pass_through": 0.5}},
        economy={"year": 2010},
        country={"taxes": {"vat": "20%", "year": 2020}},
    )
    found = counts(check_study(study).filter(level="warning"))
    assert {"fuel_price_assumed", "table_year", "carbon_price_falls", "idle_pass_through"} <= set(
        found
    )


@pytest.mark.parametrize(
    ("scenario", "settings", "message"),
    [
        (
            price(sectors="C91"),
            {},
            r"line \d+: scenarios.s.carbon_price.sectors has C91.*Did you mean C19",
        ),
        (price(sectors="C10"), {}, "only a part of the table's C10T12"),
        (price(countries="FR"), {}, "FR, which is no region"),
        (price(gases="ch4"), {}, "the emissions have co2"),
        (price(per_ton=3), {}, "scenarios.s.carbon_price.per_ton is not a known key"),
        (price(), {"code": "PK"}, "countries.PK is not in the table. Give it a proxy"),
        (price(), {"country": {"currency": "PLN"}}, "exchange_rates"),
        (
            price(),
            {"economy": {"regions": {"club": ["ES", "GR"]}}, "country": {"proxy": "FR"}},
            "proxy is FR",
        ),
        (
            price(countries="GR"),
            {"economy": {"regions": {"club": ["ES", "GR"]}}},
            "only a part of CLUB",
        ),
        (price(), {"economy": {"emissions": None, "currency": "USD"}}, "needs emissions"),
        (price(), {"economy": {"bridge": None}}, "no sector that is known to be NACE"),
        (
            price(),
            {"economy": {"currency": "USD"}, "country": {"taxes": {}}},
            "needs the price of diesel",
        ),
        ({"costs": {"change": "-95%"}}, {}, "to zero"),
    ],
)
def test_bad_settings(scenario, settings, message, tmp_path):
    with pytest.raises(InputError, match=message):
        check_study(write_economy(tmp_path, {"s": scenario}, **settings))


@pytest.mark.parametrize(
    ("bridge", "message"),
    [
        ("01,A01,0.5", "do not add up to 1 for 01"),
        ("01,A01,1", "no sectors for 03121"),
        ("all,shops,1", "lead to none of the table's: shops"),
        ("45,D35,1", "leading zero"),
    ],
)
def test_a_bad_bridge(bridge, message, tmp_path):
    (tmp_path / "bridge.csv").write_text(f"coicop,sector,share\n{bridge}\n")
    with pytest.raises(InputError, match=message):
        check_study(write_economy(tmp_path, {}))
