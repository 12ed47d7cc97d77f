"""This module builds the regressors that donors and recipients share.

They follow Capéau et al. (2022), §3.2.2 and Appendix D.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import did_you_mean, listed, refuse
from whopays.catalog.study.schema import Matching
from whopays.catalog.tables.levels import levels_of
from whopays.catalog.tables.schemas import schema_of
from whopays.catalog.tables.surveys import (
    AGE_BANDS,
    COMPANY_CAR,
    NOT_STATED,
    PSU,
    REPORT_COVARIATES,
    column_name,
)
from whopays.kernels import Floats

MAX_LEVELS = 200
COLLINEAR = 1e-7  # what may be left of a regressor, relative to its size, beside the earlier ones
INCOME_TERMS = ("log income", "log income squared", "log income cubed")

_SIZES = ("persons", "children")
_NOT_COVARIATES = {*schema_of("households"), COMPANY_CAR, PSU} - set(_SIZES)
_COVARIATES_KEY = ("matching", "covariates")

# Regressors by name. Each holds the donors' values, and then the recipients'.
_PooledColumns: TypeAlias = dict[str, Floats]


@dataclass(frozen=True)
class Covariate:
    """This is a column of both surveys that became regressors, with the gaps that it had."""

    name: str
    is_categorical: bool  # whether it became dummies
    missing: int  # households of either survey that have no value
    recipients_without_donors: int = 0  # whose level no donor has
    donors_without_recipients: int = 0  # whose level no recipient has


@dataclass(frozen=True)
class Regressors:
    """These are both surveys' regressors. They have no constant, and full rank among the donors."""

    names: list[str]
    donors: Floats
    recipients: Floats
    covariates: list[Covariate]  # the columns behind them, besides income
    unused: list[str]  # columns of both surveys that the default covariates leave out
    collinear: list[str]  # regressors that were dropped, to keep the rank full
    recipients_without_children: int  # of several persons, if only donors have any children
    is_children_left_out: bool  # of the default covariates, because only donors have any


def build_regressors(
    donors: pl.DataFrame,
    recipients: pl.DataFrame,
    settings: Matching,
    extra_defaults: Sequence[str] = (),
) -> Regressors:
    """Return a cubic in log income, numbers as they are, and a dummy for each level of text.

    The columns in `extra_defaults` join the default covariates, where both surveys have them.
    """
    in_budget = _possible_covariates(donors)
    in_income = _possible_covariates(recipients)
    shared = [name for name in in_budget if name in in_income]
    problems: list[Problem] = []
    unused = []
    is_children_left_out = False
    if settings.covariates is None:
        chosen = _default_covariates(shared, extra_defaults)
        is_children_left_out = bool(_count_without_children(donors, recipients, chosen))
        if is_children_left_out:
            chosen.remove("children")
        unused = [name for name in shared if name not in chosen and name not in _SIZES]
    else:
        named = list(dict.fromkeys(map(column_name, settings.covariates)))
        chosen = [name for name in named if name in shared]
        problems += _absent_covariates(named, in_budget, in_income)
    problems += _absent_categoricals(settings.categorical, chosen)

    columns = _income_terms(donors["income"], recipients["income"])
    categorical = {"region", *map(column_name, settings.categorical)}
    covariates = []
    for name in chosen:
        try:
            if name not in categorical and _is_numeric(donors[name], recipients[name]):
                covariate, new_columns = _numeric_columns(donors[name], recipients[name])
            else:
                covariate, new_columns = _dummy_columns(donors[name], recipients[name])
        except InputError as error:
            problems += error.problems
        else:
            covariates.append(covariate)
            columns |= new_columns
    refuse(problems)

    names = list(columns)
    matrix = np.column_stack(list(columns.values()))
    kept = independent_columns(matrix[: len(donors)])
    matrix = matrix[:, kept]
    return Regressors(
        names=[names[column] for column in kept],
        donors=matrix[: len(donors)],
        recipients=matrix[len(donors) :],
        covariates=covariates,
        unused=unused,
        collinear=[name for column, name in enumerate(names) if column not in kept],
        recipients_without_children=_count_without_children(donors, recipients, chosen),
        is_children_left_out=is_children_left_out,
    )


def only_one_has_children(first: pl.DataFrame, second: pl.DataFrame) -> bool:
    """Return whether just one survey has children. One without that column was given zeros."""
    return bool(first["children"].sum()) != bool(second["children"].sum())


