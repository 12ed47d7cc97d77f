"""What in a consumption series would pass for a response to prices, and is none."""

import numpy as np
from scipy.special import fdtrc

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.study.series import position
from whopays.transforms.demand.system import Series

SEASONAL = 1e-4  # a p-value, small since every good is tested
SPIKE = 0.2, 10  # a move there and back in a log share: at least this, and so many typical moves


def check_series(series: Series, notes: Notes) -> None:
    shares = series.spent / series.spent.sum(axis=1, keepdims=True)
    goods, moves = np.array(series.goods), np.diff(np.log(shares), axis=0)
    if len(moves) < 2:
        return
    back = np.where(
        moves[:-1] * moves[1:] < 0, np.minimum(np.abs(moves[:-1]), np.abs(moves[1:])), 0
    )
    spikes = np.argwhere(back > np.maximum(SPIKE[0], SPIKE[1] * np.median(np.abs(moves), axis=0)))
    places = listed((f"{goods[good]} in {series.periods[t + 1]}" for t, good in spikes), 4)
    message = f"Budget shares that jump for one period, which can decide the estimates: {places}."
    notes.warn("series_outlier", len(spikes), f"{message} Check them, or use other periods.")
    seasonal = goods[_is_seasonal(series.periods[1:], moves)]
    message = f"The shares of {listed(seasonal)} move with the seasons, which no system allows for."
    notes.warn("seasonal", len(seasonal), f"{message} Use adjusted or annual data.")


def _is_seasonal(periods: list[str], moves: np.ndarray) -> np.ndarray:
    """By good: an F test that the mean move is the same in every quarter or month."""
    parts = [number % count for count, number in map(position, periods)]
    seasons, season = np.unique(parts, return_inverse=True)
    if not 1 < len(seasons) <= len(moves) / 2:
        return np.zeros(moves.shape[1], bool)
    means = np.array([moves[season == own].mean(axis=0) for own in range(len(seasons))])[season]
    between, within = ((own**2).sum(axis=0) for own in (means - moves.mean(axis=0), moves - means))
    freedom = len(seasons) - 1, len(moves) - len(seasons)
    ratio = between / np.maximum(within, np.finfo(float).eps) * freedom[1] / freedom[0]
    return np.asarray(fdtrc(*freedom, ratio) < SEASONAL)
