"""Labelled Stata files, in format 118, of Stata 14 and later.

They are written a batch of rows at a time: pandas would need six times the file's size in memory.
Stata documents the format under `help dta`. A file is a header and a fixed series of sections, each
between tags as in XML. Numbers are binary, with the least significant byte first.
"""

import re
import struct
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np
import polars as pl
import polars.selectors as cs

from whopays.storage.writers.names import distinct_names

ROWS_PER_BATCH = 250_000

_LONGEST_NAME = 32  # characters
_LONGEST_LABEL = 80  # characters
_LONGEST_FIXED_TEXT = 2045  # bytes, in a column of fixed width
_WIDEST_DISPLAY = 30  # characters of a text that Stata lists

# The widths of the fields that describe each variable, in bytes.
_NAME_BYTES = 129
_FORMAT_BYTES = 57
_LABEL_BYTES = 321

_MAP_ENTRIES = 14  # the positions in the file of its start, of each section, and of its end
_ZERO_TERMINATED = 130  # the kind of long text that is no binary data
_MILLISECONDS_FROM_1960_TO_1970 = 3653 * 86_400_000  # Stata's clock starts in 1960

# The reserved words of Stata and of Mata.
_RESERVED = re.compile(
    r"aggregate|array|boolean|break|byte|case|catch|class|colvector|complex|const|continue|default"
    r"|delegate|delete|do|double|else|eltypedef|end|enum|explicit|export|external|float|for|friend"
    r"|function|global|goto|if|in|inline|int|local|long|NULL|pragma|protected|quad|rowvector|short"
    r"|str(\d*|L)|typedef|typename|using|virtual|with"
)


@dataclass(frozen=True)
class _StataType:
    """This says how a variable is stored and displayed."""

    code: int  # the format's number for the type
    dtype: str  # NumPy's name for it
    display_format: str
    missing: float = 0  # the number that stands for a missing value


_LONG = _StataType(65528, "<i4", "%12.0g", missing=2_147_483_621)
_DOUBLE = _StataType(65526, "<f8", "%10.0g", missing=2.0**1023)
_DATETIME = _StataType(65526, "<f8", "%tc", missing=2.0**1023)
_LONG_TEXT = _StataType(32768, "<u8", "%9s")  # Stata's strL, whose cell only points to its text


def write_stata(table: pl.LazyFrame, path: Path, title: str, labels: Mapping[str, str]) -> None:
    """Write a table with a title, and with a label for each column.

    A column that has to be renamed for Stata has its original name at the start of its label.
    """
    types = _stata_types(table)
    row_count = table.select(pl.len()).collect().item()
    names = stata_names(list(types))
    variable_labels = []
    for column, name in zip(types, names, strict=True):
        label = labels[column] if name == column else f"{column}: {labels[column]}"
        variable_labels.append(_shortened(label))
    display_formats = [stata_type.display_format for stata_type in types.values()]

    # Writing the data fills this list, before its own section is written.
    long_texts: list[bytes] = []
    sections: dict[str, Iterable[bytes]] = {
        "map": [bytes(8 * _MAP_ENTRIES)],  # filled in last, when the positions are known
        "variable_types": [struct.pack("<H", stata_type.code) for stata_type in types.values()],
        "varnames": _padded(names, _NAME_BYTES),
        "sortlist": [bytes(2 * (len(types) + 1))],  # all zero: the rows are in no stated order
        "formats": _padded(display_formats, _FORMAT_BYTES),
        "value_label_names": [bytes(_NAME_BYTES * len(types))],
        "variable_labels": _padded(variable_labels, _LABEL_BYTES),
        "characteristics": [],
        "data": _data_batches(table, row_count, list(types.values()), long_texts),
        "strls": long_texts,
        "value_labels": [],
    }
    with path.open("wb") as file:
        file.write(b"<stata_dta>")
        _write_header(file, title, len(types), row_count)
        positions = {"start": 0}
        for tag, content in sections.items():
            positions[tag] = file.tell()
            _write_tagged(file, tag, content)
        positions["closing tag"] = file.tell()
        file.write(b"</stata_dta>")
        positions["end"] = file.tell()
        file.seek(positions["map"] + len("<map>"))
        file.write(struct.pack(f"<{_MAP_ENTRIES}Q", *positions.values()))


def stata_names(names: Sequence[str]) -> list[str]:
    """Return names that Stata accepts. One that it accepts as it is stays, whatever the others."""
    accepted = [name for name in names if name == _legal_name(name)[:_LONGEST_NAME]]
    changed = [_legal_name(name) for name in names if name not in accepted]
    replacements = iter(distinct_names(changed, _LONGEST_NAME, taken=accepted))
    return [name if name in accepted else next(replacements) for name in names]


