"""How alike the surveys are, and how good the imputation (Capéau et al. 2022, §2.4, §4)."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import polars as pl

from whopays.catalog import Notes, Tables
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.schema import Matching
from whopays.catalog.tables.schemas import conform, schema_of
from whopays.kernels import Floats
from whopays.transforms.distribution import quantiles
from whopays.transforms.households.baskets import Spending, basket_matrix, positions
from whopays.transforms.impute.covariates import levels_of
from whopays.transforms.impute.engel import composition, engel_categories, engel_spending
from whopays.transforms.impute.match import Rule
from whopays.transforms.impute.samples import Samples, Side, draw_samples
from whopays.transforms.impute.score import TESTING, Split, for_halves, mean_error, splits

BLOCKS = ("within covariates", "between", "within spending")
VENTILES = 20
FAR = 1.5  # times the donors' mean spending


@dataclass(frozen=True)
class _Survey:
    """The donors with what they spent, or the recipients with what they were given."""

    table: pl.DataFrame
    side: Side
    spending: Floats  # by category, and last on all goods


def diagnose_match(
    budget: Tables, matched: Tables, settings: Matching, seed: int, country: str, notes: Notes
) -> Tables:
    samples = draw_samples(budget, matched, settings, Notes("unrecorded"))
    is_bought = np.count_nonzero(samples.shares, axis=0) > 0
    names = [*(name for name, own in zip(samples.categories, is_bought, strict=True) if own), ALL]
    membership = np.column_stack(
        [samples.membership[:, is_bought], np.ones(len(samples.membership))]
    )
    imputed = Spending.of(budget, matched)
    spent = basket_matrix(budget) @ membership
    sources = spent if "matches" in matched else imputed.baskets @ membership
    surveys = {
        "budget": _Survey(samples.donor_table, samples.donors, spent[samples.eligible]),
        "income": _Survey(
            samples.recipient_table,
            samples.recipients,
            sources[imputed.rows] * imputed.scale[:, None],
        ),
    }
    observed, given = (
        np.average(s.spending[:, -1], weights=s.side.weights) for s in surveys.values()
    )
    notes.warn(
        "spending_differs",
        len(samples.recipients) * (not observed / FAR <= given <= observed * FAR),
        f"Recipients whose mean imputed spending is {given / (observed or 1):.3g} times the"
        " donors'. Check the surveys' periods and currencies, and any income floor.",
    )
    whole = {"budget": budget["households"], "income": matched["households"]}
    tables = {
        "match_covariates": _covariates(whole, samples),
        "match_quantiles": _quantiles(whole, surveys),
        "match_ventiles": pl.concat(
            _ventiles(own, names).with_columns(survey=pl.lit(name)) for name, own in surveys.items()
        ),
        "match_correlations": _correlations(surveys, samples, names[:-1]),
        "match_scores": _scores(samples, matched, settings, seed),
    }
    statistics = _summary(tables)
    if "matches" in matched:
        uses = np.bincount(imputed.rows, minlength=len(samples.eligible))[samples.eligible]
        tables["match_reuse"] = pl.Series("uses", uses).value_counts(name="donors").sort("uses")
        statistics |= _donor_statistics(matched["matches"], imputed, samples.recipients.weights)
    summary = pl.DataFrame(
        {
            "statistic": list(statistics),
            "value": pl.Series(list(statistics.values()), dtype=pl.Float64),
        }
    )
    tables["match_statistics"] = summary.fill_nan(None)
    return {name: conform(name, table, country=country) for name, table in tables.items()}


def _covariates(surveys: dict[str, pl.DataFrame], samples: Samples) -> pl.DataFrame:
    regressors = samples.regressors
    groups = [
        name for name in samples.recipients.groups if not surveys["budget"][name].dtype.is_numeric()
    ]
    means: dict[tuple[str, str], dict[str, float | None]] = {}
    for name in dict.fromkeys(["income", "persons", *regressors.covariates, *groups]):
        for role, survey in surveys.items():
            weights = survey["weight"].to_numpy()
            if name in (*regressors.categorical, *groups):
                text = levels_of(survey[name])
                own = positions(text, levels := text.unique().sort())
                for level, share in zip(
                    levels, np.bincount(own, weights) / weights.sum(), strict=True
                ):
                    means.setdefault((name, level), dict.fromkeys(surveys, 0.0))[role] = share
            else:
                known = survey[name].is_not_null().to_numpy() * weights
                total = known @ survey[name].fill_null(0).to_numpy()
                means.setdefault((name, ""), {})[role] = (
                    total / known.sum() if known.any() else None
                )
    return pl.DataFrame(
        [{"covariate": name, "level": level} | own for (name, level), own in means.items()]
    )


def _quantiles(whole: dict[str, pl.DataFrame], surveys: dict[str, _Survey]) -> pl.DataFrame:
    percentiles = np.arange(1, 100)
    variables = {
        "income": {
            role: (t["income"].to_numpy(), t["weight"].to_numpy()) for role, t in whole.items()
        },
        "spending": {
            role: (own.spending[:, -1], own.side.weights) for role, own in surveys.items()
        },
    }
    return pl.concat(
        pl.DataFrame(
            {"variable": name, "percentile": percentiles}
            | {role: quantiles(*pair, list(percentiles / 100)) for role, pair in own.items()}
        )
        for name, own in variables.items()
    )


def _ventiles(survey: _Survey, names: list[str]) -> pl.DataFrame:
    income, weights = survey.side.income, survey.side.weights
    cuts = quantiles(income, weights, [v / VENTILES for v in range(1, VENTILES)])
    ventiles = np.searchsorted(cuts, income) + 1
    present = np.unique(ventiles[weights > 0])
    by_ventile = (ventiles == present[:, None]) * weights
    households, incomes = by_ventile.sum(axis=1), by_ventile @ income
    return pl.DataFrame(
        {
            "category": np.repeat(names, len(present)),
            "ventile": np.tile(present, len(names)),
            "mean_income": np.tile(incomes / households, len(names)),
            "share": ((by_ventile @ survey.spending).T / incomes).ravel(),
            "mean_share": ((by_ventile / income @ survey.spending).T / households).ravel(),
        }
    )


def _correlations(
    surveys: dict[str, _Survey], samples: Samples, categories: list[str]
) -> pl.DataFrame:
    """As in Appendix B, without the dummies and the powers of log income."""
    numeric = [
        "log income",
        *(n for n in samples.regressors.covariates if n not in samples.regressors.categorical),
    ]
    columns = [j for j, name in enumerate(samples.donors.names) if name in numeric]
    names = [*(samples.donors.names[j] for j in columns), *categories]
    pairs = np.array(list(combinations(range(len(names)), 2)), np.int64).reshape(-1, 2).T
    table = {
        "first": pl.Series(names).gather(pairs[0]),
        "second": pl.Series(names).gather(pairs[1]),
        "block": pl.Series(BLOCKS).gather((pairs >= len(columns)).sum(axis=0)),
    }
    for role, own in surveys.items():
        values = np.hstack(
            [own.side.regressors[:, columns], own.spending[:, :-1] / own.side.income[:, None]]
        )
        weights = own.side.weights / own.side.weights.sum()
        centred = values - weights @ values
        covariance = (centred.T * weights) @ centred
        deviations = np.sqrt(np.diag(covariance))
        deviations[deviations <= 1e-12 * np.abs(values).max(axis=0)] = np.nan
        table[role] = pl.Series(
            (covariance / np.outer(deviations, deviations))[*pairs], nan_to_null=True
        )
    return pl.DataFrame(table)


def _scores(samples: Samples, matched: Tables, settings: Matching, seed: int) -> pl.DataFrame:
    """On splits that no method was tuned on."""

    def imputed(split: Split) -> Floats:
        if "rule" in matched:
            return split.matched(Rule(*matched["rule"].row(0)), for_halves(samples, settings))
        (names, membership), baskets = engel_categories(samples), samples.baskets[split.rows]
        if not baskets.any():
            return np.zeros_like(split.truth)
        notes = Notes("unrecorded")
        spending, _ = engel_spending(
            split.donors, baskets @ membership, split.recipients, names, settings, split.seed, notes
        )
        by_category: Floats = (
            spending @ composition(baskets, split.donors.weights, membership) @ samples.membership
        )
        return by_category

    errors = [
        (s.errors(imputed(s)), s.sampling_errors())
        for s in splits(samples, seed, TESTING, settings.splits)
    ]
    rows = [
        (
            category,
            grouping,
            *(mean_error([own[kind][g, c : c + 1] for own in errors]) for kind in (0, 1)),
        )
        for c, category in enumerate(samples.categories if errors else ())
        for g, grouping in enumerate(samples.donors.groups)
    ]
    schema = dict(list(schema_of("match_scores").items())[1:])
    return pl.DataFrame(rows, schema=schema, orient="row").drop_nans()


def _summary(tables: Tables) -> dict[str, float]:
    def mean(values: pl.Series) -> float:
        return mean_error([values.to_numpy()])

    correlations, scores = tables["match_correlations"], tables["match_scores"]
    gaps = correlations.with_columns(gap=(pl.col("budget") - pl.col("income")).abs())
    return {
        f"correlation_gap_{block.replace(' ', '_')}": mean(gaps.filter(block=block)["gap"])
        for block in BLOCKS
    } | {
        "split_error": mean(scores["error"]),
        "split_sampling_error": mean(scores["sampling_error"]),
    }


def _donor_statistics(
    matches: pl.DataFrame, imputed: Spending, weights: Floats
) -> dict[str, float]:
    """Effective donors are as many equally weighted ones as would be as precise (Kish)."""
    distances, carried = matches["distance"].to_numpy(), np.bincount(imputed.rows, weights)
    return {
        "median_distance": float(np.median(distances)),
        "p90_distance": float(np.quantile(distances, 0.9)),
        "p99_distance": float(np.quantile(distances, 0.99)),
        "max_distance": float(distances.max()),
        "donors_used": len(np.unique(imputed.rows)),
        "effective_donors": float(carried.sum() ** 2 / (carried @ carried)),
        "max_reuse": int(np.bincount(imputed.rows).max()),
    }
