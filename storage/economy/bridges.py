"""A bridge from COICOP to a table's sectors, as `coicop`, `sector` and a `share` or an `amount`."""

import re

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.reference import nace
from whopays.catalog.reference.codes import ALL, TOTAL, covers, parse_code
from whopays.catalog.study.economy import BridgeFile
from whopays.catalog.tables.cubes import is_label_of
from whopays.catalog.tables.totals import strangers_to_nace, totals_among
from whopays.storage.economy.accounts import rows_of_year
from whopays.storage.economy.workbook import rows_by_sheet, workbook_content
from whopays.storage.files import InputFile
from whopays.storage.surveys.mapping import open_sheet
from whopays.storage.tabular.sheet import Sheet

ROUNDING = 0.011  # in the sum of a code's shares


def read_bridge(
    file: InputFile, settings: BridgeFile, year: int | None, notes: Notes
) -> pl.DataFrame:
    """Return a bridge's entries: `country`, `coicop`, `sector`, `share` and `amount`.

    Each code's shares add up to 1. `amount` is null where the file has shares, and `country` where
    an entry is for all countries. `year` is the input-output table's.
    """
    year = settings.year or year
    if settings.format == "ons":
        return _as_shares(_read_ons(file, year), has_amounts=True)
    sheet = rows_of_year(open_sheet(file, settings, "sector", notes), year)
    is_total = pl.Series([is_label_of("totals", label or "") for label in sheet.text("sector")])
    message = "Rows of totals in the bridge, which were left out."
    notes.info("bridge_totals", is_total.sum(), message)
    sheet = sheet.filtered(~is_total)
    is_wide = "coicop" not in sheet and any(map(parse_code, sheet.cells.columns))
    table = _read_wide(sheet) if is_wide else _read_long(sheet)
    has_shares = "share" in sheet
    if not (has_shares and _share_gaps(table).le(ROUNDING).all()):
        table = _without_totals(table, notes)
    if has_shares:
        _check_shares(table, sheet, notes)
    refuse(sheet.problems)
    entries = _as_shares(table, has_amounts=not has_shares)
    return entries if has_shares else _with_amounts_once(entries, notes)


def _with_amounts_once(entries: pl.DataFrame, notes: Notes) -> pl.DataFrame:
    """Take the amounts from a code that is the sum of the codes under it. Its shares stay."""
    parts = []
    for of_country in entries.partition_by("country"):
        sums = of_country.group_by("coicop").agg(pl.col("amount").cum_sum().last())
        spent = dict(sums.sort("coicop").iter_rows())
        totals: list[str] = []
        for code in sorted(spent, key=lambda code: 0 if code in (ALL, TOTAL) else -len(code)):
            under = [part for part in spent if part not in (code, *totals) and covers(code, part)]
            if abs(sum(spent[part] for part in under) - spent[code]) <= ROUNDING * spent[code]:
                totals.append(code)
        message = f"Codes of the bridge that add up others, and weigh nothing: {listed(totals)}."
        notes.info("bridge_totals", len(totals), message)
        is_total = pl.col("coicop").is_in(totals)
        parts.append(of_country.with_columns(pl.col("amount") * ~is_total))
    return pl.concat(parts) if parts else entries


def _share_gaps(table: pl.DataFrame) -> pl.Series:
    """Return, in each row, by how much its code's shares miss 1."""
    return table.select((pl.col("value").sum().over("country", "coicop") - 1).abs()).to_series()


def _without_totals(table: pl.DataFrame, notes: Notes) -> pl.DataFrame:
    """Leave out the sectors that are the sum of others for every code, whatever they are called."""
    labels = table["sector"].unique(maintain_order=True).to_list()
    line, cell, values = table.select(
        pl.col("sector").cast(pl.Enum(labels)).to_physical(),
        pl.struct(pl.col("country").fill_null(""), "coicop").rank("dense") - 1,
        "value",
    )
    lines = np.zeros((len(labels), cell.n_unique()))
    lines[line.to_numpy(), cell.to_numpy()] = values.to_numpy()
    candidates = [line for line, label in enumerate(labels) if _may_be_total(label, labels)]
    found = totals_among(lines, labels, strangers_to_nace(labels), candidates)
    totals = [labels[line] for line in found]
    message = (
        f"Sectors of the bridge that are the sum of others, and were left out: {listed(totals)}."
    )
    notes.warn("bridge_totals", len(totals), message)
    return table.filter(~pl.col("sector").is_in(totals))


def _may_be_total(label: str, labels: list[str]) -> bool:
    """Return whether a label may hold others. A sector such as retail may earn half of every price.

    T is a code in NACE, but also stands for a total.
    """
    activity = nace.activity(label)
    if not activity or label == "T":
        return True
    return any(nace.activity(other) & activity for other in labels if other != label)


def _check_shares(table: pl.DataFrame, sheet: Sheet, notes: Notes) -> None:
    """Complain of the codes whose shares are far from adding up to 1, and note the near misses."""
    gap = _share_gaps(table)
    uneven = table.filter(gap > ROUNDING)["coicop"].unique().sort()
    if len(uneven):
        sheet.complain(
            f"has shares that do not add up to 1 for {listed(uneven)}. Correct them, or call the"
            " column amount."
        )
    rounded = table.filter(gap > 1e-9)["coicop"].n_unique()
    notes.info("bridge_rounded", rounded, "Codes whose shares were scaled to add up to 1.")


