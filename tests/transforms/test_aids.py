"""The AIDS against micEconAids, statsmodels, and series simulated from a utility function."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from whopays.catalog import InputError, Notes
from whopays.transforms.demand.aids import Aids, AidsData, estimate, estimate_shares
from whopays.transforms.demand.system import ConsumptionSeries

GOODS = ["a", "b", "c", "d"]
UPPER = np.triu_indices(3)
# Of the first three goods: alpha, beta, and gamma's upper triangle. Then the digits given.
COLUMNS = {
    "stone": (
        [-0.24730, 0.10925, 0.26824],
        [0.32399, 0.05586, -0.07863],
        [0.10415, -0.13988, -0.01156, 0.15691, 0.00347, 0.01249],
        [5, 5, 5],
    ),
    "lagged_stone": (
        [-0.255, 0.110, 0.261],
        [0.3287, 0.055946, -0.074741],
        [0.110660, -0.138511, -0.011881, 0.15820, -0.003476, 0.014589],
        [3, 4, 5],
    ),
    "translog": (
        [-0.25917, 0.12447, 0.27264],
        [0.33056, 0.04695, -0.08111],
        [-0.08547, -0.16994, 0.03469, 0.15613, 0.01104, 0.00134],
        [5, 5, 5],
    ),
}
TRUE = {
    "alpha": np.array([0.4, 0.35, 0.25]),
    "beta": np.array([-0.1, 0.06, 0.04]),
    "gamma": np.array([[0.08, -0.05, -0.03], [-0.05, 0.04, 0.01], [-0.03, 0.01, 0.02]]),
    "lambda": np.array([0.02, -0.03, 0.01]),
}
QUAIDS = Aids(price_index="translog", quadratic=True)
SYSTEMS = [
    Aids(),
    Aids(impose="homogeneity"),
    Aids(quadratic=True, price_index="lagged_stone"),
    Aids(price_index="translog", impose="adding_up", iterate=True),
    QUAIDS,
]


def values(table, name, column="value"):
    rows = table.filter(table[:, 0] == name)
    return rows[column].to_numpy().reshape(rows["good"].n_unique(), -1).squeeze()


@pytest.fixture(scope="module")
def food(shared):
    path = shared / "data/economy/estimation_oracles/Blanciforti86.txt.gz"
    table = pd.read_csv(path, sep=" ").loc[:1978]
    shares, prices = (table[[f"{x}Food{i}" for i in "1234"]].to_numpy() for x in "wp")
    data = AidsData(shares, prices, table["xFood"].to_numpy())
    return lambda **keys: estimate_shares(GOODS, data, Aids(**keys))


def utility(logs, budget):
    """Banks, Blundell and Lewbel's (1997) log indirect utility, of log prices and budget."""
    real = budget - logs @ TRUE["alpha"] - np.einsum("ti,ij,tj->t", logs, TRUE["gamma"], logs) / 2
    return real / (np.exp(logs @ TRUE["beta"]) + real * (logs @ TRUE["lambda"]))


def simulated(periods=200, noise=1e-3, seed=0):
    """Shares come from Roy's identity, so that no formula of ours is in them."""
    rng = np.random.default_rng(seed)
    logs, budget = rng.normal(0, 0.3, (periods, 3)), rng.normal(0, 0.5, periods)
    logs, budget = logs - logs.mean(axis=0), budget - budget.mean()
    slopes = np.column_stack([utility(logs + 1e-20j * unit, budget).imag for unit in np.eye(3)])
    errors = rng.normal(0, noise, (periods, 3))
    shares = -slopes / utility(logs, budget + 1e-20j).imag[:, None]
    shares += errors - errors.mean(axis=1, keepdims=True)
    names = [str(t) for t in range(periods)]
    return ConsumptionSeries(names, GOODS[:3], shares * np.exp(budget)[:, None], np.exp(logs), {})


@pytest.mark.parametrize("index", COLUMNS)
def test_blanciforti_parameters(food, index):
    table = food(price_index=index).parameters
    found = values(table, "alpha")[:3], values(table, "beta")[:3], values(table, "gamma")[UPPER]
    for estimates, expected, digits in zip(
        found, COLUMNS[index][:3], COLUMNS[index][3], strict=True
    ):
        assert estimates == pytest.approx(expected, abs=0.6 * 10**-digits)


def test_blanciforti_iterated(food):
    table = food(iterate=True).parameters
    assert values(table, "beta")[:3] == pytest.approx([0.323968, 0.055348, -0.077062], abs=1e-6)
    assert values(table, "gamma")[1, 1] == pytest.approx(0.160237, abs=1e-6)


def test_blanciforti_elasticities(food):
    table = food(price_index="lagged_stone").elasticities
    assert values(table, "income") == pytest.approx([2.058, 1.278, 0.443, 0.124], abs=1e-3)
    for kind, expected in {
        "uncompensated": [-0.9726, -0.2699, -0.8165, -0.759],
        "compensated": [-0.333, -0.0127, -0.7571, -0.715],
    }.items():
        assert np.diag(values(table, kind)) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("iterate", [False, True])
