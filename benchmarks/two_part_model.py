"""This times the two-part model of 20 categories, beside statsmodels' Probit and OLS."""

import numpy as np
import statsmodels.api as sm
from surveys import income_shares, regressors
from timing import Comparison, best_of

from whopays.transforms.impute.two_part import fit_two_part_model

HOUSEHOLDS = 14_000


def compare():
    """Yield the time to fit and predict, and check that both sides predict the same shares."""
    rng = np.random.default_rng(0)
    covariates = regressors(HOUSEHOLDS, rng)
    shares = income_shares(covariates, rng)
    ours, theirs = best_of(
        5,
        lambda: _fit_with_whopays(covariates, shares),
        lambda: _fit_with_statsmodels(covariates, shares),
    )
    np.testing.assert_allclose(ours.result, theirs.result, rtol=1e-8)
    work = f"Two-part model, {HOUSEHOLDS:,} x 24 x 20 categories"
    yield Comparison(work, "statsmodels", ours.seconds, theirs.seconds, target=5)


def _fit_with_whopays(covariates, shares):
    every_category = np.ones(shares.shape[1], bool)
    return fit_two_part_model(covariates, shares).predict(covariates, every_category)


def _fit_with_statsmodels(covariates, shares):
    design = sm.add_constant(covariates)
    fitted = []
    for share in shares.T:
        buys = share > 0
        probit = sm.Probit(buys, design).fit(disp=False)
        linear = sm.OLS(np.log(share[buys]), design[buys]).fit()
        fitted.append(probit.predict(design) * np.exp(linear.predict(design)))
    return np.column_stack(fitted)
