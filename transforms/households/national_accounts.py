"""Totals beside the budget survey's and the national accounts' (Capéau et al. 2022, §4.5)."""

from collections.abc import Mapping, Sequence

import numpy as np

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.reference.codes import ALL, IMPUTED_RENT, covers, most_specific_code
from whopays.catalog.study.schema import NationalAccounts
from whopays.kernels import Floats
from whopays.transforms.households.rates import SpendingContents

FAR_SCALING = 3  # times: a scaling beyond it suggests a wrong unit or code


def scaling_factors(
    goods: Sequence[str], spent: Floats, accounts: NationalAccounts | None, notes: Notes
) -> Floats:
    """Return what takes the population's spending on each good to the accounts', if asked to."""
    factors = np.ones(len(goods))
    if accounts is None:
        return factors
    if most_specific_code(accounts.spending, IMPUTED_RENT) not in (None, IMPUTED_RENT):
        message = (
            f"The national accounts have no entry {IMPUTED_RENT}. If their housing includes imputed"
            " rent, add one, so that it is left out as it is from the surveys."
        )
        notes.warn("accounts_with_rent", 1, message)
    if not accounts.scale:
        return factors

    targets = _amounts_without_overlap(accounts)
    entry_of_good = np.array([most_specific_code(targets, good) or "" for good in goods])
    unmet = []
    far = []
    for code, target in targets.items():
        in_survey = spent[entry_of_good == code].sum()
        if in_survey > 0 and target > 0:
            factors[entry_of_good == code] = target / in_survey
            if not 1 / FAR_SCALING < target / in_survey < FAR_SCALING:
                far.append(code)
        elif code != IMPUTED_RENT and (in_survey > 0 or target > 0):
            unmet.append(code)

    message = (
        f"Spending was scaled to the national accounts, by {factors.min():.2f} to"
        f" {factors.max():.2f} times depending on the good, alike for all households."
    )
    notes.info("assumption", (factors != 1).sum(), message)
    message = f"Codes scaled by over {FAR_SCALING} times, up or down: {listed(far)}."
    notes.warn("scaled_far", len(far), message)
    message = (
        "Codes that could not be scaled, since the survey or the accounts have no such spending:"
        f" {listed(unmet)}."
    )
    notes.warn("not_scaled", len(unmet), message)
    return factors


def coverage(
    goods: Sequence[str],
    in_population: Floats,
    in_budget_survey: Floats,
    contents: SpendingContents,
    accounts: NationalAccounts | None,
) -> list[tuple[str, float, float, float | None]]:
    """Return a row for each division, for all spending, for VAT and for excises.

    Each has its total in the population before any scaling, in the budget survey, and in the
    national accounts.
    """
    rows = []

    def add_row(item: str, shares: Floats, in_accounts: float | None) -> None:
        rows.append(
            (item, float(shares @ in_population), float(shares @ in_budget_survey), in_accounts)
        )

    amounts = _amounts_without_overlap(accounts) if accounts else {}
    for code in (*sorted({good[:2] for good in goods}), ALL):
        is_covered = np.array([covers(code, good) for good in goods], np.float64)
        add_row(code, is_covered, _total_in_accounts(code, goods, amounts))

    excise_shares = contents.share_of("excise_specific") + contents.share_of("excise_ad_valorem")
    vat = None
    excises = None
    if accounts and accounts.revenue.vat:
        vat = accounts.revenue.vat * accounts.size
    if accounts and accounts.revenue.excises:
        excises = accounts.revenue.excises * accounts.size
    add_row("vat", contents.share_of("vat"), vat)
    add_row("excises", excise_shares, excises)
    return rows


def _amounts_without_overlap(accounts: NationalAccounts) -> dict[str, float]:
    """Return each code's amount, less those of the codes under it that have an entry too."""
    amounts = dict(accounts.spending)
    for code, amount in accounts.spending.items():
        others = dict.fromkeys(accounts.spending.keys() - {code})
        if parent := most_specific_code(others, code):
            amounts[parent] -= amount
    return {code: amount * accounts.size for code, amount in amounts.items()}


def _total_in_accounts(
    code: str, goods: Sequence[str], amounts: Mapping[str, float]
) -> float | None:
    """Return the accounts' spending under a code, if their entries cover all of its goods."""
    entries = {entry: amount for entry, amount in amounts.items() if covers(code, entry)}
    if not all(most_specific_code(entries, good) for good in goods if covers(code, good)):
        return None
    return sum(amount for entry, amount in entries.items() if not covers(IMPUTED_RENT, entry))
