"""The tables on how good the match is."""

from itertools import combinations

import numpy as np
import pandas as pd
from matching import NUMBERS, nearest
from statsmodels.stats.weightstats import DescrStatsW
from weighted import groups, means, quantiles, stacked


def diagnose(surveys, matches):
    spent = surveys.spending @ surveys.membership.assign(all=1.0)
    imputed = spent.loc[matches["row"]].reset_index(drop=True).mul(matches["scale"], axis=0)
    sides = {
        "budget": (surveys.donors, spent.loc[surveys.donors.index]),
        "income": (surveys.recipients, imputed),
    }
    whole = {"budget": surveys.budget, "income": surveys.income}
    uses = matches["row"].value_counts().reindex(surveys.donors.index, fill_value=0)
    carried = surveys.income["weight"].groupby(matches["row"]).sum()
    statistics = {
        "median_distance": matches["distance"].median(),
        "p90_distance": matches["distance"].quantile(0.9),
        "p99_distance": matches["distance"].quantile(0.99),
        "max_distance": matches["distance"].max(),
        "donors_used": len(carried),
        "effective_donors": carried.sum() ** 2 / (carried**2).sum(),
        "max_reuse": uses.max(),
    }
    return {
        "match_covariates": _covariates(whole),
        "match_quantiles": _quantiles(whole, sides),
        "match_ventiles": stacked({role: _ventiles(*own) for role, own in sides.items()}, "survey"),
        "match_correlations": _correlations(sides),
        "match_scores": _scores(surveys),
        "match_reuse": uses.value_counts().rename_axis("uses").reset_index(name="donors"),
        "match_statistics": pd.DataFrame(statistics.items(), columns=["statistic", "value"]),
    }


def _covariates(whole):
    columns = {}
    for role, own in whole.items():
        values = own[["income", *NUMBERS]].join(pd.get_dummies(own["region"], dtype=float))
        columns[role] = own["weight"] @ values / own["weight"].sum()
    table = pd.DataFrame(columns).reset_index(names="name")
    is_number = table["name"].isin(["income", *NUMBERS])
    name = table.pop("name")
    return table.assign(covariate=name.where(is_number, "region"), level=name.mask(is_number, ""))


def _quantiles(whole, sides):
    percentiles = np.arange(1, 100)
    variables = {
        "income": {role: (own["income"], own["weight"]) for role, own in whole.items()},
        "spending": {role: (spent["all"], own["weight"]) for role, (own, spent) in sides.items()},
    }
    tables = {
        name: pd.DataFrame(
            {role: quantiles(*pair, percentiles / 100) for role, pair in own.items()}
        )
        for name, own in variables.items()
    }
    return stacked({k: own.assign(percentile=percentiles) for k, own in tables.items()}, "variable")


def _ventiles(households, spent):
    income, weights = households["income"], households["weight"]
    ventiles = groups(income, weights, 20)
    mean_income = means(income.to_frame(), weights, ventiles)["income"]
    columns = {
        "share": means(spent, weights, ventiles).div(mean_income, axis=0).stack(),
        "mean_share": means(spent.div(income, axis=0), weights, ventiles).stack(),
    }
    table = pd.DataFrame(columns).reset_index(names=["ventile", "category"])
    return table.assign(mean_income=table["ventile"].map(mean_income))


def _correlations(sides):
    columns = {}
    for role, (own, spent) in sides.items():
        shares = spent.drop(columns="all").div(own["income"], axis=0)
        values = pd.concat(
            [np.log(own["income"]).rename("log income"), own[NUMBERS], shares], axis=1
        )
        columns[role] = DescrStatsW(values, own["weight"]).corrcoef[
            np.triu_indices(values.shape[1], 1)
        ]
    return pd.DataFrame(combinations(values, 2), columns=["first", "second"]).assign(**columns)


def _scores(surveys):
    """Two splits of the donors, each half imputed from the other."""
    donors, shares = surveys.donors, surveys.shares
    scale = 1 + 0.5 * (donors["persons"] - 1) - 0.2 * donors["children"]
    groupings = {
        "decile": groups(donors["income"] / scale, donors["weight"] * donors["persons"], 10),
        "children": donors["children"].clip(upper=donors["children"].quantile(0.97)).to_numpy(),
    }
    regressors, weights = surveys.regressors(donors), donors["weight"].to_numpy()
    spent, rows = shares.mul(donors["income"], axis=0), []
    for split in range(2):
        order = np.random.default_rng([0, 1, split]).permutation(len(donors))
        one, other = np.sort(order[::2]), np.sort(order[1::2])
        chosen = nearest(regressors.iloc[one], shares.iloc[one], regressors.iloc[other]).donors
        imputed = shares.iloc[one[chosen]] * donors["income"].to_numpy()[other, None]
        for name, own in groupings.items():
            true = means(spent.iloc[other], weights[other], own[other])
            sizes = pd.Series(weights[other]).groupby(own[other]).sum()
            estimates = {
                "error": means(imputed.reset_index(drop=True), weights[other], own[other]),
                "sampling_error": means(spent.iloc[one], weights[one], own[one]),
            }
            errors = {k: sizes @ (v - true).abs() / (sizes @ true) for k, v in estimates.items()}
            rows.append(pd.DataFrame(errors).reset_index(names="category").assign(grouping=name))
    return pd.concat(rows).groupby(["category", "grouping"], as_index=False).mean()
