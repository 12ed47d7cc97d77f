"""Recycling through prices: the cut in VAT or excises that costs what a scenario raises."""

from collections.abc import Callable, Mapping

import polars as pl
import scipy  # which loads its slow optimize only when that is used

from whopays.catalog import BASELINE, InputError, Notes, Problem, Tables
from whopays.catalog.study.recycling import TAX_CUTS, Recycling
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.tables.schemas import schema_of
from whopays.transforms.tax.population import Population
from whopays.transforms.tax.prepare import Country, Rebate
from whopays.transforms.tax.purses import Purses
from whopays.transforms.tax.recycling import extra_revenue, note_pool
from whopays.transforms.tax.shocks import Shocks

# The shares by which rates may fall: down to zero or, if the scenario loses revenue, up fourfold.
STEPS = (1 / 16, 1 / 4, 1.0), (-1 / 16, -1 / 4, -1.0, -3.0)

Pricing = Callable[[Mapping[str, Scenario], Mapping[str, float]], pl.DataFrame]


def cut_taxes(
    country: Country, price: Pricing, scenarios: Mapping[str, Scenario], notes: Notes
) -> Tables:
    """All `prices` with the cuts in them. `price` gives some scenarios' prices under some cuts."""
    baseline = {BASELINE: scenarios[BASELINE]}
    population, *_ = country.population(
        Shocks.of(price(baseline, {}), baseline), (), Notes(notes.stage)
    )
    rows = solve_cuts(country, population, price, scenarios, notes)
    return {
        "prices": price(scenarios, {name: cut for name, _, _, cut in rows}),
        "rebates": pl.DataFrame(rows, schema_of("rebates"), orient="row"),
    }


def solve_cuts(
    country: Country,
    population: Population,
    price: Pricing,
    scenarios: Mapping[str, Scenario],
    notes: Notes,
) -> list[Rebate]:
    baseline = {BASELINE: scenarios[BASELINE]}
    return [
        (
            name,
            country.code,
            *_solve(country, population, price, baseline | {name: own}, settings, notes),
        )
        for name, own in scenarios.items()
        if (settings := own.tax_cut)
    ]


def _solve(
    country: Country,
    population: Population,
    price: Pricing,
    scenarios: Mapping[str, Scenario],
    settings: Recycling,
    notes: Notes,
) -> tuple[float, float]:
    """The pool, and the share by which rates fall. `scenarios` are the baseline and a reform."""
    name = list(scenarios)[1]

    def revenue(cut: float) -> float:
        shocks = Shocks.of(price(scenarios, {name: cut}), {name: scenarios[name]})
        changes = population.spending.sums(shocks.changes[:-1])[:, 0]
        purses = Purses.of(
            population._replace(shocks=shocks), 0, changes, country.income_changes.get(name)
        )
        return extra_revenue(settings, purses, country.collected.get(name, 0.0), name, notes)

    raised = revenue(0.0)
    pool, kept = settings.share * raised, (1 - settings.share) * raised
    note_pool(pool, name, notes)
    if pool == 0:
        return 0.0, 0.0
    for bound in STEPS[pool < 0]:
        if (left := revenue(bound) - kept) * pool <= 0:
            return pool, scipy.optimize.brentq(
                lambda cut: revenue(cut) - kept, 0.0, bound, xtol=1e-14
            )
    how = "Abolishing it" if pool > 0 else "Raising it fourfold"
    message = (
        f"cannot be met in {notes.country} by {TAX_CUTS[settings.scheme]} on these goods. {how}"
        f" covers {max(1 - left / pool, 0):.0%} of the pool: name more goods, or lower share."
    )
    raise InputError(Problem(message, key=("scenarios", name, "recycling")))
