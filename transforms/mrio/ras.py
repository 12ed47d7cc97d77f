"""Fitting a bridge to the table's household demand by RAS, or biproportional scaling."""

import numpy as np

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.kernels import Floats

MAX_STEPS = 2000
TOLERANCE = 1e-12  # of a share's change in one step
MOST_SCALING = 1.5  # of a sector, where the totals cannot be met
FAR_MOVED = 0.25  # of one code's spending
MET = 1e-6  # the share of spending by which RAS may miss its totals


def ras(shares: Floats, totals: Floats, targets: Floats, most: float = 1e12) -> Floats:
    """Scale the columns and rows of `shares` until `totals @ shares` is in proportion to `targets`.

    The result is `diag(r) shares diag(s)`. Each step sets the columns' factors `s` to meet the
    targets, and then the rows' factors `r` so that each row adds up to 1.

    No column is scaled by more than `most`, up or down. Rows add up to 1 whether or not the targets
    are met, and one with no total stays as it is.
    """
    has_total = totals > 0
    start = shares[has_total]
    weights = totals[has_total]
    is_reached = weights @ start > 0
    targets = targets * weights.sum() / (targets[is_reached].sum() or 1)
    column_factors = np.ones(len(targets))
    scaled = start
    for _ in range(MAX_STEPS):
        column_factors[is_reached] *= targets[is_reached] / (weights @ scaled)[is_reached]
        column_factors = np.clip(column_factors, 1 / most, most)
        previous = scaled
        scaled = start * column_factors / (start @ column_factors)[:, None]
        if np.abs(scaled - previous).max(initial=0) < TOLERANCE:
            break
    fitted = shares.copy()
    fitted[has_total] = scaled
    return fitted


def fit_to_demand(
    codes: list[str], shares: Floats, spending: Floats, demand: Floats, notes: Notes
) -> Floats:
    """Scale a bridge so that the `spending` on its codes divides among sectors as `demand` does.

    `shares` has a row for each code, and a column for each sector.
    """

    def misplaced(bridge: Floats) -> float:
        """Return the share of spending that is in other sectors than in the table."""
        gaps = spending @ bridge / spending.sum() - demand / demand.sum()
        return float(np.abs(gaps).sum() / 2)

    fitted = ras(shares, spending, demand)
    outcome = "now none is"
    if misplaced(fitted) > MET:  # it has run toward a corner, and emptied true links on the way
        fitted = ras(shares, spending, demand, MOST_SCALING)
        outcome = (
            f"{misplaced(fitted):.1%} still is: the totals cannot be met, so no sector was scaled"
            f" more than {MOST_SCALING:g} times"
        )
    moved = np.abs(fitted - shares).sum(axis=1) / 2
    top_rows = np.argsort(-moved, kind="stable")[:3]
    most_moved = listed(f"{codes[row]} ({moved[row]:.0%})" for row in top_rows)
    record = notes.warn if moved.max() > FAR_MOVED else notes.info
    record(
        "ras",
        np.count_nonzero(spending),
        f"Codes of the bridge that RAS fitted to the table's household demand."
        f" {misplaced(shares):.1%} of spending was in other sectors than there, and {outcome}."
        f" These moved most: {most_moved}.",
    )
    return fitted
