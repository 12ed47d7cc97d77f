"""The other ways to impute, and the diagnostics, against peers and known populations."""

import numpy as np
import polars as pl
import pytest
import statsmodels.api as sm
from polars.testing import assert_frame_equal
from statsmodels.stats.weightstats import DescrStatsW

from whopays.catalog import InputError
from whopays.transforms.impute.engel import chauvenet

from studies import budget_survey, income_survey, run

COVARIATES = {"covariates": ["persons"]}


def matched(folder, donors=None, recipients=None, **matching):
    donors = budget_survey(600) if donors is None else donors
    return run(
        folder,
        donors,
        income_survey(900) if recipients is None else recipients,
        {"matching": matching},
    )


def coefficients(results, category, equation):
    table = results.match_coefficients.filter(category=category, equation=equation)
    return table["coefficient"].to_numpy(), table["standard_error"].to_numpy()


def centred(*columns):
    matrix = np.column_stack(columns).astype(float)
    return sm.add_constant(matrix - matrix.mean(axis=0))


def assert_fit(found, peer):
    np.testing.assert_allclose(found, [peer.params, peer.bse], rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("method", ["predictive_mean", "cross_validated"])
def test_classes_and_a_cap_hold_together(tmp_path, method):
    results = matched(tmp_path, method=method, classes=["region"], max_reuse=3, neighbours=2)
    regions = results.households.select("survey", "household_id", "region").partition_by(
        "survey", as_dict=True, include_key=False
    )
    pairs = results.matches.join(regions["income",], on="household_id").join(
        regions["budget",], left_on="donor_id", right_on="household_id"
    )
    assert (len(pairs), (pairs["region"] == pairs["region_right"]).all()) == (900, True)
    assert pairs["donor_id"].value_counts()["count"].max() == results.match_reuse["uses"].max() == 3
    assert results.match_reuse["uses"].dot(results.match_reuse["donors"]) == 900


def test_a_cap_or_a_class_that_cannot_be_met_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"max_reuse is 1.*Give 2 or more"):
        matched(tmp_path, max_reuse=1)
    with pytest.raises(InputError, match=r"class with no donor.*uplands"):
        matched(tmp_path, budget_survey().filter(pl.col("region") != "uplands"), classes="region")


@pytest.mark.parametrize(
    "matching", [{"method": "engel"}, {"method": "cross_validated"}, {"neighbours": 5}]
)
def test_the_order_of_rows_changes_no_draw(tmp_path, matching):
    surveys = budget_survey(), income_survey()
    one = matched(tmp_path / "a", *surveys, **matching)
    other = matched(tmp_path / "b", *(survey.reverse() for survey in surveys), **matching)
    for name in ("household_results", "match_scores"):
        assert_frame_equal(one[name], other[name], check_exact=True)


def test_the_two_part_models_table_is_statsmodels(tmp_path):
    donors = budget_survey(600).filter(pl.col("income") > 100)
    results = matched(tmp_path, donors, **COVARIATES)
    logs = np.log(donors["income"].to_numpy())
    logs -= logs.mean()
    x, share = (
        centred(logs, logs**2, logs**3, donors["persons"]),
        (donors["x02201"] / donors["income"]).to_numpy(),
    )
    assert_fit(coefficients(results, "Tobacco", "probit"), sm.Probit(share > 0, x).fit(disp=0))
    assert_fit(
        coefficients(results, "Tobacco", "log share"),
        sm.OLS(np.log(share[share > 0]), x[share > 0]).fit(),
    )


def test_the_engel_curves_are_statsmodels(tmp_path):
    donors = budget_survey(600).filter(pl.col("income") > 100)
    results = matched(
        tmp_path, donors, donors.drop("^x.*$"), method="engel", income_floor=1, **COVARIATES
    )
    total = donors.select(pl.sum_horizontal("^x.*$")).to_series().to_numpy()
    x = centred(np.log(donors["income"]), donors["persons"])
    assert_fit(coefficients(results, "all", "log spending"), sm.OLS(np.log(total), x).fit())
    logs = np.log(total) - np.log(total).mean()
    x, share = centred(logs, logs**2, donors["persons"]), donors["x07221"].to_numpy() / total
    assert_fit(coefficients(results, "Fuel 07221", "logit"), sm.Logit(share > 0, x).fit(disp=0))
    assert_fit(
        coefficients(results, "Fuel 07221", "budget share"),
        sm.OLS(share[share > 0], x[share > 0]).fit(),
    )


@pytest.mark.parametrize(("participation", "tolerance"), [("ranked", 0.001), ("drawn", 0.03)])
def test_engel_curves_reproduce_the_buyers_and_the_spread(tmp_path, participation, tolerance):
    donors = budget_survey(4000).filter(pl.col("income") > 100)
    # Its incomes are twice as large, which the calibration takes as the same people.
    recipients = income_survey(4000).with_columns(pl.col("income") * 2)
    results = matched(tmp_path, donors, recipients, method="engel", participation=participation)
    smokers = (
        results.household_goods.filter(coicop="02201")["weight"].sum() / recipients["weight"].sum()
    )
    assert smokers == pytest.approx(
        np.average(donors["x02201"] > 0, weights=donors["weight"]), abs=tolerance
    )
    observed = np.log(donors.select(pl.sum_horizontal("^x.*$")).to_series())
    imputed = np.log(results.household_results["expenditure"])
    assert (imputed.mean(), imputed.std()) == pytest.approx(
        (observed.mean(), observed.std()), abs=0.03
    )


