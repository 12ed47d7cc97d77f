"""These test the translog and error-correction estimators, and the defaults that they give."""

import runpy
import sys
from collections import Counter
from datetime import date

import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.formula.api as smf
from statsmodels.tsa.stattools import coint

from whopays._estimators import estimate_error_correction, estimate_translog
from whopays.catalog import InputError
from whopays.catalog.reference.data import load
from whopays.catalog.reference.nace import activity

from studies import ROOT

KLEM = ["capital", "labor", "energy", "materials"]
COSTS = {name: f"{name}cost" for name in KLEM}
PRICES = {name: f"{name}price" for name in KLEM}
# Berndt and Wood's data, in millionths: beta K, L and E, then gamma KK, KL, KE, LL, LE and EE
ENTRIES = [0, 1, 2, 4, 5, 6, 9, 10, 14]
ONE_STEP = [56824, 253546, 43833, 29870, 22, -8203, 74877, -3212, 29383]
ERRORS = [1307, 1987, 1049, 5750, 3675, 4061, 6394, 2748, 7406]
ITERATED = [56892, 253438, 44410, 29483, -47, -10675, 75433, -4756, 18339]
# Sector 01 of FIDELIO 2's Table 12, with all but capital and labour as one input
BETA = np.array([0.311, 0.243, 0.446])
GAMMA = np.array([[-0.154, 0.056, 0.098], [0.056, 0.006, -0.062], [0.098, -0.062, -0.036]])
BIAS = np.array([0.002, -0.003, 0.001])
SHARES = {"k": "sk", "l": "sl", "m": "sm"}
LEVELS = {"k": "pk", "l": "pl", "m": "pm"}


def values(table, column="value", **which):
    return table.filter(**which)[column].to_numpy()


def statistic(fit, name):
    return values(fit["statistics"], statistic=name)[0]


def cost_panel(noise=1e-3, gamma=GAMMA):
    """Return four units over 15 years, whose mean shares are BETA."""
    random = np.random.default_rng(0)
    unit, year = np.divmod(np.arange(60), 15)
    logs = random.normal(0, 0.1, (60, 3)) + unit[:, None] * [0.1, 0, -0.1]
    errors = noise * random.normal(size=(60, 3)) + unit[:, None] * [0.02, -0.02, 0]
    moves = logs @ gamma + year[:, None] * BIAS + errors - errors.mean(axis=1, keepdims=True)
    columns = np.column_stack([BETA + moves - moves.mean(axis=0), np.exp(logs)])
    frame = pl.DataFrame(columns, [*SHARES.values(), *LEVELS.values()])
    return frame.with_columns(unit=unit, year=2000 + year)


def translog(frame, shares=SHARES, prices=LEVELS, **options):
    return estimate_translog(frame, shares, prices, **{"by": "unit", "trend": "year"} | options)


def test_the_cost_shares_have_the_reference_estimates(shared):
    data = pd.read_csv(shared / "data/economy/estimation_oracles/ManufactCosts.csv")
    one_step = estimate_translog(data, COSTS, PRICES)["parameters"][ENTRIES]
    iterated = estimate_translog(data, COSTS, PRICES, iterate=True)["parameters"][ENTRIES]
    assert 1e6 * one_step["value"].to_numpy() == pytest.approx(ONE_STEP, abs=0.6)
    assert 1e6 * one_step["standard_error"].to_numpy() == pytest.approx(ERRORS, abs=0.6)
    assert 1e6 * iterated["value"].to_numpy() == pytest.approx(ITERATED, abs=0.6)


def test_a_known_cost_function_is_recovered_with_the_papers_elasticities():
    fit = translog(cost_panel(noise=1e-7))
    assert values(fit["parameters"], parameter="gamma") == pytest.approx(GAMMA.ravel(), abs=1e-5)
    assert values(fit["parameters"], parameter="bias") == pytest.approx(BIAS, abs=1e-6)
    price = values(fit["elasticities"], kind="price")
    allen = values(fit["elasticities"], kind="allen")
    assert price[[0, 1, 3]] == pytest.approx([-1.184, 0.423, 0.541], abs=5e-4)
    assert allen[0] == pytest.approx(-1.184 / 0.311, abs=2e-3)
    assert price.reshape(3, 3).sum(axis=1) == pytest.approx(0, abs=1e-12)
    assert (statistic(fit, "concave_at_mean"), statistic(fit, "concave_rows")) == (1, 1)


def test_demand_that_rises_with_its_price_is_not_concave():
    fit = translog(cost_panel(gamma=-2 * GAMMA))  # gamma_kk = 0.308 is above any s (1 - s)
    assert (statistic(fit, "concave_at_mean"), statistic(fit, "concave_rows")) == (0, 0)


def test_iterated_estimates_do_not_depend_on_the_input_that_is_dropped():
    def sorted_numbers(table):
        return table.sort(pl.nth(0, 1, 2))[:, 3:].to_numpy()

    first = translog(cost_panel(), SHARES, iterate=True)
    second = translog(cost_panel(), dict(reversed(SHARES.items())), iterate=True)
    for name in ("parameters", "elasticities"):
        assert sorted_numbers(first[name]) == pytest.approx(sorted_numbers(second[name]), abs=1e-7)


