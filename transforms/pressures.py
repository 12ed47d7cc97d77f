"""All that moves a country's prices from outside its tax system: the economy, and price indices."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import polars as pl

from whopays.catalog import Notes, Tables
from whopays.catalog.reference.data import load
from whopays.catalog.study.economy import EconomySettings, FuelPrice
from whopays.catalog.study.scenario import Scenario
from whopays.kernels import Floats
from whopays.transforms.households.baskets import basket_matrix
from whopays.transforms.inflation import inflation_of_parts
from whopays.transforms.mrio.goods import pressures_on_goods
from whopays.transforms.prices.baseline import BaselineTaxes
from whopays.transforms.prices.concordance import CoicopConcordance
from whopays.transforms.tax.reform import PriceShock

# With the country's fuel prices, and the year of its results if the study names it.
Links: TypeAlias = tuple[EconomySettings, Mapping[str, FuelPrice], int | None]

ROUNDING = 1e-13
YEARS_APART = 2  # beyond which the table's money is no longer the survey's


def pressures_on(
    baseline: BaselineTaxes,
    budget: Tables,
    scenarios: Mapping[str, Scenario],
    links: Links | None,
    sources: Mapping[str, Tables],
    notes: Notes,
) -> tuple[dict[str, PriceShock], Tables]:
    """By scenario, and any `bridge`. `sources` has earlier stages' tables."""
    meanings = CoicopConcordance(baseline)
    pressures: dict[str, PriceShock] = {}
    tables = {}
    if links:
        settings, fuel_prices, year = links
        economy = sources["table"] | sources["solved"] | sources.get("bridged", {})
        if projected := sources.get("incidence"):
            economy |= {
                name: pl.concat([economy[name], projected[name]], how="diagonal_relaxed")
                for name in ("pushes", "carbon_terms")
            }
        spent = None
        if settings.ras:
            by_good = budget["households"]["weight"].to_numpy() @ basket_matrix(budget)
            spent = by_good[baseline.parts.owners] * baseline.parts.shares * baseline.net_of_tax
        pressures, tables["bridge"] = pressures_on_goods(
            baseline, meanings, economy, (settings, fuel_prices), list(scenarios), spent, notes
        )
        _note_years(
            economy["economy"]["year"][0],
            year or budget["surveys"]["income_year"][0],
            settings,
            notes,
        )
    for name, scenario in scenarios.items():
        if scenario.projected and "incidence" in sources:
            taxes = sources["incidence"]["category_taxes"].filter(
                scenario=name, country=notes.country
            )
            pressures[name] = replace(pressures[name], vat=_by_category(meanings, taxes, notes))
        if scenario.inflation:
            changes = inflation_of_parts(
                meanings, sources[f"index {name}"]["index"], scenario.inflation, name, notes
            )
            pressures[name] = replace(pressures.get(name, PriceShock()), consumer=changes)
    return pressures, tables


def _by_category(meanings: CoicopConcordance, taxes: pl.DataFrame, notes: Notes) -> Floats | float:
    """Each part's change in price, from a projection's taxes on its categories."""
    if not (taxes["change"].abs() > ROUNDING).any():
        return 0.0
    categories = load("projection", "categories.yaml")
    changes = {
        code: change
        for name, change in taxes.select("category", "change").iter_rows()
        for code in categories[name]["coicop"]
    }
    return np.asarray(meanings.weights(list(changes), "ecoicop", notes) @ list(changes.values()))


def _note_years(
    table: int | None, results: int | None, settings: EconomySettings, notes: Notes
) -> None:
    if table is None or results is None or table == results:
        return
    message = (
        f"Technology, trade and emissions are those of {table}, and spending is that of {results}."
    )
    notes.info("assumption", 1, message)
    notes.warn(
        "table_year",
        settings.price_growth is None and abs(results - table) > YEARS_APART,
        f"Money of {results} buys as much here as in {table}, the table's year, which misstates"
        " emissions and the carbon cost. Give the economy price_growth.",
    )
