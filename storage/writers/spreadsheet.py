"""Formatted Excel workbooks: sheets of titled tables, in which text is never a formula."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any, Literal

from whopays.storage.writers.export_folder import distinct

MOST_ROWS = 1_048_576
HIDDEN = ":"  # Eurostat's sign for a figure that is not given

_LONGEST_NAME, _WIDEST, _LINE = 31, 60, 15  # two in characters, one in points
_CHART_ROWS = 15
_COLOURS = ("#1f4e79", "#e3a21a")
_LOOKS: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 14, "font_color": _COLOURS[0]},
    "caveat": {"bold": True, "font_color": "#b3401a"},
    "heading": {"bold": True, "font_size": 12},
    "note": {"font_color": "#55616e"},
    "header": {"bold": True, "font_color": "white", "bg_color": _COLOURS[0], "text_wrap": True},
    "flagged": {"italic": True, "bg_color": "#fdf3d8"},
    "hidden": {"bg_color": "#e9ecf0", "align": "right"},
    "chosen": {"bg_color": "#d8efdd"},
}


@dataclass(frozen=True)
class Cell:
    value: str | float | datetime | None
    style: str = "General"  # Excel's number format
    look: Literal["plain", "flagged", "hidden", "chosen"] = "plain"

    @property
    def decimals(self) -> int:
        return len(found[1]) if (found := re.search(r"\.(0+)", self.style)) else 0

    @property
    def is_share(self) -> bool:
        return "%" in self.style


@dataclass(frozen=True)
class Block:
    """A table. `chart` is its kind, and the columns that it draws against the first."""

    title: str
    note: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    chart: tuple[Literal["column", "line"], Sequence[int]] | None = None


@dataclass(frozen=True)
class Tab:
    name: str
    title: str
    blocks: Sequence[Block]


def tab_names(names: Sequence[str]) -> list[str]:
    plain = (re.sub(r"[\[\]:*?/\\'\x00-\x1f\ufffe\uffff]", "_", name) or "_" for name in names)
    return distinct(plain, _LONGEST_NAME, ["History"])


def write_workbook(tabs: Sequence[Tab], caveat: str, path: Path) -> None:
    """`caveat` stays in view at the top of every sheet."""
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    book = xlsxwriter.Workbook(path, {"in_memory": True})

    @cache
    def format_of(look: str, style: str = "General", **others: Any) -> Any:
        return book.add_format({"num_format": style, "valign": "top"} | _LOOKS[look] | others)

    for name, tab in zip(tab_names([tab.name for tab in tabs]), tabs, strict=True):
        sheet, widths = book.add_worksheet(name), _widths(tab.blocks)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.freeze_panes(2, 0)
        sheet.repeat_rows(0, 1)
        sheet.ignore_errors({"number_stored_as_text": f"A1:XFD{MOST_ROWS}"})
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        _put(sheet, 0, 0, tab.title, format_of("title"))
        _put(sheet, 1, 0, caveat, format_of("caveat"))
        row = 3
        for block in tab.blocks:
            _put(sheet, row, 0, block.title, format_of("heading"))
            _put(sheet, row + 1, 0, block.note, format_of("note"))
            _table(sheet, row + 2, block, widths, format_of)
            if block.chart:
                chart = _chart(book, name, row + 2, block)
                sheet.insert_chart(row + 2, len(block.header) + 1, chart)
            row += 4 + max(len(block.rows), _CHART_ROWS if block.chart else 0)
    try:
        book.close()
    except FileCreateError as error:
        raise OSError(f"The workbook could not be written. {error}") from None


def _table(sheet: Any, top: int, block: Block, widths: Sequence[int], format_of: Any) -> None:
    for column, title in enumerate(block.header):
        is_text = any(isinstance(cells[column].value, str) for cells in block.rows[:50])
        align = "left" if is_text or column == 0 else "right"
        _put(sheet, top, column, title, format_of("header", align=align, indent=int(column > 0)))
    lines = (math.ceil(len(t) / (w - 5)) for t, w in zip(block.header, widths, strict=False))
    sheet.set_row(top, _LINE * max(1, *lines))
    drawn = block.chart[1] if block.chart else ()
    for row, cells in enumerate(block.rows, top + 1):
        for column, cell in enumerate(cells):
            value, style = cell.value, cell.style
            others: dict[str, Any] = {"bottom": 1, "bottom_color": "#e9ecf0"}
            if cell.look == "hidden":
                value = None if column in drawn else HIDDEN  # a chart would draw text as zero
            elif isinstance(value, str):
                style = "@" if len(value) <= 255 else style  # longer ones would show as ###
                others |= {"text_wrap": len(value) > _WIDEST - 4, "indent": int(column > 0)}
            elif column == 0:
                others["align"] = "left"
            elif cell.look == "flagged":
                style = ";".join(f'{part}"*"' for part in style.split(";"))
            _put(sheet, row, column, value, format_of(cell.look, style, **others))


def _put(sheet: Any, row: int, column: int, value: object, style: Any) -> None:
    if isinstance(value, str) and value.startswith("<r>"):
        # XlsxWriter would pass such a string on as its own XML.
        sheet.write_rich_string(row, column, value[:1], style, value[1:], style)
    elif isinstance(value, str) and value:
        sheet.write_string(row, column, value, style)
    elif isinstance(value, bool):
        sheet.write_boolean(row, column, value, style)
    elif isinstance(value, datetime):
        sheet.write_string(row, column, f"{value:%Y-%m-%d %H:%M:%S}", style)
    elif isinstance(value, int | float) and math.isfinite(value):
        sheet.write_number(row, column, value, style)
    else:
        sheet.write_blank(row, column, None, style)


def _widths(blocks: Sequence[Block]) -> list[int]:
    """Excel shows ### for a number that is wider than its column."""

    def width(cell: Cell) -> int:
        if isinstance(cell.value, int | float):
            return len(f"{cell.value * (100 if cell.is_share else 1):+,.{cell.decimals}f}") + 2
        return len(str(cell.value or ""))

    widths = [13] * max((len(block.header) for block in blocks), default=0)
    for block in blocks:
        words = [Cell(max(title.split(), key=len, default="")) for title in block.header]
        for cells in (words, *block.rows):
            for column, cell in enumerate(cells):
                widths[column] = max(widths[column], min(width(cell) + 3, _WIDEST))
    return widths


def _chart(book: Any, sheet: str, top: int, block: Block) -> Any:
    assert block.chart
    kind, columns = block.chart
    chart, last = book.add_chart({"type": kind}), top + len(block.rows)
    for column, colour in zip(columns, _COLOURS, strict=False):
        chart.add_series(
            {
                "name": [sheet, top, column],
                "categories": [sheet, top + 1, 0, last, 0],
                "values": [sheet, top + 1, column, last, column],
                "line" if kind == "line" else "fill": {"color": colour},
                "gap": 40,
            }
        )
    chart.set_title({"none": True})
    chart.set_legend({"position": "top"})
    chart.set_x_axis({"name": block.header[0], "label_position": "low"})
    chart.set_y_axis({"major_gridlines": {"visible": True, "line": {"color": "#e9ecf0"}}})
    return chart
