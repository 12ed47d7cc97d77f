"""Parquet, Stata, SPSS and SAS files, whose columns have types."""

import io
import warnings
from typing import Any

import polars as pl

from whopays.catalog import InputError, Problem
from whopays.storage.tabular.cells import Cells, refuse_width

_SAS = bytes(12) + b"\xc2\xea\x81\x60"


def kind_of(content: bytes) -> str | None:
    is_old_stata = (
        len(content) > 4 and 102 <= content[0] <= 115 and content[1:4] in (b"\1\1\0", b"\2\1\0")
    )
    kinds = {
        "Parquet": content.startswith(b"PAR1"),
        "Stata": content.startswith(b"<stata_dta>") or is_old_stata,
        "SPSS": content.startswith((b"$FL2", b"$FL3")),
        "SAS": content.startswith(_SAS),
        "SAS transport": content.startswith(b"HEADER RECORD*******LIB"),
    }
    return next((kind for kind, is_it in kinds.items() if is_it), None)


def read_typed(content: bytes, kind: str, encoding: str | None, place: str) -> Cells:
    labels: Any = {}
    try:
        if kind == "Parquet":
            refuse_width(len(pl.read_parquet_schema(content)), place)
            frame = pl.read_parquet(content)
        else:
            frame, labels = _read_statistical(content, kind, encoding, place)
    except (InputError, MemoryError):
        raise
    except (Exception, pl.exceptions.PanicException):  # each library has errors of its own
        message = (
            f"is a damaged or incomplete {kind} file, or its text needs the key encoding. Write it "
            "again."
        )
        raise InputError(Problem(message, place)) from None
    plain = pl.DataFrame([_plain(column, place) for column in frame])
    return Cells(frame.columns, plain, pl.int_range(1, len(frame) + 1, eager=True), labels=labels)


def _read_statistical(
    content: bytes, kind: str, encoding: str | None, place: str
) -> tuple[pl.DataFrame, Any]:
    import pyreadstat

    readers: dict[str, Any] = {
        "Stata": pyreadstat.read_dta,
        "SPSS": pyreadstat.read_sav,
        "SAS": pyreadstat.read_sas7bdat,
        "SAS transport": pyreadstat.read_xport,
    }
    options = {"encoding": encoding, "output_format": "polars", "disable_datetime_conversion": True}
    with warnings.catch_warnings(action="ignore"):
        _, about = readers[kind](io.BytesIO(content), metadataonly=True, **options)
        refuse_width(about.number_columns, place)
        frame, about = readers[kind](io.BytesIO(content), **options)
    singles = [name for name, own in about.readstat_variable_types.items() if own == "float"]
    return frame.cast(dict.fromkeys(singles, pl.Float32)), about.variable_value_labels


def _plain(column: pl.Series, place: str) -> pl.Series:
    if column.dtype == pl.Float32:  # 1200.55 was typed, and not 1200.550048828125
        column = column.cast(pl.String).cast(pl.Float64)
    if column.dtype.is_float():
        return column.fill_nan(None)
    if column.dtype.is_numeric() or column.dtype == pl.Boolean:
        return column
    try:
        return column.cast(pl.String)
    except pl.exceptions.PolarsError:
        message = f"has the column {column.name}, which holds neither numbers nor text. Remove it."
        raise InputError(Problem(message, place)) from None
