"""What each stage does, under its own name: tables and settings in, tables out."""

from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from whopays.catalog import InputError, Notes, Tables
from whopays.catalog.problems import refuse
from whopays.catalog.study import (
    EquivalenceScale,
    Matching,
    RankBy,
    Role,
    Scenario,
    SurveySource,
    Taxes,
)
from whopays.storage.files import InputFile
from whopays.storage.surveys import FORMATS
from whopays.transforms import distribution, tax
from whopays.transforms.harmonise import harmonise
from whopays.transforms.impute import check_matching, match


def ingest(
    notes: Notes, country: str, role: Role, source: SurveySource, files: Mapping[str, InputFile]
) -> Tables:
    notes = replace(notes, survey=role)
    survey = FORMATS[source.format].read(files, source, role, notes)
    try:
        return harmonise(survey, country, role, notes)
    except InputError as error:
        raise error.under("countries", country, f"{role}_survey") from None


def prices(
    notes: Notes, country: str, budget: Tables, taxes: Taxes, scenarios: Mapping[str, Scenario]
) -> Tables:
    return {"prices": tax.price_goods(budget["goods"], taxes, scenarios, country, notes)}


def codes(
    notes: Notes, country: None, scenarios: Mapping[str, Scenario], **budgets: Tables
) -> Tables:
    goods = pl.concat(budget["goods"] for budget in budgets.values())
    refuse(tax.check_codes(scenarios, sorted(goods["coicop"].unique())))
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
    return match(budget, income, matching, seed, country, notes)


def prepare(
    notes: Notes,
    country: str,
    budget: Tables,
    priced: Tables,
    scenarios: Mapping[str, Scenario],
    equivalence_scale: EquivalenceScale,
    rank_by: RankBy,
    income: Tables | None = None,
    imputed: Tables | None = None,
) -> Tables:
    matched = income | imputed if income and imputed else None
    return tax.prepare(
        budget, matched, priced["prices"], scenarios, equivalence_scale, rank_by, country, notes
    )


def simulate(
    notes: Notes,
    country: str,
    budget: Tables,
    priced: Tables,
    prepared: Tables,
    scenarios: Mapping[str, Scenario],
    households: tuple[int, int],
) -> Tables:
    people, transfers = prepared["population"][slice(*households)], prepared["transfers"]
    results = tax.simulate(budget, people, transfers, priced["prices"], scenarios, country)
    return {"household_results": results}


def summarise(notes: Notes, country: str, **blocks: Tables) -> Tables:
    results = pl.concat(block["household_results"] for block in blocks.values())
    return distribution.summarise(results, country, notes)
