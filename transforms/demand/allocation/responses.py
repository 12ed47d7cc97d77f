"""Overall elasticities from those within groups (eq. 26), at the last period's shares."""

from collections.abc import Mapping

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.demand.allocation.restrictions import Step
from whopays.transforms.demand.allocation.tree import Branch

NUDGE = 1e-3  # of a standard error


def elasticities(marginal: Floats, slutsky: Floats, shares: Floats) -> dict[str, Floats]:
    """By kind, from `m` and `s` (§V.C). Either may have periods as a first axis."""
    income, compensated = marginal / shares, slutsky / shares[:, None]
    return {
        "income": income,
        "uncompensated": compensated - income[..., None] * shares,
        "compensated": compensated,
    }


def overall(
    root: Branch, responses: Mapping[Branch, Floats], goods: list[str], shares: Floats
) -> dict[str, Floats]:
    """By kind and period, from each group's `Correction.response` by period."""
    periods, size = len(responses[root]), len(goods)

    def within(branch: Branch) -> tuple[Floats, Floats]:
        if not branch.members:
            is_it = np.array([good == branch.name for good in goods], dtype=float)
            return np.tile(is_it[:, None], (periods, 1, 1)), np.zeros((periods, size, size))
        inner = [within(member) for member in branch.members]
        split = np.concatenate([marginal for marginal, _ in inner], axis=2)
        passed = _through(split, responses[branch])
        inside = np.tensordot(branch.shares[-1], [slutsky for _, slutsky in inner], axes=1)
        return passed[..., :1], inside + _through(passed[..., 1:], split.swapaxes(1, 2))

    marginal, slutsky = within(root)
    return elasticities(marginal[..., 0], slutsky, shares)


def _through(response: Floats, cause: Floats) -> Floats:
    """A matrix product over time: each period's step in the cause starts its own response."""
    steps = np.diff(cause, axis=0, prepend=0)
    return np.array([(response[t::-1] @ steps[: t + 1]).sum(axis=0) for t in range(len(steps))])


def covariance_of(step: Step, response: Floats) -> Floats:
    """Of the coefficients that are in a response."""
    places = np.arange(step.coefficients.size).reshape(step.coefficients.shape)
    used = places[:, : response.shape[-1]].ravel()
    return step.covariance[np.ix_(used, used)]


def standard_errors(
    root: Branch,
    responses: Mapping[Branch, Floats],
    steps: Mapping[Branch, Step],
    goods: list[str],
    shares: Floats,
) -> dict[str, Floats]:
    """Of one period's `overall`, by the delta method, with the groups' errors independent.

    It is quadratic in any one group's coefficients, so central differences are exact.
    """
    variances = {k: np.zeros_like(v) for k, v in overall(root, responses, goods, shares).items()}
    for group, step in steps.items():
        own = responses[group]
        sizes, directions = np.linalg.eigh(covariance_of(step, own))
        for nudge in (NUDGE * directions * np.sqrt(np.maximum(sizes, 0))).T:
            up, down = (
                overall(root, {**responses, group: own + side.reshape(own.shape)}, goods, shares)
                for side in (nudge, -nudge)
            )
            for kind, variance in variances.items():
                variance += ((up[kind] - down[kind]) / (2 * NUDGE)) ** 2
    return {kind: np.sqrt(variance) for kind, variance in variances.items()}
