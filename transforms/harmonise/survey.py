"""One survey's `households`, and a budget survey's `expenditures` and `goods`."""

import numpy as np
import polars as pl

from whopays.catalog import Notes, Tables
from whopays.catalog.categories import CATEGORIES, categorise
from whopays.catalog.study import Role
from whopays.catalog.surveys import Survey
from whopays.catalog.tables import conform, schema_of
from whopays.transforms.baskets import positions, positions_of_runs
from whopays.transforms.harmonise.hierarchy import repair_hierarchy
from whopays.transforms.harmonise.members import add_member_counts
from whopays.transforms.harmonise.plausibility import warn_of_incomes, warn_of_spending


def harmonise(survey: Survey, country: str, role: Role, notes: Notes) -> Tables:
    """Rows come out sorted by id, which is why no later result depends on the file's order."""
    households = _households(survey, notes)
    warn_of_incomes(households, notes)
    declared = conform("households", households, country=country, survey=role)
    covariates = households.drop(schema_of("households").names(), strict=False)
    tables = {"households": declared.hstack(covariates)}
    if role == "budget":
        spending, goods = _spending(survey, households["household_id"], notes)
        warn_of_spending(households, spending, notes)
        tables["expenditures"] = conform("expenditures", spending, country=country, survey=role)
        tables["goods"] = conform("goods", goods, country=country)
    return tables


def _households(survey: Survey, notes: Notes) -> pl.DataFrame:
    households = survey.households.with_columns(pl.col("income") * survey.incomes_per_year)
    if survey.incomes_per_year != 1:
        notes.info(
            "income_period",
            len(households),
            f"Households whose income was multiplied by {survey.incomes_per_year:g} to give a"
            " year.",
        )
    if survey.members is not None:
        households = add_member_counts(households, survey.members, notes)
    if "children" not in households.columns:
        households = households.with_columns(children=pl.lit(0.0))
        notes.info(
            "no_children",
            (households["persons"] > 1).sum(),
            "Households of several persons who all count as adults, because the survey has "
            "neither a children column nor members.",
        )
    notes.info(
        "zero_weight",
        (households["weight"] == 0).sum(),
        "Households with a weight of zero. They keep their results, and count in no total.",
    )
    return households.sort("household_id")


def _spending(survey: Survey, ids: pl.Series, notes: Notes) -> tuple[pl.DataFrame, pl.DataFrame]:
    assert survey.expenditures is not None
    rows = survey.expenditures.filter(pl.col("amount") != 0)
    # One whole number for a household and a good sorts many times faster than their two texts.
    key = positions_of_runs(rows["household_id"], ids) * len(survey.codes)
    key += positions(rows["coicop"], pl.Series(sorted(survey.codes), dtype=pl.String))
    order = np.argsort(key, kind="stable")
    if repeated := np.count_nonzero(np.diff(key[order]) == 0):
        # A running sum adds in the sorted order, on any number of threads.
        rows = (
            rows[np.lexsort((rows["amount"].to_numpy(), key))]
            .group_by("household_id", "coicop", maintain_order=True)
            .agg(pl.col("amount").cum_sum().last())
        )
        notes.warn(
            "repeated_purchase",
            repeated,
            "Rows that repeat a household's code. They were added up, as separate purchases.",
        )
    else:
        rows = rows[order]
    if survey.amounts_per_year != 1:
        rows = rows.with_columns(pl.col("amount") * survey.amounts_per_year)
        notes.info(
            "spending_period",
            len(survey.households),
            f"Households whose spending was multiplied by {survey.amounts_per_year:g} to give a"
            " year.",
        )
    spending, codes = repair_hierarchy(rows, survey.codes, notes)
    buyers = dict(spending["coicop"].value_counts().iter_rows())
    goods = pl.DataFrame(
        {
            "coicop": codes,
            "category": categorise(codes, CATEGORIES),
            "buyers": [buyers.get(code, 0) for code in codes],
        }
    )
    return spending, goods
