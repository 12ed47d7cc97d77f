"""`format: ine-epf`: Spain's Encuesta de Presupuestos Familiares, in INE's layout of 2016-2023."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.reference.codes import IMPUTED_RENT
from whopays.catalog.study.sources import PERIODS_PER_YEAR, Role, SurveySource
from whopays.catalog.tables.surveys import Survey
from whopays.storage.files import InputFile
from whopays.storage.surveys import checks
from whopays.storage.surveys.checks import HouseholdIds
from whopays.storage.surveys.formats import SurveyFormat
from whopays.storage.surveys.layout import Layout
from whopays.storage.surveys.locating import find_file_set
from whopays.storage.surveys.losses import extent_of
from whopays.storage.surveys.mapping import open_sheets
from whopays.storage.surveys.spending import long_amounts, long_codes
from whopays.storage.tabular.sheet import Sheet, raise_problems

FIRST_YEAR = 2016  # the codes of activity differ before
LAST_YEAR = 2023  # they differ after too, and so does COICOP

_ID_COLUMN = "numero"
# What each companion has in its name, where the household file has "hogar".
_COMPANIONS = {"members": "mhogar", "expenditures": "gastos"}
_WANTED = {
    *("anoenc", _ID_COLUMN, "factor"),
    *("impexac", "nmiemb", "nuts1", "densidad", "regten", "ocupa", "situactsp"),
    *("edad", "sexo", "situact", "estudred", "naciona", "paisnacion"),
    *("codigo", "gasto", "gastmon"),
}
_NOT_STATED: dict[str, None] = {"-9": None}
_TENURES = {
    "1": "owner",
    "2": "mortgage",
    "3": "rent",
    "4": "reduced rent",
    "5": "free",
    "6": "free",
}
_ACTIVITIES = {
    "1": "employed",
    "2": "employed",
    "3": "unemployed",
    "4": "retired",
    "5": "student",
    "6": "other",
    "7": "disabled",
    "8": "other",
}
# Each trait, with its column and the meanings of that column's codes.
_Traits = dict[str, tuple[str, Mapping[str, str | bool]]]
_HOUSEHOLD_TRAITS: _Traits = {
    "region": ("nuts1", {str(region): f"ES{region}" for region in range(1, 8)}),
    "urbanisation": ("densidad", checks.URBANISATION),
    "tenure": ("regten", _TENURES),
}
_MEMBER_TRAITS: _Traits = {
    "male": ("sexo", {"1": True, "6": False}),
    "activity": ("situact", _ACTIVITIES),
    "higher_education": ("estudred", {"1": False, "2": False, "3": False, "4": True}),
}


def locate(named: Mapping[str, Path], role: Role) -> dict[str, Path]:
    """Find, beside the household file, the companions that the study needs and does not name."""
    path = named["households"]
    needed = ["members", "expenditures"] if role == "budget" else ["members"]
    unnamed = [part for part in needed if part not in named]

    def companion_names(name: str) -> list[dict[str, str]]:
        if not unnamed and name == path.name.casefold():
            return [{}]
        if "hogar" not in name or "mhogar" in name:
            return []
        return [{part: name.replace("hogar", _COMPANIONS[part]) for part in unnamed}]

    found = find_file_set(path, companion_names, "the files EPFhogar, EPFmhogar and EPFgastos")
    return found | {part: named[part] for part in needed if part in named}


def read(files: Mapping[str, InputFile], source: SurveySource, role: Role, notes: Notes) -> Survey:
    """Read the households, members and purchases. Incomes are monthly, and spending is yearly."""
    id_columns = dict.fromkeys(files, _ID_COLUMN)
    sheets = open_sheets(files, source, id_columns, notes, _WANTED.__contains__)
    sheet = sheets["households"]
    for part in sheets:
        _check_year(sheets[part], sheet)
    households = _households(sheet, source)
    household_ids = HouseholdIds(sheet, _ID_COLUMN, households["household_id"])
    members = _members(sheets["members"], household_ids)
    purchases = None
    if role == "budget":
        purchases = _purchases(sheets["expenditures"], household_ids, source, notes)
    raise_problems(*sheets.values())
    notes.info(
        "source",
        len(households),
        "Households of the Encuesta de Presupuestos Familiares. Source: INE. Results calculated "
        "from its files are the user's responsibility.",
    )
    year = checks.usual_year(sheet, "anoenc")
    return Survey(
        households,
        members,
        None if purchases is None else long_amounts(purchases, household_ids.ids, notes),
        incomes_per_year=PERIODS_PER_YEAR["month"],
        classification="ine-epf",
        income_year=year,
        spending_year=year,
    )


def _check_year(sheet: Sheet, households: Sheet) -> None:
    """Check that a file is of a year with this layout, and of the household file's year."""
    if "anoenc" not in sheet or "anoenc" not in households:
        return
    years = sheet.numbers("anoenc")
    message = (
        f"is outside {FIRST_YEAR}-{LAST_YEAR}, and other years use other codes. Use format: table."
    )
    sheet.refuse(~years.is_between(FIRST_YEAR, LAST_YEAR), "anoenc", message, quote=True)
    message = f"is not the year of {households.place}. Use the files of one year."
    sheet.refuse(years != households.numbers("anoenc")[0], "anoenc", message, quote=True)


