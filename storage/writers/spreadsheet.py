"""Formatted Excel workbooks: sheets of titled tables, in which text is never a formula."""

import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any, Literal

from whopays.storage.writers.names import distinct_names

MOST_ROWS = 1_048_576  # in a sheet of Excel
HIDDEN = ":"  # Eurostat's sign for a figure that is not given

# Lengths and widths, in characters.
_LONGEST_SHEET_NAME = 31
_LONGEST_FORMATTED_TEXT = 255  # Excel shows a longer one as ### in a cell formatted as text
_NARROWEST_COLUMN = 13
_WIDEST_COLUMN = 60

_LINE_HEIGHT = 15  # points
_CHART_ROWS = 15  # that a chart covers
_ROWS_THAT_ALIGN_A_HEADER = 50

_BLUE = "#1f4e79"
_AMBER = "#e3a21a"
_GREY = "#e9ecf0"
_LOOKS: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 14, "font_color": _BLUE},
    "caveat": {"bold": True, "font_color": "#b3401a"},
    "heading": {"bold": True, "font_size": 12},
    "note": {"font_color": "#55616e"},
    "header": {"bold": True, "font_color": "white", "bg_color": _BLUE, "text_wrap": True},
    "flagged": {"italic": True, "bg_color": "#fdf3d8"},
    "hidden": {"bg_color": _GREY, "align": "right"},
    "chosen": {"bg_color": "#d8efdd"},
}


@dataclass(frozen=True)
class SheetCell:
    """A cell is a value, with the way in which Excel shows it."""

    value: str | float | datetime | None
    number_format: str = "General"
    look: Literal["plain", "flagged", "hidden", "chosen"] = "plain"

    @property
    def decimals(self) -> int:
        decimal_places = re.search(r"\.(0+)", self.number_format)
        return len(decimal_places[1]) if decimal_places else 0

    @property
    def is_percentage(self) -> bool:
        return "%" in self.number_format

    @property
    def is_signed(self) -> bool:
        """Return whether a positive value shows a plus, which takes a format of several parts."""
        return ";" in self.number_format


@dataclass(frozen=True)
class SheetChart:
    """A chart draws one or two columns of a table, given by position, against its first column."""

    kind: Literal["column", "line"]
    columns: Sequence[int]


@dataclass(frozen=True)
class SheetTable:
    """A table has a title and a note above it, and may have a chart to its right."""

    title: str
    note: str
    header: Sequence[str]
    rows: Sequence[Sequence[SheetCell]]
    chart: SheetChart | None = None


@dataclass(frozen=True)
class Worksheet:
    """A worksheet has a name on its tab, a title at its top, and tables one below the other."""

    name: str
    title: str
    tables: Sequence[SheetTable]


def sheet_names(names: Sequence[str]) -> list[str]:
    """Return names that Excel accepts for sheets. It keeps the name History for itself."""
    plain = [re.sub(r"[\[\]:*?/\\'\x00-\x1f\ufffe\uffff]", "_", name) or "_" for name in names]
    return distinct_names(plain, _LONGEST_SHEET_NAME, taken=["History"])


def write_workbook(worksheets: Sequence[Worksheet], caveat: str, path: Path) -> None:
    """Write a workbook, in which `caveat` stays in view at the top of every sheet."""
    import xlsxwriter

    # XlsxWriter would leave its file open on a full disk, and Python would then print a traceback.
    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True})

    @cache
    def cell_format(look: str, number_format: str = "General", **properties: Any) -> Any:
        defaults = {"num_format": number_format, "valign": "top"}
        return book.add_format(defaults | _LOOKS[look] | properties)

    names = sheet_names([worksheet.name for worksheet in worksheets])
    for name, worksheet in zip(names, worksheets, strict=True):
        widths = _column_widths(worksheet.tables)
        _SheetWriter(book, book.add_worksheet(name), cell_format, widths).write(worksheet, caveat)
    book.close()
    path.write_bytes(content.getvalue())


