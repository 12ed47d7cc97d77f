"""Excel and OpenDocument workbooks, in which each cell has a type of its own."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree

import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import did_you_mean, listed
from whopays.storage.tabular.archives import ZIP_SIGNATURE
from whopays.storage.tabular.cells import TITLE_LINES, Cells, find_header, has_landmark
from whopays.storage.tabular.numbers import DecimalMark, detect_decimal, is_ambiguous
from whopays.storage.tabular.stray_cells import column_number, refuse_stray_cell
from whopays.storage.tabular.typed_files import kind_of

_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
SIGNATURES = (ZIP_SIGNATURE, _XLS_SIGNATURE)

# A cell with an error such as #REF!, or with a formula that was never computed.
_CELL_WITHOUT_VALUE = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?:[^>]* t="e"|(?![^>]* t=)[^>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'
)


def read_workbook(
    content: bytes, landmark: str, sheet: str | None, decimal: DecimalMark | None, place: str
) -> Cells:
    """Return the cells of the named sheet, or else of the one whose header has the landmark."""
    worksheets = open_workbook(content, sheet, place)
    top_rows = {
        title: _top_rows(worksheet) for title, worksheet in worksheets.items() if worksheet.height
    }
    title = _sheet_with_table(top_rows, landmark, place)
    header_row = find_header(top_rows.get(title, {}), landmark, place)
    rows = rows_of(worksheets[title], content, title)
    header = [cell_text(cell) for cell in rows[header_row]]
    columns = list(zip(*rows[header_row + 1 :], strict=True)) or [() for _ in header]

    texts = _text_cells(columns)
    if texts and decimal is None:
        decimal = _decimal_mark_of(texts)
    frame = {}
    for position, cells in enumerate(columns):
        if position in texts:
            frame[str(position)] = texts[position].fill_null(_all_as_text(cells, decimal))
        else:
            numbers = [None if cell == "" else cell for cell in cells]
            frame[str(position)] = pl.Series(numbers, dtype=pl.Float64, strict=False)
    row_numbers = pl.int_range(header_row + 2, len(rows) + 1, eager=True)
    return Cells(header, pl.DataFrame(frame), row_numbers, decimal=decimal)


def open_workbook(content: bytes, sheet: str | None, place: str) -> dict[str, Any]:
    """Return a workbook's worksheets by title, or only the one that `sheet` names."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    if kind_of(content) == "Parquet":  # as a data frame is
        message = (
            "is a single table, but its format needs the publisher's workbook. Name that file."
        )
        raise InputError(Problem(message, place))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        titles = [tab.name for tab in book.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
        if sheet is not None:
            titles = [_title_named(sheet, titles, place)]
        for title in titles:
            refuse_stray_cell(_worksheet_xml(content, title), f"{place}, sheet {title}")
        return {title: book.get_sheet_by_name(title) for title in titles}
    except CalamineError:
        message = (
            "is a damaged or password-protected workbook, or has a stray cell far from its table."
            " Save the table again, as xlsx or CSV."
        )
        raise InputError(Problem(message, place)) from None


def rows_of(sheet: Any, content: bytes, title: str) -> list[list[Any]]:
    """Return a worksheet's rows. A cell with no value, which would pass for blank, says #ERROR."""
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False) if sheet.height else []
    for row, column in _cells_without_value(content, title):
        with suppress(IndexError):
            rows[row][column] = "#ERROR"
    return rows


def cell_text(cell: Any) -> str:
    """Return a cell as text, in which a whole number has no decimals."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell)


def _title_named(sheet: str, titles: list[str], place: str) -> str:
    """Return the title that the study names, in any letter case."""
    for title in titles:
        if title.strip().casefold() == sheet.casefold():
            return title
    hint = did_you_mean(sheet, titles) or f" It has {listed(titles)}."
    raise InputError(Problem(f"has no sheet {sheet}.{hint}", place))


def _top_rows(worksheet: Any) -> dict[int, list[str]]:
    """Return, by number and as text, the rows among which the header is looked for."""
    rows = {}
    for number, cells in enumerate(worksheet.to_python(skip_empty_area=False, nrows=TITLE_LINES)):
        texts = [cell_text(cell) for cell in cells]
        if any(text.strip() for text in texts):
            rows[number] = texts
    return rows


def _sheet_with_table(
    top_rows: Mapping[str, Mapping[int, list[str]]], landmark: str, place: str
) -> str:
    """Return the title of the only sheet with the landmark, or else of the only filled one."""
    with_landmark = [
        title
        for title, rows in top_rows.items()
        if any(has_landmark(row, landmark) for row in rows.values())
    ]
    titles = with_landmark or list(top_rows)
    if len(titles) > 1:
        message = f"has the sheets {listed(titles)}. Name one with the key sheet."
        raise InputError(Problem(message, place))
    return titles[0] if titles else ""


def _is_number(cell: Any) -> bool:
    return type(cell) in (float, int)  # which leaves out booleans


def _text_cells(columns: Sequence[Sequence[Any]]) -> dict[int, pl.Series]:
    """Return, by position, each column that has any text, with null in place of its numbers."""
    texts = {}
    for position, cells in enumerate(columns):
        if not all(_is_number(cell) or cell == "" for cell in cells):
            values = [None if _is_number(cell) else cell_text(cell) for cell in cells]
            texts[position] = pl.Series(values, dtype=pl.String)
    return texts


def _decimal_mark_of(texts: Mapping[int, pl.Series]) -> DecimalMark | None:
    """Return the mark of the numbers that were saved as text, or None if it matters and is open."""
    trimmed = pl.DataFrame(
        {str(position): text.str.strip_chars() for position, text in texts.items()}
    )
    decimal = detect_decimal(trimmed, "")
    if decimal is None and not any(is_ambiguous(text).any() for text in trimmed):
        return "."
    return decimal


def _all_as_text(cells: Sequence[Any], decimal: DecimalMark | None) -> pl.Series:
    """Return cells as text, so that true numbers are written as those that were saved as text."""
    texts = [cell_text(cell).replace(".", decimal or ".") for cell in cells]
    return pl.Series(texts, dtype=pl.String)


def _cells_without_value(content: bytes, title: str) -> Iterator[tuple[int, int]]:
    """Yield the row and column, from zero, of each error and each uncomputed formula.

    The library gives these cells as empty, so we look in the file itself. Only xlsx shows them.
    """
    xml = _worksheet_xml(content, title)
    if b't="e"' in xml or b"<f>" in xml:
        for letters, row in _CELL_WITHOUT_VALUE.findall(xml):
            yield int(row) - 1, column_number(letters) - 1


def _worksheet_xml(content: bytes, title: str) -> bytes:
    """Return a worksheet's XML, or nothing if the workbook is no xlsx file."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return archive.read(_worksheet_member(archive, title))
    except (zipfile.BadZipFile, zlib.error, ElementTree.ParseError, KeyError, StopIteration):
        return b""


def _worksheet_member(archive: zipfile.ZipFile, title: str) -> str:
    """Return a worksheet's file, by following the link that the workbook has under its title."""
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    sheet = next(element for element in sheets if element.get("name") == title)
    link_id = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == link_id)
    return target[1:] if target.startswith("/") else f"xl/{target}"
