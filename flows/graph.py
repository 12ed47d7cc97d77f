"""The one stage graph: which stages a study has, and what each needs from which."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from whopays.catalog import InputError, Problem, Study, Tables
from whopays.catalog.study import Role
from whopays.flows import stages
from whopays.storage.files import InputFile
from whopays.storage.study_file import StudyFile

_SURVEY = ("households",)
_BUDGET = ("households", "expenditures", "goods")


@dataclass(frozen=True)
class Need:
    stage: str  # its id
    tables: tuple[str, ...]


@dataclass(frozen=True)
class Stage:
    """`work(notes, country, **settings, **needs)`, which depends on nothing else."""

    name: str
    country: str
    work: Callable[..., Tables]
    settings: Mapping[str, Any]
    needs: Mapping[str, Need] = field(default_factory=dict)
    part: str = ""

    @property
    def id(self) -> str:
        return " ".join(filter(None, (self.name, self.country, self.part)))

    def need(self, *tables: str) -> Need:
        return Need(self.id, tables)


@dataclass(frozen=True)
class Graph:
    """Each stage comes after those that it needs. All `checks` pass before any `work` starts."""

    checks: list[Stage]
    work: list[Stage]
    files: dict[tuple[str | None, str], InputFile]  # by country and role
    problems: list[Problem]  # of files that were not found, whose stages are missing


def plan(study_file: StudyFile) -> Graph:
    study = study_file.study
    graph = Graph([], [], dict(study_file.files), [])
    for country, settings in study.countries.items():
        surveys: dict[Role, Stage] = {}
        for role, source in settings.surveys.items():
            try:
                files = study_file.survey_files(country, role)
            except InputError as error:
                graph.problems.extend(error.problems)
                continue
            graph.files.update(
                {(country, f"{role} survey {part}"): file for part, file in files.items()}
            )
            arguments = {"role": role, "source": source, "files": files}
            surveys[role] = Stage("ingest", country, stages.ingest, arguments, part=role)
        graph.checks.extend(surveys.values())
        if "budget" in surveys:
            for stage in _after_ingestion(study, country, surveys):
                (graph.checks if stage.name in ("prices", "screen") else graph.work).append(stage)
    return graph


def _after_ingestion(study: Study, country: str, surveys: Mapping[Role, Stage]) -> Iterator[Stage]:
    settings, budget = study.countries[country], surveys["budget"]
    # Rewording a description changes no result, so it must not change a stage's key.
    scenarios = {
        name: s.model_copy(update={"description": None}) for name, s in study.all_scenarios.items()
    }
    arguments: dict[str, Any] = {"taxes": settings.taxes, "scenarios": scenarios}
    yield (
        prices := Stage(
            "prices", country, stages.price, arguments, {"budget": budget.need("goods")}
        )
    )
    needs = {"budget": budget.need(*_BUDGET)}
    if "income" in surveys:
        needs["income"] = surveys["income"].need(*_SURVEY)
        yield Stage("screen", country, stages.screen, {"matching": settings.matching}, needs)
        arguments = {"matching": settings.matching, "seed": study.seed}
        yield (imputed := Stage("impute", country, stages.match, arguments, needs))
        needs = needs | {"imputed": imputed.need("matches")}
    arguments = {
        "scenarios": scenarios,
        "equivalence_scale": study.equivalence_scale,
        "rank_by": study.rank_by,
    }
    needs = needs | {"priced": prices.need("prices")}
    yield (simulated := Stage("simulate", country, stages.simulate, arguments, needs))
    yield Stage(
        "summarise",
        country,
        stages.summarise,
        {},
        {"simulated": simulated.need("household_results")},
    )
