"""Seemingly unrelated regressions (SUR) on common regressors, under linear restrictions."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.linalg import null_space, solve_triangular

from whopays.kernels import Floats

MAX_STEPS = 10_000
TOLERANCE = 1e-10


@dataclass(frozen=True)
class SurFit:
    """The estimates of a system of equations."""

    coefficients: Floats  # equations by regressors
    covariance: Floats  # of `coefficients.ravel()`
    residuals: Floats  # periods by equations

    @property
    def error_covariance(self) -> Floats:
        """The residuals' covariance across equations, with the divisor T."""
        return self.residuals.T @ self.residuals / len(self.residuals)

    @property
    def log_likelihood(self) -> float:
        """The log likelihood under normal errors."""
        periods, equations = self.residuals.shape
        log_determinant = np.linalg.slogdet(self.error_covariance)[1]
        return float(-periods / 2 * (log_determinant + equations * (1 + np.log(2 * np.pi))))


def fit_sur(
    outcomes: Floats, regressors: Floats, restrictions: Floats | None = None, iterate: bool = False
) -> SurFit:
    """Fit the equations together, subject to `restrictions @ coefficients.ravel() == 0`.

    Leave out one equation of a system of shares. The errors' covariance comes from restricted OLS
    or, with `iterate`, from the last round, which gives the maximum likelihood. Raises
    `LinAlgError` if the data identify nothing.
    """
    equations = outcomes.shape[1]
    size = regressors.shape[1]
    if restrictions is None or not len(restrictions):
        free_directions = np.eye(equations * size)
    else:
        free_directions = null_space(np.asarray(restrictions))
    basis, triangle = np.linalg.qr(regressors)
    scaled = regressors / np.maximum(np.abs(regressors).max(axis=0), 1e-300)
    if np.linalg.matrix_rank(scaled) < size:
        raise np.linalg.LinAlgError("The regressors are collinear.")

    def generalised_least_squares(error_covariance: Floats) -> SurFit:
        root = np.linalg.cholesky(error_covariance)
        whitener = solve_triangular(root, np.eye(equations), lower=True)
        design = np.kron(whitener, triangle) @ free_directions
        solver = free_directions @ np.linalg.pinv(design, rtol=1e-15)
        coefficients = (solver @ (whitener @ outcomes.T @ basis).ravel()).reshape(equations, size)
        return SurFit(coefficients, solver @ solver.T, outcomes - regressors @ coefficients.T)

    fit = generalised_least_squares(np.eye(equations))
    for _ in range(MAX_STEPS):
        previous = fit
        fit = generalised_least_squares(previous.error_covariance)
        if not iterate or np.abs(fit.coefficients - previous.coefficients).max() < TOLERANCE:
            return fit
    raise np.linalg.LinAlgError("The iterated regressions do not settle.")


def homogeneity_rows(equations: int, size: int, first_price: int) -> Floats:
    """Return the restrictions that each equation's price coefficients add up to zero.

    Among the `size` regressors, the prices of all goods stand together from `first_price`. There is
    one more of them than there are equations.
    """
    prices = slice(first_price, first_price + equations + 1)
    return np.asarray(_selectors(equations, size)[:, prices].sum(axis=1))


def symmetry_rows(equations: int, size: int, first_price: int) -> Floats:
    """Return the restrictions that the price coefficients are symmetric. One equation has none."""
    selectors = _selectors(equations, size)[:, first_price:]
    pairs = [
        selectors[first, second] - selectors[second, first]
        for first, second in combinations(range(equations), 2)
    ]
    return np.reshape(pairs, (-1, equations * size))


def _selectors(equations: int, size: int) -> Floats:
    """Return, by equation and regressor, the row that picks that coefficient."""
    return np.eye(equations * size).reshape(equations, size, -1)


def wald(restrictions: Floats, coefficients: Floats, covariance: Floats) -> float:
    """Return the Wald statistic of `R b = 0`, which is `(R b)' (R V R')⁻¹ (R b)`."""
    gaps = restrictions @ coefficients.ravel()
    return float(gaps @ np.linalg.solve(restrictions @ covariance @ restrictions.T, gaps))


def durbin_watson(residuals: Floats) -> Floats:
    """Return each equation's Durbin-Watson statistic, `Σ (Δe)² / Σ e²`."""
    return np.asarray((np.diff(residuals, axis=0) ** 2).sum(axis=0) / (residuals**2).sum(axis=0))
