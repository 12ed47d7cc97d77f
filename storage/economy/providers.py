"""The one-file layouts of FIGARO, the OECD and WIOD, told apart by their labels."""

import re

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.reference.regions import split_label
from whopays.catalog.study.economy import EconomySettings
from whopays.catalog.tables.cubes import is_label_of, meaning, stated_money
from whopays.storage.economy.assembly import Flows, Label
from whopays.storage.economy.matrix import Matrix, read_matrix
from whopays.storage.files import InputFile
from whopays.storage.tabular import workbooks
from whopays.storage.tabular.archives import unpacked
from whopays.storage.tabular.sheet import Sheet
from whopays.storage.tabular.typed_files import kind_of

# A flat file's columns, as FIGARO's downloads and Eurostat's database name them.
_FLAT = {
    "seller": ("refarea", "c_orig"),
    "row": ("rowii", "rowpi", "ind_ava", "prd_ava"),
    "buyer": ("counterpartarea", "c_dest"),
    "column": ("colii", "colpi", "ind_use", "prd_use"),
    "value": ("obsvalue", "obs_value"),
}
_YEAR = "time_period"


def read_flows(file: InputFile, settings: EconomySettings, notes: Notes) -> Flows:
    content = unpacked(file.read(), file.place)
    if landmark := _flat_landmark(content):
        return _read_flat(file, landmark, settings, notes)
    matrix = read_matrix(content, settings, file.place, notes)
    rows, columns = _labels(matrix)
    return Flows(file.place, rows, columns, matrix.values)


def _labels(matrix: Matrix) -> tuple[list[Label], list[Label]]:
    # Not an empty column, or the numbers that R and pandas give the rows.
    used = [any(own) and not "".join(own).isdigit() for own in zip(*matrix.rows, strict=True)]
    rows = [
        tuple(cell for cell, is_used in zip(row, used, strict=True) if is_used)
        for row in matrix.rows
    ]
    shape = len(rows[0]), len(matrix.columns[0])
    if shape == (1, 1):
        return [_joined(row[0]) for row in rows], [_joined(own[0]) for own in matrix.columns]
    if shape == (2, 2):
        return [(a, b) for a, b in rows], [(a, b) for a, b in matrix.columns]
    if shape == (4, 4):
        return _wiod_workbook(rows, matrix.columns)
    if shape == (3, 1) and matrix.columns[0][0].casefold() == "rnr":
        return _wiod_export(rows, matrix)
    message = (
        f"has {shape[0]} columns of labels and {shape[1]} rows of them, which is no layout that"
        " whopays knows. Label rows and columns alike, as in ES_C19."
    )
    raise InputError(Problem(message, matrix.place))


def _joined(label: str) -> Label:
    """The OECD's edition of 2016 has GGFC_AUS where the others have AUS_GGFC."""
    if meaning("primary_inputs", label) or is_label_of("skipped", label):
        return "", label
    region, code = split_label(label)
    return (code, region) if len(region) > 3 and meaning("final_uses", region) else (region, code)


def _wiod_workbook(
    rows: list[tuple[str, ...]], columns: list[tuple[str, ...]]
) -> tuple[list[Label], list[Label]]:
    """Labels are a code, a name, a region and a number. The release of 2013 goes by the numbers."""
    is_numbered = rows[0][0].casefold() == "atb"

    def label(code: str, name: str, region: str, number: str) -> Label:
        spellings = (number, code, name) if is_numbered else (code, number, name)
        if region.upper() in ("", "TOT"):
            known = (
                own
                for own in spellings
                if meaning("primary_inputs", own)
                or is_label_of("output", own)
                or is_label_of("skipped", own)
            )
            return "", next(known, name)
        return region, next(filter(None, spellings), "")

    return [label(*row) for row in rows], [label(*column) for column in columns]


