"""The two-part model of each category's income share (Capéau et al. 2022, eqs. 3, 6, 9, 10)."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy.special import ndtr

from whopays.catalog.tables.surveys import MAX_SHARE
from whopays.kernels import Flags, Floats, in_parallel, multiply_rows, serial_blas
from whopays.transforms.impute.participation import fit_participation, orthonormal, probit

CERTAIN = 40.0  # a probit index whose probability is exactly 1
MAX_LOG_SHARE = 300.0  # keeps a wild extrapolation, and its square, finite


class Fit(StrEnum):
    PROBIT = "probit"
    PENALISED = "penalised probit"
    BOUGHT_BY_ALL = "bought by all"
    TOO_FEW = "too few buyers"
    NOBODY = "no buyers"


@dataclass(frozen=True)
class TwoPartModel:
    """Coefficients are regressor by category, the constant first, on regressors less `centre`."""

    centre: Floats
    gamma: Floats
    beta: Floats
    fits: list[Fit]
    pseudo_r2: Floats  # NaN where the category was not fitted, or its share does not vary

    def predict(self, regressors: Floats, categories: Flags) -> Floats:
        """Fitted income shares, bitwise equal for households with equal regressors."""
        rows = np.column_stack([np.ones(len(regressors)), regressors - self.centre])
        return _fitted_shares(
            multiply_rows(rows, self.gamma[:, categories]),
            multiply_rows(rows, self.beta[:, categories]),
        )


def fit_two_part_model(regressors: Floats, shares: Floats) -> TwoPartModel:
    """Fit every column of `shares` on a constant and `regressors`, which have full rank."""
    centre = regressors.mean(axis=0)
    with serial_blas():
        basis, to_basis = orthonormal(regressors)
    categories = in_parallel(
        lambda share: _fit_category(basis, share), np.array(shares.T, order="C")
    )
    gamma, beta, fits, pseudo_r2 = zip(*categories, strict=True)
    return TwoPartModel(
        centre,
        to_basis.T @ np.column_stack(gamma),
        to_basis.T @ np.column_stack(beta),
        list(fits),
        np.array(pseudo_r2),
    )


def _fit_category(basis: Floats, share: Floats) -> tuple[Floats, Floats, Fit, float]:
    buys = share > 0
    gamma = np.zeros(len(basis))
    if buys.sum() <= len(basis):  # the regression would fit them exactly, and predict nothing
        return gamma, gamma, Fit.TOO_FEW if buys.any() else Fit.NOBODY, np.nan
    if buys.all():
        gamma[0], fit = CERTAIN, Fit.BOUGHT_BY_ALL
    else:
        gamma, penalised = fit_participation(basis, buys, probit)
        fit = Fit.PENALISED if penalised else Fit.PROBIT
    beta = least_squares(basis.compress(buys, axis=1), np.log(share[buys]))
    return gamma, beta, fit, _pseudo_r2(share, _fitted_shares(gamma @ basis, beta @ basis))


def least_squares(basis: Floats, outcome: Floats) -> Floats:
    """What the buyers cannot identify, such as a region with none, stays nearest to their mean."""
    mean = outcome.mean()
    inverse = np.linalg.pinv(basis @ basis.T, rcond=1e-12, hermitian=True)
    beta: Floats = inverse @ (basis @ (outcome - mean))
    beta[0] += mean
    return beta


def _fitted_shares(index: Floats, log_share: Floats) -> Floats:
    shares: Floats = ndtr(index) * np.exp(np.minimum(log_share, MAX_LOG_SHARE))
    return shares


def _pseudo_r2(share: Floats, fitted: Floats) -> float:
    ordinary = share <= MAX_SHARE
    share, fitted = share[ordinary], fitted[ordinary]
    if len(share) == 0 or share.std() <= 1e-12 * share.mean():
        return np.nan
    return float(1 - np.mean((share - fitted) ** 2) / share.var())
