"""Demand systems with parameters drawn from their estimates' distribution."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import polars as pl

from whopays.catalog import Notes, Tables
from whopays.catalog.study.demand import SERIES_SYSTEMS, Demand, model_name
from whopays.catalog.study.schema import EquivalenceScale
from whopays.transforms.demand import taylor
from whopays.transforms.demand.anchored import Anchored
from whopays.transforms.demand.estimation import estimate_series, sample_of
from whopays.transforms.demand.les import LinearExpenditure
from whopays.transforms.demand.response import Systems
from whopays.transforms.demand.system import DemandSystem, Estimates, Sample
from whopays.transforms.uncertainty.design import Design

Draw: TypeAlias = Callable[[np.random.Generator], DemandSystem]


def drawing(
    systems: Systems,
    sources: Mapping[str, Tables],
    settings: Demand,
    scale: EquivalenceScale,
    currency: str | None,
    country: str,
) -> Callable[[np.random.Generator], Systems]:
    """A user's own elasticities have no errors, and stay as they are."""
    said = Notes("unrecorded", country)
    draws: dict[str, Draw] = {}
    for name, system in systems.by_name.items():
        if name == "les":
            groups = sources["estimated"]["demand_groups"]["good"]
            sample = sample_of(sources["budget"], groups, scale, currency, said)
            draws[name] = _refitting(sample, settings, said)
        elif name == "taylor":
            moments = pl.concat(own["moments"] for own in sources.values() if "moments" in own)
            draws[name] = _from(taylor.estimate(moments, country, said)[0], system)
        elif name in SERIES_SYSTEMS:
            series = sources["series"]["series"]
            draws[name] = _from(estimate_series(series, name, settings, said), system)

    def draw(rng: np.random.Generator) -> Systems:
        drawn = {name: own(rng) for name, own in draws.items()}
        return replace(systems, by_name={**systems.by_name, **drawn})

    return draw


def _from(estimates: Estimates, system: DemandSystem) -> Draw:
    draw = estimates.draw
    assert draw
    return lambda rng: Anchored(draw(rng), system.goods)


def _refitting(sample: Sample, settings: Demand, notes: Notes) -> Draw:
    """The LES is a weighted fit, and so is fitted again under the survey's design."""
    design = Design.of(sample.households, notes)

    def draw(rng: np.random.Generator) -> DemandSystem:
        counts, factors = design.draw(rng)
        households = sample.households.with_columns(pl.col("weight") * (counts * factors))
        drawn = replace(
            sample, spent=sample.spent[counts > 0], households=households.filter(counts > 0)
        )
        tables = LinearExpenditure.estimate(drawn, settings, Notes("unrecorded", notes.country))
        return LinearExpenditure.restored(tables[model_name("les")])

    return draw
