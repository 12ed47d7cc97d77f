import numpy as np
import pytest
from scipy.spatial import cKDTree
from scipy.stats import chisquare

from whopays.kernels import donors_in_turn, multiply_rows, nearest_donors


@pytest.mark.parametrize("dimensions", [1, 3, 5, 12])
@pytest.mark.parametrize("size", [1, 7, 3000])
def test_agrees_with_scipy(dimensions, size):
    rng = np.random.default_rng(dimensions)
    donors = rng.lognormal(0, 1.5, (size, dimensions))
    recipients = rng.lognormal(0, 2, (2500, dimensions))
    nearest, distance = nearest_donors(donors, recipients, seed=0)
    expected_distance, expected = cKDTree(donors).query(recipients)
    np.testing.assert_array_equal(nearest, expected)
    np.testing.assert_allclose(distance, expected_distance, rtol=1e-14)


def test_equally_near_donors_have_equal_chances_even_in_different_leaves():
    ring = np.repeat([[1.0, 0], [-1, 0], [0, 1], [0, -1]], [100, 50, 1, 9], axis=0)
    donors = np.vstack([ring, np.random.default_rng(0).normal(5, 1, (500, 2))])
    nearest, distance = nearest_donors(donors, np.zeros((16_000, 2)), seed=1)
    assert (distance == 1).all()
    assert chisquare(np.bincount(nearest, minlength=160)).pvalue > 0.001


def test_the_seed_decides_the_draw():
    donors = np.zeros((50, 0))
    recipients = np.zeros((100, 0))
    draws = [nearest_donors(donors, recipients, seed)[0].tolist() for seed in (1, 1, 2)]
    assert draws[0] == draws[1] != draws[2]


def test_neighbouring_floats_do_not_split_for_ever():
    donors = np.repeat([[np.nextafter(1, 0)], [1.0]], 200, axis=0)
    assert (nearest_donors(donors, np.array([[1.0]]), seed=0)[1] == 0).all()


def test_equal_rows_give_equal_products():
    rng = np.random.default_rng(0)
    rows = np.tile(rng.normal(size=23), (101, 1))
    matrix = rng.normal(size=(23, 7))
    product = multiply_rows(rows, matrix)
    assert (product == product[0]).all()
    np.testing.assert_allclose(product, rows @ matrix, rtol=1e-12)


@pytest.mark.parametrize(
    ("neighbours", "most", "penalty"), [(1, 3, 0), (1, 999, 0.1), (4, 999, 0), (3, 3, 0.2)]
)
def test_donors_in_turn_are_those_of_a_plain_search(neighbours, most, penalty):
    donors = np.random.default_rng(300).normal(size=(300, 5))
    recipients = np.random.default_rng(850).normal(size=(850, 5))
    chosen, distance = donors_in_turn(donors, recipients, 7, neighbours, most, penalty)
    rng = np.random.default_rng(7)
    turns = rng.permutation(len(recipients))
    picks = rng.random(len(recipients))
    uses = np.zeros(len(donors))
    for recipient in turns:
        costs = ((donors - recipients[recipient]) ** 2).sum(axis=1) + penalty * uses
        free = [donor for donor in np.argsort(costs) if uses[donor] < most][:neighbours]
        assert chosen[recipient] == free[int(picks[recipient] * len(free))]
        uses[chosen[recipient]] += 1
    np.testing.assert_allclose(distance, np.linalg.norm(donors[chosen] - recipients, axis=1))


def test_equally_near_donors_all_get_drawn_among_the_nearest():
    chosen, _ = donors_in_turn(np.zeros((20, 2)), np.ones((4000, 2)), 0, 3, 4000, 0)
    assert np.bincount(chosen).min() > 140  # 200 each, give or take 14
