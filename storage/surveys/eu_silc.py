"""`format: eu-silc`: the D, H, R and P files of one country and year."""

from collections.abc import Collection, Mapping
from pathlib import Path

import polars as pl

from whopays.catalog import InputError, Notes
from whopays.catalog.errors import refuse
from whopays.catalog.study.sources import Role, SurveySource
from whopays.catalog.tables.surveys import COMPANY_CAR, PSU, STRATUM, Survey
from whopays.storage.files import InputFile
from whopays.storage.surveys import checks
from whopays.storage.surveys.families import find_family
from whopays.storage.surveys.mapping import open_sheets
from whopays.storage.tabular.sheet import Sheet

_LETTERS = {"register": "d", "members": "r", "adults": "p"}
_IDS = {"households": "hb030", "register": "db030", "members": "rb030", "adults": "pb030"}
_TENURE = {"1": "owner", "2": "mortgage", "3": "rent", "4": "reduced rent", "5": "free"}
_OLD_TENURE = {"2": "rent", "3": "reduced rent", "4": "free", "1": "owner"}
# The activities from code 1 up, by the variable that holds them in each period.
_ACTIVITIES = {
    "pl032": "employed unemployed retired disabled student other other other",
    "pl031": (
        "employed employed employed employed unemployed student retired disabled other other other"
    ),
    "pl030": "employed employed unemployed student retired disabled other other other",
}
_PERSONAL_INCOMES = ("py010", "py050", "py090", "py100", "py110", "py120", "py130", "py140")
_WANTED = {
    *("hb010", "hb020", "hb030", "hy020", "hx040", "hx050", "hh020", "hh021", "vhrentaa"),
    *("db010", "db020", "db030", "db040", "db050", "db060", "db090", "db100"),
    *("rb010", "rb020", "rb030", "rb080", "rb081", "rb090", "rb290", "rx020", "rx030"),
    *("pb040", "pb150", "px020", "px030", "py021n", "py021g"),
    *("pb010", "pb020", "pb030", "pb220a", "pe040", "pe041", "pl050", "pl051", "pl051a"),
    *_ACTIVITIES,
    *(name + basis for name in _PERSONAL_INCOMES for basis in "gn"),
}
_EU = "AT BE BG CY CZ DE DK EE EL ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK"
# INE's public files have 1 to 3 where Eurostat's have words.
_NON_EU = dict.fromkeys(("loc", "eu", "1", "2", *_EU.lower().split()), False) | dict.fromkeys(
    ("oth", "other", "3"), True
)


def locate(named: Mapping[str, Path], role: Role) -> dict[str, Path]:
    def family(parts: Collection[str]) -> dict[str, Path]:
        def namer(name: str) -> list[dict[str, str]]:
            return [
                {part: name[:at] + _LETTERS[part] + name[at + 1 :] for part in parts}
                for at, character in enumerate(name)
                if character == "h"
            ]

        return find_family(named["households"], namer, "an H file with its D, R and P files")

    def is_there(part: str) -> bool:
        try:
            return bool(family([part]))
        except InputError as error:
            return "several" in str(error)

    # Some public files come without the two registers.
    return family(_LETTERS if is_there("register") or is_there("members") else ["adults"])


def read(files: Mapping[str, InputFile], source: SurveySource, role: Role, notes: Notes) -> Survey:
    sheets = open_sheets(files, source, _IDS, notes, _WANTED.__contains__)
    sheet = sheets["households"]
    for part, own in sheets.items():
        _check_wave(own, _IDS[part][0], sheet)
    households = _interviewed(sheet, source)
    assemble = _with_registers if "register" in sheets else _without_registers
    households, members = assemble(sheets, households, notes)
    if "farms" in members.columns:
        main_earners = members.sort("earnings", "age", "farms", descending=True, nulls_last=True)
        farmers = main_earners.group_by("household_id").agg(
            farmer=pl.col("farms").first().fill_null(False).cast(pl.Float64)
        )
        households = households.join(farmers, on="household_id", how="left")
    if COMPANY_CAR in members.columns:
        cars = members.group_by("household_id").agg(
            pl.col(COMPANY_CAR).fill_null(0).sort().cum_sum().last()
        )
        households = households.join(cars, on="household_id", how="left")
    _note_origin(sheet, notes)
    year = checks.usual_year(sheet, "hb010")
    members = members.drop("person_id", "farms", "earnings", COMPANY_CAR, strict=False)
    return Survey(
        households, members, income_year=year and year - 1, has_exact_ages="members" in sheets
    )


