"""An AIDS calibrated to a user's shares and elasticities (Kratena et al. 2017, eq. 24-29).

Elasticities from the literature are rounded, and seldom meet the restrictions of demand theory. A
small breach is repaired and noted, and a gross one is refused.
"""

from collections.abc import Mapping
from itertools import combinations
from typing import Annotated, NamedTuple, Self, TypeAlias

import numpy as np
import scipy  # which loads its slow optimize only when that is used
from pydantic import BeforeValidator, model_validator

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import did_you_mean, listed, refuse
from whopays.catalog.study.forms import Also
from whopays.catalog.study.sections import Section
from whopays.catalog.study.values import Share
from whopays.kernels import Floats
from whopays.transforms.demand.almost_ideal import AlmostIdeal, largest_slutsky_root
from whopays.transforms.demand.entries import SurveyDemandSystem
from whopays.transforms.demand.system import BudgetSample, Estimates, baseline_elasticities
from whopays.transforms.demand.tables import StatisticRow, by_goods, statistics_table

KEY = ("demand", "elasticities")
SHARES_GAP = 0.01  # the most by which rounded shares may miss 100%
GROSS = 0.1  # a larger gap, in units of an elasticity, is refused
GROSS_COURNOT = 0.05  # likewise, in units of the budget
ROUNDING = 0.01  # a larger repair is a warning
EXACT = 1e-9


def _a_number_is_the_own_price(given: object) -> object:
    if not isinstance(given, dict):
        return given
    return {good: row if isinstance(row, dict) else {good: row} for good, row in given.items()}


# The outer key is the good that is bought, and the inner key is the good whose price moves.
PriceElasticities: TypeAlias = Annotated[
    dict[str, Annotated[dict[str, float], Also(float)]], BeforeValidator(_a_number_is_the_own_price)
]


class Elasticities(Section):
    """The study's own elasticities, for each of the demand's groups of goods."""

    shares: dict[str, Share] | None = None
    """These are the budget shares at which the elasticities hold. By default they are the budget
    survey's."""
    income: dict[str, float]
    """This gives each good's elasticity to total spending."""
    uncompensated: PriceElasticities | None = None
    """This gives each good's own-price elasticity, or its full row. The row `food: {food: -0.4,
    energy: 0, other: -0.2}` is the response of food to each price."""
    compensated: PriceElasticities | None = None
    """This gives the price elasticities at constant utility, in the same form. Give either this or
    `uncompensated`."""

    @model_validator(mode="after")
    def _has_one_matrix(self) -> Self:
        if (self.uncompensated is None) == (self.compensated is None):
            raise ValueError("needs price elasticities as either uncompensated or compensated.")
        return self

    @property
    def kind(self) -> str:
        """The key under which the price elasticities are given."""
        return "uncompensated" if self.compensated is None else "compensated"

    @property
    def matrix(self) -> dict[str, dict[str, float]]:
        """The price elasticities, of whichever kind."""
        return self.uncompensated or self.compensated or {}

    @property
    def has_cross_prices(self) -> bool:
        """Whether any good has more than its own-price elasticity."""
        return any(set(row) != {good} for good, row in self.matrix.items())


def estimate(sample: BudgetSample, settings: Elasticities) -> Estimates:
    """Calibrate the AIDS for the sample's goods."""
    return calibrate(sample.goods, sample.aggregate_shares, settings)


