"""The one stage graph: which stages a study has, and what each needs from which.

The `checks` come first, and all of them pass before any work starts. They also count each country's
households, and so decide how its work is split.
"""

import math
from collections.abc import Generator, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from whopays.catalog import StudySettings
from whopays.catalog.reference.classifications import ClassificationName
from whopays.catalog.study.demand import model_name
from whopays.catalog.study.economy import EconomySettings, FuelPrice
from whopays.catalog.study.scenario import ProjectedYear, Scenario
from whopays.catalog.study.schema import EquivalenceScale, NationalAccounts, RankBy
from whopays.catalog.study.taxes import Taxes
from whopays.storage.cache.artifacts import CUBE
from whopays.storage.files import InputFile

# In households times scenarios. They bound a stage's memory, and never depend on the workers.
ROWS_PER_BLOCK = 2**20
ROWS_PER_SUMMARY = 2**21

SOLVED = ("purchases", "pushes", "carbon_terms", "homes")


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
class Sources:
    """What the stages after a country's imputation and estimates take of them."""

    households: dict[str, Need]  # their spending and behaviour
    priced: Need  # with any tax cut
    whole: dict[str, Need]  # all that it takes to size its transfers
    settings: dict[str, Any]


class Setup(NamedTuple):
    """The settings that it takes to run any scenario in a country."""

    taxes: Taxes
    classification: ClassificationName | None
    links: tuple[EconomySettings, Mapping[str, FuelPrice], int | None] | None
    ranking: tuple[EquivalenceScale, RankBy]
    accounts: NationalAccounts | None


def plan_projected(study: StudySettings) -> Generator[Stage, None, dict[str, Need]]:
    if study.projection is None:
        return {}
    arguments, needs = projection_of(study)
    needs["read"] = Need(
        "calibrate", tuple(f"file {n + 1}" for n in range(len(study.projection.inputs)))
    )
    stages: list[Stage] = []
    for name, own in study.projected.items():
        baseline = {"baseline": stages[0].need("drift")} if stages else {}
        stages.append(
            Stage(
                "project", None, arguments | {"name": name, "scenario": own}, needs | baseline, name
            )
        )
    yield from stages
    years = {
        name: (own.of, own.year)
        for name, own in study.all_scenarios.items()
        if isinstance(own, ProjectedYear)
    }
    if not years:
        return {}
    snapshots = {f"project {stage.part}": stage.need("snapshots") for stage in stages}
    yield (
        incidence := Stage(
            "incidence", None, {"years": years}, snapshots | {"table": Need("economy", ("labels",))}
        )
    )
    return {"incidence": incidence.need("pushes", "carbon_terms", "category_taxes", "feedback")}


def plan_sources(
    study: StudySettings, country: str, projected: Mapping[str, Need]
) -> Generator[Stage, None, Sources]:
    settings, scenarios = study.countries[country], keyed_scenarios(study)
    needs = survey_needs(study, country)
    if settings.income_survey:
        matching = {"matching": settings.matching, "seed": study.seed}
        yield (imputed := Stage("impute", country, matching, needs))
        has_donors = settings.matching.method != "engel"
        made = ("matches", "rule") if has_donors else ("baskets",)
        yield Stage("diagnose", country, matching, needs | {"imputed": imputed.need(*made)})
        needs = needs | {"imputed": imputed.need(made[0])}
    if study.followed:
        models = ("demand_groups", *map(model_name, study.followed))
        needs = needs | {"estimated": Need(f"estimate {country}", models)}
    arguments = {
        "scenarios": scenarios,
        "ranking": (study.equivalence_scale, study.rank_by),
        "accounts": settings.national_accounts,
    }
    whole = (
        needs
        | _incomes(scenarios, country)
        | ({"solved": Need("solve", SOLVED)} if study.economy else {})
    )
    priced = Need(f"prices {country}", ("prices",))
    if is_repriced(scenarios):
        setup, sources = setup_of(study, country, {**whole, **projected})
        yield (cut := Stage("cut", country, {"setup": setup, "scenarios": scenarios}, sources))
        priced = cut.need("prices")
    return Sources(needs, priced, whole | {"priced": priced}, arguments)


def plan_twins(
    study: StudySettings, sources: Mapping[str, Sources]
) -> Generator[Stage, None, dict[str, Need]]:
    """The one stage that waits for all countries. It holds their sums, and no household."""
    if not (study.feedbacks and study.economy):
        return {}
    scenarios = {name: own for name, own in keyed_scenarios(study).items() if own.feedback}
    needs = {"table": Need("economy", (CUBE,)), "linked": Need("link", ("linked", "other_demand"))}
    for country, own in sources.items():
        arguments = own.settings | {"scenarios": scenarios, "demand": study.demand}
        yield (consumer := Stage("consumer", country, arguments, own.whole))
        needs[f"consumer {country}"] = consumer.need("basket", "price_changes", "new_money")
        needs[f"bridge {country}"] = Need(f"prices {country}", ("bridge",))
        if estimated := own.households.get("estimated"):
            needs[f"systems {country}"] = estimated
    feedbacks = {name: (own.behaviour, own.feedback) for name, own in scenarios.items()}
    yield (
        twins := Stage("twins", None, {"settings": study.economy, "scenarios": feedbacks}, needs)
    )
    return {"twins": twins.need("feedback")}


