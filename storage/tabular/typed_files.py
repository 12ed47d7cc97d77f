"""Parquet, Stata, SPSS and SAS files, whose columns have types."""

import io
import warnings
from typing import Any

import polars as pl

from whopays.catalog import InputError, Problem
from whopays.storage.tabular.archives import MAX_BYTES
from whopays.storage.tabular.cells import Cells, ValueLabels, refuse_width
from whopays.storage.tabular.numbers import in_single_precision

_BYTES_OF_A_CELL = 8
_TIGHTEST_PACKING = 100  # a file's size in memory, over that on the disk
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
            columns = len(pl.read_parquet_schema(content))
            rows = pl.scan_parquet(content).select(pl.len()).collect().item()
            _refuse_shape(rows, columns, len(content), place)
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
    row_numbers = pl.int_range(1, len(frame) + 1, eager=True)
    single_precision = frozenset(frame.select(pl.col(pl.Float32)).columns)
    return Cells(
        frame.columns, plain, row_numbers, labels=labels, single_precision=single_precision
    )


def _refuse_shape(rows: int, columns: int, packed_size: int, place: str) -> None:
    """Refuse a file that is too wide, or that is small only because it is packed very tightly.

    A real survey in Parquet may pass the limit on size, but it is not packed so tightly.
    """
    refuse_width(columns, place)
    size = _BYTES_OF_A_CELL * rows * columns
    if size > max(MAX_BYTES, _TIGHTEST_PACKING * packed_size):
        message = (
            f"has {rows:,} rows, and holds over {MAX_BYTES / 2**30:g} GiB once it is unpacked. Save"
            " only the rows and columns that the study needs."
        )
        raise InputError(Problem(message, place))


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
        _refuse_shape(metadata.number_rows or 0, metadata.number_columns, len(content), place)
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
    if column.dtype == pl.Float32:
        column = in_single_precision(column)
    if column.dtype.is_float():
        return column.fill_nan(None)
    if column.dtype.is_numeric() or column.dtype == pl.Boolean:
        return column
    try:
        return column.cast(pl.String)
    except pl.exceptions.PolarsError:
        message = f"has the column {column.name}, which holds neither numbers nor text. Remove it."
        raise InputError(Problem(message, place)) from None