def _with_registers(
    sheets: Mapping[str, Sheet], households: pl.DataFrame, notes: Notes
) -> tuple[pl.DataFrame, pl.DataFrame]:
    ids = {
        part: own.ids(_IDS[part], serial=True)
        for part, own in sheets.items()
        if part != "households"
    }
    ids["households"] = households["household_id"]
    households = households.join(_registered(sheets, ids), on="household_id", how="left")
    members = _members(sheets["members"], sheets["households"], ids, notes)
    if not ids["members"].has_nulls():
        unknown = ~ids["adults"].is_in(ids["members"].implode())
        message = f"is not in {sheets['members'].place}. Check that the files belong together."
        sheets["adults"].refuse(unknown, "pb030", message, quote=True)
    adults = pl.DataFrame({"person_id": ids["adults"]} | _adults(sheets["adults"], notes))
    refuse([problem for sheet in sheets.values() for problem in sheet.problems])
    adults = adults.drop(set(members.columns) - {"person_id"}, strict=False)
    return households, members.join(adults, on="person_id", how="left")


def _without_registers(
    sheets: Mapping[str, Sheet], households: pl.DataFrame, notes: Notes
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The adults' weights stand in for the household's, and its scale gives away its children."""
    sheet, persons = sheets["households"], sheets["adults"]
    owners = persons.serials("px030", required=True)
    checks.belongs(persons, "px030", owners, sheet, households["household_id"])
    checks.has_rows(sheet, "hb030", households["household_id"], persons, owners)
    columns = {"household_id": owners, "age": checks.ages(persons, "px020")}
    if "pb150" in persons:
        columns["male"] = persons.recoded("pb150", {"1": True, "2": False})
    adults = pl.DataFrame(
        columns | _adults(persons, notes) | {"weight": checks.weights(persons, "pb040")}
    )
    size, scale = checks.sizes(sheet, "hx040"), sheet.numbers("hx050", required=True)
    children = ((0.5 + 0.5 * size - scale) / 0.2).round()
    sheet.refuse(
        (children < 0) | (children >= size), "hx050", "is not the modified OECD scale of HX040."
    )
    refuse([*sheet.problems, *persons.problems])
    by_household = adults.group_by("household_id").agg(pl.col("weight").median(), adults=pl.len())
    households = households.with_columns(children=children).join(by_household, on="household_id")
    notes.warn(
        "no_registers",
        len(households),
        "Households without the D and R files. Their weight is their adults' PB040, children follow"
        " from HX050, and members who are not in P count as aged under 15.",
    )
    young = households.select(
        pl.col("household_id")
        .repeat_by((pl.col("persons") - pl.col("adults")).clip(0).cast(pl.UInt32))
        .explode()
    ).drop_nulls()
    members = pl.concat([adults.drop("weight"), young.with_columns(age=7.0)], how="diagonal")
    return households.drop("adults"), members


def _check_wave(sheet: Sheet, letter: str, households: Sheet) -> None:
    """Ids repeat between years and countries, so mixed files would join without a sign."""
    for suffix, what in (("b010", "year"), ("b020", "country")):
        if letter + suffix in sheet and f"h{suffix}" in households:
            other = sheet.text(letter + suffix) != households.text(f"h{suffix}")[0]
            message = (
                f"is not the {what} of the first row of {households.place}. Use the files of one"
                " country and year."
            )
            sheet.refuse(other, letter + suffix, message, quote=True)


def _note_origin(households: Sheet, notes: Notes) -> None:
    if "hb020" in households:
        checks.of_country(households, "hb020", notes)
    if "vhrentaa" in households:
        notes.info(
            "source",
            len(households),
            "Households of the Encuesta de Condiciones de Vida. Source: INE. Results calculated "
            "from its files are the user's responsibility.",
        )


def _interviewed(sheet: Sheet, source: SurveySource) -> pl.DataFrame:
    columns = {
        "household_id": sheet.ids("hb030", serial=True),
        "income": checks.incomes(sheet, "hy020", source),
    }
    if "hx040" in sheet:
        columns["persons"] = checks.sizes(sheet, "hx040")
    if column := sheet.first_filled("hh021", "hh020"):
        columns["tenure"] = sheet.recoded(column, _TENURE if column == "hh021" else _OLD_TENURE)
    return pl.DataFrame(columns | _place(sheet))


def _place(sheet: Sheet) -> dict[str, pl.Series]:
    """From the D file, or from an H file into which it has been merged."""
    columns = {}
    if "db040" in sheet:
        columns["region"] = sheet.text("db040").str.to_uppercase().str.slice(0, 3)  # NUTS 1
    if "db100" in sheet:
        columns["urbanisation"] = sheet.recoded("db100", checks.URBANISATION)
    design = {STRATUM: "db050", PSU: "db060"}
    return columns | {name: sheet.text(own) for name, own in design.items() if own in sheet}


def _registered(sheets: Mapping[str, Sheet], ids: Mapping[str, pl.Series]) -> pl.DataFrame:
    sheet, register = sheets["households"], sheets["register"]
    checks.has_rows(sheet, "hb030", ids["households"], register, ids["register"])
    # A register may also list households that gave no interview. They have no weight.
    weights = register.numbers("db090")
    responded = ids["register"].is_in(ids["households"].implode())
    register.refuse(
        responded & register.text("db090").is_null() & ("db090" in register),
        "db090",
        "is missing. Fill it in, or remove the household.",
    )
    register.refuse(weights < 0, "db090", "is negative. Correct it, or remove the household.")
    if not ids["households"].has_nulls():
        register.refuse(
            ~responded & (weights > 0),
            "db030",
            f"has a weight, but no row in {sheet.place}. Check that the files belong together and"
            " are whole.",
            quote=True,
        )
    place = {name: own for name, own in _place(register).items() if name not in _place(sheet)}
    return pl.DataFrame({"household_id": ids["register"], "weight": weights} | place)


def _members(
    sheet: Sheet, households: Sheet, ids: Mapping[str, pl.Series], notes: Notes
) -> pl.DataFrame:
    if "rx030" in sheet:
        owners = sheet.serials("rx030", required=True)
    else:
        owners = ids["members"].str.head(-2)  # a person's id is the household's and two digits
    checks.belongs(sheet, "rb030", owners, households, ids["households"])
    checks.has_rows(households, "hb030", ids["households"], sheet, owners)
    # Age at the end of the income year, as in Eurostat's equivalence scale.
    whole = (
        name for name in ("rx020", "rb081") if name in sheet and not sheet.cells[name].has_nulls()
    )
    if column := next(whole, None):
        age = checks.ages(sheet, column)
    else:
        year, born = sheet.numbers("rb010", required=True), sheet.numbers("rb080", required=True)
        # Fieldwork may run into the next year.
        age = checks.ages(sheet, "rb080", (year - 1 - born).replace(-2, -1))
    columns = {"household_id": owners, "person_id": ids["members"], "age": age}
    if "rb090" in sheet:
        columns["male"] = sheet.recoded("rb090", {"1": True, "2": False})
    if sheet.first_filled("rb290"):
        columns["non_eu_citizen"] = _non_eu(sheet, "rb290", notes)
    return pl.DataFrame(columns)


def _non_eu(sheet: Sheet, column: str, notes: Notes) -> pl.Series:
    return sheet.recoded(column, _NON_EU | {(notes.country or "").lower(): False})


def _adults(sheet: Sheet, notes: Notes) -> dict[str, pl.Series]:
    columns = {}
    if column := sheet.first_filled(*_ACTIVITIES):
        meanings = {str(code): name for code, name in enumerate(_ACTIVITIES[column].split(), 1)}
        columns["activity"] = sheet.recoded(column, meanings)
    if column := sheet.first_filled("pe041", "pe040"):
        # The first digit is the level in every edition of ISCED.
        level = sheet.text(column).str.slice(0, 1).cast(pl.Int64, strict=False)
        columns["higher_education"] = level >= 5
    if "pb220a" in sheet:
        columns["non_eu_citizen"] = _non_eu(sheet, "pb220a", notes)
    if column := sheet.first_filled("py021n", "py021g"):
        columns[COMPANY_CAR] = sheet.numbers(column)
    incomes = [
        found for name in _PERSONAL_INCOMES if (found := sheet.first_filled(f"{name}g", f"{name}n"))
    ]
    occupation = sheet.first_filled("pl051a", "pl051", "pl050")
    if occupation and incomes and "activity" in columns:
        columns["earnings"] = pl.DataFrame(
            [sheet.numbers(name) for name in incomes]
        ).sum_horizontal()
        columns["farms"] = sheet.text(occupation).str.starts_with("6") & (
            columns["activity"] == "employed"
        )
    return columns
