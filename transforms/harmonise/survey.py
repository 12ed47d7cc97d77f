"""One survey's `households`, and a budget survey's spending and `goods`."""

from dataclasses import replace

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.catalog.reference.categories import CATEGORIES, categorise
from whopays.catalog.reference.classifications import ClassificationName, in_divisions_of_1999
from whopays.catalog.study.schema import Uprating
from whopays.catalog.study.sources import Role, SurveySource
from whopays.catalog.tables.schemas import conform, schema_of
from whopays.catalog.tables.surveys import COMPANY_CAR, Survey
from whopays.kernels import Floats
from whopays.transforms.harmonise.goods import check_classification, split_aggregates
from whopays.transforms.harmonise.hierarchy import repair_hierarchy
from whopays.transforms.harmonise.members import add_member_counts
from whopays.transforms.harmonise.plausibility import warn_of_incomes, warn_of_spending
from whopays.transforms.harmonise.uprating import Years, income_factor, price_factors
from whopays.transforms.households.baskets import spending_tables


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
    households = households.sort("household_id").with_columns(_money(households) * factor)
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
        assert survey.spending is not None
        if name:
            check_classification(sorted(survey.spending), name, notes)
        spending = repair_hierarchy(survey.spending, notes, source.split)
        spending = split_aggregates(spending, source.split, notes)
        order = survey.households["household_id"].arg_sort().to_numpy()
        codes, baskets = list(spending), np.array(list(spending.values())).T[order]
        baskets *= _periods_of_spending(survey, notes)
        if uprating:
            baskets *= list(price_factors(uprating, years, codes, name, notes).values())
        baskets *= rate
        warn_of_spending(households["income"].to_numpy(), baskets, codes, notes)
        tables |= spending_tables(baskets, households["household_id"], pl.Series(codes), **labels)
        tables["goods"] = conform("goods", _goods(baskets, codes, name), country=labels["country"])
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
    members, spending, rows = survey.members, survey.spending, ~lacking.to_numpy()
    return replace(
        survey,
        households=kept,
        members=None if members is None else members.join(kept, on="household_id", how="semi"),
        spending=spending and {code: own[rows] for code, own in spending.items()},
    )


def _goods(baskets: Floats, codes: list[str], name: ClassificationName | None) -> pl.DataFrame:
    categories = categorise(in_divisions_of_1999(codes, name), CATEGORIES)
    buyers = np.count_nonzero(baskets, axis=0)
    return pl.DataFrame({"coicop": codes, "category": categories, "buyers": buyers})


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
    return households


def _periods_of_spending(survey: Survey, notes: Notes) -> float:
    notes.info(
        "spending_period",
        len(survey.households) * (survey.amounts_per_year != 1),
        f"Households whose spending was multiplied by {survey.amounts_per_year:g} to give a year.",
    )
    return survey.amounts_per_year
