"""Picking one table from a download of Eurostat's, which may hold many.

Where the study does not settle the choice, the error names the key that does.
"""

import re
from typing import Any

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.reference.data import load
from whopays.catalog.reference.regions import region_code
from whopays.catalog.study.economy import EconomySettings
from whopays.catalog.tables.cubes import stated_money
from whopays.storage.economy.eurostat import TIME, VALUE
from whopays.storage.tabular.sheet import Sheet

_IN_EUROS = "MIO_EUR"
_IN_NATIONAL_CURRENCY = "MIO_NAC"


def with_plain_codes(sheet: Sheet) -> Sheet:
    """Put Eurostat's codes in place of the labels that are known."""
    columns = []
    for dimension, patterns in _reference()["labels"].items():
        if dimension in sheet:
            labels = sheet.text(dimension)
            distinct = labels.drop_nulls().unique()
            codes = {label: _code_of_label(label, dimension, patterns) for label in distinct}
            columns.append(labels.replace(codes))
    return sheet.with_columns(columns)


def one_country(sheet: Sheet, country: str | None) -> tuple[Sheet, str]:
    """Keep this country's observations. It may be None where the file has only one."""
    if "geo" not in sheet:
        if country is None:
            raise InputError(
                Problem("names no country. Give the economy its country.", sheet.place)
            )
        return sheet, country
    areas = _with_values(sheet, "geo")
    chosen = [area for area in areas if not country or region_code(area) == region_code(country)]
    if len(chosen) != 1:
        lacking = f", and not {country}" if country else ""
        advice = "Download it with that country." if country else "Give the economy one as country."
        raise InputError(Problem(f"holds {listed(areas, 12)}{lacking}. {advice}", sheet.place))
    return sheet.filtered(sheet.text("geo") == chosen[0]), region_code(chosen[0])


def one_year(sheet: Sheet, year: int | None) -> tuple[Sheet, int | None]:
    """Keep this year's observations. It may be None where only one year has any values."""
    if TIME not in sheet:
        return sheet, None
    years = _with_values(sheet, TIME)
    chosen = [period for period in years if year is None or period == str(year)]
    if len(chosen) != 1:
        message = f"holds {listed(years, 30)}. Give the economy one of them as year."
        raise InputError(Problem(message, sheet.place))
    stated = int(chosen[0]) if chosen[0].isdigit() else None
    return sheet.filtered(sheet.text(TIME) == chosen[0]), stated


def one_money(
    sheet: Sheet, settings: EconomySettings, country: str | None, notes: Notes
) -> tuple[Sheet, dict[str, Any]]:
    """Keep the observations in one unit, and return the `currency` and `unit` that it states.

    The study's currency decides, and then its unit. Without them, millions of euros are taken.
    """
    if "unit" not in sheet or not sheet.cells["unit"].count():
        return sheet, {}
    units = _with_values(sheet, "unit")
    money = {unit: _money(unit, country, settings.currency) for unit in units}
    chosen = units
    for key, wanted in (("currency", settings.currency or "EUR"), ("unit", settings.unit)):
        chosen = [unit for unit in chosen if wanted and money[unit].get(key) == wanted] or chosen
    if _IN_EUROS in chosen:
        chosen = [_IN_EUROS]
    if len(chosen) > 1:
        message = f"has flows in {listed(units)}. Give the economy its currency, or keep one unit."
        raise InputError(Problem(message, sheet.place))
    unit = chosen[0]
    if unit == _IN_NATIONAL_CURRENCY and not (settings.currency or "currency" in money[unit]):
        message = "is in a national currency. Give the economy its currency."
        raise InputError(Problem(message, sheet.place))
    message = f"The file has the table in {listed(units)}. It was read in {unit}."
    notes.info("table_unit", len(units) - 1, message)
    return sheet.filtered(sheet.text("unit") == unit), money[unit]


def _money(unit: str, country: str | None, stated_currency: str | None) -> dict[str, str]:
    money = stated_money(unit)
    if unit == _IN_NATIONAL_CURRENCY and country:
        currency = _reference()["national_currencies"].get(country, "EUR")
        former = _reference()["former_currencies"].get(country)
        if former is None:
            money["currency"] = currency
        elif stated_currency in (former, "EUR"):  # only the study knows which the download has
            money["currency"] = str(stated_currency)
    return money


def _with_values(sheet: Sheet, dimension: str) -> list[str]:
    """Return a dimension's codes that have any value. A bulk file has many that have none."""
    codes = sheet.text(dimension, required=True).filter(sheet.cells[VALUE].is_not_null())
    refuse(sheet.problems)
    found: list[str] = codes.unique().sort().to_list()
    if not found:
        raise InputError(Problem("has no values. Download it with a wider selection.", sheet.place))
    return found


def _code_of_label(label: str, dimension: str, patterns: dict[str, str]) -> str:
    for code, pattern in patterns.items():
        if re.match(pattern, label.casefold()):
            return code
    if dimension == "geo" and not label.isupper():
        import pycountry  # Its tables take a moment to load.

        country = pycountry.countries.get(name=label) or pycountry.countries.get(common_name=label)
        return str(country.alpha_2) if country else label
    return label


def _reference() -> Any:
    return load("economies", "eurostat.yaml")
