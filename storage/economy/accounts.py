"""Emission accounts, as a table of `region`, `sector`, `gas` and `tonnes` of CO2 equivalent."""

import re
from collections.abc import Sequence
from typing import Any

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.reference.regions import is_part, region_code, split_label
from whopays.catalog.study.economy import EmissionAccounts
from whopays.catalog.study.sources import File
from whopays.catalog.tables.cubes import ALL_GASES, CO2, TONNES, gas_of, is_label_of
from whopays.storage.files import InputFile
from whopays.storage.surveys.mapping import open_sheet
from whopays.storage.tabular import workbooks
from whopays.storage.tabular.archives import unpacked
from whopays.storage.tabular.sheet import Sheet

_SCHEMA = {"region": pl.String, "sector": pl.String, "gas": pl.String, "tonnes": pl.Float64}


def read_accounts(
    file: InputFile, settings: EmissionAccounts, year: int | None, country: str | None, notes: Notes
) -> pl.DataFrame:
    """`year` is the table's, and `country` that of a national one."""
    if settings.year and year and settings.year != year:
        message = f"The emissions are of {settings.year}, and the table is of {year}."
        notes.warn("accounts_year", 1, message)
    year = settings.year or year
    if settings.format == "table":
        return _read_long(file, settings, year, country, notes)
    content = unpacked(file.read(), file.place)
    sheets = workbooks.open_workbook(content, settings.sheet, file.place)
    cells = {title: workbooks.rows_of(sheet, content, title) for title, sheet in sheets.items()}
    if settings.format == "wiod":
        rows = [
            (title, label, CO2, amount * TONNES["kt"])
            for title, own in cells.items()
            if len(title) == 3
            for label, amount in _amounts_in(own, year, f"{file.place}, sheet {title}")
            if amount is not None
        ]
    else:
        rows = _ine_rows(_amounts_in(next(iter(cells.values())), year, file.place))
    if not rows:
        raise InputError(Problem(f"has no accounts in the format {settings.format}.", file.place))
    return pl.DataFrame(rows, _SCHEMA, orient="row")


def of_year(sheet: Sheet, year: int | None) -> Sheet:
    """The rows of this year, if the sheet has years."""
    if "year" not in sheet:
        return sheet
    years = sheet.serials("year", required=True)
    if year is None and years.n_unique() == 1:
        return sheet
    if not (years == str(year)).any():
        raise _other_years(years.drop_nulls().unique().sort().to_list(), year, sheet.place)
    return sheet.filtered(years == str(year))


def _other_years(years: Sequence[str], year: int | None, place: str) -> InputError:
    message = f"holds {listed(years, 30)}{f', and not {year}' if year else ''}."
    return InputError(Problem(f"{message} Give it one of them as year.", place))


def _read_long(
    file: InputFile, settings: EmissionAccounts, year: int | None, country: str | None, notes: Notes
) -> pl.DataFrame:
    sheet = of_year(open_sheet(file, settings, "sector", notes), year)
    sectors = sheet.text("sector", required=True)
    amounts = sheet.numbers("emissions", required=True)
    gases = sheet.text("gas", required=True) if "gas" in sheet else pl.Series([CO2] * len(sheet))
    is_joined = (
        "country" not in sheet and not country and sectors.cast(pl.String).str.contains("_").all()
    )
    if is_joined:
        pairs = [split_label(label or "") for label in sectors]
        regions, sectors = (pl.Series(own) for own in zip(*pairs, strict=True))
    elif country and "country" not in sheet:
        regions = pl.Series([country] * len(sheet))
    else:
        regions = sheet.text("country", required=True)
    refuse(sheet.problems)
    table = pl.DataFrame({"region": regions, "sector": sectors, "gas": gases.str.to_lowercase()})
    codes = {own: own if is_part(own) else region_code(own) for own in regions.unique()}
    plain = table.select(
        pl.col("region").replace_strict(codes), "gas", pl.col("sector").str.to_lowercase()
    )
    sheet.refuse(
        plain.is_duplicated(), "sector", "has two lines for one country and gas. Keep one."
    )
    tonnes = amounts * _tonnes(sheet, settings.unit)
    refuse(sheet.problems)
    return _in_equivalents(
        table.with_columns(tonnes=tonnes), settings.equivalents, file.place, notes
    )


