"""The checks that every survey's files get, in any format, for what is well formed but wrong."""

from dataclasses import dataclass, field, replace
from typing import TypeVar

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.sources import File, IncomeSource, SurveySource
from whopays.catalog.tables.surveys import column_name
from whopays.storage.surveys import odd_columns
from whopays.storage.surveys.missing_codes import CodedCells, coded_cells, warn_of_codes
from whopays.storage.surveys.total_rows import check_total_rows
from whopays.storage.tabular.numbers import largest_size
from whopays.storage.tabular.sheet import TOO_LARGE, NumberColumn, Sheet

AnySheet = TypeVar("AnySheet", bound=Sheet)

LARGEST_AMOUNT = 1e15  # of money or weight, with room for rials that were multiplied by a weight


def screened(sheets: dict[str, AnySheet], source: File, notes: Notes) -> dict[str, AnySheet]:
    """Refuse rows of totals, and return sheets that will check the numbers that a reader takes.

    Files that are not of households are returned as they are.
    """
    if not isinstance(source, SurveySource | IncomeSource):
        return sheets
    watched = {}
    for position, (part, sheet) in enumerate(sheets.items()):
        is_main = position == 0
        check_total_rows(sheet, is_main, notes)
        screen = _Screen(source, notes, _real_values(source, part), set(sheet.number_columns))
        if is_main and isinstance(source, SurveySource) and source.format == "table":
            screen.covariates = odd_columns.covariates_of(sheet, source) - screen.formula_inputs
            odd_columns.warn_of_unread_spending(sheet, screen.covariates, source, notes)
            odd_columns.warn_of_similar_codes(sheet, screen.covariates, notes)
        watched[part] = replace(sheet, last_check=screen.check)
    return watched


def _real_values(source: File, part: str) -> dict[str, list[str]]:
    """Return, by column, what the survey and this file of it list under `not_missing`."""
    real: dict[str, list[str]] = {}
    for settings in (source, getattr(source, part, None)):
        if isinstance(settings, File):
            for name, values in settings.not_missing.items():
                real.setdefault(column_name(name), []).extend(values)
    return real


@dataclass
class _Screen:
    """Checks, once each, the columns that a reader has taken from one file as numbers."""

    source: SurveySource | IncomeSource
    notes: Notes
    real_values: dict[str, list[str]]
    formula_inputs: set[str]
    covariates: set[str] = field(default_factory=set)
    checked: set[str] = field(default_factory=set)

    def check(self, sheet: Sheet) -> None:
        """Refuse absurd amounts, and warn of codes for a missing value."""
        # An official format's reader knows the codes of its own categories, which it takes first.
        are_official = self.source.format != "table" and not self.checked
        found: list[CodedCells] = []
        for name, column in sheet.number_columns.items():
            if name in self.checked:
                continue
            self.checked.add(name)
            column = _rows_still_there(column, sheet)
            if name not in self.covariates and largest_size(column.numbers) > LARGEST_AMOUNT:
                absurd_lines = column.lines.filter(column.numbers.abs() > LARGEST_AMOUNT)
                is_absurd = sheet.lines.is_in(absurd_lines.implode())
                sheet.refuse(is_absurd, name, TOO_LARGE, quote=True)
            elif name in sheet.spellings:  # a derived column's inputs are checked in its place
                has_known_codes = are_official and name not in self.formula_inputs
                found += coded_cells(name, column, self._real(name, sheet), has_known_codes)
        warn_of_codes(found, sheet, self.covariates, self.source, self.notes)

    def _real(self, name: str, sheet: Sheet) -> set[float]:
        """Return the numbers that the study calls real in a column, by either of its names."""
        names = (ALL, name, column_name(sheet.spellings[name]))
        values = [value for key in names for value in self.real_values.get(key, ())]
        if not values:
            return set()
        return set(pl.Series(values).cast(pl.Float64, strict=False).drop_nulls())


def _rows_still_there(column: NumberColumn, sheet: Sheet) -> NumberColumn:
    """Return a column without the rows that have been left out since a formula took it."""
    if len(column.lines) == len(sheet):
        return column
    is_kept = column.lines.is_in(sheet.lines.implode())
    return NumberColumn(column.numbers.filter(is_kept), column.lines.filter(is_kept), column.labels)
