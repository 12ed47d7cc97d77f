"""The study file's JSON Schema, and the words for each key, from the models in `catalog`.

pydantic's own schema would describe values after their validators, where 21% is already 0.21. This
one describes them as an editor's YAML 1.2 parser sees them: an unquoted code is a number.
"""

import ast
import inspect
import json
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from whopays.catalog.study.forms import NUMBER_TEXT, OR_ONE, Also, Written
from whopays.catalog.study.projection import declared_inputs
from whopays.catalog.study.schema import StudySettings
from whopays.catalog.study.sections import Section
from whopays.catalog.study.values import OR_NONE, Shorthand

BOUNDS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}
SCALARS = {
    str: Written("text", type=["string", "number", "boolean"]),
    float: Written("number", type=["number", "string"], pattern=NUMBER_TEXT),
    int: Written("whole number", type=["integer", "string"], pattern=r"^\d+$"),
    bool: Written("`true`, `false`", enum=[True, False, "yes", "no"]),
    Any: Written("anything"),
}


@dataclass(frozen=True)
class Form:
    """One way to write a value. In `words`, a section's name stands in angle brackets."""

    words: str
    schema: dict
    sections: tuple[type[Section], ...] = ()
    is_scalar: bool = False


@dataclass(frozen=True)
class Key:
    name: str
    owner: type[Section]
    forms: list[Form]
    description: str
    is_required: bool
    default: Any  # None unless it is a plain value


def forms_of(annotation, marks=()):
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return forms_of(inner[0], (*inner[1:], *marks))
    marks = [m for own in marks for m in (own.metadata if isinstance(own, FieldInfo) else [own])]
    if written := [own for own in marks if isinstance(own, Written)]:
        forms = [_written(written[-1], marks)]
    elif origin in (Union, UnionType):
        bounds = [own for own in marks if _bounds([own])]
        forms = [form for own in inner if own is not NoneType for form in forms_of(own, bounds)]
    elif origin is Literal:
        forms = [Form(", ".join(f"`{own}`" for own in inner), {"enum": list(inner)}, (), True)]
    elif origin is tuple:
        forms = [_list(forms_of(inner[0]), has_one=OR_ONE in marks)]
    elif origin is dict:
        forms = [_mapping(*inner)]
    elif annotation in SCALARS:
        forms = [_written(SCALARS[annotation], marks)]
    else:
        name = annotation.__name__
        forms = [Form(f"<{name}>", {"$ref": f"#/definitions/{name}"}, (annotation,))]
    for mark in marks:
        if isinstance(mark, Shorthand):
            forms = [*_short_forms(annotation, *mark.keys), *forms]
        elif isinstance(mark, Also):
            forms = [*forms_of(mark.annotation), *forms]
        elif mark is OR_NONE:
            forms += forms_of(Literal["none"])
    return forms


def _bounds(marks):
    return {
        word: getattr(own, name)
        for own in marks
        for name, word in BOUNDS.items()
        if hasattr(own, name)
    }


def _written(written, marks):
    is_scalar = written.schema.get("type") != "object"
    return Form(written.words, written.schema | _bounds(marks), (), is_scalar)


def _any_of(forms, may_be_empty=False):
    schemas = [own.schema for own in forms] + [{"type": "null"}] * may_be_empty
    return schemas[0] if len(schemas) == 1 else {"anyOf": schemas}


def _sections(forms):
    return tuple(section for own in forms for section in own.sections)


def _joined(forms):
    words = " or ".join(dict.fromkeys(own.words for own in forms))
    return words if len(forms) == 1 else f"({words})"


def _list(items, has_one):
    several = {"type": "array", "items": _any_of(items)}
    if has_one:
        schema = {"anyOf": [*(own.schema for own in items), several]}
        return Form(f"one or more: {_joined(items)}", schema, _sections(items))
    return Form(f"list of {_joined(items)}", several, _sections(items))


