"""The keys that change columns: `columns`, `missing`, `if_blank`, `recode` and `derive`."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.notes import Extent
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.formulas import columns_in, parse_formula
from whopays.catalog.study.sources import File
from whopays.catalog.tables.surveys import RANGE, column_name
from whopays.storage.surveys.formula_values import FormulaRows
from whopays.storage.surveys.layout import Links
from whopays.storage.surveys.mapped_sheet import (
    MappedSheet,
    MappedSheets,
    columns_named,
    our_name,
    parts_with,
)
from whopays.storage.tabular.cells import ColumnFilter
from whopays.storage.tabular.numbers import in_single_precision
from whopays.storage.tabular.sheet import Sheet

OTHERWISE = "else"  # under `recode`, it stands for every value that is not listed


@dataclass(frozen=True)
class ColumnMapping:
    """What a study does to the columns of a survey's files."""

    source: File
    part_settings: Mapping[str, File]  # of the files that have a section of their own
    links: Links
    # These two are changed only to count the money that blanks take away, or that is filled in.
    fills_blanks: bool = True
    blanks_as_zero: bool = False

    def applied(self, sheets: MappedSheets, notes: Notes) -> MappedSheets:
        """Return the sheets with their columns renamed, blanked, filled, recoded and derived."""
        main_part = next(iter(sheets))
        steps: list[Callable[[MappedSheets, File], MappedSheets]] = [
            lambda sheets, settings: _rename(sheets, settings, main_part),
            lambda sheets, settings: _blank(sheets, settings, notes),
            lambda sheets, settings: self._fill_given_columns(sheets, settings, notes),
            lambda sheets, settings: _recode_given_columns(sheets, settings, notes),
        ]
        sheets = dict(sheets)
        for step in steps:
            for part, settings in self.part_settings.items():
                sheets |= step({part: sheets[part]}, settings)
            sheets = step(sheets, self.source)
        for part, settings in self.part_settings.items():
            sheets = self._derive(sheets, [part], settings, notes)
        return self._derive(sheets, list(sheets), self.source, notes)

    def on_trial(self, sheets: MappedSheets) -> MappedSheets:
        """Return what `applied` does, but record no problem and no note."""
        return self.applied({part: sheet.for_trial() for part, sheet in sheets.items()}, Notes(""))

    def _fill_given_columns(
        self, sheets: MappedSheets, settings: File, notes: Notes
    ) -> MappedSheets:
        """Apply `if_blank` to the columns that the files have, before any formula uses them."""
        sheets = dict(sheets)
        derived = {column_name(name) for name in [*settings.derive, *self.source.derive]}
        for name, value in settings.if_blank.items() if self.fills_blanks else ():
            columns = columns_named(name, sheets.values())
            if name.endswith("*") and any(
                new.startswith(column_name(name[:-1])) for new in derived
            ):
                columns = [column for column in columns if not column.endswith("*")]
            for column in columns:
                if column not in derived:
                    parts_with([column], sheets, "if_blank")
            for part, sheet in sheets.items():
                present = [column for column in columns if column in sheet]
                sheets[part] = _filled(sheet, present, value, notes)
        return sheets

    def _fill_new_column(
        self, sheet: MappedSheet, part: str, column: str, notes: Notes
    ) -> MappedSheet:
        """Apply `if_blank` to a column that has just been derived."""
        if not self.fills_blanks:
            return sheet
        for settings in (self.part_settings.get(part, self.source), self.source):
            for name, value in settings.if_blank.items():
                if column in columns_named(name, [sheet]):
                    sheet = _filled(sheet, [column], value, notes)
        return sheet

    def _derive(
        self, sheets: MappedSheets, served: Sequence[str], settings: File, notes: Notes
    ) -> MappedSheets:
        """Apply `derive` to the files that it serves.

        Each new column is filled and recoded at once, so later formulas see its new values.
        """
        sheets = dict(sheets)
        for name, formula_text in settings.derive.items():
            name = column_name(name)
            scope = {part: sheets[part] for part in served}
            names = columns_in(parse_formula(formula_text), inside_sums=False)
            inputs = [our_name(column, scope.values()) for column in names]
            # A formula with no columns, such as a constant weight, is for the first file.
            parts = parts_with(inputs, scope, "derive") if inputs else served[:1]
            if not parts:
                sheets |= {part: sheet.with_absent([name]) for part, sheet in scope.items()}
                continue
            for part in parts:
                rows = FormulaRows(sheets, part, self.links, "derive", notes, self.blanks_as_zero)
                derived = _with_derived_column(rows, name, formula_text, inputs)
                if name not in rows.sheet:
                    derived = self._fill_new_column(derived, part, name, notes)
                scope[part] = derived
            sheets |= _recode(scope, settings, notes, {name}.__contains__)
        return sheets


def has_any_value(sheet: Sheet, column: str, values: Sequence[str]) -> pl.Series:
    """Return where a column has one of the values."""
    matches = [_has_value(sheet, column, value).alias(value) for value in set(values)]
    return pl.DataFrame(matches).max_horizontal()


