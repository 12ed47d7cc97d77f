"""This module converts and checks a user's Polars or pandas frame, for the Python API."""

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

# An error names this where it would name a file.
PLACE = "The data"


def as_polars(data: Any) -> pl.DataFrame:
    """Return a Polars or pandas frame as a Polars one. A named pandas index counts as columns."""
    if isinstance(data, pl.DataFrame | pl.LazyFrame):
        return data.lazy().collect()
    if not hasattr(data, "reset_index") or data.ndim != 2:
        message = f"is a {type(data).__name__}. Give a Polars or pandas frame."
        raise InputError(Problem(message, PLACE))

    has_named_index = any(data.index.names)
    index_repeats_a_column = bool(set(data.index.names) & set(data.columns))
    data = data.reset_index(drop=not has_named_index or index_repeats_a_column)
    if data.columns.has_duplicates:
        raise InputError(Problem("has two columns of one name. Keep one.", PLACE))
    # Polars has no type for pandas' periods, so they become text such as 2021Q3.
    period_columns = [name for name, kind in data.dtypes.items() if str(kind).startswith("period")]
    data = data.astype(dict.fromkeys(period_columns, "string"))
    # Python objects need no PyArrow, and let every kind of missing value become None.
    columns = data.astype(object).where(data.notna(), None).to_dict("list")
    return pl.DataFrame({str(name): values for name, values in columns.items()}, strict=False)


def with_plain_names(frame: pl.DataFrame, but: Collection[str] = ()) -> pl.DataFrame:
    """Rename the columns as a file's are read, so that Population is population.

    The columns in `but` keep their names.
    """
    names = [name if name in but else column_name(name) for name in frame.columns]
    repeated = sorted({name for name in names if names.count(name) > 1})
    if repeated:
        raise InputError(Problem(f"has {listed(repeated)} in two spellings. Keep one.", PLACE))
    return frame.rename(dict(zip(frame.columns, names, strict=True)))


def checked_frame(data: Any, numbers: Sequence[str], labels: Sequence[str]) -> pl.DataFrame:
    """Return the data in Polars, if every row has finite `numbers` and a value for all `labels`."""
    frame = as_polars(data)
    if frame.is_empty():
        raise InputError(Problem("has no rows. Give one for each unit and period.", PLACE))
    names = [*numbers, *labels]
    faults = [_column_fault(frame, name, must_be_numeric=name in numbers) for name in names]
    refuse([Problem(fault, PLACE) for fault in faults if fault is not None])
    refuse_rows({f"no {name}": _is_missing(frame[name]) for name in names})
    return frame


def refuse_rows(faults: Mapping[str, pl.Series], remedy: str = "Correct or drop them.") -> None:
    """Raise an error for each fault whose flags are true of some row, and name the first rows."""
    problems = []
    for fault, flags in faults.items():
        if flags.any():
            rows = listed(map(str, flags.arg_true()), 4)
            message = f"has {fault} in the rows {rows}, counted from 0. {remedy}"
            problems.append(Problem(message, PLACE))
    refuse(problems)


def unit_numbers(frame: pl.DataFrame, by: str | None) -> "Ints":
    """Return a number for each row's country or industry. Without `by`, all rows are of one."""
    if by is None:
        return np.zeros(len(frame), np.int64)
    return frame[by].rank("dense").cast(pl.Int64).to_numpy()


def period_numbers(frame: pl.DataFrame, name: str, units: "Ints") -> "Floats":
    """Return each row's place in time, such that consecutive periods are one apart."""
    periods = frame[name]
    if not periods.dtype.is_numeric():
        periods = _number_periods(periods)
    numbers = periods.cast(pl.Float64)

    remedy = f"Number the periods 1, 2, 3 and so on, or name them. {PERIOD_ADVICE}"
    refuse_rows({f"a {name} that is no whole number": numbers % 1 != 0}, remedy)
    is_repeated = pl.DataFrame({"unit": units, "period": numbers}).is_duplicated()
    remedy = "Keep one row for each unit and period, and name the column of units as by."
    refuse_rows({f"the same {name}": is_repeated}, remedy)
    return numbers.to_numpy()


def _column_fault(frame: pl.DataFrame, name: object, *, must_be_numeric: bool) -> str | None:
    """Say why a column cannot be used, or return None if it can."""
    if not isinstance(name, str):
        return f"has no column {name}. Name one column, as text."
    if name not in frame.columns:
        hint = did_you_mean(name, frame.columns) or " Add it, or name another."
        return f"has no column {name}.{hint}"
    dtype = frame[name].dtype
    if must_be_numeric and not dtype.is_numeric():
        return f"has a column {name} that is not of numbers. Convert it."
    if dtype.is_nested() or dtype in (pl.Object, pl.Duration):
        return f"has a column {name} of {dtype}. Give numbers, text or dates."
    return None


def _is_missing(column: pl.Series) -> pl.Series:
    """Flag the values that are null, NaN or infinite."""
    if column.dtype.is_float():
        return ~column.is_finite().fill_null(False)
    return column.is_null()


def _number_periods(periods: pl.Series) -> pl.Series:
    """Count years, quarters or months, from their names or their dates."""
    if isinstance(periods.dtype, pl.Date | pl.Datetime):
        texts = periods.dt.strftime("%Y-%m")
    else:
        texts = periods.cast(pl.String, strict=False)

    number_of_text = {}
    frequencies = set()  # periods in a year
    for text in set(texts):
        period = plain_period(text) if text else None
        if period:
            frequency, number = position(period)
            frequencies.add(frequency)
            number_of_text[text] = number
    is_unknown = ~texts.is_in(list(number_of_text)).fill_null(False)
    refuse_rows({f"a {periods.name} that is no period": is_unknown}, PERIOD_ADVICE)
    if len(frequencies) > 1:
        message = f"mixes years, quarters or months in {periods.name}. Keep one kind."
        raise InputError(Problem(message, PLACE))

    numbers = texts.replace_strict(number_of_text)
    # Years and quarters may come as dates, which read as every twelfth or every third month.
    if frequencies == {12}:
        for months in (12, 3):
            if (numbers % months).n_unique() == 1:
                return numbers // months
    return numbers
