"""A country held in memory, which answers scenario after scenario and keeps no household's row."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby, islice
from typing import Self

import polars as pl

from whopays.catalog import BASELINE, Notes
from whopays.catalog.study.recycling import Recycling
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.tables.figures import AMOUNTS
from whopays.transforms.distribution.figures import Distribution, Figures
from whopays.transforms.tax.population import Population
from whopays.transforms.tax.prepare import Country, size_rebate, targeted_covariates
from whopays.transforms.tax.purses import Purses
from whopays.transforms.tax.shocks import Shocks
from whopays.transforms.tax.simulate import settle_households
from whopays.transforms.tax.tax_cuts import Pricing, solve_cuts

ROWS_AT_ONCE = 2**18  # households times scenarios


@dataclass(frozen=True)
class Simulator:
    """It takes the steps of a run, and so gives a run's numbers."""

    country: Country
    price: Pricing
    baseline: Scenario
    population: Population
    distribution: Distribution

    @classmethod
    def of(
        cls,
        country: Country,
        price: Pricing,
        scenarios: Mapping[str, Scenario],
        prices: pl.DataFrame,
    ) -> Self:
        """`prices` has the baseline's. `scenarios` have it too, and any recycling to come."""
        plain = {BASELINE: scenarios[BASELINE]}
        shocks, covariates = Shocks.of(prices, plain), targeted_covariates(scenarios)
        population = country.population(shocks, covariates, Notes("unrecorded"))[0]
        return cls(country, price, plain[BASELINE], population, Distribution.of(population.people))

    def run(
        self, scenarios: Mapping[str, Scenario], notes: Notes, prices: pl.DataFrame | None = None
    ) -> Iterator[Figures]:
        """`prices` may have theirs already, unless a tax cut is to be sized."""
        step = max(ROWS_AT_ONCE // len(self.population.people), 1)
        for has_cuts, alike in groupby(scenarios.items(), lambda pair: bool(pair[1].tax_cut)):
            while some := dict(islice(alike, step)):
                priced = self._priced(some, notes) if prices is None or has_cuts else prices
                yield from self._figures(some, priced, notes)

    def _priced(self, scenarios: dict[str, Scenario], notes: Notes) -> pl.DataFrame:
        every = {BASELINE: self.baseline} | scenarios
        cuts = solve_cuts(self.country, self.population, self.price, every, notes)
        return self.price(every, {name: cut for name, _, _, cut in cuts})

    def _figures(
        self, scenarios: dict[str, Scenario], prices: pl.DataFrame, notes: Notes
    ) -> Iterator[Figures]:
        def rebate(name: str, settings: Recycling, purses: Purses) -> float:
            return size_rebate(self.country, purses, name, settings, notes)[1]

        population = self.population._replace(shocks=Shocks.of(prices, scenarios))
        changes, feedback = self.country.income_changes, self.country.feedback
        columns, _ = settle_households(population, scenarios, changes, feedback, rebate)
        for s, name in enumerate(scenarios):
            amounts = {own: columns[own][s] for own in AMOUNTS if own in columns}
            amounts["income"] = population.households.income
            yield self.distribution.figures(amounts, name, notes)
