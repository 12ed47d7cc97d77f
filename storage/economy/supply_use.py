"""A country's supply and use tables: two matrices, Eurostat's downloads, or INE's workbook."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.study.economy import EconomySettings
from whopays.catalog.study.sources import SavedFile
from whopays.catalog.tables.cubes import meaning
from whopays.catalog.tables.totals import strangers_to_nace, totals_among
from whopays.storage.economy.assembly import Floats
from whopays.storage.economy.eurostat import read_eurostat
from whopays.storage.economy.eurostat_gaps import note_gaps
from whopays.storage.economy.eurostat_grid import (
    DOMESTIC,
    NationalGrid,
    is_national,
    is_sector,
    national_grid,
)
from whopays.storage.economy.eurostat_national import FINAL_AGGREGATES, separate_sectors
from whopays.storage.economy.matrix import LabelledMatrix, matrix_of_cells, read_matrix
from whopays.storage.economy.table_totals import (
    note_overlaps,
    note_totals,
    parts_of_wholes,
    repeated_lines,
)
from whopays.storage.economy.workbook import rows_by_sheet
from whopays.storage.files import InputFile
from whopays.storage.tabular import workbooks
from whopays.storage.tabular.archives import unpacked

# The supply table's columns beside the industries'.
_SUPPLY_COLUMNS = {
    "imports": r"p7(_(b0|d0|u2|u3))?|(total )?imports( cif| \(\d\))?",
    "trade": r"ottm|trade (and transport )?margins",
    "transport": r"transport margins",
    "taxes": r"d21x31|taxes less subsidies on products",
}
_BOTH_MARGINS = "ottm|trade and transport margins"
# Subtotals, parts of a total that is read whole, and adjustments that belong to no product.
_SKIPPED = (
    r"of which.*|total.*|tu|tfu|p1|p2|p2_adj|p3|p5|ts_bp|ts_pp|b1g|(exports )?(intra|extra).eu.*"
    r"|final uses|gross capital formation|cif/fob.*|(direct )?purchases (on|abroad).*"
    r"|(other non-)?market output|output( at| for|$).*|gross value added.*"
    r"|wages and salaries|social contributions|labour|jobs"
    r"|employees|employment \(.*|full-time equivalents|hours worked"
)


@dataclass(frozen=True)
class _NamedTable:
    """A supply or a use table, with one name for each row and column."""

    place: str
    rows: list[str]
    columns: list[str]
    values: Floats

    @classmethod
    def of(cls, matrix: LabelledMatrix) -> Self:
        """Name each row and column by the first of its labels."""

        def name(labels: tuple[str, ...]) -> str:
            return " ".join(next(filter(None, labels), "").split())

        rows = list(map(name, matrix.rows))
        return cls(matrix.place, rows, list(map(name, matrix.columns)), matrix.values)

    def block(self, rows: Sequence[str], columns: Sequence[str]) -> Floats:
        """Return these rows and columns, with zero for an empty cell."""
        cells = np.ix_(list(map(self.rows.index, rows)), list(map(self.columns.index, columns)))
        return np.nan_to_num(self.values[cells])

    def transposed(self) -> Self:
        return replace(self, rows=self.columns, columns=self.rows, values=self.values.T)

    def without_rows(self, names: Collection[str]) -> Self:
        kept = [row for row, name in enumerate(self.rows) if name not in names]
        return replace(self, rows=[self.rows[row] for row in kept], values=self.values[kept])


@dataclass(frozen=True)
class _SupplyUseLabels:
    """What the names in the two tables stand for."""

    products: list[str]
    industries: list[str]
    final_uses: dict[str, str]  # our name for each of these columns of the use table
    primary_inputs: dict[str, str]  # our name for each of these rows of it

    @classmethod
    def of(cls, supply: _NamedTable, use: _NamedTable) -> Self:
        products = [name for name in supply.rows if not _is_skipped(name)]
        industries = [
            name for name in supply.columns if not (_is_skipped(name) or _supply_column(name))
        ]
        final_uses = _with_meaning("final_uses", use.columns, but=industries)
        primary_inputs = _with_meaning("primary_inputs", use.rows, but=products)
        return cls(products, industries, final_uses, primary_inputs)


def read_supply_use(
    files: Mapping[str, InputFile], settings: EconomySettings, notes: Notes
) -> xr.Dataset:
    """Return both tables by product and industry, as `transforms.mrio.supply_use` takes them."""
    file = files["table"]
    if not settings.use:
        return _read_ine_workbook(unpacked(file.read(), file.place), settings, file.place, notes)
    supply_observations = read_eurostat(file, settings, notes)
    use_observations = read_eurostat(files["use"], settings.use, notes)
    if supply_observations is None and use_observations is None:
        supply = _read_named_matrix(file, settings, notes)
        use = _read_named_matrix(files["use"], settings.use, notes)
        return _dataset(*_without_totals(supply, use, notes), {}, notes)
    grids = []
    for observations, source in ((supply_observations, file), (use_observations, files["use"])):
        if observations is None or not is_national(observations):
            message = (
                "is no supply or use table of Eurostat's. Take both tables as they are downloaded,"
                " or give both as matrices."
            )
            raise InputError(Problem(message, source.place))
        grids.append(national_grid(observations, settings, notes))
    return _dataset_of_grids(grids[0], grids[1], notes)


def _read_named_matrix(file: InputFile, saved: SavedFile, notes: Notes) -> _NamedTable:
    return _NamedTable.of(read_matrix(unpacked(file.read(), file.place), saved, file.place, notes))


def _dataset_of_grids(supply: NationalGrid, use: NationalGrid, notes: Notes) -> xr.Dataset:
    """Give Eurostat's two tables the same products and industries, and no other aggregates."""
    if supply.stated != use.stated:
        differing = [
            f"{use.stated.get(key)}"
            for key in supply.stated
            if use.stated.get(key) != supply.stated[key]
        ]
        message = (
            f"is of {listed(differing)}, and its supply table is not. Download both for one year"
            " and in one unit."
        )
        raise InputError(Problem(message, use.place))
    if set(use.flows) == {DOMESTIC}:
        message = "has only the use of domestic products. Download the flow TOTAL."
        raise InputError(Problem(message, use.place))
    grids = (supply, use)
    rows = sorted({*supply.rows, *use.rows})
    columns = sorted({*supply.columns, *use.columns})
    blocks = [grid.block(grid.of_all_origins, rows, columns) for grid in grids]
    products = separate_sectors(rows, np.hstack(blocks))
    industries = separate_sectors(columns, np.vstack(blocks).T)
    for grid in grids:
        note_gaps(grid, products, industries, notes)

    def named(
        grid: NationalGrid, more_rows: Collection[str], more_columns: Collection[str]
    ) -> _NamedTable:
        rows = [*products, *more_rows]
        columns = [*industries, *more_columns]
        return _NamedTable(
            grid.place, rows, columns, grid.block(grid.of_all_origins, rows, columns)
        )

    other_columns = [code for code in use.columns if not is_sector(code)]
    supply_table = named(supply, [], [code for code in supply.columns if _supply_column(code)])
    use_table = named(
        use,
        _with_meaning("primary_inputs", use.rows, but=products),
        [code for code in other_columns if meaning("final_uses", code) or code in FINAL_AGGREGATES],
    )
    tables = _without_totals(supply_table, use_table, notes)
    return _dataset(*tables, {}, notes).assign_attrs(supply.stated)


