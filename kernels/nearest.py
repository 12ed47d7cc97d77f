"""Exact nearest donors, by a k-d tree: memory grows with n + m, never with n times m."""

import math
from typing import NamedTuple

import numpy as np

from whopays.kernels.arrays import Floats, Ints, as_input
from whopays.kernels.compiler import kernel
from whopays.kernels.threads import in_slices

GROUP = 4  # dimensions that a loop takes at once, before it takes the rest one by one
LEAF_SIZE = 24  # donors, for each dimension: boxes prune less as dimensions grow
SAMPLE = 48  # donors that a cut is chosen on
RECIPIENTS_PER_SLICE = 2048


class _Tree(NamedTuple):
    """Node `i` holds the donors `order[first[i]:last[i]]`, inside the box `low[i]`, `high[i]`."""

    order: Ints
    first: Ints
    last: Ints
    child: Ints  # the left child, whose sibling follows it; 0 in a leaf
    axis: Ints
    cut: Floats
    low: Floats
    high: Floats


def nearest_donors(donors: Floats, recipients: Floats, seed: int) -> tuple[Ints, Floats]:
    """Each recipient's nearest donor by Euclidean distance, and that distance.

    Equally near donors have equal chances. The draw depends on the seed and on the positions of
    the recipient and the donors, so callers put both in an order of their own choosing.
    """
    tree, columns, recipients = _plant(donors, recipients)
    draws = np.random.PCG64(seed).random_raw(len(recipients)).view(np.int64)
    nearest, distance = np.empty(len(recipients), np.int64), np.empty(len(recipients))

    def search(start: int, stop: int) -> None:
        rows = slice(start, stop)
        _search(tree, columns, recipients[rows], draws[rows], nearest[rows], distance[rows])

    in_slices(search, len(recipients), RECIPIENTS_PER_SLICE)
    return nearest, distance


def donors_in_turn(
    donors: Floats, recipients: Floats, seed: int, neighbours: int, most_uses: int, penalty: float
) -> tuple[Ints, Floats]:
    """Recipients, in a seeded order, each draw one of their nearest `neighbours` still free.

    A donor is free until it has `most_uses`, and each use adds `penalty` to its squared distance.
    """
    if most_uses * len(donors) < len(recipients):
        raise ValueError("The donors cannot serve every recipient.")
    tree, columns, recipients = _plant(donors, recipients)
    rng = np.random.default_rng(seed)
    turns, picks = rng.permutation(len(recipients)), rng.random(len(recipients))
    draws = rng.integers(2**63, size=len(recipients))
    chosen, distance = np.empty(len(recipients), np.int64), np.empty(len(recipients))
    rule = (min(neighbours, len(donors)), int(most_uses), float(penalty))
    _search_in_turn(tree, columns, recipients, turns, draws, picks, *rule, chosen, distance)
    return chosen, distance


def _plant(donors: Floats, recipients: Floats) -> tuple[_Tree, Floats, Floats]:
    """The tree, its donors' coordinates by dimension, and the recipients."""
    if len(donors) == 0 or not (np.isfinite(donors).all() and np.isfinite(recipients).all()):
        raise ValueError("The search needs a donor, and finite coordinates.")
    if not donors.shape[1]:
        donors, recipients = np.zeros((len(donors), 1)), np.zeros((len(recipients), 1))
    donors, recipients = as_input(donors), as_input(recipients)
    nodes, dimensions = 2 * len(donors), donors.shape[1]
    tree = _Tree(
        order=np.arange(len(donors), dtype=np.int64),
        first=np.empty(nodes, np.int64),
        last=np.empty(nodes, np.int64),
        child=np.zeros(nodes, np.int64),
        axis=np.empty(nodes, np.int64),
        cut=np.empty(nodes),
        low=np.empty((nodes, dimensions)),
        high=np.empty((nodes, dimensions)),
    )
    _grow(donors, LEAF_SIZE * dimensions, tree)
    columns = np.ascontiguousarray(donors.take(tree.order, axis=0).T)
    return tree, columns, recipients


