"""A large block of numbers with labels down its side and along its top.

It may come as delimited text, as a workbook, or as a Parquet table, which is also how a data frame
arrives.
"""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, islice, takewhile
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
from whopays.storage.tabular.numbers import DecimalMark, detect_decimal, is_ambiguous, parse_numbers
from whopays.storage.tabular.sheet import MISSING, as_text
from whopays.storage.tabular.typed_files import kind_of, read_typed

BYTES_AT_ONCE = 2**23
CELLS_THAT_SHOW_THE_DECIMAL = 10**5

_NUMBER = re.compile(r"[+\-\N{MINUS SIGN}]?[.,]?\d[\d.,' \u00a0\u202f]*([eE][+-]?\d+)?")
_BLANKS = [*MISSING, "-", "..", ":"]


@dataclass(frozen=True)
class LabelledMatrix:
    """A matrix as its file has it. A row or a column may have several labels."""

    place: str  # the file's name in messages
    rows: list[tuple[str, ...]]  # each one's labels, from left to right
    columns: list[tuple[str, ...]]  # each one's labels, from top to bottom
    values: NDArray[np.float64]  # NaN where a cell is empty


@dataclass(frozen=True)
class _MatrixHeader:
    """Where a file's labels end and its numbers start, with the labels of the columns."""

    first_row: int
    first_column: int
    columns: list[tuple[str, ...]]


def read_matrix(content: bytes, saved: SavedFile, place: str, notes: Notes) -> LabelledMatrix:
    """Read a matrix from a file's unpacked content.

    In a workbook the matrix is the largest sheet, unless one is named.
    """
    if kind_of(content) == "Parquet":
        return _matrix_of_parquet(content, saved.decimal, place)
    if content.startswith(workbooks.SIGNATURES):
        sheets = workbooks.open_workbook(content, saved.sheet, place)
        title = max(sheets, key=lambda title: sheets[title].height * sheets[title].width)
        rows = workbooks.rows_of(sheets[title], content, title)
        return matrix_of_cells(rows, saved.decimal, place)
    lines = as_text(content, saved, place, notes).split(b"\n")
    top = [line.decode() for line in lines[:TITLE_LINES]]
    separator = max(SEPARATORS, key=lambda mark: _regularity(top, mark))
    header = _find_header([_cells(line, separator) for line in top], place)
    return _matrix_of_lines(lines, separator, header, saved.decimal, place)


def _matrix_of_parquet(content: bytes, decimal: DecimalMark | None, place: str) -> LabelledMatrix:
    """Read a table whose first columns hold the rows' labels, and whose others hold numbers."""
    cells = read_typed(content, "Parquet", None, place)
    columns = cells.frame.get_columns()
    label_columns = list(takewhile(_holds_labels, columns))
    if label_columns:
        number_columns = columns[len(label_columns) :]
    else:  # pandas saves its index last
        label_columns = list(takewhile(_holds_labels, reversed(columns)))[::-1]
        number_columns = columns[: len(columns) - len(label_columns)]
    if not (label_columns and number_columns):
        raise _no_matrix(place)

    texts = [column.str.strip_chars() for column in number_columns if column.dtype == pl.String]
    if texts and not decimal:
        decimal = detect_decimal(pl.DataFrame(texts), "")
    stripped = [column.fill_null("").str.strip_chars() for column in label_columns]
    labels: list[tuple[str, ...]] = list(zip(*stripped, strict=True))
    values = np.empty((len(labels), len(number_columns)))
    for position, column in enumerate(number_columns):
        if column.dtype.is_numeric() and not column.cast(pl.Float64).is_infinite().any():
            values[:, position] = column.cast(pl.Float64).to_numpy()
        else:
            places = [f"{place}, row {'_'.join(filter(None, label))}" for label in labels]
            text = column.cast(pl.String)
            values[:, position] = _numbers(text, decimal, [(column.name,)], places)
    names: list[tuple[str, ...]] = [(column.name.strip(),) for column in number_columns]
    matrix = _without_empty_rows(LabelledMatrix(place, labels, names, values))
    if not matrix.rows:
        raise _no_matrix(place)
    return matrix