def _recoded_traits(sheet: Sheet, traits: _Traits) -> dict[str, pl.Series]:
    """Return those of the traits whose columns the file has."""
    return {
        trait: sheet.recoded(column, {**meanings, **_NOT_STATED})
        for trait, (column, meanings) in traits.items()
        if column in sheet
    }


def _households(sheet: Sheet, source: SurveySource) -> pl.DataFrame:
    """Return the households, with whichever covariates the file has."""
    income = checks.incomes(sheet, "impexac", source)
    message = "is negative, which INE uses for 'not stated'. Impute it, or remove the household."
    sheet.refuse(income < 0, "impexac", message)
    columns = {
        "household_id": sheet.ids(_ID_COLUMN, serial=True),
        "weight": checks.weights(sheet, "factor"),
        "income": income,
        "persons": checks.sizes(sheet, "nmiemb"),
    }
    columns |= _recoded_traits(sheet, _HOUSEHOLD_TRAITS)
    if "ocupa" in sheet and "situactsp" in sheet:
        # Both are of the main earner. ISCO's major group 6 is agriculture.
        is_in_agriculture = sheet.numbers("ocupa") == 6
        is_at_work = sheet.numbers("situactsp").is_between(1, 2)
        columns["farmer"] = (is_in_agriculture & is_at_work).fill_null(False).cast(pl.Float64)
    return pl.DataFrame(columns)


def _members(sheet: Sheet, households: HouseholdIds) -> pl.DataFrame:
    """Return each person's household, age and whichever other traits the file has."""
    ids = sheet.serials(_ID_COLUMN, required=True)
    checks.refuse_unmatched_members(HouseholdIds(sheet, _ID_COLUMN, ids), households)
    columns = {"household_id": ids, "age": checks.ages(sheet, "edad")}
    columns |= _recoded_traits(sheet, _MEMBER_TRAITS)
    if "naciona" in sheet and "paisnacion" in sheet:
        only_foreign = sheet.recoded("naciona", {"1": False, "2": True, "3": False, **_NOT_STATED})
        outside_eu = sheet.recoded("paisnacion", {"1": False, "2": True, "3": True, **_NOT_STATED})
        columns["non_eu_citizen"] = only_foreign & outside_eu
    return pl.DataFrame(columns)


def _purchases(
    sheet: Sheet, households: HouseholdIds, source: SurveySource, notes: Notes
) -> pl.DataFrame:
    """Return the money spent on each purchase. INE publishes it times the household's weight."""
    ids = sheet.serials(_ID_COLUMN, required=True)
    checks.refuse_unknown_households(HouseholdIds(sheet, _ID_COLUMN, ids), households)
    codes = long_codes(sheet, "codigo", "ine-epf", notes)
    weights = sheet.numbers("factor", required=True)
    message = "is not positive, so the amount cannot be divided by it. Correct it."
    sheet.refuse(weights <= 0, "factor", message)
    total = sheet.numbers("gasto", required=True)
    paid = sheet.numbers("gastmon").fill_null(0.0)
    # Imputed rent is handed on whole, to be left out and counted as in every other format.
    is_imputed_rent = codes.str.starts_with(IMPUTED_RENT)
    is_partly_in_kind = ~is_imputed_rent & (total - paid > 1e-6 * total)
    exchange_rate = source.exchange_rate or 1.0
    in_kind = (total - paid).filter(is_partly_in_kind) * exchange_rate
    notes.info(
        "spending_in_kind",
        is_partly_in_kind.sum(),
        "Amounts that are partly own production or pay in kind. Only the money spent, GASTMON,"
        " counts.",
        extent=extent_of(in_kind, total.filter(~is_imputed_rent) * exchange_rate),
    )
    amounts = total.zip_with(is_imputed_rent, paid) / weights
    return pl.DataFrame({"household_id": ids, "coicop": codes, "amount": amounts})


def _spending_of_rows(part: str, sheet: Sheet, source: SurveySource) -> pl.DataFrame:
    """Return the money spent in each row of a file, for the notes."""
    if part != "expenditures" or "gastmon" not in sheet or "factor" not in sheet:
        return pl.DataFrame()
    weights = sheet.numbers_or_nulls("factor")
    paid = sheet.numbers_or_nulls("gastmon") / weights.set((weights <= 0).fill_null(False), None)
    return paid.fill_null(0.0).to_frame()


FORMAT = SurveyFormat(
    title="Spain's Encuesta de Presupuestos Familiares",
    description=(
        "These are the public files of households, members and purchases that Spain's INE"
        f" published for {FIRST_YEAR} to {LAST_YEAR}."
    ),
    fixed_keys=("period", "items"),
    position=50,
    layout=Layout(weight=("factor",), income=("impexac",), spending=_spending_of_rows),
    locate=locate,
    read=read,
)
