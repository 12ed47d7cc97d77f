"""Sections of the study file that take keys from a registry, such as the shocks of a scenario."""

from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, ClassVar, Self, get_args, get_origin

from pydantic import (
    Field,
    ModelWrapValidatorHandler,
    SerializerFunctionWrapHandler,
    ValidationError,
    create_model,
    field_validator,
    model_serializer,
    model_validator,
)

from whopays.catalog.extensions import Registry
from whopays.catalog.study.sections import Section
from whopays.catalog.tables.surveys import column_name

# The entries are gathered under this key while they are validated. No user can type it.
_GATHERED = "\0entries"


@dataclass(frozen=True, kw_only=True)
class StudyKey:
    """What the study's schema knows of a registry's entry. The key is the entry point's name."""

    settings: Any  # the type of the value under the key, such as a subclass of `Section`
    description: str  # whole sentences, for the reference and for editors
    position: int = 1000  # entries come in this order, and then by name


class ExtensibleSection(Section):
    """A section that also takes a key for each entry of its `registry`.

    Only the entries that a study names are imported. When the section is dumped, they stand among
    its other keys, as the user wrote them.
    """

    registry: ClassVar[Registry[Any]]  # of some kind of `StudyKey`
    entries_follow: ClassVar[str]  # the declared key after which they are listed

    entries: dict[str, Any] = Field(default_factory=dict, validation_alias=_GATHERED)

    @classmethod
    def entry_names(cls) -> list[str]:
        """Return the names of all of the registry's entries, in their order."""
        return sorted(cls.registry, key=lambda name: cls.registry[name].position)

    @classmethod
    def known_keys(cls) -> list[str]:
        """Return the declared keys, with the registry's among them."""
        keys = [key for key in super().known_keys() if key != "entries"]
        place = keys.index(cls.entries_follow) + 1
        return [*keys[:place], *cls.entry_names(), *keys[place:]]

    @classmethod
    def annotation_of(cls, key: str) -> Any:
        """Return the type of the value under a declared key or a registry's."""
        if key not in cls.registry:
            return super().annotation_of(key)
        settings = cls.registry[key].settings
        return get_args(settings)[0] if get_origin(settings) is Annotated else settings

    @classmethod
    def _keys_before_entries(cls) -> list[str]:
        keys = [key for key in cls.model_fields if key != "entries"]
        return keys[: keys.index(cls.entries_follow) + 1]

    @model_validator(mode="wrap")
    @classmethod
    def _gather_entries(cls, given: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        """Validate the registry's keys apart, and report their faults where the user wrote them."""
        if not isinstance(given, dict):
            return handler(given)
        entries = {
            key: value for key, value in given.items() if column_name(str(key)) in cls.registry
        }
        declared = {key: value for key, value in given.items() if key not in entries}
        try:
            return handler({_GATHERED: entries} | declared if entries else declared)
        except ValidationError as error:
            faults: Any = [
                fault | {"loc": tuple(part for part in fault["loc"] if part != _GATHERED)}
                for fault in error.errors()
            ]
            # pydantic has put the entries' faults first. They belong where the keys are listed.
            earlier = [(key,) for key in cls._keys_before_entries()]
            faults.sort(key=lambda fault: fault["loc"][:1] not in earlier)
            raise ValidationError.from_exception_data(error.title, faults) from None

    @field_validator("entries")
    @classmethod
    def _validate_entries(cls, given: dict[str, Any]) -> dict[str, Any]:
        """Return each entry's settings. An entry that is empty counts as absent."""
        names = tuple(sorted({column_name(key) for key in given}))
        validated = _section_for(cls.registry, names).model_validate(given)
        return {name: settings for name, settings in validated if settings not in (None, {}, ())}

    @model_serializer(mode="wrap")
    def _with_entries_in_place(self, handler: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Dump the entries among the declared keys, and not under a key of their own."""
        declared: dict[str, Any] = handler(self)
        entries: dict[str, Any] = declared.pop("entries", {})
        earlier = {key: declared[key] for key in self._keys_before_entries() if key in declared}
        return earlier | entries | declared


@cache
def _section_for(registry: Registry[StudyKey], names: tuple[str, ...]) -> type[Section]:
    """Return a section whose keys are just these entries, in their order."""
    in_order = sorted(names, key=lambda name: registry[name].position)
    fields: dict[str, Any] = {name: (registry[name].settings, None) for name in in_order}
    return create_model("Entries", __base__=Section, **fields)
