"""The registries of survey formats, shocks, demand systems and report sections.

Each registry is a group of entry points. Our own entries are listed in pyproject.toml, just as
another package lists its own. An entry's module is imported only when the entry is first used.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any, TypeVar

from whopays.catalog.errors import InputError, Problem

Entry = TypeVar("Entry")

SURVEY_FORMAT_GROUP = "whopays.survey_formats"
SHOCK_GROUP = "whopays.shocks"
DEMAND_SYSTEM_GROUP = "whopays.demand_systems"
REPORT_SECTION_GROUP = "whopays.report_sections"


@dataclass(frozen=True)
class Registry(Mapping[str, Entry]):
    """The entries of one kind that the installed packages offer, by name in alphabetical order."""

    group: str
    entry_type: type  # every entry must be an instance of it

    def __getitem__(self, name: str) -> Entry:
        entry_point = entry_points_in(self.group)[name]
        entry: Entry = _load(entry_point)
        if not isinstance(entry, self.entry_type):
            raise _faulty(entry_point, f"is no {self.entry_type.__name__}")
        return entry

    def __contains__(self, name: object) -> bool:
        return name in entry_points_in(self.group)

    def __iter__(self) -> Iterator[str]:
        return iter(entry_points_in(self.group))

    def __len__(self) -> int:
        return len(entry_points_in(self.group))


@cache
def entry_points_in(group: str) -> dict[str, EntryPoint]:
    """Return a group's entry points by name, and refuse a name that two packages claim."""
    found: dict[str, EntryPoint] = {}
    for entry_point in sorted(_installed().select(group=group), key=lambda point: point.name):
        if rival := found.get(entry_point.name):
            raise _faulty(entry_point, f"has the name of one from {package_of(rival)}")
        found[entry_point.name] = entry_point
    return found


def package_of(entry_point: EntryPoint) -> str:
    """Return the name of the installed package that declares an entry point."""
    return entry_point.dist.name if entry_point.dist else entry_point.module


@cache
def _installed() -> Any:
    """Return every installed entry point. Finding them is slow, so it is done once."""
    return entry_points()


@cache
def _load(entry_point: EntryPoint) -> Any:
    try:
        return entry_point.load()
    except Exception as error:  # another package's code can fail in any way
        if package_of(entry_point) == "whopays":
            raise
        raise _faulty(entry_point, f"cannot be loaded ({type(error).__name__}: {error})") from error


def _faulty(entry_point: EntryPoint, fault: str) -> InputError:
    message = (
        f"The entry {entry_point.name} of {entry_point.group} {fault}. Upgrade or uninstall the"
        f" package {package_of(entry_point)}."
    )
    return InputError(Problem(message))
