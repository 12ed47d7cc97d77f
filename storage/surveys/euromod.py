"""`format: euromod`: an input or output file, with a row for each person and monthly amounts."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import refuse
from whopays.catalog.study.sources import PERIODS_PER_YEAR, File, Role, SurveySource
from whopays.catalog.tables.surveys import COMPANY_CAR, Amounts, Survey
from whopays.storage.files import InputFile
from whopays.storage.surveys import checks
from whopays.storage.surveys.families import one_file
from whopays.storage.surveys.mapping import open_sheets
from whopays.storage.surveys.spending import coded_columns, wide_amounts
from whopays.storage.tabular.sheet import Sheet

MONTHS = PERIODS_PER_YEAR["month"]
SIMULATED, SURVEYED = "ils_dispy", "yds"

_ID = "household_id"
_WANTED = {
    *("idhh", "idperson", "dwt", "dag", "dgn", "dcz", "deh", "les", "amrtn", "drgn1"),
    *("drgur", "drgmd", "drgru", "yem", "yse", "kfbcc", SIMULATED, SURVEYED),
}
_NOT_APPLICABLE: dict[str, None] = {"-1": None}
_ACTIVITY = "other employed employed employed retired unemployed student other disabled other"
_TENURE = ("mortgage", "owner", "rent", "reduced rent", "reduced rent", "free", "free")
_NUTS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
# Whether the member with the highest earnings farms.
_FARMER = pl.col("farmer").sort_by("earnings", "farmer").last()
_INPUT_NAME = re.compile(r"[a-z]{2}_(\d{4})_[a-z]\d")
_OUTPUT_NAME = re.compile(r"[a-z]{2}_(\d{4})")


def locate(named: Mapping[str, Path], role: Role) -> dict[str, Path]:
    return {"households": one_file(named["households"])}


def read(files: Mapping[str, InputFile], source: SurveySource, role: Role, notes: Notes) -> Survey:
    def is_wanted(column: str) -> bool:
        return column in _WANTED or (role == "budget" and column.startswith("x"))

    sheet = open_sheets(files, source, {"households": "idhh"}, notes, is_wanted)["households"]
    ids = _household_ids(sheet)
    is_simulated = SIMULATED in sheet
    income = SIMULATED if is_simulated else SURVEYED
    persons = pl.DataFrame(
        {_ID: ids, "income": sheet.numbers(income, required=True)} | _traits(sheet, notes)
    )
    members = _members(sheet, ids)
    refuse(sheet.problems)

    _check_weights(sheet, persons)
    repeated = set(persons.columns) - {_ID, "income", COMPANY_CAR, "earnings", "farmer"}
    summed = {"income", COMPANY_CAR} & set(persons.columns)
    households = persons.group_by(_ID, maintain_order=True).agg(
        *(pl.col(name).first() for name in sorted(repeated)),
        *(pl.col(name).sort().cum_sum().last() for name in sorted(summed)),
        *([_FARMER] if "farmer" in persons.columns else []),
    )
    notes.info(
        "euromod_income",
        len(households),
        f"Households whose income is their members' {income}, as "
        f"{'EUROMOD simulates it' if is_simulated else 'the survey records it'}.",
    )
    spending = _spending(sheet, ids, households, notes) if role == "budget" else None
    refuse(sheet.problems)
    year = income_year(files["households"].path.name, is_simulated)
    return Survey(
        households.drop("earnings", strict=False),
        members,
        spending,
        MONTHS,
        MONTHS,
        classification="hbs2003",
        income_year=year,
        spending_year=year,
        is_simulated=is_simulated,
    )


def read_incomes(file: InputFile, source: File, notes: Notes) -> tuple[Sheet, pl.Series, pl.Series]:
    """An output file, with each person's household and simulated income a month."""
    is_wanted = {"idhh", "idperson", SIMULATED}.__contains__
    sheet = open_sheets({"households": file}, source, {"households": "idhh"}, notes, is_wanted)
    persons = sheet["households"]
    return persons, _household_ids(persons), persons.numbers(SIMULATED, required=True)


def _household_ids(sheet: Sheet) -> pl.Series:
    if "idperson" in sheet:
        sheet.ids("idperson", serial=True)  # a person who is there twice would earn twice
    return sheet.serials("idhh", required=True)


