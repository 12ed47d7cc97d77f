"""One country's households as the twins' consumer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import Tables
from whopays.kernels import Floats, Ints
from whopays.transforms.demand.almost_ideal import AlmostIdeal
from whopays.transforms.demand.consumer import Consumers
from whopays.transforms.demand.response import Systems
from whopays.transforms.households.baskets import positions


@dataclass(frozen=True)
class Spender:
    """A country under one behaviour. Its goods are the demand's groups, or the survey's own."""

    tables: Tables
    goods: Sequence[str]
    members: Ints  # the place among them of each of the survey's goods
    consumer: Consumers

    @classmethod
    def of(cls, tables: Tables, behaviour: str, is_grouped: bool = False) -> Self:
        """Constant shares need no groups, and have them only if `is_grouped`."""
        basket = tables["basket"]
        systems = Systems.of(tables if "demand_groups" in tables else None)
        system = systems.by_name.get(behaviour) if systems else None
        labels = basket["good" if system or is_grouped else "coicop"]
        goods = pl.Series(system.goods) if system else labels.unique().sort()
        members = positions(labels, goods)
        shares = (
            np.bincount(members, basket["spent"], len(goods)) / basket["spent"].to_numpy().sum()
        )
        preferences = (
            system.preferences_at(shares) if system else AlmostIdeal.cobb_douglas(len(goods))
        )
        return cls(tables, goods.to_list(), members, Consumers(preferences, shares[None]))

    def _summed(self, values: Floats | pl.Series) -> Floats:
        return np.bincount(self.members, values, len(self.goods)).astype(np.float64)

    def price_changes(self, scenario: str) -> Floats:
        spent = self.tables["basket"]["spent"].to_numpy()
        changes = self.tables["price_changes"].filter(scenario=scenario)["price_change"].to_numpy()
        totals = self._summed(spent)
        return self._summed(spent * changes) / np.where(totals > 0, totals, np.inf)

    def new_money(self, scenario: str) -> tuple[float, ...]:
        """Spent, received, and burnt."""
        return self.tables["new_money"].filter(scenario=scenario).row(0)[1:]

    @property
    def net_shares(self) -> Floats:
        """In what households spend, before taxes."""
        net = self._summed(self.tables["basket"]["net"])
        return np.asarray(net / net.sum())

    @property
    def fuel_shares(self) -> Floats:
        """In what households burn or, where the survey shows no fuel, in what they spend."""
        burnt = self._summed(self.tables["basket"]["burnt"])
        return np.asarray(burnt / burnt.sum() if burnt.any() else self.consumer.own[0])

    def mix(self, sectors: pl.Series) -> Floats:
        """Goods by sectors: each good's share in what households buy of a sector.

        A sector that the bridge gives none of their goods follows all that they spend.
        """
        basket, bridge = self.tables["basket"], self.tables["bridge"]
        goods = positions(bridge["coicop"], basket["coicop"])
        sold = np.zeros((len(self.goods), len(sectors)))
        amounts = basket["net"].to_numpy()[goods] * bridge["share"].to_numpy()
        np.add.at(sold, (self.members[goods], positions(bridge["sector"], sectors)), amounts)
        sold = np.where(sold.sum(axis=0) > 0, sold, self.consumer.own.T)
        return np.asarray(sold / sold.sum(axis=0))
