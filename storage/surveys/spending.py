"""Spending, from a wide table with a column for each good or a long one with a row a purchase."""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.notes import Extent
from whopays.catalog.reference.classifications import NAMES, ClassificationName, with_zeros_restored
from whopays.catalog.reference.codes import IMPUTED_RENT, TOTAL, covers, parse_code
from whopays.catalog.tables.surveys import Amounts
from whopays.storage.surveys.mapped_sheet import MappedSheet
from whopays.storage.tabular.sheet import Sheet


def sum_in_order(column: str) -> pl.Expr:
    """Return a column's sum from its smallest value up, so that the order of rows moves no bit."""
    return pl.col(column).sort().cum_sum().last()


def coded_columns(sheet: Sheet, prefixes: tuple[str, ...]) -> dict[str, str]:
    """Return the code of each column whose name is one of the prefixes and then a COICOP code."""
    by_code: dict[str, str] = {}
    for column in sheet.cells.columns:
        ending = _ending_after(prefixes, column)
        code = parse_code(ending)
        if code in by_code:
            sheet.complain(
                f"has both {by_code[code]} and {column}, which are the same code. Keep one."
            )
        elif code:
            by_code[code] = column
        elif ending[:2].isdigit() and not ending.endswith("_na"):  # EUROMOD's scaled copies
            sheet.complain(
                f"has the column {column}, which looks like spending, but {ending} is not a"
                " COICOP code. Rename it."
            )
    return {column: code for code, column in by_code.items()}


def _ending_after(prefixes: Iterable[str], column: str) -> str:
    """Return what follows a prefix in a column's name, if it may be a code, and otherwise ""."""
    for prefix in prefixes:
        if column.startswith(prefix):
            ending = column.removeprefix(prefix).removeprefix("_")
            if ending[:1].isdigit() or parse_code(ending):
                return ending
    return ""


def wide_amounts(sheet: Sheet, columns: Mapping[str, str], notes: Notes) -> Amounts:
    """Return spending by code, given each column's code. Columns that share one are added up."""
    amounts: Amounts = {}
    for column in sorted(columns, key=lambda column: (columns[column], column)):
        values = sheet.numbers(column)
        if values.has_nulls():
            values = values.fill_null(0.0)
        code = columns[column]
        if code in amounts:
            amounts[code] = amounts[code] + values.to_numpy()
        else:
            amounts[code] = values.to_numpy()
    note_blanks(sheet, sorted(columns), notes)
    return amounts


def long_amounts(purchases: pl.DataFrame, ids: pl.Series, notes: Notes) -> Amounts:
    """Return spending by code, from checked rows of `household_id`, `coicop` and `amount`.

    `ids` gives the order of the households.
    """
    codes = purchases["coicop"].unique().sort()
    # Sorted amounts are added in the same order, whatever that of the file.
    purchases = purchases.filter(pl.col("amount") != 0).sort("amount")
    goods = _positions(purchases["coicop"], codes)
    households = _positions(purchases["household_id"], ids)
    cells = goods * len(ids) + households  # in a flat matrix of goods by households
    notes.warn(
        "repeated_purchase",
        len(cells) - pl.Series(cells).n_unique(),
        "Rows that repeat a household's code. They were added up, as separate purchases.",
    )
    sums = np.bincount(cells, purchases["amount"].to_numpy(), len(codes) * len(ids))
    by_good = np.asarray(sums, np.float64).reshape(-1, len(ids))
    return dict(zip(codes, by_good, strict=True))


def _positions(values: pl.Series, among: pl.Series) -> NDArray[np.int64]:
    return values.cast(pl.Enum(among)).to_physical().to_numpy().astype(np.int64)


def note_blanks(sheet: Sheet, columns: Sequence[str], notes: Notes) -> None:
    """Warn of blank amounts in some columns. The share is of cells, as the money is unknown."""
    blanks = 0
    to_fill = []
    for column in columns:
        if column in sheet and sheet.cells[column].has_nulls():
            is_blank = sheet.cells[column].is_null()
            blanks += int(is_blank.sum())
            inputs = sheet.blank_inputs(column, is_blank) if isinstance(sheet, MappedSheet) else []
            to_fill += inputs or [column]
    if not blanks:
        return
    entries = ", ".join(f"{name}: 0" for name in _shortest_names(to_fill))
    notes.warn(
        "blank_spending",
        blanks,
        "Blank amounts of spending, which were taken as no purchase. If a blank is zero, say so"
        f" with if_blank: {{{entries}}}.",
        extent=Extent(share=blanks / (len(sheet) * len(columns))),
    )


def _shortest_names(columns: Sequence[str]) -> list[str]:
    """Return the columns as `if_blank` takes them, with x* for several such as x011 and x012."""
    if len(columns) == 1:
        return list(columns)
    return list(dict.fromkeys(re.sub(r"(?<=\D)\d.*", "*", column) for column in columns))


