"""The steps of the match (Capéau et al. 2022, §3.1)."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.catalog.categories import CATEGORIES, categorise
from whopays.catalog.problems import listed
from whopays.catalog.study import Matching
from whopays.catalog.surveys import MAX_SHARE, MIN_INCOME
from whopays.catalog.tables import conform
from whopays.kernels import Flags, Floats, nearest_donors
from whopays.transforms.baskets import basket_matrix
from whopays.transforms.distribution import quantiles
from whopays.transforms.impute.covariates import INCOME_TERMS, Regressors, build_regressors
from whopays.transforms.impute.distance import whiten
from whopays.transforms.impute.two_part import Fit, TwoPartModel, fit_two_part_model

# Median incomes further apart than this suggest that one survey's period or currency is wrong.
INCOME_RATIO = 2.5


@dataclass(frozen=True)
class _Samples:
    eligible: Flags  # which of the budget survey's households are donors
    donors: pl.DataFrame
    recipients: pl.DataFrame  # with incomes raised to the floor
    regressors: Regressors


def check_matching(budget: Tables, income: Tables, settings: Matching) -> None:
    """Raise what `match` would refuse, without fitting anything."""
    _samples(budget, income, settings, Notes("unrecorded"))


def match(
    budget: Tables, income: Tables, settings: Matching, seed: int, country: str, notes: Notes
) -> Tables:
    """Give each recipient the donor with the closest fitted income shares."""
    samples = _samples(budget, income, settings, notes)
    names, shares = _category_shares(budget, samples, settings, notes)
    model = fit_two_part_model(samples.regressors.donors, shares)
    used = model.pseudo_r2 >= settings.min_pseudo_r2
    _note_fits(names, model, used, settings.min_pseudo_r2, notes)
    features = _features(model, used, samples.regressors, notes)
    nearest, distance = nearest_donors(*whiten(*features, notes), seed)

    donors = samples.donors[nearest]
    matches = samples.recipients.select(
        "household_id",
        donor_id=donors["household_id"],
        distance=pl.Series(distance),
        scale=pl.col("income") / donors["income"],
    )
    notes.info(
        "donors_used",
        matches["donor_id"].n_unique(),
        f"Donors used, of {len(samples.donors):,}, for {len(matches):,} recipients.",
    )
    categories = pl.DataFrame(
        {
            "category": names,
            "buyers": (shares > 0).sum(axis=0),
            "model": [fit.value for fit in model.fits],
            "pseudo_r2": pl.Series(model.pseudo_r2, nan_to_null=True),
            "used": used,
        }
    )
    return {
        "matches": conform("matches", matches, country=country),
        "match_categories": conform("match_categories", categories, country=country),
    }


def _samples(budget: Tables, income: Tables, settings: Matching, notes: Notes) -> _Samples:
    households, recipients = budget["households"], income["households"]
    refunded = budget["expenditures"].filter(pl.col("amount") < 0)["household_id"]
    negative = households["household_id"].is_in(refunded.implode())
    poor = households["income"] <= MIN_INCOME
    notes.info(
        "donor_negative_spending",
        negative.sum(),
        "Households with negative spending on some good, which are not donors.",
    )
    notes.info(
        "donor_low_income",
        poor.sum(),
        f"Households with an income of at most {MIN_INCOME:g} a year, which are not donors.",
    )
    eligible = ~(negative | poor)
    donors = households.filter(eligible)
    if donors.is_empty():
        raise InputError(
            Problem(
                "has no donor: every household has negative spending, or an income of at most "
                f"{MIN_INCOME:g} a year. Check the income's column, unit and period.",
                key=("budget_survey",),
            )
        )
    _compare_incomes(donors["income"], recipients["income"], notes)
    floor = settings.income_floor or float(
        quantiles(donors["income"].to_numpy(), np.ones(len(donors)), [0.01])[0]
    )
    source = "matching.income_floor" if settings.income_floor else "the donors' first percentile"
    notes.info(
        "income_floor",
        (recipients["income"] < floor).sum(),
        f"Recipients with an income below {source}. They were matched, and their spending "
        "imputed, as if they had that income.",
    )
    recipients = recipients.with_columns(pl.col("income").clip(lower_bound=floor))
    regressors = build_regressors(donors, recipients, settings, notes)
    return _Samples(eligible.to_numpy(), donors, recipients, regressors)


def _compare_incomes(donors: pl.Series, recipients: pl.Series, notes: Notes) -> None:
    ratio = float(np.median(recipients.to_numpy()) / np.median(donors.to_numpy()))
    if not 1 / INCOME_RATIO < ratio < INCOME_RATIO:
        notes.warn(
            "incomes_differ",
            len(recipients),
            f"Recipients whose median income is {ratio:.3g} times the donors'. Check each "
            "survey's period and currency.",
        )


def _category_shares(
    budget: Tables, samples: _Samples, settings: Matching, notes: Notes
) -> tuple[list[str], Floats]:
    """Equations (1)-(2): each donor's income share of each category."""
    categories = settings.categories or CATEGORIES
    goods = budget["goods"]["coicop"].to_list()
    assigned = categorise(goods, categories)
    outside = [good for good, name in zip(goods, assigned, strict=True) if name is None]
    notes.info(
        "good_in_no_category",
        len(outside),
        f"Goods in no category. They are imputed, but enter no regression: {listed(outside)}.",
    )
    membership = np.array([[own == name for name in categories] for own in assigned], np.float64)
    spending = (basket_matrix(budget) @ membership)[samples.eligible]
    shares = spending / samples.donors["income"].to_numpy()[:, None]
    notes.info(
        "outlier_share",
        (shares > MAX_SHARE).sum(),
        f"Income shares above {MAX_SHARE:.0%}. They stay in the regressions, but not in the"
        " pseudo-R².",
    )
    return list(categories), shares


