"""The formulas that derive a survey's columns. They are parsed, and never run as Python."""

import ast
from typing import Annotated

from pydantic import AfterValidator

_OPERATORS = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.USub, ast.UAdd)
_LONGEST = 2000


def parse_formula(text: str) -> ast.expr:
    try:
        formula = ast.parse(text.strip()[:_LONGEST], mode="eval").body
        if len(text) <= _LONGEST and _is_allowed(formula):
            return formula
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        pass
    raise ValueError(
        "is not a formula. Use columns, numbers, + - * / and brackets, or exp(x), left(column, 2), "
        "join(column, column) and row()."
    )


def _is_allowed(node: ast.expr) -> bool:
    match node:
        case ast.Name() | ast.Constant(value=int() | float()):
            return True
        case ast.BinOp(left, operator, right):
            return isinstance(operator, _OPERATORS) and _is_allowed(left) and _is_allowed(right)
        case ast.UnaryOp(operator, operand):
            return isinstance(operator, _OPERATORS) and _is_allowed(operand)
        case ast.Call(ast.Name("left"), [ast.Name(), ast.Constant(value=int())], []):
            return True
        case ast.Call(ast.Name("join"), [_, _, *_] as parts, []):
            return all(isinstance(part, ast.Name) for part in parts)
        case ast.Call(ast.Name("exp"), [argument], []):
            return _is_allowed(argument)
        case ast.Call(ast.Name("row"), [], []):
            return True
    return False


def columns_in(formula: ast.expr) -> list[str]:
    functions = {id(node.func) for node in ast.walk(formula) if isinstance(node, ast.Call)}
    names = (n for n in ast.walk(formula) if isinstance(n, ast.Name) and id(n) not in functions)
    return [name.id.casefold() for name in names]


def _checked(text: str) -> str:
    parse_formula(text)
    return text


Formula = Annotated[str, AfterValidator(_checked)]
