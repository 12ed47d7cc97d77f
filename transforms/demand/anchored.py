"""A representative household's preferences, as every household's behaviour and welfare."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np
import polars as pl

from whopays.catalog import InputError, Problem
from whopays.kernels import Flags, Floats, Ints
from whopays.transforms.demand.consumer import Consumers
from whopays.transforms.demand.system import Choices, Preferences

MAX_STEPS = 200
TOLERANCE = 1e-13  # of a log cost of living
NUDGE = 1e-6  # the part of the change in prices over which a slope is measured
RISING = 0.01  # a compensated elasticity that is more than nothing

_MODEL_SCHEMA = {
    "kind": pl.String(),
    "goods": pl.List(pl.String),
    "field": pl.String(),
    "shape": pl.List(pl.Int64),
    "values": pl.List(pl.Float64),
}


@dataclass(frozen=True)
class AnchoredSystem:
    """A `DemandSystem` in which each household responds from its own baseline budget shares.

    `Consumers` says how those shares follow the representative household's.
    """

    preferences: Preferences
    goods: Sequence[str]

    def to_table(self) -> pl.DataFrame:
        """Return a table with a row for each field of the preferences."""
        preferences: Any = self.preferences
        kind = type(preferences).__name__
        rows = []
        for name, array in asdict(preferences).items():
            values = np.ravel(array).astype(float).tolist()
            rows.append((kind, list(self.goods), name, list(np.shape(array)), values))
        return pl.DataFrame(rows, _MODEL_SCHEMA, orient="row")

    @classmethod
    def from_table(cls, model: pl.DataFrame, preferences: Callable[..., Preferences]) -> Self:
        """Return the system that gave this table, with preferences of this class."""
        fields = {
            name: np.reshape(values, shape) if shape else values[0]
            for name, shape, values in model.select("field", "shape", "values").iter_rows()
        }
        return cls(preferences(**fields), model["goods"][0].to_list())

    def preferences_at(self, shares: Floats | None) -> Preferences:
        """Return the preferences, which are the same whatever a country's shares are."""
        return self.preferences

    def choose(
        self, households: pl.DataFrame, spent: Floats, prices: Floats, extra: Floats
    ) -> Choices:
        """Return each household's quantities, and its compensating and equivalent variations."""
        choices = Choices(
            quantities=np.ones(spent.shape),
            compensating=np.zeros(len(spent)),
            equivalent=np.zeros(len(spent)),
            is_short=np.zeros(len(spent), bool),
        )
        has_new_prices = ((prices != 1) & (spent != 0)).any(axis=1)
        responds = (spent > 0).any(axis=1) & (has_new_prices | (extra != 0))
        spent = spent[responds]
        prices = prices[responds]
        total = spent.clip(0).sum(axis=1)
        # Negative spending is a sale, and the household goes on selling.
        sales_cost = (spent.clip(max=0) * (prices - 1)).sum(axis=1)
        consumers, log_prices = self._consumers(spent, prices)

        budget = np.maximum(1 + (extra[responds] - sales_cost) / total, 0)
        quantities = consumers.quantities(np.exp(log_prices), budget)
        quantities = np.where(consumers.baseline_shares > 0, quantities, 1)
        choices.quantities[responds] = quantities[:, self._to_alphabetical]

        # Both variations are of the prices alone, so they leave the extra money out.
        uncompensated_budget = np.maximum(1 - sales_cost / total, 0)
        cost_at_old_utility = _cost_of_living_at_old_utility(consumers, log_prices)
        cost_at_new_utility = _cost_of_living_at_new_utility(
            consumers, log_prices, uncompensated_budget, start=cost_at_old_utility
        )
        equivalent_budget = uncompensated_budget * np.exp(-cost_at_new_utility)
        choices.compensating[responds] = total * np.expm1(cost_at_old_utility) + sales_cost
        choices.equivalent[responds] = total * (1 - equivalent_budget)
        return choices

    def household_elasticities(self, households: pl.DataFrame, spent: Floats) -> Floats:
        """Return each household's baseline elasticities to each price, and last to the budget."""
        ones = np.ones(spent.shape)
        consumers, _ = self._consumers(spent, ones)
        to_prices, to_budget = consumers.derivatives(ones, ones[:, 0])
        # The price of what a household does not buy moves with the prices of what it does.
        shares = consumers.baseline_shares[:, None]
        through_unbought = np.where(shares == 0, to_prices, 0).sum(axis=2, keepdims=True)
        to_prices = np.where(shares > 0, to_prices, 0) + through_unbought * shares
        order = self._to_alphabetical
        return np.dstack([to_prices[:, order][..., order], to_budget[:, order]])

    def is_irregular(self, spent: Floats, prices: Floats) -> Flags:
        """Return whether compensated demand rises for what gets dearer, at old or new prices."""
        buys = (spent > 0).any(axis=1)
        consumers, log_prices = self._consumers(spent[buys], prices[buys])
        # Only relative prices matter.
        log_prices -= (consumers.baseline_shares * log_prices).sum(axis=1, keepdims=True)
        at_old_prices = _rises_with_prices(consumers, np.ones(log_prices.shape), log_prices)
        at_new_prices = _rises_with_prices(consumers, np.exp(log_prices), log_prices)
        is_irregular = np.zeros(len(spent), bool)
        is_irregular[buys] = at_old_prices | at_new_prices
        return is_irregular

    @property
    def _to_alphabetical(self) -> Ints:
        """The index that puts the preferences' goods in the households' order."""
        return np.argsort(self.goods)

    def _consumers(self, spent: Floats, prices: Floats) -> tuple[Consumers, Floats]:
        """Return households that buy something, and their log prices, in the preferences' order.

        The price of what a household does not buy moves with the mean of what it does, so that it
        is no cheaper or dearer.
        """
        order = np.argsort(self._to_alphabetical)
        bought = spent[:, order].clip(0)
        log_prices = np.log(prices[:, order])
        shares = bought / bought.sum(axis=1, keepdims=True)
        mean_log_price = (shares * log_prices).sum(axis=1, keepdims=True)
        return Consumers(self.preferences, shares), np.where(shares > 0, log_prices, mean_log_price)


