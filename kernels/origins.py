"""Sums over one axis of a table's foreign flows, which are by buyer, sector, origin and user.

Each reads the whole table once, and so is bound by memory. Buyers are shared among the threads.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from whopays.kernels.arrays import Floats, as_input
from whopays.kernels.compiler import kernel
from whopays.kernels.threads import in_slices

CELLS_PER_SLICE = 2**20


def over_origins(flows: Floats, weights: Floats) -> Floats:
    """`sums[d, s, u] = flows[d, s, :, u] @ weights[d, s]`"""
    weights, sums = as_input(weights), np.zeros((*flows.shape[:2], flows.shape[3]))
    _in_slices(_over_origins, flows, weights, sums)
    return sums


def over_users(flows: Floats, weights: Floats) -> Floats:
    """`sums[d, s, o] = flows[d, s, o] @ weights[d, s]`"""
    weights, sums = as_input(weights), np.empty(flows.shape[:3])
    _in_slices(_over_users, flows, weights, sums)
    return sums


def _in_slices(work: Callable[..., None], flows: Floats, weights: Floats, sums: Floats) -> None:
    if flows.size <= CELLS_PER_SLICE:
        return work(flows, weights, sums, 0, len(flows))
    return in_slices(
        partial(work, flows, weights, sums),
        len(flows),
        -(-len(flows) // (flows.size // CELLS_PER_SLICE + 1)),
    )


@kernel
def _over_origins(flows: Floats, weights: Floats, sums: Floats, start: int, stop: int) -> None:
    for d in range(start, stop):
        for s in range(flows.shape[1]):
            out = sums[d, s]
            for o in range(flows.shape[2]):
                weight, row = weights[d, s, o], flows[d, s, o]
                for u in range(len(row)):
                    out[u] += weight * row[u]


@kernel
def _over_users(flows: Floats, weights: Floats, sums: Floats, start: int, stop: int) -> None:
    for d in range(start, stop):
        for s in range(flows.shape[1]):
            np.dot(flows[d, s], weights[d, s], sums[d, s])
