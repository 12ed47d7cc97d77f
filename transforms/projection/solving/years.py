"""This module takes an economy through its years, and says why when one cannot be solved."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from whopays.catalog import InputError, Key, Problem
from whopays.kernels import Floats
from whopays.transforms.projection.blocks.labour import BaselineDrift
from whopays.transforms.projection.blocks.policy import ProjectionPolicy
from whopays.transforms.projection.calibration import CalibratedEconomy, LaggedState
from whopays.transforms.projection.inputs.base_year import BaseYearTable
from whopays.transforms.projection.inputs.entries import ProjectionAxes
from whopays.transforms.projection.inputs.timeline import ExogenousTimeline
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.solving.anderson import AndersonSolver, FixedPointAttempt
from whopays.transforms.projection.solving.sweep import YearEquations, YearOutcome, YearUnknowns


class UnknownWording(NamedTuple):
    """This is how an error speaks of one of the unknowns."""

    block: str
    name: str
    second_axis: str | None


_WORDING = {
    "log_prices": UnknownWording("production", "the price", "sector"),
    "output": UnknownWording("flows", "the output", "sector"),
    "employment_rates": UnknownWording("labour", "employment", "skill"),
    "public_spending": UnknownWording("government", "public spending", None),
    "recycling_rate": UnknownWording("government", "the recycling", None),
}


class SolvedYear(NamedTuple):
    """This is one year of a projection, once its equations hold."""

    equations: YearEquations
    outcome: YearOutcome
    closing_state: LaggedState
    sweep_count: int
    residuals: YearUnknowns


@dataclass(frozen=True)
class UnknownsVector:
    """This lays a year's unknowns end to end, as the solver takes them."""

    template: YearUnknowns  # any values with the right shapes

    def pack(self, unknowns: YearUnknowns) -> Floats:
        """Return the unknowns as one vector."""
        return np.concatenate([values.ravel() for values in unknowns])

    def unpack(self, vector: Floats) -> YearUnknowns:
        """Return a vector as the unknowns, each in its shape."""
        arrays = []
        start = 0
        for values in self.template:
            arrays.append(vector[start : start + values.size].reshape(values.shape))
            start += values.size
        return YearUnknowns(*arrays)


def solve_years(
    economy: CalibratedEconomy,
    timeline: ExogenousTimeline,
    policy: ProjectionPolicy,
    baseline_drift: Sequence[BaselineDrift] | None,
    axes: ProjectionAxes,
    max_sweeps: int,
    key: Key,
) -> Iterator[SolvedYear]:
    """Yield each year in turn, from the base year, which the first guess solves.

    A reform inherits the baseline's drift in each year. Without one, the scenario is a baseline
    and finds its own. `key` is where the study has the scenario, for errors.
    """
    first_guess = _base_year_unknowns(economy)
    vector = UnknownsVector(first_guess)
    solver = AndersonSolver(vector.pack(first_guess), _preconditioner(economy.table, vector))
    state = economy.initial_state
    drift = economy.labour.initial_drift()
    for elapsed, calendar_year in enumerate(axes.years):
        if baseline_drift is not None:
            drift = baseline_drift[elapsed]
        year = timeline.at(elapsed)
        equations = YearEquations.of(economy, year, state, policy, drift)
        # A guess on the way may have no logarithm. The solver sees the NaN, and steps back.
        with np.errstate(all="ignore"):
            attempt = solver.solve(partial(_sweep_vector, equations, vector), max_sweeps)
        if not attempt.has_converged:
            message = _describe_divergence(attempt, vector, axes, calendar_year)
            raise InputError(Problem(message, key=key))
        outcome = attempt.result
        _check_public_spending(outcome, axes, calendar_year, key)

        state = equations.closing_state(outcome)
        drift = economy.labour.next_drift(
            year, drift, outcome.implied.employment_rates, outcome.households.consumer_price
        )
        residuals = vector.unpack(attempt.residual)
        yield SolvedYear(equations, outcome, state, attempt.sweep_count, residuals)


def _base_year_unknowns(economy: CalibratedEconomy) -> YearUnknowns:
    country_count, sector_count = economy.table.output.shape
    return YearUnknowns(
        log_prices=np.zeros((country_count, sector_count)),
        output=np.ones((country_count, sector_count)),
        employment_rates=1 - economy.labour.base_unemployment,
        public_spending=np.ones(country_count),
        recycling_rate=np.zeros(country_count),
    )


def _sweep_vector(
    equations: YearEquations, vector: UnknownsVector, guess: Floats
) -> tuple[Floats, YearOutcome]:
    outcome = equations.sweep(vector.unpack(guess))
    return vector.pack(outcome.implied), outcome


def _preconditioner(table: BaseYearTable, vector: UnknownsVector) -> Callable[[Floats], Floats]:
    """Return a function that adds to a residual all its rounds through domestic suppliers.

    It applies each country's own Leontief inverses, to prices and to output. These small inverses
    only steer the search, so their rounding does not reach its result.
    """
    flows = table.industries.domestic
    output = table.output[..., None]
    identity = np.eye(table.output.shape[1])
    price_inverse = np.linalg.pinv(identity - ratio(flows.swapaxes(1, 2), output))
    output_inverse = np.linalg.pinv(identity - ratio(flows, output))

    def precondition(residual: Floats) -> Floats:
        first_round = vector.unpack(residual)
        all_rounds = first_round._replace(
            log_prices=np.matvec(price_inverse, first_round.log_prices),
            output=np.matvec(output_inverse, first_round.output),
        )
        return vector.pack(all_rounds)

    return precondition


def _describe_divergence(
    attempt: FixedPointAttempt[YearOutcome], vector: UnknownsVector, axes: ProjectionAxes, year: int
) -> str:
    """Return the error for a year that did not converge, which names the worst unknown."""
    gaps = vector.unpack(np.nan_to_num(np.abs(attempt.residual), nan=np.inf))._asdict()
    worst = max(gaps, key=lambda unknown: gaps[unknown].max())
    wording = _WORDING[worst]
    position = np.unravel_index(gaps[worst].argmax(), gaps[worst].shape)
    place = axes.regions.names[position[0]]
    if wording.second_axis is not None:
        place += f", {wording.second_axis} {axes.labels(wording.second_axis)[position[1]]}"

    gap = gaps[worst].max()
    if np.isfinite(gap):
        fault = f"is still off by {gap:.1e}"
    else:
        fault = "is no number: some price or income has turned negative"
    return (
        f"does not converge in {year}, in the block {wording.block}: after {attempt.sweep_count}"
        f" iterations, {wording.name} of {place} {fault}. Phase the shock in, make it smaller, or"
        " switch that block off. max_iterations allows more."
    )


def _check_public_spending(outcome: YearOutcome, axes: ProjectionAxes, year: int, key: Key) -> None:
    """Refuse a year in which a closure asks for negative public spending."""
    spending = outcome.implied.public_spending
    if spending.min() < 0:
        country = axes.regions.names[spending.argmin()]
        message = (
            f"leaves {country} no public spending in {year}, in the block government. Give it"
            " another closure, or make the shock smaller."
        )
        raise InputError(Problem(message, key=key))