def _legal_name(name: str) -> str:
    """Return a name of letters, digits and underscores that starts with a letter and is free."""
    unaccented = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    plain = re.sub(r"\W", "_", unaccented)
    if plain[:1].isalpha() and not _RESERVED.fullmatch(plain):
        return plain
    return f"v_{plain}"


def _stata_types(table: pl.LazyFrame) -> dict[str, _StataType]:
    """Return for each column a type that holds all of its values."""
    longest_texts = pl.col(pl.String).str.len_bytes().max()
    largest_integers = cs.integer().abs().max()
    sizes = table.select(longest_texts, largest_integers).collect(engine="streaming")
    types = {}
    for name, dtype in table.collect_schema().items():
        size = sizes[name][0] if name in sizes.columns else None
        types[name] = _stata_type(dtype, size or 1)
    return types


def _stata_type(dtype: pl.DataType, size: int) -> _StataType:
    """Return a column's type, given the bytes of its longest text or its largest whole number."""
    if dtype == pl.String:
        if size > _LONGEST_FIXED_TEXT:
            return _LONG_TEXT
        # The code of a text of fixed width is that width.
        return _StataType(size, f"S{size}", f"%-{min(size, _WIDEST_DISPLAY)}s")
    if dtype == pl.Boolean or (dtype.is_integer() and size < _LONG.missing):
        return _LONG
    if dtype == pl.Datetime:
        return _DATETIME
    return _DOUBLE


def _write_header(file: BinaryIO, title: str, column_count: int, row_count: int) -> None:
    label = _shortened(title).encode()
    fields = {
        "release": b"118",
        "byteorder": b"LSF",
        "K": struct.pack("<H", column_count),
        "N": struct.pack("<Q", row_count),
        "label": struct.pack("<H", len(label)) + label,
        "timestamp": b"\0",  # There is none, so that the same results give the same file.
    }
    file.write(b"<header>")
    for tag, content in fields.items():
        _write_tagged(file, tag, [content])
    file.write(b"</header>")


def _data_batches(
    table: pl.LazyFrame, row_count: int, types: Sequence[_StataType], long_texts: list[bytes]
) -> Iterator[bytes]:
    """Yield the rows as records of fixed width, and add their long texts to `long_texts`."""
    record_type = np.dtype([(f"v{number}", kind.dtype) for number, kind in enumerate(types, 1)])
    for start in range(0, row_count, ROWS_PER_BATCH):
        batch = table.slice(start, ROWS_PER_BATCH).collect()
        records = np.zeros(len(batch), record_type)
        for number, (column, stata_type) in enumerate(zip(batch, types, strict=True), 1):
            if stata_type is _LONG_TEXT:
                cells = _store_long_texts(column, number, start + 1, long_texts)
            elif column.dtype == pl.String:
                cells = column.fill_null("").cast(pl.Binary).to_numpy()
            else:
                cells = _numbers(column, stata_type)
            records[f"v{number}"] = cells
        yield records.tobytes()


def _numbers(column: pl.Series, stata_type: _StataType) -> np.ndarray:
    """Return a column's numbers or times, with Stata's missing value for any that is not finite."""
    if stata_type is _DATETIME:
        column = column.dt.epoch("ms") + _MILLISECONDS_FROM_1960_TO_1970
    values = column.cast(pl.Float64).to_numpy()
    return np.where(np.isfinite(values), values, stata_type.missing)


def _store_long_texts(
    column: pl.Series, column_number: int, first_row_number: int, long_texts: list[bytes]
) -> np.ndarray:
    """Add a column's texts to `long_texts`, and return the cells that point to them.

    A cell holds its column's number in two bytes and its row's in six, both counted from 1. The
    cell of an empty text is zero.
    """
    cells = np.zeros(len(column), np.uint64)
    for position, text in enumerate(column):
        if not text:
            continue
        row_number = first_row_number + position
        content = text.encode() + b"\0"
        header = struct.pack("<IQBI", column_number, row_number, _ZERO_TERMINATED, len(content))
        long_texts.append(b"GSO" + header + content)
        cells[position] = column_number + (row_number << 16)
    return cells


def _write_tagged(file: BinaryIO, tag: str, content: Iterable[bytes]) -> None:
    file.write(f"<{tag}>".encode())
    file.writelines(content)
    file.write(f"</{tag}>".encode())


def _padded(texts: Iterable[str], width: int) -> list[bytes]:
    return [text.encode().ljust(width, b"\0") for text in texts]


def _shortened(label: str) -> str:
    """Cut a label to Stata's limit: between two words, unless the first word alone is too long."""
    between_words = textwrap.shorten(label, _LONGEST_LABEL, placeholder="...")
    return label[:_LONGEST_LABEL] if between_words == "..." else between_words
