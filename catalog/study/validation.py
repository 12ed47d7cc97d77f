"""A study from plain values, or its faults in the user's words."""

import copy
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from whopays.catalog.errors import Key, Problem, did_you_mean, listed
from whopays.catalog.study.schema import StudySettings
from whopays.catalog.study.sections import Section
from whopays.catalog.tables.surveys import column_name

# How much of a key names a part that the rest of the study can be checked without.
_PART_LENGTH = {"countries": 3, "scenarios": 4}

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


def validate_study(values: Any) -> tuple[StudySettings | None, list[Problem]]:
    """The study and its problems. With problems, the study is what is left without those parts.

    That remainder must never be run. It lets `check` go on to the files, and list all at once.
    """
    study, errors = _attempt(values)
    problems = [_as_written(problem, values) for problem in _explain(errors)]
    values = copy.deepcopy(values)
    while errors and any([_remove(values, error["loc"]) for error in errors]):  # noqa: C419
        study, errors = _attempt(values)
    return study, problems


def explain_part(key: str, error: ValidationError) -> list[Problem]:
    """The faults of an economy or a demand that is given without a study."""
    return _explain([own | {"loc": (key, *own["loc"])} for own in error.errors()])


def _as_written(problem: Problem, values: Any) -> Problem:
    """Without the position that one entry has in the list that it stands for."""
    key: list[str | int] = []
    for part in problem.key:
        if isinstance(part, int) and not isinstance(values, list):
            continue
        key.append(part)
        entries = values.items() if isinstance(values, dict) else enumerate(values or ())
        values = next(
            (v for k, v in entries if column_name(str(k)) == column_name(str(part))), None
        )
    return replace(problem, key=tuple(key))


def _attempt(values: Any) -> tuple[StudySettings | None, list[ErrorDetails]]:
    try:
        return StudySettings.model_validate(values), []
    except ValidationError as error:
        return None, error.errors()


def _remove(values: Any, key: Key) -> bool:
    if not key:
        return False
    if key[:1] == ("countries",) and key[2:3] == ("taxes",):
        # A scenario's excise leans on the baseline's price, and would be blamed for its absence.
        scenarios = values.get("scenarios")
        for scenario in scenarios.values() if isinstance(scenarios, dict) else ():
            if isinstance(scenario, dict):
                scenario.pop("excises", None)
    parent = None
    for part in key[: _PART_LENGTH.get(str(key[0]), 1)]:
        if not isinstance(values, dict):
            break
        name_as_typed = (
            part if part in values else {column_name(k): k for k in values}.get(str(part))
        )
        if name_as_typed is None:
            break
        parent, name, values = values, name_as_typed, values[name_as_typed]
    if parent is None:
        return False
    del parent[name]
    return True


def _explain(errors: Sequence[ErrorDetails]) -> list[Problem]:
    problems = []
    misspelt = {
        (*error["loc"][:-1], did_you_mean(str(error["loc"][-1]), _keys_under(error["loc"][:-1])))
        for error in errors
        if error["type"] == "extra_forbidden"
    }
    for error in errors:
        key = tuple(part for part in error["loc"] if part != "[key]")
        if error["type"] == "missing" and (*key[:-1], f" Did you mean {key[-1]}?") in misspelt:
            continue
        problems.append(Problem(_message(error, key), key=key))
    return problems


def _message(error: ErrorDetails, key: Key) -> str:
    kind, given, context = error["type"], error["input"], error.get("ctx", {})
    is_given = f"is {given}, but " if isinstance(given, str) and len(given) < 60 else ""
    if kind == "value_error":
        return str(context["error"])
    if kind == "missing":
        return "is missing. Add it; `whopays init` writes a study to start from."
    if kind == "extra_forbidden":
        keys = _keys_under(key[:-1])
        hint = did_you_mean(str(key[-1]), keys) or f" The keys here are {listed(keys, 20)}."
        return f"is not a known key.{hint}"
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", context["expected"])
        return f"{is_given}must be one of: {', '.join(choices)}.{did_you_mean(str(given), choices)}"
    if kind == "model_type" and key:
        return (
            f"{is_given}must be keys and values. The keys here are {listed(_keys_under(key), 20)}."
        )
    if kind == "too_short":
        return "is empty. Give at least one."
    if expected := _EXPECTED.get(kind) or _EXPECTED.get(kind.partition("_")[0]):
        return f"{is_given}must be {expected}."
    return f"{is_given}{error['msg'].removeprefix('Input ')}."


def _keys_under(key: Key) -> list[str]:
    """The keys of the section at `key`. Users' own names, such as a country's, are skipped."""
    section: type[Section] = StudySettings
    parts = (part for part in key if isinstance(part, str))
    for part in parts:
        annotation = section.annotation_of(part)
        if getattr(annotation, "__origin__", None) is dict:
            next(parts, None)
        section = _section_in(annotation) or section
    return section.known_keys()


def _section_in(annotation: Any) -> type[Section] | None:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return annotation
    return next(filter(None, map(_section_in, get_args(annotation))), None)
