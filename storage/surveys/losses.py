"""Counting, in rows and in money, what a study's mapping takes from a survey or adds to it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import NamedTuple

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.notes import Extent
from whopays.catalog.study.sources import Role, SurveySource
from whopays.catalog.tables.surveys import Survey
from whopays.storage.surveys.layout import Links, by_household
from whopays.storage.surveys.leaving_out import LeftOut
from whopays.storage.surveys.mapped_sheet import MappedSheet, MappedSheets
from whopays.storage.surveys.opened import OpenedFiles
from whopays.storage.tabular.sheet import Sheet


class RowMoney(NamedTuple):
    """The money in each row of a file, a year and weighted to the population."""

    kind: str  # "spending" or "income"
    amounts: pl.Series
    lacks_weight: pl.Series  # where the mean weight has stood in


@dataclass(frozen=True)
class Ledger:
    """It finds the money in the rows of a survey's files, wherever the format's layout has it."""

    links: Links
    source: SurveySource
    role: Role
    incomes_per_year: float
    amounts_per_year: float

    def money(self, sheets: Mapping[str, Sheet], part: str) -> RowMoney | None:
        """Return the spending in each row of a file, or else the income, if it has either."""
        weights = self._weights(sheets, part)
        if weights is None or not weights.count():
            return None
        spending = self.spending(sheets[part], part)
        income_column = sheets[part].first_filled(*self.links.layout.income)
        if spending.width:
            kind = "spending"
            amounts = spending.sum_horizontal() * self.amounts_per_year
        elif income_column and part == next(iter(sheets)):
            kind = "income"
            amounts = sheets[part].numbers_or_nulls(income_column) * self.incomes_per_year
        else:
            return None
        weighted = amounts.fill_null(0.0) * weights.fill_null(strategy="mean")
        weighted *= self.links.is_of_country(sheets[part]).cast(pl.Float64)
        return RowMoney(kind, weighted * (self.source.exchange_rate or 1.0), weights.is_null())

    def spending(self, sheet: Sheet, part: str) -> pl.DataFrame:
        """Return a file's columns of spending, as the survey records them."""
        if self.role != "budget" or self.links.layout.spending is None:
            return pl.DataFrame()
        return self.links.layout.spending(part, sheet, self.source)

    def _weights(self, sheets: Mapping[str, Sheet], part: str) -> pl.Series | None:
        """Return the weight of each row's household, with null for one that is not usable."""
        for column in self.links.layout.weight:
            for holder, sheet in sheets.items():
                if column not in sheet:
                    continue
                weights = sheet.numbers_or_nulls(column)
                weights = weights.set((weights < 0).fill_null(False), None)
                if holder == part:
                    return weights
                ids = self.links.household_ids(sheets, holder)
                return by_household(ids, weights, self.links.household_ids(sheets, part))
        return None


def extent_of(lost: pl.Series, whole: pl.Series) -> Extent:
    """Return the sum of some weighted amounts, and its share of the sum of all."""
    # Sorted amounts are added in the same order, whatever that of the file.
    amount = float(lost.sort().sum())
    total = float(whole.sort().sum())
    return Extent(amount, abs(amount) / total if total > 0 else None)


def in_per_cent(share: float) -> str:
    """Return a share in whole per cent, which is all that a message may tell of households."""
    return "under 1%" if 0 < share < 0.005 else f"{share:.0%}"


def note_losses(
    opened: OpenedFiles, survey: Survey, source: SurveySource, role: Role, notes: Notes
) -> None:
    """Count the rows that were left out, the blanks that were filled, and the money in them."""
    ledger = Ledger(opened.links, source, role, survey.incomes_per_year, survey.amounts_per_year)
    note_rows_left_out(opened.whole, opened.left_out, opened.links, ledger, notes)
    _warn_of_derived_blanks(opened, ledger, notes)
    if any(file and file.if_blank for file in (source, source.members, source.expenditures)):
        _note_money_filled_in(opened, ledger, notes)


