"""The one stage graph: which stages a study has, and what each needs from which.

The checks come first, and all of them pass before any work starts. They also count each country's
households, and so decide how its work is split.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from whopays.catalog import InputError, Problem, Study
from whopays.catalog.study import Scenario
from whopays.storage.artifacts import CUBE
from whopays.storage.economy.files import economy_files
from whopays.storage.files import InputFile
from whopays.storage.study_file import StudyFile

# In households times scenarios. They bound a stage's memory, and never depend on the workers.
ROWS_PER_BLOCK = 2**20
ROWS_PER_SUMMARY = 2**21

_SOLVED = ("purchases", "pushes", "carbon_terms", "homes")


@dataclass(frozen=True)
class Need:
    stage: str  # its id
    tables: tuple[str, ...]


@dataclass(frozen=True)
class Stage:
    """A call of the function in `stages` with this name, which depends on nothing else."""

    name: str
    country: str | None
    settings: Mapping[str, Any]
    needs: Mapping[str, Need] = field(default_factory=dict)
    part: str = ""
    files: Mapping[str, InputFile] = field(default_factory=dict)

    @property
    def id(self) -> str:
        return " ".join(filter(None, (self.name, self.country, self.part)))

    def need(self, *tables: str) -> Need:
        return Need(self.id, tables)


@dataclass(frozen=True)
class Plan:
    """Each stage comes after those that it needs."""

    study_file: StudyFile
    checks: list[Stage]
    files: dict[tuple[str | None, str], InputFile]  # by country and role
    problems: list[Problem]  # of the study, and of files that were not found


def plan_checks(study_file: StudyFile) -> Plan:
    study = study_file.study
    plan = Plan(study_file, [], dict(study_file.files), list(study_file.problems))
    reforms = {"scenarios": _scenarios(study), "classification": study.classification}
    goods, can_price = {}, all([_plan_economy(plan), _plan_indices(plan)])
    for country, settings in study.countries.items():
        found = _plan_ingestion(plan, country)
        if "budget" in found:
            goods[country] = Need(f"ingest {country} budget", ("goods", "surveys"))
            arguments, needs = (
                _pricing(study, country)
                if can_price
                else (reforms | {"taxes": settings.taxes}, {"budget": goods[country]})
            )
            plan.checks.append(Stage("prices", country, arguments, needs))
        if found == {"budget", "income"}:
            needs = _surveys(study, country)
            plan.checks.append(Stage("screen", country, {"matching": settings.matching}, needs))
        if found == set(settings.surveys):
            _plan_incomes(plan, country)
            _plan_covariates(plan, country)
    if study_file.is_whole and len(goods) == len(study.countries):
        taxes = {country: settings.taxes for country, settings in study.countries.items()}
        plan.checks.append(Stage("codes", None, reforms | {"taxes": taxes}, goods))
    return plan


def _plan_economy(plan: Plan) -> bool:
    """Returns whether the files were found, if there are any."""
    study_file, study = plan.study_file, plan.study_file.study
    if (economy := study.economy) is None:
        message = "needs an input-output table. Give the study an economy."
        plan.problems.extend(
            Problem(message, key=("scenarios", name, key))
            for name, scenario in study.scenarios.items()
            for key in ("carbon_price", "costs")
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
    arguments = {
        "settings": economy.model_copy(update={"bridge": None, "margins": {}, "ras": False}),
        "countries": {code: (own.currency, own.proxy) for code, own in study.countries.items()},
        "shocks": {
            name: (own.carbon_price, own.costs)
            for name, own in study.scenarios.items()
            if own.carbon_price or own.costs
        },
    }
    plan.checks.append(Stage("solve", None, arguments, {"table": table.need(CUBE)}))
    return True


def _plan_indices(plan: Plan) -> bool:
    """Returns whether the files were found."""
    known = len(plan.problems)
    for name, scenario in plan.study_file.study.scenarios.items():
        if source := scenario.inflation:
            try:
                file = plan.study_file.file(source, "scenarios", name, "inflation", "path")
            except InputError as error:
                plan.problems.extend(error.problems)
                continue
            plan.files[None, f"price index of {name}"] = file
            plan.checks.append(Stage("index", None, {"source": source}, {}, name, {"index": file}))
    return len(plan.problems) == known


def _pricing(study: Study, country: str) -> tuple[dict[str, Any], dict[str, Need]]:
    """The settings and needs that a country's prices take."""
    settings, economy = study.countries[country], study.economy
    arguments: dict[str, Any] = {
        "scenarios": _scenarios(study),
        "classification": study.classification,
        "taxes": settings.taxes,
    }
    needs = {"budget": Need(f"ingest {country} budget", ("goods", "surveys"))}
    if economy:
        arguments["links"] = (
            economy,
            settings.fuel_prices,
            settings.taxes.policy_year or (settings.uprate and settings.uprate.to),
        )
        needs |= {"table": Need("economy", ("economy", "labels")), "solved": Need("solve", _SOLVED)}
        needs |= {"bridged": Need("bridge", ("entries", "concordance"))} if economy.bridge else {}
        needs |= {"budget": _surveys(study, country)["budget"]} if economy.ras else {}
    indices = (f"index {name}" for name, own in study.scenarios.items() if own.inflation)
    return arguments, needs | {stage: Need(stage, ("index",)) for stage in indices}


