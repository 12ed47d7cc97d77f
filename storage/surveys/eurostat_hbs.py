"""`format: eurostat-hbs`: the scientific-use files of 2010, 2015 and 2020, for one country."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.notes import Extent
from whopays.catalog.reference.classifications import ClassificationName
from whopays.catalog.study.sources import PERIODS_PER_YEAR, Role, SurveySource
from whopays.catalog.tables.surveys import Survey
from whopays.storage.files import InputFile
from whopays.storage.surveys import checks
from whopays.storage.surveys.checks import HouseholdIds
from whopays.storage.surveys.formats import SurveyFormat
from whopays.storage.surveys.layout import Layout, Links
from whopays.storage.surveys.locating import find_file_set
from whopays.storage.surveys.losses import Ledger, extent_of
from whopays.storage.surveys.mapping import open_sheets
from whopays.storage.surveys.spending import coded_columns, counted_columns, wide_amounts
from whopays.storage.tabular.sheet import Sheet, raise_problems

_ID_COLUMNS = {"households": "ha04", "members": "ma04"}
_INCOME = "eur_hh095"  # monetary, as EU-SILC's is
_MUCH_IN_KIND = 0.01  # as a share of all monetary income
_SPENDING_PREFIX = "eur_he"
# Fieldwork before this year is of the 2010 wave, which has the old codes of goods and activities.
_FIRST_YEAR_OF_2015_WAVE = 2013
# Codes that only one of the two classifications has.
_TELLING_CODES: dict[ClassificationName, set[str]] = {
    "hbs2003": {"04511", "02211", "04111"},
    "ecoicop": {"04510", "02201", "04110"},
}
_NOT_STATED = dict.fromkeys(("8", "9", "88", "99", "z8", "z9"))
# The activities from code 1 up.
_OLD_ACTIVITIES = ("employed", "unemployed", "retired", "student", "other", "disabled", "other")
_NEW_ACTIVITIES = ("employed", "unemployed", "retired", "disabled", "student", "other", "other")
_IS_NON_EU = {"10": False, "21": False, "22": True} | dict.fromkeys(("21_22", "77", "88", "99"))
_URBANISATION = {
    **checks.URBANISATION,
    **{f"z{code}": degree for code, degree in checks.URBANISATION.items()},
    **dict.fromkeys(("9", "z9")),
}
_AGE_BAND_COLUMNS = ("mb03_recoded_5classes", "mb03_recoded_5yearsclasses")
_AGE_BAND = re.compile(r"(\d+)_(\d+|inf)")


def locate(named: Mapping[str, Path], role: Role) -> dict[str, Path]:
    """Find the member file, which has hm where the household file has hh, unless it is named."""
    path = named["households"]

    def companion_names(name: str) -> list[dict[str, str]]:
        if "members" in named:
            is_household_file = "hh" in name or name == path.name.casefold()
            return [{}] if is_household_file else []
        return [
            {"members": f"{name[: found.start()]}hm{name[found.end() :]}"}
            for found in re.finditer("hh", name)
        ]

    paths = find_file_set(path, companion_names, "a household file (hh) with its member file (hm)")
    if "members" in named:
        paths["members"] = named["members"]
    return paths


def read(files: Mapping[str, InputFile], source: SurveySource, role: Role, notes: Notes) -> Survey:
    """Read one country's households and members, of any of the three waves."""
    opened = open_sheets(files, source, _ID_COLUMNS, notes, is_number=_is_spending)
    sheets = {part: _usable_rows(opened[part], part, source, role, notes) for part in opened}
    sheet = sheets["households"]
    spending_columns = coded_columns(sheet, (_SPENDING_PREFIX,)) if role == "budget" else {}
    year = source.year or checks.usual_year(sheet, "year")
    codes = spending_columns.values()
    classification = source.classification or _classification(sheet, codes, year, role)

    households = _households(sheet, source)
    household_ids = HouseholdIds(sheet, "ha04", households["household_id"])
    is_2010 = classification == "hbs2003" if year is None else year < _FIRST_YEAR_OF_2015_WAVE
    members = _members(sheets["members"], household_ids, is_2010)
    if role == "budget" and not spending_columns:
        sheet.complain("has no spending, such as EUR_HE01111. Check that it is the household file.")
    raise_problems(*sheets.values())
    spending = wide_amounts(sheet, spending_columns, notes) if spending_columns else None
    raise_problems(sheet)
    if spending:
        _note_income_in_kind(sheet, households, notes)
    return Survey(
        households,
        members,
        spending,
        incomes_per_year=PERIODS_PER_YEAR[source.period.income],
        amounts_per_year=PERIODS_PER_YEAR[source.period.spending],
        classification=classification,
        income_year=year,
        spending_year=year,
        has_exact_ages="mb03" in sheets["members"],
    )


