"""What every mapping of the study file has in common."""

from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, ConfigDict, model_validator

from whopays.catalog.tables.surveys import column_name


class Section(BaseModel):
    """A mapping of the study file, which refuses any key that it does not declare.

    It is a frozen pydantic model. A subclass declares each key with its type and any default. A
    validator's `ValueError` should continue a sentence that starts with the key.

    Parameters
    ----------
    **data
        The value of each key, as a study would write it.

    Examples
    --------
    >>> from whopays.extensions import Change, Section, Share
    >>> class Tariff(Section):
    ...     change: Change
    ...     imported: Share = 1.0
    >>> Tariff(change="+10%", imported="40%")
    Tariff(change=0.1, imported=0.4)
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def known_keys(cls) -> list[str]:
        """Return the keys that a user may write in this section."""
        return [field.alias or name for name, field in cls.model_fields.items()]

    @classmethod
    def annotation_of(cls, key: str) -> Any:
        """Return the type of the value under a key."""
        return cls.model_fields[key].annotation

    @model_validator(mode="before")
    @classmethod
    def _as_people_write(cls, given: Any) -> Any:
        """Accept any letter case, and a key with nothing under it, as commenting out leaves it."""
        if not isinstance(given, dict):
            return {} if given is None else given
        plain = {}
        for key, value in given.items():
            name = column_name(key) if isinstance(key, str) else key
            is_repeated = name in plain or (name != key and name in given)
            if name not in cls.model_fields or is_repeated:
                plain[key] = value  # which is then refused as an unknown key
            elif isinstance(value, str):
                choices = _choices(cls.model_fields[name].annotation)
                plain[name] = choices.get(column_name(value), value)
            elif value is not None:
                plain[name] = value
        return plain


def _choices(annotation: Any) -> dict[str, str]:
    """Return the words that a type accepts, by their plain spelling."""
    if get_origin(annotation) is Literal:
        return {column_name(choice): choice for choice in get_args(annotation)}
    choices: dict[str, str] = {}
    for inner in get_args(annotation):
        choices |= _choices(inner)
    return choices
