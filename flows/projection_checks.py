"""What a scenario may hold with a projection and without, and the stage that checks the rest."""

from collections.abc import Iterator

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import listed
from whopays.catalog.study.projection import SCHEMES
from whopays.catalog.study.scenario import Scenario
from whopays.flows.graph import Stage, projection_of
from whopays.flows.plan import Plan

_OF_GOODS = (
    "vat",
    "excises",
    "pass_through",
    "producer_prices",
    "consumer_prices",
    "inflation",
    "incomes",
    "feedback",
)


def check_scenarios(plan: Plan) -> None:
    study_file, study = plan.study_file, plan.study_file.study
    if study_file.has_problems_in("projection"):
        return
    if study.projection and not study.economy and not study_file.has_problems_in("economy"):
        plan.problems.append(
            Problem("needs an input-output table. Give the study an economy.", key=("projection",))
        )
    for name, scenario in study.scenarios.items():
        faults = _of_projected(scenario) if name in study.projected else _of_static(scenario)
        plan.problems.extend(InputError(*faults).under("scenarios", name).problems)
        if (
            study.projection
            and not study.surveyed
            and name not in study.projected
            and not study_file.problems
        ):
            message = "has nothing to project. Give it paths, a carbon_price or costs."
            plan.problems.append(Problem(message, key=("scenarios", name)))
    if taken := [
        own
        for own in study.all_scenarios
        if own in study.scenarios and study.all_scenarios[own].projected not in (None, own)
    ]:
        plan.problems.append(
            Problem(
                "is the name of another scenario in one of its years. Rename it.",
                key=("scenarios", taken[0]),
            )
        )


def _of_static(scenario: Scenario) -> Iterator[Problem]:
    advice = (
        "which only a projection takes. Give the study one, as in projection: {from: 2011, to:"
        " 2050}."
    )
    if scenario.paths:
        yield Problem(f"has paths, {advice}")
    if any(None not in price.by_year for price in scenario.carbon_price):
        yield Problem(f"has years, {advice}", key=("carbon_price",))
    if scenario.recycling and scenario.recycling.scheme == "labour_tax_cut":
        yield Problem(
            "is labour_tax_cut, which hands back the carbon price of a projection. Use another"
            " scheme.",
            key=("recycling",),
        )


def _of_projected(scenario: Scenario) -> Iterator[Problem]:
    if others := [key for key in _OF_GOODS if getattr(scenario, key)]:
        yield Problem(
            f"has {listed(others)}, which a projection cannot take. Give that a scenario of its"
            " own, or use paths such as product_tax."
        )
    for price in scenario.carbon_price:
        if keys := [key for key in ("border_adjustment", "pass_through") if getattr(price, key)]:
            yield Problem(
                f"has {listed(keys)}, which a projection cannot take. Remove that; paths has"
                " tariffs.",
                key=("carbon_price",),
            )
    if recycling := scenario.recycling:
        if not scenario.carbon_price:
            yield Problem(
                "hands back a projection's carbon price, and the scenario has none. Use paths"
                " such as transfers.",
                key=("recycling",),
            )
        if recycling.scheme not in SCHEMES or recycling.model_fields_set - {"scheme", "share"}:
            yield Problem(
                f"can in a projection have only a share, and one of the schemes {listed(SCHEMES)}.",
                key=("recycling",),
            )


def plan_projection(plan: Plan) -> None:
    """Once the economy's files have been found."""
    study = plan.study_file.study
    if study.projection is None:
        return
    with plan.finding():
        files = {
            f"file {position}": plan.study_file.file(source, "projection", "inputs")
            for position, source in enumerate(study.projection.inputs, 1)
        }
        plan.files.update({(None, f"projection's {name}"): file for name, file in files.items()})
        arguments, needs = projection_of(study)
        plan.checks.append(
            Stage("calibrate", None, arguments | {"scenarios": study.projected}, needs, files=files)
        )
