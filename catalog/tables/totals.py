"""Finding the lines of a table that are the sums of other lines, by their numbers.

A line is a sector, a region or a good, with an amount in each of several cells. Numbers can add up
by chance where the cells are few, or where all lines are in proportion. There the label must agree.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from whopays.catalog.reference import nace
from whopays.catalog.tables.cubes import is_label_of

Floats: TypeAlias = NDArray[np.float64]

# The share of a total by which the sum of its rounded parts may miss it.
ROUNDING = 0.01
# The same, where too few cells bear the sum out.
_CLOSE = 1e-3
# The same, for a total of all lines that is called so. Some of its parts may be withheld.
_LOOSE = 0.1
_FEWEST_CELLS = 4  # with different amounts, for the numbers alone to show a total
_FEWEST_CELLS_AGAINST_NACE = 10  # the same, where the codes say that the lines are separate
_MOST_PARTS_TO_COMBINE = 6
_MOST_CELLS_TO_COMPARE = 200


def totals_among(
    lines: Floats,
    labels: Sequence[str],
    suspects: Collection[int] = (),
    candidates: Collection[int] | None = None,
    tolerance: float = ROUNDING,
) -> dict[int, list[int]]:
    """Return the position of each total or subtotal, with the positions of its parts.

    `lines` has a row for each label, with NaN for an empty cell. `suspects` are lines whose labels
    mean nothing else to the caller. Only the `candidates` may be totals, and by default all may.
    """
    amounts = np.nan_to_num(lines)
    sizes = np.abs(amounts).sum(axis=1)
    if not sizes.any():
        return {}
    activities = [nace.activity(label) for label in labels]
    compared = lines[:, _cells_to_compare(amounts)]
    is_part = np.ones(len(lines), bool)
    totals: dict[int, list[int]] = {}
    # Subtotals go first, so that a total's parts are all single lines.
    for line in sorted(range(len(lines)), key=lambda line: (sizes[line], len(activities[line]))):
        if not sizes[line] or (candidates is not None and line not in candidates):
            continue
        is_part[line] = False
        others = np.flatnonzero(is_part).tolist()
        parts = _parts_in_nace(lines, line, others, activities, tolerance)
        if not parts and (line in suspects or is_label_of("sums", labels[line])):
            groups = _usual_groups(line, others, activities)
            parts = next((group for group in groups if adds_up(lines, line, group, _CLOSE)), [])
        if not parts and is_label_of("sums", labels[line]) and len(others) >= 2:
            parts = others if adds_up(lines, line, others, _LOOSE) else []
        if not parts:
            is_smaller = ~(compared > compared[line] * (1 + tolerance)).any(axis=1)
            smaller = np.flatnonzero(is_part & is_smaller & (sizes > 0)).tolist()
            parts = _evident_parts(lines, line, smaller, tolerance)
            are_separate = all(_are_apart(activities[line], activities[part]) for part in parts)
            if are_separate and len(np.unique(amounts[line])) < _FEWEST_CELLS_AGAINST_NACE:
                parts = []
        if parts:
            totals[line] = parts
        else:
            is_part[line] = True
    return totals


def adds_up(lines: Floats, total: int, parts: Sequence[int], tolerance: float = ROUNDING) -> bool:
    """Return whether one line is the sum of some others, in the cells where it is not empty."""
    size = np.nansum(np.abs(lines[total]))
    return bool(size > 0 and _gap(lines, total, parts) <= tolerance * size)


def strangers_to_nace(labels: Sequence[str]) -> list[int]:
    """Return the positions of the labels that are no NACE code, if most of the labels are."""
    strangers = [position for position, label in enumerate(labels) if not nace.activity(label)]
    return strangers if 2 * len(strangers) < len(labels) else []


def _are_apart(first: nace.Activity, second: nace.Activity) -> bool:
    """Return whether both are known activities, and have nothing in common."""
    return bool(first and second and not first & second)


def _gap(lines: Floats, total: int, parts: Sequence[int]) -> float:
    return float(np.nansum(np.abs(lines[total] - np.nansum(lines[list(parts)], axis=0))))


def _cells_to_compare(amounts: Floats) -> NDArray[np.intp]:
    """Pick cells in which no part can exceed its total, and in which the lines differ most."""
    usable = np.flatnonzero((amounts >= 0).all(axis=0))
    if len(usable) <= _MOST_CELLS_TO_COMPARE:
        return usable
    largest = usable[amounts[:, usable].argmax(axis=1)]
    return np.union1d(largest, usable[:: len(usable) // _MOST_CELLS_TO_COMPARE + 1])


def _parts_in_nace(
    lines: Floats, total: int, others: list[int], activities: list[nace.Activity], tolerance: float
) -> list[int]:
    """Return the lines that lie within this one in NACE, if they add up to it."""
    parts = [line for line in others if activities[line] and activities[line] <= activities[total]]
    return parts if parts and adds_up(lines, total, parts, tolerance) else []


def _usual_groups(
    total: int, others: list[int], activities: list[nace.Activity]
) -> Iterator[list[int]]:
    """Yield what a total usually adds up: all lines, or those next to it, or those at the top."""
    above = [line for line in others if line < total]
    below = [line for line in others if line > total]
    groups = [others, [line for line in others if activities[line]]]
    for count in range(2, len(others) + 1):
        groups += [
            run for run in (above[-count:], below[:count], above[:count]) if len(run) == count
        ]
    return (group for group in groups if len(group) >= 2)


def _evident_parts(lines: Floats, total: int, smaller: list[int], tolerance: float) -> list[int]:
    """Return those of the `smaller` lines that add up to this one beyond chance, if any do."""
    if len(smaller) < 2:
        return []
    is_stated = ~np.isnan(lines[total])
    whole = lines[total, is_stated]
    amounts = np.nan_to_num(lines[smaller][:, is_stated])
    size = np.abs(whole).sum()
    falls_short = np.maximum(whole - np.abs(amounts).sum(axis=0), 0).sum() > tolerance * size
    if falls_short or len(np.unique(whole[whole != 0])) < _FEWEST_CELLS:
        return []
    chosen = min(
        _likely_groups(whole, amounts),
        key=lambda group: np.abs(whole - amounts[group].sum(axis=0)).sum(),
    )
    parts = amounts[chosen]
    gap = np.abs(whole - parts.sum(axis=0)).sum()
    # Lines that are in proportion to the whole add up to it in every cell if they do in one.
    shares = (parts @ whole) / (whole @ whole)
    variety = np.abs(parts - np.outer(shares, whole)).sum()
    is_evident = len(chosen) >= 2 and gap <= tolerance * size and variety > 20 * gap + 1e-3 * size
    return [smaller[position] for position in chosen] if is_evident else []


def _likely_groups(whole: Floats, amounts: Floats) -> Iterator[list[int]]:
    """Yield groups of rows to try: every group of a few, or else what least squares points to."""
    rows = range(len(amounts))
    if len(rows) <= _MOST_PARTS_TO_COMBINE:
        for count in range(2, len(rows) + 1):
            yield from map(list, combinations(rows, count))
        return
    yield list(rows)
    weights = np.linalg.lstsq(amounts.T, whole, rcond=None)[0]
    yield np.flatnonzero(weights > 0.5).tolist()
