"""The split-sample score: impute half of the donors from the others, and compare with the truth.

In each subgroup the error is that of mean spending on a category. Its subgroups' errors, summed by
their weights and over its total, are the category's. Sampling alone gives the error of the other
half's own means.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from whopays.catalog import Notes
from whopays.catalog.study.schema import Matching
from whopays.kernels import Floats, Ints
from whopays.transforms.impute.covariates import independent_columns
from whopays.transforms.impute.distance import DISTANCES
from whopays.transforms.impute.match import PAPERS, Rule, find_donors
from whopays.transforms.impute.samples import FEWEST_DONORS, Samples, Side
from whopays.transforms.impute.two_part import TwoPartModel, fit_two_part_model

TUNING, TESTING = 0, 1  # each has splits of its own
TUNING_HOUSEHOLDS, TUNING_SPLITS = 60_000, (3, 12)  # in all splits together; their least and most
CANDIDATES = (
    PAPERS,
    *(Rule(list(DISTANCES)[1], penalty) for penalty in (2.0, 8.0)),
    *(Rule(list(DISTANCES)[2], penalty) for penalty in (2.0, 8.0, 30.0)),
)


@dataclass(frozen=True)
class Split:
    donors: Side
    recipients: Side
    rows: Ints  # of its donors, among all
    shares: Floats  # the donors'
    truth: Floats  # the recipients' spending
    seed: int
    shared: list[str]  # the groupings that the real recipients have, and so a distance may use

    @cached_property
    def model(self) -> TwoPartModel:
        return fit_two_part_model(self.donors.regressors, self.shares)

    def matched(self, rule: Rule, settings: Matching) -> Floats:
        """The recipients' spending by category, from their donors."""
        known = replace(
            self.recipients, groups={name: self.recipients.groups[name] for name in self.shared}
        )
        chosen, _ = find_donors(
            self.model, self.donors, known, rule, settings, self.seed, Notes("unrecorded")
        )
        spending: Floats = self.shares[chosen] * self.recipients.income[:, None]
        return spending

    def errors(self, estimate: Floats, of: Side | None = None) -> Floats:
        """By grouping and category. `estimate` is the recipients' spending, or that `of` a side."""
        source, errors = of or self.recipients, []
        for name, groups in self.recipients.groups.items():
            seen = [s.groups[name][s.weights > 0] for s in (self.donors, self.recipients)]
            levels = np.intersect1d(seen[0], seen[1])
            ours = (groups[:, None] == levels) * self.recipients.weights[:, None]
            theirs = (source.groups[name][:, None] == levels) * source.weights[:, None]
            true = ours.T @ self.truth
            gaps = np.abs((theirs * ours.sum(axis=0) / theirs.sum(axis=0)).T @ estimate - true)
            total = true.sum(axis=0)
            errors.append(gaps.sum(axis=0) / np.where(total > 0, total, np.nan))
        return np.array(errors)

    def sampling_errors(self) -> Floats:
        return self.errors(self.shares * self.donors.income[:, None], self.donors)


def splits(samples: Samples, seed: int, purpose: int, count: int) -> Iterator[Split]:
    donors = samples.donors
    for number in range(count if len(donors) >= FEWEST_DONORS else 0):
        rng = np.random.default_rng([seed, purpose, number])
        order = rng.permutation(len(donors))
        first, second = np.sort(order[::2]), np.sort(order[1::2])
        columns = independent_columns(donors.regressors[first])
        truth = samples.shares[second] * donors.income[second, None]
        halves = (donors.of(rows, columns) for rows in (first, second))
        yield Split(
            next(halves),
            next(halves),
            first,
            samples.shares[first],
            truth,
            int(rng.integers(2**63)),
            list(samples.recipients.groups),
        )


def for_halves(samples: Samples, settings: Matching) -> Matching:
    """With the cap that is as tight between equal halves as the study's is between the surveys."""
    cap = settings.max_reuse and math.ceil(
        settings.max_reuse * len(samples.donors) / len(samples.recipients)
    )
    return settings.model_copy(update={"max_reuse": cap})


def mean_error(errors: list[Floats]) -> float:
    known = np.array(errors)[np.isfinite(errors)]
    return float(known.mean()) if len(known) else math.nan


def best_rule(samples: Samples, settings: Matching, seed: int, notes: Notes) -> Rule:
    """The candidate with the least mean error."""
    count = int(np.clip(TUNING_HOUSEHOLDS // len(samples.donors), *TUNING_SPLITS))
    halves = for_halves(samples, settings)
    errors: dict[Rule, list[Floats]] = {rule: [] for rule in CANDIDATES}
    for split in splits(samples, seed, TUNING, count):
        for rule in CANDIDATES:
            errors[rule].append(split.errors(split.matched(rule, halves)))
    scores = {rule: mean_error(own) for rule, own in errors.items()}
    if math.isnan(scores[PAPERS]):
        message = "Donors, too few to split in two. They were matched by the paper's distance."
        notes.warn("too_few_to_split", len(samples.donors), message)
        return PAPERS
    best = min(CANDIDATES, key=scores.__getitem__)
    notes.info(
        "cross_validated",
        count,
        f"Splits that chose the distance between {best.distance}, with a penalty of"
        f" {best.penalty:g} on reuse. Its mean error on them is {scores[best]:.1%}, and the paper's"
        f" {scores[PAPERS]:.1%}.",
    )
    return best
