"""Delimited text as a frame, with the line that each row stands on."""

import csv
import io
from contextlib import suppress

import numpy as np
import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.tables.surveys import column_name
from whopays.storage.tabular.cells import (
    TITLE_LINES,
    Cells,
    Columns,
    find_header,
    names,
    refuse_width,
)
from whopays.storage.tabular.numbers import finite

SEPARATORS = ",;\t|"


def parse_delimited(text: bytes, landmark: str, place: str, is_number: Columns | None) -> Cells:
    skipped, separator, header = _find_header(text, landmark, place)
    body = text.split(b"\n", skipped)[-1]
    cells = None
    if is_number and separator == ",":
        cells = _parse_numbers(body, [bool(is_number(column_name(name))) for name in header])
    if cells is None:
        with suppress(pl.exceptions.PolarsError):
            cells = pl.read_csv(body, separator=separator, has_header=False, infer_schema=False)[1:]
    lines: range | list[int]
    if cells is None or not _one_row_a_line(body, separator, cells):
        cells, lines = _parse_slowly(body, separator, len(header), skipped, place)
    else:
        lines = range(skipped + 2, skipped + 2 + len(cells))
    return Cells(header, cells, pl.Series(np.array(lines, np.int64)), "line", separator)


def _parse_numbers(body: bytes, is_number: list[bool]) -> pl.DataFrame | None:
    """With some columns as numbers at once, which is several times quicker than by way of text.

    None where the text could be read otherwise, or is needed for an error: where one of these cells
    is no plain number, or another has a comma, which may be a decimal mark.
    """
    if not any(is_number):
        return None
    schema = {str(n): pl.Float64 if own else pl.String for n, own in enumerate(is_number)}
    try:
        cells = pl.read_csv(body, has_header=False, skip_lines=1, schema=schema).rechunk()
    except pl.exceptions.PolarsError:
        return None
    is_plain = all(
        finite(column) is column if own else not column.str.contains(",", literal=True).any()
        for column, own in zip(cells, is_number, strict=True)
    )
    return cells if is_plain else None


def _find_header(text: bytes, landmark: str, place: str) -> tuple[int, str, list[str]]:
    stream = io.BytesIO(text)
    rows, separators = {}, {}
    for number in range(TITLE_LINES):
        line = stream.readline().decode().rstrip("\n")
        if not line.strip(f"{SEPARATORS} "):
            continue
        try:
            splits = {
                sep: next(csv.reader([line], delimiter=sep, skipinitialspace=True))
                for sep in SEPARATORS
            }
        except csv.Error:
            continue
        separators[number] = max(splits, key=lambda sep: len(splits[sep]))
        rows[number] = splits[separators[number]]
        refuse_width(len(rows[number]), place)
        if names(rows[number], landmark):
            break
    found = find_header(rows, landmark, place)
    return found, separators[found], rows[found]


def _one_row_a_line(body: bytes, separator: str, cells: pl.DataFrame) -> bool:
    """Polars fills a short row with nulls, which would make a cut-off file look whole."""
    if _count(body, "\n") + (not body.endswith(b"\n")) != len(cells) + 1:
        return False
    if b'"' not in body:
        return _count(body, separator) == (cells.width - 1) * (len(cells) + 1)
    return not cells[:, -1].has_nulls() and f'{separator} "'.encode() not in body


def _count(body: bytes, character: str) -> int:
    """Ten times as quick as `bytes.count`, where the character is frequent."""
    return int(np.count_nonzero(np.frombuffer(body, np.uint8) == ord(character)))


def _parse_slowly(
    body: bytes, separator: str, width: int, skipped: int, place: str
) -> tuple[pl.DataFrame, list[int]]:
    reader = csv.reader(
        io.StringIO(body.decode()), delimiter=separator, skipinitialspace=True, strict=True
    )
    rows, lines, line = [], [], skipped + 1
    try:
        header = next(reader)
        while header and not header[-1].strip():
            header.pop()
        line = skipped + reader.line_num + 1
        for row in reader:
            if any(cell.strip() for cell in row):
                if len(row) < len(header) or any(cell.strip() for cell in row[width:]):
                    message = (
                        f"has {len(row)} cells, but the header has {len(header)}. Remove or"
                        " complete the line, and put quotes around any cell that holds"
                        f" {separator!r}."
                    )
                    raise InputError(Problem(message, f"{place}, line {line}"))
                rows.append((row + [""] * width)[:width])
                lines.append(line)
            line = skipped + reader.line_num + 1
    except csv.Error:
        message = "has a quote that does not close at the end of its cell. Close or remove it."
        raise InputError(Problem(message, f"{place}, line {line}")) from None
    schema = dict.fromkeys(map(str, range(width)), pl.String)
    return pl.DataFrame(rows, schema=schema, orient="row"), lines
