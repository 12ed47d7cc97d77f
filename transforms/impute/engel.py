"""Imputation by Engel curves, in the three steps of the PRICES model (its §3.4, eqs. 3-5)."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.special import erfc

from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.catalog.reference.categories import NO_CATEGORY, fuel_category
from whopays.catalog.reference.classifications import in_divisions_of_1999
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.schema import Matching
from whopays.catalog.tables.schemas import conform
from whopays.catalog.tables.surveys import MIN_INCOME
from whopays.kernels import Flags, Floats, multiply_rows
from whopays.transforms.households.baskets import spending_tables
from whopays.transforms.impute.coefficients import (
    equation,
    participation_errors,
    regression_errors,
    with_constant,
)
from whopays.transforms.impute.covariates import INCOME_TERMS, independent_columns
from whopays.transforms.impute.participation import fit_participation, logit, orthonormal
from whopays.transforms.impute.samples import Samples, Side
from whopays.transforms.impute.two_part import least_squares

FUELS = ("045", "0722")  # each of their goods has curves of its own


def chauvenet(values: Floats) -> Flags:
    """Which to keep: a normal sample of this size would have at least half a value as far out."""
    deviations = (
        np.abs(values - values.mean()) / (values.std(ddof=1) or 1)
        if len(values) > 1
        else np.zeros(1)
    )
    kept: Flags = len(values) * erfc(deviations / np.sqrt(2)) >= 0.5
    return kept


def _moments(logs: Floats, weights: Floats, survey: str, notes: Notes) -> tuple[float, float]:
    kept = chauvenet(logs)
    message = (
        f"Extreme incomes of the {survey} survey, which Chauvenet's rule keeps out of the"
        " calibration."
    )
    notes.info("chauvenet", (~kept).sum(), message)
    weights = weights[kept] if weights[kept].any() else np.ones(kept.sum())
    mean = float(np.average(logs[kept], weights=weights))
    return mean, float(np.sqrt(np.average((logs[kept] - mean) ** 2, weights=weights)))


@dataclass(frozen=True)
class _Design:
    """Some terms and the covariates, of full rank among the donors, for both surveys."""

    names: list[str]
    donors: Floats  # with a constant, and centred on the donors' means
    recipients: Floats
    basis: Floats
    to_basis: Floats

    @classmethod
    def of(
        cls, terms: dict[str, tuple[Floats, Floats]], donors: Side, recipients: Side
    ) -> "_Design":
        covariates = [j for j, name in enumerate(donors.names) if name not in INCOME_TERMS]
        names = [*terms, *(donors.names[j] for j in covariates)]
        theirs, ours = (
            np.column_stack([*(term[s] for term in terms.values()), side.regressors[:, covariates]])
            for s, side in enumerate((donors, recipients))
        )
        kept = independent_columns(theirs)
        centre = theirs[:, kept].mean(axis=0)
        rows = (with_constant(own[:, kept], centre) for own in (theirs, ours))
        return cls([names[j] for j in kept], next(rows), next(rows), *orthonormal(theirs[:, kept]))

    def regress(self, outcome: Floats, among: Flags) -> Floats:
        """With no more households than coefficients, only their mean is believed."""
        if among.sum() <= len(self.basis):
            return np.append(outcome[among].mean(), np.zeros(len(self.names)))
        return self.to_basis.T @ least_squares(self.basis.compress(among, axis=1), outcome[among])

    def predict(self, estimates: Floats) -> Floats:
        return multiply_rows(self.recipients, estimates[:, None])[:, 0]


def engel_spending(
    donors: Side,
    spending: Floats,
    recipients: Side,
    names: list[str],
    settings: Matching,
    seed: int,
    notes: Notes,
) -> tuple[Floats, pl.DataFrame]:
    """The recipients' spending on each of the donors' categories, and the regressions."""
    rng, spends = np.random.default_rng(seed), spending.sum(axis=1) > 0
    notes.info(
        "donor_no_spending",
        (~spends).sum(),
        "Households with no spending, left out of the regressions.",
    )
    if not spends.any():
        raise InputError(
            Problem(
                "has no spending to fit curves to.",
                key=("countries", notes.country or "", "budget_survey"),
            )
        )
    donors, spending = (
        donors.of(np.flatnonzero(spends), list(range(len(donors.names)))),
        spending[spends],
    )
    totals, tables = _total_spending(donors, spending.sum(axis=1), recipients, rng, notes)
    logs = np.log(spending.sum(axis=1)), np.log(totals)
    logs = logs[0] - logs[0].mean(), logs[1] - logs[0].mean()
    terms = {"log spending": logs, "log spending squared": (logs[0] ** 2, logs[1] ** 2)}
    design = _Design.of(terms, donors, recipients)
    observed = spending / spending.sum(axis=1, keepdims=True)
    shares = np.zeros((len(recipients), len(names)))
    for c in np.flatnonzero(observed.any(axis=0)):
        buys, will_buy = observed[:, c] > 0, np.ones(len(recipients), np.bool_)
        if not buys.all():
            on_basis, is_penalised = fit_participation(design.basis, buys, logit)
            estimates = design.to_basis.T @ on_basis
            errors = participation_errors(design.donors, buys, estimates, logit, is_penalised)
            tables.append(equation(names[c], "logit", design.names, estimates, errors))
            # A logistic error above minus the index is a uniform draw below the probability.
            latent = design.predict(estimates) + rng.logistic(size=len(recipients))
            rate = donors.weights[buys].sum() / (donors.weights.sum() or 1)
            will_buy = (
                latent > 0
                if settings.participation == "drawn"
                else _highest(latent, recipients.weights, rate)
            )
        estimates = design.regress(observed[:, c], buys)
        errors = regression_errors(design.donors[buys], observed[buys, c], estimates)
        tables.append(equation(names[c], "budget share", design.names, estimates, errors))
        shares[:, c] = will_buy * design.predict(estimates)
    notes.info(
        "negative_share",
        (shares < 0).sum(),
        "Predicted budget shares below zero, which were set to zero.",
    )
    shares = np.maximum(shares, 0)
    empty = ~shares.any(axis=1)
    notes.warn(
        "no_share",
        empty.sum(),
        "Recipients predicted to buy nothing. They got the donors' mean shares.",
    )
    shares[empty] = observed.mean(axis=0)
    return shares * (totals / shares.sum(axis=1))[:, None], pl.concat(tables)


def _total_spending(
    donors: Side, totals: Floats, recipients: Side, rng: np.random.Generator, notes: Notes
) -> tuple[Floats, list[pl.DataFrame]]:
    """The donors' log incomes first get the recipients' mean and standard deviation."""
    theirs, ours = np.log(donors.income), np.log(recipients.income)
    mean, deviation = _moments(theirs, donors.weights, "budget", notes)
    earns = recipients.stated_income > MIN_INCOME
    stated = np.log(recipients.stated_income[earns]) if earns.any() else ours
    target, spread = _moments(stated, recipients.weights[earns | ~earns.any()], "income", notes)
    calibrated = (theirs - mean) * (spread / deviation if deviation > 1e-9 else 0)
    within = np.clip(ours - target, calibrated.min(), calibrated.max())
    notes.warn(
        "beyond_donors",
        (np.abs(within - (ours - target)) > 1e-9).sum(),
        "Recipients whose income is outside the donors' calibrated range. Their spending is "
        "imputed as at its edge.",
    )
    design = _Design.of({"log income": (calibrated, within)}, donors, recipients)
    estimates = design.regress(np.log(totals), np.ones(len(donors), np.bool_))
    residuals = np.log(totals) - design.donors @ estimates
    drawn = rng.normal(residuals.mean(), residuals.std(), len(recipients))
    errors = regression_errors(design.donors, np.log(totals), estimates)
    return np.exp(design.predict(estimates) + drawn), [
        equation(ALL, "log spending", design.names, estimates, errors)
    ]


def _highest(latent: Floats, weights: Floats, rate: float) -> Flags:
    """The highest ranked, until their share of the weight is as near to `rate` as it can be."""
    order = np.argsort(-latent, kind="stable")
    is_in = np.empty(len(latent), np.bool_)
    is_in[order] = np.cumsum(weights[order]) - weights[order] / 2 <= rate * weights.sum()
    return is_in


def engel_categories(samples: Samples) -> tuple[list[str], Floats]:
    """The study's categories, with each fuel apart and one for the rest: good by category."""
    goods = samples.budget["goods"]["coicop"].to_list()
    codes = in_divisions_of_1999(goods, samples.budget["surveys"]["classification"][0])
    own = [
        (
            fuel_category(good)
            if code.startswith(FUELS)
            else samples.categories[row.argmax()]
            if row.any()
            else NO_CATEGORY
        )
        for good, code, row in zip(goods, codes, samples.membership, strict=True)
    ]
    names = list(dict.fromkeys(own))
    return names, np.array([[name == other for other in names] for name in own], np.float64)


def composition(baskets: Floats, weights: Floats, membership: Floats) -> Floats:
    """Category by good: how the donors together divide each category."""
    totals = (np.where(weights > 0, weights, 1e-9) @ baskets) * membership.T
    shares: Floats = totals / np.maximum(totals.sum(axis=1, keepdims=True), 1e-300)
    return shares


def impute_by_engel_curves(
    samples: Samples, settings: Matching, seed: int, country: str, notes: Notes
) -> Tables:
    names, membership = engel_categories(samples)
    spending, coefficients = engel_spending(
        samples.donors,
        samples.baskets @ membership,
        samples.recipients,
        names,
        settings,
        seed,
        notes,
    )
    baskets = multiply_rows(
        spending, composition(samples.baskets, samples.donors.weights, membership)
    )
    notes.info(
        "assumption",
        len(names),
        "Spending comes from Engel curves. Inside each category, every household divides it as the"
        " budget survey's do together, so a tax on one good varies less between households than it"
        " does.",
    )
    ids, goods = samples.recipient_table["household_id"], samples.budget["goods"]["coicop"]
    return spending_tables(baskets, ids, goods, country, "income") | {
        "match_coefficients": conform("match_coefficients", coefficients, country=country)
    }
