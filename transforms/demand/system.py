"""What every demand system takes and gives. Its goods are groups of the survey's goods."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
import polars as pl

from whopays.catalog import Notes
from whopays.kernels import Flags, Floats


@dataclass(frozen=True)
class BudgetSample:
    """The households of a budget survey that have a weight, spend something and sell nothing."""

    country: str
    currency: str | None
    goods: list[str]  # in alphabetical order
    spent: Floats  # households by goods
    # The survey's columns, with `equivalence_scale`, `household_type` and `above_median`.
    households: pl.DataFrame
    left_out: int = 0  # how many households had no spending, or negative spending on a good

    @property
    def aggregate_shares(self) -> Floats:
        """Each good's share in the weighted spending of all households."""
        totals = self.households["weight"].to_numpy() @ self.spent
        return np.asarray(totals / totals.sum())


@dataclass(frozen=True)
class ConsumptionSeries:
    """A country's spending and prices over consecutive periods."""

    periods: list[str]
    goods: list[str]
    spent: Floats  # periods by goods, all positive
    prices: Floats  # likewise
    covariates: dict[str, Floats]  # each by period, such as population

    @property
    def shares(self) -> Floats:
        """The budget shares, as periods by goods."""
        return np.asarray(self.spent / self.spent.sum(axis=1, keepdims=True))


class Preferences(Protocol):
    """A representative household's budget shares, at any prices and budget.

    It is a protocol: any class with `baseline`, `shares` and `share_derivatives` will do.

    Prices and the budget are 1 at the baseline. `prices` has a row of goods for each case, and
    `budget` a number for each. To be stored, preferences must be a dataclass whose fields are all
    numbers or arrays of numbers.

    - `baseline` is the budget shares at the baseline.
    - `shares(prices, budget)` returns the shares, as cases by goods.
    - `share_derivatives(prices, budget)` returns their derivatives to the log prices, as cases by
      goods by prices, and to the log budget, as cases by goods.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> import numpy as np
    >>> from whopays.extensions import Preferences
    >>> @dataclass(frozen=True)
    ... class CobbDouglas:
    ...     baseline: np.ndarray
    ...
    ...     def shares(self, prices, budget):
    ...         return np.tile(self.baseline, (len(prices), 1))
    ...
    ...     def share_derivatives(self, prices, budget):
    ...         cases, goods = prices.shape
    ...         return np.zeros((cases, goods, goods)), np.zeros((cases, goods))
    >>> preferences: Preferences = CobbDouglas(np.array([0.25, 0.75]))
    >>> preferences.shares(np.array([[2.0, 1.0]]), np.ones(1)).tolist()
    [[0.25, 0.75]]
    """

    @property
    def baseline(self) -> Floats:
        """The budget shares at the baseline."""

    def shares(self, prices: Floats, budget: Floats) -> Floats:
        """Return the shares, as cases by goods. Each row adds up to 1.

        Far from the baseline, a share may be negative.
        """

    def share_derivatives(self, prices: Floats, budget: Floats) -> tuple[Floats, Floats]:
        """Return the shares' derivatives to the log prices, and to the log budget.

        The first is cases by goods by prices, and the second is cases by goods.
        """


class Choices(NamedTuple):
    """What each household buys at new prices, and what those prices cost it.

    Both variations are of the prices alone, and are positive for a loss.
    """

    quantities: Floats  # households by goods, over the baseline's
    compensating: Floats  # the compensating variation
    equivalent: Floats  # the equivalent variation
    is_short: Flags  # whether it cannot afford the least that the system holds it to need


class DemandSystem(Protocol):
    """An estimated system, as the behaviour of every household.

    `spent` and `prices` are households by goods, with the goods in alphabetical order.
    """

    @property
    def goods(self) -> Sequence[str]:
        """The goods in the order of the system's `Preferences`, which need not be alphabetical."""

    def to_table(self) -> pl.DataFrame:
        """Return the model: a table from which the system's entry can restore it."""

    def choose(
        self, households: pl.DataFrame, spent: Floats, prices: Floats, extra: Floats
    ) -> Choices:
        """Return the choices at `prices` over the baseline's, with `extra` money to spend.

        With no change, a household buys what it did. Budgets add up, and no quantity is negative.
        """

    def household_elasticities(self, households: pl.DataFrame, spent: Floats) -> Floats:
        """Return the baseline's elasticities, as households by goods by causes.

        The causes are the price of each good, and last the budget.
        """

    def is_irregular(self, spent: Floats, prices: Floats) -> Flags:
        """Return whether each household's compensated demand rises for what gets dearer."""

    def preferences_at(self, shares: Floats | None) -> Preferences:
        """Return the preferences of a country with these budget shares, or with the estimates'."""


