"""The linear expenditure system (LES) of PRICES, §3.5: price responses from Engel curves alone.

This module estimates the budget elasticities and the Frisch parameter of ten groups of households.
Each household's demand and its compensating variation (eq. 10) are in `kernels/les.py`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Self

import numpy as np
import polars as pl
from pydantic import field_validator

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.economy import currency_code
from whopays.catalog.study.sections import Section
from whopays.catalog.study.values import PositiveAmount, shorthand_for
from whopays.catalog.tables.surveys import SMALL_SAMPLE
from whopays.kernels import Flags, Floats, Ints, les_choices
from whopays.transforms.demand.entries import SurveyDemandSystem
from whopays.transforms.demand.system import BudgetSample, Choices, Estimates
from whopays.transforms.demand.tables import EstimateRow, by_goods, estimates_table
from whopays.transforms.distribution.groups import HALVES, TYPES

KEY = ("demand", "les")
HOUSEHOLD_GROUPS = [f"{household_type}, {half}" for household_type in TYPES for half in HALVES]
HIGHEST_FRISCH = -1.3


class Les(Section):
    """The settings of the linear expenditure system."""

    frisch: float | None = None
    """This is the Frisch parameter, the elasticity of the marginal utility of spending. It must be
    -1 or less, and the further below that it is, the less households substitute. By default, each
    group of households gets a value from its level of spending."""
    exchange_rate: Annotated[dict[str, PositiveAmount], shorthand_for(ALL)] = {}
    """This says how much of the survey's money one US dollar is, as one number or by country. The
    default Frisch parameter needs it. For euros and dollars you may leave it out, and it is 1."""

    @field_validator("frisch")
    @classmethod
    def _leaves_committed_spending(cls, frisch: float) -> float:
        if frisch > -1:
            raise ValueError(f"is {frisch:g}. Write -1 or less: estimates lie near -1.5 or -2.")
        return frisch

    def stated_exchange_rate(self, country: str) -> float | None:
        """Return the exchange rate that the study gives for a country, if it gives one."""
        rates = {code.upper(): rate for code, rate in self.exchange_rate.items()}
        return rates.get(country, rates.get(ALL.upper()))


def frisch_parameter(dollars: float) -> float:
    """Return the Frisch parameter ξ at spending of so many dollars a person and month (eq. 8).

    It is `-exp(9.2 - 0.973 ln(dollars + 7000))`, and at most -1.3.
    """
    return min(-float(np.exp(9.2 - 0.973 * np.log(dollars + 7000))), HIGHEST_FRISCH)


def price_elasticities(
    budget_elasticities: Floats, shares: Floats, frisch: float | Floats
) -> Floats:
    """Return the uncompensated elasticity of each good's quantity to each price (eq. 6).

        η_ij = δ_ij η_i / ξ - η_i w_j (1 + η_j / ξ)

    The arguments may have leading axes, such as one for households.
    """
    over_frisch = budget_elasticities / frisch
    own_price = np.eye(budget_elasticities.shape[-1]) * over_frisch[..., None]
    through_budget = budget_elasticities[..., None] * (shares * (1 + over_frisch))[..., None, :]
    return np.asarray(own_price - through_budget)


def household_groups(households: pl.DataFrame) -> Ints:
    """Return the position of each household's group in `HOUSEHOLD_GROUPS`."""
    types = households["household_type"].to_physical().to_numpy().astype(np.int64)
    return np.asarray(len(HALVES) * types + households["above_median"].to_numpy())


