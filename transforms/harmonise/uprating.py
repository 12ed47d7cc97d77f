"""This module uprates a survey's amounts to the study's year (Capéau et al. 2022, §2.2.1-2.2.2)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.notes import Extent
from whopays.catalog.reference.classifications import ClassificationName, in_divisions_of_1999
from whopays.catalog.reference.codes import ALL, TOTAL, most_specific
from whopays.catalog.reference.hicp import hicp
from whopays.catalog.study.price_index import Index, PriceIndexFile
from whopays.catalog.study.schema import Uprating
from whopays.catalog.tables.price_levels import CAUSES, CREDIBLE, USUAL
from whopays.transforms.harmonise import price_index

# The usual range of incomes' growth in a year.
LOWEST_GROWTH = -0.04
HIGHEST_GROWTH = 0.2

_EURO_AREA = "the euro area's HICP"


@dataclass(frozen=True)
class UpratingYears:
    """These are the years that uprating compares. One that nothing states is None."""

    taxes: int | None
    results: int | None  # the year to uprate to
    income: int | None  # of the survey's incomes
    spending: int | None  # of the survey's spending


def income_factor(
    settings: Uprating | None,
    years: UpratingYears,
    households: int,
    notes: Notes,
    index_series: pl.DataFrame | None = None,
) -> float:
    """Return the factor that takes incomes from the survey's year to that of the results.

    Without an index of their own, incomes move with all prices, as in the paper. `index_series`
    has the country's rows of any file under `uprate.prices`.
    """
    year_reached = years.results if settings else years.income
    if years.taxes and year_reached not in (None, years.taxes):
        notes.warn(
            "not_uprated",
            households,
            f"Households whose amounts are of {year_reached}, under the taxes of {years.taxes}. "
            f"uprate: {years.taxes} would bring them to that year.",
        )
    if settings is None:
        return 1.0

    factor = _income_growth(settings, years.income, years.results, notes, index_series)
    assert years.income is not None and years.results is not None  # `_growth` refuses without them
    years_between = years.results - years.income
    if years_between:
        yearly_growth = factor ** (1 / years_between) - 1
        if not LOWEST_GROWTH < yearly_growth < HIGHEST_GROWTH:
            notes.warn(
                "odd_index",
                households,
                f"Households whose incomes move by {yearly_growth:+.1%} a year. Check that the "
                "index has levels, such as 100 and 102.1, and not rates.",
            )
        message = (
            f"Incomes were uprated from {years.income} to {years.results} by {factor - 1:+.1%}"
        )
        if settings.incomes:
            notes.info("uprated_income", households, f"{message}, with the study's index.")
        elif settings.prices:
            notes.info(
                "assumption", households, f"{message}, with the study's index of all prices."
            )
        else:
            message += (
                f", with {_EURO_AREA} of all prices. Give the country's own index as"
                " uprate.incomes."
            )
            extent = Extent(share=abs(factor - 1) / factor)
            notes.warn("foreign_index", households, message, extent=extent)
    return factor


def _income_growth(
    settings: Uprating,
    start: int | None,
    end: int | None,
    notes: Notes,
    index_series: pl.DataFrame | None,
) -> float:
    """Return the factor by which incomes grow between two years."""
    if settings.incomes:
        return _growth(settings.incomes, start, end)
    if not isinstance(settings.prices, PriceIndexFile):
        return _growth((settings.prices or hicp())[ALL], start, end)
    if start is None or end is None or start == end:
        return _growth({}, start, end)

    assert index_series is not None
    series = price_index.between_years(index_series, start, end, notes).drop_nulls("change")
    all_items = series.filter(coicop=TOTAL)
    if all_items.is_empty():
        message = (
            f"has no index of all items for {start} and {end}, by which to uprate incomes. Add it"
            f" as {TOTAL}, or give uprate.incomes."
        )
        raise InputError(Problem(message, index_series["file"][0]))
    price_index.check_levels(all_items, (start, end), settings.prices, notes)
    return float(1 + all_items["change"][0])


def price_factors(
    settings: Uprating,
    years: UpratingYears,
    spending: Mapping[str, float],
    classification: ClassificationName | None,
    notes: Notes,
    index_series: pl.DataFrame | None = None,
) -> list[float]:
    """Return the factor that takes each good's spending to the year of the results.

    `spending` has each good's total. It moves with the good's price, so that quantities stay as
    they were surveyed.
    """
    goods = list(spending)
    start = years.spending
    end = years.results
    if start is None or end is None or start == end:
        return [_growth({}, start, end)] * len(goods)
    if isinstance(settings.prices, PriceIndexFile):
        assert index_series is not None
        series = price_index.between_years(index_series, start, end, notes)
        factors = price_index.growth_of_goods(
            series, (start, end), settings.prices, spending, classification, notes
        )
    else:
        indices: Mapping[str, Index] = settings.prices or hicp()
        codes = goods if settings.prices else in_divisions_of_1999(goods, classification)
        factors = [_growth(most_specific(indices, code, {}), start, end) for code in codes]
        if settings.prices:
            _check_written_indices(indices, start, end, bool(settings.incomes), notes)

    index_name = "the study's prices" if settings.prices else _EURO_AREA
    message = (
        f"Spending was uprated from {start} to {end} with {index_name}, by "
        f"{min(factors) - 1:+.1%} to {max(factors) - 1:+.1%} depending on the good."
    )
    if settings.prices:
        notes.info("uprated_spending", len(goods), message)
    else:
        message += (
            " A country's own prices can move very differently, above all for energy: give its"
            " index as uprate.prices."
        )
        totals = np.array(list(spending.values()))
        moved = totals @ np.abs(np.array(factors) - 1)
        extent = Extent(share=moved / max(totals @ factors, 1))
        notes.warn("foreign_index", len(goods), message, extent=extent)
    return factors


def _check_written_indices(
    indices: Mapping[str, Index], start: int, end: int, has_income_index: bool, notes: Notes
) -> None:
    """Refuse an index in the study that collapses, and warn of one that jumps or looks like rates.

    A steep rise may be a hyperinflation, and so only gets the warning.
    """
    first, last = sorted((start, end))
    odd_codes = []
    for code, index in indices.items():
        if first not in index or last not in index:
            continue  # No good takes it, or it would have been refused.
        growth = index[last] / index[first]
        lowest = CREDIBLE.over(last - first).lowest
        if growth < lowest:
            message = (
                f"is uprated by a price index that falls from {index[first]:g} to {index[last]:g}"
                f" for {code}. Look in uprate.prices for {CAUSES}."
            )
            raise InputError(Problem(message))
        usual = USUAL.over(last - first)
        yearly_growth = growth ** (1 / (last - first)) - 1
        is_steady = LOWEST_GROWTH < yearly_growth < HIGHEST_GROWTH
        is_like_rates = 2 < max(index[first], index[last]) < price_index.LOW_LEVEL
        # Without an index of incomes, that of all prices has been checked as theirs.
        must_be_steady = is_like_rates or (code == ALL and has_income_index)
        if not usual.lowest < growth < usual.highest or (must_be_steady and not is_steady):
            odd_codes.append(code)
    message = f"Indices under uprate.prices that jump: {listed(odd_codes)}. Look for {CAUSES}."
    notes.warn("odd_index", len(odd_codes), message)


def _growth(index: Index, start: int | None, end: int | None) -> float:
    """Return the index of the year `end` over that of the year `start`."""
    if start is None or end is None:
        raise InputError(Problem("has no year to be uprated from. Add year: that of its incomes."))
    if start == end:
        return 1.0
    lacking = [str(year) for year in (start, end) if year not in index]
    if lacking:
        raise InputError(
            Problem(
                f"is uprated from {start} to {end}, but an index lacks {listed(lacking)}. Give "
                "both years under uprate.incomes and uprate.prices."
            )
        )
    return index[end] / index[start]
