"""The linear expenditure system of PRICES (§3.5): price responses from Engel curves alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.catalog.errors import listed
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.demand import Demand, Les, model_name
from whopays.catalog.study.economy import currency_code
from whopays.catalog.tables.schemas import conform
from whopays.catalog.tables.surveys import SMALL_SAMPLE
from whopays.kernels import Flags, Floats, Ints, les_choices
from whopays.transforms.demand.system import Choices, Sample
from whopays.transforms.distribution.groups import HALVES, TYPES

GROUPS = [f"{kind}, {half}" for kind in TYPES for half in HALVES]
MOST_FRISCH = -1.3


def frisch_parameter(dollars: float) -> float:
    """Of spending for each person and month (eq. 8)."""
    return min(-float(np.exp(9.2 - 0.973 * np.log(dollars + 7000))), MOST_FRISCH)


def price_elasticities(budget: Floats, shares: Floats, frisch: float | Floats) -> Floats:
    """Uncompensated, of each good's quantity to each price (eq. 6), under any leading axes."""
    own = np.eye(budget.shape[-1]) * (budget / frisch)[..., None]
    return np.asarray(own - budget[..., None] * (shares * (1 + budget / frisch))[..., None, :])


def groups_of(households: pl.DataFrame) -> Ints:
    types = households["household_type"].to_physical().to_numpy().astype(np.int64)
    return np.asarray(2 * types + households["above_median"].to_numpy())


@dataclass(frozen=True)
class EngelCurves:
    """Each share is a quadratic in log spending, with terms for the household's make-up (eq. 5).

    Households that buy none of a good count too. The slopes then add up to zero, as budgets need.
    """

    slopes: Floats  # beta and gamma, by good
    covariance: Floats  # of the two, by good

    @classmethod
    def fit(cls, sample: Sample) -> Self:
        households, total = sample.households, sample.spent.sum(axis=1)
        weights, logs = households["weight"].to_numpy(), np.log(total)
        centre = np.average(logs, weights=weights)
        makeup = np.column_stack(
            [
                np.eye(len(GROUPS))[groups_of(households)],
                households.select("persons", "children").to_numpy(),
            ]
        )
        roots = np.sqrt(weights / weights.mean())[:, None]
        design = np.column_stack([logs - centre, (logs - centre) ** 2, makeup]) * roots
        rank = np.linalg.matrix_rank(design)
        if len(total) < SMALL_SAMPLE or rank < np.linalg.matrix_rank(design[:, 2:]) + 2:
            message = (
                f"cannot be estimated for {sample.country}: it needs {SMALL_SAMPLE} households"
                " whose total spending differs. Use another behaviour."
            )
            raise InputError(Problem(message, key=("demand", "les")))
        shares, solver = sample.spent / total[:, None] * roots, np.linalg.pinv(design, rtol=1e-12)
        residuals = shares - design @ (solver @ shares)
        solver = np.array([[1, -2 * centre], [0, 1]]) @ solver[:2]  # for logs that are not centred
        covariance = np.einsum("ah,bh,hg->gab", solver, solver, residuals**2)
        return cls(solver @ shares, covariance * len(total) / max(len(total) - rank, 1))

    def elasticities(self, shares: Floats, log_spending: float) -> tuple[Floats, Floats]:
        """To the budget (eq. 7), and their standard errors. 1 for a good that nobody buys."""
        gradient, bought = np.array([1, 2 * log_spending]), np.where(shares > 0, shares, np.inf)
        variances = np.maximum(self.covariance @ gradient @ gradient, 0)
        return 1 + gradient @ self.slopes / bought, np.sqrt(variances) / bought


