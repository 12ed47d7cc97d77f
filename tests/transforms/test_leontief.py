"""Both solvers against an explicit inverse, and RAS against its closed form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from whopays.catalog import InputError
from whopays.catalog.tables.cubes import cube_of
from whopays.transforms.mrio.leontief import leontief_prices, leontief_quantities, price_model
from whopays.transforms.mrio.ras import ras


def cube(coefficients, regions=4):
    """Return a table with these input coefficients, and outputs of very different sizes."""
    size = len(coefficients)
    output = np.random.default_rng(0).lognormal(5, 3, size)
    arrays = {"intermediate": coefficients * output, "output": output}
    return cube_of(
        arrays, [f"R{r}" for r in range(regions)], [f"s{s}" for s in range(size // regions)], [], []
    )


def technology(seed, inputs):
    """Return random input coefficients whose columns add up to `inputs`."""
    weights = np.random.default_rng(seed).lognormal(0, 3, (60, 60))
    return weights / weights.sum(axis=0) * inputs


def test_a_cost_reaches_buyers_and_a_demand_reaches_sellers():
    """The second sector buys half its output's value from the first, which buys nothing."""
    table = cube(np.array([[0, 0.5], [0, 0]]), regions=1)
    solver = price_model(table).solver
    assert_allclose(leontief_prices(solver, 0.1 * np.eye(2)), [[0.1, 0.05], [0, 0.1]], atol=1e-12)
    in_money = leontief_quantities(solver, np.eye(2)) * table["output"].values
    assert_allclose(in_money, [[1, 0], [0.5, 1]], atol=1e-12)


@pytest.mark.parametrize("in_chunks", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_prices_are_the_transposed_inverses(seed, in_chunks):
    inputs = np.random.default_rng(seed).uniform(0.1, 0.9, 60)
    inputs[7] = 1.4  # a sector may lose money in a productive table
    coefficients = technology(seed, inputs)
    inverse = np.linalg.inv(np.eye(60) - coefficients)
    costs = np.eye(60)[:5] * [[1], [1e-40], [1e40], [-1], [0]]
    solver, multipliers = price_model(cube(coefficients).chunk(destination=3), in_chunks)
    assert_allclose(multipliers, inverse.sum(axis=0), rtol=1e-10)
    for found, expected in zip(leontief_prices(solver, costs), costs @ inverse, strict=True):
        assert_allclose(found, expected, rtol=0, atol=1e-10 * np.abs(expected).max())


@pytest.mark.parametrize("in_chunks", [False, True])
def test_outputs_are_the_inverses(in_chunks):
    coefficients = technology(0, 0.7)
    table = cube(coefficients).chunk(destination=3)
    output = table["output"].values.ravel()
    demand = np.random.default_rng(0).normal(size=(70, 60)) * output
    expected = np.linalg.solve(np.eye(60) - coefficients, demand.T).T / output
    growth = leontief_quantities(price_model(table, in_chunks).solver, demand)
    for found, row in zip(growth, expected, strict=True):
        assert_allclose(found, row, rtol=0, atol=1e-9 * np.abs(row).max())


def test_a_table_that_single_precision_cannot_hold():
    multipliers = price_model(cube(technology(0, 1 - 1e-8))).output_multipliers
    assert_allclose(multipliers, 1e8, rtol=1e-5)


@pytest.mark.parametrize("in_chunks", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize("coefficients", [technology(0, 1.2), np.eye(60)])
def test_an_unproductive_table_is_refused(coefficients, in_chunks):
    with pytest.raises(InputError, match=r"is not productive.*Look at R\d s"):
        price_model(cube(coefficients), in_chunks)


def test_ras_recovers_a_matrix_from_its_scaled_copy():
    rng = np.random.default_rng(0)
    true = rng.uniform(1, 5, (6, 4)) * (rng.random((6, 4)) > 0.2)
    start = true * rng.uniform(0.2, 5, 4)
    totals = true.sum(axis=1)
    fitted = ras(start / start.sum(axis=1, keepdims=True), totals, 3 * true.sum(axis=0))
    assert_allclose(fitted * totals[:, None], true, atol=1e-9)


def test_ras_keeps_whole_rows_where_the_totals_cannot_be_met():
    fitted = ras(
        np.array([[1, 0, 0], [0, 0.5, 0.5], [0, 0, 1.0]]),
        np.array([9.0, 1, 0]),
        np.array([1.0, 3, 1]),
    )
    assert_allclose(fitted.sum(axis=1), 1)
    shares = np.array([[1, 0, 0], [0.9, 0.1, 0]])
    totals = np.array([9.0, 1])
    assert_allclose(ras(shares, totals, np.array([1.0, 1, 1]), most=3), [[1, 0, 0], [0.5, 0.5, 0]])
