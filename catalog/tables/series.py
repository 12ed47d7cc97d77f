"""The table of a consumption series, and the checks that it is a full panel.

A consumption series has a country's spending on each good, and the good's price, in each period.
The demand systems that are estimated over time need every good in every period, with no gaps.
"""

from itertools import pairwise

import polars as pl

from whopays.catalog.errors import InputError, Problem, did_you_mean, listed, refuse
from whopays.catalog.notes import Notes
from whopays.catalog.reference.periods import PERIOD_ADVICE, plain_period, position
from whopays.catalog.tables.price_levels import check_series_prices
from whopays.catalog.tables.totals import totals_among

_LABELS = ("period", "good")
_NUMBERS = ("expenditure", "price")
COLUMNS = (*_LABELS, *_NUMBERS)

# Rounding may leave this share of all spending between a total and the sum of its parts.
_ROUNDING = 0.005


def checked_series(frame: pl.DataFrame, place: str, notes: Notes) -> pl.DataFrame:
    """Return a series as a full panel, sorted by period and good, or refuse it.

    The result has `COLUMNS`, and then each other column that holds one number for each period, such
    as `population`. Errors name `place` as the source of the frame.
    """
    _check_columns(frame, place)

    spellings = frame["period"].cast(pl.String)
    periods = _plain_periods(spellings.unique().sort().to_list(), place)
    ordered_periods = sorted(set(periods.values()), key=position)
    _check_unbroken(ordered_periods, place)

    frame = frame.with_columns(
        spellings.replace_strict(periods),
        pl.col("good").cast(pl.String),
        pl.col(*_NUMBERS).cast(pl.Float64),
    )
    frame = frame.sort(pl.col("period").cast(pl.Enum(ordered_periods)), "good")
    _check_panel(frame, place)
    _check_no_total(frame, place)
    check_series_prices(frame, place, notes)
    _check_no_subtotal(frame, place)
    return frame.select(*COLUMNS, *_covariates(frame, place, notes))


def _check_columns(frame: pl.DataFrame, place: str) -> None:
    """Refuse a frame that is not one country's rows, with usable values in all of `COLUMNS`."""
    messages = []
    for name in COLUMNS:
        if name not in frame.columns:
            messages.append(f"has no column {name}.{did_you_mean(name, frame.columns)} Add it.")
        elif name in _NUMBERS and not frame[name].dtype.is_numeric():
            messages.append(f"has a column {name} that is not of numbers. Convert it.")
        elif name in _LABELS and frame[name].has_nulls():
            messages.append(f"has rows with no {name}. Fill them in, or remove them.")
    if "country" in frame.columns and frame["country"].n_unique() > 1:
        messages.append("has several countries. Give each its own series.")
    if frame.is_empty():
        messages.append("has no rows. Give one for each period and good.")
    refuse([Problem(message, place) for message in messages])


def _plain_periods(spellings: list[str], place: str) -> dict[str, str]:
    """Return the plain form of each spelling of a period, or refuse one that is no period."""
    periods = {}
    for spelling in spellings:
        period = plain_period(spelling)
        if period is None:
            raise InputError(Problem(f"has the period {spelling}. {PERIOD_ADVICE}", place))
        periods[spelling] = period
    return periods


def _check_unbroken(periods: list[str], place: str) -> None:
    """Refuse ordered periods that are of different kinds, or that have gaps between them."""
    per_year = position(periods[0]).per_year
    if position(periods[-1]).per_year != per_year:
        message = f"mixes periods such as {periods[0]} and {periods[-1]}. Keep one kind."
        raise InputError(Problem(message, place))

    steps = {
        f"from {earlier} to {later}": position(later).number - position(earlier).number
        for earlier, later in pairwise(periods)
    }
    # Years and quarters may come as dates, which read as every twelfth or every third month.
    smallest_step = min(steps.values(), default=1)
    are_dates = per_year == 12 and smallest_step in (3, 12)
    expected_step = smallest_step if are_dates else 1

    gaps = [interval for interval, step in steps.items() if step != expected_step]
    if gaps:
        message = f"jumps {listed(gaps, 4)}. Add the periods between, or keep one unbroken run."
        raise InputError(Problem(message, place))


