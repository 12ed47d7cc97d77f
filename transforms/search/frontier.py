"""The scenarios that no other beats on every objective."""

from collections.abc import Callable
from itertools import islice, product

import numpy as np
from scipy.stats import qmc

from whopays.catalog import Notes, Tables
from whopays.catalog.study.searches import Optimise
from whopays.kernels import Flags, Floats
from whopays.transforms.search.space import Point, Space

ROUNDS = 20
FIRST_SHARE = 0.3  # of the evaluations, which cover the whole range
SMALLEST_STEP = 0.002  # of a range, in the last round
SAME = 1e-10  # of an objective's size: a smaller difference is rounding


def undominated(costs: Floats) -> Flags:
    """Lower is better. Of equal rows the first is kept."""
    sizes = np.abs(costs).max(axis=0)
    costs = np.round(costs / np.where(sizes > 0, sizes, 1) / SAME)
    kept = np.zeros(len(costs), bool)
    for row in np.lexsort(costs.T):
        kept[row] = not (costs[kept] <= costs[row]).all(axis=1).any()
    return kept


def explore(
    cost: Callable[[Floats], Floats], dimensions: int, evaluations: int, seed: int
) -> tuple[Floats, Floats]:
    """The frontier's points in the unit cube, and their costs.

    The corners and a Halton sequence come first. Each later round takes ever smaller steps from
    the best so far, most often from those that have no near neighbour.
    """
    rng, first = np.random.default_rng(seed), int(FIRST_SHARE * evaluations)
    corners = list(islice(product((0.0, 1.0), repeat=dimensions), first // 2))
    points = np.vstack([corners, qmc.Halton(dimensions, rng=rng).random(first - len(corners))])
    costs = cost(points)
    steps = np.geomspace(first ** (-1 / dimensions), SMALLEST_STEP, ROUNDS)
    for step, batch in zip(
        steps, np.array_split(np.arange(evaluations - first), ROUNDS), strict=True
    ):
        points, costs = points[kept := undominated(costs)], costs[kept]
        parents = points[rng.choice(len(points), len(batch), p=_loneliness(costs))]
        if len(batch):
            # A step leaves some keys alone, and the best of those often stand at a bound.
            moves = rng.random(parents.shape) < 0.5
            moves[np.arange(len(batch)), rng.integers(dimensions, size=len(batch))] = True
            children = np.clip(parents + step * moves * rng.standard_normal(parents.shape), 0, 1)
            points, costs = np.vstack([points, children]), np.vstack([costs, cost(children)])
    return points[kept := undominated(costs)], costs[kept]


def _loneliness(costs: Floats) -> Floats:
    """The gap between each point's neighbours, summed over objectives, as a share of all."""
    gaps = np.full(len(costs), 1e-12)
    for own in costs.T:
        order = np.argsort(own, kind="stable")
        ranked = (own[order] - own.min()) / (np.ptp(own) or 1)
        around = np.concatenate([[-0.1], ranked, [1.1]])  # so that the ends get their turn
        gaps[order] += around[2:] - around[:-2]
    return np.asarray(gaps / gaps.sum())


def frontier(space: Space, settings: Optimise, seed: int, notes: Notes) -> Tables:
    """Its points come in the order of the first objective, the best first."""
    objectives = (*settings.maximise, *settings.minimise)
    signs = np.repeat([-1, 1], [len(settings.maximise), len(settings.minimise)])

    def placed(shares: Floats) -> list[Point]:
        ranges = settings.vary.items()
        return [
            {key: own.at(s) for (key, own), s in zip(ranges, row, strict=True)} for row in shares
        ]

    tried = []

    def cost(shares: Floats) -> Floats:
        tried.append(signs * space.measure(placed(shares), objectives))
        return np.asarray(tried[-1])

    shares, costs = explore(cost, len(settings.vary), settings.evaluations, seed)
    space.refuse_if_flat(np.vstack(tried), objectives)
    return space.tables(placed(shares[np.lexsort(costs.T[::-1])]), objectives, notes)
