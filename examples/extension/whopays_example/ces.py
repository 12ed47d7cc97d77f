"""The demand system `ces`: a constant elasticity of substitution (CES) between all goods."""

from dataclasses import dataclass

import numpy as np
from pydantic import PositiveFloat

from whopays.extensions import Estimates, Section, SurveyDemandSystem


class CesSettings(Section):
    """The keys that a study gives under `demand.ces`."""

    substitution: PositiveFloat
    """This is the assumed elasticity of substitution between any two groups of goods."""


@dataclass(frozen=True)
class CesPreferences:
    """The budget shares are `w ∝ w0 p^(1 - substitution)`, whatever the budget is."""

    baseline: np.ndarray
    substitution: float

    def shares(self, prices, budget):
        """Return the budget shares, as cases by goods."""
        spending = self.baseline * prices ** (1 - self.substitution)
        return spending / spending.sum(axis=1, keepdims=True)

    def share_derivatives(self, prices, budget):
        """Return `∂w_i / ∂ln p_j = (1 - substitution) w_i (δ_ij - w_j)`, and `∂w_i / ∂ln x = 0`."""
        shares = self.shares(prices, budget)
        relative_prices = np.eye(len(self.baseline)) - shares[:, None, :]
        to_prices = (1 - self.substitution) * shares[:, :, None] * relative_prices
        return to_prices, np.zeros_like(shares)


def estimate(sample, settings):
    """Take the baseline's shares from the survey, and the elasticity from the study."""

    def write_notes(notes):
        message = f"The elasticity of substitution is assumed to be {settings.substitution:g}."
        notes.info("assumption", 1, message)

    preferences = CesPreferences(sample.aggregate_shares, settings.substitution)
    return Estimates(sample.goods, preferences, write_notes=write_notes)


CES = SurveyDemandSystem(
    title="the CES system",
    description="Households have a constant elasticity of substitution, which the study assumes.",
    settings=CesSettings,
    estimate=estimate,
    preferences=CesPreferences,
)
