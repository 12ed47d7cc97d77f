"""Adding to a survey's households the columns that its study keeps, renames or derives.

A format's reader takes only the columns that it knows. The others can be covariates and groupings.
"""

from dataclasses import replace

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.study.sources import SurveySource
from whopays.catalog.tables.surveys import Survey, column_name
from whopays.storage.surveys.layout import ID, Layout, by_household
from whopays.storage.surveys.mapped_sheet import columns_named, parts_with
from whopays.storage.surveys.opened import OpenedFiles
from whopays.storage.tabular.sheet import Sheet, raise_problems

# The harmonised tables have columns of these names, so a covariate cannot keep one.
_RESERVED_NAMES = ("country", "survey")
# A reader checks these, so only a reader may give them.
_CHECKED_COLUMNS = (ID, "weight", "income", "persons", "children")


def covariate(sheet: Sheet, column: str) -> pl.Series:
    """Return numbers if every value is one, unless labels or leading zeros show they are codes."""
    text = sheet.labelled(column)
    are_numbers = sheet.numbers_or_nulls(column).null_count() == text.null_count()
    has_labels = bool(sheet.labels.get(column)) and not text.equals(sheet.text(column))
    name = f"{column}_in_file" if column in _RESERVED_NAMES else column
    if are_numbers and not has_labels and not sheet.holds_codes(column):
        return sheet.numbers(column).alias(name)
    return text.alias(name)


def with_further_columns(
    survey: Survey, opened: OpenedFiles, source: SurveySource, layout: Layout | None, notes: Notes
) -> Survey:
    """Return the survey with the study's further columns beside those that its reader gave.

    Where the format has a `layout`, a further column replaces a covariate of the same name. Another
    package's reader may have made its covariate from that very column, so there the reader's stays.
    """
    kept = _kept_columns(opened, source)
    mapped = _mapped_columns(opened, source)
    if not kept and not mapped:
        return survey
    households = survey.households
    ids = opened.links.spelt_alike(opened.sheets, households[ID])
    row_ids = {part: opened.links.household_ids(opened.sheets, part) for part in opened.sheets}
    if not ids.is_in(next(iter(row_ids.values())).implode()).all():
        message = (
            f"Columns that were not kept, because the format {source.format} makes ids of its own:"
            f" {listed(mapped | kept)}."
        )
        notes.warn("column_not_kept", len(mapped | kept), message)
        return survey

    further = []
    of_persons = []
    for column, part in (mapped | kept).items():
        sheet = opened.sheets[part]
        values = covariate(sheet, column)
        if _differs_within_households(row_ids[part], values):
            of_persons.append(column)
            if column in kept:
                sheet.complain(
                    f"has {column} under keep, but it differs within a household. To add it up,"
                    f" write derive: {{total_{column}: sum({column})}} in its place."
                )
            continue
        values = by_household(row_ids[part], values, ids)
        if column in _CHECKED_COLUMNS:
            _warn_if_unused(values, households, source, opened.links.layout, notes)
        elif layout is not None or values.name not in households.columns:
            further.append(values)
    raise_problems(*opened.sheets.values())
    message = (
        f"Columns that differ within a household, and so were not kept: {listed(of_persons)}. To"
        " keep one, derive its sum(...)."
    )
    notes.info("column_of_persons", len(of_persons), message)
    names = [values.name for values in further]
    message = f"Further columns that were kept, in the file's own units: {listed(names)}."
    notes.info("columns_kept", len(names), message)
    return replace(survey, households=households.with_columns(further))


def _kept_columns(opened: OpenedFiles, source: SurveySource) -> dict[str, str]:
    """Return the file of each column under `keep`, and of each replicate weight."""
    sheets = opened.sheets
    kept = {}
    for name in source.keep:
        for column in columns_named(name, sheets.values()):
            for part in parts_with([column], sheets, "keep")[:1]:
                kept[column] = part
    raise_problems(*sheets.values())
    if source.replicate_weights:
        for part in opened.links.parts_of_households(sheets):
            columns = columns_named(f"{source.replicate_weights.prefix}*", [sheets[part]])
            kept = {column: part for column in columns if column in sheets[part]} | kept
    if opened.links.layout.keeps_every_column:
        return {column: part for column, part in kept.items() if part != next(iter(sheets))}
    return kept


def _mapped_columns(opened: OpenedFiles, source: SurveySource) -> dict[str, str]:
    """Return the file of each column that the study renames or derives, but not for the reader."""
    links = opened.links
    if links.layout.keeps_every_column:
        return {}
    for_the_reader = {*links.id_columns.values(), *links.layout.weight, *links.layout.income}
    mapped: dict[str, str] = {}
    for column in map(column_name, [*source.columns, *source.derive]):
        if column in for_the_reader or opened.is_read(column):
            continue
        for part in links.parts_of_households(opened.sheets):
            if column in opened.sheets[part]:
                mapped.setdefault(column, part)
    return mapped


def _differs_within_households(ids: pl.Series, values: pl.Series) -> bool:
    stated = pl.DataFrame({ID: ids, "value": values}).drop_nulls()
    return stated.n_unique() > stated[ID].n_unique()


def _warn_if_unused(
    values: pl.Series, households: pl.DataFrame, source: SurveySource, layout: Layout, notes: Notes
) -> None:
    """Warn of a column, such as `income`, that the study makes but the format takes elsewhere."""
    if values.name in households.columns and values.equals(households[values.name]):
        return
    official = {"weight": layout.weight, "income": layout.income}.get(values.name, ())
    advice = "Give it the name that the format reads"
    if official and values.name not in official:
        advice += f", {' or '.join(official)}"
    message = f"The study's column {values.name} is not what the format {source.format} uses."
    notes.warn("column_not_used", 1, f"{message} {advice}.")