def _without_totals(
    supply: _NamedTable, use: _NamedTable, notes: Notes
) -> tuple[_NamedTable, _NamedTable]:
    """Leave out the rows and columns whose amounts others hold too."""
    left_out = []
    for kind in ("primary_inputs", "final_uses"):  # the rows, and then the columns
        totals = _total_rows(supply, use, kind)
        supply = supply.without_rows(totals).transposed()
        use = use.without_rows(totals).transposed()
        left_out += totals
    known = [name for name in left_out if _supply_column(name)]
    notes.info("table_totals", len(known), f"Columns that others hold too: {listed(known)}.")
    note_totals([("", name) for name in left_out if name not in known], notes)
    return supply, _with_unpublished_final_uses(use)


def _with_unpublished_final_uses(use: _NamedTable) -> _NamedTable:
    """Add a column for what an aggregate such as P3 holds beyond its published parts."""
    for code, parts in FINAL_AGGREGATES.items():
        meanings = _with_meaning("final_uses", use.columns, but=[])
        published = [name for name in meanings if meanings[name] in parts]
        absent = [part for part in parts if part not in (*meanings.values(), "households")]
        if code in use.columns and absent and use.block(use.rows, [code]).any():
            amounts = np.nan_to_num(use.values)
            positions = list(map(use.columns.index, published))
            rest = amounts[:, use.columns.index(code)] - amounts[:, positions].sum(axis=1)
            values = np.column_stack([use.values, rest])
            use = replace(use, columns=[*use.columns, absent[0]], values=values)
    return use


