"""The steps of the imputation (Capéau et al. 2022, §3.1), and what it says about itself."""

import numpy as np
import polars as pl

from whopays.catalog import Notes, Tables
from whopays.catalog.errors import listed
from whopays.catalog.study.schema import Matching
from whopays.catalog.tables.schemas import conform
from whopays.catalog.tables.surveys import MAX_SHARE
from whopays.kernels import Flags
from whopays.transforms.impute.coefficients import two_part_coefficients
from whopays.transforms.impute.engel import impute_by_engel_curves
from whopays.transforms.impute.match import PAPERS, find_donors
from whopays.transforms.impute.samples import draw_samples
from whopays.transforms.impute.score import best_rule
from whopays.transforms.impute.two_part import Fit, TwoPartModel, fit_two_part_model


def check_matching(budget: Tables, income: Tables, settings: Matching) -> None:
    """Raise what `impute_spending` would refuse, without fitting anything."""
    draw_samples(budget, income, settings, Notes("unrecorded"))


def impute_spending(
    budget: Tables, income: Tables, settings: Matching, seed: int, country: str, notes: Notes
) -> Tables:
    """Give each recipient a donor in `matches` or, under engel, its own `expenditures`."""
    samples = draw_samples(budget, income, settings, notes)
    if settings.method == "engel":
        return impute_by_engel_curves(samples, settings, seed, country, notes)
    notes.info(
        "outlier_share",
        (samples.shares > MAX_SHARE).sum(),
        f"Income shares above {MAX_SHARE:.0%}. They stay in the regressions, but not in the"
        " pseudo-R².",
    )
    model = fit_two_part_model(samples.donors.regressors, samples.shares)
    rule = (
        best_rule(samples, settings, seed, notes)
        if settings.method == "cross_validated"
        else PAPERS
    )
    is_selective = rule.distance == PAPERS.distance
    used = model.pseudo_r2 >= (settings.min_pseudo_r2 if is_selective else -np.inf)
    _note_fits(samples.categories, model, notes)
    if is_selective:
        _note_selection(samples.categories, used, settings.min_pseudo_r2, notes)
    chosen, distance = find_donors(
        model, samples.donors, samples.recipients, rule, settings, seed, notes
    )

    donors = samples.donor_table[chosen]
    matches = samples.recipient_table.select(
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
            "category": samples.categories,
            "buyers": (samples.shares > 0).sum(axis=0),
            "model": [fit.value for fit in model.fits],
            "pseudo_r2": pl.Series(model.pseudo_r2, nan_to_null=True),
            "used": used,
        }
    )
    return {
        "matches": conform("matches", matches, country=country),
        "match_categories": conform("match_categories", categories, country=country),
        "match_coefficients": conform(
            "match_coefficients", two_part_coefficients(model, samples), country=country
        ),
        "rule": pl.DataFrame([rule._asdict()]),
    }


def _note_fits(names: list[str], model: TwoPartModel, notes: Notes) -> None:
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


def _note_selection(names: list[str], used: Flags, threshold: float, notes: Notes) -> None:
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
