"""What a scenario may hold, the files that its shocks read, and the reform that it becomes."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.projection import SCHEMES
from whopays.catalog.study.scenario import SHOCK_KEYS, Scenario
from whopays.flows.graph import built_on_demand
from whopays.flows.plan import Plan
from whopays.storage.economy.price_index import PriceIndexSource, read_price_index
from whopays.storage.files import InputFile
from whopays.transforms.reform import Reform, SectorEffects
from whopays.transforms.shocks.economy import cost_shocks_of

Value = TypeVar("Value")

NEEDS_ECONOMY = "needs an input-output table. Give the study an economy."


@dataclass(frozen=True)
class ShockFile:
    """The content of a file that a shock reads."""

    table: pl.DataFrame


def shock_file(notes: Notes, source: PriceIndexSource, file: InputFile) -> ShockFile:
    """Read the price index that a shock names."""
    return ShockFile(read_price_index(file, source, notes))


def plan_shock_files(plan: Plan) -> dict[str, dict[str, pl.DataFrame]]:
    """Add a stage for each shock that reads a file. Return their tables by scenario and shock.

    A scenario that names a file which is not found is left out.
    """
    tables = {}
    for name, scenario in plan.scenarios.items():
        with plan.finding_files():
            by_shock: dict[str, pl.DataFrame] = {}
            for key, settings in scenario.shocks.items():
                if SHOCK_KEYS[key].reads:
                    role = f"price index of {name}"
                    if by_shock:  # a second file needs a role of its own
                        role += f", for {key}"
                    file = plan.file(settings, None, role, "scenarios", name, key, "path")
                    read = plan.graph.add(shock_file, part=f"{name} {key}")(settings, file)
                    by_shock[key] = read.table
            tables[name] = by_shock
    return tables


@dataclass(frozen=True)
class SectorTables:
    """What some scenarios do to the sectors that each country buys from."""

    pushes: pl.DataFrame
    carbon_terms: pl.DataFrame
    category_taxes: pl.DataFrame | None = None  # of a projection

    def effects(self, scenario: str, country: str) -> SectorEffects:
        """Return the effects of one scenario in one country."""
        effects = SectorEffects.from_rows(
            self.pushes.filter(scenario=scenario, country=country),
            self.carbon_terms.filter(scenario=scenario, country=country),
        )
        if self.category_taxes is None:
            return effects
        taxes = self.category_taxes.filter(scenario=scenario, country=country)
        return replace(effects, category_taxes=dict(taxes.select("category", "change").iter_rows()))


@dataclass(frozen=True)
class ReformInputs:
    """The tables from outside a country's model that its scenarios take, each by the scenario."""

    files: dict[str, dict[str, pl.DataFrame]]
    sectors: dict[str, SectorTables] = field(default_factory=dict)
    income_changes: dict[str, pl.DataFrame] = field(default_factory=dict)
    feedback: dict[str, pl.DataFrame] = field(default_factory=dict)

    def plan_reforms(self, country: str, scenarios: Mapping[str, Scenario]) -> list[Reform]:
        """Return these scenarios' reforms, which depend on no other scenario's tables."""
        inputs = ReformInputs(
            files={name: self.files[name] for name in scenarios},
            sectors=_only(self.sectors, scenarios),
            income_changes=_only(self.income_changes, scenarios),
            feedback=_only(self.feedback, scenarios),
        )
        return built_on_demand(build_reforms)(country, dict(scenarios), inputs)


def _only(by_scenario: Mapping[str, Value], names: Container[str]) -> dict[str, Value]:
    return {name: value for name, value in by_scenario.items() if name in names}


def build_reforms(
    country: str, scenarios: Mapping[str, Scenario], inputs: ReformInputs
) -> list[Reform]:
    """Join each scenario to its inputs in one country."""
    reforms = []
    for name, scenario in scenarios.items():
        reform = Reform(name, scenario, inputs.files[name])
        if name in inputs.sectors:
            reform = replace(reform, sectors=inputs.sectors[name].effects(name, country))
        if name in inputs.income_changes:
            reform = replace(reform, income_change=inputs.income_changes[name]["change"].to_numpy())
        if name in inputs.feedback:
            row = inputs.feedback[name].filter(scenario=name, country=country)
            if not row.is_empty():  # the twins leave out a country that is no region of the table
                reform = replace(reform, feedback=np.array(row["change"].item()))
        reforms.append(reform)
    return reforms


def check_scenarios(plan: Plan) -> None:
    """Record the problems that a scenario has in this study, whatever the files hold."""
    _check_economy_is_there(plan)
    _check_feedback(plan)
    if not plan.study_file.has_problems_in("projection"):
        _check_projection(plan)


