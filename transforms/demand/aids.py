"""The Almost Ideal Demand System (AIDS), estimated on a consumption series.

The regressions are linear, or are iterated on their price indices (Blundell and Robin 1999). Their
coefficients have a row for each good but the last: alpha, beta, any lambda, and then gamma. The
share equations themselves are in `almost_ideal.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, NamedTuple

import numpy as np
import polars as pl
from scipy.linalg import null_space
from scipy.special import chdtrc, fdtrc

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.study.sections import Section
from whopays.kernels import Floats
from whopays.transforms.demand.almost_ideal import (
    AlmostIdeal,
    AlmostIdealTerms,
    largest_slutsky_root,
)
from whopays.transforms.demand.entries import SeriesDemandSystem
from whopays.transforms.demand.sur import (
    SurFit,
    durbin_watson,
    fit_sur,
    homogeneity_rows,
    symmetry_rows,
    wald,
)
from whopays.transforms.demand.system import (
    ConsumptionSeries,
    Estimates,
    baseline_elasticities,
    normal_draws,
)
from whopays.transforms.demand.tables import StatisticRow, by_goods, statistics_table

MAX_ROUNDS = 1000
TOLERANCE = 1e-8
SIGNIFICANCE = 0.05
LOW_DURBIN_WATSON = 1.0
OTHER_BASE = 20  # times: one good's mean price over another's, which suggests another base
LARGE_GAP = 0.1  # between two estimates of an elasticity


class Aids(Section):
    """The settings of the Almost Ideal Demand System."""

    price_index: Literal["stone", "lagged_stone", "translog"] = "stone"
    """This is the price index that deflates total spending. `stone` and `lagged_stone` give the
    linear system, and `translog` gives the full one."""
    iterate: bool = False
    """If true, the seemingly unrelated regressions are iterated until they settle. If false, they
    take one step from restricted least squares."""
    quadratic: bool = False
    """If true, the system has the quadratic term of Banks, Blundell and Lewbel (1997)."""
    impose: Literal["adding_up", "homogeneity", "symmetry"] = "symmetry"
    """This names the restrictions to impose. Each includes those that are listed before it."""

    @property
    def homogeneity(self) -> bool:
        """Whether homogeneity is imposed."""
        return self.impose != "adding_up"

    @property
    def symmetry(self) -> bool:
        """Whether symmetry is imposed."""
        return self.impose == "symmetry"


class AidsData(NamedTuple):
    """What the system is fitted to, with a row for each period."""

    shares: Floats
    prices: Floats
    budget: Floats


@dataclass(frozen=True)
class AidsRegression:
    """The fitted share equations of all goods but the last."""

    data: AidsData  # of the periods that were used
    regressors: Floats
    fit: SurFit

    @property
    def outcomes(self) -> Floats:
        """The shares of all goods but the last."""
        return self.data.shares[:, :-1]


def estimate(series: ConsumptionSeries, settings: Aids) -> Estimates:
    """Estimate the AIDS on a series' budget shares, prices and spending per person."""
    budget = series.spent.sum(axis=1)
    if "population" in series.covariates:
        budget = budget / series.covariates["population"]
    prices = series.prices
    if settings.price_index == "translog":
        # Its constant is fixed at 0, which would otherwise tie the results to the units of money.
        prices = prices / np.exp(np.log(prices).mean(axis=0))
        budget = budget / np.exp(np.log(budget).mean(axis=0))
    estimates = estimate_shares(series.goods, AidsData(series.shares, prices, budget), settings)

    def write_notes(notes: Notes) -> None:
        _note_series(series, settings, notes)
        assert estimates.write_notes
        estimates.write_notes(notes)

    return replace(estimates, write_notes=write_notes)


