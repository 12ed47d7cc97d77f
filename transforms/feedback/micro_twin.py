"""The households' side of the twins: each country as one representative consumer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import polars as pl

from whopays.kernels import Floats, Ints
from whopays.transforms.demand.almost_ideal import AlmostIdeal
from whopays.transforms.demand.consumer import Consumers
from whopays.transforms.demand.response import Systems
from whopays.transforms.households.baskets import positions


@dataclass(frozen=True)
class TwinsCountry:
    """All that the twins need of one country. It holds households' sums, and no household.

    Attributes
    ----------
    basket
        A row for each of the survey's goods: its `coicop`, its group as `good`, what is `spent` on
        it, that spending `net` of taxes, and the emissions when it is `burnt`.
    price_changes
        Each `scenario`'s `price_change` for each good, in the basket's order.
    new_money
        A row for each `scenario`, with the fields of `FirstRoundChanges`.
    bridge
        The `share` of each `coicop` that goes to each `sector`.
    systems
        Its estimated demand systems, if it has any.
    """

    basket: pl.DataFrame
    price_changes: pl.DataFrame
    new_money: pl.DataFrame
    bridge: pl.DataFrame
    systems: Systems | None


class FirstRoundChanges(NamedTuple):
    """What a scenario does to a country's households before any feedback, beside moving prices."""

    spent: float  # what they spend of transfers and new incomes, over all spending
    received: float  # those transfers and new incomes, over all income
    burnt: float  # the change in the fuel that they burn, or NaN where the survey shows none


@dataclass(frozen=True)
class MicroTwin:
    """A country's households as one consumer, under one behaviour.

    Its goods are the demand system's groups, or else the survey's own.
    """

    country: TwinsCountry
    goods: Sequence[str]
    good_of_row: Ints  # for each row of the basket, its position among those goods
    budget_shares: Floats
    consumer: Consumers

    @classmethod
    def of(cls, country: TwinsCountry, behaviour: str, is_grouped: bool = False) -> Self:
        """Give the consumer the behaviour's demand system, or else constant budget shares.

        Constant shares need no groups, and have them only if `is_grouped`.
        """
        basket = country.basket
        system = country.systems.by_name.get(behaviour) if country.systems else None
        labels = basket["good" if system or is_grouped else "coicop"]
        goods = pl.Series(system.goods) if system else labels.unique().sort()
        good_of_row = positions(labels, goods)
        spent = basket["spent"].to_numpy()
        shares = np.bincount(good_of_row, spent, len(goods)) / spent.sum()
        preferences = (
            system.preferences_at(shares) if system else AlmostIdeal.cobb_douglas(len(goods))
        )
        consumer = Consumers(preferences, shares[None])
        return cls(country, goods.to_list(), good_of_row, shares, consumer)

    def price_changes(self, scenario: str) -> Floats:
        """Return each good's price change: the mean of its members', weighted by spending."""
        spent = self.country.basket["spent"].to_numpy()
        changes = self.country.price_changes.filter(scenario=scenario)["price_change"].to_numpy()
        totals = self._by_good(spent)
        return self._by_good(spent * changes) / np.where(totals > 0, totals, np.inf)

    def first_round(self, scenario: str) -> FirstRoundChanges:
        """Return the scenario's row of the country's `new_money`."""
        row = self.country.new_money.filter(scenario=scenario).row(0, named=True)
        return FirstRoundChanges(row["spent"], row["received"], row["burnt"])

    @property
    def net_shares(self) -> Floats:
        """Return each good's share in what households spend before taxes."""
        net = self._by_good(self.country.basket["net"])
        return np.asarray(net / net.sum())

    @property
    def fuel_shares(self) -> Floats:
        """Return each good's share in what households burn or, with no fuel, in what they spend."""
        burnt = self._by_good(self.country.basket["burnt"])
        return np.asarray(burnt / burnt.sum()) if burnt.any() else self.budget_shares

    def sector_mix(self, sectors: pl.Series) -> Floats:
        """Return `P`, goods by sectors: each good's share in what households buy of a sector.

        A sector that the bridge gives none of their goods follows all that they spend.
        """
        basket = self.country.basket
        bridge = self.country.bridge
        rows = positions(bridge["coicop"], basket["coicop"])
        amounts = basket["net"].to_numpy()[rows] * bridge["share"].to_numpy()
        sales = np.zeros((len(self.goods), len(sectors)))
        np.add.at(sales, (self.good_of_row[rows], positions(bridge["sector"], sectors)), amounts)
        sales = np.where(sales.sum(axis=0) > 0, sales, self.budget_shares[:, None])
        return np.asarray(sales / sales.sum(axis=0))

    def _by_good(self, values: Floats | pl.Series) -> Floats:
        """Add up the basket's rows for each of the consumer's goods."""
        return np.bincount(self.good_of_row, values, len(self.goods)).astype(np.float64)
