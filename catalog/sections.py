"""What every mapping of the study file has in common."""

from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, ConfigDict, model_validator

from whopays.catalog.surveys import column_name


class Section(BaseModel):
    """A mapping of the study file, with no keys but its own."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _as_people_write(cls, given: Any) -> Any:
        """Accept any letter case, and a key with nothing under it, as commenting out leaves it."""
        if not isinstance(given, dict):
            return {} if given is None else given
        plain = {}
        for key, value in given.items():
            name = column_name(key) if isinstance(key, str) else key
            if name not in cls.model_fields or name in plain or (name != key and name in given):
                plain[key] = value
            elif isinstance(value, str):
                choices = _choices(cls.model_fields[name].annotation)
                plain[name] = choices.get(column_name(value), value)
            elif value is not None:
                plain[name] = value
        return plain


def _choices(annotation: Any) -> dict[str, str]:
    if get_origin(annotation) is Literal:
        return {column_name(choice): choice for choice in get_args(annotation)}
    return {k: v for inner in get_args(annotation) for k, v in _choices(inner).items()}