def test_two_inputs_given_as_costs_are_least_squares_with_dummies():
    frame = cost_panel().with_columns(pl.col("sk", "sl") * pl.col("year"))
    fit = translog(frame, {"k": "sk", "l": "sl"}, {"l": "pl", "k": "pk"})
    data = pd.DataFrame(frame.to_dict(as_series=False)).eval("s = sk / (sk + sl)")
    peer = smf.ols("s ~ 0 + C(unit) + np.log(pk / pl) + I(year - 2000)", data).fit()
    tests = peer.t_test([[0.25] * 4 + [0, 0], *np.eye(6)[4:]])
    estimates = fit["parameters"][[0, 2, 6]]
    assert estimates["value"].to_numpy() == pytest.approx(tests.effect)
    # The divisor is the rows less the three added constants, and the peer's is 60 - 6.
    assert estimates["standard_error"].to_numpy() == pytest.approx(tests.sd * np.sqrt(54 / 57))
    s = data["s"].mean()
    assert fit["elasticities"]["standard_error"][1] == pytest.approx(
        estimates["standard_error"][1] / (s * (1 - s))
    )
    assert statistic(fit, "log_likelihood") == pytest.approx(peer.llf)
    assert statistic(fit, "r_squared") == pytest.approx(
        1 - peer.ssr / smf.ols("s ~ C(unit)", data).fit().ssr
    )


def changed(**columns):
    return lambda frame: frame.with_columns(**columns)


def at_row_3(name, value):
    is_row_3 = pl.int_range(pl.len()) == 3
    return changed(**{name: pl.when(is_row_3).then(value).otherwise(name)})


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda frame: frame.rename({"pk": "PK"}), {}, "no column pk. Did you mean PK?"),
        (lambda frame: frame.to_numpy(), {}, "Give a Polars or pandas frame"),
        (lambda frame: frame.clear(), {}, "has no rows"),
        (lambda frame: frame.head(5), {}, "has 5 rows, and this system needs 6"),
        (changed(pk=pl.lit("1")), {}, "not of numbers"),
        (at_row_3("sk", None), {}, "no sk in the rows 3"),
        (at_row_3("pk", float("inf")), {}, "no pk in the rows 3"),
        (at_row_3("unit", None), {}, "no unit in the rows 3"),
        (at_row_3("pk", 0), {}, "pk of zero or less"),
        (at_row_3("sk", -0.1), {}, "a negative sk"),
        (changed(sk=0, sl=0, sm=0), {}, "no costs"),
        (at_row_3("year", 2000), {}, "same year in the rows 0 and 3"),
        (changed(pl=2 * pl.col("pk")), {}, "price of l that"),
        (changed(pk=pl.col("pm") * (1.1 + pl.col("unit"))), {}, "price of k that"),
        (changed(pk=pl.col("pm") * (pl.col("year") / 50).exp()), {}, "has a trend that"),
        (changed(sl=0), {}, "share of l that is constant"),
        (changed(), {"prices": {"k": "pk", "l": "pl"}}, "prices lacks m"),
        (changed(), {"shares": ["sk", "sl"]}, "shares must map two inputs"),
        (changed(), {"shares": SHARES | {"l": "sk"}}, "a column twice"),
        (changed(), {"by": ["unit"]}, "Name one column"),
    ],
)
def test_bad_costs_are_refused(change, options, message):
    with pytest.raises(InputError, match=message):
        translog(change(cost_panel()), **options)


def adjusting_panel(units=3, periods=20):
    """Return a panel with the parameters of vehicles in Table 1: 0.812, 0.431 and -0.356."""
    random = np.random.default_rng(1)
    x = random.normal(0.02, 0.05, (periods, units)).cumsum(axis=0)
    target = 0.812 * x + np.arange(units)
    y = target.copy()
    for t in range(1, periods):
        step = 0.431 * (x[t] - x[t - 1]) - 0.356 * (y[t - 1] - target[t - 1])
        y[t] = y[t - 1] + step + random.normal(0, 0.01, units)
    period, unit = np.divmod(np.arange(x.size), units)
    z = random.normal(size=x.size)
    return pl.DataFrame({"unit": unit, "period": period, "x": x.ravel(), "y": y.ravel(), "z": z})


def correction(frame, long_run=("x",), **options):
    return estimate_error_correction(frame, "y", long_run, **{"by": "unit"} | options)


def test_a_known_adjustment_is_recovered():
    fit = correction(adjusting_panel(14, 400))
    assert fit["parameters"][:, :2].rows() == [
        ("long_run", "x"),
        ("short_run", "x"),
        ("error_correction", "y"),
    ]
    assert fit["parameters"]["value"].to_numpy() == pytest.approx([0.812, 0.431, -0.356], abs=0.01)


