"""An AIDS calibrated to a user's shares and elasticities (Kratena et al. 2017, eq. 24-29)."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np
import scipy  # which loads its slow optimize only when that is used

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import did_you_mean, listed, refuse
from whopays.catalog.study.aids import Elasticities
from whopays.kernels import Floats
from whopays.transforms.demand.almost_ideal import AlmostIdeal, largest_root
from whopays.transforms.demand.system import Estimates
from whopays.transforms.demand.tables import by_goods, statistics_table

KEY = ("demand", "elasticities")
SHARES_GAP = 0.01  # the most by which rounded shares may miss 100%
GROSS = 0.1  # a larger gap, in units of an elasticity, is refused
GROSS_COURNOT = 0.05  # in units of the budget
ROUNDING = 0.01  # a larger repair is a warning
EXACT = 1e-9


def calibrate(goods: list[str], shares: Floats, settings: Elasticities, notes: Notes) -> Estimates:
    """`shares` are the survey's, and count where the settings give none."""
    kind = "uncompensated" if settings.compensated is None else "compensated"
    matrix = settings.uncompensated or settings.compensated or {}
    is_full = any(set(row) != {good} for good, row in matrix.items())
    _check_names(goods, settings, kind, matrix, is_full)
    shares = _shares(goods, shares, settings, notes)
    stated = np.array([settings.income[good] for good in goods])
    given = np.array([[matrix[good].get(other, 0.0) for other in goods] for good in goods])
    engel = float(shares @ stated - 1)
    if abs(engel) > GROSS:
        message = (
            f"breaks Engel aggregation: its mean, weighted by budget shares, is {1 + engel:.3f}"
            " and must be 1. Check the elasticities, and give the shares that go with them."
        )
        raise InputError(Problem(message, key=(*KEY, "income")))
    income, gaps = stated / (1 + engel), {"engel": engel}
    if is_full:
        compensated = given + np.outer(stated, shares) * (kind == "uncompensated")
        gaps |= _checked_gaps(goods, shares, compensated, kind)
        slutsky = _nearest_consistent(shares, compensated)
    else:
        own = np.diag(given) + income * shares * (kind == "uncompensated")
        gaps["negativity"] = float(own.max())
        slutsky = _from_own_prices(goods, shares, own, kind)
        message = (
            "Only own-price elasticities were given. Cross-price ones take all goods to be"
            " substitutes, each to the same degree for every other."
        )
        notes.info("assumption", 1, message)
    beta = (income - 1) * shares
    gamma = slutsky + np.diag(shares) - np.outer(shares, shares)  # (29), with (28) put in
    preferences = AlmostIdeal.around(shares, beta, gamma)
    used = preferences.elasticities()
    changes = (used[kind] - given) * (1 if is_full else np.eye(len(goods)))
    _note_repair(goods, income - stated, "income", "were scaled to a weighted mean of 1", notes)
    _note_repair(goods, changes, kind, "were adjusted to fit demand theory", notes)
    gaps["largest_repair"] = float(max(np.abs(changes).max(), np.abs(income - stated).max()))
    return Estimates(
        goods,
        preferences,
        by_goods("parameter", goods, {"alpha": shares, "beta": beta, "gamma": gamma}),
        by_goods("kind", goods, used),
        statistics_table([(name, None, gap, None) for name, gap in gaps.items()]),
    )


def _check_names(
    goods: list[str],
    settings: Elasticities,
    kind: str,
    matrix: Mapping[str, Mapping[str, float]],
    is_full: bool,
) -> None:
    if len(goods) < 2:
        raise InputError(Problem("needs two goods or more. Add to demand.groups.", key=KEY))
    mappings: dict[tuple[str, ...], Mapping[str, object]] = {
        ("income",): settings.income,
        (kind,): matrix,
    }
    if settings.shares is not None:
        mappings["shares",] = settings.shares
    if is_full:
        mappings |= {(kind, good): row for good, row in matrix.items() if good in goods}
    problems = []
    for key, names in mappings.items():
        for name in (name for name in names if name not in goods):
            hint = did_you_mean(name, goods) or f" They are {listed(goods, 20)}."
            problems.append(Problem(f"is none of the goods.{hint}", key=(*KEY, *key, name)))
        if lacking := [good for good in goods if good not in names]:
            message = f"lacks {listed(lacking)}. Give a value for every good."
            problems.append(Problem(message, key=(*KEY, *key)))
    refuse(problems)


def _shares(goods: list[str], surveyed: Floats, settings: Elasticities, notes: Notes) -> Floats:
    stated = settings.shares
    shares = surveyed if stated is None else np.array([stated[good] for good in goods])
    key = KEY if stated is None else (*KEY, "shares")
    if unbought := [good for good, share in zip(goods, shares, strict=True) if not share > 0]:
        message = f"has no budget share for {listed(unbought)}. Give one, or join it to a good."
        raise InputError(Problem(message, key=key))
    total = float(shares.sum())
    if abs(total - 1) > SHARES_GAP + EXACT:
        message = f"has budget shares that add up to {total:.2%}. Make that 100%."
        raise InputError(Problem(message, key=key))
    message = f"The elasticities' budget shares add up to {total:.2%}, and were scaled to 100%."
    notes.info("elasticities_repaired", abs(total - 1) > EXACT, message)
    message = "The elasticities are taken to hold at the survey's budget shares."
    notes.info("assumption", stated is None, message)
    return shares / total


