"""`format: eu-silc`: the four files of one country and year.

H has the interviewed households, and D is the register of all that were sampled. P has the adults,
and R is the register of all members. Each variable's name starts with its file's letter.
"""

from collections.abc import Collection, Mapping
from functools import partial
from pathlib import Path

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.study.sources import Role, SurveySource
from whopays.catalog.tables.surveys import COMPANY_CAR, PSU, STRATUM, Survey
from whopays.storage.files import InputFile
from whopays.storage.surveys import checks, eu_silc_pensions
from whopays.storage.surveys.checks import HouseholdIds
from whopays.storage.surveys.formats import SurveyFormat
from whopays.storage.surveys.layout import Layout
from whopays.storage.surveys.locating import file_sets, find_file_set
from whopays.storage.surveys.mapping import open_sheets
from whopays.storage.surveys.spending import sum_in_order
from whopays.storage.tabular.sheet import Sheet, raise_problems

_ID = "household_id"
_LETTERS = {"households": "h", "register": "d", "members": "r", "adults": "p"}
_ID_COLUMNS = {part: f"{letter}b030" for part, letter in _LETTERS.items()}

_IS_MALE = {"1": True, "2": False}
# Tenure and activity, by the variable that holds them. The newest variable comes first.
_TENURES = {
    "hh021": {"1": "owner", "2": "mortgage", "3": "rent", "4": "reduced rent", "5": "free"},
    "hh020": {"2": "rent", "3": "reduced rent", "4": "free", "1": "owner"},
}
_ACTIVITIES_FROM_CODE_1 = {
    "pl032": "employed unemployed retired disabled student other other other",
    "pl031": (
        "employed employed employed employed unemployed student retired disabled other other other"
    ),
    "pl030": "employed employed unemployed student retired disabled other other other",
}
# The R file's activity stands in where the P file has none.
_REGISTERED_ACTIVITIES_FROM_CODE_1 = {
    "rb211": _ACTIVITIES_FROM_CODE_1["pl032"],
    "rb210": "employed unemployed retired other",
}
# Earnings, self-employment and the personal benefits. Each is gross (G) or net (N).
_PERSONAL_INCOMES = ("py010", "py050", "py090", "py100", "py110", "py120", "py130", "py140")
_WANTED = {
    *("hb010", "hb020", "hb030", "hy020", "hx010", "hx040", "hx050", "hh020", "hh021", "vhrentaa"),
    *("db010", "db020", "db030", "db040", "db050", "db060", "db090", "db100"),
    *("rb010", "rb020", "rb030", "rb080", "rb081", "rb090", "rb290", "rx020", "rx030"),
    *("rx010", "rb082", "rb210", "rb211"),
    *("pb040", "pb150", "px020", "px030", "py021n", "py021g"),
    *("pb010", "pb020", "pb030", "pb220a", "pe040", "pe041", "pl050", "pl051", "pl051a"),
    *_ACTIVITIES_FROM_CODE_1,
    *eu_silc_pensions.COLUMNS,
    *(f"{income}g" for income in _PERSONAL_INCOMES),
    *(f"{income}n" for income in _PERSONAL_INCOMES),
}
_EU = "AT BE BG CY CZ DE DK EE EL ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK"
# INE's public files have 1 to 3 where Eurostat's have words.
_IS_NON_EU = {
    **dict.fromkeys(("loc", "eu", "1", "2", *_EU.lower().split()), False),
    **dict.fromkeys(("oth", "other", "3"), True),
}
# The age of a member of whom we know only that P lacks them. It is inside the youngest band.
_AGE_OF_A_CHILD = 7.0
# Ages at the end of the income year, and then those at the interview.
_AGES = ("rx020", "rb081", "rx010", "rb082")
_YOUNGEST_ADULT = 14  # P has those who are 16 at the interview, which is after the income year
_TOP_CODED_SIZE = 6  # where HX040 stops in Malta's files


def locate(named: Mapping[str, Path], role: Role) -> dict[str, Path]:
    """Find the H file's companions, whose names differ from its own in one letter."""
    path = named["households"]
    # Some public files come without the two registers.
    has_a_register = any(
        file_sets(path, partial(_companion_names, [part])) for part in ("register", "members")
    )
    parts = ["register", "members", "adults"] if has_a_register else ["adults"]
    wanted = "an H file with its D, R and P files"
    return find_file_set(path, partial(_companion_names, parts), wanted)


