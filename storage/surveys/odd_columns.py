"""Warnings about the columns of a plain table that become covariates, and perhaps should not."""

import re
from collections import Counter
from collections.abc import Collection

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.notes import Extent
from whopays.catalog.study.sources import SurveySource
from whopays.catalog.tables.surveys import PSU, STRATUM, column_name
from whopays.storage.surveys.missing_codes import are_categories
from whopays.storage.tabular.labels import plain_spelling
from whopays.storage.tabular.sheet import Sheet

_OUR_COLUMNS = {"household_id", "weight", "income", "persons", "children"}
_SPENDING = re.compile(r"(x|cp)_?(cp)?\d[\d.]*[a-z]?")
_DIVISION = r"(?:0[1-9]|1[0-5])"
# A code of any length after a word for spending, and a detailed one beside any other word.
_LIKE_SPENDING = (
    re.compile(
        r"(?:eur_he|he|e?coicop|exp|expenditure|spend|spending|cons|gasto|x|cp)[_.]*"
        rf"({_DIVISION}(?:[._]?\d){{0,4}})"
    ),
    re.compile(r"(?:\D*[^\d.]|\D*\.)?((?:0[1-9]|1[0-3])(?:[1-9]{2}\d?|(?:[._]\d){2,3}))(?:_\D+)?"),
)
_MOST_LEVELS = 1000  # of a column of categories


def covariates_of(sheet: Sheet, source: SurveySource) -> set[str]:
    """Return the columns of a plain table that are neither ours, nor spending, nor weights."""
    names = set(sheet.cells.columns) - _OUR_COLUMNS - set(map(column_name, source.items))
    if source.replicate_weights:
        replicate = re.compile(re.escape(column_name(source.replicate_weights.prefix)) + r"_?\d+")
        names = {name for name in names if not replicate.fullmatch(name)}
    return {name for name in names if not _SPENDING.fullmatch(name)}


def warn_of_unread_spending(
    sheet: Sheet, covariates: Collection[str], source: SurveySource, notes: Notes
) -> None:
    """Warn of columns such as EUR_HE01121, which look like spending but are not read as such."""
    spending = [name for name in sheet.cells.columns if _SPENDING.fullmatch(name)]
    spending += [column_name(item) for item, code in source.items.items() if code]
    if not spending or notes.survey == "income":
        return
    codes = {}
    unread = 0.0
    for name in sorted(covariates):
        code = _code_in(name)
        if code is None or name not in sheet.spellings:
            continue
        amounts = sheet.numbers_or_nulls(name).drop_nulls().to_numpy()
        if amounts.any() and not are_categories(amounts):
            codes[sheet.spellings[name]] = code
            unread += abs(amounts).sum()
    if not codes:
        return
    read = sum(
        float(sheet.numbers_or_nulls(name).abs().sum()) for name in spending if name in sheet
    )
    first, first_code = next(iter(codes.items()))
    notes.warn(
        "unread_spending",
        len(codes),
        f"Columns that look like spending, but were not read as such: {listed(codes, 4)}. List them"
        f' under items, as in {{{first}: "{first_code}"}}, or with none to leave one out.',
        extent=Extent(share=unread / (unread + read)),
    )


def _code_in(name: str) -> str | None:
    """Return the COICOP code that a column's name seems to hold."""
    for pattern in _LIKE_SPENDING:
        if found := pattern.fullmatch(name):
            return re.sub(r"\D", "", found[1])
    return None


def warn_of_similar_codes(sheet: Sheet, covariates: Collection[str], notes: Notes) -> None:
    """Warn of a column with codes such as a and A, or 1 and 01, which may be one code misspelt."""
    texts = sheet.cells.select(pl.col(pl.String))
    may_differ = texts.select(pl.all().str.contains(r"^0\d|[A-Za-z]").any())
    candidates = {column.name for column in may_differ if column[0]}
    alike = []
    for name in sorted(candidates.intersection(covariates) - {STRATUM, PSU}):
        levels = texts[name].unique().drop_nulls()
        if len(levels) > _MOST_LEVELS:
            continue
        codes = [level for level in levels if not re.fullmatch(r"\d+\.0+", level)]  # 1.0 is 1
        if any(uses > 1 for uses in Counter(map(plain_spelling, codes)).values()):
            alike.append(sheet.spellings.get(name, name))
    notes.warn(
        "similar_codes",
        len(alike),
        f"Columns with codes that differ only in letter case or leading zeros: {listed(alike)}."
        " They count as different codes. If they mean the same, spell them in one way.",
    )
