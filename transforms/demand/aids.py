"""The Almost Ideal Demand System, estimated on a consumption series."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
import polars as pl
from scipy.special import chdtrc, fdtrc

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.study.aids import Aids
from whopays.kernels import Floats
from whopays.transforms.demand.aids_fit import (
    Regression,
    completed,
    jacobian,
    regress,
    restrictions,
)
from whopays.transforms.demand.almost_ideal import AlmostIdeal, largest_root
from whopays.transforms.demand.sur import durbin_watson, fit_sur, wald
from whopays.transforms.demand.system import Estimates, Series, normal_draws
from whopays.transforms.demand.tables import Statistic, by_goods, statistics_table

SIGNIFICANCE = 0.05
LOW_DURBIN_WATSON = 1.0
OTHER_BASE = 20  # times: one good's mean price over another's
UNSETTLED = 0.1  # between two estimates of an elasticity


def estimate(series: Series, settings: Aids, notes: Notes) -> Estimates:
    total = series.spent.sum(axis=1)
    population = series.covariates.get("population")
    message = "The series has no population, so the AIDS takes its spending to be per person."
    notes.warn("no_population", population is None, message)
    unused = [name for name in series.covariates if name != "population"]
    notes.info("unused_covariates", len(unused), f"The AIDS does not use {listed(unused)}.")
    budget = total if population is None else total / population
    shares, prices = series.spent / total[:, None], series.prices
    if settings.price_index == "translog":
        # Its constant is fixed at 0, which would otherwise tie the results to the units of money.
        prices, budget = (own / np.exp(np.log(own).mean(axis=0)) for own in (prices, budget))
        message = "The AIDS's translog index has the constant 0 at the series' geometric means."
        notes.info("assumption", 1, message)
    else:
        levels = np.log(prices).mean(axis=0)
        cheap, dear = series.goods[levels.argmin()], series.goods[levels.argmax()]
        message = f"The price of {dear} is far above that of {cheap}. Stone's index needs one base."
        notes.warn("price_bases", np.ptp(levels) > np.log(OTHER_BASE), message)
    return estimate_shares(series.goods, shares, prices, budget, settings, notes)


def estimate_shares(
    goods: list[str], shares: Floats, prices: Floats, total: Floats, settings: Aids, notes: Notes
) -> Estimates:
    """From the data as given: nothing is rescaled, and rounded shares need not add up."""
    _check(shares, prices, total, settings)
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            data = regress(shares, prices, total, settings)
            tests = _tests(data, settings)
    except (np.linalg.LinAlgError, FloatingPointError) as error:
        raise _not_estimable(error, settings) from None
    preferences = _at_means(data, data.fit.coefficients, settings)
    if unbought := [good for good, w in zip(goods, preferences.baseline, strict=True) if w <= 0]:
        raise _refusal(f"fits no positive share to {listed(unbought)}. Join it to another good.")
    root = largest_root(preferences.elasticities()["compensated"], preferences.baseline)
    rows = [*_fit(goods, data), *tests, ("negativity", None, root, None)]
    _note(goods, preferences, rows, settings, notes)
    if settings.symmetry and not settings.iterate and len(goods) > 2:
        _note_order(preferences, (shares, prices, total), settings, notes)

    def table(label: str, values: Callable[[Floats], dict[str, Floats]]) -> pl.DataFrame:
        """With standard errors by the delta method."""
        slopes = jacobian(
            lambda own: np.concatenate([value.ravel() for value in values(own).values()]),
            data.fit.coefficients,
        )
        variances = np.maximum(((slopes @ data.fit.covariance) * slopes).sum(axis=1), 0)
        return by_goods(label, goods, values(data.fit.coefficients), np.sqrt(variances))

    fitted, noise = data.fit.coefficients, normal_draws(data.fit.covariance)
    return Estimates(
        goods,
        preferences,
        table("parameter", lambda own: _parameters(completed(own), settings)),
        table("kind", lambda own: _at_means(data, own, settings).elasticities()),
        statistics_table(rows),
        draw=lambda rng: _at_means(data, fitted + noise(rng).reshape(fitted.shape), settings),
    )


def _refusal(message: str) -> InputError:
    return InputError(Problem(message, key=("demand", "aids")))


def _check(shares: Floats, prices: Floats, total: Floats, settings: Aids) -> None:
    periods, goods = shares.shape
    if goods < 2:
        raise _refusal("needs two goods or more. Split the series' only good.")
    # With fewer, the errors' covariance across equations is singular.
    needed = 2 * goods + 2 + settings.quadratic + (settings.price_index == "lagged_stone")
    if periods < needed:
        raise _refusal(
            f"needs {needed} periods for {goods} goods, and the series has {periods}. Give a"
            " longer series, or join goods."
        )
    if not all((np.isfinite(own) & (own > 0)).all() for own in (shares, prices, total)):
        raise _refusal("needs positive spending and prices in every period. Correct the series.")


def _not_estimable(error: Exception, settings: Aids) -> InputError:
    if "collinear" in str(error):
        cause = (
            "some prices, or real spending, stay the same or move in step. Join the goods that"
            " share a price index"
        )
    elif settings.iterate or settings.price_index == "translog":
        cause = "its iterations do not settle. Join goods, or use price_index: stone and no iterate"
    else:
        cause = "a share is constant, or is fitted exactly. Join that good to another"
    return _refusal(f"cannot be estimated: {cause}.")


def _parameters(model: AlmostIdeal, settings: Aids) -> dict[str, Floats]:
    quadratic = {"lambda": model.lambda_} if settings.quadratic else {}
    return {"alpha": model.alpha, "beta": model.beta, "gamma": model.gamma} | quadratic


def _at_means(data: Regression, coefficients: Floats, settings: Aids) -> AlmostIdeal:
    """A linear system becomes the full one that has Chalfant's elasticities at the mean shares."""
    model = completed(coefficients)
    if settings.price_index == "translog":
        prices, budget = np.log(data.prices).mean(axis=0), float(np.log(data.total).mean())
        return replace(model, log_prices=prices, log_budget=budget)
    shares = data.shares.mean(axis=0)
    beta = model.beta + 2 * model.lambda_ * data.regressors[:, 1].mean()
    return AlmostIdeal.around(shares / shares.sum(), beta, model.gamma, model.lambda_)


