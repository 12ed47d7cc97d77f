"""A scenario as one country's model takes it: with all that comes from outside that model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

import polars as pl

from whopays.catalog.study.scenario import Scenario
from whopays.kernels import Floats


@dataclass(frozen=True)
class SectorEffects:
    """What a scenario does to the sectors that a country's households buy from.

    The input-output table or a projection gives it. The arrays are by sector, as shares of the
    baseline's price.
    """

    price_change: Floats
    carbon_domestic: Floats
    carbon_imported: Floats
    direct_price: float  # of a tonne that households emit themselves
    revenue: float | None  # what the country's industries pay, if the table has it as a region
    # A projection's change in the tax on each of its categories of spending.
    category_taxes: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def from_rows(cls, pushes: pl.DataFrame, carbon_terms: pl.DataFrame) -> Self:
        """Read one scenario's and one country's rows of the tables of these names."""
        return cls(
            price_change=pushes["price_change"].to_numpy(),
            carbon_domestic=pushes["carbon_domestic"].to_numpy(),
            carbon_imported=pushes["carbon_imported"].to_numpy(),
            direct_price=carbon_terms["direct_price"].item(),
            revenue=carbon_terms["revenue"].item(),
        )


@dataclass(frozen=True, eq=False)
class Reform:
    """A named scenario, with what its files and the wider economy add to it in one country."""

    name: str
    scenario: Scenario
    files: Mapping[str, pl.DataFrame] = field(default_factory=dict)  # by the shock that reads each
    sectors: SectorEffects | None = None
    income_change: Floats | None = None  # of each household, in a joint reform
    feedback: Floats | None = None  # the relative change in each quintile's incomes
    # The share by which its recycling cuts tax rates. With None, the model finds that share.
    tax_cut: float | None = None

    @property
    def behaviour(self) -> str:
        """How households respond. `StudySettings.all_scenarios` has given the scenario one."""
        assert self.scenario.behaviour
        return self.scenario.behaviour

    @property
    def industries_pay(self) -> float | None:
        """The carbon price that the country collects from its industries, if that is known."""
        return self.sectors.revenue if self.sectors else 0.0
