"""The economy's effects at carbon prices and cost pushes between those that it was solved for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from whopays.catalog.study.searches import Search
from whopays.catalog.study.variations import Setting, is_economic
from whopays.kernels import Floats
from whopays.transforms.mrio.goods import EconomyLink
from whopays.transforms.reform import SectorEffects

LINEAR = 1e-9  # of the largest effect: how far a middle may be from halfway


@dataclass(frozen=True)
class Anchors:
    """The economy's effects on a grid of the search's economic keys, with a row for each node."""

    axes: Mapping[str, Sequence[Setting]]
    price_change: Floats
    carbon_domestic: Floats
    carbon_imported: Floats
    direct_price: Floats
    revenue: Floats  # NaN where the table cannot say

    @classmethod
    def of(cls, search: Search, effects: Sequence[SectorEffects]) -> Self:
        """Stack the effects of the scenarios that `anchors_of` gives, in their order."""
        return cls(
            axes={key: values for key, values in search.axes.items() if is_economic(key)},
            price_change=np.array([node.price_change for node in effects]),
            carbon_domestic=np.array([node.carbon_domestic for node in effects]),
            carbon_imported=np.array([node.carbon_imported for node in effects]),
            direct_price=np.array([node.direct_price for node in effects]),
            revenue=np.array([node.revenue for node in effects], np.float64),
        )

    def effects_at(self, point: Mapping[str, Setting]) -> SectorEffects:
        """Interpolate linearly between the nodes. At a node the effects are exactly its own."""
        weights = np.ones(1)
        for key, values in self.axes.items():
            weights = np.outer(weights, _interpolation_weights(values, point[key])).ravel()
        nodes = np.flatnonzero(weights)
        weights = weights[nodes]
        revenue = float(weights @ self.revenue[nodes])
        return SectorEffects(
            price_change=weights @ self.price_change[nodes],
            carbon_domestic=weights @ self.carbon_domestic[nodes],
            carbon_imported=weights @ self.carbon_imported[nodes],
            direct_price=float(weights @ self.direct_price[nodes]),
            revenue=None if np.isnan(revenue) else revenue,
        )

    def nonlinear_keys(self, link: EconomyLink) -> list[str]:
        """Return the keys, of three values each, in which the goods' prices are not linear."""
        shape = [len(values) for values in self.axes.values()]
        by_sector = (self.price_change, self.carbon_domestic, self.carbon_imported)
        effects = [effect @ link.bridge.T for effect in by_sector]
        if link.fuel:
            effects.append(np.outer(self.direct_price, link.fuel.tonnes))
        return [
            key
            for axis, key in enumerate(self.axes)
            if any(_is_bent(effect.reshape(*shape, -1), axis) for effect in effects)
        ]


def _is_bent(effect: Floats, axis: int) -> bool:
    second_difference = np.diff(effect, 2, axis)
    return bool(np.abs(second_difference).max() > LINEAR * np.abs(effect).max())


def _interpolation_weights(values: Sequence[Setting], setting: Setting) -> Floats:
    if setting in values:
        return np.array([value == setting for value in values], np.float64)
    nodes = np.array(values, np.float64)
    return np.array([np.interp(float(setting), nodes, unit) for unit in np.eye(len(values))])
