"""Prices as the household pass needs them: rates on each unit of baseline spending."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from whopays.catalog.study import BASELINE, Scenario
from whopays.kernels import Budget, Flags, Floats, Ints


@dataclass(frozen=True)
class Shocks:
    """Arrays by scenario and by good, and the baseline's by good."""

    budgets: Ints  # what households hold constant shares of
    quantities: Flags  # whether they hold quantities constant instead
    price_change: Floats
    tax_shares: Floats  # kind of tax by scenario by good, as a share of the consumer price
    baseline_tax_shares: Floats
    log_baseline_prices: Floats  # relative to the producer price

    @classmethod
    def of(cls, prices: pl.DataFrame, scenarios: Mapping[str, Scenario]) -> "Shocks":
        """`prices` has the baseline and these scenarios, in their order, and may have others."""
        baseline = prices.filter(scenario=BASELINE)
        prices = prices.filter(pl.col("scenario").is_in(list(scenarios)))
        behaviours = [scenario.behaviour for scenario in scenarios.values()]
        return cls(
            np.array(
                [
                    Budget.INCOME if b == "constant_income_shares" else Budget.SPENDING
                    for b in behaviours
                ],
                np.int64,
            ),
            np.array([behaviour == "constant_quantities" for behaviour in behaviours]),
            prices["price_change"].to_numpy().reshape(len(scenarios), -1),
            tax_shares(prices).reshape(-1, len(scenarios), len(baseline)),
            tax_shares(baseline),
            baseline["implicit_tax_rate"].log1p().to_numpy(),
        )

    @property
    def spending_factors(self) -> Floats:
        """Spending on each good before any transfer, over the baseline's."""
        return np.where(self.quantities[:, None], 1 + self.price_change, 1.0)

    @property
    def changes(self) -> Floats:
        """The rates that `settle` describes: each tax's change, then the price term.

        Changes rather than levels make an empty reform exactly the baseline, and let the pass
        skip every good that no scenario touches.
        """
        taxes = self.tax_shares * self.spending_factors - self.baseline_tax_shares[:, None]
        cost = np.where(self.quantities[:, None], self.price_change, np.log1p(self.price_change))
        return np.concatenate([taxes, cost[None]])


def tax_shares(prices: pl.DataFrame) -> Floats:
    vat = prices["vat_rate"].to_numpy()
    specific = prices["specific_rate"].to_numpy() / prices["consumer_price"].to_numpy()
    return np.array([vat / (1 + vat), specific, prices["ad_valorem_rate"].to_numpy()])
