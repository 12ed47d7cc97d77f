"""Prices as the household pass needs them: rates on each unit of baseline spending."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from whopays.catalog.study import Behaviour
from whopays.kernels import Budget, Flags, Floats, Ints


@dataclass(frozen=True)
class Shocks:
    """Arrays by scenario, with the baseline first, and by good."""

    budgets: Ints  # what households hold constant shares of
    quantities: Flags  # whether they hold quantities constant instead
    price_change: Floats
    tax_shares: Floats  # kind of tax by scenario by good, as a share of the consumer price
    log_baseline_prices: Floats  # by good, relative to the producer price

    @classmethod
    def of(cls, prices: pl.DataFrame, behaviours: Sequence[Behaviour | None]) -> "Shocks":
        def matrix(column: pl.Expr) -> Floats:
            return prices.select(column).to_series().to_numpy().reshape(len(behaviours), -1)

        vat = pl.col("vat_rate")
        shares = (
            vat / (1 + vat),
            pl.col("specific_rate") / pl.col("consumer_price"),
            pl.col("ad_valorem_rate"),
        )
        return cls(
            np.array(
                [
                    Budget.INCOME if b == "constant_income_shares" else Budget.SPENDING
                    for b in behaviours
                ],
                np.int64,
            ),
            np.array([behaviour == "constant_quantities" for behaviour in behaviours]),
            matrix(pl.col("price_change")),
            np.array([matrix(share) for share in shares]),
            matrix(pl.col("implicit_tax_rate").log1p())[0],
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
        taxes = self.tax_shares * self.spending_factors - self.tax_shares[:, :1]
        cost = np.where(self.quantities[:, None], self.price_change, np.log1p(self.price_change))
        return np.concatenate([taxes, cost[None]])
