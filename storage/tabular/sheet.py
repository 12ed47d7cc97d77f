"""A user's table, from which readers take checked columns."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath
from typing import NamedTuple, Self

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import did_you_mean, listed, refuse
from whopays.catalog.study.sources import SavedFile
from whopays.catalog.tables.surveys import column_name
from whopays.storage.files import InputFile
from whopays.storage.tabular import workbooks
from whopays.storage.tabular.archives import unpacked
from whopays.storage.tabular.blanks import MISSING, NA, without_blanks
from whopays.storage.tabular.cells import Cells, ColumnFilter, ValueLabels
from whopays.storage.tabular.delimited import parse_delimited
from whopays.storage.tabular.labels import CODE_AFTER_LABEL, distinct_labels, labels_by_code
from whopays.storage.tabular.numbers import (
    DecimalMark,
    detect_decimal,
    finite,
    is_ambiguous,
    largest_size,
    parse_numbers,
)
from whopays.storage.tabular.text import to_utf8
from whopays.storage.tabular.typed_files import kind_of, read_typed

__all__ = ["MISSING", "NumberColumn", "Sheet", "as_text", "raise_problems"]

MAX_ROWS_NAMED = 5  # in the message about one fault
# No quantity is as large, and its square is still finite. Stata's missing values lie above it.
LARGEST_NUMBER = 1e36
IF_A_CODE = "If it is a code for a missing value, list it under missing."
TOO_LARGE = f"is too large to be true. Correct it. {IF_A_CODE}"
_MOST_EXACT_DIGITS = 15  # of a whole number that is held as a float


class NumberColumn(NamedTuple):
    """A column that a reader took as numbers, with the line of each and its codes' labels."""

    numbers: pl.Series
    lines: pl.Series
    labels: ValueLabels


