"""This module factors a matrix into L U in fixed blocks, on all cores, and solves with the factors.

LAPACK's own threads would make the last digit depend on their number. This factorisation pivots
only inside a block, which is enough for `I - A` of a productive table. Callers check their
residuals.
"""

from functools import partial

import numpy as np
from scipy.linalg import lapack

from whopays.kernels.threads import in_parallel

BLOCK = 256


def factor_in_place(matrix: np.ndarray) -> None:
    """Overwrite a square matrix with its block LU factors, by Gaussian elimination.

    L is left below the diagonal blocks, and U above them. Each diagonal block is left holding the
    inverse of U's block there. L's diagonal blocks are identities, and are not stored.
    """

    def eliminate(pivot: slice, first_row: int) -> None:
        rows = matrix[first_row : first_row + BLOCK]
        with np.errstate(all="ignore"):
            rows[:, pivot] = rows[:, pivot] @ matrix[pivot, pivot]
            rows[:, pivot.stop :] -= rows[:, pivot] @ matrix[pivot, pivot.stop :]

    for pivot in _blocks(matrix):
        matrix[pivot, pivot] = _inverse(matrix[pivot, pivot])
        in_parallel(partial(eliminate, pivot), range(pivot.stop, len(matrix), BLOCK))


def solve_rows(factors: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Return the `x` for which `x @ matrix` is `rows`, given the matrix's factors."""
    solved = rows.astype(factors.dtype)
    for block in _blocks(factors):  # forwards, through U
        solved[:, block] = solved[:, block] @ factors[block, block]
        solved[:, block.stop :] -= solved[:, block] @ factors[block, block.stop :]
    for block in reversed(_blocks(factors)):  # backwards, through L
        solved[:, : block.start] -= solved[:, block] @ factors[block, : block.start]
    return solved


def solve_columns(factors: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Return the `x` for which `x @ matrix.T` is `rows`, given the matrix's factors."""
    solved = rows.astype(factors.dtype)
    for block in _blocks(factors):  # forwards, through L
        solved[:, block] -= solved[:, : block.start] @ factors[block, : block.start].T
    for block in reversed(_blocks(factors)):  # backwards, through U
        remainder = solved[:, block] - solved[:, block.stop :] @ factors[block, block.stop :].T
        solved[:, block] = remainder @ factors[block, block].T
    return solved


def _inverse(block: np.ndarray) -> np.ndarray:
    """Return a block's inverse in its own precision, and raise nothing if it is singular."""
    is_single = block.dtype == np.float32
    factor = lapack.sgetrf if is_single else lapack.dgetrf
    invert = lapack.sgetri if is_single else lapack.dgetri
    factors, pivots, _ = factor(block)
    inverse: np.ndarray = invert(factors, pivots, lwork=64 * BLOCK)[0]
    return inverse


def _blocks(matrix: np.ndarray) -> list[slice]:
    return [slice(start, start + BLOCK) for start in range(0, len(matrix), BLOCK)]