def estimate_shares(goods: list[str], data: AidsData, settings: Aids) -> Estimates:
    """Estimate the AIDS on data as given. Nothing is rescaled, and shares may be rounded."""
    _check_data(data, settings)
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            regression = regress(data, settings)
            tests = _wald_tests(regression, settings)
    except (np.linalg.LinAlgError, FloatingPointError) as error:
        raise _not_estimable(error, settings) from None
    fit = regression.fit
    preferences = _preferences_at_means(regression, fit.coefficients, settings)
    unbought = np.array(goods)[preferences.baseline <= 0]
    if len(unbought):
        raise _refusal(f"fits no positive share to {listed(unbought)}. Join it to another good.")

    compensated = baseline_elasticities(preferences)["compensated"]
    root = largest_slutsky_root(compensated, preferences.baseline)
    statistics = statistics_table(
        [*_measures_of_fit(goods, regression), *tests, StatisticRow("negativity", None, root)]
    )
    noise = normal_draws(fit.covariance)

    def parameters(coefficients: Floats) -> dict[str, Floats]:
        model = _with_last_good(coefficients)
        linear = {"alpha": model.alpha, "beta": model.beta, "gamma": model.gamma}
        return linear | {"lambda": model.lambda_} if settings.quadratic else linear

    def elasticities(coefficients: Floats) -> dict[str, Floats]:
        return baseline_elasticities(_preferences_at_means(regression, coefficients, settings))

    def draw(rng: np.random.Generator) -> AlmostIdeal:
        drawn = fit.coefficients + noise(rng).reshape(fit.coefficients.shape)
        return _preferences_at_means(regression, drawn, settings)

    return Estimates(
        goods=goods,
        preferences=preferences,
        parameters=_delta_method_table("parameter", goods, parameters, fit),
        elasticities=_delta_method_table("kind", goods, elasticities, fit),
        statistics=statistics,
        draw=draw,
        write_notes=partial(_note_results, goods, data, preferences, statistics, settings),
    )


# The regressions


def regress(data: AidsData, settings: Aids) -> AidsRegression:
    """Fit the share equations. The full system starts from the linear one, with Stone's index.

    Stone's index is `ln P = Σ w ln p`. Raises `LinAlgError` if the data identify nothing, or if the
    rounds do not settle.
    """
    index_weights = data.shares
    if settings.price_index == "lagged_stone":
        index_weights = data.shares[:-1]
        data = AidsData(data.shares[1:], data.prices[1:], data.budget[1:])
    log_prices = np.log(data.prices)
    log_real_budget = (np.log(data.budget) - (index_weights * log_prices).sum(axis=1))[:, None]
    terms = AlmostIdealTerms(log_prices, log_real_budget, np.ones_like(log_real_budget))
    regressors = _regressors(terms, settings)
    restrictions = _restrictions(data.shares.shape[1], settings)
    is_linear = settings.price_index != "translog"
    fit = fit_sur(data.shares[:, :-1], regressors, restrictions, settings.iterate and is_linear)
    linear = AidsRegression(data, regressors, fit)
    return linear if is_linear else _with_translog_index(linear, restrictions, settings)


def _regressors(terms: AlmostIdealTerms, settings: Aids) -> Floats:
    """Return the constant, `L`, any `L² / b(p)`, and the log prices."""
    columns = [np.ones_like(terms.log_real_budget), terms.log_real_budget]
    if settings.quadratic:
        columns.append(terms.log_real_budget**2 / terms.cobb_douglas_index)
    return np.hstack([*columns, terms.log_prices])


def _restrictions(goods: int, settings: Aids) -> Floats:
    """Return the imposed restrictions as rows. Those of homogeneity come first."""
    equations = goods - 1
    first_price = 3 if settings.quadratic else 2
    size = first_price + goods
    rows = [np.empty((0, equations * size))]
    if settings.homogeneity:
        rows.append(homogeneity_rows(equations, size, first_price))
    if settings.symmetry:
        rows.append(symmetry_rows(equations, size, first_price))
    return np.vstack(rows)


def _with_last_good(coefficients: Floats) -> AlmostIdeal:
    """Return the parameters of all goods. Those of the last follow from adding-up."""
    goods = len(coefficients) + 1
    full = np.vstack([coefficients, -coefficients.sum(axis=0)])
    full[-1, 0] += 1
    lambda_ = full[:, 2] if full.shape[1] > goods + 2 else None
    return AlmostIdeal.around(full[:, 0], full[:, 1], full[:, -goods:], lambda_)