def note_rows_left_out(
    whole: Mapping[str, Sheet],
    left_out: Sequence[LeftOut],
    links: Links,
    ledger: Ledger | None,
    notes: Notes,
) -> None:
    """Count each file's rows that were left out. The share is of its money, or else its rows."""
    for rows in left_out:
        sheet = whole[rows.part]
        message = f"Rows of {PurePath(sheet.place).name} that were left out {rows.reason}."
        extent = Extent(share=len(rows.lines) / int(links.is_of_country(sheet).sum()))
        if money := ledger.money(whole, rows.part) if ledger else None:
            is_left_out = sheet.lines.is_in(rows.lines.implode())
            amounts = money.amounts.set(_is_copy(whole, rows.part, is_left_out, money, links), 0.0)
            extent = extent_of(amounts.filter(is_left_out), amounts)
            if extent.share:
                message += f" They hold {in_per_cent(extent.share)} of its {money.kind}"
                if (money.lacks_weight & is_left_out).any():
                    message += ", if the mean weight stands in for an unknown one"
                message += "."
                if rows.part == next(iter(whole)):
                    message += " No weight was raised to make up for that."
        notes.info(rows.topic, len(rows.lines), message, extent=extent)


def _is_copy(
    sheets: Mapping[str, Sheet], part: str, is_left_out: pl.Series, money: RowMoney, links: Links
) -> pl.Series:
    """Return which rows that are left out only repeat a household that stays, and lose nothing."""
    if part not in links.parts_of_households(sheets) or part in links.layout.persons:
        return pl.repeat(False, len(is_left_out), eager=True)
    ids = links.household_ids(sheets, part)
    staying = by_household(ids.filter(~is_left_out), money.amounts.filter(~is_left_out), ids)
    return is_left_out & (staying == money.amounts).fill_null(False)


def _warn_of_derived_blanks(opened: OpenedFiles, ledger: Ledger, notes: Notes) -> None:
    """Warn of spending that is lost because one blank makes a whole formula blank."""
    parts = [part for part, sheet in opened.sheets.items() if _blank_inputs(sheet)]
    if ledger.role != "budget" or not parts:
        return
    with_zeros = opened.with_zeros()
    for part in parts:
        sheet = opened.sheets[part]
        money = ledger.money(opened.sheets, part)
        full_money = ledger.money(with_zeros, part)
        if money is None or full_money is None or money.kind != "spending":
            continue
        lost = full_money.amounts - money.amounts
        extent = extent_of(lost, full_money.amounts)
        spending_columns = ledger.spending(sheet, part).columns
        inputs = [
            name for column in spending_columns for name in sheet.blank_inputs(column, lost != 0)
        ]
        if not inputs:
            continue
        entries = ", ".join(f"{name}: 0" for name in dict.fromkeys(inputs))
        section = sheet.key_place.section_for(inputs[0]) if sheet.key_place else ""
        notes.warn(
            "spending_lost_to_blanks",
            (lost != 0).sum(),
            "Rows whose derived spending is lost, because a part of its formula is blank. That is"
            f" {in_per_cent(extent.share or 0)} of spending. If a blank is zero, add if_blank:"
            f" {{{entries}}}{section}.",
            extent=extent,
        )


def _blank_inputs(sheet: MappedSheet) -> list[str]:
    inputs = {name for names in sheet.formula_inputs.values() for name in names}
    return [name for name in inputs if name in sheet and sheet.cells[name].has_nulls()]


def _note_money_filled_in(opened: OpenedFiles, ledger: Ledger, notes: Notes) -> None:
    """Count the money that the survey has only because `if_blank` gave its blanks a value."""
    unfilled: MappedSheets = opened.unfilled()
    for part, sheet in opened.sheets.items():
        money = ledger.money(opened.sheets, part)
        if money is None:
            continue
        before = ledger.money(unfilled, part)
        added = money.amounts
        if before is not None:
            # A row whose weight was filled in had no weighted money before.
            added = money.amounts - before.amounts.set(before.lacks_weight, 0.0)
        notes.info(
            "money_filled_in",
            (added != 0).sum(),
            f"Rows of {PurePath(sheet.place).name} whose {money.kind} rests on if_blank.",
            extent=extent_of(added, money.amounts),
        )
