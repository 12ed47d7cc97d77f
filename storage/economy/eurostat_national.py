"""One country's tables from Eurostat: its input-output table, or its supply or use table.

A download has a line for each cell. Aggregates stand beside their parts, and the dimension
`stk_flow` tells the use of domestic products (DOM) from that of imports (IMP) and of both (TOTAL).
"""

import re
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np
import polars as pl
import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.reference import nace
from whopays.catalog.study.economy import EconomySettings
from whopays.catalog.tables.cubes import meaning
from whopays.catalog.tables.totals import Floats, adds_up
from whopays.storage.economy.eurostat import VALUE, dimensions_of
from whopays.storage.economy.eurostat_choices import (
    one_country,
    one_money,
    one_year,
    with_plain_codes,
)
from whopays.storage.economy.table_totals import parts_of_wholes
from whopays.storage.tabular.sheet import Sheet

DOMESTIC = "DOM"
IMPORTED = "IMP"
BOTH = "TOTAL"

# The dimensions of the rows and of the columns, under their present and their former names.
_ROWS = ("prd_ava", "ind_ava", "prd_amo", "prod_na")
_COLUMNS = ("prd_use", "ind_use", "ind_impv", "induse")
# Aggregates of final use. What their published parts leave goes to the first that is absent.
_FINAL_AGGREGATES = {
    "P3": ("households", "government", "npish"),
    "P5": ("investment", "inventories"),
}
# Households as employers, and extraterritorial bodies. They buy no inputs, and are often absent.
_OFTEN_ABSENT = ("T", "U")
_LAST_SERVICE = "S96"  # A table that shows it is meant to be whole.


@dataclass(frozen=True)
class NationalGrid:
    """One country's table in one year and one unit."""

    place: str
    rows: list[str]
    columns: list[str]
    flows: dict[str, Floats]  # by `stk_flow`, with NaN for a cell that has no value
    is_withheld: dict[str, np.ndarray]  # the same: the cells that are marked as missing
    stated: dict[str, Any]  # its country, and any of year, unit and currency

    @property
    def of_all_origins(self) -> Floats:
        """The table of domestic and imported products together, as far as the file has it."""
        if BOTH in self.flows:
            return self.flows[BOTH]
        stacked = np.array(list(self.flows.values()))
        return np.where(np.isnan(stacked).all(axis=0), np.nan, np.nansum(stacked, axis=0))

    def block(self, values: Floats, rows: list[str], columns: list[str]) -> Floats:
        """Return these rows and columns, with zeros for what is empty or absent."""
        padded = np.pad(np.nan_to_num(values), (0, 1))
        row_of = {name: position for position, name in enumerate(self.rows)}
        column_of = {name: position for position, name in enumerate(self.columns)}
        picked_rows = [row_of.get(name, -1) for name in rows]
        return padded[picked_rows][:, [column_of.get(name, -1) for name in columns]]

    def any_block(self, rows: list[str], columns: list[str]) -> Floats:
        """Return rows such as value added, each from the first of the flows that has it."""
        block = np.zeros((len(rows), len(columns)))
        for flow in (DOMESTIC, BOTH):
            if flow in self.flows:
                is_found = block.any(axis=1, keepdims=True)
                block = np.where(is_found, block, self.block(self.flows[flow], rows, columns))
        return block


def is_national(sheet: Sheet) -> bool:
    """Return whether Eurostat's observations are national tables, and have no trading partners."""
    has_sides = sheet.first_filled(*_ROWS) and sheet.first_filled(*_COLUMNS)
    return bool(has_sides) and "c_orig" not in sheet and "refarea" not in sheet


def is_sector(code: str) -> bool:
    """Return whether a code is in NACE or CPA. D11 is wages here, not the OECD's division 11."""
    is_transaction = re.fullmatch(r"D\d+", code) and code != "D35"
    return bool(nace.activity(code)) and not is_transaction