@dataclass(frozen=True)
class Profile:
    """A group of households, at its means."""

    shares: Floats
    budget: Floats  # elasticities
    errors: Floats
    frisch: float
    is_inferior: np.ndarray

    @classmethod
    def of(
        cls, sample: Sample, rows: np.ndarray, curves: EngelCurves, settings: Les, dollar: float
    ) -> Self:
        households, spent = sample.households.filter(rows), sample.spent[rows]
        weights, total = households["weight"].to_numpy(), spent.sum(axis=1)
        shares = np.average(spent / total[:, None], axis=0, weights=weights)
        budget, errors = curves.elasticities(shares, np.average(np.log(total), weights=weights))
        monthly = weights @ total / (weights @ households["persons"].to_numpy()) / 12
        frisch = settings.frisch or frisch_parameter(monthly / dollar)
        floored = np.maximum(budget, 0)
        return cls(shares, floored / (floored @ shares), errors, frisch, budget < 0)

    def table(self, goods: list[str]) -> pl.DataFrame:
        uncompensated = price_elasticities(self.budget, self.shares, self.frisch)
        pairs = pl.DataFrame({"good": goods}).join(
            pl.DataFrame({"other": goods}), how="cross", maintain_order="left_right"
        )
        matrices = {
            "uncompensated": uncompensated,
            "compensated": uncompensated + np.outer(self.budget, self.shares),
        }
        tables = [
            pl.DataFrame(
                {
                    "good": goods,
                    "value": self.budget,
                    "standard_error": self.errors,
                    "kind": "income",
                }
            )
        ]
        tables += [
            pairs.with_columns(value=own.ravel(), kind=pl.lit(kind))
            for kind, own in matrices.items()
        ]
        return pl.concat(tables, how="diagonal")


@dataclass(frozen=True)
class StoneGeary:
    """One household's demand (eq. 9), away from any corner."""

    baseline: Floats
    marginal: Floats  # shares
    committed: Floats

    @classmethod
    def of(cls, shares: Floats, elasticities: Floats, frisch: float) -> Self:
        marginal = shares * elasticities / (shares @ elasticities)
        return cls(shares, marginal, shares + marginal / frisch)

    def shares(self, prices: Floats, budget: Floats) -> Floats:
        committed = self.committed * prices / budget[:, None]
        return np.asarray(committed + self.marginal * (1 - committed.sum(axis=1, keepdims=True)))

    def share_derivatives(self, prices: Floats, budget: Floats) -> tuple[Floats, Floats]:
        committed = self.committed * prices / budget[:, None]
        to_prices = (np.eye(len(self.marginal)) - self.marginal[:, None]) * committed[:, None]
        return to_prices, -to_prices.sum(axis=2)


@dataclass(frozen=True)
class LinearExpenditure:
    goods: Sequence[str]
    elasticities: Floats  # to the budget, by good: for each group, and last for the country
    frisch: Floats
    shares: Floats  # the country's

    @classmethod
    def estimate(cls, sample: Sample, settings: Demand, notes: Notes) -> Tables:
        les, curves = settings.les or Les(), EngelCurves.fit(sample)
        dollar = 1.0 if les.frisch else _dollar(sample, les.exchange_rate, notes)
        groups, goods = groups_of(sample.households), sample.goods
        whole = Profile.of(sample, groups >= 0, curves, les, dollar)
        sizes = np.bincount(groups, minlength=len(GROUPS))
        profiles = {
            name: (
                Profile.of(sample, groups == group, curves, les, dollar)
                if sizes[group] >= SMALL_SAMPLE
                else whole
            )
            for group, name in enumerate(GROUPS)
        }
        _note(profiles, sizes, goods, les, notes)
        labels = {"country": sample.country, "system": "les"}
        by_group = pl.concat(
            own.table(goods).with_columns(households=pl.lit(name), sample=pl.lit(size))
            for (name, own), size in zip(profiles.items(), sizes, strict=True)
        )
        model = [
            (goods, own.budget.tolist(), own.frisch, own.shares.tolist())
            for own in (*profiles.values(), whole)
        ]
        return {
            "demand_parameters": conform(
                "demand_parameters", _parameters(curves, whole, profiles, goods), **labels
            ),
            "elasticities": conform("elasticities", whole.table(goods), **labels),
            "group_elasticities": conform("group_elasticities", by_group, **labels),
            model_name("les"): pl.DataFrame(
                model, ["goods", "elasticities", "frisch", "shares"], orient="row"
            ),
        }

    @classmethod
    def restored(cls, model: pl.DataFrame) -> Self:
        elasticities, shares = (
            np.array(model[own].to_list()) for own in ("elasticities", "shares")
        )
        return cls(
            model["goods"][0].to_list(), elasticities, model["frisch"].to_numpy(), shares[-1]
        )

    def preferences_at(self, shares: Floats | None) -> StoneGeary:
        return StoneGeary.of(
            self.shares if shares is None else shares, self.elasticities[-1], self.frisch[-1]
        )

    def responses(self, households: pl.DataFrame, spent: Floats) -> Floats:
        groups, shares = groups_of(households), spent / spent.sum(axis=1, keepdims=True)
        budget, frisch = self.elasticities[groups], self.frisch[groups]
        means = (budget * shares).sum(axis=1, keepdims=True)
        budget = np.divide(budget, means, out=np.ones(budget.shape), where=means > 0)
        return np.dstack([price_elasticities(budget, shares, frisch[:, None]), budget])

    def is_irregular(self, spent: Floats, prices: Floats) -> Flags:
        return np.zeros(len(spent), bool)

    def choose(
        self, households: pl.DataFrame, spent: Floats, prices: Floats, extra: Floats
    ) -> Choices:
        return Choices(
            *les_choices(
                spent, prices, extra, groups_of(households), self.elasticities, self.frisch
            )
        )