def counted_columns(sheet: Sheet, columns: Mapping[str, str]) -> pl.DataFrame:
    """Return the columns of spending, with zero for imputed rent and for a total beside its parts.

    They add up to what a row spends. This only serves the notes, so it refuses no cell.
    """
    amounts = {column: sheet.numbers_or_nulls(column).fill_null(0.0) for column in columns}
    codes = set(columns.values())
    has_parts = {code: pl.repeat(False, len(sheet), eager=True) for code in codes}
    for column, code in columns.items():
        for total in _totals_above(code) & codes:
            has_parts[total] = has_parts[total] | (amounts[column] != 0)
    return pl.DataFrame(
        amounts[column] * 0.0
        if covers(IMPUTED_RENT, code)
        else amounts[column].set(has_parts[code], 0.0)
        for column, code in columns.items()
    )


def counted_purchases(ids: pl.Series, codes: pl.Series, amounts: pl.Series) -> pl.DataFrame:
    """Return the amounts of a long file as `counted_columns` does those of a wide one."""
    rows = pl.DataFrame({"id": ids, "code": codes, "amount": amounts.fill_null(0.0)})
    distinct = set(codes.drop_nulls().unique())
    pairs = [(code, total) for code in distinct for total in _totals_above(code) & distinct]
    totals = pl.DataFrame(pairs, {"code": pl.String, "total": pl.String}, orient="row")
    with_parts = rows.filter(pl.col("amount") != 0).join(totals, on="code")
    with_parts = with_parts.select("id", code="total", has_parts=True).unique()
    rows = rows.join(with_parts, on=["id", "code"], how="left", maintain_order="left")
    is_uncounted = pl.col("has_parts") | pl.col("code").str.starts_with(IMPUTED_RENT)
    return rows.select(pl.when(is_uncounted).then(0.0).otherwise("amount").alias(amounts.name))


def _totals_above(code: str) -> set[str]:
    return {TOTAL, *(code[:length] for length in range(1, len(code)))} - {code}


def restored_zeros(
    codes: list[str], classification: ClassificationName | None, notes: Notes
) -> dict[str, str]:
    """Return the true form of each code that has lost its leading zero.

    Only a named classification can prove such a loss. Otherwise we can only warn of suspects.
    """
    restored = with_zeros_restored(codes, classification) if classification else {}
    notes.warn(
        "zero_restored",
        len(restored),
        f"Codes that had lost their leading zero, and got it back: {listed(restored.values())}.",
    )
    suspects = [] if restored else _codes_that_may_lack_a_zero(codes)
    notes.warn(
        "lost_zero",
        len(suspects),
        f"Codes that may have lost a leading zero. They were read as they are: {listed(suspects)}.",
    )
    return restored


def _codes_that_may_lack_a_zero(codes: list[str]) -> list[str]:
    """Return the codes that would fit among the others better with a zero before them."""
    lengths_with_zero = {len(code) for code in codes if code[0] == "0"}
    lengths_and_groups = {(len(code), code[:3]) for code in codes}
    suspects = []
    for code in codes:
        padded = f"0{code}"
        if len(code) <= 2 or code[0] == "0" or padded in codes or len(code) in lengths_with_zero:
            continue
        has_siblings = (len(padded), padded[:3]) in lengths_and_groups
        if has_siblings or not lengths_with_zero:
            suspects.append(code)
    return suspects


def long_codes(
    sheet: Sheet, column: str, classification: ClassificationName | None, notes: Notes
) -> pl.Series:
    """Return the plain COICOP code of each row of a long table."""
    text = sheet.labelled(column, required=True)
    if sheet.labels.get(column) and not text.equals(sheet.text(column)):
        text = sheet.label_texts(column)  # two items may be labelled with one COICOP code
    plain_forms = _plain_forms(text)
    if not any(plain_forms.values()):  # its labels are words, and its values the codes
        text = sheet.text(column)
        plain_forms = _plain_forms(text)
    codes = text.replace_strict(plain_forms, default=None, return_dtype=pl.String)
    message = (
        "is not a COICOP code. Write it like 01121, 01.1.2.1 or CP01121, or map it under items."
    )
    sheet.refuse(text.is_not_null() & codes.is_null(), column, message, quote=True)

    distinct = sorted({code for code in plain_forms.values() if code})
    restored = restored_zeros(distinct, classification, notes)
    if restored:
        return codes.replace(restored)
    if _have_lost_their_zeros(distinct):
        message = (
            "seems to have lost its leading zeros. Put them back, with 01121 for 1121, and save the"
            " column as text. If they are the survey's own numbers, map them under items."
        )
        if editions := [name for name in NAMES if with_zeros_restored(distinct, name)]:
            message += (
                f" Name the survey's classification instead, if it is {' or '.join(editions)}."
            )
        is_shortest = codes.str.len_chars() == min(map(len, distinct))
        sheet.refuse(is_shortest, column, message, quote=True)
    return codes


def _plain_forms(text: pl.Series) -> dict[str, str | None]:
    return {spelling: parse_code(spelling) for spelling in text.drop_nulls().unique()}


def _have_lost_their_zeros(codes: list[str]) -> bool:
    """Return whether a spreadsheet has surely turned 01121 into 1121, which is a code for hotels.

    Every budget survey has food, 01. And a code with no zero is of a division from 10 up, so it
    starts with 1 and has at least two digits.
    """
    codes = [code for code in codes if code != "0"]  # the total, 00
    if not codes or any(code[0] == "0" for code in codes):
        return False
    shortest = min(map(len, codes))
    return shortest == 1 or any(len(code) == shortest and code[0] != "1" for code in codes)
