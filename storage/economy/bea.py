"""US consumption by function, from the workbook of section 2 of the national accounts (NIPA)."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import polars as pl
from numpy.typing import NDArray

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.study.series import SeriesSource
from whopays.storage.files import InputFile
from whopays.storage.tabular import workbooks
from whopays.storage.tabular.archives import unpacked

SPENDING, PRICES, INCOME = "T20505-A", "T20504-A", "T20100-A"
TOTAL, POPULATION = 1, "B230RC"


@dataclass(frozen=True)
class Line:
    name: str  # indented by its depth
    code: str
    values: dict[str, float]  # by year, where there is one


def read_bea(file: InputFile, source: SeriesSource, notes: Notes) -> pl.DataFrame:
    """Spending is in millions of dollars and population in thousands, as published."""
    content, goods = unpacked(file.read(), file.place), source.goods or {}
    spending, prices, income = (_lines(content, t, file.place) for t in (SPENDING, PRICES, INCOME))
    people = next((line for line in income.values() if line.code == POPULATION), None)
    if people is None or TOTAL not in spending or not spending[TOTAL].values:
        raise InputError(Problem("lacks total spending or population. Check it.", file.place))
    _check_goods(goods, spending, file.place)
    years = source.chosen(list(spending[TOTAL].values), file.place)
    used = [number for numbers in goods.values() for number in numbers]
    refuse(
        [
            Problem(
                f"has no positive {what} on line {number} in {listed(gaps, 3)}. Take the line"
                " above it, or shorten the series with from and to.",
                file.place,
            )
            for what, lines in (("spending", spending), ("price", prices))
            for number in used
            if (gaps := [y for y in years if number not in lines or not _has(lines[number], y)])
        ]
    )
    frames = []
    for good, numbers in goods.items():
        spent, levels = (
            np.array([[lines[number].values[year] for number in numbers] for year in years])
            for lines in (spending, prices)
        )
        columns = {
            "period": years,
            "good": good,
            "expenditure": spent.sum(axis=1),
            "price": tornqvist(spent, levels) if len(numbers) > 1 else levels[:, 0],
            "population": [people.values.get(year) for year in years],
        }
        frames.append(pl.DataFrame(columns))
    last = years[-1]
    covered = sum(spending[n].values[last] for n in used) / spending[TOTAL].values[last]
    message = f"The series' goods are {covered:.1%} of US personal consumption in {last}."
    notes.info("series_coverage", abs(covered - 1) > 1e-4, message)
    return pl.concat(frames)


def tornqvist(spent: NDArray[np.float64], prices: NDArray[np.float64]) -> NDArray[np.float64]:
    """The chained index of years by parts, on the same base as its parts."""
    shares, logs = spent / spent.sum(axis=1, keepdims=True), np.log(prices)
    steps = ((shares[1:] + shares[:-1]) / 2 * np.diff(logs, axis=0)).sum(axis=1)
    chained = np.concatenate([[0], steps.cumsum()])
    base = np.abs(logs - np.log(100)).sum(axis=1).argmin()
    return np.asarray(np.exp(chained - chained[base] + shares[base] @ logs[base]))


def _has(line: Line, year: str) -> bool:
    return line.values.get(year, 0) > 0


def _lines(content: bytes, title: str, place: str) -> dict[int, Line]:
    ((title, sheet),) = workbooks.open_workbook(content, title, place).items()
    years: dict[int, str] = {}
    lines = {}
    for row in workbooks.rows_of(sheet, content, title):
        texts = [workbooks.cell_text(cell) for cell in row]
        if texts[0].strip() == "Line":
            years = {i: text.strip() for i, text in enumerate(texts) if text.strip().isdecimal()}
        elif years and len(row) > 3 and texts[0].strip().isdecimal():
            values = {year: float(row[i]) for i, year in years.items() if type(row[i]) is not str}
            lines[int(texts[0])] = Line(texts[1], texts[2].strip(), values)
    if not lines:
        message = "has no numbered lines under a row of years. Take the BEA's file as published."
        raise InputError(Problem(message, f"{place}, sheet {title}"))
    return lines


def _check_goods(goods: Mapping[str, tuple[int, ...]], lines: dict[int, Line], place: str) -> None:
    used = sorted((number, good) for good, numbers in goods.items() for number in numbers)
    problems = [
        f"has no line {number}, which the study gives to {good}. Its last is {max(lines)}."
        if number not in lines
        else f"subtracts line {number}, which the study adds to {good}. Leave it out."
        for number, good in used
        if number not in lines or lines[number].name.strip().startswith("Less:")
    ]
    problems += [
        f"has line {part} ({other}) within line {total} ({good}), so it would count twice. Keep"
        " one."
        for (total, good), (part, other) in combinations(used, 2)
        if total in lines and part in lines and _holds(lines, total, part)
    ]
    refuse([Problem(message, f"{place}, sheet {SPENDING}") for message in problems])


def _holds(lines: dict[int, Line], total: int, part: int) -> bool:
    """Indentation shows the hierarchy, but for the grand total, which is centred."""
    depths = [len(o.name) - len(o.name.lstrip()) for n, o in lines.items() if total <= n <= part]
    return total == TOTAL or all(depth > depths[0] for depth in depths[1:])
