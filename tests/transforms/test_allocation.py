"""The CBS and Rotterdam systems, on series drawn from their own equations."""

from dataclasses import replace
from functools import cache

import numpy as np
import polars as pl
import pytest
import statsmodels.api as sm
from pydantic import ValidationError
from scipy.linalg import toeplitz
from statsmodels.tsa.stattools import coint

from whopays.catalog import InputError, Notes
from whopays.transforms.demand.allocation import Allocation, LogLinear
from whopays.transforms.demand.allocation.negativity import nearest_negative
from whopays.transforms.demand.allocation.persistence import engle_granger, lasting_covariance
from whopays.transforms.demand.allocation.responses import elasticities
from whopays.transforms.demand.allocation.restrictions import fit_step, independent_covariance
from whopays.transforms.demand.cbs import CBS
from whopays.transforms.demand.rotterdam import ROTTERDAM
from whopays.transforms.demand.sur import fit_sur
from whopays.transforms.demand.system import ConsumptionSeries

GOODS = ["food", "fuel", "rest"]
START = np.array([0.3, 0.2, 0.5])
B, SHORT_B = np.array([-0.08, 0.02, 0.06]), np.array([-0.04, 0.03, 0.01])
S = np.array([[-0.12, 0.03, 0.09], [0.03, -0.08, 0.05], [0.09, 0.05, -0.14]])
G = np.array([0.02, 0.01, -0.03])
F = np.array([[-0.5, 0.1, 0], [0.05, -0.6, 0], [0.45, 0.5, 0]])
TREE = {"home": {"meals": ["a", "d"], "shelter": ["b", "e"]}, "away": ["c", "f"]}
SYSTEMS = pytest.mark.parametrize("system", [CBS, ROTTERDAM], ids=["cbs", "rotterdam"])


def simulated(system=CBS, periods=300, seed=0, s=S, f=F, noise=5e-4):
    """Equation 28, with short-run price effects of half the long run's."""
    random = np.random.default_rng(seed)
    real, prices = random.normal(0.002, 0.02, periods), random.normal(0.01, 0.02, (periods, 3))
    old, shocks = random.normal(0, 0.05, periods), random.normal(0, noise, (periods, 3))
    shocks -= shocks.mean(axis=1, keepdims=True)
    extra = 0 if system is CBS else START
    spent, gaps = [START], np.zeros(3)
    for t in range(1, periods):
        change = (SHORT_B + extra) * real[t] + s / 2 @ prices[t] + G * old[t] + f @ gaps + shocks[t]
        gaps = gaps + change - (B + extra) * real[t] - s @ prices[t] - G * old[t]
        group_term = real[t] if system is CBS else 0
        now = spent[-1]
        for _ in range(6):
            weights = (now / now.sum() + spent[-1] / spent[-1].sum()) / 2
            now = spent[-1] * np.exp(change / weights + group_term + prices[t])
        spent.append(now)
    people = np.exp(random.normal(0.01, 0.01, periods).cumsum())
    return ConsumptionSeries(
        [str(1700 + t) for t in range(periods)],
        GOODS,
        np.array(spent) * people[:, None],
        np.exp(prices.cumsum(axis=0)),
        {"old": np.exp(old.cumsum()), "population": people},
    )


@cache
def six_goods():
    one, two = simulated(periods=80, seed=1), simulated(periods=80, seed=2)
    spent, prices = np.hstack([one.spent, two.spent]), np.hstack([one.prices, two.prices])
    return replace(one, goods=list("abcdef"), spent=spent, prices=prices)


def run(series, system=CBS, **settings):
    estimates = system.estimate(series, Allocation(**settings))
    notes = Notes("demand")
    estimates.write_notes(notes)
    return estimates, {row["topic"] for row in notes.rows if row["level"] == "warning"}


@cache
def known(system):
    return run(simulated(system), system, covariates="old")


@cache
def nested(system):
    return run(six_goods(), system, tree=TREE)[0]


