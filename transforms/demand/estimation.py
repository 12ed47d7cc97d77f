"""The steps that estimate a country's demand systems, whichever systems they are.

A system's entry says what it is `fitted_on`, and so which steps it needs:

    series       `fit_on_series`
    summaries    `summarise_survey` for each country, and then `fit_on_summaries`
    survey       nothing of its own, since `estimate_country` fits it

`estimate_country` comes last. It also gathers the systems that scenarios follow.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.codes import ALL, parse_code
from whopays.catalog.study.demand import Demand, systems_fitted_on
from whopays.catalog.tables.schemas import conform
from whopays.transforms.demand.entries import (
    DemandEntry,
    SeriesDemandSystem,
    SummaryDemandSystem,
    SurveyDemandSystem,
    entry_of,
)
from whopays.transforms.demand.plausibility import check_series
from whopays.transforms.demand.sample import demand_groups, note_groups, note_sample
from whopays.transforms.demand.summed import summed_elasticities
from whopays.transforms.demand.system import BudgetSample, ConsumptionSeries, Estimates
from whopays.transforms.demand.tables import DemandTables


@dataclass(frozen=True)
class FittedSystem:
    """One system, estimated for one country or pool."""

    model: pl.DataFrame  # from which its entry restores it
    tables: DemandTables


@dataclass(frozen=True)
class CountryDemand:
    """A country's demand systems. `Systems.restore(groups, models)` makes them behaviours."""

    groups: pl.DataFrame  # the published table `demand_groups`
    models: dict[str, pl.DataFrame]  # by name, of just the systems that scenarios follow
    tables: DemandTables  # of the systems fitted on the survey, and the summed elasticities


def fit_on_series(
    name: str, table: pl.DataFrame, demand: Demand, country: str, notes: Notes
) -> FittedSystem:
    """Estimate a system on a country's checked consumption series."""
    series = consumption_series(table)
    estimates = entry_of(name, SeriesDemandSystem).estimate(series, demand.settings_of(name))
    fitted = _recorded(name, estimates, country, notes)
    check_series(series, notes)
    return fitted


def consumption_series(table: pl.DataFrame) -> ConsumptionSeries:
    """Return a checked table, with a row for each period and good in that order, as arrays."""
    periods = table["period"].unique(maintain_order=True).to_list()
    goods = table["good"].unique(maintain_order=True).to_list()
    columns = {
        column.name: column.to_numpy().astype(np.float64).reshape(len(periods), -1)
        for column in table.drop("period", "good")
    }
    spent = columns.pop("expenditure")
    prices = columns.pop("price")
    covariates = {name: values[:, 0] for name, values in columns.items()}
    return ConsumptionSeries(periods, goods, spent, prices, covariates)


def is_pooled(name: str, demand: Demand) -> bool:
    """Return whether a system that is fitted on summaries takes those of all countries at once."""
    return entry_of(name, SummaryDemandSystem).is_pooled(demand.settings_of(name))


def summarise_survey(name: str, sample: BudgetSample, demand: Demand) -> pl.DataFrame:
    """Return all that a system needs to know of one country's sample."""
    return entry_of(name, SummaryDemandSystem).summarise(sample, demand.settings_of(name))


def fit_on_summaries(
    name: str, summaries: Sequence[pl.DataFrame], demand: Demand, country: str | None, notes: Notes
) -> FittedSystem:
    """Estimate a system for a country or, with no country, for the whole pool.

    `summaries` has every country's summary if the system `is_pooled`, and else just this one's.
    """
    estimates = entry_of(name, SummaryDemandSystem).estimate(
        summaries, demand.settings_of(name), country
    )
    return _recorded(name, estimates, country or ALL, notes)


def fit_on_survey(name: str, sample: BudgetSample, demand: Demand, notes: Notes) -> FittedSystem:
    """Estimate a system on one country's sample of households."""
    estimates = entry_of(name, SurveyDemandSystem).estimate(sample, demand.settings_of(name))
    return _recorded(name, estimates, sample.country, notes)


def estimate_country(
    goods: pl.DataFrame,
    sample: BudgetSample,
    demand: Demand,
    systems: Sequence[str],
    followed: Sequence[str],
    earlier_models: Mapping[str, pl.DataFrame],
    notes: Notes,
) -> CountryDemand:
    """Estimate those of `systems` that are fitted on the survey, and gather the `followed` ones.

    `sample` is the `survey_sample` of the survey with these `goods`. `earlier_models` has, by the
    system's name, the model of each followed system that was fitted on a series or on summaries.
    """
    codes = goods["coicop"].to_list()
    groups = conform("demand_groups", goods.with_columns(demand_groups(codes, demand)))
    note_groups(codes, demand, notes)
    note_sample(sample, notes)

    models = {name: _with_names_of_groups(model, sample) for name, model in earlier_models.items()}
    tables = []
    for name in systems_fitted_on("survey", systems):
        fitted = fit_on_survey(name, sample, demand, notes)
        models[name] = fitted.model
        tables.append(fitted.tables)

    for name in followed:
        system = entry_of(name, DemandEntry).restore(models[name])
        summed = summed_elasticities(system, sample, name, notes)
        rows = conform("elasticities", summed, country=sample.country, system=name)
        tables.append(DemandTables(elasticities=rows))
    followed_models = {name: models[name] for name in followed}
    return CountryDemand(groups, followed_models, DemandTables.joined(tables))


def _recorded(name: str, estimates: Estimates, country: str, notes: Notes) -> FittedSystem:
    """Write the estimates' notes, and return their model and tables."""
    entry = entry_of(name, DemandEntry)
    if estimates.write_notes:
        estimates.write_notes(notes)
    is_never_drawn = entry.is_estimated and entry.fitted_on != "survey" and not estimates.draw
    message = f"Scenarios' standard errors take the parameters of {entry.title} as known."
    notes.info("assumption", is_never_drawn, message)
    model = entry.behaviour(estimates).to_table()
    return FittedSystem(model, DemandTables.of(estimates, name, country))


def _with_names_of_groups(model: pl.DataFrame, sample: BudgetSample) -> pl.DataFrame:
    """Return a model whose goods are spelt as the sample's groups are, or refuse other goods.

    A series may write the division 01 as CP01 or, if it comes from a spreadsheet, as 1.
    """
    goods = model["goods"][0].to_list()
    as_codes = [(parse_code(good) or good).zfill(2) for good in goods]
    for names in (goods, as_codes):
        if sorted(names) == sample.goods:
            return model.with_columns(goods=pl.lit(names, pl.List(pl.String)))
    message = (
        f"gives the survey {listed(sample.goods, 20)}, and the series of {sample.country} has"
        f" {listed(goods, 20)}. To follow that system, give both the same names."
    )
    raise InputError(Problem(message, key=("demand", "groups")))
