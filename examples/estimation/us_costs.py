"""Estimate the macro model's production defaults on the US accounts of WIOD 2016.

    python examples/estimation/us_costs.py FOLDER > catalog/reference/projection/estimated.yaml

The folder holds USA_NIOT_nov16.xlsx and usa_sea.csv. docs/methods/estimation.md has the method.
"""

import sys
from collections.abc import Callable, Iterable
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from whopays import estimate_translog
from whopays.catalog.reference.nace import activity
from whopays.kernels import Floats

TABLES = "USA_NIOT_nov16.xlsx"
ACCOUNTS = "usa_sea.csv"
INPUTS = ["capital", "labour", "energy", "materials"]
PRICES = [f"{name}_price" for name in INPUTS]
MINING = "B"
REFINING = "C19"
UTILITIES = "D35"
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
# A spread is the standard deviation of a prior.
ALLEN_PRIOR = 0.5
ALLEN_SPREAD = 0.25
ALLEN_BOUNDS = (0, 1.5)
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


class TranslogEstimates(NamedTuple):
    """This is what the rule needs of one group's regression."""

    allen: Floats
    allen_errors: Floats
    bias_errors: Floats


class ShrunkEstimates(NamedTuple):
    """These are estimates that were averaged with a prior, and the data's weight in each."""

    values: Floats
    data_weights: Floats


def tornqvist(costs: pd.DataFrame, prices: pd.DataFrame) -> pd.Series:
    """Return a chained Törnqvist price index, from tables of years by sellers."""
    weights = costs.div(costs.sum(axis=1), axis=0).rolling(2).mean()
    return np.exp((weights * np.log(prices).diff()).sum(axis=1).cumsum())


def gross_returns(accounts: pd.DataFrame) -> pd.Series:
    """Return each industry's mean gross return on capital, which stands for `r + δ`.

    These data have no interest rates. Where the return is negative (K66), the economy's is used.
    """
    totals = accounts.groupby("code")[["CAP", "K"]].sum()
    of_economy = totals["CAP"].sum() / totals["K"].sum()
    return (totals["CAP"] / totals["K"]).where(totals["CAP"] > 0, of_economy)


def fuel_sellers(buyer: str) -> list[str]:
    """Return the industries whose goods are energy to this buyer.

    Refineries and utilities buy their fuels from mining, and sell on what they buy from themselves.
    """
    if buyer in (REFINING, UTILITIES):
        return [seller for seller in (MINING, REFINING, UTILITIES) if seller != buyer]
    return [REFINING, UTILITIES]


def read_panel(folder: Path) -> pd.DataFrame:
    """Return each industry's yearly costs, output and prices, but for U, which produces nothing."""
    accounts = pd.read_csv(folder / ACCOUNTS).query("code != 'U'").set_index(["code", "year"])
    prices = accounts["GO_PI"].unstack("code")
    table = pd.read_excel(folder / TABLES, "National IO-tables", skiprows=[1], engine="calamine")
    # Imports have no prices of their own here, so they take the domestic seller's.
    uses = table.groupby(["Year", "Code"])[[*prices, "GFCF"]].sum()
    # The user cost of capital is p_I (r + δ), so with a constant return it moves with this price.
    investment_price = tornqvist(uses["GFCF"].unstack()[prices.columns], prices)
    returns = gross_returns(accounts)

    industries = {}
    for code in prices:
        industry = accounts.loc[code]
        bought = uses[code].unstack()[prices.columns]
        fuels = fuel_sellers(code)
        # Taxes and freight, which the table gives by buyer alone, fall evenly on what it buys.
        energy = industry["II"] * bought[fuels].sum(axis=1) / bought.sum(axis=1)
        materials_price = tornqvist(bought.drop(columns=fuels), prices.drop(columns=fuels))
        industries[code] = pd.DataFrame(
            {
                "capital": returns[code] * industry["K"],
                "labour": industry["LAB"],
                "energy": energy,
                "materials": industry["II"] - energy,
                "capital_price": investment_price,
                "labour_price": industry["COMP"] / industry["H_EMPE"],
                "energy_price": tornqvist(bought[fuels], prices[fuels]),
                "materials_price": materials_price,
                "output": industry["GO"],
                "output_price": industry["GO_PI"],
                "purchases_price": industry["II_PI"],
            }
        )
    return pd.concat(industries, names=["industry", "year"])


