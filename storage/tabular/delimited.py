"""Delimited text as a frame, with the line that each row stands on.

Polars reads a regular file. Python's slower parser takes over where rows and lines differ, or where
something is wrong, because it can tell the line.
"""

import csv
import io
import re
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.tables.surveys import column_name
from whopays.storage.tabular.cells import (
    TITLE_LINES,
    Cells,
    ColumnFilter,
    find_header,
    has_landmark,
    refuse_width,
)
from whopays.storage.tabular.numbers import finite

SEPARATORS = ",;\t|"
_BLANK_BYTES = f"{SEPARATORS} \n".encode()
_BLANK_RUN = re.compile(b"[%s]*" % re.escape(_BLANK_BYTES))


@dataclass(frozen=True)
class _HeaderLine:
    """A line that may be the header, split at the separator that gives it the most cells."""

    lines_above: int
    separator: str
    names: list[str]


def parse_delimited(
    text: bytes, landmark: str, place: str, is_number: ColumnFilter | None
) -> Cells:
    """Return the cells of UTF-8 text. Only the columns that `is_number` picks may not be text."""
    start = _end_of_blank_lines(text, 0)
    end = _start_of_last_blank_lines(text)
    lines_skipped = text.count(b"\n", 0, start)
    text = text[start:end]
    header = _find_header_line(text, landmark, place)
    body = text.split(b"\n", header.lines_above)[-1]  # which starts with the header
    header = replace(header, lines_above=header.lines_above + lines_skipped)
    line_count = _count(body, "\n") + (not body.endswith(b"\n"))
    separators = _count(body, header.separator)
    # Polars would make a whole row of each blank or short line, which can take a lot of memory.
    if separators < (len(header.names) - 1) * line_count:
        return _parse_slowly(body, header, place)
    frame = None
    if is_number and header.separator == ",":
        are_numbers = [bool(is_number(column_name(name))) for name in header.names]
        frame = _parse_with_numbers(body, are_numbers)
    if frame is None:
        frame = _parse_as_text(body, header.separator)
    if frame is None or not _has_one_row_a_line(
        body, header.separator, frame, line_count, separators
    ):
        return _parse_slowly(body, header, place)
    first_line = header.lines_above + 2
    lines = pl.int_range(first_line, first_line + len(frame), eager=True)
    return Cells(header.names, frame, lines, "line", header.separator)


def _end_of_blank_lines(text: bytes, start: int) -> int:
    """Return where the first line from `start` on begins that has more than separators."""
    run = _BLANK_RUN.match(text, start)
    assert run is not None  # it may be empty
    return max(start, text.rfind(b"\n", start, run.end()) + 1)


def _start_of_last_blank_lines(text: bytes) -> int:
    """Return where the last line ends that has more than separators."""
    filled = len(text)
    while filled and text[filled - 1] in _BLANK_BYTES:
        start = max(0, filled - 2**16)  # a piece at a time, which spares a copy of the whole
        filled = start + len(text[start:filled].rstrip(_BLANK_BYTES))
    return text.find(b"\n", filled) + 1 or len(text)


def _find_header_line(text: bytes, landmark: str, place: str) -> _HeaderLine:
    """Return the header, which may stand below titles and blank lines."""
    stream = io.BytesIO(text)
    candidates: dict[int, _HeaderLine] = {}
    for number in range(TITLE_LINES):
        line = stream.readline().decode().rstrip("\n")
        if not line.strip(f"{SEPARATORS} "):
            continue
        try:
            splits = [_split(line, number, separator) for separator in SEPARATORS]
        except csv.Error:
            continue
        candidates[number] = max(splits, key=lambda split: len(split.names))
        refuse_width(len(candidates[number].names), place)
        if has_landmark(candidates[number].names, landmark):
            break
    rows = {number: candidate.names for number, candidate in candidates.items()}
    return candidates[find_header(rows, landmark, place)]


