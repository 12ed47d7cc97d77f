"""What real surveys do to a match."""

import numpy as np
import polars as pl
import pytest
from scipy.spatial.distance import cdist

from whopays.catalog import InputError, Notes
from whopays.catalog.study.schema import Matching
from whopays.transforms.impute.imputation import check_matching, impute_spending
from whopays.transforms.impute.mahalanobis import mahalanobis_coordinates

from studies import budget_survey, counts, harmonised, income_survey

FIRST = pl.int_range(pl.len()) == 0


def matched(budget=None, income=None, seed=0, **settings):
    """Return the matches, and the count of each topic in the notes."""
    budget = harmonised(budget_survey() if budget is None else budget, "budget").as_budget_survey()
    households = harmonised(income_survey() if income is None else income, "income").households
    notes = Notes("impute")
    matching = Matching.model_validate(settings)
    check_matching(budget, households, matching, notes)
    matches = impute_spending(budget, households, matching, seed, "XA", notes).matches
    assert len(matches) == len(households)
    assert matches["distance"].is_finite().all()
    return matches, counts(notes)


def both(*columns, **named):
    """Return a budget survey and an income survey, with the same columns added."""
    return [survey.with_columns(*columns, **named) for survey in (budget_survey(), income_survey())]


def assert_same(left, right):
    assert left["donor_id"].to_list() == right["donor_id"].to_list()
    np.testing.assert_allclose(left["distance"], right["distance"], rtol=1e-6)


@pytest.mark.parametrize("singular", [False, True])
def test_the_coordinates_give_the_mahalanobis_distance(singular):
    rng = np.random.default_rng(0)
    points = rng.normal(size=(90, 3)) @ rng.normal(size=(3, 3)) * [1, 1e-4, 1e3]
    expected = cdist(points[:50], points[50:], "mahalanobis", VI=np.linalg.inv(np.cov(points.T)))
    if singular:
        points = np.column_stack([points, points[:, 0] - points[:, 2], np.full(90, 0.1)])
    coordinates = mahalanobis_coordinates(points[:50], points[50:])
    distances = cdist(coordinates.donors, coordinates.recipients)
    np.testing.assert_allclose(distances, expected, rtol=1e-8)
    assert coordinates.singular_directions == (2 if singular else 0)


def test_a_survey_matched_to_itself_gets_its_own_spending():
    survey = budget_survey().filter(pl.col("income") > 100)
    matches, _ = matched(survey, survey, income_floor=1)
    assert (matches["household_id"] == matches["donor_id"]).all()
    assert (matches["distance"] == 0).all()
    assert (matches["scale"] == 1).all()


def test_collinear_and_constant_covariates_change_nothing():
    surveys = both(adults=pl.col("persons") - pl.col("children"), year=2020)
    matches, noted = matched(*surveys, covariates=["persons", "children", "adults", "year"])
    assert noted["collinear"] == 2
    assert_same(matches, matched(covariates=["persons", "children"])[0])


def test_a_level_that_no_donor_has_is_matched_alike_whatever_its_name():
    income = income_survey().with_columns(
        region=pl.when(FIRST).then(pl.lit("islands")).otherwise("region")
    )
    matches, noted = matched(income=income.filter(pl.col("region") != "coast"))
    assert noted["level_without_donors"] == 1
    assert noted["level_without_recipients"] == (budget_survey()["region"] == "coast").sum()
    renamed = pl.col("region").replace("capital", "zone")  # another level is now the reference
    again, _ = matched(
        budget_survey().with_columns(renamed),
        income.filter(pl.col("region") != "coast").with_columns(renamed),
    )
    assert_same(matches, again)


def test_codes_match_however_they_are_padded():
    codes = {"capital": "1", "coast": "2", "uplands": "10"}
    budget, income = both(pl.col("region").replace(codes))
    assert_same(
        matched(budget, income.with_columns(pl.col("region").str.zfill(2)))[0], matched()[0]
    )


def test_a_missing_number_is_counted():
    _, noted = matched(*both(employed=pl.when(~FIRST).then("employed")))
    assert noted["missing_covariate"] in (1, 2)


def test_unbought_categories_and_duplicates_of_others():
    budget = budget_survey().select(
        pl.exclude("^x.*$"), x01="x01113", x08=pl.col("x01113") * 2, x10=0
    )
    _, noted = matched(budget, min_pseudo_r2=-5)
    assert (noted["category_unbought"], noted["singular_covariance"]) == (18, 1)


def test_with_no_category_passing_the_covariates_are_matched():
    budget, income = (survey.filter(pl.col("income") > 100) for survey in both())
    matches, noted = matched(
        budget, income, min_pseudo_r2=1, covariates=["persons"], income_floor=1
    )
    assert noted["no_category_used"] == 20
    points = [
        survey.select(pl.col("income").log(), "persons").to_numpy() for survey in (income, budget)
    ]
    expected = cdist(*points, "mahalanobis", VI=np.linalg.inv(np.cov(np.vstack(points).T)))
    np.testing.assert_allclose(matches["distance"], expected.min(axis=1), rtol=1e-8)


@pytest.mark.parametrize("donors", [1, 2, 5])
def test_very_few_donors(donors):
    matches, _ = matched(budget_survey().head(donors))
    assert matches["donor_id"].n_unique() == donors


def test_identical_donors_are_drawn_by_the_seed():
    budget = budget_survey().with_columns(income=pl.col("income").round_sig_figs(1))
    draws = [matched(budget, seed=seed, covariates=[])[0] for seed in (0, 0, 1)]
    assert draws[0].equals(draws[1])
    assert (draws[0]["donor_id"] != draws[2]["donor_id"]).mean() > 0.5
    assert draws[0]["distance"].equals(draws[2]["distance"])


def test_one_wild_recipient_does_not_own_the_distance():
    income = income_survey().with_columns(persons=pl.when(FIRST).then(900).otherwise("persons"))
    assert matched(income=income)[1]["fitted_share_capped"] == 1


def test_monthly_against_yearly_incomes_get_a_warning():
    assert (
        "incomes_differ" in matched(income=income_survey().with_columns(pl.col("income") / 12))[1]
    )


def test_refusals():
    with pytest.raises(InputError, match="no donor"):
        matched(budget_survey().with_columns(income=50))
    with pytest.raises(InputError, match="share no value"):
        matched(income=income_survey().with_columns(region=pl.lit("ES1")))
    surveys = both(
        employed=pl.when(FIRST).then(pl.lit("two")).otherwise(pl.col("employed").cast(pl.String))
    )
    with pytest.raises(InputError, match="mostly numbers"):
        matched(budget_survey(), surveys[1])
    assert (
        matched(budget_survey(), surveys[1], categorical=["employed"])[1]["level_without_donors"]
        >= 1
    )
