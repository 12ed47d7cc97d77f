"""`format: eurostat-hbs`: the scientific-use files of 2010, 2015 and 2020, for one country."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.reference.classifications import ClassificationName
from whopays.catalog.study.sources import PERIODS_PER_YEAR, Role, SurveySource
from whopays.catalog.tables.surveys import Survey
from whopays.storage.files import InputFile
from whopays.storage.surveys import checks
from whopays.storage.surveys.families import find_family
from whopays.storage.surveys.mapping import open_sheets
from whopays.storage.surveys.spending import coded_columns, wide_amounts
from whopays.storage.tabular.sheet import Sheet

_IDS = {"households": "ha04", "members": "ma04"}
_INCOME = "eur_hh095"  # monetary, as EU-SILC's is
# Codes that only one of the two classifications has.
_MARKERS: dict[ClassificationName, set[str]] = {
    "hbs2003": {"04511", "02211", "04111"},
    "ecoicop": {"04510", "02201", "04110"},
}
_UNKNOWN = dict.fromkeys(("8", "9", "88", "99", "z8", "z9"))
_OLD_ACTIVITY = "employed unemployed retired student other disabled other"
_NEW_ACTIVITY = "employed unemployed retired disabled student other other"
_NON_EU = {"10": False, "21": False, "22": True} | dict.fromkeys(("21_22", "77", "88", "99"))
_AGE_BAND = re.compile(r"(\d+)_(\d+|inf)")


def locate(named: Mapping[str, Path], role: Role) -> dict[str, Path]:
    def namer(name: str) -> list[dict[str, str]]:
        if "members" in named:
            return [{}] if "hh" in name or name == named["households"].name.casefold() else []
        return [
            {"members": f"{name[: at.start()]}hm{name[at.end() :]}"}
            for at in re.finditer("hh", name)
        ]

    wanted = "a household file (hh) with its member file (hm)"
    return find_family(named["households"], namer, wanted) | {
        part: path for part, path in named.items() if part == "members"
    }


def read(files: Mapping[str, InputFile], source: SurveySource, role: Role, notes: Notes) -> Survey:
    opened = open_sheets(files, source, _IDS, notes, is_number=_is_spending)
    sheets = {part: _own_rows(sheet, _IDS[part], notes) for part, sheet in opened.items()}
    sheet = sheets["households"]
    columns = coded_columns(sheet, ("eur_he",)) if role == "budget" else {}
    year = source.year or checks.usual_year(sheet, "year")
    name = source.classification or _classification(sheet, columns.values(), year, role)
    households = _households(sheet, source)
    ids = households["household_id"]
    is_2010 = name == "hbs2003" if year is None else year < 2013
    members = _members(sheets["members"], sheet, ids, is_2010)
    if role == "budget" and not columns:
        sheet.complain("has no spending, such as EUR_HE01111. Check that it is the household file.")
    refuse([problem for own in sheets.values() for problem in own.problems])
    spending = wide_amounts(sheet, columns, notes) if columns else None
    refuse(sheet.problems)
    return Survey(
        households,
        members,
        spending,
        PERIODS_PER_YEAR[source.period.income],
        PERIODS_PER_YEAR[source.period.spending],
        classification=name,
        income_year=year,
        spending_year=year,
        has_exact_ages="mb03" in sheets["members"],
    )


def _is_spending(column: str) -> bool:
    return column.startswith("eur_he")


def _own_rows(sheet: Sheet, id_column: str, notes: Notes) -> Sheet:
    """Ids repeat between countries, so a file of several gives only the study's."""
    if "country" in sheet:
        sheet = checks.of_country(sheet, "country", notes)
    if id_column in sheet and (is_named := sheet.cells[id_column].is_not_null()).any():
        notes.warn("no_id", (~is_named).sum(), f"Rows without {id_column.upper()}, left out.")
        return sheet.filtered(is_named)
    return sheet


def _classification(
    sheet: Sheet, codes: Collection[str], year: int | None, role: Role
) -> ClassificationName | None:
    """01112 is bread in 2010, and flour from 2015."""
    signs = {name for name, markers in _MARKERS.items() if markers & set(codes)}
    if year:
        signs.add("hbs2003" if year < 2013 else "ecoicop")
    if len(signs) != 1 and role == "budget":
        message = (
            "does not show, by its YEAR and its columns, whether its codes are those of 2010 or of "
            "later waves. Add classification: hbs2003 or classification: ecoicop."
        )
        raise InputError(*sheet.problems, Problem(message, sheet.place))
    return next(iter(signs), None)


