"""This module says what each group of recipients is expected to spend, by the budget survey.

That is what the group's donors spend, corrected for how the two surveys' groups differ in income
and in the covariates. One prediction for each recipient serves all groupings, so they agree.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from whopays.kernels import Floats, Ints
from whopays.transforms.impute.covariates import INCOME_TERMS
from whopays.transforms.impute.groupings import GroupedHouseholds, pool_regressors
from whopays.transforms.impute.raking import raked, raking_factors
from whopays.transforms.impute.samples import SurveySample

LEAST_PREDICTION = 0.02  # of the mean, since a linear regression can predict less than nothing
NO_VARIANCE = 1e-9  # of standardised regressors, in a direction that is then left out
HOUSEHOLDS_AT_ONCE = 2**13  # which bounds the memory in use


@dataclass(frozen=True)
class ExpectedSpending:
    """This predicts equivalised spending on each item, so that every group keeps its donors' mean.

        expected = (mean + slopes' (x - its groups' mean x)) times a factor for each of its groups

    The regressors x are log equivalised income and its square, the log of adult equivalents, and
    the covariates. Their slopes are those within groups, with persons as weights. The factors rake
    the prediction to the donors' mean in each group, and in each decile. If x were not centred in
    each group, one with unusual x would need a huge factor, which would magnify its slopes.
    """

    median_income: float  # the donors', equivalised
    lowest: Floats  # of each regressor among the donors, since nothing is known beyond them
    highest: Floats
    centre: Floats
    spread: Floats
    coefficients: Floats  # regressor by item
    intercepts: Floats  # pool by item: the mean, less what the slopes give the pool's donors
    donors: GroupedHouseholds  # whose pools those are
    means: Floats  # of each item
    factors: list[Floats]  # of the raking
    # The most that any donor is expected to spend on each item. Where few buy an item, the factors
    # can be huge in a crossing of groups that has no donor.
    most: Floats

    @classmethod
    def fit(cls, donors: SurveySample, spending: Floats) -> Self:
        """Fit the donors' `spending`, which is households by items."""
        grouped = donors.in_groups
        weights = donors.weights * grouped.persons
        weights = weights / (weights.sum() or 1)
        observed = spending / grouped.scales[:, None]
        means = weights @ observed

        median_income = float(np.median(grouped.income))
        regressors = _regressors(donors, median_income, slice(None))
        centre = weights @ regressors
        spread = np.where(np.ptp(regressors, axis=0) > 1e-9, regressors.std(axis=0), np.inf)
        standardised = (regressors - centre) / spread
        dummies = pool_regressors(grouped, grouped)
        within_groups = standardised - dummies @ _regress(standardised, dummies, weights)
        coefficients = _regress(observed, within_groups, weights)
        explained = standardised @ coefficients
        intercepts = _regress(means - explained, dummies, weights)

        fitted = np.maximum(explained + dummies @ intercepts, LEAST_PREDICTION * means)
        factors = raking_factors(fitted, observed, weights, grouped.pools)
        return cls(
            median_income=median_income,
            lowest=regressors.min(axis=0),
            highest=regressors.max(axis=0),
            centre=centre,
            spread=spread,
            coefficients=coefficients,
            intercepts=intercepts,
            donors=grouped,
            means=means,
            factors=factors,
            most=raked(fitted, factors, grouped.pools).max(axis=0),
        )

    def predict(self, recipients: SurveySample, rows: Ints) -> Floats:
        """Return the expected equivalised spending of some recipients, as households by items."""
        regressors = _regressors(recipients, self.median_income, rows)
        regressors = regressors.clip(self.lowest, self.highest)
        grouped = recipients.in_groups.subset(rows)
        linear = (regressors - self.centre) / self.spread @ self.coefficients
        linear += pool_regressors(grouped, self.donors) @ self.intercepts
        predicted = np.maximum(linear, LEAST_PREDICTION * self.means)
        return np.minimum(raked(predicted, self.factors, grouped.pools), self.most)


def sum_in_blocks(sums_of: Callable[[Ints], Floats], households: int) -> Floats:
    """Add up what `sums_of` gives for one block of the households' rows after another."""
    starts = np.arange(HOUSEHOLDS_AT_ONCE, households, HOUSEHOLDS_AT_ONCE)
    blocks = np.split(np.arange(households), starts)
    total: Floats = np.sum([sums_of(rows) for rows in blocks], axis=0)
    return total


def _regress(outcomes: Floats, regressors: Floats, weights: Floats) -> Floats:
    """Return the coefficients of weighted least squares, on regressors that may be collinear."""
    weighted = regressors.T * weights
    variances, directions = np.linalg.eigh(weighted @ regressors)
    is_kept = variances > NO_VARIANCE
    inverse = directions[:, is_kept] / variances[is_kept] @ directions[:, is_kept].T
    coefficients: Floats = inverse @ (weighted @ outcomes)
    return coefficients


def _regressors(sample: SurveySample, median_income: float, rows: Ints | slice) -> Floats:
    """Return some households' terms in income and in size, and their covariates."""
    grouped = sample.in_groups
    income = np.log(grouped.income[rows] / median_income)
    is_covariate = [name not in INCOME_TERMS for name in sample.regressor_names]
    covariates = sample.regressors[rows][:, is_covariate]
    return np.column_stack([income, income**2, np.log(grouped.scales[rows]), covariates])
