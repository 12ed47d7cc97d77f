"""Each quintile's income, and the taxes on it (Kratena et al. 2017, eq. 4, 5 and 57)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.years import Year


class Earnings(NamedTuple):
    """What production pays out, by country, in current money."""

    wages: Floats  # gross, by skill
    surplus: Floats
    jobless: Floats  # for each person in work, by skill


class Incomes(NamedTuple):
    disposable: Floats  # by quintile, with interest
    taxable: Floats  # the others are by country
    taxes: Floats  # with employees' contributions
    benefits: Floats  # and all other transfers


@dataclass(frozen=True)
class Distribution:
    """By country, and for shares and the income tax by quintile too."""

    wage_shares: Floats  # by skill and quintile
    surplus_shares: Floats  # of all surplus: the rest stays in firms or goes abroad
    benefit_shares: Floats
    transfers: Floats  # in the base year
    other: Floats  # what else it takes to pay for the base year's spending
    income_tax: Floats
    contributions: Floats
    interest_tax: Floats
    replacement_rate: Floats

    def incomes(
        self,
        year: Year,
        earned: Earnings,
        assets: Floats,
        consumer_price: Floats,
        tax_cut: Floats,
        rebate: Floats,
    ) -> Incomes:
        """Transfers follow the trend and consumer prices. The `rebate` is shared equally."""
        wages = np.vecmat(earned.wages, self.wage_shares)
        indexed = (year.trend * consumer_price)[:, None]
        taxable = wages + self.surplus_shares * earned.surplus[:, None]
        rates = self.income_tax + year.paths["income_tax"] - tax_cut[:, None]
        of_wages = (self.contributions + year.paths["employee_tax"])[:, None] * wages
        net = ratio((wages * (1 - rates) - of_wages).sum(axis=1), wages.sum(axis=1))
        jobless = self.replacement_rate * net * (earned.wages * earned.jobless).sum(axis=1)
        benefits = (
            self.transfers * indexed * (1 + year.paths["transfers"])
            + jobless[:, None] * self.benefit_shares
        )
        benefits += rebate[:, None] / wages.shape[1]
        interest = year.nominal_interest[:, None] * assets
        taxes = of_wages + rates * taxable + self.interest_tax[:, None] * interest
        disposable = taxable + interest + benefits + self.other * indexed - taxes
        return Incomes(disposable, taxable.sum(axis=1), taxes.sum(axis=1), benefits.sum(axis=1))
