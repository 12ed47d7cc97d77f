"""The negativity condition, through the Cholesky decomposition (eq. 19)."""

import numpy as np
import scipy  # which loads its slow optimize only when that is used

from whopays.kernels import Floats


def nearest_negative(matrix: Floats, covariance: Floats) -> tuple[Floats, float]:
    """The closest `-L L'` to a symmetric matrix, and their squared distance in standard errors.

    `covariance` is of the lower triangle, by rows. `L` is the paper's `F √H`, and needs no bounds.
    """
    roots, vectors = np.linalg.eigh(matrix)
    if roots[-1] <= 0:
        return matrix, 0.0
    size, scale = len(matrix), np.abs(roots).max()
    rows, columns = lower = np.tril_indices(size)
    target, precision = matrix[lower] / scale, np.linalg.inv(covariance / scale**2)

    def filled(entries: Floats) -> Floats:
        triangle = np.zeros((size, size))
        triangle[lower] = entries
        return triangle

    def gap(entries: Floats) -> Floats:
        return np.asarray((filled(entries) @ filled(entries).T)[lower] + target)

    def slopes(entries: Floats) -> Floats:
        half = np.eye(size)[:, None, rows] * filled(entries)[None, :, columns]
        return np.asarray((half + half.transpose(1, 0, 2))[lower])

    def curvature(entries: Floats) -> Floats:
        # A binding condition makes `slopes` singular, where Gauss-Newton would crawl.
        pull, own = filled(precision @ gap(entries)), slopes(entries)
        bend = (pull + pull.T)[np.ix_(rows, rows)] * (columns[:, None] == columns)
        return np.asarray(own.T @ precision @ own + bend)

    def loss(entries: Floats) -> float:
        return float(gap(entries) @ precision @ gap(entries)) / 2

    def gradient(entries: Floats) -> Floats:
        return np.asarray(slopes(entries).T @ precision @ gap(entries))

    start = np.linalg.cholesky(vectors * np.maximum(-roots / scale, 0.01) @ vectors.T)
    best = scipy.optimize.minimize(
        loss,
        start[lower],
        jac=gradient,
        hess=curvature,
        method="trust-exact",
        options={"gtol": 1e-9, "maxiter": 2000},
    )
    if best.status not in (0, 2):  # 2: rounding allows no further gain
        raise np.linalg.LinAlgError("The search for negative price effects does not settle.")
    return -scale * filled(best.x) @ filled(best.x).T, 2 * float(best.fun)