def _with_translog_index(
    regression: AidsRegression, restrictions: Floats, settings: Aids
) -> AidsRegression:
    """Return the fit whose coefficients give price indices that give those coefficients back."""
    data = regression.data
    for _ in range(MAX_ROUNDS):
        previous = regression.fit
        terms = _with_last_good(previous.coefficients).terms(data.prices, data.budget)
        regressors = _regressors(terms, settings)
        if settings.iterate:
            fit = _continued_sur(previous, regression.outcomes, regressors, restrictions)
        else:
            fit = fit_sur(regression.outcomes, regressors, restrictions)
        regression = AidsRegression(data, regressors, fit)
        if np.abs(fit.coefficients - previous.coefficients).max() < TOLERANCE:
            covariance = _translog_covariance(regression, restrictions)
            return replace(regression, fit=replace(fit, covariance=covariance))
    raise np.linalg.LinAlgError("The translog price index does not settle.")


def _continued_sur(
    previous: SurFit, outcomes: Floats, regressors: Floats, restrictions: Floats
) -> SurFit:
    """Return SUR that starts from the previous errors' covariance, so one loop settles both."""
    root = np.linalg.cholesky(previous.error_covariance)
    unwhiten = np.kron(root, np.eye(regressors.shape[1]))
    whitened = fit_sur(np.linalg.solve(root, outcomes.T).T, regressors, restrictions @ unwhiten)
    return SurFit(
        coefficients=root @ whitened.coefficients,
        covariance=unwhiten @ whitened.covariance @ unwhiten.T,
        residuals=whitened.residuals @ root.T,
    )


def _translog_covariance(regression: AidsRegression, restrictions: Floats) -> Floats:
    """Return the coefficients' covariance, allowing for the price indices being estimated.

    The last round's covariance would take those indices as known.
    """
    fit = regression.fit
    data = regression.data
    free = null_space(restrictions) if len(restrictions) else np.eye(fit.coefficients.size)
    whitener = np.linalg.inv(np.linalg.cholesky(fit.error_covariance))

    def whitened_shares(coefficients: Floats) -> Floats:
        shares = _with_last_good(coefficients).shares(data.prices, data.budget)
        return np.asarray(whitener @ shares[:, :-1].T)

    slopes = _jacobian(whitened_shares, fit.coefficients)
    instruments = np.linalg.qr(np.kron(whitener, regression.regressors) @ free)[0]
    root = free @ np.linalg.inv(instruments.T @ slopes @ free)
    return np.asarray(root @ root.T)


def _jacobian(function: Callable[[Floats], Floats], point: Floats) -> Floats:
    """Return central differences, which are exact to rounding for functions this smooth."""
    steps = 1e-6 * np.eye(point.size).reshape(-1, *point.shape)
    differences = [(function(point + step) - function(point - step)).ravel() for step in steps]
    return np.column_stack(differences) / 2e-6


# The results


def _preferences_at_means(
    regression: AidsRegression, coefficients: Floats, settings: Aids
) -> AlmostIdeal:
    """Return the preferences whose baseline is at the series' means.

    A linear system becomes the full one that has Chalfant's elasticities at the mean shares.
    """
    model = _with_last_good(coefficients)
    data = regression.data
    if settings.price_index == "translog":
        log_budget = float(np.log(data.budget).mean())
        return replace(model, log_prices=np.log(data.prices).mean(axis=0), log_budget=log_budget)
    shares = data.shares.mean(axis=0)
    mean_log_real_budget = regression.regressors[:, 1].mean()
    beta = model.beta + 2 * model.lambda_ * mean_log_real_budget
    return AlmostIdeal.around(shares / shares.sum(), beta, model.gamma, model.lambda_)


