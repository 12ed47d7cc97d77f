"""Estimate the macro model's production defaults on the US accounts of WIOD 2016.

    python examples/estimation/us_costs.py FOLDER > catalog/reference/projection/estimated.yaml

The folder holds USA_NIOT_nov16.xlsx and usa_sea.csv. docs/methods/estimation.md has the method.
"""

import sys
from collections.abc import Callable, Iterable
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from whopays._estimators import estimate_translog
from whopays.catalog.reference.nace import activity
from whopays.kernels import Floats

TABLES, ACCOUNTS = "USA_NIOT_nov16.xlsx", "usa_sea.csv"
INPUTS = ["capital", "labour", "energy", "materials"]
PRICES = [f"{name}_price" for name in INPUTS]
GROUPS = {
    "A": "agriculture",
    "B": "mining",
    "10-15;18;25-33": "other manufacturing",
    "16-17;20-24": "basic materials",
    "19": "refining",
    "D": "electricity and gas",
    "E-F": "water, waste and construction",
    "H": "transport",
    "G;I-N": "market services",
    "O-T": "public and personal services",
}
ALLEN_PRIOR, ALLEN_SPREAD, ALLEN_BOUNDS = 0.5, 0.25, (0, 1.5)
BIAS_SPREAD = 0.005
BLOCKS = 5  # of consecutive years, for the jackknife
HEADER = """\
# Production defaults, printed by examples/estimation/us_costs.py. See docs/methods/estimation.md.
# Source: WIOD, November 2016 release (CC BY 4.0): the United States, 55 industries, 2000-2014.
# Method: translog cost shares by group, with industry fixed effects and a trend.
# The rule: each estimate is averaged with an assumed prior, weighted by their precisions. Its
# error is the larger of the regression's and a jackknife's over {blocks} blocks of years.
# - substitution: the prior is {prior} +/- {spread}, and the result is kept within {low} to {high}.
# - factor_bias: the trend that those elasticities leave, at a constant wage per hour. The prior
#   is 0 +/- {bias}, and the results are shifted so that the group's mean shares still sum to one.
# - tfp_growth: as measured, less labour's share of labour-augmenting growth of {growth:.4f} a year.
# A line's comment gives the data's mean weight in it. The rest is the prior's."""


def tornqvist(costs: pd.DataFrame, prices: pd.DataFrame) -> pd.Series:
    """A chained price index, from tables of years by sellers."""
    weights = costs.div(costs.sum(axis=1), axis=0).rolling(2).mean()
    return np.exp((weights * np.log(prices).diff()).sum(axis=1).cumsum())


def read_panel(folder: Path) -> pd.DataFrame:
    """Each industry's yearly costs, output and prices. U, which produces nothing, is left out."""
    accounts = pd.read_csv(folder / ACCOUNTS).query("code != 'U'").set_index(["code", "year"])
    prices = accounts["GO_PI"].unstack("code")
    table = pd.read_excel(folder / TABLES, "National IO-tables", skiprows=[1], engine="calamine")
    # Imports have no prices of their own here, so they take the domestic seller's.
    uses = table.groupby(["Year", "Code"])[[*prices, "GFCF"]].sum()
    investment_price = tornqvist(uses["GFCF"].unstack()[prices.columns], prices)
    # The user cost is p_I (r + δ). With no interest rates here, r + δ is the industry's mean gross
    # return, or the economy's where that is negative (K66).
    totals = accounts.groupby("code")[["CAP", "K"]].sum()
    rates = (totals["CAP"] / totals["K"]).where(
        totals["CAP"] > 0, totals["CAP"].sum() / totals["K"].sum()
    )
    industries = {}
    for code in prices:
        own, bought = accounts.loc[code], uses[code].unstack()[prices.columns]
        fuels = sorted({"B", "C19", "D35"} - {code}) if code in ("C19", "D35") else ["C19", "D35"]
        # Taxes and freight, which the table gives by buyer alone, fall evenly on what it buys.
        energy = own["II"] * bought[fuels].sum(axis=1) / bought.sum(axis=1)
        industries[code] = pd.DataFrame(
            {
                "capital": rates[code] * own["K"],
                "labour": own["LAB"],
                "energy": energy,
                "materials": own["II"] - energy,
                "capital_price": investment_price,
                "labour_price": own["COMP"] / own["H_EMPE"],
                "energy_price": tornqvist(bought[fuels], prices[fuels]),
                "materials_price": tornqvist(
                    bought.drop(columns=fuels), prices.drop(columns=fuels)
                ),
                "output": own["GO"],
                "output_price": own["GO_PI"],
                "purchases_price": own["II_PI"],
            }
        )
    return pd.concat(industries, names=["industry", "year"])


def shares_of(panel: pd.DataFrame) -> pd.DataFrame:
    return panel[INPUTS].div(panel[INPUTS].sum(axis=1), axis=0)


def translog(group: pd.DataFrame) -> tuple[Floats, Floats, Floats]:
    """The Allen elasticities, their standard errors, and those of the factor bias."""
    shares, prices = (dict(zip(INPUTS, own, strict=True)) for own in (INPUTS, PRICES))
    fit = estimate_translog(group, shares, prices, by="industry", trend="year")
    allen = fit["elasticities"].filter(kind="allen")
    return (
        allen["value"].to_numpy().reshape(4, 4),
        allen["standard_error"].to_numpy().reshape(4, 4),
        fit["parameters"].filter(parameter="bias")["standard_error"].to_numpy(),
    )


