"""A coupling with the names of its regions, sectors and goods."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from whopays.catalog.tables.cubes import regions_of, sectors_of
from whopays.kernels import Floats
from whopays.transforms.feedback.links import Coupling, Links
from whopays.transforms.feedback.spender import Spender


@dataclass(frozen=True)
class Linked:
    """The table and the countries, under one behaviour."""

    links: Links
    spenders: Mapping[str, Spender]
    keeps_budget: bool

    @cached_property
    def sectors(self) -> pl.Series:
        return pl.Series("sector", sectors_of(self.links.cube).names)

    @cached_property
    def regions(self) -> list[str]:
        """With the study's spellings, such as EL."""
        codes = dict(zip(self.links.regions, self.spenders, strict=True))
        return [codes.get(r, name) for r, name in enumerate(regions_of(self.links.cube).names)]

    @cached_property
    def coupling(self) -> Coupling:
        spenders = self.spenders.values()
        mixes = [own.mix(self.sectors) for own in spenders]
        if self.keeps_budget:
            mixes = [mix - self.excess(country, mix)[:, None] for country, mix in enumerate(mixes)]
        return Coupling(self.links, [own.consumer for own in spenders], mixes)

    def excess(self, country: int, mix: Floats) -> Floats:
        """By how much each good's share of households' demand is larger in the table.

        Under equation 15 alone, moving money to such a good raises demand out of nothing.
        """
        bought = self.links.bought[country].sum(axis=0)
        return np.asarray(
            mix @ bought / bought.sum() - list(self.spenders.values())[country].net_shares
        )

    @cached_property
    def goods(self) -> pl.DataFrame:
        rows = [(code, good) for code, own in self.spenders.items() for good in own.goods]
        return pl.DataFrame(rows, ["country", "good"], orient="row")
