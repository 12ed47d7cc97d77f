"""Parquet, Stata, SPSS and SAS files, whose columns have types."""

import io
import warnings
from typing import Any

import polars as pl

from whopays.catalog import InputError, Problem
from whopays.storage.tabular.cells import Cells, ValueLabels, refuse_width

# The bytes that each kind of file may start with.
_SIGNATURES = {
    "Parquet": (b"PAR1",),
    "Stata": (b"<stata_dta>",),
    "SPSS": (b"$FL2", b"$FL3"),
    "SAS": (bytes(12) + b"\xc2\xea\x81\x60",),
    "SAS transport": (b"HEADER RECORD*******LIB",),
}


def kind_of(content: bytes) -> str | None:
    """Return the kind of typed file that the content is, such as "Stata", or None if it is none."""
    for kind, signatures in _SIGNATURES.items():
        if content.startswith(signatures):
            return kind
    return "Stata" if _is_old_stata(content) else None


def _is_old_stata(content: bytes) -> bool:
    """Return whether it starts as before Stata 13: with a version, a byte order, 1 and 0."""
    return len(content) > 4 and 102 <= content[0] <= 115 and content[1:4] in (b"\1\1\0", b"\2\1\0")


def read_typed(content: bytes, kind: str, encoding: str | None, place: str) -> Cells:
    """Return the cells of a typed file, each column as numbers, booleans or text."""
    labels: dict[str, ValueLabels] = {}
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
    plain = pl.DataFrame([_numbers_or_text(column, place) for column in frame])
    rows = pl.int_range(1, len(frame) + 1, eager=True)
    return Cells(frame.columns, plain, rows, labels=labels)


def _read_statistical(
    content: bytes, kind: str, encoding: str | None, place: str
) -> tuple[pl.DataFrame, dict[str, ValueLabels]]:
    """Return the frame of a Stata, SPSS or SAS file, and the labels of each column's values."""
    import pyreadstat

    readers: dict[str, Any] = {
        "Stata": pyreadstat.read_dta,
        "SPSS": pyreadstat.read_sav,
        "SAS": pyreadstat.read_sas7bdat,
        "SAS transport": pyreadstat.read_xport,
    }
    read = readers[kind]
    options = {"encoding": encoding, "output_format": "polars", "disable_datetime_conversion": True}
    with warnings.catch_warnings(action="ignore"):
        _, metadata = read(io.BytesIO(content), metadataonly=True, **options)
        refuse_width(metadata.number_columns, place)
        frame, metadata = read(io.BytesIO(content), **options)
    # The library widens single precision, which hides that its last digits are noise.
    single_precision = {
        name: pl.Float32
        for name, stored_type in metadata.readstat_variable_types.items()
        if stored_type == "float"
    }
    return frame.cast(single_precision), metadata.variable_value_labels


def _numbers_or_text(column: pl.Series, place: str) -> pl.Series:
    """Return numbers and booleans as they are, with null for NaN, and anything else as text."""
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
