"""Carbon prices and cost pushes between those for which the economy was solved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from whopays.catalog.study.searches import Search
from whopays.catalog.study.variations import Setting, is_economic
from whopays.kernels import Floats
from whopays.transforms.tax.reform import PriceShock

LINEAR = 1e-9  # of the largest effect: how far a middle may be from halfway


@dataclass(frozen=True)
class Anchors:
    """Each array has a row for each of the search's `anchors`."""

    axes: Mapping[str, Sequence[Setting]]
    producer: Floats
    consumer: Floats | float
    contents: Mapping[str, Floats]
    collected: Floats  # NaN where the table cannot say

    @classmethod
    def of(
        cls, search: Search, pressures: Sequence[PriceShock], collected: Sequence[float | None]
    ) -> "Anchors":
        return cls(
            {key: own for key, own in search.axes.items() if is_economic(key)},
            np.array([own.producer for own in pressures]),
            pressures[0].consumer,
            {n: np.array([own.contents[n] for own in pressures]) for n in pressures[0].contents},
            np.array(collected, np.float64),
        )

    def at(self, settings: Mapping[str, Setting]) -> tuple[PriceShock, float | None]:
        """And what the country's industries pay. At an anchor both are exactly its own."""
        weights = np.ones(1)
        for key, values in self.axes.items():
            weights = np.outer(weights, _weights(values, settings[key])).ravel()
        rows = np.flatnonzero(weights)
        weights = weights[rows]
        contents = {name: weights @ own[rows] for name, own in self.contents.items()}
        collected = float(weights @ self.collected[rows])
        pressure = PriceShock(weights @ self.producer[rows], self.consumer, contents=contents)
        return pressure, None if np.isnan(collected) else collected

    def bent(self) -> list[str]:
        """The keys, of three values each, in which prices are not linear."""
        shape = [len(values) for values in self.axes.values()]
        effects = [own.reshape(*shape, -1) for own in (self.producer, *self.contents.values())]
        return [
            key
            for (axis, key), own in product(enumerate(self.axes), effects)
            if np.abs(np.diff(own, 2, axis)).max() > LINEAR * np.abs(own).max()
        ]


def _weights(values: Sequence[Setting], setting: Setting) -> Floats:
    if setting in values:
        return np.array([own == setting for own in values], np.float64)
    nodes = np.array(values, np.float64)
    return np.array([np.interp(float(setting), nodes, own) for own in np.eye(len(values))])
