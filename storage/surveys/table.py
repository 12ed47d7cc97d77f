"""`format: table`: one row for each household, with optional files of members and of spending."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import did_you_mean, listed, refuse
from whopays.catalog.reference.codes import parse_code
from whopays.catalog.study.sources import PERIODS_PER_YEAR, Role, SurveySource
from whopays.catalog.tables.surveys import ACTIVITIES, Survey, column_name
from whopays.storage.files import InputFile
from whopays.storage.surveys import checks
from whopays.storage.surveys.families import one_file
from whopays.storage.surveys.mapping import open_sheets
from whopays.storage.surveys.spending import (
    coded_columns,
    long_amounts,
    long_codes,
    note_blanks,
    restored_zeros,
    wide_amounts,
)
from whopays.storage.tabular.sheet import Sheet

_ID = "household_id"
_SPENDING = re.compile(r"(x|cp)_?\d+")
_SUMMARY = r"(?i)^((grand )?total[es]?|sum(a|me)?|gesamt|mean|average)\W*$"
_YES_OR_NO = dict.fromkeys(("1", "yes", "true"), True) | dict.fromkeys(("0", "no", "false"), False)
_MALE = dict.fromkeys(("male", "m", "1"), True) | dict.fromkeys(("female", "f", "2"), False)
_MEMBER_CODES: dict[str, tuple[str, Mapping[str, str | bool]]] = {
    "sex": ("male", _MALE),
    "activity": ("activity", {activity: activity for activity in ACTIVITIES}),
    "higher_education": ("higher_education", _YES_OR_NO),
    "non_eu_citizen": ("non_eu_citizen", _YES_OR_NO),
}


def locate(named: Mapping[str, Path], role: Role) -> dict[str, Path]:
    return {
        part: one_file(path)
        for part, path in named.items()
        if role == "budget" or part != "expenditures"
    }


def read(files: Mapping[str, InputFile], source: SurveySource, role: Role, notes: Notes) -> Survey:
    sheets = open_sheets(
        files, source, dict.fromkeys(files, _ID), notes, is_number=_SPENDING.fullmatch
    )
    sheet = sheets["households"]
    items = {} if source.expenditures else _item_columns(sheet, source.items, notes)
    wide = _spending_columns(sheet, items, role)
    households = _households(sheet, {*wide, *items}, source, notes)
    ids = households[_ID]
    members = _members(sheets["members"], sheet, ids) if "members" in sheets else None
    purchases, spending = None, None
    if role == "income":
        notes.info(
            "spending_ignored",
            len(wide),
            "Spending columns, which are ignored: spending is imputed.",
        )
    elif "expenditures" in sheets:
        if wide:
            sheet.complain(
                f"has spending ({listed(wide, 3)}), and so has expenditures. Keep one of them."
            )
        purchases = _purchases(sheets["expenditures"], sheet, ids, source, notes)
    elif wide:
        restored = restored_zeros(sorted(set(wide.values())), source.classification, notes)
        spending = wide_amounts(
            sheet, {c: restored.get(code, code) for c, code in wide.items()}, notes
        )
    else:
        sheet.complain(
            "has no spending. Add columns such as x01121, map its own under items, or name a long "
            "file under expenditures."
        )
    refuse([problem for sheet in sheets.values() for problem in sheet.problems])
    if purchases is not None:
        spending = long_amounts(purchases, ids, notes)
    periods = PERIODS_PER_YEAR[source.period.income], PERIODS_PER_YEAR[source.period.spending]
    return Survey(households, members, spending, *periods)


def _item_columns(
    sheet: Sheet, items: Mapping[str, str | None], notes: Notes
) -> dict[str, str | None]:
    for item in items:
        if column_name(item) not in sheet:
            hint = did_you_mean(item, sheet.spellings.values()) or " Correct it there."
            sheet.complain(f"has no column {item}, which the study names under items.{hint}")
    _note_left_out(items, notes)
    return {column_name(item): code for item, code in items.items() if column_name(item) in sheet}


def _note_left_out(items: Mapping[str, str | None], notes: Notes) -> None:
    left_out = [item for item, code in items.items() if code is None]
    notes.info(
        "item_left_out", len(left_out), f"Items that the study leaves out: {listed(left_out)}."
    )


def _spending_columns(sheet: Sheet, items: Mapping[str, str | None], role: Role) -> dict[str, str]:
    """The code of each item, and of each column named `x<code>` or `CP<code>`."""
    others = replace(sheet, cells=sheet.cells.drop(items))
    bare = [name for name in others.cells.columns if name[:2].isdigit() and parse_code(name)]
    if bare and role == "budget":
        sheet.complain(
            f"has columns named by digits alone: {listed(bare, 4)}. Put x before each that is "
            "spending on a code, or list them under items."
        )
    return coded_columns(others, ("x", "cp")) | {item: code for item, code in items.items() if code}


def _households(
    sheet: Sheet, spending: set[str], source: SurveySource, notes: Notes
) -> pl.DataFrame:
    columns = [
        sheet.ids(_ID),
        checks.weights(sheet, "weight"),
        checks.incomes(sheet, "income", source),
    ]
    sheet.refuse(
        columns[0].str.contains(_SUMMARY),
        _ID,
        "marks a row of totals, which would count as a household. Remove the row.",
        quote=True,
    )
    persons = checks.sizes(sheet, "persons") if "persons" in sheet or not source.members else None
    if persons is not None:
        columns.append(persons)
    if "children" in sheet:
        children = sheet.numbers("children", required=True)
        impossible = children < 0 if persons is None else (children < 0) | (children > persons)
        sheet.refuse(
            impossible,
            "children",
            "is negative, or above persons. Give the members under 14, who also count in persons.",
        )
        columns.append(children)
    if "country" in sheet and (countries := sheet.cells["country"].drop_nulls().n_unique()) > 1:
        notes.warn(
            "several_countries",
            countries,
            f"Values in the column country. All rows were taken as of {notes.country}.",
        )
    taken = {*spending, *(column.name for column in columns)}
    return pl.DataFrame(
        columns + [_covariate(sheet, name) for name in sheet.cells.columns if name not in taken]
    )


def _covariate(sheet: Sheet, column: str) -> pl.Series:
    """Numbers if every row has one, unless labels or leading zeros show that they are codes."""
    text = sheet.labelled(column)
    is_number = sheet.numbers_or_nulls(column).null_count() == text.null_count()
    is_number &= not sheet.labels.get(column) or text.equals(sheet.text(column))
    values = sheet.numbers(column) if is_number and not text.str.contains(r"^0\d").any() else text
    return values.alias(f"{column}_in_file" if column in ("country", "survey") else column)


def _members(sheet: Sheet, households: Sheet, known: pl.Series) -> pl.DataFrame:
    ids = sheet.labelled(_ID, required=True)
    # R and Stata number their labels alphabetically, so that 1 may be female.
    sheet = sheet.with_columns([sheet.labelled(name) for name in _MEMBER_CODES if name in sheet])
    checks.belongs(sheet, _ID, ids, households, known)
    checks.has_rows(households, _ID, known, sheet, ids)
    traits = [
        sheet.recoded(column, meanings).alias(name)
        for column, (name, meanings) in _MEMBER_CODES.items()
        if column in sheet
    ]
    return pl.DataFrame([ids, checks.ages(sheet, "age"), *traits])


def _purchases(
    sheet: Sheet, households: Sheet, known: pl.Series, source: SurveySource, notes: Notes
) -> pl.DataFrame:
    ids = sheet.labelled(_ID, required=True)
    checks.belongs(sheet, _ID, ids, households, known)
    amounts = sheet.numbers("amount")
    note_blanks(amounts.null_count(), notes)
    if not source.items:
        codes = long_codes(sheet, "coicop", source.classification, notes)
        return pl.DataFrame([ids, codes, amounts.fill_null(0.0)])
    items = sheet.serials("coicop", required=True).str.to_lowercase()
    listing = pl.Series(list(source.items)).str.replace(r"^0*(\d+)$", "${1}").str.to_lowercase()
    message = "is not under items. Give it a code there, or none to leave it out."
    sheet.refuse(~items.is_in(listing.implode()), "coicop", message, quote=True)
    _note_left_out(source.items, notes)
    meanings = dict(zip(listing, source.items.values(), strict=True))
    codes = items.replace_strict(meanings, default=None, return_dtype=pl.String)
    purchases = pl.DataFrame([ids, codes, amounts.fill_null(0.0)]).drop_nulls("coicop")
    return purchases.group_by(_ID, "coicop").agg(pl.col("amount").sort().cum_sum().last())
