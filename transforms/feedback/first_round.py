"""One country's households as the twins' consumer, and what a scenario does to it at first."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from whopays.catalog import BASELINE, Notes, Tables
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.tables.schemas import EMISSION_PARTS, TAX_KINDS
from whopays.kernels import Floats
from whopays.transforms.tax.prepare import Country, new_money, targeted_covariates
from whopays.transforms.tax.purses import Purses
from whopays.transforms.tax.shocks import Shocks


def first_round(
    country: Country,
    prices: pl.DataFrame,
    groups: pl.Series,
    scenarios: Mapping[str, Scenario],
    notes: Notes,
) -> Tables:
    """The country's `basket`, each scenario's `price_changes`, and its `new_money`.

    That is transfers and changes in income: what is `spent` of them over all spending, and what is
    `received` over all income. With it stands the change in the fuel that households have `burnt`.
    """
    said = Notes("unrecorded", country.code)  # by the stage `prepare`
    shocks = Shocks.of(prices, scenarios)
    population, *_ = country.population(shocks, targeted_covariates(scenarios), said)
    people, spending, households, *_ = population
    weights, rows = people["weight"].to_numpy(), []
    for s, (name, scenario) in enumerate(scenarios.items()):
        changes = spending.sums(shocks.changes[:-1, [s]])[:, 0]
        purses = Purses.of(population, s, changes, country.income_changes.get(name))
        received, _ = new_money(country, purses, name, scenario, said)
        growth = np.maximum(received / purses.spends_from, -1)
        spent = weights @ (growth * households.spending) / (weights @ households.spending)
        received_share = weights @ received / (weights @ households.income.clip(0) or np.nan)
        rows.append((name, spent, received_share, _burnt(purses, received)))
    totals = spending.by_good(weights)
    message = "Goods on which households together spend less than nothing. They weigh as none."
    notes.info("negative_total", (totals < 0).sum(), message)
    totals, contents = totals.clip(0), dict(zip(shocks.kinds, shocks.baseline_shares, strict=True))
    basket = {
        "coicop": prices.filter(scenario=BASELINE)["coicop"],
        "good": groups,
        "spent": totals,
        "net": totals * (1 - sum(contents[kind] for kind in TAX_KINDS)),
        "burnt": totals * contents.get(EMISSION_PARTS[0], 0),
    }
    return {
        "basket": pl.DataFrame(basket),
        "price_changes": prices.filter(pl.col("scenario").is_in(list(scenarios))).select(
            "scenario", "price_change"
        ),
        "new_money": pl.DataFrame(rows, ["scenario", "spent", "received", "burnt"], orient="row"),
    }


def _burnt(purses: Purses, received: Floats) -> float:
    """NaN where the survey shows no fuel. The consumer would hide who buys it inside its group."""
    people, _, households, shocks, _ = purses.population
    if EMISSION_PARTS[0] not in shocks.kinds:
        return np.nan
    kind, weights = shocks.kinds.index(EMISSION_PARTS[0]), people["weight"].to_numpy()
    change = weights @ (purses.changes + purses.induced(received))[kind]
    return float(change / (weights @ households.amounts[kind] or np.nan))
