"""The regressors that donors and recipients share (Capéau et al. 2022, §3.2.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import did_you_mean, listed, refuse
from whopays.catalog.study.schema import Matching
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
from whopays.transforms.households.baskets import positions

MAX_LEVELS = 200
COLLINEAR = 1e-7  # what may be left of a regressor, relative to its size, beside the earlier ones
INCOME_TERMS = ("log income", "log income squared", "log income cubed")

_SIZES = ("persons", "children")
_NOT_COVARIATES = {*schema_of("households"), COMPANY_CAR, PSU} - set(_SIZES)


@dataclass(frozen=True)
class Regressors:
    """Columns without a constant, of full rank among the donors."""

    names: list[str]
    donors: Floats
    recipients: Floats
    covariates: list[str]  # the columns behind them, besides income
    categorical: list[str]  # those of them that became dummies


def build_regressors(
    donors: pl.DataFrame,
    recipients: pl.DataFrame,
    settings: Matching,
    notes: Notes,
    also: Sequence[str] = (),
) -> Regressors:
    """A cubic in log income, numbers as they are, and a dummy for each level of text.

    The columns in `also` join the default covariates, where both surveys have them.
    """
    logs = np.log(np.concatenate([donors["income"].to_numpy(), recipients["income"].to_numpy()]))
    logs -= logs[: len(donors)].mean()
    columns = dict(zip(INCOME_TERMS, (logs, logs * logs, logs * logs * logs), strict=True))
    problems: list[Problem] = []
    covariates = _choose(donors, recipients, settings, also, notes, problems)
    dummied = []
    categorical = {"region", *(column_name(name) for name in settings.categorical)}
    for name in covariates:
        try:
            if name in categorical or not _is_numeric(donors[name], recipients[name]):
                dummied.append(name)
                columns |= _dummies(donors[name], recipients[name], notes)
            else:
                columns |= _numbers(donors[name], recipients[name], notes)
        except InputError as error:
            problems += error.problems
    refuse(problems)
    matrix = np.column_stack(list(columns.values()))
    kept = independent_columns(matrix[: len(donors)])
    names = list(columns)
    dropped = [name for j, name in enumerate(names) if j not in kept]
    notes.info(
        "covariates", 1 + len(covariates), f"Covariates: {', '.join(['income', *covariates])}."
    )
    notes.info(
        "collinear",
        len(dropped),
        "Regressors left out, because among the donors they are constant or follow from the "
        f"others: {listed(dropped)}.",
    )
    matrix = matrix[:, kept]
    return Regressors(
        [names[j] for j in kept], matrix[: len(donors)], matrix[len(donors) :], covariates, dummied
    )


def _problem(message: str) -> Problem:
    return Problem(message, key=("matching", "covariates"))


def _choose(
    donors: pl.DataFrame,
    recipients: pl.DataFrame,
    settings: Matching,
    also: Sequence[str],
    notes: Notes,
    problems: list[Problem],
) -> list[str]:
    """The study's covariates, or else those of Appendix D that both surveys have."""
    offered = {
        survey: [
            column.name
            for column in households
            if column.name not in _NOT_COVARIATES and column.null_count() < len(column)
        ]
        for survey, households in (("budget", donors), ("income", recipients))
    }
    shared = [name for name in offered["budget"] if name in offered["income"]]
    if settings.covariates is None:
        sizes = () if set(AGE_BANDS) <= set(shared) else _SIZES
        chosen = [
            name for name in dict.fromkeys((*sizes, *REPORT_COVARIATES, *also)) if name in shared
        ]
        unused = [name for name in shared if name not in chosen and name not in _SIZES]
        notes.info(
            "unused_covariates",
            len(unused),
            f"Columns of both surveys that matching.covariates could add: {listed(unused)}.",
        )
    else:
        named = dict.fromkeys(column_name(name) for name in settings.covariates)
        chosen = [name for name in named if name in shared]
        for name in (name for name in named if name not in (*shared, "income")):
            lacking = [survey for survey, names in offered.items() if name not in names]
            problems.append(
                _problem(
                    f"names {name}, which is missing or empty in the {' and the '.join(lacking)} "
                    f"survey.{did_you_mean(name, shared)} Both surveys have {listed(shared, 30)}."
                )
            )
    for name in settings.categorical:
        if column_name(name) not in chosen:
            message = f"names {name}, which is not a covariate.{did_you_mean(name, chosen)}"
            problems.append(
                Problem(f"{message} Add it to covariates.", key=("matching", "categorical"))
            )
    return chosen


