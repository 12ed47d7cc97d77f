"""The negativity condition, imposed through the Cholesky decomposition (eq. 19)."""

import numpy as np
import scipy  # which loads its slow optimize only when that is used

from whopays.kernels import Floats

# The statuses of a search that ended well. Under the second, rounding allows no further gain.
SETTLED = (0, 2)


def nearest_negative(matrix: Floats, covariance: Floats) -> tuple[Floats, float]:
    """Return the `-L L'` nearest to a symmetric matrix, and their squared distance.

    The distance is in standard errors, and `covariance` is that of the matrix's lower triangle, by
    rows. `L` is lower triangular. It is the paper's `F √H`, and needs no bounds.
    """
    eigenvalues, eigenvectors = np.linalg.eigh(matrix)
    if eigenvalues[-1] <= 0:
        return matrix, 0.0
    size = len(matrix)
    scale = np.abs(eigenvalues).max()
    rows, columns = np.tril_indices(size)
    target = matrix[rows, columns] / scale
    precision = np.linalg.inv(covariance / scale**2)

    def triangle(entries: Floats) -> Floats:
        filled = np.zeros((size, size))
        filled[rows, columns] = entries
        return filled

    def gap(entries: Floats) -> Floats:
        return np.asarray((triangle(entries) @ triangle(entries).T)[rows, columns] + target)

    def gap_slopes(entries: Floats) -> Floats:
        half = np.eye(size)[:, None, rows] * triangle(entries)[None, :, columns]
        return np.asarray((half + half.transpose(1, 0, 2))[rows, columns])

    def loss(entries: Floats) -> float:
        return float(gap(entries) @ precision @ gap(entries)) / 2

    def gradient(entries: Floats) -> Floats:
        return np.asarray(gap_slopes(entries).T @ precision @ gap(entries))

    def hessian(entries: Floats) -> Floats:
        # A binding condition makes the slopes singular, and there Gauss-Newton would crawl.
        slopes = gap_slopes(entries)
        weighted_gap = triangle(precision @ gap(entries))
        in_same_column = columns[:, None] == columns
        curvature = np.where(in_same_column, (weighted_gap + weighted_gap.T)[np.ix_(rows, rows)], 0)
        return np.asarray(slopes.T @ precision @ slopes + curvature)

    positive_definite = eigenvectors * np.maximum(-eigenvalues / scale, 0.01) @ eigenvectors.T
    best = scipy.optimize.minimize(
        loss,
        np.linalg.cholesky(positive_definite)[rows, columns],
        jac=gradient,
        hess=hessian,
        method="trust-exact",
        options={"gtol": 1e-9, "maxiter": 2000},
    )
    if best.status not in SETTLED:
        raise np.linalg.LinAlgError("The search for negative price effects does not settle.")
    return -scale * triangle(best.x) @ triangle(best.x).T, 2 * float(best.fun)
