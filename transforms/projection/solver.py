"""Anderson's acceleration of a sweep, warm-started from the years before."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from whopays.kernels import Floats

Result = TypeVar("Result")

TOLERANCE = 1e-10  # of every unknown's residual
MEMORY = 150  # pairs of a step and what it did to the residual
RIDGE = 1e-10
LONGEST_STEP = 0.5


class Attempt(NamedTuple, Generic[Result]):
    result: Result
    residual: Floats
    sweeps: int

    @property
    def has_converged(self) -> bool:
        return bool(np.abs(self.residual).max() <= TOLERANCE)


class Secants:
    """The last steps, and what each did to the residual."""

    def __init__(self, size: int) -> None:
        self._steps, self._effects = np.zeros((2, MEMORY, size))
        self._products, self._count = RIDGE * np.eye(MEMORY), 0

    def add(self, step: Floats, effect: Floats) -> None:
        if size := np.linalg.norm(effect):
            row, self._count = self._count % MEMORY, self._count + 1
            self._steps[row], self._effects[row] = (step + effect) / size, effect / size
            self._products[row] = self._products[:, row] = self._effects @ self._effects[row]
            self._products[row, row] += RIDGE

    def improved(self, move: Floats) -> Floats:
        """The move, less the mix of earlier steps that best explains it."""
        return np.asarray(
            move - np.linalg.solve(self._products, self._effects @ move) @ self._steps
        )


class Anderson:
    """The sweep's slopes change little from year to year, so one year's steps serve the next."""

    def __init__(self, guess: Floats, precondition: Callable[[Floats], Floats]) -> None:
        self.solutions = [guess]  # of the last years
        self._precondition, self._secants = precondition, Secants(len(guess))

    def solve(self, sweep: Callable[[Floats], tuple[Floats, Result]], most: int) -> Attempt[Result]:
        """`sweep` gives the unknowns that a guess implies."""
        guess, last, attempt = self._extrapolated(), None, None
        for count in range(1, most + 1):
            implied, result = sweep(guess)
            is_finite = np.isfinite(implied).all()
            # What is no number spreads to all, so the last sweep before says more of the cause.
            if is_finite or attempt is None:
                attempt = Attempt(result, implied - guess, count)
            if attempt.has_converged:
                self.solutions = [*self.solutions[-2:], guess]
                return attempt
            if not is_finite:  # it went too far: go half the way back
                guess = (guess + (self.solutions[-1] if last is None else last[0])) / 2
                self._secants = Secants(len(guess))
                continue
            move = self._precondition(attempt.residual)
            if last is not None:
                self._secants.add(guess - last[0], move - last[1])
            last, step = (guess, move), self._secants.improved(move)
            guess = guess + step * min(1, LONGEST_STEP / np.abs(step).max())
        assert attempt is not None
        return attempt._replace(sweeps=most)

    def _extrapolated(self) -> Floats:
        weights = ([1], [-1, 2], [1, -3, 3])[len(self.solutions) - 1]
        return np.asarray(np.dot(weights, self.solutions))
