"""Demand systems whose parameters are drawn from the sampling distribution of their estimates."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import polars as pl

from whopays.catalog.study.demand import Demand
from whopays.transforms.demand.anchored import AnchoredSystem
from whopays.transforms.demand.entries import (
    DemandEntry,
    SeriesDemandSystem,
    SummaryDemandSystem,
    SurveyDemandSystem,
    entry_of,
)
from whopays.transforms.demand.estimation import consumption_series
from whopays.transforms.demand.response import Systems
from whopays.transforms.demand.system import BudgetSample, DemandSystem, Estimates
from whopays.transforms.uncertainty.design import SamplingDesign

DrawSystem: TypeAlias = Callable[[np.random.Generator], DemandSystem]


def systems_sampler(
    systems: Systems,
    demand: Demand,
    sample: BudgetSample,
    summaries: Mapping[str, Sequence[pl.DataFrame]],
    series: pl.DataFrame | None,
) -> Callable[[np.random.Generator], Systems]:
    """Return a function that draws all of a country's systems, for one replicate.

    The data are those on which the systems were estimated. `sample` is the country's
    `survey_sample`. `summaries` has, by a system's name, what `fit_on_summaries` was given.
    `series` is needed only if a system is fitted on it.

    A user's own elasticities have no errors, and stay as they are.
    """
    samplers: dict[str, DrawSystem] = {}
    for name, system in systems.by_name.items():
        entry = entry_of(name, DemandEntry)
        if not entry.is_estimated:
            continue
        settings = demand.settings_of(name)
        if isinstance(entry, SurveyDemandSystem):
            samplers[name] = _refitting(entry, sample, settings)
        elif isinstance(entry, SummaryDemandSystem):
            estimates = entry.estimate(summaries[name], settings, sample.country)
            samplers[name] = _drawing_preferences(estimates, system)
        else:
            assert series is not None
            estimates = entry_of(name, SeriesDemandSystem).estimate(
                consumption_series(series), settings
            )
            samplers[name] = _drawing_preferences(estimates, system)

    def draw(rng: np.random.Generator) -> Systems:
        drawn = {name: sampler(rng) for name, sampler in samplers.items()}
        return replace(systems, by_name={**systems.by_name, **drawn})

    return draw


def _drawing_preferences(estimates: Estimates, system: DemandSystem) -> DrawSystem:
    """Return a sampler of the estimates' own distribution. Without one, the system stays fixed."""

    def draw(rng: np.random.Generator) -> DemandSystem:
        if estimates.draw is None:
            return system
        # The system has the goods under the survey's names, which a series may spell otherwise.
        return AnchoredSystem(estimates.draw(rng), system.goods)

    return draw


def _refitting(entry: SurveyDemandSystem, sample: BudgetSample, settings: object) -> DrawSystem:
    """Return a sampler that fits the system again, on a bootstrap under the survey's design."""
    design = SamplingDesign.from_households(sample.households, sample.country)

    def draw(rng: np.random.Generator) -> DemandSystem:
        counts, factors = design.draw(rng)
        is_drawn = counts > 0
        reweighted = sample.households.with_columns(pl.col("weight") * (counts * factors))
        replicate = replace(
            sample, spent=sample.spent[is_drawn], households=reweighted.filter(is_drawn)
        )
        return entry.behaviour(entry.estimate(replicate, settings))

    return draw
