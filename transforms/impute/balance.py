"""This module makes an imputation keep the differences between the groups of `groupings`.

In a matching, donors of other groups are first made to seem farther away. Recipients then swap
their donors for others that are nearly as near, until each group spends what `expected` says.
Under Engel curves, the groups join the regressors, and the baskets are raked to the same means.

The run, its replicates and its split samples all impute through `find_balanced_donors` and
`predict_balanced_baskets`. With no grouping, those are the papers' methods.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from whopays.catalog.study.schema import Matching
from whopays.kernels import Flags, Floats, Ints, nearest_donors
from whopays.kernels.balance import swap_donors
from whopays.transforms.impute.distance import matching_coordinates
from whopays.transforms.impute.engel import (
    EngelPrediction,
    engel_categories,
    predict_by_engel_curves,
)
from whopays.transforms.impute.expected import ExpectedSpending, sum_in_blocks
from whopays.transforms.impute.groupings import pool_dummies, pool_regressors
from whopays.transforms.impute.mahalanobis import MatchingCoordinates
from whopays.transforms.impute.pmm import (
    ChosenDonors,
    MatchingRule,
    choose_donors,
    donors_by_class,
    find_donors,
)
from whopays.transforms.impute.raking import raked, raking_factors
from whopays.transforms.impute.samples import MatchingSamples, SurveySample
from whopays.transforms.impute.two_part import TwoPartModel

# Squared distances here are in units of the total variance of the matching's own coordinates.
OTHER_GROUP = 0.2  # what is added for each grouping in which the donor is of another group
OTHER_INCOME = 2.0  # times the squared difference in log income
CANDIDATES = 8  # the near donors that a recipient may swap to
ROUNDS = 2  # in each of them, a recipient is offered every candidate once
ROUNDS_UNDER_CAP = 4  # more, since a donor is free only once another recipient has left it
LEAST_VARIANCE = 0.05  # of an item's usual one, so that a group that buys none has a finite weight
GROUP_DUMMY = "group dummy"  # the name of such a regressor of the Engel curves


class DrawnSamples(NamedTuple):
    """These are the households of one imputation: a run's, a replicate's or a split sample's."""

    whole: MatchingSamples
    donors: SurveySample
    recipients: SurveySample
    donor_rows: Ints | slice = slice(None)  # where the donors stand among the whole's


class _Offer(NamedTuple):
    """This is another donor for each recipient, and the squared distance to it."""

    rows: Ints
    squares: Floats


def find_balanced_donors(
    model: TwoPartModel, samples: DrawnSamples, rule: MatchingRule, settings: Matching, seed: int
) -> ChosenDonors:
    """Return each recipient's donor, such that every group keeps its spending on each item.

    The distances that it returns are the rule's own, with nothing added for groups or income.
    """
    donors = samples.donors
    recipients = samples.recipients
    if not donors.grouped:
        return find_donors(model, donors, recipients, rule, settings, seed)
    coordinates = matching_coordinates(
        model, donors, recipients, rule.distance, settings.min_pseudo_r2
    )
    penalised = _penalised(coordinates, donors, recipients)
    nearest = choose_donors(penalised, donors, recipients, rule, settings, seed)
    rows = _swapped(nearest, samples, settings, np.random.default_rng(seed))
    distances = np.linalg.norm(coordinates.recipients - coordinates.donors[rows], axis=1)
    return ChosenDonors(rows, distances, coordinates)


def predict_balanced_baskets(
    samples: DrawnSamples, settings: Matching, seed: int
) -> tuple[EngelPrediction, Floats]:
    """Return the Engel curves' prediction, and baskets in which every group keeps its spending."""
    donors = samples.donors
    recipients = samples.recipients
    observed = samples.whole.baskets[samples.donor_rows]
    prediction = predict_by_engel_curves(
        _with_group_dummies(donors, donors),
        observed,
        _with_group_dummies(recipients, donors),
        engel_categories(samples.whole),
        settings,
        seed,
    )
    baskets = prediction.baskets()
    if not recipients.grouped:
        return prediction, baskets

    # Each good is raked by itself: inside a category, the curves give everybody the same mix.
    grouped = recipients.grouped
    model = ExpectedSpending.fit(donors, observed)
    expected = model.predict(recipients, np.arange(len(recipients)))
    predicted = baskets / grouped.scales[:, None]
    weights = recipients.weights * grouped.persons
    factors = raking_factors(predicted, expected, weights, grouped.groups)
    baskets = raked(baskets, factors, grouped.groups)
    # The dummies' coefficients are not published, since a group may be too small to show.
    coefficients = prediction.coefficients.filter(pl.col("regressor") != GROUP_DUMMY)
    return replace(prediction, coefficients=coefficients), baskets


def _items(samples: MatchingSamples) -> Floats:
    """Return goods by items, with 1 where the good is in the item. Items are what is balanced.

    Goods are one item if they are in the same category and the same COICOP group, such as 073.
    Each fuel is an item of its own.
    """
    categories = engel_categories(samples).membership.argmax(axis=1)
    codes = samples.budget.goods["coicop"].to_list()
    _, coicop_groups = np.unique([code[:3] for code in codes], return_inverse=True)
    _, items = np.unique(categories * len(codes) + coicop_groups, return_inverse=True)
    membership: Floats = np.eye(items.max() + 1)[items]
    return membership


