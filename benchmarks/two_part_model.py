"""This times the two-part model of 20 categories, beside statsmodels' Probit and OLS."""

import numpy as np
import statsmodels.api as sm
from surveys import income_shares, regressors
from timing import Comparison, best_of

from whopays.transforms.impute.two_part import fit_two_part_model


def compare():
    rng = np.random.default_rng(0)
    covariates = regressors(14_000, rng)
    shares = income_shares(covariates, rng)

    def ours():
        return fit_two_part_model(covariates, shares).predict(covariates, np.ones(20, bool))

    def peer():
        design = sm.add_constant(covariates)
        fitted = []
        for share in shares.T:
            buys = share > 0
            probit = sm.Probit(buys, design).fit(disp=False)
            linear = sm.OLS(np.log(share[buys]), design[buys]).fit()
            fitted.append(probit.predict(design) * np.exp(linear.predict(design)))
        return np.column_stack(fitted)

    seconds, (fitted, expected) = best_of(5, ours, peer)
    np.testing.assert_allclose(fitted, expected, rtol=1e-8)
    yield Comparison(
        "Two-part model, 14,000 x 24 x 20 categories", "statsmodels", *seconds, target=5
    )
