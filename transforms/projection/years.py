"""All that a year is given from outside the model."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.projection.shares import ratio

Arrays: TypeAlias = Mapping[str, Floats]  # parameters or paths, by name


@dataclass(frozen=True)
class Year:
    """By country. Indices are 1 in the base year."""

    age: int  # years since then
    paths: Arrays
    anchor: Floats  # the price level that wages and nominal rules are set for
    people: Floats
    workers: Floats  # the labour force
    trend: Floats  # potential output: workers, times their hours and productivity
    progress: Floats  # years of technical change so far
    inflation: Floats  # of the anchor

    @property
    def nominal_interest(self) -> Floats:
        return (1 + self.paths["interest"]) * (1 + self.inflation) - 1

    @property
    def exchange(self) -> Floats:
        """What a unit of each country's money is in the table's."""
        return self.paths["exchange_rate"] / self.anchor


@dataclass(frozen=True)
class Timeline:
    paths: Arrays  # by year first
    anchor: Floats
    people: Floats
    workers: Floats
    first_inflation: Floats | float  # that the base year is taken to have had

    @classmethod
    def of(cls, paths: Arrays, parameters: Arrays, first_inflation: Floats | float) -> Self:
        groups = parameters["population_shares"] * paths["population"]
        first, limit = parameters["participation"], parameters["participation_limit"]
        # The logistic curve from the base year's rate to its limit.
        fading = np.exp(-_so_far(paths["participation_speed"]))[..., None]
        rates = ratio(first * limit, first + (limit - first) * fading, first * fading)
        people, workers = groups.sum(axis=2), (groups * rates).sum(axis=2)
        anchor = parameters["price_level"] * paths["inflation"]
        return cls(paths, anchor, people / people[0], workers / workers[0], first_inflation)

    @property
    def trend(self) -> Floats:
        return self.workers * self.paths["hours"] * self.paths["productivity"]

    def at(self, age: int) -> Year:
        paths = {name: own[age] for name, own in self.paths.items()}
        rise = self.anchor[age] / self.anchor[age - 1] - 1 if age else self.first_inflation
        progress = _so_far(self.paths["technical_change"])[age]
        return Year(
            age,
            paths,
            self.anchor[age],
            self.people[age],
            self.workers[age],
            self.trend[age],
            progress,
            rise + np.zeros(len(progress)),
        )


def usual_growth(index: Floats) -> Floats:
    """The median year's, as a factor, so that one recession does not set it."""
    return np.asarray(np.median(index[1:] / index[:-1], axis=0))


def _so_far(yearly: Floats) -> Floats:
    return np.asarray(np.cumsum(yearly, axis=0) - yearly[0])
