"""A file under a study's mapping, whose errors name the key that mends them."""

import keyword
import re
from collections.abc import Iterable, Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from typing import Self, TypeAlias

import polars as pl

from whopays.catalog.errors import did_you_mean
from whopays.catalog.tables.surveys import column_name
from whopays.storage.tabular.sheet import MAX_ROWS_NAMED, Sheet

# A message that names one of these keys has its remedy already.
_NAMES_A_KEY = re.compile(r"leave_out|decimal:|classification|under items|format: |missing: ")
# So say the messages about a row whose household another file lacks.
_IS_ABOUT_A_LINK = re.compile(r"is of no household|no row in")


@dataclass(frozen=True)
class KeyPlace:
    """Where in a study the keys for one of a survey's files go."""

    part: str
    id_column: str
    is_first: bool  # whether it is the file of the survey's `path`
    is_named: bool  # whether the study has a section for it, such as `members`
    earlier_columns: frozenset[str]  # those of the files before it, which take a condition first
    has_conditions: bool  # whether `leave_out` is there already

    def section_for(self, column: str) -> str:
        """Return the words that say under which key an entry about a column goes, if any."""
        if self.is_named:
            return f" under {self.part}"
        if column in self.earlier_columns:
            return f" under {self.part}, beside its path"
        return ""

    def leave_out(self, condition: str, column: str) -> str:
        """Return the words that tell how to add a condition to the study."""
        section = self.section_for(column)
        if self.has_conditions:
            return f"add {condition} to the list leave_out{section}"
        return f"add leave_out: {condition}{section}"


@dataclass(frozen=True, kw_only=True)
class MappedSheet(Sheet):
    """A sheet that remembers how it was read, so that it can number its rows and give advice."""

    lines_as_read: pl.Series  # before any row was left out
    key_place: KeyPlace | None = None  # only a survey's files give advice
    # For each derived column, the columns of the file that it rests on.
    formula_inputs: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    @classmethod
    def of(cls, sheet: Sheet) -> Self:
        """Return a sheet that has just been read as one to be mapped."""
        values = {entry.name: getattr(sheet, entry.name) for entry in fields(sheet) if entry.init}
        values["lines_as_read"] = sheet.lines
        return cls(**values)

    @property
    def row_numbers(self) -> pl.Series:
        """Each row's number from 1, which stays the same whatever rows are left out."""
        return self.lines_as_read.search_sorted(self.lines).cast(pl.Int64) + 1

    def for_trial(self) -> Self:
        """Return the sheet with records of its own, such as `problems`, which nobody looks at."""
        records = {
            entry.name: entry.default_factory()
            for entry in fields(Sheet)
            if entry.default_factory is not MISSING
        }
        return replace(self, **records)

    def blank_inputs(self, column: str, rows: pl.Series) -> list[str]:
        """Return the file's columns that a derived column rests on, and that are blank in rows."""
        return [
            name
            for name in self.formula_inputs.get(column, ())
            if name in self and self.cells[name].filter(rows).has_nulls()
        ]

    def refuse(self, bad: pl.Series, column: str, message: str, quote: bool = False) -> None:
        """Record a problem as any sheet does, with the key of the study that mends it."""
        bad = bad.fill_null(False)
        if self.key_place and bad.any() and column in self and not _NAMES_A_KEY.search(message):
            if self.cells[column].filter(bad).is_null().all():
                message += self._advice_on_blanks(self.key_place, bad, column)
            elif not bad.all():
                message += self._advice_on_values(self.key_place, bad, column, message)
        super().refuse(bad, column, message, quote)

    def _advice_on_blanks(self, place: KeyPlace, bad: pl.Series, column: str) -> str:
        advice = ""
        if not bad.all() and _can_stand_in_a_formula(column):
            advice += f" To leave out such rows, {place.leave_out(f'blank({column})', column)}."
        if column != place.id_column:
            blank_columns = self.blank_inputs(column, bad) or [column]
            entries = ", ".join(f"{name}: VALUE" for name in blank_columns)
            section = place.section_for(blank_columns[0])
            advice += f" If a blank stands for a value, add if_blank: {{{entries}}}{section}."
        return advice

    def _advice_on_values(self, place: KeyPlace, bad: pl.Series, column: str, message: str) -> str:
        if _IS_ABOUT_A_LINK.search(message):
            return f" To leave out such rows, {place.leave_out('unmatched()', '')}."
        if message.startswith("repeats the id") and _can_stand_in_a_formula(column):
            remedy = place.leave_out(f"repeated({column})", column)
            return f" To keep only the first row of each, {remedy}."
        advice = ""
        may_be_a_code = column != place.id_column and column not in self.formula_inputs
        if may_be_a_code and "under missing" not in message:
            advice = " If it is a code, list it under missing or recode."
        rows = self.row_numbers.filter(bad)
        if len(rows) > MAX_ROWS_NAMED or not (place.is_first or _can_stand_in_a_formula(column)):
            section = place.section_for(column)
            return f"{advice} To leave out such rows, give leave_out a condition{section}."
        condition = " or ".join(f"row() == {number}" for number in rows)
        if not place.is_first and not place.section_for(column):
            # The column says which of the survey's files the condition is for.
            condition = f"not blank({column}) and ({condition})"
        which = "the row" if len(rows) == 1 else "these rows"
        return f"{advice} To leave out {which}, {place.leave_out(condition, column)}."


# A survey's sheets by what they hold, such as "households" or "members".
MappedSheets: TypeAlias = dict[str, MappedSheet]


def _can_stand_in_a_formula(column: str) -> bool:
    return column.isidentifier() and not keyword.iskeyword(column)


def our_name(name: str, sheets: Iterable[Sheet]) -> str:
    """Return a column's present name. A study may use the file's name for one that it renamed."""
    name = column_name(name)
    for sheet in sheets:
        if name in sheet:
            return name
        for ours, theirs in sheet.spellings.items():
            if ours in sheet and column_name(theirs) == name:
                return ours
    return name


def columns_named(name: str, sheets: Iterable[Sheet]) -> list[str]:
    """Return the columns that a study means. A last * is any ending that starts with a digit."""
    sheets = list(sheets)
    if name.endswith("*"):
        pattern = re.compile(re.escape(column_name(name[:-1])) + r"_?\d")
        columns = [column for sheet in sheets for column in sheet.cells.columns]
        if matching := [column for column in dict.fromkeys(columns) if pattern.match(column)]:
            return matching
    return [our_name(name, sheets)]


def parts_with(columns: list[str], sheets: Mapping[str, Sheet], key: str) -> list[str]:
    """Return the parts that have all of these columns, which the study names under `key`.

    If none has, that is recorded as a problem of the sheet that has most of them.
    """
    parts = [part for part, sheet in sheets.items() if all(name in sheet for name in columns)]
    if not parts:
        nearest = max(sheets.values(), key=lambda sheet: sum(name in sheet for name in columns))
        lacking = next(name for name in columns if name not in nearest)
        if any(lacking in sheet for sheet in sheets.values()):
            hint = f" Another file has it: to add it up by household, write sum({lacking})."
        else:
            spellings = [name for sheet in sheets.values() for name in sheet.spellings.values()]
            hint = did_you_mean(lacking, spellings) or " Correct it there."
            if key == "leave_out":
                hint += " If it is text, put it in quotes."
        nearest.complain(f"has no column {lacking}, which the study names under {key}.{hint}")
    return parts