@dataclass(frozen=True)
class EngelCurves:
    """Each good's budget share, as a function of total spending `C` and the household's make-up.

        w = alpha + beta ln C + gamma (ln C)² + delta q        (eq. 5)

    Households that buy none of a good count too. The slopes then add up to zero, as budgets need.
    """

    slopes: Floats  # `beta` and `gamma`, each by good
    covariance: Floats  # by good, of its two slopes

    @classmethod
    def fit(cls, sample: BudgetSample) -> Self:
        """Return the weighted least squares estimates, with their robust (HC1) covariance."""
        households = sample.households
        weights = households["weight"].to_numpy()
        total = sample.spent.sum(axis=1)
        log_total = np.log(total)
        centre = np.average(log_total, weights=weights)
        centred = log_total - centre
        dummies = np.eye(len(HOUSEHOLD_GROUPS))[household_groups(households)]
        members = households.select("persons", "children").to_numpy()
        root_weights = np.sqrt(weights / weights.mean())[:, None]
        design = np.column_stack([centred, centred**2, dummies, members]) * root_weights

        rank = np.linalg.matrix_rank(design)
        if len(total) < SMALL_SAMPLE or rank < np.linalg.matrix_rank(design[:, 2:]) + 2:
            message = (
                f"cannot be estimated for {sample.country}: it needs {SMALL_SAMPLE} households"
                " whose total spending differs. Use another behaviour."
            )
            raise InputError(Problem(message, key=KEY))

        shares = sample.spent / total[:, None] * root_weights
        solver = np.linalg.pinv(design, rtol=1e-12)
        residuals = shares - design @ (solver @ shares)
        # The paper's slopes are those to logs that are not centred.
        slope_solver = np.array([[1, -2 * centre], [0, 1]]) @ solver[:2]
        sandwich = np.einsum("ah,bh,hg->gab", slope_solver, slope_solver, residuals**2)
        return cls(slope_solver @ shares, sandwich * len(total) / max(len(total) - rank, 1))

    def budget_elasticities(self, shares: Floats, log_spending: float) -> tuple[Floats, Floats]:
        """Return `η = 1 + (beta + 2 gamma ln C) / w` (eq. 7), and its standard errors.

        A good that nobody buys has the elasticity 1.
        """
        gradient = np.array([1, 2 * log_spending])
        divisors = np.where(shares > 0, shares, np.inf)
        variances = np.maximum(self.covariance @ gradient @ gradient, 0)
        return 1 + gradient @ self.slopes / divisors, np.sqrt(variances) / divisors


@dataclass(frozen=True)
class LesParameters:
    """The parameters of a group of households, at its means. The arrays are by good."""

    shares: Floats
    budget_elasticities: Floats  # none negative, and with a weighted mean of 1
    standard_errors: Floats  # theirs
    frisch: float
    is_inferior: Flags  # whether the Engel curve's elasticity was negative

    @classmethod
    def of(cls, sample: BudgetSample, is_member: Flags, curves: EngelCurves, settings: Les) -> Self:
        """Return the parameters of these members of the sample."""
        households = sample.households.filter(is_member)
        spent = sample.spent[is_member]
        weights = households["weight"].to_numpy()
        total = spent.sum(axis=1)
        shares = np.average(spent / total[:, None], axis=0, weights=weights)
        mean_log_spending = np.average(np.log(total), weights=weights)
        elasticities, errors = curves.budget_elasticities(shares, mean_log_spending)

        frisch = settings.frisch
        if frisch is None:
            per_person_and_month = (
                weights @ total / (weights @ households["persons"].to_numpy()) / 12
            )
            frisch = frisch_parameter(per_person_and_month / _money_per_dollar(sample, settings))
        # The LES cannot hold an inferior good.
        floored = np.maximum(elasticities, 0)
        return cls(shares, floored / (floored @ shares), errors, frisch, elasticities < 0)

    def elasticities_table(self, goods: list[str]) -> pl.DataFrame:
        """Return all elasticities. Those to prices have no errors, since ξ is assumed."""
        uncompensated = price_elasticities(self.budget_elasticities, self.shares, self.frisch)
        compensated = uncompensated + np.outer(self.budget_elasticities, self.shares)
        to_prices = {"uncompensated": uncompensated, "compensated": compensated}
        to_budget = {"income": self.budget_elasticities}
        return pl.concat(
            [
                by_goods("kind", goods, to_budget, self.standard_errors),
                by_goods("kind", goods, to_prices),
            ]
        )


def _money_per_dollar(sample: BudgetSample, settings: Les) -> float:
    """Return the exchange rate for equation 8, which is so flat that a euro may be a dollar."""
    rate = settings.stated_exchange_rate(sample.country)
    if rate:
        return rate
    if currency_code(sample.currency or "EUR") not in ("EUR", "USD"):
        message = (
            f"needs frisch, or an exchange_rate for {sample.country}: how many {sample.currency}"
            " one US dollar is."
        )
        raise InputError(Problem(message, key=KEY))
    return 1.0