def _checked_gaps(
    goods: list[str], shares: Floats, compensated: Floats, kind: str
) -> dict[str, float]:
    """The worst breach of each condition."""
    slutsky = shares[:, None] * compensated
    rows, columns = np.abs(compensated.sum(axis=1)), np.abs(slutsky.sum(axis=0))
    # The least that one elasticity of a pair must move.
    pairs = np.abs(slutsky - slutsky.T) / np.maximum.outer(shares, shares)
    first, second = (goods[i] for i in divmod(int(pairs.argmax()), len(goods)))
    checks = {
        "homogeneity": (
            rows.max(),
            f"the compensated elasticities of {goods[rows.argmax()]} must add up to 0",
        ),
        "cournot": (
            columns.max(),
            f"the responses to the price of {goods[columns.argmax()]} must keep to the budget",
        ),
        "symmetry": (
            pairs.max(),
            f"share times compensated elasticity must be the same from {first} to {second} as back",
        ),
        "negativity": (
            largest_root(compensated, shares),
            "compensated demand must not rise with its price, for any good or mix of goods",
        ),
    }
    refuse(
        [
            Problem(
                f"breaks {name.replace('cournot', 'Cournot aggregation')} by {gap:.3f}: {rule}."
                f" Check signs and shares, that the elasticities are {kind}, and that each row is"
                " of one good's quantity.",
                key=(*KEY, kind),
            )
            for name, (gap, rule) in checks.items()
            if gap > (GROSS_COURNOT if name == "cournot" else GROSS)
        ]
    )
    return {name: float(gap) for name, (gap, _) in checks.items()}


def _nearest_consistent(shares: Floats, compensated: Floats) -> Floats:
    """The symmetric, homogeneous Slutsky matrix with the nearest elasticities, made concave."""
    unit = np.eye(len(shares))
    basis = np.array([np.outer(a - b, a - b) for a, b in combinations(unit, 2)])
    design = (basis / shares[:, None]).reshape(len(basis), -1).T
    slutsky = np.tensordot(np.linalg.lstsq(design, compensated.ravel())[0], basis, 1)
    scale = np.sqrt(np.outer(shares, shares))
    roots, vectors = np.linalg.eigh(slutsky / scale)
    return np.asarray((vectors * np.minimum(roots, 0)) @ vectors.T * scale)


def _from_own_prices(goods: list[str], shares: Floats, own: Floats, kind: str) -> Floats:
    """The Slutsky matrix with this diagonal and `k_i k_j` off it, as additive preferences have."""
    if own.max() > GROSS:
        message = (
            f"breaks negativity: its compensated elasticity is {own.max():+.3f}, so that demand"
            " rises with its price. Check its sign, and the income elasticity."
        )
        raise InputError(Problem(message, key=(*KEY, kind, goods[own.argmax()])))
    given_up = -shares * np.minimum(own, 0)
    top = int(given_up.argmax())
    most, rest = given_up[top], np.where(np.arange(len(goods)) == top, 0, given_up)
    if (most - rest.sum()) / shares[top] > GROSS:
        message = (
            "responds more than all other goods together can make up for: its compensated"
            f" elasticity is {own[top]:.3f}, and theirs allow {-rest.sum() / shares[top]:.3f}."
            " Check them, or give the full matrix."
        )
        raise InputError(Problem(message, key=(*KEY, kind, goods[top])))

    def others(k: float) -> Floats:
        """Solves `k_i (K - k_i) = given_up_i`, where the top good's `k` fixes the sum `K`."""
        total = k + most / k
        return np.asarray(2 * rest / (total + np.sqrt(np.maximum(total**2 - 4 * rest, 0))))

    if most >= rest.sum() * (1 - EXACT):  # the limit, in which the others trade with it alone
        cross = np.zeros((len(goods), len(goods)))
        cross[top] = cross[:, top] = rest
    else:
        k = np.exp(
            scipy.optimize.brentq(lambda x: np.exp(x) * others(np.exp(x)).sum() - most, -50, 50)
        )
        factors = others(k)
        factors[top] = k
        cross = np.outer(factors, factors) * (1 - np.eye(len(goods)))
    return np.asarray(cross - np.diag(cross.sum(axis=1)))


def _note_repair(goods: list[str], changes: Floats, kind: str, rule: str, notes: Notes) -> None:
    sizes = np.abs(changes)
    at = np.unravel_index(sizes.argmax(), sizes.shape)
    (notes.warn if sizes.max() > ROUNDING else notes.info)(
        "elasticities_repaired",
        (sizes > EXACT).sum(),
        f"The {kind} elasticities {rule}. The largest change is {changes[at]:+.2g}, for"
        f" {' to the price of '.join(goods[i] for i in at)}.",
    )
