"""The part of the stage graph that gives standard errors, and that searches."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from whopays.catalog import BASELINE, StudySettings
from whopays.catalog.study.demand import SERIES_SYSTEMS, Demand
from whopays.catalog.study.schema import Matching
from whopays.catalog.study.searches import Search, Sweep, anchors_of
from whopays.catalog.study.sources import Role
from whopays.catalog.study.uncertainty import ReplicateWeights, Source
from whopays.flows.graph import (
    SOLVED,
    Need,
    Sources,
    Stage,
    keyed_scenarios,
    label_of,
    placing_of,
    setup_of,
    split,
)
from whopays.storage.cache.artifacts import CUBE

# For a stage. Like all blocks, they never depend on the workers.
REPLICATES_PER_BLOCK = 50
POINTS_PER_BLOCK = 500


class Estimation(NamedTuple):
    """The settings that it takes to estimate a country again."""

    given: ReplicateWeights | None
    matching: Matching
    demand: Demand
    currency: str | None
    seed: int


def designs_of(study: StudySettings, country: str) -> dict[Source, Role]:
    """The survey that each source of error resamples."""
    if study.countries[country].income_survey:
        return {"sampling": "income", "imputation": "budget"}
    return {"sampling": "budget"}


def plan_errors(
    study: StudySettings,
    country: str,
    sources: Sources,
    fed: Mapping[str, Need],
    summaries: Mapping[str, Need],
    given: int,
) -> Iterator[Stage]:
    """`given` counts any replicate weights."""
    settings = study.uncertainty
    assert settings
    own, designs = study.countries[country], designs_of(study, country)
    setup, needs = setup_of(study, country, sources.whole)
    arguments = {"setup": setup, "scenarios": keyed_scenarios(study)}
    needs |= fed
    weights = own.surveys[designs["sampling"]].replicate_weights
    estimation = Estimation(weights, own.matching, study.demand, own.currency, study.seed)
    blocks = [
        Stage(
            "replicate",
            country,
            arguments | {"estimation": estimation, "source": source, "numbers": bounds},
            needs | further,
            f"{source} {label_of('replicates', *bounds, count)}".strip(),
        )
        for source, further in _sources_of_error(study, country).items()
        for count in [(source == "sampling" and given) or settings.replicates]
        for bounds in split(count, REPLICATES_PER_BLOCK)
    ]
    yield from blocks
    needs |= {block.id: block.need(block.settings["source"]) for block in blocks}
    needs |= {
        f"design {source}": Need(f"design {country} {role}", ("factors", "freedom"))
        for source, role in designs.items()
    }
    yield Stage("errors", country, arguments | {"settings": settings}, {**needs, **summaries})


def _sources_of_error(study: StudySettings, country: str) -> dict[Source, dict[str, Need]]:
    """With what each needs besides."""
    own = study.countries[country]
    sources: dict[Source, dict[str, Need]] = {"sampling": {}}
    if own.income_survey:
        rule = {"chosen": Need(f"impute {country}", ("rule",))}
        sources["imputation"] = {} if own.matching.method == "engel" else rule
    if set(study.followed) - {"elasticities"}:
        sources["demand"] = {}
    if "taylor" in study.followed:
        pool = study.surveyed if study.demand.taylor and study.demand.taylor.pooled else [country]
        sources["demand"] |= {f"moments {c}": Need(f"moments {c}", ("moments",)) for c in pool}
    if set(study.followed) & set(SERIES_SYSTEMS):
        sources["demand"]["series"] = Need(f"series {country}", ("series",))
    return sources


def plan_search(
    study: StudySettings, name: str, search: Search, sources: Mapping[str, Sources]
) -> Iterator[Stage]:
    """In the countries that have these `sources`."""
    every = keyed_scenarios(study)
    scenarios = {own: every[own] for own in (BASELINE, search.scenario)}
    search, anchored = search.model_copy(update={"description": None}), {}
    shocks = {
        anchor: (own.carbon_price, own.costs)
        for anchor, own in anchors_of(name, search, every[search.scenario]).items()
        if own.carbon_price or own.costs
    }
    if shocks:
        table = {"table": Need("economy", (CUBE,))}
        yield (stage := Stage("anchor", None, placing_of(study) | {"shocks": shocks}, table, name))
        anchored = {"anchored": stage.need(*(f"anchored {own}" for own in SOLVED))}
    count = search.size if isinstance(search, Sweep) else 1
    for country, own in sources.items():
        setup, needs = setup_of(study, country, own.whole)
        del needs["priced"]
        arguments = {"setup": setup, "name": name, "settings": search, "scenarios": scenarios}
        for bounds in split(count, POINTS_PER_BLOCK):
            part = f"{name} {label_of('points', *bounds, count)}".strip()
            yield Stage(
                "search",
                country,
                arguments | {"points": bounds, "seed": study.seed},
                needs | anchored,
                part,
            )
