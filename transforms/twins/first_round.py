"""One country's households as the twins' consumer, and what a scenario does to it at first."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import BASELINE, Notes, Tables
from whopays.catalog.scenario import Scenario
from whopays.catalog.tables import EMISSION_PARTS, TAX_KINDS
from whopays.kernels import Floats, Ints
from whopays.transforms.baskets import positions
from whopays.transforms.demand.almost_ideal import AlmostIdeal
from whopays.transforms.demand.consumer import Consumers
from whopays.transforms.demand.response import Systems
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


@dataclass(frozen=True)
class Spender:
    """A country under one behaviour. Its goods are the demand's groups, or the survey's own."""

    tables: Tables
    goods: Sequence[str]
    members: Ints  # the place among them of each of the survey's goods
    consumer: Consumers

    @classmethod
    def of(cls, tables: Tables, behaviour: str, is_grouped: bool = False) -> Self:
        """Constant shares need no groups, and have them only if `is_grouped`."""
        basket = tables["basket"]
        systems = Systems.of(tables if "demand_groups" in tables else None)
        system = systems.by_name.get(behaviour) if systems else None
        labels = basket["good" if system or is_grouped else "coicop"]
        goods = pl.Series(system.goods) if system else labels.unique().sort()
        members = positions(labels, goods)
        shares = (
            np.bincount(members, basket["spent"], len(goods)) / basket["spent"].to_numpy().sum()
        )
        preferences = (
            system.preferences_at(shares) if system else AlmostIdeal.cobb_douglas(len(goods))
        )
        return cls(tables, goods.to_list(), members, Consumers(preferences, shares[None]))

    def _summed(self, values: Floats | pl.Series) -> Floats:
        return np.bincount(self.members, values, len(self.goods)).astype(np.float64)

    def price_changes(self, scenario: str) -> Floats:
        spent = self.tables["basket"]["spent"].to_numpy()
        changes = self.tables["price_changes"].filter(scenario=scenario)["price_change"].to_numpy()
        totals = self._summed(spent)
        return self._summed(spent * changes) / np.where(totals > 0, totals, np.inf)

    def new_money(self, scenario: str) -> tuple[float, ...]:
        """Spent, received, and burnt."""
        return self.tables["new_money"].filter(scenario=scenario).row(0)[1:]

    @property
    def net_shares(self) -> Floats:
        """In what households spend, before taxes."""
        net = self._summed(self.tables["basket"]["net"])
        return np.asarray(net / net.sum())

    @property
    def fuel_shares(self) -> Floats:
        """In what households burn or, where the survey shows no fuel, in what they spend."""
        burnt = self._summed(self.tables["basket"]["burnt"])
        return np.asarray(burnt / burnt.sum() if burnt.any() else self.consumer.own[0])

    def mix(self, sectors: pl.Series) -> Floats:
        """Goods by sectors: each good's share in what households buy of a sector.

        A sector that the bridge gives none of their goods follows all that they spend.
        """
        basket, bridge = self.tables["basket"], self.tables["bridge"]
        goods = positions(bridge["coicop"], basket["coicop"])
        sold = np.zeros((len(self.goods), len(sectors)))
        amounts = basket["net"].to_numpy()[goods] * bridge["share"].to_numpy()
        np.add.at(sold, (self.members[goods], positions(bridge["sector"], sectors)), amounts)
        sold = np.where(sold.sum(axis=0) > 0, sold, self.consumer.own.T)
        return np.asarray(sold / sold.sum(axis=0))
