"""The reference page on the Python API, from the signatures and docstrings of its public names."""

import dataclasses
import inspect
import re
from functools import cached_property

import whopays
from whopays import extensions, flows

from docstring_markdown import docstring_blocks, summary
from markdown_blocks import anchor, code_block, joined, table
from python_source import (
    class_fields,
    find_declaration,
    function_signature,
    is_ours,
    module_declarations,
    our_bases,
    signature,
)

INTRODUCTION = """\
# Python API

This page lists the public names of [`whopays`](#whopays), [`whopays.flows`](#whopaysflows) and
[`whopays.extensions`](#whopaysextensions), and the [Prefect flows](#prefect-flows). Every other
module is internal. [Work in Python](../how-to/python.md) shows them at work.

In a signature, `PathName` is a path or its text. `AnyStudy` is a `Study`, a mapping with a study's
keys, or the path of a study file.
"""

# A reader meets these first. The other names follow: functions, then classes, then errors.
FIRST_NAMES = ("Study", "run", "Results", "Model", "match")


def page():
    """Return the page, with a part for each public module."""
    return joined(
        [
            INTRODUCTION,
            *_package_blocks(),
            *_flows_blocks(),
            *_prefect_blocks(),
            *_extension_blocks(),
        ]
    )


# The parts of the page


def _package_blocks():
    def place(name):
        return name.endswith("Error"), name[0].isupper(), name

    other_names = sorted(set(whopays.__all__) - {*FIRST_NAMES, "__version__"}, key=place)
    names = [*FIRST_NAMES, *other_names]
    return [
        "## whopays",
        *docstring_blocks(inspect.getdoc(whopays)),
        _contents(whopays, names),
        "`whopays.__version__` is the installed version, as text.",
        *_entries(whopays, names),
    ]


def _flows_blocks():
    aliases = [name for name in flows.__all__ if name in whopays.__all__]
    names = [name for name in flows.__all__ if name not in aliases]
    return [
        "## whopays.flows",
        "This module has the functions below, which do what the commands do. Its other public"
        f" names are aliases of those in `whopays`: {_links(aliases)}.",
        *_entries(flows, names),
    ]


def _prefect_blocks():
    from whopays.flows.orchestration import deployments  # Prefect is slow to import.

    flow_rows = [
        (f"`{name}`", flow.description)
        for name, flow in vars(deployments).items()
        if re.fullmatch(r"[a-z]+_flow", name)
    ]
    # Prefect reads Google's style of docstring, in which a parameter's line is "name: meaning".
    parameters = re.findall(r"(\w+): (.+)", inspect.getdoc(deployments.study_flow.fn))
    return [
        "## Prefect flows",
        f"These flows are in `{deployments.__name__}`. Each first runs or reuses the stages before"
        " its own. [Run on a schedule](../how-to/schedule.md) deploys them.",
        table(["Flow", "What it does"], flow_rows),
        "They all take the same parameters.",
        table(["Parameter", "Meaning"], [(f"`{name}`", meaning) for name, meaning in parameters]),
    ]


def _extension_blocks():
    exported = getattr(extensions, "__all__", [])
    aliases = [name for name in exported if name in whopays.__all__]
    names = [name for name in exported if name not in aliases]
    blocks = ["## whopays.extensions", *docstring_blocks(inspect.getdoc(extensions))]
    if names:
        blocks.append(_contents(extensions, names))
    if aliases:
        blocks.append(f"It also has these names of `whopays`: {_links(aliases)}.")
    return blocks + _entries(extensions, names)


def _contents(module, names):
    """Return a table that links to each name's entry, beside the first words of that entry."""
    rows = [(_links([name]), summary(_documentation(module, name))) for name in names]
    return table(["Name", "Summary"], rows)


def _links(names):
    return ", ".join(f"[`{name}`]({anchor(name)})" for name in names)


# The entry of one name


def _entries(module, names):
    """Return the heading and the blocks of each of these names of a module."""
    blocks = []
    for name in names:
        value = getattr(module, name)
        blocks.append(f"### {name}")
        if inspect.ismodule(value):
            blocks += _module_blocks(name, value)
        elif not _has_a_docstring_of_ours(value):
            blocks += _declaration_blocks(module, name)
        elif inspect.isclass(value):
            blocks += _class_blocks(name, value)
        else:
            blocks += _function_blocks(name, value)
    return blocks


