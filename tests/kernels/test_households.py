"""The tuned household kernels, against their formulas in plain NumPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from whopays.kernels import BaselineBudgets, BudgetBase, basket_sums, settle

HOUSEHOLDS, GOODS = 5000, 8  # more households than one slice holds


@pytest.mark.parametrize(
    ("households", "goods", "scenarios"), [(1, 1, 1), (257, 30, 1), (9000, 41, 7)]
)
def test_basket_sums_agree_with_numpy(households, goods, scenarios):
    rng = np.random.default_rng(households)
    baskets = rng.random((50, goods))
    rows = rng.integers(50, size=households)
    scale = rng.random(households)
    rates = rng.random((4, scenarios, goods))
    rates[0] = 0  # a figure with no rate,
    rates[2, :, 1::2] = 0  # one that skips some goods,
    rates[3, 0] = 0  # and one with no rate in one scenario
    expected = rates @ (baskets[rows] * scale[:, None]).T
    assert_allclose(basket_sums(baskets, rows, scale, rates), expected, rtol=1e-13)


# Each behaviour gives spending by good, the gain and welfare, in the symbols of `settle`.


def constant_income_shares(e, y, transfer, r, q):
    w = e / y[:, None]
    spending = w * (y + transfer)[:, None]
    gain = (y + transfer) / np.prod(r**w, axis=1) - y
    welfare = (y + transfer) / np.prod(q**w, axis=1)
    return spending, gain, welfare


def constant_expenditure_shares(e, y, transfer, r, q):
    total = e.sum(axis=1)
    omega = e / total[:, None]
    spending = omega * (total + transfer)[:, None]
    gain = (total + transfer) / np.prod(r**omega, axis=1) - total
    welfare = (total + transfer) / np.prod(q**omega, axis=1)
    return spending, gain, welfare


def constant_quantities(e, y, transfer, r, q):
    total = e.sum(axis=1)
    spending = e * r
    gain = transfer - (e * (r - 1)).sum(axis=1)
    welfare = (total + transfer) * total / (e * r).sum(axis=1)
    return spending, gain, welfare


@pytest.mark.parametrize(
    ("scenario_base", "holds_quantities", "household_base", "behaviour"),
    [
        (BudgetBase.INCOME, False, BudgetBase.INCOME, constant_income_shares),
        (BudgetBase.INCOME, False, BudgetBase.SPENDING, constant_expenditure_shares),
        (BudgetBase.SPENDING, False, BudgetBase.INCOME, constant_expenditure_shares),
        (BudgetBase.SPENDING, True, BudgetBase.INCOME, constant_quantities),
    ],
)
def test_settle_agrees_with_the_formulas_in_plain_numpy(
    scenario_base, holds_quantities, household_base, behaviour, monkeypatch
):
    monkeypatch.setattr("whopays.kernels.households.SETTLED_PER_SLICE", HOUSEHOLDS // 3)
    rng = np.random.default_rng(0)
    e = rng.uniform(500, 4000, (HOUSEHOLDS, GOODS))
    y = rng.uniform(15_000, 40_000, HOUSEHOLDS)
    transfer = rng.uniform(-300, 900, HOUSEHOLDS)
    # Producer prices are 1, so a consumer price is 1 plus the VAT rate.
    old_vat = rng.uniform(0, 0.25, GOODS)
    new_vat = rng.uniform(0, 0.25, GOODS)
    q = 1 + new_vat
    r = q / (1 + old_vat)
    spending, gain, welfare = behaviour(e, y, transfer, r, q)

    old_tax = e @ (old_vat / (1 + old_vat))
    baseline = BaselineBudgets(
        income=y,
        spending=e.sum(axis=1),
        budget=np.full(HOUSEHOLDS, household_base),
        amounts=old_tax[None],
        log_prices=e @ np.log(1 + old_vat),
    )
    if holds_quantities:
        sums = [(e * r) @ (new_vat / q) - old_tax, e @ (r - 1)]
    else:
        sums = [e @ (new_vat / q) - old_tax, e @ np.log(r)]
    outcomes = settle(
        baseline,
        np.array([scenario_base]),
        np.array([holds_quantities]),
        np.array(sums)[:, None],
        transfer[None],
    )
    assert_allclose(outcomes.expenditure[0], spending.sum(axis=1), rtol=1e-12)
    assert_allclose(outcomes.amounts[0, 0], spending @ (new_vat / q), rtol=1e-12)
    assert_allclose(outcomes.gain[0], gain, atol=1e-9)
    assert_allclose(outcomes.welfare[0], welfare, rtol=1e-12)


def test_households_whose_budget_is_nothing():
    """The first spends nothing, and saves its transfer. The second loses more than its income."""
    baseline = BaselineBudgets(
        income=np.array([1000.0, 1000.0]),
        spending=np.array([0.0, 800.0]),
        budget=np.array([BudgetBase.NONE, BudgetBase.INCOME]),
        amounts=np.array([[0.0, 100.0]]),
        log_prices=np.array([0.0, 110.0]),
    )
    changes = np.array([[[0.0, 20.0]], [[0.0, 25.0]]])
    transfers = np.array([[50.0, -1500.0]])
    outcomes = settle(
        baseline, np.array([BudgetBase.INCOME]), np.array([False]), changes, transfers
    )
    assert outcomes.expenditure.tolist() == [[0, 0]]
    assert outcomes.amounts.tolist() == [[[0, 0]]]
    assert outcomes.gain.tolist() == [[50, -1500]]
    assert_allclose(outcomes.welfare, [[np.nan, 0]])
