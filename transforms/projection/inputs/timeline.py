"""This module turns a scenario's paths into all that each year is given from outside the model.

A country's *trend* is its potential output: its labour force, times hours and productivity. Its
*anchor* is the price level that the path `inflation` gives.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.projection.shares import ratio

Arrays: TypeAlias = Mapping[str, Floats]  # parameters or paths, by name


@dataclass(frozen=True)
class ExogenousYear:
    """This is what one year is given, by country. Indices are 1 in the base year."""

    elapsed: int  # years since the base year
    paths: Arrays
    anchor: Floats  # the price level that wages and nominal rules are set for
    population: Floats
    labour_force: Floats
    trend: Floats
    technical_years: Floats  # years of technical change so far
    inflation: Floats  # of the anchor

    @property
    def nominal_interest(self) -> Floats:
        """Return the nominal rate of interest, from the real rate and the anchor's inflation."""
        return (1 + self.paths["interest"]) * (1 + self.inflation) - 1

    @property
    def exchange_rate(self) -> Floats:
        """Return what a unit of each country's money is in the table's money."""
        return self.paths["exchange_rate"] / self.anchor


@dataclass(frozen=True)
class ExogenousTimeline:
    """This is what all the years of a scenario are given. The year is each array's first axis."""

    paths: Arrays
    anchor: Floats
    population: Floats
    labour_force: Floats
    base_inflation: Floats | float  # the inflation that the base year is taken to have had

    @classmethod
    def of(cls, paths: Arrays, parameters: Arrays, base_inflation: Floats | float) -> Self:
        """Derive the anchor, the population and the labour force from the paths."""
        groups = parameters["population_shares"] * paths["population"]
        population = groups.sum(axis=2)
        labour_force = (groups * _participation_rates(paths, parameters)).sum(axis=2)
        return cls(
            paths=paths,
            anchor=parameters["price_level"] * paths["inflation"],
            population=population / population[0],
            labour_force=labour_force / labour_force[0],
            base_inflation=base_inflation,
        )

    @property
    def trend(self) -> Floats:
        """Return potential output, by year and country."""
        return self.labour_force * self.paths["hours"] * self.paths["productivity"]

    def at(self, elapsed: int) -> ExogenousYear:
        """Return the year that comes this many years after the base year."""
        anchor = self.anchor[elapsed]
        if elapsed == 0:
            inflation = np.full(len(anchor), self.base_inflation)
        else:
            inflation = anchor / self.anchor[elapsed - 1] - 1
        return ExogenousYear(
            elapsed=elapsed,
            paths={name: path[elapsed] for name, path in self.paths.items()},
            anchor=anchor,
            population=self.population[elapsed],
            labour_force=self.labour_force[elapsed],
            trend=self.trend[elapsed],
            technical_years=_sum_since_base_year(self.paths["technical_change"])[elapsed],
            inflation=inflation,
        )


def median_growth(index: Floats) -> Floats:
    """Return the median year's growth factor, which one recession cannot set."""
    return np.asarray(np.median(index[1:] / index[:-1], axis=0))


def _participation_rates(paths: Arrays, parameters: Arrays) -> Floats:
    """Return the share of each age and sex that is in the labour force, by year and country.

    It follows a logistic curve from the base year's rate to its limit.
    """
    base_rate = parameters["participation"]
    limit = parameters["participation_limit"]
    fading = np.exp(-_sum_since_base_year(paths["participation_speed"]))[..., None]
    return ratio(base_rate * limit, base_rate + (limit - base_rate) * fading, base_rate * fading)


def _sum_since_base_year(yearly: Floats) -> Floats:
    return np.asarray(np.cumsum(yearly, axis=0) - yearly[0])
