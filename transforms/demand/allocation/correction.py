"""One group's long run and its error correction, in Engle and Granger's two steps (§IV.A)."""

from dataclasses import dataclass
from functools import partial
from typing import Literal, TypeAlias

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.demand.allocation.persistence import long_run_covariance
from whopays.transforms.demand.allocation.restrictions import (
    AllocationStep,
    fit_step,
    independent_covariance,
)
from whopays.transforms.demand.allocation.settings import Restriction
from whopays.transforms.demand.allocation.tree import Branch
from whopays.transforms.demand.sur import SurFit

Horizon: TypeAlias = Literal["long", "short"]
# What stands before the published name of a result, for each run.
PREFIXES: dict[Horizon, str] = {"long": "", "short": "short_run_"}


@dataclass(frozen=True)
class AllocationForm:
    """What tells the CBS system from the Rotterdam system.

    A marginal share is the coefficient of real spending, plus `share_term` times the budget share.
    """

    name: str  # its key under `demand`
    label: str  # its name at the start of a note
    symbol: str  # of the coefficient of real spending
    share_term: float


@dataclass(frozen=True)
class GroupFit:
    """A group's two steps. Both regress on real spending, prices and covariates, and then more."""

    form: AllocationForm
    group: Branch
    long_run: AllocationStep  # in levels, with a constant (eq. 6)
    # In changes, with the last period's gaps from the long run, of all members but one (eq. 28).
    short_run: AllocationStep

    def step(self, horizon: Horizon) -> AllocationStep:
        """Return the regression of the long run, or of the short run."""
        return self.long_run if horizon == "long" else self.short_run

    @property
    def adjustment(self) -> Floats:
        """`f`, as members by members. The last column is zero, since the gaps add up to zero."""
        gaps = len(self.group.members) - 1
        return np.pad(self.short_run.coefficients[:, -gaps:], ((0, 0), (0, 1)))

    @property
    def largest_root(self) -> float:
        """The largest modulus of a root of `I + f`. Under 1, gaps close (the appendix's eq. 4)."""
        return float(np.abs(1 + np.linalg.eigvals(self.adjustment[:-1, :-1])).max())

    def response(self, horizon: Horizon) -> Floats:
        """Return a row for each member: its marginal share, and then its price effects `s`.

        The marginal shares are those at the last period's budget shares.
        """
        response = self.step(horizon).coefficients[:, : len(self.group.members) + 1].copy()
        response[:, 0] += self.form.share_term * self.group.shares[-1]
        return response

    def path(self, periods: int) -> Floats:
        """Return the `response` in each period after a lasting change."""
        final = self.response("long")
        gaps = [self.response("short") - final]
        for _ in range(periods - 1):
            gaps.append(gaps[-1] + self.adjustment @ gaps[-1])
        return final + np.array(gaps)

    def simulate(self, quantity_changes: Floats) -> Floats:
        """Return the members' changes in log quantity, given those of the group.

        The simulation starts from the first period's gaps, and takes the actual prices.
        """
        long_run = self.long_run.coefficients[:, :-1]
        size = long_run.shape[1]
        short_run = self.short_run.coefficients[:, :size]
        gaps = self.long_run.residuals[0]
        outcomes = []
        for changes in np.column_stack([quantity_changes, self.short_run.regressors[:, 1:size]]):
            outcome = short_run @ changes + self.adjustment @ gaps
            gaps = gaps + outcome - long_run @ changes
            outcomes.append(outcome)
        relative = np.array(outcomes) / self.group.weights
        return np.asarray(relative + self.form.share_term * quantity_changes[:, None])


def fit_group(
    form: AllocationForm, group: Branch, covariates: list[Floats], impose: Restriction
) -> GroupFit:
    """Estimate a group's long run, and then its short run with error correction.

    With `Δy = w (Δln q - share_term Δln Q)`, covariates `z` and the long run's gaps `v`:

        y = c + b ln Q + s ln p + g ln z + v                      (eq. 6)
        Δy = b* Δln Q + s* Δln p + g* Δln z + f v_(t-1) + u        (eq. 28)

    The levels are sums of changes, each weighted by the shares of its time. The paper's `w ln q`
    moves with `w` too, by an amount that depends on the unit of `q`. Its coefficients are then not
    the `w η` and `w ε` that its elasticities take them for.
    """
    group_term = form.share_term * group.quantity_changes[:, None]
    outcomes = group.weights * (group.members_quantity_changes - group_term)
    price_changes = [member.price_changes for member in group.members]
    covariate_changes = [np.diff(np.log(covariate)) for covariate in covariates]
    changes = np.column_stack([group.quantity_changes, *price_changes, *covariate_changes])
    total = 1 - form.share_term

    levels = np.column_stack([_cumulated(changes), np.ones(len(group.spent))])
    long_run = fit_step(_cumulated(outcomes), levels, total, impose, long_run_covariance)

    with_gaps = np.column_stack([changes, long_run.residuals[:-1, :-1]])
    covariance_of = partial(_short_run_covariance, long_run)
    short_run = fit_step(outcomes, with_gaps, total, impose, covariance_of)
    return GroupFit(form, group, long_run, short_run)


def _short_run_covariance(long_run: AllocationStep, fit: SurFit, regressors: Floats) -> Floats:
    """Return the usual covariance, plus what the long run's error passes on through the gaps."""
    equations = fit.residuals.shape[1]
    weighted_adjustment = np.linalg.solve(fit.error_covariance, fit.coefficients[:, -equations:])
    cross_products = regressors.T @ long_run.regressors[:-1]
    slopes = fit.covariance @ np.kron(weighted_adjustment, cross_products)
    used = slopes.shape[1]  # the long run's coefficients, without those of the last equation
    inherited = slopes @ long_run.covariance[:used, :used] @ slopes.T
    return np.asarray(independent_covariance(fit, regressors) + inherited)


def _cumulated(changes: Floats) -> Floats:
    """Return the levels that start at zero and have these changes."""
    return np.pad(changes.cumsum(axis=0), ((1, 0), (0, 0)))
