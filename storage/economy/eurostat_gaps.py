"""What a country's table from Eurostat lacks: lines that are garbled, withheld or not downloaded.

A download has a line for each cell, so such a loss leaves no hole that a reader would trip over.
"""

import re

import numpy as np

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.reference import nace
from whopays.catalog.tables.cubes import is_label_of, meaning
from whopays.catalog.tables.totals import Floats
from whopays.storage.economy.eurostat_grid import NationalGrid, is_sector

# Balancing items, transactions and totals in the European System of Accounts, as B1G and P2_ADJ.
_ACCOUNTS_CODE = re.compile(r"[BDP]\d\w*|(CPA_)?TOT\w*|TS_\w+|\w*ADJ\w*|OP_\w+|EMP\w*|IMP|OTTM")
_TOTALS = ("TOTAL", "CPA_TOTAL")
_MOST_ROUNDING = 1e-3  # the share of a total that its parts may miss


def note_unread(grid: NationalGrid, sectors: list[str], notes: Notes) -> None:
    """Note the aggregates, parts and totals that were not read as flows."""
    codes = dict.fromkeys(grid.rows + grid.columns)
    left_out = [code for code in codes if is_sector(code) and code not in sectors]
    message = (
        f"Sectors that are empty, or that others hold too, and were left out: {listed(left_out)}."
    )
    notes.info("table_totals", len(left_out), message)
    unread = [code for code in codes if not _is_flow(code)]
    message = f"Totals and other lines, which were not read as flows: {listed(unread, 20)}."
    notes.info("table_totals", len(unread), message)


def note_gaps(grid: NationalGrid, sellers: list[str], buyers: list[str], notes: Notes) -> None:
    """Warn of the amounts that are lost, or are read in less detail than the file seems to have."""
    table = grid.of_all_origins
    sales = grid.block(table, grid.rows, [*buyers, "P3_S14"]).sum(axis=1)
    purchases = grid.block(table, sellers, grid.columns).sum(axis=0)
    unknown = []
    joined = []
    shortfalls = []
    for side, codes, amounts, sectors in (
        ("row", grid.rows, sales, sellers),
        ("column", grid.columns, purchases, buyers),
    ):
        filled = {code: amount for code, amount in zip(codes, amounts, strict=True) if amount}
        unknown += [code for code in filled if not _is_known(code)]
        joined += _joined_parts(list(filled), sectors)
        shortfalls += [
            f"{share:.1%} of the {side} {code}" for code, share in _shortfalls(filled, sectors)
        ]

    unknown = sorted(set(unknown))
    message = (
        f"Codes of {grid.place} that are not known, and whose amounts were left out:"
        f" {listed(unknown)}. Correct any that is a sector or a final use."
    )
    notes.warn("unknown_lines", len(unknown), message)
    message = (
        f"Totals of {grid.place} that its sectors do not add up to. They miss {listed(shortfalls)},"
        " which passes on no cost. Look for a sector that is withheld, garbled or not downloaded."
    )
    notes.warn("missing_sectors", len(shortfalls), message)
    joined = sorted(set(joined))
    message = (
        f"Sectors of {grid.place} that count only within their aggregate, since its parts do not"
        f" add up to it: {listed(joined)}."
    )
    notes.warn("joined_sectors", len(joined), message)

    is_withheld = np.any(list(grid.is_withheld.values()), axis=0).astype(np.float64)
    count = grid.block(is_withheld, sellers, [*buyers, "P3_S14"]).sum()
    notes.warn("blank_flows", count, "Flows that the table leaves empty. They count as zero.")


def note_one_sided(
    grid: NationalGrid, sectors: list[str], domestic_sales: Floats, notes: Notes
) -> None:
    """Warn of the sectors of a symmetric table that have a row and no column, or the reverse.

    A product that is only imported needs no column.
    """
    purchases = grid.block(grid.of_all_origins, sectors, sectors).sum(axis=0)
    one_sided = [
        sector
        for sector, sold, bought in zip(sectors, domestic_sales, purchases, strict=True)
        if (sold > 0 and sector not in grid.columns) or (bought > 0 and sector not in grid.rows)
    ]
    message = (
        f"Sectors of {grid.place} that lack their row or their column, and so pass on no cost:"
        f" {listed(one_sided)}. Look for a code that is garbled or not downloaded."
    )
    notes.warn("missing_sectors", len(one_sided), message)


def _is_flow(code: str) -> bool:
    return bool(is_sector(code) or meaning("final_uses", code) or meaning("primary_inputs", code))


def _is_known(code: str) -> bool:
    is_total = is_label_of("skipped", code) or is_label_of("output", code)
    return _is_flow(code) or is_total or bool(_ACCOUNTS_CODE.fullmatch(code))


def _joined_parts(codes: list[str], sectors: list[str]) -> list[str]:
    """Return the codes that lie within a sector. Imputed rent is often shown as such a part."""
    return [
        code
        for code in codes
        if is_sector(code)
        and not code.endswith("68A")
        and any(nace.activity(code) < nace.activity(sector) for sector in sectors)
    ]


def _shortfalls(amounts: dict[str, float], sectors: list[str]) -> list[tuple[str, float]]:
    """Return each total or aggregate that exceeds its sectors, with the share that they miss."""
    shortfalls = []
    for code, amount in amounts.items():
        if code in _TOTALS:
            parts = sectors
        elif is_sector(code) and code not in sectors:
            parts = [sector for sector in sectors if nace.activity(sector) <= nace.activity(code)]
        else:
            continue
        share = 1 - sum(amounts.get(part, 0) for part in parts) / amount
        if parts and share > _MOST_ROUNDING:
            shortfalls.append((code, share))
    return shortfalls
