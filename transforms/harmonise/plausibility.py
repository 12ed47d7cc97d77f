"""Warnings about a survey that is well formed, but unlike any real one. Nothing is changed."""

import numpy as np
import polars as pl

from whopays.catalog import Notes
from whopays.catalog.problems import listed
from whopays.catalog.surveys import MIN_INCOME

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


def warn_of_spending(households: pl.DataFrame, spending: pl.DataFrame, notes: Notes) -> None:
    totals = spending.group_by("household_id").agg(total=pl.col("amount").sum())
    if len(households) - len(totals) > WITHOUT_SPENDING * len(households):
        notes.warn(
            "many_without_spending",
            len(households) - len(totals),
            f"Households, of {len(households):,}, with no spending at all, and so no tax. Check "
            "that the file of spending is whole.",
        )
    if totals.is_empty():
        return
    typical = np.median(np.abs(totals["total"].to_numpy()))
    extreme = spending.filter(pl.col("amount").abs() > OUTLIER * typical)["coicop"]
    notes.warn(
        "extreme_spending",
        len(extreme),
        f"Amounts over {OUTLIER} times the median household's whole spending. Check that none is a "
        f"code for a missing value, such as 99999999. Codes: {listed(extreme.unique().sort())}.",
    )
    earners = households.filter(pl.col("income") > MIN_INCOME).join(totals, on="household_id")
    ratio = earners.select((pl.col("total") / pl.col("income")).median()).item()
    if ratio is not None and not SPENDING_RATIOS[0] < ratio < SPENDING_RATIOS[1]:
        notes.warn(
            "spending_unlike_income",
            len(earners),
            f"Households whose spending is typically {ratio:.2g} times their income. Check the "
            "period and unit of both, and that the survey has all goods.",
        )
