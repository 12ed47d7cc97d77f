"""Fit, stability and tests, and the notes on what they cast doubt on."""

from collections.abc import Iterator, Mapping
from typing import get_args

import numpy as np
import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.study.allocation import Restriction
from whopays.kernels import Floats
from whopays.transforms.demand.allocation.correction import Correction
from whopays.transforms.demand.allocation.persistence import engle_granger
from whopays.transforms.demand.allocation.tree import Branch
from whopays.transforms.demand.sur import durbin_watson
from whopays.transforms.demand.tables import Statistic, statistics_table

LEVEL = 0.05
POOR_RMSE = 0.25


def statistics(
    root: Branch, fits: Mapping[Branch, Correction], impose: Restriction, notes: Notes
) -> pl.DataFrame:
    rows: list[Statistic] = [("periods", None, len(root.spent), None)]
    rows += _cointegration(fits, impose, notes)
    rows += _restrictions(fits, impose, notes)
    rows += _stability(fits, notes)
    rows += [row for fit in fits.values() for row in _fit(fit)]
    errors = dict(_simulated(root, root.quantity, fits))
    rows += [
        ("rmse", name, own if np.isfinite(own) else None, None) for name, own in errors.items()
    ]
    poor = [name for name, own in errors.items() if not own <= POOR_RMSE]
    message = f"Simulated over the sample, quantities miss by over {POOR_RMSE:.0%} for"
    notes.warn("poor_fit", len(poor), f"{message} {listed(poor)}. Try fewer, later periods.")
    return statistics_table(rows)


def _cointegration(
    fits: Mapping[Branch, Correction], impose: Restriction, notes: Notes
) -> Iterator[Statistic]:
    doubtful = []
    for group, fit in fits.items():
        regressors, last = fit.long_run.regressors.copy(), len(group.members)
        if impose != "adding_up":  # only relative prices may then explain the long run
            regressors[:, 1:last] -= regressors[:, [last]]
            regressors = np.delete(regressors, last, axis=1)
        values, p_values = engle_granger(fit.long_run.outcomes, regressors)
        for member, value, p_value in zip(group.members, values, p_values, strict=True):
            yield "cointegration", member.name, value, p_value
            doubtful += [member.label] * bool(p_value > LEVEL)
    notes.warn(
        "no_cointegration",
        len(doubtful),
        f"No long-run relation is shown, at {LEVEL:.0%}, for {listed(doubtful)}. Their long-run"
        " elasticities may reflect common trends, and be less sure than their standard errors say.",
    )


def _restrictions(
    fits: Mapping[Branch, Correction], impose: Restriction, notes: Notes
) -> Iterator[Statistic]:
    ladder = get_args(Restriction)
    for prefix, run in (("", "long"), ("short_run_", "short")):
        tests = {
            group: (fit.short_run if prefix else fit.long_run).tests for group, fit in fits.items()
        }
        for name in ladder[1:]:
            results = {group: own[name] for group, own in tests.items() if name in own}
            yield from ((prefix + name, group.name, *own) for group, own in results.items())
            rejected = [group.label for group, (_, p_value) in results.items() if p_value < LEVEL]
            is_imposed = ladder.index(name) <= ladder.index(impose)
            notes.warn(
                "rejected_restriction",
                len(rejected),
                f"The data reject {name} in the {run} run, at {LEVEL:.0%}, within"
                f" {listed(rejected)}. It is {'still' if is_imposed else 'not'} imposed.",
            )
        binding = [group.label for group, own in tests.items() if own["negativity"][0] > 0]
        notes.warn(
            "binding_negativity",
            len(binding) if impose == "negativity" else 0,
            f"Negativity binds in the {run} run within {listed(binding)}: some substitution there"
            " is zero by assumption. The standard errors are those without it.",
        )


def _stability(fits: Mapping[Branch, Correction], notes: Notes) -> Iterator[Statistic]:
    yield from (("largest_root", group.name, fit.largest_root, None) for group, fit in fits.items())
    unstable = [group.label for group, fit in fits.items() if fit.largest_root >= 1]
    notes.warn(
        "unstable_dynamics",
        len(unstable),
        f"Spending within {listed(unstable)} does not return to its long run, so its paths"
        " diverge. Try other periods, groups or covariates.",
    )


def _fit(fit: Correction) -> Iterator[Statistic]:
    for prefix, step in (("", fit.long_run), ("short_run_", fit.short_run)):
        squares = (step.residuals**2).sum(axis=0)
        # The second step has no constant, so its R² is not centred.
        centred = step.outcomes - (0 if prefix else step.outcomes.mean(axis=0))
        measures = {
            "r_squared": 1 - squares / (centred**2).sum(axis=0),
            "durbin_watson": durbin_watson(step.residuals),
        }
        for name, values in measures.items():
            for member, value in zip(fit.group.members, values, strict=True):
                yield prefix + name, member.name, value, None


def _simulated(
    group: Branch, quantity: Floats, fits: Mapping[Branch, Correction]
) -> Iterator[tuple[str, float]]:
    """Each member's relative error (eq. 29). A group's own error passes down to its members."""
    with np.errstate(over="ignore", invalid="ignore"):  # unstable dynamics may overflow
        simulated = fits[group].simulate(quantity)
        actual = np.column_stack([member.quantity for member in group.members])
        errors = np.sqrt((np.expm1((simulated - actual).cumsum(axis=0)) ** 2).mean(axis=0))
    for member, own, error in zip(group.members, simulated.T, errors, strict=True):
        yield member.label, float(error)
        if member.members:
            yield from _simulated(member, own, fits)
