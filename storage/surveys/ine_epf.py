"""`format: ine-epf`: Spain's Encuesta de Presupuestos Familiares, in INE's layout of 2016-2023."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import refuse
from whopays.catalog.reference.codes import IMPUTED_RENT
from whopays.catalog.study.sources import PERIODS_PER_YEAR, Role, SurveySource
from whopays.catalog.tables.surveys import Survey
from whopays.storage.files import InputFile
from whopays.storage.surveys import checks
from whopays.storage.surveys.families import find_family
from whopays.storage.surveys.mapping import open_sheets
from whopays.storage.surveys.spending import long_amounts, long_codes
from whopays.storage.tabular.sheet import Sheet

YEARS = (2016, 2023)  # the activity codes differ before, and they and COICOP differ after

_ID = "numero"
_PARTS = {"members": "mhogar", "expenditures": "gastos"}
_WANTED = {
    *("anoenc", _ID, "factor"),
    *("impexac", "nmiemb", "nuts1", "densidad", "regten", "ocupa", "situactsp"),
    *("edad", "sexo", "situact", "estudred", "naciona", "paisnacion"),
    *("codigo", "gasto", "gastmon"),
}
_NOT_STATED: dict[str, None] = {"-9": None}
_REGIONS = {str(region): f"ES{region}" for region in range(1, 8)}
_TENURE = {
    "1": "owner",
    "2": "mortgage",
    "3": "rent",
    "4": "reduced rent",
    "5": "free",
    "6": "free",
}
_ACTIVITY = {
    "1": "employed",
    "2": "employed",
    "3": "unemployed",
    "4": "retired",
    "5": "student",
    "6": "other",
    "7": "disabled",
    "8": "other",
}


def locate(named: Mapping[str, Path], role: Role) -> dict[str, Path]:
    parts = [part for part in _PARTS if role == "budget" or part != "expenditures"]
    unnamed = [part for part in parts if part not in named]

    def namer(name: str) -> list[dict[str, str]]:
        if not unnamed and name == named["households"].name.casefold():
            return [{}]
        if "hogar" not in name or "mhogar" in name:
            return []
        return [{part: name.replace("hogar", _PARTS[part]) for part in unnamed}]

    found = find_family(named["households"], namer, "the files EPFhogar, EPFmhogar and EPFgastos")
    return found | {part: named[part] for part in parts if part in named}


def read(files: Mapping[str, InputFile], source: SurveySource, role: Role, notes: Notes) -> Survey:
    sheets = open_sheets(files, source, dict.fromkeys(files, _ID), notes, _WANTED.__contains__)
    sheet = sheets["households"]
    for part in sheets.values():
        _check_year(part, sheet)
    households = _households(sheet, source)
    members = _members(sheets["members"], sheet, households["household_id"])
    purchases = (
        _purchases(sheets["expenditures"], sheet, households, notes) if role == "budget" else None
    )
    refuse([problem for part in sheets.values() for problem in part.problems])
    notes.info(
        "source",
        len(households),
        "Households of the Encuesta de Presupuestos Familiares. Source: INE. Results calculated "
        "from its files are the user's responsibility.",
    )
    ids = households["household_id"]
    year = checks.usual_year(sheet, "anoenc")
    return Survey(
        households,
        members,
        None if purchases is None else long_amounts(purchases, ids, notes),
        incomes_per_year=PERIODS_PER_YEAR["month"],
        classification="ine-epf",
        income_year=year,
        spending_year=year,
    )


def _check_year(sheet: Sheet, households: Sheet) -> None:
    if "anoenc" in sheet and "anoenc" in households:
        years = sheet.numbers("anoenc")
        message = (
            f"is outside {YEARS[0]}-{YEARS[1]}, and other years use other codes. Use format: table."
        )
        sheet.refuse(~years.is_between(*YEARS), "anoenc", message, quote=True)
        message = f"is not the year of {households.place}. Use the files of one year."
        sheet.refuse(years != households.numbers("anoenc")[0], "anoenc", message, quote=True)


def _households(sheet: Sheet, source: SurveySource) -> pl.DataFrame:
    income = checks.incomes(sheet, "impexac", source)
    sheet.refuse(
        income < 0,
        "impexac",
        "is negative, which INE uses for 'not stated'. Impute it, or remove the household.",
    )
    columns = {
        "household_id": sheet.ids(_ID, serial=True),
        "weight": checks.weights(sheet, "factor"),
        "income": income,
        "persons": checks.sizes(sheet, "nmiemb"),
    }
    for name, column, meanings in (
        ("region", "nuts1", _REGIONS),
        ("urbanisation", "densidad", checks.URBANISATION),
        ("tenure", "regten", _TENURE),
    ):
        if column in sheet:
            columns[name] = sheet.recoded(column, meanings | _NOT_STATED)
    if "ocupa" in sheet and "situactsp" in sheet:
        # The main earner is at work, in ISCO's major group 6.
        farms = (sheet.numbers("ocupa") == 6) & sheet.numbers("situactsp").is_between(1, 2)
        columns["farmer"] = farms.fill_null(False).cast(pl.Float64)
    return pl.DataFrame(columns)


def _members(sheet: Sheet, households: Sheet, known: pl.Series) -> pl.DataFrame:
    ids = sheet.serials(_ID, required=True)
    checks.belongs(sheet, _ID, ids, households, known)
    checks.has_rows(households, _ID, known, sheet, ids)
    columns = {"household_id": ids, "age": checks.ages(sheet, "edad")}
    traits: tuple[tuple[str, str, Mapping[str, str | bool]], ...] = (
        ("male", "sexo", {"1": True, "6": False}),
        ("activity", "situact", _ACTIVITY),
        ("higher_education", "estudred", {"1": False, "2": False, "3": False, "4": True}),
    )
    for name, column, meanings in traits:
        if column in sheet:
            columns[name] = sheet.recoded(column, {**meanings, **_NOT_STATED})
    if "naciona" in sheet and "paisnacion" in sheet:
        only_foreign = sheet.recoded("naciona", {"1": False, "2": True, "3": False, **_NOT_STATED})
        outside = sheet.recoded("paisnacion", {"1": False, "2": True, "3": True, **_NOT_STATED})
        columns["non_eu_citizen"] = only_foreign & outside
    return pl.DataFrame(columns)


def _purchases(sheet: Sheet, households: Sheet, known: pl.DataFrame, notes: Notes) -> pl.DataFrame:
    """Money spent, which INE publishes multiplied by the household's weight."""
    ids = sheet.serials(_ID, required=True)
    checks.belongs(sheet, _ID, ids, households, known["household_id"])
    codes = long_codes(sheet, "codigo", "ine-epf", notes)
    weights = sheet.numbers("factor", required=True)
    sheet.refuse(
        weights <= 0,
        "factor",
        "is not positive, so the amount cannot be divided by it. Correct it.",
    )
    total, paid = sheet.numbers("gasto", required=True), sheet.numbers("gastmon").fill_null(0.0)
    # Imputed rent is handed on whole, to be left out and counted as in every other format.
    is_rent = codes.str.starts_with(IMPUTED_RENT)
    notes.info(
        "spending_in_kind",
        (~is_rent & (total - paid > 1e-6 * total)).sum(),
        "Amounts that are partly own production or pay in kind. Only the money spent, GASTMON,"
        " counts.",
    )
    return pl.DataFrame(
        {"household_id": ids, "coicop": codes, "amount": total.zip_with(is_rent, paid) / weights}
    )