@kernel
def _grow(points: Floats, leaf_size: int, tree: _Tree) -> None:
    """Halve each node along its widest side, which suits the clusters that fitted shares form.

    A sample of its donors is enough to choose the cut. The exact boxes come last, from the leaves.
    """
    order, first, last, child, axis, cut, low, high = tree
    first[0], last[0] = 0, len(points)
    node, nodes = 0, 1
    while node < nodes:
        start, stop = first[node], last[node]
        if stop - start > leaf_size:
            stride = (stop - start) // SAMPLE + 1
            widest = _enclose(points, order, start, stop, stride, low[node], high[node])
            if low[node, widest] == high[node, widest]:
                widest = _enclose(points, order, start, stop, 1, low[node], high[node])
            middle = (low[node, widest] + high[node, widest]) / 2
            split = start
            for i in range(start, stop):  # without a branch, which would be guessed wrong
                donor = order[i]
                order[i], order[split] = order[split], donor
                split += 1 if points[donor, widest] <= middle else 0
            if split < stop:  # it is not where all donors are equal, or a rounding apart
                child[node], axis[node], cut[node] = nodes, widest, middle
                first[nodes], last[nodes] = start, split
                first[nodes + 1], last[nodes + 1] = split, stop
                nodes += 2
        node += 1
    for node in range(nodes - 1, -1, -1):
        left = child[node]
        if left:
            for j in range(points.shape[1]):
                low[node, j] = min(low[left, j], low[left + 1, j])
                high[node, j] = max(high[left, j], high[left + 1, j])
        else:
            _enclose(points, order, first[node], last[node], 1, low[node], high[node])


@kernel
def _enclose(
    points: Floats, order: Ints, start: int, stop: int, stride: int, low: Floats, high: Floats
) -> int:
    """Fit the box around the donors `order[start:stop:stride]`, and return its widest side."""
    widest = 0
    for j in range(points.shape[1]):
        least, most = math.inf, -math.inf
        for i in range(start, stop, stride):
            least, most = min(least, points[order[i], j]), max(most, points[order[i], j])
        low[j], high[j] = least, most
        if most - least > high[widest] - low[widest]:
            widest = j
    return widest


@kernel
def _gap(x: float, low: float, high: float) -> float:
    return x - min(max(x, low), high)


@kernel
def _lot(draw: int, donor: int) -> np.uint64:
    """A donor's lot in one recipient's draw: the mixing function of SplitMix64."""
    z = np.uint64(draw) + np.uint64(donor) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@kernel
def _search(
    tree: _Tree, columns: Floats, recipients: Floats, draws: Ints, nearest: Ints, distance: Floats
) -> None:
    """Search depth first, the recipient's own side of each cut before the other.

    A box's distance is summed in the same order as a donor's, so rounding never puts a box
    farther away than a donor inside it, and no tie is missed.
    """
    order, first, last, child, axis, cut, low, high = tree
    dimensions = columns.shape[0]
    grouped = dimensions - dimensions % GROUP
    pending = np.empty(len(order), np.int64)
    bounds = np.empty(len(order))
    squares = np.empty(len(order))
    bits = squares.view(np.int64)  # which are in the same order, and whose least vectorises
    for r in range(len(recipients)):
        best, winner = math.inf, 0
        pending[0], bounds[0], waiting = 0, 0.0, 1
        while waiting:
            waiting -= 1
            if bounds[waiting] > best:
                continue
            node = pending[waiting]
            to_box = 0.0
            for j in range(0, grouped, GROUP):
                a = _gap(recipients[r, j], low[node, j], high[node, j])
                b = _gap(recipients[r, j + 1], low[node, j + 1], high[node, j + 1])
                c = _gap(recipients[r, j + 2], low[node, j + 2], high[node, j + 2])
                d = _gap(recipients[r, j + 3], low[node, j + 3], high[node, j + 3])
                to_box += (a * a + b * b) + (c * c + d * d)
            for j in range(grouped, dimensions):
                a = _gap(recipients[r, j], low[node, j], high[node, j])
                to_box += a * a
            if to_box > best:
                continue
            while child[node]:
                gap = recipients[r, axis[node]] - cut[node]
                right = 1 if gap > 0 else 0
                pending[waiting], bounds[waiting] = child[node] + 1 - right, gap * gap
                waiting += 1
                node = child[node] + right
            # Unsigned indices spare Numba its check for negative ones, so these loops vectorise.
            start, size = np.uint64(first[node]), np.uint64(last[node] - first[node])
            for i in range(size):
                squares[i] = 0.0
            for j in range(0, grouped, GROUP):
                x0, x1, x2, x3 = (
                    recipients[r, j],
                    recipients[r, j + 1],
                    recipients[r, j + 2],
                    recipients[r, j + 3],
                )
                for i in range(size):
                    a, b = x0 - columns[j, start + i], x1 - columns[j + 1, start + i]
                    c, d = x2 - columns[j + 2, start + i], x3 - columns[j + 3, start + i]
                    squares[i] += (a * a + b * b) + (c * c + d * d)
            for j in range(grouped, dimensions):
                x0 = recipients[r, j]
                for i in range(size):
                    a = x0 - columns[j, start + i]
                    squares[i] += a * a
            least = bits[0]
            for i in range(size):
                least = min(least, bits[i])
            if least > np.float64(best).view(np.int64):
                continue
            place, ties = np.uint64(0), np.uint64(0)
            for i in range(size):
                place = max(place, np.uint64(i if bits[i] == least else 0))
                ties += np.uint64(bits[i] == least)
            for i in range(place if ties == 1 else np.uint64(0), place + np.uint64(1)):
                if bits[i] == least:
                    donor = order[start + i]
                    if squares[i] < best or _lot(draws[r], donor) < _lot(draws[r], winner):
                        best, winner = squares[i], donor
        nearest[r], distance[r] = winner, math.sqrt(best)


