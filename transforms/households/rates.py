"""A scenario's prices as the household pass takes them: rates on each unit of baseline spending."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog.tables.schemas import CARBON_PARTS, EMISSION_PARTS, TAX_KINDS
from whopays.kernels import BudgetBase, Floats

_CONSTANT_SHARES = ("constant_income_shares", "constant_expenditure_shares")


@dataclass(frozen=True)
class SpendingContents:
    """What one unit of spending on each good holds: taxes, then any carbon cost and emissions."""

    kinds: list[str]
    shares: Floats  # kinds by goods

    @classmethod
    def of(cls, prices: pl.DataFrame) -> Self:
        """Read one scenario's rows of the table `prices`."""
        price = prices["consumer_price"].to_numpy()
        vat = prices["vat_rate"].to_numpy()
        shares = {
            "vat": vat / (1 + vat),
            "excise_specific": prices["specific_rate"].to_numpy() / price,
            "excise_ad_valorem": prices["ad_valorem_rate"].to_numpy(),
        }
        for kind in (*CARBON_PARTS, *EMISSION_PARTS):
            if kind in prices.columns:
                shares[kind] = prices[kind].to_numpy() / price
        return cls(list(shares), np.array(list(shares.values())))

    def share_of(self, kind: str) -> Floats:
        """Return what one unit of spending on each good holds of one kind."""
        shares: Floats = self.shares[self.kinds.index(kind)]
        return shares

    def columns(self, by_kind: Floats) -> dict[str, Floats]:
        """Name each row of amounts as the tables do, and add the totals of any parts."""
        columns = dict(zip(self.kinds, by_kind, strict=True))
        for total, parts in (("carbon_cost", CARBON_PARTS), ("emissions", EMISSION_PARTS)):
            if parts[0] in columns:
                columns[total] = np.sum([columns[part] for part in parts], axis=0)
        return columns


def total_tax(by_kind: Floats) -> Floats:
    """Add up the rows of VAT, excises and the carbon cost, and leave out those of emissions."""
    total: Floats = by_kind[: len(TAX_KINDS) + len(CARBON_PARTS)].sum(axis=0)
    return total


@dataclass(frozen=True)
class ScenarioRates:
    """One scenario's prices and taxes by good, and how households respond to them."""

    behaviour: str
    price_change: Floats
    contents: SpendingContents

    @classmethod
    def of(cls, prices: pl.DataFrame, behaviour: str) -> Self:
        """Read one scenario's rows of the table `prices`."""
        return cls(behaviour, prices["price_change"].to_numpy(), SpendingContents.of(prices))

    @property
    def keeps_quantities(self) -> bool:
        """Whether households keep their quantities. A demand system starts from there too."""
        return self.behaviour not in _CONSTANT_SHARES

    @property
    def demand_system(self) -> str | None:
        """The system that then moves those quantities, if there is one."""
        is_simple = self.behaviour in (*_CONSTANT_SHARES, "constant_quantities")
        return None if is_simple else self.behaviour

    @property
    def budget_base(self) -> BudgetBase:
        """What households spend constant shares of, where they do."""
        if self.behaviour == "constant_income_shares":
            return BudgetBase.INCOME
        return BudgetBase.SPENDING

    @property
    def spending_factors(self) -> Floats:
        """The spending on each good before any new money, over the baseline's."""
        return 1 + self.price_change if self.keeps_quantities else np.ones_like(self.price_change)

    def changes_from(self, baseline: SpendingContents) -> Floats:
        """Return the rates that `settle` takes: the change in each kind, and last the price term.

        Changes, and not levels, make an empty reform exactly the baseline. They also let the
        household pass skip every good that no scenario touches.
        """
        amounts = self.contents.shares * self.spending_factors - baseline.shares
        price_term = self.price_change if self.keeps_quantities else np.log1p(self.price_change)
        return np.vstack([amounts, price_term])
