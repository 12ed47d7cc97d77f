"""These are weighted statistics, by Eurostat's rules."""

import numpy as np
import pandas as pd


def quantiles(values, weights, shares):
    """Return weighted quantiles. One that falls just between two values is their mean."""
    order = np.argsort(np.asarray(values))
    values = np.asarray(values)[order]
    cumulative = np.cumsum(np.asarray(weights)[order])
    targets = np.asarray(shares) * cumulative[-1]
    slack = 1e-11 * cumulative[-1]  # for rounding in the cumulative sum
    low = np.searchsorted(cumulative, targets - slack)
    high = np.searchsorted(cumulative, targets + slack)
    return (values[low] + values[high]) / 2


def quantile_groups(values, weights, count):
    """Return each value's group, from 1 to `count`. With a count of 10 they are deciles."""
    return np.searchsorted(quantiles(values, weights, np.arange(1, count) / count), values) + 1


def means(frame, weights, by):
    """Return each column's weighted mean in each group."""
    weights = pd.Series(np.asarray(weights), frame.index)
    return frame.mul(weights, axis=0).groupby(by).sum().div(weights.groupby(by).sum(), axis=0)


def concentration(values, ranked_by, weights):
    """Return the concentration index, which is the Gini if the values are ranked by themselves."""
    mass = pd.Series(weights).groupby(ranked_by).sum()
    ranks = ((mass.cumsum() - mass / 2) / mass.sum()).loc[ranked_by].to_numpy()
    return np.sum(weights * values * (2 * ranks - 1)) / np.sum(weights * values)


def stacked(frames, name):
    """Return one table of a mapping's frames, with their keys in the column `name`."""
    table = pd.concat(frames.values(), ignore_index=True)
    codes = np.repeat(range(len(frames)), [len(frame) for frame in frames.values()])
    return table.assign(**{name: pd.Categorical.from_codes(codes, list(frames))})
