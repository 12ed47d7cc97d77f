"""Firms' investment and the user cost of capital (Kratena et al. 2017, §1.1 and §1.2)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from whopays.kernels import Flags, Floats
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.years import Arrays, Year


@dataclass(frozen=True)
class Investment:
    is_on: Flags
    base: Floats  # by country
    per_service: Floats  # investment for each unit of capital's services
    depreciation: Floats
    interest: Floats  # the base year's

    @classmethod
    def of(
        cls, total: Floats, capital: Floats, first: Year, parameters: Arrays, is_on: Flags
    ) -> Self:
        """`total` is all investment at purchasers' prices, and `capital` each sector's income."""
        base = total * (1 - parameters["dwellings_share"] - parameters["public_investment_share"])
        earned = capital.clip(0).sum(axis=1)
        per_service = ratio(base, earned)[:, None] * (capital > 0)
        return cls(
            is_on & (earned > 0),
            base,
            per_service,
            parameters["depreciation"],
            first.paths["interest"],
        )

    def user_cost(self, year: Year, price: Floats) -> Floats:
        """`p (r + δ)`, over the base year's."""
        rates = (year.paths["interest"][:, None] + self.depreciation) / (
            self.interest[:, None] + self.depreciation
        )
        return np.where(self.is_on[:, None], price[:, None] * rates, year.anchor[:, None])

    def volume(self, year: Year, services: Floats) -> Floats:
        """In the base year's proportion to the capital that each sector uses."""
        return np.where(
            self.is_on, (self.per_service * services).sum(axis=1), self.base * year.trend
        )

    def mean_depreciation(self, capital: Floats) -> Floats:
        weights = capital.clip(0) + 1e-12
        return np.asarray((weights * self.depreciation).sum(axis=1) / weights.sum(axis=1))
