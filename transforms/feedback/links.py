"""From countries' consumption to the table's final demand, output and incomes (eq. 14 to 18)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import xarray as xr

from whopays.catalog.study.feedback import HOUSEHOLDS
from whopays.kernels import Floats
from whopays.transforms.demand.consumer import Consumers
from whopays.transforms.feedback.model import Twins
from whopays.transforms.mrio.leontief import Leontief, price_model

MOST_IN_DOUBLE = 3000  # sectors in the world


@dataclass(frozen=True)
class Links:
    """Vectors of the table are rows, by region and then by sector."""

    cube: xr.Dataset
    model: Leontief
    regions: Sequence[int]  # of the countries whose households respond

    @classmethod
    def of(
        cls,
        cube: xr.Dataset,
        regions: Sequence[int],
        in_chunks: bool = False,
        client: Any | None = None,
    ) -> Self:
        """With this many vectors to solve for, double precision is quicker, where it fits."""
        precision = np.float64 if cube["output"].size <= MOST_IN_DOUBLE else np.float32
        return cls(cube, price_model(cube, in_chunks, client, precision)[0], regions)

    @cached_property
    def value_added(self) -> Floats:
        """By region and sector: output less purchases, and any taxes and margins on those."""
        output, primary = self.cube["output"].values, self.cube["primary_inputs"]
        is_paid_on_inputs = primary["primary_input"].isin(["product_taxes", "adjustments"]).values
        bought = self.model.charged(np.ones((1, output.size))).reshape(output.shape)
        added: Floats = (output - bought - primary.values[is_paid_on_inputs].sum(axis=0)) * (
            output > 0
        )
        return added

    @cached_property
    def income_shares(self) -> Floats:
        """`k_y W_c`: each sector's share in each country's income."""
        shares = np.zeros((len(self.regions), *self.value_added.shape))
        for country, region in enumerate(self.regions):
            shares[country, region] = self.value_added[region] / self.value_added[region].sum()
        return shares.reshape(len(shares), -1)

    @cached_property
    def generated(self) -> Floats:
        """`V_f`: each country's income, for one unit of money in final demand."""
        return self.model.prices(self.income_shares * self.model.per_output)

    @cached_property
    def bought(self) -> Floats:
        """Households' demand in the table, by country, origin and sector."""
        demand = self.cube["final_demand"].sel(final_use=HOUSEHOLDS).values
        return np.ascontiguousarray(demand.transpose(2, 0, 1)[list(self.regions)])


@dataclass(frozen=True)
class Coupling:
    """The table with one consumer for each country."""

    links: Links
    consumers: Sequence[Consumers]
    mixes: Sequence[Floats]  # goods by sectors: `P`, with each sector's sales adding up to 1

    @cached_property
    def twins(self) -> Twins:
        links = self.links
        generated = links.generated.reshape(len(links.regions), *links.bought.shape[1:])
        by_sector = generated.transpose(2, 0, 1) @ links.bought.transpose(2, 1, 0)
        blocks = [
            own.T @ mix.T for own, mix in zip(by_sector.transpose(2, 0, 1), self.mixes, strict=True)
        ]
        return Twins(self.consumers, np.hstack(blocks))

    def demand(self, country: int, changes: Floats) -> Floats:
        """`H Δc` (eq. 14 and 15), for rows of changes in one country's consumption."""
        by_sector = changes @ self.mixes[country]
        return np.reshape(by_sector[:, None] * self.links.bought[country], (len(changes), -1))