def _traits(sheet: Sheet, notes: Notes) -> dict[str, pl.Series]:
    """What a person's row says about the household."""
    traits = {"weight": checks.weights(sheet, "dwt")}
    if "kfbcc" in sheet:
        traits[COMPANY_CAR] = sheet.numbers("kfbcc").fill_null(0.0)
    if "drgn1" in sheet:
        regions = {str(number): f"{notes.country}{sign}" for number, sign in enumerate(_NUTS)}
        traits["region"] = sheet.recoded("drgn1", regions | _NOT_APPLICABLE)
    if "amrtn" in sheet:
        tenures = {str(code): name for code, name in enumerate(_TENURE, 1)}
        traits["tenure"] = sheet.recoded("amrtn", tenures | {"0": None} | _NOT_APPLICABLE)
    if all(name in sheet for name in ("drgur", "drgmd", "drgru")):
        flags = zip(("drgur", "drgmd", "drgru"), checks.URBANISATION.values(), strict=True)
        levels = (pl.when(sheet.numbers(flag) == 1).then(pl.lit(level)) for flag, level in flags)
        traits["urbanisation"] = pl.select(pl.coalesce(levels)).to_series()
    if "les" in sheet and "yem" in sheet and "yse" in sheet:
        traits["farmer"] = (sheet.numbers("les") == 1).cast(pl.Float64)
        traits["earnings"] = sheet.numbers("yem") + sheet.numbers("yse")
    return traits


def _check_weights(sheet: Sheet, persons: pl.DataFrame) -> None:
    differs = persons.select(pl.col("weight") != pl.col("weight").first().over(_ID)).to_series()
    message = "differs from that of the household's first member. It is the household's weight."
    sheet.refuse(differs, "dwt", message)


def _members(sheet: Sheet, ids: pl.Series) -> pl.DataFrame:
    columns = {_ID: ids, "age": checks.ages(sheet, "dag")}
    traits: tuple[tuple[str, str, Mapping[str, str | bool | None]], ...] = (
        ("male", "dgn", {"0": False, "1": True}),
        ("activity", "les", {str(code): name for code, name in enumerate(_ACTIVITY.split())}),
        ("higher_education", "deh", {str(level): level >= 5 for level in range(7)}),
        ("non_eu_citizen", "dcz", {"0": None, "1": False, "2": False, "3": True}),
    )
    for name, column, meanings in traits:
        if column in sheet:
            columns[name] = sheet.recoded(column, {**meanings, **_NOT_APPLICABLE})
    return pl.DataFrame(columns)


def _spending(
    sheet: Sheet, ids: pl.Series, households: pl.DataFrame, notes: Notes
) -> Amounts | None:
    """Amounts a month: the levels of an output, or else the input's shares of income."""
    levels, shares = coded_columns(sheet, ("x",)), coded_columns(sheet, ("xs",))
    if not (levels or shares):
        sheet.complain("has no spending, such as xs01111. Make it the income_survey.")
        return None
    amounts = pl.DataFrame(wide_amounts(sheet, levels or shares, notes))
    by_household = amounts.with_columns(ids.alias(_ID)).group_by(_ID, maintain_order=True)
    first, summed = by_household.first().drop(_ID), by_household.sum().drop(_ID)
    if levels:
        return {own.name: own.to_numpy() for own in summed}
    # One member holds the shares, or else every member repeats them.
    sizes = by_household.len()["len"].to_numpy()[:, None]
    is_repeated = np.allclose(summed.to_numpy(), first.to_numpy() * sizes, rtol=1e-9, atol=0)
    incomes = households["income"]
    notes.warn(
        "shares_of_no_income",
        (incomes <= 0).sum(),
        "Households with no positive income. The file gives spending as shares of income, so they "
        "have none.",
    )
    incomes = incomes.clip(lower_bound=0)
    return {own.name: (own * incomes).to_numpy() for own in (first if is_repeated else summed)}


def income_year(name: str, is_simulated: bool) -> int | None:
    """An output is named for its policy year, and an input for the year after its incomes'."""
    found = (_OUTPUT_NAME if is_simulated else _INPUT_NAME).match(name.casefold())
    return int(found[1]) - (not is_simulated) if found else None