def _households(sheet: Sheet, source: SurveySource) -> pl.DataFrame:
    if _INCOME in sheet and not sheet.numbers_or_nulls(_INCOME).fill_null(0).ne(0).any():
        message = (
            "has no incomes, as Italy's files have none, so income shares cannot be formed. To rank"
            " by spending, use it without an income survey, with derive: {EUR_HH095: EUR_HE00}."
        )
        raise InputError(Problem(message, sheet.place))
    columns = {
        "household_id": sheet.ids("ha04", serial=True),
        "weight": checks.weights(sheet, "ha10"),
        "income": checks.incomes(sheet, _INCOME, source),
    }
    if "hb05" in sheet:
        columns["persons"] = checks.sizes(sheet, "hb05")
    if "hb051" in sheet and "hb052" in sheet:
        children = sheet.numbers("hb051") + sheet.numbers("hb052")
        if not children.has_nulls():
            columns["children"] = children
    if "nuts1" in sheet:
        columns["region"] = sheet.text("nuts1").str.to_uppercase()
    if "ha09" in sheet:
        columns["urbanisation"] = sheet.recoded("ha09", checks.URBANISATION | {"9": None})
    if "hc23" in sheet:
        status = sheet.serials("hc23").str.to_lowercase()
        columns["farmer"] = status.is_in(["6", "z6"]).fill_null(False).cast(pl.Float64)
    return pl.DataFrame(columns)


def _members(sheet: Sheet, households: Sheet, known: pl.Series, is_2010: bool) -> pl.DataFrame:
    ids = sheet.serials("ma04", required=True)
    checks.belongs(sheet, "ma04", ids, households, known)
    checks.has_rows(households, "ha04", known, sheet, ids)
    columns = {"household_id": ids, "age": _ages(sheet)}
    if "mb02" in sheet:
        columns["male"] = sheet.recoded("mb02", _with_z({"1": True, "2": False}) | _UNKNOWN)
    if column := sheet.first_filled("me01a", "me01"):
        # In 2010 Z4 is the old code 4, a student. In 2020 it is a new code, for the disabled.
        old, new = (dict(enumerate(own.split(), 1)) for own in (_OLD_ACTIVITY, _NEW_ACTIVITY))
        meanings = {f"z{code}": name for code, name in (old if is_2010 else new).items()}
        meanings |= {str(code): name for code, name in (new if column == "me01a" else old).items()}
        columns["activity"] = sheet.recoded(
            column, meanings | {"10": "other", "3_7": None} | _UNKNOWN
        )
    if column := sheet.first_filled("mc01a", "mc01"):
        levels = {str(level): level >= 5 for level in range(9)}  # 8 is a doctorate
        unknown = dict.fromkeys(("9", "z9", "88", "99"))
        columns["higher_education"] = sheet.recoded(
            column, _with_z(levels) | {"10": False} | unknown
        )
    if column := sheet.first_filled("mb011a", "mb011"):
        columns["non_eu_citizen"] = sheet.recoded(column, _NON_EU)
    return pl.DataFrame(columns)


def _with_z(meanings: Mapping[str, bool]) -> dict[str, bool | None]:
    return {f"{z}{code}": meaning for code, meaning in meanings.items() for z in ("", "z")}


def _ages(sheet: Sheet) -> pl.Series:
    """An age inside each member's band. The bands are those of Appendix D, or lie inside them."""
    names = ("mb03_recoded_5classes", "mb03_recoded_5yearsclasses")
    if "mb03" in sheet:
        return checks.ages(sheet, "mb03")
    column = sheet.first_filled(*names) or names[0]
    bands = sheet.text(column, required=True).str.to_lowercase()
    matches = {band: _AGE_BAND.fullmatch(band) for band in bands.drop_nulls().unique()}
    ages = {band: found and float(found[1]) + 2 for band, found in matches.items()}
    inside = bands.replace_strict(ages, default=None, return_dtype=pl.Float64)
    message = f"is no age band, such as {listed(['0_14', '15_29', '60_Inf'])}."
    sheet.refuse(bands.is_not_null() & inside.is_null(), column, message, quote=True)
    return inside