def pick(table, column="value", **labels):
    return table.filter(**labels)[column].to_numpy()


@SYSTEMS
def test_known_parameters_are_recovered(system):
    estimates, warnings = known(system)
    symbol, extra = ("b", 0) if system is CBS else ("m", START)
    truth = {symbol: B + extra, f"short_run_{symbol}": SHORT_B + extra, "s": S, "g": G}
    for name, expected in (truth | {"short_run_s": S / 2, "short_run_g": G}).items():
        assert pick(estimates.parameters, parameter=name) == pytest.approx(
            expected.ravel(), abs=0.007
        )
    assert pick(estimates.parameters, parameter="f") == pytest.approx(F.T[:2].ravel(), abs=0.08)
    root = np.abs(np.linalg.eigvals(np.eye(2) + F[:2, :2])).max()
    assert pick(estimates.statistics, statistic="largest_root") == pytest.approx([root], abs=0.08)
    assert pick(estimates.statistics, statistic="rmse").max() < 0.01
    assert not warnings & {"no_cointegration", "unstable_dynamics", "binding_negativity"}


def test_belgian_uncompensated_elasticities_follow_from_the_compensated():
    # Food, clothing, rent, health and restaurants, in the paper's Tables 1.C, 2, 3 and 4.
    shares = np.array([0.18, 0.09, 0.13, 0.10, 0.08])
    income = np.array([0.56, 0.48, 0.92, 0.96, 1.38])
    compensated = np.array([-0.32, -0.91, -0.19, -0.66, -0.29])
    found = elasticities(shares * income, np.diag(shares * compensated), shares)["uncompensated"]
    assert np.diag(found) == pytest.approx([-0.42, -0.96, -0.30, -0.76, -0.40], abs=0.01)


@SYSTEMS
@pytest.mark.parametrize("prefix", ["", "short_run_"])
def test_the_restrictions_hold_through_the_tree(system, prefix):
    table, shares = nested(system).elasticities, nested(system).preferences.baseline
    income = pick(table, kind=f"{prefix}income")
    uncompensated = pick(table, kind=f"{prefix}uncompensated").reshape(6, 6)
    slutsky = shares[:, None] * pick(table, kind=f"{prefix}compensated").reshape(6, 6)
    assert shares == pytest.approx(six_goods().spent[-1] / six_goods().spent[-1].sum())
    assert shares @ income == pytest.approx(1)
    assert shares @ uncompensated == pytest.approx(-shares)
    assert uncompensated.sum(axis=1) == pytest.approx(-income)
    assert slutsky == pytest.approx(slutsky.T)
    assert np.linalg.eigvalsh(slutsky).max() < 1e-12


def test_overall_effects_are_the_papers_equation_26():
    estimates = nested(ROTTERDAM)
    w = dict(zip("abcdef", estimates.preferences.baseline, strict=True))
    m = dict(estimates.parameters.filter(parameter="m").select("good", "value").rows())
    s = {(i, j): v for _, i, j, v, _ in estimates.parameters.filter(parameter="s").rows()}
    across = m["a"] * m["meals"] * s["home", "away"] * m["c"]
    inside = s["c", "f"] * (w["c"] + w["f"]) + m["c"] * s["away", "away"] * m["f"]
    table = estimates.elasticities
    assert pick(table, kind="income", good="a") == pytest.approx(
        m["home"] * m["meals"] * m["a"] / w["a"]
    )
    assert pick(table, kind="compensated", good="a", other="c") == pytest.approx(across / w["a"])
    assert pick(table, kind="compensated", good="c", other="f") == pytest.approx(inside / w["c"])
    # The variance of a product of independent estimates, to first order.
    e = dict(estimates.parameters.filter(parameter="m").select("good", "standard_error").rows())
    assert pick(table, "standard_error", kind="income", good="c") == pytest.approx(
        np.hypot(m["away"] * e["c"], m["c"] * e["away"]) / w["c"]
    )


