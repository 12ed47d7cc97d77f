"""These are synthetic inputs to the matching, of realistic shape."""

import numpy as np


def regressors(households, rng):
    """Return a cubic in log income, 14 counts of members and 6 dummies for regions.

    They have the shape of those in Appendix D of Capéau et al. (2022).
    """
    counts = rng.poisson(np.linspace(0.05, 0.9, 14), (households, 14))
    log_income = rng.normal(0, 0.55, households) + 0.12 * counts[:, 7:].sum(axis=1) - 0.6
    regions = np.eye(7)[rng.integers(7, size=households), 1:]
    return np.column_stack([log_income, log_income**2, log_income**3, counts, regions])


def income_shares(covariates, rng, categories=20):
    """Draw shares from a two-part model, in which 15% to 97% of households buy each category."""
    households, columns = covariates.shape
    scale = np.array([1, 0.15, 0.03] + [0.4] * (columns - 3))[:, None]
    centred = covariates - covariates.mean(axis=0)
    probit_slopes, share_slopes = rng.normal(0, 0.3, (2, columns, categories)) * scale
    probit_noise, share_noise = rng.normal(size=(2, households, categories))
    buys = np.linspace(-1.2, 2.2, categories) + centred @ probit_slopes + probit_noise > 0
    return buys * np.exp(-3.5 + centred @ share_slopes + 0.6 * share_noise)
