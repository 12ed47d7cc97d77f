"""What each stage does: tables and settings in, tables out."""

from collections.abc import Mapping
from dataclasses import replace

from whopays.catalog import InputError, Notes, Tables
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
from whopays.transforms import distribution, impute, tax
from whopays.transforms.harmonise import harmonise


def ingest(
    notes: Notes, country: str, role: Role, source: SurveySource, files: Mapping[str, InputFile]
) -> Tables:
    notes = replace(notes, survey=role)
    survey = FORMATS[source.format].read(files, source, role, notes)
    try:
        return harmonise(survey, country, role, notes)
    except InputError as error:
        raise error.under("countries", country, f"{role}_survey") from None


def price(
    notes: Notes, country: str, budget: Tables, taxes: Taxes, scenarios: Mapping[str, Scenario]
) -> Tables:
    return {"prices": tax.price_goods(budget["goods"], taxes, scenarios, country, notes)}


def screen(
    notes: Notes, country: str, budget: Tables, income: Tables, matching: Matching
) -> Tables:
    try:
        impute.check_matching(budget, income, matching)
    except InputError as error:
        raise error.under("countries", country) from None
    return {}


def match(
    notes: Notes, country: str, budget: Tables, income: Tables, matching: Matching, seed: int
) -> Tables:
    return impute.match(budget, income, matching, seed, country, notes)


def simulate(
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
    return tax.simulate(
        budget, matched, priced["prices"], scenarios, equivalence_scale, rank_by, country, notes
    )


def summarise(notes: Notes, country: str, simulated: Tables) -> Tables:
    return distribution.summarise(simulated["household_results"], country, notes)