@dataclass(frozen=True)
class Sheet:
    """A table whose columns can be taken as text, numbers, ids or codes.

    It gathers every fault in `problems`, and gives nulls for what it could not read, so that one
    pass finds all of a file's faults. Call `raise_problems` before using the columns. A sheet that
    is derived from another shares its `problems`.
    """

    place: str  # the file's name in messages
    cells: pl.DataFrame  # columns in lower case; text is trimmed, and null where missing
    lines: pl.Series  # where each row stands in the file
    unit: str  # what `lines` counts: "line" or "row"
    decimal: DecimalMark | None  # None if no number shows it
    landmark: str  # the column by which the header was found
    spellings: Mapping[str, str]  # each column's name in the file
    labels: Mapping[str, ValueLabels]  # by column
    single_precision: frozenset[str] = frozenset()  # the file's names of such columns
    problems: list[Problem] = field(default_factory=list)
    # The columns taken as numbers so far, by name. It is shared as `problems` is.
    number_columns: dict[str, NumberColumn] = field(default_factory=dict)
    # `raise_problems` calls this first, so that it can look at all that a reader has taken.
    last_check: "Callable[[Sheet], None] | None" = None

    @classmethod
    def read(
        cls,
        file: InputFile,
        landmark: str,
        saved: SavedFile,
        notes: Notes,
        is_wanted: ColumnFilter | None = None,
        is_number: ColumnFilter | None = None,
    ) -> Self:
        """Read a file of any kind. Its header is the row that names the column `landmark`.

        The two filters save time. `is_wanted` picks the only columns to keep, and `is_number` picks
        some that hold amounts.
        """
        landmark = column_name(landmark)
        table = _read_cells(file, landmark, saved, notes, is_number)
        if is_wanted:
            table = _only_columns(table, is_wanted)
        table = without_blanks(table, landmark, _columns_with_na(saved))
        if table.frame.is_empty():
            message = "has a header but no rows. Check that it is whole."
            raise InputError(Problem(message, file.place))
        cells, spellings = _named_columns(table, file.place)
        decimal = saved.decimal or table.decimal or _decimal_mark_of(cells, table.separator)
        labels = {column_name(name): labels for name, labels in table.labels.items()}
        return cls(
            file.place,
            cells,
            table.lines,
            table.unit,
            decimal,
            landmark,
            spellings,
            labels,
            table.single_precision,
        )

    @cached_property
    def _names(self) -> frozenset[str]:
        return frozenset(self.cells.columns)

    def __contains__(self, column: str) -> bool:
        return column in self._names

    def __len__(self) -> int:
        return len(self.cells)

    def renamed(self, names: Mapping[str, str], move: bool) -> Self:
        """Return the sheet with the file's columns under our names. `names` maps ours to theirs.

        A column that already had one of our names is lost. With `move`, so are the old names.
        """
        cells = self.cells.with_columns(
            pl.col(theirs).alias(ours) for ours, theirs in names.items()
        )
        if move:
            cells = cells.drop(set(names.values()) - set(names))
        landmark = self.landmark
        spellings = dict(self.spellings)
        labels = dict(self.labels)
        for ours, theirs in names.items():
            spellings[ours] = self.spellings[theirs]
            labels[ours] = self.labels.get(theirs, {})
            if theirs == self.landmark:
                landmark = ours
        return replace(self, cells=cells, landmark=landmark, spellings=spellings, labels=labels)

    def with_columns(self, columns: Sequence[pl.Series], keep_labels: bool = False) -> Self:
        """Return the sheet with these columns added or replaced. By default they lose labels."""
        labels = dict(self.labels)
        if not keep_labels:
            for column in columns:
                labels[column.name] = {}
        return replace(self, cells=self.cells.with_columns(columns), labels=labels)

    def with_absent(self, columns: Iterable[str]) -> Self:
        """Add stand-ins for columns whose absence has been reported, so that it is not again."""
        return self.with_columns([self._stand_in(name) for name in columns if name not in self])

    def is_absent(self, column: str) -> bool:
        """Return whether the file lacks a column, even if a stand-in has taken its place."""
        return column not in self or self.cells[column].dtype == pl.Null

    def filtered(self, rows: pl.Series) -> Self:
        """Return the sheet with only the rows that are marked true."""
        return replace(self, cells=self.cells.filter(rows), lines=self.lines.filter(rows))

    def complain(self, message: str) -> None:
        """Record a problem of the file as a whole."""
        self.problems.append(Problem(message, self.place))

    def refuse(self, bad: pl.Series, column: str, message: str, quote: bool = False) -> None:
        """Record a problem at the first bad row, if there is one, and say where the others are.

        The message continues a sentence that starts with the column. `quote` adds the first cell.
        """
        rows = bad.fill_null(False).arg_true()
        if rows.is_empty():
            return
        if len(rows) > MAX_ROWS_NAMED:
            message += f" So it is on {len(rows) - 1:,} more {self.unit}s."
        elif len(rows) > 1:
            other_lines = listed(str(line) for line in self.lines.gather(rows[1:]))
            message += f" Also on {self.unit} {other_lines}."
        self.problems.append(
            Problem(
                f"{self.spellings.get(column, column)} {message}",
                f"{self.place}, {self.unit} {self.lines[rows[0]]}",
                cell=str(self.cells[rows[0], column]) if quote else None,
            )
        )

    def first_filled(self, *columns: str) -> str | None:
        """Return the first of these columns that the sheet has with any value in it."""
        for column in columns:
            if column in self and self.cells[column].count():
                return column
        return None

    def text(self, column: str, required: bool = False) -> pl.Series:
        """Return a column as text. If it is `required`, a missing value is a problem."""
        values = self._column(column, required)
        if values.dtype.is_float():  # Stata and pandas make 7.0 of an id or a code
            whole = values.cast(pl.Int64, strict=False)
            return whole.cast(pl.String).zip_with(whole == values, values.cast(pl.String))
        return values.cast(pl.String)

    def labelled(self, column: str, required: bool = False) -> pl.Series:
        """Return a column's labels if every value has one, and otherwise its text.

        Two codes never get the same text: a label that they share is followed by each one's code.
        """
        text = self.text(column, required)
        labels = distinct_labels(self.labels.get(column, {}))
        if labels and text.drop_nulls().is_in(list(labels)).all():
            return text.replace(labels)
        return text

    def label_texts(self, column: str) -> pl.Series:
        """Return each value's label as the file has it, or its text if it has none."""
        labels = labels_by_code(self.labels.get(column, {}))
        return self.text(column).replace(labels) if labels else self.text(column)

    def holds_codes(self, column: str) -> bool:
        """Return whether a column of digits holds codes, which would be spoilt as numbers.

        Such are 01, a code too long for a float, and 1.10 in a column that also has 1.1.
        """
        text = self.cells[column]
        if text.dtype.is_float():
            return False
        text = text.cast(pl.String)
        plain_code = rf"^0\d|^\d{{{_MOST_EXACT_DIGITS + 1},}}$"
        if not text.str.contains(rf"{plain_code}|\.\d*[1-9]0+$").any():
            return False
        if text.str.contains(plain_code).any():
            return True
        # Parts are numbered from 1, so a column with 2 or with 2.05 holds amounts.
        if not text.str.contains(r"^[0-9]+\.[1-9][0-9]*$").all():
            return False
        return text.cast(pl.Float64).n_unique() < text.n_unique()

    def numbers(self, column: str, required: bool = False) -> pl.Series:
        """Return a column as numbers. A cell that is no number, or could be two, is a problem."""
        values = self._column(column, required)
        numbers = self.numbers_or_nulls(column) if column in self else values.cast(pl.Float64)
        if numbers.null_count() > values.null_count():
            mark = "comma" if self.decimal == "," else "point"
            message = (
                f"is not a number. Write digits with a decimal {mark}, and no unit or words."
                f" {IF_A_CODE}"
            )
            self.refuse(numbers.is_null() & values.is_not_null(), column, message, quote=True)
        if self.decimal is None and values.dtype == pl.String:
            message = (
                "has a mark before three digits, which could be decimals or thousands, and no "
                'other number tells which. Add decimal: "." or decimal: "," beside its path.'
            )
            self.refuse(is_ambiguous(values), column, message)
        if largest_size(numbers) > LARGEST_NUMBER:
            is_absurd = numbers.abs() > LARGEST_NUMBER
            self.refuse(is_absurd, column, TOO_LARGE, quote=True)
            numbers = numbers.set(is_absurd, None)
        taken = NumberColumn(numbers, self.lines, self.labels.get(column, {}))
        self.number_columns.setdefault(column, taken)
        return numbers

    def numbers_or_nulls(self, column: str) -> pl.Series:
        """Return a column as numbers, with null, and no problem, for a cell that is none."""
        values = self.cells[column]
        if values.dtype.is_numeric() or values.dtype == pl.Boolean:
            return finite(values.cast(pl.Float64))
        return parse_numbers(values.cast(pl.String), self.decimal or ".")

    def serials(self, column: str, required: bool = False) -> pl.Series:
        """Return text in which whole numbers are spelt one way: 7, 007 and 7.0 are all 7."""
        return self.text(column, required).str.replace(r"^0*(\d+)([.,]0+)?$", "${1}")

    def ids(self, column: str, serial: bool = False) -> pl.Series:
        """Return text that must be there, and must differ from row to row."""
        if serial:
            ids = self.serials(column, required=True)
        else:
            ids = self.labelled(column, required=True)
        is_repeated = ids.is_not_null() & ~ids.is_first_distinct()
        if is_repeated.any():
            repeated_id = ids.filter(is_repeated)[0]
            first_line = self.lines.filter(ids == repeated_id)[0]
            message = (
                f"repeats the id on {self.unit} {first_line}. Give each its own id, or remove the"
                " copy."
            )
            self.refuse(is_repeated, column, message, quote=True)
        return ids

    def recoded(self, column: str, meanings: Mapping[str, str | bool | None]) -> pl.Series:
        """Translate codes, whatever their letter case or padding. An unknown code is a problem."""
        codes = self.serials(column).str.to_lowercase()
        is_unknown = codes.is_not_null() & ~codes.is_in(list(meanings))
        if is_unknown.any():
            # Two codes may share a label that is known. And R writes NA among codes such as EU.
            codes = codes.str.replace(CODE_AFTER_LABEL, "").zip_with(is_unknown, codes)
            is_unknown = codes.is_not_null() & ~codes.is_in([*meanings, NA.lower()])
        message = f"has an unknown code. The known ones are {listed(meanings, 20)}."
        self.refuse(is_unknown, column, message, quote=True)
        return codes.replace_strict(meanings, default=None)

    def _column(self, column: str, required: bool) -> pl.Series:
        """Return a column as it is. If the sheet lacks it, record that and return nulls."""
        if column not in self:
            names = list(self.spellings.values())
            hint = did_you_mean(column, names) or f" It has {listed(names)}."
            advice = "Add it, or check its format and columns in the study."
            self.complain(f"has no column {column}.{hint} {advice}")
            return self._stand_in(column)
        values = self.cells[column]
        if required and not self.is_absent(column):
            self.refuse(values.is_null(), column, "is missing. Fill it in, or remove the row.")
        return values

    def _stand_in(self, column: str) -> pl.Series:
        return pl.Series(column, [None] * len(self), pl.Null)