def test_quaids_is_recovered(iterate):
    settings = QUAIDS.model_copy(update={"iterate": iterate})
    found = estimate(simulated(noise=1e-5), settings)
    notes = Notes("aids")
    found.write_notes(notes)
    for name, expected in TRUE.items():
        assert values(found.parameters, name) == pytest.approx(expected, abs=2e-5)
    assert values(found.statistics, "quadratic", "p_value") < 1e-6
    assert values(found.statistics, "negativity") < 0
    assert "negativity" not in notes.table()["topic"]


@pytest.mark.slow
def test_standard_errors_and_tests_hold_over_many_samples():
    runs = [estimate(simulated(80, seed=seed), QUAIDS) for seed in range(100)]
    for table in ("parameters", "elasticities"):
        found = np.array([getattr(run, table)["value", "standard_error"] for run in runs])
        ratios = found[..., 0].std(axis=0) / found[..., 1].mean(axis=0)
        assert ratios == pytest.approx(1, abs=0.25)
    for test in ("homogeneity", "symmetry"):
        assert 0.4 < np.mean([values(run.statistics, test, "p_value") for run in runs]) < 0.6


def test_two_goods_are_one_regression():
    series = simulated(40)
    series = replace(
        series, goods=GOODS[:2], spent=series.spent[:, :2], prices=series.prices[:, :2]
    )
    total, logs = series.spent.sum(axis=1), np.log(series.prices)
    shares = series.spent / total[:, None]
    design = np.column_stack([np.ones(40), np.log(total) - (shares * logs).sum(axis=1), logs])
    peer = sm.OLS(shares[:, 0], design).fit()
    found = estimate(series, Aids(impose="adding_up"))
    assert values(found.statistics, "r_squared") == pytest.approx(peer.rsquared)
    assert values(found.statistics, "durbin_watson") == pytest.approx(
        sm.stats.durbin_watson(peer.resid)
    )
    assert values(found.statistics, "homogeneity") == pytest.approx(
        peer.f_test([0, 0, 1, 1]).fvalue
    )
    error = peer.bse[1] * np.sqrt(36 / 40) / shares.mean(axis=0)
    assert values(found.elasticities, "income", "standard_error") == pytest.approx(error)


@pytest.mark.parametrize("settings", SYSTEMS)
def test_derivatives_and_aggregation(settings):
    found = estimate(simulated(), settings)
    model = found.preferences
    rng = np.random.default_rng(1)
    prices, budget = rng.uniform(0.6, 1.6, (5, 3)), rng.uniform(0.5, 2, 5)
    to_prices, to_budget = model.share_derivatives(prices, budget)
    for j, step in enumerate(np.exp(1e-6 * np.eye(4))):
        up, down = (model.shares(prices * s[:3], budget * s[3]) for s in (step, 1 / step))
        expected = to_budget if j == 3 else to_prices[:, :, j]
        assert (up - down) / 2e-6 == pytest.approx(expected, abs=1e-8)
    assert model.shares(prices, budget).sum(axis=1) == pytest.approx(1)
    shares = model.baseline
    assert shares @ values(found.elasticities, "income") == pytest.approx(1)
    assert shares @ values(found.elasticities, "uncompensated") == pytest.approx(-shares)
    if settings.symmetry:
        slutsky = shares[:, None] * values(found.elasticities, "compensated")
        assert slutsky == pytest.approx(slutsky.T)
        assert model.shares(3 * prices, 3 * budget) == pytest.approx(model.shares(prices, budget))


def test_the_full_system_ignores_units_and_counts_spending_per_person():
    series = simulated()
    people = np.linspace(1e6, 2e6, 200)
    other = replace(
        series,
        spent=series.spent * people[:, None] * 1e4,
        prices=series.prices * [100, 1, 7],
        covariates={"population": people},
    )
    first, second = (estimate(s, QUAIDS).elasticities for s in (series, other))
    assert first["value"].to_numpy() == pytest.approx(second["value"].to_numpy())


def test_doubtful_outcomes_are_warnings():
    series = simulated()
    drift = np.linspace(1, 3, 200) * series.prices[:, 0] ** 1.5
    series.spent[:, 0] *= drift
    notes = Notes("aids")
    estimate(series, Aids()).write_notes(notes)
    assert {"negativity", "autocorrelation"} <= set(notes.table().filter(level="warning")["topic"])


@pytest.mark.parametrize(
    ("series", "message"),
    [
        (simulated(7), "needs 8 periods for 3 goods, and the series has 7"),
        (replace(simulated(), prices=np.ones((200, 3))), "move in step"),
        (replace(simulated(), spent=np.outer(np.arange(1, 201), [1, 2, 3])), "share is constant"),
    ],
)
def test_data_that_identify_nothing_are_refused(series, message):
    with pytest.raises(InputError, match=f"demand.aids .*{message}"):
        estimate(series, Aids())
