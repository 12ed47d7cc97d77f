"""The NUTS 1 regions behind EUROMOD's `drgn1` and `drgn2`, whose numbers differ by country."""

import polars as pl

from whopays.catalog import Notes
from whopays.storage.tabular.sheet import Sheet

COLUMNS = ("drgn1", "drgn2")  # NUTS 1 and NUTS 2

_SPAINS_NUTS_2 = (11, 12, 13, 21, 22, 23, 24, 30, 41, 42, 43, 51, 52, 53, 61, 62, 63, 64, 70)
# The region of each number, where the numbering is known. Those of Hungary and the United Kingdom
# are as the model SimPaths reads them, and the others are from EUROMOD's documentation.
_NUMBERINGS: dict[tuple[str, str], dict[int, str]] = {
    ("ES", "drgn2"): {number: f"ES{number // 10}" for number in _SPAINS_NUTS_2},
    ("HU", "drgn1"): {1: "HU1", 2: "HU2", 3: "HU3"},
    ("IT", "drgn1"): {1: "ITC", 2: "ITH", 3: "ITI", 4: "ITF", 5: "ITG"},
    ("UK", "drgn1"): {
        **{1: "UKC", 2: "UKD", 4: "UKE", 5: "UKF", 6: "UKG", 7: "UKH"},
        **{8: "UKI", 9: "UKJ", 10: "UKK", 11: "UKL", 12: "UKM", 13: "UKN"},
    },
}
# Each of these is a single region of NUTS 1 (model-recalled).
_UNDIVIDED = ("CY", "CZ", "DK", "EE", "HR", "IE", "LT", "LU", "LV", "MT", "SI", "SK")
_NUTS_COUNTRIES = {"GR": "EL", "GB": "UK"}
_NUTS_ENDINGS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_NOT_APPLICABLE = ("-1", "0")


def regions(sheet: Sheet, country: str, notes: Notes) -> pl.Series | None:
    """Return each person's region, or None if the file shows none.

    A value that is no number is the name that the study's `recode` gave it, and stays.
    """
    country = _NUTS_COUNTRIES.get(country, country)
    values = {column: _stated(sheet, column) for column in COLUMNS if column in sheet}
    filled = [column for column in values if values[column].count()]
    named = [column for column in filled if _has_names(values[column])]
    if values and not named and country in _UNDIVIDED and _is_one_number(values.get("drgn1")):
        return pl.repeat(f"{country}0", len(sheet), eager=True)
    if not filled:
        return None

    known = [column for column in filled if (country, column) in _NUMBERINGS]
    column = (named or known or filled)[0]
    stated = values[column]
    numbers = stated.cast(pl.Int64, strict=False)
    households = sheet.serials("idhh").filter(numbers.is_not_null()).n_unique()
    advice = f"Name each as the other survey does, with recode: {{{column}: {{NUMBER: NAME}}}}."
    if (country, column) in _NUMBERINGS:
        numbering = _NUMBERINGS[country, column]
        is_unknown = ~numbers.is_in(list(numbering))
        message = f"has a number that is no region of {country} in EUROMOD. {advice}"
        sheet.refuse(is_unknown, column, message, quote=True)
    elif column == "drgn1":
        numbering = {number: _assumed_region(country, number) for number in _distinct(numbers)}
        message = (
            "Households whose region is assumed from drgn1, which each country numbers its own"
            f" way: 1 as {country}1, and so on. {advice}"
        )
        notes.warn("euromod_regions", households, message)
    else:
        numbering = {}
        message = (
            f"Households with no region, since the numbers of drgn2 are not known for {country}."
            f" {advice}"
        )
        notes.warn("euromod_regions", households, message)
    names = numbers.replace_strict(numbering, default=None, return_dtype=pl.String)
    found = names.zip_with(numbers.is_not_null(), stated)
    return found if found.count() else None


def _stated(sheet: Sheet, column: str) -> pl.Series:
    """Return a column as text, with null where it does not apply."""
    values = sheet.serials(column).str.replace(r"^-1[.,]0+$", "-1")
    return values.set(values.is_in(_NOT_APPLICABLE).fill_null(False), None)


def _has_names(values: pl.Series) -> bool:
    return values.cast(pl.Int64, strict=False).count() < values.count()


def _is_one_number(values: pl.Series | None) -> bool:
    return values is None or values.drop_nulls().n_unique() <= 1


def _distinct(numbers: pl.Series) -> list[int]:
    return numbers.drop_nulls().unique().to_list()


def _assumed_region(country: str, number: int) -> str:
    """Return the region whose code ends in a number. After 9, NUTS goes on with A."""
    if 0 <= number < len(_NUTS_ENDINGS):
        return country + _NUTS_ENDINGS[number]
    return f"{country}{number}"
