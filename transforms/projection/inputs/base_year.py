"""This module reads the base year's input-output table into the arrays that the model uses.

Money is in millions. A flow's axes are the buying region and the selling sector, and then the
origin, the user or both.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import xarray as xr

from whopays.kernels import Flags, Floats
from whopays.transforms.mrio.cubes import in_memory

FINAL_USERS = ("households", "government", "investment")
HOUSEHOLDS, GOVERNMENT, INVESTMENT = range(3)


@dataclass(frozen=True)
class BaseYearPurchases:
    """These are the purchases of the industries, or of the final users, at basic prices."""

    domestic: Floats  # by region, sector and user
    foreign: Floats  # by region, sector, origin and user; zero where the origin is the buyer
    taxes: Floats  # by region and user, on all that the user buys

    @classmethod
    def of(cls, flows: Floats, taxes: Floats) -> Self:
        """Split flows by origin, sector, destination and user into domestic and foreign ones."""
        foreign = np.ascontiguousarray(flows.transpose(2, 1, 0, 3))
        regions = np.arange(len(flows))
        domestic = foreign[regions, :, regions].copy()
        foreign[regions, :, regions] = 0
        buys_something = (domestic + foreign.sum(axis=2)).sum(axis=1) > 0
        return cls(domestic, foreign, taxes * buys_something)

    @cached_property
    def total(self) -> Floats:
        """Return the purchases from all origins, by region, sector and user."""
        return np.asarray(self.domestic + self.foreign.sum(axis=2))

    @property
    def tax_rates(self) -> Floats:
        """Return each user's taxes on products over its purchases."""
        bought = self.total.sum(axis=1)
        return np.asarray(self.taxes / np.where(bought > 0, bought, np.inf))


@dataclass(frozen=True)
class BaseYearTable:
    """This is the base year's table, in which supply equals use to the last digit."""

    output: Floats  # by region and sector
    industries: BaseYearPurchases
    final_users: BaseYearPurchases  # those of `FINAL_USERS`
    inventories: Floats  # by region, sector and origin
    other_demand: Floats  # all other final demand, by region, sector and origin
    other_taxes: Floats  # by region, on the inventories and the other demand
    production_taxes: Floats  # by region and sector
    compensation: Floats | None  # of employees, where the table has it
    margin_count: int  # of sectors with margins on imported inputs, which count as surplus

    @classmethod
    def of(cls, cube: xr.Dataset) -> Self:
        """Read a cube. A sector with no output neither buys nor sells."""
        output = cube["output"].values
        is_active = output > 0
        flows = in_memory(cube["intermediate"]) * is_active * is_active[:, :, None, None]
        named_uses = [*FINAL_USERS, "inventories"]
        final = cube["final_demand"].reindex(final_use=named_uses, fill_value=0).values
        final = final * is_active[:, :, None, None]
        other_demand = _other_demand(cube, flows, final, is_active)

        def primary_input(name: str) -> Floats:
            row = cube["primary_inputs"].reindex(primary_input=[name], fill_value=0)
            return np.asarray(row.values[0])

        final_taxes = cube["final_inputs"].reindex(primary_input=["product_taxes"], fill_value=0)[0]
        users_taxes = final_taxes.reindex(final_use=list(FINAL_USERS), fill_value=0).values
        compensation = primary_input("compensation") * is_active
        return cls(
            output=output,
            industries=BaseYearPurchases.of(flows, primary_input("product_taxes") * is_active),
            final_users=BaseYearPurchases.of(final[..., :-1], users_taxes),
            inventories=final[..., -1].transpose(2, 1, 0),
            other_demand=other_demand.transpose(2, 1, 0),
            other_taxes=final_taxes.values.sum(axis=1) - users_taxes.sum(axis=1),
            production_taxes=primary_input("production_taxes") * is_active,
            compensation=compensation if compensation.any() else None,
            margin_count=int(np.count_nonzero(primary_input("adjustments"))),
        )

    @cached_property
    def factor_income(self) -> Floats:
        """Return what labour and capital get, by region and sector."""
        bought = self.industries.total.sum(axis=1) + self.industries.taxes
        return np.asarray(self.output - bought - self.production_taxes)


def _other_demand(cube: xr.Dataset, flows: Floats, final: Floats, is_active: Flags) -> Floats:
    """Return the final demand that `final` leaves out, by origin, sector and destination.

    The domestic part also takes up whatever rounding the table has, so that supply equals use.
    """
    other = cube["final_demand"].values.sum(axis=3) * is_active[:, :, None] - final.sum(axis=3)
    output = cube["output"].values
    rounding = output - flows.sum(axis=(2, 3)) - final.sum(axis=(2, 3)) - other.sum(axis=2)
    regions = np.arange(len(output))
    other[regions, :, regions] += rounding
    return np.asarray(other)
