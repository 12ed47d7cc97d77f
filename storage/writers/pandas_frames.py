"""Polars frames as pandas ones, without pyarrow."""

from typing import Any

import polars as pl


def to_pandas(frame: pl.DataFrame) -> Any:
    """Whole numbers and booleans with gaps get nullable types, and do not turn to floats."""
    import pandas as pd  # type: ignore[import-untyped]

    def converted(column: pl.Series) -> Any:
        if column.dtype == pl.String:
            return pd.array(column.to_numpy(), dtype="str")
        if column.has_nulls() and (column.dtype.is_integer() or column.dtype == pl.Boolean):
            return pd.array(column.to_list(), "Int64" if column.dtype.is_integer() else "boolean")
        return column.to_numpy(writable=True)

    return pd.DataFrame({column.name: converted(column) for column in frame}, copy=False)