def _note_income_in_kind(sheet: Sheet, households: pl.DataFrame, notes: Notes) -> None:
    """Note pay in kind and own production, which the files do not tell from purchases."""
    columns = [name for name in ("eur_hh012", "eur_hh023") if name in sheet]
    if not columns:
        return
    amounts = pl.DataFrame([sheet.numbers_or_nulls(name) for name in columns]).sum_horizontal()
    message = (
        "Households with income in kind, EUR_HH012 or EUR_HH023. Their spending is assumed to hold"
        " it, but the files do not say on which goods, so it is taxed as if bought."
    )
    weights = households["weight"].to_numpy()
    in_kind = weights @ amounts.to_numpy()
    share = in_kind / max(weights @ households["income"].fill_null(0).to_numpy(), 1)
    note = notes.warn if share >= _MUCH_IN_KIND else notes.info
    note("spending_in_kind", (amounts > 0).sum(), message, extent=Extent(in_kind, share))


def _is_spending(column: str) -> bool:
    return column.startswith(_SPENDING_PREFIX)


def _spending_of_rows(part: str, sheet: Sheet, source: SurveySource) -> pl.DataFrame:
    """Return the spending in each row of a file, for the notes."""
    return counted_columns(sheet, coded_columns(replace(sheet, problems=[]), (_SPENDING_PREFIX,)))


def _rows_of_country(sheet: Sheet, notes: Notes) -> Sheet:
    return checks.rows_of_country(sheet, "country", notes) if "country" in sheet else sheet


_LAYOUT = Layout(
    weight=("ha10",),
    income=(_INCOME,),
    spending=_spending_of_rows,
    rows_of_country=_rows_of_country,
)


def _usable_rows(sheet: Sheet, part: str, source: SurveySource, role: Role, notes: Notes) -> Sheet:
    """Return the rows that have an id, and only the study's country's, since ids repeat abroad."""
    sheet = _rows_of_country(sheet, notes)
    id_column = _ID_COLUMNS[part]
    if not sheet.first_filled(id_column) or not sheet.cells[id_column].has_nulls():
        return sheet
    has_id = sheet.cells[id_column].is_not_null()
    extent = Extent(share=int((~has_id).sum()) / len(sheet))
    ledger = Ledger(
        Links(_LAYOUT, _ID_COLUMNS, notes.country),
        source,
        role,
        incomes_per_year=PERIODS_PER_YEAR[source.period.income],
        amounts_per_year=PERIODS_PER_YEAR[source.period.spending],
    )
    if money := ledger.money({part: sheet}, part):
        extent = extent_of(money.amounts.filter(~has_id), money.amounts)
    message = f"Rows without {id_column.upper()}, left out."
    notes.warn("no_id", (~has_id).sum(), message, extent=extent)
    return sheet.filtered(has_id)


def _classification(
    sheet: Sheet, codes: Collection[str], year: int | None, role: Role
) -> ClassificationName | None:
    """Return the edition that the year and the codes show: 01112 is bread in 2010, then flour."""
    shown = {edition for edition, telling in _TELLING_CODES.items() if telling & set(codes)}
    if year:
        shown.add("hbs2003" if year < _FIRST_YEAR_OF_2015_WAVE else "ecoicop")
    if len(shown) != 1 and role == "budget":
        message = (
            "does not show, by its YEAR and its columns, whether its codes are those of 2010 or of "
            "later waves. Add classification: hbs2003 or classification: ecoicop."
        )
        raise InputError(*sheet.problems, Problem(message, sheet.place))
    return next(iter(shown), None)