def _has_value(sheet: Sheet, column: str, value: str) -> pl.Series:
    """Return where a column has a value: as text or label in any case, as a number, or in range."""
    is_text = sheet.text(column).str.to_lowercase() == value.lower()
    is_label = sheet.labelled(column).str.to_lowercase() == value.lower()
    is_label |= sheet.label_texts(column).str.to_lowercase() == value.lower()
    matches = (is_text | is_label).fill_null(False)
    span = re.fullmatch(RANGE, value)
    bounds = span.groups() if span else (value, value)
    numbers = pl.Series(bounds).cast(pl.Float64, strict=False)
    if sheet.spellings.get(column) in sheet.single_precision:
        numbers = in_single_precision(numbers)  # a codebook's 99999999 is stored as 100000000
    low, high = numbers
    if low is not None and high is not None:
        matches |= sheet.numbers_or_nulls(column).is_between(low, high).fill_null(False)
    return matches


def _rename(sheets: MappedSheets, settings: File, main_part: str) -> MappedSheets:
    """Apply `columns`. The main file loses the old names, which would pass for covariates."""
    names: dict[str, dict[str, str]] = {part: {} for part in sheets}
    absent = []
    for ours, theirs in settings.columns.items():
        parts = parts_with([column_name(theirs)], sheets, "columns")
        for part in parts:
            names[part][column_name(ours)] = column_name(theirs)
        if not parts:
            absent.append(column_name(ours))
    return {
        part: sheet.renamed(names[part], move=part == main_part).with_absent(absent)
        for part, sheet in sheets.items()
    }


def _blank(sheets: MappedSheets, settings: File, notes: Notes) -> MappedSheets:
    """Apply `missing`, and note how many cells it blanks."""
    sheets = dict(sheets)
    blanked_cells = 0
    for name, codes in settings.missing.items():
        name = our_name(name, sheets.values())
        parts = list(sheets) if name == ALL else parts_with([name], sheets, "missing")
        for part in parts:
            sheet = sheets[part]
            columns = [name]
            if name == ALL:
                columns = [column for column in sheet.cells.columns if column != sheet.landmark]
            changed = []
            for column in columns:
                is_missing = has_any_value(sheet, column, codes)
                if is_missing.any():
                    changed.append(sheet.cells[column].set(is_missing, None))
                    blanked_cells += int(is_missing.sum())
            sheets[part] = sheet.with_columns(changed, keep_labels=True)
    message = "Cells with one of the study's codes for a missing value."
    notes.info("missing_codes", blanked_cells, message)
    return sheets


def _recode_given_columns(sheets: MappedSheets, settings: File, notes: Notes) -> MappedSheets:
    """Apply `recode` to the columns that are not derived, before any formula uses them."""
    derived = {column_name(name) for name in settings.derive}
    return _recode(sheets, settings, notes, lambda column: column not in derived)


def _recode(
    sheets: MappedSheets, settings: File, notes: Notes, is_due: ColumnFilter
) -> MappedSheets:
    """Apply the entries of `recode` whose columns `is_due` picks."""
    sheets = dict(sheets)
    for name, meanings in settings.recode.items():
        column = our_name(name, sheets.values())
        if is_due(column):
            for part in parts_with([column], sheets, "recode"):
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


def _filled(sheet: MappedSheet, columns: Sequence[str], value: str, notes: Notes) -> MappedSheet:
    """Return the sheet with a value in the blank cells of some columns, and note how many."""
    with_blanks = [column for column in columns if sheet.cells[column].has_nulls()]
    if not with_blanks:
        return sheet
    blanks = sum(sheet.cells[column].null_count() for column in with_blanks)
    notes.info(
        "blanks_filled",
        blanks,
        f"Blank cells of {listed(with_blanks, 4)} that if_blank gave the value {value}.",
        extent=Extent(share=blanks / (len(sheet) * len(columns))),
    )
    number = pl.Series([value]).cast(pl.Float64, strict=False)[0]
    # A study writes a decimal point, whatever the file has.
    text = value if number is None else value.replace(".", sheet.decimal or ".")
    filled = []
    labels = dict(sheet.labels)
    for column in with_blanks:
        if number is not None and sheet.cells[column].dtype.is_float():
            filled.append(sheet.cells[column].cast(pl.Float64).fill_null(number))
        else:
            filled.append(sheet.text(column).fill_null(text))
        # Labels serve only where every value has one, so the new value is its own.
        if labels.get(column) and not sheet.labelled(column).equals(sheet.text(column)):
            labels[column] = {value if number is None else number: value, **labels[column]}
    return replace(sheet.with_columns(filled, keep_labels=True), labels=labels)


def _with_derived_column(
    rows: FormulaRows, name: str, formula_text: str, inputs: Sequence[str]
) -> MappedSheet:
    """Return the sheet with a formula's values as a column, and count those that are blank."""
    values = rows.values(parse_formula(formula_text)).alias(name)
    if values.dtype == pl.Boolean:
        values = values.cast(pl.Float64)
    origins = [
        origin for column in inputs for origin in rows.sheet.formula_inputs.get(column, (column,))
    ]
    formula_inputs = {**rows.sheet.formula_inputs, name: tuple(dict.fromkeys(origins))}
    sheet = replace(rows.sheet.with_columns([values]), formula_inputs=formula_inputs)
    if values.dtype.is_float():
        message = f"is not finite under its formula, {formula_text}. Check for a zero divisor."
        sheet.refuse(~values.is_finite(), name, message)
    rows.notes.info(
        "derived_blank",
        values.null_count(),
        f"Rows in which the derived column {name} is blank, because a part of its formula is. Say"
        " under if_blank what a blank stands for.",
        extent=Extent(share=values.null_count() / len(values)),
    )
    return sheet
