"""The one-file layouts of FIGARO, the OECD and WIOD, told apart by their labels.

A table is either a matrix, or a flat file with a line for each flow.
"""

import re
from itertools import compress

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import refuse
from whopays.catalog.reference.regions import split_label
from whopays.catalog.study.economy import EconomySettings
from whopays.catalog.tables.cubes import is_label_of, meaning
from whopays.storage.economy.assembly import LabelledFlows
from whopays.storage.economy.eurostat import VALUE
from whopays.storage.economy.eurostat_choices import one_money, one_year, with_plain_codes
from whopays.storage.economy.matrix import LabelledMatrix, read_matrix
from whopays.storage.economy.table_totals import Label
from whopays.storage.tabular.sheet import Sheet

# A flat file's columns, as FIGARO's downloads and Eurostat's database name them.
_FLAT_COLUMNS = {
    "seller": ("refarea", "c_orig"),
    "row": ("rowii", "rowpi", "ind_ava", "prd_ava"),
    "buyer": ("counterpartarea", "c_dest"),
    "column": ("colii", "colpi", "ind_use", "prd_use"),
}


def flows_of_matrix(
    content: bytes, settings: EconomySettings, place: str, notes: Notes
) -> LabelledFlows:
    """Read a table that comes as one matrix, in whichever layout it has."""
    matrix = read_matrix(content, settings, place, notes)
    rows, columns = _matrix_labels(matrix)
    return LabelledFlows(place, rows, columns, matrix.values)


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
    if len(first) >= 3 and meaning("final_uses", first):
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


def flows_of_observations(sheet: Sheet, settings: EconomySettings, notes: Notes) -> LabelledFlows:
    """Read a table with a line for each flow. A flow that has no line is zero."""
    sheet, year = one_year(with_plain_codes(sheet), settings.year)
    sheet, money = one_money(sheet, settings, None, notes)
    columns = {
        role: sheet.first_filled(*names) or names[0] for role, names in _FLAT_COLUMNS.items()
    }
    labels = pl.DataFrame({role: sheet.text(name, required=True) for role, name in columns.items()})
    refuse(sheet.problems)
    sheet.refuse(labels.is_duplicated(), VALUE, "is one of two for the same flow. Remove one.")
    refuse(sheet.problems)

    row_labels, row_of_line = _distinct_labels(labels.select("seller", "row"))
    column_labels, column_of_line = _distinct_labels(labels.select("buyer", "column"))
    matrix = np.zeros((len(row_labels), len(column_labels)))
    matrix[row_of_line, column_of_line] = sheet.cells[VALUE].to_numpy()
    stated = money | ({"year": year} if year else {})
    return _squared(LabelledFlows(sheet.place, row_labels, column_labels, matrix, stated))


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
