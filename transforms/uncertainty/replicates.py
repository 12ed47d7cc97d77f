"""The scenarios' figures in replicate after replicate of one source of error."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.study.schema import Matching
from whopays.catalog.study.uncertainty import ReplicateWeights
from whopays.kernels import Floats
from whopays.transforms.distribution.layout import as_vector, labels
from whopays.transforms.impute.match import Rule
from whopays.transforms.impute.samples import draw_samples
from whopays.transforms.tax.prepare import Country
from whopays.transforms.tax.simulator import Simulator
from whopays.transforms.tax.tax_cuts import Pricing
from whopays.transforms.uncertainty.design import Design, replicate_columns
from whopays.transforms.uncertainty.donors import rematched

# The country in the replicate with this number.
Redraw: TypeAlias = Callable[[int, np.random.Generator], Country]


@dataclass(frozen=True)
class Replication:
    price: Pricing
    scenarios: Mapping[str, Scenario]
    prices: pl.DataFrame  # the run's. Only a tax cut moves them, being sized again

    def figures(self, country: Country) -> Floats:
        """Scenario by figure. NaN for one that cannot be run: its target is nobody, say."""
        simulator = Simulator.of(country, self.price, self.scenarios, self.prices)

        def run(some: Mapping[str, Scenario]) -> list[Floats]:
            try:
                return list(map(as_vector, simulator.run(some, Notes("unrecorded"), self.prices)))
            except InputError:
                if len(some) == 1:
                    return [np.full(len(labels()), np.nan)]
                return [run({name: own})[0] for name, own in some.items()]

        return np.array(run(self.scenarios))

    def replicates(self, redraw: Redraw, numbers: Iterable[int], seed: list[int]) -> Floats:
        """A row for each. It has a seed of its own, so that it is the same in any block."""
        rows = []
        for number in numbers:
            try:
                rows.append(self.figures(redraw(number, np.random.default_rng([*seed, number]))))
            except InputError:  # this draw has too few households for some estimate
                rows.append(np.full((len(self.scenarios), len(labels())), np.nan))
        return np.reshape(rows, (len(rows), -1))


def resampling(country: Country, given: ReplicateWeights | None) -> Redraw:
    """Deciles, the poverty line, recycling and any scaling to the accounts follow the weights."""
    households, said = country.households, Notes("unrecorded")
    design = None if given else Design.of(households, said)
    columns = replicate_columns(households, given, said) if given else []

    def redraw(number: int, rng: np.random.Generator) -> Country:
        weights = (
            pl.col("weight") * np.multiply(*design.draw(rng)) if design else pl.col(columns[number])
        )
        return replace(country, households=households.with_columns(weight=weights))

    return redraw


def rematching(country: Country, rule: Rule | None, settings: Matching) -> Redraw:
    said = Notes("unrecorded", country.code)
    samples = draw_samples(country.budget, {"households": country.households}, settings, said)
    design = Design.of(country.budget["households"], said)

    def redraw(number: int, rng: np.random.Generator) -> Country:
        spending = rematched(samples, design.draw(rng), rule, settings, int(rng.integers(2**63)))
        return replace(country, spending=spending)

    return redraw