def calibrate(goods: list[str], survey_shares: Floats, settings: Elasticities) -> Estimates:
    """Return the AIDS that has the given elasticities, once they are consistent with theory.

    With budget shares `w`, income elasticities `η` and the Slutsky matrix `s_ij = w_i ε_ij`:

        alpha = w
        beta_i = (η_i - 1) w_i                    (eq. 28)
        gamma_ij = s_ij + w_i (δ_ij - w_j)        (eq. 29, with 28 put in)

    The `survey_shares` count only where the settings give none.
    """
    _check_names(goods, settings)
    given_shares = _checked_shares(goods, survey_shares, settings)
    shares = given_shares / given_shares.sum()
    given_income = np.array([settings.income[good] for good in goods])
    rows = [settings.matrix[good] for good in goods]
    given_prices = np.array([[row.get(other, 0.0) for other in goods] for row in rows])

    gaps = {"engel": _checked_engel_gap(shares, given_income)}
    income = given_income / (1 + gaps["engel"])
    if settings.has_cross_prices:
        compensated = given_prices
        if settings.kind == "uncompensated":
            compensated = given_prices + np.outer(given_income, shares)
        gaps |= _checked_gaps(goods, shares, compensated, settings.kind)
        slutsky = _nearest_consistent(shares, compensated)
    else:
        own_price = np.diag(given_prices)
        if settings.kind == "uncompensated":
            own_price = own_price + income * shares
        gaps["negativity"] = float(own_price.max())
        _check_own_prices(goods, shares, own_price, settings.kind)
        slutsky = _from_own_prices(shares, own_price)

    beta = (income - 1) * shares
    gamma = slutsky + np.diag(shares) - np.outer(shares, shares)
    preferences = AlmostIdeal.around(shares, beta, gamma)

    used = baseline_elasticities(preferences)
    income_repairs = income - given_income
    price_repairs = used[settings.kind] - given_prices
    if not settings.has_cross_prices:
        price_repairs = np.diag(np.diag(price_repairs))
    gaps["largest_repair"] = float(max(np.abs(price_repairs).max(), np.abs(income_repairs).max()))

    def write_notes(notes: Notes) -> None:
        _note_assumptions(settings, float(given_shares.sum()), notes)
        _note_repair(goods, income_repairs, "income", "were scaled to a weighted mean of 1", notes)
        _note_repair(
            goods, price_repairs, settings.kind, "were adjusted to fit demand theory", notes
        )

    return Estimates(
        goods=goods,
        preferences=preferences,
        parameters=by_goods("parameter", goods, {"alpha": shares, "beta": beta, "gamma": gamma}),
        elasticities=by_goods("kind", goods, used),
        statistics=statistics_table(StatisticRow(name, None, gap) for name, gap in gaps.items()),
        write_notes=write_notes,
    )


def _check_names(goods: list[str], settings: Elasticities) -> None:
    """Refuse settings that name an unknown good, or that lack one."""
    if len(goods) < 2:
        raise InputError(Problem("needs two goods or more. Add to demand.groups.", key=KEY))
    by_key: dict[tuple[str, ...], Mapping[str, object]] = {
        (*KEY, "income"): settings.income,
        (*KEY, settings.kind): settings.matrix,
    }
    if settings.shares is not None:
        by_key[*KEY, "shares"] = settings.shares
    if settings.has_cross_prices:
        for good, row in settings.matrix.items():
            if good in goods:
                by_key[*KEY, settings.kind, good] = row

    problems = []
    for key, names in by_key.items():
        for name in names:
            if name not in goods:
                hint = did_you_mean(name, goods) or f" They are {listed(goods, 20)}."
                problems.append(Problem(f"is none of the goods.{hint}", key=(*key, name)))
        lacking = [good for good in goods if good not in names]
        if lacking:
            message = f"lacks {listed(lacking)}. Give a value for every good."
            problems.append(Problem(message, key=key))
    refuse(problems)


def _checked_shares(goods: list[str], survey_shares: Floats, settings: Elasticities) -> Floats:
    """Return the settings' shares or else the survey's. They must be positive, and add up."""
    shares = survey_shares
    key: tuple[str, ...] = KEY
    if settings.shares is not None:
        shares = np.array([settings.shares[good] for good in goods])
        key = (*KEY, "shares")
    unbought = [good for good, share in zip(goods, shares, strict=True) if not share > 0]
    if unbought:
        message = f"has no budget share for {listed(unbought)}. Give one, or join it to a good."
        raise InputError(Problem(message, key=key))
    if abs(shares.sum() - 1) > SHARES_GAP + EXACT:
        message = f"has budget shares that add up to {shares.sum():.2%}. Make that 100%."
        raise InputError(Problem(message, key=key))
    return shares