def test_paths_follow_the_error_correction_through_the_tree():
    estimates = nested(ROTTERDAM)

    def follow(good, group_path):
        """Equation 18 for the first of two members, from a steady state."""
        long, short, f = (
            pick(estimates.parameters, parameter=name, good=good)[0]
            for name in ("m", "short_run_m", "f")
        )
        y, before = 0.0, 0.0
        for now in group_path:
            y, before = y + short * (now - before) + f * (y - long * before), now
            yield y

    expected = np.array(list(follow("a", follow("meals", follow("home", np.ones(20))))))
    path = pick(estimates.paths, kind="income", good="a")
    assert path * estimates.preferences.baseline[0] == pytest.approx(expected)


@pytest.mark.parametrize("kind", ["income", "uncompensated", "compensated"])
def test_paths_lead_from_the_short_run_to_the_long(kind):
    estimates, _ = known(CBS)
    first, last = (pick(estimates.paths, kind=kind, period=period) for period in (1, 20))
    assert first == pytest.approx(pick(estimates.elasticities, kind=f"short_run_{kind}"))
    assert last == pytest.approx(pick(estimates.elasticities, kind=kind), abs=1e-4)


@SYSTEMS
def test_preferences_have_the_long_runs_elasticities_and_their_own_derivatives(system):
    estimates = nested(system)
    preferences, random = LogLinear(**vars(estimates.preferences)), np.random.default_rng(0)
    prices, budget = random.uniform(0.5, 2, (4, 6)), random.uniform(0.5, 2, 4)
    prices[0], budget[0] = 1, 1
    shares = preferences.shares(prices, budget)
    to_prices, to_budget = preferences.share_derivatives(prices, budget)
    assert shares[0] == pytest.approx(preferences.baseline)
    assert shares.sum(axis=1) == pytest.approx(1)
    assert preferences.shares(3 * prices, 3 * budget) == pytest.approx(shares)
    for step, derivative in zip(np.exp(1e-5 * np.eye(7)), [*to_prices.T, to_budget.T], strict=True):
        up = preferences.shares(prices * step[:6], budget * step[6])
        down = preferences.shares(prices / step[:6], budget / step[6])
        assert (up - down) / 2e-5 == pytest.approx(derivative.T, abs=1e-8)
    table = estimates.elasticities
    assert 1 + to_budget[0] / shares[0] == pytest.approx(pick(table, kind="income"))
    uncompensated = to_prices[0] / shares[0][:, None] - np.eye(6)
    assert uncompensated.ravel() == pytest.approx(pick(table, kind="uncompensated"))


@pytest.mark.slow
@SYSTEMS
def test_units_and_the_order_of_goods_do_not_matter(system):
    series = simulated(system, 40, s=-S / 2)
    other = replace(
        series,
        goods=GOODS[::-1],
        spent=series.spent[:, ::-1] * 1e6,
        prices=series.prices[:, ::-1] * [100, 3, 0.1],
    )
    one, two = (run(data, system)[0].elasticities.sort(pl.nth(0, 1, 2)) for data in (series, other))
    for column in ("value", "standard_error"):
        assert one[column].to_numpy() == pytest.approx(two[column].to_numpy(), abs=1e-6)


@pytest.mark.slow
def test_both_steps_without_restrictions_are_statsmodels():
    series = replace(simulated(periods=50), covariates={})
    estimates, warnings = run(series, ROTTERDAM, impose="adding_up")
    shares = series.spent / series.spent.sum(axis=1, keepdims=True)
    y = (shares[1:] + shares[:-1]) / 2 * np.diff(np.log(series.spent / series.prices), axis=0)
    x = np.column_stack([y.sum(axis=1), np.diff(np.log(series.prices), axis=0)])
    level_y, level_x = (np.vstack([0 * changes[0], changes.cumsum(axis=0)]) for changes in (y, x))
    first = [sm.OLS(level, sm.add_constant(level_x, prepend=False)).fit() for level in level_y.T]
    with_gaps = np.column_stack([x, first[0].resid[:-1], first[1].resid[:-1]])
    for good, outcome, long_run in zip(GOODS, y.T, first, strict=True):
        second = sm.OLS(outcome, with_gaps).fit()
        rows = estimates.parameters.filter(good=good)
        assert rows["value"][:11].to_numpy() == pytest.approx([*long_run.params, *second.params])
        assert (rows["standard_error"][5:11].to_numpy() > second.bse).all()  # by the first step's
        for name, fit in (("r_squared", long_run), ("short_run_r_squared", second)):
            assert pick(estimates.statistics, statistic=name, good=good) == pytest.approx(
                fit.rsquared
            )
    assert "assumption" in warnings  # that spending is for each person