def _total_rows(supply: _NamedTable, use: _NamedTable, kind: str) -> list[str]:
    """Name the totals among the rows. `kind` is what else the use table has there."""
    shared = [name for name in supply.rows if name in use.rows and not _is_skipped(name)]
    lines = [table.values[list(map(table.rows.index, shared))] for table in (supply, use)]
    found = totals_among(np.hstack(lines), shared, strangers_to_nace(shared))
    totals = [shared[line] for line in found]

    others = [row for row, name in enumerate(use.rows) if name not in shared]
    codes = [use.rows[row] for row in others]
    totals += [codes[line] for line in repeated_lines(codes, use.values[others], kind)]
    totals += [supply.rows[row] for row in parts_of_wholes(supply.rows, supply.values)]
    totals += _repeated_margins(supply.rows)

    supply_columns = [name for name in supply.rows if _supply_column(name)]
    totals += _unknown_totals(supply.without_rows(totals), {*shared, *supply_columns})
    with_meaning = _with_meaning(kind, use.rows, but=shared)
    totals += _unknown_totals(use.without_rows(totals), {*shared, *with_meaning})
    return sorted(set(totals))


def _unknown_totals(table: _NamedTable, known: Collection[str]) -> list[str]:
    """Return the rows that are not known, and are the sum of others."""
    read = [row for row, name in enumerate(table.rows) if name in known or not _is_skipped(name)]
    names = [table.rows[row] for row in read]
    unknown = [line for line, name in enumerate(names) if name not in known]
    return [names[line] for line in totals_among(table.values[read], names, unknown, unknown)]


def _repeated_margins(names: list[str]) -> list[str]:
    """Return the margins that stand beside a column of both kinds, or that column itself."""
    both = [name for name in names if re.fullmatch(_BOTH_MARGINS, name.casefold())]
    separate = [
        name
        for name in names
        if _supply_column(name) in ("trade", "transport") and name not in both
    ]
    if not both:
        return []
    return both if len(separate) > 1 else separate


def _read_ine_workbook(
    content: bytes, settings: EconomySettings, place: str, notes: Notes
) -> xr.Dataset:
    """Read the workbook of Spain's statistical office, which also has the NACE codes."""
    sheets = []
    if content.startswith(workbooks.SIGNATURES):
        sheets = list(rows_by_sheet(content, None, place).values())[1:]  # the first lists them all

    def sheet_headed(heading: str) -> list[list[Any]]:
        for rows in sheets:
            top_cells = (str(cell) for row in rows[1:7] for cell in row)
            if any(re.match(rf"Table \d+\.\s+{heading}", cell) for cell in top_cells):
                return rows
        message = (
            "is not a workbook of Spain's statistical office, in English. Name the supply table as"
            " path, and the use table as use."
        )
        raise InputError(Problem(message, place))

    def table_headed(heading: str) -> _NamedTable:
        rows = _without_serial_numbers(sheet_headed(heading))
        return _NamedTable.of(matrix_of_cells(rows, settings.decimal, place))

    supply = table_headed("Supply table")
    use = table_headed("Use table at purchaser")
    return _dataset(supply, use, _nace_codes(sheet_headed("Correspondence"), supply), notes)


def _without_serial_numbers(rows: list[list[Any]]) -> list[list[Any]]:
    """Drop the row in which INE numbers the industries, and any column that numbers products."""
    header = next((i for i, row in enumerate(rows) if 2 * row.count("") < len(row)), 0)
    first_column = next((j for j, cell in enumerate(rows[header]) if cell != ""), 2)
    return [
        [] if i == header + 1 else [*row[:2], *row[first_column:]] for i, row in enumerate(rows)
    ]


def _nace_codes(rows: Sequence[Sequence[Any]], supply: _NamedTable) -> dict[str, str]:
    """Return the NACE code of each product and industry. INE lists them in the tables' order."""
    header = next(i for i, row in enumerate(rows) if "Industries" in row)
    codes: dict[str, str] = {}
    for heading, names in (("CPA", supply.rows), ("NACE", supply.columns)):
        column = next(j for j, cell in enumerate(rows[header]) if str(cell).startswith(heading))
        cells = (re.sub(r"\s", "", workbooks.cell_text(row[column])) for row in rows[header + 1 :])
        coded_names = [name for name in names if not name.startswith("of which")]
        codes |= dict(zip(coded_names, filter(None, cells), strict=False))
    return {name: code.replace("\N{EN DASH}", "-") for name, code in codes.items()}


