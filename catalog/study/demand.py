"""How a study chooses households' behaviour, and asks for demand systems.

The systems themselves are entries of a registry. `transforms/demand/entries.py` says how to write
one. An entry is imported only if the study names it.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, TypeAlias

from pydantic import BeforeValidator, ValidationError, field_validator
from pydantic_core import PydanticKnownError

from whopays.catalog.errors import InputError, Problem
from whopays.catalog.extensions import DEMAND_SYSTEM_GROUP, Registry
from whopays.catalog.study.extensible import ExtensibleSection, StudyKey
from whopays.catalog.study.forms import Also, Written
from whopays.catalog.study.values import CodeGroups
from whopays.catalog.tables.surveys import column_name

# A consumption series, the summaries of one or more budget surveys, or one budget survey.
FittedOn: TypeAlias = Literal["series", "summaries", "survey"]

# The behaviours that need no demand system.
SIMPLE_BEHAVIOURS = ("constant_income_shares", "constant_expenditure_shares", "constant_quantities")


@dataclass(frozen=True, kw_only=True)
class DemandSystemKey(StudyKey):
    """What the study, the pipeline and the report know of a demand system."""

    fitted_on: ClassVar[FittedOn]

    title: str  # as it reads inside a sentence, such as "the linear expenditure system"
    # False if the study states the parameters, which then have no sampling error.
    is_estimated: bool = True
    # What follows "demand" in the error, if the system cannot do without its key.
    without_settings: str = "needs the settings of {name}, since a scenario follows it."

    @property
    def rests_on_households(self) -> bool:
        """Whether the estimates come from microdata, and so fall under the disclosure rules."""
        return self.is_estimated and self.fitted_on != "series"


DEMAND_SYSTEMS: Registry[DemandSystemKey] = Registry(DEMAND_SYSTEM_GROUP, DemandSystemKey)


def systems_among(behaviours: Iterable[str | None]) -> list[str]:
    """Return the behaviours that are demand systems, each once, in the registry's order."""
    names = {name for name in behaviours if name is not None and name in DEMAND_SYSTEMS}
    return sorted(names, key=lambda name: (DEMAND_SYSTEMS[name].position, name))


def systems_fitted_on(source: FittedOn, names: Iterable[str]) -> list[str]:
    """Return those of the named systems that are fitted on this kind of data."""
    return [name for name in systems_among(names) if DEMAND_SYSTEMS[name].fitted_on == source]


def behaviour_names() -> list[str]:
    """Return every behaviour that a study may name. This imports all demand systems."""
    return [*SIMPLE_BEHAVIOURS, *systems_among(DEMAND_SYSTEMS)]


def model_name(system: str) -> str:
    """Return the name under which a system's model is stored, among a stage's tables."""
    return f"{system} model"


def _known_behaviour(given: object) -> str:
    """Return a behaviour's name in any letter case, or refuse it as a `Literal` would."""
    if isinstance(given, str):
        name = column_name(given)
        if name in SIMPLE_BEHAVIOURS or name in DEMAND_SYSTEMS:
            return name
    *others, last = (repr(name) for name in behaviour_names())
    raise PydanticKnownError("literal_error", {"expected": f"{', '.join(others)} or {last}"})


class _WrittenAsBehaviour(Written):
    """Lists the behaviours for the reference and for editors, but only once they ask."""

    def __init__(self) -> None:
        pass

    @cached_property
    def words(self) -> str:  # type: ignore[override]
        return ", ".join(f"`{name}`" for name in behaviour_names())

    @cached_property
    def schema(self) -> dict[str, Any]:  # type: ignore[override]
        return {"enum": behaviour_names()}


Behaviour: TypeAlias = Annotated[str, BeforeValidator(_known_behaviour), _WrittenAsBehaviour()]


def _named_groups(given: object) -> object:
    """Return the groups of goods that a word stands for, or else what was given."""
    if not isinstance(given, str):
        return given
    if given.casefold() == "divisions":
        return None
    if given.casefold() == "taylor":
        # Temursho and Weitzel join education, which few households buy, to the last division.
        divisions = [f"{number:02}" for number in (*range(1, 10), 11)]
        return {division: [division] for division in divisions} | {"12": ["10", "12"]}
    return given


class Demand(ExtensibleSection):
    """The groups of goods, and a key for each demand system that is to be estimated."""

    registry: ClassVar[Registry[Any]] = DEMAND_SYSTEMS
    entries_follow: ClassVar[str] = "groups"

    groups: Annotated[
        CodeGroups | None, BeforeValidator(_named_groups), Also(Literal["divisions", "taylor"])
    ] = None
    """These are the groups of goods among which a demand system divides the budget. The default,
    `divisions`, is the COICOP divisions, and `taylor` is the same with education under `12`. If you
    name your own groups, a good goes to the one with the most specific code that covers it, and the
    remaining goods form the group `other`."""

    @field_validator("entries", mode="before")
    @classmethod
    def _a_name_is_enough(cls, given: dict[str, Any]) -> dict[str, Any]:
        """Take a system's key with nothing under it as a request for its defaults."""
        return {name: {} if settings is None else settings for name, settings in given.items()}

    @property
    def named_systems(self) -> list[str]:
        """The systems for which the study has a key."""
        return systems_among(self.entries)

    def settings_of(self, name: str) -> Any:
        """Return the study's settings for a system, or the system's defaults if it has none."""
        if name in self.entries:
            return self.entries[name]
        system = DEMAND_SYSTEMS[name]
        try:
            return system.settings()
        except ValidationError:
            message = system.without_settings.format(name=name)
            raise InputError(Problem(message, key=("demand",))) from None
