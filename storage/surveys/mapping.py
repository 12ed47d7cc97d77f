"""Opening a table's files through the study's keys `columns`, `missing`, `recode` and `derive`.

The keys act in that order. An entry of the survey serves each of its files that has the columns
which the entry names. An entry under `members` or `expenditures` serves that file alone, and first.
"""

import ast
import operator
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import did_you_mean, refuse
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.formulas import columns_in, parse_formula
from whopays.catalog.study.sources import File
from whopays.catalog.tables.surveys import RANGE, column_name
from whopays.storage.files import InputFile
from whopays.storage.tabular.cells import ColumnFilter
from whopays.storage.tabular.sheet import Sheet

# A survey's sheets by what they hold, such as "households" or "members".
Sheets: TypeAlias = dict[str, Sheet]

OTHERWISE = "else"  # under `recode`, it stands for every value that is not listed

_OPERATIONS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: lambda value: value,
}


def open_sheet(file: InputFile, source: File, landmark: str, notes: Notes) -> Sheet:
    """Open a file that stands alone. `landmark` is our name for a column that it must have."""
    return open_sheets({"file": file}, source, {"file": landmark}, notes)["file"]


def open_sheets(
    files: Mapping[str, InputFile],
    source: File,
    ids: Mapping[str, str],
    notes: Notes,
    is_wanted: ColumnFilter | None = None,
    is_number: ColumnFilter | None = None,
) -> Sheets:
    """Open a survey's files, and apply the study's `columns`, `missing`, `recode` and `derive`.

    Parameters
    ----------
    files, source, notes
        Those that a format's `read` was given. The first file is the one that `source` names.
    ids
        For each file, the name of its column of ids, by which its header is found.
    is_wanted, is_number
        Two tests of a column's name, which only save time. The first picks the only columns to
        keep, and the second picks some that hold amounts.

    Returns
    -------
    A sheet under the name of each file. Its columns' names are in lower case. It gathers every bad
    cell for `raise_problems`, and gives a null in its place. It has these methods:

    - `ids(column)` returns text that must be there, and must differ from row to row.
    - `text(column, required=False)` and `numbers(column, required=False)` return a Polars series.
    - `refuse(bad, column, message)` records a problem at the rows where the series `bad` is true.
    - `column in sheet` says whether the file has a column.

    Examples
    --------
    >>> from whopays.extensions import open_sheets
    >>> def weights_of(files, source, notes):
    ...     sheets = open_sheets(files, source, {"households": "id"}, notes)
    ...     return sheets["households"].numbers("factor", required=True)
    """
    main_part = next(iter(files))
    part_settings: dict[str, File] = {}
    for part in files:
        if isinstance(getattr(source, part, None), File):
            part_settings[part] = getattr(source, part)
    sheets: Sheets = {}
    problems: list[Problem] = []
    for part, file in files.items():
        unnamed = File(path="", sheet=source.sheet if part == main_part else None)
        settings = _saved_like(source, part_settings.get(part, unnamed))
        landmark = _landmark(ids[part], [settings, source])
        # A mapping may use any column, under any name, so the filters would not be safe.
        filters = () if source.is_mapped or settings.is_mapped else (is_wanted, is_number)
        try:
            sheets[part] = Sheet.read(file, landmark, settings, notes, *filters)
        except InputError as error:
            problems += error.problems
    refuse(problems)

    steps: list[Callable[[Sheets, File], Sheets]] = [
        lambda sheets, settings: _rename(sheets, settings, main_part),
        lambda sheets, settings: _blank(sheets, settings, notes),
        lambda sheets, settings: _recode_given_columns(sheets, settings, notes),
        lambda sheets, settings: _derive(sheets, settings, notes),
    ]
    for step in steps:
        for part, settings in part_settings.items():
            sheets |= step({part: sheets[part]}, settings)
        sheets = step(sheets, source)
    return sheets


def matching_rows(sheet: Sheet, column: str, values: Sequence[str]) -> pl.Series:
    """Return where a column, by our name or the file's, has one of the values."""
    column = _our_name(column, [sheet])
    if not _parts_with([column], {"file": sheet}, "only"):
        return pl.Series([False] * len(sheet))
    matches = [_has_value(sheet, column, value).alias(value) for value in set(values)]
    return pl.DataFrame(matches).max_horizontal()