def _dollar(sample: Sample, rates: Mapping[str, float], notes: Notes) -> float:
    """Equation 8 is in dollars, and so flat that a euro may stand for one."""
    stated = {code.upper(): rate for code, rate in rates.items()}
    if rate := stated.get(sample.country, stated.get(ALL.upper())):
        return rate
    if currency_code(sample.currency or "EUR") not in ("EUR", "USD"):
        message = (
            f"needs frisch, or an exchange_rate for {sample.country}: how many {sample.currency}"
            " one US dollar is."
        )
        raise InputError(Problem(message, key=("demand", "les")))
    message = "For the Frisch parameter, one unit of the survey's money counts as a US dollar."
    notes.info("assumption", sample.currency != "USD", message)
    return 1.0


def _parameters(
    curves: EngelCurves, whole: Profile, profiles: Mapping[str, Profile], goods: list[str]
) -> pl.DataFrame:
    errors = np.sqrt(np.einsum("gaa->ag", curves.covariance))
    by_good = {
        "beta": (curves.slopes[0], errors[0]),
        "gamma": (curves.slopes[1], errors[1]),
        "share": (whole.shares, None),
        "phi": (whole.budget * whole.shares, whole.errors * whole.shares),
    }
    tables = [
        pl.DataFrame({"good": goods, "value": values, "standard_error": own, "parameter": name})
        for name, (values, own) in by_good.items()
    ]
    frisch = {"xi": whole.frisch} | {f"xi: {name}": own.frisch for name, own in profiles.items()}
    tables.append(
        pl.DataFrame({"parameter": list(frisch), "value": list(frisch.values()), "other": None})
    )
    return pl.concat(tables, how="diagonal_relaxed")


def _note(
    profiles: Mapping[str, Profile], sizes: Ints, goods: list[str], les: Les, notes: Notes
) -> None:
    thin = [name for name, size in zip(GROUPS, sizes, strict=True) if size < SMALL_SAMPLE]
    message = (
        f"Groups with under {SMALL_SAMPLE} sample households, which take the whole country's"
        " elasticities"
    )
    notes.info("small_group", len(thin), f"{message}: {'; '.join(thin)}.")
    inferior = np.array([own.is_inferior for own in profiles.values()])
    notes.info(
        "inferior_goods",
        inferior.sum(),
        "Budget elasticities below zero, which the LES cannot hold. They became zero, so that"
        f" those groups buy a fixed quantity of {listed(np.array(goods)[inferior.any(axis=0)])}.",
    )
    frisch = [own.frisch for own in profiles.values()]
    source = (
        f"{les.frisch:g}, the study's"
        if les.frisch
        else f"{min(frisch):.2f} to {max(frisch):.2f} by group, from a formula for all countries"
    )
    notes.info("assumption", 1, f"Price responses rest on an assumed Frisch parameter: {source}.")
