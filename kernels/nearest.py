"""These kernels search for the nearest donors in predictive mean matching (PMM).

The search is exact. It uses a k-d tree, so that with n donors and m recipients memory grows with
n + m, and never with n times m. Distances here are Euclidean: the caller first gives households
coordinates in which that is the Mahalanobis distance.

The searches are tuned. Their steps stay in one function each, so that no inner loop pays for a
call that passes arrays.
"""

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


class _KdTree(NamedTuple):
    """This is a k-d tree of donors. All arrays but `order` have an entry for each node.

    A node holds the donors `order[first[node]:last[node]]`, which lie inside the box from
    `low[node]` to `high[node]`. A donor's position in `order` is its place.
    """

    order: Ints
    first: Ints
    last: Ints
    child: Ints  # the left child, whose sibling follows it; 0 in a leaf
    axis: Ints  # the dimension along which the node is cut
    cut: Floats  # donors up to this coordinate go to the left child
    low: Floats
    high: Floats


def nearest_donors(donors: Floats, recipients: Floats, seed: int) -> tuple[Ints, Floats]:
    """Return each recipient's nearest donor by Euclidean distance, and that distance.

    Equally near donors have equal chances. The draw depends on the seed and on the positions of
    the recipient and the donors, so callers put both in an order of their own choosing.
    """
    donors, recipients = _checked_coordinates(donors, recipients)
    tree = _build_tree(donors)
    columns = _columns_by_place(donors, tree)
    draws = np.random.PCG64(seed).random_raw(len(recipients)).view(np.int64)
    nearest = np.empty(len(recipients), np.int64)
    distance = np.empty(len(recipients))

    def search(start: int, stop: int) -> None:
        rows = slice(start, stop)
        _search(tree, columns, recipients[rows], draws[rows], nearest[rows], distance[rows])

    in_slices(search, len(recipients), RECIPIENTS_PER_SLICE)
    return nearest, distance


def donors_in_turn(
    donors: Floats, recipients: Floats, seed: int, neighbours: int, most_uses: int, penalty: float
) -> tuple[Ints, Floats]:
    """Return each recipient's donor, and the distance to it, where donors can be used up.

    Recipients take turns in a seeded order. Each draws one of its nearest `neighbours` among the
    donors that are still free. A donor is free until it has `most_uses`, and each use adds
    `penalty` to its squared distance.
    """
    if most_uses * len(donors) < len(recipients):
        raise ValueError("The donors cannot serve every recipient.")
    donors, recipients = _checked_coordinates(donors, recipients)
    tree = _build_tree(donors)
    rng = np.random.default_rng(seed)
    turns = rng.permutation(len(recipients))
    picks = rng.random(len(recipients))  # which of its neighbours each recipient takes
    draws = rng.integers(2**63, size=len(recipients))  # which break its ties
    chosen = np.empty(len(recipients), np.int64)
    distance = np.empty(len(recipients))
    _search_in_turn(
        tree,
        _columns_by_place(donors, tree),
        recipients,
        turns,
        draws,
        picks,
        min(neighbours, len(donors)),
        int(most_uses),
        float(penalty),
        chosen,
        distance,
    )
    return chosen, distance


def _checked_coordinates(donors: Floats, recipients: Floats) -> tuple[Floats, Floats]:
    """Return both as the kernels take them. With no dimension, everybody stands at one point."""
    if len(donors) == 0 or not (np.isfinite(donors).all() and np.isfinite(recipients).all()):
        raise ValueError("The search needs a donor, and finite coordinates.")
    if not donors.shape[1]:
        donors = np.zeros((len(donors), 1))
        recipients = np.zeros((len(recipients), 1))
    return as_input(donors), as_input(recipients)


def _build_tree(donors: Floats) -> _KdTree:
    most_nodes = 2 * len(donors)
    dimensions = donors.shape[1]
    tree = _KdTree(
        order=np.arange(len(donors), dtype=np.int64),
        first=np.empty(most_nodes, np.int64),
        last=np.empty(most_nodes, np.int64),
        child=np.zeros(most_nodes, np.int64),
        axis=np.empty(most_nodes, np.int64),
        cut=np.empty(most_nodes),
        low=np.empty((most_nodes, dimensions)),
        high=np.empty((most_nodes, dimensions)),
    )
    _split_nodes(donors, LEAF_SIZE * dimensions, tree)
    return tree


def _columns_by_place(donors: Floats, tree: _KdTree) -> Floats:
    """Return the donors' coordinates as dimension by place, so that a leaf's are contiguous."""
    return np.ascontiguousarray(donors.take(tree.order, axis=0).T)


