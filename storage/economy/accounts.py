"""Emission accounts, as a table of `region`, `sector`, `gas` and `tonnes` of CO2 equivalent."""

import re
from collections.abc import Sequence
from typing import Any, TypeAlias

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.reference.regions import is_part, region_code, split_label
from whopays.catalog.study.economy import EmissionAccounts
from whopays.catalog.study.sources import File
from whopays.catalog.tables.cubes import ALL_GASES, CO2, TONNES, gas_of, is_label_of
from whopays.storage.economy.eurostat_accounts import open_eurostat_accounts, with_remainders
from whopays.storage.economy.workbook import rows_by_sheet, workbook_content
from whopays.storage.files import InputFile
from whopays.storage.surveys.mapping import open_sheet
from whopays.storage.tabular import workbooks
from whopays.storage.tabular.sheet import Sheet

_SCHEMA = {"region": pl.String, "sector": pl.String, "gas": pl.String, "tonnes": pl.Float64}
_EQUIVALENT = "_co2e"  # how Eurostat ends the name of a gas that is in CO2 equivalent
# Units for each inhabitant or euro, percentages and indices.
_RATIO_UNITS = (
    r"(?i)_HAB$|_EUR(_|$)|^PC(_|$)|^I\d\d$|^index|(\bper |/ ?)(cap|inh|head|person|eur|€)"
)

AccountRow: TypeAlias = tuple[str, str, str, float]  # in the order of `_SCHEMA`


def read_accounts(
    file: InputFile, settings: EmissionAccounts, year: int | None, country: str | None, notes: Notes
) -> pl.DataFrame:
    """Read one year's emission accounts, with their own labels for regions and sectors.

    `year` is the input-output table's, and `country` that of a national one.
    """
    if settings.year and year and settings.year != year:
        message = f"The emissions are of {settings.year}, and the table is of {year}."
        notes.warn("accounts_year", 1, message)
    year = settings.year or year
    if settings.format == "table":
        return _read_table(file, settings, year, country, notes)
    sheets = rows_by_sheet(workbook_content(file, settings.format), settings.sheet, file.place)
    if settings.format == "wiod":
        rows = _wiod_rows(sheets, year, file.place)
    else:
        rows = _ine_rows(next(iter(sheets.values())), year, file.place)
    if not rows:
        raise InputError(Problem(f"has no accounts in the format {settings.format}.", file.place))
    return pl.DataFrame(rows, _SCHEMA, orient="row")


def read_concordance(file: InputFile, settings: File, notes: Notes) -> pl.DataFrame:
    """Read links `from` a label `to` a sector of the table.

    They are in the columns with these names, or else in the file's only two.
    """
    sheet = open_sheet(file, settings, "from", notes)
    has_other_names = sheet.cells.width == 2 and "from" not in sheet
    source, target = sheet.cells.columns if has_other_names else ("from", "to")
    links = {"from": sheet.text(source, required=True), "to": sheet.text(target, required=True)}
    refuse(sheet.problems)
    return pl.DataFrame(links)


def rows_of_year(sheet: Sheet, year: int | None) -> Sheet:
    """Keep the rows of this year, if the sheet has years. With only one, `year` may be None."""
    if "year" not in sheet:
        return sheet
    years = sheet.serials("year", required=True)
    if year is None and years.n_unique() == 1:
        return sheet
    if not (years == str(year)).any():
        raise _other_years(years.drop_nulls().unique().sort().to_list(), year, sheet.place)
    return sheet.filtered(years == str(year))


def _other_years(years: Sequence[str], year: int | None, place: str) -> InputError:
    lacking = f", and not {year}" if year else ""
    message = f"holds {listed(years, 30)}{lacking}. Give it one of them as year."
    return InputError(Problem(message, place))


def _read_table(
    file: InputFile, settings: EmissionAccounts, year: int | None, country: str | None, notes: Notes
) -> pl.DataFrame:
    """Read rows of `sector` and `emissions`, with any of `country`, `gas`, `unit` and `year`."""
    eurostat = open_eurostat_accounts(file, settings, notes)
    sheet = open_sheet(file, settings, "sector", notes) if eurostat is None else eurostat
    if eurostat is not None and not settings.year:
        year = _only_year(sheet, year, notes)
    sheet = _without_other_measures(rows_of_year(sheet, year), notes)
    sectors = sheet.text("sector", required=True)
    amounts = sheet.numbers("emissions", required=True)
    gases = sheet.text("gas", required=True) if "gas" in sheet else pl.Series([CO2] * len(sheet))
    if "country" not in sheet and country:
        regions = pl.Series([country] * len(sheet))
    elif "country" not in sheet and sectors.cast(pl.String).str.contains("_").all():
        pairs = [split_label(label or "") for label in sectors]  # such as ES_C19
        regions = pl.Series([region for region, _ in pairs], dtype=pl.String)
        sectors = pl.Series([sector for _, sector in pairs], dtype=pl.String)
    else:
        regions = sheet.text("country", required=True)
    refuse(sheet.problems)

    table = pl.DataFrame({"region": regions, "sector": sectors, "gas": gases.str.to_lowercase()})
    codes = {label: label if is_part(label) else region_code(label) for label in regions.unique()}
    keys = table.select(
        pl.col("region").replace_strict(codes), "gas", pl.col("sector").str.to_lowercase()
    )
    is_kept = _is_in_one_unit(sheet, keys, amounts, settings.unit, notes)
    sheet = sheet.filtered(is_kept)
    message = "has two lines for one country and gas. Keep one."
    sheet.refuse(keys.filter(is_kept).is_duplicated(), "sector", message)
    tonnes = amounts.filter(is_kept) * _tonnes_in_unit(sheet, settings.unit)
    refuse(sheet.problems)
    table = table.filter(is_kept).with_columns(tonnes=tonnes)
    if eurostat is None:
        return _in_co2_equivalent(table, settings.equivalents, file.place, notes)
    spellings = [label for label, code in codes.items() if code == region_code(country or "")]
    if spellings:  # what other countries withhold is of no concern to a national table
        table = table.filter(pl.col("region").is_in(spellings))
    # Eurostat's names say which gases are in CO2 equivalent, so the others are weights.
    table = _in_co2_equivalent(table, bool(settings.equivalents), file.place, notes)
    return table if settings.concordance else with_remainders(table, notes)


