"""One scenario's figures in rows and columns, and their differences from the baseline's."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from whopays.reports.disclosure import FLAGGED, SUPPRESSED
from whopays.reports.exports.blocks import WHOLE, figure
from whopays.storage.writers.spreadsheet import Block, Cell

Key: TypeAlias = tuple[str, int | None, str]  # in `intervals`: source, decile and variable
Intervals: TypeAlias = Mapping[Key, dict[str, Any]]

_FLAGS = (None, FLAGGED, SUPPRESSED)


@dataclass(frozen=True)
class Figure:
    value: float | None
    style: str
    sample: int
    flag: str | None
    key: Key | None = None

    def __sub__(self, other: "Figure") -> "Figure":
        """It is known only where both are, and as weak as the weaker."""
        change = None
        if self.value is not None and other.value is not None:
            # Excel would show the rounding error of a neutral reform as -0.
            is_same = math.isclose(self.value, other.value, rel_tol=1e-12)
            change = 0.0 if is_same else self.value - other.value
        return replace(
            self,
            value=change,
            style=signed(self.style),
            sample=min(self.sample, other.sample),
            flag=max(self.flag, other.flag, key=_FLAGS.index),
        )

    def cell(self) -> Cell:
        return figure(self.value, self.style, self.flag)


def signed(style: str) -> str:
    return style if ";" in style else f"+{style};-{style};{style}"


@dataclass(frozen=True)
class Grid:
    title: str
    note: str
    corner: str
    rows: dict[str, dict[str, Figure]] = field(default_factory=dict)

    def __sub__(self, baseline: "Grid") -> "Grid":
        return replace(
            self,
            rows={
                label: {name: own - baseline.rows[label][name] for name, own in row.items()}
                for label, row in self.rows.items()
                if label in baseline.rows
            },
        )

    def block(self, intervals: Intervals | None = None) -> Block:
        """With the bounds beside each column that has any, and the sample of rows that have one."""
        intervals = intervals or {}
        columns = list(dict.fromkeys(name for row in self.rows.values() for name in row))
        bounded = {
            name for row in self.rows.values() for name, own in row.items() if own.key in intervals
        }
        has_samples = all(len({f.sample for f in row.values()}) == 1 for row in self.rows.values())
        header = [self.corner]
        for name in columns:
            header += [name, f"{name}: lower", f"{name}: upper"] if name in bounded else [name]
        rows = []
        for label, row in self.rows.items():
            cells = [Cell(label)]
            for name in columns:
                own = row.get(name)
                cells.append(own.cell() if own else Cell(None))
                if name in bounded:
                    cells += _bounds(own, intervals)
            if has_samples:
                first = next(iter(row.values()))
                cells += [Cell(first.sample, WHOLE), Cell(first.flag)]
            rows.append(cells)
        return Block(self.title, self.note, header + ["Sample", "Flag"] * has_samples, rows)


def _bounds(own: Figure | None, intervals: Intervals) -> list[Cell]:
    if own is None or own.key not in intervals:
        return [Cell(None)] * 2
    assert own.key
    ends = (None if own.value is None else intervals[own.key][end] for end in ("lower", "upper"))
    return [replace(own, value=end).cell() for end in ends]
