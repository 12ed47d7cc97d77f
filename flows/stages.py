"""What each stage does, under its own name: tables and settings in, tables out."""

from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from whopays.catalog import InputError, Notes, Tables
from whopays.catalog.classifications import ClassificationName
from whopays.catalog.problems import refuse
from whopays.catalog.sources import IncomeSource, Role, SurveySource
from whopays.catalog.study import (
    EquivalenceScale,
    Matching,
    NationalAccounts,
    RankBy,
    Scenario,
    Uprating,
)
from whopays.catalog.tax_rules import Taxes
from whopays.kernels import Floats
from whopays.storage.files import InputFile
from whopays.storage.surveys import FORMATS
from whopays.storage.surveys.euromod import income_year
from whopays.storage.surveys.incomes import read_incomes
from whopays.transforms import distribution, tax
from whopays.transforms.baskets import Spending
from whopays.transforms.harmonise import harmonise, income_changes
from whopays.transforms.impute import check_matching, diagnose_match, impute_spending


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


def prices(
    notes: Notes,
    country: str,
    budget: Tables,
    taxes: Taxes,
    scenarios: Mapping[str, Scenario],
    classification: ClassificationName | None,
) -> Tables:
    baseline = tax.baseline_of(budget, taxes, classification, notes)
    return {"prices": tax.price_goods(baseline, scenarios, country, notes)}


def codes(
    notes: Notes,
    country: None,
    taxes: Mapping[str, Taxes],
    scenarios: Mapping[str, Scenario],
    classification: ClassificationName | None,
    **budgets: Tables,
) -> Tables:
    baselines = {
        code: tax.baseline_of(budget, taxes[code], classification, Notes("unrecorded", code))
        for code, budget in budgets.items()
    }
    refuse(list(tax.check_codes(scenarios, baselines, is_named=classification is not None)))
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


def prepare(
    notes: Notes,
    country: str,
    budget: Tables,
    priced: Tables,
    scenarios: Mapping[str, Scenario],
    ranking: tuple[EquivalenceScale, RankBy],
    accounts: NationalAccounts | None,
    income: Tables | None = None,
    imputed: Tables | None = None,
    **reforms: Tables,
) -> Tables:
    matched = income | imputed if income and imputed else None
    changes = _by_scenario(reforms)
    return tax.prepare(
        budget, matched, priced["prices"], scenarios, changes, ranking, accounts, country, notes
    )


def simulate(
    notes: Notes,
    country: str,
    budget: Tables,
    priced: Tables,
    prepared: Tables,
    scenarios: Mapping[str, Scenario],
    households: tuple[int, int],
    income: Tables | None = None,
    imputed: Tables | None = None,
    **reforms: Tables,
) -> Tables:
    baskets = Spending.baskets_of(budget, income | imputed if income and imputed else None)
    changes, rows = _by_scenario(reforms), slice(*households)
    results = tax.simulate(baskets, prepared, priced["prices"], scenarios, changes, rows, country)
    return {"household_results": results}


def summarise(notes: Notes, country: str, **blocks: Tables) -> Tables:
    results = pl.concat(block["household_results"] for block in blocks.values())
    return distribution.summarise(results, country, notes)


def _by_scenario(reforms: Mapping[str, Tables]) -> dict[str, Floats]:
    tables = (reform["changes"] for reform in reforms.values())
    return {table["scenario"][0]: table["change"].to_numpy() for table in tables}
