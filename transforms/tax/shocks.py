"""Prices as the household pass needs them: rates on each unit of baseline spending."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from whopays.catalog.study.demand import SYSTEMS
from whopays.catalog.study.scenario import BASELINE, Scenario
from whopays.catalog.tables.schemas import CARBON_PARTS, EMISSION_PARTS, TAX_KINDS
from whopays.kernels import BudgetBase, Flags, Floats, Ints


@dataclass(frozen=True)
class Shocks:
    """Arrays by scenario and by good, and the baseline's by good."""

    budgets: Ints  # what households hold constant shares of
    quantities: Flags  # whether they hold quantities constant instead, or start from there
    systems: list[str | None]  # the demand system that then moves those quantities
    kinds: list[str]  # what spending holds: the taxes, then any carbon cost, then any emissions
    price_change: Floats
    shares: Floats  # kind by scenario by good, for one unit of spending
    baseline_shares: Floats
    log_baseline_prices: Floats  # relative to the producer price

    @classmethod
    def of(cls, prices: pl.DataFrame, scenarios: Mapping[str, Scenario]) -> "Shocks":
        """`prices` has the baseline and these scenarios, in their order, and may have others."""
        baseline = prices.filter(scenario=BASELINE)
        prices = prices.filter(pl.col("scenario").is_in(list(scenarios)))
        behaviours = [scenario.behaviour for scenario in scenarios.values()]
        contents = [kind for kind in (*CARBON_PARTS, *EMISSION_PARTS) if kind in prices.columns]

        def shares(table: pl.DataFrame) -> Floats:
            per_unit = [
                table[kind].to_numpy() / table["consumer_price"].to_numpy() for kind in contents
            ]
            return np.array([*tax_shares(table), *per_unit])

        return cls(
            np.array(
                [
                    BudgetBase.INCOME if b == "constant_income_shares" else BudgetBase.SPENDING
                    for b in behaviours
                ],
                np.int64,
            ),
            np.array([behaviour in ("constant_quantities", *SYSTEMS) for behaviour in behaviours]),
            [behaviour if behaviour in SYSTEMS else None for behaviour in behaviours],
            [*TAX_KINDS, *contents],
            prices["price_change"].to_numpy().reshape(len(scenarios), -1),
            shares(prices).reshape(-1, len(scenarios), len(baseline)),
            shares(baseline),
            baseline["implicit_tax_rate"].log1p().to_numpy(),
        )

    @property
    def spending_factors(self) -> Floats:
        """Spending on each good before any transfer, over the baseline's."""
        return np.where(self.quantities[:, None], 1 + self.price_change, 1.0)

    @cached_property
    def changes(self) -> Floats:
        """The rates that `settle` describes: each kind's change, then the price term.

        Changes rather than levels make an empty reform exactly the baseline, and let the pass
        skip every good that no scenario touches.
        """
        amounts = self.shares * self.spending_factors - self.baseline_shares[:, None]
        cost = np.where(self.quantities[:, None], self.price_change, np.log1p(self.price_change))
        return np.concatenate([amounts, cost[None]])

    def tax(self, by_kind: Floats) -> Floats:
        """VAT, excises and the carbon cost together."""
        total: Floats = by_kind[: len(TAX_KINDS) + len(CARBON_PARTS)].sum(axis=0)
        return total

    def columns(self, by_kind: Floats) -> dict[str, Floats]:
        """Each kind, and the totals of any parts, under their names in the tables."""
        columns = {kind: own.ravel() for kind, own in zip(self.kinds, by_kind, strict=True)}
        for total, parts in (("carbon_cost", CARBON_PARTS), ("emissions", EMISSION_PARTS)):
            if parts[0] in columns:
                columns[total] = np.sum([columns[part] for part in parts], axis=0)
        return columns


def tax_shares(prices: pl.DataFrame) -> Floats:
    vat = prices["vat_rate"].to_numpy()
    specific = prices["specific_rate"].to_numpy() / prices["consumer_price"].to_numpy()
    return np.array([vat / (1 + vat), specific, prices["ad_valorem_rate"].to_numpy()])
