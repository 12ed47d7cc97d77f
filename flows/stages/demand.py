"""The stages that estimate demand systems. They run with the checks, since a fit can be refused."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from whopays.catalog import InputError, Notes, Problem, StudySettings, Tables
from whopays.catalog.errors import listed
from whopays.catalog.study.demand import Demand, systems_fitted_on
from whopays.catalog.study.economy import currency_code
from whopays.catalog.study.series import SeriesSource
from whopays.flows.graph import built_on_demand
from whopays.flows.plan import Plan
from whopays.storage.economy.series import read_series
from whopays.storage.files import InputFile
from whopays.transforms.demand import estimation
from whopays.transforms.demand.response import Systems
from whopays.transforms.demand.sample import survey_sample
from whopays.transforms.demand.system import BudgetSample
from whopays.transforms.harmonise import BudgetSurvey


@dataclass(frozen=True)
class SeriesRead:
    """A country's consumption series, as a checked panel."""

    table: pl.DataFrame


def series(notes: Notes, source: SeriesSource, file: InputFile) -> SeriesRead:
    """Read a country's consumption series."""
    return SeriesRead(read_series(file, source, notes))


@dataclass(frozen=True)
class Fitted:
    """One system's stored model, and the tables of its estimates."""

    model: pl.DataFrame
    published: Tables


def fit(notes: Notes, system: str, table: pl.DataFrame, demand: Demand) -> Fitted:
    """Estimate one system on a country's series."""
    fitted = estimation.fit_on_series(system, table, demand, notes.country or "", notes)
    return Fitted(fitted.model, fitted.tables.by_name())


@dataclass(frozen=True)
class PlannedSeries:
    """A country's series, and the model of each system that is fitted on it."""

    table: pl.DataFrame
    models: dict[str, pl.DataFrame]


def plan_series(plan: Plan, country: str) -> PlannedSeries | None:
    """Add the stages that read a country's series, and fit on it."""
    study = plan.study
    key = ("countries", country)
    systems = systems_fitted_on("series", study.systems)
    source = plan.countries[country].consumption_series
    if source is None:
        # Where other countries have a series, this one needs it only to follow such a system.
        if any(other.consumption_series for other in study.countries.values()):
            systems = [name for name in systems if name in study.followed]
        if systems and not plan.study_file.has_problems_in("countries"):
            plan.refuse(f"needs a consumption_series for {listed(systems)}.", *key)
        return None
    with plan.finding_files():
        file = plan.file(source, country, "consumption series", *key, "consumption_series")
        table = plan.graph.add(series, country)(source, file).table
        models = {
            name: plan.graph.add(fit, country, name)(name, table, study.demand).model
            for name in systems
        }
        return PlannedSeries(table, models)
    return None  # its file was not found


def refuse_study_with_nothing_to_run(plan: Plan) -> None:
    """Refuse a study with no survey and no projection, unless it only fits systems on series."""
    study = plan.study
    if study.surveyed or study.projection or plan.study_file.problems:
        return
    only_fits = study.systems == systems_fitted_on("series", study.systems)
    if study.systems and only_fits and not (study.scenarios or study.economy):
        return
    message = (
        "have no budget_survey. With a series alone, a study names aids, cbs or rotterdam under"
        " demand, and nothing else."
    )
    problems = [*plan.problems, Problem(message, key=("countries",))]
    raise InputError(*plan.study_file.placed(problems))


@dataclass(frozen=True)
class SurveySummary:
    """All that one system needs to know of a country's survey, such as its moments."""

    summary: pl.DataFrame


def summarise_survey(
    notes: Notes, system: str, sample: BudgetSample, demand: Demand
) -> SurveySummary:
    """Summarise a survey, so that countries can be pooled without joining their households."""
    return SurveySummary(estimation.summarise_survey(system, sample, demand))


def fit_pooled(
    notes: Notes, system: str, summaries: Sequence[pl.DataFrame], demand: Demand
) -> Fitted:
    """Estimate one system from surveys' summaries: for a country or, with none, for the pool."""
    fitted = estimation.fit_on_summaries(system, summaries, demand, notes.country, notes)
    return Fitted(fitted.model, fitted.tables.by_name())


