"""One country's download from Eurostat, laid out as a matrix for each flow.

A download has a line for each cell. The dimension `stk_flow` tells the use of domestic products
(DOM) from that of imports (IMP) and of both (TOTAL).
"""

import re
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.reference import nace
from whopays.catalog.study.economy import EconomySettings
from whopays.catalog.tables.totals import Floats
from whopays.storage.economy.eurostat import VALUE, dimensions_of
from whopays.storage.economy.eurostat_choices import (
    one_country,
    one_money,
    one_year,
    with_plain_codes,
)
from whopays.storage.tabular.sheet import Sheet

DOMESTIC = "DOM"
IMPORTED = "IMP"
BOTH = "TOTAL"

# The dimensions of the rows and of the columns, under their present and their former names.
_ROWS = ("prd_ava", "ind_ava", "prd_amo", "prod_na")
_COLUMNS = ("prd_use", "ind_use", "ind_impv", "induse")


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


def _refuse(place: str, message: str) -> NoReturn:
    raise InputError(Problem(message, place))
