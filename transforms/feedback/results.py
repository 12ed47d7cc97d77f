"""Solving a study's scenarios with feedback."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.catalog.errors import listed
from whopays.catalog.study.feedback import Feedback
from whopays.catalog.tables.schemas import conform
from whopays.kernels import Floats
from whopays.transforms.feedback.coupling import StudyTwins
from whopays.transforms.feedback.effects import (
    macro_results_table,
    regional_effects,
    spillovers_table,
)
from whopays.transforms.feedback.linearised import linearised_table
from whopays.transforms.feedback.macro_twin import MacroTwin
from whopays.transforms.feedback.micro_twin import MicroTwin, TwinsCountry
from whopays.transforms.feedback.model import TwinsShock, TwinsSolution
from whopays.transforms.feedback.multipliers import multipliers_table
from whopays.transforms.feedback.origins import split_by_origin
from whopays.transforms.mrio.cubes import listed_sectors

FAR = 0.25  # of the change in consumption
QUINTILES = 5


class FeedbackScenario(NamedTuple):
    """All that the twins take of a scenario, beside its first round."""

    behaviour: str
    feedback: Feedback


@dataclass(frozen=True)
class SolvedFeedback:
    """What the twins find for some scenarios.

    Attributes
    ----------
    feedback
        The relative `change` in households' incomes, as a list by quintile, for each `scenario` and
        each `country` that the twins hold.
    published
        `macro_results`, `spillovers`, `linearised_results` and, where a scenario asks for them,
        `multipliers`.
    """

    feedback: pl.DataFrame
    published: Tables


def solve_twins(
    macro: MacroTwin,
    countries: Mapping[str, TwinsCountry],
    scenarios: Mapping[str, FeedbackScenario],
    other_demand: pl.DataFrame,
    notes: Notes,
) -> SolvedFeedback:
    """Solve the twins for each scenario.

    The `countries` stand in the order of the macro twin's regions, and `other_demand` comes from
    `other_final_demand`.
    """
    _check_incomes(macro, list(countries))

    @cache
    def twins_under(behaviour: str, keeps_budget: bool, is_grouped: bool) -> StudyTwins:
        micro = {
            code: MicroTwin.of(country, behaviour, is_grouped)
            for code, country in countries.items()
        }
        return StudyTwins(macro, micro, keeps_budget)

    income_changes = []
    by_name: dict[str, list[pl.DataFrame]] = {}
    for scenario, (behaviour, feedback) in scenarios.items():
        study = twins_under(behaviour, feedback.keep_budget, is_grouped=False)
        demand = other_demand.filter(scenario=scenario)
        solved = _solve_scenario(study, scenario, feedback, demand, notes)
        income_changes.append(solved.feedback)
        tables = dict(solved.published)
        if feedback.multipliers:
            grouped = twins_under(behaviour, feedback.keep_budget, is_grouped=True)
            tables["multipliers"] = multipliers_table(grouped, scenario)
        for name, table in tables.items():
            by_name.setdefault(name, []).append(table)
    message = (
        "Under feedback, output follows demand at fixed prices of labour and capital, and every"
        " household's income follows its country's value added. Money that is not handed back, such"
        " as higher taxes or margins, is not spent."
    )
    notes.info("assumption", 1, message)
    published = {name: pl.concat(parts) for name, parts in by_name.items()}
    return SolvedFeedback(pl.concat(income_changes), published)


def _check_incomes(macro: MacroTwin, countries: Sequence[str]) -> None:
    """Refuse a table in which one of the countries has no value added."""
    incomes = macro.value_added[list(macro.regions)].sum(axis=1)
    lacking = [code for code, income in zip(countries, incomes, strict=True) if income <= 0]
    if lacking:
        message = (
            f"has no value added in {listed(lacking)}, and so no income to feed back. Check its"
            " output."
        )
        raise InputError(Problem(message, key=("economy", "path")))


def _solve_scenario(
    study: StudyTwins, scenario: str, feedback: Feedback, demand: pl.DataFrame, notes: Notes
) -> SolvedFeedback:
    """Solve one scenario exactly, and return its rows of each table."""
    other_demand = np.zeros((len(study.regions), study.macro.solver.output.size))
    cells = (demand["buyer"].to_numpy(), demand["seller"].to_numpy())
    other_demand[cells] = demand["change"].to_numpy()
    first_rounds = [twin.first_round(scenario) for twin in study.micro.values()]
    spent, received, burnt = np.transpose(first_rounds)
    income_shocks = np.array([feedback.income_of(code) for code in study.micro])
    shock = TwinsShock(
        prices=np.concatenate([twin.price_changes(scenario) for twin in study.micro.values()]),
        income=spent + income_shocks,
        other_demand_income=study.macro.income_per_demand @ other_demand.sum(axis=0),
    )

    solution = study.coupling.twins.solve_exactly(shock)
    if solution is None:
        message = (
            "has no stable solution in which households keep a budget. Make the shock smaller, and"
            " check that the table has final demand besides households'."
        )
        raise InputError(Problem(message, key=("scenarios", scenario, "feedback")))
    consumption, output = split_by_origin(study.coupling, shock, other_demand, solution)
    effects = list(regional_effects(study, consumption, output, received + income_shocks, burnt))
    _note_negative_output(study, output.all_rounds.sum(axis=0), scenario, notes)
    _note_budget_gaps(study, solution, scenario, notes)

    published = {
        "macro_results": macro_results_table(study, effects),
        "spillovers": spillovers_table(study, effects),
        "linearised_results": linearised_table(
            study, shock, other_demand, solution, feedback.steps, saved=received - spent
        ),
    }
    tables = {name: conform(name, rows, scenario=scenario) for name, rows in published.items()}
    # Households have their transfers already, and every quintile's income moves alike.
    by_quintile = np.outer(solution.income - spent, np.ones(QUINTILES))
    changes = pl.DataFrame({"country": list(study.micro), "change": by_quintile.tolist()})
    return SolvedFeedback(changes.with_columns(scenario=pl.lit(scenario)), tables)


def _note_negative_output(
    study: StudyTwins, output_changes: Floats, scenario: str, notes: Notes
) -> None:
    cube = study.macro.cube
    is_negative = output_changes.reshape(cube["output"].shape) < -1
    sectors = listed_sectors(cube, is_negative)
    message = f"Sectors whose output falls below zero: {sectors}. Make the shock smaller."
    notes.warn("negative_output", is_negative.sum(), message, scenario)


def _note_budget_gaps(
    study: StudyTwins, solution: TwinsSolution, scenario: str, notes: Notes
) -> None:
    """Warn where households' demand in the table moves far otherwise than their spending does."""
    if study.keeps_budget:
        return
    coupling = study.coupling
    for country, (code, twin) in enumerate(study.micro.items()):
        consumption = solution.consumption[coupling.twins.blocks[country]]
        spending = consumption @ twin.net_shares
        gap = consumption @ study.excess_shares(country, coupling.sector_mixes[country])
        message = (
            f"Households' spending before tax moves by {spending:+.2%}, but their demand in the"
            f" table by {spending + gap:+.2%}, since its goods weigh otherwise. keep_budget: true"
            " closes that gap."
        )
        is_far = abs(gap) > FAR * abs(spending)
        replace(notes, country=code).warn("budget_not_kept", is_far, message, scenario)
