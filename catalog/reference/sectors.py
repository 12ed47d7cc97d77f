"""The sectors of an input-output table, and which of them a study's or a file's label means."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import NamedTuple, Self

from whopays.catalog.errors import InputError, Key, Problem, did_you_mean, listed
from whopays.catalog.reference import nace
from whopays.catalog.reference.codes import ALL
from whopays.catalog.tables.surveys import column_name

JOINER = "|"  # stands between the labels that were aggregated into one
NOTHING = "none"  # A concordance links a label to this in order to leave it out.


class LinkedLabels(NamedTuple):
    """These are the links from another file's labels to a table's sectors."""

    positions: dict[str, list[int]]  # the sectors of each label that could be linked
    approximate: list[str]  # the labels that NACE linked to sectors which differ from them


@dataclass(frozen=True)
class Sectors:
    """These are the sectors of one table, of which some may join several of the provider's."""

    names: list[str]
    members: list[list[str]]  # the provider's labels that each is made of
    activities: list[nace.Activity]  # the NACE groups of each, or an empty set if they are unknown

    @classmethod
    def of(cls, names: Iterable[str], members: Iterable[str], codes: Iterable[str]) -> Self:
        """Build the sectors from a cube's coordinates `sector`, `sector_members` and `nace`."""
        return cls(
            names=[str(name) for name in names],
            members=[joined.split(JOINER) for joined in members],
            activities=[nace.activity(code) for code in codes],
        )

    def labelled(self, label: str, among: Collection[str]) -> int | None:
        """Return the position of the sector that has this label, or None if none has.

        A label such as C17 could be WIOD's or NACE's. `among` holds the other labels of the same
        file, which show which it is. It is found only if the table's labels are of that kind too.
        """
        is_ambiguous = nace.is_numbered([label.lower()])
        if is_ambiguous:
            is_spelt_as_in_table = self._is_numbered and label[0] == "c"
            is_wiod_label = is_spelt_as_in_table or nace.is_numbered(among)
            if is_wiod_label != self._is_numbered:
                return None
        return self._positions.get(column_name(label))

    def within(self, activity: nace.Activity) -> list[int]:
        """Return the positions of the sectors that lie wholly inside an activity."""
        return [
            position
            for position, groups in enumerate(self.activities)
            if groups and groups <= activity
        ]

    def overlapping(self, activity: nace.Activity) -> list[int]:
        """Return the positions of the sectors that share any NACE group with an activity."""
        return [position for position, groups in enumerate(self.activities) if groups & activity]

    def chosen(self, labels: Sequence[str], key: Key) -> list[int]:
        """Return the positions of the sectors that a study names under `key`.

        A label is a sector's name, a NACE code that covers only whole sectors, or `all`.
        """
        positions: set[int] = set()
        for label in labels:
            positions.update(self._named(label, key))
        return sorted(positions)

    def concord(
        self, labels: Collection[str], concordance: Mapping[str, Sequence[str]]
    ) -> LinkedLabels:
        """Link the labels of another file, such as emission accounts, to the table's sectors.

        A label is linked by the user's concordance if that names it, or else to the sector with the
        same label, or else to the sectors that it overlaps in NACE. A label that cannot be linked
        is absent from the result. One that the concordance leaves out is linked to no sector.
        """
        targets_of = {column_name(label): targets for label, targets in concordance.items()}
        all_targets = {target for targets in concordance.values() for target in targets}
        activities = nace.activities(labels)

        links: dict[str, list[int]] = {}
        approximate = []
        for label in labels:
            if column_name(label) in targets_of:
                positions = self._targets(targets_of[column_name(label)], all_targets)
                if positions is not None:
                    links[label] = positions
                continue

            namesake = self.labelled(label, labels)
            if namesake is not None:
                links[label] = [namesake]
                continue

            activity = activities.get(label, frozenset())
            overlaps = self.overlapping(activity)
            if overlaps:
                links[label] = overlaps
            if any(self.activities[position] != activity for position in overlaps):
                approximate.append(label)
        return LinkedLabels(links, approximate)

    def _targets(self, targets: Sequence[str], among: Collection[str]) -> list[int] | None:
        """Return the sectors that a concordance gives one label, or None if any is unknown."""
        if [target.casefold() for target in targets] == [NOTHING]:
            return []
        positions = set()
        for target in targets:
            position = self.labelled(target, among)
            if position is None:
                return None
            positions.add(position)
        return sorted(positions) or None

    def _named(self, label: str, key: Key) -> list[int]:
        """Return the positions of the sectors that one label of a study stands for."""
        if label.casefold() == ALL:
            return list(range(len(self.names)))

        position = self.labelled(label, [label])
        if position is not None:
            name = self.names[position]
            if column_name(label) != column_name(name):
                raise InputError(Problem(f"has {label}, which is now part of {name}.", key=key))
            return [position]

        activity = nace.activity(label)
        covered = self.within(activity)
        partly_covered = [
            self.names[position]
            for position in self.overlapping(activity)
            if position not in covered
        ]
        if partly_covered:
            message = (
                f"has {label}, which in NACE is only a part of the table's"
                f" {listed(partly_covered)}. Name the table's own sectors."
            )
            raise InputError(Problem(message, key=key))
        if not covered:
            hint = did_you_mean(label, self.names) or f" It has {listed(self.names, 12)}."
            message = f"has {label}, which is no sector of the table.{hint}"
            raise InputError(Problem(message, key=key))
        return covered

    @cached_property
    def _positions(self) -> dict[str, int]:
        """Return each sector's position, under its name and under those of its members."""
        positions = {}
        for position, members in enumerate(self.members):
            for member in members:
                positions[column_name(member)] = position
        for position, name in enumerate(self.names):
            positions[column_name(name)] = position
        return positions

    @cached_property
    def _is_numbered(self) -> bool:
        """Return whether the provider's labels are WIOD's c1, c2 and so on."""
        return nace.is_numbered([member for members in self.members for member in members])


def double_counted(labels: Collection[str]) -> list[str]:
    """Return the NACE labels whose amounts other labels of the same file already hold.

    They are the subtotals of other labels, and imputed rent (68A) beside all real estate. Any other
    overlap raises `ValueError`, since the larger label could mean the whole or the remainder.
    """
    # Only labels that are NACE codes themselves overlap for certain. Names are approximations.
    activities = {
        label: activity
        for label, activity in nace.activities(labels).items()
        if nace.activity(label) == activity
    }

    repeated = []
    for label, activity in activities.items():
        parts = [other for other in activities.values() if other < activity]
        if activity == frozenset().union(*parts):
            repeated.append(label)

    remaining = sorted(label for label in activities if label not in repeated)
    for part, whole in permutations(remaining, 2):
        if activities[part] < activities[whole] and part.upper().endswith("68A"):
            repeated.append(part)
        elif activities[part] <= activities[whole]:
            raise ValueError(
                f"has both {whole} and {part}, which in NACE is a part of it. Say in a concordance"
                f" what {whole} means, or link one of them to {NOTHING}."
            )
    return repeated