def _check_economy_is_there(plan: Plan) -> None:
    """Refuse all that needs an input-output table, in a study that has none."""
    study = plan.study
    if study.economy or plan.study_file.has_problems_in("economy"):
        return
    for name, scenario in study.scenarios.items():
        for key in scenario.economic_shocks:
            plan.refuse(NEEDS_ECONOMY, "scenarios", name, key)
        if scenario.feedback:
            plan.refuse(NEEDS_ECONOMY, "scenarios", name, "feedback")
    if study.projection:
        plan.refuse(NEEDS_ECONOMY, "projection")


def _check_feedback(plan: Plan) -> None:
    """Refuse feedback with constant quantities, and an income shock where nobody was surveyed."""
    study = plan.study
    for name, feedback in study.feedbacks.items():
        key = ("scenarios", name, "feedback")
        if (study.scenarios[name].behaviour or study.behaviour) == "constant_quantities":
            message = (
                "needs households whose quantities respond. Give the scenario another behaviour,"
                " such as taylor or les."
            )
            plan.refuse(message, *key)
        unknown = [code for code in feedback.income if code not in (ALL, *study.surveyed)]
        if unknown and not plan.study_file.has_problems_in("countries"):
            message = (
                f"has {listed(unknown)}, whose households the study lacks. For other countries,"
                " shock final_demand."
            )
            plan.refuse(message, *key, "income")


def _check_projection(plan: Plan) -> None:
    """Check that each scenario has only what a projection takes, or nothing that needs one."""
    study = plan.study
    projected = study.projected
    can_only_project = study.projection and not study.surveyed and not plan.study_file.problems
    for name, scenario in study.scenarios.items():
        if name in projected:
            faults = _faults_if_projected(scenario)
        else:
            faults = _faults_if_static(scenario)
        plan.problems.extend(InputError(*faults).under("scenarios", name).problems)
        if can_only_project and name not in projected:
            message = "has nothing to project. Give it paths, a carbon_price or costs."
            plan.refuse(message, "scenarios", name)
        if name in plan.scenarios and plan.scenarios[name].projected not in (None, name):
            message = "is the name of another scenario in one of its years. Rename it."
            plan.refuse(message, "scenarios", name)


def _faults_if_static(scenario: Scenario) -> Iterator[Problem]:
    """Yield a problem for each of the scenario's settings that only a projection takes."""
    advice = (
        "which only a projection takes. Give the study one, as in projection: {from: 2011, to:"
        " 2050}."
    )
    if scenario.paths:
        yield Problem(f"has paths, {advice}")
    if any(price.has_years for price in cost_shocks_of(scenario).carbon_prices):
        yield Problem(f"has years, {advice}", key=("carbon_price",))
    if scenario.recycling and scenario.recycling.scheme == "labour_tax_cut":
        message = (
            "is labour_tax_cut, which hands back the carbon price of a projection. Use another"
            " scheme."
        )
        yield Problem(message, key=("recycling",))


def _faults_if_projected(scenario: Scenario) -> Iterator[Problem]:
    """Yield a problem for each of the scenario's settings that a projection cannot take."""
    static_keys = [key for key in scenario.shocks if key not in scenario.economic_shocks]
    if scenario.incomes:
        static_keys.append("incomes")
    if scenario.feedback:
        static_keys.append("feedback")
    if static_keys:
        yield Problem(
            f"has {listed(static_keys)}, which a projection cannot take. Give that a scenario of"
            " its own, or use paths such as product_tax."
        )

    carbon_prices = cost_shocks_of(scenario).carbon_prices
    for price in carbon_prices:
        given = {"border_adjustment": price.border_adjustment, "pass_through": price.pass_through}
        keys = [key for key, value in given.items() if value]
        if keys:
            message = (
                f"has {listed(keys)}, which a projection cannot take. Remove that; paths has"
                " tariffs."
            )
            yield Problem(message, key=("carbon_price",))

    if any(push.buyers != "all" for push in cost_shocks_of(scenario).cost_pushes):
        message = "has buyers: industries, which a projection cannot take. Remove it."
        yield Problem(message, key=("costs",))

    recycling = scenario.recycling
    if recycling is None:
        return
    if not carbon_prices:
        message = (
            "hands back a projection's carbon price, and the scenario has none. Use paths such as"
            " transfers."
        )
        yield Problem(message, key=("recycling",))
    if recycling.scheme not in SCHEMES or recycling.model_fields_set - {"scheme", "share"}:
        message = (
            f"can in a projection have only a share, and one of the schemes {listed(SCHEMES)}."
        )
        yield Problem(message, key=("recycling",))
