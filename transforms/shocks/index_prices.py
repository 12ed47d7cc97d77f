"""What a price index does to a country's goods, and what their basket costs in its first period.

The basket's quantities are the budget survey's. With `P(t)` for a good's price over that in the
survey's year, and `e` for the surveyed spending on it, inflation is the Lowe index

    Σ e P(to) / Σ e P(from) - 1

Its quantities do not depend on `from`, so consecutive periods chain.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.notes import Extent
from whopays.catalog.reference.classifications import ClassificationName
from whopays.catalog.reference.codes import most_specific_code
from whopays.kernels import Floats
from whopays.transforms.harmonise import BudgetSurvey, price_index
from whopays.transforms.prices.concordance import CoicopConcordance
from whopays.transforms.prices.parts import Parts
from whopays.transforms.shocks.inflation import Inflation

# The rates on two baskets differ enough for a warning if the gap passes both of these.
_NOTABLE_GAP = 0.001
_NOTABLE_SHARE_OF_RATE = 0.02


@dataclass(frozen=True)
class IndexPrices:
    """These are the prices that an index gives a country's goods."""

    changes: Floats  # the relative change in the price of each part of a good
    # What each good's baseline quantity costs in the first period, over the spending on it. It is
    # None if the survey's year is unknown.
    price_updates: Floats | None


class _BasketYear(NamedTuple):
    """This is the year of the index at whose prices the basket is taken to have been bought."""

    year: int
    uprating: Floats | float  # what has multiplied each good's spending since then


def follow_index(
    settings: Inflation,
    series: pl.DataFrame,
    concordance: CoicopConcordance,
    budget: BudgetSurvey,
    is_scaled: bool,
    scenario: str,
    notes: Notes,
) -> IndexPrices:
    """Give each good the change in the most detailed series that the index has in both periods.

    `series` are the country's. Spending `is_scaled` if it takes the national accounts' totals.
    """
    spending = budget.households["weight"].to_numpy() @ budget.spending
    series, weights = _series_of_parts(settings, series, concordance, spending, scenario, notes)
    basket_year = _basket_year(series, budget, is_scaled, settings, scenario, notes)
    compared = (int(settings.start[:4]), int(settings.to[:4]))
    used = price_index.used_series(series, weights)
    year = basket_year.year if basket_year else None
    price_index.check_levels(used, compared, settings, notes, scenario, year)
    _note_assumptions(settings, int(weights.any(axis=0).sum()), scenario, notes)
    changes = weights @ series["change"].to_numpy()
    if basket_year is None:
        return IndexPrices(changes, None)

    parts = concordance.parts
    base = _levels_in(basket_year.year, series)
    at_start = 1 + _by_good(weights @ (series["at_start"].to_numpy() / base - 1), parts)
    at_end = 1 + _by_good(weights @ (series["at_end"].to_numpy() / base - 1), parts)

    # A good that spans several series is a small basket itself, whose mix is that of the survey's
    # year. Its parts are moved in proportion, so that together they give that basket's change.
    correction = (at_end / at_start / (1 + _by_good(changes, parts)))[parts.owners]
    is_mixed = np.abs(correction - 1) > 1e-12
    changes = np.where(is_mixed, (1 + changes) * correction - 1, changes)

    price_updates = at_start / basket_year.uprating
    by_good = at_end / at_start - 1
    _warn_of_two_baskets(by_good, spending, price_updates, budget, settings, scenario, notes)
    return IndexPrices(changes, price_updates)


def _by_good(by_part: Floats, parts: Parts) -> Floats:
    """Return the mean over each good's parts, weighted by their shares in the spending on it."""
    return np.bincount(parts.owners, parts.shares * by_part).astype(np.float64)


def _series_of_parts(
    settings: Inflation,
    series: pl.DataFrame,
    concordance: CoicopConcordance,
    spending: Floats,
    scenario: str,
    notes: Notes,
) -> tuple[pl.DataFrame, Floats]:
    """Return the series that have both periods, and their weights in each part's price."""
    series = series.sort("coicop")
    edition = price_index.edition_of(series, settings)
    parts = concordance.parts
    priced = price_index.PricedGoods(
        codes=[parts.goods[owner] for owner in parts.owners],
        spending=spending[parts.owners] * parts.shares,
        is_purchase=concordance.is_purchase,
    )
    weights = _weights(series, edition, concordance, notes)
    price_index.warn_of_gaps(series, weights, priced, notes, scenario)
    series = series.drop_nulls("change")
    if series.is_empty():
        message = (
            f"has no index for {notes.country} in both periods. Correct from and to, or give both"
            " on one base."
        )
        raise InputError(Problem(message))

    weights = _weights(series, edition, concordance, notes)
    return series, price_index.with_all_items_for_the_rest(weights, series, priced, notes, scenario)


