"""The three kinds of entry in the registry of demand systems, by the data that they are fitted on.

A system is one module. It declares its settings as a `Section`, has a function that returns
`Estimates`, and exposes a `SurveyDemandSystem`, a `SeriesDemandSystem` or a `SummaryDemandSystem`.
An entry point in the group `whopays.demand_systems` names that object. The entry point's name is
then a key under `demand`, a `behaviour`, and a system of `estimate_demand`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

import polars as pl

from whopays.catalog.study.demand import DEMAND_SYSTEMS, DemandSystemKey, FittedOn
from whopays.transforms.demand.anchored import AnchoredSystem
from whopays.transforms.demand.system import (
    BudgetSample,
    ConsumptionSeries,
    DemandSystem,
    Estimates,
    Preferences,
)


@dataclass(frozen=True, kw_only=True)
class DemandEntry(DemandSystemKey):
    """What the three kinds of entry share: the way from estimates to a behaviour."""

    preferences: type[Preferences]  # the class of the `preferences` in its estimates
    # Restores the estimates' `household_system` from its table, if they have one.
    restore_household_system: Callable[[pl.DataFrame], DemandSystem] | None = None

    def behaviour(self, estimates: Estimates) -> DemandSystem:
        """Return the estimates as the behaviour of every household."""
        if type(estimates.preferences) is not self.preferences:
            raise TypeError(
                f"The estimates of {self.title} have {type(estimates.preferences).__name__} as"
                f" preferences, and its entry names {self.preferences.__name__}."
            )
        return estimates.household_system or AnchoredSystem(estimates.preferences, estimates.goods)

    def restore(self, model: pl.DataFrame) -> DemandSystem:
        """Return that behaviour from its stored table."""
        if self.restore_household_system:
            return self.restore_household_system(model)
        return AnchoredSystem.from_table(model, self.preferences)


@dataclass(frozen=True, kw_only=True)
class SurveyDemandSystem(DemandEntry):
    """A demand system that is fitted on one country's budget survey.

    For standard errors it is fitted again on replicates of the survey, so it needs no `draw`. It
    must use the households' `weight`, which is how a replicate repeats a household.

    Parameters
    ----------
    estimate
        `estimate(sample, settings)` returns the `Estimates`. The sample has the `country`, the
        names of the `goods`, the array `spent` of households by goods, the frame `households` with
        the survey's columns, and each good's weighted share in all spending, `aggregate_shares`.
    title
        The system's name inside a sentence, such as "the CES system".
    description
        What the system is, in whole sentences.
    settings
        A subclass of `Section` with the keys that a study gives under the system's name.
    preferences
        The class of the `Preferences` in its estimates.
    is_estimated
        False if the study states all the parameters, so that they rest on no data.
    position
        Systems are listed in this order, and then by name.
    without_settings, restore_household_system
        These are for our own systems, and may change between versions.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> import numpy as np
    >>> from whopays.extensions import Estimates, Section, SurveyDemandSystem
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
    >>> def estimate(sample, settings):
    ...     return Estimates(sample.goods, CobbDouglas(sample.aggregate_shares))
    >>> COBB_DOUGLAS = SurveyDemandSystem(
    ...     title="the Cobb-Douglas system",
    ...     description="Budget shares stay as they are in the survey.",
    ...     settings=Section,
    ...     preferences=CobbDouglas,
    ...     estimate=estimate,
    ... )
    """

    fitted_on: ClassVar[FittedOn] = "survey"

    estimate: Callable[[BudgetSample, Any], Estimates]  # from the sample and the settings


@dataclass(frozen=True, kw_only=True)
class SeriesDemandSystem(DemandEntry):
    """A demand system that is fitted on one country's consumption series.

    Parameters
    ----------
    estimate
        `estimate(series, settings)` returns the `Estimates`. The series has the names of the
        `periods` and of the `goods`, the arrays `spent`, `prices` and `shares` of periods by goods,
        and `covariates`, which has an array for each of its other columns.
    title
        The system's name inside a sentence, such as "the CES system".
    description
        What the system is, in whole sentences.
    settings
        A subclass of `Section` with the keys that a study gives under the system's name.
    preferences
        The class of the `Preferences` in its estimates.
    is_estimated
        False if the study states all the parameters, so that they rest on no data.
    position
        Systems are listed in this order, and then by name.
    without_settings, restore_household_system
        These are for our own systems, and may change between versions.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> import numpy as np
    >>> from whopays.extensions import Estimates, Section, SeriesDemandSystem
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
    >>> def estimate(series, settings):
    ...     return Estimates(series.goods, CobbDouglas(series.shares.mean(axis=0)))
    >>> COBB_DOUGLAS = SeriesDemandSystem(
    ...     title="the Cobb-Douglas system",
    ...     description="Budget shares stay at their means over the periods.",
    ...     settings=Section,
    ...     preferences=CobbDouglas,
    ...     estimate=estimate,
    ... )
    """

    fitted_on: ClassVar[FittedOn] = "series"

    estimate: Callable[[ConsumptionSeries, Any], Estimates]  # from the series and the settings


@dataclass(frozen=True, kw_only=True)
class SummaryDemandSystem(DemandEntry):
    """A system that is fitted on summaries of budget surveys, such as their moments.

    Countries can then be pooled without ever holding all their households at once.
    """

    fitted_on: ClassVar[FittedOn] = "summaries"

    summarise: Callable[[BudgetSample, Any], pl.DataFrame]  # from a sample and the settings
    # From the pool's summaries, the settings, and the country, which is None for the whole pool.
    estimate: Callable[[Sequence[pl.DataFrame], Any, str | None], Estimates]
    is_pooled: Callable[[Any], bool]  # whether the settings ask for one pool of all countries


Kind = TypeVar("Kind", bound=DemandEntry)


def entry_of(name: str, kind: type[Kind]) -> Kind:
    """Return a system's entry, which must be of this kind."""
    entry = DEMAND_SYSTEMS[name]
    if not isinstance(entry, kind):
        raise TypeError(f"The demand system {name} is no {kind.__name__}.")
    return entry
