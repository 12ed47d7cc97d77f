"""This block gives skills, wage curves and unemployment (Kratena et al. 2017, §2.4).

Axes are the country, the sector and the skill. A wage is an index of gross pay for an hour, and a
*wage gap* is its logarithm over the path of productivity and the anchor. Hours are measured by
what they cost in the base year.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from whopays.kernels import Flags, Floats
from whopays.transforms.projection.blocks.translog import (
    TranslogCost,
    symmetric_matrix,
    weaken_complements,
)
from whopays.transforms.projection.inputs.timeline import Arrays, ExogenousYear
from whopays.transforms.projection.shares import above_zero, log_ratio, ratio, shares_of

SKILL_COUNT = 3
# These are the terms of the wage curve, as in Table 14.
PRICES, PRODUCTIVITY, UNEMPLOYMENT, HOURS = range(4)


class WageCurveLags(NamedTuple):
    """This is what earlier years leave to the wage curve, in logs over the trend or the anchor."""

    wage_gaps: Floats
    productivity: Floats  # by country and sector
    mean_productivity: Floats  # by country, as are the consumer prices
    prices_last_year: Floats
    prices_two_years_ago: Floats


class BaselineDrift(NamedTuple):
    """This is what a baseline takes up as it goes, and what its scenarios inherit.

    Output follows demand, and no bank steers prices. So over decades nothing else would hold
    employment near the labour force, or prices near the anchor.
    """

    productivity: Floats  # by country and skill; it divides the need for workers
    prices: Floats  # by country: the price level over the anchor that wages no longer follow


class LabourOutcome(NamedTuple):
    """This is the work that a year's output takes, and its pay in current money."""

    hours: Floats
    persons: Floats
    gross_wages: Floats  # by country and skill
    employer_contributions: Floats  # by country


