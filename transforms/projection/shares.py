"""Shares and ratios that stay defined where a table has nothing, and positive as prices move."""

import numpy as np

from whopays.kernels import Floats

FLOOR = 0.25  # of its first value, below which a share falls ever more slowly


def above_zero(growth: Floats) -> Floats:
    """The factor itself down to `FLOOR`, and then a curve with that slope that never reaches 0."""
    if growth.min(initial=1) >= FLOOR:
        return growth
    return np.where(growth < FLOOR, FLOOR**2 / (2 * FLOOR - np.minimum(growth, FLOOR)), growth)


def ratio(part: Floats, whole: Floats, otherwise: float | Floats = 0.0) -> Floats:
    return np.where(whole != 0, part / np.where(whole != 0, whole, 1), otherwise)


def shares_of(amounts: Floats) -> Floats:
    """Along the last axis. Where there is nothing, the first has it all."""
    return ratio(amounts, amounts.sum(axis=-1, keepdims=True), np.eye(amounts.shape[-1])[0])
