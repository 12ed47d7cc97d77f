"""A user's Polars or pandas frame, as the functions of the Python API take it."""

from collections.abc import Collection
from typing import Any

import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.problems import listed
from whopays.catalog.surveys import column_name


def as_polars(data: Any) -> pl.DataFrame:
    """A pandas frame's named index counts as columns."""
    if isinstance(data, pl.DataFrame | pl.LazyFrame):
        return data.lazy().collect()
    if not hasattr(data, "reset_index") or data.ndim != 2:
        raise InputError(
            Problem(f"is a {type(data).__name__}. Give a Polars or pandas frame.", "The data")
        )
    data = data.reset_index(
        drop=not any(data.index.names) or bool(set(data.index.names) & set(data.columns))
    )
    if data.columns.has_duplicates:
        raise InputError(Problem("has two columns of one name. Keep one.", "The data"))
    data = data.astype(
        {name: "string" for name, kind in data.dtypes.items() if str(kind).startswith("period")}
    )
    columns = data.astype(object).where(data.notna(), None).to_dict("list")
    return pl.DataFrame({str(name): own for name, own in columns.items()}, strict=False)


def with_plain_names(frame: pl.DataFrame, but: Collection[str] = ()) -> pl.DataFrame:
    """As a file's columns are read: Population is population."""
    names = [own if own in but else column_name(own) for own in frame.columns]
    if twice := sorted({own for own in names if names.count(own) > 1}):
        raise InputError(Problem(f"has {listed(twice)} in two spellings. Keep one.", "The data"))
    return frame.rename(dict(zip(frame.columns, names, strict=True)))
