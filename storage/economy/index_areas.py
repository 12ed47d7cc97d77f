"""Which column of a price index names its countries, and which country each label means."""

import gettext
import re
import unicodedata
from functools import cache

import polars as pl

from whopays.catalog.reference.regions import is_territory, region_code
from whopays.storage.tabular.sheet import Sheet

# A column with one of these names holds areas, whatever its values are.
_AREA_COLUMN = re.compile(r"(geo|country|ref_area|reference_area|geopolitical_entity)(?![a-z]).*")
# These hold codes that can look like a country's, such as SA for seasonally adjusted.
_OTHER_COLUMN = re.compile(
    r".*(unit|adj|flag|status|freq|measure|transform|method|indic|subject|lang|coicop|source).*"
)
_GROUP_OF_COUNTRIES = re.compile(r"(EA|EU|EEA)(\d\d.*)?|U2|EURO ?(AREA|ZONE).*|EUROPEAN UNION.*")
_LANGUAGES = (
    "bg", "cs", "da", "de", "el", "es", "et", "fi", "fr", "hr", "hu", "it",
    "lt", "lv", "nb", "nl", "pl", "pt", "ro", "sk", "sl", "sv", "tr",
)  # fmt: skip
# Usual names that the ISO standard lacks.
_OTHER_NAMES = {"TURKEY": "TR", "RUSSIA": "RU", "KOREA": "KR", "KOSOVO": "XK", "KOSOVO*": "XK"}


def area_column(sheet: Sheet, taken: set[str]) -> str | None:
    """Return the column of countries, which is known by its name or else by its values.

    `taken` has the columns that are known to hold something else.
    """
    if column := sheet.first_filled("geo", "country"):
        return column
    texts = [
        column.name
        for column in sheet.cells.select(pl.col(pl.String, pl.Categorical, pl.Enum))
        if column.name not in taken and column.count()
    ]
    if column := sheet.first_filled(*filter(_AREA_COLUMN.fullmatch, sheet.cells.columns)):
        return column
    for name in texts:
        if not _OTHER_COLUMN.fullmatch(name) and _holds_areas(sheet.text(name)):
            return name
    return None


def areas(sheet: Sheet, column: str) -> pl.Series:
    """Return each row's area in capitals. A country's name becomes its code."""
    labels = sheet.labelled(column, required=True)
    plain = {label: _plain_area(label) for label in labels.drop_nulls().unique()}
    return labels.replace_strict(plain, default=None, return_dtype=pl.String)


def _holds_areas(labels: pl.Series) -> bool:
    """Return whether at least half of a column's different values are countries or their groups."""
    distinct = labels.drop_nulls().unique()
    worded = distinct.filter(~distinct.str.contains(r"^[\d\W]"))
    found = [area for area in map(_plain_area, worded) if _is_area(area)]
    return 2 * len(found) >= len(distinct)


def _is_area(label: str) -> bool:
    return bool(_GROUP_OF_COUNTRIES.fullmatch(label)) or is_territory(region_code(label))


def _plain_area(label: str) -> str:
    """Return the code in a label such as `ES:Spain` or `España`, or else the label in capitals."""
    text = unicodedata.normalize("NFKC", label).partition(":")[0].strip(" .").upper()
    is_code = len(text) <= 3 or any(character.isdigit() for character in text)
    return text if is_code else _codes_by_name().get(text, text)


@cache
def _codes_by_name() -> dict[str, str]:
    """Return each country's code under its names in English and in Europe's other languages."""
    import pycountry  # Its tables take a moment to load.

    english = {
        getattr(country, kind, country.name): country.alpha_2
        for country in pycountry.countries
        for kind in ("name", "common_name", "official_name")
    }
    codes: dict[str, str] = {}
    for language in _LANGUAGES:
        words = gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True)
        codes |= {words.gettext(name).upper(): code for name, code in english.items()}
    return codes | {name.upper(): code for name, code in english.items()} | _OTHER_NAMES