def cost_shares(panel: pd.DataFrame) -> pd.DataFrame:
    """Return each input's share of the costs in each row."""
    return panel[INPUTS].div(panel[INPUTS].sum(axis=1), axis=0)


def translog(group: pd.DataFrame) -> TranslogEstimates:
    """Fit a group's cost shares, with a fixed effect for each industry and a trend."""
    shares = {name: name for name in INPUTS}
    prices = dict(zip(INPUTS, PRICES, strict=True))
    fit = estimate_translog(group, shares, prices, by="industry", trend="year")
    allen = fit["elasticities"].filter(kind="allen")
    bias = fit["parameters"].filter(parameter="bias")
    return TranslogEstimates(
        allen=allen["value"].to_numpy().reshape(4, 4),
        allen_errors=allen["standard_error"].to_numpy().reshape(4, 4),
        bias_errors=bias["standard_error"].to_numpy(),
    )


def jackknife(estimate: Callable[[pd.DataFrame], Floats], group: pd.DataFrame) -> Floats:
    """Return standard errors from leaving out each block of years in turn.

    They allow for shocks that last some years, or that industries have in common.
    """
    years = group.index.get_level_values("year")
    blocks = np.array_split(years.unique().to_numpy(), BLOCKS)
    estimates = np.array([estimate(group[~years.isin(block)]) for block in blocks])
    return np.asarray(np.sqrt((BLOCKS - 1) * estimates.var(axis=0)))


def weight_of_data(spread: float, regression_error: Floats, jackknife_error: Floats) -> Floats:
    """Return an estimate's weight against a prior, by precision, at the larger of its errors."""
    return spread**2 / (spread**2 + np.maximum(regression_error, jackknife_error) ** 2)


def substitution(group: pd.DataFrame) -> ShrunkEstimates:
    """Return the Allen elasticities under the rule. The diagonal is not used."""
    fit = translog(group)
    jackknife_errors = jackknife(lambda rows: translog(rows).allen, group)
    weights = weight_of_data(ALLEN_SPREAD, fit.allen_errors, jackknife_errors)
    shrunk = ALLEN_PRIOR + weights * (fit.allen - ALLEN_PRIOR)
    return ShrunkEstimates(np.clip(shrunk, *ALLEN_BOUNDS), weights)


def factor_bias(group: pd.DataFrame, allen: Floats) -> ShrunkEstimates:
    """Return the yearly growth in each cost share that these elasticities leave unexplained.

    The regression's own trend would not do, since it offsets price effects that the rule has taken
    away.
    """
    mean_shares = cost_shares(group).mean().to_numpy()
    gamma = (allen - 1) * np.outer(mean_shares, mean_shares)
    gamma -= np.diag(gamma.sum(axis=1))

    def trend(rows: pd.DataFrame) -> Floats:
        price_effects = np.log(rows[PRICES].to_numpy()) @ gamma
        unexplained = (cost_shares(rows) - price_effects).groupby("year").mean()
        slopes = np.polyfit(unexplained.index, unexplained, 1)[0]
        return np.asarray(slopes / mean_shares)

    regression_errors = translog(group).bias_errors / mean_shares
    weights = weight_of_data(BIAS_SPREAD, regression_errors, jackknife(trend, group))
    bias = weights * trend(group)
    return ShrunkEstimates(bias - mean_shares @ bias, weights)


