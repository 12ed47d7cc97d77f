"""This counts how often the 95% intervals hold the truth, in many surveys of one population.

The population is synthetic. The income survey draws neighbourhoods, whose incomes are alike, and a
budget survey is matched to it.
"""

import multiprocessing
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

import numpy as np
import polars as pl
from timing import verdict

import whopays
from whopays.transforms.synthetic import InventedCountry, invent_budgets

SURVEYS = 400
REPLICATES = 20
NEIGHBOURHOODS = 20_000
NEIGHBOURHOOD_SIZE = 10  # in households
NEIGHBOURHOODS_DRAWN = 100
PROCESSES = 2

TAXES = {"vat": {"all": "21%", "01": "6%"}}
REFORM = {"vat": {"01": "21%"}, "recycling": "per_capita"}
KEY = ["source", "decile", "variable", "measure"]
FIGURES = {
    "VAT revenue": pl.col("variable") == "vat",
    "Gini": pl.col("variable") == "gini",
    "Poverty rate": pl.col("variable") == "poverty_rate",
    "Deciles' gain": (pl.col("variable") == "gain_share") & (pl.col("measure") == "change"),
    "Deciles' tax": pl.col("variable") == "tax_share",
}


@dataclass(frozen=True)
class IntervalCoverage:
    """This is the share of one figure's intervals that held the truth."""

    figure: str
    share: float

    @property
    def holds(self):
        return 0.92 <= self.share <= 0.98

    def __str__(self):
        target = f"target 92% to 98%: {verdict(self.holds)}"
        return f"{self.figure:<44} {self.share:8.1%} covered ({target})"


def compare():
    """Yield the coverage of each figure's level and of its change."""
    seeds = np.array_split(np.arange(SURVEYS), PROCESSES)
    with ProcessPoolExecutor(PROCESSES, multiprocessing.get_context("spawn")) as pool:
        estimates = pl.concat(pool.map(_intervals_of_samples, seeds))
    truth = _intervals({"budget_survey": _invent_population()}, seed=0).select(*KEY, truth="value")
    estimates = estimates.join(truth, KEY, nulls_equal=True)
    for name, is_figure in FIGURES.items():
        by_measure = estimates.filter(is_figure).group_by("measure", maintain_order=True)
        for (measure,), rows in by_measure:
            holds_truth = rows["truth"].is_between(rows["lower"], rows["upper"])
            yield IntervalCoverage(f"{name}, {measure}", holds_truth.mean())


def _invent_population():
    """Return every household, with its neighbourhood as its primary sampling unit, `psu`."""
    rng = np.random.default_rng(0)
    size = NEIGHBOURHOODS * NEIGHBOURHOOD_SIZE
    households = invent_budgets(InventedCountry(1, 20_000, 0.5), size, rng)
    # Households live in the order of their incomes, but for some noise.
    place = households["income"] * rng.lognormal(0, 1.2, size)
    households = households.with_columns(place=place).sort("place").drop("place")
    return households.with_columns(weight=1.0, psu=np.arange(size) // NEIGHBOURHOOD_SIZE)


def _intervals_of_samples(seeds):
    """Draw a pair of surveys for each seed, and return the intervals that all of them give."""
    weight = NEIGHBOURHOODS / NEIGHBOURHOODS_DRAWN
    population = _invent_population().with_columns(weight=weight)
    tables = []
    for seed in map(int, seeds):
        rng = np.random.default_rng([1, seed])
        drawn = rng.choice(NEIGHBOURHOODS, NEIGHBOURHOODS_DRAWN, replace=False)
        income = population.filter(pl.col("psu").is_in(drawn)).drop(r"^x\d+$")
        budget = population.sample(len(income), seed=seed).drop("psu")
        tables.append(_intervals({"budget_survey": budget, "income_survey": income}, seed))
    return pl.concat(tables)


def _intervals(surveys, seed):
    """Run the reform in memory on these surveys, and return its rows of the table `intervals`."""
    study = whopays.Study(
        countries={"XA": surveys | {"taxes": TAXES}},
        scenarios={"reform": REFORM},
        uncertainty=REPLICATES,
        seed=seed,
    )
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return whopays.run(study).intervals.filter(scenario="reform")
