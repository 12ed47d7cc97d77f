"""A study's parameters and paths, laid over their defaults as arrays."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from whopays.catalog import InputError, Key, Problem
from whopays.catalog.errors import did_you_mean, listed, refuse
from whopays.catalog.reference.codes import ALL
from whopays.catalog.reference.regions import Regions
from whopays.catalog.reference.sectors import Sectors
from whopays.catalog.study.projection import Input, declared_inputs, items
from whopays.catalog.study.values import number
from whopays.catalog.tables.surveys import column_name
from whopays.kernels import Floats

STUDY = "study"  # the source of a value that the user gave


@dataclass(frozen=True)
class Axes:
    regions: Regions
    sectors: Sectors
    years: range

    def labels(self, axis: str) -> list[str]:
        own = {
            "country": self.regions.names,
            "origin": self.regions.names,
            "sector": self.sectors.names,
        }
        return own[axis] if axis in own else items()[axis]

    def shape(self, declared: Input) -> tuple[int, ...]:
        return tuple(len(self.labels(axis)) for axis in declared.axes)

    def chosen(self, axis: str, label: str, key: Key) -> list[int]:
        if axis in ("country", "origin"):
            return self.regions.chosen([label], key)
        if axis == "sector":
            return self.sectors.chosen([label], key)
        names, parts = items()[axis], label.casefold().split("-")
        if label.casefold() == ALL:
            return list(range(len(names)))
        for position, name in enumerate(names):
            if column_name(name) == column_name(label) or sorted(name.split("-")) == sorted(parts):
                return [position]
        hint = did_you_mean(label, names) or f" They are {listed(names, 16)}."
        raise InputError(
            Problem(f"has {label}, which is no {axis.replace('_', ' ')}.{hint}", key=key)
        )


@dataclass(frozen=True)
class Entry:
    """One value, or one for each of some years, for some cells of an input."""

    name: str
    cells: Sequence[Sequence[int]]  # by axis
    values: Mapping[int | None, float]


def entries_of(given: Mapping[str, Any], are_paths: bool, axes: Axes, key: Key) -> list[Entry]:
    """From a study's nested mappings: by country, sector and item, and last by year."""
    entries: list[Entry] = []
    problems: list[Problem] = []
    for name, nested in given.items():
        try:
            declared = _declared(name, are_paths, (*key, name))
            for labels, values in _leaves(nested, (), are_paths):
                own = (*key, name, *labels)
                cells = _cells(declared, _placed(declared, labels, axes, own), axes, own)
                entries.append(Entry(declared.name, cells, _checked(declared, values, axes, own)))
        except InputError as error:
            problems += error.problems
    refuse(problems)
    return entries


def entries_in(table: pl.DataFrame, axes: Axes) -> list[Entry]:
    """From a file's rows, which each have their `place`."""
    entries: list[Entry] = []
    problems: list[Problem] = []
    for _, rows in table.group_by("name", "country", "sector", "item", maintain_order=True):
        row, key = rows.row(0, named=True), (rows["name"][0],)
        try:
            declared = _declared(row["name"], None, key)
            item = next((own for own in declared.axes if own not in ("country", "sector")), "item")
            labels = {"country": row["country"], "sector": row["sector"], item: row["item"]}
            cells = _cells(declared, {k: v for k, v in labels.items() if v}, axes, key)
            values = _checked(declared, dict(rows.select("year", "value").iter_rows()), axes, key)
            entries.append(Entry(declared.name, cells, values))
        except InputError as error:
            problems += (replace(own, place=row["place"]) for own in error.problems)
    refuse(problems)
    return entries


def _declared(name: str, is_path: bool | None, key: Key) -> Input:
    known = declared_inputs()
    if (declared := known.get(column_name(name))) is None:
        hint = did_you_mean(name, known) or " docs/reference/projection-inputs.md lists them."
        raise InputError(Problem(f"is no input of the projection.{hint}", key=key))
    if is_path == (declared.kind == "parameter"):
        what, where = ("parameter", "projection.parameters") if is_path else ("path", "paths")
        raise InputError(Problem(f"is a {what}. Move it to {where}.", key=key))
    return declared


def _leaves(
    given: Any, labels: tuple[str, ...], is_path: bool
) -> Iterator[tuple[tuple[str, ...], dict[int | None, Any]]]:
    if not isinstance(given, dict) or not given:
        yield labels, {None: given}
    elif is_path and all(len(str(own)) == 4 and str(own).isdigit() for own in given):
        yield labels, {int(year): value for year, value in given.items()}
    else:
        for label, nested in given.items():
            yield from _leaves(nested, (*labels, str(label)), is_path)


