"""How households respond to one scenario under a demand system.

Within a group of goods a household keeps its own mix, so it has its own price for the group.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog.study.demand import systems_among
from whopays.kernels import Flags, Floats, Ints
from whopays.transforms.demand.entries import DemandEntry, entry_of
from whopays.transforms.demand.system import Choices, DemandSystem
from whopays.transforms.households.baskets import Spending, positions


@dataclass(frozen=True)
class Systems:
    """A country's estimated demand systems, and the groups of goods that they share."""

    by_name: Mapping[str, DemandSystem]
    names: pl.Series  # of the groups, in alphabetical order
    groups: Ints  # for each of the survey's goods, the position of its group among those

    @classmethod
    def restore(cls, groups: pl.DataFrame, models: Mapping[str, pl.DataFrame]) -> Self:
        """Return the systems from the table `demand_groups`, and each one's model by its name."""
        systems = {
            name: entry_of(name, DemandEntry).restore(models[name])
            for name in systems_among(models)
        }
        names = groups["good"].unique().sort()
        return cls(systems, names, positions(groups["good"], names))


@dataclass(frozen=True)
class Response:
    """Households that face one scenario's prices, by group of goods, under a demand system."""

    system: DemandSystem
    people: pl.DataFrame  # a row for each household
    follows: Flags  # whether a household follows the system. The others keep their quantities
    spent: Floats  # households by groups, at the baseline
    prices: Floats  # households by groups, over the baseline's
    # Kinds of amount, such as VAT, by households by groups, at new prices and old quantities.
    amounts: Floats

    @classmethod
    def of(
        cls,
        systems: Systems,
        name: str,
        people: pl.DataFrame,
        spending: Spending,
        follows: Flags,
        price_change: Floats,
        shares: Floats,
    ) -> Self:
        """Sum the households' spending by group, for the system of this name.

        `price_change` is by good. `shares` is kinds of amount by goods, and has each kind's part in
        one unit of spending at the new prices.
        """
        # For one unit of baseline spending on a good: itself, its extra cost, and each amount.
        rates = np.vstack([np.ones_like(price_change), price_change, shares * (1 + price_change)])
        membership = np.eye(len(systems.names))[systems.groups].T  # groups by goods
        sums = spending.sums(membership[:, None] * rates).transpose(1, 2, 0)
        spent = sums[0]
        extra_cost = sums[1]
        prices = 1 + extra_cost / np.where(spent != 0, spent, np.inf)
        # Refunds inside a group can leave it with no price that means anything.
        has_prices = (prices > 0).all(axis=1) & ((spent != 0) | (extra_cost == 0)).all(axis=1)
        return cls(systems.by_name[name], people, follows & has_prices, spent, prices, sums[2:])

    def choose(self, extra: Floats) -> Choices:
        """Return the households' choices when each has this `extra` money to spend."""
        # A system leaves alone a household that spends nothing.
        spent = np.where(self.follows[:, None], self.spent, 0.0)
        return self.system.choose(self.people, spent, self.prices, extra)

    def induced(self, quantities: Floats) -> Floats:
        """Return what a move to these quantities adds to each kind of amount, by household."""
        added: Floats = np.einsum("khg,hg->kh", self.amounts, quantities - 1)
        return added
