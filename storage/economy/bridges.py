"""A bridge from COICOP to a table's sectors, as `coicop`, `sector` and a `share` or an `amount`."""

import re

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.reference.codes import ALL, parse_code
from whopays.catalog.study.economy import BridgeFile
from whopays.catalog.tables.cubes import is_label_of
from whopays.storage.economy.accounts import of_year
from whopays.storage.files import InputFile
from whopays.storage.surveys.mapping import open_sheet
from whopays.storage.tabular import workbooks
from whopays.storage.tabular.archives import unpacked
from whopays.storage.tabular.sheet import Sheet

ROUNDING = 0.011  # in the sum of a code's shares


def read_bridge(
    file: InputFile, settings: BridgeFile, year: int | None, notes: Notes
) -> pl.DataFrame:
    """`amount` is null where the file has shares, and `country` where they are for all."""
    if settings.format == "ons":
        return _shares(_read_ons(file, settings.year or year), has_amounts=True)
    sheet = of_year(open_sheet(file, settings, "sector", notes), settings.year or year)
    is_total = pl.Series([is_label_of("totals", own or "") for own in sheet.text("sector")])
    notes.info(
        "bridge_totals", is_total.sum(), "Rows of totals in the bridge, which were left out."
    )
    sheet = sheet.filtered(~is_total)
    is_wide = "coicop" not in sheet and any(map(parse_code, sheet.cells.columns))
    table = _read_wide(sheet) if is_wide else _read_long(sheet)
    has_shares = "share" in sheet
    total = pl.col("value").sum().over("country", "coicop")
    if has_shares:
        uneven = table.filter((total - 1).abs() > ROUNDING)["coicop"].unique().sort()
        if len(uneven):
            sheet.complain(
                f"has shares that do not add up to 1 for {listed(uneven)}. Correct them, or call"
                " the column amount."
            )
        rounded = table.filter((total - 1).abs() > 1e-9)["coicop"].n_unique()
        notes.info("bridge_rounded", rounded, "Codes whose shares were scaled to add up to 1.")
    refuse(sheet.problems)
    return _shares(table, has_amounts=not has_shares)


def _shares(table: pl.DataFrame, has_amounts: bool) -> pl.DataFrame:
    return (
        table.filter(pl.col("value") > 0)
        .sort("country", "coicop", "sector")
        .select(
            "country",
            "coicop",
            "sector",
            share=pl.col("value") / pl.col("value").cum_sum().last().over("country", "coicop"),
            amount=pl.col("value") if has_amounts else pl.lit(None, pl.Float64),
        )
    )


def _read_ons(file: InputFile, year: int | None) -> pl.DataFrame:
    """Table 3 of the UK's supply and use tables. Its products become NACE groups or divisions."""
    content, title = unpacked(file.read(), file.place), f"Table 3 - HHFCe {year or 'of the year'}"
    ((title, sheet),) = workbooks.open_workbook(content, title, file.place).items()
    rows = workbooks.rows_of(sheet, content, title)
    codes = {j: code for j, cell in enumerate(rows[2]) if (code := parse_code(str(cell)))}
    cells = []
    for number, row in enumerate(rows, 1):
        if str(row[0]).startswith("CPA_"):
            groups = re.fullmatch(r"CPA_[A-U](\d\d)(\d)(?:_(\d))?", row[0].strip())
            divisions = ";".join(dict.fromkeys(re.findall(r"[A-U](\d\d)", row[0])))
            label = (
                f"{groups[1]}.{groups[2]}-{groups[1]}.{groups[3] or groups[2]}"
                if groups
                else divisions
            )
            if any(isinstance(row[j], str) for j in codes):
                raise InputError(
                    Problem("has a cell that is no number.", f"{file.place}, {title}, row {number}")
                )
            cells += [(code, label, row[j]) for j, code in codes.items()]
    table = pl.DataFrame(
        cells, {"coicop": pl.String, "sector": pl.String, "value": pl.Float64}, orient="row"
    )
    summed = table.group_by("coicop", "sector").agg(pl.col("value").cum_sum().last())
    if summed.is_empty() or (summed["value"] < 0).any():
        message = (
            f"has no amounts in {title}, or negative ones. Take another year, or save it as a"
            " table."
        )
        raise InputError(Problem(message, file.place))
    return summed.with_columns(country=pl.lit(None, pl.String))


def _labels(sheet: Sheet) -> pl.DataFrame:
    return pl.DataFrame({"sector": sheet.text("sector", required=True)}).with_columns(
        country=(
            sheet.text("country").str.to_uppercase()
            if "country" in sheet
            else pl.lit(None, pl.String)
        )
    )


def _values(sheet: Sheet, column: str, required: bool) -> pl.Series:
    values = sheet.numbers(column, required)
    sheet.refuse(values < 0, column, "is negative. A bridge holds no such amount.")
    return values


def _read_long(sheet: Sheet) -> pl.DataFrame:
    given = sheet.text("coicop", required=True)
    codes = pl.Series(
        [own and (ALL if own.casefold() == ALL else parse_code(own)) for own in given],
        dtype=pl.String,
    )
    sheet.refuse(given.is_not_null() & codes.is_null(), "coicop", "is no COICOP code.", quote=True)
    message = "has lost its leading zero, as in a spreadsheet. Save the column as text."
    sheet.refuse(codes.str.contains(r"^([1-9]$|[2-9]|1[6-9])"), "coicop", message, quote=True)
    values = _values(
        sheet, "amount" if "amount" in sheet and "share" not in sheet else "share", True
    )
    table = _labels(sheet).with_columns(coicop=codes, value=values)
    if not sheet.problems:
        sheet.refuse(table.drop("value").is_duplicated(), "sector", "has two lines for one code.")
    refuse(sheet.problems)
    return table


def _read_wide(sheet: Sheet) -> pl.DataFrame:
    """A row for each sector, and a column of amounts for each code."""
    labels = _labels(sheet)
    sheet.refuse(labels.is_duplicated(), "sector", "has two rows. Keep one, or name their year.")
    codes = {column: code for column in sheet.cells.columns if (code := parse_code(column))}
    if any(len(code) == 1 or code[0] > "1" for code in codes.values()):
        sheet.complain("has codes that have lost their leading zero. Save its header as text.")
    columns = [
        labels.with_columns(coicop=pl.lit(code), value=_values(sheet, column, False).fill_null(0))
        for column, code in codes.items()
    ]
    refuse(sheet.problems)
    return pl.concat(columns)