@dataclass(frozen=True)
class Estimates:
    """The result of estimating a system. Only its goods and preferences are required.

    Parameters
    ----------
    goods
        The names of the groups of goods, in the order of the preferences' arrays.
    preferences
        The representative household's `Preferences`.
    parameters, elasticities, statistics, paths, group_elasticities
        Polars frames with the columns of their published tables, without `country` and `system`.
        By default the elasticities follow from the preferences, and the other tables are empty.
    draw
        A function from a NumPy generator to preferences that are drawn from the estimates'
        sampling distribution. A `SeriesDemandSystem` needs it for standard errors.
    write_notes
        A function that takes `notes`, and records assumptions and warnings with
        `notes.info(topic, count, message)` and `notes.warn`.
    household_system
        This is for our own systems, and may change between versions.

    Examples
    --------
    >>> from whopays.extensions import Estimates, Preferences
    >>> def assumed(preferences: Preferences) -> Estimates:
    ...     return Estimates(
    ...         goods=["food", "other"],
    ...         preferences=preferences,
    ...         write_notes=lambda notes: notes.info("assumption", 1, "The shares are assumed."),
    ...     )
    """

    goods: list[str]
    preferences: Preferences
    parameters: pl.DataFrame | None = None  # parameter, good, other, value, standard_error
    # kind, good, other, value, standard_error. By default they follow from the preferences.
    elasticities: pl.DataFrame | None = None
    statistics: pl.DataFrame | None = None  # statistic, good, value, p_value
    paths: pl.DataFrame | None = None  # elasticities over time: kind, good, other, period, value
    group_elasticities: pl.DataFrame | None = None  # as `elasticities`, with households and sample
    # Draws preferences from the estimates' sampling distribution, for standard errors.
    draw: Callable[[np.random.Generator], Preferences] | None = None
    # Records assumptions and warnings. It is called for the estimates, but for no replicate.
    write_notes: Callable[[Notes], None] | None = None
    # Only for a system, such as the LES, that gives each household preferences of its own.
    household_system: DemandSystem | None = None


def baseline_elasticities(preferences: Preferences) -> dict[str, Floats]:
    """Return the `income`, `uncompensated` and `compensated` elasticities at the baseline.

    With budget shares `w`, prices `p` and the budget `x`:

        income_i = 1 + (∂w_i / ∂ln x) / w_i
        uncompensated_ij = (∂w_i / ∂ln p_j) / w_i - δ_ij
        compensated_ij = uncompensated_ij + income_i w_j        (Slutsky)
    """
    shares = preferences.baseline
    to_prices, to_budget = preferences.share_derivatives(np.ones((1, len(shares))), np.ones(1))
    divisors = np.where(shares != 0, shares, np.inf)  # a good that nobody buys keeps its share
    income = 1 + to_budget[0] / divisors
    uncompensated = to_prices[0] / divisors[:, None] - np.eye(len(shares))
    return {
        "income": income,
        "uncompensated": uncompensated,
        "compensated": uncompensated + np.outer(income, shares),
    }


def normal_draws(covariance: Floats) -> Callable[[np.random.Generator], Floats]:
    """Return a function that draws from the normal distribution with mean 0 and this covariance.

    It takes the symmetric root of the correlations. That root is unique, and exists also where
    restrictions make the covariance singular.
    """
    deviations = np.sqrt(np.diag(covariance).clip(0))
    divisors = np.where(deviations > 0, deviations, 1)
    eigenvalues, eigenvectors = np.linalg.eigh(covariance / np.outer(divisors, divisors))
    root = deviations[:, None] * (eigenvectors * np.sqrt(eigenvalues.clip(0))) @ eigenvectors.T
    return lambda rng: np.asarray(root @ rng.standard_normal(len(root)))