def _saved_like(source: File, settings: File) -> File:
    """Return a file's settings, with the survey's decimal mark and encoding where it has none."""
    return settings.model_copy(
        update={
            "decimal": settings.decimal or source.decimal,
            "encoding": settings.encoding or source.encoding,
        }
    )


def _landmark(id_column: str, mappings: Iterable[File]) -> str:
    """Return the file's name for its id column, or for a column that the ids are derived from."""
    for mapping in mappings:
        formulas = {column_name(name): formula for name, formula in mapping.derive.items()}
        if formulas.get(id_column):
            inputs = columns_in(parse_formula(formulas[id_column]))
            return next(iter(inputs), id_column)
        file_names = {column_name(ours): theirs for ours, theirs in mapping.columns.items()}
        if file_names.get(id_column):
            return file_names[id_column]
    return id_column


def _parts_with(columns: list[str], sheets: Sheets, key: str) -> list[str]:
    """Return the parts that have all of these columns, which the study names under `key`.

    If none has, that is recorded as a problem of the sheet that has most of them.
    """
    parts = [part for part, sheet in sheets.items() if all(name in sheet for name in columns)]
    if not parts:
        nearest = max(sheets.values(), key=lambda sheet: sum(name in sheet for name in columns))
        lacking = next(name for name in columns if name not in nearest)
        hint = did_you_mean(lacking, nearest.spellings.values()) or " Correct it there."
        nearest.complain(f"has no column {lacking}, which the study names under {key}.{hint}")
    return parts


def _our_name(name: str, sheets: Iterable[Sheet]) -> str:
    """Return a column's present name. A study may use the file's name for one that it renamed."""
    name = column_name(name)
    sheets = list(sheets)
    if any(name in sheet for sheet in sheets):
        return name
    for sheet in sheets:
        for ours, theirs in sheet.spellings.items():
            if ours in sheet and column_name(theirs) == name:
                return ours
    return name


def _has_value(sheet: Sheet, column: str, value: str) -> pl.Series:
    """Return where a column has a value: as text or label in any case, as a number, or in range."""
    is_text = sheet.text(column).str.to_lowercase() == value.lower()
    is_label = sheet.labelled(column).str.to_lowercase() == value.lower()
    matches = (is_text | is_label).fill_null(False)
    span = re.fullmatch(RANGE, value)
    bounds = span.groups() if span else (value, value)
    low, high = pl.Series(bounds).cast(pl.Float64, strict=False)
    if low is not None and high is not None:
        matches |= sheet.numbers_or_nulls(column).is_between(low, high).fill_null(False)
    return matches


def _rename(sheets: Sheets, settings: File, main_part: str) -> Sheets:
    """Apply `columns`. The main file loses the old names, which would pass for covariates."""
    names: dict[str, dict[str, str]] = {part: {} for part in sheets}
    absent = []
    for ours, theirs in settings.columns.items():
        parts = _parts_with([column_name(theirs)], sheets, "columns")
        for part in parts:
            names[part][column_name(ours)] = column_name(theirs)
        if not parts:
            absent.append(column_name(ours))
    return {
        part: sheet.renamed(names[part], move=part == main_part).with_absent(absent)
        for part, sheet in sheets.items()
    }


def _blank(sheets: Sheets, settings: File, notes: Notes) -> Sheets:
    """Apply `missing`, and note how many cells it blanks."""
    sheets = dict(sheets)
    blanked_cells = 0
    for name, codes in settings.missing.items():
        name = _our_name(name, sheets.values())
        parts = list(sheets) if name == ALL else _parts_with([name], sheets, "missing")
        for part in parts:
            sheet = sheets[part]
            columns = [name]
            if name == ALL:
                columns = [column for column in sheet.cells.columns if column != sheet.landmark]
            changed = []
            for column in columns:
                is_missing = matching_rows(sheet, column, codes)
                if is_missing.any():
                    changed.append(sheet.cells[column].set(is_missing, None))
                    blanked_cells += int(is_missing.sum())
            sheets[part] = sheet.with_columns(changed, keep_labels=True)
    message = "Cells with one of the study's codes for a missing value."
    notes.info("missing_codes", blanked_cells, message)
    return sheets


def _recode_given_columns(sheets: Sheets, settings: File, notes: Notes) -> Sheets:
    """Apply `recode` to the columns that are not derived, before any formula uses them."""
    derived = {column_name(name) for name in settings.derive}
    return _recode(sheets, settings, notes, lambda column: column not in derived)