@dataclass(frozen=True)
class StoneGeary:
    """The `Preferences` of one household under the LES (eq. 9), away from any corner."""

    baseline: Floats  # the budget shares
    marginal: Floats  # the marginal shares, `phi`
    committed: Floats  # the committed quantities, `rho`, as shares of the baseline's budget

    @classmethod
    def of(cls, shares: Floats, budget_elasticities: Floats, frisch: float) -> Self:
        """Return the preferences with `phi ∝ w η` and `rho = w + phi / ξ`."""
        marginal = shares * budget_elasticities / (shares @ budget_elasticities)
        return cls(shares, marginal, shares + marginal / frisch)

    def shares(self, prices: Floats, budget: Floats) -> Floats:
        """Return `w = rho p / x + phi (1 - Σ rho p / x)`, at prices `p` and the budget `x`."""
        committed = self.committed * prices / budget[:, None]
        return np.asarray(committed + self.marginal * (1 - committed.sum(axis=1, keepdims=True)))

    def share_derivatives(self, prices: Floats, budget: Floats) -> tuple[Floats, Floats]:
        """Return the shares' derivatives to the log prices, and to the log budget."""
        committed = self.committed * prices / budget[:, None]
        to_prices = (np.eye(len(self.marginal)) - self.marginal[:, None]) * committed[:, None]
        return to_prices, -to_prices.sum(axis=2)


@dataclass(frozen=True)
class LinearExpenditure:
    """The LES as a `DemandSystem`: each household has its own shares and its group's parameters.

    The arrays have a row for each of the `HOUSEHOLD_GROUPS`, and a last one for the whole country.
    """

    goods: Sequence[str]
    budget_elasticities: Floats
    frisch: Floats
    shares: Floats

    def to_table(self) -> pl.DataFrame:
        """Return the arrays as a table with the same rows."""
        return pl.DataFrame(
            {
                "goods": [list(self.goods)] * len(self.frisch),
                "elasticities": self.budget_elasticities.tolist(),
                "frisch": self.frisch,
                "shares": self.shares.tolist(),
            }
        )

    @classmethod
    def from_table(cls, model: pl.DataFrame) -> Self:
        """Return the system that gave this table."""
        return cls(
            goods=model["goods"][0].to_list(),
            budget_elasticities=np.array(model["elasticities"].to_list()),
            frisch=model["frisch"].to_numpy(),
            shares=np.array(model["shares"].to_list()),
        )

    def choose(
        self, households: pl.DataFrame, spent: Floats, prices: Floats, extra: Floats
    ) -> Choices:
        """Return each household's quantities, and its compensating and equivalent variations."""
        groups = household_groups(households)
        return Choices(
            *les_choices(spent, prices, extra, groups, self.budget_elasticities, self.frisch)
        )

    def household_elasticities(self, households: pl.DataFrame, spent: Floats) -> Floats:
        """Return each household's baseline elasticities to each price, and last to the budget."""
        groups = household_groups(households)
        shares = spent / spent.sum(axis=1, keepdims=True)
        of_group = self.budget_elasticities[groups]
        # They must have a mean of 1 at the household's own shares.
        means = (of_group * shares).sum(axis=1, keepdims=True)
        to_budget = np.divide(of_group, means, out=np.ones(of_group.shape), where=means > 0)
        to_prices = price_elasticities(to_budget, shares, self.frisch[groups][:, None])
        return np.dstack([to_prices, to_budget])

    def is_irregular(self, spent: Floats, prices: Floats) -> Flags:
        """Return that no household is irregular, since the LES holds at any prices."""
        return np.zeros(len(spent), bool)

    def preferences_at(self, shares: Floats | None) -> StoneGeary:
        """Return the whole country's preferences, at these shares or else at its mean shares."""
        if shares is None:
            shares = self.shares[-1]
        return StoneGeary.of(shares, self.budget_elasticities[-1], self.frisch[-1])