def _has_a_docstring_of_ours(value):
    """Return whether a value is one of our classes or functions, and so no constant or alias."""
    is_definition = inspect.isclass(value) or inspect.isroutine(value)
    return is_definition and is_ours(value)


def _documentation(module, name):
    """Return a name's docstring or, for a constant or a type alias, its comment."""
    value = getattr(module, name)
    if inspect.ismodule(value) or _has_a_docstring_of_ours(value):
        return _docstring(value)
    declaration = find_declaration(module, name)
    if declaration and declaration.comment:
        return _as_sentence(declaration.comment)
    return "This is a type or a constant."


def _docstring(value):
    return inspect.cleandoc(value.__doc__ or "")


def _as_sentence(comment):
    """Return a comment with a capital letter and a full stop."""
    if not comment:
        return ""
    return comment[0].upper() + comment[1:].removesuffix(".") + "."


def _function_blocks(name, function):
    return [code_block(function_signature(name, function)), *docstring_blocks(_docstring(function))]


def _declaration_blocks(module, name):
    """Return the definition of a constant or a type alias, and the comment on it."""
    declaration = find_declaration(module, name)
    if declaration is None:
        raise ValueError(f"No source of whopays defines {module.__name__}.{name}.")
    return [code_block(declaration.code), _as_sentence(declaration.comment)]


def _module_blocks(name, module):
    """Return a module's docstring, and an entry for each public function and constant in it."""
    blocks = docstring_blocks(_docstring(module))
    constants = module_declarations(module)
    constant_rows = []
    function_blocks = []
    for member_name, member in vars(module).items():
        if member_name.startswith("_"):
            continue
        if member_name in constants:
            comment = _as_sentence(constants[member_name].comment)
            constant_rows.append((f"`{member_name}`", comment))
        elif inspect.isfunction(member) and member.__module__ == module.__name__:
            function_blocks += [
                f"#### {name}.{member_name}",
                *_function_blocks(member_name, member),
            ]
    if constant_rows:
        blocks.append(table(["Constant", "Meaning"], constant_rows))
    return blocks + function_blocks


def _class_blocks(name, cls):
    """Return a class's constructor, its docstring, its attributes and its public methods."""
    docstring = _docstring(cls)
    attribute_rows = []
    for field in class_fields(cls).values():
        is_in_docstring = re.search(rf"(?m)^(\w+, )*{field.name}(, \w+)*( : .*)?$", docstring)
        if field.comment and not field.name.startswith("_") and not is_in_docstring:
            attribute_rows.append((f"`{field.name}`", _as_sentence(field.comment)))

    method_blocks = []
    for member_name, member in _public_members(cls).items():
        if isinstance(member, property | cached_property):
            if member.__doc__:
                attribute_rows.append((f"`{member_name}`", summary(_docstring(member))))
        elif inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
            method = getattr(cls, member_name)
            method_blocks += [f"#### {name}.{member_name}", *_function_blocks(member_name, method)]

    attributes = table(["Attribute", "Meaning"], attribute_rows) if attribute_rows else ""
    description = docstring_blocks(docstring, before_example=[attributes])
    return [_constructor(name, cls), *description, *method_blocks]


def _public_members(cls):
    """Return what a class defines, or inherits from a base of ours with no entry on the page."""
    if issubclass(cls, Exception):  # An error's methods are only for our own code.
        return {}
    members = {}
    for base in our_bases(cls):
        if base is cls or base.__name__ not in getattr(extensions, "__all__", []):
            members |= vars(base)
    return {name: member for name, member in members.items() if not name.startswith("_")}


def _constructor(name, cls):
    """Return the block that shows how to make an instance, or nothing if users do not make one."""
    is_named_tuple = issubclass(cls, tuple)
    if dataclasses.is_dataclass(cls) or is_named_tuple:
        return _fields_constructor(name, cls)
    if issubclass(cls, Exception) or not is_ours(cls.__init__):
        return ""
    return code_block(function_signature(name, cls.__init__))


def _fields_constructor(name, cls):
    """Return the constructor that Python makes from a class's fields, unless one is private."""
    fields = class_fields(cls)
    parameters = []
    for parameter in inspect.signature(cls).parameters.values():
        if parameter.name.startswith("_"):
            return ""
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in parameters:
            parameters.append("*")
        parameters.append(fields[parameter.name].code.replace("\n", "\n    "))
    return code_block(signature(name, parameters))