def tornqvist_index(old_shares: Floats, new_shares: Floats, log_prices: Floats) -> Floats:
    """Return the log of Törnqvist's price index, `Σ (w0 + w1) / 2 ln r`, for each household."""
    return np.asarray(((old_shares + new_shares) * log_prices).sum(axis=1) / 2)


def _cost_of_living_at_old_utility(consumers: Consumers, log_prices: Floats) -> Floats:
    """Return the log rise `c` in the cost of the baseline's utility.

    It is the Törnqvist index between the baseline's basket, and the equally good one that the
    budget `exp(c)` buys at the new prices. The compensating variation is `E (exp(c) - 1)`.
    """
    prices = np.exp(log_prices)
    old_shares = consumers.baseline_shares

    def index(log_cost: Floats) -> Floats:
        return tornqvist_index(old_shares, consumers.shares(prices, np.exp(log_cost)), log_prices)

    return _fixed_point(index, tornqvist_index(old_shares, old_shares, log_prices))


def _cost_of_living_at_new_utility(
    consumers: Consumers, log_prices: Floats, budget: Floats, start: Floats
) -> Floats:
    """Return the log rise `c` in the cost of the utility that `budget` gives at the new prices.

    It is the Törnqvist index between that basket, and the equally good one that `budget / exp(c)`
    buys at the old prices. The equivalent variation is `E (1 - budget / exp(c))`.
    """
    new_shares = consumers.shares(np.exp(log_prices), budget)
    old_prices = np.ones(log_prices.shape)

    def index(log_cost: Floats) -> Floats:
        old_shares = consumers.shares(old_prices, budget * np.exp(-log_cost))
        return tornqvist_index(old_shares, new_shares, log_prices)

    return _fixed_point(index, start)


def _fixed_point(step: Callable[[Floats], Floats], start: Floats) -> Floats:
    """Return the values that `step` leaves as they are.

    Each household stops by itself, so that its result does not depend on the others'.
    """
    values = start
    is_moving = np.ones(len(start), bool)
    for _ in range(MAX_STEPS):
        previous = values
        values = np.where(is_moving, step(previous), previous)
        is_moving = np.abs(values - previous) > TOLERANCE
        if not is_moving.any():
            return values
    message = "has a price change too large for its demand system. Use les, or constant shares."
    raise InputError(Problem(message, key=("scenarios",)))


def _rises_with_prices(consumers: Consumers, prices: Floats, direction: Floats) -> Flags:
    """Return whether demand follows a small, compensated step of log prices in this direction."""
    budget = np.ones(len(prices))
    shares = consumers.shares(prices, budget)
    nudged_prices = prices * np.exp(NUDGE * direction)
    nudged_budget = budget + NUDGE * (shares * direction).sum(axis=1)
    before = consumers.quantities(prices, budget)
    after = consumers.quantities(nudged_prices, nudged_budget)
    slope = (consumers.baseline_shares * prices * (after - before) * direction).sum(axis=1) / NUDGE
    return np.asarray(slope > RISING * (shares * direction**2).sum(axis=1) + 1e-8)