def _companion_names(parts: Collection[str], name: str) -> list[dict[str, str]]:
    """Return the names of these parts for each h in a name, since any may be the file's letter."""
    positions = [position for position, character in enumerate(name) if character == "h"]
    return [
        {part: name[:position] + _LETTERS[part] + name[position + 1 :] for part in parts}
        for position in positions
    ]


def read(files: Mapping[str, InputFile], source: SurveySource, role: Role, notes: Notes) -> Survey:
    """Read the households and their members. Incomes are of the year before the survey's."""
    sheets = open_sheets(files, source, _ID_COLUMNS, notes, _WANTED.__contains__)
    sheet = sheets["households"]
    for part in sheets:
        _check_wave(sheets[part], _LETTERS[part], sheet)
    households = _interviewed_households(sheet, source)
    if "register" in sheets:
        households, members = _with_registers(sheets, households, notes)
    else:
        households, members = _without_registers(sheets, households, notes)
    if "farms" in members.columns:
        households = households.join(_farmers(members), on=_ID, how="left")
    if COMPANY_CAR in members.columns:
        cars = members.select(_ID, pl.col(COMPANY_CAR).fill_null(0))
        by_household = cars.group_by(_ID).agg(sum_in_order(COMPANY_CAR))
        households = households.join(by_household, on=_ID, how="left")
    _note_origin(sheet, notes)
    _warn_of_euros(sheet, source, notes)
    survey_year = checks.usual_year(sheet, "hb010")
    households = eu_silc_pensions.with_private_pensions(
        households,
        sheet,
        sheets["adults"],
        _households_of_adults(sheets["adults"], members),
        survey_year or (source.year + 1 if source.year else None),
        source,
        notes,
    )
    return Survey(
        households,
        members.drop("person_id", "farms", "earnings", COMPANY_CAR, strict=False),
        income_year=survey_year - 1 if survey_year else None,
        has_exact_ages="members" in sheets and not _are_grouped(members["age"]),
    )


def _households_of_adults(adults: Sheet, members: pl.DataFrame) -> pl.Series:
    """Return the household of each row of the P file, by the R file if there is one."""
    if "person_id" not in members.columns:
        return adults.serials("px030")
    return adults.serials("pb030").replace_strict(members["person_id"], members[_ID])


def _check_wave(sheet: Sheet, letter: str, households: Sheet) -> None:
    """Check a file's year and country. Ids repeat between waves, so mixed files would join."""
    for variable, meaning in (("b010", "year"), ("b020", "country")):
        column = letter + variable
        if column in sheet and f"h{variable}" in households:
            is_other = sheet.text(column) != households.text(f"h{variable}")[0]
            message = (
                f"is not the {meaning} of the first row of {households.place}. Use the files of one"
                " country and year."
            )
            sheet.refuse(is_other, column, message, quote=True)


def _interviewed_households(sheet: Sheet, source: SurveySource) -> pl.DataFrame:
    """Return what the H file says of each household."""
    columns = {
        _ID: sheet.ids("hb030", serial=True),
        "income": checks.incomes(sheet, "hy020", source),
    }
    if "hx040" in sheet:
        columns["persons"] = checks.sizes(sheet, "hx040")
    if column := sheet.first_filled(*_TENURES):
        columns["tenure"] = sheet.recoded(column, _TENURES[column])
    return pl.DataFrame(columns | _location_and_design(sheet))


def _location_and_design(sheet: Sheet) -> dict[str, pl.Series]:
    """Return these columns of the D file, or of an H file into which it has been merged."""
    columns = {}
    if "db040" in sheet:
        columns["region"] = sheet.text("db040").str.to_uppercase().str.slice(0, 3)  # NUTS 1
    if "db100" in sheet:
        columns["urbanisation"] = sheet.recoded("db100", checks.URBANISATION)
    if "db050" in sheet:
        columns[STRATUM] = sheet.text("db050")
    if "db060" in sheet:
        columns[PSU] = sheet.text("db060")
    return columns


