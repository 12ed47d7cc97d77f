"""This times Taylor's model, pooled over 26 countries, beside statsmodels on each equation."""

import numpy as np
import statsmodels.api as sm
from timing import Comparison, best_of

from whopays.transforms.demand.moments import Moments
from whopays.transforms.demand.taylor import TaylorFit

COUNTRIES = 26
HOUSEHOLDS = 261_000
GOODS = 11


def compare():
    """Yield the time to fit, and check each good's slope in income and its standard error."""
    rng = np.random.default_rng(0)
    countries = np.arange(HOUSEHOLDS) * COUNTRIES // HOUSEHOLDS
    income = rng.lognormal(countries / 30, 0.5)
    weights = rng.uniform(1, 3, HOUSEHOLDS)
    tastes = rng.lognormal(-3, 0.5, (HOUSEHOLDS, GOODS))
    spent = income[:, None] ** np.linspace(0.3, 1.3, GOODS) * tastes
    values = np.column_stack([spent, income])
    dummies = np.eye(COUNTRIES)[countries]
    surveys = {
        str(country): (values[countries == country], weights[countries == country])
        for country in range(COUNTRIES)
    }

    def fit_with_whopays():
        """Also find every country's intercepts and elasticities, and their standard errors."""
        pool = {country: Moments.of(*survey) for country, survey in surveys.items()}
        fits = [TaylorFit.of(pool, country) for country in (*pool, None)]
        return [fits[0].values["gamma"], fits[0].errors["gamma"]]

    def fit_with_statsmodels():
        income_column = GOODS - 1  # it follows the other goods
        gammas = []
        for good in range(GOODS):
            design = np.hstack([np.delete(values, good, 1), dummies])
            fit = sm.WLS(spent[:, good], design, weights).fit(cov_type="HC1")
            gammas.append((fit.params[income_column], fit.bse[income_column]))
        return np.transpose(gammas)

    ours, theirs = best_of(2, fit_with_whopays, fit_with_statsmodels)
    np.testing.assert_allclose(ours.result, theirs.result, rtol=1e-8)
    work = f"Pooled Taylor model, {HOUSEHOLDS:,} households"
    yield Comparison(work, f"{GOODS} statsmodels fits", ours.seconds, theirs.seconds, target=20)
