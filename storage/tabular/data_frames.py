"""A pandas or Polars frame as the bytes of a Parquet file, so that it is read as a file is.

pandas frames are converted column by column, because Polars would need pyarrow to convert them.
"""

import io
import re
import sys
from collections.abc import Collection, Mapping, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np
import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.study.sources import SurveySource

_THREE_DECIMALS = re.compile(r"-?\d{1,3}\.\d{3}")


def is_frame(value: object) -> bool:
    """Return whether a value is a Polars frame, eager or lazy, or a pandas frame."""
    return isinstance(value, pl.DataFrame | pl.LazyFrame) or is_pandas(value, "DataFrame")


def is_bare_table(value: object) -> bool:
    """Return whether a value is a dictionary of columns or a list of rows, which is no frame."""
    if isinstance(value, Mapping):
        has_column = any(
            isinstance(column, Collection) and not isinstance(column, str | bytes | Mapping)
            for key, column in value.items()
            if key not in SurveySource.model_fields
        )
        return "path" not in value and (has_column or "household_id" in value)
    return isinstance(value, list) and bool(value) and isinstance(value[0], Mapping)


def is_pandas(value: object, class_name: str) -> bool:
    """Return whether a value is of this pandas class, without importing pandas, which is slow."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, getattr(pandas, class_name))


def as_parquet(frame: Any, place: str) -> bytes:
    """Return a copy of the frame as Parquet. Equal frames give equal bytes."""
    if isinstance(frame, pl.DataFrame | pl.LazyFrame):
        columns = [_plain_polars_column(column) for column in frame.lazy().collect()]
    else:
        columns = _pandas_columns(frame, place)
    if not columns:
        raise InputError(Problem("is empty. It needs a header, and a row for each record.", place))
    buffer = io.BytesIO()
    pl.DataFrame(columns).rechunk().write_parquet(buffer, compression="lz4", statistics=False)
    return buffer.getvalue()


def _plain_polars_column(column: pl.Series) -> pl.Series:
    if column.dtype == pl.Object:
        return _column_of_objects(column.to_list()).alias(column.name)
    if isinstance(column.dtype, pl.Categorical | pl.Enum):
        return column.cast(pl.String)
    return column


def _pandas_columns(frame: Any, place: str) -> list[pl.Series]:
    """Return the levels of the index that hold data, and then the columns, with text as names."""
    if frame.columns.nlevels > 1:
        message = "has several levels of column names. Join them into one, as in ES_C19."
        raise InputError(Problem(message, place))
    columns: dict[str, pl.Series] = {}
    for position, (label, values) in enumerate([*_index_levels(frame), *frame.items()], 1):
        name = f"column_{position}" if label is None else str(label)
        if name in columns:
            raise InputError(Problem(f"has two columns named {name}. Remove or rename one.", place))
        columns[name] = _pandas_column(values).alias(name)
    return list(columns.values())


def _index_levels(frame: Any) -> list[tuple[object, Any]]:
    """Return the name and values of each level that is more than row numbers or a column's copy."""
    levels = []
    for position, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(position).to_series()
        only_numbers_rows = name is None and values.dtype.kind in "iu"
        is_also_a_column = any(
            label == name and column.tolist() == values.tolist() for label, column in frame.items()
        )
        if not (only_numbers_rows or is_also_a_column):
            levels.append((name, values))
    return levels


def _pandas_column(column: Any) -> pl.Series:
    """Return a pandas column as numbers, booleans or text, with null for NaN, NA, NaT and None."""
    is_missing = np.asarray(column.isna())
    # A nullable type, such as Int64, names the NumPy type of its values.
    dtype = getattr(column.dtype, "numpy_dtype", column.dtype)
    if isinstance(dtype, np.dtype) and dtype.kind in "biuf":
        numbers = column.to_numpy(dtype=dtype, na_value=dtype.type(0))
        return pl.Series(numbers).set(pl.Series(is_missing), None)
    # Dates become text as in a CSV file, where midnight is left out.
    cells = column.astype(str if column.dtype.kind == "M" else object).tolist()
    return _column_of_objects(
        [None if missing else cell for cell, missing in zip(cells, is_missing, strict=True)]
    )


def _column_of_objects(cells: Sequence[Any]) -> pl.Series:
    """Return Python objects as booleans or numbers if all of them are, and otherwise as text."""
    types = {type(cell) for cell in cells if cell is not None}
    if types <= {str}:
        return pl.Series(cells, dtype=pl.String)
    if types <= {bool, np.bool_}:
        return pl.Series([None if cell is None else bool(cell) for cell in cells])
    # Whole numbers may be ids, which a float would round, so they become text.
    are_numbers = all(issubclass(cell_type, Real) for cell_type in types)
    are_whole = all(issubclass(cell_type, Integral) for cell_type in types)
    if are_numbers and not are_whole:
        return pl.Series([None if cell is None else float(cell) for cell in cells])
    return pl.Series([None if cell is None else _cell_text(cell) for cell in cells])


def _cell_text(cell: object) -> str:
    """Return a cell as text, in which a number's decimal point cannot be taken for thousands."""
    if isinstance(cell, str):
        return str(cell)
    if isinstance(cell, bytes):
        return cell.decode(errors="replace")
    text = str(cell)
    if _THREE_DECIMALS.fullmatch(text):
        return f"{text}0"
    return text.removesuffix(".0")
