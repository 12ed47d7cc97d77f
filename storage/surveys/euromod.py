"""`format: euromod`: an input or output file, with a row for each person and monthly amounts."""

import re
from collections.abc import Mapping

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.study.sources import PERIODS_PER_YEAR, File, Role, SurveySource
from whopays.catalog.tables.surveys import COMPANY_CAR, Survey
from whopays.storage.files import InputFile
from whopays.storage.surveys import checks, euromod_regions
from whopays.storage.surveys.checks import HouseholdIds
from whopays.storage.surveys.euromod_spending import check_same_households, monthly_spending
from whopays.storage.surveys.formats import SurveyFormat
from whopays.storage.surveys.layout import Layout
from whopays.storage.surveys.mapping import open_sheets
from whopays.storage.surveys.spending import sum_in_order
from whopays.storage.tabular.cells import ColumnFilter
from whopays.storage.tabular.sheet import Sheet, raise_problems

MONTHS = PERIODS_PER_YEAR["month"]
SIMULATED_INCOME = "ils_dispy"  # only an output has it
SURVEYED_INCOME = "yds"

_ID = "household_id"
_WANTED = {
    *("idhh", "idperson", "dwt", "dag", "dgn", "dcz", "deh", "les", "amrtn", "dct"),
    *("drgur", "drgmd", "drgru", "yem", "yse", "kfbcc", SIMULATED_INCOME, SURVEYED_INCOME),
    *euromod_regions.COLUMNS,
}
_NOT_APPLICABLE: dict[str, None] = {"-1": None}
_ACTIVITIES = {
    "0": "other",
    "1": "employed",  # a farmer
    "2": "employed",
    "3": "employed",
    "4": "retired",
    "5": "unemployed",
    "6": "student",
    "7": "other",
    "8": "disabled",
    "9": "other",
}
# Some countries add codes of their own. France's 10 is a family worker.
_NATIONAL_ACTIVITIES = {"FR": {"10": "employed"}}
_TENURES = {
    "1": "mortgage",
    "2": "owner",
    "3": "rent",
    "4": "reduced rent",
    "5": "reduced rent",
    "6": "free",
    "7": "other",
    "0": None,
}
# Each trait of a member, with its column and the meanings of that column's codes.
_MEMBER_TRAITS: dict[str, tuple[str, Mapping[str, str | bool | None]]] = {
    "male": ("dgn", {"0": False, "1": True}),
    "higher_education": ("deh", {str(level): level >= 5 for level in range(7)}),
    "non_eu_citizen": ("dcz", {"0": None, "1": False, "2": False, "3": True}),
}
_URBANISATION_FLAGS = {"drgur": "dense", "drgmd": "intermediate", "drgru": "thin"}
_COUNTRIES_FROM_CODE_1 = (
    "AT BE DK FI FR DE EL IE IT LU NL PT ES SE UK EE HU PL SI BG CZ CY LV LT MT RO SK HR"
)
_INPUT_NAME = re.compile(r"[a-z]{2}_(\d{4})_[a-z]\d")
_OUTPUT_NAME = re.compile(r"[a-z]{2}_(\d{4})")