def _count_without_children(
    donors: pl.DataFrame, recipients: pl.DataFrame, covariates: Sequence[str]
) -> int:
    """Count the recipients of several persons, if only donors have the covariate `children`."""
    if "children" not in covariates or recipients["children"].sum() or not donors["children"].sum():
        return 0
    return int((recipients["persons"] > 1).sum())


def note_regressors(regressors: Regressors, notes: Notes) -> None:
    """Note the covariates, how their gaps were filled, and what was left out."""
    notes.info(
        "unused_covariates",
        len(regressors.unused),
        f"Columns of both surveys that matching.covariates could add: {listed(regressors.unused)}.",
    )
    for covariate in regressors.covariates:
        _note_gaps(covariate, notes)
    names = ["income", *(covariate.name for covariate in regressors.covariates)]
    notes.info("covariates", len(names), f"Covariates: {', '.join(names)}.")
    notes.info(
        "covariate_left_out",
        regressors.is_children_left_out,
        "The income survey shows no children, so they are no covariate. The match goes by persons.",
    )
    notes.warn(
        "children_unmatched",
        regressors.recipients_without_children,
        "Recipients of several persons who were matched as adults. The income survey shows no "
        "children, and the budget survey does. Give it a column children, or list "
        "matching.covariates without that name.",
    )
    notes.info(
        "collinear",
        len(regressors.collinear),
        "Regressors left out, because among the donors they are constant or follow from the "
        f"others: {listed(regressors.collinear)}.",
    )


def independent_columns(matrix: Floats) -> list[int]:
    """Return the columns that add something to a constant and the columns before them.

    This is Gram-Schmidt: a column stays if enough is left after projecting it on the earlier ones.
    """
    basis = np.empty((matrix.shape[1] + 1, len(matrix)))
    basis[0] = 1 / np.sqrt(len(matrix))
    kept: list[int] = []
    for position, column in enumerate(matrix.T):
        earlier = basis[: len(kept) + 1]
        residual = column
        for _ in range(2):  # once more removes the rounding of the first pass
            residual = residual - (earlier @ residual) @ earlier
        size = np.linalg.norm(residual)
        # Log income is centred, so where all incomes are equal it is nothing but rounding.
        if size > max(COLLINEAR * float(np.linalg.norm(column)), 1e-10):
            kept.append(position)
            basis[len(kept)] = residual / size
    return kept


def _possible_covariates(households: pl.DataFrame) -> list[str]:
    return [
        column.name
        for column in households
        if column.name not in _NOT_COVARIATES and column.null_count() < len(column)
    ]


def _default_covariates(shared: list[str], extra_defaults: Sequence[str]) -> list[str]:
    """Return the covariates of Appendix D that both surveys have.

    Without all of its age bands, the numbers of persons and of children stand in for them.
    """
    sizes = () if set(AGE_BANDS) <= set(shared) else _SIZES
    wanted = dict.fromkeys((*sizes, *REPORT_COVARIATES, *extra_defaults))
    return [name for name in wanted if name in shared]


def _absent_covariates(
    named: list[str], in_budget: list[str], in_income: list[str]
) -> list[Problem]:
    """Return a problem for each covariate that the study names, and a survey lacks."""
    offered = {"budget": in_budget, "income": in_income}
    shared = [name for name in in_budget if name in in_income]
    problems = []
    for name in named:
        if name in shared or name == "income":
            continue
        lacking = " and the ".join(survey for survey in offered if name not in offered[survey])
        message = (
            f"names {name}, which is missing or empty in the {lacking} survey."
            f"{did_you_mean(name, shared)} Both surveys have {listed(shared, 30)}."
        )
        problems.append(Problem(message, key=_COVARIATES_KEY))
    return problems


def _absent_categoricals(categorical: Sequence[str], covariates: list[str]) -> list[Problem]:
    """Return a problem for each name under `categorical` that is not a covariate."""
    return [
        Problem(
            f"names {name}, which is not a covariate.{did_you_mean(name, covariates)} Add it to"
            " covariates.",
            key=("matching", "categorical"),
        )
        for name in categorical
        if column_name(name) not in covariates
    ]


