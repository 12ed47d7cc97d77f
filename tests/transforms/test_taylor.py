"""Taylor's model against statsmodels, a bootstrap, and the paper's Table 1."""

import numpy as np
import polars as pl
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

from whopays.transforms.demand.intra_budget import IntraBudget, mean_wape, responses
from whopays.transforms.demand.moments import Moments
from whopays.transforms.demand.taylor import TaylorFit
from whopays.transforms.harmonise.budget_survey import spending_matrix

from studies import ingest


def invented(size, seed):
    rng = np.random.default_rng(seed)
    income, taste = rng.lognormal(10 + seed / 5, 0.4, (size, 1)), rng.lognormal(0, 0.2, (size, 1))
    spent = (
        3000
        * taste
        * (income / 22_000) ** np.array([0.3, 0.7, 1, 1.3])
        * rng.lognormal(0, 0.3, (size, 4))
    )
    return np.hstack([spent, income]), rng.uniform(1, 3, size)


def assert_as_statsmodels(surveys):
    pool = {str(number): Moments.of(*survey) for number, survey in enumerate(surveys)}
    values, weights = (np.concatenate(parts) for parts in zip(*surveys, strict=True))
    dummies = np.repeat(np.eye(len(pool)), [moments.count for moments in pool.values()], axis=0)
    fit = TaylorFit.of(pool, "0")
    goods = values.shape[1] - 1
    for i in range(goods):
        design = np.hstack([np.delete(values, i, 1), dummies])
        theirs = sm.WLS(values[:, i], design, weights).fit(cov_type="HC1")
        for ours, expected in ((fit.values, theirs.params), (fit.errors, theirs.bse)):
            found = [*np.delete(ours["beta"][i], i), ours["gamma"][i], ours["zeta"][i]]
            assert_allclose(found, expected[: goods + 1], rtol=1e-8)
        assert len(pool) > 1 or fit.values["r_squared"][i] == pytest.approx(theirs.rsquared)


def test_pooled_with_country_dummies():
    assert_as_statsmodels([invented(300 + 100 * seed, seed) for seed in range(3)])


@pytest.mark.slow
@pytest.mark.parametrize("weighted", [True, False])
def test_korea(shared, weighted):
    survey = pl.read_csv(shared / "data/surveys/kr-hies-2016/Hies.csv", infer_schema_length=None)
    # In millions of won: beside a column of ones, won cost statsmodels its eighth digit.
    values = survey.select(*(f"cons{n:02}" for n in range(1, 13)), "inc").to_numpy() / 1e6
    assert_as_statsmodels([(values, survey["weight"].to_numpy() ** weighted)])


@pytest.mark.slow
def test_spain(shared):
    budget = ingest(
        shared / "data/surveys/es-epf-2020/EPFhogar_2020_sub.csv.gz", country="ES", format="ine-epf"
    )
    divisions = budget["goods"]["coicop"].str.head(2).replace("10", "12").to_dummies().to_numpy()
    spent = spending_matrix(budget["baskets"], len(budget["goods"]))
    values = np.column_stack([spent @ divisions, budget["households"]["income"]])
    assert_as_statsmodels([(values, budget["households"]["weight"].to_numpy())])


@pytest.mark.slow
def test_the_delta_method_against_a_bootstrap():
    values, weights = invented(3000, 0)
    rng = np.random.default_rng(1)
    draws = [
        TaylorFit.of({"a": Moments.of(values[rows], weights[rows])}, "a").values
        for rows in rng.integers(0, 3000, (400, 3000))
    ]
    errors = TaylorFit.of({"a": Moments.of(values, weights)}, "a").errors
    for name in ("income", "uncompensated", "compensated", "endogenous_share"):
        # 400 draws know a standard deviation to 3.5%.
        assert_allclose(errors[name], np.std([draw[name] for draw in draws], axis=0), rtol=0.15)


def test_elasticities_against_finite_differences_of_equation_12():
    pool = {str(seed): Moments.of(*invented(500, seed)) for seed in range(3)}
    whole, fits = TaylorFit.of(pool, None), [TaylorFit.of(pool, code) for code in pool]
    sizes = np.array([moments.weight for moments in pool.values()])
    zetas = np.array([fit.values["zeta"] for fit in fits]) * sizes[:, None] / sizes.sum()

    def log_demand(prices, income=1.0):
        """With a row of prices for each country, and the overall price of equation B.5."""
        paid = (zetas * prices).sum(axis=0)
        spent = whole.values["inverse"] @ (paid + whole.values["gamma"] * whole.mean[-1] * income)
        return np.log(income * spent / spent.sum() / (paid / zetas.sum(axis=0)))

    def slopes(countries):
        steps = (1e-6 * np.outer(countries, good) for good in np.eye(4))
        return np.transpose([log_demand(1 + step) - log_demand(1 - step) for step in steps]) / 2e-6

    assert_allclose(whole.values["uncompensated"], slopes([1, 1, 1]), atol=1e-8)
    assert_allclose(fits[1].values["pooled_uncompensated"], slopes([0, 1, 0]), atol=1e-8)
    assert_allclose(
        whole.values["income"],
        (log_demand(1, 1 + 1e-6) - log_demand(1, 1 - 1e-6)) / 2e-6,
        atol=1e-8,
    )


def test_the_derivatives_of_the_modified_demand():
    rng = np.random.default_rng(0)
    model = IntraBudget(rng.normal(1, 1, (3, 3)), rng.uniform(3, 5, 3))
    prices = rng.uniform(0.8, 1.3, (1, 3))
    budget = np.array([1.2])
    to_prices, to_budget = model.share_derivatives(prices, budget)
    up, down = (
        model.shares(prices * np.exp(step * np.eye(3)), budget.repeat(3)) for step in (1e-6, -1e-6)
    )
    assert_allclose(to_prices[0], (up - down).T / 2e-6, atol=1e-8)
    up, down = (model.shares(prices, budget * np.exp(step)) for step in (1e-6, -1e-6))
    assert_allclose(to_budget, (up - down) / 2e-6, atol=1e-8)


def test_table_1(shared):
    (paper,) = (shared / "papers").glob("000_*.txt")
    lines = [line.split("\t") for line in paper.read_text(encoding="utf-8").splitlines()]
    rows = [
        line[1:14]
        for line in lines
        if len(line) == 15 and line[0][:1] == "c" and line[0][1].isdigit()
    ]
    ols, wls = np.array([[float(cell or 0) for cell in row] for row in rows[:22]]).reshape(
        2, 11, 13
    )
    found = [
        responses(table[:, :11], table[:, 12], table[:, 11], np.array(income))
        for table, income in ((ols, 15_556.5), (wls, 17_786.3))
    ]
    pairs = (ols[:, :11], wls[:, :11]), [model.inverse for model in found], (ols[:, 12], wls[:, 12])
    # The paper has 9.0 for gamma. Its rounded values differ by 0.02, and sum to 0.2226 and 0.2174.
    of_gamma = 50 * 0.02 * (1 / 0.2226 + 1 / 0.2174)
    assert_allclose([mean_wape(*pair) for pair in pairs], [18.1, 7.7, of_gamma], atol=0.05)
    assert_allclose([model.endogenous_share for model in found], [0.423, 0.397], atol=0.0005)
