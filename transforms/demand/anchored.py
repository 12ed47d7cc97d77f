"""A representative household's preferences, as every household's behaviour and welfare."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np
import polars as pl

from whopays.catalog import InputError, Problem
from whopays.kernels import Flags, Floats, Ints
from whopays.transforms.demand.allocation import LogLinear
from whopays.transforms.demand.almost_ideal import AlmostIdeal
from whopays.transforms.demand.consumer import Consumers
from whopays.transforms.demand.intra_budget import IntraBudget
from whopays.transforms.demand.system import Choices, Estimates, Preferences

MAX_STEPS = 200
TOLERANCE = 1e-13  # of a log cost of living
NUDGE = 1e-6  # of the change in prices
RISING = 0.01  # a compensated elasticity that is more than nothing

_KINDS: dict[str, Callable[..., Preferences]] = {
    kind.__name__: kind for kind in (AlmostIdeal, IntraBudget, LogLinear)
}


def model_of(estimates: Estimates) -> pl.DataFrame:
    """The preferences as a table of their fields, for `Anchored.restored`."""
    preferences: Any = estimates.preferences
    rows = [
        (
            type(preferences).__name__,
            estimates.goods,
            name,
            list(np.shape(own)),
            np.ravel(own).astype(float).tolist(),
        )
        for name, own in asdict(preferences).items()
    ]
    schema = {
        "kind": pl.String(),
        "goods": pl.List(pl.String),
        "field": pl.String(),
        "shape": pl.List(pl.Int64),
        "values": pl.List(pl.Float64),
    }
    return pl.DataFrame(rows, schema, orient="row")


@dataclass(frozen=True)
class Anchored:
    preferences: Preferences
    goods: Sequence[str]

    @classmethod
    def restored(cls, model: pl.DataFrame) -> Self:
        rows = model.select("field", "shape", "values").iter_rows()
        fields = {name: np.reshape(values, shape) for name, shape, values in rows}
        return cls(_KINDS[model["kind"][0]](**fields), model["goods"][0].to_list())

    def preferences_at(self, shares: Floats | None) -> Preferences:
        return self.preferences

    @property
    def _theirs(self) -> Ints:
        """Where each of the preferences' goods stands among households'."""
        return np.argsort(np.argsort(self.goods))

    def _facing(self, spent: Floats, prices: Floats) -> tuple[Consumers, Floats]:
        """Households that buy something, and their log prices, in the preferences' order.

        What one does not buy moves with what it does, and so is no cheaper or dearer.
        """
        bought, logs = spent[:, self._theirs].clip(0), np.log(prices[:, self._theirs])
        own = bought / bought.sum(axis=1, keepdims=True)
        return Consumers(self.preferences, own), np.where(
            own > 0, logs, (own * logs).sum(axis=1, keepdims=True)
        )

    def responses(self, households: pl.DataFrame, spent: Floats) -> Floats:
        ones, ours = np.ones(spent.shape), np.argsort(self.goods)
        consumers, _ = self._facing(spent, ones)
        to_prices, to_budget = consumers.derivatives(ones, ones[:, 0])
        own = consumers.own[:, None]
        to_prices = (
            to_prices * (own > 0) + (to_prices * (own == 0)).sum(axis=2, keepdims=True) * own
        )
        return np.dstack([to_prices[:, ours][..., ours], to_budget[:, ours]])

    def is_irregular(self, spent: Floats, prices: Floats) -> Flags:
        flags = np.zeros(len(spent), bool)
        rows = (spent > 0).any(axis=1)
        consumers, logs = self._facing(spent[rows], prices[rows])
        logs -= (consumers.own * logs).sum(axis=1, keepdims=True)  # only relative prices matter
        for at in (np.ones(logs.shape), np.exp(logs)):
            shares = consumers.shares(at, budget := np.ones(len(at)))
            moved = at * np.exp(NUDGE * logs), budget + NUDGE * (shares * logs).sum(axis=1)
            change = consumers.quantities(*moved) - consumers.quantities(at, budget)
            flags[rows] |= (consumers.own * at * change * logs).sum(axis=1) / NUDGE > RISING * (
                shares * logs**2
            ).sum(axis=1) + 1e-8
        return flags

    def choose(
        self, households: pl.DataFrame, spent: Floats, prices: Floats, extra: Floats
    ) -> Choices:
        choices = Choices(
            np.ones(spent.shape),
            np.zeros(len(spent)),
            np.zeros(len(spent)),
            np.zeros(len(spent), bool),
        )
        has_moved = ((prices != 1) & (spent != 0)).any(axis=1)
        rows = (spent > 0).any(axis=1) & (has_moved | (extra != 0))
        spent, prices = spent[rows], prices[rows]
        total, sold = spent.clip(0).sum(axis=1), (spent.clip(max=0) * (prices - 1)).sum(axis=1)
        consumers, logs = self._facing(spent, prices)
        own = consumers.own
        prices = np.exp(logs)
        budget = np.maximum(1 + (extra[rows] - sold) / total, 0)
        quantities = np.where(own > 0, consumers.quantities(prices, budget), 1)
        choices.quantities[rows] = quantities[:, np.argsort(self.goods)]

        def index(before: Floats, after: Floats) -> Floats:
            """Törnqvist's, in logs, between two baskets that are as good as each other."""
            return np.asarray(((before + after) * logs).sum(axis=1) / 2)

        left = np.maximum(1 - sold / total, 0)
        chosen, ones = consumers.shares(prices, left), np.ones(own.shape)
        cost = _settled(lambda c: index(own, consumers.shares(prices, np.exp(c))), index(own, own))
        loss = _settled(lambda c: index(consumers.shares(ones, left * np.exp(-c)), chosen), cost)
        choices.compensating[rows] = total * np.expm1(cost) + sold
        choices.equivalent[rows] = total * (1 - left * np.exp(-loss))
        return choices


def _settled(step: Callable[[Floats], Floats], start: Floats) -> Floats:
    """Each household stops on its own, so that its result does not depend on the others'."""
    value, is_open = start, np.ones(len(start), bool)
    for _ in range(MAX_STEPS):
        value, previous = np.where(is_open, step(value), value), value
        if not (is_open := np.abs(value - previous) > TOLERANCE).any():
            return value
    message = "has a price change too large for its demand system. Use les, or constant shares."
    raise InputError(Problem(message, key=("scenarios",)))