def _only_year(sheet: Sheet, year: int | None, notes: Notes) -> int | None:
    """Return the year of a download that has only one, with a warning if the table has another."""
    if "year" not in sheet:
        return year
    years = sheet.serials("year").drop_nulls().unique()
    if len(years) != 1 or not years[0].isdigit():
        return year
    message = f"The emissions are of {years[0]}, and the table is of {year}."
    notes.warn("accounts_year", year not in (None, int(years[0])), message)
    return int(years[0])


def _stated_tonnes(sheet: Sheet) -> pl.Series:
    """Return the tonnes in each row's unit, or null where that is no known weight."""
    words = sheet.text("unit").cast(pl.String).str.to_lowercase().str.extract(r"^(\w+)")
    return words.replace_strict(TONNES, default=None, return_dtype=pl.Float64)


def _without_other_measures(sheet: Sheet, notes: Notes) -> Sheet:
    """Leave out the rows that are no amount of emissions, such as kilograms for each inhabitant."""
    if "unit" not in sheet:
        return sheet
    units = sheet.text("unit").cast(pl.String)
    is_ratio = units.str.contains(_RATIO_UNITS).fill_null(False)
    names = listed(units.filter(is_ratio).unique().sort())
    if is_ratio.all():
        message = f"has emissions only in {names}. Take the whole amounts, in tonnes."
        raise InputError(Problem(message, sheet.place))
    notes.info("accounts_units", is_ratio.sum(), f"Lines in {names}, which were left out.")
    return sheet.filtered(~is_ratio)


def _is_in_one_unit(
    sheet: Sheet, keys: pl.DataFrame, amounts: pl.Series, unit: str | None, notes: Notes
) -> pl.Series:
    """Mark one of the rows that give the same amount in different units.

    It is the one in the study's unit, or else in the smallest, which has been rounded least. Rows
    whose amounts disagree are all kept, and so are refused as repeats.
    """
    if "unit" not in sheet:
        return pl.repeat(True, len(sheet), eager=True)
    rows = keys.with_columns(size=_stated_tonnes(sheet), amount=amounts)
    size = pl.col("size")
    tonnes = size * pl.col("amount")
    rank = pl.when(size == TONNES.get(unit or "", 0)).then(0).otherwise(size)
    rounding = size.max() + 1e-3 * tonnes.abs().max()
    do_agree = (tonnes.max() - tonnes.min() <= rounding).over(keys.columns)
    is_repeat = (do_agree & (rank > rank.min().over(keys.columns))).fill_null(False)
    is_kept = rows.select(~is_repeat).to_series()
    message = "Lines that repeat another in a different unit, which were left out."
    notes.info("accounts_units", (~is_kept).sum(), message)
    return is_kept


def _tonnes_in_unit(sheet: Sheet, unit: str | None) -> pl.Series | float:
    """Return the tonnes in each row's unit, which must agree with any `unit` of the study's."""
    if "unit" not in sheet:
        return TONNES[unit or "tonne"]
    stated = sheet.text("unit", required=not unit)
    tonnes = _stated_tonnes(sheet)
    if unit:
        tonnes = tonnes.fill_null(TONNES[unit])
    message = "is no unit of weight that is known. Give the emissions their unit."
    sheet.refuse(tonnes.is_null() & stated.is_not_null(), "unit", message, quote=True)
    if unit:
        message = f"is not the study's, {unit}. Correct one."
        sheet.refuse(tonnes != TONNES[unit], "unit", message, quote=True)
    return tonnes


