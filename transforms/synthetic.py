"""Invented households, for the demo. The numbers look like a European country's, and are none's."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.special import expit, logit

from whopays.kernels import Floats

# ECOICOP code: its share of a middling budget, its budget elasticity, and the share that buys it.
_GOODS = {
    "01111": (0.002, 0.2, 0.70),  # rice
    "01113": (0.025, 0.3, 1.00),  # bread
    "01121": (0.014, 0.6, 0.80),  # beef
    "01122": (0.011, 0.3, 0.80),  # pork
    "01123": (0.003, 0.8, 0.25),  # lamb and goat
    "01124": (0.010, 0.3, 0.85),  # poultry
    "01131": (0.011, 0.8, 0.70),  # fish
    "01141": (0.008, 0.2, 0.95),  # milk
    "01145": (0.014, 0.5, 0.92),  # cheese
    "01147": (0.003, 0.3, 0.85),  # eggs
    "01151": (0.002, 0.5, 0.65),  # butter
    "01161": (0.016, 0.6, 0.95),  # fruit
    "01171": (0.018, 0.5, 0.97),  # vegetables
    "01194": (0.035, 0.5, 1.00),  # ready-made meals
    "01222": (0.012, 0.5, 0.85),  # soft drinks
    "02121": (0.010, 1.2, 0.50),  # wine
    "02131": (0.007, 0.7, 0.50),  # beer
    "02201": (0.017, 0.3, 0.25),  # cigarettes
    "03121": (0.052, 1.3, 0.88),  # clothes
    "04110": (0.075, 0.0, 0.30),  # rent
    "04410": (0.015, 0.3, 1.00),  # water
    "04510": (0.036, 0.3, 1.00),  # electricity
    "04521": (0.022, 0.4, 0.60),  # gas
    "05111": (0.030, 1.6, 0.35),  # furniture
    "05611": (0.024, 0.7, 0.95),  # cleaning products
    "06110": (0.040, 0.8, 0.75),  # medicines
    "07111": (0.045, 2.0, 0.10),  # cars
    "07221": (0.026, 0.9, 0.40),  # diesel
    "07222": (0.026, 0.9, 0.45),  # petrol
    "07311": (0.016, 1.0, 0.40),  # trains
    "08304": (0.036, 0.4, 0.99),  # telephone and internet
    "09411": (0.070, 1.4, 0.88),  # recreation
    "09601": (0.030, 1.8, 0.35),  # package holidays
    "10400": (0.012, 1.4, 0.15),  # university
    "11111": (0.075, 1.4, 0.85),  # restaurants
    "12132": (0.030, 0.9, 0.95),  # personal care
    "12541": (0.042, 0.9, 0.90),  # insurance
}
_REGIONS = {
    "capital": (0.25, 0.15),
    "coast": (0.40, 0.0),
    "uplands": (0.35, -0.12),
}  # share, income


@dataclass(frozen=True)
class InventedCountry:
    households: float  # in the population
    median_income: float  # equivalised
    inequality: float  # the standard deviation of log income


def invent_households(
    country: InventedCountry, size: int, rng: np.random.Generator
) -> pl.DataFrame:
    """An income survey in `format: table`."""
    adults = rng.choice([1, 2, 3, 4], size, p=[0.33, 0.50, 0.12, 0.05])
    is_old = rng.random(size) < 0.28
    children = np.where(is_old, 0, rng.poisson(np.where(adults > 1, 0.7, 0.2)))
    employed = np.where(is_old, 0, rng.binomial(adults, 0.72))
    shares, premiums = np.array(list(_REGIONS.values())).T
    region = rng.choice(len(_REGIONS), size, p=shares)
    level = premiums[region] + 0.6 * (employed / adults - 0.5) + 0.2 * is_old
    level += rng.normal(0, country.inequality, size)
    income = country.median_income * np.exp(level) * (0.5 + 0.5 * adults + 0.3 * children)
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
    """A budget survey in `format: table`: the poor dissave, and spend more on necessities."""
    households = invent_households(country, size, rng)
    persons, children = households["persons"].to_numpy(), households["children"].to_numpy()
    scale = 0.5 + 0.5 * persons - 0.2 * children
    relative = np.maximum(households["income"].to_numpy() / scale / country.median_income, 0.25)
    budget = 0.82 * country.median_income * relative**0.68 * rng.lognormal(-0.02, 0.2, size)
    shares = _shares(np.log(budget / 15_000), households, rng)
    spending = (shares * (budget * scale)[:, None]).round(2)
    return households.hstack(
        pl.DataFrame(spending, schema=[f"x{code}" for code in _GOODS], orient="row")
    )


def _shares(affluence: Floats, households: pl.DataFrame, rng: np.random.Generator) -> Floats:
    share, elasticity, buyers = np.array(list(_GOODS.values())).T
    is_fuel = np.array([code.startswith("0722") for code in _GOODS])
    is_food = np.array([code.startswith("01") for code in _GOODS])
    rural = (households["region"] == "uplands").to_numpy()
    taste = 0.35 * np.outer(rural, is_fuel) + 0.08 * np.outer(households["children"], is_food)
    slope = np.outer(affluence, elasticity - 1)
    buys = rng.random(slope.shape) < expit(
        logit(buyers) + np.outer(affluence, elasticity - 0.4) + taste
    )
    amounts = buys * share / buyers * np.exp(0.7 * slope + taste + rng.normal(0, 0.4, slope.shape))
    shares: Floats = amounts / amounts.sum(axis=1, keepdims=True)
    return shares
