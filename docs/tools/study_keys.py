"""Every key of the study file, with the ways to write its value, read from the code.

The keys are those of the sections in `catalog/study`, and those of whopays's own entries in the
registries. Other packages' entries are left out, so that the result is the same on every machine.

pydantic's own schema would describe values after their validators, where 21% is already 0.21. Here
they are described as an editor's YAML 1.2 parser sees them, so an unquoted code is a number.
"""

import ast
import inspect
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from whopays.catalog.extensions import entry_points_in, package_of
from whopays.catalog.study.demand import DEMAND_SYSTEMS, Behaviour
from whopays.catalog.study.extensible import ExtensibleSection
from whopays.catalog.study.forms import NUMBER_TEXT, OR_ONE, Also, Written
from whopays.catalog.study.projection import declared_inputs
from whopays.catalog.study.schema import StudySettings
from whopays.catalog.study.sections import Section
from whopays.catalog.study.sources import FormatName
from whopays.catalog.study.values import OR_NONE, Shorthand
from whopays.storage.surveys import SURVEY_FORMATS

from markdown_blocks import one_line

# JSON Schema's word for each of pydantic's bounds.
BOUNDS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}

PLAIN_TYPES = {
    str: Written("text", type=["string", "number", "boolean"]),
    float: Written("number", type=["number", "string"], pattern=NUMBER_TEXT),
    int: Written("whole number", type=["integer", "string"], pattern=r"^\d+$"),
    bool: Written("`true`, `false`", enum=[True, False, "yes", "no"]),
    Any: Written("anything"),
}

# The `Written` marks of these types list the entries of a registry, whoever installed them.
REGISTRY_OF_MARK = {
    get_args(Behaviour)[-1]: DEMAND_SYSTEMS,
    get_args(FormatName)[-1]: SURVEY_FORMATS,
}


@dataclass(frozen=True)
class Form:
    """A form is one way to write a value."""

    words: str  # for the reference; the name of a section's class stands in angle brackets
    schema: dict  # its JSON Schema
    sections: tuple[type[Section], ...] = ()  # those that it holds
    is_scalar: bool = False  # whether it is neither a list nor a mapping


@dataclass(frozen=True)
class DocumentedKey:
    """This is all that the reference and the JSON Schema say about one key."""

    name: str
    declared_in: type[Section]
    forms: list[Form]
    description: str
    is_required: bool = False
    default: Any = None  # None unless it is a plain value, which can be shown


# The sections and their keys


def all_sections():
    """Return every kind of mapping in a study, each after the first that holds it."""
    found = []

    def visit(section):
        if section in found:
            return
        found.append(section)
        for key in keys_of(section):
            for inner in _sections_in(key.forms):
                visit(inner)

    visit(StudySettings)
    return found


@cache
def keys_of(section):
    """Return a section's keys in their order, with those that it takes from a registry."""
    field_names = {field.alias or name: name for name, field in section.model_fields.items()}
    is_extensible = issubclass(section, ExtensibleSection)
    entries = our_entries(section.registry) if is_extensible else {}
    keys = []
    for name in section.known_keys():
        if name in field_names:
            keys.append(_declared_key(section, field_names[name]))
        elif name in entries:
            entry = entries[name]
            keys.append(DocumentedKey(name, section, forms_of(entry.settings), entry.description))
    return keys


def our_entries(registry):
    """Return the entries that whopays itself declares in a registry, by name and in their order."""
    entry_points = entry_points_in(registry.group)
    names = [name for name in registry if package_of(entry_points[name]) == "whopays"]
    names.sort(key=lambda name: registry[name].position)
    return {name: registry[name] for name in names}


def _declared_key(section, name):
    """Return the key of one of a section's fields, which a base class may have declared."""
    field = section.model_fields[name]
    declared_in = next(base for base in section.__mro__ if name in inspect.get_annotations(base))
    descriptions = _docstrings_under_keys(declared_in)
    if name not in descriptions:
        raise ValueError(f"{declared_in.__name__}.{name} needs a docstring under it.")
    if name in ("paths", "parameters"):
        forms = [_projection_inputs_form(name)]
    else:
        forms = forms_of(field.annotation, field.metadata)
    return DocumentedKey(
        name=field.alias or name,
        declared_in=declared_in,
        forms=forms,
        description=descriptions[name],
        is_required=field.is_required() and name != "countries",  # a projection needs none
        default=_plain_default(field),
    )


@cache
def _docstrings_under_keys(section):
    """Return the docstring under each field. Parsing them here spares every run of whopays that."""
    statements = ast.parse(inspect.getsource(section)).body[0].body
    docstrings = {}
    for statement, following in pairwise(statements):
        if isinstance(statement, ast.AnnAssign) and isinstance(following, ast.Expr):
            docstrings[statement.target.id] = one_line(following.value.value)
    return docstrings


def _plain_default(field):
    """Return a field's default if it is a text, a number or a list that is not empty."""
    default = list(field.default) if isinstance(field.default, tuple) else field.default
    if isinstance(default, str | int | float | list) and default not in ("", []):
        return default
    return None


def _projection_inputs_form(key):
    """Return the form of `paths` or `parameters`, whose keys the catalog's data declare."""
    properties = {}
    for name, declared in declared_inputs().items():
        belongs_under = "parameters" if declared.kind == "parameter" else "paths"
        if belongs_under == key:
            properties[name] = {"description": f"{declared.about}."}
    schema = {"type": "object", "properties": properties, "additionalProperties": False}
    return Form("[input](projection-inputs.md) → values", schema)


