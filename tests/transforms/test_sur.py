"""Restricted SUR, on Berndt and Wood's (1975) translog cost shares."""

import numpy as np
import polars as pl
import pytest
import statsmodels.api as sm

from whopays.transforms.demand.sur import fit_sur

# beta K, L and E, then delta KK, KL, KE, LL, LE and EE
ENTRIES = [0, 4, 8, 1, 2, 3, 6, 7, 11]
ONE_STEP = [56824, 253546, 43833, 29870, 22, -8203, 74877, -3212, 29383]
ERRORS = [1307, 1987, 1049, 5750, 3675, 4061, 6394, 2748, 7406]
ITERATED = [56892, 253438, 44410, 29483, -47, -10675, 75433, -4756, 18339]


def test_the_cost_shares_have_the_reference_estimates(shared):
    table = pl.read_csv(shared / "data/economy/estimation_oracles/ManufactCosts.csv").to_numpy()
    regressors = np.column_stack([np.ones(25), np.log(table[:, 6:9] / table[:, 9:])])
    symmetry = np.eye(12)[[2, 3, 7]] - np.eye(12)[[5, 9, 10]]
    fit = fit_sur(table[:, 2:5], regressors, symmetry)
    iterated = fit_sur(table[:, 2:5], regressors, symmetry, iterate=True)
    assert 1e6 * fit.coefficients.ravel()[ENTRIES] == pytest.approx(ONE_STEP, abs=0.6)
    assert 1e6 * np.sqrt(np.diag(fit.covariance))[ENTRIES] == pytest.approx(ERRORS, abs=0.6)
    assert 1e6 * iterated.coefficients.ravel()[ENTRIES] == pytest.approx(ITERATED, abs=0.6)
    assert iterated.log_likelihood > fit.log_likelihood


def test_one_equation_is_least_squares():
    outcome, *others = np.random.default_rng(0).normal(size=(4, 30))
    fit = fit_sur(outcome[:, None], np.transpose(others))
    peer = sm.OLS(outcome, np.transpose(others)).fit()
    assert fit.coefficients[0] == pytest.approx(peer.params)
    assert fit.covariance == pytest.approx(peer.cov_params() * 27 / 30)
    assert fit.log_likelihood == pytest.approx(peer.llf)


def test_collinear_regressors_are_refused():
    with pytest.raises(np.linalg.LinAlgError, match="collinear"):
        fit_sur(np.arange(9.0)[:, None], np.ones((9, 2)))
