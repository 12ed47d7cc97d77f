"""The stages after the checks, in an order in which each follows those that it needs."""

from collections.abc import Iterator, Mapping

from whopays.catalog import StudySettings
from whopays.catalog.study.searches import Search
from whopays.flows.answer_graph import designs_of, plan_errors, plan_search
from whopays.flows.graph import (
    Stage,
    plan_projected,
    plan_results,
    plan_sources,
    plan_twins,
    population,
)
from whopays.flows.outcomes import Finished


def plan_work(study: StudySettings, checked: Mapping[str, Finished]) -> Iterator[Stage]:
    """The checks have counted each country's households, and any replicate weights."""
    sources, projected = {}, (yield from plan_projected(study))
    for country in study.surveyed:
        sources[country] = yield from plan_sources(study, country, projected)
    fed = projected | (yield from plan_twins(study, sources))
    for country, own in sources.items():
        households = checked[population(study, country)].tables["households"].rows
        summaries = yield from plan_results(study, country, own, fed, households)
        if design := checked.get(f"design {country} {designs_of(study, country)['sampling']}"):
            given = design.tables["factors"].rows
            yield from plan_errors(study, country, own, fed, summaries, given)
    for name, search in study.searches.items():
        yield from plan_search(study, name, search, sources)


def plan_exploration(study: StudySettings, name: str, search: Search) -> Iterator[Stage]:
    sources = {}
    for country in study.surveyed:
        sources[country] = yield from plan_sources(study, country, {})
    yield from plan_search(study, name, search, sources)
