"""This module imputes spending by Engel curves, as the PRICES model does (its §3.4, eqs. 3-5).

There are three steps: total spending, who buys each category, and the buyers' budget shares. No
recipient has a donor. The donors are only the sample that the curves are fitted on.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import polars as pl
from scipy.special import erfc

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.reference.categories import NO_CATEGORY, fuel_category
from whopays.catalog.reference.classifications import in_divisions_of_1999
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.schema import Matching
from whopays.catalog.tables.surveys import MIN_INCOME
from whopays.kernels import Flags, Floats, multiply_rows
from whopays.transforms.impute.coefficients import (
    equation_table,
    participation_errors,
    regression_errors,
)
from whopays.transforms.impute.covariates import INCOME_TERMS, independent_columns
from whopays.transforms.impute.participation import fit_participation, logit, orthonormal_basis
from whopays.transforms.impute.samples import MatchingSamples, SurveySample
from whopays.transforms.impute.two_part import least_squares, with_constant

FUELS = ("045", "0722")  # each of their goods has curves of its own


class EngelCategories(NamedTuple):
    """These are the categories that get curves. Every good is in exactly one."""

    names: list[str]
    membership: Floats  # good by category


class CalibratedIncomes(NamedTuple):
    """These are both surveys' centred log incomes, on the scale of the recipients'."""

    donors: Floats
    recipients: Floats
    extreme_donors: int  # left out of the calibration by Chauvenet's rule
    extreme_recipients: int
    recipients_out_of_range: int  # moved to the edge of the donors' range


@dataclass(frozen=True)
class EngelPrediction:
    """This is the recipients' predicted spending, with the regressions and repairs behind it."""

    by_category: Floats  # recipient by category
    composition: Floats  # category by good: how the donors together divide each category
    coefficients: pl.DataFrame
    incomes: CalibratedIncomes
    donors_without_spending: int
    negative_shares: int
    recipients_buying_nothing: int

    def baskets(self) -> Floats:
        """Return each recipient's spending on each good."""
        return multiply_rows(self.by_category, self.composition)


class _LogIncomeMoments(NamedTuple):
    mean: float
    deviation: float
    extremes: int  # incomes that were left out of both


@dataclass(frozen=True)
class _EngelRegressors:
    """These are a curve's own terms and the covariates, of full rank among the donors."""

    names: list[str]
    donors: Floats  # with a constant, and centred on the donors' means
    recipients: Floats  # likewise
    basis: Floats  # the donors', from `orthonormal_basis`
    to_basis: Floats

    @classmethod
    def of(
        cls,
        donor_terms: Mapping[str, Floats],
        recipient_terms: Mapping[str, Floats],
        donors: SurveySample,
        recipients: SurveySample,
    ) -> Self:
        """Return the samples' regressors, with these terms in place of the cubic in log income."""
        covariates = [
            column for column, name in enumerate(donors.regressor_names) if name not in INCOME_TERMS
        ]
        names = [*donor_terms, *(donors.regressor_names[column] for column in covariates)]
        of_donors = np.column_stack([*donor_terms.values(), donors.regressors[:, covariates]])
        of_recipients = np.column_stack(
            [*recipient_terms.values(), recipients.regressors[:, covariates]]
        )
        kept = independent_columns(of_donors)
        of_donors = of_donors[:, kept]
        centre = of_donors.mean(axis=0)
        basis, to_basis = orthonormal_basis(of_donors)
        return cls(
            names=[names[column] for column in kept],
            donors=with_constant(of_donors, centre),
            recipients=with_constant(of_recipients[:, kept], centre),
            basis=basis,
            to_basis=to_basis,
        )

    def regress(self, outcome: Floats, among: Flags) -> Floats:
        """Return the coefficients of least squares among some donors.

        With no more of them than coefficients, only their mean is believed.
        """
        if among.sum() <= len(self.basis):
            return np.append(outcome[among].mean(), np.zeros(len(self.names)))
        return self.to_basis.T @ least_squares(self.basis.compress(among, axis=1), outcome[among])

    def predict(self, estimates: Floats) -> Floats:
        """Return each recipient's linear prediction."""
        return multiply_rows(self.recipients, estimates[:, None])[:, 0]


def engel_categories(samples: MatchingSamples) -> EngelCategories:
    """Return the study's categories, with each fuel apart, and one more for goods in none."""
    goods = samples.budget.goods["coicop"].to_list()
    codes = in_divisions_of_1999(goods, samples.budget.classification)
    assigned = []
    for good, code, in_category in zip(goods, codes, samples.membership, strict=True):
        if code.startswith(FUELS):
            assigned.append(fuel_category(good))
        elif in_category.any():
            assigned.append(samples.categories[in_category.argmax()])
        else:
            assigned.append(NO_CATEGORY)
    names = list(dict.fromkeys(assigned))
    membership = [[name == of_good for name in names] for of_good in assigned]
    return EngelCategories(names, np.array(membership, np.float64))


