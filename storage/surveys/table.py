"""`format: table`: one row for each household, with optional files of members and of spending."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.codes import parse_code
from whopays.catalog.problems import listed, refuse
from whopays.catalog.study import PERIODS_PER_YEAR, File, Role, SurveySource
from whopays.catalog.surveys import ACTIVITIES, Survey, column_name
from whopays.storage.files import InputFile
from whopays.storage.sheet import Sheet
from whopays.storage.surveys import checks

_ID = "household_id"
_SUMMARY = r"(?i)^((grand )?total[es]?|sum(a|me)?|gesamt|mean|average)\W*$"
_YES_OR_NO = dict.fromkeys(("1", "yes", "true"), True) | dict.fromkeys(("0", "no", "false"), False)
_MALE = dict.fromkeys(("male", "m", "1"), True) | dict.fromkeys(("female", "f", "2"), False)
_MEMBER_CODES: dict[str, tuple[str, Mapping[str, str | bool]]] = {
    "sex": ("male", _MALE),
    "activity": ("activity", {activity: activity for activity in ACTIVITIES}),
    "higher_education": ("higher_education", _YES_OR_NO),
    "non_eu_citizen": ("non_eu_citizen", _YES_OR_NO),
}
# The survey's `columns` serve its other files too, for these names.
_OWN_COLUMNS = {"members": ("age", *_MEMBER_CODES), "expenditures": ("coicop", "amount")}


def locate(named: Mapping[str, Path], role: Role) -> dict[str, Path]:
    if named["households"].is_dir():
        message = "is a folder. Name a file, or give the survey's format, such as eu-silc."
        raise InputError(Problem(message))
    return {
        part: path for part, path in named.items() if role == "budget" or part != "expenditures"
    }


def read(files: Mapping[str, InputFile], source: SurveySource, role: Role, notes: Notes) -> Survey:
    sheets = _open(files, source, notes)
    sheet = sheets["households"]
    wide = _spending_columns(sheet, role)
    households = _households(sheet, wide, "members" in sheets, notes)
    ids = households[_ID]
    members = _members(sheets["members"], sheet, ids) if "members" in sheets else None
    spending, codes = None, tuple(wide.values())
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
        spending = _long_spending(sheets["expenditures"], sheet, ids, notes)
        codes = tuple(spending["coicop"].drop_nulls().unique().sort())
    elif wide:
        spending = _wide_spending(sheet, wide, ids, notes)
    else:
        sheet.complain(
            "has no spending. Add columns such as x01121, or name a long file under expenditures."
        )
    refuse([problem for sheet in sheets.values() for problem in sheet.problems])
    periods = PERIODS_PER_YEAR[source.period.income], PERIODS_PER_YEAR[source.period.spending]
    return Survey(households, members, spending, codes, *periods)


def _open(files: Mapping[str, InputFile], source: SurveySource, notes: Notes) -> dict[str, Sheet]:
    columns = {column_name(ours): theirs for ours, theirs in source.columns.items()}
    elsewhere = {name for part in files for name in _OWN_COLUMNS.get(part, ())}
    sheets = {}
    problems: list[Problem] = []
    for part, file in files.items():
        own: File = source if part == "households" else getattr(source, part)
        named = {column_name(ours): theirs for ours, theirs in own.columns.items()}
        try:
            sheet = Sheet.read(file, (columns | named).get(_ID, _ID), source.decimal, notes)
        except InputError as error:
            problems += error.problems
            continue
        if part == "households":
            named = {
                ours: theirs
                for ours, theirs in named.items()
                if ours not in elsewhere or column_name(theirs) in sheet
            }
        else:
            shared = (name for name in (_ID, *_OWN_COLUMNS[part]) if name in columns)
            named = {
                name: columns[name] for name in shared if column_name(columns[name]) in sheet
            } | named
        sheets[part] = sheet.renamed(named)
    refuse(problems)
    return sheets


def _spending_columns(sheet: Sheet, role: Role) -> dict[str, str]:
    """The code of each column named `x<code>`, or `CP<code>` as Eurostat writes it."""
    columns: dict[str, str] = {}
    bare = [name for name in sheet.cells.columns if name[:2].isdigit() and parse_code(name)]
    if bare and role == "budget":
        sheet.complain(
            f"has columns named by digits alone: {listed(bare, 4)}. Put x before each that is "
            "spending on a code, and give any other a name."
        )
    for column in sheet.cells.columns:
        if column.startswith(("x", "cp")) and (
            code := parse_code(column.removeprefix("x").removeprefix("_"))
        ):
            if (first := columns.setdefault(code, column)) != column:
                sheet.complain(f"has both {first} and {column}, which are the same code. Keep one.")
        elif column.startswith("x") and column[1:3].isdigit():
            sheet.complain(
                f"has the column {column}, which looks like spending, but {column[1:]} is not a"
                " COICOP code. Rename it."
            )
    return {column: code for code, column in columns.items()}


def _households(
    sheet: Sheet, wide: Mapping[str, str], has_members: bool, notes: Notes
) -> pl.DataFrame:
    columns = [
        sheet.ids(_ID),
        checks.weights(sheet, "weight"),
        sheet.numbers("income", required=True),
    ]
    sheet.refuse(
        columns[0].str.contains(_SUMMARY),
        _ID,
        "marks a row of totals, which would count as a household. Remove the row.",
        quote=True,
    )
    persons = checks.sizes(sheet, "persons") if "persons" in sheet or not has_members else None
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
    taken = {*wide, *(column.name for column in columns)}
    return pl.DataFrame(
        columns + [_covariate(sheet, name) for name in sheet.cells.columns if name not in taken]
    )


def _covariate(sheet: Sheet, column: str) -> pl.Series:
    """Numbers if every row has one, unless leading zeros show that they are codes."""
    text = sheet.text(column)
    is_number = sheet.numbers_or_nulls(column).null_count() == text.null_count()
    values = sheet.numbers(column) if is_number and not text.str.contains(r"^0\d").any() else text
    return values.alias(f"{column}_in_file" if column in ("country", "survey") else column)


def _members(sheet: Sheet, households: Sheet, known: pl.Series) -> pl.DataFrame:
    ids = sheet.text(_ID, required=True)
    checks.belongs(sheet, _ID, ids, households, known)
    checks.has_rows(households, _ID, known, sheet, ids)
    traits = [
        sheet.recoded(column, meanings).alias(name)
        for column, (name, meanings) in _MEMBER_CODES.items()
        if column in sheet
    ]
    return pl.DataFrame([ids, checks.ages(sheet, "age"), *traits])


def _wide_spending(
    sheet: Sheet, wide: Mapping[str, str], ids: pl.Series, notes: Notes
) -> pl.DataFrame:
    codes = sorted(wide.values())
    _warn_of_lost_zeros(codes, notes)
    amounts = pl.DataFrame({code: sheet.numbers(column) for column, code in wide.items()}).select(
        codes
    )
    _note_blanks(sum(amounts.null_count().row(0)), notes)
    matrix = amounts.fill_null(0.0).to_numpy()
    rows, columns = np.nonzero(matrix)
    return pl.DataFrame(
        {
            _ID: ids.gather(rows),
            "coicop": pl.Series(codes).gather(columns),
            "amount": matrix[rows, columns],
        }
    )


def _warn_of_lost_zeros(codes: list[str], notes: Notes) -> None:
    """1113 is a code too, but among 01111 and 01112 it is more likely to be 01113."""
    suspects = [
        code
        for code in codes
        if len(code) > 2
        and code[0] != "0"
        and f"0{code}" not in codes
        and not any(len(other) == len(code) and other[0] == "0" for other in codes)
        and any(len(other) == len(code) + 1 and other[:3] == f"0{code[:2]}" for other in codes)
    ]
    notes.warn(
        "lost_zero",
        len(suspects),
        "Columns whose code may have lost a leading zero. They were read as they are: "
        f"{listed(suspects)}.",
    )


def _long_spending(sheet: Sheet, households: Sheet, known: pl.Series, notes: Notes) -> pl.DataFrame:
    ids = sheet.text(_ID, required=True)
    checks.belongs(sheet, _ID, ids, households, known)
    amounts = sheet.numbers("amount")
    _note_blanks(amounts.null_count(), notes)
    return pl.DataFrame([ids, checks.codes(sheet, "coicop"), amounts.fill_null(0.0)])


def _note_blanks(count: int, notes: Notes) -> None:
    notes.warn(
        "blank_spending", count, "Blank amounts of spending, which were taken as no purchase."
    )
