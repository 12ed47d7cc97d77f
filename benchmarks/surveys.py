"""Synthetic inputs of realistic shape."""

import numpy as np


def regressors(households, rng):
    """A cubic in log income, 14 counts of members and 6 region dummies, as in Appendix D."""
    counts = rng.poisson(np.linspace(0.05, 0.9, 14), (households, 14))
    log_income = rng.normal(0, 0.55, households) + 0.12 * counts[:, 7:].sum(axis=1) - 0.6
    regions = np.eye(7)[rng.integers(7, size=households), 1:]
    return np.column_stack([log_income, log_income**2, log_income**3, counts, regions])


def income_shares(x, rng, categories=20):
    """Shares from a two-part model, with 15% to 97% of households buying each category."""
    scale = np.array([1, 0.15, 0.03] + [0.4] * (x.shape[1] - 3))[:, None]
    centred = x - x.mean(axis=0)
    gamma, beta = rng.normal(0, 0.3, (2, x.shape[1], categories)) * scale
    noise = rng.normal(size=(2, len(x), categories))
    buys = np.linspace(-1.2, 2.2, categories) + centred @ gamma + noise[0] > 0
    return buys * np.exp(-3.5 + centred @ beta + 0.6 * noise[1])
