"""Solving a study's scenarios with feedback."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.catalog.errors import listed
from whopays.catalog.study.feedback import Feedback
from whopays.catalog.tables.schemas import conform
from whopays.kernels import Floats
from whopays.transforms.feedback.effects import components_table, effects_of, spillovers_table
from whopays.transforms.feedback.linearised import linearised_table
from whopays.transforms.feedback.linked import Linked
from whopays.transforms.feedback.links import Links
from whopays.transforms.feedback.model import Shock, Solution
from whopays.transforms.feedback.multipliers import multipliers_table
from whopays.transforms.feedback.origins import by_origin
from whopays.transforms.feedback.spender import Spender
from whopays.transforms.mrio.balance import named

FAR = 0.25  # of the change in consumption


def solve_twins(
    links: Links,
    countries: Mapping[str, Tables],
    scenarios: Mapping[str, tuple[str, Feedback]],
    other_demand: pl.DataFrame,
    notes: Notes,
) -> Tables:
    """`countries` has each one's first round, and `scenarios` each one's behaviour and feedback."""
    _check_incomes(links, list(countries))

    @cache
    def linked(behaviour: str, keeps_budget: bool, is_grouped: bool = False) -> Linked:
        spenders = {code: Spender.of(own, behaviour, is_grouped) for code, own in countries.items()}
        return Linked(links, spenders, keeps_budget)

    parts = []
    for name, (behaviour, feedback) in scenarios.items():
        demand = other_demand.filter(scenario=name)
        tables = _solved(linked(behaviour, feedback.keep_budget), name, feedback, demand, notes)
        if feedback.multipliers:
            tables["multipliers"] = multipliers_table(
                linked(behaviour, feedback.keep_budget, True), name
            )
        parts.append(tables)
    message = (
        "Under feedback, output follows demand at fixed prices of labour and capital, and every"
        " household's income follows its country's value added. Money that is not handed back, such"
        " as higher taxes or margins, is not spent."
    )
    notes.info("assumption", 1, message)
    names = dict.fromkeys(name for own in parts for name in own)
    return {name: pl.concat(own[name] for own in parts if name in own) for name in names}


def _check_incomes(links: Links, countries: Sequence[str]) -> None:
    added = links.value_added[list(links.regions)].sum(axis=1)
    if poor := [code for code, own in zip(countries, added, strict=True) if own <= 0]:
        message = (
            f"has no value added in {listed(poor)}, and so no income to feed back. Check its"
            " output."
        )
        raise InputError(Problem(message, key=("economy", "path")))


def _solved(
    linked: Linked, name: str, feedback: Feedback, demand: pl.DataFrame, notes: Notes
) -> Tables:
    links, twins, spenders = linked.links, linked.coupling.twins, linked.spenders
    other = np.zeros((len(linked.regions), links.model.output.size))
    other[demand["buyer"].to_numpy(), demand["seller"].to_numpy()] = demand["change"].to_numpy()
    spent, received, burnt = np.transpose([own.new_money(name) for own in spenders.values()])
    exogenous = np.array([feedback.income_of(code) for code in spenders])
    prices = np.concatenate([own.price_changes(name) for own in spenders.values()])
    shock = Shock(prices, spent + exogenous, links.generated @ other.sum(axis=0))
    if (solution := twins.exact(shock)) is None:
        message = (
            "has no stable solution in which households keep a budget. Make the shock smaller, and"
            " check that the table has final demand besides households'."
        )
        raise InputError(Problem(message, key=("scenarios", name, "feedback")))
    consumption, output = by_origin(linked.coupling, shock, other, solution)
    effects = list(effects_of(linked, consumption, output, received + exogenous, burnt))
    _note_doubts(linked, solution, output.final.sum(axis=0), name, notes)
    tables = {
        "macro_results": components_table(linked, effects),
        "spillovers": spillovers_table(linked, effects),
        "linearised_results": linearised_table(
            linked, shock, other, solution, feedback.steps, received - spent
        ),
    }
    changes = pl.DataFrame(
        {
            "country": list(spenders),
            "change": np.outer(solution.income - spent, np.ones(5)).tolist(),
        }
    )
    return {table: conform(table, rows, scenario=name) for table, rows in tables.items()} | {
        "feedback": changes.with_columns(scenario=pl.lit(name))
    }


def _note_doubts(
    linked: Linked, solution: Solution, output: Floats, name: str, notes: Notes
) -> None:
    cube, coupling = linked.links.cube, linked.coupling
    is_gone = output.reshape(cube["output"].shape) < -1
    message = (
        f"Sectors whose output falls below zero: {named(cube, is_gone)}. Make the shock smaller."
    )
    notes.warn("negative_output", is_gone.sum(), message, name)
    for country, (code, spender) in enumerate(linked.spenders.items()):
        change = solution.consumption[coupling.twins.blocks[country]]
        own, excess = (
            change @ shares
            for shares in (spender.net_shares, linked.excess(country, coupling.mixes[country]))
        )
        message = (
            f"Households' spending before tax moves by {own:+.2%}, but their demand in the table by"
            f" {own + excess:+.2%}, since its goods weigh otherwise. keep_budget: true closes that"
            " gap."
        )
        is_far = not linked.keeps_budget and abs(excess) > FAR * abs(own)
        replace(notes, country=code).warn("budget_not_kept", is_far, message, name)
