"""Handing a scenario's extra revenue back to households."""

from collections.abc import Callable
from functools import partial

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.study.recycling import Recycling
from whopays.catalog.tables.schemas import TAX_KINDS
from whopays.catalog.tables.surveys import SMALL_SAMPLE
from whopays.kernels import Flags, Floats
from whopays.transforms.distribution.groups import has_value
from whopays.transforms.tax.population import covariate
from whopays.transforms.tax.purses import Purses

MAX_STEPS = 100
TOLERANCE = 1e-12  # as a share of the pool


def claims_on(settings: Recycling, purses: Purses) -> Floats:
    """A household's transfer is its claim, times one amount for the country."""
    people = purses.population.people
    match settings.scheme:
        case "own_extra_tax":
            claims = purses.extra
        case "per_capita":
            claims = people["persons"].to_numpy()
        case "per_adult_equivalent":
            claims = people["equivalence_scale"].to_numpy()
        case "share_of_income":
            claims = np.maximum(people["income"].to_numpy(), 0)
        case "direct_tax_cut":
            claims = np.maximum(covariate(people, settings.tax or "").to_numpy(), 0)
        case _:
            claims = np.ones(len(people))
    return np.where(_is_targeted(settings, people), claims, 0.0)


def _is_targeted(settings: Recycling, people: pl.DataFrame) -> Flags:
    is_in = np.ones(len(people), bool)
    if target := settings.target:
        is_in &= np.isin(people["decile"].to_numpy(), target.deciles or range(1, 11))
        is_in &= target.poor is None or people["poor"].to_numpy() == target.poor
        for name, values in target.where.items():
            is_in &= has_value(covariate(people, name), values)
    return is_in


def _counted(settings: Recycling, purses: Purses, by_kind: Floats) -> Floats:
    """The taxes that count in the pool. A government gets the rest from industries, if at all."""
    shocks = purses.population.shocks
    return shocks.tax(by_kind[: len(TAX_KINDS) + 1] if settings.pool == "government" else by_kind)


def extra_revenue(
    settings: Recycling, purses: Purses, collected: float | None, scenario: str, notes: Notes
) -> float:
    """What households pay more or, for the government's pool, what it gets.

    That has what it has `collected` from industries in place of the carbon cost in their prices.
    """
    weights = purses.population.people["weight"].to_numpy()
    paid = (weights * (_counted(settings, purses, purses.first_round) - purses.income_change)).sum()
    if settings.pool == "households":
        return float(paid)
    if collected is None:
        message = (
            f"is government, but the table has no region for {notes.country} alone, and so not what"
            " its industries pay. Use the pool households."
        )
        raise InputError(Problem(message, key=("scenarios", scenario, "recycling", "pool")))
    return float(paid + collected)


def note_pool(pool: float, scenario: str, notes: Notes) -> None:
    message = "The scenario loses revenue, so its recycling takes money from households."
    notes.warn("negative_pool", pool < 0, message, scenario)


def transfer_amount(
    settings: Recycling, purses: Purses, pool: float, scenario: str, notes: Notes
) -> float:
    """The transfer for each unit of claim."""
    people = purses.population.people
    weights, claims = people["weight"].to_numpy(), claims_on(settings, purses)
    key = ("scenarios", scenario, "recycling")
    if not weights[_is_targeted(settings, people)].any():
        message = (
            f"reaches nobody in {notes.country}: its deciles are empty, or no household meets it"
            " all. Widen it."
        )
        raise InputError(Problem(message, key=(*key, "target")))
    if settings.scheme != "own_extra_tax" and not (weights * claims).any():
        message = (
            f"is {settings.scheme}, but nobody that it reaches in {notes.country} has any. Use"
            " another."
        )
        raise InputError(Problem(message, key=(*key, "scheme")))
    amount: float | None
    if settings.amount is not None:
        amount = settings.amount
    elif settings.budget_neutral:
        amount = (_neutral_under_demand if purses.response else _neutral_amount)(
            pool, claims, weights, purses, partial(_counted, settings, purses)
        )
        if amount is None:
            message = (
                f"cannot be met in {notes.country}: no such transfer gives the baseline's net "
                "revenue. Use per_capita or a wider target, or remove budget_neutral."
            )
            raise InputError(Problem(message, key=(*key, "budget_neutral")))
    elif settings.scheme == "own_extra_tax":
        amount = settings.share
    else:
        amount = pool / (weights * claims).sum()
    message = (
        f"The transfer is {amount:.0%} of {settings.tax}: more than all of it, if that is a year's"
        " tax."
    )
    notes.warn("cut_exceeds_tax", bool(settings.tax) and amount > 1, message, scenario)
    _note_transfers(settings, people, amount * claims, scenario, notes)
    return float(amount)