def _note_fits(
    names: list[str], model: TwoPartModel, used: Flags, threshold: float, notes: Notes
) -> None:
    explanations = {
        Fit.NOBODY: ("category_unbought", "Categories that no donor buys, which were not fitted"),
        Fit.TOO_FEW: (
            "category_few_buyers",
            "Categories with no more buyers than coefficients, which were not fitted",
        ),
        Fit.PENALISED: (
            "separation",
            (
                "Categories in which covariates tell some buyers from non-buyers perfectly, so that"
                " the probit has no maximum. It was fitted with a weak penalty"
            ),
        ),
    }
    for fit, (topic, explanation) in explanations.items():
        found = [name for name, own in zip(names, model.fits, strict=True) if own == fit]
        notes.info(topic, len(found), f"{explanation}: {listed(found, 20)}.")
    kept = [name for name, is_used in zip(names, used, strict=True) if is_used]
    notes.info(
        "categories_used",
        len(kept),
        f"Categories, of {len(names)}, with a pseudo-R² of at least {threshold:g}: "
        f"{listed(kept, 20)}. Only these enter the distance, so the match may flatten "
        "differences between households in the others.",
    )
    if not kept:
        notes.warn(
            "no_category_used",
            len(names),
            f"Categories, none of which has a pseudo-R² of {threshold:g}. Households were matched "
            "on the Mahalanobis distance between their log incomes and covariates instead.",
        )


def _features(
    model: TwoPartModel, used: Flags, regressors: Regressors, notes: Notes
) -> tuple[Floats, Floats]:
    """What the distance compares: the fitted shares of the used categories, if there are any."""
    if not used.any():
        linear = [name not in INCOME_TERMS[1:] for name in regressors.names]
        return regressors.donors[:, linear], regressors.recipients[:, linear]
    donors = model.predict(regressors.donors, used)
    recipients = model.predict(regressors.recipients, used)
    # Far outside the donors' range the cubic can explode, and one recipient would then own the
    # covariance, and so spoil everybody's match.
    ceiling = np.maximum(donors.max(axis=0), MAX_SHARE)
    notes.warn(
        "fitted_share_capped",
        (recipients > ceiling).any(axis=1).sum(),
        f"Recipients with a fitted share above {MAX_SHARE:.0%} and above every donor's. For the "
        "distance it was capped there. Their income or covariates are far from any donor's.",
    )
    return donors, np.minimum(recipients, ceiling)
