"""This block gives each quintile's income and direct taxes (Kratena et al. 2017, eq. 4, 5, 57)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.projection.inputs.timeline import ExogenousYear
from whopays.transforms.projection.shares import ratio


class FactorEarnings(NamedTuple):
    """This is what production pays out, by country, in current money."""

    wages: Floats  # gross, by skill
    surplus: Floats
    unemployed_per_worker: Floats  # by skill


class QuintileIncomes(NamedTuple):
    """These are households' incomes in a year, with the sums that the public budget needs."""

    disposable: Floats  # by country and quintile, with interest
    taxable: Floats  # by country, as are the next two
    taxes: Floats  # with employees' contributions
    benefits: Floats  # with all other transfers


@dataclass(frozen=True)
class IncomeBlock:
    """This block shares earnings and transfers among the quintiles, and taxes them."""

    # These are by country and quintile.
    wage_shares: Floats  # by country, skill and quintile
    surplus_shares: Floats  # of all surplus; the rest stays in firms or goes abroad
    benefit_shares: Floats  # of unemployment benefits
    base_transfers: Floats
    other_income: Floats  # what else it takes to pay for the base year's spending
    income_tax: Floats
    # These are by country.
    employee_contributions: Floats
    interest_tax: Floats
    replacement_rate: Floats

    def incomes(
        self,
        year: ExogenousYear,
        earnings: FactorEarnings,
        assets: Floats,
        consumer_price: Floats,
        income_tax_cut: Floats,
        rebate: Floats,
    ) -> QuintileIncomes:
        """Return each quintile's disposable income (eq. 4 and 5), and its direct taxes (in eq. 57).

            disposable = wages + surplus + interest + benefits + other income - taxes

        Transfers and other income follow the trend and consumer prices. Unemployment benefits
        replace a share of the net wage. The `rebate` is shared equally among the quintiles.
        """
        wages = np.vecmat(earnings.wages, self.wage_shares)
        taxable = wages + self.surplus_shares * earnings.surplus[:, None]
        interest = year.nominal_interest[:, None] * assets

        tax_rates = self.income_tax + year.paths["income_tax"] - income_tax_cut[:, None]
        contributions = (self.employee_contributions + year.paths["employee_tax"])[:, None] * wages
        taxes = contributions + tax_rates * taxable + self.interest_tax[:, None] * interest

        net_wages = wages * (1 - tax_rates) - contributions
        net_over_gross = ratio(net_wages.sum(axis=1), wages.sum(axis=1))
        wages_forgone = (earnings.wages * earnings.unemployed_per_worker).sum(axis=1)
        unemployment_benefits = self.replacement_rate * net_over_gross * wages_forgone
        indexation = (year.trend * consumer_price)[:, None]
        transfers = self.base_transfers * indexation * (1 + year.paths["transfers"])
        benefits = transfers + unemployment_benefits[:, None] * self.benefit_shares
        benefits += rebate[:, None] / wages.shape[1]

        return QuintileIncomes(
            disposable=taxable + interest + benefits + self.other_income * indexation - taxes,
            taxable=taxable.sum(axis=1),
            taxes=taxes.sum(axis=1),
            benefits=benefits.sum(axis=1),
        )
