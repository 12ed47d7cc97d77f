"""This module reads and checks the parameters and paths that a study or its files give.

catalog/reference/projection/inputs.yaml declares each input, with its axes and its range.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import polars as pl

from whopays.catalog import InputError, Key, Problem
from whopays.catalog.errors import did_you_mean, listed, refuse
from whopays.catalog.reference.codes import ALL
from whopays.catalog.reference.regions import Regions
from whopays.catalog.reference.sectors import Sectors
from whopays.catalog.study.projection import Input, declared_inputs, items
from whopays.catalog.study.values import number
from whopays.catalog.tables.surveys import column_name

# These are values by year, as the user wrote them. One that has no year is under None.
WrittenValues: TypeAlias = Mapping[int | None, Any]


@dataclass(frozen=True)
class ProjectionAxes:
    """These are the labels along which a projection's inputs and results vary."""

    regions: Regions
    sectors: Sectors
    years: range

    def labels(self, axis: str) -> list[str]:
        """Return the labels of the regions, of the sectors, or of a set of items such as skill."""
        if axis in ("country", "origin"):
            return self.regions.names
        if axis == "sector":
            return self.sectors.names
        return items()[axis]

    def shape(self, declared: Input) -> tuple[int, ...]:
        """Return the shape of an input's array in one year."""
        return tuple(len(self.labels(axis)) for axis in declared.axes)

    def chosen(self, axis: str, label: str, key: Key) -> list[int]:
        """Return the positions that a label names on an axis, or refuse the label."""
        if axis in ("country", "origin"):
            return self.regions.chosen([label], key)
        if axis == "sector":
            return self.sectors.chosen([label], key)
        names = items()[axis]
        if label.casefold() == ALL:
            return list(range(len(names)))
        # A pair, such as capital-labour, may be written in either order.
        pair = sorted(label.casefold().split("-"))
        for position, name in enumerate(names):
            if column_name(name) == column_name(label) or sorted(name.split("-")) == pair:
                return [position]
        hint = did_you_mean(label, names) or f" They are {listed(names, 16)}."
        message = f"has {label}, which is no {axis.replace('_', ' ')}.{hint}"
        raise InputError(Problem(message, key=key))

    def knows(self, axis: str, label: str) -> bool:
        """Tell whether a label names anything on an axis."""
        try:
            self.chosen(axis, label, ())
        except InputError:
            return False
        return True


@dataclass(frozen=True)
class InputEntry:
    """An entry gives some cells of an input one value, or one for each of some years."""

    name: str
    cells: Sequence[Sequence[int]]  # the positions on each of the input's axes
    values: Mapping[int | None, float]  # by year, or under None


def entries_from_study(
    given: Mapping[str, Any], axes: ProjectionAxes, key: Key, *, are_paths: bool
) -> list[InputEntry]:
    """Read a study's nested mappings, which go by country, sector and item, and last by year."""
    entries: list[InputEntry] = []
    problems: list[Problem] = []
    for name, nested in given.items():
        try:
            declared = _declaration(name, (*key, name))
            _check_kind(declared, are_paths, (*key, name))
            for labels, written in _leaves(nested, (), are_paths):
                entry_key = (*key, name, *labels)
                labels_by_axis = _assign_axes(declared, labels, axes, entry_key)
                entries.append(_entry(declared, labels_by_axis, written, axes, entry_key))
        except InputError as error:
            problems += error.problems
    refuse(problems)
    return entries


def entries_from_file(table: pl.DataFrame, axes: ProjectionAxes) -> list[InputEntry]:
    """Read a file's rows. The column `place` says where in the file each one stands."""
    entries: list[InputEntry] = []
    problems: list[Problem] = []
    for _, rows in table.group_by("name", "country", "sector", "item", maintain_order=True):
        first_row = rows.row(0, named=True)
        key = (first_row["name"],)
        written = dict(rows.select("year", "value").iter_rows())
        try:
            declared = _declaration(first_row["name"], key)
            entries.append(_entry(declared, _row_labels(declared, first_row), written, axes, key))
        except InputError as error:
            problems += [replace(problem, place=first_row["place"]) for problem in error.problems]
    refuse(problems)
    return entries


def _declaration(name: str, key: Key) -> Input:
    """Return the declaration of the input with this name, or refuse the name."""
    known = declared_inputs()
    declared = known.get(column_name(name))
    if declared is None:
        hint = did_you_mean(name, known) or " docs/reference/projection-inputs.md lists them."
        raise InputError(Problem(f"is no input of the projection.{hint}", key=key))
    return declared


def _check_kind(declared: Input, is_among_paths: bool, key: Key) -> None:
    """Refuse a parameter among the paths, and a path among the parameters."""
    is_parameter = declared.kind == "parameter"
    if is_parameter and is_among_paths:
        raise InputError(Problem("is a parameter. Move it to projection.parameters.", key=key))
    if not is_parameter and not is_among_paths:
        raise InputError(Problem("is a path. Move it to paths.", key=key))