def read(files: Mapping[str, InputFile], source: SurveySource, role: Role, notes: Notes) -> Survey:
    """Read the persons, and gather them into households. Simulated income wins over surveyed."""

    def is_wanted(column: str) -> bool:
        return column in _WANTED or (role == "budget" and column.startswith("x"))

    sheets = open_sheets(files, source, dict.fromkeys(files, "idhh"), notes, is_wanted)
    sheet, country = _rows_of_country(sheets["households"], notes)
    ids = _household_ids(sheet)
    is_simulated = SIMULATED_INCOME in sheet
    income_column = SIMULATED_INCOME if is_simulated else SURVEYED_INCOME
    incomes = sheet.numbers(income_column, required=True)
    traits = _household_traits(sheet, country, notes)
    persons = pl.DataFrame({_ID: ids, "income": incomes} | traits)
    members = _members(sheet, ids, country, notes)
    raise_problems(sheet)

    _check_weights(sheet, persons)
    households = _households(persons)
    origin = "EUROMOD simulates it" if is_simulated else "the survey records it"
    message = f"Households whose income is their members' {income_column}, as {origin}."
    notes.info("euromod_income", len(households), message)
    spending = None
    if role == "budget":
        rows = _rows_with_spending(sheets, HouseholdIds(sheet, "idhh", ids), notes)
        spending = monthly_spending(rows, households, notes)
    raise_problems(*sheets.values())
    year = income_year(files["households"].path.name, is_simulated)
    return Survey(
        households,
        members,
        spending,
        incomes_per_year=MONTHS,
        amounts_per_year=MONTHS,
        classification="hbs2003",
        income_year=year,
        spending_year=year,
        is_simulated=is_simulated,
    )


def read_simulated_incomes(
    file: InputFile, source: File, notes: Notes
) -> tuple[HouseholdIds, pl.Series]:
    """Return each person's household and simulated income a month, from an output file."""
    sheet = _open(file, source, notes, {"idhh", "idperson", SIMULATED_INCOME}.__contains__)
    rows = HouseholdIds(sheet, "idhh", _household_ids(sheet))
    return rows, sheet.numbers(SIMULATED_INCOME, required=True)


def income_year(name: str, is_simulated: bool) -> int | None:
    """Return the year of the incomes that a file's name shows, if it shows one.

    An output is named for its policy year, and an input for the year after that of its incomes.
    """
    pattern = _OUTPUT_NAME if is_simulated else _INPUT_NAME
    found = pattern.match(name.casefold())
    if found is None:
        return None
    return int(found[1]) if is_simulated else int(found[1]) - 1


def _open(file: InputFile, source: File, notes: Notes, is_wanted: ColumnFilter) -> Sheet:
    sheets = open_sheets({"persons": file}, source, {"persons": "idhh"}, notes, is_wanted)
    return sheets["persons"]


def _rows_of_country(sheet: Sheet, notes: Notes) -> tuple[Sheet, str]:
    """Return one country's rows, and that country: the study's, unless `dct` names another."""
    of_study = notes.country or ""
    if "dct" not in sheet:
        return sheet, of_study
    codes = {str(code): name for code, name in enumerate(_COUNTRIES_FROM_CODE_1.split(), 1)}
    countries = sheet.serials("dct").replace_strict(codes, default=None, return_dtype=pl.String)
    stated = countries.drop_nulls().unique()
    if stated.is_empty():
        return sheet, of_study
    with_names = sheet.with_columns([countries.alias("dct")])
    rows = checks.rows_of_country(with_names, "dct", notes)
    return rows, stated[0] if len(stated) == 1 else of_study


def _rows_with_spending(
    sheets: Mapping[str, Sheet], persons: HouseholdIds, notes: Notes
) -> HouseholdIds:
    """Return the rows of the input file under `expenditures`, if any, or else the survey's own."""
    if "expenditures" not in sheets:
        return persons
    unheeded = Notes(notes.stage, notes.country)  # the survey's own file has had these notes
    sheet, _ = _rows_of_country(sheets["expenditures"], unheeded)
    rows = HouseholdIds(sheet, "idhh", _household_ids(sheet))
    check_same_households(rows, persons, notes)
    return rows


def _household_ids(sheet: Sheet) -> pl.Series:
    if "idperson" in sheet:
        sheet.ids("idperson", serial=True)  # a person who is there twice would earn twice
    return sheet.serials("idhh", required=True)


