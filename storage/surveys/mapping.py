"""Opening a survey's files through the study's mapping: columns, missing codes, recodes, formulas.

An entry of the survey serves each of its files that has the columns which the entry names.
"""

import ast
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import did_you_mean, refuse
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.formulas import columns_in, parse_formula
from whopays.catalog.study.sources import File
from whopays.catalog.tables.surveys import RANGE, column_name
from whopays.storage.files import InputFile
from whopays.storage.tabular.cells import Columns
from whopays.storage.tabular.sheet import Sheet

OTHERWISE = "else"

_OPERATIONS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: lambda value: value,
}


def open_sheets(
    files: Mapping[str, InputFile],
    source: File,
    ids: Mapping[str, str],
    notes: Notes,
    is_wanted: Columns | None = None,
    is_number: Columns | None = None,
) -> dict[str, Sheet]:
    """The first file is the one that `source` names. `ids` has each file's column of ids."""
    sheets: dict[str, Sheet] = {}
    problems: list[Problem] = []
    settings = {part: getattr(source, part, None) for part in files}
    for part, file in files.items():
        own: File = settings[part] or File(
            path="", sheet=None if sheets or problems else source.sheet
        )
        saved = own.model_copy(
            update={
                "decimal": own.decimal or source.decimal,
                "encoding": own.encoding or source.encoding,
            }
        )
        hints = () if source.is_mapped or own.is_mapped else (is_wanted, is_number)
        try:
            sheets[part] = Sheet.read(file, _landmark(ids[part], source, own), saved, notes, *hints)
        except InputError as error:
            problems += error.problems
    refuse(problems)
    main = next(iter(sheets))
    for step in (_rename, _blank, _recode, _derive):
        for part, own_settings in settings.items():
            if own_settings:
                sheets |= step({part: sheets[part]}, own_settings, main, notes)
        sheets = step(sheets, source, main, notes)
    return sheets


def open_sheet(file: InputFile, source: File, landmark: str, notes: Notes) -> Sheet:
    """A file that stands alone. `landmark` is our name for a column that it must have."""
    return open_sheets({"file": file}, source, {"file": landmark}, notes)["file"]


def matching_rows(sheet: Sheet, column: str, values: Sequence[str]) -> pl.Series:
    """Where a column, by our name or the file's, has one of the values."""
    column = _ours({"file": sheet}, column)
    if not _holders({"file": sheet}, [column], "only"):
        return pl.Series([False] * len(sheet))
    return pl.DataFrame([_matches(sheet, column, v).alias(v) for v in set(values)]).max_horizontal()


def _landmark(id_column: str, *settings: File) -> str:
    """The file's own name for a column that it must have."""
    for own in reversed(settings):
        if formula := {column_name(k): v for k, v in own.derive.items()}.get(id_column):
            return next(iter(columns_in(parse_formula(formula))), id_column)
        if theirs := {column_name(k): v for k, v in own.columns.items()}.get(id_column):
            return theirs
    return id_column


def _holders(sheets: Mapping[str, Sheet], columns: list[str], key: str) -> list[str]:
    """The files that have all of these columns. If none has, the first one gets the blame."""
    found = [part for part, sheet in sheets.items() if all(name in sheet for name in columns)]
    if not found:
        sheet = max(sheets.values(), key=lambda sheet: sum(name in sheet for name in columns))
        lacking = next(name for name in columns if name not in sheet)
        hint = did_you_mean(lacking, sheet.spellings.values()) or " Correct it there."
        sheet.complain(f"has no column {lacking}, which the study names under {key}.{hint}")
    return found


def _rename(sheets: dict[str, Sheet], settings: File, main: str, notes: Notes) -> dict[str, Sheet]:
    names: dict[str, dict[str, str]] = {part: {} for part in sheets}
    absent = []
    for ours, theirs in settings.columns.items():
        holders = _holders(sheets, [column_name(theirs)], "columns")
        for part in holders:
            names[part][column_name(ours)] = column_name(theirs)
        absent += [] if holders else [column_name(ours)]
    renamed = {
        part: sheet.renamed(names[part], move=part == main) for part, sheet in sheets.items()
    }
    return {part: sheet.with_absent(absent) for part, sheet in renamed.items()}


def _ours(sheets: Mapping[str, Sheet], name: str) -> str:
    """The study may use the file's name for a column that it has renamed."""
    name = column_name(name)
    if any(name in sheet for sheet in sheets.values()):
        return name
    pairs = (
        pair for sheet in sheets.values() for pair in sheet.spellings.items() if pair[0] in sheet
    )
    return next((ours for ours, theirs in pairs if column_name(theirs) == name), name)


