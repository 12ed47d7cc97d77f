"""Skills, wage curves and unemployment (Kratena et al. 2017, §2.4).

Axes are the country, the sector and the skill. A wage is an index of gross pay for an hour.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from whopays.kernels import Flags, Floats
from whopays.transforms.projection.shares import above_zero, ratio, shares_of
from whopays.transforms.projection.translog import Translog, regular, symmetric
from whopays.transforms.projection.years import Arrays, Year

PRICES, PRODUCTIVITY, UNEMPLOYMENT, HOURS = range(4)


class WageMemory(NamedTuple):
    """What earlier years leave to the wage curve, in logs over the trend and the anchor."""

    wages: Floats
    productivity: Floats  # by sector
    mean_productivity: Floats
    prices: Floats  # of last year, and of the year before


class Drift(NamedTuple):
    """What a baseline takes up as it goes, and its scenarios inherit.

    Output follows demand, and no bank steers prices. So over decades nothing else would hold
    employment near the labour force, or prices near the anchor.
    """

    productivity: Floats  # by skill: it divides the need for workers
    prices: Floats  # the level over the anchor that wages no longer follow


@dataclass(frozen=True)
class Labour:
    is_on: Flags
    skills: Translog
    curve: Floats  # by sector, the short-run elasticities
    speed: Floats  # 1 less the coefficient of last year's wage
    hours: Floats  # for one unit of output in the base year, in its labour costs
    persons: Floats  # for one unit of those
    force: Floats  # by skill, in the base year
    unemployment: Floats
    absorption: Floats

    @classmethod
    def of(cls, costs: Floats, output: Floats, parameters: Arrays, is_on: Flags) -> Self:
        """`costs` are each sector's labour costs."""
        shares, rates = shares_of(parameters["skill_shares"]), parameters["unemployment_rate"]
        persons = 1 / (parameters["skill_pay"][:, None] * parameters["sector_pay"][..., None])
        force = (costs[..., None] * shares * persons).sum(axis=1) / (1 - rates)
        active = (shares_of(parameters["population_shares"]) * parameters["participation"]).sum(
            axis=1
        )
        scale = ratio(parameters["inhabitants"] * active, force.sum(axis=1))
        allen = regular(symmetric(parameters["skill_substitution"], 3), shares)[0]
        curve = parameters["wage_curve"]
        return cls(
            is_on,
            Translog.of(shares, allen if is_on.any() else None),
            curve,
            np.maximum(
                curve[..., :UNEMPLOYMENT].max(axis=2), parameters["wage_adjustment"][:, None]
            ),
            ratio(costs, output),
            persons * scale[:, None, None],
            force * scale[:, None],
            rates,
            parameters["baseline_absorption"],
        )

    def at_rest(self) -> WageMemory:
        countries = len(self.force)
        return WageMemory(
            np.zeros(self.persons.shape),
            np.zeros(self.hours.shape),
            np.zeros(countries),
            np.zeros((2, countries)),
        )

    def no_drift(self) -> Drift:
        return Drift(np.ones(self.force.shape), np.ones(len(self.force)))

    def supply(self, year: Year) -> Floats:
        """Persons, by skill (eq. 56)."""
        shares = shares_of(self.force * year.paths["skill_supply"])
        return np.asarray(shares * (self.force.sum(axis=1) * year.workers)[:, None])

    def settled(self, year: Year, memory: WageMemory) -> Floats:
        """Equation 55, without this year's unemployment.

        The unpublished lags make the long-run elasticities to prices and to productivity 1.
        """
        prices, own, speed = self.curve[..., PRICES], self.curve[..., PRODUCTIVITY], self.speed
        common = (
            prices * memory.prices[0][:, None]
            + (speed - prices) * memory.prices[1][:, None]
            + own * memory.productivity
            + (speed - own) * memory.mean_productivity[:, None]
            + self.curve[..., HOURS] * np.log(year.paths["hours"])[:, None]
        )
        return np.asarray((1 - speed)[..., None] * memory.wages + common[..., None])

    def unemployment_rates(self, employed: Floats) -> Floats:
        """`employed` is over the supply. As the rate nears zero, the labour force grows."""
        return self.unemployment * above_zero((1 - employed) / self.unemployment)

    def steady(self, year: Year) -> Floats:
        """The rates of unemployment at which wages follow prices and productivity."""
        return self.unemployment * (1 + year.paths["structural_unemployment"])[:, None]

    def drifted(self, year: Year, drift: Drift, employed: Floats, consumer_price: Floats) -> Drift:
        """Next year's, with a share of this year's gaps taken up."""
        return Drift(
            drift.productivity * (employed / (1 - self.steady(year))) ** self.absorption[:, None],
            drift.prices * (consumer_price / year.anchor / drift.prices) ** self.absorption,
        )

    def wage_gaps(self, year: Year, settled: Floats, employed: Floats) -> Floats:
        tightness = np.log(self.steady(year) / self.unemployment_rates(employed))
        return np.asarray(
            (settled + self.curve[..., UNEMPLOYMENT, None] * tightness[:, None])
            * self.is_on[:, None, None]
        )

    def remembered(
        self,
        year: Year,
        last: WageMemory,
        gaps: Floats,
        hours: Floats,
        output: Floats,
        consumer_price: Floats,
    ) -> WageMemory:
        """`hours` are each sector's, in base-year labour costs. The price is net of any drift."""
        needed = self.hours * output / year.paths["productivity"][:, None]
        productivity = np.log(np.where(needed * hours > 0, ratio(needed, hours), 1))
        mean = ratio((hours * productivity).sum(axis=1), hours.sum(axis=1))
        return WageMemory(
            gaps,
            productivity,
            mean,
            np.array([np.log(consumer_price / year.anchor), last.prices[0]]),
        )
