"""Coordinates for donors and recipients, between which the distance is Euclidean."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from whopays.catalog import Notes
from whopays.catalog.tables.surveys import MAX_SHARE
from whopays.kernels import Flags, Floats, multiply_rows
from whopays.transforms.impute.covariates import INCOME_TERMS
from whopays.transforms.impute.samples import Side
from whopays.transforms.impute.two_part import TwoPartModel

SINGULAR = 1e-10  # an eigenvalue of the correlation matrix below this is rounding
COMPONENTS = 12  # the most that are kept, so that the search stays quick
INCOME_WEIGHT = 5.0  # of log income, beside categories that each vary by about a half

Points: TypeAlias = tuple[Floats, Floats]


def good_fits(
    model: TwoPartModel, donors: Side, recipients: Side, least: float, notes: Notes
) -> Points:
    """The paper's: Mahalanobis distance between the shares that the model explains (eq. 7).

    If it explains none, the distance is between log incomes and covariates.
    """
    if (used := model.pseudo_r2 >= least).any():
        return whiten(*_fitted(model, donors, recipients, used, notes), notes)
    linear = [
        side.regressors[:, [n not in INCOME_TERMS[1:] for n in side.names]]
        for side in (donors, recipients)
    ]
    return whiten(linear[0], linear[1], notes)


def all_fits(
    model: TwoPartModel, donors: Side, recipients: Side, least: float, notes: Notes
) -> Points:
    """The same, with every category that could be fitted."""
    return good_fits(model, donors, recipients, -np.inf, notes)


def spending(
    model: TwoPartModel, donors: Side, recipients: Side, least: float, notes: Notes
) -> Points:
    """The root of each category's fitted spending over its mean, log income, and the subgroups.

    A category so counts by how much its spending differs between households, however little of
    that difference the model explains.
    """
    shares = np.vstack(_fitted(model, donors, recipients, ~np.isnan(model.pseudo_r2), notes))
    income = np.concatenate([donors.income, recipients.income])[:, None]
    roots = np.sqrt(shares * income)
    groups = (np.concatenate([donors.groups[n], own]) for n, own in recipients.groups.items())
    dummies = [own[:, None] == np.unique(own) for own in groups]
    features = np.hstack([roots / roots.mean(axis=0), INCOME_WEIGHT * np.log(income), *dummies])
    centred = features - features.mean(axis=0)
    _, directions = np.linalg.eigh(centred.T @ centred)
    points = multiply_rows(centred, directions[:, ::-1][:, :COMPONENTS])
    return points[: len(donors)], points[len(donors) :]


DISTANCES: dict[str, Callable[[TwoPartModel, Side, Side, float, Notes], Points]] = {
    "well-fitted shares": good_fits,
    "all fitted shares": all_fits,
    "fitted spending, income and subgroups": spending,
}


def _fitted(
    model: TwoPartModel, donors: Side, recipients: Side, used: Flags, notes: Notes
) -> Points:
    theirs, ours = (model.predict(side.regressors, used) for side in (donors, recipients))
    # Far outside the donors' range the cubic can explode, and one recipient would then own the
    # covariance, and so spoil everybody's match.
    ceiling = np.maximum(theirs.max(axis=0), MAX_SHARE)
    notes.warn(
        "fitted_share_capped",
        (ours > ceiling).any(axis=1).sum(),
        f"Recipients with a fitted share above {MAX_SHARE:.0%} and above every donor's. For the "
        "distance it was capped there. Their income or covariates are far from any donor's.",
    )
    return theirs, np.minimum(ours, ceiling)


def whiten(donors: Floats, recipients: Floats, notes: Notes) -> tuple[Floats, Floats]:
    """Use the covariance of both surveys pooled, or its pseudo-inverse where it is singular."""
    pooled = np.vstack([donors, recipients])
    varies = np.ptp(pooled, axis=0) > 1e-12 * np.abs(pooled).max(axis=0)
    if varies.any():
        centred = pooled[:, varies] - pooled[:, varies].mean(axis=0)
        standard = centred / centred.std(axis=0, ddof=1)
        variances, directions = np.linalg.eigh(standard.T @ standard / (len(pooled) - 1))
        real = variances > SINGULAR
        points = multiply_rows(standard, directions[:, real] / np.sqrt(variances[real]))
    else:
        points = np.zeros((len(pooled), 0))
    notes.info(
        "singular_covariance",
        pooled.shape[1] - points.shape[1],
        "Directions left out of the distance, because the covariance is singular: fitted shares "
        "are constant, or follow from each other.",
    )
    return points[: len(donors)], points[len(donors) :]