def _wiod_export(rows: list[tuple[str, ...]], matrix: Matrix) -> tuple[list[Label], list[Label]]:
    """R's table of the release of 2016, whose columns are AUS1, AUS2 and so on."""
    codes = {
        f"{n:.0f}": row[0]
        for row, n in zip(rows, matrix.values[:, 0], strict=True)
        if row[2] != "TOT"
    }
    numbered = (re.fullmatch(r"([A-Za-z]{3})(\d+)", own[0]) or own[0] for own in matrix.columns)
    return [("" if region == "TOT" else region, code) for code, _, region in rows], [
        ("", own) if isinstance(own, str) else (own[1], codes.get(own[2], f"c{own[2]}"))
        for own in numbered
    ]


def _flat_landmark(content: bytes) -> str | None:
    if kind_of(content) == "Parquet":
        header = " ".join(pl.read_parquet_schema(content))
    elif content.startswith(workbooks.SIGNATURES):
        return None
    else:
        header = content[:4096].replace(b"\0", b"").decode(errors="replace")
    return next((name for name in _FLAT["value"] if name in header.casefold()), None)


def _read_flat(file: InputFile, landmark: str, settings: EconomySettings, notes: Notes) -> Flows:
    """A flow that has no line is zero."""
    wanted = {_YEAR, "unit", *(name for names in _FLAT.values() for name in names)}
    sheet = Sheet.read(file, landmark, settings, notes, wanted.__contains__)
    stated: dict[str, object] = {}
    if "unit" in sheet:
        if len(units := sheet.text("unit").drop_nulls().unique().sort()) > 1:
            raise InputError(Problem(f"has flows in {listed(units)}. Keep one unit.", file.place))
        stated |= stated_money("".join(units))
    if _YEAR in sheet:
        years = sheet.serials(_YEAR)
        if settings.year is not None:
            sheet = sheet.filtered(years == str(settings.year))
        if not len(sheet) or (settings.year is None and years.n_unique() > 1):
            message = (
                f"holds {listed(years.unique().sort())}. Give the economy one of them as year."
            )
            raise InputError(Problem(message, file.place))
        stated |= {"year": int(year)} if (year := str(sheet.serials(_YEAR)[0])).isdigit() else {}
    names = {ours: sheet.first_filled(*theirs) or theirs[0] for ours, theirs in _FLAT.items()}
    values = sheet.numbers(value := names.pop("value"))
    labels = pl.DataFrame({ours: sheet.text(own, required=True) for ours, own in names.items()})
    refuse(sheet.problems)
    sheet.refuse(labels.is_duplicated(), value, "is one of two for the same flow. Remove one.")
    refuse(sheet.problems)

    def axis(*by: str) -> tuple[list[Label], pl.Series]:
        unique = labels.select(by).unique(maintain_order=True)
        placed = labels.join(unique.with_row_index(), on=by, maintain_order="left")
        return [(region, code) for region, code in unique.iter_rows()], placed["index"]

    (rows, i), (columns, j) = axis("seller", "row"), axis("buyer", "column")
    matrix = np.zeros((len(rows), len(columns)))
    matrix[i.to_numpy(), j.to_numpy()] = values.to_numpy()
    return Flows(file.place, *_squared(rows, columns, matrix), stated)


def _squared(
    rows: list[Label], columns: list[Label], values: np.ndarray
) -> tuple[list[Label], list[Label], np.ndarray]:
    """Give its missing side to an industry that sells or buys nothing, and so has no line."""
    codes = {code for _, code in rows} & {code for _, code in columns}
    regions = {region for region, _ in rows} & {region for region, _ in columns}
    industries = [
        own for own in dict.fromkeys([*rows, *columns]) if own[0] in regions and own[1] in codes
    ]
    more_rows = sorted(set(industries) - set(rows))
    more_columns = sorted(set(industries) - set(columns))
    padded = np.pad(values, ((0, len(more_rows)), (0, len(more_columns))))
    return rows + more_rows, columns + more_columns, padded