def _household_traits(sheet: Sheet, country: str, notes: Notes) -> dict[str, pl.Series]:
    """Return what each person's row says about the household."""
    traits = {"weight": checks.weights(sheet, "dwt")}
    # The surveyed income holds a company car, and the simulated one does not.
    if "kfbcc" in sheet and SIMULATED_INCOME not in sheet:
        traits[COMPANY_CAR] = sheet.numbers("kfbcc").fill_null(0.0)
    regions = euromod_regions.regions(sheet, country, notes)
    if regions is not None:
        traits["region"] = regions
    if "amrtn" in sheet:
        traits["tenure"] = sheet.recoded("amrtn", _TENURES | _NOT_APPLICABLE)
    if all(flag in sheet for flag in _URBANISATION_FLAGS):
        flagged_degrees = [
            pl.when(sheet.numbers(flag) == 1).then(pl.lit(degree))
            for flag, degree in _URBANISATION_FLAGS.items()
        ]
        traits["urbanisation"] = pl.select(pl.coalesce(flagged_degrees)).to_series()
    if "les" in sheet and "yem" in sheet and "yse" in sheet:
        traits["farmer"] = (sheet.numbers("les") == 1).cast(pl.Float64)
        traits["earnings"] = sheet.numbers("yem") + sheet.numbers("yse")
    return traits


def _check_weights(sheet: Sheet, persons: pl.DataFrame) -> None:
    differs = persons.select(pl.col("weight") != pl.col("weight").first().over(_ID)).to_series()
    message = "differs from that of the household's first member. It is the household's weight."
    sheet.refuse(differs, "dwt", message)


def _households(persons: pl.DataFrame) -> pl.DataFrame:
    """Return a row for each household. It is a farmer's if its highest earner farms."""
    summed = {"income", COMPANY_CAR} & set(persons.columns)
    repeated = set(persons.columns) - summed - {_ID, "earnings", "farmer"}
    columns = [pl.col(name).first() for name in sorted(repeated)]
    columns += [sum_in_order(name) for name in sorted(summed)]
    if "farmer" in persons.columns:
        columns.append(pl.col("farmer").sort_by("earnings", "farmer").last())
    return persons.group_by(_ID, maintain_order=True).agg(columns)


def _members(sheet: Sheet, ids: pl.Series, country: str, notes: Notes) -> pl.DataFrame:
    columns = {_ID: ids, "age": checks.ages(sheet, "dag")}
    for trait, (column, meanings) in _MEMBER_TRAITS.items():
        if column in sheet:
            columns[trait] = sheet.recoded(column, {**meanings, **_NOT_APPLICABLE})
    if "les" in sheet:
        columns["activity"] = _activities(sheet, country, notes)
    return pl.DataFrame(columns)


def _activities(sheet: Sheet, country: str, notes: Notes) -> pl.Series:
    """Return each person's activity. A national code that we do not know gives none."""
    meanings = {**_ACTIVITIES, **_NATIONAL_ACTIVITIES.get(country, {}), **_NOT_APPLICABLE}
    codes = sheet.serials("les")
    national = codes.filter(codes.str.contains(r"^\d+$") & ~codes.is_in(list(meanings)))
    message = (
        "Persons whose activity, les, has a national code above 9. They count as neither employed"
        " nor retired, nor in any other activity. Give each code a common one, as in recode:"
        " {les: {10: 3}}."
    )
    notes.warn("euromod_activity", len(national), message)
    return sheet.recoded("les", meanings | dict.fromkeys(national.unique().sort()))


FORMAT = SurveyFormat(
    title="EUROMOD",
    description=(
        "This is an input or an output of the tax-benefit model EUROMOD, with a row for each person"
        " and monthly amounts in national currency."
    ),
    fixed_keys=("period", "items", "members"),
    currency="national",
    publisher="EUROMOD",
    position=40,
    layout=Layout(
        weight=("dwt",),
        income=(SIMULATED_INCOME, SURVEYED_INCOME),
        persons=("households",),
        rows_of_country=lambda sheet, notes: _rows_of_country(sheet, notes)[0],
    ),
    read=read,
)
