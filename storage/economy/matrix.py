"""A large block of numbers with labels down its side and along its top, in text or a workbook."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from statistics import mode
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.study.sources import SavedFile
from whopays.storage.tabular import workbooks
from whopays.storage.tabular.cells import TITLE_LINES
from whopays.storage.tabular.delimited import SEPARATORS
from whopays.storage.tabular.numbers import Decimal, detect_decimal, is_ambiguous, parse_numbers
from whopays.storage.tabular.sheet import MISSING, as_text

BYTES_AT_ONCE = 2**23

_NUMBER = re.compile(r"[+\-\N{MINUS SIGN}]?[.,]?\d[\d.,' \u00a0\u202f]*([eE][+-]?\d+)?")


@dataclass(frozen=True)
class Matrix:
    place: str
    rows: list[tuple[str, ...]]  # each one's labels, from left to right
    columns: list[tuple[str, ...]]  # each one's labels, from top to bottom
    values: NDArray[np.float64]  # NaN where a cell is empty


@dataclass(frozen=True)
class _Frame:
    """Where the labels end and the numbers start."""

    first_row: int
    first_column: int
    columns: list[tuple[str, ...]]


def read_matrix(content: bytes, saved: SavedFile, place: str, notes: Notes) -> Matrix:
    """`content` is unpacked. In a workbook the matrix is the largest sheet, unless one is named."""
    if content.startswith(workbooks.SIGNATURES):
        sheets = workbooks.open_workbook(content, saved.sheet, place)
        title = max(sheets, key=lambda title: sheets[title].height * sheets[title].width)
        return matrix_of(workbooks.rows_of(sheets[title], content, title), saved.decimal, place)
    lines = as_text(content, saved, place, notes).split(b"\n")
    top = [line.decode() for line in lines[:TITLE_LINES]]
    separator = max(SEPARATORS, key=lambda mark: _regularity(top, mark))
    frame = _find_frame([_cells(line, separator) for line in top], place)
    return _parse(lines, separator, frame, saved.decimal, place)


def matrix_of(rows: Sequence[Sequence[Any]], decimal: Decimal | None, place: str) -> Matrix:
    """From a workbook's cells."""
    frame = _find_frame([list(map(workbooks.cell_text, row)) for row in rows[:TITLE_LINES]], place)
    labels, values = [], []
    body = (cell for row in rows[frame.first_row :] for cell in row[frame.first_column :])
    written = pl.Series(
        islice((cell.strip() for cell in body if isinstance(cell, str) and cell), 10**5),
        dtype=pl.String,
    )
    decimal = decimal or detect_decimal(written.to_frame(), "")
    for number, row in enumerate(rows[frame.first_row :], frame.first_row + 1):
        cells = row[frame.first_column : frame.first_column + len(frame.columns)]
        if any(cell != "" for cell in cells):
            labels.append(tuple(workbooks.cell_text(c).strip() for c in row[: frame.first_column]))
            typed = [cell if type(cell) in (float, int) else np.nan for cell in cells]
            texts = [cell if isinstance(cell, str) and cell else None for cell in cells]
            if any(texts):
                parsed = _numbers(
                    pl.Series(texts, dtype=pl.String), decimal, frame, [number], place
                )
                typed = np.where(np.isnan(typed), parsed, typed).tolist()
            values.append(np.array(typed))
    return Matrix(place, labels, frame.columns, np.array(values))


