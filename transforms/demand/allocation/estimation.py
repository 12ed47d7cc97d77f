"""From series to an allocation system's tables."""

from collections.abc import Iterator, Mapping

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.study.allocation import Allocation
from whopays.kernels import Floats
from whopays.transforms.demand.allocation.correction import Correction, Form, fit_correction
from whopays.transforms.demand.allocation.diagnostics import statistics
from whopays.transforms.demand.allocation.preferences import LogLinear
from whopays.transforms.demand.allocation.responses import covariance_of, overall, standard_errors
from whopays.transforms.demand.allocation.tree import Branch, arrange
from whopays.transforms.demand.system import Estimates, Series, normal_draws
from whopays.transforms.demand.tables import Estimate, estimates_table

PATH_PERIODS = 20
FAR = 2  # times the mean share, or that part of it


def estimate_system(form: Form, series: Series, settings: Allocation, notes: Notes) -> Estimates:
    """Estimate each group of the tree on its own, and join them at the last period's shares."""
    try:
        root = arrange(series, settings, notes)
        fits = {group: _fit(form, group, series, settings) for group in root.groups()}
    except InputError as error:
        raise error.under("demand", form.name) from None
    goods, shares = series.goods, series.spent[-1] / series.spent[-1].sum()
    long_run, long_table = _elasticities(root, fits, goods, shares, "")
    _, short_table = _elasticities(root, fits, goods, shares, "short_run_")
    paths = overall(root, {k: fit.path(PATH_PERIODS) for k, fit in fits.items()}, goods, shares)
    parameters = [row for fit in fits.values() for row in _parameters(fit, settings.covariates)]
    parameters += [("share", g, None, own, None) for g, own in zip(goods, shares, strict=True)]
    _note(series, long_run, len(fits), notes)

    def draw(rng: np.random.Generator) -> LogLinear:
        responses = {group: fit.response(fit.long_run)[None] for group, fit in fits.items()}
        for group, own in responses.items():
            noise = normal_draws(covariance_of(fits[group].long_run, own))(rng)
            responses[group] = own + noise.reshape(own.shape)
        drawn = overall(root, responses, goods, shares)
        return LogLinear(shares, drawn["income"][0], drawn["uncompensated"][0])

    return Estimates(
        goods,
        LogLinear(shares, long_run["income"], long_run["uncompensated"]),
        estimates_table("parameter", parameters),
        pl.concat([long_table, short_table]),
        statistics(root, fits, settings.impose, notes),
        pl.concat(_table(kind, own, goods) for kind, own in paths.items()),
        draw,
    )


def _fit(form: Form, group: Branch, series: Series, settings: Allocation) -> Correction:
    covariates = [series.covariates[name] for name in settings.covariates]
    try:
        return fit_correction(form, group, covariates, settings.impose)
    except np.linalg.LinAlgError as error:
        message = (
            f"cannot be estimated within {group.label}: the series hardly tell its effects apart."
            " Use a tree with smaller groups, or more periods. Join goods whose prices or"
            " quantities move as one, and leave out constant covariates."
        )
        raise InputError(Problem(message)) from error


def _elasticities(
    root: Branch, fits: Mapping[Branch, Correction], goods: list[str], shares: Floats, prefix: str
) -> tuple[dict[str, Floats], pl.DataFrame]:
    steps = {group: fit.short_run if prefix else fit.long_run for group, fit in fits.items()}
    responses = {group: fits[group].response(step)[None] for group, step in steps.items()}
    values = overall(root, responses, goods, shares)
    errors = standard_errors(root, responses, steps, goods, shares)
    table = pl.concat(
        _table(prefix + kind, own, goods).with_columns(standard_error=errors[kind].ravel())
        for kind, own in values.items()
    )
    return {kind: own[0] for kind, own in values.items()}, table.drop("period")


def _table(kind: str, values: Floats, goods: list[str]) -> pl.DataFrame:
    """From periods by goods, or periods by goods by prices."""
    period, good, *other = np.indices(values.shape).reshape(values.ndim, -1)
    names = pl.Series(goods)
    return pl.select(
        kind=pl.lit(kind),
        good=names.gather(good),
        other=names.gather(other[0]) if other else pl.lit(None, pl.String),
        period=pl.Series(period + 1),
        value=pl.Series(values.ravel()),
    )


def _parameters(fit: Correction, covariates: tuple[str, ...]) -> Iterator[Estimate]:
    names = [member.name for member in fit.group.members]
    shared = [(fit.form.symbol, None), *(("s", n) for n in names), *(("g", n) for n in covariates)]
    short_run = [(f"short_run_{symbol}", other) for symbol, other in shared]
    for step, columns in (
        (fit.long_run, [*shared, ("c", None)]),
        (fit.short_run, [*short_run, *(("f", name) for name in names[:-1])]),
    ):
        errors = np.sqrt(np.diag(step.covariance)).reshape(step.coefficients.shape)
        for column, (symbol, other) in enumerate(columns):
            for row, name in enumerate(names):
                yield symbol, name, other, step.coefficients[row, column], errors[row, column]


def _note(series: Series, long_run: Mapping[str, Floats], groups: int, notes: Notes) -> None:
    goods, shares = np.array(series.goods), series.spent / series.spent.sum(axis=1, keepdims=True)
    notes.info(
        "assumption",
        1,
        f"Elasticities are at the budget shares of {series.periods[-1]}. Scenarios take the long"
        " run's, and prices and total spending count as given.",
    )
    notes.info(
        "assumption",
        groups - 1,
        "The tree's groups count as weakly separable: a price outside a group moves its goods"
        " only through the group's real spending. This is not tested.",
    )
    far = goods[np.abs(np.log(shares[-1] / shares.mean(axis=0))) > np.log(FAR)]
    notes.warn(
        "shifted_shares",
        len(far),
        f"The last budget share is under half or over twice its mean for {listed(far)}. The"
        " elasticities divide constant coefficients by it, and may mislead. Try later periods.",
    )
    inferior = goods[long_run["income"] < 0]
    message = f"Long-run income elasticities are below zero for {listed(inferior)}."
    notes.warn("inferior_goods", len(inferior), f"{message} A trend in tastes can cause that.")
    rising = goods[np.diag(long_run["compensated"]) > 1e-9]
    message = f"Compensated demand rises with its own price for {listed(rising)}."
    notes.warn("positive_own_price", len(rising), f"{message} Write impose: negativity.")
