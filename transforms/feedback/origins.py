"""An exact solution, split by the region whose shock began each part of it.

With each good's slope to income taken between the first round and the solution, the twins are
linear and have that same solution. So the parts add up exactly.
"""

from typing import NamedTuple

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.feedback.links import Coupling
from whopays.transforms.feedback.model import Shock, Solution

SMALL = 1e-7  # a change in income below which a difference has fewer digits than the derivative


class ByOrigin(NamedTuple):
    """A row for each region of the table."""

    first: Floats  # before any income has responded
    final: Floats

    def weighted(self, weights: Floats) -> "ByOrigin":
        return ByOrigin(self.first @ weights, self.final @ weights)

    def of(self, columns: slice) -> "ByOrigin":
        return ByOrigin(self.first[:, columns], self.final[:, columns])

    def components(self, region: int) -> Floats:
        """Of effects in this region: direct, own feedback and spillover."""
        others = np.delete(self.final, region, axis=0).sum(axis=0)
        return np.array([self.first[region], self.final[region] - self.first[region], others])


def by_origin(
    coupling: Coupling, shock: Shock, other_demand: Floats, solution: Solution
) -> tuple[ByOrigin, ByOrigin]:
    """Consumption, and output. `other_demand` is `Δf*`, with a row for each region that buys."""
    twins, links = coupling.twins, coupling.links
    direct = twins.consumption(shock.prices, shock.income)
    earned = twins.by_owner(np.ones(len(direct))) @ (solution.income - shock.income)
    slopes = np.divide(
        solution.consumption - direct,
        earned,
        out=twins.derivatives(shock.prices, (shock.income + solution.income) / 2)[1],
        where=np.abs(earned) > SMALL,
    )
    first, demand = np.zeros((len(other_demand), len(direct))), other_demand.copy()
    induced = np.empty((len(links.regions), demand.shape[1]))
    for country, (region, at) in enumerate(zip(links.regions, twins.blocks, strict=True)):
        first[region, at] = direct[at]
        own, induced[country] = coupling.demand(country, np.array([direct[at], slopes[at]]))
        demand[region] += own
    incomes = twins.all_rounds(slopes, links.generated @ demand.T).T
    is_shocked, outputs = demand.any(axis=1), np.zeros_like(demand)
    solved = links.model.outputs(np.vstack([induced, demand[is_shocked]]))
    outputs[is_shocked] = solved[len(links.regions) :]
    return (
        ByOrigin(first, first + incomes @ twins.by_owner(slopes).T),
        ByOrigin(outputs, outputs + incomes @ solved[: len(links.regions)]),
    )