def _mapping(keys, values):
    (label,), forms = forms_of(keys), forms_of(values)
    schema = {"type": "object", "additionalProperties": _any_of(forms, may_be_empty=True)}
    if rules := {k: v for k, v in label.schema.items() if k in ("pattern", "anyOf")}:
        # The YAML language server tests a merge's own key too.
        schema["propertyNames"] = {"anyOf": [rules, {"const": "<<"}]}
    name = "name" if label.words == "text" else label.words
    return Form(f"{name} → {_joined(forms)}", schema, _sections(forms))


def _short_forms(annotation, key, *others):
    """What may stand for a whole mapping: the plain values of its `key`."""
    if get_origin(annotation) in (Union, UnionType):
        annotation = get_args(annotation)[0]
    if get_origin(annotation) is Annotated:
        annotation = get_args(annotation)[0]
    if get_origin(annotation) is dict:
        return [own for own in forms_of(get_args(annotation)[1]) if own.is_scalar]
    field = annotation.model_fields[key]
    return [
        Form(own.words if others else f"its `{key}`", own.schema, (), True)
        for own in forms_of(field.annotation, field.metadata)
        if own.is_scalar
    ]


@cache
def _docstrings(section):
    """Those under its keys. Reading them here spares every run of whopays the parsing."""
    body = ast.parse(inspect.getsource(section)).body[0].body
    return {
        key.target.id: " ".join(text.value.value.split())
        for key, text in pairwise(body)
        if isinstance(key, ast.AnnAssign) and isinstance(text, ast.Expr)
    }


@cache
def keys_of(section):
    keys = []
    for name, field in section.model_fields.items():
        owner = next(own for own in section.__mro__ if name in inspect.get_annotations(own))
        if name not in _docstrings(owner):
            raise ValueError(f"{owner.__name__}.{name} needs a docstring under it.")
        default = list(field.default) if isinstance(field.default, tuple) else field.default
        is_plain = isinstance(default, str | int | float | list) and default not in ("", [])
        keys.append(
            Key(
                field.alias or name,
                owner,
                _inputs(name) or forms_of(field.annotation, field.metadata),
                _docstrings(owner)[name],
                field.is_required() and name != "countries",
                default if is_plain else None,
            )
        )
    return keys


def _inputs(key):
    """A projection's paths and parameters are declared in the catalog's data, not in a model."""
    if key not in ("paths", "parameters"):
        return None
    known = {
        name: {"description": f"{own.about}."}
        for name, own in declared_inputs().items()
        if (own.kind == "parameter") == (key == "parameters")
    }
    schema = {"type": "object", "properties": known, "additionalProperties": False}
    return [Form("[input](projection-inputs.md) → values", schema)]


def sections(section=StudySettings, found=None):
    """Every kind of mapping in a study, each after the first that holds it."""
    found = found or [section]
    for key in keys_of(section):
        for inner in _sections(key.forms):
            if inner not in found:
                found.append(inner)
                sections(inner, found)
    return found


def _definition(section):
    keys = keys_of(section)
    properties = {
        key.name: {"description": key.description}
        | ({} if key.default is None else {"default": key.default})
        # A key with nothing under it is as if left out.
        | {"anyOf": [own.schema for own in key.forms] + [{"type": "null"}] * (not key.is_required)}
        for key in keys
    }
    required = [key.name for key in keys if key.is_required]
    schema = {"type": "object", "properties": properties, "additionalProperties": False}
    return schema | ({"required": required} if required else {})


def schema():
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "description": "A whopays study. `whopays check` tests what this schema cannot.",
        **_definition(StudySettings),
        "anyOf": [{"required": ["countries"]}, {"required": ["projection"]}],
        "definitions": {own.__name__: _definition(own) for own in sections()[1:]},
    }


def text():
    return _json(schema()) + "\n"


def _json(value, depth=0, is_key=False):
    """A line for each key of the study, so that a change in one shows as one."""
    if is_key or not isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    holds_keys = "properties" not in value and all("description" in own for own in value.values())
    indent = "  " * depth
    rows = (
        f"{indent}  {json.dumps(name)}: {_json(own, depth + 1, holds_keys)}"
        for name, own in value.items()
    )
    return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
