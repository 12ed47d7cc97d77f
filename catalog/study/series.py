"""A consumption series: how a study names its file, and what makes a frame a full panel."""

import re
from itertools import pairwise
from typing import Annotated, Literal, Self

import polars as pl
from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, model_validator

from whopays.catalog.errors import InputError, Problem, did_you_mean, listed, refuse
from whopays.catalog.notes import Notes
from whopays.catalog.study.forms import OR_ONE
from whopays.catalog.study.sources import File
from whopays.catalog.study.values import period_of

COLUMNS = ("period", "good", "expenditure", "price")
SAME_SUM = 0.005  # of all spending: what rounding leaves between a total and its parts
PERIOD_ADVICE = "Write a year, a quarter or a month: 2021, 2021-Q3 or 2021-07."


def plain_period(text: str) -> str | None:
    """A year, a quarter, a month, or a period's number."""
    whole = re.fullmatch(r"(\d{1,4})(\.0)?", text.strip(), re.ASCII)
    return str(int(whole[1])) if whole else period_of(text)


def position(period: str) -> tuple[int, int]:
    """How many such periods a year has, and this one's number among all."""
    year, _, part = period.partition("-")
    count = 4 if "Q" in part else 12 if part else 1
    return count, int(year) * count + int(part.lstrip("Q") or 1) - 1


def _period(text: str) -> str:
    if (period := plain_period(text)) is None:
        raise ValueError(f"is {text}. {PERIOD_ADVICE}")
    return period


def _as_list(given: object) -> object:
    return [given] if isinstance(given, str | int) else given


Bound = Annotated[str, BeforeValidator(str), AfterValidator(_period)]
Lines = Annotated[tuple[int, ...], Field(min_length=1), BeforeValidator(_as_list), OR_ONE]


class SeriesSource(File):
    model_config = ConfigDict(serialize_by_alias=True)

    format: Literal["table", "bea"] = "table"
    """`bea` is the annual tables by function, in the workbook of section 2 of the US national
    accounts."""
    goods: dict[str, Lines] | None = None
    """Under `bea`: each good's lines in table 2.5.5. Several lines get a chained Törnqvist price
    index. Lines that overlap are refused."""
    start: Annotated[Bound | None, Field(alias="from")] = None
    """The first period to use."""
    to: Bound | None = None
    """The last period to use."""

    @model_validator(mode="after")
    def _suits_its_format(self) -> Self:
        if self.format == "table" and self.goods is not None:
            raise ValueError("has goods, which only the format bea takes. Add that, or remove it.")
        if self.format == "bea" and not self.goods:
            raise ValueError("needs goods: each name with its lines of table 2.5.5, as in food: 3.")
        if self.format == "bea" and (self.is_mapped or self.sheet):
            raise ValueError(
                "has a sheet, or changes columns, which the format bea fixes. Remove that."
            )
        if self.start and self.to and _span(self.start)[0] >= _span(self.to)[1]:
            raise ValueError(
                f"runs from {self.start} to {self.to}. Give the earlier period as from."
            )
        return self

    def chosen(self, periods: list[str], place: str) -> list[str]:
        """Those from `start` to `to`. A year stands for all of its quarters or months."""
        ordered = sorted(set(periods), key=_span)
        (first, _), (_, last) = _span(ordered[0]), _span(ordered[-1])
        start, end = _span(self.start or ordered[0]), _span(self.to or ordered[-1])
        kept = [own for own in ordered if start[0] <= _span(own)[0] and _span(own)[1] <= end[1]]
        if not kept or start[1] <= first or end[0] >= last:
            message = f"runs from {ordered[0]} to {ordered[-1]}. Keep from and to within that."
            raise InputError(Problem(message, place))
        return kept


def _span(period: str) -> tuple[int, int]:
    """Its first month, and the one after its last."""
    count, number = position(period)
    return number * 12 // count, (number + 1) * 12 // count


def checked_series(frame: pl.DataFrame, place: str, notes: Notes) -> pl.DataFrame:
    """A full panel, sorted by period and good: `COLUMNS`, then the numbers given by period."""
    _check_columns(frame, place)
    given = frame["period"].cast(pl.String)
    periods = _periods(given.unique().sort().to_list(), place)
    frame = frame.with_columns(
        given.replace_strict(periods),
        pl.col("good").cast(pl.String),
        pl.col("expenditure", "price").cast(pl.Float64),
    )
    order = list(dict.fromkeys(periods.values()))
    frame = frame.sort(pl.col("period").cast(pl.Enum(order)), "good")
    _check_panel(frame, place)
    _check_no_total(frame, place)
    others = [name for name in frame.columns if name not in COLUMNS]
    covariates = {n: own for n in others if (own := _by_period(frame, n)) is not None}
    if "population" in others and not (
        "population" in covariates and (covariates["population"] > 0).all()
    ):
        message = "needs one positive population for each period. Correct that column, or drop it."
        raise InputError(Problem(message, place))
    unused = [name for name in others if name not in covariates]
    message = f"Columns of the series that are not one number for each period: {listed(unused)}."
    notes.info("series_columns", len(unused), f"{message} They were left out.")
    return frame.select(*COLUMNS, *covariates.values())


