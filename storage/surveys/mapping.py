"""Opening a table's files through the study's mapping.

Its keys act in this order: `columns`, `missing`, `if_blank`, `recode`, `derive` and `leave_out`. An
entry of the survey serves each of its files that has the columns which the entry names. An entry
under `members` or `expenditures` serves that file alone, and first.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import refuse
from whopays.catalog.study.formulas import columns_in, parse_formula
from whopays.catalog.study.sources import File, SurveySource
from whopays.catalog.tables.surveys import column_name
from whopays.storage.files import InputFile
from whopays.storage.surveys.column_mapping import ColumnMapping, has_any_value
from whopays.storage.surveys.layout import UNKNOWN_LAYOUT, Links
from whopays.storage.surveys.leaving_out import LeftOut, RowConditions, without_rows
from whopays.storage.surveys.losses import note_rows_left_out
from whopays.storage.surveys.mapped_sheet import (
    KeyPlace,
    MappedSheet,
    MappedSheets,
    our_name,
    parts_with,
)
from whopays.storage.surveys.opened import OpenedFiles, ReadingNotes
from whopays.storage.surveys.screening import screened
from whopays.storage.tabular.blanks import NA
from whopays.storage.tabular.cells import ColumnFilter
from whopays.storage.tabular.sheet import Sheet

# A survey's sheets by what they hold, such as "households" or "members".
Sheets: TypeAlias = dict[str, Sheet]


def open_sheet(file: InputFile, source: File, landmark: str, notes: Notes) -> Sheet:
    """Open a file that stands alone. `landmark` is our name for a column that it must have."""
    return open_sheets({"file": file}, source, {"file": landmark}, notes)["file"]


def open_sheets(
    files: Mapping[str, InputFile],
    source: File,
    ids: Mapping[str, str],
    notes: Notes,
    is_wanted: ColumnFilter | None = None,
    is_number: ColumnFilter | None = None,
) -> Sheets:
    """Open a survey's files, and apply the study's mapping, from `columns` to `leave_out`.

    Parameters
    ----------
    files, source, notes
        Those that a format's `read` was given. The first file is the one that `source` names.
    ids
        For each file, the name of its column of ids, by which its header is found. They are the
        households' ids, so that a household which is left out takes its other rows with it.
    is_wanted, is_number
        Two tests of a column's name, which only save time. The first picks the only columns to
        keep, and the second picks some that hold amounts.

    Returns
    -------
    A sheet under the name of each file. Its columns' names are in lower case. It gathers every bad
    cell for `raise_problems`, and gives a null in its place. It has these methods:

    - `ids(column)` returns text that must be there, and must differ from row to row.
    - `text(column, required=False)` and `numbers(column, required=False)` return a Polars series.
    - `refuse(bad, column, message)` records a problem at the rows where the series `bad` is true.
    - `column in sheet` says whether the file has a column.

    Examples
    --------
    >>> from whopays.extensions import open_sheets
    >>> def weights_of(files, source, notes):
    ...     sheets = open_sheets(files, source, {"households": "id"}, notes)
    ...     return sheets["households"].numbers("factor", required=True)
    """
    part_settings: dict[str, File] = {}
    for part in files:
        if isinstance(getattr(source, part, None), File):
            part_settings[part] = getattr(source, part)
    as_read = _read_sheets(files, source, part_settings, ids, notes, is_wanted, is_number)
    layout = UNKNOWN_LAYOUT
    if isinstance(notes, ReadingNotes):
        layout = notes.layout
        as_read = _with_key_places(as_read, source, part_settings, ids)
    links = Links(layout, ids, notes.country)
    mapping = ColumnMapping(source, part_settings, links)
    conditions = RowConditions(source, part_settings, links)

    # Conditions may use any mapped column, but a row that goes must cause no error and no note. So
    # the files are mapped once on trial, and then again without those rows.
    whole = None
    left_out: list[LeftOut] = []
    if conditions:
        whole = mapping.on_trial(as_read)
        left_out = conditions.rows_to_leave_out(
            whole, lambda rows: mapping.on_trial(without_rows(as_read, rows)), notes
        )
    staying = without_rows(as_read, left_out)
    sheets = mapping.applied(staying, notes)
    conditions.check(sheets, notes)
    sheets = screened(sheets, source, notes)

    if isinstance(notes, ReadingNotes):
        record = OpenedFiles(
            sheets=sheets,
            whole=whole or sheets,
            left_out=left_out,
            links=links,
            unfilled=lambda: replace(mapping, fills_blanks=False).on_trial(staying),
            with_zeros=lambda: replace(mapping, blanks_as_zero=True).on_trial(staying),
            is_read=lambda column: any(test and test(column) for test in (is_wanted, is_number)),
        )
        notes.opened.append(record)
    else:
        note_rows_left_out(whole or sheets, left_out, links, None, notes)
    return dict(sheets)


def matching_rows(sheet: Sheet, column: str, values: Sequence[str]) -> pl.Series:
    """Return where a column, by our name or the file's, has one of the values."""
    column = our_name(column, [sheet])
    if not parts_with([column], {"file": sheet}, "only"):
        return pl.Series([False] * len(sheet))
    return has_any_value(sheet, column, values)