@dataclass(frozen=True)
class _SheetWriter:
    """This fills one sheet of an XlsxWriter workbook. Rows and columns are counted from 0."""

    book: Any
    sheet: Any
    cell_format: Any  # gives the workbook's format for a look, a number format and other properties
    widths: Sequence[int]

    def write(self, worksheet: Worksheet, caveat: str) -> None:
        self._set_up_page()
        self._write_value(0, 0, worksheet.title, self.cell_format("title"))
        self._write_value(1, 0, caveat, self.cell_format("caveat"))
        top = 3
        for table in worksheet.tables:
            self._write_value(top, 0, table.title, self.cell_format("heading"))
            self._write_value(top + 1, 0, table.note, self.cell_format("note"))
            header_row = top + 2
            self._write_header(header_row, table)
            self._write_rows(header_row + 1, table)
            height = len(table.rows)
            if table.chart:
                self._insert_chart(header_row, table, table.chart)
                height = max(height, _CHART_ROWS)
            top = header_row + height + 2  # One empty row parts two tables.

    def _set_up_page(self) -> None:
        """Keep the title and the caveat in view, on the screen and on every printed page."""
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        self.sheet.freeze_panes(2, 0)
        self.sheet.repeat_rows(0, 1)
        # Codes such as 01 are text on purpose.
        self.sheet.ignore_errors({"number_stored_as_text": f"A1:XFD{MOST_ROWS}"})
        for column, width in enumerate(self.widths):
            self.sheet.set_column(column, column, width)

    def _write_header(self, row: int, table: SheetTable) -> None:
        """Write the columns' titles, aligned as their cells are, in a row high enough for them."""
        first_rows = table.rows[:_ROWS_THAT_ALIGN_A_HEADER]
        lines = 1
        for column, title in enumerate(table.header):
            holds_text = any(isinstance(cells[column].value, str) for cells in first_rows)
            align = "left" if holds_text or column == 0 else "right"
            header_format = self.cell_format("header", align=align, indent=_indent(column))
            self._write_value(row, column, title, header_format)
            characters_per_line = self.widths[column] - 5
            lines = max(lines, math.ceil(len(title) / characters_per_line))
        self.sheet.set_row(row, _LINE_HEIGHT * lines)

    def _write_rows(self, first_row: int, table: SheetTable) -> None:
        drawn_columns = table.chart.columns if table.chart else ()
        for row, cells in enumerate(table.rows, first_row):
            for column, cell in enumerate(cells):
                value = cell.value
                if cell.look == "hidden":
                    # A chart would draw text as zero, so its cells stay blank.
                    value = None if column in drawn_columns else HIDDEN
                self._write_value(row, column, value, self._format_of(cell, column))

    def _format_of(self, cell: SheetCell, column: int) -> Any:
        """Return the format of a cell in a table's body."""
        number_format = cell.number_format
        properties: dict[str, Any] = {"bottom": 1, "bottom_color": _GREY}
        if cell.look == "hidden":
            return self.cell_format(cell.look, number_format, **properties)
        if isinstance(cell.value, str):
            if len(cell.value) <= _LONGEST_FORMATTED_TEXT:
                number_format = "@"
            properties["text_wrap"] = len(cell.value) > _WIDEST_COLUMN - 4
            properties["indent"] = _indent(column)
        elif column == 0:
            properties["align"] = "left"
        elif cell.look == "flagged":
            # The star is part of the format, so that the cell stays a number.
            number_format = ";".join(f'{part}"*"' for part in number_format.split(";"))
        return self.cell_format(cell.look, number_format, **properties)

    def _write_value(self, row: int, column: int, value: object, cell_format: Any) -> None:
        """Write a value by its type, since XlsxWriter's own guess would turn text into formulas."""
        if isinstance(value, str) and value.startswith("<r>"):
            # XlsxWriter would pass such a string on as its own XML, unless it comes in two pieces.
            pieces = [value[:1], cell_format, value[1:]]
            self.sheet.write_rich_string(row, column, *pieces, cell_format)
        elif isinstance(value, str) and value:
            self.sheet.write_string(row, column, value, cell_format)
        elif isinstance(value, bool):
            self.sheet.write_boolean(row, column, value, cell_format)
        elif isinstance(value, datetime):
            self.sheet.write_string(row, column, f"{value:%Y-%m-%d %H:%M:%S}", cell_format)
        elif isinstance(value, int | float) and math.isfinite(value):
            self.sheet.write_number(row, column, value, cell_format)
        else:
            self.sheet.write_blank(row, column, None, cell_format)

    def _insert_chart(self, header_row: int, table: SheetTable, chart: SheetChart) -> None:
        """Put a chart of the table's own cells to the right of it."""
        name = self.sheet.get_name()
        first_row = header_row + 1
        last_row = header_row + len(table.rows)
        coloured_part = "line" if chart.kind == "line" else "fill"
        drawing = self.book.add_chart({"type": chart.kind})
        for column, colour in zip(chart.columns, (_BLUE, _AMBER), strict=False):
            drawing.add_series(
                {
                    "name": [name, header_row, column],
                    "categories": [name, first_row, 0, last_row, 0],
                    "values": [name, first_row, column, last_row, column],
                    coloured_part: {"color": colour},
                    "gap": 40,
                }
            )
        drawing.set_title({"none": True})
        drawing.set_legend({"position": "top"})
        drawing.set_x_axis({"name": table.header[0], "label_position": "low"})
        drawing.set_y_axis({"major_gridlines": {"visible": True, "line": {"color": _GREY}}})
        self.sheet.insert_chart(header_row, len(table.header) + 1, drawing)


def _indent(column: int) -> int:
    """Return the indent that keeps text clear of the column to its left."""
    return 0 if column == 0 else 1


def _column_widths(tables: Sequence[SheetTable]) -> list[int]:
    """Return widths that fit every cell, since Excel shows ### for a number that does not fit."""
    column_count = max((len(table.header) for table in tables), default=0)
    widths = [_NARROWEST_COLUMN] * column_count
    for table in tables:
        # A header wraps, so only its longest word must fit.
        longest_words = [max(title.split(), key=len, default="") for title in table.header]
        for cells in ([SheetCell(word) for word in longest_words], *table.rows):
            for column, cell in enumerate(cells):
                needed = min(_shown_length(cell) + 3, _WIDEST_COLUMN)
                widths[column] = max(widths[column], needed)
    return widths


def _shown_length(cell: SheetCell) -> int:
    """Return the characters that a cell takes, with room after a number for "%" and "*"."""
    if not isinstance(cell.value, int | float):
        return len(str(cell.value or ""))
    shown = cell.value * 100 if cell.is_percentage else cell.value
    return len(f"{shown:+,.{cell.decimals}f}") + 2
