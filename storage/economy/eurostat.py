r"""Any of Eurostat's tables, in any of its layouts, as one long sheet of observations.

The layouts are known by their content:

- The bulk TSV, whose first heading lists the dimensions, as in `freq,unit,geo\TIME_PERIOD`.
- The wide table of the Python package `eurostat`, which has a column for each of those dimensions.
- SDMX-CSV 1 and 2, with codes, labels or both, and FIGARO's flat file.
- The tables of the R packages, and the export of the former data explorer.
- JSON-stat.
"""

import csv
import io
import json
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import refuse
from whopays.catalog.reference.periods import period_of
from whopays.catalog.study.sources import File, SavedFile
from whopays.catalog.tables.surveys import column_name
from whopays.storage.files import InputFile
from whopays.storage.surveys.mapping import open_sheet
from whopays.storage.tabular import workbooks
from whopays.storage.tabular.archives import unpacked
from whopays.storage.tabular.delimited import SEPARATORS
from whopays.storage.tabular.numbers import detect_decimal, finite
from whopays.storage.tabular.sheet import Sheet, as_text
from whopays.storage.tabular.text import to_utf8
from whopays.storage.tabular.typed_files import kind_of

TIME = "time_period"
VALUE = "obs_value"
FLAG = "obs_flag"

# The names that each of those three columns has in some layout.
_NAMES = {
    TIME: (TIME, "time"),
    VALUE: (VALUE, "obsvalue", "values", "value"),
    FLAG: (FLAG, "obs_status", "flags", "flag_and_footnotes"),
}
# Columns that say where the data came from, or number the rows of a saved data frame.
_NO_DIMENSION = re.compile(
    r"dataflow|structure(_id|_name)?|action|last[._]update|conf_status|column_1|unnamed:_0"
    r"|ic(ioi|iop|sup|use)(row|col)"  # FIGARO joins two of its other columns in each of these
)
# The heading that names the dimensions of the rows, and then that of the columns. R makes a point
# of the backslash, and old files may have the areas in their columns.
_CORNER = re.compile(r"([\w,]+)[\\.](time|time_period)|([\w,]*\btime\b[\w,]*)\\(\w+)")
_CODE_AND_LABEL = r"^([\w.\-]+) ?:.+$"
_VALUE_AND_FLAG = r"^(:|.*\d)\s*([A-Za-z@|_ ]*)$"
_HEADER_BYTES = 2**16
_HEADER_ROWS = 12  # someone may have put a title above the header


