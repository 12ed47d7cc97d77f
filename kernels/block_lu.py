"""An LU factorisation in fixed blocks, on all cores.

LAPACK's own threads would make the last digit depend on their number. This pivots only inside a
block, which is enough for `I - A` of a productive table. Callers check their residuals.
"""

from functools import partial

import numpy as np
from scipy.linalg import lapack

from whopays.kernels.threads import in_parallel

BLOCK = 256


def factor_in_place(matrix: np.ndarray) -> None:
    """Leave L below the diagonal blocks and U above them, and in each the inverse of U's own."""
    is_single = matrix.dtype == np.float32
    factor, invert = (lapack.sgetrf, lapack.sgetri) if is_single else (lapack.dgetrf, lapack.dgetri)

    def eliminate(pivot: slice, start: int) -> None:
        rows = matrix[start : start + BLOCK]
        with np.errstate(all="ignore"):
            rows[:, pivot] = rows[:, pivot] @ matrix[pivot, pivot]
            rows[:, pivot.stop :] -= rows[:, pivot] @ matrix[pivot, pivot.stop :]

    for pivot in _blocks(matrix):
        matrix[pivot, pivot] = invert(*factor(matrix[pivot, pivot])[:2], lwork=64 * BLOCK)[0]
        in_parallel(partial(eliminate, pivot), range(pivot.stop, len(matrix), BLOCK))


def solve_rows(factors: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The `x` for which `x @ matrix` is `rows`."""
    solved = rows.astype(factors.dtype)
    for own in _blocks(factors):
        solved[:, own] = solved[:, own] @ factors[own, own]
        solved[:, own.stop :] -= solved[:, own] @ factors[own, own.stop :]
    for own in reversed(_blocks(factors)):
        solved[:, : own.start] -= solved[:, own] @ factors[own, : own.start]
    return solved


def solve_columns(factors: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The `x` for which `x @ matrix.T` is `rows`."""
    solved = rows.astype(factors.dtype)
    for own in _blocks(factors):
        solved[:, own] -= solved[:, : own.start] @ factors[own, : own.start].T
    for own in reversed(_blocks(factors)):
        left = solved[:, own] - solved[:, own.stop :] @ factors[own, own.stop :].T
        solved[:, own] = left @ factors[own, own].T
    return solved


def _blocks(matrix: np.ndarray) -> list[slice]:
    return [slice(start, start + BLOCK) for start in range(0, len(matrix), BLOCK)]