@dataclass(frozen=True)
class Estimated:
    """A country's groups of goods, and the model of each system that a scenario follows."""

    groups: pl.DataFrame
    models: Tables
    published: Tables


def estimate(
    notes: Notes,
    goods: pl.DataFrame,
    sample: BudgetSample,
    demand: Demand,
    systems: Sequence[str],
    followed: Sequence[str],
    earlier_models: Mapping[str, pl.DataFrame],
) -> Estimated:
    """Estimate the systems that are fitted on the survey, and gather those that are followed."""
    estimated = estimation.estimate_country(
        goods, sample, demand, systems, followed, earlier_models, notes
    )
    published = {"demand_groups": estimated.groups} | estimated.tables.by_name()
    return Estimated(estimated.groups, estimated.models, published)


@dataclass(frozen=True)
class PlannedDemand:
    """The systems that a country's households follow, and the data that they were fitted on."""

    systems: Systems
    sample: BudgetSample
    summaries: dict[str, list[pl.DataFrame]]  # by system
    series: pl.DataFrame | None


def pools_countries(study: StudySettings) -> bool:
    """Return whether any of the study's systems is estimated on all of its countries at once."""
    names = systems_fitted_on("summaries", study.systems)
    return any(estimation.is_pooled(name, study.demand) for name in names)


@dataclass(frozen=True)
class _EarlierFits:
    """A country's systems that are fitted before the stage `estimate`, each by its name."""

    models: dict[str, pl.DataFrame] = field(default_factory=dict)
    summaries: dict[str, list[pl.DataFrame]] = field(default_factory=dict)


def plan_demand(
    plan: Plan, budgets: Mapping[str, BudgetSurvey], all_series: Mapping[str, PlannedSeries]
) -> dict[str, PlannedDemand]:
    """Add the stages that estimate on the surveys. Return what each country's households follow."""
    study = plan.study
    samples = {
        country: built_on_demand(survey_sample)(
            budget, study.demand, study.equivalence_scale, country, plan.countries[country].currency
        )
        for country, budget in budgets.items()
    }
    fits = {country: _EarlierFits() for country in budgets}
    for country in budgets.keys() & all_series.keys():
        fits[country].models.update(all_series[country].models)
    for system in systems_fitted_on("summaries", study.systems):
        for code, summaries in _plan_summaries(plan, system, samples).items():
            fitted = plan.graph.add(fit_pooled, code, system)(system, summaries, study.demand)
            if code is not None:  # no household follows the pool's own fit
                fits[code].summaries[system] = summaries
                fits[code].models[system] = fitted.model

    only_fits_series = study.systems == systems_fitted_on("series", study.systems)
    if only_fits_series and not study.followed:
        return {}
    needed = set(study.followed) - set(systems_fitted_on("survey", study.followed))
    planned = {}
    for country, sample in samples.items():
        models = {name: model for name, model in fits[country].models.items() if name in needed}
        if models.keys() != needed:  # the plan has the problem that kept a system from its fit
            continue
        estimated = plan.graph.add(estimate, country)(
            budgets[country].goods, sample, study.demand, study.systems, study.followed, models
        )
        if study.followed:
            systems = built_on_demand(Systems.restore)(estimated.groups, estimated.models)
            table = all_series[country].table if country in all_series else None
            planned[country] = PlannedDemand(systems, sample, fits[country].summaries, table)
    return planned


def _plan_summaries(
    plan: Plan, system: str, samples: Mapping[str, BudgetSample]
) -> dict[str | None, list[pl.DataFrame]]:
    """Return the summaries that each country's fit takes. A pool has its own fit, under None."""
    demand = plan.study.demand
    summaries = {
        country: plan.graph.add(summarise_survey, country, system)(system, sample, demand).summary
        for country, sample in samples.items()
    }
    if not estimation.is_pooled(system, demand):
        return {country: [summary] for country, summary in summaries.items()}
    stated = [country.currency for country in plan.surveyed.values() if country.currency]
    currencies = sorted(set(map(currency_code, stated)))
    if len(currencies) > 1:
        message = (
            f"needs one currency, and the countries have {listed(currencies)}. Give their surveys"
            " an exchange_rate, and them that currency."
        )
        plan.refuse(message, "demand", system, "pooled")
        return {}
    return {country: list(summaries.values()) for country in (*summaries, None)}