def _checked_engel_gap(shares: Floats, income: Floats) -> float:
    """Return the breach of Engel aggregation, `Σ w η - 1`, or refuse a gross one."""
    gap = float(shares @ income - 1)
    if abs(gap) > GROSS:
        message = (
            f"breaks Engel aggregation: its mean, weighted by budget shares, is {1 + gap:.3f}"
            " and must be 1. Check the elasticities, and give the shares that go with them."
        )
        raise InputError(Problem(message, key=(*KEY, "income")))
    return gap


class _Breach(NamedTuple):
    """The worst breach of one condition of demand theory."""

    condition: str
    gap: float
    limit: float
    rule: str


def _checked_gaps(
    goods: list[str], shares: Floats, compensated: Floats, kind: str
) -> dict[str, float]:
    """Return a full matrix's worst breach of each condition, or refuse the gross ones."""
    slutsky = shares[:, None] * compensated
    row_sums = np.abs(compensated.sum(axis=1))
    column_sums = np.abs(slutsky.sum(axis=0))
    # This is the least that one elasticity of a pair must move.
    asymmetry = np.abs(slutsky - slutsky.T) / np.maximum.outer(shares, shares)
    first, second = (goods[place] for place in divmod(int(asymmetry.argmax()), len(goods)))
    breaches = {
        "homogeneity": _Breach(
            "homogeneity",
            row_sums.max(),
            GROSS,
            f"the compensated elasticities of {goods[row_sums.argmax()]} must add up to 0",
        ),
        "cournot": _Breach(
            "Cournot aggregation",
            column_sums.max(),
            GROSS_COURNOT,
            f"the responses to the price of {goods[column_sums.argmax()]} must keep to the budget",
        ),
        "symmetry": _Breach(
            "symmetry",
            asymmetry.max(),
            GROSS,
            f"share times compensated elasticity must be the same from {first} to {second} as back",
        ),
        "negativity": _Breach(
            "negativity",
            largest_slutsky_root(compensated, shares),
            GROSS,
            "compensated demand must not rise with its price, for any good or mix of goods",
        ),
    }
    problems = []
    for breach in breaches.values():
        if breach.gap > breach.limit:
            message = (
                f"breaks {breach.condition} by {breach.gap:.3f}: {breach.rule}. Check signs and"
                f" shares, that the elasticities are {kind}, and that each row is of one good's"
                " quantity."
            )
            problems.append(Problem(message, key=(*KEY, kind)))
    refuse(problems)
    return {statistic: float(breach.gap) for statistic, breach in breaches.items()}


def _nearest_consistent(shares: Floats, compensated: Floats) -> Floats:
    """Return the symmetric, homogeneous Slutsky matrix with the nearest elasticities.

    Any positive eigenvalue then becomes zero, so that negativity holds too.
    """
    # Every such matrix is a weighted sum of these, of which each pair of goods has one.
    differences = [first - second for first, second in combinations(np.eye(len(shares)), 2)]
    basis = np.array([np.outer(difference, difference) for difference in differences])
    design = (basis / shares[:, None]).reshape(len(basis), -1).T
    weights = np.linalg.lstsq(design, compensated.ravel())[0]
    slutsky = np.tensordot(weights, basis, 1)
    scale = np.sqrt(np.outer(shares, shares))
    eigenvalues, eigenvectors = np.linalg.eigh(slutsky / scale)
    return np.asarray((eigenvectors * np.minimum(eigenvalues, 0)) @ eigenvectors.T * scale)


class _Substitution(NamedTuple):
    """The Slutsky matrix's diagonal, with its sign turned: the spending that each good gives up."""

    leader: int  # the good that gives up the most
    of_leader: float
    of_others: Floats  # by good, with 0 for the leader

    @classmethod
    def of(cls, shares: Floats, own_price: Floats) -> Self:
        given_up = -shares * np.minimum(own_price, 0)
        leader = int(given_up.argmax())
        of_others = np.where(np.arange(len(shares)) == leader, 0, given_up)
        return cls(leader, given_up[leader], of_others)


