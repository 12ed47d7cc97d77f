"""The systems that take a survey, on a plain frame of households."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from whopays.catalog import Notes, Tables
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.demand import Demand, SystemName, Taylor
from whopays.catalog.study.schema import EquivalenceScale
from whopays.transforms.demand.consumer import Consumers
from whopays.transforms.demand.estimation import fit_sample, fit_taylor, usable_sample
from whopays.transforms.demand.moments import gather_moments
from whopays.transforms.demand.response import restored


def fit_households(
    households: pl.DataFrame,
    columns: Mapping[str, str],
    name: SystemName,
    settings: Demand,
    scale: EquivalenceScale,
    notes: Notes,
) -> dict[str, Tables]:
    """By country, and for any pool. `columns` has each good's, in alphabetical order."""
    said = {code: replace(notes, country=code) for code in households["country"].unique().sort()}
    samples = {}
    for code, own in said.items():
        rows = households.filter(country=code)
        samples[code] = usable_sample(
            rows, list(columns), rows.select(columns.values()).to_numpy(), scale, None, own
        )
    if name != "taylor":
        return {code: fit_sample(own, name, settings, said[code]) for code, own in samples.items()}
    taylor = settings.taylor or Taylor()
    moments = {code: gather_moments(own, taylor) for code, own in samples.items()}
    if not taylor.pooled or len(moments) == 1:
        return {code: fit_taylor(own, said[code]) for code, own in moments.items()}
    pool = pl.concat(moments.values())
    return {code: fit_taylor(pool, own) for code, own in (said | {ALL: notes}).items()}


def consumer_of(name: SystemName, model: pl.DataFrame) -> tuple[list[str], Consumers]:
    """The representative household, at the shares of the estimates."""
    system = restored(name, model)
    preferences = system.preferences_at(None)
    return list(system.goods), Consumers(preferences, np.atleast_2d(preferences.baseline))
