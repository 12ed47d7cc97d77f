"""The stage that takes a scenario's price index to one country's goods."""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from whopays.catalog import InputError, Notes, Tables
from whopays.catalog.tables.schemas import conform
from whopays.flows.plan import Plan
from whopays.flows.stages.prices import plan_baseline_taxes
from whopays.transforms.harmonise import BudgetSurvey
from whopays.transforms.harmonise.price_index import series_of_country
from whopays.transforms.prices.baseline import BaselineTaxes
from whopays.transforms.prices.concordance import CoicopConcordance
from whopays.transforms.shocks.index_prices import follow_index
from whopays.transforms.shocks.inflation import Inflation

INFLATION = "inflation"  # the shock's key in a scenario


@dataclass(frozen=True)
class IndexChanges:
    """The `change` in the price of each part of a country's goods, which the shock applies."""

    changes: pl.DataFrame
    published: Tables


def index_prices(
    notes: Notes,
    scenario: str,
    settings: Inflation,
    index: pl.DataFrame,
    taxes: BaselineTaxes,
    budget: BudgetSurvey,
    is_shared: bool,
    is_scaled: bool,
) -> IndexChanges:
    """Find each good's change in the index, and its cost in the first period."""
    concordance = CoicopConcordance(taxes)
    try:
        series = series_of_country(index, settings.geo, is_shared, notes, scenario)
        prices = follow_index(settings, series, concordance, budget, is_scaled, scenario, notes)
    except InputError as error:
        raise error.under("scenarios", scenario, INFLATION) from None
    published = {}
    if prices.price_updates is not None:
        updates = pl.DataFrame({"coicop": taxes.parts.goods, "factor": prices.price_updates})
        published["price_updates"] = conform(
            "price_updates", updates, scenario=scenario, country=taxes.country
        )
    return IndexChanges(pl.DataFrame({"change": prices.changes}), published)


def plan_index_prices(
    plan: Plan, country: str, budget: BudgetSurvey, files: Mapping[str, dict[str, pl.DataFrame]]
) -> dict[str, dict[str, pl.DataFrame]]:
    """Add that stage for each scenario with inflation.

    Return the shocks' tables by scenario, with the country's changes in place of each index.
    """
    taxes = plan_baseline_taxes(plan, country, budget)
    accounts = plan.countries[country].national_accounts
    is_scaled = bool(accounts and accounts.scale)
    is_shared = len(plan.study.surveyed) > 1
    tables = dict(files)
    for name, by_shock in files.items():
        if INFLATION in by_shock:
            settings = plan.scenarios[name].shocks[INFLATION]
            found = plan.graph.add(index_prices, country, name)(
                name, settings, by_shock[INFLATION], taxes, budget, is_shared, is_scaled
            )
            tables[name] = by_shock | {INFLATION: found.changes}
    return tables
