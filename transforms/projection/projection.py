"""Taking an economy through its years."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from whopays.catalog import InputError, Key, Problem
from whopays.kernels import Floats
from whopays.transforms.projection.economy import Economy, Past
from whopays.transforms.projection.government import Finances
from whopays.transforms.projection.inputs import Axes
from whopays.transforms.projection.labour import Drift
from whopays.transforms.projection.policy import Policy
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.solver import Anderson, Attempt
from whopays.transforms.projection.sweep import Outcome, Setting, Unknowns
from whopays.transforms.projection.years import Timeline

# Each unknown's block, what it is, and what its second axis is.
_BLOCKS = (
    ("production", "the price", "sector"),
    ("flows", "the output", "sector"),
    ("labour", "employment", "skill"),
    ("government", "public spending", None),
    ("government", "the recycling", None),
)


class Solved(NamedTuple):
    setting: Setting
    outcome: Outcome
    after: Past
    sweeps: int
    residuals: Unknowns


class Layout:
    """The unknowns as one vector."""

    def __init__(self, economy: Economy) -> None:
        countries, sectors = economy.table.output.shape
        self.base = Unknowns(
            np.zeros((countries, sectors)),
            np.ones((countries, sectors)),
            1 - economy.labour.unemployment,
            np.ones(countries),
            np.zeros(countries),
        )
        self._stops = np.cumsum([own.size for own in self.base])[:-1]

    def packed(self, unknowns: Unknowns) -> Floats:
        return np.concatenate([own.ravel() for own in unknowns])

    def unpacked(self, vector: Floats) -> Unknowns:
        return Unknowns(
            *(
                own.reshape(like.shape)
                for own, like in zip(np.split(vector, self._stops), self.base, strict=True)
            )
        )


def project(
    economy: Economy,
    timeline: Timeline,
    policy: Policy,
    inherited: Sequence[Drift] | None,
    axes: Axes,
    most: int,
    key: Key,
) -> Iterator[Solved]:
    """From the base year, which the first guess solves.

    A scenario has `inherited` the baseline's drift, by year.
    """
    layout, past = Layout(economy), economy.start
    search = Anderson(layout.packed(layout.base), _domestic_rounds(economy, layout))
    drift = economy.labour.no_drift()
    for age, number in enumerate(axes.years):
        drift = drift if inherited is None else inherited[age]
        setting = Setting.of(economy, timeline.at(age), past, policy, drift)

        def sweep(guess: Floats, setting: Setting = setting) -> tuple[Floats, Outcome]:
            outcome = setting.sweep(layout.unpacked(guess))
            return layout.packed(outcome.implied), outcome

        with np.errstate(all="ignore"):
            attempt = search.solve(sweep, most)
        _check(attempt, layout, axes, number, key)
        past = _after(setting, attempt.result)
        level = attempt.result.households.consumer_price
        drift = economy.labour.drifted(
            setting.year, drift, attempt.result.implied.employment, level
        )
        yield Solved(
            setting, attempt.result, past, attempt.sweeps, layout.unpacked(attempt.residual)
        )


def _domestic_rounds(economy: Economy, layout: Layout) -> Callable[[Floats], Floats]:
    """A residual, with all the rounds that it would make through its own country's suppliers."""
    flows, output = economy.table.industries.domestic, economy.table.output
    identity = np.eye(output.shape[1])
    # These small inverses only steer the search, so their rounding does not reach its result.
    costs, sales = (
        np.linalg.pinv(identity - ratio(own, output[..., None]))
        for own in (flows.swapaxes(1, 2), flows)
    )

    def precondition(residual: Floats) -> Floats:
        own = layout.unpacked(residual)
        return layout.packed(
            own._replace(prices=np.matvec(costs, own.prices), output=np.matvec(sales, own.output))
        )

    return precondition


def _after(setting: Setting, outcome: Outcome) -> Past:
    economy, year, past = setting.economy, setting.year, setting.past
    work, level = outcome.work, outcome.households.consumer_price / setting.drift.prices
    return Past(
        outcome.households,
        economy.labour.remembered(
            year, past.wages, work.gaps, work.hours.sum(axis=2), outcome.output, level
        ),
        Finances(
            past.finances.debt + outcome.budget.deficit, outcome.gdp, year.trend * year.anchor
        ),
        past.capital * (1 - economy.depreciation) + outcome.investment,
    )


def _check(attempt: Attempt[Outcome], layout: Layout, axes: Axes, year: int, key: Key) -> None:
    advice = "Phase the shock in, make it smaller, or switch that block off."
    if not attempt.has_converged:
        sizes = layout.unpacked(np.nan_to_num(np.abs(attempt.residual), nan=np.inf))
        worst = int(np.argmax([own.max() for own in sizes]))
        block, what, axis = _BLOCKS[worst]
        place = np.unravel_index(sizes[worst].argmax(), sizes[worst].shape)
        part = f", {axis} {axes.labels(axis)[place[1]]}" if axis else ""
        gap = (
            f"is still off by {sizes[worst].max():.1e}"
            if np.isfinite(sizes[worst].max())
            else "is no number: some price or income has turned negative"
        )
        message = (
            f"does not converge in {year}, in the block {block}: after {attempt.sweeps} iterations,"
            f" {what} of {axes.regions.names[place[0]]}{part} {gap}. {advice} max_iterations allows"
            " more."
        )
        raise InputError(Problem(message, key=key))
    if (spending := attempt.result.implied.public_spending).min() < 0:
        country = axes.regions.names[spending.argmin()]
        message = (
            f"leaves {country} no public spending in {year}, in the block government. Give it"
            " another closure, or make the shock smaller."
        )
        raise InputError(Problem(message, key=key))
