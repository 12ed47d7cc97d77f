"""The start of the stage graph: finding a study's files, and the stages that check them."""

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.codes import ALL
from whopays.flows.answer_checks import check_searches, plan_designs
from whopays.flows.demand_checks import plan_series, plan_survey_systems, refuse_needless_parts
from whopays.flows.graph import (
    Need,
    Stage,
    keyed_scenarios,
    placing_of,
    population,
    pricing_of,
    survey_needs,
)
from whopays.flows.plan import Plan
from whopays.flows.projection_checks import check_scenarios, plan_projection
from whopays.storage.cache.artifacts import CUBE
from whopays.storage.economy.files import economy_files
from whopays.storage.study.study_file import StudyFile


def plan_checks(study_file: StudyFile) -> Plan:
    study = study_file.study
    plan = Plan(study_file, [], dict(study_file.files), list(study_file.problems))
    reforms = {"scenarios": keyed_scenarios(study), "classification": study.classification}
    has_economy, has_indices = _plan_economy(plan), _plan_indices(plan)
    for country in study.countries:
        plan_series(plan, country)
    refuse_needless_parts(plan)
    _check_feedback(plan)
    check_scenarios(plan)
    goods, searched = {}, check_searches(plan)
    for country, settings in study.surveyed.items():
        found = _plan_ingestion(plan, country)
        if "budget" in found:
            goods[country] = Need(f"ingest {country} budget", ("goods", "surveys"))
            arguments, needs = (
                pricing_of(study, country)
                if has_economy and has_indices
                else (reforms | {"taxes": settings.taxes}, {"budget": goods[country]})
            )
            plan.checks.append(Stage("prices", country, arguments, needs))
        if found == {"budget", "income"}:
            needs = survey_needs(study, country)
            plan.checks.append(Stage("screen", country, {"matching": settings.matching}, needs))
        if found == set(settings.surveys):
            _plan_incomes(plan, country)
            _plan_covariates(plan, country)
            plan_designs(plan, country)
    if study_file.is_whole and len(goods) == len(study.surveyed):
        taxes = {country: settings.taxes for country, settings in study.surveyed.items()}
        arguments = reforms | {"taxes": taxes, "searches": searched}
        plan.checks.append(Stage("codes", None, arguments, goods))
        plan_survey_systems(plan)
    return plan


def _check_feedback(plan: Plan) -> None:
    study = plan.study_file.study
    for name, feedback in study.feedbacks.items():
        key = ("scenarios", name, "feedback")
        if (study.scenarios[name].behaviour or study.behaviour) == "constant_quantities":
            message = (
                "needs households whose quantities respond. Give the scenario another behaviour,"
                " such as taylor or les."
            )
            plan.problems.append(Problem(message, key=key))
        unknown = [code for code in feedback.income if code not in (ALL, *study.surveyed)]
        if unknown and not plan.study_file.has_problems_in("countries"):
            message = (
                f"has {listed(unknown)}, whose households the study lacks. For other countries,"
                " shock final_demand."
            )
            plan.problems.append(Problem(message, key=(*key, "income")))


def _plan_economy(plan: Plan) -> bool:
    """Returns whether the files were found, if there are any."""
    study_file, study = plan.study_file, plan.study_file.study
    if not (study.surveyed or study.projection):
        return False
    if (economy := study.economy) is None:
        message = "needs an input-output table. Give the study an economy."
        plan.problems.extend(
            Problem(message, key=("scenarios", name, key))
            for name, scenario in study.scenarios.items()
            for key in ("carbon_price", "costs", "feedback")
            if getattr(scenario, key) and not study_file.has_problems_in("economy")
        )
        return True
    try:
        files = economy_files(economy, study_file.folders)
        bridge = (
            {"bridge": study_file.file(economy.bridge, "economy", "bridge")}
            if economy.bridge
            else {}
        )
        if economy.bridge and (concordance := economy.bridge.concordance):
            bridge["bridge's concordance"] = study_file.file(
                concordance, "economy", "bridge", "concordance"
            )
    except InputError as error:
        plan.problems.extend(error.problems)
        return False
    plan.files.update({(None, f"economy: {part}"): file for part, file in (files | bridge).items()})
    plan.checks.append(
        table := Stage("economy", None, {"settings": economy.table_settings}, files=files)
    )
    if bridge:
        needs = {"table": table.need("economy")}
        plan.checks.append(Stage("bridge", None, {"source": economy.bridge}, needs, files=bridge))
    arguments, shocks = (
        placing_of(study),
        {
            name: (own.carbon_price, own.costs)
            for name, own in study.scenarios.items()
            if (own.carbon_price or own.costs)
            and name not in study.projected
            and all(None in price.by_year for price in own.carbon_price)
        },
    )
    needs = {"table": table.need(CUBE)}
    plan.checks.append(Stage("solve", None, arguments | {"shocks": shocks}, needs))
    if study.feedbacks:
        linked = {
            "feedbacks": study.feedbacks,
            "costly": [own for own in study.feedbacks if own in shocks],
        }
        plan.checks.append(Stage("link", None, arguments | linked, needs))
    plan_projection(plan)
    return True


def _plan_indices(plan: Plan) -> bool:
    """Returns whether the files were found."""
    known = len(plan.problems)
    for name, scenario in plan.study_file.study.scenarios.items():
        if source := scenario.inflation:
            with plan.finding():
                file = plan.study_file.file(source, "scenarios", name, "inflation", "path")
                plan.files[None, f"price index of {name}"] = file
                plan.checks.append(
                    Stage("index", None, {"source": source}, {}, name, {"index": file})
                )
    return len(plan.problems) == known


def _plan_covariates(plan: Plan, country: str) -> None:
    study = plan.study_file.study
    scenarios = {
        name: own
        for name, own in keyed_scenarios(study).items()
        if own.recycling and own.recycling.covariates
    }
    if scenarios or study.groupings:
        needs = {"population": Need(population(study, country), ("households",))}
        plan.checks.append(
            Stage(
                "covariates", country, {"scenarios": scenarios, "groupings": study.groupings}, needs
            )
        )


def _plan_ingestion(plan: Plan, country: str) -> set[str]:
    """Returns the surveys whose files were found."""
    settings, found = plan.study_file.study.countries[country], set[str]()
    for role, source in settings.surveys.items():
        with plan.finding():
            files = plan.study_file.survey_files(country, role)
            found.add(role)
            plan.files.update({(country, f"{role} survey {part}"): f for part, f in files.items()})
            arguments = {
                "role": role,
                "source": source,
                "uprating": settings.uprate,
                "year": settings.taxes.policy_year,
            }
            plan.checks.append(Stage("ingest", country, arguments, part=role, files=files))
    return found


def _plan_incomes(plan: Plan, country: str) -> None:
    study = plan.study_file.study
    needs = {"population": Need(population(study, country), ("households", "surveys"))}
    for name, scenario in study.scenarios.items():
        if country in scenario.incomes:
            with plan.finding():
                file = plan.study_file.file(
                    scenario.incomes[country], "scenarios", name, "incomes", country
                )
                plan.files[country, f"incomes of {name}"] = file
                arguments = {"scenario": name, "source": scenario.incomes[country]}
                plan.checks.append(
                    Stage("incomes", country, arguments, needs, name, {"incomes": file})
                )