def plan_results(
    study: StudySettings, country: str, sources: Sources, fed: Mapping[str, Need], households: int
) -> Generator[Stage, None, dict[str, Need]]:
    """Returns the summaries' indicators, if they await their errors."""
    scenarios, priced = keyed_scenarios(study), sources.priced
    arguments = sources.settings | {"groupings": study.groupings}
    yield (prepared := Stage("prepare", country, arguments, {**sources.whole, **fed}))
    if study.economy:
        compared = {
            "totals": prepared.need("good_totals"),
            "solved": sources.whole["solved"],
            "priced": priced,
            "bridged": Need(f"prices {country}", ("bridge",)),
        }
        yield Stage("compare", country, {}, compared)
    needs = sources.households | {
        "priced": priced,
        "prepared": prepared.need("population", "rebates", "spending_factors"),
    }
    if recycled := {
        name: own
        for name, own in scenarios.items()
        if own.carbon_price and own.recycling and not own.projected
    }:
        uncut = {
            "priced": Need(f"prices {country}", ("uncut" if is_repriced(scenarios) else "prices",))
        }
        yield Stage(
            "unrecycled",
            country,
            {"scenarios": recycled},
            needs | _incomes(recycled, country) | uncut,
        )
    summaries = {}
    for first, last in split(len(scenarios), ROWS_PER_SUMMARY // households):
        group = dict(list(scenarios.items())[first:last])
        of_scenarios = label_of("scenarios", first, last, len(scenarios))
        blocks = [
            Stage(
                "simulate",
                country,
                {"scenarios": group, "households": bounds},
                {**needs, **_incomes(group, country), **fed},
                f"{of_scenarios} {label_of('households', *bounds, households)}".strip(),
            )
            for bounds in split(households, ROWS_PER_BLOCK // len(group))
        ]
        yield from blocks
        results = {block.id: block.need("household_results") for block in blocks}
        means = {"prepared": prepared.need("population", "spending_factors", "decile_goods")}
        settings = {"groupings": study.groupings, "awaits_errors": bool(study.uncertainty)}
        yield (
            summary := Stage("summarise", country, settings, needs | means | results, of_scenarios)
        )
        summaries[summary.id] = summary.need("bare_indicators")
    return summaries


def population(study: StudySettings, country: str) -> str:
    """The id of the stage whose `households` the results are for."""
    return f"ingest {country} {'income' if study.countries[country].income_survey else 'budget'}"


def survey_needs(study: StudySettings, country: str) -> dict[str, Need]:
    tables = {
        "budget": ("households", "baskets", "goods", "surveys"),
        "income": ("households",),
    }
    return {
        role: Need(f"ingest {country} {role}", tables[role])
        for role in study.countries[country].surveys
    }


def _incomes(scenarios: Mapping[str, Scenario], country: str) -> dict[str, Need]:
    ids = (f"incomes {country} {name}" for name, own in scenarios.items() if country in own.incomes)
    return {stage: Need(stage, ("changes",)) for stage in ids}


def keyed_scenarios(study: StudySettings) -> dict[str, Scenario]:
    """Rewording a description changes no result, so it must not change a stage's key."""
    return {
        name: scenario.model_copy(update={"description": None})
        for name, scenario in study.all_scenarios.items()
    }


def split(count: int, most: int) -> Iterator[tuple[int, int]]:
    """The bounds of as few blocks as will do, of equal size."""
    blocks = math.ceil(count / max(most, 1))
    return pairwise(count * block // blocks for block in range(blocks + 1))


def label_of(things: str, start: int, stop: int, count: int) -> str:
    return "" if stop - start == count else f"{things} {start + 1}-{stop}"


def pricing_of(study: StudySettings, country: str) -> tuple[dict[str, Any], dict[str, Need]]:
    """The settings and needs that a country's prices take."""
    settings, economy = study.countries[country], study.economy
    arguments: dict[str, Any] = {
        "scenarios": keyed_scenarios(study),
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
        needs |= {"table": Need("economy", ("economy", "labels")), "solved": Need("solve", SOLVED)}
        needs |= {"bridged": Need("bridge", ("entries", "concordance"))} if economy.bridge else {}
        needs |= {"budget": survey_needs(study, country)["budget"]} if economy.ras else {}
    indices = (f"index {name}" for name, own in study.scenarios.items() if own.inflation)
    return arguments, needs | {stage: Need(stage, ("index",)) for stage in indices}


def setup_of(
    study: StudySettings, country: str, whole: Mapping[str, Need]
) -> tuple[Setup, dict[str, Need]]:
    """With what prices need, besides what the `whole` of its households do."""
    pricing, needs = pricing_of(study, country)
    settings, ranking = study.countries[country], (study.equivalence_scale, study.rank_by)
    links, accounts = pricing.get("links"), settings.national_accounts
    return Setup(settings.taxes, study.classification, links, ranking, accounts), {**needs, **whole}


def is_repriced(scenarios: Mapping[str, Scenario]) -> bool:
    """Whether the stage `cut` makes the last prices, once a tax cut or a projection is known."""
    return any(own.tax_cut or own.projected for own in scenarios.values())


def placing_of(study: StudySettings) -> dict[str, Any]:
    """The settings that place a study's countries and money in its table."""
    assert study.economy
    return {
        "settings": study.economy.model_copy(update={"bridge": None, "margins": {}, "ras": False}),
        "countries": {code: (own.currency, own.proxy) for code, own in study.surveyed.items()},
    }


def projection_of(study: StudySettings) -> tuple[dict[str, Any], dict[str, Need]]:
    return placing_of(study) | {"projection": study.projection}, {"table": Need("economy", (CUBE,))}
