"""Rows of totals, subtotals or means, which would count as households.

Such a row is known by its numbers, so its label may be in any language. Each of its cells is the
sum or the mean, weighted or not, of a block of other rows: all of them, or those next to it. Round
numbers do that by chance, so a row that looks like an invented household is never refused.
"""

from dataclasses import dataclass
from pathlib import PurePath
from typing import NamedTuple, TypeAlias

import numpy as np
import polars as pl
from numpy.typing import NDArray

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.storage.surveys.checks import WEIGHT_COLUMNS
from whopays.storage.tabular.sheet import Sheet

Floats: TypeAlias = NDArray[np.float64]
Positions: TypeAlias = NDArray[np.int64]

SMALLEST_BLOCK = 3  # rows
LARGE_BLOCK = 10  # rows, from which a row that is as large as all of them is odd in itself
# How many digits must agree, beyond those that round numbers or equal rows would give anyway.
DIGITS_OF_A_TOTAL = 3
DIGITS_OF_A_MEAN = 6
DIGITS_OF_A_SUBTOTAL = 10
DIGITS_OF_A_ROUND_NUMBER = 4  # at most, before its final zeros
_EDGE = 3  # so many rows at the top and at the bottom may each sum up all the others
_MOST_COLUMNS = 12  # that are compared
_LARGEST = 1e18  # a larger number is refused elsewhere, and would drown the sums


class _Blocks(NamedTuple):
    """Rows that may be totals, each with the block from `starts` up to `stops` that it may sum."""

    rows: Positions
    starts: Positions
    stops: Positions


@dataclass(frozen=True)
class _Table:
    """Some of a sheet's columns of numbers, with zero for a blank. Any weight comes first."""

    columns: list[Floats]
    has_weight: bool

    def __len__(self) -> int:
        return len(self.columns[0])

    def rows(self, positions: Positions) -> "_Table":
        """Return the table with only these rows, in this order."""
        return _Table([column[positions] for column in self.columns], self.has_weight)


def check_total_rows(sheet: Sheet, is_main: bool, notes: Notes) -> None:
    """Record a problem at the rows that sum up others, or warn of those that may do so by chance.

    Subtotals are looked for in the main file alone. Elsewhere they belong to no household.
    """
    if len(sheet) <= SMALLEST_BLOCK:
        return
    table = _table_of(sheet)
    if not table.columns:
        return
    is_total = _sums_up_others(table, is_main)
    if not is_total.any():
        return
    may_be_invented = _has_usual_id(sheet) & _has_round_numbers(table)
    message = "is that of a row of totals or means: its numbers sum up other rows. Remove the row."
    sheet.refuse(pl.Series(is_total & ~may_be_invented), sheet.landmark, message)

    # A household in the middle of the others is nothing odd, but one as large as several is.
    is_large = np.any([column > 2 * np.median(column) for column in table.columns[:2]], axis=0)
    lines = sheet.lines.filter(pl.Series(is_total & may_be_invented & is_large))
    notes.warn(
        "total_row",
        len(lines),
        f"Rows of {PurePath(sheet.place).name} whose numbers sum up other rows, on"
        f" {sheet.unit} {listed(map(str, lines), 4)}. They were read like the others. If they are"
        " totals, remove them.",
    )


def _has_usual_id(sheet: Sheet) -> NDArray[np.bool_]:
    """Return whether each id has the commonest pattern of letters and digits, and is not 999."""
    if sheet.landmark not in sheet:
        return np.zeros(len(sheet), np.bool_)
    ids = sheet.text(sheet.landmark).fill_null("")
    # The pattern of H17 is a0, that of any word is aa, and that of any number is 0.
    patterns = ids.str.replace_all(r"\p{L}", "a").str.replace_all("aa+", "aa")
    patterns = patterns.str.replace_all(r"\d+", "0")
    is_usual = (patterns == patterns.mode().min()) & ~ids.str.contains("^9{3,}$")
    return is_usual.to_numpy()


def _has_round_numbers(table: _Table) -> NDArray[np.bool_]:
    """Return whether each row's first two numbers, as a rule its weight and income, are round."""
    digits = [np.abs(column) / _last_digit(column) for column in table.columns[:2]]
    return np.asarray(np.max(digits, axis=0) < 10**DIGITS_OF_A_ROUND_NUMBER)


