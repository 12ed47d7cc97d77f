"""These kernels sum a table's foreign flows over one axis.

The flows are by buyer, sector, origin and user. Each sum reads the whole table once, and is bound
by memory: more threads make it no faster.
"""

import numpy as np

from whopays.kernels.arrays import Floats, as_input
from whopays.kernels.compiler import kernel


def over_origins(flows: Floats, weights: Floats) -> Floats:
    """Return the weighted sums over origins, by buyer, sector and user.

    sums[buyer, sector, user] = flows[buyer, sector, :, user] @ weights[buyer, sector]
    """
    return _over_origins(as_input(flows), as_input(weights))


def over_users(flows: Floats, weights: Floats) -> Floats:
    """Return the weighted sums over users, by buyer, sector and origin.

    sums[buyer, sector, origin] = flows[buyer, sector, origin, :] @ weights[buyer, sector]
    """
    return _over_users(as_input(flows), as_input(weights))


@kernel
def _over_origins(flows: Floats, weights: Floats) -> Floats:
    buyers, sectors, origins, users = flows.shape
    sums = np.zeros((buyers, sectors, users))
    for buyer in range(buyers):
        for sector in range(sectors):
            sum_by_user = sums[buyer, sector]
            for origin in range(origins):
                weight = weights[buyer, sector, origin]
                flow_by_user = flows[buyer, sector, origin]
                for user in range(users):
                    sum_by_user[user] += weight * flow_by_user[user]
    return sums


@kernel
def _over_users(flows: Floats, weights: Floats) -> Floats:
    sums = np.empty(flows.shape[:3])
    # It goes backwards, since it follows `over_origins`, whose last buyers are still in the cache.
    for buyer in range(len(flows) - 1, -1, -1):
        for sector in range(flows.shape[1]):
            np.dot(flows[buyer, sector], weights[buyer, sector], sums[buyer, sector])
    return sums