def test_one_equations_errors_and_test_of_homogeneity_are_statsmodels():
    random = np.random.default_rng(0)
    x, y = random.normal(size=(30, 4)), random.normal(size=30)
    step = fit_step(np.column_stack([y, -y]), x, 0, "adding_up", independent_covariance)
    peer = sm.OLS(y, x).fit()
    test = peer.f_test([0, 1, 1, 0])
    assert np.sqrt(np.diag(step.covariance)) == pytest.approx(np.tile(peer.bse, 2))
    assert step.tests["homogeneity"] == pytest.approx((test.fvalue, test.pvalue))


@pytest.mark.slow
def test_intervals_hold_the_true_elasticities():
    held = {"": [], "short_run_": []}
    for seed in range(40):
        estimates, _ = run(simulated(periods=60, seed=seed, noise=1e-3), covariates="old")
        shares = estimates.preferences.baseline
        for prefix, b, s in (("", B, S), ("short_run_", SHORT_B, S / 2)):
            truth = {"income": 1 + b / shares, "compensated": (s / shares[:, None]).ravel()}
            for kind, true in truth.items():
                rows = estimates.elasticities.filter(kind=prefix + kind)
                held[prefix] += list((rows["value"] - true).abs() < 1.96 * rows["standard_error"])
    assert [0.88 < np.mean(hits) < 0.995 for hits in held.values()] == [True, True]


def test_long_run_standard_errors_allow_for_lasting_errors():
    random = np.random.default_rng(0)
    x = sm.add_constant(random.normal(size=(80, 2)).cumsum(axis=0))
    errors, solver = toeplitz(0.7 ** np.arange(80)), np.linalg.pinv(x)
    draws = np.linalg.cholesky(errors) @ random.normal(size=(80, 80, 1))
    found = [np.sqrt(np.diag(lasting_covariance(fit_sur(y, x), x))) for y in draws]
    exact = np.sqrt(np.diag(solver @ errors @ solver.T))
    assert np.mean(found, axis=0) == pytest.approx(exact, rel=0.12)


@pytest.mark.slow
def test_cointegration_tests_agree_with_statsmodels():
    random, gaps = np.random.default_rng(0), []
    for _ in range(12):
        x, y = np.hsplit(random.normal(size=(120, 3)).cumsum(axis=0), [2])
        y = y + random.normal(size=(120, 1))
        statistic, p_value, _ = coint(y, x, maxlag=1, autolag=None)
        found = engle_granger(y, sm.add_constant(x))
        assert found[0] == pytest.approx([statistic], abs=1e-8)
        gaps.append(found[1][0] - p_value)
    # MacKinnon's p-values are for regressors at large, and ours for those at hand.
    assert abs(np.mean(gaps)) < 0.04


