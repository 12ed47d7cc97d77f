"""Inequality, poverty and progressivity. Each gives NaN where it is undefined.

Values are equivalised, and weights count persons and are positive.
"""

import math

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.distribution.ranks import quantiles

POVERTY_LINE = 0.6  # of the baseline's median


def ratio(numerator: float, denominator: float) -> float:
    return float(numerator / denominator) if denominator > 0 else math.nan


def mid_ranks(values: Floats, weights: Floats) -> Floats:
    """The share of persons below each value, plus half the share at it."""
    order, group = np.argsort(values, kind="stable"), np.empty(len(values), np.int64)
    group[order] = np.cumsum(np.diff(values[order], prepend=values[order[0]]) != 0)
    at_value = np.bincount(group, weights)
    ranks: Floats = (np.cumsum(at_value) - at_value / 2)[group] / at_value.sum()
    return ranks


def concentration(values: Floats, ranks: Floats, weights: Floats) -> float:
    """Twice the covariance of the values with the ranks, over their mean."""
    return ratio((weights * values * (2 * ranks - 1)).sum(), (weights * values).sum())


def gini(values: Floats, weights: Floats) -> float:
    return concentration(values, mid_ranks(values, weights), weights)


def s80_s20(values: Floats, weights: Floats) -> float:
    """Income above the 80% quantile, over income at or below the 20% quantile."""
    low, high = quantiles(values, weights, [0.2, 0.8])
    income = weights * values
    if not (values > high).any():
        return math.nan
    return ratio(income[values > high].sum(), income[values <= low].sum())


def poverty_line(values: Floats, weights: Floats) -> float:
    return POVERTY_LINE * float(quantiles(values, weights, [0.5])[0])


def poverty_rate(values: Floats, weights: Floats, line: float) -> float:
    return ratio(weights[values < line].sum(), weights.sum())


def poverty_gap(values: Floats, weights: Floats, line: float) -> float:
    """How far the median of the poor is below the line, as a share of it; 0 if nobody is poor."""
    poor = values < line
    if not poor.any():
        return 0.0
    return ratio(line - quantiles(values[poor], weights[poor], [0.5])[0], line)


def atkinson(values: Floats, weights: Floats, aversion: float) -> float:
    """Of positive values: no others have a logarithm or a root."""
    if len(values) == 0:
        return math.nan
    if aversion == 1:
        equivalent = np.exp(np.average(np.log(values), weights=weights))
    else:
        equivalent = np.average(values ** (1 - aversion), weights=weights) ** (1 / (1 - aversion))
    return float(1 - equivalent / np.average(values, weights=weights))