def _in_co2_equivalent(
    table: pl.DataFrame, equivalents: bool | None, place: str, notes: Notes
) -> pl.DataFrame:
    """Keep each greenhouse gas once, under our name for it and in tonnes of CO2 equivalent.

    Eurostat has a gas both by weight and as in CH4_CO2E, which is preferred. A total of all gases
    is kept only where it stands alone.
    """
    names = table["gas"].unique().sort().to_list()
    gases: dict[str, str] = {}
    factors: dict[str, float] = {}
    for name in sorted(names, key=lambda name: not name.endswith(_EQUIVALENT)):
        known = _greenhouse_gas(name, equivalents, place)
        if known is None:
            continue
        gas, factor = known
        is_second_total = gas == ALL_GASES and gas in gases.values()
        if f"{name}{_EQUIVALENT}" not in gases and not is_second_total:
            gases[name] = gas
            factors[name] = factor
    if len(set(gases.values())) > 1:
        gases = {name: gas for name, gas in gases.items() if gas != ALL_GASES}
    if not gases:
        message = f"has no greenhouse gas, but {listed(names)}. Call them co2, ch4 and so on."
        raise InputError(Problem(message, place))
    left_out = [name for name in names if name not in gases]
    message = (
        "Gases that were left out, as totals, repeats, biogenic or not known to warm:"
        f" {listed(left_out)}."
    )
    kept = table.filter(pl.col("gas").is_in(list(gases))).with_columns(
        pl.col("gas").replace_strict(gases),
        pl.col("tonnes") * pl.col("gas").replace_strict(factors, return_dtype=pl.Float64),
    )
    # Nothing that warms is lost if what is kept adds up to the file's own total.
    stated_total = float(table.filter(gas=ALL_GASES)["tonnes"].sum())
    is_whole = abs(float(kept["tonnes"].sum()) - stated_total) < 0.005 * stated_total
    record = notes.info if is_whole else notes.warn
    record("gases_left_out", len(left_out), message)
    return kept


def _greenhouse_gas(name: str, equivalents: bool | None, place: str) -> tuple[str, float] | None:
    """Return our name for a gas and the factor to CO2 equivalent, or None if it does not count.

    `equivalents` is the study's word on whether the amounts are in CO2 equivalent already.
    """
    if is_label_of("all_gases", name):
        return ALL_GASES, 1.0
    known = gas_of(name.removesuffix(_EQUIVALENT))
    if known is None or "bio" in name:
        return None
    gas, warming_potential = known
    if equivalents or name.endswith(_EQUIVALENT) or gas == CO2:
        return gas, 1.0
    if warming_potential is None or (warming_potential != 1 and equivalents is None):
        message = (
            f"has {name}. Add equivalents: true if the amounts are in CO2 equivalent, or false if"
            " they are the weights of CH4, N2O or SF6."
        )
        raise InputError(Problem(message, place))
    return gas, float(warming_potential)


def _wiod_rows(
    sheets: dict[str, list[list[Any]]], year: int | None, place: str
) -> list[AccountRow]:
    """Read the JRC's kilotonnes of CO2. Each region has a sheet, named by its three letters."""
    rows = []
    for title, cells in sheets.items():
        if len(title) == 3:
            for label, amount in _amounts_of_year(cells, year, f"{place}, sheet {title}"):
                if amount is not None:
                    rows.append((title, label, CO2, amount * TONNES["kt"]))
    return rows


def _ine_rows(cells: list[list[Any]], year: int | None, place: str) -> list[AccountRow]:
    """Read Spain's kilotonnes, which stand in a block for each substance.

    The blocks numbered 1.1, 1.2 and so on are the greenhouse gases.
    """
    rows = []
    gas = None
    for label, amount in _amounts_of_year(cells, year, place):
        heading = re.match(r"(\d+\.\d*) ?- ?(\w+)", label)
        if heading:
            is_greenhouse_gas = re.fullmatch(r"1\.\d+", heading[1]) and "CO2 equivalente" in label
            gas = heading[2].casefold() if is_greenhouse_gas else None
        elif gas and amount is not None:
            rows.append(("ES", label.partition(":")[0], gas, amount * TONNES["kt"]))
    return rows


def _amounts_of_year(
    rows: list[list[Any]], year: int | None, place: str
) -> list[tuple[str, float | None]]:
    """Return each label with its amount in one year, from a sheet with the years along a row."""
    header, columns = _row_of_years(rows, place)
    if str(year) not in columns:
        raise _other_years(sorted(columns), year, place)
    amounts = []
    for line, row in enumerate(rows[header + 1 :], header + 2):
        label = str(row[0]).strip()
        cell = row[columns[str(year)]]
        if isinstance(cell, str) and cell.strip() not in ("", ".."):
            raise InputError(Problem(f"{label} has no number.", f"{place}, row {line}", cell=cell))
        if label:
            amounts.append((label, None if isinstance(cell, str) else cell))
    return amounts


def _row_of_years(rows: list[list[Any]], place: str) -> tuple[int, dict[str, int]]:
    """Return the position of the first row that holds years, and each year's column."""
    for position, row in enumerate(rows):
        columns = {}
        for column, cell in enumerate(row):
            year = re.fullmatch(r"((?:19|20)\d\d) ?(\(\w\))?", workbooks.cell_text(cell).strip())
            if year:
                columns[year[1]] = column
        if columns:
            return position, columns
    raise InputError(Problem("has no row of years. Check the accounts' format.", place))
