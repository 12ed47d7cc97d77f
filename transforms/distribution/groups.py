"""Groups of households: the types of PRICES, and those that a study's covariates define."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from whopays.catalog import Key, Problem
from whopays.catalog.errors import did_you_mean, listed
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.study.schema import EquivalenceScale
from whopays.catalog.tables.schemas import conform
from whopays.catalog.tables.surveys import RANGE, column_name
from whopays.kernels import Flags, Floats
from whopays.transforms.distribution import equivalence_scales, quantiles
from whopays.transforms.households.baskets import Spending

TYPES = ("single", "single with children", "couple", "couple with children", "other")
HALVES = ("below median", "above median")
MOST_LEVELS = 100
NOT_STATED = "not stated"


def household_types(households: pl.DataFrame) -> pl.Series:
    """By the number of members of 14 or over, so that any two of them count as a couple."""
    children = households["children"].to_numpy()
    adults = np.maximum(np.round(households["persons"].to_numpy() - children), 1)
    types = np.where(adults > 2, 4, 2 * (adults - 1) + (children > 0)).astype(np.int64)
    return pl.Series("household_type", TYPES, pl.Enum(TYPES)).gather(types)


def with_groups(households: pl.DataFrame, scale: EquivalenceScale) -> pl.DataFrame:
    """With `equivalence_scale`, `household_type`, and whether income is `above_median`."""
    persons = households["persons"].to_numpy()
    scales = equivalence_scales(persons, households["children"].to_numpy(), scale)
    income = households["income"].to_numpy() / scales
    median = quantiles(income, households["weight"].to_numpy() * persons, [0.5])[0]
    return households.with_columns(
        household_types(households), equivalence_scale=scales, above_median=income > median
    )


def with_covariates(households: pl.DataFrame) -> pl.DataFrame:
    """What a study may name: the survey's columns, and `household_type` if it has none."""
    if "household_type" in households.columns:
        return households
    return households.with_columns(household_types(households))


def has_value(column: pl.Series, values: Sequence[str]) -> Flags:
    """As text in any letter case, as a number, or in a range such as `1 to 3`."""
    numbers = column.cast(pl.String).cast(pl.Float64, strict=False)
    found = column.cast(pl.String).str.to_lowercase().is_in([value.lower() for value in values])
    for value in values:
        bounds = re.fullmatch(RANGE, value)
        low, high = pl.Series(bounds.groups() if bounds else [value] * 2).cast(
            pl.Float64, strict=False
        )
        if low is not None and high is not None:
            found = found.fill_null(False) | numbers.is_between(low, high)
    return found.fill_null(False).to_numpy()


def check_covariates(
    households: pl.DataFrame,
    scenarios: Mapping[str, Scenario],
    groupings: Sequence[str],
    country: str,
) -> list[Problem]:
    """What the study asks of the population's columns."""
    households = with_covariates(households).drop("country", "survey", "household_id")
    problems = []

    def column(name: str, key: Key) -> pl.Series | None:
        if column_name(name) in households.columns:
            return households[column_name(name)]
        hint = (
            did_you_mean(name, households.columns)
            or f" They have {listed(households.columns, 20)}."
        )
        problems.append(
            Problem(f"needs {name}, which the households of {country} lack.{hint}", key=key)
        )
        return None

    for name in groupings:
        if (own := column(name, ("groupings",))) is not None and own.n_unique() > MOST_LEVELS:
            message = (
                f"has {name}, with over {MOST_LEVELS} values in {country}. Recode it into classes."
            )
            problems.append(Problem(message, key=("groupings",)))
    for scenario, settings in scenarios.items():
        if (recycling := settings.recycling) is None:
            continue
        key = ("scenarios", scenario, "recycling")
        tax = column(recycling.tax, (*key, "tax")) if recycling.tax else None
        if tax is not None and (not tax.dtype.is_numeric() or tax.has_nulls()):
            message = f"is {recycling.tax}, which is not a number for every household of {country}."
            problems.append(Problem(message, key=(*key, "tax")))
        for name, values in (recycling.target.where if recycling.target else {}).items():
            own = column(name, where := (*key, "target", "where", name))
            if own is not None and (unmet := [v for v in values if not has_value(own, [v]).any()]):
                message = (
                    f"has {listed(unmet)}, which no household of {country} has. Correct it, or give"
                    " a range such as 1 to 3."
                )
                problems.append(Problem(message, key=where))
    return problems


def as_levels(values: pl.Series) -> pl.Series:
    """An enum of the values as text, in their own order."""
    levels, text = (
        own.cast(pl.String).str.strip_suffix(".0").fill_null(NOT_STATED)
        for own in (values.unique().sort(nulls_last=True), values)
    )
    return text.cast(pl.Enum(levels.unique(maintain_order=True)))


def group_budgets(
    groupings: Mapping[str, pl.Series],
    weights: Floats,
    spending: Spending,
    goods: pl.Series,
    country: str,
) -> pl.DataFrame:
    """Each good's share in all that a group of households spends."""
    labels, shares = [], []
    for name, values in groupings.items():
        text = as_levels(values)
        codes = text.to_physical().to_numpy()
        members = (codes == np.unique(codes)[:, None]) & (weights > 0)
        by_level = spending.by_good(weights * members)
        for level, is_in, spent in zip(text.unique().sort(), members, by_level, strict=True):
            if spent.sum() > 0:
                labels.append((name, level, is_in.sum()))
                shares.append(spent / spent.sum())
    groups = pl.DataFrame(labels, ["grouping", "level", "sample"], orient="row")
    table = groups.join(goods.to_frame(), how="cross", maintain_order="left_right")
    return conform(
        "group_budgets", table.with_columns(budget_share=np.ravel(shares)), country=country
    )
