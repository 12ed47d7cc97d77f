"""One country's input-output table from Eurostat, in which aggregates stand beside their parts."""

from typing import Any, NoReturn

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.reference import nace
from whopays.catalog.study.economy import EconomySettings
from whopays.catalog.tables.cubes import meaning
from whopays.catalog.tables.totals import Floats, adds_up
from whopays.storage.economy.eurostat_gaps import note_gaps, note_one_sided, note_unread
from whopays.storage.economy.eurostat_grid import (
    BOTH,
    DOMESTIC,
    IMPORTED,
    NationalGrid,
    is_sector,
    national_grid,
)
from whopays.storage.economy.table_totals import parts_of_wholes
from whopays.storage.tabular.sheet import Sheet

# Aggregates of final use. What their published parts leave goes to the first that is absent.
FINAL_AGGREGATES = {
    "P3": ("households", "government", "npish"),
    "P5": ("investment", "inventories"),
}
# Households as employers, and extraterritorial bodies. They buy no inputs, and are often absent.
_OFTEN_ABSENT = ("T", "U")
_LAST_SERVICE = "S96"  # A table that shows it is meant to be whole.


def separate_sectors(codes: list[str], lines: Floats) -> list[str]:
    """Return those of Eurostat's NACE or CPA codes that hold everything once, in NACE's order.

    An aggregate gives way to its parts if they add up to it. Otherwise some are withheld, and the
    parts give way to it. A sector that often has no line is added.
    """
    activities = [nace.activity(code if is_sector(code) else "") for code in codes]
    kept: list[int] = []
    for line in sorted(range(len(codes)), key=lambda line: len(activities[line])):
        parts = [part for part in kept if activities[part] <= activities[line]]
        is_filled = np.nan_to_num(lines[line]).any()
        if activities[line] and not (parts and (adds_up(lines, line, parts) or not is_filled)):
            kept = [other for other in kept if other not in parts] + [line]
    # A sector of zeros is published within another, or does not exist.
    sectors = [codes[line] for line in kept if np.nan_to_num(lines[line]).any()]
    if nace.activity(_LAST_SERVICE) in map(nace.activity, sectors):
        prefix = "CPA_" if sectors[0].startswith("CPA_") else ""
        covered = frozenset().union(*map(nace.activity, sectors))
        sectors += [prefix + code for code in _OFTEN_ABSENT if not nace.activity(code) & covered]
    return sorted(sectors, key=lambda code: min(nace.activity(code)))


def read_national_table(sheet: Sheet, settings: EconomySettings, notes: Notes) -> xr.Dataset:
    """Return a symmetric table's blocks, as `transforms.mrio.national` takes them.

    A `user` is a sector or a final use. `imported` is absent where the file does not show it.
    """
    grid = national_grid(sheet, settings, notes)
    sectors = _sectors(grid)
    to_sectors = np.array([[code == sector for sector in sectors] for code in grid.columns])
    final_uses, to_final_uses = _final_uses(grid)

    def by_user(block_by_column: Floats) -> Floats:
        """Keep the sectors' columns, and add up those of each final use."""
        return np.hstack([block_by_column @ to_sectors, block_by_column @ to_final_uses])

    use = {
        flow: by_user(grid.block(values, sectors, grid.columns))
        for flow, values in grid.flows.items()
    }
    stated_output = grid.any_block(["P1"], sectors)[0]
    domestic, imported = _by_origin(grid, use, sectors, stated_output, notes)
    output = stated_output if stated_output.any() else domestic.sum(axis=1)
    primary = _primary_inputs(grid, has_imports=imported is not None)
    note_unread(grid, sectors, notes)
    note_gaps(grid, sectors, sectors, notes)
    note_one_sided(grid, sectors, domestic.sum(axis=1), notes)

    blocks: dict[str, Any] = {
        "domestic": (("sector", "user"), domestic),
        "primary": (("primary_input", "user"), by_user(np.array(list(primary.values())))),
        "output": ("sector", output),
    }
    if imported is not None:
        blocks["imported"] = (("sector", "user"), imported)
    axes = {"sector": sectors, "final_use": final_uses, "primary_input": list(primary)}
    coordinates = {axis: np.array(names, object) for axis, names in axes.items()}
    return xr.Dataset(blocks, coordinates, grid.stated)


def _refuse(place: str, message: str) -> NoReturn:
    raise InputError(Problem(message, place))


