"""This module lays a study's entries over the defaults, to give each input as an array.

Entries come in layers: those of each file, then the study's, and last a reform's. A later layer
wins. Within one layer, the entry that names the fewest cells wins.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from whopays.catalog.study.projection import Input
from whopays.kernels import Floats
from whopays.transforms.projection.inputs.entries import InputEntry, ProjectionAxes

STUDY = "study"  # the source of a value that the user gave

EntryLayers: TypeAlias = Sequence[Sequence[InputEntry]]


@dataclass(frozen=True)
class SourcedValues:
    """These are a parameter's values, each with where it came from."""

    values: Floats
    sources: np.ndarray  # assumed, estimated, table, study, or a place in the paper


def parameter_values(
    declared: Input, default: SourcedValues, layers: EntryLayers, axes: ProjectionAxes
) -> SourcedValues:
    """Return a parameter in its full shape, with the entries in place of its default."""
    shape = axes.shape(declared)
    values = np.array(np.broadcast_to(default.values, shape), np.float64)
    sources = np.array(np.broadcast_to(default.sources, shape), object)
    for layer in layers:
        for entry in _widest_first(layer, declared.name):
            cells = np.ix_(*entry.cells)
            values[cells] = entry.values[None]
            sources[cells] = STUDY
    return SourcedValues(values, sources)


def path_values(
    declared: Input, baseline: EntryLayers, reform: Sequence[InputEntry], axes: ProjectionAxes
) -> Floats:
    """Return a path, with the year as its first axis.

    A growth rate becomes an index that is 1 in the base year. The base year takes only a level,
    and only from the baseline, so that all scenarios start from the same economy.
    """
    shape = (len(axes.years), *axes.shape(declared))
    is_growth = declared.kind == "growth"
    of_baseline = [entry for layer in baseline for entry in _widest_first(layer, declared.name)]
    of_reform = _widest_first(reform, declared.name)
    if not of_baseline and not of_reform:
        # A broadcast takes no memory, which matters for tariffs by country, sector and origin.
        constant = 1 + declared.default if is_growth else declared.default
        return np.broadcast_to(float(constant), shape)

    values = np.full(shape, float(declared.default))
    for entry in of_baseline:
        _write_entry(values, entry, axes.years, sets_base_year=declared.kind == "level")
    for entry in of_reform:
        _write_entry(values, entry, axes.years, sets_base_year=False)
    return np.cumprod(1 + values, axis=0) if is_growth else values


def interpolate_years(values: Mapping[int | None, float], years: range) -> Floats:
    """Return a value for each year: linear between the named years, and constant after them.

    Earlier years are NaN. A value with no year holds from the base year.
    """
    points = sorted((years[0] if year is None else year, value) for year, value in values.items())
    named_years, levels = np.transpose(points)
    return np.asarray(np.interp(years, named_years, levels, left=np.nan))


def _widest_first(entries: Sequence[InputEntry], name: str) -> list[InputEntry]:
    """Return one input's entries, such that the one with the fewest cells comes last and wins."""
    of_input = [entry for entry in entries if entry.name == name]
    return sorted(of_input, key=lambda entry: -math.prod(map(len, entry.cells)))


def _write_entry(path: Floats, entry: InputEntry, years: range, *, sets_base_year: bool) -> None:
    """Write an entry into its cells of a path, from the first year that it names."""
    yearly = interpolate_years(entry.values, years)
    if not sets_base_year:
        yearly[0] = np.nan
    positions = np.flatnonzero(~np.isnan(yearly))
    cell_axes = tuple(range(1, path.ndim))
    path[np.ix_(positions.tolist(), *entry.cells)] = np.expand_dims(yearly[positions], cell_axes)