def _delta_method_table(
    label: str, goods: list[str], results: Callable[[Floats], dict[str, Floats]], fit: SurFit
) -> pl.DataFrame:
    """Return named functions of the coefficients, with standard errors by the delta method."""

    def flattened(coefficients: Floats) -> Floats:
        return np.concatenate([array.ravel() for array in results(coefficients).values()])

    slopes = _jacobian(flattened, fit.coefficients)
    variances = np.maximum(((slopes @ fit.covariance) * slopes).sum(axis=1), 0)
    return by_goods(label, goods, results(fit.coefficients), np.sqrt(variances))


def _measures_of_fit(goods: list[str], regression: AidsRegression) -> list[StatisticRow]:
    """Return the log likelihood, and the fit of every good's equation, the last included."""
    shares = regression.data.shares
    fitted = regression.outcomes - regression.fit.residuals
    residuals = shares - np.column_stack([fitted, 1 - fitted.sum(axis=1)])
    measures = {
        "r_squared": 1 - (residuals**2).sum(axis=0) / len(shares) / shares.var(axis=0),
        "durbin_watson": durbin_watson(residuals),
    }
    rows = [
        StatisticRow("periods", None, len(shares)),
        StatisticRow("log_likelihood", None, regression.fit.log_likelihood),
    ]
    for name, values in measures.items():
        for good, value in zip(goods, values, strict=True):
            rows.append(StatisticRow(name, good, float(value)))
    return rows


def _wald_tests(regression: AidsRegression, settings: Aids) -> list[StatisticRow]:
    """Test each restriction in the system without it, at the estimated price index."""
    outcomes = regression.outcomes
    regressors = regression.regressors
    periods, size = regressors.shape
    equations = outcomes.shape[1]
    outcomes_vary = np.linalg.matrix_rank(outcomes - outcomes[0], tol=1e-12) == equations
    if not outcomes_vary or np.ptp(regression.data.shares[:, -1]) < 1e-12:
        raise np.linalg.LinAlgError("A share is constant.")
    restrictions = _restrictions(equations + 1, Aids(quadratic=settings.quadratic))
    homogeneity = restrictions[:equations]
    symmetry = restrictions[equations:]

    # The chi-squared form rejects homogeneity far too often. Hotelling's is exact (Laitinen 1978).
    unrestricted = fit_sur(outcomes, regressors)
    freedom = periods - size - equations + 1
    statistic = wald(homogeneity, unrestricted.coefficients, unrestricted.covariance)
    statistic = statistic * freedom / equations / periods
    p_value = float(fdtrc(equations, freedom, statistic))
    rows = [StatisticRow("homogeneity", None, statistic, p_value)]

    if len(symmetry):
        homogeneous = fit_sur(outcomes, regressors, homogeneity)
        statistic = wald(symmetry, homogeneous.coefficients, homogeneous.covariance)
        statistic = statistic * (periods - size + 1) / periods
        p_value = float(chdtrc(len(symmetry), statistic))
        rows.append(StatisticRow("symmetry", None, statistic, p_value))

    if settings.quadratic:
        lambdas = np.eye(equations * size)[2::size]
        statistic = wald(lambdas, regression.fit.coefficients, regression.fit.covariance)
        rows.append(StatisticRow("quadratic", None, statistic, float(chdtrc(equations, statistic))))
    return rows


# The errors and notes


def _refusal(message: str) -> InputError:
    return InputError(Problem(message, key=("demand", "aids")))


def _check_data(data: AidsData, settings: Aids) -> None:
    """Refuse data with too few goods or periods, or with values that have no logarithm."""
    periods, goods = data.shares.shape
    if goods < 2:
        raise _refusal("needs two goods or more. Split the series' only good.")
    needed = 2 * goods + 2  # With fewer, the errors' covariance across equations is singular.
    if settings.quadratic:
        needed += 1
    if settings.price_index == "lagged_stone":
        needed += 1
    if periods < needed:
        raise _refusal(
            f"needs {needed} periods for {goods} goods, and the series has {periods}. Give a"
            " longer series, or join goods."
        )
    if not all((np.isfinite(values) & (values > 0)).all() for values in data):
        raise _refusal("needs positive spending and prices in every period. Correct the series.")


def _not_estimable(error: Exception, settings: Aids) -> InputError:
    """Return a failure of the regressions in the user's terms."""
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


