import numpy as np
import pytest
from numpy.testing import assert_allclose

from whopays.kernels import factor_in_place, solve_columns, solve_rows


@pytest.mark.parametrize("size", [1, 255, 256, 257, 600])
def test_against_lapack(size):
    rng = np.random.default_rng(size)
    inputs = rng.lognormal(0, 3, (size, size))
    rows = rng.normal(size=(3, size))
    matrix = np.eye(size) - 0.95 * inputs / inputs.sum(axis=0)
    by_rows = np.linalg.solve(matrix.T, rows.T).T
    by_columns = np.linalg.solve(matrix, rows.T).T
    factor_in_place(matrix)
    assert_allclose(solve_rows(matrix, rows), by_rows, atol=1e-11)
    assert_allclose(solve_columns(matrix, rows), by_columns, atol=1e-11)
