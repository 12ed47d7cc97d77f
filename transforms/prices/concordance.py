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
from whopays.catalog.reference.codes import is_purchase, most_specific_code
from whopays.kernels import Flags, Floats
from whopays.transforms.prices.baseline import BaselineTaxes
from whopays.transforms.prices.parts import Parts, warn_of_assumed_edition


@dataclass(frozen=True)
class CoicopConcordance:
    """Links the parts of a country's goods to codes of any edition of COICOP, through ECOICOP."""

    baseline: BaselineTaxes
    # A sweep asks for the same weights at each of its points.
    _known_weights: dict[tuple[str | None, ...], Floats] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.baseline.codes)

    @property
    def parts(self) -> Parts:
        return self.baseline.parts

    @property
    def is_purchase(self) -> Flags:
        """Whether each part is bought. Money that is given away has no price."""
        return np.array([is_purchase(code) for code in self.parts.codes[None]])

    def weights(
        self, codes: Sequence[str], edition: ClassificationName | None, notes: Notes
    ) -> Floats:
        """Return, as parts by codes, the share of each part for which a code is the most specific.

        With no `edition`, the codes are read as the study's own are.
        """
        if edition:
            self._warn_if_assumed(notes)
        key = (edition, *codes)
        if key not in self._known_weights:
            self._known_weights[key] = self._find_weights(codes, edition)
        return self._known_weights[key].copy()

    def exact_codes(
        self, codes: Sequence[str], edition: ClassificationName, notes: Notes
    ) -> list[int | None]:
        """Return, for each part, the position of any code that means just what its good does."""
        self._warn_if_assumed(notes)
        subclasses_by_good = [set[str]() for _ in self.parts.goods]
        for owner, subclasses in zip(self.parts.owners, self._subclass_shares(), strict=True):
            subclasses_by_good[owner].update(subclasses)
        known = classification(edition)
        positions = {
            frozenset(known.meaning(code)): position
            for position, code in enumerate(codes)
            if code in known and known.meaning(code)
        }
        return [positions.get(frozenset(subclasses_by_good[owner])) for owner in self.parts.owners]

    def _find_weights(self, codes: Sequence[str], edition: ClassificationName | None) -> Floats:
        positions = {code: position for position, code in enumerate(codes)}
        weights = np.zeros((len(self), len(codes)))
        if edition is None:
            for part, part_code in enumerate(self.baseline.codes):
                if code := most_specific_code(positions, part_code):
                    weights[part, positions[code]] = 1.0
            return weights
        for part, subclass_shares in enumerate(self._subclass_shares()):
            for subclass, share in subclass_shares.items():
                counterparts = classification(edition).counterparts(subclass)
                for counterpart in counterparts:
                    if code := most_specific_code(positions, counterpart):
                        weights[part, positions[code]] += share / len(counterparts)
        return weights

    def _subclass_shares(self) -> list[dict[str, float]]:
        """Return the ECOICOP subclasses of each part, with their shares in it."""
        if self.parts.subclasses is not None:
            return [{subclass: 1.0} if subclass else {} for subclass in self.parts.subclasses]
        edition = classification(self._edition_of_goods())
        return [edition.meaning(good) for good in self.parts.goods]

    def _edition_of_goods(self) -> ClassificationName:
        """Return the survey's edition. Codes that fit no edition are read as ECOICOP's."""
        return self.baseline.survey_edition or (fitting(self.parts.goods) or NAMES)[0]

    def _warn_if_assumed(self, notes: Notes) -> None:
        if self.parts.subclasses is None and self.baseline.survey_edition is None:
            warn_of_assumed_edition(self._edition_of_goods(), self.parts.goods, notes)
