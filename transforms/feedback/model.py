"""The twins' equations (Temursho and Weitzel 2025), solved exactly or in linear steps.

    c = demand(p, y)                    (19)
    Δy = V_c Δc + V_f Δf* + Δy*         (20)

`c` is consumption, `p` its prices, `y` income, `y*` its exogenous part, and `f*` other final
demand. A vector of goods runs by country and then by good. All changes are relative.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.demand.consumer import Consumers

MAX_STEPS = 50
TOLERANCE = 1e-14  # of the baseline's income


class TwinsShock(NamedTuple):
    """The exogenous changes in equations 19 and 20."""

    prices: Floats  # `Δp`, by country and good
    income: Floats  # `Δy*`, by country, as it moves the budget
    other_demand_income: Floats  # `V_f Δf*`, by country: the income from other final demand


class TwinsSolution(NamedTuple):
    """The changes that solve equations 19 and 20."""

    consumption: Floats  # `Δc`, by country and good
    income: Floats  # `Δy`, by country


class DemandSlopes(NamedTuple):
    """The derivatives of consumption (eq. 23)."""

    to_prices: list[Floats]  # each country's block of `D_p`
    to_income: Floats  # by country and good: its entry in `D_y`


@dataclass(frozen=True)
class Twins:
    """One consumer for each country, with the incomes that their consumption generates."""

    consumers: Sequence[Consumers]
    generated_income: Floats  # `V_c`: the share of each country's income that each good generates

    @cached_property
    def blocks(self) -> list[slice]:
        """Return where each country's goods stand in a vector of goods."""
        sizes = [consumer.preferences.baseline.size for consumer in self.consumers]
        stops = np.cumsum(sizes)
        return [slice(stop - size, stop) for size, stop in zip(sizes, stops, strict=True)]

    def in_country_columns(self, values: Floats) -> Floats:
        """Put each good's value in its country's column, which gives the shape of `D_y`."""
        columns = np.zeros((len(values), len(self.blocks)))
        for country, block in enumerate(self.blocks):
            columns[block, country] = values[block]
        return columns

    def consumption(self, price_changes: Floats, income_changes: Floats) -> Floats:
        """Return the change in consumption, `Δc = demand(1 + Δp, 1 + Δy) - 1` (eq. 19)."""
        return self._quantities(price_changes, income_changes) - self._baseline_quantities

    def _quantities(self, price_changes: Floats, income_changes: Floats) -> Floats:
        quantities = []
        for country, consumer in enumerate(self.consumers):
            prices = 1 + price_changes[None, self.blocks[country]]
            budget = 1 + income_changes[None, country]
            quantities.append(consumer.quantities(prices, budget)[0])
        return np.concatenate(quantities)

    @cached_property
    def _baseline_quantities(self) -> Floats:
        """Return ones, but for rounding, which would give a change where nothing has changed."""
        country_count, good_count = self.generated_income.shape
        return self._quantities(np.zeros(good_count), np.zeros(country_count))

    def slopes(self, price_changes: Floats, income_changes: Floats) -> DemandSlopes:
        """Return `D_p = ∂c/∂p` and `D_y = ∂c/∂y` after these changes (eq. 23)."""
        price_blocks = []
        income_slopes = []
        for country, consumer in enumerate(self.consumers):
            prices = 1 + price_changes[None, self.blocks[country]]
            budget = 1 + income_changes[None, country]
            to_prices, to_budget = consumer.derivatives(prices, budget)
            price_blocks.append(to_prices[0])
            income_slopes.append(to_budget[0])
        return DemandSlopes(price_blocks, np.concatenate(income_slopes))

    def one_round(self, income_slopes: Floats) -> Floats:
        """Return `V_c D_y`: the income that spending a change in income generates."""
        return self.generated_income @ self.in_country_columns(income_slopes)

    def all_rounds(self, income_slopes: Floats, first_round: Floats) -> Floats:
        """Multiply these changes in income by `M_yy = (I - V_c D_y)⁻¹`."""
        leakage = np.eye(len(first_round)) - self.one_round(income_slopes)
        return np.asarray(np.linalg.solve(leakage, first_round))

    def solve_exactly(self, shock: TwinsShock) -> TwinsSolution | None:
        """Solve equations 19 and 20 by Newton's method on the countries' incomes.

        The result is None unless every income stays positive and the solution is stable, which is
        that the spectral radius of `V_c D_y` is under 1.
        """
        income = shock.income
        for _ in range(MAX_STEPS):
            if not (income > -1).all():
                return None
            consumption = self.consumption(shock.prices, income)
            generated = self.generated_income @ consumption + shock.other_demand_income
            residual = generated + shock.income - income
            income_slopes = self.slopes(shock.prices, income).to_income
            if np.abs(residual).max() <= TOLERANCE * (1 + np.abs(income).max()):
                spectral_radius = np.abs(np.linalg.eigvals(self.one_round(income_slopes))).max()
                return TwinsSolution(consumption, income) if spectral_radius < 1 else None
            income = income + self.all_rounds(income_slopes, residual)
        return None

    def solve_in_steps(self, shock: TwinsShock, steps: int) -> TwinsSolution | None:
        """Solve the linearised twins on equal parts of the shock, one after another (§4.3).

            Δy = (I - V_c D_y)⁻¹ (V_c D_p Δp + V_f Δf* + Δy*)        (22)
            Δc = D_p Δp + D_y Δy

        Together these give equation 21. Each step takes the derivatives where the last one ended.
        The result is None if a country's income runs out.
        """
        consumption = np.zeros_like(shock.prices)
        income = np.zeros_like(shock.income)
        part = TwinsShock(*(change / steps for change in shock))
        for step in range(steps):
            if not (income > -1).all():
                return None
            slopes = self.slopes(step * part.prices, income)
            by_country = zip(slopes.to_prices, self.blocks, strict=True)
            direct = np.concatenate([d_p @ part.prices[block] for d_p, block in by_country])
            first_round = self.generated_income @ direct + part.other_demand_income + part.income
            income_change = self.all_rounds(slopes.to_income, first_round)
            consumption += direct + self.in_country_columns(slopes.to_income) @ income_change
            income += income_change
        return TwinsSolution(consumption, income)


def richardson_extrapolation(solutions: Mapping[int, TwinsSolution]) -> TwinsSolution:
    """Extrapolate the solutions in several numbers of steps to infinitely many (eq. 26).

    This is the polynomial in the step's size that passes through them all, at a size of zero. The
    solution in `j` steps weighs `Π j / (j - k)`, over the other numbers of steps `k`.
    """
    weights = [np.prod([j / (j - k) for k in solutions if k != j]) for j in solutions]
    return TwinsSolution(
        consumption=np.dot(weights, [solution.consumption for solution in solutions.values()]),
        income=np.dot(weights, [solution.income for solution in solutions.values()]),
    )