def _read_sheets(
    files: Mapping[str, InputFile],
    source: File,
    part_settings: Mapping[str, File],
    ids: Mapping[str, str],
    notes: Notes,
    is_wanted: ColumnFilter | None,
    is_number: ColumnFilter | None,
) -> MappedSheets:
    """Read each file as it is, and raise together the problems of those that cannot be read."""
    main_part = next(iter(files))
    if isinstance(source, SurveySource) and source.needs_further_columns:
        is_wanted = None
    sheets: MappedSheets = {}
    problems: list[Problem] = []
    for part, file in files.items():
        unnamed = File(path="", sheet=source.sheet if part == main_part else None)
        settings = _saved_like(source, part_settings.get(part, unnamed))
        landmark = _landmark(ids[part], [settings, source])
        # A mapping may use any column, under any name, so the filters would not be safe.
        filters = () if source.is_mapped or settings.is_mapped else (is_wanted, is_number)
        try:
            sheets[part] = MappedSheet.of(Sheet.read(file, landmark, settings, notes, *filters))
        except InputError as error:
            problems += error.problems
    refuse(problems)
    return sheets


def _with_key_places(
    sheets: MappedSheets, source: File, part_settings: Mapping[str, File], ids: Mapping[str, str]
) -> MappedSheets:
    """Return the sheets, each knowing where in the study the keys that would mend it go."""
    placed: MappedSheets = {}
    earlier_columns: frozenset[str] = frozenset()
    for part, sheet in sheets.items():
        key_place = KeyPlace(
            part=part,
            id_column=ids[part],
            is_first=not placed,
            is_named=part in part_settings,
            earlier_columns=earlier_columns,
            has_conditions=bool(part_settings.get(part, source).leave_out),
        )
        placed[part] = replace(sheet, key_place=key_place)
        earlier_columns |= set(sheet.cells.columns)
    return placed


def _saved_like(source: File, settings: File) -> File:
    """Return the settings by which a file is read. The survey's serve where it has none."""
    return settings.model_copy(
        update={
            "decimal": settings.decimal or source.decimal,
            "encoding": settings.encoding or source.encoding,
            "not_missing": {name: [NA] for name in _columns_with_na([source, settings])},
        }
    )


def _columns_with_na(mappings: Sequence[File]) -> set[str]:
    """Return the columns in which the study keeps or recodes NA, by our names and the file's."""
    names = set()
    for mapping in mappings:
        for name, values in [*mapping.not_missing.items(), *mapping.recode.items()]:
            if NA in values:
                names.add(column_name(name))
    renamings = [pair for mapping in mappings for pair in mapping.columns.items()]
    return names | {column_name(theirs) for ours, theirs in renamings if column_name(ours) in names}


def _landmark(id_column: str, mappings: Iterable[File]) -> str:
    """Return the file's name for its id column, or for a column that the ids are derived from."""
    for mapping in mappings:
        formulas = {column_name(name): formula for name, formula in mapping.derive.items()}
        if formulas.get(id_column):
            inputs = columns_in(parse_formula(formulas[id_column]))
            return next(iter(inputs), id_column)
        file_names = {column_name(ours): theirs for ours, theirs in mapping.columns.items()}
        if file_names.get(id_column):
            return file_names[id_column]
    return id_column