def test_the_nearest_negative_matrix_is_the_closed_form():
    # In the Frobenius norm, where each entry off the diagonal counts twice, it clips the roots.
    random, (rows, columns) = np.random.default_rng(0), np.tril_indices(5)
    for half in random.normal(size=(5, 5, 5)):
        roots, vectors = np.linalg.eigh(half + half.T)
        found, distance = nearest_negative(
            half + half.T, np.diag(np.where(rows == columns, 1, 0.5))
        )
        assert found == pytest.approx(vectors * np.minimum(roots, 0) @ vectors.T, abs=1e-6)
        assert distance == pytest.approx((np.maximum(roots, 0) ** 2).sum())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "twist"),
    [
        ("homogeneity", [[0.03, 0, 0], [0, 0, 0], [-0.03, 0, 0]]),
        ("symmetry", [[0, 0.03, -0.03], [-0.03, 0, 0.03], [0.03, -0.03, 0]]),
        ("negativity", [[0.15, 0, -0.15], [0, 0, 0], [-0.15, 0, 0.15]]),
    ],
)
def test_a_false_restriction_is_rejected(name, twist):
    series = simulated(periods=100, s=S + twist)
    estimates, warnings = run(series, impose="adding_up", covariates="old")
    assert pick(estimates.statistics, "p_value", statistic=name) < 0.001
    assert pick(known(CBS)[0].statistics, "p_value", statistic=name) > 0.05
    assert "rejected_restriction" in warnings
    assert ("positive_own_price" in warnings) == (name == "negativity")


def test_binding_negativity_is_imposed_and_noted():
    estimates, warnings = run(simulated(periods=60, s=-S / 2))
    assert np.linalg.eigvalsh(pick(estimates.parameters, parameter="s").reshape(3, 3)).max() < 1e-9
    assert "binding_negativity" in warnings


def test_gaps_that_never_close_are_noted():
    _, warnings = run(simulated(periods=60, f=0 * F, noise=3e-3), covariates="old")
    assert "no_cointegration" in warnings
    swinging = simulated(periods=40, f=-2.1 * np.eye(3), noise=2e-4)
    assert "unstable_dynamics" in run(swinging, covariates="old")[1]


def changed(series, field, place, value):
    values = getattr(series, field).copy()
    values[place] = value
    return replace(series, **{field: values})


SHORT = simulated(periods=30)


@pytest.mark.parametrize(
    ("series", "settings", "text"),
    [
        (simulated(periods=12), {}, "needs 13 periods to divide the whole budget in 3, and has 12"),
        (changed(SHORT, "spent", (3, 1), 0), {}, "spending on fuel, .* in 1703"),
        (changed(SHORT, "prices", (4, 0), np.nan), {}, "price of food, .* in 1704"),
        (changed(SHORT, "prices", np.s_[:, 0], SHORT.prices[:, 1]), {}, "move as one"),
        (replace(SHORT, prices=SHORT.prices[1:]), {}, "unequal length"),
        (replace(SHORT, covariates={"old": np.ones(30)}), {"covariates": "old"}, "constant"),
        (SHORT, {"covariates": "olds"}, "covariates has olds.* Did you mean old"),
        (SHORT, {"tree": {"home": ["fod", "fuel"]}}, "tree.home has fod.* Did you mean food"),
        (SHORT, {"tree": {"food": ["rest", "fuel"]}}, "tree.food is the name of a good"),
    ],
)
def test_bad_series_are_refused(series, settings, text):
    with pytest.raises(InputError, match=rf"^demand\.rotterdam.*{text}"):
        run(series, ROTTERDAM, **settings)


@pytest.mark.parametrize(
    ("tree", "text"),
    [
        ({"x": ["a"], "y": ["a", "b"]}, "a in two places"),
        ({"x": ["y", "a"], "y": ["x"]}, "inside itself"),
        ({"x": None}, "nothing in x"),
        ({"x": {"y": ["a"]}, "y": ["b"]}, "defines y twice"),
    ],
)
def test_what_is_no_tree_is_refused(tree, text):
    with pytest.raises(ValidationError, match=text):
        Allocation(tree=tree)


def test_groups_of_one_or_of_all_change_nothing():
    flat = run(SHORT)[0].elasticities
    assert run(SHORT, tree={"all": [{"meals": "food"}, "fuel", "rest"]})[0].elasticities.equals(
        flat
    )
    assert run(SHORT, tree={"meals": ["food"]})[0].elasticities.equals(flat)
