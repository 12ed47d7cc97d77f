"""The rows and columns of an input-output table that hold what others hold too.

They are totals of sectors or of regions, aggregates of final uses or primary inputs beside their
parts, and totals under labels that nobody knows. Labels are in lower case here, but for regions.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import TypeAlias

import numpy as np

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.reference import nace
from whopays.catalog.reference.data import load
from whopays.catalog.reference.regions import is_territory, region_code
from whopays.catalog.tables.cubes import is_label_of, meaning
from whopays.catalog.tables.totals import Floats, adds_up, strangers_to_nace, totals_among

Label: TypeAlias = tuple[str, str]  # a region, or an empty text, and a code

# So many cells of each row and column are looked at. All are, if the table seems to have totals.
_CELLS_AT_FIRST = 300
# The meanings of the lines that an aggregate adds up, by its own meaning or else by its code.
_AGGREGATES = {
    "consumption": ("households", "npish", "government"),
    "p3": ("households", "npish", "government"),
    "p5": ("investment", "inventories"),
    "inventories": ("inventories",),
    "exports": ("exports",),
    "value_added": ("compensation", "production_taxes", "surplus"),
}


@dataclass(frozen=True)
class _Side:
    """A table's rows, or its columns, as lines of cells."""

    labels: list[Label]
    lines: Floats
    kind: str  # `primary_inputs` or `final_uses`: what a line is if it is no industry
    industries: Collection[Label]
    is_industry_cell: np.ndarray

    @cached_property
    def industry_lines(self) -> list[int]:
        return [line for line, label in enumerate(self.labels) if label in self.industries]

    def sums(self, groups: Iterable[Sequence[int]]) -> Floats:
        """Add up each group of lines. A cell that is empty in all of them stays empty."""
        sums = []
        for group in groups:
            block = self.lines[list(group)]
            sums.append(np.where(np.isnan(block).all(axis=0), np.nan, np.nansum(block, axis=0)))
        return np.array(sums)

    def grouped(self, lines: Iterable[int], key: Callable[[Label], str]) -> dict[str, list[int]]:
        groups = defaultdict(list)
        for line in lines:
            groups[key(self.labels[line])].append(line)
        return groups


def totals_in_table(
    values: Floats, rows: list[Label], columns: list[Label], industries: Collection[Label]
) -> tuple[set[int], set[int]]:
    """Return the positions of the rows, and of the columns, that would be counted twice."""
    if not industries:
        return set(), set()
    found = _totals(values, rows, columns, industries, _CELLS_AT_FIRST)
    if any(found) and max(values.shape) > _CELLS_AT_FIRST:
        return _totals(values, rows, columns, industries, max(values.shape))
    return found


def repeated_lines(codes: Sequence[str], lines: Floats, kind: str) -> set[int]:
    """Return which of one region's `final_uses` or `primary_inputs` the others hold already.

    They are the parts of a code that is read whole, and aggregates that their parts add up to.
    """
    codes = [code.casefold() for code in codes]
    repeated = parts_of_wholes(codes, lines)
    meanings = [meaning(kind, code) for code in codes]
    for line, code in enumerate(codes):
        part_meanings = _AGGREGATES.get(meanings[line] or code, ())
        parts = [
            part
            for part in range(len(codes))
            if part != line and part not in repeated and meanings[part] in part_meanings
        ]
        # Two lines that each have a meaning may be equal by chance.
        are_enough = len(parts) >= (2 if meanings[line] else 1)
        if line not in repeated and are_enough and adds_up(lines, line, parts):
            repeated.add(line)
    return repeated


def parts_of_wholes(codes: Sequence[str], lines: Floats) -> set[int]:
    """Return the lines that are parts of another by their codes, as P52 is of P5M.

    A whole that is empty gives way to its parts.
    """
    position = {code.casefold(): line for line, code in enumerate(codes)}
    repeated: set[int] = set()
    for whole, part_codes in load("economies", "labels.yaml")["parts"].items():
        parts = [position[code] for code in part_codes if code in position]
        if whole in position and parts:
            is_filled = np.nan_to_num(lines[position[whole]]).any()
            repeated.update(parts if is_filled else [position[whole]])
    return repeated


