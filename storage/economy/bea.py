"""US consumption by function, from the workbook of section 2 of the national accounts (NIPA)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import polars as pl
from numpy.typing import NDArray

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.study.series import SeriesSource
from whopays.storage.economy.workbook import rows_by_sheet, workbook_content
from whopays.storage.files import InputFile
from whopays.storage.tabular import workbooks

SPENDING_SHEET = "T20505-A"
PRICES_SHEET = "T20504-A"
INCOME_SHEET = "T20100-A"
TOTAL_LINE = 1
POPULATION_CODE = "B230RC"


@dataclass(frozen=True)
class NipaLine:
    """One numbered line of a table of the national accounts."""

    name: str  # indented by its depth
    code: str
    values: dict[str, float]  # by year, where there is one

    @property
    def depth(self) -> int:
        return len(self.name) - len(self.name.lstrip())


def read_bea(file: InputFile, source: SeriesSource, notes: Notes) -> pl.DataFrame:
    """Return the consumption series of the study's goods, each of which is some numbered lines.

    Spending is in millions of dollars and population in thousands, as published.
    """
    content = workbook_content(file, "bea")
    spending = _read_lines(content, SPENDING_SHEET, file.place)
    prices = _read_lines(content, PRICES_SHEET, file.place)
    income = _read_lines(content, INCOME_SHEET, file.place)
    population = next((line for line in income.values() if line.code == POPULATION_CODE), None)
    if population is None or TOTAL_LINE not in spending or not spending[TOTAL_LINE].values:
        raise InputError(Problem("lacks total spending or population. Check it.", file.place))
    goods = source.goods or {}
    _check_goods(goods, spending, file.place)
    years = source.chosen(list(spending[TOTAL_LINE].values), file.place)
    used = [number for numbers in goods.values() for number in numbers]
    refuse(
        _gaps(spending, "spending", used, years, file.place)
        + _gaps(prices, "price", used, years, file.place)
    )

    frames = []
    for good, numbers in goods.items():
        spent = _years_by_lines(spending, years, numbers)
        levels = _years_by_lines(prices, years, numbers)
        columns = {
            "period": years,
            "good": good,
            "expenditure": spent.sum(axis=1),
            "price": tornqvist(spent, levels) if len(numbers) > 1 else levels[:, 0],
            "population": [population.values.get(year) for year in years],
        }
        frames.append(pl.DataFrame(columns))
    last = years[-1]
    total = spending[TOTAL_LINE].values[last]
    covered = sum(spending[number].values[last] for number in used) / total
    message = f"The series' goods are {covered:.1%} of US personal consumption in {last}."
    notes.info("series_coverage", abs(covered - 1) > 1e-4, message)
    return pl.concat(frames)


def tornqvist(spent: NDArray[np.float64], prices: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the chained Törnqvist price index of some parts, on the same base as theirs.

        ln P_t - ln P_t-1 = Σ_i (w_it + w_it-1) / 2 (ln p_it - ln p_it-1)

    Both arrays are years by parts, and `w` is a part's share of spending. The base year is the one
    in which the parts' indices are nearest to 100.
    """
    shares = spent / spent.sum(axis=1, keepdims=True)
    log_prices = np.log(prices)
    steps = ((shares[1:] + shares[:-1]) / 2 * np.diff(log_prices, axis=0)).sum(axis=1)
    chained = np.concatenate([[0], steps.cumsum()])
    base = np.abs(log_prices - np.log(100)).sum(axis=1).argmin()
    return np.asarray(np.exp(chained - chained[base] + shares[base] @ log_prices[base]))


def _read_lines(content: bytes, sheet: str, place: str) -> dict[int, NipaLine]:
    """Return a sheet's lines by their numbers."""
    [(title, rows)] = rows_by_sheet(content, sheet, place).items()
    years: dict[int, str] = {}  # by column
    lines = {}
    for row in rows:
        texts = [workbooks.cell_text(cell).strip() for cell in row]
        if texts[0] == "Line":
            years = {column: text for column, text in enumerate(texts) if text.isdecimal()}
        elif years and len(row) > 3 and texts[0].isdecimal():
            values = {
                year: float(row[column])
                for column, year in years.items()
                if not isinstance(row[column], str)
            }
            lines[int(texts[0])] = NipaLine(workbooks.cell_text(row[1]), texts[2], values)
    if not lines:
        message = "has no numbered lines under a row of years. Take the BEA's file as published."
        raise InputError(Problem(message, f"{place}, sheet {title}"))
    return lines


def _years_by_lines(
    lines: dict[int, NipaLine], years: Sequence[str], numbers: Sequence[int]
) -> NDArray[np.float64]:
    return np.array([[lines[number].values[year] for number in numbers] for year in years])


def _gaps(
    lines: dict[int, NipaLine], measure: str, used: list[int], years: Sequence[str], place: str
) -> list[Problem]:
    """Return a problem for each line that is used, and lacks a positive value in some year."""
    problems = []
    for number in used:
        values = lines[number].values if number in lines else {}
        lacking = [year for year in years if not values.get(year, 0) > 0]
        if lacking:
            message = (
                f"has no positive {measure} on line {number} in {listed(lacking, 3)}. Take the line"
                " above it, or shorten the series with from and to."
            )
            problems.append(Problem(message, place))
    return problems


def _check_goods(
    goods: Mapping[str, tuple[int, ...]], lines: dict[int, NipaLine], place: str
) -> None:
    """Refuse lines that do not exist, that the BEA subtracts, or that would count twice."""
    used = sorted((number, good) for good, numbers in goods.items() for number in numbers)
    messages = []
    for number, good in used:
        if number not in lines:
            messages.append(
                f"has no line {number}, which the study gives to {good}. Its last is {max(lines)}."
            )
        elif lines[number].name.strip().startswith("Less:"):
            messages.append(
                f"subtracts line {number}, which the study adds to {good}. Leave it out."
            )
    for (total, good), (part, other_good) in combinations(used, 2):
        if total in lines and part in lines and _is_within(lines, part, total):
            messages.append(
                f"has line {part} ({other_good}) within line {total} ({good}), so it would count"
                " twice. Keep one."
            )
    refuse([Problem(message, f"{place}, sheet {SPENDING_SHEET}") for message in messages])


def _is_within(lines: dict[int, NipaLine], part: int, total: int) -> bool:
    """Return whether one line is a part of an earlier one.

    Indentation shows the hierarchy, but for the grand total, which is centred.
    """
    depths = [line.depth for number, line in lines.items() if total <= number <= part]
    return total == TOTAL_LINE or all(depth > depths[0] for depth in depths[1:])