def raise_problems(*sheets: Sheet) -> None:
    """Raise together all the problems that these sheets have gathered, if there are any.

    Parameters
    ----------
    *sheets
        Sheets from `open_sheets`, once their columns have been taken.

    Examples
    --------
    >>> from whopays.extensions import raise_problems
    >>> def checked_sizes(sheet):
    ...     sizes = sheet.numbers("size", required=True)
    ...     sheet.refuse(sizes < 1, "size", "is below 1. Give the number of members.")
    ...     raise_problems(sheet)
    ...     return sizes
    """
    for sheet in sheets:
        if sheet.last_check:
            sheet.last_check(sheet)
    refuse([problem for sheet in sheets for problem in sheet.problems])


def as_text(content: bytes, saved: SavedFile, place: str, notes: Notes) -> bytes:
    """Return a file's text as UTF-8 with plain line ends, and warn if its code page is a guess."""
    text = to_utf8(content, place, saved.encoding)
    notes.warn(
        "code_page",
        text.is_code_page_assumed,
        f"{PurePath(place).name} is not Unicode, and was read as Windows-1252. If it is in another"
        " code page, add the key encoding.",
    )
    return text.content


def _read_cells(
    file: InputFile, landmark: str, saved: SavedFile, notes: Notes, is_number: ColumnFilter | None
) -> Cells:
    """Read a file with the reader that its content calls for, whatever its name."""
    content = unpacked(file.read(), file.place)
    if kind := kind_of(content):
        cells = read_typed(content, kind, saved.encoding, file.place)
        # pandas and Polars count a frame's rows from 0.
        return replace(cells, lines=cells.lines - 1) if file.is_in_memory else cells
    if content.startswith(workbooks.SIGNATURES):
        return workbooks.read_workbook(content, landmark, saved.sheet, saved.decimal, file.place)
    text = as_text(content, saved, file.place, notes)
    return parse_delimited(text, landmark, file.place, None if saved.decimal == "," else is_number)


