import numpy as np
import pytest

from whopays.kernels import basket_sums


@pytest.mark.parametrize(
    ("households", "goods", "scenarios"), [(1, 1, 1), (257, 30, 1), (9000, 41, 7)]
)
def test_basket_sums_agree_with_numpy(households, goods, scenarios):
    rng = np.random.default_rng(households)
    baskets, rows, scale = (
        rng.random((50, goods)),
        rng.integers(50, size=households),
        rng.random(households),
    )
    rates = rng.random((4, scenarios, goods))
    rates[0], rates[2, :, 1::2], rates[3, 0] = 0, 0, 0
    expected = rates @ (baskets[rows] * scale[:, None]).T
    np.testing.assert_allclose(basket_sums(baskets, rows, scale, rates), expected, rtol=1e-13)
