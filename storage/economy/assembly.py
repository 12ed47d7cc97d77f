"""A cube from a labelled matrix. What stands on both a row and a column is an industry."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy import sparse

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.regions import is_part, region_code
from whopays.catalog.tables.cubes import cube_of, is_label_of, meaning

Label: TypeAlias = tuple[str, str]  # a region, or nothing, and a code
Floats: TypeAlias = NDArray[np.float64]


@dataclass(frozen=True)
class Flows:
    place: str
    rows: list[Label]
    columns: list[Label]
    values: Floats  # NaN where a cell is empty
    stated: Mapping[str, object] = field(default_factory=dict)  # any of year, unit and currency


def assemble(flows: Flows, notes: Notes) -> xr.Dataset:
    """`output` is NaN where the file states none."""
    rows, columns = _plain(flows.rows), _plain(flows.columns)
    both = {label for label in set(rows) & set(columns) if label[0]}
    industries = {label for label in both if not is_label_of("output", label[1])}
    _check_labels(flows, rows, columns, industries)
    spelt = [own for own, label in zip(flows.rows, rows, strict=True) if label in industries]
    regions = list(dict.fromkeys(region_code(region) for region, _ in spelt))
    sectors = {code.casefold(): code for _, code in spelt}
    cells = [(region, sector) for region in regions for sector in sectors]
    kinds = [None if own in industries else meaning("final_uses", own[1]) for own in columns]
    inputs = [None if own in industries else meaning("primary_inputs", own[1]) for own in rows]
    final_uses, primary = (list(dict.fromkeys(filter(None, own))) for own in (kinds, inputs))

    def industry(labels: list[Label]) -> list[Label | None]:
        return [(region_code(own[0]), own[1]) if own in industries else None for own in labels]

    buyers = [(region_code(own[0]), kind) for own, kind in zip(columns, kinds, strict=True)]
    finals = [(region, kind) for region in regions for kind in final_uses]
    sellers, users = _positions(industry(rows), cells), _positions(industry(columns), cells)
    final, paid = _positions(buyers, finals), _positions(inputs, primary)
    if strays := {region for (region, kind) in buyers if kind and region not in (*regions, "")}:
        message = f"has final demand of {listed(sorted(strays))}, but no industries there."
        raise InputError(Problem(f"{message} Check that the file is whole.", flows.place))

    if idle := [r for r in regions if not {(r, "households"), (r, "consumption")} & set(buyers)]:
        message = (
            f"has no column of households' demand for {listed(idle)}, such as {idle[0]}_P3_S14."
        )
        raise InputError(Problem(f"{message} Check that the file is whole.", flows.place))

    output = _stated_output(flows, rows, columns, {own for own, _ in industries})
    _fill_blanks(flows, sellers >= 0, (users >= 0) | (final >= 0), notes)
    _note_labels(flows, spelt, len(cells), final_uses, notes)
    sold = _summed(flows.values, sellers, len(cells))
    earned = _summed(flows.values, paid, len(primary))
    arrays = {
        "intermediate": _summed(sold.T, users, len(cells)).T,
        "final_demand": _summed(sold.T, final, len(finals)).T,
        "output": _summed(output, sellers, len(cells)),
        "primary_inputs": _summed(earned.T, users, len(cells)).T,
        "final_inputs": _summed(earned.T, final, len(finals)).T,
    }
    final_uses = ["households" if use == "consumption" else use for use in final_uses]
    return cube_of(arrays, regions, list(sectors.values()), final_uses, primary)


def _plain(labels: list[Label]) -> list[Label]:
    return [
        (region.upper() if is_part(region) else region and region_code(region), code.casefold())
        for region, code in labels
    ]


def _positions(labels: Sequence[object], among: Sequence[object]) -> NDArray[np.int64]:
    known = {label: position for position, label in enumerate(among)}
    return np.array([known.get(label, -1) for label in labels], np.int64)


def _summed(values: Floats, targets: NDArray[np.int64], size: int) -> Floats:
    """Each row added to its target's. A table in the usual order is not copied."""
    used = np.flatnonzero(targets >= 0)
    if len(used) == size and np.array_equal(targets[used], np.arange(size)):
        return values[:size] if not size or used[-1] == size - 1 else values[used]
    adder = sparse.csr_array(
        (np.ones(len(used)), (targets[used], np.arange(len(used)))), (size, len(used))
    )
    return np.asarray(adder @ values[used])


