"""What each stage does, under its own name: tables and settings in, tables out."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import polars as pl

from whopays.catalog import InputError, Notes, Tables
from whopays.catalog.errors import refuse
from whopays.catalog.reference.classifications import ClassificationName
from whopays.catalog.study.demand import Demand, SeriesSystem, SystemName
from whopays.catalog.study.economy import BridgeFile
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.study.schema import (
    EquivalenceScale,
    Matching,
    NationalAccounts,
    RankBy,
    Uprating,
)
from whopays.catalog.study.series import SeriesSource
from whopays.catalog.study.shocks import Inflation
from whopays.catalog.study.sources import IncomeSource, Role, SurveySource
from whopays.catalog.study.taxes import Taxes
from whopays.catalog.tables.schemas import conform
from whopays.flows.countries import Priced, country_of, feedback_of, income_changes_of, matched_of
from whopays.flows.graph import Setup, is_repriced
from whopays.storage.economy.accounts import read_concordance
from whopays.storage.economy.bridges import read_bridge
from whopays.storage.economy.price_index import read_price_index
from whopays.storage.economy.series import read_series
from whopays.storage.files import InputFile
from whopays.storage.surveys import FORMATS
from whopays.storage.surveys.euromod import income_year
from whopays.storage.surveys.incomes import read_incomes
from whopays.transforms import distribution, tax
from whopays.transforms.demand.estimation import (
    estimate_systems,
    fit_series,
    fit_taylor,
    group_goods,
    survey_moments,
)
from whopays.transforms.demand.response import Systems
from whopays.transforms.distribution.groups import check_covariates
from whopays.transforms.feedback.first_round import first_round
from whopays.transforms.harmonise import harmonise, income_changes
from whopays.transforms.households.baskets import Spending
from whopays.transforms.impute import check_matching, diagnose_match, impute_spending
from whopays.transforms.mrio.goods import sector_coverage
from whopays.transforms.pressures import Links, pressures_on


def ingest(
    notes: Notes,
    country: str,
    role: Role,
    source: SurveySource,
    files: Mapping[str, InputFile],
    uprating: Uprating | None = None,
    year: int | None = None,
) -> Tables:
    notes = replace(notes, survey=role)
    survey = FORMATS[source.format].read(files, source, role, notes)
    try:
        return harmonise(survey, source, uprating, year, role, notes)
    except InputError as error:
        raise error.under("countries", country, f"{role}_survey") from None


def incomes(
    notes: Notes,
    country: str,
    scenario: str,
    source: IncomeSource,
    files: Mapping[str, InputFile],
    population: Tables,
) -> Tables:
    new = read_incomes(files["incomes"], source, population["households"]["household_id"], notes)
    is_euromod = source.format == "euromod"
    year = income_year(files["incomes"].path.name, is_simulated=True) if is_euromod else None
    return {"changes": income_changes(new, source, year, population, scenario, notes)}


def bridge(
    notes: Notes, country: None, source: BridgeFile, table: Tables, files: Mapping[str, InputFile]
) -> Tables:
    own, *other = files.values()
    concordance = pl.DataFrame(schema=dict.fromkeys(("from", "to"), pl.String))
    return {
        "entries": read_bridge(own, source, table["economy"]["year"][0], notes),
        "concordance": read_concordance(other[0], source.concordance, notes)
        if source.concordance
        else concordance,
    }


def index(notes: Notes, country: None, source: Inflation, files: Mapping[str, InputFile]) -> Tables:
    return {"index": read_price_index(files["index"], source, notes)}


def prices(
    notes: Notes,
    country: str,
    budget: Tables,
    taxes: Taxes,
    scenarios: Mapping[str, Scenario],
    classification: ClassificationName | None,
    links: Links | None = None,
    **sources: Tables,
) -> Tables:
    """Where `cut` is still to make the last prices, these are `uncut`."""
    baseline = tax.baseline_of(budget, taxes, classification, notes)
    pressures, tables = pressures_on(baseline, budget, scenarios, links, sources, notes)
    name = "uncut" if is_repriced(scenarios) else "prices"
    return tables | {name: tax.price_goods(baseline, scenarios, pressures, {}, notes)}


def covariates(
    notes: Notes,
    country: str,
    population: Tables,
    scenarios: Mapping[str, Scenario],
    groupings: Sequence[str],
) -> Tables:
    refuse(check_covariates(population["households"], scenarios, groupings, country))
    return {}


def codes(
    notes: Notes,
    country: None,
    taxes: Mapping[str, Taxes],
    scenarios: Mapping[str, Scenario],
    classification: ClassificationName | None,
    searches: Mapping[str, Scenario],
    **budgets: Tables,
) -> Tables:
    """`searches` has a scenario of each, under a name such as sweep.food."""
    baselines = {
        code: tax.baseline_of(budget, taxes[code], classification, Notes("unrecorded", code))
        for code, budget in budgets.items()
    }
    check = partial(tax.check_codes, baselines=baselines, is_named=classification is not None)
    refuse(list(check(scenarios)))
    refuse(
        [
            replace(own, key=(*name.split(".", 1), "vary", ".".join(map(str, own.key[2:]))))
            for name, scenario in searches.items()
            for own in check({name: scenario})
        ]
    )
    return {}


def screen(
    notes: Notes, country: str, budget: Tables, income: Tables, matching: Matching
) -> Tables:
    try:
        check_matching(budget, income, matching)
    except InputError as error:
        raise error.under("countries", country) from None
    return {}


def impute(
    notes: Notes, country: str, budget: Tables, income: Tables, matching: Matching, seed: int
) -> Tables:
    return impute_spending(budget, income, matching, seed, country, notes)


def diagnose(
    notes: Notes,
    country: str,
    budget: Tables,
    income: Tables,
    imputed: Tables,
    matching: Matching,
    seed: int,
) -> Tables:
    return diagnose_match(budget, income | imputed, matching, seed, country, notes)


def series(
    notes: Notes, country: str, source: SeriesSource, files: Mapping[str, InputFile]
) -> Tables:
    return {"series": read_series(files["series"], source, notes)}


def fit(notes: Notes, country: str, read: Tables, system: SeriesSystem, settings: Demand) -> Tables:
    return fit_series(read["series"], system, settings, notes)


def moments(
    notes: Notes, country: str, budget: Tables, settings: Demand, scale: EquivalenceScale
) -> Tables:
    return {"moments": survey_moments(budget, settings, scale, country)}


def taylor(notes: Notes, country: str | None, **surveys: Tables) -> Tables:
    return fit_taylor(pl.concat(own["moments"] for own in surveys.values()), notes)


def estimate(
    notes: Notes,
    country: str,
    budget: Tables,
    settings: Demand,
    systems: Sequence[SystemName],
    followed: Sequence[SystemName],
    scale: EquivalenceScale,
    currency: str | None,
    **fitted: Tables,
) -> Tables:
    models = {name: model for tables in fitted.values() for name, model in tables.items()}
    return estimate_systems(budget, settings, systems, followed, models, scale, currency, notes)


def cut(
    notes: Notes, country: str, setup: Setup, scenarios: Mapping[str, Scenario], **sources: Tables
) -> Tables:
    own = Priced.of(country, setup, scenarios, sources)
    return tax.cut_taxes(own.country, own.price, scenarios, notes)


def consumer(
    notes: Notes,
    country: str,
    priced: Tables,
    scenarios: Mapping[str, Scenario],
    ranking: tuple[EquivalenceScale, RankBy],
    accounts: NationalAccounts | None,
    demand: Demand,
    **sources: Tables,
) -> Tables:
    goods = sources["budget"]["goods"]["coicop"].to_list()
    groups = group_goods(goods, demand, Notes("unrecorded", country))
    whole = country_of(country, ranking, accounts, sources)
    return first_round(whole, priced["prices"], groups, scenarios, notes)


def prepare(
    notes: Notes,
    country: str,
    priced: Tables,
    scenarios: Mapping[str, Scenario],
    ranking: tuple[EquivalenceScale, RankBy],
    accounts: NationalAccounts | None,
    groupings: Sequence[str],
    **sources: Tables,
) -> Tables:
    whole = country_of(country, ranking, accounts, sources)
    return tax.prepare(whole, priced["prices"], scenarios, groupings, notes)


def compare(
    notes: Notes, country: str, totals: Tables, solved: Tables, priced: Tables, bridged: Tables
) -> Tables:
    return {
        "sector_coverage": sector_coverage(
            totals["good_totals"], priced | bridged, solved, country, notes
        )
    }


def simulate(
    notes: Notes,
    country: str,
    priced: Tables,
    prepared: Tables,
    scenarios: Mapping[str, Scenario],
    households: tuple[int, int],
    **sources: Tables,
) -> Tables:
    baskets = Spending.baskets_of(sources["budget"], matched_of(sources))
    changes, systems = income_changes_of(sources), Systems.of(sources.get("estimated"))
    return tax.simulate(
        baskets,
        prepared,
        priced["prices"],
        scenarios,
        changes,
        feedback_of(country, sources),
        systems,
        slice(*households),
        country,
    )


def unrecycled(
    notes: Notes,
    country: str,
    priced: Tables,
    prepared: Tables,
    scenarios: Mapping[str, Scenario],
    **sources: Tables,
) -> Tables:
    priced, everybody = {"prices": next(iter(priced.values()))}, (0, len(prepared["population"]))
    deciles = []
    for name, scenario in scenarios.items():
        plain = {name: scenario.model_copy(update={"recycling": None})}
        results = simulate(notes, country, priced, prepared, plain, everybody, **sources)
        summary = distribution.summarise(results["household_results"], country, Notes("unrecorded"))
        deciles.append(conform("unrecycled_deciles", summary["deciles"]))
    return {"unrecycled_deciles": pl.concat(deciles)}


def summarise(
    notes: Notes,
    country: str,
    priced: Tables,
    prepared: Tables,
    groupings: Sequence[str],
    awaits_errors: bool,
    **sources: Tables,
) -> Tables:
    """Where the stage `errors` is still to publish the indicators, these are `bare_indicators`."""
    results = pl.concat(
        own["household_results"] for own in sources.values() if "household_results" in own
    )
    tables = distribution.summarise(results, country, notes)
    if awaits_errors:
        tables["bare_indicators"] = tables.pop("indicators")
    baskets = Spending.baskets_of(sources["budget"], matched_of(sources))
    return tables | tax.dissect(
        results, tables["deciles"], baskets, prepared, priced["prices"], groupings, notes
    )
