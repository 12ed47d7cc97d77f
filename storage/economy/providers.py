"""The one-file layouts of FIGARO, the OECD and WIOD, told apart by their labels.

A table is either a matrix, or a flat file with a line for each flow.
"""

import re
from contextlib import suppress
from itertools import compress

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.reference.regions import split_label
from whopays.catalog.study.economy import EconomySettings
from whopays.catalog.tables.cubes import is_label_of, meaning, stated_money
from whopays.storage.economy.assembly import Label, LabelledFlows
from whopays.storage.economy.matrix import LabelledMatrix, read_matrix
from whopays.storage.files import InputFile
from whopays.storage.tabular import workbooks
from whopays.storage.tabular.archives import unpacked
from whopays.storage.tabular.sheet import Sheet
from whopays.storage.tabular.typed_files import kind_of

# A flat file's columns, as FIGARO's downloads and Eurostat's database name them.
_FLAT_COLUMNS = {
    "seller": ("refarea", "c_orig"),
    "row": ("rowii", "rowpi", "ind_ava", "prd_ava"),
    "buyer": ("counterpartarea", "c_dest"),
    "column": ("colii", "colpi", "ind_use", "prd_use"),
    "value": ("obsvalue", "obs_value"),
}
_YEAR = "time_period"


def read_flows(file: InputFile, settings: EconomySettings, notes: Notes) -> LabelledFlows:
    """Read a table that comes as one file, in whichever layout it has."""
    content = unpacked(file.read(), file.place)
    value_column = _flat_value_column(content)
    if value_column:
        return _read_flat(file, value_column, settings, notes)
    matrix = read_matrix(content, settings, file.place, notes)
    rows, columns = _matrix_labels(matrix)
    return LabelledFlows(file.place, rows, columns, matrix.values)


def _matrix_labels(matrix: LabelledMatrix) -> tuple[list[Label], list[Label]]:
    """Return each row's and each column's region and code. The number of labels shows how."""
    # Not an empty column, or the numbers that R and pandas give the rows.
    is_used = [
        any(cells) and not "".join(cells).isdigit() for cells in zip(*matrix.rows, strict=True)
    ]
    rows = [tuple(compress(row, is_used)) for row in matrix.rows]
    columns = matrix.columns
    shape = (len(rows[0]), len(columns[0]))
    if shape == (1, 1):
        return [_split(name) for (name,) in rows], [_split(name) for (name,) in columns]
    if shape == (2, 2):
        return _pairs(rows), _pairs(columns)
    if shape == (4, 4):
        is_2013 = rows[0][0].casefold() == "atb"
        return _wiod_workbook_labels(rows, is_2013), _wiod_workbook_labels(columns, is_2013)
    if shape == (3, 1) and columns[0][0].casefold() == "rnr":
        return _wiod_export_labels(rows, matrix)
    message = (
        f"has {shape[0]} columns of labels and {shape[1]} rows of them, which is no layout that"
        " whopays knows. Label rows and columns alike, as in ES_C19."
    )
    raise InputError(Problem(message, matrix.place))


def _pairs(labels: list[tuple[str, ...]]) -> list[Label]:
    return [(region, code) for region, code in labels]


def _split(name: str) -> Label:
    """Split a label such as ES_C19 into its region and its code."""
    if meaning("primary_inputs", name) or is_label_of("skipped", name):
        return "", name
    first, second = split_label(name)
    # The OECD's edition of 2016 has GGFC_AUS where the others have AUS_GGFC.
    if len(first) > 3 and meaning("final_uses", first):
        return second, first
    return first, second


def _wiod_workbook_labels(labels: list[tuple[str, ...]], is_2013: bool) -> list[Label]:
    """Read labels of a code, a name, a region and a number. The release of 2013 goes by number."""
    found = []
    for code, name, region, number in labels:
        spellings = (number, code, name) if is_2013 else (code, number, name)
        if region.upper() in ("", "TOT"):
            found.append(("", next(filter(_is_input_or_total, spellings), name)))
        else:
            found.append((region, next(filter(None, spellings), "")))
    return found


def _is_input_or_total(code: str) -> bool:
    is_total = is_label_of("output", code) or is_label_of("skipped", code)
    return is_total or meaning("primary_inputs", code) is not None