def _check_labels(
    flows: Flows, rows: list[Label], columns: list[Label], industries: set[Label]
) -> None:
    def refuse(message: str) -> None:
        raise InputError(Problem(message, flows.place))

    def others(given: list[Label], plain: list[Label], kind: str) -> tuple[list[str], list[str]]:
        """The labels that are of this kind, and those of no known one."""
        own = [
            ("_".join(filter(None, spelt)) or "one with no label", label[1])
            for spelt, label in zip(given, plain, strict=True)
            if label not in industries
            and not (is_label_of("output", label[1]) or is_label_of("skipped", label[1]))
        ]
        return (
            [name for name, code in own if meaning(kind, code)],
            [name for name, code in own if not meaning(kind, code)],
        )

    final, odd_columns = others(flows.columns, columns, "final_uses")
    odd_rows = others(flows.rows, rows, "primary_inputs")[1]
    down = [own for own in flows.rows if meaning("final_uses", own[1]) == "households"]
    if down and not final:
        refuse(
            f"is transposed: its rows hold final demand, such as {'_'.join(down[0])}. Put the"
            " sellers on the rows and the buyers on the columns."
        )
    if odd_rows and not industries and any("CPA_" in name.upper() for name in odd_rows):
        refuse(
            "has products on its rows and industries on its columns, as a supply or use table"
            " does. Take the industry-by-industry or product-by-product table."
        )
    if odd_rows or odd_columns:
        side, odd, other = (
            ("rows", odd_rows, "column") if odd_rows else ("columns", odd_columns, "row")
        )
        refuse(
            f"has {side} with no {other} of the same label, and which are no known final use,"
            f" primary input or total: {listed(odd, 5)}. Check that the file is whole, and correct"
            " or remove them."
        )
    for side, given, plain in (("rows", flows.rows, rows), ("columns", flows.columns, columns)):
        if twice := [own for own, count in Counter(plain).items() if count > 1 and own[0]]:
            refuse(f"has two {side} {'_'.join(given[plain.index(twice[0])])}. Remove one.")
    if not industries:
        refuse("has no industries: no label stands on both a row and a column.")
    # The OECD's DISC is for all regions. It comes back as each sector's gap to its stated output.
    if loose := [
        c for r, c in columns if not r and meaning("final_uses", c) not in (None, "discrepancy")
    ]:
        refuse(f"has final demand of no region: {listed(loose)}. Label it as in ES_P3_S14.")


def _stated_output(
    flows: Flows, rows: list[Label], columns: list[Label], regions: set[str]
) -> Floats:
    """By row: from the column of totals or, failing that, the row. A region's own is a subtotal."""
    for j, (region, code) in enumerate(columns):
        if region not in regions and is_label_of("output", code):
            return flows.values[:, j].copy()
    for i, (region, code) in enumerate(rows):
        if region not in regions and is_label_of("output", code):
            return np.array(flows.values[i, _positions(rows, columns)])
    return np.full(len(rows), np.nan)


def _fill_blanks(
    flows: Flows, sellers: NDArray[np.bool_], buyers: NDArray[np.bool_], notes: Notes
) -> None:
    count = 0
    for row, is_seller in zip(flows.values, sellers, strict=True):
        blank = np.isnan(row)
        count += is_seller * np.count_nonzero(blank & buyers)
        row[blank] = 0
    notes.warn("blank_flows", count, "Flows that the table leaves empty. They count as zero.")


def _note_labels(
    flows: Flows, industries: list[Label], cells: int, final_uses: list[str], notes: Notes
) -> None:
    totals = [
        code
        for _, code in (*flows.rows, *flows.columns)
        if is_label_of("output", code) or is_label_of("skipped", code)
    ]
    message = (
        "Rows and columns of totals, which were not read as flows:"
        f" {listed(dict.fromkeys(totals))}."
    )
    notes.info("table_totals", len(totals), message)
    parts = sorted({region for region, _ in industries if is_part(region)})
    message = f"Parts of a country that were added to it: {listed(parts)}."
    notes.info("regions_merged", len(parts), message)
    held = {(region_code(region), code.casefold()) for region, code in industries}
    message = "Sectors that the table has in some regions only. Elsewhere they count as idle."
    notes.warn("absent_sectors", cells - len(held), message)
    notes.warn(
        "consumption_as_households",
        "consumption" in final_uses,
        "The table joins households' demand with that of their associations and of government."
        " All of it counts as households'.",
    )