# The forms of a type


def forms_of(annotation, marks=()):
    """Return every way to write a value of a type. `marks` are what `Annotated` adds to it."""
    if get_origin(annotation) is Annotated:
        inner, *inner_marks = get_args(annotation)
        return forms_of(inner, (*inner_marks, *marks))
    marks = _with_fields_unpacked(marks)
    forms = _full_forms(annotation, marks)
    for mark in marks:
        if isinstance(mark, Shorthand):
            forms = _short_forms(annotation, mark.keys) + forms
        elif isinstance(mark, Also):
            forms = forms_of(mark.annotation) + forms
        elif mark is OR_NONE:
            forms = [*forms, _choice_form(["none"])]
    return forms


def any_of(schemas):
    """Return the JSON Schema that accepts what any of these does."""
    return schemas[0] if len(schemas) == 1 else {"anyOf": schemas}


def _with_fields_unpacked(marks):
    """Replace each pydantic `Field` among the marks by its constraints."""
    unpacked = []
    for mark in marks:
        unpacked += mark.metadata if isinstance(mark, FieldInfo) else [mark]
    return unpacked


def _full_forms(annotation, marks):
    """Return the forms of the type itself, without the shorthands that its marks allow."""
    written_marks = [mark for mark in marks if isinstance(mark, Written)]
    if written_marks:
        return [_written_form(written_marks[-1], marks)]
    origin = get_origin(annotation)
    arguments = get_args(annotation)
    if origin in (Union, UnionType):
        bounds = [mark for mark in marks if _bounds_among([mark])]
        forms = []
        for member in arguments:
            if member is not NoneType:
                forms += forms_of(member, bounds)
        return forms
    if origin is Literal:
        return [_choice_form(arguments)]
    if origin is tuple:
        return [_list_form(forms_of(arguments[0]), takes_single_item=OR_ONE in marks)]
    if origin is dict:
        return [_mapping_form(*arguments)]
    if annotation in PLAIN_TYPES:
        return [_written_form(PLAIN_TYPES[annotation], marks)]
    name = annotation.__name__
    return [Form(f"<{name}>", {"$ref": f"#/definitions/{name}"}, sections=(annotation,))]


def _written_form(written, marks):
    """Return the form that a `Written` mark describes, within any bounds among the marks."""
    if written in REGISTRY_OF_MARK:
        registry = REGISTRY_OF_MARK[written]
        from_other_packages = set(registry) - set(our_entries(registry))
        choices = written.schema["enum"]
        return _choice_form([choice for choice in choices if choice not in from_other_packages])
    is_scalar = written.schema.get("type") != "object"
    return Form(written.words, written.schema | _bounds_among(marks), is_scalar=is_scalar)


def _bounds_among(marks):
    """Return the bounds that the marks set on a number, in JSON Schema's words."""
    bounds = {}
    for mark in marks:
        for attribute, keyword in BOUNDS.items():
            if hasattr(mark, attribute):
                bounds[keyword] = getattr(mark, attribute)
    return bounds


def _choice_form(choices):
    words = ", ".join(f"`{choice}`" for choice in choices)
    return Form(words, {"enum": list(choices)}, is_scalar=True)


def _list_form(item_forms, takes_single_item):
    item_schemas = [form.schema for form in item_forms]
    schema = {"type": "array", "items": any_of(item_schemas)}
    if takes_single_item:
        words = f"one or more: {_alternatives(item_forms)}"
        schema = any_of([*item_schemas, schema])
    else:
        words = f"list of {_alternatives(item_forms)}"
    return Form(words, schema, _sections_in(item_forms))


def _mapping_form(key_type, value_type):
    (key_form,) = forms_of(key_type)
    value_forms = forms_of(value_type)
    value_schemas = [form.schema for form in value_forms]
    schema = {"type": "object", "additionalProperties": any_of([*value_schemas, {"type": "null"}])}
    key_rules = {
        keyword: rule
        for keyword, rule in key_form.schema.items()
        if keyword in ("pattern", "anyOf")
    }
    if key_rules:
        # The YAML language server tests a merge's own key too.
        schema["propertyNames"] = any_of([key_rules, {"const": "<<"}])
    key_words = "name" if key_form.words == "text" else key_form.words
    return Form(f"{key_words} → {_alternatives(value_forms)}", schema, _sections_in(value_forms))


def _short_forms(annotation, keys):
    """Return the single values that may stand for a whole mapping, which gives them to `keys`."""
    if get_origin(annotation) in (Union, UnionType):
        annotation = get_args(annotation)[0]
    if get_origin(annotation) is Annotated:
        annotation = get_args(annotation)[0]
    if get_origin(annotation) is dict:
        value_type = get_args(annotation)[1]
        return [form for form in forms_of(value_type) if form.is_scalar]

    field = annotation.model_fields[keys[0]]
    scalars = [form for form in forms_of(field.annotation, field.metadata) if form.is_scalar]
    if len(keys) > 1:
        return scalars
    return [Form(f"its `{keys[0]}`", form.schema, is_scalar=True) for form in scalars]


def _alternatives(forms):
    """Return the words of several forms as "(a or b)", and those of a single form as they are."""
    words = " or ".join(dict.fromkeys(form.words for form in forms))
    return words if len(forms) == 1 else f"({words})"


def _sections_in(forms):
    return tuple(section for form in forms for section in form.sections)