def _sectors(grid: NationalGrid) -> list[str]:
    """Return the sectors, each of which is both a row and a column."""
    rows = [code for code in grid.rows if is_sector(code)]
    columns = [code for code in grid.columns if is_sector(code)]
    if not set(rows) & set(columns):
        _refuse(
            grid.place,
            "has products on its rows and industries on its columns, as a supply or use table"
            " does. Give it the format supply-use, or take an input-output table.",
        )
    codes = list(dict.fromkeys(rows + columns))
    table = grid.of_all_origins
    sales = grid.block(table, codes, grid.columns)
    purchases = grid.block(table, grid.rows, codes)
    return separate_sectors(codes, np.hstack([sales, purchases.T]))


def _final_uses(grid: NationalGrid) -> tuple[list[str], Floats]:
    """Return the final uses, and the matrix that makes them of the table's columns."""
    repeated = parts_of_wholes(grid.columns, grid.of_all_origins.T)
    identity = np.eye(len(grid.columns))
    weights: dict[str, Floats] = {}
    for column, code in enumerate(grid.columns):
        name = None if is_sector(code) else meaning("final_uses", code)
        if name and column not in repeated:
            weights[name] = weights.get(name, 0) + identity[column]
    if "households" not in weights:
        _refuse(grid.place, "has no column of households' demand. Download it with P3_S14.")
    for code, parts in FINAL_AGGREGATES.items():
        absent = [part for part in parts if part not in weights]
        if code in grid.columns and absent:
            published = sum(weights[part] for part in parts if part in weights)
            weights[absent[0]] = identity[grid.columns.index(code)] - published
    return list(weights), np.array(list(weights.values())).T


def _by_origin(
    grid: NationalGrid, use: dict[str, Floats], sectors: list[str], output: Floats, notes: Notes
) -> tuple[Floats, Floats | None]:
    """Return the use of domestic products, and that of imports if the file shows it."""
    if DOMESTIC in use and IMPORTED in use:
        return use[DOMESTIC], use[IMPORTED]
    if DOMESTIC in use and BOTH in use:
        return use[DOMESTIC], use[BOTH] - use[DOMESTIC]
    if IMPORTED in use:
        return use[BOTH] - use[IMPORTED], use[IMPORTED]
    # Only the domestic table has a row of each user's imports.
    if DOMESTIC in use or IMPORTED in grid.rows:
        message = (
            "The table has only domestic products, so all that households buy counts as made at"
            " home, and imports as emitting nothing. Download the flow IMP too."
        )
        notes.warn("no_imports", 1, message)
        return use[DOMESTIC if DOMESTIC in use else BOTH], None

    supply = use[BOTH].sum(axis=1)
    if not output.any() and "P7" not in grid.rows:
        message = "does not tell imports from domestic products. Download the flows DOM and IMP."
        _refuse(grid.place, message)
    imports = supply - output if output.any() else grid.any_block(["P7"], sectors)[0]
    imported_shares = np.clip(imports / np.where(supply > 0, supply, np.inf), 0, 1)[:, None]
    message = (
        "The table does not tell imports from domestic products, so every user imports the same"
        " share of a product. Download the flows DOM and IMP too."
    )
    notes.warn("import_shares", 1, message)
    return use[BOTH] * (1 - imported_shares), use[BOTH] * imported_shares


def _primary_inputs(grid: NationalGrid, has_imports: bool) -> dict[str, Floats]:
    """Return each primary input by column. Imports that are not known by product are one."""
    lines = grid.any_block(grid.rows, grid.columns)
    repeated = parts_of_wholes(grid.rows, lines)
    primary = {"product_taxes": np.zeros(len(grid.columns))}
    for row, code in enumerate(grid.rows):
        name = None if is_sector(code) else meaning("primary_inputs", code)
        if code == IMPORTED and not has_imports:
            name = "adjustments"
        if name and row not in repeated:
            primary[name] = primary.get(name, 0) + lines[row]
    rest = _unpublished_value_added(grid.rows)
    if "B1G" in grid.rows and rest:
        parts = ("compensation", "production_taxes", "surplus")
        unpublished = lines[grid.rows.index("B1G")] - sum(primary.get(name, 0) for name in parts)
        primary[rest] = primary.get(rest, 0) + unpublished
    return primary


def _unpublished_value_added(rows: list[str]) -> str | None:
    """Return the primary input that takes what the published parts leave of value added, if any."""
    has_surplus = "B2A3G" in rows or {"B2A3N", "P51C"} <= set(rows)
    if has_surplus:
        return None if "D1" in rows else "compensation"
    return "surplus" if {"D1", "D11"} & set(rows) else "value_added"