def _is_numeric(donors: pl.Series, recipients: pl.Series) -> bool:
    """Refuses text among numbers, which as dummies would silently be another model."""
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
                key=("matching", "covariates"),
                cell=words[0],
            )
        )
    return False


def _numbers(donors: pl.Series, recipients: pl.Series, notes: Notes) -> dict[str, Floats]:
    values = pl.concat([donors, recipients]).to_numpy().copy()
    missing = np.isnan(values)
    if not missing.any():
        return {donors.name: values}
    values[missing] = np.nanmean(values[: len(donors)])
    notes.warn(
        "missing_covariate",
        missing.sum(),
        f"Households with no {donors.name}. They were matched at the donors' mean, with a dummy.",
    )
    return {donors.name: values, f"{donors.name} {NOT_STATED}": missing.astype(np.float64)}


def levels_of(values: pl.Series) -> pl.Series:
    """Text in which 1, 1.0 and 01 are one level, as are North and north."""
    text = values.cast(pl.String).fill_null(NOT_STATED)
    spellings = text.unique()
    levels = spellings.str.to_lowercase().str.replace(r"^0*(\d+)(\.0+)?$", "${1}")
    return levels.gather(positions(text, spellings))


def _dummies(donors: pl.Series, recipients: pl.Series, notes: Notes) -> dict[str, Floats]:
    name = donors.name
    theirs, ours = levels_of(donors), levels_of(recipients)
    levels = sorted(theirs.unique())
    if len(levels) > MAX_LEVELS:
        raise InputError(
            _problem(
                f"has {name}, with {len(levels):,} levels. Group them into at most {MAX_LEVELS}."
            )
        )
    if not (set(levels) & set(ours.unique())) - {NOT_STATED}:
        raise InputError(
            _problem(
                f"has {name}, for which the two surveys share no value. Code it alike in both, "
                "or list the covariates without it."
            )
        )
    unseen = ~ours.is_in(levels).to_numpy()
    notes.info(
        "missing_covariate",
        donors.null_count() + recipients.null_count(),
        f"Households with no {name}, which counts as a level of its own.",
    )
    notes.warn(
        "level_without_donors",
        unseen.sum(),
        f"Recipients whose {name} no donor has. They were matched at the donors' average {name}.",
    )
    notes.info(
        "level_without_recipients",
        (~theirs.is_in(ours.unique().implode())).sum(),
        f"Donors whose {name} no recipient has. They stay donors.",
    )
    dummies = {}
    for level in levels[1:]:
        among_donors = (theirs == level).to_numpy()
        among_recipients = np.where(unseen, among_donors.mean(), (ours == level).to_numpy())
        dummies[f"{name} {level}"] = np.concatenate([among_donors, among_recipients])
    return dummies


def independent_columns(matrix: Floats) -> list[int]:
    """The columns that add something to a constant and the columns before them (Gram-Schmidt)."""
    basis = np.empty((matrix.shape[1] + 1, len(matrix)))
    basis[0] = 1 / np.sqrt(len(matrix))
    kept: list[int] = []
    for j, column in enumerate(matrix.T):
        earlier, rest = basis[: len(kept) + 1], column
        for _ in range(2):  # once more removes the rounding of the first pass
            rest = rest - (earlier @ rest) @ earlier
        # Log income is centred, so where all incomes are equal it is nothing but rounding.
        if np.linalg.norm(rest) > max(COLLINEAR * float(np.linalg.norm(column)), 1e-10):
            kept.append(j)
            basis[len(kept)] = rest / np.linalg.norm(rest)
    return kept
