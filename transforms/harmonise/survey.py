"""One survey's `households`, and a budget survey's `expenditures` and `goods`."""

from dataclasses import replace

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.catalog.categories import CATEGORIES, categorise
from whopays.catalog.classifications import ClassificationName, in_divisions_of_1999
from whopays.catalog.sources import Role, SurveySource
from whopays.catalog.study import Uprating
from whopays.catalog.surveys import COMPANY_CAR, Survey
from whopays.catalog.tables import conform, schema_of
from whopays.transforms.baskets import positions, positions_of_runs
from whopays.transforms.harmonise.goods import check_classification, split_aggregates
from whopays.transforms.harmonise.hierarchy import repair_hierarchy
from whopays.transforms.harmonise.members import add_member_counts
from whopays.transforms.harmonise.plausibility import warn_of_incomes, warn_of_spending
from whopays.transforms.harmonise.uprating import Years, income_factor, price_factors


def harmonise(
    survey: Survey,
    source: SurveySource,
    uprating: Uprating | None,
    year: int | None,
    role: Role,
    notes: Notes,
) -> Tables:
    """Rows come out sorted by id, which is why no later result depends on the file's order.

    `year` is that of the taxes.
    """
    labels = {"country": notes.country or "", "survey": role}
    survey = _with_incomes(survey, notes)
    name = source.classification or survey.classification
    years = Years(
        year,
        (uprating and uprating.to) or year,
        source.year or survey.income_year,
        source.year or survey.spending_year,
    )
    rate = source.exchange_rate or 1.0
    message = f"Households whose amounts were multiplied by the exchange rate, {rate:g}."
    notes.info("exchange_rate", len(survey.households) * (rate != 1), message)
    factor = rate * income_factor(uprating, years, len(survey.households), notes)
    households = _households(survey, notes)
    households = households.with_columns(_money(households) * factor)
    warn_of_incomes(households, notes)
    covariates = households.drop(schema_of("households").names(), strict=False)
    about = {"format": source.format, "classification": name if role == "budget" else None}
    about_incomes = {
        "income_year": years.income,
        "income_factor": factor,
        "simulated": survey.is_simulated,
    }
    tables = {
        "households": conform("households", households, **labels).hstack(covariates),
        "surveys": pl.DataFrame([labels | about | about_incomes], schema=schema_of("surveys")),
    }
    if role == "budget":
        if name:
            check_classification(sorted(survey.codes), name, notes)
        spending = _spending(survey, households["household_id"], notes)
        spending, codes = repair_hierarchy(spending, survey.codes, notes, source.split)
        spending, codes = split_aggregates(spending, codes, source.split, notes)
        if uprating:
            factors = price_factors(uprating, years, codes, name, notes)
            spending = spending.with_columns(
                pl.col("amount") * pl.col("coicop").replace_strict(factors)
            )
        spending = spending.with_columns(pl.col("amount") * rate)
        warn_of_spending(households, spending, notes)
        tables["expenditures"] = conform("expenditures", spending, **labels)
        tables["goods"] = conform("goods", _goods(spending, codes, name), country=labels["country"])
    return tables


def _money(households: pl.DataFrame) -> pl.Expr:
    has_cars = households.schema.get(COMPANY_CAR) == pl.Float64
    return pl.col("income", COMPANY_CAR) if has_cars else pl.col("income")


def _with_incomes(survey: Survey, notes: Notes) -> Survey:
    """Without the households that state no income. Readers pass them on only if told to."""
    households = survey.households
    if not (lacking := households["income"].is_null()).any():
        return survey
    kept = households.filter(~lacking)
    if not kept["weight"].sum():
        raise InputError(
            Problem("has no household with an income and a weight. Check the columns.")
        )
    notes.warn(
        "missing_income",
        lacking.sum(),
        "Households left out because they state no income. They have "
        f"{np.average(lacking.to_numpy(), weights=households['weight'].to_numpy()):.1%} of the "
        "weight, which the others' weights do not make up for.",
    )
    members, spending = (
        None if own is None else own.join(kept, on="household_id", how="semi")
        for own in (survey.members, survey.expenditures)
    )
    return replace(survey, households=kept, members=members, expenditures=spending)


def _goods(
    spending: pl.DataFrame, codes: list[str], name: ClassificationName | None
) -> pl.DataFrame:
    buyers = dict(spending["coicop"].value_counts().iter_rows())
    return pl.DataFrame(
        {
            "coicop": codes,
            "category": categorise(in_divisions_of_1999(codes, name), CATEGORIES),
            "buyers": [buyers.get(code, 0) for code in codes],
        }
    )


def _households(survey: Survey, notes: Notes) -> pl.DataFrame:
    households = survey.households
    households = households.with_columns(_money(households) * survey.incomes_per_year)
    if survey.incomes_per_year != 1:
        notes.info(
            "income_period",
            len(households),
            f"Households whose income was multiplied by {survey.incomes_per_year:g} to give a"
            " year.",
        )
    if survey.members is not None:
        households = add_member_counts(households, survey.members, notes, survey.has_exact_ages)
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


def _spending(survey: Survey, ids: pl.Series, notes: Notes) -> pl.DataFrame:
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
    return rows
