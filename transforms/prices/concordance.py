"""Finding a survey's goods among the codes of a bridge or a price index."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from whopays.catalog import Notes
from whopays.catalog.reference.classifications import (
    NAMES,
    ClassificationName,
    classification,
    fitting,
)
from whopays.catalog.reference.codes import most_specific_code
from whopays.kernels import Flags, Floats
from whopays.transforms.prices.baseline import BaselineTaxes
from whopays.transforms.prices.parts import Parts, note_assumed


@dataclass(frozen=True)
class CoicopConcordance:
    baseline: BaselineTaxes
    _found: list[list[dict[str, float]]] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.baseline.codes)

    @property
    def parts(self) -> Parts:
        return self.baseline.parts

    @property
    def is_purchase(self) -> Flags:
        """Money given away has no price."""
        if self.parts.subclasses is not None:
            return np.array([bool(own) for own in self.parts.subclasses])
        own = self.baseline.survey and classification(self.baseline.survey)
        return np.array([not own or bool(own.meaning(good)) for good in self.parts.goods])

    def weights(
        self, codes: Sequence[str], name: ClassificationName | None, notes: Notes
    ) -> Floats:
        """Parts by codes: the share of each part for which a code is the most specific.

        The codes are of the classification `name` or, with none, as the study's are.
        """
        positions = {code: position for position, code in enumerate(codes)}
        reach = np.zeros((len(self), len(codes)))
        meanings = self._subclasses(notes) if name else [{own: 1.0} for own in self.baseline.codes]
        for part, meaning in enumerate(meanings):
            for subclass, share in meaning.items():
                spellings = classification(name).counterparts(subclass) if name else [subclass]
                for spelling in spellings:
                    if code := most_specific_code(positions, spelling):
                        reach[part, positions[code]] += share / len(spellings)
        return reach

    def exact_codes(
        self, codes: Sequence[str], name: ClassificationName, notes: Notes
    ) -> list[int | None]:
        """For each part, the position of any code that means just what its whole good does."""
        edition, by_good = classification(name), [set[str]() for _ in self.parts.goods]
        for owner, meaning in zip(self.parts.owners, self._subclasses(notes), strict=True):
            by_good[owner].update(meaning)
        known = {
            frozenset(edition.meaning(code)): i for i, code in enumerate(codes) if code in edition
        }
        return [
            known.get(frozenset(by_good[owner])) if by_good[owner] else None
            for owner in self.parts.owners
        ]

    def _subclasses(self, notes: Notes) -> list[dict[str, float]]:
        """Each part's ECOICOP subclasses. Codes that fit no edition are read as ECOICOP's."""
        if self.parts.subclasses is not None:
            return [{own: 1.0} if own else {} for own in self.parts.subclasses]
        if not self._found:
            goods, name = self.parts.goods, self.baseline.survey
            if name is None:
                name = (fitting(goods) or NAMES)[0]
                note_assumed(name, goods, notes)
            self._found.append([classification(name).meaning(good) for good in goods])
        return self._found[0]
