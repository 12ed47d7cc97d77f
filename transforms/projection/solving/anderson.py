"""Anderson's acceleration finds the fixed point of a sweep, starting from the years before."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from whopays.kernels import Floats

Result = TypeVar("Result")

TOLERANCE = 1e-10  # for every unknown's residual
HISTORY_LENGTH = 150  # the number of earlier steps that are kept
RIDGE = 1e-10  # keeps the least squares solvable when steps are alike, or not yet taken
LONGEST_STEP = 0.5  # in any one unknown
# These weights extrapolate a constant, a line or a parabola from one, two or three solutions.
EXTRAPOLATION_WEIGHTS = {1: [1], 2: [-1, 2], 3: [1, -3, 3]}


class FixedPointAttempt(NamedTuple, Generic[Result]):
    """This is where a search ended, whether or not it converged."""

    result: Result
    residual: Floats  # what the guess implies, less the guess
    sweep_count: int

    @property
    def has_converged(self) -> bool:
        """Tell whether every unknown is within the tolerance."""
        return bool(np.abs(self.residual).max() <= TOLERANCE)


class SecantHistory:
    """This keeps the last steps, and what each did to the residual."""

    def __init__(self, size: int) -> None:
        self._implied_changes = np.zeros((HISTORY_LENGTH, size))
        self._residual_changes = np.zeros((HISTORY_LENGTH, size))
        self._gram = RIDGE * np.eye(HISTORY_LENGTH)  # the residual changes' inner products
        self._count = 0

    def add(self, step: Floats, residual_change: Floats) -> None:
        """Record a step, scaled to a residual change of length 1, in place of the oldest."""
        length = np.linalg.norm(residual_change)
        if length == 0:
            return
        row = self._count % HISTORY_LENGTH
        self._count += 1
        self._implied_changes[row] = (step + residual_change) / length
        self._residual_changes[row] = residual_change / length
        products = self._residual_changes @ self._residual_changes[row]
        self._gram[row] = products
        self._gram[:, row] = products
        self._gram[row, row] += RIDGE

    def next_step(self, residual: Floats) -> Floats:
        """Return Anderson's step: the residual, less the mix of steps that best explains it."""
        weights = np.linalg.solve(self._gram, self._residual_changes @ residual)
        return np.asarray(residual - weights @ self._implied_changes)


class AndersonSolver:
    """This solves the years of one scenario in turn.

    A sweep's slopes change little from year to year, so one year's steps serve the next.
    """

    def __init__(self, first_guess: Floats, precondition: Callable[[Floats], Floats]) -> None:
        self.solutions = [first_guess]  # of the last three years at most
        self._precondition = precondition
        self._history = SecantHistory(len(first_guess))

    def solve(
        self, sweep: Callable[[Floats], tuple[Floats, Result]], max_sweeps: int
    ) -> FixedPointAttempt[Result]:
        """Solve the next year. `sweep` gives the unknowns that a guess implies, and its result."""
        guess = np.dot(EXTRAPOLATION_WEIGHTS[len(self.solutions)], self.solutions)
        last_guess = self.solutions[-1]
        last_residual = None
        attempt = None
        for sweep_count in range(1, max_sweeps + 1):
            implied, result = sweep(guess)
            is_finite = np.isfinite(implied).all()
            # A NaN spreads to all unknowns, so the last sweep before it says more of the cause.
            if is_finite or attempt is None:
                attempt = FixedPointAttempt(result, implied - guess, sweep_count)
            if attempt.has_converged:
                self.solutions = [*self.solutions[-2:], guess]
                return attempt
            if not is_finite:
                # The step went too far. Go half the way back, and forget what led to it.
                guess = (guess + last_guess) / 2
                self._history = SecantHistory(len(guess))
                continue

            residual = self._precondition(attempt.residual)
            if last_residual is not None:
                self._history.add(guess - last_guess, residual - last_residual)
            last_guess = guess
            last_residual = residual
            step = self._history.next_step(residual)
            guess = guess + step * min(1, LONGEST_STEP / np.abs(step).max())
        assert attempt is not None
        return attempt._replace(sweep_count=max_sweeps)
