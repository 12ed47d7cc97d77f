"""Eurostat's air emission accounts, env_ac_ainah_r2, with the columns of plain accounts."""

from dataclasses import replace

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference import nace
from whopays.catalog.study.economy import EmissionAccounts
from whopays.catalog.tables.surveys import column_name
from whopays.storage.economy.eurostat import TIME, VALUE, read_eurostat, with_mapping
from whopays.storage.economy.eurostat_choices import with_plain_codes
from whopays.storage.files import InputFile
from whopays.storage.tabular.sheet import Sheet

_COLUMNS = {
    "country": "geo",
    "sector": "nace_r2",
    "gas": "airpol",
    "year": TIME,
    "emissions": VALUE,
}
_ROUNDING = 1e-3  # the share of an aggregate that its rounded parts may leave


def open_eurostat_accounts(
    file: InputFile, settings: EmissionAccounts, notes: Notes
) -> Sheet | None:
    """Return the observations that have a value, under our names, or None for any other file.

    A study that maps the file's own columns, such as a year's, gets it as a plain table too.
    """
    try:
        sheet = read_eurostat(file, settings, notes)
    except InputError:
        if settings.missing or settings.recode:  # they may explain the cell that is no number
            return None
        raise
    if sheet is None or "nace_r2" not in sheet:
        return None
    names = {*sheet.cells.columns, *map(column_name, sheet.spellings.values())}
    if not names.issuperset(map(column_name, settings.columns.values())):
        return None
    sheet = with_mapping(sheet, settings, notes)
    unmapped = {
        ours: theirs for ours, theirs in _COLUMNS.items() if ours not in sheet and theirs in sheet
    }
    sheet = sheet.renamed(unmapped, move=True)
    sheet = _with_codes(sheet)
    sheet = sheet.filtered(sheet.numbers("emissions").is_not_null())
    if not len(sheet):
        raise InputError(Problem("has no values. Download it with a wider selection.", file.place))
    return sheet


def with_remainders(accounts: pl.DataFrame, notes: Notes) -> pl.DataFrame:
    """Replace each aggregate whose parts are not all published by what they leave of it.

    The remainder's label is the NACE code of the parts that are absent.
    """
    rows = []
    incomplete = []
    for (region, gas), lines in accounts.group_by("region", "gas", maintain_order=True):
        tonnes_of: dict[nace.Activity, float] = {}
        by_size = sorted(lines.select("sector", "tonnes").rows(), key=lambda row: _size(row[0]))
        for label, tonnes in by_size:
            activity = nace.activity(label)
            parts = [part for part in tonnes_of if part < activity]
            absent = activity.difference(*parts)
            if parts and absent:
                remainder = tonnes - sum(tonnes_of[part] for part in parts)
                if remainder <= _ROUNDING * abs(tonnes):
                    continue
                incomplete.append(f"{label} in {region}")
                rows.append((region, nace.written(absent), gas, remainder))
                tonnes_of[absent] = remainder
                continue
            rows.append((region, label, gas, tonnes))
            if activity and not parts and not label.endswith("68A"):
                tonnes_of[activity] = tonnes
    names = list(dict.fromkeys(incomplete))
    message = (
        f"Aggregates in the accounts whose parts are not all published: {listed(names, 4)}. The"
        " rest of each is divided among those parts by their output."
    )
    notes.warn("accounts_remainders", len(names), message)
    return pl.DataFrame(rows, accounts.schema, orient="row")


def _size(label: str) -> int:
    return len(nace.activity(label))


def _with_codes(sheet: Sheet) -> Sheet:
    """Put codes in place of labels, in the columns that have our names by now."""
    theirs = {_COLUMNS[ours]: ours for ours in ("country", "sector", "gas") if ours in sheet}
    if "unit" in sheet:
        theirs["unit"] = "unit"
    coded = with_plain_codes(replace(sheet, cells=sheet.cells.select(**theirs)))
    return sheet.with_columns([coded.cells[name].alias(ours) for name, ours in theirs.items()])