@kernel
def _split_nodes(points: Floats, leaf_size: int, tree: _KdTree) -> None:
    """Fill the tree, by halving each node along its widest side.

    That suits the clusters that fitted shares form. A sample of a node's donors is enough to
    choose its cut. The exact boxes come last, from the leaves up.
    """
    order, first, last, child, axis, cut, low, high = tree
    first[0] = 0
    last[0] = len(points)
    nodes = 1
    node = 0
    while node < nodes:
        start = first[node]
        stop = last[node]
        if stop - start > leaf_size:
            stride = (stop - start) // SAMPLE + 1
            widest = _fit_box(points, order, start, stop, stride, low[node], high[node])
            if low[node, widest] == high[node, widest]:
                widest = _fit_box(points, order, start, stop, 1, low[node], high[node])
            middle = (low[node, widest] + high[node, widest]) / 2

            # The left child's donors move to the front. A branch here would be guessed wrong.
            split = start
            for place in range(start, stop):
                donor = order[place]
                order[place] = order[split]
                order[split] = donor
                split += 1 if points[donor, widest] <= middle else 0

            # Where all donors are equal, or a rounding apart, the node stays a leaf.
            if split < stop:
                child[node] = nodes
                axis[node] = widest
                cut[node] = middle
                first[nodes] = start
                last[nodes] = split
                first[nodes + 1] = split
                last[nodes + 1] = stop
                nodes += 2
        node += 1

    for node in range(nodes - 1, -1, -1):
        left = child[node]
        if left:
            for dim in range(points.shape[1]):
                low[node, dim] = min(low[left, dim], low[left + 1, dim])
                high[node, dim] = max(high[left, dim], high[left + 1, dim])
        else:
            _fit_box(points, order, first[node], last[node], 1, low[node], high[node])


@kernel
def _fit_box(
    points: Floats, order: Ints, start: int, stop: int, stride: int, low: Floats, high: Floats
) -> int:
    """Fit the box around the donors `order[start:stop:stride]`, and return its widest side."""
    widest = 0
    for dim in range(points.shape[1]):
        least = math.inf
        most = -math.inf
        for place in range(start, stop, stride):
            least = min(least, points[order[place], dim])
            most = max(most, points[order[place], dim])
        low[dim] = least
        high[dim] = most
        if most - least > high[widest] - low[widest]:
            widest = dim
    return widest


@kernel
def _gap(coordinate: float, low: float, high: float) -> float:
    """Return how far a coordinate lies outside an interval, with a sign."""
    return coordinate - min(max(coordinate, low), high)


@kernel
def _lot(draw: int, donor: int) -> np.uint64:
    """Return a donor's lot in one recipient's draw. Of equally near donors, the lowest lot wins.

    This is the mixing function of SplitMix64.
    """
    mixed = np.uint64(draw) + np.uint64(donor) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return mixed ^ (mixed >> np.uint64(31))


@kernel
def _search(
    tree: _KdTree, columns: Floats, recipients: Floats, draws: Ints, nearest: Ints, distance: Floats
) -> None:
    """Fill `nearest` and `distance`, searching depth first and the recipient's side of a cut first.

    Distances are squared until the end. A box's distance is summed in the same order as a donor's,
    so rounding never puts a box farther away than a donor inside it, and no tie is missed.
    """
    order, first, last, child, axis, cut, low, high = tree
    dimensions = columns.shape[0]
    grouped = dimensions - dimensions % GROUP
    pending = np.empty(len(order), np.int64)  # a stack of the nodes still to visit
    bounds = np.empty(len(order))  # for each of them, no donor in it is nearer than this
    squares = np.empty(len(order))  # the squared distances to one leaf's donors
    bits = squares.view(np.int64)  # which are in the same order, and whose least vectorises
    for row in range(len(recipients)):
        best = math.inf
        winner = 0
        pending[0] = 0
        bounds[0] = 0.0
        waiting = 1
        while waiting:
            # 1. Take the next node, unless its cut or its box is farther than the best so far.
            waiting -= 1
            if bounds[waiting] > best:
                continue
            node = pending[waiting]
            to_box = 0.0
            for dim in range(0, grouped, GROUP):
                gap0 = _gap(recipients[row, dim], low[node, dim], high[node, dim])
                gap1 = _gap(recipients[row, dim + 1], low[node, dim + 1], high[node, dim + 1])
                gap2 = _gap(recipients[row, dim + 2], low[node, dim + 2], high[node, dim + 2])
                gap3 = _gap(recipients[row, dim + 3], low[node, dim + 3], high[node, dim + 3])
                to_box += (gap0 * gap0 + gap1 * gap1) + (gap2 * gap2 + gap3 * gap3)
            for dim in range(grouped, dimensions):
                gap0 = _gap(recipients[row, dim], low[node, dim], high[node, dim])
                to_box += gap0 * gap0
            if to_box > best:
                continue

            # 2. Go down to a leaf, and leave the far side of each cut for later.
            while child[node]:
                to_cut = recipients[row, axis[node]] - cut[node]
                side = 1 if to_cut > 0 else 0
                pending[waiting] = child[node] + 1 - side
                bounds[waiting] = to_cut * to_cut
                waiting += 1
                node = child[node] + side

            # 3. Measure the distance to each donor in the leaf. Unsigned indices spare Numba its
            # check for negative ones, so these loops vectorise.
            start = np.uint64(first[node])
            size = np.uint64(last[node] - first[node])
            for offset in range(size):
                squares[offset] = 0.0
            for dim in range(0, grouped, GROUP):
                coordinate0 = recipients[row, dim]
                coordinate1 = recipients[row, dim + 1]
                coordinate2 = recipients[row, dim + 2]
                coordinate3 = recipients[row, dim + 3]
                for offset in range(size):
                    gap0 = coordinate0 - columns[dim, start + offset]
                    gap1 = coordinate1 - columns[dim + 1, start + offset]
                    gap2 = coordinate2 - columns[dim + 2, start + offset]
                    gap3 = coordinate3 - columns[dim + 3, start + offset]
                    squares[offset] += (gap0 * gap0 + gap1 * gap1) + (gap2 * gap2 + gap3 * gap3)
            for dim in range(grouped, dimensions):
                coordinate0 = recipients[row, dim]
                for offset in range(size):
                    gap0 = coordinate0 - columns[dim, start + offset]
                    squares[offset] += gap0 * gap0

            # 4. Find the leaf's nearest donors, unless they are farther than the best so far.
            least = bits[0]
            for offset in range(size):
                least = min(least, bits[offset])
            if least > np.float64(best).view(np.int64):
                continue
            last_tie = np.uint64(0)
            ties = np.uint64(0)
            for offset in range(size):
                last_tie = max(last_tie, np.uint64(offset if bits[offset] == least else 0))
                ties += np.uint64(bits[offset] == least)

            # 5. Each of them wins if it is nearer than the best, or as near with a lower lot.
            scan_from = last_tie if ties == 1 else np.uint64(0)
            for offset in range(scan_from, last_tie + np.uint64(1)):
                if bits[offset] == least:
                    donor = order[start + offset]
                    if squares[offset] < best or _lot(draws[row], donor) < _lot(draws[row], winner):
                        best = squares[offset]
                        winner = donor
        nearest[row] = winner
        distance[row] = math.sqrt(best)


