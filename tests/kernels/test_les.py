"""The kernel against the paper's closed form, and against SciPy where that has no corners."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq, minimize

from whopays.kernels import les_choices
from whopays.transforms.demand.les import frisch_parameter, price_elasticities

BUDGET = np.array([0.3, 0.8, 1.2, 3.5])
FRISCH = -1.6


def choose(spent, prices, extra=0.0, budget=BUDGET):
    spent = np.atleast_2d(spent).astype(float)
    prices, extra = np.broadcast_to(prices, spent.shape), np.broadcast_to(extra, len(spent))
    return les_choices(
        spent, prices, extra, np.zeros(len(spent), int), budget[None], np.array([FRISCH])
    )


def parameters(spent):
    marginal = BUDGET * spent / (BUDGET * spent).sum(axis=-1, keepdims=True)
    return marginal, spent + marginal * spent.sum(axis=-1, keepdims=True) / FRISCH


def test_equations_10_and_18():
    rng = np.random.default_rng(0)
    spent, prices = rng.uniform(50, 100, (5000, 4)), rng.uniform(0.9, 1.1, (5000, 4))
    phi, rho = parameters(spent)
    total = spent.sum(axis=1)
    quantities, compensating, equivalent, is_short = choose(spent, prices, 5.0)
    index, committed = (prices**phi).prod(axis=1), (prices * rho).sum(axis=1)
    assert_allclose(compensating, committed + index * (total - rho.sum(axis=1)) - total, atol=1e-10)
    assert_allclose(equivalent, total - rho.sum(axis=1) - (total - committed) / index, atol=1e-10)
    assert_allclose(quantities * spent, rho + phi * (total + 5 - committed)[:, None] / prices)
    assert not is_short.any()


def test_any_prices_leave_a_budget_that_adds_up_and_no_negative_quantity():
    rng = np.random.default_rng(1)
    spent = rng.lognormal(3, 1.5, (20_000, 4)) * (rng.random((20_000, 4)) > 0.25)
    prices, extra = rng.lognormal(0.3, 0.8, spent.shape), rng.normal(0, 40, len(spent))
    quantities, compensating, equivalent, is_short = choose(
        spent, prices, extra, np.array([0, 0.8, 1.2, 3.5])
    )
    buys = spent.any(axis=1)
    assert_allclose(
        (quantities * spent * prices).sum(axis=1)[buys],
        np.maximum(spent.sum(axis=1) + extra, 0)[buys],
        atol=1e-9,
    )
    assert quantities.min() == 0 and 0.05 < is_short.mean() < 0.6
    assert (compensating <= (spent * (prices - 1)).sum(axis=1) + 1e-9).all()
    assert (compensating * equivalent >= -1e-12).all()


def test_a_uniform_rise_costs_just_that_and_no_change_changes_nothing():
    spent = np.random.default_rng(2).lognormal(3, 1.5, (1000, 4))
    quantities, compensating, *_ = choose(spent, 1.1, 0.1 * spent.sum(axis=1))
    assert_allclose(compensating, 0.1 * spent.sum(axis=1), rtol=1e-12)
    assert_allclose(quantities, 1, rtol=1e-10)
    quantities, *variations, _ = choose(spent, 1.0)
    assert (quantities == 1).all() and not np.any(variations)


@pytest.mark.slow
def test_a_corner_against_a_numerical_optimum():
    spent, prices = np.array([40.0, 30, 20, 10]), np.array([1.1, 1, 1, 4])
    phi, rho = parameters(spent)

    def best(prices, budget):
        found = minimize(
            lambda q: -phi @ np.log(q - rho),
            np.maximum(rho, 0) + 1,
            bounds=[(max(committed + 1e-6, 0), None) for committed in rho],
            constraints={"type": "eq", "fun": lambda q: q @ prices - budget},
            method="SLSQP",
            tol=1e-14,
        )
        return found.x, -found.fun

    quantities, compensating, equivalent, _ = choose(spent, prices)
    assert quantities[0, 3] == 0
    assert_allclose(quantities[0] * spent, best(prices, 100)[0], atol=1e-4)
    before, after = phi @ np.log(spent - rho), best(prices, 100)[1]
    assert compensating[0] == pytest.approx(
        brentq(lambda m: best(prices, m)[1] - before, 100, 140) - 100, abs=1e-5
    )
    assert equivalent[0] == pytest.approx(
        100 - brentq(lambda m: best(np.ones(4), m)[1] - after, 70, 100), abs=1e-5
    )


def test_a_budget_below_the_committed_spending_cuts_it_evenly():
    spent = np.array([40.0, 30, 30, 0])
    rho = np.maximum(parameters(spent)[1], 0)
    quantities, _, equivalent, is_short = choose(spent, 5.0)
    assert is_short[0]
    assert_allclose(quantities[0] * spent, rho * 20 / rho.sum())
    assert equivalent[0] == pytest.approx(80)


def test_equation_6_is_the_kernels_derivative():
    spent, step = np.array([40.0, 30, 20, 10]), 1e-6
    up, down = (choose(np.tile(spent, (4, 1)), 1 + sign * step * np.eye(4))[0] for sign in (1, -1))
    shares = spent / 100
    expected = price_elasticities(BUDGET / (BUDGET @ shares), shares, FRISCH)
    assert_allclose((up - down).T / (2 * step), expected, atol=1e-8)


def test_table_1_of_prices():
    """Food and motor fuels, at the Frisch parameter that the table implies."""
    found = price_elasticities(np.array([0.760, 0.723]), np.array([0.417, 0.047]), -1.67)
    assert_allclose(np.diag(found), [-0.626, -0.450], atol=0.0025)


def test_the_frisch_parameter():
    assert frisch_parameter(500) == pytest.approx(-np.exp(9.2) / 7500**0.973)
    assert frisch_parameter(5000) == -1.3