def _holds_labels(column: pl.Series) -> bool:
    """Return whether a column is text, of which most is neither a number nor a blank."""
    if column.dtype != pl.String:
        return False
    cells = column.drop_nulls().str.strip_chars()
    filled = cells.filter(~cells.is_in(["", *_BLANKS]))
    return 2 * sum(not _NUMBER.fullmatch(cell) for cell in filled) > len(filled)


def matrix_of_cells(
    rows: Sequence[Sequence[Any]], decimal: DecimalMark | None, place: str
) -> LabelledMatrix:
    """Read a matrix from a workbook's cells, in which a number may also be written as text."""
    top = [list(map(workbooks.cell_text, row)) for row in rows[:TITLE_LINES]]
    header = _find_header(top, place)
    start = header.first_column
    body = rows[header.first_row :]
    if not decimal:
        cells = (cell for row in body for cell in row[start:])
        written = (cell.strip() for cell in cells if isinstance(cell, str) and cell)
        sample = pl.Series(islice(written, CELLS_THAT_SHOW_THE_DECIMAL), dtype=pl.String)
        decimal = detect_decimal(sample.to_frame(), "")
    labels = []
    values = []
    for line, row in enumerate(body, header.first_row + 1):
        row_cells = row[start : start + len(header.columns)]
        if all(cell == "" for cell in row_cells):
            continue
        labels.append(tuple(workbooks.cell_text(cell).strip() for cell in row[:start]))
        numbers = np.array([cell if type(cell) in (float, int) else np.nan for cell in row_cells])
        texts = [cell if isinstance(cell, str) and cell else None for cell in row_cells]
        if any(texts):
            text = pl.Series(texts, dtype=pl.String)
            parsed = _numbers(text, decimal, header.columns, [f"{place}, line {line}"])
            numbers = np.where(np.isnan(numbers), parsed, numbers)
        values.append(numbers)
    return LabelledMatrix(place, labels, header.columns, np.array(values))


