"""Finding the rows that a study's `leave_out` leaves out, and those that must go with them."""

import ast
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import NamedTuple

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.notes import Extent
from whopays.catalog.study.formulas import calls, columns_in, is_text, parse_condition
from whopays.catalog.study.sources import File
from whopays.storage.surveys.formula_values import FormulaRows
from whopays.storage.surveys.layout import Links
from whopays.storage.surveys.mapped_sheet import MappedSheet, MappedSheets, our_name, parts_with

_KEY = "leave_out"


class LeftOut(NamedTuple):
    """Some rows of a file that are left out, and why."""

    part: str
    lines: pl.Series
    topic: str  # that of their note
    reason: str  # as it ends the sentence "Rows of the file that were left out ..."


@dataclass(frozen=True)
class RowConditions:
    """The conditions under a study's `leave_out`, for the survey and for each of its files."""

    source: File
    part_settings: Mapping[str, File]
    links: Links

    def __bool__(self) -> bool:
        return any(settings.leave_out for settings in (self.source, *self.part_settings.values()))

    def rows_to_leave_out(
        self,
        whole: MappedSheets,
        mapped_without: Callable[[Sequence[LeftOut]], MappedSheets],
        notes: Notes,
    ) -> list[LeftOut]:
        """Return the rows that meet a condition, and all others of their persons and households.

        Members and purchases go first, so that a household is judged by those that it still has.
        """
        household_parts = self.links.parts_of_households(whole)
        other_parts = [part for part in whole if part not in household_parts]
        left_out = self._rows_that_meet(whole, other_parts, notes)
        left_out += self._other_rows_of_persons(whole, left_out)
        sheets = mapped_without(left_out) if left_out else whole
        households = self._rows_that_meet(sheets, household_parts, notes)
        return left_out + households + self._other_rows_of_households(sheets, households)

    def check(self, sheets: MappedSheets, notes: Notes) -> None:
        """Record the conditions' problems in the rows that stay, and count the undecided ones."""
        for part, conditions in self._by_part(sheets).items():
            rows = FormulaRows(sheets, part, self.links, _KEY, notes)
            is_undecided = pl.repeat(False, len(rows.sheet), eager=True)
            for condition in conditions:
                is_undecided |= rows.values(condition).is_null()
            is_undecided &= self.links.is_of_country(rows.sheet)
            notes.info(
                "condition_undecided",
                is_undecided.sum(),
                f"Rows of {PurePath(rows.sheet.place).name} that stay, because a blank leaves open"
                " whether they meet leave_out. To leave them out too, add blank(column).",
                extent=Extent(share=int(is_undecided.sum()) / len(is_undecided)),
            )

    def _by_part(self, sheets: MappedSheets) -> dict[str, list[ast.expr]]:
        """Return each file's conditions. One of the survey is for the first file with its columns.

        It is not for every such file, or `age < 18` on the households' heads would take children.
        """
        by_part: dict[str, list[ast.expr]] = {}
        scopes = [({part: sheets[part]}, one) for part, one in self.part_settings.items()]
        for scope, settings in [*scopes, (sheets, self.source)]:
            for condition in map(parse_condition, settings.leave_out):
                names = columns_in(condition, inside_sums=False)
                columns = [our_name(name, scope.values()) for name in names]
                parts = parts_with(columns, scope, _KEY)
                is_for_every_file = calls(condition, "unmatched") == [condition]
                for part in parts if is_for_every_file else parts[:1]:
                    by_part.setdefault(part, []).append(condition)
        return by_part

    def _rows_that_meet(
        self, sheets: MappedSheets, parts: Sequence[str], notes: Notes
    ) -> list[LeftOut]:
        left_out = []
        for part, conditions in self._by_part(sheets).items():
            if part not in parts:
                continue
            rows = FormulaRows(sheets, part, self.links, _KEY, Notes(notes.stage))
            meets_any = pl.repeat(False, len(rows.sheet), eager=True)
            for condition in conditions:
                meets = rows.values(condition).fill_null(False)
                if not meets.any():
                    _warn_of_idle_text(condition, rows.sheet, notes)
                meets_any |= meets
            lines = rows.sheet.lines.filter(meets_any & self.links.is_of_country(rows.sheet))
            if len(lines):
                left_out.append(LeftOut(part, lines, "rows_left_out", "by leave_out"))
        return left_out

    def _other_rows_of_persons(
        self, sheets: MappedSheets, left_out: Sequence[LeftOut]
    ) -> list[LeftOut]:
        """Return the rows that the persons who are left out have in another file of persons."""
        if not self.links.layout.person_digits:
            return []
        ids = {
            part: sheets[part].serials(self.links.id_columns[part])
            for part in self.links.parts_of_persons(sheets)
        }
        return _rows_that_follow(sheets, ids, left_out, "person")

    def _other_rows_of_households(
        self, sheets: MappedSheets, left_out: Sequence[LeftOut]
    ) -> list[LeftOut]:
        if not left_out or len(sheets) == 1:
            return []
        ids = {part: self.links.household_ids(sheets, part) for part in sheets}
        return _rows_that_follow(sheets, ids, left_out, "household")


def without_rows(sheets: MappedSheets, left_out: Sequence[LeftOut]) -> MappedSheets:
    """Return the sheets without the rows that are left out. No file may lose all of them."""
    sheets = dict(sheets)
    for rows in left_out:
        sheet = sheets[rows.part]
        sheets[rows.part] = sheet.filtered(~sheet.lines.is_in(rows.lines.implode()))
        if not len(sheets[rows.part]):
            message = (
                "has no row left after leave_out. Its conditions say which rows go, and not which"
                " stay: correct them."
            )
            raise InputError(Problem(message, sheet.place))
    return sheets


def _rows_that_follow(
    sheets: MappedSheets, ids: Mapping[str, pl.Series], left_out: Sequence[LeftOut], owner: str
) -> list[LeftOut]:
    """Return the other rows with the ids of those that are left out. `owner` is whose ids they are.

    An id that another row of the same file still has is not gone, as when a copy is left out.
    """
    goes = {part: pl.repeat(False, len(sheets[part]), eager=True) for part in ids}
    gone = pl.Series(dtype=pl.String)
    for rows in left_out:
        if rows.part in ids:
            goes[rows.part] = sheets[rows.part].lines.is_in(rows.lines.implode())
            going = ids[rows.part].filter(goes[rows.part]).drop_nulls()
            staying = ids[rows.part].filter(~goes[rows.part])
            gone = pl.concat([gone, going.filter(~going.is_in(staying.implode()))])
    following = []
    for part, part_ids in ids.items():
        lines = sheets[part].lines.filter(part_ids.is_in(gone.implode()) & ~goes[part])
        if len(lines):
            following.append(LeftOut(part, lines, f"left_out_with_{owner}", f"with their {owner}"))
    return following


def _warn_of_idle_text(condition: ast.expr, sheet: MappedSheet, notes: Notes) -> None:
    """Warn of a condition that no row meets, if it compares text, which may be misspelt."""
    for comparison in ast.walk(condition):
        if not isinstance(comparison, ast.Compare):
            continue
        columns = [our_name(name, [sheet]) for name in columns_in(comparison, inside_sums=False)]
        has_words = any(
            sheet.cells[column].count() and not sheet.numbers_or_nulls(column).count()
            for column in columns
        )
        if has_words or any(is_text(node) for node in ast.walk(comparison)):
            names = ", ".join(dict.fromkeys(columns_in(comparison)))
            message = f"No row meets the condition on {names} under leave_out. Check its text."
            notes.warn("idle_condition", 1, message)
            return