def _sums_up_others(table: _Table, is_main: bool) -> NDArray[np.bool_]:
    """Return whether each row's numbers are the sums or the means of other rows."""
    is_total = np.zeros(len(table), np.bool_)
    # A grand total shows once the subtotals are gone, and a row of means once the total is.
    while len(table) > SMALLEST_BLOCK:
        found = _totals_of_all(table)
        if is_main:
            found = np.union1d(found, _subtotals(table))
        if not len(found):
            break
        is_total[np.flatnonzero(~is_total)[found]] = True
        table = table.rows(np.delete(np.arange(len(table)), found))
    return is_total


def _table_of(sheet: Sheet) -> _Table:
    """Return the weight, the income, the size and the first other columns of numbers."""
    weight = next((name for name in WEIGHT_COLUMNS if name in sheet), None)
    names = dict.fromkeys([weight, "income", "persons", *sheet.cells.columns])
    columns: list[Floats] = []
    has_weight = False
    for name in names:
        if name is None or name == sheet.landmark or name not in sheet:
            continue
        top = sheet.cells[name].drop_nulls().head(2 * _EDGE)
        if top.dtype == pl.String and not top.str.contains(r"^[+-]?[1-9]|^-?0([.,]|$)").any():
            continue
        numbers = sheet.numbers_or_nulls(name).fill_null(0.0).to_numpy()
        if numbers.any():
            columns.append(np.where(np.abs(numbers) > _LARGEST, 0.0, numbers))
            has_weight |= name == weight
        if len(columns) == _MOST_COLUMNS:
            break
    return _Table(columns, has_weight)


def _totals_of_all(table: _Table) -> Positions:
    """Return the rows that sum up all the others: those at either end, or a total anywhere."""
    size = len(table)
    candidates = []
    for top in range(_EDGE + 1):
        for bottom in range(_EDGE + 1):
            edges = [*range(top), *range(size - bottom, size)]
            smallest = SMALLEST_BLOCK if len(edges) == 1 else LARGE_BLOCK
            if size - top - bottom >= smallest:
                candidates += [(row, top, size - bottom) for row in edges]
    blocks = _Blocks(*np.array(candidates).T)
    found = blocks.rows[_are_totals(table, blocks, is_whole_file=True)]
    if len(found):
        return np.unique(found)

    # Sorting by id puts a total among the other rows. It is then half of its column.
    for column in table.columns:
        row = int(column.argmax())
        if abs(2 * column[row] - column.sum()) <= 1e-3 * column[row]:
            last = table.rows(np.append(np.delete(np.arange(size), row), row))
            blocks = _Blocks(*np.array([[size - 1], [0], [size - 1]]))
            if _are_totals(last, blocks, is_whole_file=True)[0]:
                return np.array([row])
    return found


def _subtotals(table: _Table) -> Positions:
    """Return the rows whose weight is that of a block just above or below, and that sum it up."""
    if not table.has_weight or table.columns[0].min() < 0:
        return np.array([], np.int64)
    weights = table.columns[0]
    before = np.concatenate([[0.0], weights.cumsum()])  # the weight of the rows before each
    rows = np.arange(len(table))
    found = []
    for side, ends in ((-1, rows), (1, rows + 1)):
        targets = before[ends] + side * weights
        tolerances = _tolerances(weights) + 1e-5 * weights
        others = np.searchsorted(before, targets - tolerances).clip(max=len(table))
        fits = np.abs(before[others] - targets) <= tolerances
        fits &= side * (others - ends) >= SMALLEST_BLOCK
        starts = np.minimum(others, ends)
        stops = np.maximum(others, ends)
        blocks = _Blocks(rows[fits], starts[fits], stops[fits])
        if fits.any():
            found += blocks.rows[_are_totals(table, blocks, is_whole_file=False)].tolist()
    return np.array(found, np.int64)