def national_grid(sheet: Sheet, settings: EconomySettings, notes: Notes) -> NationalGrid:
    """Pick the study's country, year and money, and lay the observations out as matrices."""
    sheet, country = one_country(with_plain_codes(sheet), settings.country)
    sheet, year = one_year(sheet, settings.year)
    sheet, money = one_money(sheet, settings, country, notes)
    sides = {"row": sheet.first_filled(*_ROWS), "column": sheet.first_filled(*_COLUMNS)}
    for name in dimensions_of(sheet):
        codes = sheet.text(name).drop_nulls().unique().sort()
        if name not in (*sides.values(), "stk_flow") and len(codes) > 1:
            _refuse(sheet.place, f"has tables for {listed(codes)} in {name}. Keep one of them.")
    flows = sheet.text("stk_flow", required=True) if "stk_flow" in sheet else pl.lit(BOTH)
    cells = sheet.cells.select(
        VALUE,
        flow=flows,
        **{side: sheet.text(name or side, required=True) for side, name in sides.items()},
    ).with_columns(pl.col(pl.String).str.to_uppercase())
    message = "is one of two for the same cell. Remove one."
    sheet.refuse(cells.drop(VALUE).is_duplicated(), VALUE, message)
    refuse(sheet.problems)

    filled = cells.drop_nulls(VALUE)
    rows = filled["row"].unique().sort().to_list()
    columns = filled["column"].unique().sort().to_list()
    if not any(map(is_sector, rows)):
        _refuse(sheet.place, f"has no codes, but {listed(rows, 3)}. Download it with codes.")
    cells = cells.select(
        VALUE,
        "flow",
        pl.col("row").cast(pl.Enum(rows), strict=False).to_physical(),
        pl.col("column").cast(pl.Enum(columns), strict=False).to_physical(),
    ).drop_nulls(["row", "column"])
    matrices = {}
    is_withheld = {}
    for flow in filled["flow"].unique().sort():
        if flow not in (DOMESTIC, IMPORTED, BOTH):
            _refuse(sheet.place, f"has the flow {flow}. Download DOM, IMP or TOTAL, with codes.")
        of_flow = cells.filter(flow=flow)
        positions = (of_flow["row"].to_numpy(), of_flow["column"].to_numpy())
        matrices[flow] = np.full((len(rows), len(columns)), np.nan)
        matrices[flow][positions] = of_flow[VALUE].to_numpy()
        is_withheld[flow] = np.zeros(matrices[flow].shape, bool)
        is_withheld[flow][positions] = of_flow[VALUE].is_null().to_numpy()
    if set(matrices) == {IMPORTED}:
        _refuse(sheet.place, "has only the use of imports. Download the flow DOM or TOTAL too.")
    stated = {"country": country} | money | ({"year": year} if year else {})
    return NationalGrid(sheet.place, rows, columns, matrices, is_withheld, stated)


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
    _note_gaps(grid, sectors, notes)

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
    for code, parts in _FINAL_AGGREGATES.items():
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
    if "B1G" in grid.rows and "surplus" not in primary:
        published = sum(primary.get(name, 0) for name in ("compensation", "production_taxes"))
        rest = "surplus" if "compensation" in primary else "value_added"
        primary[rest] = lines[grid.rows.index("B1G")] - published
    return primary


def _note_gaps(grid: NationalGrid, sectors: list[str], notes: Notes) -> None:
    """Note the aggregates and parts that were left out, and the flows that have no value."""
    codes = dict.fromkeys(grid.rows + grid.columns)
    left_out = [code for code in codes if is_sector(code) and code not in sectors]
    message = (
        f"Sectors that are empty, or that others hold too, and were left out: {listed(left_out)}."
    )
    notes.info("table_totals", len(left_out), message)
    unread = [
        code
        for code in codes
        if not (is_sector(code) or meaning("final_uses", code) or meaning("primary_inputs", code))
    ]
    message = f"Totals and other lines, which were not read as flows: {listed(unread, 20)}."
    notes.info("table_totals", len(unread), message)
    note_withheld(grid, sectors, sectors, notes)


def note_withheld(grid: NationalGrid, sellers: list[str], buyers: list[str], notes: Notes) -> None:
    """Warn of the flows to industries and households that Eurostat marks as missing."""
    is_withheld = np.any(list(grid.is_withheld.values()), axis=0).astype(np.float64)
    count = grid.block(is_withheld, sellers, [*buyers, "P3_S14"]).sum()
    notes.warn("blank_flows", count, "Flows that the table leaves empty. They count as zero.")