def _as_shares(table: pl.DataFrame, has_amounts: bool) -> pl.DataFrame:
    """Divide each positive `value` by its code's total."""
    # A running sum adds in one order, so that threads change no digit.
    total = pl.col("value").cum_sum().last().over("country", "coicop")
    return (
        table.filter(pl.col("value") > 0)
        .sort("country", "coicop", "sector")
        .select(
            "country",
            "coicop",
            "sector",
            share=pl.col("value") / total,
            amount=pl.col("value") if has_amounts else pl.lit(None, pl.Float64),
        )
    )


def _read_ons(file: InputFile, year: int | None) -> pl.DataFrame:
    """Read Table 3 of the UK's supply and use tables, which has products by COICOP code."""
    wanted = f"Table 3 - HHFCe {year or 'of the year'}"
    [(title, rows)] = rows_by_sheet(workbook_content(file, "ons"), wanted, file.place).items()
    headings = enumerate(parse_code(str(cell)) for cell in rows[2])
    codes = {column: code for column, code in headings if code}
    entries = []
    for line, row in enumerate(rows, 1):
        if not str(row[0]).startswith("CPA_"):
            continue
        if any(isinstance(row[column], str) for column in codes):
            place = f"{file.place}, {title}, row {line}"
            raise InputError(Problem("has a cell that is no number.", place))
        sector = _nace_label(row[0])
        entries += [(code, sector, row[column]) for column, code in codes.items()]
    schema = {"coicop": pl.String, "sector": pl.String, "value": pl.Float64}
    table = pl.DataFrame(entries, schema, orient="row")
    summed = table.group_by("coicop", "sector").agg(pl.col("value").cum_sum().last())
    if summed.is_empty() or (summed["value"] < 0).any():
        message = (
            f"has no amounts in {title}, or negative ones. Take another year, or save it as a"
            " table."
        )
        raise InputError(Problem(message, file.place))
    return summed.with_columns(country=pl.lit(None, pl.String))


def _nace_label(product: str) -> str:
    """Turn one of the ONS's products into NACE groups or divisions: CPA_C102_3 is 10.2-10.3."""
    groups = re.fullmatch(r"CPA_[A-U](\d\d)(\d)(?:_(\d))?", product.strip())
    if groups:
        division, first, last = groups.groups()
        return f"{division}.{first}-{division}.{last or first}"
    return ";".join(dict.fromkeys(re.findall(r"[A-U](\d\d)", product)))


def _sectors_and_countries(sheet: Sheet) -> pl.DataFrame:
    sectors = pl.DataFrame({"sector": sheet.text("sector", required=True)})
    if "country" in sheet:
        return sectors.with_columns(country=sheet.text("country").str.to_uppercase())
    return sectors.with_columns(country=pl.lit(None, pl.String))


def _values(sheet: Sheet, column: str, required: bool) -> pl.Series:
    values = sheet.numbers(column, required)
    sheet.refuse(values < 0, column, "is negative. A bridge holds no such amount.")
    return values


def _code(label: str | None) -> str | None:
    """Return the COICOP code that a cell holds, which may be `all`."""
    if not label:
        return label
    return ALL if label.casefold() == ALL else parse_code(label)


def _read_long(sheet: Sheet) -> pl.DataFrame:
    """Read a row for each code and sector, with its `share` or else its `amount`."""
    labels = sheet.text("coicop", required=True)
    codes = pl.Series([_code(label) for label in labels], dtype=pl.String)
    sheet.refuse(labels.is_not_null() & codes.is_null(), "coicop", "is no COICOP code.", quote=True)
    message = (
        "has lost its leading zero, as in a spreadsheet. Put it back, and save the column as text."
    )
    sheet.refuse(codes.str.contains(r"^([1-9]$|[2-9]|1[6-9])"), "coicop", message, quote=True)
    column = "amount" if "amount" in sheet and "share" not in sheet else "share"
    values = _values(sheet, column, required=True)
    table = _sectors_and_countries(sheet).with_columns(coicop=codes, value=values)
    if not sheet.problems:
        sheet.refuse(table.drop("value").is_duplicated(), "sector", "has two lines for one code.")
    refuse(sheet.problems)
    return table


def _read_wide(sheet: Sheet) -> pl.DataFrame:
    """Read a row for each sector, with a column of amounts for each code."""
    labels = _sectors_and_countries(sheet)
    sheet.refuse(labels.is_duplicated(), "sector", "has two rows. Keep one, or name their year.")
    headings = {column: parse_code(column) for column in sheet.cells.columns}
    codes = {column: code for column, code in headings.items() if code}
    if any(len(code) == 1 or code[0] > "1" for code in codes.values()):
        sheet.complain("has codes that have lost their leading zero. Save its header as text.")
    tables = []
    for column, code in codes.items():
        amounts = _values(sheet, column, required=False).fill_null(0)
        tables.append(labels.with_columns(coicop=pl.lit(code), value=amounts))
    refuse(sheet.problems)
    return pl.concat(tables)
