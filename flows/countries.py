"""A country's households and prices, put together from the tables of earlier stages."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import Notes, Tables
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.study.schema import EquivalenceScale, NationalAccounts, RankBy
from whopays.flows.graph import Setup
from whopays.kernels import Floats
from whopays.transforms import tax
from whopays.transforms.demand.response import Systems
from whopays.transforms.households.baskets import Spending
from whopays.transforms.pressures import pressures_on
from whopays.transforms.prices.baseline import BaselineTaxes
from whopays.transforms.tax.reform import PriceShock


@dataclass(frozen=True)
class Priced:
    """A country, and what it takes to price some scenarios there."""

    country: tax.Country
    law: BaselineTaxes
    pressures: dict[str, PriceShock]

    @classmethod
    def of(
        cls,
        code: str,
        setup: Setup,
        scenarios: Mapping[str, Scenario],
        sources: Mapping[str, Tables],
    ) -> Self:
        said = Notes("unrecorded", code)  # by the stage `prices`
        law = tax.baseline_of(sources["budget"], setup.taxes, setup.classification, said)
        pressures, _ = pressures_on(law, sources["budget"], scenarios, setup.links, sources, said)
        return cls(country_of(code, setup.ranking, setup.accounts, sources), law, pressures)

    def price(self, some: Mapping[str, Scenario], cuts: Mapping[str, float]) -> pl.DataFrame:
        said = Notes("unrecorded", self.country.code)
        return tax.price_goods(self.law, some, self.pressures, cuts, said)


def matched_of(sources: Mapping[str, Tables]) -> Tables | None:
    return sources["income"] | sources["imputed"] if "imputed" in sources else None


def income_changes_of(sources: Mapping[str, Tables]) -> dict[str, Floats]:
    tables = (own["changes"] for own in sources.values() if "changes" in own)
    return {table["scenario"][0]: table["change"].to_numpy() for table in tables}


def feedback_of(country: str, sources: Mapping[str, Tables]) -> dict[str, Floats]:
    """By scenario, the relative change in each quintile's incomes."""
    tables = (
        own["feedback"].filter(country=country) for own in sources.values() if "feedback" in own
    )
    return {
        name: np.array(change)
        for table in tables
        for name, change in table.select("scenario", "change").iter_rows()
    }


def country_of(
    code: str,
    ranking: tuple[EquivalenceScale, RankBy],
    accounts: NationalAccounts | None,
    sources: Mapping[str, Tables],
) -> tax.Country:
    collected = {}
    if solved := sources.get("solved"):
        collected = dict(
            solved["carbon_terms"].filter(country=code).select("scenario", "revenue").iter_rows()
        )
    systems, changes = Systems.of(sources.get("estimated")), income_changes_of(sources)
    budget, matched = sources["budget"], matched_of(sources)
    return tax.Country(
        code,
        budget,
        (matched or budget)["households"],
        Spending.of(budget, matched),
        ranking,
        accounts,
        systems,
        changes,
        collected,
        feedback_of(code, sources),
    )