def test_chauvenets_rule_has_its_textbook_limit():
    """Of 10 values, one is dropped beyond 1.96 standard deviations."""
    for last in np.linspace(1, 6, 21):
        values = np.append(np.linspace(-1, 1, 9), last)
        assert chauvenet(values)[-1] == ((last - values.mean()) / values.std(ddof=1) < 1.96)


def test_a_survey_matched_to_itself_has_perfect_diagnostics(tmp_path):
    donors = budget_survey(600).filter(pl.col("income") > 100)
    results = matched(tmp_path, donors, donors.drop("^x.*$"), income_floor=1)
    for table in (results.match_covariates, results.match_quantiles, results.match_correlations):
        np.testing.assert_allclose(table["budget"], table["income"], atol=1e-9)
    observed, imputed = results.match_ventiles.partition_by("survey", include_key=False)
    assert_frame_equal(observed, imputed)
    np.testing.assert_allclose(results.coverage["results"], results.coverage["budget_survey"])
    statistics = dict(results.match_statistics.select("statistic", "value").rows())
    assert (statistics["max_distance"], statistics["max_reuse"]) == (0, 1)

    weights, income = donors["weight"].to_numpy(), donors["income"].to_numpy()
    peer = DescrStatsW(np.column_stack([np.log(income), donors["x04110"] / income]), weights)
    assert results.match_correlations.filter(first="log income", second="Rent")["budget"][
        0
    ] == pytest.approx(peer.corrcoef[0, 1])
    quantiles = results.match_quantiles.filter(variable="income")
    np.testing.assert_allclose(
        quantiles["budget"], DescrStatsW(income, weights).quantile(np.arange(1, 100) / 100)
    )
    poorest = donors.filter(pl.col("income") <= quantiles["budget"][4])
    assert observed.filter(category="Rent", ventile=1)["share"][0] == pytest.approx(
        poorest["x04110"].dot(poorest["weight"]) / poorest["income"].dot(poorest["weight"])
    )


def test_the_score_finds_a_gradient_that_the_match_loses(tmp_path):
    """Two equal groups spend 1 and 3. Blind to them, a match gives both 2, and is off by half."""
    rng, size = np.random.default_rng(0), 4000
    survey = pl.DataFrame(
        {"household_id": range(size), "income": rng.uniform(990, 1010, size)}
    ).with_columns(
        weight=1,
        persons=1,
        urbanisation=pl.Series(["city", "rural"] * (size // 2)),
        x073=pl.Series([100, 300] * (size // 2)) * rng.uniform(0.5, 1.5, size),
    )
    blind, seeing = (
        matched(
            tmp_path / method, survey, survey.drop("x073"), method=method, splits=30
        ).match_scores.filter(grouping="urbanisation")
        for method in ("predictive_mean", "cross_validated")
    )
    assert blind["error"][0] == pytest.approx(0.5, abs=0.03)
    # The mean absolute gap between two means of 1,000 draws, each with a deviation of 1 / √12.
    sampling = np.sqrt(2 / np.pi) * np.sqrt(2 / 1000 / 12)
    assert blind["sampling_error"][0] == pytest.approx(sampling, rel=0.3)
    assert seeing["error"][0] < 2 * sampling


def test_a_company_car_is_no_income_to_match_on(tmp_path):
    people = income_survey().filter(pl.col("income") > 8000)
    with_cars = people.with_columns(pl.col("income") + 4096, company_car=4096.0)
    plain, driving = (
        matched(tmp_path / str(i), None, own).matches for i, own in enumerate((people, with_cars))
    )
    assert plain["donor_id"].equals(driving["donor_id"])
    np.testing.assert_allclose(
        driving["scale"] / plain["scale"], with_cars["income"] / people["income"]
    )


@pytest.mark.parametrize(
    "income",
    [pl.col("income") / 12, 30_000 + pl.int_range(900) + 60_000 * (pl.int_range(900) == 0)],
)
def test_engel_curves_keep_the_donors_level_whatever_the_recipients_incomes(tmp_path, income):
    results = matched(
        tmp_path, None, income_survey(900).with_columns(income=income), method="engel"
    )
    imputed, observed = (
        results.coverage.filter(item="all").select("results", "budget_survey").row(0)
    )
    assert imputed == pytest.approx(observed, rel=0.15)


def test_an_income_floor_moves_only_the_engel_spending_of_those_below_it(tmp_path):
    low, high = (
        matched(tmp_path / str(floor), method="engel", income_floor=floor).household_results.filter(
            pl.col("income") > 40_000
        )
        for floor in (1000, 40_000)
    )
    np.testing.assert_allclose(low["expenditure"], high["expenditure"])
