"""A user's table, from which readers take checked columns.

A sheet gathers every problem in `problems`, and hands back nulls for what it could not read, so
that one pass finds all of a file's faults.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Self

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import did_you_mean, listed
from whopays.catalog.study.sources import SavedFile
from whopays.catalog.tables.surveys import column_name
from whopays.storage.files import InputFile
from whopays.storage.tabular import workbooks
from whopays.storage.tabular.archives import unpacked
from whopays.storage.tabular.cells import Cells, Columns
from whopays.storage.tabular.delimited import parse_delimited
from whopays.storage.tabular.numbers import (
    Decimal,
    detect_decimal,
    finite,
    is_ambiguous,
    parse_numbers,
)
from whopays.storage.tabular.text import to_utf8
from whopays.storage.tabular.typed_files import kind_of, read_typed

MISSING = ["", "NA", "."]  # as spreadsheets, R and Stata write a missing value


@dataclass(frozen=True)
class Sheet:
    place: str
    cells: pl.DataFrame  # columns in lower case; text is trimmed, and null where missing
    lines: pl.Series
    unit: str  # what `lines` counts
    decimal: Decimal | None
    landmark: str
    spellings: Mapping[str, str]  # each column's name in the file
    labels: Mapping[str, Mapping[float | str, str]]  # Stata's and SPSS's, by column
    problems: list[Problem] = field(default_factory=list)

    @classmethod
    def read(
        cls,
        file: InputFile,
        landmark: str,
        saved: SavedFile,
        notes: Notes,
        is_wanted: Columns | None = None,
        is_number: Columns | None = None,
    ) -> Self:
        """`landmark` is a column that the file should have, by which its header is found.

        `is_wanted` picks the only columns to keep, and `is_number` some that hold amounts.
        """
        landmark = column_name(landmark)
        table = _read_cells(file, landmark, saved, notes, is_number)
        header, cells = table.header, table.frame
        kept = [i for i, name in enumerate(header) if is_wanted and is_wanted(column_name(name))]
        if kept:  # if none is, the file is of another kind, and its columns help to say so
            header, cells = [header[i] for i in kept], cells[:, kept]
        cells, lines = cells.with_columns(_trimmed(pl.col(pl.String))), table.lines
        if all(column.has_nulls() for column in cells):
            filled = cells.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
            cells, lines = cells.filter(filled), lines.filter(filled)
        if cells.is_empty():
            raise InputError(
                Problem("has a header but no rows. Check that it is whole.", file.place)
            )
        cells, spellings = _named(cells, header, file.place)
        texts = cells.select(pl.col(pl.String))
        decimal = saved.decimal or table.decimal
        decimal = decimal or (detect_decimal(texts, table.separator) if texts.width else ".")
        labels = {column_name(name): own for name, own in table.labels.items()}
        return cls(file.place, cells, lines, table.unit, decimal, landmark, spellings, labels)

    def __contains__(self, column: str) -> bool:
        return column in self.cells.columns

    def __len__(self) -> int:
        return len(self.cells)

    def renamed(self, names: Mapping[str, str], move: bool) -> Self:
        """Give the file's columns our names. One that already had such a name is left behind."""
        cells = self.cells.with_columns(
            pl.col(theirs).alias(ours) for ours, theirs in names.items()
        )
        return replace(
            self,
            cells=cells.drop(set(names.values()) - set(names) if move else ()),
            landmark={theirs: ours for ours, theirs in names.items()}.get(
                self.landmark, self.landmark
            ),
            spellings={**self.spellings, **{o: self.spellings[t] for o, t in names.items()}},
            labels={**self.labels, **{o: self.labels.get(t, {}) for o, t in names.items()}},
        )

    def with_columns(self, columns: Sequence[pl.Series], keep_labels: bool = False) -> Self:
        stale: dict[str, dict[float | str, str]] = (
            {} if keep_labels else {column.name: {} for column in columns}
        )
        return replace(
            self, cells=self.cells.with_columns(columns), labels={**self.labels, **stale}
        )

    def with_absent(self, columns: Iterable[str]) -> Self:
        """Stand-ins for columns whose absence has been reported, so that it is not again."""
        nulls = [
            pl.Series(name, [None] * len(self), pl.Null) for name in columns if name not in self
        ]
        return self.with_columns(nulls)

    def filtered(self, rows: pl.Series) -> Self:
        return replace(self, cells=self.cells.filter(rows), lines=self.lines.filter(rows))

    def complain(self, message: str) -> None:
        self.problems.append(Problem(message, self.place))

    def refuse(self, bad: pl.Series, column: str, message: str, quote: bool = False) -> None:
        """Report the first bad row, and how many more there are."""
        rows = bad.fill_null(False).arg_true()
        if len(rows):
            others = listed((str(line) for line in self.lines.gather(rows[1:5])), 4)
            more = f" Also on {self.unit} {others}." if 1 < len(rows) <= 5 else ""
            if len(rows) > 5:
                more = f" So it is on {len(rows) - 1:,} more {self.unit}s."
            self.problems.append(
                Problem(
                    f"{self.spellings.get(column, column)} {message}{more}",
                    f"{self.place}, {self.unit} {self.lines[rows[0]]}",
                    cell=str(self.cells[rows[0], column]) if quote else None,
                )
            )

    def first_filled(self, *columns: str) -> str | None:
        return next((c for c in columns if c in self and self.cells[c].count()), None)

    def text(self, column: str, required: bool = False) -> pl.Series:
        values = self._column(column)
        if values.dtype.is_float():  # Stata and pandas make 7.0 of an id or a code
            whole = values.cast(pl.Int64, strict=False)
            values = whole.cast(pl.String).zip_with(whole == values, values.cast(pl.String))
        return self._checked(values.cast(pl.String), required)

    def labelled(self, column: str, required: bool = False) -> pl.Series:
        """The labels of a column whose every value has one. Otherwise its text."""
        text, labels = self.text(column, required), self.labels.get(column, {})
        by_text = {str(code).removesuffix(".0"): label.strip() for code, label in labels.items()}
        is_labelled = labels and text.drop_nulls().is_in(list(by_text)).all()
        return text.replace(by_text) if is_labelled else text

    def numbers(self, column: str, required: bool = False) -> pl.Series:
        values = self._checked(self._column(column), required)
        numbers = self.numbers_or_nulls(column) if column in self else values.cast(pl.Float64)
        if numbers.null_count() > values.null_count():
            style = "comma" if self.decimal == "," else "point"
            message = f"is not a number. Write digits with a decimal {style}, and no unit or words."
            self.refuse(numbers.is_null() & values.is_not_null(), column, message, quote=True)
        if self.decimal is None and values.dtype == pl.String:
            message = (
                "has a mark before three digits, which could be decimals or thousands, and no "
                'other number tells which. Add decimal: "." or decimal: "," beside its path.'
            )
            self.refuse(is_ambiguous(values), column, message)
        return numbers

    def numbers_or_nulls(self, column: str) -> pl.Series:
        values = self.cells[column]
        if values.dtype.is_numeric() or values.dtype == pl.Boolean:
            numbers = values.cast(pl.Float64)
            return finite(numbers)
        return parse_numbers(values.cast(pl.String), self.decimal or ".")

    def serials(self, column: str, required: bool = False) -> pl.Series:
        """Text in which whole numbers are spelt one way: 7, 007 and 7.0 are all 7."""
        return self.text(column, required).str.replace(r"^0*(\d+)([.,]0+)?$", "${1}")

    def ids(self, column: str, serial: bool = False) -> pl.Series:
        """Text that must be there, and differ from row to row."""
        ids = (self.serials if serial else self.labelled)(column, required=True)
        repeated = ids.is_not_null() & ~ids.is_first_distinct()
        if repeated.any():
            first = self.lines.filter(ids == ids.filter(repeated)[0])[0]
            message = (
                f"repeats the id on {self.unit} {first}. Give each its own id, or remove the copy."
            )
            self.refuse(repeated, column, message, quote=True)
        return ids

    def recoded(self, column: str, meanings: Mapping[str, str | bool | None]) -> pl.Series:
        """Translate codes, whatever their letter case or padding. An unknown code is a problem."""
        codes = self.serials(column).str.to_lowercase()
        unknown = codes.is_not_null() & ~codes.is_in(list(meanings))
        self.refuse(
            unknown,
            column,
            f"has an unknown code. The known ones are {listed(meanings, 20)}.",
            quote=True,
        )
        return codes.replace_strict(meanings, default=None)

    def _column(self, column: str) -> pl.Series:
        if column in self:
            return self.cells[column]
        names: Sequence[str] = list(self.spellings.values())
        hint = did_you_mean(column, names) or f" It has {listed(names)}."
        self.complain(
            f"has no column {column}.{hint} Add it, or check its format and columns in the study."
        )
        return pl.Series(column, [None] * len(self), pl.Null)

    def _checked(self, values: pl.Series, required: bool) -> pl.Series:
        reported = values.name not in self or self.cells[values.name].dtype == pl.Null
        if required and not reported:
            self.refuse(values.is_null(), values.name, "is missing. Fill it in, or remove the row.")
        return values


