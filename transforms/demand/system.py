"""What every demand system takes and gives. Its goods are groups of the survey's."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol, Self

import polars as pl

from whopays.catalog import Notes, Tables
from whopays.catalog.demand import Demand
from whopays.kernels import Flags, Floats


@dataclass(frozen=True)
class Sample:
    """A budget survey's households that spend something, and nothing negative."""

    country: str
    currency: str | None
    goods: list[str]
    spent: Floats  # households by goods
    households: (
        pl.DataFrame
    )  # the survey's, with `equivalence_scale`, `household_type`, `above_median`


class Choices(NamedTuple):
    """By household. Both variations are of the prices alone, and positive for a loss."""

    quantities: Floats  # by good, over the baseline's
    compensating: Floats
    equivalent: Floats
    is_short: Flags  # whether it is below the least that the system holds it to need


class DemandSystem(Protocol):
    @classmethod
    def estimate(cls, sample: Sample, settings: Demand, notes: Notes) -> Tables:
        """`demand_parameters`, `elasticities`, and the `model` that `restored` takes."""

    @classmethod
    def restored(cls, model: pl.DataFrame) -> Self: ...

    def choose(
        self, households: pl.DataFrame, spent: Floats, prices: Floats, extra: Floats
    ) -> Choices:
        """At `prices` over the baseline's, with `extra` money beside what was `spent`.

        With no change a household buys what it did. Budgets add up, and no quantity is negative.
        """
