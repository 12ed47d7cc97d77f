"""Handing a scenario's extra revenue back to households."""

from typing import NamedTuple

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.study import Recycling
from whopays.kernels import Flags, Floats

MAX_STEPS = 100


class Purses(NamedTuple):
    """Each household before any transfer. New money scales its `tax` as it scales its `budget`."""

    extra: Floats  # what it pays more than at the baseline, in all taxes less benefits
    tax: Floats  # at the new prices, on its old income
    budget: Floats
    income_change: Floats


def claims_on(settings: Recycling, people: pl.DataFrame, extra_tax: Floats) -> Floats:
    """A household's transfer is its claim, times one amount for the country."""
    claims = {
        "own_extra_tax": extra_tax,
        "per_capita": people["persons"].to_numpy(),
        "per_household": np.ones(len(people)),
    }[settings.scheme]
    return np.where(_is_targeted(settings, people), claims, 0.0)


def _is_targeted(settings: Recycling, people: pl.DataFrame) -> Flags:
    deciles = settings.target.deciles if settings.target else range(1, 11)
    return np.isin(people["decile"].to_numpy(), deciles)


def transfer_amount(
    settings: Recycling, people: pl.DataFrame, purses: Purses, scenario: str, notes: Notes
) -> float:
    """The transfer for each unit of claim."""
    weights, claims = people["weight"].to_numpy(), claims_on(settings, people, purses.extra)
    key = ("scenarios", scenario, "recycling")
    if not weights[_is_targeted(settings, people)].any():
        message = f"names only deciles that are empty in {notes.country}. Add another."
        raise InputError(Problem(message, key=(*key, "target")))
    pool = settings.share * (weights * purses.extra).sum()
    if settings.budget_neutral:
        amount = _neutral_amount(pool, claims, weights, purses)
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
    transfers = amount * claims
    notes.info(
        "negative_transfer",
        (transfers < 0).sum(),
        "Households whose transfer is negative: recycling takes back what the scenario cuts in"
        " tax.",
        scenario=scenario,
    )
    return float(amount)


def _neutral_amount(pool: float, claims: Floats, weights: Floats, purses: Purses) -> float | None:
    """The amount at which transfers, less the tax paid out of them, cost exactly the pool.

    That cost is linear in the amount until a budget reaches zero, so Newton's method ends as
    soon as it has found whose budgets do.
    """
    if pool == 0:
        return 0.0
    _, tax, budget, change = purses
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
