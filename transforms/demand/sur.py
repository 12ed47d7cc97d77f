"""Seemingly unrelated regressions on common regressors, under linear restrictions."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.linalg import null_space, solve_triangular

from whopays.kernels import Floats

MAX_STEPS = 10_000
TOLERANCE = 1e-10


@dataclass(frozen=True)
class Fit:
    coefficients: Floats  # equations by regressors
    covariance: Floats  # of `coefficients.ravel()`
    residuals: Floats  # periods by equations

    @property
    def log_likelihood(self) -> float:
        periods, equations = self.residuals.shape
        determinant = np.linalg.slogdet(self.residuals.T @ self.residuals / periods)[1]
        return float(-periods / 2 * (determinant + equations * (1 + np.log(2 * np.pi))))


def fit_sur(
    outcomes: Floats, regressors: Floats, restrictions: Floats | None = None, iterate: bool = False
) -> Fit:
    """With `restrictions @ coefficients.ravel() == 0`. Leave out one equation of a share system.

    The errors' covariance comes from restricted OLS, with the divisor T, or with `iterate` from the
    last round, which gives the maximum likelihood. Raises `LinAlgError` if the data identify
    nothing.
    """
    (periods, equations), size = outcomes.shape, regressors.shape[1]
    has_none = restrictions is None or not len(restrictions)
    free = np.eye(equations * size) if has_none else null_space(np.asarray(restrictions))
    basis, triangle = np.linalg.qr(regressors)
    scaled = regressors / np.maximum(np.abs(regressors).max(axis=0), 1e-300)
    if np.linalg.matrix_rank(scaled) < size:
        raise np.linalg.LinAlgError("The regressors are collinear.")

    def weighted(errors: Floats) -> Fit:
        whitener = solve_triangular(np.linalg.cholesky(errors), np.eye(equations), lower=True)
        solver = free @ np.linalg.pinv(np.kron(whitener, triangle) @ free, rtol=1e-15)
        coefficients = (solver @ (whitener @ outcomes.T @ basis).ravel()).reshape(equations, size)
        return Fit(coefficients, solver @ solver.T, outcomes - regressors @ coefficients.T)

    fit = weighted(np.eye(equations))
    for _ in range(MAX_STEPS):
        fit, previous = weighted(fit.residuals.T @ fit.residuals / periods), fit
        if not iterate or np.abs(fit.coefficients - previous.coefficients).max() < TOLERANCE:
            return fit
    raise np.linalg.LinAlgError("The iterated regressions do not settle.")


def homogeneity_rows(equations: int, size: int, first_price: int) -> Floats:
    """Of `size` regressors, the prices of all goods stand together: one more than equations."""
    return np.asarray(_picks(equations, size)[:, first_price:][:, : equations + 1].sum(axis=1))


def symmetry_rows(equations: int, size: int, first_price: int) -> Floats:
    """None for one equation, which is symmetric already."""
    picks = _picks(equations, size)[:, first_price:]
    pairs = [picks[i, j] - picks[j, i] for i, j in combinations(range(equations), 2)]
    return np.reshape(pairs, (-1, equations * size))


def _picks(equations: int, size: int) -> Floats:
    """By equation and regressor, the row that picks its coefficient."""
    return np.eye(equations * size).reshape(equations, size, -1)


def wald(restrictions: Floats, coefficients: Floats, covariance: Floats) -> float:
    gaps = restrictions @ coefficients.ravel()
    return float(gaps @ np.linalg.solve(restrictions @ covariance @ restrictions.T, gaps))


def durbin_watson(residuals: Floats) -> Floats:
    """By equation."""
    return np.asarray((np.diff(residuals, axis=0) ** 2).sum(axis=0) / (residuals**2).sum(axis=0))
