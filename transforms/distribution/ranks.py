"""Equivalence scales, weighted quantiles and deciles."""

from collections.abc import Sequence

import numpy as np

from whopays.catalog.study.schema import EquivalenceScale
from whopays.kernels import Floats, Ints

# A cumulative weight this close to its target, as a share of the total, equals it.
ROUNDING = 1e-11


def equivalence_scales(persons: Floats, children: Floats, scale: EquivalenceScale) -> Floats:
    """Adult equivalents. In the modified OECD scale the first member counts 1, even a child."""
    other_children = np.minimum(children, persons - 1)
    scales: dict[EquivalenceScale, Floats] = {
        "modified_oecd": (10 + 5 * (persons - 1 - other_children) + 3 * other_children) / 10,
        "square_root": np.sqrt(persons),
        "per_capita": persons,
        "none": np.ones(len(persons)),
    }
    return scales[scale]


def quantiles(values: Floats, weights: Floats, probabilities: Sequence[float]) -> Floats:
    """The smallest value whose cumulative weight exceeds each share of the total.

    Where the cumulative weight equals it, the quantile is the mean of the two neighbours.
    """
    values, weights = values[weights > 0], weights[weights > 0]
    order = np.argsort(values, kind="stable")
    values, cumulative = values[order], np.cumsum(weights[order])
    targets = np.asarray(probabilities) * cumulative[-1]
    slack = ROUNDING * cumulative[-1]
    reaches = np.searchsorted(cumulative, targets - slack)
    exceeds = np.minimum(np.searchsorted(cumulative, targets + slack), len(values) - 1)
    cuts: Floats = (values[reaches] + values[exceeds]) / 2
    return cuts


def assign_deciles(values: Floats, weights: Floats) -> Ints:
    """Each decile runs up to and including its cut, so that equal values share one."""
    cuts = quantiles(values, weights, [decile / 10 for decile in range(1, 10)])
    return np.searchsorted(cuts, values).astype(np.int64) + 1