def _note_series(series: ConsumptionSeries, settings: Aids, notes: Notes) -> None:
    message = "The series has no population, so the AIDS takes its spending to be per person."
    notes.warn("no_population", "population" not in series.covariates, message)
    unused = [name for name in series.covariates if name != "population"]
    notes.info("unused_covariates", len(unused), f"The AIDS does not use {listed(unused)}.")
    if settings.price_index == "translog":
        message = "The AIDS's translog index has the constant 0 at the series' geometric means."
        notes.info("assumption", 1, message)
    else:
        levels = np.log(series.prices).mean(axis=0)
        cheap = series.goods[levels.argmin()]
        dear = series.goods[levels.argmax()]
        message = f"The price of {dear} is far above that of {cheap}. Stone's index needs one base."
        notes.warn("price_bases", np.ptp(levels) > np.log(OTHER_BASE), message)


def _note_results(
    goods: list[str],
    data: AidsData,
    preferences: AlmostIdeal,
    statistics: pl.DataFrame,
    settings: Aids,
    notes: Notes,
) -> None:
    is_imposed = {"homogeneity": settings.homogeneity, "symmetry": settings.symmetry}
    significant = statistics.filter(pl.col("p_value") < SIGNIFICANCE)["statistic"]
    rejected = [name for name in significant if is_imposed.get(name)]
    message = f"The AIDS imposes {listed(rejected)}, which the series rejects at the 5% level."
    notes.warn("restrictions_rejected", len(rejected), message)
    message = "Without symmetry the AIDS has no utility function, so its gains are approximate."
    notes.warn("no_symmetry", not settings.symmetry, message)

    elasticities = baseline_elasticities(preferences)
    rising = np.array(goods)[np.diag(elasticities["compensated"]) > 0]
    notes.warn(
        "negativity",
        statistics.filter(statistic="negativity")["value"].item() > 1e-9,
        "The AIDS breaks negativity at the series' means: compensated demand for"
        f" {listed(rising) or 'a mix of goods'} rises with its price.",
    )
    is_low = pl.col("value") < LOW_DURBIN_WATSON
    persistent = statistics.filter(is_low, statistic="durbin_watson")["good"].to_list()
    notes.warn(
        "autocorrelation",
        len(persistent),
        f"The AIDS's errors persist for {listed(persistent)} (Durbin-Watson under 1). Its standard"
        " errors are then too small, its tests reject too often, and trends may pass for"
        " responses.",
    )
    message = "The AIDS's lagged price index leaves out the series' first period."
    notes.info("first_period", settings.price_index == "lagged_stone", message)
    if settings.symmetry and not settings.iterate and len(goods) > 2:
        _note_order(data, np.diag(elasticities["uncompensated"]), settings, notes)


def _note_order(data: AidsData, own_price: Floats, settings: Aids, notes: Notes) -> None:
    """Warn if leaving out the first good, in place of the last, moves an own-price elasticity.

    Under symmetry, one step of SUR depends on the good that is left out.
    """
    reverse = AidsData(data.shares[:, ::-1], data.prices[:, ::-1], data.budget)
    try:
        with np.errstate(all="raise", under="ignore"):
            regression = regress(reverse, settings)
            preferences = _preferences_at_means(regression, regression.fit.coefficients, settings)
            other_own_price = np.diag(baseline_elasticities(preferences)["uncompensated"])[::-1]
    except (np.linalg.LinAlgError, FloatingPointError):
        return
    gap = np.abs(other_own_price - own_price).max()
    notes.warn(
        "depends_on_order",
        gap > LARGE_GAP,
        f"The AIDS's own-price elasticities move by up to {gap:.2f} with the order of the"
        " goods' names. With iterate: true they do not.",
    )


AIDS = SeriesDemandSystem(
    title="the AIDS",
    description=(
        "This estimates the Almost Ideal Demand System on the country's `consumption_series`."
    ),
    position=40,
    settings=Aids,
    estimate=estimate,
    preferences=AlmostIdeal,
)