def test_fourteen_countries_over_seventeen_years_give_table_1s_observations():
    assert statistic(correction(adjusting_panel(14, 17)), "observations") == 224


@pytest.mark.parametrize("short_run", [["x", "z"], ["z"], []])
def test_both_steps_are_least_squares_and_bridge_neither_gaps_nor_units(short_run):
    # One unit has a gap, and each starts in the period after the last one's end.
    frame = adjusting_panel().filter((pl.col("unit") != 1) | (pl.col("period") != 7))
    frame = frame.with_columns(pl.col("period") + 20 * pl.col("unit"))
    fit = correction(frame.sample(fraction=1, shuffle=True, seed=0), short_run=short_run)
    data = pd.DataFrame(frame.to_dict(as_series=False))
    levels = smf.ols("y ~ C(unit) + x", data).fit()
    earlier = data.assign(u=levels.resid, period=data["period"] + 1)
    pairs = data.merge(earlier, on=["unit", "period"], suffixes=("", "0"))
    terms = "".join(f" + I({name} - {name}0)" for name in short_run)
    changes = smf.ols(f"I(y - y0) ~ C(unit){terms} + u", pairs).fit()
    for column, name in {"value": "params", "standard_error": "bse"}.items():
        expected = [*getattr(levels, name).iloc[3:], *getattr(changes, name).iloc[3:]]
        assert fit["parameters"][column].to_list() == pytest.approx(expected, rel=1e-8)
    assert (statistic(fit, "observations"), statistic(fit, "gaps")) == (3 * 19 - 2, 1)
    assert statistic(fit, "r_squared") == pytest.approx(
        1 - changes.ssr / smf.ols("I(y - y0) ~ C(unit)", pairs).fit().ssr
    )


def test_one_series_has_engle_and_grangers_statistic():
    frame = adjusting_panel(1, 50)
    peer = coint(frame["y"].to_numpy(), frame["x"].to_numpy(), maxlag=0, autolag=None)
    assert statistic(correction(frame, by=None), "dickey_fuller") == pytest.approx(peer[0])


@pytest.mark.parametrize(
    "periods",
    [
        pd.period_range("2000Q3", periods=20, freq="Q"),
        pd.period_range("2000-05", periods=20, freq="M"),
        pd.date_range("2000-01-01", periods=20, freq="QE"),
        [date(year, 1, 1) for year in range(2000, 2020)],
        [str(year) for year in range(2000, 2020)],
    ],
)
def test_named_and_dated_periods_count_like_numbered_ones(periods):
    frame = adjusting_panel(1)
    data = pd.DataFrame(frame.to_dict(as_series=False)).assign(period=periods)
    assert correction(data.set_index("period"))["parameters"].equals(
        correction(frame)["parameters"]
    )


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (changed(), {"period": "year"}, "no column year"),
        (at_row_3("x", float("nan")), {}, "no x in the rows 3"),
        (changed(), {"by": None}, "name the column of units as by"),
        (changed(period=pl.col("period") / 4), {}, "no whole number"),
        (changed(period=pl.duration(days="period")), {}, "Give numbers, text or dates"),
        (changed(unit=pl.Series([object()] * 60)), {}, "Give numbers, text or dates"),
        (changed(period=pl.lit("spring")), {}, "is no period"),
        (at_row_3("period", pl.lit("2020-Q1")), {}, "mixes years, quarters or months"),
        (changed(period=pl.col("period") * 5), {}, "has 0 rows that follow the period before"),
        (lambda frame: frame.head(4), {}, "has 4 rows, and this model needs 5"),
        (changed(z=2 * pl.col("x")), {"long_run": ["x", "z"]}, "variable, z, that"),
        (changed(z=pl.col("unit") / 7), {"long_run": ["z"]}, "variable, z, that"),
        (changed(z=pl.col("period")), {"short_run": ["z"]}, "the change in z"),
        (changed(y=2 * pl.col("x")), {}, "An identity"),
        (changed(), {"long_run": []}, "long_run is empty"),
        (changed(), {"long_run": None}, "must be a list"),
        (changed(), {"short_run": ["y"]}, "short_run has the outcome"),
    ],
)
def test_bad_series_are_refused(change, options, message):
    with pytest.raises(InputError, match=message):
        correction(change(adjusting_panel()), **options)


@pytest.mark.slow
def test_the_defaults_are_what_the_example_prints(shared, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["", str(shared / "data/economy/wiod2016_usa_klem")])
    runpy.run_path(str(ROOT / "examples/estimation/us_costs.py"), run_name="__main__")
    expected = (ROOT / "catalog/reference/projection/estimated.yaml").read_text("utf-8")
    assert capsys.readouterr().out == expected


def test_the_defaults_cover_each_activity_once_and_give_concave_costs():
    defaults = load("projection", "estimated.yaml")
    for groups in defaults.values():
        covered = Counter(code for group in groups for code in activity(group))
        assert covered == Counter(activity("A-T"))
    for elasticities in defaults["substitution"].values():
        assert all(0 <= elasticity <= 1.5 for elasticity in elasticities.values())
