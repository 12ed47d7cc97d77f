"""This fits the two-part model with statsmodels, and finds the nearest donors with SciPy."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy.spatial import cKDTree
from weighted import quantiles, stacked

COUNTS = ["persons", "children", "employed", "retired"]  # the covariates, besides the region
MIN_INCOME = 100  # at or below it, shares of income mean nothing
MAX_SHARE = 5  # of income, and above it they mean nothing either
MIN_PSEUDO_R2 = 0.1  # of a category that counts in the distance


class SurveyPair:
    """These are a country's two surveys, with the donors and the recipients among them."""

    def __init__(self, budget, income, categories):
        spending = budget.filter(regex=r"^x\d").rename(columns=lambda column: column[1:])
        self.spending = spending.sort_index(axis=1)
        self.budget = budget[income.columns]
        self.income = income
        self.categories = categories[self.spending.columns]
        self.membership = pd.get_dummies(self.categories, dtype=float)  # goods by categories

        self.donors = self.budget[self.budget["income"] > MIN_INCOME]
        income_floor = quantiles(self.donors["income"], np.ones(len(self.donors)), 0.01)
        self.recipients = income.assign(income=income["income"].clip(lower=income_floor))
        by_category = self.spending.loc[self.donors.index] @ self.membership
        self.shares = by_category.div(self.donors["income"], axis=0)

    def households(self):
        """Return the table `households`."""
        return stacked({"budget": self.budget, "income": self.income}, "survey")

    def expenditures(self):
        """Return the table `expenditures`, with a row for each amount that is not zero."""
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
        """Return the table `goods`."""
        table = pd.DataFrame({"category": self.categories, "buyers": (self.spending != 0).sum()})
        return table.reset_index(names="coicop")

    def regressors(self, households):
        """Return a cubic in log income, the counts of members, and dummies for regions."""
        logs = np.log(households["income"]) - np.log(self.donors["income"]).mean()
        powers = {"log income": logs, "log income squared": logs**2, "log income cubed": logs**3}
        regions = pd.get_dummies(households["region"], "region", " ", drop_first=True, dtype=float)
        return pd.concat([pd.DataFrame(powers), households[COUNTS], regions], axis=1)


class NearestMatch(NamedTuple):
    """This is each recipient's nearest donor, with the model that the distance rests on."""

    donors: np.ndarray  # as positions among the donors
    distance: np.ndarray
    fits: dict  # statsmodels' results, by category and equation
    pseudo_r2: pd.Series  # by category


def match(surveys):
    """Return the matches, and the tables of the matching by name.

    The column `row` of the matches is the donor's row in the budget survey.
    """
    donor_regressors = surveys.regressors(surveys.donors)
    recipient_regressors = surveys.regressors(surveys.recipients)
    nearest = find_nearest(donor_regressors, surveys.shares, recipient_regressors)
    donors = surveys.donors.iloc[nearest.donors]
    matches = surveys.recipients[["household_id"]].assign(
        donor_id=donors["household_id"].array,
        distance=nearest.distance,
        scale=surveys.recipients["income"] / donors["income"].to_numpy(),
    )
    buyers = (surveys.shares > 0).sum()
    categories = pd.DataFrame({"buyers": buyers, "pseudo_r2": nearest.pseudo_r2})
    tables = {
        "matches": matches,
        "match_categories": categories.reset_index(names="category"),
        "match_coefficients": _coefficients(nearest.fits, ["constant", *donor_regressors]),
    }
    return matches.assign(row=donors.index), tables


def find_nearest(donor_regressors, shares, recipient_regressors):
    """Give each recipient the donor whose fitted shares are nearest, by Mahalanobis distance."""
    donor_count = len(donor_regressors)
    centre = donor_regressors.mean()
    donor_design = sm.add_constant((donor_regressors - centre).to_numpy())
    recipient_design = sm.add_constant((recipient_regressors - centre).to_numpy())
    pooled_design = np.vstack([donor_design, recipient_design])

    fits = {}
    fitted = {}
    pseudo_r2 = {}
    for category in shares:
        share = shares[category].to_numpy()
        buys = share > 0
        linear = sm.OLS(np.log(share[buys]), donor_design[buys]).fit()
        fits[category, "log share"] = linear
        fitted[category] = np.exp(linear.predict(pooled_design))
        if not buys.all():
            probit = sm.Probit(buys, donor_design).fit(disp=False)
            fits[category, "probit"] = probit
            fitted[category] *= probit.predict(pooled_design)
        is_plausible = share <= MAX_SHARE
        errors = (share - fitted[category][:donor_count])[is_plausible]
        pseudo_r2[category] = 1 - np.mean(errors**2) / share[is_plausible].var()
    pseudo_r2 = pd.Series(pseudo_r2)

    points = pd.DataFrame(fitted).loc[:, pseudo_r2 >= MIN_PSEUDO_R2].to_numpy()
    ceiling = np.maximum(points[:donor_count].max(axis=0), MAX_SHARE)
    points = _whitened(np.minimum(points, ceiling))
    distance, donors = cKDTree(points[:donor_count]).query(points[donor_count:], workers=-1)
    return NearestMatch(donors, distance, fits, pseudo_r2)


def _whitened(points):
    """Return coordinates in which the Euclidean distance is the points' Mahalanobis distance."""
    root = np.linalg.cholesky(np.atleast_2d(np.cov(points.T)))
    return np.linalg.solve(root, points.T).T


def _coefficients(fits, regressors):
    rows = []
    for (category, equation), fit in fits.items():
        for regressor, coefficient, error in zip(regressors, fit.params, fit.bse, strict=True):
            rows.append((category, equation, regressor, coefficient, error))
    columns = ["category", "equation", "regressor", "coefficient", "standard_error"]
    return pd.DataFrame(rows, columns=columns)
