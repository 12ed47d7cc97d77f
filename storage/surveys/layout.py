"""Where a format's files keep their money, and which household each of their rows is of.

With that, the study's keys `leave_out`, `keep` and `derive` work in the same way in every format.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.study.sources import SurveySource
from whopays.storage.tabular.sheet import Sheet

ID = "household_id"


@dataclass(frozen=True, kw_only=True)
class Layout:
    """What the shared steps must know of a format's files. Files are named by what they hold."""

    # The columns that may hold these, of which the first that is found counts.
    weight: tuple[str, ...] = ("weight",)
    income: tuple[str, ...] = ("income",)
    # Given a file, it returns what each row spends under the name of each column of spending, with
    # zero for what is counted elsewhere or not at all. A file with no spending gives no columns.
    spending: Callable[[str, Sheet, SurveySource], pl.DataFrame] | None = None
    registers: tuple[str, ...] = ()  # the files, besides the first, with a row for each household
    persons: tuple[str, ...] = ("members",)  # the files with a row for each person, fullest first
    # Where those files have ids of persons, these columns have the household's. Failing them, a
    # person's id is the household's and so many more digits.
    household_of_person: tuple[str, ...] = ()
    person_digits: int = 0
    # It returns the rows that the reader takes, where a file may hold several countries.
    rows_of_country: Callable[[Sheet, Notes], Sheet] | None = None
    has_exact_ids: bool = False  # whether 007 and 7 are always two households
    keeps_every_column: bool = False  # whether the reader itself keeps those of the first file


# That of another package's format, or of a file that stands alone. Its rows may be of persons.
UNKNOWN_LAYOUT = Layout(persons=("members", "households", "file"))


@dataclass(frozen=True)
class Links:
    """The ties between the rows of a survey's files. The first file is that of the households."""

    layout: Layout
    id_columns: Mapping[str, str]
    country: str | None  # the study's

    def household_ids(self, sheets: Mapping[str, Sheet], part: str) -> pl.Series:
        """Return each row's household, spelt alike in all files. It is null for other countries."""
        ids = self.spelt_alike(sheets, self._ids_as_written(sheets[part], part))
        return ids.set(~self.is_of_country(sheets[part]), None).alias(ID)

    def spelt_alike(self, sheets: Mapping[str, Sheet], ids: pl.Series) -> pl.Series:
        """Return ids without leading zeros, unless those tell two households apart."""
        if self.layout.has_exact_ids:
            return ids
        first_part = next(iter(sheets))
        households = self._ids_as_written(sheets[first_part], first_part).unique()
        return _as_serials(ids) if _as_serials(households).is_unique().all() else ids

    def is_of_country(self, sheet: Sheet) -> pl.Series:
        """Return which rows the reader will take, since ids repeat from country to country."""
        if self.layout.rows_of_country is None:
            return pl.repeat(True, len(sheet), eager=True)
        taken = self.layout.rows_of_country(sheet, Notes("", self.country))
        return sheet.lines.is_in(taken.lines.implode())

    def is_unmatched(self, sheets: Mapping[str, Sheet], part: str) -> pl.Series:
        """Return which rows are of no household or, in the first file, lack their other rows."""
        if any(self.id_columns[name] not in sheet for name, sheet in sheets.items()):
            return pl.repeat(False, len(sheets[part]), eager=True)  # the reader reports that
        first_part = next(iter(sheets))
        needed = [first_part]
        if part == first_part:
            needed = [*self.layout.registers, *self.parts_of_persons(sheets)[:1]]
        ids = self.household_ids(sheets, part)
        is_unmatched = ids.is_null()
        for other in sheets.keys() & needed:
            is_unmatched |= ~ids.is_in(self.household_ids(sheets, other).implode())
        return is_unmatched

    def parts_of_households(self, sheets: Mapping[str, Sheet]) -> list[str]:
        """Return the first file, and any others that describe whole households."""
        return [next(iter(sheets)), *(part for part in self.layout.registers if part in sheets)]

    def parts_of_persons(self, sheets: Mapping[str, Sheet]) -> list[str]:
        """Return the files with a row for each person."""
        return [part for part in self.layout.persons if part in sheets]

    def _ids_as_written(self, sheet: Sheet, part: str) -> pl.Series:
        column = self.id_columns[part]
        if column not in sheet:  # which the reader reports
            return pl.repeat(None, len(sheet), dtype=pl.String, eager=True)
        if not self.layout.person_digits or part not in self.layout.persons:
            return sheet.labelled(column)
        if stated := sheet.first_filled(*self.layout.household_of_person):
            return sheet.text(stated)
        return sheet.serials(column).str.head(-self.layout.person_digits)


def _as_serials(ids: pl.Series) -> pl.Series:
    if not ids.str.contains(r"^0|[.,]").any():  # which is much quicker to find out
        return ids
    return ids.str.replace(r"^0*(\d+)([.,]0+)?$", "${1}")


def by_household(ids: pl.Series, values: pl.Series, wanted_ids: pl.Series) -> pl.Series:
    """Return, for each of `wanted_ids`, the first value that is stated for that household."""
    stated = pl.DataFrame({ID: ids, "value": values}).drop_nulls().unique(ID, keep="first")
    found = wanted_ids.to_frame(ID).join(stated, on=ID, how="left", maintain_order="left")
    return found["value"].alias(values.name)
