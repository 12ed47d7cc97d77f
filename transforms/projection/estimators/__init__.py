"""The macro model's estimators, on panels with fixed effects (Kratena et al. 2017).

`translog` fits cost shares, and `error_correction` a long-run relation with the adjustment to it.
Both raise `LinAlgError`, with a cause and a remedy, where the data identify nothing. What both do
to a panel is here.
"""

import numpy as np

from whopays.kernels import Floats, Ints

ROUNDING = 1e-10  # of a column's size: less variation than this is none


def within(values: Floats, units: Ints) -> Floats:
    """Each column less its unit's mean, which takes out the fixed effects."""
    _, index, counts = np.unique(units, return_inverse=True, return_counts=True)
    sums = np.column_stack([np.bincount(index, column) for column in values.T])
    means: Floats = sums / counts[:, None]
    return values - means[index]


def first_dependent(columns: Floats, units: Ints) -> int | None:
    """The first column that the fixed effects and the columns before it explain entirely."""
    unexplained = np.abs(np.diag(np.linalg.qr(within(columns, units), mode="r")))
    dependent = np.flatnonzero(unexplained <= ROUNDING * np.linalg.norm(columns, axis=0))
    return int(dependent[0]) if len(dependent) else None
