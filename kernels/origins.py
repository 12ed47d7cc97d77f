"""Sums over one axis of a table's foreign flows, which are by buyer, sector, origin and user.

Each reads the whole table once, and is bound by memory: more threads make it no faster.
"""

import numpy as np

from whopays.kernels.arrays import Floats, as_input
from whopays.kernels.compiler import kernel


def over_origins(flows: Floats, weights: Floats) -> Floats:
    """`sums[d, s, u] = flows[d, s, :, u] @ weights[d, s]`"""
    return _over_origins(as_input(flows), as_input(weights))


def over_users(flows: Floats, weights: Floats) -> Floats:
    """`sums[d, s, o] = flows[d, s, o] @ weights[d, s]`"""
    return _over_users(as_input(flows), as_input(weights))


@kernel
def _over_origins(flows: Floats, weights: Floats) -> Floats:
    buyers, sectors, origins, users = flows.shape
    sums = np.zeros((buyers, sectors, users))
    for d in range(buyers):
        for s in range(sectors):
            out = sums[d, s]
            for o in range(origins):
                weight, row = weights[d, s, o], flows[d, s, o]
                for u in range(users):
                    out[u] += weight * row[u]
    return sums


@kernel
def _over_users(flows: Floats, weights: Floats) -> Floats:
    sums = np.empty(flows.shape[:3])
    # Backwards, since it follows `over_origins`, whose last buyers are still in the cache.
    for d in range(len(flows) - 1, -1, -1):
        for s in range(flows.shape[1]):
            np.dot(flows[d, s], weights[d, s], sums[d, s])
    return sums
