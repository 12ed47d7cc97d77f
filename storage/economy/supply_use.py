"""A country's supply and use tables: two matrices with English headings, or INE's workbook."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.study.economy import EconomySettings
from whopays.catalog.tables.cubes import meaning
from whopays.storage.economy.assembly import Floats
from whopays.storage.economy.matrix import Matrix, matrix_of, read_matrix
from whopays.storage.files import InputFile
from whopays.storage.tabular import workbooks
from whopays.storage.tabular.archives import unpacked

# The supply table's columns beside the industries'.
_SUPPLY = {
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


def read_supply_use(
    files: Mapping[str, InputFile], settings: EconomySettings, notes: Notes
) -> xr.Dataset:
    """Products by industry, as `transforms.mrio.supply_use` takes them."""
    file = files["table"]
    content = unpacked(file.read(), file.place)
    if settings.use:
        supply = read_matrix(content, settings, file.place, notes)
        other = files["use"]
        use = read_matrix(unpacked(other.read(), other.place), settings.use, other.place, notes)
        return _dataset(supply, use, {}, notes)
    sheets = (
        workbooks.open_workbook(content, None, file.place)
        if content.startswith(workbooks.SIGNATURES)
        else {}
    )
    cells = {title: workbooks.rows_of(sheet, content, title) for title, sheet in sheets.items()}

    def first(heading: str) -> list[list[Any]]:
        for rows in list(cells.values())[1:]:  # the first lists them all
            if any(re.match(rf"Table \d+\.\s+{heading}", str(c)) for row in rows[1:7] for c in row):
                return rows
        message = (
            "is not a workbook of Spain's statistical office, in English. Name the supply table as"
            " path, and the use table as use."
        )
        raise InputError(Problem(message, file.place))

    supply, use = (
        matrix_of(_without_numbers(first(heading)), settings.decimal, file.place)
        for heading in ("Supply table", "Use table at purchaser")
    )
    return _dataset(supply, use, _codes(first("Correspondence"), supply), notes)


def _without_numbers(rows: list[list[Any]]) -> list[list[Any]]:
    """INE numbers the industries in a row of their own, and in some years the products too."""
    top = next((i for i, row in enumerate(rows) if 2 * row.count("") < len(row)), 0)
    first = next((j for j, cell in enumerate(rows[top]) if cell != ""), 2)
    return [[*row[:2], *row[first:]] if i != top + 1 else [] for i, row in enumerate(rows)]


def _codes(rows: Sequence[Sequence[Any]], supply: Matrix) -> dict[str, str]:
    """The NACE code of each product and industry, which stand in the tables' order."""
    top, header = next((i, row) for i, row in enumerate(rows) if "Industries" in row)
    codes: dict[str, str] = {}
    for heading, names in (("CPA", _names(supply.rows)), ("NACE", _names(supply.columns))):
        column = next(j for j, cell in enumerate(header) if str(cell).startswith(heading))
        given = (re.sub(r"\s", "", workbooks.cell_text(row[column])) for row in rows[top + 1 :])
        names = [name for name in names if not name.startswith("of which")]
        codes |= dict(zip(names, filter(None, given), strict=False))
    return {name: code.replace("\N{EN DASH}", "-") for name, code in codes.items()}


def _names(labels: list[tuple[str, ...]]) -> list[str]:
    return [" ".join(next(filter(None, own), "").split()) for own in labels]


def _dataset(supply: Matrix, use: Matrix, codes: Mapping[str, str], notes: Notes) -> xr.Dataset:
    def is_skipped(name: str) -> bool:
        return not name or bool(re.fullmatch(_SKIPPED, name.casefold()))

    def role(name: str) -> str | None:
        return next((k for k, own in _SUPPLY.items() if re.fullmatch(own, name.casefold())), None)

    supplied, makers = _names(supply.rows), _names(supply.columns)
    used, users = _names(use.rows), _names(use.columns)
    products = [name for name in supplied if not is_skipped(name)]
    industries = [name for name in makers if not (is_skipped(name) or role(name))]
    final = {n: kind for n in users if n not in industries and (kind := meaning("final_uses", n))}
    primary = {
        n: kind for n in used if n not in products and (kind := meaning("primary_inputs", n))
    }
    odd = [n for n in users if not (n in industries or n in final or is_skipped(n))]
    lacking = [n for n in products if n not in used] + [n for n in industries if n not in users]
    twice = [
        n
        for own in (supplied, makers, used, users)
        for n in own
        if n in (*products, *industries) and own.count(n) > 1
    ]
    for names, fault in (
        (lacking, "lacks these of the supply table's products and industries"),
        (odd, "has columns that are no industry of the supply table, and no known final use"),
        (
            [n for n in used if not (n in products or n in primary or is_skipped(n))],
            "has rows that are no product of the supply table, and no known primary input",
        ),
        (twice[:1], "or its supply table has this label twice"),
        (["households"] * ("households" not in final.values()), "has no column for"),
    ):
        if names:
            message = f"{fault}: {listed(names, 5)}. Give both tables the same labels."
            raise InputError(Problem(message, use.place))

    def block(matrix: Matrix, rows: Sequence[str], columns: Sequence[str]) -> Floats:
        down, across = _names(matrix.rows), _names(matrix.columns)
        cells = matrix.values[np.ix_([*map(down.index, rows)], [*map(across.index, columns)])]
        return np.nan_to_num(cells)

    left_out = [
        n
        for n in dict.fromkeys((*supplied, *makers, *used, *users))
        if n and is_skipped(n) and not (role(n) or n in final)
    ]
    message = f"Totals and adjustments, which were not read as flows: {listed(left_out, 4)}."
    notes.info("table_totals", len(left_out), message)
    extras = {
        kind: (
            "product",
            block(supply, products, [n for n in makers if role(n) == kind][:1]).sum(axis=1),
        )
        for kind in _SUPPLY
    }
    return xr.Dataset(
        {
            "make": (("product", "industry"), block(supply, products, industries)),
            "intermediate": (("product", "industry"), block(use, products, industries)),
            "final": (("product", "final_use"), block(use, products, list(final))),
            "primary": (("primary_input", "industry"), block(use, list(primary), industries)),
        }
        | extras,
        {
            "product": np.array([codes.get(name, name) for name in products], object),
            "industry": np.array([codes.get(name, name) for name in industries], object),
            "final_use": np.array(list(final.values()), object),
            "primary_input": np.array(list(primary.values()), object),
        },
    )
