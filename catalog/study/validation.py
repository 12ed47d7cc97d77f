"""Validating a study, and turning pydantic's errors into problems in the user's words."""

import copy
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, get_args, get_origin

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from whopays.catalog.errors import Key, Problem, did_you_mean, listed
from whopays.catalog.study.schema import StudySettings
from whopays.catalog.study.sections import Section
from whopays.catalog.tables.surveys import column_name

# A faulty part is removed so that the rest of the study can be checked. This is how many steps of
# the fault's key name that part, as in countries.ES.taxes. Under any other key, it is one step.
_DEPTH_OF_PART = {"countries": 3, "scenarios": 4}

# What the value should have been, by the type of pydantic's error or by that type's first word.
_EXPECTED = {
    "dict_type": "keys and values, such as name: value",
    "model_type": "keys and values, such as name: value",
    "tuple_type": "a list, such as [a, b]",
    "string_type": "one piece of text",
    "int": "a whole number",
    "float": "a number",
    "finite_number": "a number",
    "bool": "true or false",
}

_TOO_LONG_TO_QUOTE = 60  # characters
_MOST_KEYS_LISTED = 20


def validate_study(values: Any) -> tuple[StudySettings | None, list[Problem]]:
    """Return the study that some plain values describe, and all of its problems.

    If there are problems, the study is what remains without its faulty parts, or None if that is no
    study. The remainder must never be run. It lets `whopays check` go on to the study's files, and
    list their problems together with these.
    """
    study, errors = _try_to_validate(values)
    problems = [
        replace(problem, key=_key_as_written(problem.key, values)) for problem in _explain(errors)
    ]
    remainder = copy.deepcopy(values)
    while errors:
        were_removed = [_remove_faulty_part(remainder, error["loc"]) for error in errors]
        if not any(were_removed):
            break
        study, errors = _try_to_validate(remainder)
    return study, problems


def explain_part(key: str, error: ValidationError) -> list[Problem]:
    """Return the problems of a part, such as `economy`, that was validated without a study."""
    return _explain([fault | {"loc": (key, *fault["loc"])} for fault in error.errors()])


def _try_to_validate(values: Any) -> tuple[StudySettings | None, list[ErrorDetails]]:
    try:
        return StudySettings.model_validate(values), []
    except ValidationError as error:
        return None, error.errors()


# Finding a fault's place among the values that the user wrote


def _key_as_written(key: Key, values: Any) -> Key:
    """Return a key without the position 0 of any entry that the user wrote with no list around."""
    written: list[str | int] = []
    for step in key:
        if isinstance(step, int) and not isinstance(values, list):
            continue
        written.append(step)
        values = _value_under(values, step)
    return tuple(written)


def _value_under(values: Any, step: str | int) -> Any:
    """Return a list's item, or a mapping's value in any letter case. If there is none, None."""
    if isinstance(values, list):
        values = dict(enumerate(values))
    if isinstance(values, dict):
        for name, value in values.items():
            if column_name(str(name)) == column_name(str(step)):
                return value
    return None


def _remove_faulty_part(values: Any, key: Key) -> bool:
    """Delete the part of the study that holds `key`, and return whether there was one to delete."""
    if not key:
        return False
    is_in_taxes = key[0] == "countries" and key[2:3] == ("taxes",)
    if is_in_taxes:
        _remove_scenarios_excises(values)

    parent = None
    name = None
    part = values
    for step in key[: _DEPTH_OF_PART.get(str(key[0]), 1)]:
        name_as_typed = _name_as_typed(part, step)
        if name_as_typed is None:
            break
        parent = part
        name = name_as_typed
        part = parent[name]
    if parent is None:
        return False
    del parent[name]
    return True


def _remove_scenarios_excises(values: Any) -> None:
    """Delete the scenarios' excises, which would be blamed for lacking the baseline's prices."""
    scenarios = values.get("scenarios")
    if not isinstance(scenarios, dict):
        return
    for scenario in scenarios.values():
        if isinstance(scenario, dict):
            scenario.pop("excises", None)


def _name_as_typed(values: Any, name: str | int) -> Any:
    """Return a mapping's key in the letter case that the user typed, or None if it is not there."""
    if not isinstance(values, dict):
        return None
    if name in values:
        return name
    spellings = {column_name(typed): typed for typed in values}
    return spellings.get(str(name))


# Putting a fault into words


def _explain(errors: Sequence[ErrorDetails]) -> list[Problem]:
    """Return a problem for each error. A misspelt key is not also reported as missing."""
    problems = []
    for error in errors:
        key = tuple(step for step in error["loc"] if step != "[key]")
        if error["type"] == "missing" and _is_misspelt(key, errors):
            continue
        problems.append(Problem(_message(error, key), key=key))
    return problems


def _is_misspelt(missing_key: Key, errors: Sequence[ErrorDetails]) -> bool:
    """Return whether the error of an unknown key beside it will already suggest a missing key."""
    section_key = missing_key[:-1]
    for error in errors:
        if error["type"] == "extra_forbidden" and error["loc"][:-1] == section_key:
            hint = did_you_mean(str(error["loc"][-1]), _keys_under(section_key))
            if hint == f" Did you mean {missing_key[-1]}?":
                return True
    return False


def _message(error: ErrorDetails, key: Key) -> str:
    """Return what is wrong and what to do, in words that follow the key."""
    kind = error["type"]
    if kind == "value_error":  # one of our own validators has already found the words
        return str(error["ctx"]["error"])
    if kind == "missing":
        return "is missing. Add it; `whopays init` writes a study to start from."
    if kind == "too_short":
        return "is empty. Give at least one."
    if kind == "extra_forbidden":
        hint = did_you_mean(str(key[-1]), _keys_under(key[:-1])) or _list_of_keys(key[:-1])
        return f"is not a known key.{hint}"

    given = error["input"]
    if isinstance(given, str) and len(given) < _TOO_LONG_TO_QUOTE:
        return f"is {given}, but {_requirement(error, key)}"
    return _requirement(error, key)


def _requirement(error: ErrorDetails, key: Key) -> str:
    """Return a sentence that says what a value of the wrong type or size must be instead."""
    kind = error["type"]
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", error["ctx"]["expected"])
        hint = did_you_mean(str(error["input"]), choices)
        return f"must be one of: {', '.join(choices)}.{hint}"
    if kind == "model_type" and key:
        return f"must be keys and values.{_list_of_keys(key)}"
    expected = _EXPECTED.get(kind) or _EXPECTED.get(kind.partition("_")[0])
    if expected:
        return f"must be {expected}."
    return f"{error['msg'].removeprefix('Input ')}."


def _list_of_keys(section_key: Key) -> str:
    """Return a sentence that lists a section's keys. It starts with a space."""
    return f" The keys here are {listed(_keys_under(section_key), _MOST_KEYS_LISTED)}."


def _keys_under(section_key: Key) -> list[str]:
    """Return the keys that a user may write in the section at `section_key`."""
    section: type[Section] = StudySettings
    steps = (step for step in section_key if isinstance(step, str))
    for step in steps:
        annotation = section.annotation_of(step)
        if get_origin(annotation) is dict:
            next(steps, None)  # The next step is a name that the user chose, such as a country's.
        section = _section_in(annotation) or section
    return section.known_keys()


def _section_in(annotation: Any) -> type[Section] | None:
    """Return the first section inside a type, such as `Scenario` in `dict[str, Scenario]`."""
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return annotation
    for inner in get_args(annotation):
        section = _section_in(inner)
        if section is not None:
            return section
    return None
