"""How far a price level can move from one observation to the next.

A rate among levels, a slipped decimal point, a code for a missing value and a change of base all
show as a jump. The limits are assumed. They leave room for the largest true steps in the indices of
Spain and the euro area, which are a fall of 41% and a rise of 68%, and for a tripling of energy.
"""

from typing import NamedTuple

import polars as pl

from whopays.catalog.errors import InputError, Problem
from whopays.catalog.notes import Notes
from whopays.catalog.reference.periods import position

_SHORT_STEP = 3  # years


class StepLimits(NamedTuple):
    """These are the bounds on a level over the one before it."""

    lowest: float
    highest: float

    def over(self, years: float) -> "StepLimits":
        """Return the limits for a step of so many years. They widen beyond `_SHORT_STEP`."""
        power = max(years / _SHORT_STEP, 1)
        return StepLimits(self.lowest**power, self.highest**power)

    def are_passed(self, ratio: pl.Expr, years: pl.Expr) -> pl.Expr:
        """Return whether a ratio lies beyond them. They widen as in `over`."""
        scaled = ratio ** (1 / (years / _SHORT_STEP).clip(lower_bound=1))
        return (scaled < self.lowest) | (scaled > self.highest)


CREDIBLE = StepLimits(0.25, 5.0)  # a step beyond these is refused
USUAL = StepLimits(0.45, 3.5)  # and one beyond these gets a warning
# A price in the national accounts can move further: that of used cars in the US rose 5.3 times in
# 1955.
_CREDIBLE_IN_SERIES = StepLimits(1 / 7, 7.0)

CAUSES = "a rate among levels, a slipped decimal point, a code for a missing value or a new base"


def check_series_prices(series: pl.DataFrame, place: str, notes: Notes) -> None:
    """Refuse a consumption series in which one good's price jumps, and warn of lesser jumps.

    The series is a full panel in the order of its periods. If all prices jump together, that may be
    a hyperinflation or a new currency, and so it only gets the warning.
    """
    periods = [position(period) for period in series["period"].unique(maintain_order=True)]
    if len(periods) < 2:
        return
    years = pl.lit((periods[1].number - periods[0].number) / periods[0].per_year)
    ratio = pl.col("ratio")
    steps = series.select(
        "period", "good", ratio=pl.col("price") / pl.col("price").shift().over("good")
    )
    beside_others = ratio / ratio.median().over("period")
    faults = steps.filter(
        _CREDIBLE_IN_SERIES.are_passed(ratio, years),
        _CREDIBLE_IN_SERIES.are_passed(beside_others, years),
    )
    if not faults.is_empty():
        period, good, step = faults.row(0)
        message = (
            f"has a price of {good} that moves by {step - 1:+.0%} in {period}. Look for {CAUSES}."
            " Correct it, join goods, or shorten the series."
        )
        raise InputError(Problem(message, place))
    doubts = steps.filter(USUAL.are_passed(ratio, years))
    if not doubts.is_empty():
        period, good, step = doubts.row(0)
        message = (
            f"Prices of the series that jump, such as that of {good} by {step - 1:+.0%} in"
            f" {period}. Look for {CAUSES}."
        )
        notes.warn("index_jump", len(doubts), message)