def _are_totals(table: _Table, blocks: _Blocks, is_whole_file: bool) -> NDArray[np.bool_]:
    """Return whether each row's numbers agree with its block's too well to do so by chance."""
    sizes = blocks.stops - blocks.starts
    weights = table.columns[0] if table.has_weight else None
    agreements = [_agreement(column, weights, blocks) for column in table.columns]
    filled = np.sum([column[blocks.rows] != 0 for column in table.columns], axis=0)
    sums = np.sum([agreement.is_sum for agreement in agreements], axis=0)
    agreeing = np.sum([agreement.is_sum | agreement.is_mean for agreement in agreements], axis=0)
    sum_digits = np.sum([agreement.sum_digits for agreement in agreements], axis=0)
    mean_digits = np.sum([agreement.mean_digits for agreement in agreements], axis=0)

    # Round numbers have few digits to agree in, so then every cell must be a sum.
    is_total = (sums == filled) & (sums >= 4)
    mostly_agrees = 2 * agreeing >= filled
    sums_weights = agreements[0].is_sum & table.has_weight
    has_digits = sum_digits + mean_digits >= DIGITS_OF_A_SUBTOTAL
    is_total |= sums_weights & has_digits & (4 * agreeing >= 3 * filled)
    if not is_whole_file:
        return np.asarray(is_total)

    is_large = sizes >= LARGE_BLOCK
    is_total |= is_large & mostly_agrees & sums_weights & (agreeing >= 3)
    is_total |= is_large & mostly_agrees & (sum_digits >= DIGITS_OF_A_TOTAL)
    weight_fits = agreements[0].is_sum | agreements[0].is_mean | (not table.has_weight)
    weight_fits |= table.columns[0][blocks.rows] == 0
    is_total |= is_large & mostly_agrees & weight_fits & (mean_digits >= DIGITS_OF_A_MEAN)
    return np.asarray(is_total)


class _Agreement(NamedTuple):
    """For each row that may be a total, how its cell in one column agrees with its block."""

    is_sum: NDArray[np.bool_]
    is_mean: NDArray[np.bool_]
    sum_digits: Floats
    mean_digits: Floats


def _agreement(column: Floats, weights: Floats | None, blocks: _Blocks) -> _Agreement:
    """Compare each row's cell with its block's sum and mean, both plain and weighted."""
    cells = column[blocks.rows]
    sizes = blocks.stops - blocks.starts
    sums = [_block_sums(column, blocks)]
    means = [sums[0] / sizes]
    spreads = np.sqrt(np.maximum(_block_sums(column**2, blocks) / sizes - means[0] ** 2, 0))
    if weights is not None:
        sums.append(_block_sums(column * weights, blocks))
        total_weights = _block_sums(weights, blocks)
        means.append(sums[1] / np.where(total_weights == 0, np.inf, total_weights))

    tolerances = _tolerances(cells)
    # The parts of a sum may have been rounded after it was taken.
    sum_tolerances = tolerances + 1e-5 * np.abs(cells)
    is_sum = (cells != 0) & (np.abs(np.array(sums) - cells) <= sum_tolerances).any(axis=0)
    is_mean = (cells != 0) & (np.abs(np.array(means) - cells) <= tolerances).any(axis=0)
    steps = _last_digit(cells)
    sum_digits = np.log10(np.maximum(np.abs(cells) / np.maximum(steps, sum_tolerances), 1))
    # Any household is within the spread of its mean, so only the digits beyond that count.
    spreads = np.minimum(spreads, np.abs(cells))
    mean_digits = np.log10(np.maximum(spreads / np.maximum(steps, 1e-4 * np.abs(cells)), 1))
    # In an invented survey of a few kinds of household, one kind may be the mean or sum of others.
    for cell in np.unique(cells[(is_mean & (mean_digits > 1)) | (is_sum & (sum_digits > 1))]):
        copies = np.count_nonzero(column == cell)
        mean_digits[cells == cell] *= copies == 1
        sum_digits[cells == cell] *= copies <= 2  # a total may stand both above and below
    sum_digits *= spreads > 1e-6 * np.abs(cells)
    return _Agreement(is_sum, is_mean, sum_digits * is_sum, mean_digits * (is_mean & ~is_sum))


def _block_sums(values: Floats, blocks: _Blocks) -> Floats:
    """Return the sum of each block, from the sums between the places where any starts or stops."""
    edges = np.unique(np.concatenate([[0], blocks.starts, blocks.stops, [len(values)]]))
    before = np.concatenate([[0.0], np.add.reduceat(values, edges[:-1]).cumsum()])
    stops = np.searchsorted(edges, blocks.stops)
    starts = np.searchsorted(edges, blocks.starts)
    return np.asarray(before[stops] - before[starts])


def _last_digit(numbers: Floats) -> Floats:
    """Return the place of each number's last digit that is not zero, such as 100 for 1200."""
    places = np.full(len(numbers), 1e-4)
    for exponent in range(-3, 10):
        scaled = numbers / 10.0**exponent
        is_multiple = (np.abs(scaled - scaled.round()) < 1e-6) & (np.abs(scaled) >= 0.5)
        places[is_multiple] = 10.0**exponent
    return places


def _tolerances(numbers: Floats) -> Floats:
    """Return by how much each number may have been rounded, which is at most to a whole one."""
    return np.asarray(0.501 * np.minimum(_last_digit(numbers), 1.0))