def _trimmed(text: pl.Expr) -> pl.Expr:
    trimmed = text.str.strip_chars()
    return pl.when(~trimmed.is_in(MISSING)).then(trimmed).name.keep()


def _read_cells(
    file: InputFile, landmark: str, saved: SavedFile, notes: Notes, is_number: Columns | None
) -> Cells:
    """A file's content shows its kind, whatever its name."""
    content = unpacked(file.read(), file.place)
    if kind := kind_of(content):
        cells = read_typed(content, kind, saved.encoding, file.place)
        # pandas and Polars count a frame's rows from 0.
        return replace(cells, lines=cells.lines - 1) if file.is_in_memory else cells
    if content.startswith(workbooks.SIGNATURES):
        return workbooks.read_workbook(content, landmark, saved.sheet, saved.decimal, file.place)
    text = as_text(content, saved, file.place, notes)
    return parse_delimited(text, landmark, file.place, None if saved.decimal == "," else is_number)


def as_text(content: bytes, saved: SavedFile, place: str, notes: Notes) -> bytes:
    """UTF-8 with plain line ends."""
    text, assumed = to_utf8(content, place, saved.encoding)
    notes.warn(
        "code_page",
        assumed,
        f"{PurePath(place).name} is not Unicode, and was read as Windows-1252. If it is in another"
        " code page, add the key encoding.",
    )
    return text


def _named(
    cells: pl.DataFrame, header: Sequence[str], place: str
) -> tuple[pl.DataFrame, dict[str, str]]:
    columns: list[pl.Series] = []
    spellings: dict[str, str] = {}
    for position, (name, column) in enumerate(zip(header, cells, strict=True), 1):
        if not name.strip() and column.null_count() == len(column):
            continue
        name = name.strip() or f"column_{position}"
        if column_name(name) in spellings:
            raise InputError(Problem(f"has two columns named {name}. Remove or rename one.", place))
        spellings[column_name(name)] = name
        columns.append(column.alias(column_name(name)))
    return pl.DataFrame(columns), spellings
