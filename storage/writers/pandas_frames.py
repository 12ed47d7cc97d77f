"""Polars frames as pandas ones. Polars' own conversion needs pyarrow, which we do not require."""

from typing import Any

import polars as pl


def to_pandas(frame: pl.DataFrame) -> Any:
    """Return a copy of the frame in pandas.

    Whole numbers and booleans with gaps get pandas' nullable types, and do not turn into floats.
    """
    import pandas as pd  # type: ignore[import-untyped]

    columns = {}
    for column in frame:
        if column.dtype == pl.String:
            values = pd.array(column.to_numpy(), dtype="str")
        elif column.has_nulls() and column.dtype.is_integer():
            values = pd.array(column.to_list(), dtype="Int64")
        elif column.has_nulls() and column.dtype == pl.Boolean:
            values = pd.array(column.to_list(), dtype="boolean")
        else:
            values = column.to_numpy(writable=True)
        columns[column.name] = values
    return pd.DataFrame(columns, copy=False)
