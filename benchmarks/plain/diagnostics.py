"""These tables show how good the match is. Most set the budget survey beside the income survey."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from matching import COUNTS, find_nearest
from statsmodels.stats.weightstats import DescrStatsW
from weighted import means, quantile_groups, quantiles, stacked


class SurveySide(NamedTuple):
    """This is one of the two surveys, with its observed or its imputed spending."""

    survey: pd.DataFrame  # as it was read
    households: pd.DataFrame  # the donors, or the recipients
    spending: pd.DataFrame  # of those households, by category and in `all`


def diagnose(surveys, matches):
    """Return the tables by name."""
    observed = surveys.spending @ surveys.membership.assign(all=1.0)
    imputed = observed.loc[matches["row"]].reset_index(drop=True).mul(matches["scale"], axis=0)
    sides = {
        "budget": SurveySide(surveys.budget, surveys.donors, observed.loc[surveys.donors.index]),
        "income": SurveySide(surveys.income, surveys.recipients, imputed),
    }
    uses = matches["row"].value_counts().reindex(surveys.donors.index, fill_value=0)
    ventiles = {role: _ventiles(side) for role, side in sides.items()}
    return {
        "match_covariates": _covariates(sides),
        "match_quantiles": _percentiles(sides),
        "match_ventiles": stacked(ventiles, "survey"),
        "match_correlations": _correlations(sides),
        "match_scores": _split_sample_scores(surveys),
        "match_reuse": uses.value_counts().rename_axis("uses").reset_index(name="donors"),
        "match_statistics": _statistics(matches, surveys.income["weight"], uses),
    }


def _statistics(matches, weights, uses):
    """Return how far the donors are, and how often they are used."""
    weight_by_donor = weights.groupby(matches["row"]).sum()
    statistics = {
        "median_distance": matches["distance"].median(),
        "p90_distance": matches["distance"].quantile(0.9),
        "p99_distance": matches["distance"].quantile(0.99),
        "max_distance": matches["distance"].max(),
        "donors_used": len(weight_by_donor),
        "effective_donors": weight_by_donor.sum() ** 2 / (weight_by_donor**2).sum(),
        "max_reuse": uses.max(),
    }
    return pd.DataFrame(statistics.items(), columns=["statistic", "value"])


def _covariates(sides):
    """Return the mean of each numeric covariate, and the share of each region."""
    numeric = ["income", *COUNTS]
    columns = {}
    for role, side in sides.items():
        survey = side.survey
        values = survey[numeric].join(pd.get_dummies(survey["region"], dtype=float))
        columns[role] = survey["weight"] @ values / survey["weight"].sum()
    table = pd.DataFrame(columns).reset_index(names="name")
    name = table.pop("name")
    is_numeric = name.isin(numeric)
    return table.assign(covariate=name.where(is_numeric, "region"), level=name.mask(is_numeric, ""))


def _percentiles(sides):
    """Return the percentiles of income and of total spending."""
    percentiles = np.arange(1, 100)
    shares = percentiles / 100
    income = {"percentile": percentiles}
    spending = {"percentile": percentiles}
    for role, side in sides.items():
        income[role] = quantiles(side.survey["income"], side.survey["weight"], shares)
        spending[role] = quantiles(side.spending["all"], side.households["weight"], shares)
    return stacked({"income": pd.DataFrame(income), "spending": pd.DataFrame(spending)}, "variable")


def _ventiles(side):
    """Return each category's share of income in each twentieth of households."""
    income = side.households["income"]
    weights = side.households["weight"]
    ventiles = quantile_groups(income, weights, 20)
    mean_income = means(income.to_frame(), weights, ventiles)["income"]
    columns = {
        "share": means(side.spending, weights, ventiles).div(mean_income, axis=0).stack(),
        "mean_share": means(side.spending.div(income, axis=0), weights, ventiles).stack(),
    }
    table = pd.DataFrame(columns).reset_index(names=["ventile", "category"])
    return table.assign(mean_income=table["ventile"].map(mean_income))


def _correlations(sides):
    """Return the correlation of each pair of covariates and income shares."""
    columns = {}
    for role, side in sides.items():
        households = side.households
        log_income = np.log(households["income"]).rename("log income")
        shares = side.spending.drop(columns="all").div(households["income"], axis=0)
        variables = pd.concat([log_income, households[COUNTS], shares], axis=1)
        matrix = DescrStatsW(variables, households["weight"]).corrcoef
        columns[role] = matrix[np.triu_indices(len(matrix), 1)]
    return pd.DataFrame(combinations(variables, 2), columns=["first", "second"]).assign(**columns)


def _split_sample_scores(surveys):
    """Return the errors in groups' mean spending, when half the donors are imputed from the rest.

    They are the mean of two random splits. The sampling error is that of taking the training half's
    observed spending for the test half's.
    """
    donors = surveys.donors
    shares = surveys.shares
    scale = 1 + 0.5 * (donors["persons"] - 1) - 0.2 * donors["children"]
    persons = donors["weight"] * donors["persons"]
    groupings = {
        "decile": quantile_groups(donors["income"] / scale, persons, 10),
        "children": donors["children"].clip(upper=donors["children"].quantile(0.97)).to_numpy(),
    }
    regressors = surveys.regressors(donors)
    weights = donors["weight"].to_numpy()
    spending = shares.mul(donors["income"], axis=0)

    scores = []
    for split in range(2):
        order = np.random.default_rng([0, 1, split]).permutation(len(donors))
        train = np.sort(order[::2])
        test = np.sort(order[1::2])
        nearest = find_nearest(regressors.iloc[train], shares.iloc[train], regressors.iloc[test])
        imputed = shares.iloc[train[nearest.donors]] * donors["income"].to_numpy()[test, None]
        for grouping, groups in groupings.items():
            truth = means(spending.iloc[test], weights[test], groups[test])
            sizes = pd.Series(weights[test]).groupby(groups[test]).sum()
            estimates = {
                "error": means(imputed.reset_index(drop=True), weights[test], groups[test]),
                "sampling_error": means(spending.iloc[train], weights[train], groups[train]),
            }
            errors = {
                name: sizes @ (estimate - truth).abs() / (sizes @ truth)
                for name, estimate in estimates.items()
            }
            table = pd.DataFrame(errors).reset_index(names="category")
            scores.append(table.assign(grouping=grouping))
    return pd.concat(scores).groupby(["category", "grouping"], as_index=False).mean()
