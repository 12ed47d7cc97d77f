"""Anderson's acceleration of a sweep, warm-started from the years before."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from whopays.kernels import Floats

Result = TypeVar("Result")

TOLERANCE = 1e-10  # of every unknown's residual
MEMORY = 30  # pairs of a step and what it did to the residual
RIDGE = 1e-10
LONGEST_STEP = 0.5


class Attempt(NamedTuple, Generic[Result]):
    result: Result
    residual: Floats
    sweeps: int

    @property
    def has_converged(self) -> bool:
        return bool(np.abs(self.residual).max() <= TOLERANCE)


@dataclass
class Anderson:
    """The sweep's slopes change little from year to year, so one year's steps serve the next."""

    solutions: list[Floats]  # of the last years, or at first a guess
    precondition: Callable[[Floats], Floats]
    steps: list[Floats] = field(default_factory=list)
    effects: list[Floats] = field(default_factory=list)

    def solve(self, sweep: Callable[[Floats], tuple[Floats, Result]], most: int) -> Attempt[Result]:
        """`sweep` gives the unknowns that a guess implies."""
        guess, last = self._extrapolated(), None
        for count in range(1, most + 1):
            implied, result = sweep(guess)
            attempt = Attempt(result, implied - guess, count)
            if attempt.has_converged:
                self.solutions = [*self.solutions[-2:], guess]
                break
            if not np.isfinite(implied).all():  # it went too far: go half the way back
                guess = (guess + (self.solutions[-1] if last is None else last[0])) / 2
                self.steps, self.effects = [], []
                continue
            move = self.precondition(attempt.residual)
            if last is not None:
                self._remember(guess - last[0], move - last[1])
            last = guess, move
            step = move - self._correction(move)
            guess = guess + step * min(1, LONGEST_STEP / np.abs(step).max())
        return attempt

    def _extrapolated(self) -> Floats:
        weights = ([1], [-1, 2], [1, -3, 3])[len(self.solutions) - 1]
        return np.asarray(np.dot(weights, self.solutions))

    def _remember(self, step: Floats, effect: Floats) -> None:
        if size := np.linalg.norm(effect):
            self.steps = [*self.steps[1 - MEMORY :], (step + effect) / size]
            self.effects = [*self.effects[1 - MEMORY :], effect / size]

    def _correction(self, move: Floats) -> Floats | float:
        if not self.effects:
            return 0.0
        effects = np.array(self.effects)
        weights = np.linalg.solve(
            effects @ effects.T + RIDGE * np.eye(len(effects)), effects @ move
        )
        return np.asarray(weights @ np.array(self.steps))
