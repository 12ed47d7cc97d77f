"""Reading signatures, fields and their comments from the source code.

They are read from the source because Python keeps no comments, and because the text of an evaluated
annotation differs between its versions.
"""

import ast
import inspect
import io
import textwrap
import tokenize
from dataclasses import dataclass
from functools import cache
from importlib import import_module

# A signature that is any longer gets a line for each parameter.
LONGEST_SIGNATURE = 78


@dataclass(frozen=True)
class Declaration:
    """This is a statement that gives a name its type or its value."""

    name: str
    code: str  # such as `position: int = 1000`
    comment: str  # from above it, from the end of its line, or from a docstring under it


def is_ours(value):
    """Return whether a class or a function is defined in whopays."""
    return getattr(value, "__module__", "").partition(".")[0] == "whopays"


def our_bases(cls):
    """Return a class and those of its bases that whopays defines, with the class itself last."""
    return [base for base in reversed(cls.__mro__) if is_ours(base)]


def signature(name, parameters, returns=None):
    """Return the text of a call's parameters and result, on one line if they fit."""
    ending = f" -> {returns}" if returns else ""
    one_line = f"{name}({', '.join(parameters)}){ending}"
    if len(one_line) <= LONGEST_SIGNATURE:
        return one_line
    lines = "".join(f"    {parameter},\n" for parameter in parameters)
    return f"{name}(\n{lines}){ending}"


def function_signature(name, function):
    """Return the signature of a function, a method or a constructor, without `self` or `cls`."""
    definition = _definition_of(function)
    arguments = definition.args
    positional = [*arguments.posonlyargs, *arguments.args]
    missing_defaults = [None] * (len(positional) - len(arguments.defaults))

    parameters = []
    for argument, default in zip(positional, missing_defaults + arguments.defaults, strict=True):
        if argument.arg not in ("self", "cls"):
            parameters.append(_parameter(argument.arg, argument.annotation, default))
    if arguments.vararg:
        parameters.append(_parameter(f"*{arguments.vararg.arg}", arguments.vararg.annotation))
    elif arguments.kwonlyargs:
        parameters.append("*")
    for argument, default in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True):
        parameters.append(_parameter(argument.arg, argument.annotation, default))
    if arguments.kwarg:
        parameters.append(_parameter(f"**{arguments.kwarg.arg}", arguments.kwarg.annotation))

    is_constructor = definition.name == "__init__"
    return signature(name, parameters, None if is_constructor else return_type(function))


def return_type(function):
    """Return the text of a function's return annotation, or None if it has none."""
    annotation = _definition_of(function).returns
    return _type_text(annotation) if annotation else None


def class_fields(cls):
    """Return the annotated attributes of a class and of our bases of it, by name."""
    fields = {}
    for base in our_bases(cls):
        source = inspect.getsource(inspect.getmodule(base))
        for statement in ast.parse(source).body:
            if isinstance(statement, ast.ClassDef) and statement.name == base.__name__:
                fields |= _declarations(statement.body, source, annotated_only=True)
    return fields


def module_declarations(module):
    """Return the constants and type aliases that a module's own source defines, by name."""
    source = inspect.getsource(module)
    return _declarations(ast.parse(source).body, source, annotated_only=False)


def find_declaration(module, name):
    """Return the definition of a module's constant or type alias, following our own imports."""
    declarations = module_declarations(module)
    if name in declarations:
        return declarations[name]
    for node in ast.walk(ast.parse(inspect.getsource(module))):
        if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == "whopays":
            for imported in node.names:
                if name == (imported.asname or imported.name):
                    return find_declaration(import_module(node.module), imported.name)
    return None


def _definition_of(function):
    return ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]


def _parameter(name, annotation, default=None):
    text = name
    if annotation is not None:
        text += f": {_type_text(annotation)}"
    if default is not None:
        text += " = " + ast.unparse(default).replace("'", '"')
    return text


def _type_text(annotation):
    """Return an annotation as text, without the quotes of a forward reference."""
    if isinstance(annotation, ast.Constant) and isinstance(annotation.value, str):
        return annotation.value
    return ast.unparse(annotation).replace("'", '"')


def _declarations(statements, source, annotated_only):
    """Return the assignments to a single name among some statements of `source`, by name."""
    declarations = {}
    for statement, following in zip(statements, [*statements[1:], None], strict=True):
        if isinstance(statement, ast.AnnAssign):
            target = statement.target
        elif isinstance(statement, ast.Assign) and not annotated_only:
            target = statement.targets[0]
        else:
            continue
        if isinstance(target, ast.Name):
            code = ast.get_source_segment(source, statement, padded=True)
            comment = _comment_on(statement, following, source)
            declarations[target.id] = Declaration(target.id, textwrap.dedent(code), comment)
    return declarations


def _comment_on(statement, following, source):
    """Return the docstring under a statement, or else the comments above it and after it."""
    if isinstance(following, ast.Expr) and isinstance(following.value, ast.Constant):
        return " ".join(following.value.value.split())
    comments = _comments_by_line(source)
    lines = source.splitlines()
    first = statement.lineno
    while first - 1 in comments and lines[first - 2].lstrip().startswith("#"):
        first -= 1
    numbers = [*range(first, statement.lineno), statement.end_lineno]
    return " ".join(comments[number] for number in numbers if number in comments)


@cache
def _comments_by_line(source):
    """Return the text of each comment by its line's number, but none that is meant for a tool."""
    comments = {}
    for token in tokenize.generate_tokens(io.StringIO(source).readline):
        if token.type == tokenize.COMMENT and not token.string.startswith(("# noqa", "# type:")):
            comments[token.start[0]] = token.string.removeprefix("#").strip()
    return comments
