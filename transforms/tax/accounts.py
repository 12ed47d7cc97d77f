"""Totals beside the budget survey's and the national accounts' (Capéau et al. 2022, §4.5)."""

import numpy as np
import polars as pl

from whopays.catalog import BASELINE, Notes, Tables
from whopays.catalog.errors import listed
from whopays.catalog.reference.codes import ALL, IMPUTED_RENT, covers, most_specific_code
from whopays.catalog.study.schema import NationalAccounts
from whopays.catalog.tables.schemas import schema_of
from whopays.kernels import Floats
from whopays.transforms.households.baskets import basket_matrix
from whopays.transforms.tax.shocks import tax_shares

FAR = 3  # times: a scaling beyond it suggests a wrong unit or code


def scaling_factors(
    goods: list[str], spent: Floats, accounts: NationalAccounts | None, notes: Notes
) -> Floats:
    """What takes the population's spending on each code to the accounts', if the study asks."""
    factors = np.ones(len(goods))
    if accounts is None:
        return factors
    targets = _own_amounts(accounts)
    is_rent_inside = most_specific_code(accounts.spending, IMPUTED_RENT) not in (None, IMPUTED_RENT)
    notes.warn(
        "accounts_with_rent",
        is_rent_inside,
        f"The national accounts have no entry {IMPUTED_RENT}. If their housing includes imputed"
        " rent, add one, so that it is left out as it is from the surveys.",
    )
    if not accounts.scale:
        return factors
    codes = np.array([most_specific_code(targets, good) or "" for good in goods])
    unmet, far = [], []
    for code, target in targets.items():
        if (own := spent[codes == code].sum()) > 0 and target > 0:
            factors[codes == code] = target / own
            far += [code] * (not 1 / FAR < target / own < FAR)
        elif code != IMPUTED_RENT and (own > 0 or target > 0):
            unmet.append(code)
    notes.info(
        "assumption",
        (factors != 1).sum(),
        f"Spending was scaled to the national accounts, by {factors.min():.2f} to"
        f" {factors.max():.2f} times depending on the good, alike for all households.",
    )
    notes.warn(
        "scaled_far", len(far), f"Codes scaled by over {FAR} times, up or down: {listed(far)}."
    )
    message = (
        "Codes that could not be scaled, since the survey or the accounts have no such spending"
    )
    notes.warn("not_scaled", len(unmet), f"{message}: {listed(unmet)}.")
    return factors


def _own_amounts(accounts: NationalAccounts) -> dict[str, float]:
    """Each code's amount, less those of the codes under it that have an entry."""
    amounts = dict(accounts.spending)
    for code, amount in accounts.spending.items():
        if parent := most_specific_code({k: 0 for k in accounts.spending if k != code}, code):
            amounts[parent] -= amount
    return {code: amount * accounts.size for code, amount in amounts.items()}


def coverage(
    budget: Tables,
    spent: Floats,
    households: float,
    prices: pl.DataFrame,
    accounts: NationalAccounts | None,
    country: str,
) -> pl.DataFrame:
    """`spent` is the population's spending by good, before any scaling to the accounts."""
    goods, weights = budget["goods"]["coicop"].to_list(), budget["households"]["weight"].to_numpy()
    surveyed = weights @ basket_matrix(budget) * households / weights.sum()
    amounts = {} if accounts is None else _own_amounts(accounts)

    def in_accounts(code: str) -> float | None:
        """Only where the accounts' entries cover all of its goods."""
        if not amounts:
            return None
        under = {own: amount for own, amount in amounts.items() if covers(code, own)}
        is_whole = all(most_specific_code(under, good) for good in goods if covers(code, good))
        return (
            sum(a for own, a in under.items() if not covers(IMPUTED_RENT, own))
            if is_whole
            else None
        )

    items = {
        code: (np.array([covers(code, good) for good in goods], np.float64), in_accounts(code))
        for code in (*sorted({good[:2] for good in goods}), ALL)
    }
    shares = tax_shares(prices.filter(scenario=BASELINE))
    for name, share in (("vat", shares[0]), ("excises", shares[1:].sum(axis=0))):
        revenue = accounts and getattr(accounts.revenue, name)
        items[name] = share, revenue * accounts.size if accounts and revenue else None
    rows = [
        (country, item, own @ spent, own @ surveyed, total) for item, (own, total) in items.items()
    ]
    return pl.DataFrame(rows, schema=schema_of("coverage"), orient="row")