def _fit(goods: list[str], data: Regression) -> list[Statistic]:
    fitted = data.shares[:, :-1] - data.fit.residuals
    residuals = data.shares - np.column_stack([fitted, 1 - fitted.sum(axis=1)])
    squares = (residuals**2).sum(axis=0)
    by_good = {
        "r_squared": 1 - squares / len(fitted) / data.shares.var(axis=0),
        "durbin_watson": durbin_watson(residuals),
    }
    return [
        ("periods", None, len(fitted), None),
        ("log_likelihood", None, data.fit.log_likelihood, None),
        *(
            (name, good, float(value), None)
            for name, values in by_good.items()
            for good, value in zip(goods, values, strict=True)
        ),
    ]


def _tests(data: Regression, settings: Aids) -> list[Statistic]:
    """Wald tests, each in the system without its restriction, at the estimated price index."""
    (periods, size), outcomes = data.regressors.shape, data.shares[:, :-1]
    equations, spare = outcomes.shape[1], periods - size
    if np.linalg.matrix_rank(outcomes - outcomes[0], tol=1e-12) < equations or (
        np.ptp(data.shares[:, -1]) < 1e-12
    ):
        raise np.linalg.LinAlgError("A share is constant.")
    rules = restrictions(equations + 1, Aids(quadratic=settings.quadratic))
    # The chi-squared form rejects homogeneity far too often. Hotelling's is exact (Laitinen 1978).
    free, freedom = fit_sur(outcomes, data.regressors), spare - equations + 1
    f = wald(rules[:equations], free.coefficients, free.covariance) * freedom / equations / periods
    rows: list[Statistic] = [("homogeneity", None, f, float(fdtrc(equations, freedom, f)))]
    if len(pairs := rules[equations:]):
        fit = fit_sur(outcomes, data.regressors, rules[:equations])
        value = wald(pairs, fit.coefficients, fit.covariance) * (spare + 1) / periods
        rows.append(("symmetry", None, value, float(chdtrc(len(pairs), value))))
    if settings.quadratic:
        lambdas = np.eye(equations * size)[2::size]
        value = wald(lambdas, data.fit.coefficients, data.fit.covariance)
        rows.append(("quadratic", None, value, float(chdtrc(equations, value))))
    return rows


def _note(
    goods: list[str], preferences: AlmostIdeal, rows: list[Statistic], settings: Aids, notes: Notes
) -> None:
    imposed = {"homogeneity": settings.homogeneity, "symmetry": settings.symmetry}
    rejected = [n for n, _, _, p in rows if imposed.get(n) and p is not None and p < SIGNIFICANCE]
    message = f"The AIDS imposes {listed(rejected)}, which the series rejects at the 5% level."
    notes.warn("restrictions_rejected", len(rejected), message)
    message = "Without symmetry the AIDS has no utility function, so its gains are approximate."
    notes.warn("no_symmetry", not settings.symmetry, message)
    compensated = preferences.elasticities()["compensated"]
    rising = [good for good, own in zip(goods, np.diag(compensated), strict=True) if own > 0]
    notes.warn(
        "negativity",
        largest_root(compensated, preferences.baseline) > 1e-9,
        "The AIDS breaks negativity at the series' means: compensated demand for"
        f" {listed(rising) or 'a mix of goods'} rises with its price.",
    )
    watson = {str(good): value for name, good, value, _ in rows if name == "durbin_watson"}
    slow = [good for good, own in watson.items() if own is not None and own < LOW_DURBIN_WATSON]
    notes.warn(
        "autocorrelation",
        len(slow),
        f"The AIDS's errors persist for {listed(slow)} (Durbin-Watson under 1). Its standard errors"
        " are then too small, its tests reject too often, and trends may pass for responses.",
    )
    message = "The AIDS's lagged price index leaves out the series' first period."
    notes.info("first_period", settings.price_index == "lagged_stone", message)


def _note_order(
    found: AlmostIdeal, data: tuple[Floats, Floats, Floats], settings: Aids, notes: Notes
) -> None:
    """One step of SUR depends on the good that is left out. Here that is the first one."""
    shares, prices, total = data
    with (
        suppress(np.linalg.LinAlgError, FloatingPointError),
        np.errstate(all="raise", under="ignore"),
    ):
        other = regress(shares[:, ::-1], prices[:, ::-1], total, settings)
        own = np.diag(
            _at_means(other, other.fit.coefficients, settings).elasticities()["uncompensated"]
        )
        gap = np.abs(own[::-1] - np.diag(found.elasticities()["uncompensated"])).max()
        notes.warn(
            "depends_on_order",
            gap > UNSETTLED,
            f"The AIDS's own-price elasticities move by up to {gap:.2f} with the order of the"
            " goods' names. With iterate: true they do not.",
        )