def _tonnes(sheet: Sheet, unit: str | None) -> pl.Series | float:
    if "unit" not in sheet:
        return TONNES[unit or "tonne"]
    words = (
        sheet.text("unit", required=not unit)
        .cast(pl.String)
        .str.to_lowercase()
        .str.extract(r"^(\w+)")
    )
    tonnes = words.replace_strict(TONNES, default=TONNES.get(unit or ""), return_dtype=pl.Float64)
    message = "is no unit of weight that is known. Give the emissions their unit."
    sheet.refuse(tonnes.is_null() & words.is_not_null(), "unit", message, quote=True)
    if unit:
        sheet.refuse(
            tonnes != TONNES[unit], "unit", f"is not the study's, {unit}. Correct one.", quote=True
        )
    return tonnes


def _in_equivalents(
    table: pl.DataFrame, equivalents: bool | None, place: str, notes: Notes
) -> pl.DataFrame:
    """Each greenhouse gas once. Eurostat has a gas both by weight, and as in CH4_CO2E."""
    names = table["gas"].unique().sort().to_list()
    gases: dict[str, str] = {}
    warming: dict[str, float] = {}
    factor: float | None
    for name in sorted(names, key=lambda name: not name.endswith("_co2e")):
        plain = name.removesuffix("_co2e")
        if is_label_of("all_gases", name):
            gas, factor = ALL_GASES, 1.0
        elif (known := gas_of(plain)) and "bio" not in name:
            gas = known[0]
            factor = 1.0 if equivalents or plain != name or known[0] == CO2 else known[1]
            if factor is None or (factor != 1 and equivalents is None):
                message = (
                    f"has {name}. Add equivalents: true if the amounts are in CO2 equivalent, or"
                    " false if they are the weights of CH4, N2O or SF6."
                )
                raise InputError(Problem(message, place))
        else:
            continue
        if f"{name}_co2e" not in gases and (gas != ALL_GASES or gas not in gases.values()):
            gases[name], warming[name] = gas, float(factor)
    if len(set(gases.values())) > 1:
        gases = {name: gas for name, gas in gases.items() if gas != ALL_GASES}
    if not gases:
        raise InputError(
            Problem(
                f"has no greenhouse gas, but {listed(names)}. Call them co2, ch4 and so on.", place
            )
        )
    others = [name for name in names if name not in gases]
    message = (
        "Gases that were left out, as totals, repeats, biogenic or not known to warm:"
        f" {listed(others)}."
    )
    notes.warn("gases_left_out", len(others), message)
    return table.filter(pl.col("gas").is_in(list(gases))).with_columns(
        pl.col("gas").replace_strict(gases),
        pl.col("tonnes") * pl.col("gas").replace_strict(warming, return_dtype=pl.Float64),
    )


def _amounts_in(
    rows: list[list[Any]], year: int | None, place: str
) -> list[tuple[str, float | None]]:
    """Labels and one year's amounts, from a sheet with the years along a row."""
    for number, row in enumerate(rows):
        found = (
            re.fullmatch(r"((?:19|20)\d\d) ?(\(\w\))?", workbooks.cell_text(c).strip()) for c in row
        )
        if years := {own[1]: column for column, own in enumerate(found) if own}:
            if str(year) not in years:
                raise _other_years(sorted(years), year, place)
            cells = [(str(own[0]).strip(), own[years[str(year)]]) for own in rows[number + 1 :]]
            for line, (label, cell) in enumerate(cells, number + 2):
                if isinstance(cell, str) and cell.strip() not in ("", ".."):
                    raise InputError(
                        Problem(f"{label} has no number.", f"{place}, row {line}", cell=cell)
                    )
            return [
                (label, None if isinstance(cell, str) else cell) for label, cell in cells if label
            ]
    raise InputError(Problem("has no row of years. Check the accounts' format.", place))


def _ine_rows(cells: list[tuple[str, float | None]]) -> list[tuple[str, str, str, float]]:
    """A block for each substance. Those numbered 1.1, 1.2 and so on are the greenhouse gases."""
    rows, gas = [], None
    for label, amount in cells:
        if heading := re.match(r"(\d+\.\d*) ?- ?(\w+)", label):
            is_gas = re.fullmatch(r"1\.\d+", heading[1]) and "CO2 equivalente" in label
            gas = heading[2].casefold() if is_gas else None
        elif gas and amount is not None:
            rows.append(("ES", label.partition(":")[0], gas, amount * TONNES["kt"]))
    return rows


def read_concordance(file: InputFile, settings: File, notes: Notes) -> pl.DataFrame:
    """`from` a label `to` a sector of the table: columns with these names, or the only two."""
    sheet = open_sheet(file, settings, "from", notes)
    names = (
        sheet.cells.columns if sheet.cells.width == 2 and "from" not in sheet else ["from", "to"]
    )
    table = pl.DataFrame(
        {
            ours: sheet.text(own, required=True)
            for ours, own in zip(("from", "to"), names, strict=True)
        }
    )
    refuse(sheet.problems)
    return table