def _cells(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _regularity(lines: list[str], separator: str) -> tuple[int, int]:
    """A separator gives the header and most lines one width, which a decimal comma does not."""
    widths = [len(_cells(line, separator)) for line in lines if line.strip()]
    widest = max(widths, default=0)
    return widths.count(widest) * (widest > 1), widest


def _first_number(row: list[str]) -> int:
    """Where the numbers start in a row of labels and then numbers. Zero in any other row."""
    label = next(
        (i for i, cell in enumerate(row) if cell and not _NUMBER.fullmatch(cell)), len(row)
    )
    numeric = [i for i, cell in enumerate(row) if i > label and _NUMBER.fullmatch(cell)]
    return (
        numeric[0] if numeric and 4 * len(numeric) >= 3 * sum(map(bool, row[numeric[0] :])) else 0
    )


def _find_frame(top: list[list[str]], place: str) -> _Frame:
    top = [[cell.strip() for cell in row] for row in top]
    starts = list(map(_first_number, top))
    start = mode(filter(None, starts)) if any(starts) else 0
    for number in (number for number, own in enumerate(starts) if own):
        width, filled = max(map(len, top[: number + 1])), sum(map(bool, top[number][start:]))
        above = [own + [""] * (width - len(own)) for own in top[:number]]
        if headers := [own for own in above if 2 * sum(map(bool, own[start:])) >= filled]:
            columns = list(zip(*(own[start:] for own in headers), strict=True))
            while not any(columns[-1]):
                columns.pop()
            return _Frame(number, start, columns)
    message = "is no matrix. It needs a header of labels, and then rows of a label and numbers."
    raise InputError(Problem(message, place))


def _parse(
    lines: list[bytes], separator: str, frame: _Frame, decimal: Decimal | None, place: str
) -> Matrix:
    """A few lines at a time, since text takes several times the memory of its numbers."""
    blank, width = f'{separator} "'.encode(), len(frame.columns)
    filled = [n for n in range(frame.first_row, len(lines)) if lines[n].strip(blank)]
    step = max(1, BYTES_AT_ONCE // len(lines[frame.first_row]))
    labels, values = [], np.empty((len(filled), width))
    for start in range(0, len(filled), step):
        numbers, bodies = [n + 1 for n in filled[start : start + step]], []
        for number in numbers:
            own, body = _split(lines[number - 1].decode(), separator, frame, number, place)
            labels.append(own)
            bodies.append(body)
            lines[number - 1] = b""
        cells = pl.Series(bodies).str.split("\t" if separator == "," else separator).explode()
        decimal = decimal or detect_decimal(cells.str.strip_chars().to_frame(), separator)
        parsed = _numbers(cells, decimal, frame, numbers, place)
        values[start : start + step] = parsed.reshape(-1, width)
    kept = np.isfinite(values).sum(axis=1) > 0  # not a footnote, or the line that names the labels
    if not kept.all():
        labels, values = [own for own, k in zip(labels, kept, strict=True) if k], values[kept]
    return Matrix(place, labels, frame.columns, values)


def _split(
    line: str, separator: str, frame: _Frame, number: int, place: str
) -> tuple[tuple[str, ...], str]:
    """A line's labels, and the text of its numbers, with tabs in place of any commas between."""
    start, width = frame.first_column, len(frame.columns)
    joiner = "\t" if separator == "," else separator
    if '"' in line:
        cells = _cells(line, separator)
        labels, body = cells[:start], joiner.join(cells[start:])
    else:
        *labels, body = (line.split(separator, start) + [""] * start)[: start + 1]
        body = body.replace(separator, joiner)
    count = body.count(joiner) + 1
    if count > width and not "".join(body.split(joiner)[width:]).strip():
        body = joiner.join(body.split(joiner)[:width])
    elif not body.strip(f"{joiner} "):
        body = joiner * (width - 1)
    elif count != width:
        message = (
            f"has {count:,} values, but the header has {width:,}. Check that the file is whole."
        )
        raise InputError(Problem(message, f"{place}, line {number}"))
    return tuple(label.strip() for label in labels), body


def _numbers(
    cells: pl.Series, decimal: Decimal | None, frame: _Frame, lines: list[int], place: str
) -> NDArray[np.float64]:
    numbers = parse_numbers(cells, decimal or ".")
    bad, fault = pl.Series([False]), ""
    if numbers.has_nulls():
        cells = cells.str.strip_chars()
        numbers = parse_numbers(cells, decimal or ".")
        bad = numbers.is_null() & ~cells.is_in([*MISSING, "-", "..", ":"]).fill_null(True)
        fault = "is not a number. Correct it."
    if decimal is None and not bad.any():
        bad = is_ambiguous(cells).fill_null(False)
        fault = 'could hold decimals or thousands. Add decimal: "." or decimal: "," to the study.'
    if bad.any():
        row, column = divmod(first := bad.arg_true()[0], len(frame.columns))
        name = " ".join(filter(None, frame.columns[column]))
        raise InputError(
            Problem(
                f"The cell under {name} {fault}", f"{place}, line {lines[row]}", cell=cells[first]
            )
        )
    return numbers.to_numpy()
