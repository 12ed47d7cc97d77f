"""Prices, each household's results under constant income shares, and their summaries."""

import numpy as np
import pandas as pd
from weighted import concentration, groups, means, quantiles, stacked

NEEDS = {"energy_poverty": ("045",), "transport_poverty": ("0722", "0731", "0732")}
TYPES = ["single", "single with children", "couple", "couple with children", "other"]
AMOUNTS = ["income", "expenditure", "vat", "excise_specific", "transfer", "gain"]


def simulate(surveys, matches, taxes, scenarios):
    country = Country(surveys, matches, taxes)
    results = {name: country.tables(own) for name, own in ({"baseline": {}} | scenarios).items()}
    tables = {
        name: stacked({s: own[name] for s, own in results.items() if name in own}, "scenario")
        for name in {name for own in results.values() for name in own}
    }
    return tables | {"group_budgets": country.budgets(), "coverage": country.coverage(surveys)}


def _rate(text):
    return float(text.removesuffix("%")) / 100


class Country:
    def __init__(self, surveys, matches, taxes):
        self.goods, people = surveys.spending.columns, surveys.income
        self.spending = surveys.spending.to_numpy()[matches["row"]] * matches[["scale"]].to_numpy()
        self.vat = np.where(
            self.goods.str.startswith("01"), _rate(taxes["vat"]["01"]), _rate(taxes["vat"]["all"])
        )
        ((code, duty),) = taxes["excises"].items()
        self.excise = np.where(self.goods.str.startswith(code), duty["specific"], 0)
        self.start = np.where(self.excise > 0, duty["price"], 1 + self.vat)
        self.producer = self.start / (1 + self.vat) - self.excise

        self.income, self.weights = people["income"].to_numpy(), people["weight"].to_numpy()
        self.persons = self.weights * people["persons"].to_numpy()
        children, adults = people["children"], people["persons"] - people["children"]
        self.scale = (0.5 + 0.5 * adults + 0.3 * children).round(1).to_numpy()
        self.deciles = groups(self.income / self.scale, self.persons, 10)
        types = np.where(adults > 2, 4, 2 * (adults - 1) + (children > 0))
        self.groupings = {
            "all": pd.Categorical(["all"] * len(people)),
            "decile": self.deciles,
            "household_type": pd.Categorical.from_codes(types, TYPES),
        }
        self.line = 0.6 * quantiles(self.income / self.scale, self.persons, 0.5)
        self.total = self.spending.sum(axis=1)
        has_shares = (self.income > 100) & (self.total <= 5 * self.income)
        self.budget = np.where(has_shares, self.income, self.total)
        self.people = people[["household_id", "weight", "persons", "income"]].assign(
            equivalence_scale=self.scale, decile=self.deciles
        )
        self.tax = self.spending @ (self.vat / (1 + self.vat) + self.excise / self.start)
        self.to_deciles = pd.get_dummies(self.deciles).to_numpy().T * self.persons
        self.to_deciles /= self.to_deciles.sum(axis=1, keepdims=True) * self.scale
        self.by_decile = self.to_deciles @ self.spending
        self.limits = {}
        for name, codes in NEEDS.items():
            cost = self.spending @ self.goods.str.startswith(codes)
            buys = (cost > 0) & (self.income > 100)
            self.limits[name] = 2 * quantiles(
                cost[buys] / self.income[buys], self.persons[buys], 0.5
            )

    def tables(self, scenario):
        vat = np.full(len(self.goods), _rate(scenario["vat"]["all"])) if scenario else self.vat
        price = (self.producer + self.excise) * (1 + vat)
        r, shares = (
            price / self.start,
            {"vat": vat / (1 + vat), "excise_specific": self.excise / price},
        )
        paid = {name: self.spending @ share for name, share in shares.items()}
        pool = self.weights @ (sum(paid.values()) - self.tax) if scenario.get("recycling") else 0
        transfer = pool / self.persons.sum() * self.people["persons"].to_numpy()
        funds = self.budget + transfer
        growth = funds / self.budget
        households = self.people.assign(
            transfer=transfer,
            expenditure=self.total * growth,
            saving=self.income + transfer - self.total * growth,
            **{name: amount * growth for name, amount in paid.items()},
            welfare=funds / np.exp(self.spending @ np.log(price / self.producer) / self.budget),
            gain=funds / np.exp(self.spending @ np.log(r) / self.budget) - self.budget,
        )
        amounts = households[AMOUNTS].assign(tax=households["vat"] + households["excise_specific"])
        values = amounts.div(self.scale, axis=0)
        values = values.assign(winners=amounts["gain"] > 0.005, losers=amounts["gain"] < -0.005)
        deciles = means(values, self.persons, self.deciles).reset_index(names="decile")
        totals = self.weights @ amounts
        spent, by_decile = (
            (self.weights * growth) @ self.spending,
            (self.to_deciles * growth) @ self.spending,
        )
        prices = {"consumer_price": price, "producer_price": self.producer, "price_change": r - 1}
        tables = {
            "prices": pd.DataFrame({"coicop": self.goods, **prices, "vat_rate": vat}),
            "household_results": households,
            "deciles": deciles,
            "totals": totals.to_frame().T.assign(net_revenue=totals["tax"] - totals["transfer"]),
            "indicators": self._indicators(values),
            "group_results": self._groups(values, r, transfer),
            "good_totals": pd.DataFrame(
                {"coicop": self.goods, "expenditure": spent}
                | {name: spent * share for name, share in shares.items()}
            ),
            "decile_goods": pd.DataFrame(
                {
                    "decile": np.repeat(range(1, 11), len(self.goods)),
                    "coicop": np.tile(self.goods, 10),
                    "expenditure": by_decile.ravel(),
                    "tax": (by_decile * sum(shares.values())).ravel(),
                }
            ),
        }
        if pool:
            tables["rebates"] = pd.DataFrame({"pool": [pool], "amount": pool / self.persons.sum()})
        if scenario:
            parts = deciles[["decile", "transfer"]].assign(vat=self.by_decile @ (1 - r))
            parts["response"] = deciles["gain"] - parts["vat"] - parts["transfer"]
            tables["gain_parts"] = parts.melt("decile", var_name="instrument", value_name="gain")
            tables["decile_spread"] = self._spread(households["gain"].to_numpy())
        return tables

    def _indicators(self, values):
        income, tax, persons = values["income"].to_numpy(), values["tax"].to_numpy(), self.persons
        real = income + values["gain"].to_numpy()
        low, high = quantiles(real, persons, [0.2, 0.8])
        poor, earns = real < self.line, income > 0
        before, burden, after = (
            concentration(v, income, persons) for v in (income, tax, income - tax)
        )
        floored = real[earns].clip(0.01 * np.average(income[earns], weights=persons[earns]))
        mean, root, log = (
            np.average(own, weights=persons[earns])
            for own in (floored, floored**0.5, np.log(floored))
        )
        indicators = {
            "gini": concentration(real, real, persons),
            "s80_s20": (persons * real)[real > high].sum() / (persons * real)[real <= low].sum(),
            "poverty_line": self.line,
            "poverty_rate": np.average(poor, weights=persons),
            "poverty_gap": 1 - quantiles(real[poor], persons[poor], 0.5) / self.line,
            "atkinson_0.5": 1 - root**2 / mean,
            "atkinson_1": 1 - np.exp(log) / mean,
            "winners": np.average(values["winners"], weights=persons),
            "losers": np.average(values["losers"], weights=persons),
            "concentration": burden,
            "kakwani": burden - before,
            "reynolds_smolensky": before - after,
        }
        return pd.DataFrame(indicators.items(), columns=["indicator", "value"])

    def _groups(self, values, r, transfer):
        values = values.assign(poverty_rate=values["income"] + values["gain"] < self.line)
        for name, codes in NEEDS.items():
            cost = self.spending @ (r * self.goods.str.startswith(codes))
            values[name] = cost > self.limits[name] * (self.income + transfer).clip(0)
        return self._by_group(lambda by: means(values, self.persons, by))

    def _spread(self, gain):
        shares = gain / np.where(self.income > 100, self.income, np.nan)
        rows = [
            (decile, name, *quantiles(own[rows], self.persons[rows], [0.1, 0.25, 0.5, 0.75, 0.9]))
            for name, own in {"gain": gain / self.scale, "gain_share": shares}.items()
            for decile in range(1, 11)
            for rows in [(self.deciles == decile) & ~np.isnan(own)]
        ]
        return pd.DataFrame(rows, columns=["decile", "measure", "p10", "p25", "p50", "p75", "p90"])

    def budgets(self):
        def shares(by):
            spent = means(pd.DataFrame(self.spending, columns=self.goods), self.weights, by)
            return spent.div(spent.sum(axis=1), axis=0)

        return self._by_group(shares).melt(
            ["grouping", "level"], var_name="coicop", value_name="budget_share"
        )

    def coverage(self, surveys):
        weights = surveys.budget["weight"] * self.weights.sum() / surveys.budget["weight"].sum()
        table = pd.DataFrame(
            {"results": self.weights @ self.spending, "budget_survey": weights @ surveys.spending}
        )
        return table.groupby(self.goods.str[:2]).sum().reset_index(names="item")

    def _by_group(self, figures):
        tables = {
            name: figures(by).rename(index=str).reset_index(names="level")
            for name, by in self.groupings.items()
        }
        return stacked(tables, "grouping")
