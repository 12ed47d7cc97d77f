"""This module holds the three distances that a matching can use.

The paper's is the Mahalanobis distance between well-fitted shares. The method `cross_validated`
also tries the other two. Each is given as coordinates, between which it is Euclidean.
"""

from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from whopays.catalog import Notes
from whopays.catalog.tables.surveys import MAX_SHARE
from whopays.kernels import Flags, Floats, multiply_rows
from whopays.transforms.impute.covariates import INCOME_TERMS
from whopays.transforms.impute.mahalanobis import MatchingCoordinates, mahalanobis_coordinates
from whopays.transforms.impute.samples import SurveySample
from whopays.transforms.impute.two_part import TwoPartModel

COMPONENTS = 12  # the most principal components that are kept, so that the search stays quick
INCOME_WEIGHT = 5.0  # of log income, beside categories that each vary by about a half


class MatchingDistance(StrEnum):
    """This names what the distance between two households is measured on."""

    WELL_FITTED_SHARES = "well-fitted shares"
    ALL_FITTED_SHARES = "all fitted shares"
    FITTED_SPENDING = "fitted spending, income and subgroups"


class _FittedShares(NamedTuple):
    donors: Floats
    recipients: Floats
    capped_recipients: int


def categories_in_distance(model: TwoPartModel, distance: str, min_pseudo_r2: float) -> Flags:
    """Return the categories that enter a distance: the well fitted, or all that could be fitted."""
    if distance == MatchingDistance.WELL_FITTED_SHARES:
        return model.pseudo_r2 >= min_pseudo_r2
    return ~np.isnan(model.pseudo_r2)


def matching_coordinates(
    model: TwoPartModel,
    donors: SurveySample,
    recipients: SurveySample,
    distance: str,
    min_pseudo_r2: float,
) -> MatchingCoordinates:
    """Return the households' coordinates under one `MatchingDistance`.

    If no category can enter a Mahalanobis distance, it is between log incomes and covariates.
    """
    categories = categories_in_distance(model, distance, min_pseudo_r2)
    is_mahalanobis = MatchingDistance(distance) != MatchingDistance.FITTED_SPENDING
    if is_mahalanobis and not categories.any():
        return mahalanobis_coordinates(_linear_regressors(donors), _linear_regressors(recipients))
    shares = _fitted_shares(model, donors, recipients, categories)
    if is_mahalanobis:
        coordinates = mahalanobis_coordinates(shares.donors, shares.recipients)
    else:
        coordinates = _spending_coordinates(shares, donors, recipients)
    return replace(coordinates, capped_recipients=shares.capped_recipients)


def note_coordinates(coordinates: MatchingCoordinates, notes: Notes) -> None:
    """Note the fitted shares that were capped, and the directions that were left out."""
    notes.warn(
        "fitted_share_capped",
        coordinates.capped_recipients,
        f"Recipients with a fitted share above {MAX_SHARE:.0%} and above every donor's. For the "
        "distance it was capped there. Their income or covariates are far from any donor's.",
    )
    notes.info(
        "singular_covariance",
        coordinates.singular_directions,
        "Directions left out of the distance, because the covariance is singular: fitted shares "
        "are constant, or follow from each other.",
    )


def _fitted_shares(
    model: TwoPartModel, donors: SurveySample, recipients: SurveySample, categories: Flags
) -> _FittedShares:
    """Return both surveys' fitted shares of some categories, with the recipients' capped."""
    of_donors = model.predict(donors.regressors, categories)
    of_recipients = model.predict(recipients.regressors, categories)
    # Far outside the donors' range the cubic can explode. One recipient would then dominate the
    # covariance, and so spoil everybody's match.
    ceiling = np.maximum(of_donors.max(axis=0), MAX_SHARE)
    capped = int((of_recipients > ceiling).any(axis=1).sum())
    return _FittedShares(of_donors, np.minimum(of_recipients, ceiling), capped)


def _linear_regressors(sample: SurveySample) -> Floats:
    """Return the regressors without the square and the cube of log income."""
    return sample.regressors[:, [name not in INCOME_TERMS[1:] for name in sample.regressor_names]]


def _spending_coordinates(
    shares: _FittedShares, donors: SurveySample, recipients: SurveySample
) -> MatchingCoordinates:
    """Return the first principal components of fitted spending, log income and the subgroups.

    A category enters as the root of its fitted spending, over that root's mean. It so counts by how
    much its spending differs between households, however little of that the model explains.
    """
    income = np.concatenate([donors.income, recipients.income])[:, None]
    roots = np.sqrt(np.vstack([shares.donors, shares.recipients]) * income)
    dummies = []
    for grouping, of_recipients in recipients.subgroups.items():
        subgroups = np.concatenate([donors.subgroups[grouping], of_recipients])
        dummies.append(subgroups[:, None] == np.unique(subgroups))
    features = np.hstack([roots / roots.mean(axis=0), INCOME_WEIGHT * np.log(income), *dummies])

    centred = features - features.mean(axis=0)
    _, directions = np.linalg.eigh(centred.T @ centred)
    largest_first = directions[:, ::-1]
    points = multiply_rows(centred, largest_first[:, :COMPONENTS])
    return MatchingCoordinates(points[: len(donors)], points[len(donors) :])