def _income_terms(donors: pl.Series, recipients: pl.Series) -> _PooledColumns:
    """Return the first three powers of log income, which is centred on the donors' mean."""
    logs = np.log(np.concatenate([donors.to_numpy(), recipients.to_numpy()]))
    logs -= logs[: len(donors)].mean()
    return dict(zip(INCOME_TERMS, (logs, logs * logs, logs * logs * logs), strict=True))


def _is_numeric(donors: pl.Series, recipients: pl.Series) -> bool:
    """Return whether a covariate is a number in both surveys.

    Some text among numbers is refused, since as dummies they would silently be another model.
    """
    if donors.dtype.is_numeric() and recipients.dtype.is_numeric():
        return True
    values = pl.concat([donors.cast(pl.String), recipients.cast(pl.String)]).drop_nulls()
    words = values.filter(values.cast(pl.Float64, strict=False).is_null())
    if 0 < len(words) < len(values) / 2:
        survey = "budget" if words[0] in donors.cast(pl.String) else "income"
        raise InputError(
            Problem(
                f"has {donors.name}, which is mostly numbers, but text for {len(words):,} "
                f"households, first in the {survey} survey. Correct them, or list {donors.name} "
                "under matching.categorical if its values are codes.",
                key=_COVARIATES_KEY,
                cell=words[0],
            )
        )
    return False


def _numeric_columns(donors: pl.Series, recipients: pl.Series) -> tuple[Covariate, _PooledColumns]:
    """Return a number as it is. A missing one gets the donors' mean, and a dummy."""
    name = donors.name
    values = pl.concat([donors, recipients]).to_numpy().copy()
    is_missing = np.isnan(values)
    columns = {name: values}
    if is_missing.any():
        values[is_missing] = np.nanmean(values[: len(donors)])
        columns[f"{name} {NOT_STATED}"] = is_missing.astype(np.float64)
    return Covariate(name, is_categorical=False, missing=int(is_missing.sum())), columns


def _dummy_columns(donors: pl.Series, recipients: pl.Series) -> tuple[Covariate, _PooledColumns]:
    """Return a dummy for each of the donors' levels but the first.

    A recipient whose level no donor has gets the donors' mean of each dummy.
    """
    name = donors.name
    of_donors, of_recipients = levels_of(donors, recipients)
    levels = sorted(of_donors.unique())
    if len(levels) > MAX_LEVELS:
        message = f"has {name}, with {len(levels):,} levels. Group them into at most {MAX_LEVELS}."
        raise InputError(Problem(message, key=_COVARIATES_KEY))
    shared_levels = set(levels) & set(of_recipients.unique())
    if not shared_levels - {NOT_STATED}:
        message = (
            f"has {name}, for which the two surveys share no value. Code it alike in both, or list"
            " the covariates without it."
        )
        raise InputError(Problem(message, key=_COVARIATES_KEY))

    has_no_donor = ~of_recipients.is_in(levels).to_numpy()
    has_no_recipient = ~of_donors.is_in(of_recipients.unique().implode())
    dummies = {}
    for level in levels[1:]:
        donor_dummy = (of_donors == level).to_numpy()
        recipient_dummy = (of_recipients == level).to_numpy()
        recipient_dummy = np.where(has_no_donor, donor_dummy.mean(), recipient_dummy)
        dummies[f"{name} {level}"] = np.concatenate([donor_dummy, recipient_dummy])
    covariate = Covariate(
        name,
        is_categorical=True,
        missing=donors.null_count() + recipients.null_count(),
        recipients_without_donors=int(has_no_donor.sum()),
        donors_without_recipients=int(has_no_recipient.sum()),
    )
    return covariate, dummies


def _note_gaps(covariate: Covariate, notes: Notes) -> None:
    name = covariate.name
    if not covariate.is_categorical:
        notes.warn(
            "missing_covariate",
            covariate.missing,
            f"Households with no {name}. They were matched at the donors' mean, with a dummy.",
        )
        return
    notes.info(
        "missing_covariate",
        covariate.missing,
        f"Households with no {name}, which counts as a level of its own.",
    )
    notes.warn(
        "level_without_donors",
        covariate.recipients_without_donors,
        f"Recipients whose {name} no donor has. They were matched at the donors' average {name}.",
    )
    notes.info(
        "level_without_recipients",
        covariate.donors_without_recipients,
        f"Donors whose {name} no recipient has. They stay donors.",
    )
