"""This finds prices, each household's results under constant income shares, and their summaries."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matching import MAX_SHARE, MIN_INCOME
from weighted import concentration, means, quantile_groups, quantiles, stacked

# The goods whose cost decides each kind of poverty.
NEEDS = {"energy_poverty": ("045",), "transport_poverty": ("0722", "0731", "0732")}
HOUSEHOLD_TYPES = ["single", "single with children", "couple", "couple with children", "other"]
AMOUNTS = ["income", "expenditure", "vat", "excise_specific", "transfer", "gain"]
LEAST_GAIN = 0.005  # that makes a winner, and the least loss that makes a loser
SPREAD = {"p10": 0.1, "p25": 0.25, "p50": 0.5, "p75": 0.75, "p90": 0.9}


def simulate(surveys, matches, taxes, scenarios):
    """Return the tables of one country's baseline and scenarios, by name."""
    country = MatchedCountry(surveys, matches, taxes)
    by_table = {}
    for scenario_name, scenario in ({"baseline": {}} | scenarios).items():
        for table_name, table in country.tables(scenario).items():
            by_table.setdefault(table_name, {})[scenario_name] = table
    tables = {name: stacked(by_scenario, "scenario") for name, by_scenario in by_table.items()}
    tables["group_budgets"] = country.group_budgets()
    tables["coverage"] = country.coverage(surveys)
    return tables


def _rate(percentage):
    return float(percentage.removesuffix("%")) / 100


class GoodPrices(NamedTuple):
    """These are each good's price and taxes in one scenario."""

    vat: np.ndarray
    consumer: np.ndarray
    relative: np.ndarray  # the consumer price over the baseline's
    tax_shares: dict  # of the consumer price, by kind of tax