def _split(line: str, lines_above: int, separator: str) -> _HeaderLine:
    names = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return _HeaderLine(lines_above, separator, names)


def _parse_with_numbers(body: bytes, are_numbers: list[bool]) -> pl.DataFrame | None:
    """Read some columns as numbers at once, which is several times quicker than by way of text.

    Return None where the text could be read otherwise, or is needed for an error: where one of
    these cells is no plain number, or another has a comma, which may be a decimal mark.
    """
    if not any(are_numbers):
        return None
    schema = {
        str(position): pl.Float64 if is_number else pl.String
        for position, is_number in enumerate(are_numbers)
    }
    try:
        frame = pl.read_csv(body, has_header=False, skip_lines=1, schema=schema).rechunk()
    except pl.exceptions.PolarsError:
        return None
    for column, is_number in zip(frame, are_numbers, strict=True):
        if is_number and finite(column).null_count() > column.null_count():
            return None
        if not is_number and column.str.contains(",", literal=True).any():
            return None
    return frame


def _parse_as_text(body: bytes, separator: str) -> pl.DataFrame | None:
    """Return the rows below the header as text, or None if Polars cannot read them."""
    try:
        return pl.read_csv(body, separator=separator, has_header=False, infer_schema=False)[1:]
    except pl.exceptions.PolarsError:
        return None


def _has_one_row_a_line(
    body: bytes, separator: str, frame: pl.DataFrame, lines: int, separators: int
) -> bool:
    """Return whether each line surely gave one whole row.

    Polars fills a short row with nulls, which would make a file that was cut off look whole.
    """
    if lines != len(frame) + 1:
        return False
    if b'"' not in body:
        return separators == (frame.width - 1) * lines
    # Quoted cells may hold separators, so counting proves nothing. And Polars does not see a quote
    # that follows a space.
    has_padded_quote = f'{separator} "'.encode() in body
    return not (frame[:, -1].has_nulls() or has_padded_quote)


def _count(body: bytes, character: str) -> int:
    """Count a character ten times as quickly as `bytes.count` does, where it is frequent."""
    return int(np.count_nonzero(np.frombuffer(body, np.uint8) == ord(character)))


def _parse_slowly(body: bytes, header: _HeaderLine, place: str) -> Cells:
    """Read row by row, skipping blank rows and naming the line of a faulty one."""
    stream = io.BytesIO(body)
    reader = csv.reader(
        map(bytes.decode, stream), delimiter=header.separator, skipinitialspace=True, strict=True
    )
    width = len(header.names)
    rows = []
    lines = []
    line = header.lines_above + 1  # on which the row that is being read starts
    try:
        names = next(reader)
        while names and not names[-1].strip():
            names.pop()
        lines_skipped = header.lines_above
        line = lines_skipped + reader.line_num + 1
        for row in reader:
            if not any(cell.strip() for cell in row):
                start = stream.tell()
                end = stream.seek(_end_of_blank_lines(body, start))  # there may be millions
                lines_skipped += body.count(b"\n", start, end)
            elif len(row) < len(names) or any(cell.strip() for cell in row[width:]):
                message = (
                    f"has {len(row)} cells, but the header has {len(names)}. Remove or complete"
                    f" the line, and put quotes around any cell that holds {header.separator!r}."
                )
                raise InputError(Problem(message, f"{place}, line {line}"))
            else:
                padded = row + [""] * width
                rows.append(padded[:width])
                lines.append(line)
            line = lines_skipped + reader.line_num + 1
    except csv.Error:
        message = "has a quote that does not close at the end of its cell. Close or remove it."
        raise InputError(Problem(message, f"{place}, line {line}")) from None
    schema = dict.fromkeys(map(str, range(width)), pl.String)
    frame = pl.DataFrame(rows, schema=schema, orient="row")
    return Cells(header.names, frame, pl.Series(lines, dtype=pl.Int64), "line", header.separator)
