"""One regression of a group's members, under the restrictions of rational choice (eq. 9)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, fdtrc

from whopays.catalog.study.allocation import Restriction
from whopays.kernels import Floats
from whopays.transforms.demand.allocation.negativity import nearest_negative
from whopays.transforms.demand.sur import Fit, fit_sur, homogeneity_rows, symmetry_rows, wald


@dataclass(frozen=True)
class Step:
    """The regressors are real spending, then each member's price, then any others."""

    outcomes: Floats  # periods by members
    regressors: Floats
    coefficients: Floats  # members by regressors
    covariance: Floats  # of `coefficients.ravel()`
    tests: dict[str, tuple[float, float]]  # by restriction: the Wald statistic and its p-value

    @property
    def residuals(self) -> Floats:
        return self.outcomes - self.regressors @ self.coefficients.T


def independent_covariance(fit: Fit, regressors: Floats) -> Floats:
    periods, size = regressors.shape
    return np.asarray(fit.covariance * periods / (periods - size))


def fit_step(
    outcomes: Floats,
    regressors: Floats,
    total: float,
    impose: Restriction,
    covariance_of: Callable[[Fit, Floats], Floats],
) -> Step:
    """Test each restriction, given those before it, and keep the fit that `impose` names.

    The outcomes add up to `total` times real spending, so the last equation follows from the rest.
    Iterating makes it immaterial which is last.
    """
    (periods, members), size = outcomes.shape, regressors.shape[1]
    homogeneity = homogeneity_rows(members - 1, size, first_price=1)
    symmetry = symmetry_rows(members - 1, size, first_price=1)
    ladder = {
        "adding_up": None,
        "homogeneity": homogeneity,
        "symmetry": np.vstack([homogeneity, symmetry]),
    }
    fits = {k: fit_sur(outcomes[:, :-1], regressors, own, True) for k, own in ladder.items()}
    covariances = {name: covariance_of(fit, regressors) for name, fit in fits.items()}
    tests = {
        name: _wald(rows, fits[before].coefficients, covariances[before], periods - size)
        for name, rows, before in [
            ("homogeneity", homogeneity, "adding_up"),
            ("symmetry", symmetry, "homogeneity"),
        ]
        if len(rows)
    }
    distance = _negative(fits["symmetry"].coefficients, covariances["symmetry"])[1]
    tests["negativity"] = (distance, _one_sided(distance, members * (members - 1) // 2))

    linear = "symmetry" if impose == "negativity" else impose
    coefficients = fits[linear].coefficients
    if impose == "negativity":
        coefficients = _negative(coefficients, fits[linear].covariance)[0]
    to_all = np.vstack([np.eye(members - 1), -np.ones(members - 1)])
    coefficients, spread = to_all @ coefficients, np.kron(to_all, np.eye(size))
    coefficients[-1, 0] += total
    return Step(outcomes, regressors, coefficients, spread @ covariances[linear] @ spread.T, tests)


def _wald(
    rows: Floats, coefficients: Floats, covariance: Floats, freedom: int
) -> tuple[float, float]:
    """The p-value is Hotelling's, since chi-square rejects far too often in short series."""
    statistic, count = wald(rows, coefficients, covariance), len(rows)
    left = freedom - len(coefficients) + 1
    return statistic, float(fdtrc(count, left, max(statistic, 0) / count * left / freedom))


def _one_sided(distance: float, count: int) -> float:
    """The most that the p-value of inequalities on `count` parameters can be."""
    if not distance:
        return 1.0
    fewer = chdtrc(count - 1, max(distance, 0)) if count > 1 else 0.0
    return float(fewer + chdtrc(count, max(distance, 0))) / 2


def _negative(coefficients: Floats, covariance: Floats) -> tuple[Floats, float]:
    """Symmetric coefficients made negative. The others follow, as generalised least squares has."""
    equations, size = coefficients.shape
    rows, columns = np.tril_indices(equations)
    places, prices = rows * size + 1 + columns, coefficients[:, 1 : equations + 1]
    own = covariance[np.ix_(places, places)]
    nearest, distance = nearest_negative(prices, own)
    shift = covariance[:, places] @ np.linalg.solve(own, (nearest - prices)[rows, columns])
    return coefficients + shift.reshape(equations, size), distance
