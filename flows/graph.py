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
from whopays.storage.files import InputFile
from whopays.storage.study_file import StudyFile

# In households times scenarios. They bound a stage's memory, and never depend on the workers.
ROWS_PER_BLOCK = 2**20
ROWS_PER_SUMMARY = 2**21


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
    goods = {}
    for country, settings in study.countries.items():
        found = _plan_ingestion(plan, country)
        if "budget" in found:
            goods[country] = Need(f"ingest {country} budget", ("goods", "surveys"))
            arguments = reforms | {"taxes": settings.taxes}
            plan.checks.append(Stage("prices", country, arguments, {"budget": goods[country]}))
        if found == {"budget", "income"}:
            needs = _surveys(study, country)
            plan.checks.append(Stage("screen", country, {"matching": settings.matching}, needs))
        if found == set(settings.surveys):
            _plan_incomes(plan, country)
    if study_file.is_whole and len(goods) == len(study.countries):
        taxes = {country: settings.taxes for country, settings in study.countries.items()}
        plan.checks.append(Stage("codes", None, reforms | {"taxes": taxes}, goods))
    return plan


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
                file = plan.study_file.income_file(name, country)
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
    needs = needs | {"priced": Need(f"prices {country}", ("prices",))}
    arguments = {
        "scenarios": scenarios,
        "ranking": (study.equivalence_scale, study.rank_by),
        "accounts": settings.national_accounts,
    }
    yield (prepared := Stage("prepare", country, arguments, needs | _incomes(scenarios, country)))
    needs = needs | {"prepared": prepared.need("population", "transfers", "spending_factors")}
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
