"""Estimating Taylor's model from countries' moments, alone or pooled (Temursho and Weitzel 2025).

Every result is a function of the moments. So the delta method gives all standard errors, with the
covariance across equations, and for the coefficients these are the robust ones, HC1.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.tables.surveys import SMALL_SAMPLE
from whopays.kernels import Floats
from whopays.transforms.demand.intra_budget import (
    IntraBudget,
    coefficients,
    exogenous_spending,
    mean_wape,
    responses,
)
from whopays.transforms.demand.moments import EVERYBODY, Moments, restored_moments
from whopays.transforms.demand.system import Estimates, normal_draws
from whopays.transforms.demand.tables import Statistic, by_goods, statistics_table

KEY = ("demand", "taylor")
STEP = 1e-30  # along the imaginary axis, which gives derivatives with no cancellation
OTHER_MONEY = 8  # times: a gap in mean incomes that suggests another currency
SINGULAR = 1e10  # a condition number

_PARAMETERS = ("beta", "gamma", "zeta", "inverse")
_ELASTICITIES = ("income", "uncompensated", "compensated", "pooled_uncompensated")
_SHARES = ("exogenous_share", "income_share", "endogenous_share")


@dataclass(frozen=True)
class Fit:
    values: dict[str, Floats]
    errors: dict[str, Floats]
    mean: Floats
    moments: Floats  # that `_results` takes
    covariance: Floats  # theirs

    @classmethod
    def of(cls, pool: Mapping[str, Moments], country: str | None) -> Self | None:
        """At a country's means, or with none at the pool's. None if the data identify nothing."""
        surveys, size = list(pool.values()), len(next(iter(pool.values())).mean)
        weights = np.array([own.weight for own in surveys]) / sum(own.weight for own in surveys)
        chosen = weights if country is None else np.array([code == country for code in pool], float)
        cross = np.tensordot(weights, [own.cross for own in surveys], 1)
        upper = np.triu_indices(size)
        count, sizes = sum(own.count for own in surveys), np.sqrt(np.diag(cross))
        freedom = count - (size - 1) - len(surveys)
        if (
            freedom < SMALL_SAMPLE
            or not sizes.all()
            or np.linalg.cond(cross / np.outer(sizes, sizes)) > SINGULAR
        ):
            return None
        means = np.array([own.mean for own in surveys])
        point = np.concatenate([chosen @ means, weights @ means, cross[upper]])
        sources = np.concatenate([np.arange(size), np.arange(size + len(upper[0]))])
        covariance = np.zeros((len(point),) * 2)
        for own, mine, weight in zip(surveys, chosen, weights, strict=True):
            factors = np.where(np.arange(len(point)) < size, mine, weight)
            covariance += own.covariance[np.ix_(sources, sources)] * np.outer(factors, factors)
        share = float(chosen @ weights) if country and len(pool) > 1 else None
        results = _results(point + 1j * STEP * np.eye(len(point)), size, share)

        def error(moved: np.ndarray) -> Floats:
            slopes = moved.imag.reshape(len(point), -1) / STEP
            variances = (slopes * (covariance @ slopes)).sum(axis=0) * count / freedom
            return np.asarray(np.sqrt(np.maximum(variances, 0)).reshape(moved.shape[1:]))

        values = {name: np.array(own[0].real) for name, own in results.items()}
        errors = {name: error(own) for name, own in results.items()}
        for table in (values, errors):
            np.fill_diagonal(table["beta"], 0)
        return cls(values, errors, chosen @ means, point, covariance)

    def rows(self, label: str, names: tuple[str, ...], goods: list[str]) -> pl.DataFrame:
        values = {name: self.values[name] for name in names if name in self.values}
        return by_goods(
            label, goods, values, np.concatenate([self.errors[name].ravel() for name in values])
        )

    def preferences(self, noise: Floats | float = 0.0) -> IntraBudget:
        """With this added to the moments."""
        moments, size = self.moments + noise, len(self.mean)
        results = _results(moments[None], size, None)
        inverse, zeta, gamma = (results[name][0].real for name in ("inverse", "zeta", "gamma"))
        return IntraBudget(inverse * zeta, inverse @ gamma * moments[size - 1])

    @property
    def largest_root(self) -> float:
        return float(np.abs(np.linalg.eigvals(self.values["beta"])).max())


def _results(points: np.ndarray, size: int, share: float | None) -> dict[str, np.ndarray]:
    """For each row of means, pooled means and cross-products. `share` is a country's in a pool."""
    mean, pooled, upper = np.split(points, [size, 2 * size], axis=1)
    cross, (first, second) = np.empty((len(points), size, size), complex), np.triu_indices(size)
    cross[:, first, second] = cross[:, second, first] = upper
    beta, gamma, r_squared = coefficients(cross)
    zeta = exogenous_spending(beta, gamma, mean)
    results = {"beta": beta, "gamma": gamma, "zeta": zeta, "r_squared": r_squared}
    results |= responses(beta, gamma, zeta, mean[:, -1])
    del results["per_unit"]
    if share is not None:  # equation B.6
        overall = exogenous_spending(beta, gamma, pooled)
        per_unit = responses(beta, gamma, overall, pooled[:, -1])["per_unit"]
        results["pooled_uncompensated"] = (
            (per_unit - np.eye(size - 1) / overall[:, None]) * share * zeta[:, None]
        )
    return results