def _check_panel(frame: pl.DataFrame, place: str) -> None:
    """Refuse a frame unless it has one row, with positive numbers, for each good in each period."""
    cells = frame.select(_LABELS)
    periods = cells.select("period").unique(maintain_order=True)
    goods = cells.select("good").unique(maintain_order=True)
    full_panel = periods.join(goods, how="cross", maintain_order="left_right")

    messages = []
    repeated = cells.filter(cells.is_duplicated())
    if not repeated.is_empty():
        messages.append(f"has several rows for {_listed_cells(repeated)}. Keep one.")
    absent = full_panel.join(cells, on=_LABELS, how="anti", maintain_order="left")
    if not absent.is_empty():
        messages.append(f"has no row for {_listed_cells(absent)}. Give every good in every period.")
    for name in _NUMBERS:
        is_positive = (frame[name].is_finite() & (frame[name] > 0)).fill_null(False)
        unusable = cells.filter(~is_positive)
        if not unusable.is_empty():
            messages.append(
                f"has no positive {name} for {_listed_cells(unusable)}. Correct it, join goods, or"
                " shorten the series."
            )
    refuse([Problem(message, place) for message in messages])


def _listed_cells(cells: pl.DataFrame) -> str:
    """Name a few cells for a message, as in "food in 2020 and fuel in 2021"."""
    names = dict.fromkeys(f"{good} in {period}" for period, good in cells.iter_rows())
    return listed(names, 4)


def _check_no_total(frame: pl.DataFrame, place: str) -> None:
    """Refuse a series in which one good is the sum of the others.

    Such a total is half of all spending in every period, however its parts move. So we look for a
    good whose share stays within rounding of a half, and far closer to it than the shares move.
    """
    shares = frame.select(
        "good", share=pl.col("expenditure") / pl.col("expenditure").sum().over("period")
    )
    goods = shares.group_by("good", maintain_order=True).agg(
        gap_from_half=(pl.col("share") - 0.5).abs().max(),
        movement=pl.col("share").max() - pl.col("share").min(),
    )
    totals = goods.filter(
        pl.col("gap_from_half") < _ROUNDING,
        pl.col("gap_from_half") < pl.col("movement").max() / 10,
    )
    if len(goods) > 2 and not totals.is_empty():
        message = (
            f"has {totals['good'][0]}, which is the sum of its other goods. Remove those rows."
        )
        raise InputError(Problem(message, place))


def _check_no_subtotal(frame: pl.DataFrame, place: str) -> None:
    """Refuse a sorted panel in which one good is the sum of some others."""
    goods = frame["good"].unique(maintain_order=True).to_list()
    spending = frame["expenditure"].to_numpy().reshape(-1, len(goods)).T
    # Goods grow together, so only a close match tells.
    for total, parts in totals_among(spending, goods, tolerance=_ROUNDING / 10).items():
        names = listed(goods[part] for part in parts)
        message = f"has {goods[total]}, which is the sum of {names}. Remove its rows, or theirs."
        raise InputError(Problem(message, place))


def _covariates(frame: pl.DataFrame, place: str, notes: Notes) -> list[pl.Series]:
    """Return the further columns that hold one number for each period, and note the others."""
    further_names = [name for name in frame.columns if name not in COLUMNS]
    covariates = {}
    unused = []
    for name in further_names:
        covariate = _one_number_per_period(frame, name)
        if covariate is None:
            unused.append(name)
        else:
            covariates[name] = covariate

    if "population" in further_names:
        population = covariates.get("population")
        if population is None or not (population > 0).all():
            message = (
                "needs one positive population for each period. Correct that column, or drop it."
            )
            raise InputError(Problem(message, place))

    message = f"Columns of the series that are not one number for each period: {listed(unused)}."
    notes.info("series_columns", len(unused), f"{message} They were left out.")
    return list(covariates.values())


def _one_number_per_period(frame: pl.DataFrame, name: str) -> pl.Series | None:
    """Return a column with its period's number in every row, or None if it has no such number.

    It is enough that one row of each period gives the number.
    """
    if not frame[name].dtype.is_numeric():
        return None
    values = pl.col(name).cast(pl.Float64).fill_nan(None)
    lowest, highest = frame.select(
        lowest=values.min().over("period"), highest=values.max().over("period")
    )
    has_one_number = ((lowest == highest) & lowest.is_finite()).fill_null(False)
    return lowest.alias(name) if has_one_number.all() else None