def refuse_without_spending(baskets: Floats) -> None:
    """Refuse donors of whom none spends anything."""
    if not baskets.any():
        raise InputError(Problem("has no spending to fit curves to.", key=("budget_survey",)))


def predict_by_engel_curves(
    donors: SurveySample,
    baskets: Floats,
    recipients: SurveySample,
    categories: EngelCategories,
    settings: Matching,
    seed: int,
) -> EngelPrediction:
    """Fit Engel curves to the donors' `baskets`, and return the recipients' spending on them."""
    refuse_without_spending(baskets)
    rng = np.random.default_rng(seed)
    spending = baskets @ categories.membership
    spends = spending.sum(axis=1) > 0
    spending = spending[spends]
    totals = spending.sum(axis=1)
    spenders = donors.subset(np.flatnonzero(spends), list(range(len(donors.regressor_names))))

    incomes = _calibrate_incomes(spenders, recipients)
    regressors = _EngelRegressors.of(
        {"log income": incomes.donors}, {"log income": incomes.recipients}, spenders, recipients
    )
    predicted_totals, table = _predict_total_spending(regressors, totals, rng)
    tables = [table]

    centre = np.log(totals).mean()
    regressors = _EngelRegressors.of(
        _spending_terms(totals, centre),
        _spending_terms(predicted_totals, centre),
        spenders,
        recipients,
    )
    observed_shares = spending / totals[:, None]
    shares = np.zeros((len(recipients), len(categories.names)))
    for column in np.flatnonzero(observed_shares.any(axis=0)):
        name = categories.names[column]
        observed = observed_shares[:, column]
        buys = observed > 0
        will_buy = np.ones(len(recipients), np.bool_)
        if not buys.all():
            propensity, table = _predict_propensity(regressors, buys, name, rng)
            tables.append(table)
            if settings.participation == "drawn":
                will_buy = propensity > 0
            else:
                buying_rate = spenders.weights[buys].sum() / (spenders.weights.sum() or 1)
                will_buy = _highest_ranked(propensity, recipients.weights, buying_rate)
        share, table = _predict_budget_share(regressors, observed, name)
        tables.append(table)
        shares[:, column] = will_buy * share

    negative_shares = int((shares < 0).sum())
    shares = np.maximum(shares, 0)
    buys_nothing = ~shares.any(axis=1)
    shares[buys_nothing] = observed_shares.mean(axis=0)
    return EngelPrediction(
        by_category=shares * (predicted_totals / shares.sum(axis=1))[:, None],
        composition=_composition(baskets, donors.weights, categories.membership),
        coefficients=pl.concat(tables),
        incomes=incomes,
        donors_without_spending=int((~spends).sum()),
        negative_shares=negative_shares,
        recipients_buying_nothing=int(buys_nothing.sum()),
    )


def note_engel_prediction(prediction: EngelPrediction, notes: Notes) -> None:
    """Note every exclusion, repair and assumption that went into the prediction."""
    notes.info(
        "donor_no_spending",
        prediction.donors_without_spending,
        "Households with no spending, left out of the regressions.",
    )
    incomes = prediction.incomes
    extremes = {"budget": incomes.extreme_donors, "income": incomes.extreme_recipients}
    for survey, count in extremes.items():
        notes.info(
            "chauvenet",
            count,
            f"Extreme incomes of the {survey} survey, which Chauvenet's rule keeps out of the"
            " calibration.",
        )
    notes.warn(
        "beyond_donors",
        incomes.recipients_out_of_range,
        "Recipients whose income is outside the donors' calibrated range. Their spending is "
        "imputed as at its edge.",
    )
    notes.info(
        "negative_share",
        prediction.negative_shares,
        "Predicted budget shares below zero, which were set to zero.",
    )
    notes.warn(
        "no_share",
        prediction.recipients_buying_nothing,
        "Recipients predicted to buy nothing. They got the donors' mean shares.",
    )
    notes.info(
        "assumption",
        len(prediction.composition),
        "Spending comes from Engel curves. Inside each category, every household divides it as the"
        " budget survey's do together, so a tax on one good varies less between households than it"
        " does.",
    )


def chauvenet(values: Floats) -> Flags:
    """Return which values Chauvenet's rule keeps.

    A value stays if a normal sample of this size would have at least half a value as far out.
    """
    if len(values) < 2:
        return np.ones(len(values), np.bool_)
    deviations = np.abs(values - values.mean()) / (values.std(ddof=1) or 1)
    is_kept: Flags = len(values) * erfc(deviations / np.sqrt(2)) >= 0.5
    return is_kept


