"""This block gives firms' investment and cost of capital (Kratena et al. 2017, §1.1, §1.2)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from whopays.kernels import Flags, Floats
from whopays.transforms.projection.inputs.timeline import Arrays, ExogenousYear
from whopays.transforms.projection.shares import ratio


@dataclass(frozen=True)
class InvestmentBlock:
    """Firms invest in the base year's proportion to the capital that they use."""

    is_on: Flags
    base_volume: Floats  # by country
    per_service: Floats  # investment for each unit of capital's services, by sector too
    depreciation: Floats  # by sector too
    mean_depreciation: Floats  # over the sectors, weighted by their capital's income
    base_interest: Floats

    @classmethod
    def calibrate(
        cls,
        all_investment: Floats,
        capital_income: Floats,
        base_year: ExogenousYear,
        parameters: Arrays,
        is_on: Flags,
    ) -> Self:
        """Fit the block. `all_investment` is at purchasers' prices, with homes and public works."""
        firms_share = 1 - parameters["dwellings_share"] - parameters["public_investment_share"]
        base_volume = all_investment * firms_share
        total_income = capital_income.clip(0).sum(axis=1)
        depreciation = parameters["depreciation"]
        weights = capital_income.clip(0) + 1e-12  # A region with no capital takes the plain mean.
        return cls(
            is_on=is_on & (total_income > 0),
            base_volume=base_volume,
            per_service=np.where(capital_income > 0, ratio(base_volume, total_income)[:, None], 0),
            depreciation=depreciation,
            mean_depreciation=(weights * depreciation).sum(axis=1) / weights.sum(axis=1),
            base_interest=base_year.paths["interest"],
        )

    def user_cost(self, year: ExogenousYear, investment_price: Floats) -> Floats:
        """Return each sector's user cost of capital, `p_I (r + δ)`, over the base year's.

        Where the block is off, it follows the anchor.
        """
        rate = year.paths["interest"][:, None] + self.depreciation
        base_rate = self.base_interest[:, None] + self.depreciation
        user_cost = investment_price[:, None] * (rate / base_rate)
        return np.where(self.is_on[:, None], user_cost, year.anchor[:, None])

    def volume(self, year: ExogenousYear, capital_services: Floats) -> Floats:
        """Return firms' investment by country. Where the block is off, it follows the trend."""
        induced = (self.per_service * capital_services).sum(axis=1)
        return np.where(self.is_on, induced, self.base_volume * year.trend)

    def balanced_capital(self, real_growth: Floats) -> Floats:
        """Return the stock that the base year's investment keeps growing by this factor.

        It is `I / (g + δ)`. The divisor is at least `δ / 4`, for an economy that shrinks.
        """
        depreciation = self.mean_depreciation
        return self.base_volume / np.maximum(real_growth - 1 + depreciation, depreciation / 4)

    def next_capital(self, capital: Floats, investment: Floats) -> Floats:
        """Return firms' stock of capital at the year's end, `(1 - δ) K + I`."""
        return capital * (1 - self.mean_depreciation) + investment
