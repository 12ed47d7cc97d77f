"""Warnings of what, in a consumption series, would pass for a response to prices and is none."""

import numpy as np
from scipy.special import fdtrc

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.reference.periods import position
from whopays.kernels import Flags, Floats
from whopays.transforms.demand.system import ConsumptionSeries

SEASONAL_P_VALUE = 1e-4  # small, since every good is tested
# A spike is a move there and back in a log share. It is at least this large,
LEAST_SPIKE = 0.2
# and at least so many times the good's median move.
SPIKE_IN_MEDIAN_MOVES = 10


def check_series(series: ConsumptionSeries, notes: Notes) -> None:
    """Warn of budget shares that jump for one period, or that move with the seasons."""
    moves = np.diff(np.log(series.shares), axis=0)
    if len(moves) < 2:
        return
    spikes = [
        f"{series.goods[good]} in {series.periods[move + 1]}"
        for move, good in np.argwhere(_is_spike(moves))
    ]
    notes.warn(
        "series_outlier",
        len(spikes),
        "Budget shares that jump for one period, which can decide the estimates:"
        f" {listed(spikes, 4)}. Check them, or use other periods.",
    )
    seasonal = np.array(series.goods)[_is_seasonal(series.periods[1:], moves)]
    message = f"The shares of {listed(seasonal)} move with the seasons, which no system allows for."
    notes.warn("seasonal", len(seasonal), f"{message} Use adjusted or annual data.")


def _is_spike(moves: Floats) -> Flags:
    """Return, for each move but the last and each good, whether it is large and is then undone."""
    turns_back = moves[:-1] * moves[1:] < 0
    undone = np.minimum(np.abs(moves[:-1]), np.abs(moves[1:]))
    threshold = np.maximum(LEAST_SPIKE, SPIKE_IN_MEDIAN_MOVES * np.median(np.abs(moves), axis=0))
    return np.asarray(turns_back & (undone > threshold))


def _is_seasonal(periods: list[str], moves: Floats) -> Flags:
    """Return, by good, whether an F test rejects one mean move for every quarter or month."""
    parts_of_year = [number % per_year for per_year, number in map(position, periods)]
    seasons, season_of_move = np.unique(parts_of_year, return_inverse=True)
    if not 1 < len(seasons) <= len(moves) / 2:
        return np.zeros(moves.shape[1], bool)
    means = [moves[season_of_move == season].mean(axis=0) for season in range(len(seasons))]
    fitted = np.array(means)[season_of_move]
    between = ((fitted - moves.mean(axis=0)) ** 2).sum(axis=0)
    within = ((moves - fitted) ** 2).sum(axis=0)
    freedom_between = len(seasons) - 1
    freedom_within = len(moves) - len(seasons)
    statistic = between / np.maximum(within, np.finfo(float).eps) * freedom_within / freedom_between
    return np.asarray(fdtrc(freedom_between, freedom_within, statistic) < SEASONAL_P_VALUE)
