"""How households respond to one scenario under a demand system.

Within a group of goods a household keeps its own mix, so the group's price is its own too.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import Tables
from whopays.catalog.study.demand import SYSTEMS, SystemName, model_name
from whopays.catalog.tables.schemas import conform
from whopays.kernels import Flags, Floats, Ints, Outcomes
from whopays.transforms.demand.anchored import Anchored
from whopays.transforms.demand.les import LinearExpenditure
from whopays.transforms.demand.system import Choices, DemandSystem
from whopays.transforms.households.baskets import Spending, positions


def restored(name: SystemName, model: pl.DataFrame) -> DemandSystem:
    return (LinearExpenditure if name == "les" else Anchored).restored(model)


@dataclass(frozen=True)
class Systems:
    """A country's estimated demand systems."""

    by_name: Mapping[str, DemandSystem]
    names: pl.Series  # of the groups
    groups: Ints  # each good's

    @classmethod
    def of(cls, estimated: Tables | None) -> Self | None:
        if estimated is None:
            return None
        groups = estimated["demand_groups"]["good"]
        systems: dict[str, DemandSystem] = {
            name: restored(name, estimated[model_name(name)])
            for name in SYSTEMS
            if model_name(name) in estimated
        }
        names = groups.unique().sort()
        return cls(systems, names, positions(groups, names))


@dataclass(frozen=True)
class Response:
    system: DemandSystem
    people: pl.DataFrame
    follows: Flags  # the others keep their quantities
    spent: Floats  # households by groups, at the baseline
    prices: Floats
    amounts: Floats  # kinds by households by groups, at the new prices and the old quantities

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
        """`shares` has each kind of amount in one unit of spending at the new prices."""
        rates = np.vstack([np.ones_like(price_change), price_change, shares * (1 + price_change)])
        members = np.eye(len(systems.names))[systems.groups].T
        sums = spending.sums(members[:, None] * rates).transpose(1, 2, 0)
        spent, cost = sums[:2]
        prices = 1 + cost / np.where(spent != 0, spent, np.inf)
        # Refunds inside a group can leave it with no price that means anything.
        follows = follows & (prices > 0).all(axis=1) & ((spent != 0) | (cost == 0)).all(axis=1)
        return cls(systems.by_name[name], people, follows, spent, prices, sums[2:])

    def choose(self, extra: Floats) -> Choices:
        return self.system.choose(
            self.people, self.spent * self.follows[:, None], self.prices, extra
        )

    def induced(self, quantities: Floats) -> Floats:
        """What the change in quantities adds to each kind of amount."""
        added: Floats = np.einsum("khg,hg->kh", self.amounts, quantities - 1)
        return added


@dataclass(frozen=True)
class Responded:
    """What a response changes in the results at constant quantities."""

    follows: Flags
    moved: Floats  # households by groups: quantities over the baseline's, NaN where it buys none
    amounts: Floats  # by kind
    spending: Floats
    variations: Floats  # as `WELFARE_PARTS`

    @classmethod
    def of(cls, response: Response, extra: Floats, fixed_basket_cost: Floats) -> Self:
        quantities, compensating, equivalent, _ = response.choose(extra)
        parts = [compensating, equivalent, fixed_basket_cost, compensating - fixed_basket_cost]
        return cls(
            response.follows,
            np.where(response.follows[:, None] & (response.spent != 0), quantities, np.nan),
            response.induced(quantities),
            (response.spent * response.prices * (quantities - 1)).sum(axis=1),
            np.where(response.follows, parts, np.nan),
        )

    def amend(self, outcomes: Outcomes, s: int, baseline_spending: Floats) -> None:
        outcomes.amounts[:, s] += self.amounts
        outcomes.expenditure[s] += self.spending
        outcomes.gain[s, self.follows] -= self.variations[-1, self.follows]
        outcomes.welfare[s, self.follows] = (baseline_spending + outcomes.gain[s])[self.follows]

    def table(
        self, people: pl.DataFrame, groups: pl.Series, scenario: str, country: str
    ) -> pl.DataFrame:
        rows, columns = np.nonzero(~np.isnan(self.moved))
        table = {
            "household_id": people["household_id"].gather(rows),
            "good": groups.gather(columns),
            "quantity_change": self.moved[rows, columns] - 1,
        }
        return conform(
            "household_responses", pl.DataFrame(table), scenario=scenario, country=country
        )
