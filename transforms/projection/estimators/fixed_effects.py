"""This module takes the fixed effects out of a panel, and finds the columns that they explain."""

import numpy as np

from whopays.kernels import Floats, Ints

# Variation below this share of a column's size is only rounding.
ROUNDING = 1e-10


def within(values: Floats, units: Ints) -> Floats:
    """Return the within transformation, which is each column less its unit's mean."""
    _, unit_of_row, counts = np.unique(units, return_inverse=True, return_counts=True)
    sums = np.column_stack([np.bincount(unit_of_row, column) for column in values.T])
    means: Floats = sums / counts[:, None]
    return values - means[unit_of_row]


def first_collinear_column(columns: Floats, units: Ints) -> int | None:
    """Return the first column that the fixed effects and the columns before it explain entirely."""
    unexplained = np.abs(np.diag(np.linalg.qr(within(columns, units), mode="r")))
    collinear = np.flatnonzero(unexplained <= ROUNDING * np.linalg.norm(columns, axis=0))
    return int(collinear[0]) if len(collinear) > 0 else None
