"""The three kinds of entry in the registry of demand systems, by the data that they are fitted on.

A system is one module. It declares its settings as a `Section`, has a function that returns
`Estimates`, and exposes a `SurveyEntry`, a `SeriesEntry` or a `SummaryEntry`. An entry point in
the group `whopays.demand_systems` names that object. The entry point's name is then a key under
`demand`, a `behaviour`, and a system of `estimate_demand`.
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
class SurveyEntry(DemandEntry):
    """A system that is fitted on one country's budget survey.

    For standard errors it is fitted again on replicates of the survey, so it needs no `draw`. It
    must use the households' `weight`, which is how a replicate repeats a household.
    """

    fitted_on: ClassVar[FittedOn] = "survey"

    estimate: Callable[[BudgetSample, Any], Estimates]  # from the sample and the settings


@dataclass(frozen=True, kw_only=True)
class SeriesEntry(DemandEntry):
    """A system that is fitted on one country's consumption series."""

    fitted_on: ClassVar[FittedOn] = "series"

    estimate: Callable[[ConsumptionSeries, Any], Estimates]  # from the series and the settings


@dataclass(frozen=True, kw_only=True)
class SummaryEntry(DemandEntry):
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