def _matches(sheet: Sheet, column: str, code: str) -> pl.Series:
    """Where a column has this value: as text in any letter case, as a number, or in this range."""
    found = (sheet.text(column).str.to_lowercase() == code.lower()) | (
        sheet.labelled(column).str.to_lowercase() == code.lower()
    )
    bounds = re.fullmatch(RANGE, code)
    low, high = pl.Series(bounds.groups() if bounds else [code, code]).cast(
        pl.Float64, strict=False
    )
    if low is not None and high is not None:
        found = found.fill_null(False) | sheet.numbers_or_nulls(column).is_between(low, high)
    return found.fill_null(False)


def _blank(sheets: dict[str, Sheet], settings: File, main: str, notes: Notes) -> dict[str, Sheet]:
    sheets, count = dict(sheets), 0
    for name, codes in settings.missing.items():
        name = _ours(sheets, name)
        for part in sheets if name == ALL else _holders(sheets, [name], "missing"):
            sheet, blanked = sheets[part], []
            everything = [own for own in sheet.cells.columns if own != sheet.landmark]
            for column in everything if name == ALL else [name]:
                if (is_code := matching_rows(sheet, column, codes)).any():
                    blanked.append(sheet.cells[column].set(is_code, None))
                    count += int(is_code.sum())
            sheets[part] = sheet.with_columns(blanked, keep_labels=True)
    notes.info("missing_codes", count, "Cells with one of the study's codes for a missing value.")
    return sheets


def _recode(
    sheets: dict[str, Sheet], settings: File, main: str, notes: Notes, only: str | None = None
) -> dict[str, Sheet]:
    """A derived column is recoded once it is there, and any other before the formulas use it."""
    sheets, derived = dict(sheets), set(map(column_name, settings.derive))
    for name, meanings in settings.recode.items():
        name = _ours(sheets, name)
        if name == only or (only is None and name not in derived):
            for part in _holders(sheets, [name], "recode"):
                sheets[part] = sheets[part].with_columns(
                    [_recoded(sheets[part], name, meanings, notes)]
                )
    return sheets


def _recoded(
    sheet: Sheet, column: str, meanings: Mapping[str, str | None], notes: Notes
) -> pl.Series:
    text, numbers = sheet.text(column), sheet.numbers_or_nulls(column)
    left = text.is_not_null()
    for code in sorted(meanings, key=lambda code: code == OTHERWISE):
        found = left if code == OTHERWISE else left & _matches(sheet, column, code)
        value = pl.Series([meanings[code]], dtype=pl.String)
        text = text.set(found, value[0])
        numbers = numbers.set(found, value.cast(pl.Float64, strict=False)[0])
        left &= ~found
    notes.info(
        "not_recoded",
        left.sum(),
        f"Values of {column} that recode does not list. They stay as they are.",
    )
    is_number = numbers.null_count() == text.null_count() and not text.str.contains(r"^0\d").any()
    return (numbers if is_number else text).alias(column)


def _derive(sheets: dict[str, Sheet], settings: File, main: str, notes: Notes) -> dict[str, Sheet]:
    sheets = dict(sheets)
    for name, text in settings.derive.items():
        name, formula = column_name(name), parse_formula(text)
        columns = [_ours(sheets, column) for column in columns_in(formula)]
        parts = _holders(sheets, columns, "derive") if columns else list(sheets)[:1]
        for part in parts:
            sheet = sheets[part]
            values = _evaluate(formula, sheet).alias(name)
            if values.dtype.is_float():
                message = f"is not finite under its formula, {text}. Check for a zero divisor."
                sheet.refuse(~values.is_finite(), name, message)
            sheets[part] = sheet.with_columns([values])
        if parts:
            sheets = _recode(sheets, settings, main, notes, only=name)
        else:
            sheets = {part: sheet.with_absent([name]) for part, sheet in sheets.items()}
    return sheets


def _evaluate(node: ast.expr, sheet: Sheet) -> pl.Series:
    def column(name: Any) -> str:
        return _ours({"": sheet}, name.id)

    result: pl.Series
    match node:
        case ast.Name():
            result = sheet.numbers(column(node))
        case ast.Constant(value=int(value) | float(value)):
            result = pl.repeat(float(value), len(sheet), eager=True)
        case ast.BinOp(left, operation, right):
            result = _OPERATIONS[type(operation)](_number(left, sheet), _number(right, sheet))
        case ast.UnaryOp(operation, operand):
            result = _OPERATIONS[type(operation)](_number(operand, sheet))
        case ast.Call(ast.Name("exp"), [argument]):
            result = _number(argument, sheet).exp()
        case ast.Call(ast.Name("left"), [name, ast.Constant(value=int(length))]):
            result = sheet.text(column(name)).str.head(length)
        case ast.Call(ast.Name("join"), names):
            parts = pl.DataFrame({str(i): sheet.text(column(name)) for i, name in enumerate(names)})
            result = parts.select(pl.concat_str(pl.all(), separator="-")).to_series()
        case _:
            result = pl.int_range(1, len(sheet) + 1, eager=True)
    return result


def _number(node: ast.expr, sheet: Sheet) -> pl.Series:
    return _evaluate(node, sheet).cast(pl.Float64, strict=False)
