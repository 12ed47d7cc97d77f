"""Every demand system on a plain data frame, and what all of them must satisfy."""

import doctest

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

from whopays import _demand
from whopays.catalog.study.demand import DEMAND_SYSTEMS
from whopays.flows import InputError, estimate_demand

from economies import column, consumption_series, households
from studies import budget_survey, run_in_memory, write_countries

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SPENDING = ["x01111", "x04510", "x11111"]
GIVEN = {
    "income": dict(zip(SPENDING, [0.6, 0.6, 1.7], strict=True)),
    "compensated": dict(zip(SPENDING, [-0.3, -0.4, -0.4], strict=True)),
}
MODELS = {name: (name, {}) for name in DEMAND_SYSTEMS} | {
    "elasticities": ("elasticities", GIVEN),
    "quadratic aids": ("aids", {"price_index": "translog", "quadratic": True}),
}


@pytest.fixture(scope="module", params=MODELS)
def model(request):
    system, settings = MODELS[request.param]
    if system in ("aids", "cbs", "rotterdam"):
        return estimate_demand(consumption_series(), system, **settings)
    return estimate_demand(households(), system, goods=SPENDING, **settings)


@pytest.mark.parametrize("seed", range(3))
def test_derivatives_are_finite_differences_and_aggregate(model, seed):
    goods, shares = model.demand().select("good", "share")
    point = np.exp(np.random.default_rng(seed).normal(0, 0.15, 4))

    def at(method, point):
        return method(dict(zip(goods, point[:3], strict=True)), point[3])

    quantities = at(model.demand, point)["quantity"].to_numpy()
    derivatives = at(model.derivatives, point)["value"].to_numpy().reshape(3, 4)
    for j, step in enumerate(1e-6 * np.eye(4)):
        up, down = (at(model.demand, point + sign * step)["quantity"] for sign in (1, -1))
        assert_allclose(derivatives[:, j], (up - down) / 2e-6, atol=1e-8)
    costs = shares.to_numpy() * point[:3]
    assert costs @ quantities == pytest.approx(point[3])
    assert costs @ derivatives[:, 3] == pytest.approx(1)  # Engel
    assert_allclose(costs @ derivatives[:, :3], -shares.to_numpy() * quantities)  # Cournot
    assert_allclose(derivatives @ point, 0, atol=1e-10)  # homogeneity


def test_at_the_baseline_derivatives_are_the_published_elasticities(model):
    published = model["elasticities"].filter(pl.col("kind").is_in(["income", "uncompensated"]))
    both = model.derivatives().join(published, ["good", "other"], nulls_equal=True)
    assert len(both) == 12
    assert_allclose(both["value"], both["value_right"], atol=1e-9)


def divisions(survey):
    sums = [pl.sum_horizontal(pl.col(f"^x{n:02}.*$")).alias(f"x{n:02}") for n in range(1, 13)]
    return survey.select("weight", "income", "persons", "children", *sums)


@pytest.mark.slow
def test_a_frame_and_a_study_give_the_same_estimates(tmp_path):
    frame = pl.concat(
        divisions(budget_survey(300, seed)).with_columns(country=pl.lit(code))
        for seed, code in enumerate(("XA", "XB"))
    )
    demand = {"taylor": {"pooled": True}, "les": {"frisch": -2}}
    study = run_in_memory(write_countries(tmp_path, demand=demand))
    for system, settings in demand.items():
        model = estimate_demand(pd.DataFrame(frame.to_dict(as_series=False)), system, **settings)
        for table in ("demand_parameters", "elasticities"):
            assert_allclose(
                model[table]["value"], column(study[table], "value", system=system), atol=1e-9
            )
        assert_allclose(model.demand(country="XB")["quantity"], 1)
    with pytest.raises(InputError, match="Name one of XA and XB"):
        model.demand()


def test_the_docstrings_examples_run(monkeypatch):
    results = doctest.testmod(_demand)
    assert results.attempted > 0
    assert results.failed == 0


def test_missing_weights_are_a_warning():
    with pytest.warns(UserWarning, match="weight is 1, persons is 1 and children is 0"):
        model = estimate_demand(households().select("income", *SPENDING), "taylor")
    assert model.demand()["good"].to_list() == ["01111", "04510", "11111"]


def with_cell(name, value):
    return households().with_columns(households()[name].cast(pl.Float64).scatter(7, value))


