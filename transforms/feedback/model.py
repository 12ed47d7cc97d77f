"""The twins' equations (19) and (20), solved exactly or in linear steps."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.demand.consumer import Consumers

MAX_STEPS = 50
TOLERANCE = 1e-14  # of the baseline's income


class Shock(NamedTuple):
    prices: Floats  # by country and good, in one vector
    income: Floats  # exogenous, by country, as it moves the budget
    earned: Floats  # the income that the change in other final demand generates, `V_f Δf*`


class Solution(NamedTuple):
    consumption: Floats  # by country and good
    income: Floats


@dataclass(frozen=True)
class Twins:
    consumers: Sequence[Consumers]  # one for each country
    generated: Floats  # `V_c`: each country's share of income that each one's goods generate

    @cached_property
    def blocks(self) -> list[slice]:
        """Where each country's goods stand."""
        sizes = [own.own.size for own in self.consumers]
        return [
            slice(stop - size, stop) for size, stop in zip(sizes, np.cumsum(sizes), strict=True)
        ]

    def by_owner(self, values: Floats) -> Floats:
        """A column for each country, with the values of its own goods: the shape of `D_y`."""
        columns = np.zeros((len(values), len(self.blocks)))
        for country, block in enumerate(self.blocks):
            columns[block, country] = values[block]
        return columns

    def _quantities(self, prices: Floats, income: Floats) -> Floats:
        points = zip(self.consumers, self.blocks, 1 + income[:, None], strict=True)
        return np.concatenate([own.quantities(1 + prices[None, at], y)[0] for own, at, y in points])

    @cached_property
    def _baseline(self) -> Floats:
        """1 but for rounding, which would give a change where nothing has changed."""
        return self._quantities(*map(np.zeros, self.generated.T.shape))

    def consumption(self, prices: Floats, income: Floats) -> Floats:
        """Equation 19."""
        return self._quantities(prices, income) - self._baseline

    def derivatives(self, prices: Floats, income: Floats) -> tuple[list[Floats], Floats]:
        """Equations 23: the blocks of `D_p`, and each good's entry of `D_y`."""
        points = zip(self.consumers, self.blocks, 1 + income[:, None], strict=True)
        both = [own.derivatives(1 + prices[None, at], y) for own, at, y in points]
        return [own[0] for own, _ in both], np.concatenate([own[0] for _, own in both])

    def one_round(self, to_income: Floats) -> Floats:
        """`V_c D_y`: the income that spending a change in income generates."""
        return self.generated @ self.by_owner(to_income)

    def all_rounds(self, to_income: Floats, first: Floats) -> Floats:
        """`M_yy` times these changes in income."""
        return np.asarray(np.linalg.solve(np.eye(len(first)) - self.one_round(to_income), first))

    def exact(self, shock: Shock) -> Solution | None:
        """By Newton's method on equation 20. None unless it finds a stable, positive solution."""
        income = shock.income
        for _ in range(MAX_STEPS):
            if not (income > -1).all():
                break
            consumption = self.consumption(shock.prices, income)
            gap = self.generated @ consumption + shock.earned + shock.income - income
            to_income = self.derivatives(shock.prices, income)[1]
            if np.abs(gap).max() <= TOLERANCE * (1 + np.abs(income).max()):
                is_stable = np.abs(np.linalg.eigvals(self.one_round(to_income))).max() < 1
                return Solution(consumption, income) if is_stable else None
            income = income + self.all_rounds(to_income, gap)
        return None

    def in_steps(self, shock: Shock, steps: int) -> Solution | None:
        """Equations 21 and 22 on equal parts of the shock (§4.3). None if income runs out."""
        consumption, income = np.zeros_like(shock.prices), np.zeros_like(shock.income)
        part = Shock(*(own / steps for own in shock))
        for step in range(steps):
            if not (income > -1).all():
                return None
            to_prices, to_income = self.derivatives(step * part.prices, income)
            blocks = zip(to_prices, self.blocks, strict=True)
            direct = np.concatenate([own @ part.prices[at] for own, at in blocks])
            change = self.all_rounds(to_income, self.generated @ direct + part.earned + part.income)
            consumption += direct + self.by_owner(to_income) @ change
            income += change
        return Solution(consumption, income)


def extrapolated(solutions: dict[int, Solution]) -> Solution:
    """Richardson's: the polynomial in the step's size through them all, at zero (eq. 26)."""
    weights = [np.prod([j / (j - k) for k in solutions if k != j]) for j in solutions]
    return Solution(*(np.dot(weights, own) for own in zip(*solutions.values(), strict=True)))
