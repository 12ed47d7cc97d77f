"""Warnings about a survey that is well formed, but unlike any real one. Nothing is changed."""

from itertools import compress

import numpy as np
import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.tables.surveys import MIN_INCOME
from whopays.kernels import Floats

# Of the median household's spending over its income. A wrong period is a factor of 4 to 52.
SPENDING_RATIOS = (0.25, 2.5)
WITHOUT_SPENDING = 0.02  # of households
OUTLIER = 500  # times the median household's income, or its total spending


def warn_of_incomes(households: pl.DataFrame, notes: Notes) -> None:
    incomes = households["income"].to_numpy()
    if (incomes > 0).any():
        notes.warn(
            "extreme_income",
            (np.abs(incomes) > OUTLIER * np.median(incomes[incomes > 0])).sum(),
            f"Incomes over {OUTLIER} times the median. Check that none is a code for a missing "
            "value, such as 99999999.",
        )


def warn_of_spending(incomes: Floats, baskets: Floats, codes: list[str], notes: Notes) -> None:
    spends = np.asarray(baskets.any(axis=1))
    if (~spends).sum() > WITHOUT_SPENDING * len(spends):
        notes.warn(
            "many_without_spending",
            (~spends).sum(),
            f"Households, of {len(spends):,}, with no spending at all, and so no tax. Check "
            "that the file of spending is whole.",
        )
    if not spends.any():
        return
    totals = baskets.sum(axis=1)
    limit = OUTLIER * np.median(np.abs(totals[spends]))
    is_extreme = (baskets > limit) | (baskets < -limit)
    notes.warn(
        "extreme_spending",
        np.count_nonzero(is_extreme),
        f"Amounts over {OUTLIER} times the median household's whole spending. Check that none is a "
        "code for a missing value, such as 99999999. "
        f"Codes: {listed(compress(codes, is_extreme.any(axis=0)))}.",
    )
    if (earns := spends & (incomes > MIN_INCOME)).any():
        ratio = np.median(totals[earns] / incomes[earns])
        notes.warn(
            "spending_unlike_income",
            earns.sum() * (not SPENDING_RATIOS[0] < ratio < SPENDING_RATIOS[1]),
            f"Households whose spending is typically {ratio:.2g} times their income. Check the "
            "period and unit of both, and that the survey has all goods.",
        )