def _is_skipped(name: str) -> bool:
    return not name or bool(re.fullmatch(_SKIPPED, name.casefold()))


def _supply_column(name: str) -> str | None:
    """Return which of the supply table's columns beside the industries' this is, if any."""
    for kind, pattern in _SUPPLY_COLUMNS.items():
        if re.fullmatch(pattern, name.casefold()):
            return kind
    return None


def _with_meaning(kind: str, names: list[str], but: list[str]) -> dict[str, str]:
    """Return the names that are `final_uses` or `primary_inputs`, each with which one it is."""
    meanings = {name: meaning(kind, name) for name in names if name not in but}
    return {name: found for name, found in meanings.items() if found}


def _check_labels(supply: _NamedTable, use: _NamedTable, labels: _SupplyUseLabels) -> None:
    """Refuse a use table whose labels do not match the supply table's."""

    def refuse_any(names: list[str], fault: str) -> None:
        if names:
            message = f"{fault}: {listed(names, 5)}. Give both tables the same labels."
            raise InputError(Problem(message, use.place))

    lacking = [name for name in labels.products if name not in use.rows]
    lacking += [name for name in labels.industries if name not in use.columns]
    refuse_any(lacking, "lacks these of the supply table's products and industries")
    known_columns = {*labels.industries, *labels.final_uses}
    refuse_any(
        [name for name in use.columns if name not in known_columns and not _is_skipped(name)],
        "has columns that are no industry of the supply table, and no known final use",
    )
    known_rows = {*labels.products, *labels.primary_inputs}
    refuse_any(
        [name for name in use.rows if name not in known_rows and not _is_skipped(name)],
        "has rows that are no product of the supply table, and no known primary input",
    )
    unique = {*labels.products, *labels.industries}
    for names in (supply.rows, supply.columns, use.rows, use.columns):
        repeated = [name for name in names if name in unique and names.count(name) > 1]
        refuse_any(repeated[:1], "or its supply table has this label twice")
    if "households" not in labels.final_uses.values():
        refuse_any(["households"], "has no column for")


def _dataset(
    supply: _NamedTable, use: _NamedTable, nace_codes: Mapping[str, str], notes: Notes
) -> xr.Dataset:
    """Cut the two tables into their blocks. A product or an industry goes by any NACE code."""
    labels = _SupplyUseLabels.of(supply, use)
    _check_labels(supply, use, labels)
    left_out = [
        name
        for name in dict.fromkeys(supply.rows + supply.columns + use.rows + use.columns)
        if name and _is_skipped(name) and not (_supply_column(name) or name in labels.final_uses)
    ]
    message = f"Totals and adjustments, which were not read as flows: {listed(left_out, 4)}."
    notes.info("table_totals", len(left_out), message)

    products = labels.products
    industries = labels.industries
    note_overlaps(products, notes)
    note_overlaps(industries, notes)
    primary_inputs = list(labels.primary_inputs)
    blocks: dict[str, tuple[tuple[str, ...], Floats]] = {
        "make": (("product", "industry"), supply.block(products, industries)),
        "intermediate": (("product", "industry"), use.block(products, industries)),
        "final": (("product", "final_use"), use.block(products, list(labels.final_uses))),
        "primary": (("primary_input", "industry"), use.block(primary_inputs, industries)),
    }
    for kind in _SUPPLY_COLUMNS:  # the first column of each kind, or zeros where there is none
        columns = [name for name in supply.columns if _supply_column(name) == kind]
        imports_by_partner = [name for name in columns if name.upper().startswith("P7_")]
        if columns != imports_by_partner:
            columns = [name for name in columns if name not in imports_by_partner][:1]
        blocks[kind] = (("product",), supply.block(products, columns).sum(axis=1))
    axes = {
        "product": [nace_codes.get(name, name) for name in products],
        "industry": [nace_codes.get(name, name) for name in industries],
        "final_use": list(labels.final_uses.values()),
        "primary_input": list(labels.primary_inputs.values()),
    }
    return xr.Dataset(blocks, {axis: np.array(names, object) for axis, names in axes.items()})