def _recode(sheets: Sheets, settings: File, notes: Notes, is_due: ColumnFilter) -> Sheets:
    """Apply the entries of `recode` whose columns `is_due` picks."""
    sheets = dict(sheets)
    for name, meanings in settings.recode.items():
        column = _our_name(name, sheets.values())
        if is_due(column):
            for part in _parts_with([column], sheets, "recode"):
                recoded = _recoded(sheets[part], column, meanings, notes)
                sheets[part] = sheets[part].with_columns([recoded])
    return sheets


def _recoded(
    sheet: Sheet, column: str, meanings: Mapping[str, str | None], notes: Notes
) -> pl.Series:
    """Return a column with its values replaced. The first entry that matches a value wins.

    The result is of numbers if all of its values are numbers with no leading zero.
    """
    text = sheet.text(column)
    numbers = sheet.numbers_or_nulls(column)
    is_unmatched = text.is_not_null()
    for old in sorted(meanings, key=lambda old: old == OTHERWISE):
        matches = is_unmatched
        if old != OTHERWISE:
            matches = is_unmatched & _has_value(sheet, column, old)
        new = pl.Series([meanings[old]], dtype=pl.String)
        text = text.set(matches, new[0])
        numbers = numbers.set(matches, new.cast(pl.Float64, strict=False)[0])
        is_unmatched = is_unmatched & ~matches
    message = f"Values of {column} that recode does not list. They stay as they are."
    notes.info("not_recoded", is_unmatched.sum(), message)
    are_numbers = numbers.null_count() == text.null_count()
    are_codes = text.str.contains(r"^0\d").any()
    return (numbers if are_numbers and not are_codes else text).alias(column)


def _derive(sheets: Sheets, settings: File, notes: Notes) -> Sheets:
    """Apply `derive`. Each new column is recoded at once, so later formulas see its new values."""
    sheets = dict(sheets)
    for name, formula_text in settings.derive.items():
        name = column_name(name)
        formula = parse_formula(formula_text)
        inputs = [_our_name(column, sheets.values()) for column in columns_in(formula)]
        # A formula with no columns, such as a constant weight, is for the first file.
        parts = _parts_with(inputs, sheets, "derive") if inputs else [next(iter(sheets))]
        if not parts:
            sheets = {part: sheet.with_absent([name]) for part, sheet in sheets.items()}
            continue
        for part in parts:
            values = _evaluate(formula, sheets[part]).alias(name)
            if values.dtype.is_float():
                message = (
                    f"is not finite under its formula, {formula_text}. Check for a zero divisor."
                )
                sheets[part].refuse(~values.is_finite(), name, message)
            sheets[part] = sheets[part].with_columns([values])
        sheets = _recode(sheets, settings, notes, {name}.__contains__)
    return sheets


def _evaluate(node: ast.expr, sheet: Sheet) -> pl.Series:
    """Return a formula's value in each row. `parse_formula` lets only these forms through."""

    def number(operand: ast.expr) -> pl.Series:
        return _evaluate(operand, sheet).cast(pl.Float64, strict=False)

    def text(column: Any) -> pl.Series:
        return sheet.text(_our_name(column.id, [sheet]))

    result: pl.Series
    match node:
        case ast.Name(name):
            result = sheet.numbers(_our_name(name, [sheet]))
        case ast.Constant(value=int(value) | float(value)):
            result = pl.repeat(float(value), len(sheet), eager=True)
        case ast.BinOp(left, operation, right):
            result = _OPERATIONS[type(operation)](number(left), number(right))
        case ast.UnaryOp(operation, operand):
            result = _OPERATIONS[type(operation)](number(operand))
        case ast.Call(ast.Name("exp"), [argument]):
            result = number(argument).exp()
        case ast.Call(ast.Name("left"), [column, ast.Constant(value=int(length))]):
            result = text(column).str.head(length)
        case ast.Call(ast.Name("join"), columns):
            texts = {str(position): text(column) for position, column in enumerate(columns)}
            result = pl.DataFrame(texts).select(pl.concat_str(pl.all(), separator="-")).to_series()
        case _:  # row()
            result = pl.int_range(1, len(sheet) + 1, eager=True)
    return result
