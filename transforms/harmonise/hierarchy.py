"""This module repairs the COICOP hierarchy, so that no total is counted beside its parts.

The rules are those of Capéau et al. (2022), §2.3, applied to each household:

- The most detailed amounts are the base, and totals give way to them.
- A total whose parts are all zero is kept, as a good of its own.
- A class with a single subclass is that subclass, at the larger of the two amounts.
"""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.notes import UNKNOWN_EXTENT, Extent
from whopays.catalog.reference.codes import IMPUTED_RENT, TOTAL, covers
from whopays.catalog.tables.surveys import Amounts

CLASS_DIGITS = 4
HOUSING = IMPUTED_RENT[:2]  # the division that imputed rent is in
ROUNDING = 1e-3  # a total within this share of its parts' sum agrees with them


class _DroppedTotals(NamedTuple):
    """These are the amounts of one total, in the households that also record some of its parts."""

    code: str
    totals: NDArray[np.float64]
    sums_of_parts: NDArray[np.float64]
    households: NDArray[np.intp]  # their positions


def repair_hierarchy(
    spending: Amounts,
    notes: Notes,
    split: Collection[str] = (),
    weights: NDArray[np.float64] | None = None,
) -> Amounts:
    """Return the goods whose amounts add up to all spending, in the order of their codes.

    The totals in `split` will be divided later, so it is no cause for a warning that they stay.
    `weights` turn each household's amounts into the population's for a year, for the notes.
    """
    spending = dict(sorted(spending.items()))
    spending = _without_imputed_rent(spending, weights, notes)
    spending = _merge_single_subclasses(spending, split, notes)
    spending, dropped = _drop_totals_beside_parts(spending)
    _note_dropped_totals(dropped, spending, weights, notes)

    totals = codes_with_parts(spending)
    goods = {
        code: amounts for code, amounts in spending.items() if code not in totals or amounts.any()
    }
    kept_totals = [code for code in totals if code in goods and code not in split]
    notes.warn(
        "total_without_parts",
        sum(np.count_nonzero(goods[code]) for code in kept_totals),
        "Totals whose parts are all zero. Each was kept as a good of its own, which a rate on a "
        f"more detailed code does not reach: {listed(kept_totals)}.",
    )
    return goods


def codes_with_parts(codes: Collection[str]) -> list[str]:
    """Return the codes that cover another."""
    ancestors = {code[:length] for code in codes for length in range(1, len(code))}
    return [code for code in codes if code in ancestors or (code == TOTAL and len(codes) > 1)]


def _parts_of(total: str, codes: Collection[str]) -> list[str]:
    return [code for code in codes if code != total and covers(total, code)]


def _extent(amount: float, counted: Amounts, weights: NDArray[np.float64]) -> Extent:
    """Return money that is left out, and its share of that money and all that is counted."""
    total = amount + math.fsum(weights * sum(counted.values()))
    return Extent(amount, amount / total if total > 0 else None)


def _without_imputed_rent(
    spending: Amounts, weights: NDArray[np.float64] | None, notes: Notes
) -> Amounts:
    """Take imputed rent out of the goods and of the totals above it.

    It is paid to nobody, and bears no tax.
    """
    rents = {code: amounts for code, amounts in spending.items() if covers(IMPUTED_RENT, code)}
    others = {code: amounts for code, amounts in spending.items() if code not in rents}
    if not others:
        raise InputError(Problem("records no spending but imputed rent. Add the other goods."))
    if not rents:
        return others
    rents, _ = _drop_totals_beside_parts(rents)
    rent = np.sum(list(rents.values()), axis=0)
    for code in others.keys() & {TOTAL, HOUSING}:
        total = others[code]
        contains_rent = (total != 0) & (rent <= total)  # a total below the rent cannot contain it
        others[code] = np.where(contains_rent, total - rent, total)
    extent = UNKNOWN_EXTENT
    if weights is not None:
        extent = _extent(math.fsum(weights * rent), _drop_totals_beside_parts(others)[0], weights)
    message = "Households whose imputed rent (042) was left out."
    notes.info("imputed_rent", np.count_nonzero(rent), message, extent=extent)
    return others


def _merge_single_subclasses(spending: Amounts, split: Collection[str], notes: Notes) -> Amounts:
    """Replace each class that has one subclass by that subclass, at the larger of their amounts."""
    merged = dict(spending)
    classes = []
    raised = 0
    for code in codes_with_parts(spending):
        subclasses = _parts_of(code, spending)
        if len(code) == CLASS_DIGITS and len(subclasses) == 1 and code not in split:
            of_class = merged.pop(code)
            of_subclass = spending[subclasses[0]]
            is_raised = (of_class != 0) & ((of_subclass == 0) | (of_class > of_subclass))
            merged[subclasses[0]] = np.where(is_raised, of_class, of_subclass)
            classes.append(code)
            raised += int(is_raised.sum())
    notes.warn(
        "single_subclass",
        raised,
        "Amounts of a class's only subclass that were set to the class's larger total. If the "
        f"class has other subclasses, add a column for them. Such classes: {listed(classes)}.",
    )
    return merged


def _drop_totals_beside_parts(spending: Amounts) -> tuple[Amounts, list[_DroppedTotals]]:
    """Set each total that has a non-zero part to zero, and also return what was dropped."""
    kept = dict(spending)
    dropped = []
    most_detailed_first = sorted(
        codes_with_parts(spending), key=lambda code: (code == TOTAL, -len(code))
    )
    for code in most_detailed_first:
        parts = np.array([kept[part] for part in _parts_of(code, kept)])
        is_dropped = (kept[code] != 0) & parts.any(axis=0)
        rows = np.flatnonzero(is_dropped)
        dropped.append(_DroppedTotals(code, kept[code][rows], parts.sum(axis=0)[rows], rows))
        kept[code] = np.where(is_dropped, 0.0, kept[code])
    return kept, dropped


def _note_dropped_totals(
    dropped: Sequence[_DroppedTotals],
    counted: Amounts,
    weights: NDArray[np.float64] | None,
    notes: Notes,
) -> None:
    """Count the dropped totals, and warn of those that differ from the sum of their parts."""
    if not dropped:
        return
    codes = np.concatenate([np.repeat(entry.code, len(entry.totals)) for entry in dropped])
    totals = np.concatenate([entry.totals for entry in dropped])
    parts = np.concatenate([entry.sums_of_parts for entry in dropped])
    notes.info(
        "total_beside_parts",
        len(totals),
        "Totals that stand beside their parts. Only the parts were counted.",
    )
    for direction, excess in (("above", totals - parts), ("below", parts - totals)):
        differs = excess > ROUNDING * np.abs(totals)
        if differs.any():
            gap = excess[differs].sum() / np.abs(totals[differs]).sum()
            extent = UNKNOWN_EXTENT
            if weights is not None:
                households = np.concatenate([entry.households for entry in dropped])
                extent = _extent(
                    math.fsum((weights[households] * excess)[differs]), counted, weights
                )
            notes.warn(
                f"total_{direction}_parts",
                differs.sum(),
                f"Totals that are {direction} the sum of their parts, by {gap:.1%} of their amount."
                " The parts were taken as right: if some are missing from the file, add them. "
                f"Codes: {listed(np.unique(codes[differs]).tolist())}.",
                extent=extent,
            )
