"""A consumption series from Eurostat's national accounts by COICOP, such as nama_10_co3_p3."""

import re

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.reference.codes import TOTAL, parse_code
from whopays.catalog.study.series import SeriesSource
from whopays.storage.economy.eurostat import TIME, VALUE
from whopays.storage.economy.eurostat_choices import one_country, with_plain_codes
from whopays.storage.tabular.sheet import Sheet

CODE_COLUMNS = ("coicop", "coicop18")


def series_of_observations(sheet: Sheet, source: SeriesSource, notes: Notes) -> pl.DataFrame:
    """Return the country's `period`, `good`, `expenditure` and `price`.

    The goods are the broadest codes in the file, such as CP01. A price is Eurostat's implicit
    deflator, or else spending at current prices over its chain-linked volume.
    """
    sheet, _ = one_country(with_plain_codes(sheet), notes.country)
    sheet = sheet.filtered(sheet.cells[VALUE].is_not_null())
    table = sheet.cells.select(
        VALUE,
        period=sheet.text(TIME, required=True),
        good=sheet.text(sheet.first_filled(*CODE_COLUMNS) or "coicop", required=True),
        unit=sheet.text("unit", required=True),
    )
    refuse(sheet.problems)
    message = "is one of two for the same good, period and unit. Keep one."
    sheet.refuse(table.drop(VALUE).is_duplicated(), VALUE, message)
    refuse(sheet.problems)

    goods = _broadest(table["good"].unique().sort().to_list(), sheet.place, notes)
    table = table.filter(pl.col("good").is_in(list(goods)))
    table = table.with_columns(pl.col("good").replace_strict(goods))
    spending_unit, price_unit = _units(table["unit"].unique().sort().to_list(), sheet.place)
    spending = table.filter(unit=spending_unit).select("period", "good", expenditure=VALUE)
    prices = table.filter(unit=price_unit).select("period", "good", price=VALUE)
    series = spending.join(prices, on=["period", "good"], maintain_order="left")
    if price_unit.startswith("CLV"):
        series = series.with_columns(price=pl.col("expenditure") / pl.col("price"))
    if series.is_empty():
        message = f"has no period with both {spending_unit} and {price_unit}. Download both."
        raise InputError(Problem(message, sheet.place))
    message = f"The series has spending in {spending_unit}, and prices from {price_unit}."
    notes.info("series_units", 1, message)
    periods = source.chosen(series["period"].to_list(), sheet.place)
    return series.filter(pl.col("period").is_in(periods))


def _broadest(labels: list[str], place: str, notes: Notes) -> dict[str, str]:
    """Return the plain form of each COICOP code that lies under no other, without the total."""
    parsed = {label: parse_code(label) for label in labels}
    codes = {label: code for label, code in parsed.items() if code and code != TOTAL}
    if not codes:
        message = f"has no COICOP codes, but {listed(labels, 3)}. Download it with codes."
        raise InputError(Problem(message, place))
    goods = {
        label: code
        for label, code in codes.items()
        if not any(code != other and code.startswith(other) for other in codes.values())
    }
    left_out = [label for label in labels if label not in goods]
    message = f"Totals, and parts of other goods, which were left out: {listed(left_out, 4)}."
    notes.info("series_totals", len(left_out), message)
    return goods


def _units(units: list[str], place: str) -> tuple[str, str]:
    """Return the units of spending and of prices or volumes, in the national currency if it can."""
    for currency in ("NAC", "EUR"):
        spending = f"CP_M{currency}"
        pattern = rf"PD\d\d_{currency}|CLV\d\d_M{currency}|CLV_I\d\d"
        prices = [unit for unit in units if re.fullmatch(pattern, unit)]
        # An index of volume has no level, so it comes last.
        prices.sort(key=lambda unit: (not unit.startswith("CLV_I"), unit))
        if spending in units and prices:
            return spending, prices[-1]
    message = (
        f"has {listed(units)}. Download it, with codes, at current prices (CP_MNAC) and with"
        " deflators (such as PD15_NAC) or chain-linked volumes (such as CLV15_MNAC)."
    )
    raise InputError(Problem(message, place))
