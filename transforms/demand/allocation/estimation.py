"""From a consumption series to the estimates of an allocation system."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.kernels import Floats
from whopays.transforms.demand.allocation.correction import (
    PREFIXES,
    AllocationForm,
    GroupFit,
    Horizon,
    fit_group,
)
from whopays.transforms.demand.allocation.diagnostics import AllocationDiagnostics
from whopays.transforms.demand.allocation.preferences import LogLinear
from whopays.transforms.demand.allocation.responses import BudgetTree
from whopays.transforms.demand.allocation.settings import Allocation
from whopays.transforms.demand.allocation.tree import Branch, arrange, note_tree
from whopays.transforms.demand.system import ConsumptionSeries, Estimates, normal_draws
from whopays.transforms.demand.tables import EstimateRow, estimates_table

PATH_PERIODS = 20
SHIFTED_SHARE = 2  # times the mean share, or that part of it


def estimate_allocation(
    form: AllocationForm, series: ConsumptionSeries, settings: Allocation
) -> Estimates:
    """Estimate each group of the tree by itself, and join them at the last period's shares."""
    try:
        root = arrange(series, settings)
        fits = {group: _fit_or_refuse(form, group, series, settings) for group in root.groups()}
    except InputError as error:
        raise error.under("demand", form.name) from None
    tree = BudgetTree(root, series.goods, series.spent[-1] / series.spent[-1].sum())
    long_run = tree.elasticities(_responses(fits, "long"))
    diagnostics = AllocationDiagnostics.of(root, fits, settings.impose)

    def draw(rng: np.random.Generator) -> LogLinear:
        drawn = {}
        for group, response in _responses(fits, "long").items():
            noise = normal_draws(fits[group].long_run.response_covariance)(rng)
            drawn[group] = response + noise.reshape(response.shape)
        return _preferences(tree, tree.elasticities(drawn))

    def write_notes(notes: Notes) -> None:
        # The two systems share their code, and so their words. Each note says whose it is.
        unlabelled = replace(notes, rows=[])
        note_tree(series, settings, unlabelled)
        _note_elasticities(series, long_run, len(fits), unlabelled)
        diagnostics.write_notes(unlabelled)
        for row in unlabelled.rows:
            notes.rows.append(row | {"message": f"{form.label}: {row['message']}"})

    paths = tree.elasticities({group: fit.path(PATH_PERIODS) for group, fit in fits.items()})
    return Estimates(
        goods=series.goods,
        preferences=_preferences(tree, long_run),
        parameters=_parameters_table(tree, fits, settings.covariates),
        elasticities=pl.concat(_elasticities_table(tree, fits, horizon) for horizon in PREFIXES),
        statistics=diagnostics.table(),
        paths=pl.concat(_by_period(kind, values, series.goods) for kind, values in paths.items()),
        draw=draw,
        write_notes=write_notes,
    )


def _fit_or_refuse(
    form: AllocationForm, group: Branch, series: ConsumptionSeries, settings: Allocation
) -> GroupFit:
    covariates = [series.covariates[name] for name in settings.covariates]
    try:
        return fit_group(form, group, covariates, settings.impose)
    except np.linalg.LinAlgError as error:
        message = (
            f"cannot be estimated within {group.label}: the series hardly tell its effects apart."
            " Use a tree with smaller groups, or more periods. Join goods whose prices or"
            " quantities move as one, and leave out constant covariates."
        )
        raise InputError(Problem(message)) from error


def _responses(fits: Mapping[Branch, GroupFit], horizon: Horizon) -> dict[Branch, Floats]:
    """Return each group's response in one run, as a path of a single period."""
    return {group: fit.response(horizon)[None] for group, fit in fits.items()}


def _preferences(tree: BudgetTree, elasticities: Mapping[str, Floats]) -> LogLinear:
    return LogLinear(tree.shares, elasticities["income"][0], elasticities["uncompensated"][0])


def _elasticities_table(
    tree: BudgetTree, fits: Mapping[Branch, GroupFit], horizon: Horizon
) -> pl.DataFrame:
    """Return the overall elasticities of one run, with their standard errors."""
    responses = _responses(fits, horizon)
    covariances = {group: fit.step(horizon).response_covariance for group, fit in fits.items()}
    errors = tree.standard_errors(responses, covariances)
    tables = []
    for kind, values in tree.elasticities(responses).items():
        table = _by_period(PREFIXES[horizon] + kind, values, tree.goods).drop("period")
        tables.append(table.with_columns(standard_error=errors[kind].ravel()))
    return pl.concat(tables)


def _by_period(kind: str, values: Floats, goods: list[str]) -> pl.DataFrame:
    """Return as rows the elasticities that are periods by goods, or periods by goods by prices."""
    indices = np.indices(values.shape).reshape(values.ndim, -1)
    names = pl.Series(goods)
    return pl.select(
        kind=pl.lit(kind),
        good=names.gather(indices[1]),
        other=names.gather(indices[2]) if values.ndim == 3 else pl.lit(None, pl.String),
        period=pl.Series(indices[0] + 1),
        value=pl.Series(values.ravel()),
    )


def _parameters_table(
    tree: BudgetTree, fits: Mapping[Branch, GroupFit], covariates: tuple[str, ...]
) -> pl.DataFrame:
    """Return every group's coefficients, and each good's last share of the whole budget."""
    rows = [row for fit in fits.values() for row in _coefficients(fit, covariates)]
    for good, share in zip(tree.goods, tree.shares, strict=True):
        rows.append(EstimateRow("share", good, None, share))
    return estimates_table("parameter", rows)


def _coefficients(fit: GroupFit, covariates: tuple[str, ...]) -> Iterator[EstimateRow]:
    """Yield the coefficients of a group's two steps, under the paper's symbols."""
    members = [member.name for member in fit.group.members]
    # Each regressor has a symbol, and may be of a member or a covariate.
    shared: list[tuple[str, str | None]] = [(fit.form.symbol, None)]
    shared += [("s", member) for member in members]
    shared += [("g", covariate) for covariate in covariates]
    long_run = [*shared, ("c", None)]
    short_run = [(PREFIXES["short"] + symbol, other) for symbol, other in shared]
    short_run += [("f", member) for member in members[:-1]]
    for step, regressors in ((fit.long_run, long_run), (fit.short_run, short_run)):
        errors = np.sqrt(np.diag(step.covariance)).reshape(step.coefficients.shape)
        for column, (symbol, other) in enumerate(regressors):
            for row, member in enumerate(members):
                value = step.coefficients[row, column]
                yield EstimateRow(symbol, member, other, value, errors[row, column])


def _note_elasticities(
    series: ConsumptionSeries, long_run: Mapping[str, Floats], groups: int, notes: Notes
) -> None:
    goods = np.array(series.goods)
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
    last_over_mean = series.shares[-1] / series.shares.mean(axis=0)
    shifted = goods[np.abs(np.log(last_over_mean)) > np.log(SHIFTED_SHARE)]
    notes.warn(
        "shifted_shares",
        len(shifted),
        f"The last budget share is under half or over twice its mean for {listed(shifted)}. The"
        " elasticities divide constant coefficients by it, and may mislead. Try later periods.",
    )
    inferior = goods[long_run["income"][0] < 0]
    message = f"Long-run income elasticities are below zero for {listed(inferior)}."
    notes.warn("inferior_goods", len(inferior), f"{message} A trend in tastes can cause that.")
    rising = goods[np.diag(long_run["compensated"][0]) > 1e-9]
    message = f"Compensated demand rises with its own price for {listed(rising)}."
    notes.warn("positive_own_price", len(rising), f"{message} Write impose: negativity.")