def _only_columns(table: Cells, is_wanted: ColumnFilter) -> Cells:
    """Return the table with only its wanted columns.

    If none is wanted, the file is of another kind. All then stay, to help a message say so.
    """
    kept = [position for position, name in enumerate(table.header) if is_wanted(column_name(name))]
    if not kept:
        return table
    header = [table.header[position] for position in kept]
    return replace(table, header=header, frame=table.frame[:, kept])


def _columns_with_na(saved: SavedFile) -> set[str]:
    """Return the columns in which the study says that NA is a value."""
    real_values: Mapping[str, Sequence[str]] = getattr(saved, "not_missing", {})
    return {column_name(name) for name, values in real_values.items() if NA in values}


def _named_columns(table: Cells, place: str) -> tuple[pl.DataFrame, dict[str, str]]:
    """Return the columns under their plain names, and the file's spelling of each name."""
    columns: list[pl.Series] = []
    spellings: dict[str, str] = {}
    for position, (heading, column) in enumerate(zip(table.header, table.frame, strict=True), 1):
        if not heading.strip() and column.count() == 0:
            continue
        spelling = heading.strip() or f"column_{position}"
        name = column_name(spelling)
        if name in spellings:
            message = f"has two columns named {spelling}. Remove or rename one."
            raise InputError(Problem(message, place))
        spellings[name] = spelling
        columns.append(column.alias(name))
    return pl.DataFrame(columns), spellings


def _decimal_mark_of(cells: pl.DataFrame, separator: str) -> DecimalMark | None:
    texts = cells.select(pl.col(pl.String))
    return detect_decimal(texts, separator) if texts.width else "."
