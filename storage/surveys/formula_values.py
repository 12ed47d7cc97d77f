"""The value of a study's formula in each row of a file.

Where an input is blank, so is the result. A condition is then neither true nor false, unless its
other parts decide it: `blank(age) or age < 0` is true.
"""

import ast
import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise
from typing import Any

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.notes import Extent
from whopays.catalog.study.formulas import chain_of, choices_in, columns_in, is_condition, is_text
from whopays.storage.surveys.layout import ID, Links, by_household
from whopays.storage.surveys.mapped_sheet import MappedSheet, MappedSheets, our_name, parts_with
from whopays.storage.surveys.spending import sum_in_order

_OPERATIONS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: lambda value: value,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.And: operator.and_,
    ast.Or: operator.or_,
}


@dataclass(frozen=True)
class FormulaRows:
    """The rows of one file, in which formulas are worked out. Some functions see other files."""

    sheets: MappedSheets
    part: str
    links: Links
    key: str  # the study's key that has the formula
    notes: Notes
    blanks_as_zero: bool = False  # in arithmetic, to find out how much the blanks take away

    @property
    def sheet(self) -> MappedSheet:
        return self.sheets[self.part]

    def values(self, node: ast.expr) -> pl.Series:
        """Return a formula's value in each row. `parse_formula` lets only these forms through."""
        result: pl.Series
        match node:
            case ast.Name():
                result = self._numbers(node) if self._holds_numbers(node) else self._text(node)
            case ast.Constant(value=str(text)):
                result = pl.repeat(text, len(self.sheet), eager=True)
            case ast.Constant(value=int(number) | float(number)):
                result = pl.repeat(float(number), len(self.sheet), eager=True)
            case ast.BinOp():
                first, steps = chain_of(node)
                result = self._numbers(first)
                for operation, term in steps:
                    result = _OPERATIONS[type(operation)](result, self._numbers(term))
            case ast.UnaryOp(ast.Not(), operand):
                result = ~self.values(operand)
            case ast.UnaryOp(operation, operand):
                result = _OPERATIONS[type(operation)](self._numbers(operand))
            case ast.BoolOp(operation, operands):
                result = reduce(_OPERATIONS[type(operation)], map(self.values, operands))
            case ast.Compare():
                result = replace(self, blanks_as_zero=False)._comparison(node)
            case _:
                result = self._function(node)
        return result

    def _function(self, node: ast.expr) -> pl.Series:
        match node:
            case ast.Call(ast.Name("exp"), [argument]):
                return self._numbers(argument).exp()
            case ast.Call(ast.Name("left"), [column, ast.Constant(value=int(length))]):
                return self._text(column).str.head(int(length))
            case ast.Call(ast.Name("join"), columns):
                texts = {str(place): self._text(column) for place, column in enumerate(columns)}
                joined = pl.concat_str(pl.all(), separator="-")
                return pl.DataFrame(texts).select(joined).to_series()
            case ast.Call(ast.Name("blank"), [column]):
                return self._text(column).is_null()
            case ast.Call(ast.Name("repeated"), [column]):
                # Each country's rows are numbered afresh.
                text = self._text(column).set(~self.links.is_of_country(self.sheet), None)
                return text.is_not_null() & ~text.is_first_distinct()
            case ast.Call(ast.Name("sum"), [argument]):
                return self._household_sums(argument)
            case ast.Call(ast.Name("unmatched")):
                return self.links.is_unmatched(self.sheets, self.part)
        return self.sheet.row_numbers

    def _column(self, node: ast.Name) -> str:
        return our_name(node.id, [self.sheet])

    def _numbers(self, node: ast.expr) -> pl.Series:
        """Return an operand as numbers. A column's cell that is none is a problem."""
        if not isinstance(node, ast.Name):
            return self.values(node).cast(pl.Float64, strict=False)
        numbers = self.sheet.numbers(self._column(node))
        return numbers.fill_null(0.0) if self.blanks_as_zero else numbers

    def _text(self, node: ast.expr) -> pl.Series:
        if isinstance(node, ast.Name):
            return self.sheet.text(self._column(node))
        return self.values(node).cast(pl.String).str.replace(r"^(-?\d+)\.0$", "${1}")

    def _holds_numbers(self, node: ast.Name) -> bool:
        column = self._column(node)
        return self.sheet.numbers_or_nulls(column).count() == self.sheet.cells[column].count()

    def _comparison(self, node: ast.Compare) -> pl.Series:
        result: pl.Series
        match node.ops[0]:
            case ast.Eq() | ast.NotEq():
                result = self._equal(node.left, node.comparators[0])
            case ast.In() | ast.NotIn():
                choices = choices_in(node.comparators[0])
                result = reduce(operator.or_, (self._equal(node.left, one) for one in choices))
            case _:
                # Polars would take 0 / 0 as above every number.
                sides = [
                    self._numbers(side).fill_nan(None) for side in (node.left, *node.comparators)
                ]
                steps = zip(node.ops, pairwise(sides), strict=True)
                result = reduce(operator.and_, (_OPERATIONS[type(op)](*two) for op, two in steps))
        return ~result if isinstance(node.ops[0], ast.NotEq | ast.NotIn) else result

    def _equal(self, left: ast.expr, right: ast.expr) -> pl.Series:
        """Return where two sides are the same number, or the same text or label in any case."""
        if is_text(left):
            left, right = right, left
        right_text = self._text(right).str.to_lowercase()
        is_equal = self._text(left).str.to_lowercase() == right_text
        if not is_text(right):
            is_same_number = self._numbers_or_nulls(left) == self._numbers_or_nulls(right)
            return is_same_number.fill_null(is_equal)
        if isinstance(left, ast.Name):
            is_equal |= self._labels(left).str.to_lowercase() == right_text
        return is_equal

    def _labels(self, node: ast.Name) -> pl.Series:
        """Return the label of each value that has one, and the text of the others."""
        labels = self.sheet.labels.get(self._column(node), {})
        by_text = {str(value).removesuffix(".0"): label.strip() for value, label in labels.items()}
        return self._text(node).replace(by_text)

    def _numbers_or_nulls(self, node: ast.expr) -> pl.Series:
        if isinstance(node, ast.Name):
            return self.sheet.numbers_or_nulls(self._column(node))
        return self._numbers(node)

    def _household_sums(self, term: ast.expr) -> pl.Series:
        """Return, in each row, the sum of a term over the rows that its household has in a file.

        That is the file with the term's columns, and one of persons if several have them.
        """
        columns = [our_name(name, self.sheets.values()) for name in columns_in(term)]
        parts = parts_with(columns, self.sheets, self.key)
        if not parts:
            return pl.repeat(0.0, len(self.sheet), eager=True)
        of_persons = [part for part in self.links.parts_of_persons(self.sheets) if part in parts]
        part = (of_persons or parts)[0]
        if not of_persons and part in self.links.parts_of_households(self.sheets):
            self.sheets[part].complain(
                f"is read with a row for each household, so sum under {self.key} has nothing to add"
                " up. Name a file of persons under members. It may be the same file."
            )
        ids = self.links.household_ids(self.sheets, part)
        terms = replace(self, part=part)._numbers(term)
        self._note_blank_terms(term, terms.filter(ids.is_not_null()), columns)
        rows = pl.DataFrame({ID: ids, "term": terms.fill_null(0.0)})
        sums = rows.group_by(ID).agg(sum_in_order("term"))
        wanted_ids = self.links.household_ids(self.sheets, self.part)
        return by_household(sums[ID], sums["term"], wanted_ids).fill_null(0.0)

    def _note_blank_terms(self, term: ast.expr, terms: pl.Series, columns: list[str]) -> None:
        """Count the rows that a sum passes over, which is a warning if they may hold money."""
        note = self.notes.info if is_condition(term) else self.notes.warn
        names = listed(dict.fromkeys(columns))
        note(
            "blank_in_sum",
            terms.null_count(),
            f"Rows that add nothing to a sum, because of a blank in {names}."
            " Say under if_blank what a blank stands for.",
            extent=Extent(share=terms.null_count() / max(len(terms), 1)),
        )