@dataclass(frozen=True)
class LabourBlock:
    """Firms choose among three skills, and each skill's wage follows a wage curve."""

    is_on: Flags
    skill_nest: TranslogCost  # eq. 52 and 53
    wage_curve: Floats  # the short-run elasticities, by country, sector and term
    adjustment_speed: Floats  # 1 less the coefficient of last year's wage, by country and sector
    base_hours_per_output: Floats  # by country and sector
    persons_per_hour: Floats
    base_labour_force: Floats  # persons, by country and skill
    base_unemployment: Floats  # the rates, by country and skill
    base_contribution_rate: Floats  # employers', by country
    absorption: Floats  # the share of its gaps that the baseline takes up in a year, by country

    @classmethod
    def calibrate(
        cls, labour_costs: Floats, output: Floats, parameters: Arrays, is_on: Flags
    ) -> Self:
        """Fit the block to each sector's labour costs, and to each country's inhabitants."""
        skill_shares = shares_of(parameters["skill_shares"])
        unemployment = parameters["unemployment_rate"]

        # Relative pay gives relative numbers of persons, and the population gives their scale.
        relative_pay = parameters["skill_pay"][:, None] * parameters["sector_pay"][..., None]
        persons_per_hour = 1 / relative_pay
        employed = (labour_costs[..., None] * skill_shares * persons_per_hour).sum(axis=1)
        labour_force = employed / (1 - unemployment)
        groups = shares_of(parameters["population_shares"])
        participation = (groups * parameters["participation"]).sum(axis=1)
        scale = ratio(parameters["inhabitants"] * participation, labour_force.sum(axis=1))

        allen = None
        if is_on.any():
            given = symmetric_matrix(parameters["skill_substitution"], SKILL_COUNT)
            allen = weaken_complements(given, skill_shares).allen

        # A slower adjustment than the first year's response would give a later lag a minus sign.
        wage_curve = parameters["wage_curve"]
        first_response = np.maximum(wage_curve[..., PRICES], wage_curve[..., PRODUCTIVITY])
        return cls(
            is_on=is_on,
            skill_nest=TranslogCost.of(skill_shares, allen),
            wage_curve=wage_curve,
            adjustment_speed=np.maximum(first_response, parameters["wage_adjustment"][:, None]),
            base_hours_per_output=ratio(labour_costs, output),
            persons_per_hour=persons_per_hour * scale[:, None, None],
            base_labour_force=labour_force * scale[:, None],
            base_unemployment=unemployment,
            base_contribution_rate=parameters["employer_contributions"],
            absorption=parameters["baseline_absorption"],
        )

    def supply(self, year: ExogenousYear) -> Floats:
        """Return the persons in the labour force, by country and skill (eq. 56)."""
        skill_shares = shares_of(self.base_labour_force * year.paths["skill_supply"])
        persons = self.base_labour_force.sum(axis=1) * year.labour_force
        return np.asarray(skill_shares * persons[:, None])

    def unemployment_rates(self, employment_rates: Floats) -> Floats:
        """Return unemployment by skill. As it nears zero, the labour force grows instead."""
        return self.base_unemployment * above_zero((1 - employment_rates) / self.base_unemployment)

    def steady_unemployment(self, year: ExogenousYear) -> Floats:
        """Return the rates of unemployment at which wages just follow prices and productivity."""
        return self.base_unemployment * (1 + year.paths["structural_unemployment"])[:, None]

    def predetermined_wage_gaps(self, year: ExogenousYear, lags: WageCurveLags) -> Floats:
        """Return the wage curve (eq. 55) without its term in this year's unemployment.

            (1 - k) gap(t-1) + a prices(t-1) + (k - a) prices(t-2)
                + b productivity(t-1) + (k - b) mean productivity(t-1) + h ln hours

        `k` is the speed of adjustment. The paper does not publish the terms in `k - a` and `k - b`.
        They make the long-run elasticities to prices and to productivity 1.
        """
        k = self.adjustment_speed
        a = self.wage_curve[..., PRICES]
        b = self.wage_curve[..., PRODUCTIVITY]
        h = self.wage_curve[..., HOURS]
        for_all_skills = (
            a * lags.prices_last_year[:, None]
            + (k - a) * lags.prices_two_years_ago[:, None]
            + b * lags.productivity
            + (k - b) * lags.mean_productivity[:, None]
            + h * np.log(year.paths["hours"])[:, None]
        )
        return np.asarray((1 - k)[..., None] * lags.wage_gaps + for_all_skills[..., None])

    def wage_gaps(
        self, year: ExogenousYear, predetermined: Floats, employment_rates: Floats
    ) -> Floats:
        """Complete the wage curve (eq. 55) with `d ln(u* / u)`, for each skill's unemployment `u`.

        `u*` is steady unemployment. Where the block is off, there is no gap.
        """
        unemployment = self.unemployment_rates(employment_rates)
        tightness = np.log(self.steady_unemployment(year) / unemployment)
        gaps = predetermined + self.wage_curve[..., UNEMPLOYMENT, None] * tightness[:, None]
        return np.where(self.is_on[:, None, None], gaps, 0)

    def contribution_rate(self, year: ExogenousYear, labour_tax_cut: Floats) -> Floats:
        """Return employers' contributions over the gross wage, by country."""
        return self.base_contribution_rate + year.paths["employer_tax"] - labour_tax_cut

    def hourly_costs(
        self, year: ExogenousYear, wage_gaps: Floats, contribution_rate: Floats
    ) -> Floats:
        """Return what an hour costs its employer, over the base year's cost."""
        without_gap = (
            year.anchor
            * year.paths["productivity"]
            * (1 + contribution_rate)
            / (1 + self.base_contribution_rate)
        )
        return np.asarray(np.exp(wage_gaps) * without_gap[:, None, None])

    def employment(
        self,
        year: ExogenousYear,
        drift: BaselineDrift,
        labour_costs: Floats,
        hourly_costs: Floats,
        contribution_rate: Floats,
    ) -> LabourOutcome:
        """Turn what each sector spends on each skill into hours, persons and pay."""
        hours = labour_costs / hourly_costs
        work_per_person = year.paths["hours"][:, None] * drift.productivity
        gross_wages = labour_costs.sum(axis=1) / (1 + contribution_rate)[:, None]
        return LabourOutcome(
            hours=hours,
            persons=hours * self.persons_per_hour / work_per_person[:, None],
            gross_wages=gross_wages,
            employer_contributions=contribution_rate * gross_wages.sum(axis=1),
        )

    def initial_lags(self) -> WageCurveLags:
        """Return the lags of an economy that has been on its balanced path."""
        country_count = len(self.base_labour_force)
        return WageCurveLags(
            wage_gaps=np.zeros(self.persons_per_hour.shape),
            productivity=np.zeros(self.base_hours_per_output.shape),
            mean_productivity=np.zeros(country_count),
            prices_last_year=np.zeros(country_count),
            prices_two_years_ago=np.zeros(country_count),
        )

    def next_lags(
        self,
        year: ExogenousYear,
        lags: WageCurveLags,
        wage_gaps: Floats,
        hours: Floats,
        output: Floats,
        consumer_price: Floats,
    ) -> WageCurveLags:
        """Return next year's lags. `hours` are by sector, and the price is net of any drift."""
        hours_on_trend = self.base_hours_per_output * output / year.paths["productivity"][:, None]
        productivity = log_ratio(hours_on_trend, hours, where=hours_on_trend * hours > 0)
        return WageCurveLags(
            wage_gaps=wage_gaps,
            productivity=productivity,
            mean_productivity=ratio((hours * productivity).sum(axis=1), hours.sum(axis=1)),
            prices_last_year=np.log(consumer_price / year.anchor),
            prices_two_years_ago=lags.prices_last_year,
        )

    def initial_drift(self) -> BaselineDrift:
        """Return the base year's drift, which is none."""
        return BaselineDrift(
            productivity=np.ones(self.base_labour_force.shape),
            prices=np.ones(len(self.base_labour_force)),
        )

    def next_drift(
        self,
        year: ExogenousYear,
        drift: BaselineDrift,
        employment_rates: Floats,
        consumer_price: Floats,
    ) -> BaselineDrift:
        """Return next year's drift, with a share of the gaps in employment and prices taken up."""
        employment_gap = employment_rates / (1 - self.steady_unemployment(year))
        price_gap = consumer_price / year.anchor / drift.prices
        return BaselineDrift(
            productivity=drift.productivity * employment_gap ** self.absorption[:, None],
            prices=drift.prices * price_gap**self.absorption,
        )