def productivity(panel: pd.DataFrame) -> pd.DataFrame:
    """Return each industry's yearly Törnqvist TFP growth, its labour share and its weight."""

    def growth(levels: pd.DataFrame) -> pd.DataFrame:
        return np.log(levels).groupby("industry").diff()

    total_output = panel["output"].groupby("year").sum()
    shares = cost_shares(panel).assign(weight=panel["output"].div(total_output, level="year"))
    two_year_means = (shares + shares.groupby("industry").shift()) / 2
    # Energy and materials take the accounts' own deflator of purchases. Sellers' prices are too
    # coarse for a residual: crude oil at the price of all mining would cost refining 2.6 points of
    # growth a year.
    deflators = panel[["capital_price", "labour_price", "purchases_price", "purchases_price"]]
    input_volumes = panel[INPUTS] / deflators.to_numpy()
    input_growth = (two_year_means[INPUTS] * growth(input_volumes)).sum(axis=1)
    tfp = growth(panel["output"] / panel["output_price"]) - input_growth
    # The first year has no growth.
    return two_year_means[["labour", "weight"]].assign(tfp=tfp).dropna()


def mean_productivity(rows: pd.DataFrame) -> Floats:
    """Return the means of TFP growth and of the labour share, weighted by output."""
    return np.asarray(np.average(rows[["tfp", "labour"]], axis=0, weights=rows["weight"]))


def rows_of_group(rows: pd.DataFrame, group_code: str) -> pd.DataFrame:
    """Return the rows of the industries that lie within a group's NACE activities."""
    return rows[[activity(industry) <= activity(group_code) for industry, _ in rows.index]]


def rounded(value: float, digits: int) -> str:
    """Return a number as text with this many decimals, and never as a negative zero."""
    return f"{round(value, digits) + 0.0:.{digits}f}"


def yaml_line(code: str, names: Iterable[str], estimates: ShrunkEstimates, digits: int) -> str:
    """Return a group's estimates as one line, with the data's mean weight in a comment."""
    entries = [
        f"{name}: {rounded(value, digits)}"
        for name, value in zip(names, estimates.values, strict=True)
    ]
    comment = f"{GROUPS[code]}, {estimates.data_weights.mean():.0%}"
    return f'  "{code}": {{{", ".join(entries)}}}  # {comment}'


def defaults(folder: Path) -> str:
    """Return the text of estimated.yaml."""
    panel = read_panel(folder)
    yearly = productivity(panel)
    tfp, labour_share = mean_productivity(yearly)
    # This is the labour-augmenting rate that gives the whole economy's TFP growth.
    labour_augmenting = tfp / labour_share

    pairs = ["-".join(pair) for pair in combinations(INPUTS, 2)]
    above_diagonal = np.triu_indices(len(INPUTS), 1)
    substitution_lines = ["substitution:"]
    tfp_lines = ["tfp_growth:"]
    bias_lines = ["factor_bias:"]
    for code, name in GROUPS.items():
        group = rows_of_group(panel, code)
        allen = substitution(group)
        by_pair = ShrunkEstimates(allen.values[above_diagonal], allen.data_weights[above_diagonal])
        substitution_lines.append(yaml_line(code, pairs, by_pair, 2))

        tfp, labour_share = mean_productivity(rows_of_group(yearly, code))
        beyond_economy = tfp - labour_share * labour_augmenting
        tfp_lines.append(f'  "{code}": {rounded(beyond_economy, 4)}  # {name}')
        bias_lines.append(yaml_line(code, INPUTS, factor_bias(group, allen.values), 4))

    header = HEADER.format(
        blocks=BLOCKS,
        prior=ALLEN_PRIOR,
        spread=ALLEN_SPREAD,
        low=ALLEN_BOUNDS[0],
        high=ALLEN_BOUNDS[1],
        bias=BIAS_SPREAD,
        growth=labour_augmenting,
    )
    return "\n".join([header, *substitution_lines, *tfp_lines, *bias_lines])


if __name__ == "__main__":
    folder = Path(sys.argv[-1])
    if len(sys.argv) != 2 or not all((folder / name).is_file() for name in (TABLES, ACCOUNTS)):
        sys.exit(f"Give one argument: the folder that holds {TABLES} and {ACCOUNTS}.")
    print(defaults(folder))
