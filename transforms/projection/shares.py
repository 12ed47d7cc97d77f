"""These shares and ratios stay defined where a table has nothing, and positive as prices move."""

import numpy as np

from whopays.kernels import Flags, Floats

# Below this fraction of its first value, a share falls ever more slowly.
FLOOR = 0.25


def above_zero(factor: Floats) -> Floats:
    """Bend a growth factor so that it never reaches zero.

    The factor is unchanged down to `FLOOR`. Below that it is `FLOOR² / (2 FLOOR - factor)`, which
    has the same value and slope there.
    """
    if factor.min(initial=1) >= FLOOR:
        return factor
    bent = FLOOR**2 / (2 * FLOOR - np.minimum(factor, FLOOR))
    return np.where(factor < FLOOR, bent, factor)


def ratio(part: Floats, whole: Floats, otherwise: float | Floats = 0.0) -> Floats:
    """Return `part / whole`, or `otherwise` where the whole is zero."""
    is_defined = whole != 0
    return np.where(is_defined, part / np.where(is_defined, whole, 1), otherwise)


def log_ratio(part: Floats, whole: Floats, where: Flags) -> Floats:
    """Return `ln(part / whole)` where the flags are true, and zero elsewhere."""
    return np.asarray(np.log(np.where(where, ratio(part, whole), 1)))


def shares_of(amounts: Floats) -> Floats:
    """Return shares along the last axis. Where there is nothing, the first item has it all."""
    all_in_first = np.eye(amounts.shape[-1])[0]
    return ratio(amounts, amounts.sum(axis=-1, keepdims=True), all_in_first)
