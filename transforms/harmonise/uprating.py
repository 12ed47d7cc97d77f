"""This module uprates a survey's amounts to the study's year (Capéau et al. 2022, §2.2.1-2.2.2)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.classifications import ClassificationName, in_divisions_of_1999
from whopays.catalog.reference.codes import ALL, most_specific
from whopays.catalog.reference.hicp import hicp
from whopays.catalog.study.schema import Index, Uprating

# The usual range of incomes' growth in a year.
LOWEST_GROWTH = -0.04
HIGHEST_GROWTH = 0.2


@dataclass(frozen=True)
class UpratingYears:
    """These are the years that uprating compares. One that nothing states is None."""

    taxes: int | None
    results: int | None  # the year to uprate to
    income: int | None  # of the survey's incomes
    spending: int | None  # of the survey's spending


def income_factor(
    settings: Uprating | None, years: UpratingYears, households: int, notes: Notes
) -> float:
    """Return the factor that takes incomes from the survey's year to that of the results.

    Without an index of their own, incomes move with all prices, as in the paper.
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

    if settings.incomes:
        index = settings.incomes
        index_name = "the study's index"
    elif settings.prices:
        index = settings.prices[ALL]
        index_name = "the study's index of all prices"
    else:
        index = hicp()[ALL]
        index_name = "the euro area's HICP of all prices"
    factor = _growth(index, years.income, years.results)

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
        notes.info(
            "uprated_income" if settings.incomes else "assumption",
            households,
            f"Incomes were uprated from {years.income} to {years.results} by {factor - 1:+.1%}, "
            f"with {index_name}.",
        )
    return factor


def price_factors(
    settings: Uprating,
    years: UpratingYears,
    goods: Sequence[str],
    classification: ClassificationName | None,
    notes: Notes,
) -> list[float]:
    """Return the factor that takes each good's spending to the year of the results.

    Spending moves with the good's price, so that quantities stay as they were surveyed.
    """
    indices: Mapping[str, Index] = settings.prices or hicp()
    codes = goods if settings.prices else in_divisions_of_1999(goods, classification)
    factors = [
        _growth(most_specific(indices, code, {}), years.spending, years.results) for code in codes
    ]
    if years.spending != years.results:
        index_name = "the study's prices" if settings.prices else "the euro area's HICP"
        notes.info(
            "uprated_spending" if settings.prices else "assumption",
            len(goods),
            f"Spending was uprated from {years.spending} to {years.results} with {index_name}, by "
            f"{min(factors) - 1:+.1%} to {max(factors) - 1:+.1%} depending on the good.",
        )
    return factors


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
