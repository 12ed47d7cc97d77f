"""The stages of feedback: each country's first round, and then the twins of all countries."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from whopays.catalog import Notes, Tables
from whopays.catalog.study.demand import Demand
from whopays.catalog.study.feedback import Feedback
from whopays.flows.plan import Plan
from whopays.flows.stages.economy import PlacedTable, PlannedEconomy, declared_among, room_for
from whopays.transforms.demand.response import Systems
from whopays.transforms.demand.sample import demand_groups
from whopays.transforms.feedback.final_demand import other_final_demand
from whopays.transforms.feedback.first_round import first_round_effects, national_basket
from whopays.transforms.feedback.macro_twin import MacroTwin
from whopays.transforms.feedback.micro_twin import TwinsCountry
from whopays.transforms.feedback.results import solve_twins
from whopays.transforms.model import CountryModel
from whopays.transforms.reform import Reform


@dataclass(frozen=True)
class FeedbackLinks:
    """Each country's region in the table, and each scenario's shock to other final demand."""

    regions: pl.DataFrame
    other_demand: pl.DataFrame


def link(
    notes: Notes, table: PlacedTable, feedbacks: Mapping[str, Feedback], with_costs: Sequence[str]
) -> FeedbackLinks:
    """Check that the twins can hold the study's countries. Some scenarios come `with_costs`."""
    message = (
        "Only the study's households respond to the new costs. Other regions' macro_results are"
        " just spillovers from them, and not what the scenario does there."
    )
    for name in with_costs:
        notes.warn("others_do_not_respond", 1, message, name)
    tables = other_final_demand(table.cube, table.as_mrio_table().places, feedbacks, notes)
    return FeedbackLinks(tables["linked"], tables["other_demand"])


def plan_links(plan: Plan, economy: PlannedEconomy) -> FeedbackLinks:
    """Add that check."""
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
    price_changes, new_money = first_round_effects(model, reforms)
    return FirstRound(basket, price_changes, new_money, model.prices.economy.bridge_table)


def plan_first_round(
    plan: Plan, country: str, model: CountryModel, reforms: list[Reform], systems: Systems | None
) -> TwinsCountry:
    """Add a country's first round."""
    sums = plan.graph.add(first_round, country)(model, reforms, plan.study.demand)
    return TwinsCountry(sums.basket, sums.price_changes, sums.new_money, sums.bridge, systems)


@dataclass(frozen=True)
class TwinsSolved:
    """The change in incomes that each scenario feeds back to each country."""

    feedback: pl.DataFrame
    published: Tables


def twins(
    notes: Notes,
    table: PlacedTable,
    links: FeedbackLinks,
    countries: Mapping[str, TwinsCountry],
    scenarios: Mapping[str, tuple[str, Feedback]],
) -> TwinsSolved:
    """Solve the twins. This is the one stage that waits for all countries' households."""
    codes, regions = links.regions
    in_order = {code: countries[code] for code in codes}
    with room_for(table.cube, table.settings) as room:
        macro = MacroTwin.of(table.cube, regions.to_list(), room.in_chunks, room.client)
        tables = solve_twins(macro, in_order, scenarios, links.other_demand, notes)
    return TwinsSolved(tables["feedback"], declared_among(tables))


def plan_twins(
    plan: Plan, economy: PlannedEconomy, links: FeedbackLinks, countries: dict[str, TwinsCountry]
) -> dict[str, pl.DataFrame]:
    """Add the twins. Return the table with the feedback, by each scenario that is in it."""
    scenarios = {
        name: (scenario.behaviour or plan.study.behaviour, scenario.feedback)
        for name, scenario in plan.scenarios.items()
        if scenario.feedback
    }
    solved = plan.graph.add(twins)(economy.table, links, countries, scenarios)
    return dict.fromkeys(scenarios, solved.feedback)
