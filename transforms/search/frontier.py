"""This module searches for the Pareto frontier: the scenarios that no other beats on everything.

The search is made for few evaluations, and for optima at the bounds of a range, as tax rates often
have. `benchmarks/frontier.py` measures it against pymoo's NSGA-II.
"""

from collections.abc import Callable
from itertools import islice, product
from typing import TYPE_CHECKING

import numpy as np
from scipy.stats import qmc

from whopays.catalog import Notes, Tables
from whopays.catalog.study.searches import Optimise
from whopays.kernels import Flags, Floats

if TYPE_CHECKING:  # `explore` needs no model, and can be imported without one
    from whopays.transforms.search.space import Point, Space

ROUNDS = 20
FIRST_SHARE = 0.3  # of the evaluations, which cover the whole range
SMALLEST_STEP = 0.002  # of a range, in the last round
ROUNDING = 1e-10  # of an objective's size: a smaller difference is none


def frontier(space: "Space", settings: Optimise, seed: int, notes: Notes) -> Tables:
    """Return the tables of the frontier's points, with the best on the first objective first."""
    objectives = (*settings.maximise, *settings.minimise)
    signs = np.repeat([-1, 1], [len(settings.maximise), len(settings.minimise)])
    all_costs = []

    def cost(positions: Floats) -> Floats:
        costs: Floats = signs * space.measure(_points_at(positions, settings), objectives)
        all_costs.append(costs)
        return costs

    positions, costs = explore(cost, len(settings.vary), settings.evaluations, seed)
    space.refuse_if_flat(np.vstack(all_costs), objectives)
    best_first = np.lexsort(costs.T[::-1])
    return space.tables(_points_at(positions[best_first], settings), objectives, notes)


def explore(
    cost: Callable[[Floats], Floats], dimensions: int, evaluations: int, seed: int
) -> tuple[Floats, Floats]:
    """Return the frontier's positions in the unit cube, and their costs.

    `cost` takes a row for each position, and gives a row of costs to minimise. The corners and a
    Halton sequence are tried first. Each later round takes ever smaller steps from the frontier so
    far, most often from the positions that have no near neighbour on it.
    """
    rng = np.random.default_rng(seed)
    first_evaluations = int(FIRST_SHARE * evaluations)
    corners = list(islice(product((0.0, 1.0), repeat=dimensions), first_evaluations // 2))
    inside = qmc.Halton(dimensions, rng=rng).random(first_evaluations - len(corners))
    positions = np.vstack([corners, inside])
    costs = cost(positions)

    first_step = first_evaluations ** (-1 / dimensions)  # about the gap between those positions
    steps = np.geomspace(first_step, SMALLEST_STEP, ROUNDS)
    rounds = np.array_split(np.arange(evaluations - first_evaluations), ROUNDS)
    for step, trials in zip(steps, rounds, strict=True):
        positions, costs = _on_frontier(positions, costs)
        crowding = crowding_distance(costs)
        parents = positions[rng.choice(len(positions), len(trials), p=crowding / crowding.sum())]
        if len(trials):
            children = _step_from(parents, step, rng)
            positions = np.vstack([positions, children])
            costs = np.vstack([costs, cost(children)])
    return _on_frontier(positions, costs)


def undominated(costs: Floats) -> Flags:
    """Return which rows no other beats, where lower is better. Of equal rows the first is kept."""
    sizes = np.abs(costs).max(axis=0)
    costs = np.round(costs / np.where(sizes > 0, sizes, 1) / ROUNDING)
    is_kept = np.zeros(len(costs), bool)
    for row in np.lexsort(costs.T):  # in this order, no row is beaten by a later one
        is_kept[row] = not (costs[is_kept] <= costs[row]).all(axis=1).any()
    return is_kept


def crowding_distance(costs: Floats) -> Floats:
    """Return the gap between each row's two neighbours, summed over the objectives.

    Each objective is scaled to run from 0 to 1. Its two ends get a neighbour 0.1 beyond them, so
    that they too have their turn.
    """
    distances = np.full(len(costs), 1e-12)
    for objective in costs.T:
        order = np.argsort(objective, kind="stable")
        scaled = (objective[order] - objective.min()) / (np.ptp(objective) or 1)
        padded = np.concatenate([[-0.1], scaled, [1.1]])
        distances[order] += padded[2:] - padded[:-2]
    return distances


def _on_frontier(positions: Floats, costs: Floats) -> tuple[Floats, Floats]:
    is_kept = undominated(costs)
    return positions[is_kept], costs[is_kept]


def _step_from(parents: Floats, step: float, rng: np.random.Generator) -> Floats:
    """Return each position after a normal step in about half of its dimensions, and at least one.

    The other dimensions are left alone, since their best values often stand at a bound.
    """
    count, dimensions = parents.shape
    moves = rng.random(parents.shape) < 0.5
    moves[np.arange(count), rng.integers(dimensions, size=count)] = True
    return np.clip(parents + step * moves * rng.standard_normal(parents.shape), 0, 1)


def _points_at(positions: Floats, settings: Optimise) -> list["Point"]:
    """Return the values of the varied keys at each position in the unit cube."""
    return [
        {
            key: settings.vary[key].at(share)
            for key, share in zip(settings.vary, position, strict=True)
        }
        for position in positions
    ]