@kernel
def _search_in_turn(
    tree: _Tree,
    columns: Floats,
    recipients: Floats,
    turns: Ints,
    draws: Ints,
    picks: Floats,
    neighbours: int,
    most_uses: int,
    penalty: float,
    chosen: Ints,
    distance: Floats,
) -> None:
    """A penalty only adds to a distance, so the tree's boxes still bound it from below."""
    order, first, last, child, axis, cut, low, high = tree
    pending, squares = np.empty(len(order), np.int64), np.empty(len(order))
    uses, surcharge = np.zeros(len(order), np.int64), np.zeros(len(order))  # in the tree's order
    costs, places = np.empty(neighbours), np.empty(neighbours, np.int64)  # the best so far, sorted
    for r in turns:
        costs[:] = math.inf
        pending[0], waiting = 0, 1
        while waiting:
            waiting -= 1
            node, to_box = pending[waiting], 0.0
            for j in range(len(columns)):
                to_box += _gap(recipients[r, j], low[node, j], high[node, j]) ** 2
            if to_box > costs[-1]:
                continue
            if child[node]:
                right = 1 if recipients[r, axis[node]] > cut[node] else 0
                pending[waiting], pending[waiting + 1] = (
                    child[node] + 1 - right,
                    child[node] + right,
                )
                waiting += 2
                continue
            start, size = np.uint64(first[node]), np.uint64(last[node] - first[node])
            squares[:size] = 0.0
            for j in range(len(columns)):
                x = recipients[r, j]
                for i in range(size):
                    squares[i] += (x - columns[j, start + i]) ** 2
            for place in range(first[node], last[node]):
                cost = squares[place - first[node]] + surcharge[place]
                if cost <= costs[-1] and cost < math.inf:
                    lot, rank = _lot(draws[r], order[place]), neighbours
                    while rank and (
                        cost < costs[rank - 1]
                        or (
                            cost == costs[rank - 1]
                            and lot < _lot(draws[r], order[places[rank - 1]])
                        )
                    ):
                        rank -= 1
                        if rank + 1 < neighbours:
                            costs[rank + 1], places[rank + 1] = costs[rank], places[rank]
                    if rank < neighbours:
                        costs[rank], places[rank] = cost, place
        found = neighbours
        while costs[found - 1] == math.inf:
            found -= 1
        place, square = places[int(picks[r] * found)], 0.0
        for j in range(len(columns)):
            square += (recipients[r, j] - columns[j, place]) ** 2
        chosen[r], distance[r] = order[place], math.sqrt(square)
        uses[place] += 1
        surcharge[place] = math.inf if uses[place] >= most_uses else penalty * uses[place]
