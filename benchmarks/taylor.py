"""Taylor's model, pooled over 26 countries, beside a statsmodels fit for each equation."""

import numpy as np
import statsmodels.api as sm
from timing import Comparison, best_of

from whopays.transforms.demand.moments import Moments
from whopays.transforms.demand.taylor import Fit

COUNTRIES, HOUSEHOLDS, GOODS = 26, 261_000, 11


def compare():
    rng = np.random.default_rng(0)
    country = np.arange(HOUSEHOLDS) * COUNTRIES // HOUSEHOLDS
    income, weights = rng.lognormal(country / 30, 0.5), rng.uniform(1, 3, HOUSEHOLDS)
    spent = income[:, None] ** np.linspace(0.3, 1.3, GOODS) * rng.lognormal(
        -3, 0.5, (HOUSEHOLDS, GOODS)
    )
    values, dummies = np.column_stack([spent, income]), np.eye(COUNTRIES)[country]
    surveys = {str(c): (values[country == c], weights[country == c]) for c in range(COUNTRIES)}

    def ours():
        """With every country's intercepts and elasticities, and their errors."""
        pool = {code: Moments.of(*own) for code, own in surveys.items()}
        fits = [Fit.of(pool, code) for code in (*pool, None)]
        return [fits[0].values["gamma"], fits[0].errors["gamma"]]

    def theirs():
        designs = (np.hstack([np.delete(values, i, 1), dummies]) for i in range(GOODS))
        fits = (
            sm.WLS(y, x, weights).fit(cov_type="HC1") for y, x in zip(spent.T, designs, strict=True)
        )
        return np.transpose([(fit.params[GOODS - 1], fit.bse[GOODS - 1]) for fit in fits])

    seconds, (found, expected) = best_of(2, ours, theirs)
    np.testing.assert_allclose(found, expected, rtol=1e-8)
    yield Comparison("Pooled Taylor model, 261,000 households", "11 statsmodels fits", *seconds, 20)
