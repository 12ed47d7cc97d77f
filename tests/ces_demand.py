"""A CES demand system at the budget survey's shares, as another package would add it.

[project.entry-points."whopays.demand_systems"]
ces = "ces_demand:CES"
"""

from dataclasses import dataclass

import numpy as np
from pydantic import PositiveFloat

from whopays.catalog.study.sections import Section
from whopays.transforms.demand.entries import SurveyDemandSystem
from whopays.transforms.demand.system import Estimates


class CesSettings(Section):
    substitution: PositiveFloat = 0.5
    """This is the elasticity of substitution between any two groups of goods."""


@dataclass(frozen=True)
class CesPreferences:
    """The budget shares are `w ∝ w0 p^(1 - substitution)`, whatever the budget is."""

    baseline: np.ndarray
    substitution: float

    def shares(self, prices, budget):
        spending = self.baseline * prices ** (1 - self.substitution)
        return spending / spending.sum(axis=1, keepdims=True)

    def share_derivatives(self, prices, budget):
        shares = self.shares(prices, budget)
        relative_prices = np.eye(len(self.baseline)) - shares[:, None, :]
        return (1 - self.substitution) * shares[:, :, None] * relative_prices, np.zeros_like(shares)


def estimate(sample, settings):
    return Estimates(sample.goods, CesPreferences(sample.aggregate_shares, settings.substitution))


CES = SurveyDemandSystem(
    title="the CES system",
    description="This gives households a constant elasticity of substitution.",
    settings=CesSettings,
    estimate=estimate,
    preferences=CesPreferences,
)