def estimate(
    moments: pl.DataFrame, country: str | None, notes: Notes
) -> tuple[Estimates, pl.DataFrame]:
    """With the elasticities of any deciles. `moments` has the rows of every country in the pool."""
    goods = moments["goods"][0].to_list()
    if others := [
        row["country"] for row in moments.filter(part=EVERYBODY).to_dicts() if row["goods"] != goods
    ]:
        message = (
            f"pools countries with other groups of goods: {moments['country'][0]} and"
            f" {listed(others)}. Name groups that all have."
        )
        raise InputError(Problem(message, key=KEY))
    pools = {
        str(part): restored_moments(rows)
        for (part,), rows in moments.group_by("part", maintain_order=True)
    }
    fits = {
        part: Fit.of(pool, country) if country in (None, *pool) else None
        for part, pool in pools.items()
    }
    whole, reweighted = fits.pop(EVERYBODY), fits.pop("reweighted")
    if whole is None or reweighted is None or whole.mean[:-1].min() <= 0:
        message = (
            f"cannot be estimated for {country or 'the pool'}: it needs {SMALL_SAMPLE} more"
            " households than goods, each group must be bought, and income must differ from total"
            " spending. Join small groups."
        )
        raise InputError(Problem(message, key=KEY))
    deciles = {part: fit for part, fit in fits.items() if fit and fit.mean[:-1].min() > 0}
    message = (
        "Deciles with too few households, or a group that nobody buys, which have no estimates."
    )
    notes.warn("no_decile_model", len(fits) - len(deciles), message)
    message = (
        "Taylor's model is unstable: a root of B is 1 or more. Join groups that move together."
    )
    notes.warn("unstable_demand", whole.largest_root >= 1, message)
    rising = [
        good
        for good, own in zip(goods, np.diag(whole.values["compensated"]), strict=True)
        if own > 0
    ]
    message = f"In Taylor's model, compensated demand for {listed(rising)} rises with its price."
    notes.warn("negativity", len(rising), f"{message} Try other groups, or another system.")
    if len(pool := pools[EVERYBODY]) > 1:
        notes.info("assumption", 1, f"Taylor's model has the same slopes in {listed(pool, 30)}.")
        poor, *_, rich = sorted(pool, key=lambda code: pool[code].mean[-1])
        message = f"Mean income in {rich} is over {OTHER_MONEY} times that in {poor}."
        is_far = pool[rich].mean[-1] > OTHER_MONEY * pool[poor].mean[-1]
        notes.warn("pool_money", is_far, f"{message} A pool needs one currency and period.")
    notes.info(
        "assumption",
        1,
        "Taylor's price responses come from one cross-section, with no price in it.",
    )

    values, parameters = whole.values, [whole.rows("parameter", _PARAMETERS, goods)]
    statistics: list[Statistic] = [
        *(
            ("r_squared", good, own, None)
            for good, own in zip(goods, values["r_squared"], strict=True)
        ),
        *(
            (f"wape_{name}", None, mean_wape(values[name], reweighted.values[name]), None)
            for name in _PARAMETERS
        ),
    ]
    by_decile = [
        whole.rows("kind", _ELASTICITIES, goods)
        .with_columns(households=pl.lit(""), sample=0)
        .clear()
    ]
    for part, fit in ({"": whole} | deciles).items():
        suffix = part and f": {part}"
        statistics += [(name + suffix, None, float(fit.values[name]), None) for name in _SHARES]
        statistics.append((f"largest_root{suffix}", None, fit.largest_root, None))
        if part:
            size = sum(own.count for own in pools[part].values())
            parameters.append(
                fit.rows("parameter", _PARAMETERS, goods).with_columns(pl.col("parameter") + suffix)
            )
            by_decile.append(
                fit.rows("kind", _ELASTICITIES, goods).with_columns(
                    households=pl.lit(part), sample=size
                )
            )
    noise = normal_draws(whole.covariance)
    tables = (
        pl.concat(parameters),
        whole.rows("kind", _ELASTICITIES, goods),
        statistics_table(statistics),
    )
    estimates = Estimates(
        goods, whole.preferences(), *tables, draw=lambda rng: whole.preferences(noise(rng))
    )
    return estimates, pl.concat(by_decile)
