"""This module rakes: it scales amounts until they have given sums in overlapping groups.

Amounts are households by items, and groups are households by groupings.
"""

import numpy as np

from whopays.kernels import Floats, Ints

MOST_ROUNDS = 30
CONVERGED = 1e-3  # the largest relative step of a round


def raking_factors(amounts: Floats, targets: Floats, weights: Floats, groups: Ints) -> list[Floats]:
    """Return the factors that give `amounts` the weighted sums of `targets` in every group.

    Each grouping has a matrix of groups by items. This is iterative proportional fitting.
    """
    cells, cell_of_household = np.unique(groups, axis=0, return_inverse=True)
    by_cell = _sums_by_group(amounts * weights[:, None], cell_of_household.ravel())
    targets_by_cell = _sums_by_group(targets * weights[:, None], cell_of_household.ravel())
    wanted = [_sums_by_group(targets_by_cell, of_cells) for of_cells in cells.T]
    factors = [np.ones_like(sums) for sums in wanted]
    for _ in range(MOST_ROUNDS):
        largest_step = 0.0
        for grouping, of_cells in enumerate(cells.T):
            sums = _sums_by_group(by_cell, of_cells)
            step = np.divide(wanted[grouping], sums, out=np.ones_like(sums), where=sums > 0)
            factors[grouping] *= step
            by_cell *= step[of_cells]
            largest_step = max(largest_step, np.abs(step - 1).max())
        if largest_step < CONVERGED:
            break
    return factors


def raked(amounts: Floats, factors: list[Floats], groups: Ints) -> Floats:
    """Return the amounts times the factors of each household's groups, where those have any."""
    amounts = amounts.copy()
    for of_grouping, of_households in zip(factors, groups.T, strict=True):
        has_factor = (of_households >= 0) & (of_households < len(of_grouping))
        ones_last = np.vstack([of_grouping, np.ones(amounts.shape[1])])
        amounts *= ones_last[np.where(has_factor, of_households, -1)]
    return amounts


def _sums_by_group(amounts: Floats, groups: Ints) -> Floats:
    """Return the sums of the rows of `amounts`, with a row for each group from 0 to the highest."""
    items = amounts.shape[1]
    places = groups[:, None] * items + np.arange(items)
    sums = np.bincount(places.ravel(), amounts.ravel())
    return np.asarray(sums, np.float64).reshape(-1, items)
