"""Weighted statistics, by Eurostat's rules."""

import numpy as np
import pandas as pd


def quantiles(values, weights, shares):
    order = np.argsort(np.asarray(values))
    values, cumulative = np.asarray(values)[order], np.cumsum(np.asarray(weights)[order])
    targets, slack = np.asarray(shares) * cumulative[-1], 1e-11 * cumulative[-1]
    low, high = (np.searchsorted(cumulative, targets + sign * slack) for sign in (-1, 1))
    return (values[low] + values[high]) / 2


def groups(values, weights, count):
    """Deciles, say, from 1."""
    return np.searchsorted(quantiles(values, weights, np.arange(1, count) / count), values) + 1


def means(frame, weights, by):
    weights = pd.Series(np.asarray(weights), frame.index)
    return frame.mul(weights, axis=0).groupby(by).sum().div(weights.groupby(by).sum(), axis=0)


def concentration(values, ranked_by, weights):
    mass = pd.Series(weights).groupby(ranked_by).sum()
    ranks = ((mass.cumsum() - mass / 2) / mass.sum()).loc[ranked_by].to_numpy()
    return np.sum(weights * values * (2 * ranks - 1)) / np.sum(weights * values)


def stacked(frames, name):
    """One table of a mapping's frames, with their keys as a column."""
    table = pd.concat(frames.values(), ignore_index=True)
    codes = np.repeat(range(len(frames)), [len(frame) for frame in frames.values()])
    return table.assign(**{name: pd.Categorical.from_codes(codes, list(frames))})