def _wiod_export_labels(
    rows: list[tuple[str, ...]], matrix: LabelledMatrix
) -> tuple[list[Label], list[Label]]:
    """Read the labels of R's table of the release of 2016, whose columns are AUS1, AUS2 and so on.

    The first column of numbers, RNr, says which code each of those numbers stands for.
    """
    row_labels = []
    code_of_number = {}
    for (code, _, region), number in zip(rows, matrix.values[:, 0], strict=True):
        if region == "TOT":
            row_labels.append(("", code))
        else:
            row_labels.append((region, code))
            code_of_number[f"{number:.0f}"] = code
    column_labels = []
    for (name,) in matrix.columns:
        numbered = re.fullmatch(r"([A-Za-z]{3})(\d+)", name)
        if numbered:
            region, digits = numbered.groups()
            column_labels.append((region, code_of_number.get(digits, f"c{digits}")))
        else:
            column_labels.append(("", name))
    return row_labels, column_labels


def _flat_value_column(content: bytes) -> str | None:
    """Return the name of the column of values if the file is flat, and None if it is a matrix."""
    header = ""
    if kind_of(content) == "Parquet":
        with suppress(pl.exceptions.PolarsError, OSError):  # `read_matrix` says that it is damaged
            header = " ".join(pl.read_parquet_schema(content))
    elif not content.startswith(workbooks.SIGNATURES):
        header = content[:4096].replace(b"\0", b"").decode(errors="replace")
    return next((name for name in _FLAT_COLUMNS["value"] if name in header.casefold()), None)


def _read_flat(
    file: InputFile, value_column: str, settings: EconomySettings, notes: Notes
) -> LabelledFlows:
    """Read a file with a line for each flow. A flow that has no line is zero."""
    wanted = {_YEAR, "unit", *(name for names in _FLAT_COLUMNS.values() for name in names)}
    sheet = Sheet.read(file, value_column, settings, notes, wanted.__contains__)
    stated: dict[str, object] = {}
    if "unit" in sheet:
        units = sheet.text("unit").drop_nulls().unique().sort()
        if len(units) > 1:
            raise InputError(Problem(f"has flows in {listed(units)}. Keep one unit.", file.place))
        stated |= stated_money("".join(units))
    if _YEAR in sheet:
        sheet = _flows_of_year(sheet, settings.year, file.place)
        year = str(sheet.serials(_YEAR)[0])
        if year.isdigit():
            stated["year"] = int(year)

    columns = {
        role: sheet.first_filled(*names) or names[0] for role, names in _FLAT_COLUMNS.items()
    }
    value_column = columns.pop("value")
    values = sheet.numbers(value_column)
    labels = pl.DataFrame({role: sheet.text(name, required=True) for role, name in columns.items()})
    refuse(sheet.problems)
    message = "is one of two for the same flow. Remove one."
    sheet.refuse(labels.is_duplicated(), value_column, message)
    refuse(sheet.problems)

    row_labels, row_of_line = _distinct_labels(labels.select("seller", "row"))
    column_labels, column_of_line = _distinct_labels(labels.select("buyer", "column"))
    matrix = np.zeros((len(row_labels), len(column_labels)))
    matrix[row_of_line, column_of_line] = values.to_numpy()
    return _squared(LabelledFlows(file.place, row_labels, column_labels, matrix, stated))


def _flows_of_year(sheet: Sheet, year: int | None, place: str) -> Sheet:
    """Keep the lines of this year, which may be left out where the file has only one."""
    years = sheet.serials(_YEAR)
    if year is not None:
        sheet = sheet.filtered(years == str(year))
    if not len(sheet) or (year is None and years.n_unique() > 1):
        message = f"holds {listed(years.unique().sort())}. Give the economy one of them as year."
        raise InputError(Problem(message, place))
    return sheet


def _distinct_labels(labels: pl.DataFrame) -> tuple[list[Label], np.ndarray]:
    """Return the distinct pairs of a region and a code, and each line's position among them."""
    distinct = labels.unique(maintain_order=True)
    placed = labels.join(distinct.with_row_index(), on=labels.columns, maintain_order="left")
    return _pairs(distinct.rows()), placed["index"].to_numpy()


def _squared(flows: LabelledFlows) -> LabelledFlows:
    """Give its missing side to an industry that sells or buys nothing, and so has no line."""
    rows = flows.rows
    columns = flows.columns
    codes = {code for _, code in rows} & {code for _, code in columns}
    regions = {region for region, _ in rows} & {region for region, _ in columns}
    industries = {
        (region, code) for region, code in rows + columns if region in regions and code in codes
    }
    more_rows = sorted(industries - set(rows))
    more_columns = sorted(industries - set(columns))
    padded = np.pad(flows.values, ((0, len(more_rows)), (0, len(more_columns))))
    return LabelledFlows(
        flows.place, rows + more_rows, columns + more_columns, padded, flows.stated
    )
