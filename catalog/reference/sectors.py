"""A table's sectors, and which of them another file's label means."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import Self

from whopays.catalog.errors import InputError, Key, Problem, did_you_mean, listed
from whopays.catalog.reference import nace
from whopays.catalog.reference.codes import ALL
from whopays.catalog.tables.surveys import column_name

JOINER = "|"  # between the labels that were aggregated into one

NOTHING = "none"  # what a concordance links a label to, to leave it out


@dataclass(frozen=True)
class Sectors:
    names: list[str]
    members: list[list[str]]  # the provider's labels
    activities: list[nace.Activity]  # empty where unknown

    @classmethod
    def of(cls, names: Iterable[str], members: Iterable[str], codes: Iterable[str]) -> Self:
        """From a cube's `sector`, `sector_members` and `nace`."""
        return cls(
            list(map(str, names)),
            [own.split(JOINER) for own in members],
            [nace.activity(own) for own in codes],
        )

    @cached_property
    def _positions(self) -> dict[str, int]:
        members = {column_name(own): i for i, labels in enumerate(self.members) for own in labels}
        return members | {column_name(name): i for i, name in enumerate(self.names)}

    @cached_property
    def _is_numbered(self) -> bool:
        return nace.is_numbered([label for labels in self.members for label in labels])

    def labelled(self, label: str, among: Collection[str]) -> int | None:
        """The sector with this label, which stands `among` others of its classification."""
        if nace.is_numbered([label.lower()]):
            is_wiods = label[0] == "c" if self._is_numbered else False
            if (is_wiods or nace.is_numbered(among)) != self._is_numbered:
                return None
        return self._positions.get(column_name(label))

    def within(self, activity: nace.Activity) -> list[int]:
        return [i for i, own in enumerate(self.activities) if own and own <= activity]

    def overlapping(self, activity: nace.Activity) -> list[int]:
        return [i for i, own in enumerate(self.activities) if own & activity]

    def chosen(self, labels: Sequence[str], key: Key) -> list[int]:
        """What a study means by some sectors, NACE codes of whole sectors, or `all`."""
        try:
            return sorted({position for label in labels for position in self._chosen(label)})
        except ValueError as error:
            raise InputError(Problem(str(error), key=key)) from None

    def _chosen(self, label: str) -> list[int]:
        if label.casefold() == ALL:
            return list(range(len(self.names)))
        if (position := self.labelled(label, [label])) is not None:
            if column_name(label) != column_name(self.names[position]):
                raise ValueError(f"has {label}, which is now part of {self.names[position]}.")
            return [position]
        activity = nace.activity(label)
        whole, touched = self.within(activity), self.overlapping(activity)
        if whole and whole == touched:
            return whole
        if mixed := [self.names[i] for i in touched if i not in whole]:
            raise ValueError(
                f"has {label}, which in NACE is only a part of the table's {listed(mixed)}. Name"
                " the table's own sectors."
            )
        hint = did_you_mean(label, self.names) or f" It has {listed(self.names, 12)}."
        raise ValueError(f"has {label}, which is no sector of the table.{hint}")

    def concord(
        self, labels: Collection[str], concordance: Mapping[str, Sequence[str]]
    ) -> tuple[dict[str, list[int]], list[str]]:
        """The sectors of each label that has any, and the labels that only NACE could link."""
        given = {column_name(label): targets for label, targets in concordance.items()}
        targets = {target for own in concordance.values() for target in own}
        activities = nace.activities(labels)
        found: dict[str, list[int]] = {}
        approximate = []
        for label in labels:
            if [own.casefold() for own in given.get(column_name(label), ())] == [NOTHING]:
                found[label] = []
                continue
            if column_name(label) in given:
                linked: list[int | None] = [
                    self.labelled(own, targets) for own in given[column_name(label)]
                ]
            elif (position := self.labelled(label, labels)) is not None:
                linked = [position]
            else:
                linked = [*self.overlapping(activities.get(label, frozenset()))]
                if any(self.activities[i or 0] != activities[label] for i in linked):
                    approximate.append(label)
            if linked and None not in linked:
                found[label] = sorted({position or 0 for position in linked})
        return found, approximate


def double_counted(labels: Collection[str]) -> list[str]:
    """Subtotals of other labels, and imputed rent beside all real estate.

    Raises `ValueError` for any other overlap, which could be either a part or the remainder.
    """
    activities = {k: own for k, own in nace.activities(labels).items() if nace.activity(k) == own}
    repeated = [
        label
        for label, own in activities.items()
        if own == frozenset().union(*(part for part in activities.values() if part < own))
    ]
    kept = {label: own for label, own in activities.items() if label not in repeated}
    for (label, own), (other, whole) in permutations(sorted(kept.items()), 2):
        if own < whole and label.upper().endswith("68A"):
            repeated.append(label)
        elif own <= whole:
            raise ValueError(
                f"has both {other} and {label}, which in NACE is a part of it. Say in a concordance"
                f" what {other} means, or link one of them to {NOTHING}."
            )
    return repeated