class MatchedCountry:
    """These are the income survey's households, with their imputed spending and its taxes."""

    def __init__(self, surveys, matches, taxes):
        self.goods = surveys.spending.columns
        self.spending = surveys.spending.to_numpy()[matches["row"]] * matches[["scale"]].to_numpy()
        self._set_baseline_prices(taxes)
        self._set_households(surveys.income)
        self._set_baseline_spending()

    def _set_baseline_prices(self, taxes):
        """Read the large study's taxes: a lower VAT rate on food, and one specific excise."""
        is_food = self.goods.str.startswith("01")
        self.vat = np.where(is_food, _rate(taxes["vat"]["01"]), _rate(taxes["vat"]["all"]))
        code, duty = next(iter(taxes["excises"].items()))
        self.excise = np.where(self.goods.str.startswith(code), duty["specific"], 0)
        self.baseline_price = np.where(self.excise > 0, duty["price"], 1 + self.vat)
        self.producer_price = self.baseline_price / (1 + self.vat) - self.excise

    def _set_households(self, survey):
        """Rank the households by income on the modified OECD scale, and group them."""
        self.income = survey["income"].to_numpy()
        self.weights = survey["weight"].to_numpy()
        self.persons = self.weights * survey["persons"].to_numpy()
        children = survey["children"]
        adults = survey["persons"] - children
        self.scale = (0.5 + 0.5 * adults + 0.3 * children).round(1).to_numpy()
        self.deciles = quantile_groups(self.income / self.scale, self.persons, 10)
        self.poverty_line = 0.6 * quantiles(self.income / self.scale, self.persons, 0.5)
        type_positions = np.where(adults > 2, 4, 2 * (adults - 1) + (children > 0))
        self.groupings = {
            "all": pd.Categorical(["all"] * len(survey)),
            "decile": self.deciles,
            "household_type": pd.Categorical.from_codes(type_positions, HOUSEHOLD_TYPES),
        }
        self.households = survey[["household_id", "weight", "persons", "income"]].assign(
            equivalence_scale=self.scale, decile=self.deciles
        )
        # This matrix turns households' amounts into deciles' equivalised means.
        self.to_deciles = pd.get_dummies(self.deciles).to_numpy().T * self.persons
        self.to_deciles /= self.to_deciles.sum(axis=1, keepdims=True) * self.scale

    def _set_baseline_spending(self):
        """Total the baseline, and find the share of income above which a need makes one poor."""
        self.total = self.spending.sum(axis=1)
        has_income_shares = (self.income > MIN_INCOME) & (self.total <= MAX_SHARE * self.income)
        self.budget = np.where(has_income_shares, self.income, self.total)
        tax_shares = self.vat / (1 + self.vat) + self.excise / self.baseline_price
        self.baseline_tax = self.spending @ tax_shares
        self.decile_spending = self.to_deciles @ self.spending
        self.need_limits = {}
        for need, codes in NEEDS.items():
            cost = self.spending @ self.goods.str.startswith(codes)
            buys = (cost > 0) & (self.income > MIN_INCOME)
            median_share = quantiles(cost[buys] / self.income[buys], self.persons[buys], 0.5)
            self.need_limits[need] = 2 * median_share

    def tables(self, scenario):
        """Return one scenario's tables by name. The empty scenario is the baseline."""
        prices = self._prices(scenario)
        taxes = {kind: self.spending @ share for kind, share in prices.tax_shares.items()}
        pool = 0
        if scenario.get("recycling"):
            pool = self.weights @ (sum(taxes.values()) - self.baseline_tax)
        per_person = pool / self.persons.sum()
        transfer = per_person * self.households["persons"].to_numpy()
        growth = (self.budget + transfer) / self.budget  # of each household's spending
        households = self._household_results(prices, taxes, transfer, growth)

        amounts = households[AMOUNTS].assign(tax=households["vat"] + households["excise_specific"])
        equivalised = amounts.div(self.scale, axis=0).assign(
            winners=amounts["gain"] > LEAST_GAIN, losers=amounts["gain"] < -LEAST_GAIN
        )
        deciles = means(equivalised, self.persons, self.deciles).reset_index(names="decile")
        totals = self.weights @ amounts
        tables = {
            "prices": self._price_table(prices),
            "household_results": households,
            "deciles": deciles,
            "totals": totals.to_frame().T.assign(net_revenue=totals["tax"] - totals["transfer"]),
            "indicators": self._indicators(equivalised),
            "group_results": self._group_results(equivalised, prices, transfer),
            "good_totals": self._good_totals(prices, growth),
            "decile_goods": self._decile_goods(prices, growth),
        }
        if pool:
            tables["rebates"] = pd.DataFrame({"pool": [pool], "amount": per_person})
        if scenario:
            tables["gain_parts"] = self._gain_parts(deciles, prices)
            tables["decile_spread"] = self._decile_spread(households["gain"].to_numpy())
        return tables

    def _prices(self, scenario):
        vat = self.vat
        if scenario:
            vat = np.full(len(self.goods), _rate(scenario["vat"]["all"]))
        consumer = (self.producer_price + self.excise) * (1 + vat)
        tax_shares = {"vat": vat / (1 + vat), "excise_specific": self.excise / consumer}
        return GoodPrices(vat, consumer, consumer / self.baseline_price, tax_shares)

    def _price_table(self, prices):
        columns = {
            "coicop": self.goods,
            "consumer_price": prices.consumer,
            "producer_price": self.producer_price,
            "price_change": prices.relative - 1,
            "vat_rate": prices.vat,
        }
        return pd.DataFrame(columns)

    def _household_results(self, prices, taxes, transfer, growth):
        new_budget = self.budget + transfer
        over_producer_prices = self._stone_index(prices.consumer / self.producer_price)
        return self.households.assign(
            transfer=transfer,
            expenditure=self.total * growth,
            saving=self.income + transfer - self.total * growth,
            **{kind: amount * growth for kind, amount in taxes.items()},
            welfare=new_budget / over_producer_prices,
            gain=new_budget / self._stone_index(prices.relative) - self.budget,
        )

    def _stone_index(self, relative_prices):
        return np.exp(self.spending @ np.log(relative_prices) / self.budget)

    def _good_totals(self, prices, growth):
        spent = (self.weights * growth) @ self.spending
        taxes = {kind: spent * share for kind, share in prices.tax_shares.items()}
        return pd.DataFrame({"coicop": self.goods, "expenditure": spent, **taxes})

    def _decile_goods(self, prices, growth):
        spent = (self.to_deciles * growth) @ self.spending
        columns = {
            "decile": np.repeat(range(1, 11), len(self.goods)),
            "coicop": np.tile(self.goods, 10),
            "expenditure": spent.ravel(),
            "tax": (spent * sum(prices.tax_shares.values())).ravel(),
        }
        return pd.DataFrame(columns)

    def _gain_parts(self, deciles, prices):
        parts = deciles[["decile", "transfer"]]
        parts = parts.assign(vat=self.decile_spending @ (1 - prices.relative))
        parts["response"] = deciles["gain"] - parts["vat"] - parts["transfer"]
        return parts.melt("decile", var_name="instrument", value_name="gain")

    def _indicators(self, equivalised):
        """Return the measures of inequality, poverty and progressivity."""
        persons = self.persons
        income = equivalised["income"].to_numpy()
        tax = equivalised["tax"].to_numpy()
        real = income + equivalised["gain"].to_numpy()
        p20, p80 = quantiles(real, persons, [0.2, 0.8])
        is_poor = real < self.poverty_line
        gini_before_tax = concentration(income, income, persons)
        tax_concentration = concentration(tax, income, persons)

        # The Atkinson index takes positive incomes only.
        earns = income > 0
        floored = real[earns].clip(0.01 * np.average(income[earns], weights=persons[earns]))
        mean = np.average(floored, weights=persons[earns])
        mean_root = np.average(floored**0.5, weights=persons[earns])
        mean_log = np.average(np.log(floored), weights=persons[earns])

        indicators = {
            "gini": concentration(real, real, persons),
            "s80_s20": (persons * real)[real > p80].sum() / (persons * real)[real <= p20].sum(),
            "poverty_line": self.poverty_line,
            "poverty_rate": np.average(is_poor, weights=persons),
            "poverty_gap": 1 - quantiles(real[is_poor], persons[is_poor], 0.5) / self.poverty_line,
            "atkinson_0.5": 1 - mean_root**2 / mean,
            "atkinson_1": 1 - np.exp(mean_log) / mean,
            "winners": np.average(equivalised["winners"], weights=persons),
            "losers": np.average(equivalised["losers"], weights=persons),
            "concentration": tax_concentration,
            "kakwani": tax_concentration - gini_before_tax,
            "reynolds_smolensky": gini_before_tax - concentration(income - tax, income, persons),
        }
        return pd.DataFrame(indicators.items(), columns=["indicator", "value"])

    def _group_results(self, equivalised, prices, transfer):
        """Return each group's mean amounts, and its rate of each kind of poverty."""
        is_poor = equivalised["income"] + equivalised["gain"] < self.poverty_line
        values = equivalised.assign(poverty_rate=is_poor)
        for need, codes in NEEDS.items():
            cost = self.spending @ (prices.relative * self.goods.str.startswith(codes))
            values[need] = cost > self.need_limits[need] * (self.income + transfer).clip(0)
        return self._by_group(lambda groups: means(values, self.persons, groups))

    def _decile_spread(self, gain):
        """Return percentiles of the gain within each decile."""
        measures = {
            "gain": gain / self.scale,
            "gain_share": gain / np.where(self.income > MIN_INCOME, self.income, np.nan),
        }
        rows = []
        for measure, values in measures.items():
            for decile in range(1, 11):
                counted = (self.deciles == decile) & ~np.isnan(values)
                spread = quantiles(values[counted], self.persons[counted], list(SPREAD.values()))
                rows.append((decile, measure, *spread))
        return pd.DataFrame(rows, columns=["decile", "measure", *SPREAD])

    def group_budgets(self):
        """Return each good's share of each group's spending at the baseline."""

        def budget_shares(groups):
            spent = means(pd.DataFrame(self.spending, columns=self.goods), self.weights, groups)
            return spent.div(spent.sum(axis=1), axis=0)

        table = self._by_group(budget_shares)
        return table.melt(["grouping", "level"], var_name="coicop", value_name="budget_share")

    def coverage(self, surveys):
        """Return each COICOP division's imputed spending, beside the budget survey's."""
        weights = surveys.budget["weight"] * self.weights.sum() / surveys.budget["weight"].sum()
        table = pd.DataFrame(
            {"results": self.weights @ self.spending, "budget_survey": weights @ surveys.spending}
        )
        return table.groupby(self.goods.str[:2]).sum().reset_index(names="item")

    def _by_group(self, figures_of):
        """Return one table of the figures that a function gives for each grouping."""
        tables = {
            grouping: figures_of(groups).rename(index=str).reset_index(names="level")
            for grouping, groups in self.groupings.items()
        }
        return stacked(tables, "grouping")