def _weights(
    series: pl.DataFrame, edition: ClassificationName, concordance: CoicopConcordance, notes: Notes
) -> Floats:
    """Return the weight of each of the index's series in each part's price, as parts by series."""
    codes = series["coicop"].to_list()
    weights = concordance.weights(codes, edition, notes)
    for part, position in enumerate(concordance.exact_codes(codes, edition, notes)):
        # Where the index has just this good, the office's weights inside it are better than ours.
        if position is not None:
            weights[part] = np.arange(len(codes)) == position
    return weights


def _basket_year(
    series: pl.DataFrame,
    budget: BudgetSurvey,
    is_scaled: bool,
    settings: Inflation,
    scenario: str,
    notes: Notes,
) -> _BasketYear | None:
    """Return the survey's year or, if the index lacks that, the nearest that it has.

    Uprating keeps quantities, so it is undone, and the index that it used moves no rate. The
    uprated amounts serve only if the index is nearer to their year, or if they were scaled to that
    year's national accounts.
    """
    survey = budget.surveys.row(0, named=True)
    if survey["spending_year"] is None:
        message = (
            f"The budget survey's year is unknown, so its spending is taken to be at the prices of"
            f" {settings.start}, and periods do not chain. Give the survey its year."
        )
        notes.warn("basket_year", 1, message, scenario)
        return None
    baskets = [_BasketYear(survey["spending_year"], budget.goods["uprating_factor"].to_numpy())]
    if survey["uprated_to"]:
        uprated = _BasketYear(survey["uprated_to"], 1.0)
        baskets = [uprated] if is_scaled else [*baskets, uprated]

    months = dict(price_index.yearly_levels(series).select("year", "months").iter_rows())
    basket, year = min(
        ((basket, year) for basket in baskets for year in sorted(months)),
        key=lambda pair: (abs(pair[0].year - pair[1]), -months[pair[1]]),
    )
    if year != basket.year:
        message = (
            f"The index lacks {basket.year}, the year of the spending, which is taken to be at the"
            f" prices of {year}. Give an index that covers {basket.year}."
        )
        notes.warn("basket_year", 1, message, scenario)
    elif months[year] < price_index.MONTHS:
        message = (
            f"The index has only {months[year]} of the months of {year}, the year of the spending,"
            " which is taken to be at their prices. Give an index that covers the whole year."
        )
        notes.warn("basket_year", 1, message, scenario)
    return _BasketYear(year, basket.uprating)


def _levels_in(year: int, series: pl.DataFrame) -> Floats:
    """Return each series' level in a year. The series are sorted by code.

    A series that lacks the year moves to it as the nearest broader series does, from the nearest
    year that both have. With no broader series, it stands still.
    """
    histories: dict[str, dict[int, float]] = {}
    for code, years in series.select("coicop", "years").iter_rows():
        history = {entry["year"]: entry["level"] for entry in years}
        if year not in history:
            broader = histories.get(most_specific_code(histories, code) or "", {})
            shared_years = history.keys() & broader.keys() or history.keys()
            _, link = min((abs(other - year), other) for other in shared_years)
            growth = broader[year] / broader[link] if link in broader else 1.0
            history[year] = history[link] * growth
        histories[code] = history
    return np.array([history[year] for history in histories.values()])


def _warn_of_two_baskets(
    changes: Floats,
    spending: Floats,
    price_updates: Floats,
    budget: BudgetSurvey,
    settings: Inflation,
    scenario: str,
    notes: Notes,
) -> None:
    """Warn if the baseline's basket, which gains rest on, has another inflation than the rate's."""
    if spending.sum() <= 0:
        return
    at_start = spending * price_updates
    rate = at_start @ changes / at_start.sum()
    gap = spending @ changes / spending.sum() - rate
    if abs(gap) < max(_NOTABLE_GAP, _NOTABLE_SHARE_OF_RATE * abs(rate)):
        return
    share = min(abs(gap) / max(abs(rate), _NOTABLE_GAP), 1.0)
    message = (
        f"Inflation is on the basket at the prices of {settings.start}, but gains and revenue are"
        f" on the baseline's. They reflect a rate that is {'higher' if gap > 0 else 'lower'} by"
        f" {'at least ' if share == 1 else ''}{share:.0%} of its size."
    )
    survey = budget.surveys.row(0, named=True)
    first_year = settings.start[:4]
    baseline_year = survey["uprated_to"] or survey["spending_year"]
    if settings.start == first_year or baseline_year != int(first_year):
        message += f" To bring them together, uprate to {first_year}, with this index as prices."
    notes.warn("baseline_basket", 1, message, scenario, Extent(share=share))


def _note_assumptions(settings: Inflation, series_used: int, scenario: str, notes: Notes) -> None:
    message = (
        f"Prices move as {series_used} series of the index did from {settings.start} to"
        f" {settings.to}. Incomes and tax rates stay the baseline's, and so does the spending that"
        " gains and revenue rest on."
    )
    notes.info("assumption", series_used, message, scenario)
    first_season = settings.start[4:]
    last_season = settings.to[4:]
    if first_season and last_season and first_season != last_season:
        message = (
            f"{settings.start} and {settings.to} are different times of the year, so that sales and"
            " holiday prices count as inflation."
        )
        notes.warn("seasons_differ", 1, message, scenario)