def _leaves(
    given: Any, labels: tuple[str, ...], is_path: bool
) -> Iterator[tuple[tuple[str, ...], WrittenValues]]:
    """Yield each innermost value of nested mappings, with the labels that lead to it."""
    if not isinstance(given, dict) or not given:
        yield labels, {None: given}
    elif is_path and all(_is_year(str(label)) for label in given):
        yield labels, {int(year): value for year, value in given.items()}
    else:
        for label, nested in given.items():
            yield from _leaves(nested, (*labels, str(label)), is_path)


def _is_year(label: str) -> bool:
    return len(label) == 4 and label.isdigit()


def _row_labels(declared: Input, row: Mapping[str, Any]) -> dict[str, str]:
    """Return the labels that a file's row fills in, by axis."""
    item_axis = next((axis for axis in declared.axes if axis not in ("country", "sector")), "item")
    labels = {"country": row["country"], "sector": row["sector"], item_axis: row["item"]}
    return {axis: label for axis, label in labels.items() if label}


def _assign_axes(
    declared: Input, labels: Sequence[str], axes: ProjectionAxes, key: Key
) -> dict[str, str]:
    """Give each label to the first axis that knows it, after the axis of the label before."""
    labels_by_axis = {}
    remaining = list(declared.axes)
    for label in labels:
        axis = next((axis for axis in remaining if axes.knows(axis, label)), None)
        if axis is None:
            raise InputError(_misplaced_label(declared, label, remaining, axes, key))
        labels_by_axis[axis] = label
        remaining = remaining[remaining.index(axis) + 1 :]
    return labels_by_axis


def _misplaced_label(
    declared: Input, label: str, remaining: Sequence[str], axes: ProjectionAxes, key: Key
) -> Problem:
    """Describe a label that none of the remaining axes knows.

    Where it is clear which axis was meant, that axis raises its own error, which says more.
    """
    if len(remaining) == 1:
        axes.chosen(remaining[0], label, key)
    looks_like_country = len(label) == 2 and label.isalpha() and label.isupper()
    if "country" in remaining and looks_like_country:
        axes.chosen("country", label, key)

    all_axes = list(declared.axes)
    if declared.kind != "parameter":
        all_axes.append("year")
    order = ", then ".join(all_axes).replace("_", " ") or "nothing"
    hint = did_you_mean(label, [name for axis in remaining for name in axes.labels(axis)])
    message = f"has {label}, which fits nowhere.{hint} {declared.name} is by {order}."
    return Problem(message, key=key)


def _entry(
    declared: Input,
    labels_by_axis: Mapping[str, str],
    written: WrittenValues,
    axes: ProjectionAxes,
    key: Key,
) -> InputEntry:
    """Return a checked entry. It covers the whole of any axis for which it has no label."""
    extra_axes = [axis for axis in labels_by_axis if axis not in declared.axes]
    if extra_axes:
        message = f"does not differ by {listed(extra_axes)}. Leave that empty."
        raise InputError(Problem(message, key=key))
    cells = [axes.chosen(axis, labels_by_axis.get(axis, ALL), key) for axis in declared.axes]
    try:
        values = {year: number(value) for year, value in written.items()}
    except ValueError as error:
        raise InputError(Problem(str(error), key=key)) from None
    for year, value in values.items():
        _check_range(declared, value, str(written[year]), key)
    _check_years(declared, values, axes.years[-1], key)
    return InputEntry(declared.name, cells, values)


def _check_range(declared: Input, value: float, written: str, key: Key) -> None:
    """Refuse a value outside its input's range, or one that seems to lack its per cent sign."""
    low, high = declared.range
    is_in_range = low <= value <= high
    if written.strip().endswith("%"):
        if not is_in_range:
            message = f"is {written}, and must be from {low * 100:g}% to {high * 100:g}%."
            raise InputError(Problem(message, key=key))
    elif not is_in_range:
        message = f"is {value:g}, and must be from {low:g} to {high:g}."
        if low <= value / 100 <= high <= 10:
            message += f" For {value:g}%, write that or {value / 100:g}."
        raise InputError(Problem(message, key=key))
    elif declared.kind == "change" and value >= 1:
        message = f"is {value:g}, which would be {value:.0%}. Write {value:g}% or {value:.0%}."
        raise InputError(Problem(message, key=key))


def _check_years(
    declared: Input, values: Mapping[int | None, float], last_year: int, key: Key
) -> None:
    """Refuse years on a parameter, years on only some values, and a start after the end."""
    years = [year for year in values if year is not None]
    if not years:
        return
    if declared.kind == "parameter":
        raise InputError(Problem("is of the base year alone. Give it no year.", key=key))
    if len(years) < len(values):
        raise InputError(Problem("has a year in some rows only. Give each its year.", key=key))
    if min(years) > last_year:
        message = f"starts in {min(years)}, after the projection's end. Start it by {last_year}."
        raise InputError(Problem(message, key=key))