def note_totals(labels: Sequence[Label], notes: Notes) -> None:
    """Note what was left out. What only its numbers show to be a total gets a warning."""
    names: dict[bool, list[str]] = {True: [], False: []}
    for region, code in labels:
        is_known_code = (
            is_label_of("sums", code)
            or code.casefold() in _AGGREGATES
            or bool(nace.activity(code) or meaning("final_uses", code))
            or bool(meaning("primary_inputs", code))
        )
        is_known = is_known_code and (not region or is_territory(region_code(region)))
        names[is_known].append("_".join(filter(None, (region, code))))
    for is_known, record in ((True, notes.info), (False, notes.warn)):
        distinct = list(dict.fromkeys(names[is_known]))
        message = (
            "Rows and columns whose amounts others hold too, which were left out:"
            f" {listed(distinct, 6)}."
        )
        record("table_totals", len(distinct), message)


def note_overlaps(sectors: Collection[str], notes: Notes) -> None:
    """Warn of the sectors whose labels say that they hold others, but whose numbers do not."""
    codes = {
        label: activity
        for label, activity in nace.activities(sectors).items()
        if nace.activity(label) == activity
    }
    overlaps = [
        f"{part} of {whole}" for part, whole in permutations(codes, 2) if codes[part] < codes[whole]
    ]
    message = (
        f"Sectors that in NACE are a part of another: {listed(overlaps, 4)}. They were read as"
        " separate. If the larger includes the smaller, remove one."
    )
    notes.warn("overlapping_sectors", len(overlaps), message)
    named = [label for label in sectors if "total" in label.casefold()]
    message = (
        f"Sectors that are called a total, but are no sum of others: {listed(named, 4)}. They were"
        " read as sectors. If they are totals, remove them."
    )
    notes.warn("overlapping_sectors", len(named), message)


def _totals(
    values: Floats,
    rows: list[Label],
    columns: list[Label],
    industries: Collection[Label],
    most_cells: int,
) -> tuple[set[int], set[int]]:
    """Find the totals from at most so many cells of each row and column."""
    sides = (
        _side(values, rows, columns, "primary_inputs", industries, most_cells),
        _side(values.T, columns, rows, "final_uses", industries, most_cells),
    )
    found: tuple[set[int], set[int]] = (set(), set())
    total_sectors = _total_sectors(sides)
    total_regions = _total_regions(sides)
    for side, totals in zip(sides, found, strict=True):
        totals.update(line for line in side.industry_lines if side.labels[line] in total_sectors)
        totals.update(_lines_of_total_regions(side, total_regions))
        others = [line for line, label in enumerate(side.labels) if label not in industries]
        for lines in side.grouped(others, _region).values():
            codes = [side.labels[line][1] for line in lines]
            totals.update(lines[i] for i in repeated_lines(codes, side.lines[lines], side.kind))
        totals.update(
            _unknown_totals(side, [line for line in others if line not in totals], totals)
        )
    return found


def _side(
    values: Floats,
    labels: list[Label],
    across: list[Label],
    kind: str,
    industries: Collection[Label],
    most_cells: int,
) -> _Side:
    cells = np.arange(len(across))
    if len(cells) > most_cells:
        cells = np.linspace(0, len(cells) - 1, most_cells).astype(int)
        values = values[:, cells]
    is_industry_cell = np.array([across[cell] in industries for cell in cells])
    return _Side(labels, values, kind, industries, is_industry_cell)


def _region(label: Label) -> str:
    return label[0]


def _code(label: Label) -> str:
    return label[1]