def _check_columns(frame: pl.DataFrame, place: str) -> None:
    problems = []
    for name in COLUMNS:
        if name not in frame.columns:
            problems.append(f"has no column {name}.{did_you_mean(name, frame.columns)} Add it.")
        elif name in COLUMNS[2:] and not frame[name].dtype.is_numeric():
            problems.append(f"has a column {name} that is not of numbers. Convert it.")
        elif name in COLUMNS[:2] and frame[name].has_nulls():
            problems.append(f"has rows with no {name}. Fill them in, or remove them.")
    if "country" in frame.columns and frame["country"].n_unique() > 1:
        problems.append("has several countries. Give each its own series.")
    if frame.is_empty():
        problems.append("has no rows. Give one for each period and good.")
    refuse([Problem(message, place) for message in problems])


def _periods(texts: list[str], place: str) -> dict[str, str]:
    """Each spelling's plain form, in the order of time."""
    plain = {text: period for text in texts if (period := plain_period(text))}
    if unknown := [text for text in texts if text not in plain]:
        raise InputError(Problem(f"has the period {unknown[0]}. {PERIOD_ADVICE}", place))
    ordered = sorted(set(plain.values()), key=position)
    if position(ordered[0])[0] != position(ordered[-1])[0]:
        message = f"mixes periods such as {ordered[0]} and {ordered[-1]}. Keep one kind."
        raise InputError(Problem(message, place))
    steps = {(a, b): position(b)[1] - position(a)[1] for a, b in pairwise(ordered)}
    # Years and quarters may come as dates, which read as every twelfth or third month.
    least = min(steps.values(), default=1)
    step = least if least in (3, 12) and position(ordered[0])[0] == 12 else 1
    if gaps := [f"from {a} to {b}" for (a, b), own in steps.items() if own != step]:
        message = f"jumps {listed(gaps, 4)}. Add the periods between, or keep one unbroken run."
        raise InputError(Problem(message, place))
    return dict(sorted(plain.items(), key=lambda item: position(item[1])))


def _check_panel(frame: pl.DataFrame, place: str) -> None:
    cells = frame.select("period", "good")
    periods, goods = (cells.select(name).unique(maintain_order=True) for name in cells.columns)
    full = periods.join(goods, how="cross", maintain_order="left_right")
    faults = {
        "has several rows for {}. Keep one.": cells.filter(cells.is_duplicated()),
        "has no row for {}. Give every good in every period.": full.join(
            cells, on=cells.columns, how="anti", maintain_order="left"
        ),
    }
    for name in COLUMNS[2:]:
        is_good = (frame[name].is_finite() & (frame[name] > 0)).fill_null(False)
        message = f"has no positive {name} for {{}}. Correct it, join goods, or shorten the series."
        faults[message] = cells.filter(~is_good)
    refuse(
        [
            Problem(message.format(listed(names, 4)), place)
            for message, rows in faults.items()
            if (names := dict.fromkeys(f"{good} in {period}" for period, good in rows.iter_rows()))
        ]
    )


def _check_no_total(frame: pl.DataFrame, place: str) -> None:
    """A total is half of all spending in every period, however its parts move."""
    share = pl.col("expenditure") / pl.col("expenditure").sum().over("period")
    shares = frame.with_columns(share).group_by("good", maintain_order=True)
    spreads = shares.agg(
        gap=(pl.col("expenditure") - 0.5).abs().max(),
        range=pl.col("expenditure").max() - pl.col("expenditure").min(),
    )
    totals = spreads.filter(pl.col("gap") < SAME_SUM, pl.col("gap") < pl.col("range").max() / 10)
    if len(spreads) > 2 and len(totals):
        message = (
            f"has {totals['good'][0]}, which is the sum of its other goods. Remove those rows."
        )
        raise InputError(Problem(message, place))


def _by_period(frame: pl.DataFrame, name: str) -> pl.Series | None:
    """The column, if it has one number for each period. One row of the period may give it."""
    if not frame[name].dtype.is_numeric():
        return None
    values = pl.col(name).cast(pl.Float64).fill_nan(None)
    low, high = frame.select(low=values.min().over("period"), high=values.max().over("period"))
    return low.alias(name) if ((low == high) & low.is_finite()).fill_null(False).all() else None
