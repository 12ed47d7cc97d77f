"""A user's Polars or pandas frame, as the functions of the Python API take it."""

from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import did_you_mean, listed, refuse
from whopays.catalog.reference.periods import PERIOD_ADVICE, plain_period, position
from whopays.catalog.tables.surveys import column_name

if TYPE_CHECKING:
    from whopays.kernels import Floats, Ints

PLACE = "The data"


def as_polars(data: Any) -> pl.DataFrame:
    """A pandas frame's named index counts as columns."""
    if isinstance(data, pl.DataFrame | pl.LazyFrame):
        return data.lazy().collect()
    if not hasattr(data, "reset_index") or data.ndim != 2:
        raise InputError(
            Problem(f"is a {type(data).__name__}. Give a Polars or pandas frame.", PLACE)
        )
    data = data.reset_index(
        drop=not any(data.index.names) or bool(set(data.index.names) & set(data.columns))
    )
    if data.columns.has_duplicates:
        raise InputError(Problem("has two columns of one name. Keep one.", PLACE))
    data = data.astype(
        {name: "string" for name, kind in data.dtypes.items() if str(kind).startswith("period")}
    )
    columns = data.astype(object).where(data.notna(), None).to_dict("list")
    return pl.DataFrame({str(name): own for name, own in columns.items()}, strict=False)


def with_plain_names(frame: pl.DataFrame, but: Collection[str] = ()) -> pl.DataFrame:
    """As a file's columns are read: Population is population."""
    names = [own if own in but else column_name(own) for own in frame.columns]
    if twice := sorted({own for own in names if names.count(own) > 1}):
        raise InputError(Problem(f"has {listed(twice)} in two spellings. Keep one.", PLACE))
    return frame.rename(dict(zip(frame.columns, names, strict=True)))


def checked_frame(data: Any, numbers: Sequence[str], labels: Sequence[str]) -> pl.DataFrame:
    """With a finite value in every row of the columns `numbers`, and any value in `labels`."""
    frame, names, problems = as_polars(data), [*numbers, *labels], []
    if frame.is_empty():
        raise InputError(Problem("has no rows. Give one for each unit and period.", PLACE))
    for name in names:
        if not isinstance(name, str):
            problems.append(f"has no column {name}. Name one column, as text.")
        elif name not in frame.columns:
            hint = did_you_mean(name, frame.columns) or " Add it, or name another."
            problems.append(f"has no column {name}.{hint}")
        elif name in numbers and not frame[name].dtype.is_numeric():
            problems.append(f"has a column {name} that is not of numbers. Convert it.")
        elif (kind := frame[name].dtype).is_nested() or kind in (pl.Object, pl.Duration):
            problems.append(f"has a column {name} of {kind}. Give numbers, text or dates.")
    refuse([Problem(message, PLACE) for message in problems])
    refuse_rows(
        {
            f"no {own.name}": ~own.is_finite().fill_null(False)
            if own.dtype.is_float()
            else own.is_null()
            for own in map(frame.get_column, names)
        }
    )
    return frame


def refuse_rows(faults: Mapping[str, pl.Series], remedy: str = "Correct or drop them.") -> None:
    """Raise each fault that is true of some row."""
    refuse(
        [
            Problem(f"has {fault} in the rows {rows}, counted from 0. {remedy}", PLACE)
            for fault, flags in faults.items()
            if (rows := listed(map(str, flags.arg_true()), 4))
        ]
    )


def unit_numbers(frame: pl.DataFrame, by: str | None) -> "Ints":
    """Each row's country or industry. Without `by` all rows are of one."""
    if by is None:
        return np.zeros(len(frame), np.int64)
    return frame[by].rank("dense").cast(pl.Int64).to_numpy()


def period_numbers(frame: pl.DataFrame, name: str, units: "Ints") -> "Floats":
    """Each row's place in time, such that consecutive periods are one apart."""
    given = frame[name]
    numbers = (given if given.dtype.is_numeric() else _counted(given)).cast(pl.Float64)
    remedy = f"Number the periods 1, 2, 3 and so on, or name them. {PERIOD_ADVICE}"
    refuse_rows({f"a {name} that is no whole number": numbers % 1 != 0}, remedy)
    refuse_rows(
        {f"the same {name}": pl.DataFrame({"unit": units, "period": numbers}).is_duplicated()},
        "Keep one row for each unit and period, and name the column of units as by.",
    )
    return numbers.to_numpy()


def _counted(periods: pl.Series) -> pl.Series:
    """Years, quarters or months, from their names or dates."""
    is_date = isinstance(periods.dtype, pl.Date | pl.Datetime)
    texts = periods.dt.strftime("%Y-%m") if is_date else periods.cast(pl.String, strict=False)
    found = {own: position(plain) for own in set(texts) if own and (plain := plain_period(own))}
    unknown = ~texts.is_in(list(found)).fill_null(False)
    refuse_rows({f"a {periods.name} that is no period": unknown}, PERIOD_ADVICE)
    kinds = {count for count, _ in found.values()}
    if len(kinds) > 1:
        message = f"mixes years, quarters or months in {periods.name}. Keep one kind."
        raise InputError(Problem(message, PLACE))
    numbers = texts.replace_strict({own: number for own, (_, number) in found.items()})
    # Years and quarters may come as dates, which read as every twelfth or third month.
    steps = [step for step in (12, 3) if kinds == {12} and (numbers % step).n_unique() == 1]
    return numbers // max(steps, default=1)