def _cells(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _regularity(lines: list[str], separator: str) -> tuple[int, int]:
    """Score a separator by how many lines it gives the greatest width, and then by that width.

    A separator gives the header and most lines one width, which a decimal comma does not.
    """
    widths = [len(_cells(line, separator)) for line in lines if line.strip()]
    widest = max(widths, default=0)
    widest_lines = widths.count(widest) if widest > 1 else 0
    return widest_lines, widest


def _first_number(row: list[str]) -> int:
    """Return where the numbers start in a row of labels and then numbers, or 0 in any other row.

    From there on, at least three in four of the filled cells must be numbers.
    """
    labels = (i for i, cell in enumerate(row) if cell and not _NUMBER.fullmatch(cell))
    first_label = next(labels, len(row))
    numeric = [i for i, cell in enumerate(row) if i > first_label and _NUMBER.fullmatch(cell)]
    if numeric and 4 * len(numeric) >= 3 * _count_filled(row[numeric[0] :]):
        return numeric[0]
    return 0


def _count_filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _find_header(top: list[list[str]], place: str) -> _MatrixHeader:
    """Find the first row of numbers that has labels above it, among a file's top rows.

    A row of the header fills at least half as many cells as that row does, which a title does not.
    """
    top = [[cell.strip() for cell in row] for row in top]
    starts = [_first_number(row) for row in top]
    first_column = mode(filter(None, starts)) if any(starts) else 0
    for first_row, start in enumerate(starts):
        if not start:
            continue
        width = max(map(len, top[: first_row + 1]))
        filled = _count_filled(top[first_row][first_column:])
        above = [(row + [""] * (width - len(row)))[first_column:] for row in top[:first_row]]
        header_rows = [row for row in above if 2 * _count_filled(row) >= filled]
        if header_rows:
            columns = list(zip(*header_rows, strict=True))
            while not any(columns[-1]):
                columns.pop()
            return _MatrixHeader(first_row, first_column, columns)
    raise _no_matrix(place)


def _no_matrix(place: str) -> InputError:
    message = "is no matrix. It needs a header of labels, and then rows of a label and numbers."
    return InputError(Problem(message, place))


def _matrix_of_lines(
    lines: list[bytes],
    separator: str,
    header: _MatrixHeader,
    decimal: DecimalMark | None,
    place: str,
) -> LabelledMatrix:
    """Parse a few lines at a time, since text takes several times the memory of its numbers.

    Each of the `lines` is emptied once it has been read.
    """
    padding = f'{separator} "'.encode()
    filled = [row for row in range(header.first_row, len(lines)) if lines[row].strip(padding)]
    batch_size = max(1, BYTES_AT_ONCE // len(lines[header.first_row]))
    width = len(header.columns)
    labels = []
    values = np.empty((len(filled), width))
    for start in range(0, len(filled), batch_size):
        places = []
        bodies = []
        for row in filled[start : start + batch_size]:
            places.append(f"{place}, line {row + 1}")
            row_labels, body = _split_line(lines[row].decode(), separator, header, places[-1])
            labels.append(row_labels)
            bodies.append(body)
            lines[row] = b""
        cells = pl.Series(bodies).str.split(_joiner(separator)).explode()
        decimal = decimal or detect_decimal(cells.str.strip_chars().to_frame(), separator)
        numbers = _numbers(cells, decimal, header.columns, places)
        values[start : start + batch_size] = numbers.reshape(-1, width)
    return _without_empty_rows(LabelledMatrix(place, labels, header.columns, values))


def _without_empty_rows(matrix: LabelledMatrix) -> LabelledMatrix:
    """Drop the rows that hold no number, such as a footnote or the line that names the labels."""
    is_kept = np.isfinite(matrix.values).sum(axis=1) > 0
    if is_kept.all():
        return matrix
    rows = list(compress(matrix.rows, is_kept))
    return LabelledMatrix(matrix.place, rows, matrix.columns, matrix.values[is_kept])


def _joiner(separator: str) -> str:
    """Return what stands between a line's numbers. It is no comma, since a number may hold one."""
    return "\t" if separator == "," else separator


def _split_line(
    line: str, separator: str, header: _MatrixHeader, place: str
) -> tuple[tuple[str, ...], str]:
    """Return a line's labels, and the text of its numbers with one cell for each column."""
    start = header.first_column
    width = len(header.columns)
    joiner = _joiner(separator)
    if '"' in line:
        cells = _cells(line, separator)
        labels = cells[:start]
        body = joiner.join(cells[start:])
    else:
        pieces = line.split(separator, start) + [""] * start
        labels = pieces[:start]
        body = pieces[start].replace(separator, joiner)
    count = body.count(joiner) + 1
    if count > width and not "".join(body.split(joiner)[width:]).strip():
        body = joiner.join(body.split(joiner)[:width])  # it ends with empty cells
    elif not body.strip(f"{joiner} "):
        body = joiner * (width - 1)  # it has labels alone
    elif count != width:
        message = (
            f"has {count:,} values, but the header has {width:,}. Check that the file is whole."
        )
        raise InputError(Problem(message, place))
    return tuple(label.strip() for label in labels), body


def _numbers(
    cells: pl.Series,
    decimal: DecimalMark | None,
    columns: Sequence[tuple[str, ...]],
    row_places: Sequence[str],
) -> NDArray[np.float64]:
    """Parse cells that run row by row, with NaN for a blank, and refuse the first bad one."""

    def refuse_first(is_bad: pl.Series, fault: str) -> None:
        if is_bad.any():
            first = is_bad.arg_true()[0]
            row, column = divmod(first, len(columns))
            name = " ".join(filter(None, columns[column]))
            message = f"The cell under {name} {fault}"
            raise InputError(Problem(message, row_places[row], cell=cells[first]))

    numbers = parse_numbers(cells, decimal or ".")
    if numbers.has_nulls():
        cells = cells.str.strip_chars()
        numbers = parse_numbers(cells, decimal or ".")
        is_blank = cells.is_in(_BLANKS).fill_null(True)
        refuse_first(numbers.is_null() & ~is_blank, "is not a number. Correct it.")
    if decimal is None:
        fault = 'could hold decimals or thousands. Add decimal: "." or decimal: "," to the study.'
        refuse_first(is_ambiguous(cells).fill_null(False), fault)
    return numbers.to_numpy()
