"""Choosing each recipient's donor."""

import math
from typing import NamedTuple

import numpy as np

from whopays.catalog import Notes
from whopays.catalog.study.schema import Matching
from whopays.kernels import Floats, Ints, donors_in_turn, nearest_donors
from whopays.transforms.impute.distance import DISTANCES
from whopays.transforms.impute.samples import Side
from whopays.transforms.impute.two_part import TwoPartModel


class Rule(NamedTuple):
    distance: str
    # What a donor's fair number of uses adds to its squared distance, as a multiple of the mean
    # to the nearest donor. Reusing donors adds noise, and far ones add bias.
    penalty: float


PAPERS = Rule(next(iter(DISTANCES)), 0.0)


def find_donors(
    model: TwoPartModel,
    donors: Side,
    recipients: Side,
    rule: Rule,
    settings: Matching,
    seed: int,
    notes: Notes,
) -> tuple[Ints, Floats]:
    """Each recipient's donor within its class, and the distance between them."""
    theirs, ours = DISTANCES[rule.distance](
        model, donors, recipients, settings.min_pseudo_r2, notes
    )
    chosen, distance = np.empty(len(recipients), np.int64), np.empty(len(recipients))
    for own in np.unique(recipients.classes):
        rows, pool = recipients.classes == own, np.flatnonzero(donors.classes == own)
        # Half of a sample may lack a class, or have too few in it. A whole one has been checked.
        pool = pool if len(pool) else np.arange(len(donors))
        found, distance[rows] = _choose(theirs[pool], ours[rows], rule.penalty, settings, seed)
        chosen[rows] = pool[found]
    return chosen, distance


def _choose(
    donors: Floats, recipients: Floats, penalty: float, settings: Matching, seed: int
) -> tuple[Ints, Floats]:
    nearest, distance = nearest_donors(donors, recipients, seed)
    if not (penalty or settings.max_reuse or settings.neighbours > 1):
        return nearest, distance
    fair = len(recipients) / len(donors)
    most = max(min(settings.max_reuse or len(recipients), len(recipients)), math.ceil(fair))
    surcharge = penalty * float(np.mean(distance**2)) / max(fair, 1)
    return donors_in_turn(donors, recipients, seed, settings.neighbours, most, surcharge)
