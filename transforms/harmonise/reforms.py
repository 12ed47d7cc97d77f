"""This module turns a joint reform's new incomes into changes from the population's incomes."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from whopays.catalog import Notes
from whopays.catalog.notes import Extent
from whopays.catalog.study.schema import Uprating
from whopays.catalog.study.sources import PERIODS_PER_YEAR, IncomeSource
from whopays.catalog.tables.surveys import COMPANY_CAR, MIN_INCOME
from whopays.transforms.harmonise.uprating import UpratingYears, income_factor

LARGE_CHANGE = 0.25  # of total income: a change beyond it suggests another period or currency
# A reform may well raise all incomes alike, but seldom by more than this factor.
LARGE_COMMON_FACTOR = 1.12
FEWEST_FOR_A_PATTERN = 5  # households


@dataclass(frozen=True)
class SurveyConversion:
    """This is how the population's incomes were brought to the results' year and currency."""

    surveys: pl.DataFrame  # one row, which describes the population's survey
    exchange_rate: float
    uprating: Uprating | None
    index_series: pl.DataFrame | None  # of any file under `uprate.prices`


class _Slip(NamedTuple):
    """A slip is a wrong year, currency or period, which multiplies every income by one factor."""

    factor: float
    explanation: str


def income_changes(
    new_incomes: pl.Series,
    source: IncomeSource,
    named_year: int | None,
    households: pl.DataFrame,
    conversion: SurveyConversion,
    scenario: str,
    notes: Notes,
) -> pl.DataFrame:
    """Return each household's change in income, as the columns `scenario` and `change`.

    `households` is the population's harmonised frame, and `new_incomes` are in its order. Unless
    the source says otherwise, they have the year and currency of the population's file, and so are
    converted as its incomes were. `named_year` is the one that their file's name gives, if any.
    """
    survey = conversion.surveys.row(0, named=True)
    year = source.year
    if year is None and named_year == survey["uprated_to"]:
        year = named_year
    factor = _conversion_factor(year, source, conversion, len(households), notes)
    converted = new_incomes * factor
    if source.format == "euromod" and households.schema.get(COMPANY_CAR) == pl.Float64:
        # A surveyed income holds the company car. EUROMOD's lacks it, but nobody has lost it.
        converted += households[COMPANY_CAR].fill_null(0.0)
    change = converted - households["income"]

    extent = _extent_of(change, households)
    _note_size(change, extent, scenario, notes)
    slips = _possible_slips(year, source, conversion)
    _warn_of_common_factor(converted, households["income"], slips, extent, scenario, notes)
    if source.format == "euromod" and not survey["simulated"]:
        notes.warn(
            "baseline_not_simulated",
            len(change),
            "Households whose new income is simulated, while their baseline income is not. The gap"
            " between model and survey then counts as reform: use EUROMOD's baseline output as the"
            " survey.",
            scenario,
            extent,
        )
    is_stated_and_uprated = source.year and conversion.uprating
    file_year = source.year or named_year
    baseline_year = survey["income_year"]
    if file_year and baseline_year and file_year != baseline_year and not is_stated_and_uprated:
        notes.warn(
            "reform_of_other_year",
            len(change),
            f"Households whose new income is of {file_year}, and their baseline's of"
            f" {baseline_year}. Any growth in between counts as reform, unless uprating matches"
            " it.",
            scenario,
            extent,
        )
    return pl.DataFrame({"scenario": scenario, "change": change})


def _conversion_factor(
    year: int | None,
    source: IncomeSource,
    conversion: SurveyConversion,
    households: int,
    notes: Notes,
) -> float:
    """Return the factor that takes the new incomes to the year and currency of the results."""
    survey = conversion.surveys.row(0, named=True)
    exchange_rate = source.exchange_rate or conversion.exchange_rate
    if conversion.uprating is None or year in (None, survey["income_year"]):
        return float(survey["income_factor"] * (exchange_rate / conversion.exchange_rate))
    years = UpratingYears(taxes=None, results=survey["uprated_to"], income=year, spending=None)
    growth = income_factor(conversion.uprating, years, households, notes, conversion.index_series)
    return exchange_rate * growth


def _extent_of(change: pl.Series, households: pl.DataFrame) -> Extent:
    """Return the change in all incomes, and its size as a share of them."""
    weights = households["weight"].to_numpy()
    all_income = max(weights @ households["income"].abs().to_numpy(), 1)
    amount = weights @ change.to_numpy()
    return Extent(amount=amount, share=abs(amount) / all_income)


def _note_size(change: pl.Series, extent: Extent, scenario: str, notes: Notes) -> None:
    """Count the households whose income changes, with a warning if the change is large."""
    changed = (change != 0).sum()
    message = "Households whose disposable income the reform changes"
    if extent.share and extent.share > LARGE_CHANGE:
        message += f", by {extent.share:.0%} of all income. Check the period and the currency."
        notes.warn("income_change", changed, message, scenario, extent)
    else:
        notes.info("income_change", changed, f"{message}.", scenario, extent)


def _possible_slips(
    year: int | None, source: IncomeSource, conversion: SurveyConversion
) -> list[_Slip]:
    """Return the slips that this study leaves room for, each with the key that mends it."""
    survey = conversion.surveys.row(0, named=True)
    growth = survey["income_factor"] / conversion.exchange_rate
    rate = conversion.exchange_rate
    results_year = survey["uprated_to"]
    slips = []
    if year == results_year:
        words = (
            f"the uprating undone. If the file is of {survey['income_year']}, give that as year."
        )
        slips.append(_Slip(1 / growth, words))
    else:
        words = f"the uprating factor. If the file is of {results_year} already, add year: "
        slips.append(_Slip(growth, f"{words}{results_year}."))
    if source.exchange_rate is None and rate != 1:
        words = "the exchange rate. If the file is converted already, add exchange_rate: 1."
        slips.append(_Slip(rate, words))
        words = (
            "the uprating and the exchange rate. If the file has both already, add year:"
            f" {results_year} and exchange_rate: 1."
        )
        slips.append(_Slip(growth * rate, words))
    if source.format == "table":
        for period, per_year in PERIODS_PER_YEAR.items():
            words = f"that of another period. If the file is by the {period}, add period: {period}."
            slips.append(_Slip(PERIODS_PER_YEAR[source.period] / per_year, words))
    return [slip for slip in slips if abs(slip.factor - 1) > 0.002]


def _warn_of_common_factor(
    new_incomes: pl.Series,
    incomes: pl.Series,
    slips: list[_Slip],
    extent: Extent,
    scenario: str,
    notes: Notes,
) -> None:
    """Warn if incomes change by the factor of some slip, or nearly all by any one large factor."""
    is_comparable = (incomes > MIN_INCOME) & (new_incomes > 0)
    log_ratios = np.log((new_incomes / incomes).filter(is_comparable).to_numpy())
    if not len(log_ratios):
        return
    typical = float(np.median(log_ratios))
    found = [slip for slip in slips if _shows(np.log(slip.factor), log_ratios)]
    if found:
        slip = min(found, key=lambda slip: abs(np.log(slip.factor) - typical))
        message = f"Households whose incomes change by about {slip.factor:.3g} times, which is "
        message += slip.explanation
    elif (
        len(log_ratios) >= FEWEST_FOR_A_PATTERN
        and abs(typical) > np.log(LARGE_COMMON_FACTOR)
        and _share_near(typical, log_ratios, abs(typical) / 3) >= 0.8
    ):
        message = (
            f"Households whose incomes nearly all change by about {np.exp(typical):.2g} times. If"
            " that is not the reform, give the file its year, period or exchange_rate."
        )
    else:
        return
    notes.warn("common_factor", len(log_ratios), message, scenario, extent)


def _shows(log_factor: float, log_ratios: NDArray[np.float64]) -> bool:
    """Return whether the changes in incomes show a factor, with or without a reform on top of it.

    Either the many households that the reform leaves alone have just that factor, or nearly all
    households lie around it.
    """
    size = abs(log_factor)
    if _share_near(log_factor, log_ratios, min(size / 10, 0.001)) >= 0.25:
        return True
    is_centred = abs(np.median(log_ratios) - log_factor) < min(size / 10, 0.1)
    return bool(is_centred) and _share_near(log_factor, log_ratios, size / 2) >= 0.75


def _share_near(centre: float, values: NDArray[np.float64], distance: float) -> float:
    return float(np.mean(np.abs(values - centre) <= distance))