def _with_registers(
    sheets: Mapping[str, Sheet], households: pl.DataFrame, notes: Notes
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Return the households with their weights from D, and the members from R and P."""
    interviewed = HouseholdIds(sheets["households"], "hb030", households[_ID])
    register_ids = sheets["register"].ids("db030", serial=True)
    member_ids = sheets["members"].ids("rb030", serial=True)
    adult_ids = sheets["adults"].ids("pb030", serial=True)

    registered = HouseholdIds(sheets["register"], "db030", register_ids)
    households = households.join(_register_columns(registered, interviewed), on=_ID, how="left")
    members = _registered_members(sheets["members"], member_ids, interviewed, notes)
    if not member_ids.has_nulls():
        is_unknown = ~adult_ids.is_in(member_ids.implode())
        message = f"is not in {sheets['members'].place}. Check that the files belong together."
        sheets["adults"].refuse(is_unknown, "pb030", message, quote=True)
    adults = pl.DataFrame({"person_id": adult_ids} | _adult_traits(sheets["adults"], notes))
    raise_problems(*sheets.values())
    # Where both files have a trait, R's is kept, because it also covers children.
    adults = adults.drop(set(members.columns) - {"person_id"}, strict=False)
    register = sheets["members"]
    if "activity" not in adults.columns:
        members = members.with_columns(**_activity(register, _REGISTERED_ACTIVITIES_FROM_CODE_1))
        raise_problems(register)
    households = _with_whole_sizes(households, members, notes)
    households = _with_children_of_grouped_ages(households, sheets["households"], members)
    return households, members.join(adults, on="person_id", how="left")


def _with_whole_sizes(
    households: pl.DataFrame, members: pl.DataFrame, notes: Notes
) -> pl.DataFrame:
    """Return the households with sizes that are counted from R, where HX040 is top-coded."""
    if "persons" not in households.columns or households["persons"].max() != _TOP_CODED_SIZE:
        return households
    sizes = members.group_by(_ID).len()
    counted = households[_ID].replace_strict(sizes[_ID], sizes["len"], return_dtype=pl.Float64)
    is_top_coded = (households["persons"] == _TOP_CODED_SIZE) & (counted > _TOP_CODED_SIZE)
    message = f"Households whose HX040 stops at {_TOP_CODED_SIZE}. Their members were counted in R."
    notes.info("top_coded_size", is_top_coded.sum(), message)
    return households.with_columns(persons=counted.zip_with(is_top_coded, households["persons"]))


def _with_children_of_grouped_ages(
    households: pl.DataFrame, sheet: Sheet, members: pl.DataFrame
) -> pl.DataFrame:
    """Return the households with children from HX050, if ages come in groups, as Malta's do."""
    if not (_are_grouped(members["age"]) and "hx050" in sheet and "persons" in households.columns):
        return households
    scales = pl.DataFrame({_ID: sheet.serials("hb030"), "scale": sheet.numbers("hx050")})
    joined = households.join(scales, on=_ID, how="left", maintain_order="left")
    children = _children(joined["persons"], joined["scale"])
    if children.has_nulls() or ((children < 0) | (children >= joined["persons"])).any():
        return households
    return households.with_columns(children=children)


def _are_grouped(ages: pl.Series) -> bool:
    """Return whether so many members have so few ages that these stand for five-year groups."""
    return len(ages) >= 100 and ages.n_unique() <= 20


def _register_columns(registered: HouseholdIds, interviewed: HouseholdIds) -> pl.DataFrame:
    """Return each household's weight from the D file, and what else H lacks."""
    register = registered.sheet
    checks.refuse_households_without_rows(registered, interviewed)
    # A register may also list households that gave no interview. They have no weight.
    weights = register.numbers("db090")
    has_responded = registered.ids.is_in(interviewed.ids.implode())
    if "db090" in register:
        message = "is missing. Fill it in, or remove the household."
        register.refuse(has_responded & register.text("db090").is_null(), "db090", message)
    register.refuse(weights < 0, "db090", "is negative. Correct it, or remove the household.")
    if not interviewed.ids.has_nulls():
        message = (
            f"has a weight, but no row in {interviewed.sheet.place}. Check that the files belong"
            " together and are whole."
        )
        register.refuse(~has_responded & (weights > 0), "db030", message, quote=True)
    columns = {_ID: registered.ids, "weight": weights} | _location_and_design(register)
    already_known = _location_and_design(interviewed.sheet)
    return pl.DataFrame(columns).drop(already_known, strict=False)


def _registered_members(
    sheet: Sheet, person_ids: pl.Series, households: HouseholdIds, notes: Notes
) -> pl.DataFrame:
    """Return what the R file says of each member."""
    if "rx030" in sheet:
        household_ids = sheet.serials("rx030", required=True)
    else:
        household_ids = person_ids.str.head(-2)  # a person's id is the household's and two digits
    checks.refuse_unmatched_members(HouseholdIds(sheet, "rb030", household_ids), households)
    columns = {_ID: household_ids, "person_id": person_ids, "age": _member_ages(sheet)}
    if "rb090" in sheet:
        columns["male"] = sheet.recoded("rb090", _IS_MALE)
    if sheet.first_filled("rb290"):
        columns["non_eu_citizen"] = _is_non_eu(sheet, "rb290", notes)
    return pl.DataFrame(columns)


def _member_ages(sheet: Sheet) -> pl.Series:
    """Return each age at the end of the income year, as in Eurostat's equivalence scale."""
    for column in ("rx020", "rb081"):
        if column in sheet and not sheet.cells[column].has_nulls():
            return checks.ages(sheet, column)
    lacks_birth_years = "rb080" not in sheet or sheet.cells["rb080"].has_nulls()
    if lacks_birth_years and sheet.first_filled(*_AGES):
        return _first_stated_ages(sheet)
    survey_year = sheet.numbers("rb010", required=True)
    birth_year = sheet.numbers("rb080", required=True)
    # Fieldwork may run into the next year, and meet a baby who was born in it.
    return checks.ages(sheet, "rb080", (survey_year - 1 - birth_year).replace(-2, -1))


def _first_stated_ages(sheet: Sheet) -> pl.Series:
    """Return each member's age from the first variable that has it."""
    names = [name for name in _AGES if sheet.first_filled(name)]
    column = names[0]
    ages = pl.select(pl.coalesce(sheet.numbers(name) for name in names)).to_series()
    sheet.refuse(ages.is_null(), column, "is missing. Fill it in, or remove the row.")
    return checks.ages(sheet, column, ages)


def _without_registers(
    sheets: Mapping[str, Sheet], households: pl.DataFrame, notes: Notes
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Return the households and members from H and P alone.

    The median weight of a household's adults stands in for its own.
    """
    sheet = sheets["households"]
    adult_sheet = sheets["adults"]
    household_ids = adult_sheet.serials("px030", required=True)
    checks.refuse_unmatched_members(
        HouseholdIds(adult_sheet, "px030", household_ids),
        HouseholdIds(sheet, "hb030", households[_ID]),
    )
    columns = {_ID: household_ids, "age": checks.ages(adult_sheet, "px020")}
    if (columns["age"] < _YOUNGEST_ADULT).sum() > len(adult_sheet) / 2:
        adult_sheet.complain(
            "has the numbers of age bands in PX020, and not ages. Give each band an age in it, as"
            " in recode: {PX020: {1: 17, 2: 22}}."
        )
    if "pb150" in adult_sheet:
        columns["male"] = adult_sheet.recoded("pb150", _IS_MALE)
    columns |= _adult_traits(adult_sheet, notes)
    columns["weight"] = checks.weights(adult_sheet, "pb040")
    adults = pl.DataFrame(columns)
    children = _children_from_scale(sheet)
    raise_problems(sheet, adult_sheet)

    by_household = adults.group_by(_ID).agg(pl.col("weight").median(), adults=pl.len())
    households = households.with_columns(children=children).join(by_household, on=_ID)
    notes.warn(
        "no_registers",
        len(households),
        "Households without the D and R files. Their weight is their adults' PB040, children follow"
        " from HX050, and members who are not in P count as aged under 15.",
    )
    others = (pl.col("persons") - pl.col("adults")).clip(0).cast(pl.UInt32)
    young = households.select(pl.col(_ID).repeat_by(others).explode()).drop_nulls()
    members = pl.concat(
        [adults.drop("weight"), young.with_columns(age=_AGE_OF_A_CHILD)], how="diagonal"
    )
    return households.drop("adults"), members


def _children(persons: pl.Series, scale: pl.Series) -> pl.Series:
    """Return the number of members under 14, by solving the modified OECD scale for it.

    scale = 0.5 + 0.5 * persons - 0.2 * children
    """
    return ((0.5 + 0.5 * persons - scale) / 0.2).round()


def _children_from_scale(sheet: Sheet) -> pl.Series:
    """Return the number of members under 14 that the H file's size and scale imply."""
    persons = checks.sizes(sheet, "hx040")
    children = _children(persons, sheet.numbers("hx050", required=True))
    is_impossible = (children < 0) | (children >= persons)
    sheet.refuse(is_impossible, "hx050", "is not the modified OECD scale of HX040.")
    return children


def _activity(sheet: Sheet, variables: Mapping[str, str]) -> dict[str, pl.Series]:
    """Return the trait `activity`, from the first of these variables that the file has, if any."""
    column = sheet.first_filled(*variables)
    if column is None:
        return {}
    activities = variables[column].split()
    meanings = {str(code): activity for code, activity in enumerate(activities, 1)}
    return {"activity": sheet.recoded(column, meanings)}


def _adult_traits(sheet: Sheet, notes: Notes) -> dict[str, pl.Series]:
    """Return what the P file says of each adult, from whichever variables it has."""
    traits = _activity(sheet, _ACTIVITIES_FROM_CODE_1)
    if column := sheet.first_filled("pe041", "pe040"):
        # The first digit is the level in every edition of ISCED.
        level = sheet.text(column).str.slice(0, 1).cast(pl.Int64, strict=False)
        traits["higher_education"] = level >= 5
    if "pb220a" in sheet:
        traits["non_eu_citizen"] = _is_non_eu(sheet, "pb220a", notes)
    if column := sheet.first_filled("py021n", "py021g"):
        traits[COMPANY_CAR] = sheet.numbers(column)

    gross_or_net = [sheet.first_filled(f"{name}g", f"{name}n") for name in _PERSONAL_INCOMES]
    income_columns = [column for column in gross_or_net if column]
    occupation = sheet.first_filled("pl051a", "pl051", "pl050")
    if occupation and income_columns and "activity" in traits:
        incomes = pl.DataFrame([sheet.numbers(column) for column in income_columns])
        traits["earnings"] = incomes.sum_horizontal()
        is_in_agriculture = sheet.text(occupation).str.starts_with("6")  # ISCO's major group
        traits["farms"] = is_in_agriculture & (traits["activity"] == "employed")
    return traits


def _is_non_eu(sheet: Sheet, column: str, notes: Notes) -> pl.Series:
    """Return who is a citizen neither of the EU nor of the survey's country."""
    home_country = (notes.country or "").lower()
    return sheet.recoded(column, _IS_NON_EU | {home_country: False})


def _farmers(members: pl.DataFrame) -> pl.DataFrame:
    """Return whether each household's main earner farms. Of equal earners, the older counts."""
    main_earner_first = members.sort("earnings", "age", "farms", descending=True, nulls_last=True)
    farmer = pl.col("farms").first().fill_null(False).cast(pl.Float64)
    return main_earner_first.group_by(_ID).agg(farmer=farmer)


def _note_origin(households: Sheet, notes: Notes) -> None:
    """Warn if the files are another country's, and credit INE if they are its public ones."""
    if "hb020" in households:
        checks.rows_of_country(households, "hb020", notes)
    if "vhrentaa" in households:
        notes.info(
            "source",
            len(households),
            "Households of the Encuesta de Condiciones de Vida. Source: INE. Results calculated "
            "from its files are the user's responsibility.",
        )


def _warn_of_euros(households: Sheet, source: SurveySource, notes: Notes) -> None:
    """Warn if the amounts were converted to euros, as Eurostat's are, and stay so."""
    if source.exchange_rate or "hx010" not in households:
        return
    rates = households.numbers_or_nulls("hx010").drop_nulls()
    if len(rates) and (rates != 1).all():
        message = (
            "Households whose income is in euros, although HX010 shows another national currency."
            f" If the study is in that, give this survey exchange_rate: {rates[0]:g}, and otherwise"
            " exchange_rate: 1."
        )
        notes.warn("income_in_euros", len(households), message)


FORMAT = SurveyFormat(
    title="EU-SILC",
    description=(
        "These are the D, H, R and P files of the EU's income survey, for one country and year."
        " They record no spending."
    ),
    records_spending=False,
    position=30,
    layout=Layout(
        weight=("db090", "pb040"),
        income=("hy020",),
        registers=("register",),
        persons=("members", "adults"),
        household_of_person=("rx030", "px030"),
        person_digits=2,
    ),
    locate=locate,
    read=read,
)