def _check_own_prices(goods: list[str], shares: Floats, own_price: Floats, kind: str) -> None:
    """Refuse compensated own-price elasticities that no matrix of substitutes comes close to."""
    if own_price.max() > GROSS:
        message = (
            f"breaks negativity: its compensated elasticity is {own_price.max():+.3f}, so that"
            " demand rises with its price. Check its sign, and the income elasticity."
        )
        raise InputError(Problem(message, key=(*KEY, kind, goods[own_price.argmax()])))
    leader, of_leader, of_others = _Substitution.of(shares, own_price)
    if (of_leader - of_others.sum()) / shares[leader] > GROSS:
        allowed = -of_others.sum() / shares[leader]
        message = (
            "responds more than all other goods together can make up for: its compensated"
            f" elasticity is {own_price[leader]:.3f}, and theirs allow {allowed:.3f}."
            " Check them, or give the full matrix."
        )
        raise InputError(Problem(message, key=(*KEY, kind, goods[leader])))


def _from_own_prices(shares: Floats, own_price: Floats) -> Floats:
    """Return the Slutsky matrix with these own-price elasticities, and `k_i k_j` off its diagonal.

    Additive preferences have that form. Each row adds up to zero, so with `K = Σ k` each factor
    solves `k_i (K - k_i) = -w_i ε_ii`.
    """
    size = len(shares)
    leader, of_leader, of_others = _Substitution.of(shares, own_price)

    def other_factors(leading_factor: float) -> Floats:
        """Return the smaller root for each other good. The leader's factor fixes `K`."""
        total = leading_factor + of_leader / leading_factor
        discriminant = np.maximum(total**2 - 4 * of_others, 0)
        return np.asarray(2 * of_others / (total + np.sqrt(discriminant)))

    def excess(log_factor: float) -> float:
        return float(np.exp(log_factor) * other_factors(np.exp(log_factor)).sum() - of_leader)

    if of_leader >= of_others.sum() * (1 - EXACT):
        # In this limit, the other goods trade with the leader alone.
        cross = np.zeros((size, size))
        cross[leader] = of_others
        cross[:, leader] = of_others
    else:
        leading_factor = np.exp(scipy.optimize.brentq(excess, -50, 50))
        factors = other_factors(leading_factor)
        factors[leader] = leading_factor
        cross = np.outer(factors, factors)
        np.fill_diagonal(cross, 0)
    return np.asarray(cross - np.diag(cross.sum(axis=1)))


def _note_assumptions(settings: Elasticities, sum_of_shares: float, notes: Notes) -> None:
    message = (
        f"The elasticities' budget shares add up to {sum_of_shares:.2%}, and were scaled to 100%."
    )
    notes.info("elasticities_repaired", abs(sum_of_shares - 1) > EXACT, message)
    message = "The elasticities are taken to hold at the survey's budget shares."
    notes.info("assumption", settings.shares is None, message)
    message = (
        "Only own-price elasticities were given. Cross-price ones take all goods to be"
        " substitutes, each to the same degree for every other."
    )
    notes.info("assumption", not settings.has_cross_prices, message)


def _note_repair(goods: list[str], changes: Floats, kind: str, rule: str, notes: Notes) -> None:
    """Count the elasticities of one kind that were changed, and name the largest change."""
    sizes = np.abs(changes)
    largest = np.unravel_index(sizes.argmax(), sizes.shape)
    subject = " to the price of ".join(goods[place] for place in largest)
    record = notes.warn if sizes.max() > ROUNDING else notes.info
    record(
        "elasticities_repaired",
        (sizes > EXACT).sum(),
        f"The {kind} elasticities {rule}. The largest change is {changes[largest]:+.2g}, for"
        f" {subject}.",
    )


ELASTICITIES = SurveyDemandSystem(
    title="the study's own elasticities",
    description="This gives your own elasticities, to which an AIDS is calibrated.",
    position=30,
    settings=Elasticities,
    without_settings="needs elasticities, since a scenario follows them.",
    is_estimated=False,
    estimate=estimate,
    preferences=AlmostIdeal,
)
