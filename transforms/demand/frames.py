"""Estimating a system on a plain frame of households, which may hold several countries."""

from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.demand import DEMAND_SYSTEMS, Demand
from whopays.catalog.study.schema import EquivalenceScale
from whopays.transforms.demand.estimation import (
    FittedSystem,
    fit_on_summaries,
    fit_on_survey,
    is_pooled,
    summarise_survey,
)
from whopays.transforms.demand.sample import note_sample, usable_sample


def fit_on_households(
    name: str,
    households: pl.DataFrame,
    columns: Mapping[str, str],
    demand: Demand,
    scale: EquivalenceScale,
    notes: Notes,
) -> dict[str, FittedSystem]:
    """Return a system's estimates for each country, and under `all` for any pool of them.

    `columns` has each good's column of spending, in the alphabetical order of the goods.
    """
    countries = households["country"].unique().sort().to_list()
    notes_of = {country: replace(notes, country=country) for country in countries}
    samples = {}
    for country in countries:
        rows = households.filter(country=country)
        spent = rows.select(columns.values()).to_numpy()
        samples[country] = usable_sample(rows, list(columns), spent, scale, country, None)
        note_sample(samples[country], notes_of[country])

    if DEMAND_SYSTEMS[name].fitted_on == "survey":
        return {
            country: fit_on_survey(name, samples[country], demand, notes_of[country])
            for country in countries
        }

    summaries = [summarise_survey(name, samples[country], demand) for country in countries]
    has_pool = is_pooled(name, demand) and len(countries) > 1
    fitted = {}
    for country, summary in zip(countries, summaries, strict=True):
        pool = summaries if has_pool else [summary]
        fitted[country] = fit_on_summaries(name, pool, demand, country, notes_of[country])
    if has_pool:
        fitted[ALL] = fit_on_summaries(name, summaries, demand, None, notes)
    return fitted
