"""A cell far from a worksheet's table, which would make a reader hold all the cells between."""

import re

import numpy as np

from whopays.catalog import InputError, Problem

MOST_EMPTY_CELLS = 5_000_000
_SPARSEST = 20  # cells of the used range for each that has a value

_USED_RANGE = re.compile(rb'<(?:\w+:)?dimension ref="\w+:([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>\s*<(?!/)')


def refuse_stray_cell(xml: bytes, place: str) -> None:
    """Refuse an xlsx worksheet that is almost empty up to some far cell, and name that cell."""
    stated = _USED_RANGE.search(xml, 0, 4096)
    if stated:
        area = column_number(stated[1]) * int(stated[2])
        if area <= max(MOST_EMPTY_CELLS, len(xml) // _SPARSEST):
            return
    # The stated range also covers empty cells that have a format, and those do no harm.
    cells = _FILLED_CELL.findall(xml)
    if not cells:
        return
    columns = np.array([column_number(letters) for letters, _ in cells])
    rows = np.array([int(row) for _, row in cells])
    if rows.max() * columns.max() <= max(MOST_EMPTY_CELLS, _SPARSEST * len(cells)):
        return
    is_far_down = rows.max() / np.median(rows) >= columns.max() / np.median(columns)
    letters, row = cells[np.argmax(rows if is_far_down else columns)]
    message = (
        f"has a stray cell, {letters.decode()}{row.decode()}, far from the table. Delete its"
        f" {'row' if is_far_down else 'column'}, or save the table alone."
    )
    raise InputError(Problem(message, f"{place}, row {row.decode()}"))


def column_number(letters: bytes) -> int:
    """Return the number of a column's letters: A is 1, Z is 26 and AA is 27."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number
