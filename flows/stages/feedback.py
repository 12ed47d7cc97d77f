"""The stages of feedback: each country's first round, and then the twins of all countries."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.study.demand import Demand
from whopays.catalog.study.feedback import Feedback
from whopays.flows.plan import Plan
from whopays.flows.stages.economy import PlacedTable, PlannedEconomy, room_for
from whopays.transforms.demand.response import Systems
from whopays.transforms.demand.sample import demand_groups
from whopays.transforms.feedback.final_demand import FeedbackLinks, other_final_demand
from whopays.transforms.feedback.first_round import first_round_effects, national_basket
from whopays.transforms.feedback.macro_twin import MacroTwin
from whopays.transforms.feedback.micro_twin import TwinsCountry
from whopays.transforms.feedback.results import FeedbackScenario, SolvedFeedback, solve_twins
from whopays.transforms.model import CountryModel
from whopays.transforms.reform import Reform


def link(
    notes: Notes, table: PlacedTable, feedbacks: Mapping[str, Feedback], with_costs: Sequence[str]
) -> FeedbackLinks:
    """Check that the twins can hold the study's countries, and size the shocks to final demand.

    `with_costs` names the scenarios that also have a carbon price or a cost push.
    """
    message = (
        "Only the study's households respond to the new costs. Other regions' macro_results are"
        " just spillovers from them, and not what the scenario does there."
    )
    for name in with_costs:
        notes.warn("others_do_not_respond", 1, message, name)
    return other_final_demand(table.cube, table.as_mrio_table().places, feedbacks, notes)


def plan_links(plan: Plan, economy: PlannedEconomy) -> FeedbackLinks:
    """Add the stage `link`, for the scenarios that have feedback."""
    feedbacks = plan.study.feedbacks
    with_costs = [name for name in feedbacks if name in economy.sectors]
    return plan.graph.add(link)(economy.table, feedbacks, with_costs)


@dataclass(frozen=True)
class FirstRound:
    """A country's sums over households, which are all that the twins take of it."""

    basket: pl.DataFrame
    price_changes: pl.DataFrame
    new_money: pl.DataFrame
    bridge: pl.DataFrame


def first_round(
    notes: Notes, model: CountryModel, reforms: Sequence[Reform], demand: Demand
) -> FirstRound:
    """Simulate the scenarios that have feedback, as yet without it."""
    assert model.prices.economy
    basket = national_basket(model, demand_groups(model.prices.goods, demand), notes)
    effects = first_round_effects(model, reforms)
    bridge = model.prices.economy.bridge_table
    return FirstRound(basket, effects.price_changes, effects.new_money, bridge)


def plan_first_round(
    plan: Plan, country: str, model: CountryModel, reforms: list[Reform], systems: Systems | None
) -> TwinsCountry:
    """Add a country's first round."""
    sums = plan.graph.add(first_round, country)(model, reforms, plan.study.demand)
    return TwinsCountry(sums.basket, sums.price_changes, sums.new_money, sums.bridge, systems)


def twins(
    notes: Notes,
    table: PlacedTable,
    links: FeedbackLinks,
    countries: Mapping[str, TwinsCountry],
    scenarios: Mapping[str, FeedbackScenario],
) -> SolvedFeedback:
    """Solve the twins. This is the one stage that waits for all countries' households."""
    linked_countries = {code: countries[code] for code in links.regions["country"]}
    regions = links.regions["region"].to_list()
    with room_for(table.cube, table.settings) as room:
        macro = MacroTwin.of(table.cube, regions, room.in_chunks, room.client)
        return solve_twins(macro, linked_countries, scenarios, links.other_demand, notes)


def plan_twins(
    plan: Plan, economy: PlannedEconomy, links: FeedbackLinks, countries: dict[str, TwinsCountry]
) -> dict[str, pl.DataFrame]:
    """Add the twins. Return the table with the feedback, by each scenario that is in it."""
    scenarios = {
        name: FeedbackScenario(scenario.behaviour or plan.study.behaviour, scenario.feedback)
        for name, scenario in plan.scenarios.items()
        if scenario.feedback
    }
    solved = plan.graph.add(twins)(economy.table, links, countries, scenarios)
    return dict.fromkeys(scenarios, solved.feedback)
