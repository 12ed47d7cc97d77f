"""From a survey's year and currency to the study's (Capéau et al. 2022, §2.2.1-2.2.2)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.classifications import ClassificationName, in_divisions_of_1999
from whopays.catalog.reference.codes import ALL, most_specific
from whopays.catalog.reference.hicp import hicp
from whopays.catalog.study.schema import Index, Uprating

USUAL_GROWTH = (-0.04, 0.2)  # of incomes, a year


@dataclass(frozen=True)
class Years:
    """Of the taxes and of the results, if the study says; and of the survey's amounts."""

    taxes: int | None
    policy: int | None
    income: int | None
    spending: int | None


def income_factor(settings: Uprating | None, years: Years, households: int, notes: Notes) -> float:
    """Without an index of their own, incomes move with all prices, as in the paper."""
    reached = years.policy if settings else years.income
    if years.taxes and reached not in (None, years.taxes):
        notes.warn(
            "not_uprated",
            households,
            f"Households whose amounts are of {reached}, under the taxes of {years.taxes}. "
            f"uprate: {years.taxes} would bring them to that year.",
        )
    if settings is None:
        return 1.0
    factor = _growth(
        settings.incomes or (settings.prices or hicp())[ALL], years.income, years.policy
    )
    yearly = factor ** (1 / ((years.policy or 0) - (years.income or 0) or 1)) - 1
    notes.warn(
        "odd_index",
        households * (not USUAL_GROWTH[0] < yearly < USUAL_GROWTH[1]),
        f"Households whose incomes move by {yearly:+.1%} a year. Check that the index has levels, "
        "such as 100 and 102.1, and not rates.",
    )
    index = "the study's index" if settings.incomes or settings.prices else "the euro area's HICP"
    notes.info(
        "assumption" if not settings.incomes else "uprated_income",
        households * (years.income != years.policy),
        f"Incomes were uprated from {years.income} to {years.policy} by {factor - 1:+.1%}, with "
        f"{index}{'' if settings.incomes else ' of all prices'}.",
    )
    return factor


def price_factors(
    settings: Uprating,
    years: Years,
    goods: Sequence[str],
    name: ClassificationName | None,
    notes: Notes,
) -> dict[str, float]:
    """Each good's spending moves with its price, so that quantities stay as they were surveyed."""
    indices: Mapping[str, Index] = settings.prices or hicp()
    codes = goods if settings.prices else in_divisions_of_1999(goods, name)
    factors = {
        good: _growth(most_specific(indices, code, {}), years.spending, years.policy)
        for good, code in zip(goods, codes, strict=True)
    }
    low, high = min(factors.values()) - 1, max(factors.values()) - 1
    notes.info(
        "uprated_spending" if settings.prices else "assumption",
        len(goods) * (years.spending != years.policy),
        f"Spending was uprated from {years.spending} to {years.policy} with "
        + ("the study's prices" if settings.prices else "the euro area's HICP")
        + f", by {low:+.1%} to {high:+.1%} depending on the good.",
    )
    return factors


def _growth(index: Index, start: int | None, end: int | None) -> float:
    if start is None or end is None:
        raise InputError(Problem("has no year to be uprated from. Add year: that of its incomes."))
    if start != end and (lacking := [str(year) for year in (start, end) if year not in index]):
        raise InputError(
            Problem(
                f"is uprated from {start} to {end}, but an index lacks {listed(lacking)}. Give "
                "both years under uprate.incomes and uprate.prices."
            )
        )
    return 1.0 if start == end else index[end] / index[start]