def read_eurostat(file: InputFile, saved: SavedFile, notes: Notes) -> Sheet | None:
    """Return a table of Eurostat's with a row for each observation, or None for any other file.

    The sheet has a column of text for each dimension, under Eurostat's name in lower case. It holds
    codes, unless the file has only labels. `time_period` is written like 2021, 2021-Q3 or 2021-07.
    `obs_value` holds numbers, and null where Eurostat has none. `obs_flag` holds the flags.
    """
    content = unpacked(file.read(), file.place)
    if content[:100].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{"):
        return _read_json_stat(as_text(content, saved, file.place, notes), file.place)
    landmark = next(filter(None, map(_landmark, _top_rows(content, saved, file.place))), None)
    if landmark is None:
        return None
    if "," in landmark and _is_text(content):
        content = as_text(content, saved, file.place, notes)
        saved = saved.model_copy(update={"encoding": None})
        corner = re.search(rb"(?m)^[\w,]+\\\w+ ?([\t;])", content[:_HEADER_BYTES])
        if corner:
            content = _with_one_separator(content, corner[1])
            landmark = landmark.rpartition(",")[2]
    unpacked_file = replace(file, copy=lambda: content)
    sheet = _with_plain_names(Sheet.read(unpacked_file, landmark, saved, notes, _is_wanted))
    if VALUE not in sheet:
        sheet = _unpivoted(sheet)
    return _with_numbers(_with_codes(sheet), saved)


def dimensions_of(sheet: Sheet) -> list[str]:
    """Return the columns that tell one observation from another, `time_period` among them."""
    return [name for name in sheet.cells.columns if name not in (VALUE, FLAG)]


def with_mapping(sheet: Sheet, source: File, notes: Notes) -> Sheet:
    """Apply the study's `columns`, `missing`, `recode` and `derive` to the observations.

    A column may be named as the file spells it, or as the long sheet does.
    """
    if not source.is_mapped:
        return sheet
    ours = {column_name(spelling): name for name, spelling in sheet.spellings.items()}
    columns = {new: ours.get(column_name(old), old) for new, old in source.columns.items()}
    buffer = io.BytesIO()
    sheet.cells.with_columns(observation_line=sheet.lines).write_parquet(buffer)
    file = InputFile.in_memory(buffer.getvalue(), sheet.place)
    mapped = open_sheet(file, source.model_copy(update={"columns": columns}), VALUE, notes)
    cells = mapped.cells.drop("observation_line")
    return replace(mapped, cells=cells, lines=mapped.cells["observation_line"], unit=sheet.unit)


def _with_one_separator(content: bytes, separator: bytes) -> bytes:
    """Give a column to each dimension of the bulk TSV, which has commas between them.

    Its periods have tabs between them or, once a spreadsheet has saved it, semicolons.
    """
    if separator == b"\t":
        return content.replace(separator, b",")
    return re.sub(rb"(?m)^[^;\n]*", lambda codes: codes[0].replace(b",", separator), content)


def _is_wanted(column: str) -> bool:
    """Return whether to read a column. STRUCTURE_NAME is, since it shows the layout."""
    return column == "structure_name" or not _NO_DIMENSION.fullmatch(column)


def _is_text(content: bytes) -> bool:
    return not kind_of(content) and not content.startswith(workbooks.SIGNATURES)


def _top_rows(content: bytes, saved: SavedFile, place: str) -> list[list[str]]:
    """Return the rows that may be a file's header, as plain names. Text is not read any further."""
    if content.startswith(b"PAR1"):
        try:
            rows = [list(pl.read_parquet_schema(io.BytesIO(content)))]
        except (pl.exceptions.PolarsError, OSError):
            return []
    elif kind_of(content):
        file = InputFile.in_memory(content, place)
        rows = [Sheet.read(file, VALUE, saved, Notes("economy")).cells.columns]
    elif content.startswith(workbooks.SIGNATURES):
        rows = []
        for title, sheet in workbooks.open_workbook(content, saved.sheet, place).items():
            top = workbooks.rows_of(sheet, content, title)[:_HEADER_ROWS]
            rows += [list(map(workbooks.cell_text, row)) for row in top]
    else:
        text = to_utf8(content[:_HEADER_BYTES], place).content.decode()
        rows = []
        for line in text.split("\n")[:_HEADER_ROWS]:
            separator = max(SEPARATORS, key=line.rpartition("\\")[2].count)
            rows += csv.reader([line], delimiter=separator, skipinitialspace=True)
    return [[column_name(name) for name in row] for row in rows]


def _landmark(header: Sequence[str]) -> str | None:
    """Return the heading that shows a table to be Eurostat's, or None if there is none."""
    by_code = {_heading_code(name): name for name in header}
    for code, name in by_code.items():
        if code in (VALUE, "obsvalue") or _CORNER.fullmatch(code):
            return name
    area = by_code.get("geo") or by_code.get("c_orig")
    has_time = not by_code.keys().isdisjoint(_NAMES[TIME])
    has_value = not by_code.keys().isdisjoint(_NAMES[VALUE])
    is_wide = "unit" in by_code and not has_time and any(map(_period_heading, header))
    return area if (has_time and has_value) or is_wide else None


def _heading_code(name: str) -> str:
    """Return a heading without the label that may follow it, as in `geo: Geopolitical entity`."""
    return name if name == "unnamed:_0" else name.partition(":")[0].strip("_")


def _period_heading(name: str) -> str | None:
    """Return the period that heads a column. R writes 2021-07 as X2021.07."""
    return period_of(name.removeprefix("x").replace(".", "-"))


def _with_plain_names(sheet: Sheet) -> Sheet:
    """Keep the dimensions, the values and the flags, under the names that SDMX gives them."""
    names = sheet.cells.columns
    if "structure_name" in names:
        # In this kind of SDMX-CSV 2, a column of labels follows each column of codes.
        names = [
            name
            for name in names[names.index("structure_name") + 1 :]
            if re.fullmatch(r"[a-z0-9_]+|[A-Z0-9_]+", sheet.spellings[name])
        ]
    plain = {_heading_code(name): name for name in names}
    plain = {code: name for code, name in plain.items() if not _NO_DIMENSION.fullmatch(code)}
    for ours, spellings in _NAMES.items():
        found = [plain.pop(spelling) for spelling in spellings if spelling in plain]
        if found:
            plain[ours] = found[0]
    cells = sheet.cells.select(sheet.cells[name].alias(ours) for ours, name in plain.items())
    spelt = {ours: sheet.spellings[name] for ours, name in plain.items()}
    return replace(sheet, cells=cells, spellings=spelt, labels={}, landmark=VALUE)


def _unpivoted(sheet: Sheet) -> Sheet:
    """Return a wide table with a row for each cell, which keeps the line that it stood on."""
    names = sheet.cells.columns
    corner = next(filter(None, map(_CORNER.fullmatch, names)), None)
    across = (corner[4] if corner else None) or TIME
    if corner and across != TIME:
        headings = {name: sheet.spellings[name] for name in names[names.index(corner[0]) + 1 :]}
    else:
        # With its flags, the Python package has the columns 2021_value and 2021_flag.
        periods = {name: _period_heading(name.removesuffix("_value")) for name in names}
        headings = {name: period for name, period in periods.items() if period}
    if not headings:
        message = "has no column of values. Download the table again, with at least one period."
        raise InputError(Problem(message, sheet.place))

    labels: list[pl.Series] = []
    for name in names:
        if corner and name == corner[0]:
            labels += _split_dimensions(sheet, name, (corner[1] or corner[3]).split(","))
        elif name not in headings and not name.endswith("_flag"):
            labels.append(sheet.cells[name])
    are_numbers = all(sheet.cells[name].dtype.is_numeric() for name in headings)
    parts = []
    for name, heading in headings.items():
        values = sheet.cells[name]
        if values.dtype.is_numeric() and not are_numbers:
            values = values.cast(pl.String)
        part = pl.DataFrame(labels).with_columns(pl.lit(heading).alias(across), values.alias(VALUE))
        parts.append(part)
    cells = pl.concat(parts, how="vertical_relaxed")
    lines = pl.concat([sheet.lines] * len(parts))
    spellings = {name: name for name in cells.columns} | {VALUE: "a value"}
    return replace(sheet, cells=cells, lines=lines, spellings=spellings)


def _split_dimensions(sheet: Sheet, column: str, names: Sequence[str]) -> list[pl.Series]:
    """Return a column for each of the dimensions that one column lists with commas between."""
    text = sheet.text(column)
    names = [TIME if name == "time" else name for name in names]
    if len(names) == 1:
        return [text.alias(names[0])]
    codes = text.str.split(",")
    message = f"does not list {len(names)} codes. Download the table again."
    sheet.refuse(codes.list.len() != len(names), column, message, quote=True)
    refuse(sheet.problems)
    return [codes.list.get(position).alias(name) for position, name in enumerate(names)]


def _with_codes(sheet: Sheet) -> Sheet:
    """Make text of every dimension, without the labels that follow codes, as in `ES:Spain`."""
    columns = []
    for name in dimensions_of(sheet):
        text = sheet.text(name)
        written = text.drop_nulls().unique()
        is_date = name == TIME and written.str.contains(r"^\d{4}-\d\d-\d\d").all()
        codes = written
        if not is_date and written.str.contains(_CODE_AND_LABEL).all():
            codes = written.str.extract(_CODE_AND_LABEL)
        if name == TIME:
            codes = pl.Series(
                [period_of(code.removesuffix(".0")) or code for code in codes], dtype=pl.String
            )
        text = text if codes.equals(written) else text.replace(written, codes)
        columns.append(_dated_periods(text, sheet) if is_date else text)
    return sheet.with_columns(columns)


def _dated_periods(months: pl.Series, sheet: Sheet) -> pl.Series:
    """Return the years, quarters or months that the R packages write as their first days."""
    year = months.str.slice(0, 4)
    month = months.str.slice(5, 2).cast(pl.Int8, strict=False)
    quarter = year + "-Q" + ((month + 2) // 3).cast(pl.String)
    if "freq" in sheet:
        frequency = sheet.text("freq").str.slice(0, 1).fill_null("M")
        return year.zip_with(frequency == "A", quarter.zip_with(frequency == "Q", months))
    if (month == 1).all():
        return year
    is_quarterly = set(month.drop_nulls().unique()) == {1, 4, 7, 10}
    return quarter if is_quarterly else months


def _with_numbers(sheet: Sheet, saved: SavedFile) -> Sheet:
    """Part each value from its flag, and read it as a number. A colon marks a missing value."""
    values = sheet.cells[VALUE]
    flags = sheet.text(FLAG) if FLAG in sheet else pl.repeat(None, len(sheet), eager=True)
    flags = flags.cast(pl.String).alias(FLAG)
    if values.dtype == pl.String and values.cast(pl.Float64, strict=False).count() < values.count():
        attached = values.str.extract(_VALUE_AND_FLAG, 2).replace("", None)
        flags = flags.fill_null(attached)
        values = values.str.replace(_VALUE_AND_FLAG, "${1}").replace([":", "NaN", "nan"], None)
    decimal = saved.decimal or sheet.decimal
    if values.dtype == pl.String and not saved.decimal:
        has_comma = values.str.contains(",", literal=True).any()
        if has_comma:
            decimal = detect_decimal(values.to_frame(), "")
        elif decimal != "," or detect_decimal(values.to_frame(), "") == ".":
            decimal = "."
    sheet = replace(sheet.with_columns([values, flags]), decimal=decimal)
    if values.dtype.is_float():
        sheet = sheet.with_columns([values.fill_nan(None)])
    numbers = sheet.numbers(VALUE)
    refuse(sheet.problems)
    return sheet.with_columns([numbers])


def _read_json_stat(text: bytes, place: str) -> Sheet:
    """Read a JSON-stat dataset. In place of a line, a row has the position of its value."""
    try:
        cells, positions = _json_observations(json.loads(text))
    except (ValueError, KeyError, TypeError, AttributeError, IndexError, OverflowError):
        message = "is no whole JSON-stat dataset. Download it again, or take it as SDMX-CSV."
        raise InputError(Problem(message, place)) from None
    if cells.is_empty():
        raise InputError(Problem("has no values. Download it with a wider selection.", place))
    spellings = {name: name for name in cells.columns}
    return _with_codes(Sheet(place, cells, positions, "value", ".", VALUE, spellings, {}))


def _json_observations(dataset: dict[str, Any]) -> tuple[pl.DataFrame, pl.Series]:
    """Return the cells that have a value or a flag, and their positions.

    Positions count through the dimensions with the last one changing fastest.
    """
    dataset = dataset.get("dataset", dataset)  # JSON-stat 1 wraps it
    dimensions = dataset["dimension"]
    layout = dataset if "id" in dataset else dimensions
    values = _by_position(dataset["value"])
    flags = _by_position(dataset.get("status"))
    positions = np.array(sorted(values.keys() | flags.keys()), dtype=np.int64)
    sizes = [int(size) for size in layout["size"]]
    columns = []
    for name, picks in zip(layout["id"], np.unravel_index(positions, sizes), strict=True):
        category = dimensions[name]["category"]
        index = category["index"] if "index" in category else list(category["label"])
        codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
        ours = TIME if name.lower() in _NAMES[TIME] else name.lower()
        columns.append(pl.Series(ours, np.array(codes, dtype=object)[picks].tolist(), pl.String))
    numbers = [float(values[place]) if place in values else None for place in positions.tolist()]
    columns.append(finite(pl.Series(VALUE, numbers, pl.Float64)))
    columns.append(pl.Series(FLAG, [flags.get(place) for place in positions.tolist()], pl.String))
    return pl.DataFrame(columns), pl.Series(positions)


def _by_position(entries: object) -> dict[int, Any]:
    """Return JSON-stat's values or flags, which are a list or else keyed by their positions."""
    if isinstance(entries, list):
        entries = dict(enumerate(entries))
    if not isinstance(entries, dict):
        return {}
    return {int(position): entry for position, entry in entries.items() if entry is not None}