def jackknife(estimate: Callable[[pd.DataFrame], Floats], group: pd.DataFrame) -> Floats:
    """Errors that allow for shocks that last some years, or that industries have in common."""
    years = group.index.get_level_values("year")
    blocks = np.array_split(years.unique().to_numpy(), BLOCKS)
    estimates = np.array([estimate(group[~years.isin(block)]) for block in blocks])
    return np.asarray(np.sqrt((BLOCKS - 1) * estimates.var(axis=0)))


def weight_of_data(spread: float, error: Floats, other_error: Floats) -> Floats:
    return spread**2 / (spread**2 + np.maximum(error, other_error) ** 2)


def substitution(group: pd.DataFrame) -> tuple[Floats, Floats]:
    """The Allen elasticities under the rule, and the data's weights. The diagonal is not used."""
    allen, errors, _ = translog(group)
    weights = weight_of_data(ALLEN_SPREAD, errors, jackknife(lambda own: translog(own)[0], group))
    return np.clip(ALLEN_PRIOR + weights * (allen - ALLEN_PRIOR), *ALLEN_BOUNDS), weights


def factor_bias(group: pd.DataFrame, allen: Floats) -> tuple[Floats, Floats]:
    """The regression's own trend would offset price effects that the rule has taken away."""
    s = shares_of(group).mean().to_numpy()
    gamma = (allen - 1) * np.outer(s, s)
    gamma -= np.diag(gamma.sum(axis=1))

    def trend(rows: pd.DataFrame) -> Floats:
        left = (shares_of(rows) - np.log(rows[PRICES].to_numpy()) @ gamma).groupby("year").mean()
        return np.asarray(np.polyfit(left.index, left, 1)[0] / s)

    weights = weight_of_data(BIAS_SPREAD, translog(group)[2] / s, jackknife(trend, group))
    bias = weights * trend(group)
    return bias - s @ bias, weights


def productivity(panel: pd.DataFrame) -> pd.DataFrame:
    """Each industry's yearly Törnqvist TFP growth, its labour share, and its weight in a group."""

    def growth(levels: pd.DataFrame) -> pd.DataFrame:
        return np.log(levels).groupby("industry").diff()

    totals = panel["output"].groupby("year").sum()
    shares = shares_of(panel).assign(weight=panel["output"].div(totals, level="year"))
    means = (shares + shares.groupby("industry").shift()) / 2
    # The accounts' own deflator of purchases, as sellers' prices are too coarse for a residual:
    # crude oil at the price of all mining would cost refining 2.6 points of growth a year.
    prices = panel[[*PRICES[:2], "purchases_price", "purchases_price"]].to_numpy()
    inputs = (means[INPUTS] * growth(panel[INPUTS] / prices)).sum(axis=1)
    tfp = growth(panel["output"] / panel["output_price"]) - inputs
    # The first year has no growth.
    return means[["labour", "weight"]].assign(tfp=tfp).dropna()


def mean_productivity(rows: pd.DataFrame) -> Floats:
    """TFP growth and the labour share, weighted by output."""
    return np.asarray(np.average(rows[["tfp", "labour"]], axis=0, weights=rows["weight"]))


def of_group(rows: pd.DataFrame, key: str) -> pd.DataFrame:
    return rows[[activity(code) <= activity(key) for code, _ in rows.index]]


def number(value: float, digits: int) -> str:
    return f"{round(value, digits) + 0.0:.{digits}f}"  # adding zero turns -0.0 into 0.0


def entry(key: str, names: Iterable[str], values: Floats, weights: Floats, digits: int) -> str:
    pairs = (f"{name}: {number(own, digits)}" for name, own in zip(names, values, strict=True))
    return f'  "{key}": {{{", ".join(pairs)}}}  # {GROUPS[key]}, {weights.mean():.0%}'


def defaults(folder: Path) -> str:
    panel = read_panel(folder)
    yearly = productivity(panel)
    tfp, labour = mean_productivity(yearly)
    growth = tfp / labour  # the labour-augmenting rate that gives the economy's TFP growth
    pairs, above = ["-".join(own) for own in combinations(INPUTS, 2)], np.triu_indices(4, 1)
    elasticities, residuals, biases = ["substitution:"], ["tfp_growth:"], ["factor_bias:"]
    for key, name in GROUPS.items():
        group = of_group(panel, key)
        allen, weights = substitution(group)
        tfp, labour = mean_productivity(of_group(yearly, key))
        elasticities.append(entry(key, pairs, allen[above], weights[above], 2))
        residuals.append(f'  "{key}": {number(tfp - labour * growth, 4)}  # {name}')
        biases.append(entry(key, INPUTS, *factor_bias(group, allen), 4))
    header = HEADER.format(
        blocks=BLOCKS,
        prior=ALLEN_PRIOR,
        spread=ALLEN_SPREAD,
        low=ALLEN_BOUNDS[0],
        high=ALLEN_BOUNDS[1],
        bias=BIAS_SPREAD,
        growth=growth,
    )
    return "\n".join([header, *elasticities, *residuals, *biases])


if __name__ == "__main__":
    folder = Path(sys.argv[-1])
    if len(sys.argv) != 2 or not all((folder / name).is_file() for name in (TABLES, ACCOUNTS)):
        sys.exit(f"Give one argument: the folder that holds {TABLES} and {ACCOUNTS}.")
    print(defaults(folder))