def _placed(declared: Input, labels: Sequence[str], axes: Axes, key: Key) -> dict[str, str]:
    """Each label is of the first axis that knows it, after the axis of the label before."""
    placed, left = {}, list(declared.axes)
    for label in labels:
        for position, axis in enumerate(left):
            with suppress(InputError):
                axes.chosen(axis, label, key)
                placed[axis], left = label, left[position + 1 :]
                break
        else:
            if len(left) == 1:
                axes.chosen(left[0], label, key)
            if "country" in left and len(label) == 2 and label.isalpha() and label.isupper():
                axes.chosen("country", label, key)
            order = ", then ".join([*declared.axes, *["year"] * (declared.kind != "parameter")])
            hint = did_you_mean(label, [own for axis in left for own in axes.labels(axis)])
            message = (
                f"has {label}, which fits nowhere.{hint} {declared.name} is by"
                f" {order.replace('_', ' ') or 'nothing'}."
            )
            raise InputError(Problem(message, key=key))
    return placed


def _cells(declared: Input, labels: Mapping[str, str], axes: Axes, key: Key) -> list[list[int]]:
    if extra := [axis for axis in labels if axis not in declared.axes]:
        raise InputError(Problem(f"does not differ by {listed(extra)}. Leave that empty.", key=key))
    return [axes.chosen(axis, labels.get(axis, ALL), key) for axis in declared.axes]


def _checked(
    declared: Input, given: Mapping[int | None, Any], axes: Axes, key: Key
) -> dict[int | None, float]:
    try:
        values = {year: number(own) for year, own in given.items()}
    except ValueError as error:
        raise InputError(Problem(str(error), key=key)) from None
    low, high = declared.range
    for value, written in zip(values.values(), map(str, given.values()), strict=True):
        is_bare = not written.strip().endswith("%")
        if not low <= value <= high:
            hint = f" For {value:g}%, write that or {value / 100:g}." * (
                is_bare and low <= value / 100 <= high <= 10
            )
            limits = f"{low:g} to {high:g}" if is_bare else f"{low * 100:g}% to {high * 100:g}%"
            shown = f"{value:g}" if is_bare else written
            raise InputError(Problem(f"is {shown}, and must be from {limits}.{hint}", key=key))
        if is_bare and declared.kind == "change" and value >= 1:
            message = f"is {value:g}, which would be {value:.0%}. Write {value:g}% or {value:.0%}."
            raise InputError(Problem(message, key=key))
    years = [year for year in values if year is not None]
    if years and declared.kind == "parameter":
        raise InputError(Problem("is of the base year alone. Give it no year.", key=key))
    if years and len(years) < len(values):
        raise InputError(Problem("has a year in some rows only. Give each its year.", key=key))
    if years and min(years) > axes.years[-1]:
        message = (
            f"starts in {min(years)}, after the projection's end. Start it by {axes.years[-1]}."
        )
        raise InputError(Problem(message, key=key))
    return values


def _in_order(entries: Sequence[Entry], name: str) -> list[Entry]:
    """The entry with the fewest cells comes last, and so wins."""
    own = (entry for entry in entries if entry.name == name)
    return sorted(own, key=lambda entry: -np.prod([len(cells) for cells in entry.cells]))


@dataclass(frozen=True)
class Sourced:
    values: Floats
    sources: np.ndarray  # of each value: assumed, estimated, table, study, or where in the paper


def parameter(
    declared: Input, default: Sourced, layers: Sequence[Sequence[Entry]], axes: Axes
) -> Sourced:
    """A later layer wins."""
    shape = axes.shape(declared)
    values = np.array(np.broadcast_to(default.values, shape), np.float64)
    sources = np.array(np.broadcast_to(default.sources, shape), object)
    for entry in (own for layer in layers for own in _in_order(layer, declared.name)):
        values[np.ix_(*entry.cells)], sources[np.ix_(*entry.cells)] = entry.values[None], STUDY
    return Sourced(values, sources)


def over_time(values: Mapping[int | None, float], years: range) -> Floats:
    """Linear between the years that it names, and level after them. NaN before them."""
    points = sorted((years[0] if year is None else year, value) for year, value in values.items())
    named, levels = np.transpose(points)
    return np.asarray(np.interp(years, named, levels, left=np.nan))


def path(
    declared: Input, baseline: Sequence[Sequence[Entry]], reform: Sequence[Entry], axes: Axes
) -> Floats:
    """By year first. A growth becomes an index that is 1 in the base year."""
    shape = (len(axes.years), *axes.shape(declared))
    layers = [_in_order(layer, declared.name) for layer in (*baseline, reform)]
    if not any(layers):
        return np.broadcast_to(float(declared.default + (declared.kind == "growth")), shape)
    values = np.full(shape, float(declared.default))
    for position, layer in enumerate(layers):
        for entry in layer:
            own = over_time(entry.values, axes.years)
            if declared.kind != "level" or position == len(baseline):
                own[0] = np.nan
            years = np.flatnonzero(~np.isnan(own))
            values[np.ix_(years.tolist(), *entry.cells)] = own[years].reshape(
                -1, *[1] * len(entry.cells)
            )
    return np.cumprod(1 + values, axis=0) if declared.kind == "growth" else values
