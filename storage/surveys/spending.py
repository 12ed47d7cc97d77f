"""Spending, from a column for each good or from a row for each purchase."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.reference.classifications import ClassificationName, with_zeros_restored
from whopays.catalog.reference.codes import parse_code
from whopays.catalog.tables.surveys import Amounts
from whopays.storage.tabular.sheet import Sheet


def coded_columns(sheet: Sheet, prefixes: tuple[str, ...]) -> dict[str, str]:
    """The code of each column whose name is one of the prefixes, then a COICOP code."""
    columns: dict[str, str] = {}
    for column in sheet.cells.columns:
        rests = (column.removeprefix(p).removeprefix("_") for p in prefixes if column.startswith(p))
        rest = next((rest for rest in rests if rest[:1].isdigit() or parse_code(rest)), "")
        if code := parse_code(rest):
            if (first := columns.setdefault(code, column)) != column:
                sheet.complain(f"has both {first} and {column}, which are the same code. Keep one.")
        elif rest[:2].isdigit() and not rest.endswith("_na"):  # EUROMOD's scaled copies
            sheet.complain(
                f"has the column {column}, which looks like spending, but {rest} is not a"
                " COICOP code. Rename it."
            )
    return {column: code for code, column in columns.items()}


def wide_amounts(sheet: Sheet, columns: Mapping[str, str], notes: Notes) -> Amounts:
    """Columns that share a code are added up."""
    amounts: Amounts = {}
    blanks = 0
    for column, code in sorted(columns.items(), key=lambda pair: pair[::-1]):
        values = sheet.numbers(column)
        blanks += values.null_count()
        own = (values.fill_null(0.0) if values.has_nulls() else values).to_numpy()
        amounts[code] = amounts[code] + own if code in amounts else own
    note_blanks(blanks, notes)
    return amounts


def long_amounts(purchases: pl.DataFrame, ids: pl.Series, notes: Notes) -> Amounts:
    """Of checked rows with `household_id`, `coicop` and `amount`."""
    codes = purchases["coicop"].unique().sort()
    purchases = purchases.filter(pl.col("amount") != 0).sort("amount")  # to add in one order
    goods, households = (
        purchases[name].cast(pl.Enum(among)).to_physical().to_numpy().astype(np.int64)
        for name, among in (("coicop", codes), ("household_id", ids))
    )
    cells = goods * len(ids) + households
    notes.warn(
        "repeated_purchase",
        len(cells) - pl.Series(cells).n_unique(),
        "Rows that repeat a household's code. They were added up, as separate purchases.",
    )
    sums = np.bincount(cells, purchases["amount"].to_numpy(), len(codes) * len(ids))
    return dict(zip(codes, np.asarray(sums, np.float64).reshape(-1, len(ids)), strict=True))


def note_blanks(count: int, notes: Notes) -> None:
    notes.warn(
        "blank_spending", count, "Blank amounts of spending, which were taken as no purchase."
    )


def restored_zeros(
    codes: list[str], name: ClassificationName | None, notes: Notes
) -> dict[str, str]:
    """A named classification can prove that zeros were lost. Without one, we only suspect."""
    restored = with_zeros_restored(codes, name) if name else {}
    notes.warn(
        "zero_restored",
        len(restored),
        f"Codes that had lost their leading zero, and got it back: {listed(restored.values())}.",
    )
    lengths = {len(code) for code in codes if code[0] == "0"}
    stems = {(len(code), code[:3]) for code in codes}
    suspects = [
        code
        for code in codes
        if not restored
        and len(code) > 2
        and code[0] != "0"
        and f"0{code}" not in codes
        and len(code) not in lengths
        and (not lengths or (len(code) + 1, f"0{code[:2]}") in stems)
    ]
    notes.warn(
        "lost_zero",
        len(suspects),
        f"Codes that may have lost a leading zero. They were read as they are: {listed(suspects)}.",
    )
    return restored


def long_codes(
    sheet: Sheet, column: str, name: ClassificationName | None, notes: Notes
) -> pl.Series:
    text = sheet.labelled(column, required=True)
    plain = {code: parse_code(code) for code in text.drop_nulls().unique()}
    if not any(plain.values()):  # its labels are words, and its values the codes
        text = sheet.text(column)
        plain = {code: parse_code(code) for code in text.drop_nulls().unique()}
    parsed = text.replace_strict(plain, default=None, return_dtype=pl.String)
    message = (
        "is not a COICOP code. Write it like 01121, 01.1.2.1 or CP01121, or map it under items."
    )
    sheet.refuse(text.is_not_null() & parsed.is_null(), column, message, quote=True)
    known = sorted({code for code in plain.values() if code})
    if restored := restored_zeros(known, name, notes):
        return parsed.replace(restored)
    # Every budget survey has food, 01. A spreadsheet turns 01121 into 1121, a code for hotels.
    if all(code[0] != "0" for code in known):
        shortest = min(map(len, known), default=0)
        if any(len(code) == shortest and (code[0] != "1" or shortest == 1) for code in known):
            message = (
                "seems to have lost its leading zeros. Name the survey's classification, or save "
                "the column as text, with 01121 for 1121."
            )
            sheet.refuse(parsed.str.len_chars() == shortest, column, message, quote=True)
    return parsed
