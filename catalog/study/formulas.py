"""The formulas with which a study derives a survey's columns, such as `gross - tax`.

A formula borrows Python's syntax. It is only parsed, and is never run as Python.
"""

import ast
from typing import Annotated

from pydantic import AfterValidator

_OPERATORS = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.USub, ast.UAdd)
_MOST_CHARACTERS = 2000
_ADVICE = (
    "is not a formula. Use columns, numbers, + - * / and brackets, or exp(x), left(column, 2), "
    "join(column, column) and row()."
)


def parse_formula(text: str) -> ast.expr:
    """Return the syntax tree of a formula, or raise `ValueError` if the text is not one."""
    if len(text) > _MOST_CHARACTERS:
        raise ValueError(_ADVICE)
    try:
        formula = ast.parse(text.strip(), mode="eval").body
        is_allowed = _is_allowed(formula)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        # The last two are how Python refuses brackets that are nested too deeply.
        raise ValueError(_ADVICE) from None
    if not is_allowed:
        raise ValueError(_ADVICE)
    return formula


def columns_in(formula: ast.expr) -> list[str]:
    """Return the names of the columns that a formula uses, in lower case."""
    nodes = list(ast.walk(formula))
    function_names = {node.func for node in nodes if isinstance(node, ast.Call)}
    return [
        node.id.casefold()
        for node in nodes
        if isinstance(node, ast.Name) and node not in function_names
    ]


def _is_allowed(node: ast.expr) -> bool:
    """Return whether an expression has only columns, numbers, arithmetic and our four functions."""
    match node:
        case ast.Name() | ast.Constant(value=int() | float()):
            return True
        case ast.BinOp(left, operator, right):
            return isinstance(operator, _OPERATORS) and _is_allowed(left) and _is_allowed(right)
        case ast.UnaryOp(operator, operand):
            return isinstance(operator, _OPERATORS) and _is_allowed(operand)
        case ast.Call(ast.Name("left"), [ast.Name(), ast.Constant(value=int())], []):
            return True
        case ast.Call(ast.Name("join"), arguments, []):
            are_columns = all(isinstance(argument, ast.Name) for argument in arguments)
            return len(arguments) >= 2 and are_columns
        case ast.Call(ast.Name("exp"), [argument], []):
            return _is_allowed(argument)
        case ast.Call(ast.Name("row"), [], []):
            return True
    return False


def _check_formula(text: str) -> str:
    parse_formula(text)
    return text


Formula = Annotated[str, AfterValidator(_check_formula)]