def _with_group_dummies(sample: SurveySample, donors: SurveySample) -> SurveySample:
    if not sample.grouped:
        return sample
    dummies = pool_regressors(sample.grouped, donors.in_groups)
    return replace(
        sample,
        regressor_names=sample.regressor_names + [GROUP_DUMMY] * dummies.shape[1],
        regressors=np.hstack([sample.regressors, dummies]),
    )


def _penalised(
    coordinates: MatchingCoordinates, donors: SurveySample, recipients: SurveySample
) -> MatchingCoordinates:
    """Return coordinates in which a donor of another group, or of another income, is farther."""
    spread = np.sqrt(coordinates.donors.var(axis=0).sum()) or 1

    def penalised(points: Floats, sample: SurveySample) -> Floats:
        income = np.sqrt(OTHER_INCOME) * np.log(sample.income)
        dummies = np.hstack(pool_dummies(sample.in_groups, donors.in_groups))
        # Households of different groups differ in two dummies.
        return np.column_stack([points / spread, income, np.sqrt(OTHER_GROUP / 2) * dummies])

    return MatchingCoordinates(
        penalised(coordinates.donors, donors), penalised(coordinates.recipients, recipients)
    )


def _rounds_of_offers(
    coordinates: MatchingCoordinates,
    samples: DrawnSamples,
    settings: Matching,
    spare_uses: Ints,
    rng: np.random.Generator,
) -> Iterator[_Offer]:
    """Yield offers. Under a cap on reuse, each round has new ones, of the donors that are free."""
    offers: list[_Offer] = []
    for _ in range(ROUNDS_UNDER_CAP if settings.max_reuse else ROUNDS):
        if settings.max_reuse or not offers:
            offers = _offers(coordinates, samples.donors, samples.recipients, spare_uses > 0, rng)
        yield from offers


def _offers(
    coordinates: MatchingCoordinates,
    donors: SurveySample,
    recipients: SurveySample,
    is_free: Flags,
    rng: np.random.Generator,
) -> list[_Offer]:
    """Deal each class's free donors into random parts, and offer recipients the nearest in each."""
    rows = np.empty((CANDIDATES, len(recipients)), np.int64)
    squares = np.empty((CANDIDATES, len(recipients)))
    for is_in_class, in_class in donors_by_class(donors, recipients):
        free = in_class[is_free[in_class]]
        shuffled = rng.permutation(free if len(free) else in_class)
        points = coordinates.recipients[is_in_class]
        for candidate in range(CANDIDATES):
            part = shuffled[candidate % len(shuffled) :: CANDIDATES]
            seed = int(rng.integers(2**63))
            rows_in_part, distances = nearest_donors(coordinates.donors[part], points, seed)
            rows[candidate, is_in_class] = part[rows_in_part]
            squares[candidate, is_in_class] = distances**2
    return [_Offer(*offer) for offer in zip(rows, squares, strict=True)]


def _swapped(
    nearest: ChosenDonors,
    samples: DrawnSamples,
    settings: Matching,
    rng: np.random.Generator,
) -> Ints:
    """Return the donors that the recipients end with. In turn, each takes any offer that lowers

        Σ over groups and items of (gap / standard error)² + Σ over recipients of distance².

    A gap is the group's imputed spending less its expected spending. Its standard error is the one
    that donors drawn at random would leave, if variances were in proportion to means.
    """
    donors = samples.donors
    recipients = samples.recipients
    grouped = recipients.in_groups
    spending = (samples.whole.baskets @ _items(samples.whole))[samples.donor_rows]
    shares = spending / donors.income[:, None]
    weights = recipients.weights * grouped.persons
    multiples = weights * recipients.income / grouped.scales
    model = ExpectedSpending.fit(donors, spending)
    observed = spending / donors.in_groups.scales[:, None]
    dispersion = observed.var(axis=0) / np.where(model.means > 0, model.means, np.inf)

    # The groups of all groupings are numbered in one run.
    counts = grouped.groups.max(axis=0) + 1
    groups = np.ascontiguousarray(grouped.groups + (np.cumsum(counts) - counts))

    def gaps_and_variances(rows: Ints) -> Floats:
        members = np.zeros((counts.sum(), len(rows)))
        members[groups[rows].T, np.arange(len(rows))] = 1
        expected = model.predict(recipients, rows)
        imputed = members * multiples[rows] @ shares[nearest.rows[rows]]
        variances = dispersion * (expected + LEAST_VARIANCE * model.means)
        gaps = imputed - members * weights[rows] @ expected
        return np.array([gaps, members * weights[rows] ** 2 @ variances])

    gaps, variances = sum_in_blocks(gaps_and_variances, len(recipients))
    precisions = np.divide(1, variances, out=np.zeros_like(variances), where=variances > 0)

    chosen = nearest.rows.copy()
    squares = nearest.distances**2
    uses = np.bincount(chosen, minlength=len(donors))
    spare_uses = min(settings.max_reuse or len(recipients), len(recipients)) - uses
    for offer in _rounds_of_offers(nearest.coordinates, samples, settings, spare_uses, rng):
        swap_donors(
            chosen,
            squares,
            offer.rows,
            offer.squares,
            rng.permutation(len(recipients)),
            shares,
            multiples,
            groups,
            gaps,
            precisions,
            spare_uses,
        )
    return chosen
