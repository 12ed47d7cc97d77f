"""This module gives each recipient a donor, by predictive mean matching (PMM).

The donor is the household whose predicted spending is nearest (Capéau et al. 2022, §3.1).
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from whopays.catalog.study.schema import Matching
from whopays.kernels import Flags, Floats, Ints, donors_in_turn, nearest_donors
from whopays.transforms.impute.distance import MatchingDistance, matching_coordinates
from whopays.transforms.impute.mahalanobis import MatchingCoordinates
from whopays.transforms.impute.samples import SurveySample
from whopays.transforms.impute.two_part import TwoPartModel


class MatchingRule(NamedTuple):
    """This says how donors are chosen: by which distance, and with what penalty on reusing one.

    Reusing donors adds noise, and taking far ones adds bias. A donor that has had its fair share
    of recipients is farther, in squared distance, by `penalty` times the mean squared distance to
    the nearest donor.
    """

    distance: str  # a `MatchingDistance`
    penalty: float


PAPER_RULE = MatchingRule(MatchingDistance.WELL_FITTED_SHARES, penalty=0.0)


class ChosenDonors(NamedTuple):
    """These are each recipient's donor and the distance to it."""

    rows: Ints  # among the donors
    distances: Floats
    coordinates: MatchingCoordinates  # in which they were chosen


def find_donors(
    model: TwoPartModel,
    donors: SurveySample,
    recipients: SurveySample,
    rule: MatchingRule,
    settings: Matching,
    seed: int,
) -> ChosenDonors:
    """Return each recipient's nearest donor within its donation class."""
    coordinates = matching_coordinates(
        model, donors, recipients, rule.distance, settings.min_pseudo_r2
    )
    return choose_donors(coordinates, donors, recipients, rule, settings, seed)


def choose_donors(
    coordinates: MatchingCoordinates,
    donors: SurveySample,
    recipients: SurveySample,
    rule: MatchingRule,
    settings: Matching,
    seed: int,
) -> ChosenDonors:
    """Return the donor within each recipient's donation class that is nearest in `coordinates`."""
    rows = np.empty(len(recipients), np.int64)
    distances = np.empty(len(recipients))
    for is_in_class, pool in donors_by_class(donors, recipients):
        rows_in_pool, distances_in_class = _choose_in_pool(
            coordinates.donors[pool], coordinates.recipients[is_in_class], rule, settings, seed
        )
        rows[is_in_class] = pool[rows_in_pool]
        distances[is_in_class] = distances_in_class
    return ChosenDonors(rows, distances, coordinates)


def donors_by_class(donors: SurveySample, recipients: SurveySample) -> Iterator[tuple[Flags, Ints]]:
    """Yield, for each donation class, which recipients are in it and the rows of its donors."""
    for donation_class in np.unique(recipients.classes):
        pool = np.flatnonzero(donors.classes == donation_class)
        if not len(pool):  # A part of a sample may lack a class. A whole one has been checked.
            pool = np.arange(len(donors))
        yield recipients.classes == donation_class, pool


def _choose_in_pool(
    donors: Floats, recipients: Floats, rule: MatchingRule, settings: Matching, seed: int
) -> tuple[Ints, Floats]:
    """Return each recipient's donor and its distance, under any limit or penalty on reuse."""
    nearest, distances = nearest_donors(donors, recipients, seed)
    if not (rule.penalty or settings.max_reuse or settings.neighbours > 1):
        return nearest, distances
    fair_uses = len(recipients) / len(donors)
    most_uses = min(settings.max_reuse or len(recipients), len(recipients))
    # A part of a sample may have too few donors for the cap. A whole one has been checked.
    most_uses = max(most_uses, math.ceil(fair_uses))
    penalty_per_use = rule.penalty * float(np.mean(distances**2)) / max(fair_uses, 1)
    return donors_in_turn(donors, recipients, seed, settings.neighbours, most_uses, penalty_per_use)
