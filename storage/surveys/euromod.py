"""`format: euromod`: an input or output file, with a row for each person and monthly amounts."""

import re
from collections.abc import Mapping

import numpy as np
import polars as pl

from whopays.catalog import Notes
from whopays.catalog.study.sources import PERIODS_PER_YEAR, File, Role, SurveySource
from whopays.catalog.tables.surveys import COMPANY_CAR, Amounts, Survey
from whopays.storage.files import InputFile
from whopays.storage.surveys import checks
from whopays.storage.surveys.checks import HouseholdIds
from whopays.storage.surveys.formats import SurveyFormat
from whopays.storage.surveys.mapping import open_sheets
from whopays.storage.surveys.spending import coded_columns, sum_in_order, wide_amounts
from whopays.storage.tabular.cells import ColumnFilter
from whopays.storage.tabular.sheet import Sheet, raise_problems

MONTHS = PERIODS_PER_YEAR["month"]
SIMULATED_INCOME = "ils_dispy"  # only an output has it
SURVEYED_INCOME = "yds"

_ID = "household_id"
_WANTED = {
    *("idhh", "idperson", "dwt", "dag", "dgn", "dcz", "deh", "les", "amrtn", "drgn1"),
    *("drgur", "drgmd", "drgru", "yem", "yse", "kfbcc", SIMULATED_INCOME, SURVEYED_INCOME),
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
_TENURES = {
    "1": "mortgage",
    "2": "owner",
    "3": "rent",
    "4": "reduced rent",
    "5": "reduced rent",
    "6": "free",
    "7": "free",
    "0": None,
}
# Each trait of a member, with its column and the meanings of that column's codes.
_MEMBER_TRAITS: dict[str, tuple[str, Mapping[str, str | bool | None]]] = {
    "male": ("dgn", {"0": False, "1": True}),
    "activity": ("les", _ACTIVITIES),
    "higher_education": ("deh", {str(level): level >= 5 for level in range(7)}),
    "non_eu_citizen": ("dcz", {"0": None, "1": False, "2": False, "3": True}),
}
_URBANISATION_FLAGS = {"drgur": "dense", "drgmd": "intermediate", "drgru": "thin"}
# EUROMOD numbers the NUTS 1 regions, whose codes end in these characters.
_NUTS_ENDINGS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_INPUT_NAME = re.compile(r"[a-z]{2}_(\d{4})_[a-z]\d")
_OUTPUT_NAME = re.compile(r"[a-z]{2}_(\d{4})")


def read(files: Mapping[str, InputFile], source: SurveySource, role: Role, notes: Notes) -> Survey:
    """Read the persons, and gather them into households. Simulated income wins over surveyed."""

    def is_wanted(column: str) -> bool:
        return column in _WANTED or (role == "budget" and column.startswith("x"))

    sheet = _open(files["households"], source, notes, is_wanted)
    ids = _household_ids(sheet)
    is_simulated = SIMULATED_INCOME in sheet
    income_column = SIMULATED_INCOME if is_simulated else SURVEYED_INCOME
    incomes = sheet.numbers(income_column, required=True)
    persons = pl.DataFrame({_ID: ids, "income": incomes} | _household_traits(sheet, notes))
    members = _members(sheet, ids)
    raise_problems(sheet)

    _check_weights(sheet, persons)
    households = _households(persons)
    origin = "EUROMOD simulates it" if is_simulated else "the survey records it"
    message = f"Households whose income is their members' {income_column}, as {origin}."
    notes.info("euromod_income", len(households), message)
    spending = _spending(sheet, ids, households["income"], notes) if role == "budget" else None
    raise_problems(sheet)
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


def _household_ids(sheet: Sheet) -> pl.Series:
    if "idperson" in sheet:
        sheet.ids("idperson", serial=True)  # a person who is there twice would earn twice
    return sheet.serials("idhh", required=True)


def _household_traits(sheet: Sheet, notes: Notes) -> dict[str, pl.Series]:
    """Return what each person's row says about the household."""
    traits = {"weight": checks.weights(sheet, "dwt")}
    if "kfbcc" in sheet:
        traits[COMPANY_CAR] = sheet.numbers("kfbcc").fill_null(0.0)
    if "drgn1" in sheet:
        regions = {str(code): f"{notes.country}{end}" for code, end in enumerate(_NUTS_ENDINGS)}
        traits["region"] = sheet.recoded("drgn1", regions | _NOT_APPLICABLE)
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


def _members(sheet: Sheet, ids: pl.Series) -> pl.DataFrame:
    columns = {_ID: ids, "age": checks.ages(sheet, "dag")}
    for trait, (column, meanings) in _MEMBER_TRAITS.items():
        if column in sheet:
            columns[trait] = sheet.recoded(column, {**meanings, **_NOT_APPLICABLE})
    return pl.DataFrame(columns)


def _spending(sheet: Sheet, ids: pl.Series, incomes: pl.Series, notes: Notes) -> Amounts | None:
    """Return spending a month: an output's levels, or else an input's shares times income."""
    level_columns = coded_columns(sheet, ("x",))
    share_columns = coded_columns(sheet, ("xs",))
    if not (level_columns or share_columns):
        sheet.complain("has no spending, such as xs01111. Make it the income_survey.")
        return None
    by_person = pl.DataFrame(wide_amounts(sheet, level_columns or share_columns, notes))
    by_household = by_person.with_columns(ids.alias(_ID)).group_by(_ID, maintain_order=True)
    summed = by_household.sum().drop(_ID)
    if level_columns:
        return {levels.name: levels.to_numpy() for levels in summed}

    # One member holds the shares, or else every member repeats them.
    of_first_member = by_household.first().drop(_ID)
    sizes = by_household.len()["len"].to_numpy()[:, None]
    if_repeated = of_first_member.to_numpy() * sizes
    is_repeated = np.allclose(summed.to_numpy(), if_repeated, rtol=1e-9, atol=0)
    shares = of_first_member if is_repeated else summed
    notes.warn(
        "shares_of_no_income",
        (incomes <= 0).sum(),
        "Households with no positive income. The file gives spending as shares of income, so they "
        "have none.",
    )
    positive_incomes = incomes.clip(lower_bound=0)
    return {share.name: (share * positive_incomes).to_numpy() for share in shares}


FORMAT = SurveyFormat(
    title="EUROMOD",
    description=(
        "This is an input or an output of the tax-benefit model EUROMOD, with a row for each person"
        " and monthly amounts in national currency."
    ),
    currency="national",
    publisher="EUROMOD",
    position=40,
    read=read,
)