def _plan_covariates(plan: Plan, country: str) -> None:
    study = plan.study_file.study
    scenarios = {
        name: own
        for name, own in _scenarios(study).items()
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
        try:
            files = plan.study_file.survey_files(country, role)
        except InputError as error:
            plan.problems.extend(error.problems)
            continue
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
            try:
                file = plan.study_file.file(
                    scenario.incomes[country], "scenarios", name, "incomes", country
                )
            except InputError as error:
                plan.problems.extend(error.problems)
                continue
            plan.files[country, f"incomes of {name}"] = file
            arguments = {"scenario": name, "source": scenario.incomes[country]}
            plan.checks.append(Stage("incomes", country, arguments, needs, name, {"incomes": file}))


def plan_work(study: Study, country: str, households: int) -> Iterator[Stage]:
    """One country's stages after the checks. `households` counts its `population`."""
    settings, scenarios = study.countries[country], _scenarios(study)
    needs = _surveys(study, country)
    if settings.income_survey:
        matching = {"matching": settings.matching, "seed": study.seed}
        yield (imputed := Stage("impute", country, matching, needs))
        has_donors = settings.matching.method != "engel"
        made = ("matches", "rule") if has_donors else ("expenditures",)
        yield Stage("diagnose", country, matching, needs | {"imputed": imputed.need(*made)})
        needs = needs | {"imputed": imputed.need(made[0])}
    if study.systems:
        arguments = {
            "settings": study.demand,
            "systems": study.systems,
            "scale": study.equivalence_scale,
            "currency": settings.currency,
        }
        yield (estimated := Stage("estimate", country, arguments, {"budget": needs["budget"]}))
        needs = needs | {"estimated": estimated.need("demand_groups", *study.systems)}
    arguments = {
        "scenarios": scenarios,
        "ranking": (study.equivalence_scale, study.rank_by),
        "accounts": settings.national_accounts,
    }
    whole = (
        needs
        | _incomes(scenarios, country)
        | ({"solved": Need("solve", _SOLVED)} if study.economy else {})
    )
    priced = unrecycled = Need(f"prices {country}", ("prices",))
    if any(own.tax_cut for own in scenarios.values()):
        pricing, sources = _pricing(study, country)
        yield (cut := Stage("cut", country, pricing | arguments, sources | whole))
        priced, unrecycled = cut.need("prices"), Need(f"prices {country}", ("uncut",))
    arguments["groupings"] = study.groupings
    yield (prepared := Stage("prepare", country, arguments, whole | {"priced": priced}))
    if study.economy:
        sources = {
            "totals": prepared.need("good_totals"),
            "solved": whole["solved"],
            "priced": priced,
        }
        yield Stage(
            "compare", country, {}, sources | {"bridged": Need(f"prices {country}", ("bridge",))}
        )
    needs = needs | {
        "priced": priced,
        "prepared": prepared.need("population", "rebates", "spending_factors"),
    }
    if recycled := {
        name: own for name, own in scenarios.items() if own.carbon_price and own.recycling
    }:
        sources = needs | _incomes(recycled, country) | {"priced": unrecycled}
        yield Stage("unrecycled", country, {"scenarios": recycled}, sources)
    for first, last in _split(len(scenarios), ROWS_PER_SUMMARY // households):
        group = dict(list(scenarios.items())[first:last])
        of_scenarios = _label("scenarios", first, last, len(scenarios))
        blocks = [
            Stage(
                "simulate",
                country,
                {"scenarios": group, "households": bounds},
                needs | _incomes(group, country),
                f"{of_scenarios} {_label('households', *bounds, households)}".strip(),
            )
            for bounds in _split(households, ROWS_PER_BLOCK // len(group))
        ]
        yield from blocks
        results = {block.id: block.need("household_results") for block in blocks}
        yield Stage("summarise", country, {}, results, of_scenarios)


def population(study: Study, country: str) -> str:
    """The id of the stage whose `households` the results are for."""
    return f"ingest {country} {'income' if study.countries[country].income_survey else 'budget'}"


def _surveys(study: Study, country: str) -> dict[str, Need]:
    tables = {
        "budget": ("households", "expenditures", "goods", "surveys"),
        "income": ("households",),
    }
    return {
        role: Need(f"ingest {country} {role}", tables[role])
        for role in study.countries[country].surveys
    }


def _incomes(scenarios: Mapping[str, Scenario], country: str) -> dict[str, Need]:
    ids = (f"incomes {country} {name}" for name, own in scenarios.items() if country in own.incomes)
    return {stage: Need(stage, ("changes",)) for stage in ids}


def _scenarios(study: Study) -> dict[str, Scenario]:
    """Rewording a description changes no result, so it must not change a stage's key."""
    return {
        name: scenario.model_copy(update={"description": None})
        for name, scenario in study.all_scenarios.items()
    }


def _split(count: int, most: int) -> Iterator[tuple[int, int]]:
    """The bounds of as few blocks as will do, of equal size."""
    blocks = math.ceil(count / max(most, 1))
    return pairwise(count * block // blocks for block in range(blocks + 1))


def _label(things: str, start: int, stop: int, count: int) -> str:
    return "" if stop - start == count else f"{things} {start + 1}-{stop}"
