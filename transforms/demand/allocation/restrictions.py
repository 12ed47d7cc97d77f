"""One regression of a group's members, under the restrictions of rational choice (eq. 9)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, fdtrc

from whopays.kernels import Floats
from whopays.transforms.demand.allocation.negativity import nearest_negative
from whopays.transforms.demand.allocation.settings import Restriction
from whopays.transforms.demand.sur import SurFit, fit_sur, homogeneity_rows, symmetry_rows, wald


class RestrictionTest(NamedTuple):
    """The Wald test of one restriction."""

    statistic: float
    p_value: float


@dataclass(frozen=True)
class AllocationStep:
    """A group's long-run or short-run regression.

    The regressors are real spending, then each member's price, and then any others.
    """

    outcomes: Floats  # periods by members
    regressors: Floats
    coefficients: Floats  # members by regressors
    covariance: Floats  # of `coefficients.ravel()`
    tests: dict[str, RestrictionTest]

    @property
    def residuals(self) -> Floats:
        """The errors, as periods by members."""
        return self.outcomes - self.regressors @ self.coefficients.T

    @property
    def response_covariance(self) -> Floats:
        """The covariance of just the coefficients of real spending and of prices."""
        members = len(self.coefficients)
        places = np.arange(self.coefficients.size).reshape(self.coefficients.shape)
        used = places[:, : members + 1].ravel()
        return self.covariance[np.ix_(used, used)]


def independent_covariance(fit: SurFit, regressors: Floats) -> Floats:
    """Return the coefficients' usual covariance, corrected for the degrees of freedom."""
    periods, size = regressors.shape
    return np.asarray(fit.covariance * periods / (periods - size))


def fit_step(
    outcomes: Floats,
    regressors: Floats,
    total: float,
    impose: Restriction,
    covariance_of: Callable[[SurFit, Floats], Floats],
) -> AllocationStep:
    """Test each restriction, given those before it, and return the fit that `impose` names.

    The outcomes add up to `total` times real spending, so the last equation follows from the rest.
    Iterating makes it immaterial which is last.
    """
    periods, size = regressors.shape
    members = outcomes.shape[1]
    equations = members - 1
    homogeneity = homogeneity_rows(equations, size, first_price=1)
    symmetry = symmetry_rows(equations, size, first_price=1)
    restrictions = {
        "adding_up": None,
        "homogeneity": homogeneity,
        "symmetry": np.vstack([homogeneity, symmetry]),
    }
    fits = {
        name: fit_sur(outcomes[:, :-1], regressors, rows, iterate=True)
        for name, rows in restrictions.items()
    }
    covariances = {name: covariance_of(fit, regressors) for name, fit in fits.items()}

    def test_in(fit: str, rows: Floats) -> RestrictionTest:
        return _hotelling_test(rows, fits[fit].coefficients, covariances[fit], periods - size)

    tests = {"homogeneity": test_in("adding_up", homogeneity)}
    if len(symmetry):
        tests["symmetry"] = test_in("homogeneity", symmetry)
    _, distance = _under_negativity(fits["symmetry"].coefficients, covariances["symmetry"])
    tests["negativity"] = _one_sided_test(distance, members * equations // 2)

    if impose == "negativity":
        coefficients, _ = _under_negativity(
            fits["symmetry"].coefficients, fits["symmetry"].covariance
        )
        covariance = covariances["symmetry"]
    else:
        coefficients = fits[impose].coefficients
        covariance = covariances[impose]

    with_last = np.vstack([np.eye(equations), -np.ones(equations)])
    coefficients = with_last @ coefficients
    coefficients[-1, 0] += total
    flat_with_last = np.kron(with_last, np.eye(size))
    covariance = flat_with_last @ covariance @ flat_with_last.T
    return AllocationStep(outcomes, regressors, coefficients, covariance, tests)


def _hotelling_test(
    rows: Floats, coefficients: Floats, covariance: Floats, freedom: int
) -> RestrictionTest:
    """Return a Wald test with Hotelling's p-value. In short series, chi-squared over-rejects."""
    statistic = wald(rows, coefficients, covariance)
    system_freedom = freedom - len(coefficients) + 1
    f_statistic = max(statistic, 0) / len(rows) * system_freedom / freedom
    return RestrictionTest(statistic, float(fdtrc(len(rows), system_freedom, f_statistic)))


def _one_sided_test(distance: float, parameters: int) -> RestrictionTest:
    """Return a test of inequalities on so many parameters, with the most its p-value can be."""
    if not distance:
        return RestrictionTest(distance, 1.0)
    with_one_fewer = chdtrc(parameters - 1, max(distance, 0)) if parameters > 1 else 0.0
    with_all = chdtrc(parameters, max(distance, 0))
    return RestrictionTest(distance, float(with_one_fewer + with_all) / 2)


def _under_negativity(coefficients: Floats, covariance: Floats) -> tuple[Floats, float]:
    """Return symmetric coefficients under negativity, and the squared distance that they moved.

    The other coefficients follow those of the prices, as generalised least squares has them do.
    """
    equations, size = coefficients.shape
    slutsky = coefficients[:, 1 : equations + 1]
    rows, columns = np.tril_indices(equations)
    places = rows * size + 1 + columns
    slutsky_covariance = covariance[np.ix_(places, places)]
    nearest, distance = nearest_negative(slutsky, slutsky_covariance)
    moves = (nearest - slutsky)[rows, columns]
    shift = covariance[:, places] @ np.linalg.solve(slutsky_covariance, moves)
    return coefficients + shift.reshape(equations, size), distance
