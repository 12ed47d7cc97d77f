import numpy as np
import pytest
from scipy.optimize import brentq

from whopays.kernels import Root, iterate_prices, solve_prices


def system(q0, t0, v0, a0, t1, v1, a1, theta):
    """Return a solver's arguments, from the VAT t, the excises v and a, and the price q0."""
    p0 = q0 * (1 / (1 + t0) - v0) - a0
    return [np.atleast_1d(np.asarray(x, float)) for x in (q0, p0, a0, a1, 1 / (1 + t1) - v1, theta)]


def random_systems(seed, size=400):
    rng = np.random.default_rng(seed)
    t0, t1, v0, v1 = rng.uniform(0, 0.25, (4, size))
    a0, a1 = rng.uniform(0, 0.45, (2, size)) * (rng.random((2, size)) < 0.8)
    return system(np.ones(size), t0, v0, a0, t1, v1, a1, rng.uniform(0.05, 1, size))


def test_the_erratum_of_capeau_et_al():
    cigarettes = system(300, 0.21, 0.4, 60, 0.21, 0.4, 90, 0.8)
    price, root = solve_prices(*cigarettes)
    assert (price[0], root[0]) == (pytest.approx(363.6688, abs=5e-5), Root.FOUND)
    price, root = iterate_prices(*cigarettes)
    assert (price[0], root[0]) == (pytest.approx(34.82, abs=5e-3), Root.WRONG)


@pytest.mark.parametrize("seed", range(3))
def test_the_closed_form_solves_equations_25_and_26(seed):
    goods = random_systems(seed)
    prices, roots = solve_prices(*goods)
    assert (roots == Root.FOUND).all()

    def residual(q, q0, p0, a0, a1, k, theta):
        tau0 = q0 / p0 - 1
        tau1 = 1 / (k - a1 / q) - 1
        return q - q0 * (1 + theta * (tau1 - tau0) / (1 + tau0))

    expected = [
        brentq(residual, good[3] / good[4] + 1e-12, 1e3, args=good, xtol=1e-14)
        for good in zip(*goods, strict=True)
    ]
    np.testing.assert_allclose(prices, expected, rtol=1e-12)


@pytest.mark.parametrize("seed", range(3))
def test_the_iteration_is_right_or_says_that_it_is_not(seed):
    goods = random_systems(seed)
    exact, _ = solve_prices(*goods)
    iterated, roots = iterate_prices(*goods)
    accepted = roots == Root.FOUND
    assert 0.5 < accepted.mean() < 1
    np.testing.assert_allclose(iterated[accepted], exact[accepted], rtol=1e-12)
    wrong = roots == Root.WRONG
    assert (np.abs(iterated[wrong] / exact[wrong] - 1) > 1e-3).all()


@pytest.mark.parametrize("specific", [0, 1e-13, 0.5, -0.3])
def test_full_pass_through_keeps_the_producer_price_and_none_the_consumer_price(specific):
    for theta in (0, 1):
        q0, p0, _, a1, k, _ = goods = system(2, 0.1, 0.1, 0.2, 0.2, 0.15, specific, theta)
        price, root = solve_prices(*goods)
        assert root[0] == Root.FOUND
        assert price == pytest.approx((p0 + a1) / k if theta else q0, rel=1e-15)


@pytest.mark.parametrize(("subsidy", "theta"), [(-0.3, 0.5), (-0.3, 1.5), (-4, 1.5)])
def test_an_unchanged_subsidy_leaves_the_price_on_either_branch(subsidy, theta):
    assert solve_prices(*system(1, 0.1, 0, subsidy, 0.1, 0, subsidy, theta))[0] == pytest.approx(1)


def test_a_tiny_root_loses_no_digits():
    """With θ near 0 and the excise above the price, the seller keeps about a1 θ p / (a1 - k q)."""
    price, root = solve_prices(*system(1, 0, 0, 0, 0, 0, 2, 1e-10))
    assert root[0] == Root.FOUND
    assert price[0] - 2 == pytest.approx(2e-10, rel=1e-5)


@pytest.mark.parametrize(
    "good",
    [
        (1, 0, 0, 0, 0, 0, 1.5, 0),  # the seller would pay to sell
        (1, 0, 0, 0.9, 0, 0, 0, 1.5),  # a cut, overshifted past zero
        (1, 0, 0, 0, 0, 0, -2, 1),  # a subsidy above the price
    ],
)
def test_no_positive_price(good):
    assert solve_prices(*system(*good))[1][0] == Root.NONE
    assert iterate_prices(*system(*good))[1][0] != Root.FOUND
