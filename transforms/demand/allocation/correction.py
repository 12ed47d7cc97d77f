"""One group's long run and its error correction, in Engle and Granger's two steps (§IV.A)."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from whopays.catalog.study.allocation import Restriction
from whopays.kernels import Floats
from whopays.transforms.demand.allocation.persistence import long_run_covariance
from whopays.transforms.demand.allocation.restrictions import Step, fit_step, independent_covariance
from whopays.transforms.demand.allocation.tree import Branch
from whopays.transforms.demand.sur import Fit


@dataclass(frozen=True)
class Form:
    """A marginal share is the coefficient of real spending, plus `tracking` times the share."""

    name: str
    symbol: str  # of that coefficient
    tracking: float


@dataclass(frozen=True)
class Correction:
    """Both steps regress on real spending, prices and covariates, and then on their own terms."""

    form: Form
    group: Branch
    long_run: Step  # with a constant (eq. 6)
    short_run: Step  # with the last period's gaps from the long run, but for one (eq. 28)

    @property
    def feedback(self) -> Floats:
        """`f`, members by members. The last column is zero, since the gaps add up to zero."""
        members = len(self.group.members)
        return np.pad(self.short_run.coefficients[:, 1 - members :], ((0, 0), (0, 1)))

    @property
    def largest_root(self) -> float:
        """Gaps close if it is below 1 (the appendix's eq. 4)."""
        return float(np.abs(1 + np.linalg.eigvals(self.feedback[:-1, :-1])).max())

    def response(self, step: Step) -> Floats:
        """By member: its marginal share at the last period's shares, then its price effects."""
        response = step.coefficients[:, : len(self.group.members) + 1].copy()
        response[:, 0] += self.form.tracking * self.group.shares[-1]
        return response

    def path(self, periods: int) -> Floats:
        """The `response` in each period of a lasting change."""
        final = self.response(self.long_run)
        gaps = [self.response(self.short_run) - final]
        for _ in range(periods - 1):
            gaps.append(gaps[-1] + self.feedback @ gaps[-1])
        return final + np.array(gaps)

    def simulate(self, quantity: Floats) -> Floats:
        """The members' changes in log quantity, given the group's, from the first period's gaps."""
        long_run, short_run = self.long_run.coefficients[:, :-1], self.short_run.coefficients
        size, gaps, outcomes = long_run.shape[1], self.long_run.residuals[0], []
        for changes in np.column_stack([quantity, self.short_run.regressors[:, 1:size]]):
            outcomes.append(short_run[:, :size] @ changes + self.feedback @ gaps)
            gaps = gaps + outcomes[-1] - long_run @ changes
        relative = np.array(outcomes) / self.group.weights
        return np.asarray(relative + self.form.tracking * quantity[:, None])


def fit_correction(
    form: Form, group: Branch, covariates: list[Floats], impose: Restriction
) -> Correction:
    """The levels are sums of changes, each weighted by the shares of its time.

    The paper's `w ln q` moves with `w` too, by an amount that depends on the unit of `q`. Its
    coefficients are then not the `w η` and `w ε` that its elasticities take them for.
    """
    quantities = np.column_stack([own.quantity for own in group.members])
    outcomes = group.weights * (quantities - form.tracking * group.quantity[:, None])
    changes = np.column_stack(
        [
            group.quantity,
            *(own.price for own in group.members),
            *(np.diff(np.log(own)) for own in covariates),
        ]
    )
    total = 1 - form.tracking
    levels = np.column_stack([_chained(changes), np.ones(len(group.spent))])
    long_run = fit_step(_chained(outcomes), levels, total, impose, long_run_covariance)
    with_gaps = np.column_stack([changes, long_run.residuals[:-1, :-1]])
    short_run = fit_step(outcomes, with_gaps, total, impose, partial(_second_covariance, long_run))
    return Correction(form, group, long_run, short_run)


def _second_covariance(first: Step, fit: Fit, regressors: Floats) -> Floats:
    """The usual one, and what an error in the first step passes on through the gaps."""
    errors = fit.residuals
    periods, equations = errors.shape
    pull = np.linalg.solve(errors.T @ errors / periods, fit.coefficients[:, -equations:])
    passed = fit.covariance @ np.kron(pull, regressors.T @ first.regressors[:-1])
    kept = passed.shape[1]  # the first step's coefficients, without the last equation's
    inherited = passed @ first.covariance[:kept, :kept] @ passed.T
    return np.asarray(independent_covariance(fit, regressors) + inherited)


def _chained(changes: Floats) -> Floats:
    return np.pad(changes.cumsum(axis=0), ((1, 0), (0, 0)))
