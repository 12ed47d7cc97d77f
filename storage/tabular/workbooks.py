"""Excel and OpenDocument workbooks, in which each cell has a type of its own."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree

import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import did_you_mean, listed
from whopays.storage.tabular.cells import TITLE_LINES, Cells, find_header, names
from whopays.storage.tabular.numbers import Decimal, detect_decimal, is_ambiguous

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

# The library gives these as empty: an error such as #REF!, and a formula that was never computed.
_NO_VALUE = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?:[^>]* t="e"|(?![^>]* t=)[^>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'
)


def open_workbook(content: bytes, sheet: str | None, place: str) -> dict[str, Any]:
    """Its worksheets by title, or only the one named."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    if content.startswith(b"PAR1"):
        message = (
            "is a single table, but its format needs the publisher's workbook. Name that file."
        )
        raise InputError(Problem(message, place))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        titles = [own.name for own in book.sheets_metadata if own.typ == SheetTypeEnum.WorkSheet]
        if sheet is not None:
            titles = [_named(sheet, titles, place)]
        return {title: book.get_sheet_by_name(title) for title in titles}
    except CalamineError:
        message = "is a damaged or password-protected workbook. Save it again, as xlsx or CSV."
        raise InputError(Problem(message, place)) from None


def rows_of(sheet: Any, content: bytes, title: str) -> list[list[Any]]:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False) if sheet.height else []
    for row, column in _cells_without_value(content, title):
        with suppress(IndexError):
            rows[row][column] = "#ERROR"
    return rows


def read_workbook(
    content: bytes, landmark: str, sheet: str | None, decimal: Decimal | None, place: str
) -> Cells:
    sheets = open_workbook(content, sheet, place)
    tops = {
        title: _top(own.to_python(skip_empty_area=False, nrows=TITLE_LINES))
        for title, own in sheets.items()
        if own.height
    }
    fitting = [t for t, top in tops.items() if any(names(row, landmark) for row in top.values())]
    if len(fitting or tops) > 1:
        message = f"has the sheets {listed(fitting or tops)}. Name one with the key sheet."
        raise InputError(Problem(message, place))
    title = next(iter(fitting or tops), "")
    first = find_header(tops.get(title, {}), landmark, place)
    rows = rows_of(sheets[title], content, title)
    header, body = [cell_text(cell) for cell in rows[first]], rows[first + 1 :]
    columns = list(zip(*body, strict=True)) or [()] * len(header)
    frame, decimal = _frame(columns, decimal)
    return Cells(header, frame, pl.int_range(first + 2, len(rows) + 1, eager=True), decimal=decimal)


def _named(sheet: str, titles: list[str], place: str) -> str:
    for title in titles:
        if title.strip().casefold() == sheet.casefold():
            return title
    hint = did_you_mean(sheet, titles) or f" It has {listed(titles)}."
    raise InputError(Problem(f"has no sheet {sheet}.{hint}", place))


def _top(rows: Sequence[Sequence[Any]]) -> dict[int, list[str]]:
    texts = ([cell_text(cell) for cell in row] for row in rows)
    return {number: row for number, row in enumerate(texts) if any(map(str.strip, row))}


def cell_text(cell: Any) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def _is_number(cell: Any) -> bool:
    return type(cell) in (float, int)


def _frame(
    columns: Sequence[Sequence[Any]], decimal: Decimal | None
) -> tuple[pl.DataFrame, Decimal | None]:
    """A column with any text becomes text, with its numbers written in the style of that text."""
    mixed = {
        i: pl.Series(
            [None if _is_number(cell) else cell_text(cell) for cell in column], dtype=pl.String
        )
        for i, column in enumerate(columns)
        if not all(_is_number(cell) or cell == "" for cell in column)
    }
    if mixed and decimal is None:
        texts = pl.DataFrame({str(i): text.str.strip_chars() for i, text in mixed.items()})
        decimal = detect_decimal(texts, "")
        if decimal is None and not any(is_ambiguous(text).any() for text in texts):
            decimal = "."
    frame = {}
    for i, column in enumerate(columns):
        if i in mixed:
            numbers = (cell_text(cell).replace(".", decimal or ".") for cell in column)
            frame[str(i)] = mixed[i].fill_null(pl.Series(list(numbers), dtype=pl.String))
        else:
            frame[str(i)] = pl.Series(
                [None if c == "" else c for c in column], dtype=pl.Float64, strict=False
            )
    return pl.DataFrame(frame), decimal


def _cells_without_value(content: bytes, title: str) -> Iterator[tuple[int, int]]:
    """By row and column, from zero. Only xlsx shows them."""
    with (
        suppress(zipfile.BadZipFile, KeyError, StopIteration),
        zipfile.ZipFile(io.BytesIO(content)) as parts,
    ):
        sheets = ElementTree.fromstring(parts.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        own = next(sheet for sheet in sheets if sheet.get("name") == title)
        link = next(value for key, value in own.attrib.items() if key.endswith("}id"))
        links = ElementTree.fromstring(parts.read("xl/_rels/workbook.xml.rels"))
        target = next(entry.attrib["Target"] for entry in links if entry.get("Id") == link)
        xml = parts.read(target[1:] if target.startswith("/") else f"xl/{target}")
        if b't="e"' in xml or b"<f>" in xml:
            for letters, row in _NO_VALUE.findall(xml):
                column = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))
                yield int(row) - 1, column - 1