def _sales_and_purchases(
    sides: Sequence[_Side], key: Callable[[Label], str], regions: Collection[str]
) -> tuple[list[str], Floats]:
    """Add up these regions' industries by sector or region, with row and column in one line."""
    groups = [
        side.grouped((line for line in side.industry_lines if side.labels[line][0] in regions), key)
        for side in sides
    ]
    names = list(groups[0])
    sums = [
        side.sums(group[name] for name in names) for side, group in zip(sides, groups, strict=True)
    ]
    return names, np.hstack(sums)


def _total_sectors(sides: Sequence[_Side]) -> set[Label]:
    """Return the industries whose sales and purchases are both the sum of other sectors'."""
    regions_of_sector = defaultdict(set)
    for region, code in sides[0].industries:
        regions_of_sector[code].add(region)
    totals = set()
    for regions in set(map(frozenset, regions_of_sector.values())):
        codes, lines = _sales_and_purchases(sides, _code, regions)
        candidates = [line for line, code in enumerate(codes) if regions_of_sector[code] == regions]
        for line in totals_among(lines, codes, strangers_to_nace(codes), candidates):
            totals |= {(region, codes[line]) for region in regions}
    return totals


def _total_regions(sides: Sequence[_Side]) -> dict[str, list[str]]:
    """Return the regions whose sales and purchases are the sum of others', with those others."""
    everywhere = {region for region, _ in sides[0].industries}
    regions, lines = _sales_and_purchases(sides, _region, everywhere)
    totals = totals_among(lines, regions)
    return {regions[line]: [regions[part] for part in parts] for line, parts in totals.items()}


def _lines_of_total_regions(side: _Side, total_regions: dict[str, list[str]]) -> list[int]:
    """Return their lines. A country keeps its final demand if its processing zones have none."""
    with_other_lines = {label[0] for label in side.labels if label not in side.industries}
    return [
        line
        for line, (region, code) in enumerate(side.labels)
        if region in total_regions
        and ((region, code) in side.industries or with_other_lines & set(total_regions[region]))
    ]


def _unknown_totals(side: _Side, others: list[int], left_out: set[int]) -> list[int]:
    """Return those of the lines beside the industries whose place only their numbers tell.

    One is a total under an unknown label or region. Another is called the total, as output may be,
    but adds up something else.
    """
    industries = [line for line in side.industry_lines if line not in left_out]
    regions = {side.labels[line][0] for line in industries}
    known = [line for line in others if meaning(side.kind, side.labels[line][1])]
    totals = []
    for line in others:
        region, code = side.labels[line]
        if is_label_of("skipped", code):
            continue
        if is_label_of("output", code):
            is_total = region not in regions and _is_no_output(side, line, industries, left_out)
        elif line in known:
            is_of_other_region = side.kind == "final_uses" and region and region not in regions
            namesakes = [part for part in known if side.labels[part][1] == code and part != line]
            is_total = bool(is_of_other_region) and _is_sum(side, line, namesakes, _region)
        else:
            everything = industries + known
            in_region = [part for part in everything if side.labels[part][0] == region]
            is_total = _is_sum(side, line, in_region if region in regions else everything, _code)
        if is_total:
            totals.append(line)
    return totals


def _is_no_output(side: _Side, line: int, industries: list[int], left_out: set[int]) -> bool:
    """Return whether a line adds up only the flows between industries, or other totals too."""
    everything = [other for other in range(len(side.labels)) if other != line]
    lines = side.sums([[line], industries, everything])[:, side.is_industry_cell]
    return adds_up(lines, 0, [1]) or (bool(left_out) and adds_up(lines, 0, [2]))


def _is_sum(side: _Side, line: int, parts: list[int], key: Callable[[Label], str]) -> bool:
    """Return whether a line is the sum of some of the sectors, or regions, among these parts."""
    groups = side.grouped(parts, key)
    lines = side.sums([*groups.values(), [line]])[:, side.is_industry_cell]
    last = [len(groups)]
    # One cell may match by chance.
    return lines.shape[1] > 1 and bool(totals_among(lines, [*groups, ""], last, last))