@pytest.mark.parametrize(
    ("frame", "settings", "message"),
    [
        ("budget.csv", {}, "Give a Polars or pandas frame"),
        (households().drop("income"), {}, "has no column income"),
        (households().head(0), {}, "has no rows"),
        (households().head(10), {}, "cannot be estimated for the frame"),
        (households().with_columns(weight=0), {}, "no household that spends"),
        (households(), {"goods": ["x01111"]}, "needs two columns of spending"),
        (households(), {"goods": ["x01111", "region"]}, "region that is not of numbers"),
        (households(), {"goods": ["x01111", "income"]}, "as a good"),
        (households(), {"equivalence_scale": "oecd"}, "must be one of"),
        (households().with_columns(x00=pl.sum_horizontal("^x.*$")), {}, "x00, which is the sum"),
        (households(), {"weighed": True}, "weighted"),
        (with_cell("x04510", np.nan), {}, "has no x04510 in the rows 7,"),
        (with_cell("income", None), {}, "has no income in the rows 7,"),
        (with_cell("weight", -1), {}, "has a negative weight in the rows 7,"),
        (with_cell("children", 9), {}, "outnumber the persons in the rows 7,"),
    ],
)
def test_bad_frames(frame, settings, message):
    with pytest.raises(InputError, match=message):
        estimate_demand(frame, "taylor", **settings)


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        ({"4510": 1.1}, "Did you mean 04510"),
        ({"04510": 110}, "from 0.02 to 50"),
        ([1, 1.1], "must give goods their prices"),
    ],
)
def test_bad_prices(prices, message):
    with pytest.raises(InputError, match=message):
        estimate_demand(households(), "les").demand(prices)


def topics(frame, system="aids", **settings):
    return set(estimate_demand(frame, system, **settings)["notes"].filter(level="warning")["topic"])


def scaled(name, good, factors):
    series = consumption_series()
    return series.with_columns(
        pl.when(pl.col("good") == good)
        .then(series[name] * np.repeat(factors, 3))
        .otherwise(name)
        .alias(name)
    )


def test_faults_in_a_series_are_warnings():
    quarters = pl.Series(
        "period", np.repeat([f"{2000 + t // 4}-Q{t % 4 + 1}" for t in range(80)], 3)
    )
    faults = {
        "seasonal": scaled("expenditure", "energy", [1.1, 1, 0.9, 1] * 20).with_columns(quarters),
        "series_outlier": scaled("expenditure", "food", 1 + np.eye(80)[30]),
        "price_bases": scaled("price", "food", [100] * 80),
        "no_population": consumption_series().drop("population"),
    }
    assert not topics(consumption_series().with_columns(quarters)) & {*faults, "depends_on_order"}
    assert [topic for topic, frame in faults.items() if topic not in topics(frame)] == []


def test_a_total_is_no_good():
    series = consumption_series()
    total = series.group_by("period").agg(
        pl.sum("expenditure"), pl.mean("price"), good=pl.lit("all")
    )
    with pytest.raises(InputError, match="has all, which is the sum of its other goods"):
        estimate_demand(pl.concat([series, total], how="diagonal"), "cbs")


def test_a_series_as_pandas_users_hold_it():
    series = consumption_series().with_columns(old=1 + (pl.col("period") / 9).sin() ** 2)
    frame = pd.DataFrame(series.to_dict(as_series=False))
    frame["period"] = pd.PeriodIndex(frame["period"].astype(str), freq="Y")
    found = estimate_demand(
        frame.rename(columns=str.title).set_index("Period"), "CBS", covariates="Old"
    )
    assert_allclose(
        found["elasticities"]["value"],
        estimate_demand(series, "cbs", covariates="old")["elasticities"]["value"],
    )


def test_a_pool_of_two_currencies_is_a_warning():
    money = pl.col("income", "^x.*$")
    frame = pl.concat(
        households().with_columns(money * rate, country=pl.lit(code))
        for code, rate in {"ES": 1, "MX": 20}.items()
    )
    assert "pool_money" in topics(frame, "taylor", pooled=True)


def test_upward_sloping_demand_is_a_warning():
    """If spending falls with income, its exogenous part is more than all of it."""
    frame = households().with_columns(
        x04510=pl.col("x04510") / 10 + 3000 - pl.col("income").clip(0, 9e4) / 30
    )
    model = estimate_demand(frame, "taylor", equivalised=False)
    assert (
        column(model["elasticities"], "value", kind="compensated", good="04510", other="04510") > 0
    )
    assert "negativity" in model["notes"]["topic"]