def _calibrate_incomes(donors: SurveySample, recipients: SurveySample) -> CalibratedIncomes:
    """Give the donors' log incomes the recipients' weighted mean and standard deviation.

    The recipients' moments are those of their incomes before the floor, where any has an income.
    """
    donor_logs = np.log(donors.income)
    recipient_logs = np.log(recipients.income)
    source = _log_income_moments(donor_logs, donors.weights)
    earns = recipients.stated_income > MIN_INCOME
    if earns.any():
        stated_logs = np.log(recipients.stated_income[earns])
        target = _log_income_moments(stated_logs, recipients.weights[earns])
    else:
        target = _log_income_moments(recipient_logs, recipients.weights)

    stretch = target.deviation / source.deviation if source.deviation > 1e-9 else 0
    of_donors = (donor_logs - source.mean) * stretch
    of_recipients = recipient_logs - target.mean
    within_range = np.clip(of_recipients, of_donors.min(), of_donors.max())
    return CalibratedIncomes(
        donors=of_donors,
        recipients=within_range,
        extreme_donors=source.extremes,
        extreme_recipients=target.extremes,
        recipients_out_of_range=int((np.abs(within_range - of_recipients) > 1e-9).sum()),
    )


def _log_income_moments(logs: Floats, weights: Floats) -> _LogIncomeMoments:
    """Return the weighted mean and standard deviation of what Chauvenet's rule keeps."""
    is_kept = chauvenet(logs)
    logs = logs[is_kept]
    weights = weights[is_kept] if weights[is_kept].any() else np.ones(len(logs))
    mean = float(np.average(logs, weights=weights))
    deviation = float(np.sqrt(np.average((logs - mean) ** 2, weights=weights)))
    return _LogIncomeMoments(mean, deviation, extremes=int((~is_kept).sum()))


def _predict_total_spending(
    regressors: _EngelRegressors, totals: Floats, rng: np.random.Generator
) -> tuple[Floats, pl.DataFrame]:
    """Return each recipient's total spending, and the regression behind it (step 1).

        ln spending = a + b ln income + c' covariates + error

    Each recipient draws its error from the normal distribution of the donors' residuals.
    """
    logs = np.log(totals)
    estimates = regressors.regress(logs, among=np.ones(len(logs), np.bool_))
    residuals = logs - regressors.donors @ estimates
    drawn = rng.normal(residuals.mean(), residuals.std(), len(regressors.recipients))
    errors = regression_errors(regressors.donors, logs, estimates)
    table = equation_table(ALL, "log spending", regressors.names, estimates, errors)
    return np.exp(regressors.predict(estimates) + drawn), table


def _spending_terms(totals: Floats, centre: float) -> dict[str, Floats]:
    logs = np.log(totals) - centre
    return {"log spending": logs, "log spending squared": logs**2}


def _predict_propensity(
    regressors: _EngelRegressors, buys: Flags, category: str, rng: np.random.Generator
) -> tuple[Floats, pl.DataFrame]:
    """Return each recipient's latent propensity to buy a category, and its logit (step 2).

        propensity = a + b ln spending + c (ln spending)² + d' covariates + a logistic error

    It is positive as often as a uniform draw is below the logit's probability.
    """
    on_basis, is_penalised = fit_participation(regressors.basis, buys, logit)
    estimates = regressors.to_basis.T @ on_basis
    errors = participation_errors(regressors.donors, buys, estimates, logit, is_penalised)
    table = equation_table(category, "logit", regressors.names, estimates, errors)
    return regressors.predict(estimates) + rng.logistic(size=len(regressors.recipients)), table


def _highest_ranked(propensity: Floats, weights: Floats, rate: float) -> Flags:
    """Pick the highest propensities, until their share of the weight is nearest to `rate`."""
    order = np.argsort(-propensity, kind="stable")
    is_picked = np.empty(len(propensity), np.bool_)
    is_picked[order] = np.cumsum(weights[order]) - weights[order] / 2 <= rate * weights.sum()
    return is_picked


def _predict_budget_share(
    regressors: _EngelRegressors, observed: Floats, category: str
) -> tuple[Floats, pl.DataFrame]:
    """Return each recipient's budget share if it buys a category, and its regression (step 3).

        share = a + b ln spending + c (ln spending)² + d' covariates

    It is fitted among the buyers, and can predict a negative share.
    """
    buys = observed > 0
    estimates = regressors.regress(observed, among=buys)
    errors = regression_errors(regressors.donors[buys], observed[buys], estimates)
    table = equation_table(category, "budget share", regressors.names, estimates, errors)
    return regressors.predict(estimates), table


def _composition(baskets: Floats, weights: Floats, membership: Floats) -> Floats:
    """Return each good's share of the donors' weighted spending on its category."""
    # A tiny weight still divides a category that only households of no weight buy.
    totals = (np.where(weights > 0, weights, 1e-9) @ baskets) * membership.T
    shares: Floats = totals / np.maximum(totals.sum(axis=1, keepdims=True), 1e-300)
    return shares
