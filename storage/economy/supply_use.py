"""A country's supply and use tables: two matrices with English headings, or INE's workbook."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.study.economy import EconomySettings
from whopays.catalog.tables.cubes import meaning
from whopays.storage.economy.assembly import Floats
from whopays.storage.economy.matrix import LabelledMatrix, matrix_of_cells, read_matrix
from whopays.storage.economy.workbook import rows_by_sheet
from whopays.storage.files import InputFile
from whopays.storage.tabular import workbooks
from whopays.storage.tabular.archives import unpacked

# The supply table's columns beside the industries'.
_SUPPLY_COLUMNS = {
    "imports": r"p7|(total )?imports( cif| \(\d\))?",
    "trade": r"ottm|trade (and transport )?margins",
    "transport": r"transport margins",
    "taxes": r"d21x31|taxes less subsidies on products",
}
# Subtotals, parts of a total that is read whole, and adjustments that belong to no product.
_SKIPPED = (
    r"of which.*|total.*|tu|tfu|p1|p2|p3|p5|ts_bp|ts_pp|b1g|(exports )?(intra|extra).eu.*"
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
    content = unpacked(file.read(), file.place)
    if not settings.use:
        return _read_ine_workbook(content, settings, file.place, notes)
    supply = read_matrix(content, settings, file.place, notes)
    use_file = files["use"]
    use_content = unpacked(use_file.read(), use_file.place)
    use = read_matrix(use_content, settings.use, use_file.place, notes)
    return _dataset(_NamedTable.of(supply), _NamedTable.of(use), {}, notes)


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
    primary_inputs = list(labels.primary_inputs)
    blocks: dict[str, tuple[tuple[str, ...], Floats]] = {
        "make": (("product", "industry"), supply.block(products, industries)),
        "intermediate": (("product", "industry"), use.block(products, industries)),
        "final": (("product", "final_use"), use.block(products, list(labels.final_uses))),
        "primary": (("primary_input", "industry"), use.block(primary_inputs, industries)),
    }
    for kind in _SUPPLY_COLUMNS:  # the first column of each kind, or zeros where there is none
        columns = [name for name in supply.columns if _supply_column(name) == kind]
        blocks[kind] = (("product",), supply.block(products, columns[:1]).sum(axis=1))
    axes = {
        "product": [nace_codes.get(name, name) for name in products],
        "industry": [nace_codes.get(name, name) for name in industries],
        "final_use": list(labels.final_uses.values()),
        "primary_input": list(labels.primary_inputs.values()),
    }
    return xr.Dataset(blocks, {axis: np.array(names, object) for axis, names in axes.items()})
