"""What every demand system takes and gives. Its goods are groups of the survey's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol, Self

import numpy as np
import polars as pl

from whopays.kernels import Flags, Floats


@dataclass(frozen=True)
class Sample:
    """A budget survey's households that spend something, and nothing negative."""

    country: str
    currency: str | None
    goods: list[str]
    spent: Floats  # households by goods
    # The survey's, with `equivalence_scale`, `household_type` and `above_median`.
    households: pl.DataFrame


class Choices(NamedTuple):
    """By household. Both variations are of the prices alone, and positive for a loss."""

    quantities: Floats  # by good, over the baseline's
    compensating: Floats
    equivalent: Floats
    is_short: Flags  # whether it is below the least that the system holds it to need


class DemandSystem(Protocol):
    """A behaviour, from the `model` table that its estimation left."""

    @property
    def goods(self) -> Sequence[str]:
        """In the order of its preferences. Households' goods are in alphabetical order."""

    @classmethod
    def restored(cls, model: pl.DataFrame) -> Self: ...

    def choose(
        self, households: pl.DataFrame, spent: Floats, prices: Floats, extra: Floats
    ) -> Choices:
        """At `prices` over the baseline's, with `extra` money beside what was `spent`.

        With no change a household buys what it did. Budgets add up, and no quantity is negative.
        """

    def responses(self, households: pl.DataFrame, spent: Floats) -> Floats:
        """Each one's baseline elasticities: by good, to each price and last to the budget."""

    def is_irregular(self, spent: Floats, prices: Floats) -> Flags:
        """Whether its compensated demand moves with these prices, at the start or at the end."""

    def preferences_at(self, shares: Floats | None) -> "Preferences":
        """Those of a whole country that has these budget shares, or else the estimates' own."""


class Preferences(Protocol):
    """A representative household. Prices and its budget are 1 at the baseline, and come by row."""

    @property
    def baseline(self) -> Floats:
        """Its budget shares there."""

    def shares(self, prices: Floats, budget: Floats) -> Floats:
        """Rows by goods. Each row adds up to 1. Far from the baseline a share may be negative."""

    def share_derivatives(self, prices: Floats, budget: Floats) -> tuple[Floats, Floats]:
        """To each log price, as rows by goods by prices; and to the log budget."""


@dataclass(frozen=True)
class Series:
    """A country's consumption over consecutive periods."""

    periods: list[str]
    goods: list[str]
    spent: Floats  # periods by goods, all positive
    prices: Floats
    covariates: dict[str, Floats]  # by period, such as population


@dataclass(frozen=True)
class Estimates:
    """A system's results. The frames have their tables' columns, without `country` and `system`."""

    goods: list[str]
    preferences: Preferences
    parameters: pl.DataFrame  # parameter, good, other, value, standard_error
    elasticities: pl.DataFrame  # kind, good, other, value, standard_error
    statistics: pl.DataFrame  # statistic, good, value, p_value: of fit, stability and tests
    paths: pl.DataFrame | None = None  # kind, good, other, period, value: elasticities over time
    # From their sampling distribution.
    draw: Callable[[np.random.Generator], Preferences] | None = None


def normal_draws(covariance: Floats) -> Callable[[np.random.Generator], Floats]:
    """Around zero. The symmetric root is unique, and copes with restricted parameters."""
    scales = np.sqrt(np.diag(covariance).clip(0))
    safe = np.where(scales > 0, scales, 1)
    sizes, directions = np.linalg.eigh(covariance / np.outer(safe, safe))
    root = scales[:, None] * (directions * np.sqrt(sizes.clip(0))) @ directions.T
    return lambda rng: np.asarray(root @ rng.standard_normal(len(root)))