def _households(sheet: Sheet, source: SurveySource) -> pl.DataFrame:
    """Return the households, with whichever covariates the file has."""
    if _INCOME in sheet and (sheet.numbers_or_nulls(_INCOME).fill_null(0) == 0).all():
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
        columns["urbanisation"] = sheet.recoded("ha09", _URBANISATION)
    if "hc23" in sheet:
        status = sheet.serials("hc23").str.to_lowercase()
        columns["farmer"] = status.is_in(["6", "z6"]).fill_null(False).cast(pl.Float64)
    return pl.DataFrame(columns)


def _members(sheet: Sheet, households: HouseholdIds, is_2010: bool) -> pl.DataFrame:
    """Return each person's household, age and whichever other traits the file has."""
    ids = sheet.serials("ma04", required=True)
    checks.refuse_unmatched_members(HouseholdIds(sheet, "ma04", ids), households)
    columns = {"household_id": ids, "age": _ages(sheet)}
    if "mb02" in sheet:
        columns["male"] = sheet.recoded("mb02", _also_with_z({"1": True, "2": False}) | _NOT_STATED)
    if column := sheet.first_filled("me01a", "me01"):
        columns["activity"] = sheet.recoded(column, _activities(column, is_2010))
    if column := sheet.first_filled("mc01a", "mc01"):
        is_higher = _also_with_z({str(level): level >= 5 for level in range(9)})
        not_stated = dict.fromkeys(("9", "z9", "88", "99"))  # here 8 is a doctorate
        columns["higher_education"] = sheet.recoded(column, is_higher | {"10": False} | not_stated)
    elif column := sheet.first_filled("mc02b_recoded_3categ"):  # Slovenia's, in 2020
        is_tertiary = {"2": False, "3": False, "5": True}
        columns["higher_education"] = sheet.recoded(column, is_tertiary | _NOT_STATED)
    if column := sheet.first_filled("mb011a", "mb011"):
        columns["non_eu_citizen"] = sheet.recoded(column, _IS_NON_EU)
    return pl.DataFrame(columns)


def _activities(column: str, is_2010: bool) -> dict[str, str | None]:
    """Return the meaning of each code of activity.

    The column decides what a bare digit means, and the wave what one after Z does. In 2010 Z4 is
    the old code 4, a student. In 2020 it is a new code, for the disabled.
    """
    after_z = _OLD_ACTIVITIES if is_2010 else _NEW_ACTIVITIES
    bare = _NEW_ACTIVITIES if column == "me01a" else _OLD_ACTIVITIES
    return {
        **{f"z{code}": activity for code, activity in enumerate(after_z, 1)},
        **{str(code): activity for code, activity in enumerate(bare, 1)},
        "10": "other",
        "3_7": None,
        **_NOT_STATED,
    }


def _also_with_z(meanings: Mapping[str, bool]) -> dict[str, bool | None]:
    """Return the meanings with each code in both of its spellings, such as 1 and Z1."""
    both: dict[str, bool | None] = {}
    for code, meaning in meanings.items():
        both[code] = meaning
        both[f"z{code}"] = meaning
    return both


def _ages(sheet: Sheet) -> pl.Series:
    """Return each member's age or, where the file has only bands, an age inside the band.

    The bands are those of Appendix D of Capéau et al. (2022), or lie inside them.
    """
    if "mb03" in sheet:
        return checks.ages(sheet, "mb03")
    column = sheet.first_filled(*_AGE_BAND_COLUMNS) or _AGE_BAND_COLUMNS[0]
    bands = sheet.text(column, required=True).str.to_lowercase()
    age_inside = {band: _age_inside(band) for band in bands.drop_nulls().unique()}
    ages = bands.replace_strict(age_inside, default=None, return_dtype=pl.Float64)
    message = "is no age band, such as 0_14, 15_29 and 60_Inf."
    sheet.refuse(bands.is_not_null() & ages.is_null(), column, message, quote=True)
    return ages


def _age_inside(band: str) -> float | None:
    """Return the middle of a band's first five years, or None if the text is no band."""
    found = _AGE_BAND.fullmatch(band)
    return float(found[1]) + 2 if found else None


FORMAT = SurveyFormat(
    title="Eurostat's Household Budget Survey",
    description=(
        "These are the household and member files of Eurostat's scientific-use release of 2010,"
        " 2015 or 2020. Amounts are in euros for every country."
    ),
    fixed_keys=("items", "expenditures"),
    currency="euro",
    publisher="Eurostat",
    position=20,
    layout=_LAYOUT,
    locate=locate,
    read=read,
)
