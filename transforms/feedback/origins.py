"""An exact solution, split by the region whose shock began each part of it.

With each good's slope to income taken between the first round and the solution, the twins are
linear and have that same solution. So the parts add up exactly.
"""

from dataclasses import dataclass

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.feedback.coupling import Coupling
from whopays.transforms.feedback.model import Twins, TwinsShock, TwinsSolution

SMALL = 1e-7  # a change in income below which a difference has fewer digits than the derivative


@dataclass(frozen=True)
class ByOrigin:
    """Relative changes, with a row for each region of the table: the part that its shock began."""

    first_round: Floats  # before any income has responded
    all_rounds: Floats

    def weighted(self, weights: Floats) -> "ByOrigin":
        """Return a weighted sum of the columns for each column of `weights`."""
        return ByOrigin(self.first_round @ weights, self.all_rounds @ weights)

    def columns(self, columns: slice) -> "ByOrigin":
        return ByOrigin(self.first_round[:, columns], self.all_rounds[:, columns])

    def beside(self, other: "ByOrigin") -> "ByOrigin":
        """Append another's columns."""
        return ByOrigin(
            np.hstack([self.first_round, other.first_round]),
            np.hstack([self.all_rounds, other.all_rounds]),
        )

    def add_direct(self, region: int, change: Floats | float) -> None:
        """Add, in place, a change that belongs to the first round of this region's shock."""
        self.first_round[region] += change
        self.all_rounds[region] += change

    def components(self, region: int) -> Floats:
        """Split effects in this region into three rows: direct, own feedback and spillover."""
        direct = self.first_round[region]
        own_feedback = self.all_rounds[region] - direct
        spillover = np.delete(self.all_rounds, region, axis=0).sum(axis=0)
        return np.array([direct, own_feedback, spillover])


def split_by_origin(
    coupling: Coupling, shock: TwinsShock, other_demand: Floats, solution: TwinsSolution
) -> tuple[ByOrigin, ByOrigin]:
    """Return the changes in consumption and in output, each by the origin of the shock.

    Output is `Δx = L (Δf* + H Δc)` (eq. 24.a). `other_demand` is `Δf*`, with a row for each region
    that buys.
    """
    twins = coupling.twins
    macro = coupling.macro
    direct = twins.consumption(shock.prices, shock.income)
    slopes = _secant_slopes(twins, shock, solution, direct)

    first_consumption = np.zeros((len(other_demand), len(direct)))
    first_demand = other_demand.copy()
    demand_per_income = np.empty((len(macro.regions), first_demand.shape[1]))
    for country, (region, block) in enumerate(zip(macro.regions, twins.blocks, strict=True)):
        first_consumption[region, block] = direct[block]
        demands = coupling.final_demand(country, np.array([direct[block], slopes[block]]))
        first_demand[region] += demands[0]
        demand_per_income[country] = demands[1]
    # By origin and country: the income that all rounds of the origin's shock generate.
    incomes = twins.all_rounds(slopes, macro.income_per_demand @ first_demand.T).T

    is_shocked = first_demand.any(axis=1)
    outputs = macro.output_changes(np.vstack([demand_per_income, first_demand[is_shocked]]))
    output_per_income = outputs[: len(macro.regions)]
    first_output = np.zeros_like(first_demand)
    first_output[is_shocked] = outputs[len(macro.regions) :]

    induced_consumption = incomes @ twins.in_country_columns(slopes).T
    return (
        ByOrigin(first_consumption, first_consumption + induced_consumption),
        ByOrigin(first_output, first_output + incomes @ output_per_income),
    )


def _secant_slopes(
    twins: Twins, shock: TwinsShock, solution: TwinsSolution, direct: Floats
) -> Floats:
    """Return each good's slope to income between the first round, `direct`, and the solution.

    Where income hardly moves, it is the derivative halfway between them.
    """
    induced_income = solution.income - shock.income
    income_by_good = twins.in_country_columns(np.ones(len(direct))) @ induced_income
    derivatives = twins.slopes(shock.prices, (shock.income + solution.income) / 2).to_income
    slopes: Floats = np.divide(
        solution.consumption - direct,
        income_by_good,
        out=derivatives,
        where=np.abs(income_by_good) > SMALL,
    )
    return slopes
