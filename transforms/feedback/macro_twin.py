"""The table's side of the twins: from final demand to output and incomes (eq. 16 to 18)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import xarray as xr

from whopays.catalog.study.feedback import HOUSEHOLDS
from whopays.kernels import Floats
from whopays.transforms.mrio.leontief import leontief_prices, leontief_quantities, price_model
from whopays.transforms.mrio.solver import LeontiefSolver

MOST_IN_DOUBLE = 3000  # sectors in the world


@dataclass(frozen=True)
class MacroTwin:
    """An input-output table, with the regions whose households respond to their income.

    A "country" is a position in `regions`. A vector of the table is a row that runs by region and
    then by sector.
    """

    cube: xr.Dataset
    solver: LeontiefSolver
    regions: Sequence[int]

    @classmethod
    def of(
        cls,
        cube: xr.Dataset,
        regions: Sequence[int],
        in_chunks: bool = False,
        client: Any | None = None,
    ) -> Self:
        """Factor the table. `in_chunks` and `client` are as for `price_model`."""
        # With this many vectors to solve for, double precision is quicker, where it fits.
        precision = np.float64 if cube["output"].size <= MOST_IN_DOUBLE else np.float32
        return cls(cube, price_model(cube, in_chunks, client, precision).solver, regions)

    def output_changes(self, final_demand: Floats) -> Floats:
        """Return `Δx = L Δf` (eq. 16) as relative changes, for rows of final demand in money."""
        return leontief_quantities(self.solver, final_demand)

    @cached_property
    def value_added(self) -> Floats:
        """Return output less purchases and any taxes and margins on those, by region and sector."""
        output = self.cube["output"].values
        primary = self.cube["primary_inputs"]
        is_paid_on_inputs = primary["primary_input"].isin(["product_taxes", "adjustments"]).values
        paid_on_inputs = primary.values[is_paid_on_inputs].sum(axis=0)
        purchases = self.solver.cost_of_inputs(np.ones((1, output.size))).reshape(output.shape)
        return np.where(output > 0, output - purchases - paid_on_inputs, 0.0)

    @cached_property
    def income_shares(self) -> Floats:
        """Return `k_y W_c` (eq. 17 and 18): each sector's share in each country's income."""
        shares = np.zeros((len(self.regions), *self.value_added.shape))
        for country, region in enumerate(self.regions):
            shares[country, region] = self.value_added[region] / self.value_added[region].sum()
        return shares.reshape(len(shares), -1)

    @cached_property
    def income_per_demand(self) -> Floats:
        """Return `V_f`: each country's relative income from one unit of money in final demand.

        It is the income in one unit of output times `L`, so the price equation gives it.
        """
        return leontief_prices(self.solver, self.income_shares * self.solver.per_output)

    @cached_property
    def household_demand(self) -> Floats:
        """Return households' demand in the table, by country, origin and sector."""
        demand = self.cube["final_demand"].sel(final_use=HOUSEHOLDS).values
        return np.ascontiguousarray(demand.transpose(2, 0, 1)[list(self.regions)])
