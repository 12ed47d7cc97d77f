"""One scenario's figures in rows and columns, and their differences from the baseline's."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

from whopays.reports.disclosure import FLAGGED, SUPPRESSED
from whopays.reports.exports.sheet_tables import WHOLE, figure_cell, signed
from whopays.storage.writers.spreadsheet import SheetCell, SheetTable

_FLAGS_BY_SEVERITY = (None, FLAGGED, SUPPRESSED)


class IntervalKey(NamedTuple):
    """This names a figure as the table `intervals` does."""

    source: str  # the table that the figure is from
    decile: int | None
    variable: str


# Each figure's row of `intervals`, with its `lower` and `upper` bound.
IntervalRows: TypeAlias = Mapping[IntervalKey, dict[str, Any]]


@dataclass(frozen=True)
class GridFigure:
    """This is one number of a grid, with the sample that it rests on. It is None if suppressed."""

    value: float | None
    number_format: str
    sample: int
    flag: str | None
    interval_key: IntervalKey | None = None  # None if such a figure never has an interval

    def __sub__(self, other: "GridFigure") -> "GridFigure":
        """Return the difference, which is known only where both are, and as weak as the weaker."""
        if self.value is None or other.value is None:
            difference = None
        elif math.isclose(self.value, other.value, rel_tol=1e-12):
            difference = 0.0  # Excel would show the rounding error of a neutral reform as -0.
        else:
            difference = self.value - other.value
        return replace(
            self,
            value=difference,
            number_format=signed(self.number_format),
            sample=min(self.sample, other.sample),
            flag=max(self.flag, other.flag, key=_FLAGS_BY_SEVERITY.index),
        )

    def cell(self) -> SheetCell:
        return figure_cell(self.value, self.number_format, self.flag)


@dataclass(frozen=True)
class FigureGrid:
    """A grid holds figures by the label of their row and the title of their column."""

    title: str
    note: str
    first_column: str  # the title above the rows' labels
    rows: dict[str, dict[str, GridFigure]] = field(default_factory=dict)

    def __sub__(self, baseline: "FigureGrid") -> "FigureGrid":
        """Return the differences from the baseline's grid, in the rows that both have."""
        differences = {}
        for label, row in self.rows.items():
            if label in baseline.rows:
                before = baseline.rows[label]
                differences[label] = {column: row[column] - before[column] for column in row}
        return replace(self, rows=differences)

    def sheet_table(self, intervals: IntervalRows | None = None) -> SheetTable:
        """Return the grid as a table, with the bounds beside each column that has any.

        If all figures of each row rest on one sample, the table ends with that sample and its flag.
        """
        intervals = intervals or {}
        has_bounds: dict[str, bool] = {}  # for each column, in order
        for row in self.rows.values():
            for column, figure in row.items():
                has_bounds[column] = has_bounds.get(column) or figure.interval_key in intervals
        shows_samples = all(_has_one_sample(row) for row in self.rows.values())

        header = [self.first_column]
        for column in has_bounds:
            header.append(column)
            if has_bounds[column]:
                header += [f"{column}: lower", f"{column}: upper"]
        if shows_samples:
            header += ["Sample", "Flag"]

        rows = []
        for label, row in self.rows.items():
            cells = [SheetCell(label)]
            for column in has_bounds:
                cells.append(row[column].cell() if column in row else SheetCell(None))
                if has_bounds[column]:
                    cells += _bound_cells(row.get(column), intervals)
            if shows_samples:
                # A row is called suppressed only if all of its figures are.
                mildest = min(row.values(), key=lambda each: _FLAGS_BY_SEVERITY.index(each.flag))
                cells += [SheetCell(mildest.sample, WHOLE), SheetCell(mildest.flag)]
            rows.append(cells)
        return SheetTable(self.title, self.note, header, rows)


def _has_one_sample(row: Mapping[str, GridFigure]) -> bool:
    return len({figure.sample for figure in row.values()}) == 1


def _bound_cells(figure: GridFigure | None, intervals: IntervalRows) -> list[SheetCell]:
    """Return the cells of a figure's lower and upper bound, which are hidden if the figure is."""
    if figure is None or figure.interval_key is None or figure.interval_key not in intervals:
        return [SheetCell(None), SheetCell(None)]
    if figure.value is None:
        return [figure.cell(), figure.cell()]
    interval = intervals[figure.interval_key]
    return [replace(figure, value=interval[bound]).cell() for bound in ("lower", "upper")]
