"""One scenario's deciles, totals and indicators, as arrays and numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import polars as pl

from whopays.catalog import Notes
from whopays.catalog.tables.schemas import TAX_KINDS
from whopays.kernels import Floats, Ints
from whopays.transforms.distribution import indicators

UNCHANGED = 0.005  # a gain or loss of less than half a cent a year is neither
BOTTOM_CODE = 0.01  # of mean income: near zero, one household could decide an Atkinson index


class Figures(NamedTuple):
    """Under the names of their tables."""

    deciles: dict[str, Floats]  # ten values each, NaN for an empty decile
    totals: dict[str, float]
    indicators: dict[str, float]
    population: Floats  # of each decile

    def mean(self, name: str, deciles: Sequence[int] = range(1, 11)) -> float:
        """Over the persons of some deciles."""
        rows = np.subtract(deciles, 1)
        sizes = self.population[rows]
        return indicators.ratio(np.nansum(self.deciles[name][rows] * sizes), sizes.sum())


@dataclass(frozen=True)
class Distribution:
    """The baseline of the households that have a weight.

    Sums are NumPy's, whose order is fixed, so they are the same on any number of threads.
    """

    rows: Ints  # among all households
    weights: Floats
    persons: Floats  # that each stands for
    scales: Floats
    income: Floats  # equivalised
    deciles: Ints  # from 0

    @classmethod
    def of(cls, people: pl.DataFrame) -> Self:
        rows = np.flatnonzero(people["weight"].to_numpy() > 0)
        weights, persons, scales, income, deciles = (
            people[name].to_numpy()[rows]
            for name in ("weight", "persons", "equivalence_scale", "income", "decile")
        )
        return cls(rows, weights, weights * persons, scales, income / scales, deciles - 1)

    @cached_property
    def population(self) -> Floats:
        return np.asarray(np.bincount(self.deciles, self.persons, 10), np.float64)

    @cached_property
    def sample(self) -> Ints:
        return np.bincount(self.deciles, minlength=10)

    @cached_property
    def poverty_line(self) -> float:
        return indicators.poverty_line(self.income, self.persons)

    @cached_property
    def _ranks(self) -> Floats:
        return indicators.mid_ranks(self.income, self.persons)

    def amounts(self, columns: Mapping[str, Floats]) -> dict[str, Floats]:
        """Some columns of `household_results` for these households, and their `tax`."""
        amounts = {name: column[self.rows] for name, column in columns.items()}
        tax = np.sum([amounts[kind] for kind in TAX_KINDS], axis=0)
        return amounts | {"tax": tax + amounts.get("carbon_cost", 0)}

    def equivalised(self, amounts: Mapping[str, Floats]) -> dict[str, Floats]:
        """With 1 for each of the `winners` and `losers`."""
        return {name: amount / self.scales for name, amount in amounts.items()} | {
            "winners": (amounts["gain"] > UNCHANGED).astype(np.float64),
            "losers": (amounts["gain"] < -UNCHANGED).astype(np.float64),
        }

    def figures(self, columns: Mapping[str, Floats], scenario: str, notes: Notes) -> Figures:
        amounts = self.amounts(columns)
        values = self.equivalised(amounts)
        sizes = np.where(self.sample > 0, self.population, np.nan)
        sums = {name: float((self.weights * amount).sum()) for name, amount in amounts.items()}
        return Figures(
            {n: np.bincount(self.deciles, self.persons * v, 10) / sizes for n, v in values.items()},
            sums | {"net_revenue": sums["tax"] - sums["transfer"] - sums["income_change"]},
            self._indicators(values, scenario, notes),
            self.population,
        )

    def _indicators(
        self, values: dict[str, Floats], scenario: str, notes: Notes
    ) -> dict[str, float]:
        """The tax's indices rank by income: income plus gain would count a new tax twice."""
        income, tax, persons, line = self.income, values["tax"], self.persons, self.poverty_line
        real = income + values["gain"]
        before, concentration, after = (
            indicators.concentration(own, self._ranks, persons)
            for own in (income, tax, income - tax)
        )
        order = np.argsort(real)  # once, for all that follow
        ranked = real[order], persons[order]
        return {
            "gini": indicators.gini(*ranked),
            "s80_s20": indicators.s80_s20(*ranked),
            "poverty_line": line,
            "poverty_rate": indicators.poverty_rate(*ranked, line),
            "poverty_gap": indicators.poverty_gap(*ranked, line),
            **self._atkinson_indices(real, scenario, notes),
            "winners": float(np.average(values["winners"], weights=persons)),
            "losers": float(np.average(values["losers"], weights=persons)),
            "concentration": concentration,
            "kakwani": concentration - before,
            "reynolds_smolensky": before - after,
        }

    def _atkinson_indices(self, real: Floats, scenario: str, notes: Notes) -> dict[str, float]:
        """Over the same persons in every scenario.

        Otherwise a gain of one euro would bring a household without income into the index, and a
        reform that helps the poor would seem to raise inequality.
        """
        counted = self.income > 0
        real, persons = real[counted], self.persons[counted]
        floor = BOTTOM_CODE * indicators.ratio(
            (persons * self.income[counted]).sum(), persons.sum()
        )
        message = (
            "Households left out of the Atkinson indices, because their income is not positive."
        )
        notes.info("atkinson_excluded", (~counted).sum(), message, scenario)
        message = (
            f"Households that count in the Atkinson indices at {BOTTOM_CODE:.0%} of the baseline's"
            " mean income, which they are below."
        )
        notes.info("atkinson_bottom_coded", (real < floor).sum(), message, scenario)
        real = np.maximum(real, floor)
        return {
            f"atkinson_{aversion}": indicators.atkinson(real, persons, aversion)
            for aversion in (0.5, 1)
        }
