"""The two-part model by statsmodels, and the nearest donors by SciPy."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy.spatial import cKDTree
from weighted import quantiles, stacked

NUMBERS = ["persons", "children", "employed", "retired"]


class Surveys:
    def __init__(self, budget, income, categories):
        self.spending = budget.filter(regex=r"^x\d").rename(columns=lambda x: x[1:])
        self.spending = self.spending.sort_index(axis=1)
        self.budget, self.income = budget[income.columns], income
        self.categories = categories[self.spending.columns]
        self.membership = pd.get_dummies(self.categories, dtype=float)
        self.donors = self.budget[self.budget["income"] > 100]
        floor = quantiles(self.donors["income"], np.ones(len(self.donors)), 0.01)
        self.recipients = income.assign(income=income["income"].clip(lower=floor))
        spent = self.spending.loc[self.donors.index] @ self.membership
        self.shares = spent.div(self.donors["income"], axis=0)

    def households(self):
        return stacked({"budget": self.budget, "income": self.income}, "survey")

    def expenditures(self):
        amounts = self.spending.to_numpy()
        rows, columns = np.nonzero(amounts)
        return pd.DataFrame(
            {
                "survey": pd.Categorical.from_codes(np.zeros_like(rows), ["budget"]),
                "household_id": self.budget["household_id"].array[rows],
                "coicop": pd.Categorical.from_codes(columns, self.spending.columns),
                "amount": amounts[rows, columns],
            }
        )

    def goods(self):
        table = pd.DataFrame({"category": self.categories, "buyers": (self.spending != 0).sum()})
        return table.reset_index(names="coicop")

    def regressors(self, households):
        logs = np.log(households["income"]) - np.log(self.donors["income"]).mean()
        powers = {"log income": logs, "log income squared": logs**2, "log income cubed": logs**3}
        regions = pd.get_dummies(households["region"], "region", " ", drop_first=True, dtype=float)
        return pd.concat([pd.DataFrame(powers), households[NUMBERS], regions], axis=1)


class Matched(NamedTuple):
    donors: np.ndarray  # each recipient's, as a position among the donors
    distance: np.ndarray
    fits: dict
    pseudo_r2: pd.Series


def nearest(theirs, shares, ours):
    """From the donors' regressors and shares, and the recipients' regressors."""
    theirs, ours = (sm.add_constant((own - theirs.mean()).to_numpy()) for own in (theirs, ours))
    both, fits, fitted, pseudo_r2 = np.vstack([theirs, ours]), {}, {}, {}
    for category in shares:
        share = shares[category].to_numpy()
        buys = share > 0
        fits[category, "log share"] = fit = sm.OLS(np.log(share[buys]), theirs[buys]).fit()
        fitted[category] = np.exp(fit.predict(both))
        if not buys.all():
            fits[category, "probit"] = fit = sm.Probit(buys, theirs).fit(disp=False)
            fitted[category] *= fit.predict(both)
        errors = (share - fitted[category][: len(theirs)])[share <= 5]
        pseudo_r2[category] = 1 - np.mean(errors**2) / share[share <= 5].var()
    pseudo_r2 = pd.Series(pseudo_r2)
    points = pd.DataFrame(fitted).loc[:, pseudo_r2 >= 0.1].to_numpy()
    points = np.minimum(points, np.maximum(points[: len(theirs)].max(axis=0), 5))
    root = np.linalg.cholesky(np.atleast_2d(np.cov(points.T)))
    points = np.linalg.solve(root, points.T).T
    distance, donors = cKDTree(points[: len(theirs)]).query(points[len(theirs) :], workers=-1)
    return Matched(donors, distance, fits, pseudo_r2)


def match(surveys):
    theirs, ours = map(surveys.regressors, (surveys.donors, surveys.recipients))
    matched = nearest(theirs, surveys.shares, ours)
    donors = surveys.donors.iloc[matched.donors]
    matches = surveys.recipients[["household_id"]].assign(
        donor_id=donors["household_id"].array,
        distance=matched.distance,
        scale=surveys.recipients["income"] / donors["income"].to_numpy(),
    )
    categories = pd.DataFrame(
        {"buyers": (surveys.shares > 0).sum(), "pseudo_r2": matched.pseudo_r2}
    )
    coefficients = pd.DataFrame(
        [
            (*key, *row)
            for key, fit in matched.fits.items()
            for row in zip(["constant", *theirs], fit.params, fit.bse, strict=True)
        ],
        columns=["category", "equation", "regressor", "coefficient", "standard_error"],
    )
    return matches.assign(row=donors.index), {
        "matches": matches,
        "match_categories": categories.reset_index(names="category"),
        "match_coefficients": coefficients,
    }
