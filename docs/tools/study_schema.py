"""The study file's JSON Schema, with which an editor completes and checks a study's keys."""

import json

from study_keys import all_sections, keys_of


def text():
    """Return the text of study.schema.json."""
    study, *other_sections = all_sections()
    schema = {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "description": "A whopays study. `whopays check` tests what this schema cannot.",
        **_section_schema(study),
        "anyOf": [{"required": ["countries"]}, {"required": ["projection"]}],
        "definitions": {section.__name__: _section_schema(section) for section in other_sections},
    }
    return _laid_out(schema) + "\n"


def _section_schema(section):
    keys = keys_of(section)
    schema = {
        "type": "object",
        "properties": {key.name: _key_schema(key) for key in keys},
        "additionalProperties": False,
    }
    required = [key.name for key in keys if key.is_required]
    if required:
        schema["required"] = required
    return schema


def _key_schema(key):
    schema = {"description": key.description}
    if key.default is not None:
        schema["default"] = key.default
    schema["anyOf"] = [form.schema for form in key.forms]
    if not key.is_required:
        schema["anyOf"].append({"type": "null"})  # A key with nothing under it is as if left out.
    return schema


def _laid_out(mapping, indent="", holds_study_keys=False):
    """Return JSON with a line for each key of the study, so that a change in one shows as one."""
    lines = []
    for name, value in mapping.items():
        if isinstance(value, dict) and not holds_study_keys:
            value_text = _laid_out(value, indent + "  ", holds_study_keys=name == "properties")
        else:
            value_text = json.dumps(value, ensure_ascii=False)
        lines.append(f"{indent}  {json.dumps(name)}: {value_text}")
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
