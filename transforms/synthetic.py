"""This module invents households, for the demo and the tests.

The numbers look like a European country's, and are no country's.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl
from scipy.special import expit, logit

from whopays.kernels import Floats


class _InventedGood(NamedTuple):
    share: float  # of a middling budget
    elasticity: float  # of spending on it, in the budget
    buyers: float  # the share of households that buy it


class _InventedRegion(NamedTuple):
    share: float  # of households
    premium: float  # in log income


MIDDLING_BUDGET = 15_000  # equivalised

# The goods are listed by their ECOICOP codes.
_GOODS = {
    "01111": _InventedGood(0.002, 0.2, 0.70),  # rice
    "01113": _InventedGood(0.025, 0.3, 1.00),  # bread
    "01121": _InventedGood(0.014, 0.6, 0.80),  # beef
    "01122": _InventedGood(0.011, 0.3, 0.80),  # pork
    "01123": _InventedGood(0.003, 0.8, 0.25),  # lamb and goat
    "01124": _InventedGood(0.010, 0.3, 0.85),  # poultry
    "01131": _InventedGood(0.011, 0.8, 0.70),  # fish
    "01141": _InventedGood(0.008, 0.2, 0.95),  # milk
    "01145": _InventedGood(0.014, 0.5, 0.92),  # cheese
    "01147": _InventedGood(0.003, 0.3, 0.85),  # eggs
    "01151": _InventedGood(0.002, 0.5, 0.65),  # butter
    "01161": _InventedGood(0.016, 0.6, 0.95),  # fruit
    "01171": _InventedGood(0.018, 0.5, 0.97),  # vegetables
    "01194": _InventedGood(0.035, 0.5, 1.00),  # ready-made meals
    "01222": _InventedGood(0.012, 0.5, 0.85),  # soft drinks
    "02121": _InventedGood(0.010, 1.2, 0.50),  # wine
    "02131": _InventedGood(0.007, 0.7, 0.50),  # beer
    "02201": _InventedGood(0.017, 0.3, 0.25),  # cigarettes
    "03121": _InventedGood(0.052, 1.3, 0.88),  # clothes
    "04110": _InventedGood(0.075, 0.0, 0.30),  # rent
    "04410": _InventedGood(0.015, 0.3, 1.00),  # water
    "04510": _InventedGood(0.036, 0.3, 1.00),  # electricity
    "04521": _InventedGood(0.022, 0.4, 0.60),  # gas
    "05111": _InventedGood(0.030, 1.6, 0.35),  # furniture
    "05611": _InventedGood(0.024, 0.7, 0.95),  # cleaning products
    "06110": _InventedGood(0.040, 0.8, 0.75),  # medicines
    "07111": _InventedGood(0.045, 2.0, 0.10),  # cars
    "07221": _InventedGood(0.026, 0.9, 0.40),  # diesel
    "07222": _InventedGood(0.026, 0.9, 0.45),  # petrol
    "07311": _InventedGood(0.016, 1.0, 0.40),  # trains
    "08304": _InventedGood(0.036, 0.4, 0.99),  # telephone and internet
    "09411": _InventedGood(0.070, 1.4, 0.88),  # recreation
    "09601": _InventedGood(0.030, 1.8, 0.35),  # package holidays
    "10400": _InventedGood(0.012, 1.4, 0.15),  # university
    "11111": _InventedGood(0.075, 1.4, 0.85),  # restaurants
    "12132": _InventedGood(0.030, 0.9, 0.95),  # personal care
    "12541": _InventedGood(0.042, 0.9, 0.90),  # insurance
}
_REGIONS = {
    "capital": _InventedRegion(share=0.25, premium=0.15),
    "coast": _InventedRegion(share=0.40, premium=0.0),
    "uplands": _InventedRegion(share=0.35, premium=-0.12),
}


@dataclass(frozen=True)
class InventedCountry:
    """This is the size of an invented country, and the level and spread of its incomes."""

    households: float  # in the population
    median_income: float  # equivalised
    inequality: float  # the standard deviation of log income


def invent_households(
    country: InventedCountry, size: int, rng: np.random.Generator
) -> pl.DataFrame:
    """Return an income survey of `size` households, in `format: table`."""
    adults = rng.choice([1, 2, 3, 4], size, p=[0.33, 0.50, 0.12, 0.05])
    is_old = rng.random(size) < 0.28
    children = np.where(is_old, 0, rng.poisson(np.where(adults > 1, 0.7, 0.2)))
    employed = np.where(is_old, 0, rng.binomial(adults, 0.72))
    region_shares, premiums = np.array(list(_REGIONS.values())).T
    region = rng.choice(len(_REGIONS), size, p=region_shares)

    log_relative_income = premiums[region] + 0.6 * (employed / adults - 0.5) + 0.2 * is_old
    log_relative_income += rng.normal(0, country.inequality, size)
    equivalence_scale = 0.5 + 0.5 * adults + 0.3 * children
    income = country.median_income * np.exp(log_relative_income) * equivalence_scale
    income[rng.random(size) < 0.002] = 0  # real surveys have such households
    weights = rng.lognormal(0, 0.45, size)
    return pl.DataFrame(
        {
            "household_id": [f"{number:05d}" for number in range(1, size + 1)],
            "weight": (weights * country.households / weights.sum()).round(1),
            "income": income.round(2),
            "persons": adults + children,
            "children": children,
            "employed": employed,
            "retired": np.where(is_old, np.minimum(adults, 2), 0),
            "region": np.array(list(_REGIONS))[region],
        }
    )


def invent_budgets(country: InventedCountry, size: int, rng: np.random.Generator) -> pl.DataFrame:
    """Return a budget survey of `size` households, in `format: table`.

    Its poor dissave, and spend more of their budget on necessities.
    """
    households = invent_households(country, size, rng)
    persons = households["persons"].to_numpy()
    children = households["children"].to_numpy()
    equivalence_scale = 0.5 + 0.5 * persons - 0.2 * children
    equivalised_income = households["income"].to_numpy() / equivalence_scale
    relative_income = np.maximum(equivalised_income / country.median_income, 0.25)
    noise = rng.lognormal(-0.02, 0.2, size)
    equivalised_budget = 0.82 * country.median_income * relative_income**0.68 * noise

    shares = _budget_shares(np.log(equivalised_budget / MIDDLING_BUDGET), households, rng)
    spending = (shares * (equivalised_budget * equivalence_scale)[:, None]).round(2)
    columns = [f"x{code}" for code in _GOODS]
    return households.hstack(pl.DataFrame(spending, schema=columns, orient="row"))


def _budget_shares(affluence: Floats, households: pl.DataFrame, rng: np.random.Generator) -> Floats:
    """Return each household's shares of the goods, given the log of its budget over a middling one.

    Households in the uplands buy more motor fuel, and those with children more food.
    """
    middling_shares, elasticities, buyers = np.array(list(_GOODS.values())).T
    is_fuel = np.array([code.startswith("0722") for code in _GOODS])
    is_food = np.array([code.startswith("01") for code in _GOODS])
    is_rural = (households["region"] == "uplands").to_numpy()
    taste = 0.35 * np.outer(is_rural, is_fuel) + 0.08 * np.outer(households["children"], is_food)

    probability = expit(logit(buyers) + np.outer(affluence, elasticities - 0.4) + taste)
    buys = rng.random(taste.shape) < probability
    budget_effect = 0.7 * np.outer(affluence, elasticities - 1)
    noise = rng.normal(0, 0.4, taste.shape)
    amounts = buys * middling_shares / buyers * np.exp(budget_effect + taste + noise)
    shares: Floats = amounts / amounts.sum(axis=1, keepdims=True)
    return shares
