"""The base year's table, as the model reads it. Money is in millions.

A flow's axes are the buying region, the selling sector, any origin, and any user.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import xarray as xr

from whopays.catalog import Notes
from whopays.kernels import Floats
from whopays.transforms.mrio.balance import in_memory

FINAL_USERS = ("households", "government", "investment")
HOUSEHOLDS, GOVERNMENT, INVESTMENT = range(3)


@dataclass(frozen=True)
class Purchases:
    """Of some users, at basic prices."""

    domestic: Floats
    foreign: Floats  # by origin, with none from the buyer's own
    taxes: Floats  # on all that each user buys

    @classmethod
    def of(cls, flows: Floats, taxes: Floats) -> Self:
        """`flows` has the cube's axes."""
        foreign, regions = np.ascontiguousarray(flows.transpose(2, 1, 0, 3)), np.arange(len(flows))
        domestic = foreign[regions, :, regions].copy()
        foreign[regions, :, regions] = 0
        own = cls(domestic, foreign, taxes)
        return cls(domestic, foreign, taxes * (own.total.sum(axis=1) > 0))

    @cached_property
    def total(self) -> Floats:
        return np.asarray(self.domestic + self.foreign.sum(axis=2))

    @property
    def tax_rates(self) -> Floats:
        bought = self.total.sum(axis=1)
        return np.asarray(self.taxes / np.where(bought > 0, bought, np.inf))


@dataclass(frozen=True)
class Table:
    output: Floats
    industries: Purchases
    finals: Purchases  # of `FINAL_USERS`
    inventories: Floats  # by origin
    other: Floats  # all other final demand, by origin
    other_taxes: Floats
    production_taxes: Floats
    compensation: Floats | None

    @classmethod
    def of(cls, cube: xr.Dataset, notes: Notes) -> Self:
        output = cube["output"].values
        is_active = output > 0
        flows = in_memory(cube["intermediate"]) * is_active * is_active[:, :, None, None]
        final = (
            cube["final_demand"]
            .reindex(final_use=[*FINAL_USERS, "inventories"], fill_value=0)
            .values
        )
        final = final * is_active[:, :, None, None]
        # So that supply equals use to the last digit, whatever rounding the table has.
        rest = cube["final_demand"].values.sum(axis=3) * is_active[:, :, None] - final.sum(axis=3)
        regions = np.arange(len(output))
        rest[regions, :, regions] += (
            output - flows.sum(axis=(2, 3)) - final.sum(axis=(2, 3)) - rest.sum(axis=2)
        )
        primary = (
            cube["primary_inputs"]
            .reindex(
                primary_input=["product_taxes", "production_taxes", "compensation"], fill_value=0
            )
            .values
            * is_active
        )
        taxes = cube["final_inputs"].reindex(primary_input=["product_taxes"], fill_value=0)[0]
        on_users = taxes.reindex(final_use=list(FINAL_USERS), fill_value=0).values
        message = (
            "The table's margins on imported inputs, which no sector sells. They count as surplus."
        )
        adjustments = cube["primary_inputs"].reindex(primary_input=["adjustments"], fill_value=0)
        notes.info("table_margins", np.count_nonzero(adjustments), message)
        return cls(
            output,
            Purchases.of(flows, primary[0]),
            Purchases.of(final[..., :-1], on_users),
            final[..., -1].transpose(2, 1, 0),
            rest.transpose(2, 1, 0),
            taxes.values.sum(axis=1) - on_users.sum(axis=1),
            primary[1],
            primary[2] if primary[2].any() else None,
        )

    @cached_property
    def factor_income(self) -> Floats:
        """What labour and capital get."""
        bought = self.industries.total.sum(axis=1) + self.industries.taxes
        return np.asarray(self.output - bought - self.production_taxes)