@kernel
def _search_in_turn(
    tree: _KdTree,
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
    """Fill `chosen` and `distance`, for one recipient after another.

    A donor's cost is its squared distance plus a surcharge for its uses so far, which is infinite
    once it is used up. A surcharge only adds, so the tree's boxes still bound a cost from below.
    """
    order, first, last, child, axis, cut, low, high = tree
    pending = np.empty(len(order), np.int64)  # a stack of the nodes still to visit
    squares = np.empty(len(order))  # the squared distances to one leaf's donors
    uses = np.zeros(len(order), np.int64)  # by place
    surcharge = np.zeros(len(order))  # by place
    costs = np.empty(neighbours)  # the shortlist: the lowest costs so far, in order
    places = np.empty(neighbours, np.int64)  # and the places of their donors
    for row in turns:
        costs[:] = math.inf
        pending[0] = 0
        waiting = 1
        while waiting:
            # 1. Take the next node, unless its box is farther than the last on the shortlist.
            waiting -= 1
            node = pending[waiting]
            to_box = 0.0
            for dim in range(len(columns)):
                to_box += _gap(recipients[row, dim], low[node, dim], high[node, dim]) ** 2
            if to_box > costs[-1]:
                continue
            if child[node]:
                side = 1 if recipients[row, axis[node]] > cut[node] else 0
                pending[waiting] = child[node] + 1 - side
                pending[waiting + 1] = child[node] + side
                waiting += 2
                continue

            # 2. Measure the distance to each donor in the leaf.
            start = np.uint64(first[node])
            size = np.uint64(last[node] - first[node])
            squares[:size] = 0.0
            for dim in range(len(columns)):
                coordinate = recipients[row, dim]
                for offset in range(size):
                    squares[offset] += (coordinate - columns[dim, start + offset]) ** 2

            # 3. Insert each free donor in the shortlist, by its cost and then by its lot.
            for place in range(first[node], last[node]):
                cost = squares[place - first[node]] + surcharge[place]
                if cost <= costs[-1] and cost < math.inf:
                    lot = _lot(draws[row], order[place])
                    rank = neighbours
                    while rank and (
                        cost < costs[rank - 1]
                        or (
                            cost == costs[rank - 1]
                            and lot < _lot(draws[row], order[places[rank - 1]])
                        )
                    ):
                        rank -= 1
                        if rank + 1 < neighbours:
                            costs[rank + 1] = costs[rank]
                            places[rank + 1] = places[rank]
                    if rank < neighbours:
                        costs[rank] = cost
                        places[rank] = place

        # 4. Draw one donor from the shortlist, which is short if few are free, and count its use.
        found = neighbours
        while costs[found - 1] == math.inf:
            found -= 1
        place = places[int(picks[row] * found)]
        square = 0.0
        for dim in range(len(columns)):
            square += (recipients[row, dim] - columns[dim, place]) ** 2
        chosen[row] = order[place]
        distance[row] = math.sqrt(square)
        uses[place] += 1
        surcharge[place] = math.inf if uses[place] >= most_uses else penalty * uses[place]
