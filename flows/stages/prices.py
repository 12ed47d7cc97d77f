"""A country's price model, and the stages that check every scenario's prices before any work."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import polars as pl

from whopays.catalog import Key, Notes
from whopays.catalog.errors import refuse
from whopays.catalog.study.scenario import Scenario
from whopays.flows.graph import built_on_demand
from whopays.flows.plan import Plan
from whopays.flows.stages.scenarios import ReformInputs
from whopays.transforms.harmonise import BudgetSurvey
from whopays.transforms.mrio.bridge import StudyBridge
from whopays.transforms.mrio.goods import CountryEconomy
from whopays.transforms.prices.baseline import BaselineTaxes, baseline_taxes
from whopays.transforms.prices.checks import problems_with_codes
from whopays.transforms.prices.model import PriceModel, build_price_model
from whopays.transforms.reform import Reform


@dataclass(frozen=True)
class EconomyTables:
    """The economy's small tables, to which each country's goods are linked."""

    description: pl.DataFrame
    labels: pl.DataFrame
    purchases: pl.DataFrame
    homes: pl.DataFrame
    bridge: StudyBridge | None


def plan_baseline_taxes(plan: Plan, country: str, budget: BudgetSurvey) -> BaselineTaxes:
    """Return the country's taxes, applied to the goods of its budget survey."""
    taxes = plan.countries[country].taxes
    return built_on_demand(baseline_taxes)(
        country, budget.goods, budget.surveys, taxes, plan.study.classification
    )


def plan_price_model(
    plan: Plan, country: str, budget: BudgetSurvey, economy: EconomyTables | None
) -> PriceModel:
    """Return the country's price model, linked to any economy."""
    taxes = plan_baseline_taxes(plan, country, budget)
    if economy is None or plan.study.economy is None:
        return built_on_demand(build_price_model)(taxes, None)
    settings = plan.countries[country]
    uprated_to = settings.uprate.to if settings.uprate else None
    country_economy = CountryEconomy(
        settings=plan.study.economy,
        description=economy.description,
        labels=economy.labels,
        purchases=economy.purchases,
        homes=economy.homes,
        bridge=economy.bridge,
        fuel_prices=settings.fuel_prices,
        results_year=settings.taxes.policy_year or uprated_to,
        surveys=budget.surveys,
        budget=budget if plan.study.economy.ras else None,
    )
    return built_on_demand(build_price_model)(taxes, country_economy)


def prices(notes: Notes, model: PriceModel, reforms: Sequence[Reform]) -> None:
    """Refuse any scenario that gives no sound prices, and note what the others' prices rest on."""
    notes.include(model.notes)
    for priced in model.price_all(reforms):
        notes.include(priced.notes)


def plan_prices_check(plan: Plan, country: str, model: PriceModel, inputs: ReformInputs) -> None:
    """Add the stage `prices`, for the scenarios whose files were found."""
    scenarios = {
        name: scenario for name, scenario in plan.scenarios.items() if name in inputs.files
    }
    plan.graph.add(prices, country)(model, inputs.plan_reforms(country, scenarios))


def check_codes(
    notes: Notes,
    baselines: Sequence[BaselineTaxes],
    scenarios: Mapping[str, Scenario],
    searches: Sequence[tuple[Key, Scenario]],
    has_edition: bool,
) -> None:
    """Refuse a code that matches no good in any country.

    `searches` has each search's key in the study, with the scenario at one of its points.
    """
    refuse(list(problems_with_codes(scenarios, baselines, has_edition)))
    problems = []
    for key, scenario in searches:
        for problem in problems_with_codes({"point": scenario}, baselines, has_edition):
            # The problem's key starts with ("scenarios", "point"), which the study does not have.
            varied_key = ".".join(map(str, problem.key[2:]))
            problems.append(replace(problem, key=(*key, "vary", varied_key)))
    refuse(problems)


def plan_codes_check(
    plan: Plan, budgets: Mapping[str, BudgetSurvey], searches: Sequence[tuple[Key, Scenario]]
) -> None:
    """Add the stage `check_codes`, which takes every country's budget survey."""
    baselines = [plan_baseline_taxes(plan, country, budget) for country, budget in budgets.items()]
    has_edition = plan.study.classification is not None
    plan.graph.add(check_codes)(baselines, plan.scenarios, searches, has_edition)