def estimate(sample: BudgetSample, settings: Les) -> Estimates:
    """Fit the Engel curves, and derive from them the LES of each group of households."""
    goods = sample.goods
    curves = EngelCurves.fit(sample)
    groups = household_groups(sample.households)
    sizes = np.bincount(groups, minlength=len(HOUSEHOLD_GROUPS))
    country = LesParameters.of(sample, np.ones(len(groups), bool), curves, settings)
    by_group = {}
    group_tables = []
    for group, name in enumerate(HOUSEHOLD_GROUPS):
        if sizes[group] >= SMALL_SAMPLE:
            by_group[name] = LesParameters.of(sample, groups == group, curves, settings)
        else:
            by_group[name] = country
        table = by_group[name].elasticities_table(goods)
        group_tables.append(table.with_columns(households=pl.lit(name), sample=int(sizes[group])))

    rows = [*by_group.values(), country]
    system = LinearExpenditure(
        goods=goods,
        budget_elasticities=np.array([row.budget_elasticities for row in rows]),
        frisch=np.array([row.frisch for row in rows]),
        shares=np.array([row.shares for row in rows]),
    )
    return Estimates(
        goods=goods,
        preferences=system.preferences_at(None),
        household_system=system,
        parameters=_parameters_table(curves, country, by_group, goods),
        elasticities=country.elasticities_table(goods),
        group_elasticities=pl.concat(group_tables),
        write_notes=partial(_write_notes, sample, settings, by_group, sizes),
    )


def _parameters_table(
    curves: EngelCurves,
    country: LesParameters,
    by_group: Mapping[str, LesParameters],
    goods: list[str],
) -> pl.DataFrame:
    """Return the Engel curves' slopes, the country's shares, and each Frisch parameter `xi`."""
    slopes = {"beta": curves.slopes[0], "gamma": curves.slopes[1]}
    slope_errors = np.sqrt(np.einsum("gaa->ag", curves.covariance)).ravel()
    marginal = {"phi": country.budget_elasticities * country.shares}
    frisch = [EstimateRow("xi", None, None, country.frisch)]
    for name, group in by_group.items():
        frisch.append(EstimateRow(f"xi: {name}", None, None, group.frisch))
    return pl.concat(
        [
            by_goods("parameter", goods, slopes, slope_errors),
            by_goods("parameter", goods, {"share": country.shares}),
            by_goods("parameter", goods, marginal, country.standard_errors * country.shares),
            estimates_table("parameter", frisch),
        ]
    )


def _write_notes(
    sample: BudgetSample,
    settings: Les,
    by_group: Mapping[str, LesParameters],
    sizes: Ints,
    notes: Notes,
) -> None:
    if settings.frisch is None and not settings.stated_exchange_rate(sample.country):
        message = "For the Frisch parameter, one unit of the survey's money counts as a US dollar."
        notes.info("assumption", sample.currency != "USD", message)

    small = [name for name, size in zip(by_group, sizes, strict=True) if size < SMALL_SAMPLE]
    notes.info(
        "small_group",
        len(small),
        f"Groups with under {SMALL_SAMPLE} sample households, which take the whole country's"
        f" elasticities: {'; '.join(small)}.",
    )

    is_inferior = np.array([group.is_inferior for group in by_group.values()])
    inferior = np.array(sample.goods)[is_inferior.any(axis=0)]
    notes.info(
        "inferior_goods",
        is_inferior.sum(),
        "Budget elasticities below zero, which the LES cannot hold. They became zero, so that"
        f" those groups buy a fixed quantity of {listed(inferior)}.",
    )

    if settings.frisch is None:
        values = [group.frisch for group in by_group.values()]
        source = (
            f"{min(values):.2f} to {max(values):.2f} by group, from a formula for all countries"
        )
    else:
        source = f"{settings.frisch:g}, the study's"
    notes.info("assumption", 1, f"Price responses rest on an assumed Frisch parameter: {source}.")


LES = SurveyDemandSystem(
    title="the linear expenditure system",
    description="This estimates the linear expenditure system on the budget survey.",
    position=10,
    settings=Les,
    estimate=estimate,
    preferences=StoneGeary,
    restore_household_system=LinearExpenditure.from_table,
)
