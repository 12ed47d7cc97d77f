"""`format: eu-silc`: the D, H, R and P files of one country and year."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.problems import refuse
from whopays.catalog.study import Role, SurveySource
from whopays.catalog.surveys import Survey
from whopays.storage.files import InputFile
from whopays.storage.sheet import Sheet
from whopays.storage.surveys import checks
from whopays.storage.surveys.families import find_family

_LETTERS = {"register": "d", "members": "r", "adults": "p"}
_IDS = {"households": "hb030", "register": "db030", "members": "rb030", "adults": "pb030"}
_URBANISATION = {"1": "dense", "2": "intermediate", "3": "thin"}
_TENURE = {"1": "owner", "2": "mortgage", "3": "rent", "4": "reduced rent", "5": "free"}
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
    *("hb010", "hb020", "hb030", "hy020", "hx040", "hh021", "vhrentaa"),
    *("db010", "db020", "db030", "db040", "db090", "db100"),
    *("rb010", "rb020", "rb030", "rb080", "rb090", "rx020", "rx030"),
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
    def namer(name: str) -> list[dict[str, str]]:
        return [
            {part: name[:at] + letter + name[at + 1 :] for part, letter in _LETTERS.items()}
            for at, character in enumerate(name)
            if character == "h"
        ]

    return find_family(named["households"], namer, "an H file with its D, R and P files")


def read(files: Mapping[str, InputFile], source: SurveySource, role: Role, notes: Notes) -> Survey:
    sheets = {
        part: Sheet.read(file, _IDS[part], source.decimal, notes, _WANTED)
        for part, file in files.items()
    }
    for part, sheet in sheets.items():
        _check_wave(sheet, _IDS[part][0], sheets["households"])
    ids = {part: sheet.ids(_IDS[part], serial=True) for part, sheet in sheets.items()}
    households = _households(sheets, ids)
    members = _members(sheets["members"], sheets["households"], ids)
    adults = _adults(sheets["adults"], sheets["members"], ids, notes)
    refuse([problem for sheet in sheets.values() for problem in sheet.problems])

    members = members.join(adults, on="person_id", how="left")
    if "farms" in members.columns:
        main_earners = members.sort(
            "earnings", "age", "person_id", descending=[True, True, False], nulls_last=True
        )
        farmers = main_earners.group_by("household_id").agg(
            farmer=pl.col("farms").first().fill_null(False).cast(pl.Float64)
        )
        households = households.join(farmers, on="household_id", how="left")
    _note_origin(sheets["households"], notes)
    return Survey(households, members.drop("person_id", "farms", "earnings", strict=False))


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
        country = households.text("hb020")[0]
        aliases = {"EL": "GR", "UK": "GB"}
        if country and aliases.get(country, country) != aliases.get(
            notes.country or "", notes.country
        ):
            notes.warn(
                "other_country",
                len(households),
                f"Households of {country}, which the study uses for {notes.country}.",
            )
    if "vhrentaa" in households:
        notes.info(
            "source",
            len(households),
            "Households of the Encuesta de Condiciones de Vida. Source: INE. Results calculated "
            "from its files are the user's responsibility.",
        )


def _households(sheets: Mapping[str, Sheet], ids: Mapping[str, pl.Series]) -> pl.DataFrame:
    sheet, register = sheets["households"], sheets["register"]
    checks.has_rows(sheet, "hb030", ids["households"], register, ids["register"])
    interviewed = {
        "household_id": ids["households"],
        "income": sheet.numbers("hy020", required=True),
    }
    if "hx040" in sheet:
        interviewed["persons"] = checks.sizes(sheet, "hx040")
    if "hh021" in sheet:
        interviewed["tenure"] = sheet.recoded("hh021", _TENURE)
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
    registered = {"household_id": ids["register"], "weight": weights}
    if "db040" in register:
        registered["region"] = register.text("db040").str.slice(0, 3)  # NUTS 1
    if "db100" in register:
        registered["urbanisation"] = register.recoded("db100", _URBANISATION)
    return pl.DataFrame(interviewed).join(pl.DataFrame(registered), on="household_id", how="left")


def _members(sheet: Sheet, households: Sheet, ids: Mapping[str, pl.Series]) -> pl.DataFrame:
    if "rx030" in sheet:
        owners = sheet.serials("rx030", required=True)
    else:
        owners = ids["members"].str.head(-2)  # a person's id is the household's and two digits
    checks.belongs(sheet, "rb030", owners, households, ids["households"])
    checks.has_rows(households, "hb030", ids["households"], sheet, owners)
    # Age at the end of the income year, as in Eurostat's equivalence scale.
    if "rx020" in sheet and not sheet.cells["rx020"].has_nulls():
        age = checks.ages(sheet, "rx020")
    else:
        year, born = sheet.numbers("rb010", required=True), sheet.numbers("rb080", required=True)
        age = checks.ages(
            sheet, "rb080", (year - 1 - born).replace(-2, -1)
        )  # fieldwork may run into the next year
    columns = {"household_id": owners, "person_id": ids["members"], "age": age}
    if "rb090" in sheet:
        columns["male"] = sheet.recoded("rb090", {"1": True, "2": False})
    return pl.DataFrame(columns)


def _adults(
    sheet: Sheet, members: Sheet, ids: Mapping[str, pl.Series], notes: Notes
) -> pl.DataFrame:
    if not ids["members"].has_nulls():
        unknown = ~ids["adults"].is_in(ids["members"].implode())
        sheet.refuse(
            unknown,
            "pb030",
            f"is not in {members.place}. Check that the files belong together.",
            quote=True,
        )
    columns = {"person_id": ids["adults"]}
    if column := sheet.first_of(*_ACTIVITIES):
        meanings = {str(code): name for code, name in enumerate(_ACTIVITIES[column].split(), 1)}
        columns["activity"] = sheet.recoded(column, meanings)
    if column := sheet.first_of("pe041", "pe040"):
        level = (
            sheet.text(column).str.slice(0, 1).cast(pl.Int64, strict=False)
        )  # in every edition of ISCED
        columns["higher_education"] = level >= 5
    if "pb220a" in sheet:
        own = {(notes.country or "").lower(): False}
        columns["non_eu_citizen"] = sheet.recoded("pb220a", _NON_EU | own)
    incomes = [
        found for name in _PERSONAL_INCOMES if (found := sheet.first_of(f"{name}g", f"{name}n"))
    ]
    occupation = sheet.first_of("pl051a", "pl051", "pl050")
    if occupation and incomes and "activity" in columns:
        columns["earnings"] = pl.DataFrame(
            [sheet.numbers(name) for name in incomes]
        ).sum_horizontal()
        columns["farms"] = sheet.text(occupation).str.starts_with("6") & (
            columns["activity"] == "employed"
        )
    return pl.DataFrame(columns)