def _note_transfers(
    settings: Recycling, people: pl.DataFrame, transfers: Floats, scenario: str, notes: Notes
) -> None:
    notes.info(
        "negative_transfer",
        (transfers < 0).sum(),
        "Households whose transfer is negative: recycling takes back what the scenario cuts in"
        " tax.",
        scenario=scenario,
    )
    if settings.scheme in ("share_of_income", "direct_tax_cut"):
        base = covariate(people, settings.tax) if settings.tax else people["income"]
        message = f"Households whose {settings.tax or 'income'} is negative. They get no transfer."
        notes.info("no_claim", (base < 0).sum(), message, scenario)
    recipients = np.count_nonzero(transfers * people["weight"].to_numpy())
    message = "Sample households that get the transfer: so few that its total may disclose theirs."
    is_few = bool(settings.target) and recipients < SMALL_SAMPLE
    notes.warn("few_recipients", recipients * is_few, message, scenario)
    for name in settings.target.where if settings.target else ():
        message = f"Households whose {name} is not stated. The target leaves them out."
        notes.warn("target_unknown", covariate(people, name).null_count(), message, scenario)


def _neutral_under_demand(
    pool: float,
    claims: Floats,
    weights: Floats,
    purses: Purses,
    counted: Callable[[Floats], Floats],
) -> float | None:
    """As `_neutral_amount`, by the secant method: the cost is close to linear."""
    earned = purses.income_change
    first = counted(purses.induced(earned))
    if pool == 0 or not (total := (weights * claims).sum()):
        return 0.0 if pool == 0 else None
    previous, amount, previous_gap = 0.0, pool / total, -pool
    for _ in range(MAX_STEPS):
        gap = (
            amount * total
            - (weights * (counted(purses.induced(earned + amount * claims)) - first)).sum()
            - pool
        )
        if abs(gap) <= TOLERANCE * abs(pool) or gap == previous_gap:
            return (
                float(amount)
                if abs(gap) <= 1e-6 * abs(pool) and amount * total * pool > 0
                else None
            )
        previous, amount, previous_gap = (
            amount,
            amount - gap * (amount - previous) / (gap - previous_gap),
            gap,
        )
    return None


def _neutral_amount(
    pool: float,
    claims: Floats,
    weights: Floats,
    purses: Purses,
    counted: Callable[[Floats], Floats],
) -> float | None:
    """The amount at which transfers, less the tax paid out of them, cost exactly the pool.

    That cost is linear in the amount until a budget reaches zero, so Newton's method ends as
    soon as it has found whose budgets do.
    """
    if pool == 0:
        return 0.0
    tax, budget, change = (
        counted(purses.amounts),
        purses.budget,
        purses.income_change,
    )
    # Its tax on the new income: as if a budget could turn negative, and as it is.
    unbounded, first = tax * (1 + change / budget), tax * np.maximum(1 + change / budget, 0)
    amount, exhausted = 0.0, change < -budget
    for _ in range(MAX_STEPS):
        slope = (weights * claims * np.where(exhausted, 1, 1 - tax / budget)).sum()
        if slope == 0:
            return None
        amount = (pool - (weights * (first - np.where(exhausted, 0, unbounded))).sum()) / slope
        previous, exhausted = exhausted, change + amount * claims < -budget
        if (exhausted == previous).all():
            # A pool that can be spent only by transfers of the opposite sign is not recycled.
            return float(amount) if amount * (weights * claims).sum() * pool > 0 else None
    return None
