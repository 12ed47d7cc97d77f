"""The twins in an invented world, against the paper's equations with explicit inverses."""

from dataclasses import dataclass

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag

from whopays.flows import InputError, check_study

from economies import (
    FINAL,
    GOODS,
    SECTORS,
    InventedWorld,
    R,
    S,
    column,
    households,
    write_economies,
)
from studies import counts, run_in_memory

WORLD = InventedWorld.invent()
CODES = {"ES": 0, "RO": 2}  # with their regions in the table
DIVISIONS = ["01", "03", "04", "07", "11"]
RISES = np.array([0.02, 0, 0.3, -0.1, 0])
PRICES = {"consumer_prices": {"01": "+2%", "04": "+30%", "07": "-10%"}}
SLUMP = {"change": "-20%", "countries": "GR", "sectors": ["C19", "D35"]}
PAPER = {"model": "twins", "keep_budget": False}
SHOCKS = PAPER | {"income": {"RO": "+3%"}, "final_demand": SLUMP}
BEHAVIOURS = ("constant_income_shares", "constant_expenditure_shares", "les", "taylor")
SCENARIOS = {
    "nothing": {"feedback": "twins"},
    "prices": PRICES | {"feedback": PAPER | {"multipliers": True, "steps": [1, 2, 4, 8, 16]}},
    "everything": PRICES | {"feedback": SHOCKS},
    "alone": PRICES,
    "kept": PRICES | {"feedback": "twins"},
    "small": {
        "consumer_prices": {"01": "+0.002%", "04": "+0.03%", "07": "-0.01%"},
        "feedback": PAPER,
    },
} | {
    f"{behaviour}{suffix}": {
        "vat": {"04": "40%"},
        "recycling": {"scheme": "per_capita", "share": 0.5},
    }
    | {"behaviour": behaviour, "feedback": feedback}
    for behaviour in BEHAVIOURS
    for suffix, feedback in (("", "twins"), (" alone", None))
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run_in_memory(write_economies(tmp_path_factory.mktemp("twins"), SCENARIOS))


@dataclass
class Paper:
    """One country, in the paper's symbols and in money for each household."""

    inverse: np.ndarray
    zeta: np.ndarray
    gamma: np.ndarray
    y0: float
    c0: np.ndarray
    h: np.ndarray  # H_c k_h P
    k_y_w_c: np.ndarray

    @classmethod
    def of(cls, results, code):
        region = CODES[code]
        survey = households(300, list(CODES).index(code))
        estimates = results.demand_parameters.filter(country=code, system="taylor")
        beta, zeta, gamma = (
            column(estimates, "value", parameter=name) for name in ("beta", "zeta", "gamma")
        )
        means = np.average(survey.select("income", *(f"x{g}" for g in GOODS)), 0, survey["weight"])
        members = np.array([[good[:2] == division for division in DIVISIONS] for good in GOODS])
        net = 1 / (
            1 + column(results.prices, "implicit_tax_rate", country=code, scenario="baseline")
        )
        bridge = np.zeros((S, len(GOODS)))
        for _, good, sector, share in results.bridge.filter(country=code).iter_rows():
            bridge[SECTORS.index(sector), GOODS.index(good)] = share
        c0 = means[1:] @ members
        p = (bridge * net * means[1:]) @ members / c0
        h = WORLD.final[:, [region * len(FINAL)]] * np.tile(p / (p @ c0)[:, None], (R, 1))
        added = WORLD.added * (np.repeat(range(R), S) == region)
        inverse = np.linalg.inv(np.eye(5) - beta.reshape(5, 5))
        return cls(
            inverse,
            zeta,
            gamma,
            means[0],
            c0,
            h,
            means[0] * added / added.sum() / WORLD.output,
        )

    def demand(self, p, y):
        e = self.inverse @ (p * self.zeta + self.gamma * y)
        return self.c0.sum() / self.y0 * y * e / e.sum() / p

    def derivatives(self):
        """The second equations 25.a and 25.b."""
        net = np.eye(5) - self.c0[:, None] / self.c0.sum()
        return (
            net @ self.inverse * self.zeta - np.diag(self.c0),
            net @ self.inverse @ self.gamma + self.c0 / self.y0,
        )


def solve(results, rises, incomes=(0, 0), other=0, rounds=200):
    """Equations 19 and 20, by going back and forth. `rises` are by country."""
    countries = [Paper.of(results, code) for code in CODES]
    inverse = WORLD.inverse
    y0 = np.array([country.y0 for country in countries])
    rest = WORLD.final.sum(axis=1) - sum(country.h @ country.c0 for country in countries) + other
    y = y0 * np.add(1, incomes)
    for _ in range(rounds):
        c = [
            country.demand(1 + p, income)
            for country, p, income in zip(countries, rises, y, strict=True)
        ]
        of_households = sum(
            country.h @ bought for country, bought in zip(countries, c, strict=True)
        )
        x = inverse @ (rest + of_households)
        y = np.array([country.k_y_w_c @ x for country in countries]) + y0 * incomes
    consumption = [
        bought.sum() / country.c0.sum() - 1 for country, bought in zip(countries, c, strict=True)
    ]
    return np.array(consumption), y / y0 - 1, x / WORLD.output - 1


def national(results, scenario, variable, component="total", countries=CODES):
    """Return each country's change in a variable, over all of its sectors."""
    rows = results.macro_results.filter(
        pl.col("sector").is_null(), scenario=scenario, variable=variable, component=component
    )
    return np.array([column(rows, "value", country=code).item() for code in countries])


def slump():
    is_hit = np.isin(SECTORS * R, SLUMP["sectors"])
    return -0.2 * WORLD.final[:, len(FINAL) : 2 * len(FINAL)].sum(axis=1) * is_hit


def test_the_exact_solution_is_the_papers(results):
    for name, shocks in {"prices": (), "everything": ((0, 0.03), slump())}.items():
        consumption, income, output = solve(results, [RISES] * 2, *shocks)
        assert_allclose(national(results, name, "consumption"), consumption, rtol=1e-8)
        assert_allclose(national(results, name, "income"), income, rtol=1e-8)
        by_sector = results.macro_results.drop_nulls("sector").filter(
            scenario=name, component="total"
        )
        assert_allclose(column(by_sector, "value", variable="output"), output, rtol=1e-7)
        for variable, sizes in {
            "emissions": WORLD.emissions,
            "income": WORLD.added,
            "output": WORLD.output,
        }.items():
            expected = np.average(output[S : 2 * S], weights=sizes[S : 2 * S])
            assert national(results, name, variable, countries=["GR"]) == pytest.approx(expected)


def test_the_direct_effect_is_the_first_round_of_the_own_shock(results):
    consumption, income, _ = solve(results, [0 * RISES, RISES], (0, 0.03), rounds=1)
    assert national(results, "everything", "consumption", "direct")[1] == pytest.approx(
        consumption[1]
    )
    assert national(results, "everything", "income", "direct")[1] == pytest.approx(income[1])
    output = (WORLD.inverse @ slump())[S : 2 * S].sum() / WORLD.output[S : 2 * S].sum()
    assert national(results, "everything", "output", "direct", ["GR"]) == pytest.approx(output)


def test_the_parts_add_up_and_are_those_of_each_shock_alone(results):
    parts = results.macro_results.pivot("component", values="value")
    assert_allclose(
        parts.select(pl.sum_horizontal("direct", "own_feedback", "spillover")).to_series(),
        parts["total"],
        atol=1e-15,
    )
    summed = results.spillovers.group_by("scenario", "country", "variable").agg(
        pl.col("value").sum()
    )
    both = parts.filter(pl.col("sector").is_null()).join(
        summed, ["scenario", "country", "variable"], how="left"
    )
    assert_allclose(both["value"].fill_null(0), both["spillover"], atol=1e-15)
    # Alone, a shock meets the same economy but for the curvature of demand, which is of its order.
    _, income, _ = solve(results, [RISES / 1000, 0 * RISES])
    at_home = sum(
        national(results, "small", "income", part)[0] for part in ("direct", "own_feedback")
    )
    abroad = column(
        results.spillovers, "value", scenario="small", variable="income", origin="ES", country="RO"
    )
    assert_allclose([at_home, abroad.item()], income, rtol=1e-5)


def test_every_multiplier_is_the_papers(results):
    countries = [Paper.of(results, code) for code in CODES]
    by_price, by_income = zip(*(country.derivatives() for country in countries), strict=True)
    d_p = block_diag(*by_price)
    d_y = block_diag(*by_income).T
    h = np.hstack([country.h for country in countries])
    w = np.array([country.k_y_w_c for country in countries])
    x = WORLD.output
    v_f = w @ WORLD.inverse
    v_c = v_f @ h
    m_yy = np.linalg.inv(np.eye(2) - v_c @ d_y)
    m_cc = np.linalg.inv(np.eye(10) - d_y @ v_c)
    m_xx = np.linalg.inv(np.eye(R * S) - WORLD.inverse @ h @ d_y @ w)
    expected = {
        ("income", "income"): m_yy,
        ("consumption", "income"): v_c @ m_cc,
        ("price", "income"): m_yy @ v_c @ d_p,
        ("final_demand", "income"): m_yy @ v_f,
        ("consumption", "consumption"): m_cc,
        ("price", "consumption"): m_cc @ d_p,
        ("income", "consumption"): m_cc @ d_y,
        ("final_demand", "consumption"): m_cc @ d_y @ v_f,
        ("output", "output"): m_xx,
        ("price", "output"): m_xx @ WORLD.inverse @ h @ d_p,
    }
    levels = {
        "income": [country.y0 for country in countries],
        "consumption": np.concatenate([country.c0 for country in countries]),
    }
    levels |= {"price": 1, "final_demand": x, "output": x}
    assert set(results.multipliers.select("cause", "effect").iter_rows()) == set(expected)
    for (cause, effect), matrix in expected.items():
        relative = matrix * levels[cause] / np.array(levels[effect])[:, None]
        if cause == "output":
            relative = relative[:, np.isin(np.repeat(range(R), S), list(CODES.values()))]
        found = column(results.multipliers, "value", cause=cause, effect=effect)
        assert_allclose(found, relative.ravel(), rtol=1e-7, atol=1e-12)
    pair = {
        "cause": "price",
        "effect": "output",
        "country": "GR",
        "item": "D35",
        "origin": "RO",
        "origin_item": "04",
    }
    assert column(results.multipliers, "value", **pair) == pytest.approx(
        expected["price", "output"][S + 3, 7] / x[S + 3]
    )


def test_one_step_is_the_multipliers_times_the_shock(results):
    for variable in ("consumption", "income"):
        matrix = column(results.multipliers, "value", cause="price", effect=variable).reshape(
            -1, 10
        )
        found = column(
            results.linearised_results, "value", scenario="prices", steps="1", variable=variable
        )
        assert_allclose(found, matrix @ np.tile(RISES, 2), rtol=1e-10)


@pytest.mark.parametrize("scenario", ["prices", "everything", *BEHAVIOURS])
def test_steps_converge_and_extrapolation_follows_equation_26(results, scenario):
    table = results.linearised_results.filter(scenario=scenario)
    f = {steps: column(table, "value", steps=steps) for steps in table["steps"].unique()}
    assert_allclose(f["1, 2"], 2 * f["2"] - f["1"], atol=1e-15)
    assert_allclose(f["1, 2, 4"], 8 / 3 * f["4"] - 2 * f["2"] + f["1"] / 3, atol=1e-15)
    assert_allclose(
        21 * f["1, 2, 4, 8"], 64 * f["8"] - 56 * f["4"] + 14 * f["2"] - f["1"], atol=1e-14
    )
    exact = column(table, "exact", steps="1")
    assert np.abs(f["4"] - exact).sum() / np.abs(f["8"] - exact).sum() == pytest.approx(2, rel=0.05)
    assert_allclose(f["1, 2, 4, 8"], exact, atol=2e-5)
    for variable in ("income", "output"):
        assert_allclose(
            column(table, "exact", steps="1", variable=variable),
            national(results, scenario, variable),
        )


def test_no_shock_changes_nothing(results):
    assert not column(results.macro_results, "value", scenario="nothing").any()
    assert results.linearised_results.filter(scenario="nothing")["error"].is_null().all()
    rows = results.household_results.select("scenario", "expenditure", "vat", "gain", "saving")
    assert (
        rows.filter(scenario="nothing")
        .drop("scenario")
        .equals(rows.filter(scenario="baseline").drop("scenario"))
    )
    assert "alone" not in results.macro_results["scenario"]


@pytest.mark.parametrize("behaviour", BEHAVIOURS)
def test_the_change_in_income_flows_back_to_households(results, behaviour):
    for country, code in enumerate(CODES):
        base, alone, fed = (
            results.household_results.filter(scenario=name, country=code)
            for name in ("baseline", f"{behaviour} alone", behaviour)
        )
        totals = results.totals.filter(scenario=behaviour, country=code).row(0, named=True)
        change = (
            national(results, behaviour, "income")[country] - totals["transfer"] / totals["income"]
        )
        assert change < 0
        assert_allclose(fed["feedback_income"], change * base["income"])
        assert_allclose(fed["transfer"], alone["transfer"])
        assert_allclose(fed["expenditure"], alone["expenditure"] + change * base["expenditure"])
        assert_allclose(
            fed["expenditure"] + fed["saving"],
            fed["income"] + fed["transfer"] + fed["feedback_income"],
        )
        assert_allclose(
            fed["gain"] - alone["gain"],
            fed["feedback_income"],
            rtol=0.1 * ("constant" in behaviour) + 1e-9,
        )
        assert totals["net_revenue"] == pytest.approx(
            sum(totals[kind] for kind in ("vat", "excise_specific")) - totals["transfer"]
        )
        goods = results.household_goods.filter(scenario=behaviour, country=code)
        assert (goods["weight"] * goods["vat"]).sum() == pytest.approx(totals["vat"])
        assert column(
            results.good_totals, "vat", scenario=behaviour, country=code
        ).sum() == pytest.approx(totals["vat"])


@pytest.mark.parametrize("behaviour", BEHAVIOURS)
def test_households_together_consume_what_the_twins_say(results, behaviour):
    """But for the differences between their baskets."""
    where = {"scenario": behaviour, "country": "ES"}
    spent = column(results.good_totals, "expenditure", **where)
    real = (spent / (1 + column(results.prices, "price_change", **where))).sum()
    before = column(results.totals, "expenditure", scenario="baseline", country="ES").item()
    assert real / before - 1 == pytest.approx(
        national(results, behaviour, "consumption")[0], rel=0.02
    )


def test_the_tables_demand_moves_as_households_spending_before_tax(results):
    goods = results.good_totals.filter(scenario="baseline", country="ES")
    net = goods.group_by(pl.col("coicop").str.head(2), maintain_order=True).agg(
        net=(pl.col("expenditure") - pl.col("vat") - pl.col("excise_specific")).sum()
    )["net"]

    def gap(scenario):
        where = {"scenario": scenario, "country": "ES", "variable": "consumption"}
        by_good = column(results.linearised_results, "exact", steps="1", **where)
        by_sector = column(results.macro_results, "value", component="total", **where)[1:]
        return np.average(
            by_sector, weights=WORLD.final[:, 0].reshape(R, S).sum(axis=0)
        ) - np.average(by_good, weights=net)

    assert gap("kept") == pytest.approx(0, abs=1e-14)
    assert abs(gap("prices")) > 1e-3


@pytest.mark.slow
def test_chunks_change_nothing(results, tmp_path):
    scenarios = {"everything": SCENARIOS["everything"]}
    study = write_economies(tmp_path, scenarios, economy={"solver": "chunks"})
    found = run_in_memory(study)
    assert_allclose(
        found.macro_results["value"],
        column(results.macro_results, "value", scenario="everything"),
        atol=1e-11,
    )


@pytest.mark.slow
def test_a_country_with_a_proxy_has_no_feedback_and_says_so(tmp_path):
    scenario = PRICES | {"vat": "30%", "recycling": "vat_cut", "feedback": "twins"}
    found = run_in_memory(write_economies(tmp_path, {"s": scenario}, ["EL", "XA"]))
    assert set(found.macro_results.filter(variable="consumption")["country"]) == {"EL"}
    assert set(found.macro_results["country"]) == {"ES", "EL", "RO", "ROW"}
    assert (column(found.totals, "feedback_income", scenario="s") != 0).tolist() == [True, False]
    assert counts(found.notes.filter(country="XA"))["no_feedback"] == 1
    assert counts(found.notes.filter(country="EL"))["neutral_before_feedback"] == 1


def demand(**entry):
    return {"feedback": {"model": "twins", "final_demand": {"change": "+1%"} | entry}}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scenario", "settings", "message"),
    [
        (
            {"feedback": "twins", "behaviour": "constant_quantities"},
            {},
            "needs households whose quantities respond",
        ),
        ({"feedback": "twins"}, {"codes": ["XA"]}, "needs a region of the table for XA alone"),
        ({"feedback": "twin"}, {}, "twins"),
        (
            {"feedback": {"model": "twins", "income": {"FR": "+1%"}}},
            {},
            "income has FR, whose households",
        ),
        ({"feedback": {"model": "twins", "income": "1%"}}, {}, "with its sign"),
        ({"feedback": {"model": "twins", "steps": 0}}, {}, "steps"),
        (demand(uses="goverment"), {}, "Did you mean government"),
        (demand(uses="households"), {}, "follow their behaviour"),
        (
            {"feedback": {"model": "twins", "income": "-1%"}},
            {"codes": ["ES", "XA"]},
            "for XA alone",
        ),
        (
            {"feedback": {"model": "twins", "final_demand": [{"change": "-70%"}] * 2}},
            {},
            "adds up to -140%",
        ),
        (demand(countries="FR"), {}, "FR, which is no region"),
        (demand(sectors="Z"), {}, "Z, which is no sector"),
    ],
)
def test_check_finds_bad_settings(scenario, settings, message, tmp_path):
    with pytest.raises(InputError, match=rf"scenarios\.s\.feedback.*{message}"):
        check_study(write_economies(tmp_path, {"s": scenario}, **settings))


def test_feedback_needs_an_economy(tmp_path):
    study = write_economies(tmp_path, {"s": {"feedback": "twins"}})
    text = study.read_text()
    study.write_text(text[: text.index("economy:")] + text[text.index("scenarios:") :])
    with pytest.raises(InputError, match="feedback needs an input-output table"):
        check_study(study)


@pytest.mark.slow
def test_a_shock_that_leaves_no_income_is_refused(tmp_path):
    feedback = {"model": "twins", "income": "-95%"}
    with pytest.raises(InputError, match=r"scenarios\.s\.feedback has no stable solution"):
        run_in_memory(write_economies(tmp_path, {"s": {"feedback": feedback}}))
