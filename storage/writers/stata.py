"""Labelled Stata files, in format 118, of Stata 14 and later.

They are written a batch of rows at a time: pandas would need six times the file's size in memory.
"""

import re
import struct
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np
import polars as pl
import polars.selectors as cs

from whopays.storage.writers.export_folder import distinct

LONGEST_NAME, LONGEST_LABEL = 32, 80
BATCH = 250_000  # rows

_LONGEST_TEXT = 2045  # bytes, in a column of fixed width
_FROM_1960 = 3653 * 86_400_000  # milliseconds to 1970

# The reserved words of Stata and of Mata.
_RESERVED = re.compile(
    r"aggregate|array|boolean|break|byte|case|catch|class|colvector|complex|const|continue|default"
    r"|delegate|delete|do|double|else|eltypedef|end|enum|explicit|export|external|float|for|friend"
    r"|function|global|goto|if|in|inline|int|local|long|NULL|pragma|protected|quad|rowvector|short"
    r"|str(\d*|L)|typedef|typename|using|virtual|with"
)


@dataclass(frozen=True)
class _Kind:
    code: int
    dtype: str
    format: str
    missing: float = 0


_WHOLE = _Kind(65528, "<i4", "%12.0g", 2_147_483_621)
_DOUBLE = _Kind(65526, "<f8", "%10.0g", 2.0**1023)
_TIME = _Kind(65526, "<f8", "%tc", 2.0**1023)
_LONG_TEXT = _Kind(32768, "<u8", "%9s")


def stata_names(names: Sequence[str]) -> list[str]:
    """A name that Stata takes as it is stays, whatever the others turn into."""

    def legal(name: str) -> str:
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        plain = re.sub(r"\W", "_", plain)
        return plain if plain[:1].isalpha() and not _RESERVED.fullmatch(plain) else f"v_{plain}"

    kept = [name for name in names if name == legal(name)[:LONGEST_NAME]]
    others = iter(distinct((legal(n) for n in names if n not in kept), LONGEST_NAME, kept))
    return [name if name in kept else next(others) for name in names]


def write_stata(table: pl.LazyFrame, path: Path, title: str, labels: Mapping[str, str]) -> None:
    """A column that had to be renamed has its own name at the start of its label."""
    count, kinds = _kinds(table)
    names = dict(zip(kinds, stata_names(list(kinds)), strict=True))
    described = (
        labels[old] if new == old else f"{old}: {labels[old]}" for old, new in names.items()
    )
    about = _label(title).encode()
    header = {
        "release": b"118",
        "byteorder": b"LSF",
        "K": struct.pack("<H", len(kinds)),
        "N": struct.pack("<Q", count),
        "label": struct.pack("<H", len(about)) + about,
        "timestamp": b"\0",  # none, so that the same results give the same file
    }
    texts: list[bytes] = []
    sections: dict[str, Iterable[bytes]] = {
        "map": [bytes(8 * 14)],
        "variable_types": (struct.pack("<H", kind.code) for kind in kinds.values()),
        "varnames": _padded(names.values(), 129),
        "sortlist": [bytes(2 * len(kinds) + 2)],
        "formats": _padded((kind.format for kind in kinds.values()), 57),
        "value_label_names": [bytes(129 * len(kinds))],
        "variable_labels": _padded(map(_label, described), 321),
        "characteristics": [],
        "data": _records(table, count, kinds, texts),
        "strls": texts,
        "value_labels": [],
    }
    with path.open("wb") as file:
        file.write(b"<stata_dta><header>")
        for tag, content in header.items():
            file.writelines(_tagged(tag, [content]))
        file.write(b"</header>")
        starts = [0]
        for tag, parts in sections.items():
            starts.append(file.tell())
            file.writelines(_tagged(tag, parts))
        starts.append(file.tell())
        file.write(b"</stata_dta>")
        starts.append(file.tell())
        file.seek(starts[1] + len("<map>"))
        file.write(struct.pack("<14Q", *starts))


def _kinds(table: pl.LazyFrame) -> tuple[int, dict[str, _Kind]]:
    """The number of rows, and for each column a type that holds all of its values."""
    schema = table.collect_schema()
    sizes = table.select(pl.col(pl.String).str.len_bytes().max(), cs.integer().abs().max()).collect(
        engine="streaming"
    )

    def kind(name: str, dtype: pl.DataType) -> _Kind:
        size = (sizes[name][0] if name in sizes.columns else None) or 1
        if dtype == pl.String and size <= _LONGEST_TEXT:
            return _Kind(size, f"S{size}", f"%-{min(size, 30)}s")
        if dtype == pl.String:
            return _LONG_TEXT
        if dtype == pl.Boolean or (dtype.is_integer() and size < _WHOLE.missing):
            return _WHOLE
        return _TIME if dtype == pl.Datetime else _DOUBLE

    count = table.select(pl.len()).collect().item()
    return count, {name: kind(name, dtype) for name, dtype in schema.items()}


def _records(
    table: pl.LazyFrame, count: int, kinds: Mapping[str, _Kind], texts: list[bytes]
) -> Iterator[bytes]:
    """Long texts go to `texts`, and their cells hold their own column and row, from 1."""
    layout = np.dtype([("", kind.dtype) for kind in kinds.values()])
    for start in range(0, count, BATCH):
        batch = table.slice(start, BATCH).collect()
        records = np.zeros(len(batch), layout)
        for number, (column, kind) in enumerate(zip(batch, kinds.values(), strict=True), 1):
            cells = records[f"f{number - 1}"]
            if kind is _LONG_TEXT:
                for row, text in enumerate(column, start + 1):
                    if text:
                        content = text.encode() + b"\0"
                        texts.append(
                            b"GSO" + struct.pack("<IQBI", number, row, 130, len(content)) + content
                        )
                        cells[row - start - 1] = number + (row << 16)
            elif column.dtype == pl.String:
                cells[:] = column.fill_null("").cast(pl.Binary).to_numpy()
            else:
                own = column.dt.epoch("ms") + _FROM_1960 if kind is _TIME else column
                values = own.cast(pl.Float64).to_numpy()
                cells[:] = np.where(np.isfinite(values), values, kind.missing)
        yield records.tobytes()


def _tagged(tag: str, parts: Iterable[bytes]) -> Iterator[bytes]:
    return chain([f"<{tag}>".encode()], parts, [f"</{tag}>".encode()])


def _padded(texts: Iterable[str], width: int) -> list[bytes]:
    return [text.encode().ljust(width, b"\0") for text in texts]


def _label(text: str) -> str:
    short = textwrap.shorten(text, LONGEST_LABEL, placeholder="...")
    return text[:LONGEST_LABEL] if short == "..." else short
