"""Repair of the COICOP hierarchy, so that no total is counted beside its parts.

The rules are those of Capéau et al. (2022), §2.3, applied to each household:

- The most detailed amounts are the base, and totals give way to them.
- A total whose parts are all zero is kept, as a good of its own.
- A class with a single subclass is that subclass, at the larger of the two amounts.
"""

from collections.abc import Collection, Mapping

import numpy as np

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.codes import IMPUTED_RENT, TOTAL, covers
from whopays.catalog.tables.surveys import Amounts
from whopays.kernels import Floats

CLASS_DIGITS = 4
ROUNDING = 1e-3  # a total within this share of its parts' sum agrees with them


def repair_hierarchy(spending: Amounts, notes: Notes, split: Collection[str] = ()) -> Amounts:
    """The goods, in their order, whose amounts add up to all spending.

    The totals in `split` will be divided later, so it is no cause for a warning that they stay.
    """
    spending = _without_imputed_rent(dict(sorted(spending.items())), notes)
    spending = _prefer_parts(_merge_only_children(spending, split, notes), notes)
    totals = _totals_among(spending)
    kept = {code: own for code, own in spending.items() if code not in totals or own.any()}
    whole = [code for code in totals if code in kept and code not in split]
    notes.warn(
        "total_without_parts",
        sum(np.count_nonzero(kept[code]) for code in whole),
        "Totals whose parts are all zero. Each was kept as a good of its own, which a rate on a "
        f"more detailed code does not reach: {listed(whole)}.",
    )
    return kept


def _totals_among(codes: Collection[str]) -> list[str]:
    """The codes that cover another."""
    ancestors = {code[:length] for code in codes for length in range(1, len(code))}
    return [code for code in codes if code in ancestors or (code == TOTAL and len(codes) > 1)]


def _parts_of(total: str, codes: Collection[str]) -> list[str]:
    return [code for code in codes if code != total and covers(total, code)]


def _without_imputed_rent(spending: Amounts, notes: Notes) -> Amounts:
    """Imputed rent is paid to nobody and bears no tax. It also comes out of the totals above it."""
    rents = {code: own for code, own in spending.items() if covers(IMPUTED_RENT, code)}
    others = {code: own for code, own in spending.items() if code not in rents}
    if not others:
        raise InputError(Problem("records no spending but imputed rent. Add the other goods."))
    if rents:
        rent = np.sum(list(_prefer_parts(rents, Notes("unrecorded")).values()), axis=0)
        message = "Households whose imputed rent (042) was left out."
        notes.info("imputed_rent", np.count_nonzero(rent), message)
        for code in others.keys() & {TOTAL, IMPUTED_RENT[:2]}:
            total = others[code]  # one that is below the rent cannot contain it
            others[code] = np.where((total != 0) & (rent <= total), total - rent, total)
    return others


def _merge_only_children(spending: Amounts, split: Collection[str], notes: Notes) -> Amounts:
    merged, classes, raised = dict(spending), [], 0
    for code in _totals_among(spending):
        children = _parts_of(code, spending)
        if len(code) == CLASS_DIGITS and len(children) == 1 and code not in split:
            total, own = merged.pop(code), spending[children[0]]
            is_raised = (total != 0) & ((own == 0) | (total > own))
            merged[children[0]] = np.where(is_raised, total, own)
            classes.append(code)
            raised += int(is_raised.sum())
    notes.warn(
        "single_subclass",
        raised,
        "Amounts of a class's only subclass that were set to the class's larger total. If the "
        f"class has other subclasses, add a column for them. Such classes: {listed(classes)}.",
    )
    return merged


def _prefer_parts(spending: Amounts, notes: Notes) -> Amounts:
    """Work up from the most detailed totals, dropping each one that has a non-zero part."""
    base, dropped = dict(spending), {}
    for code in sorted(_totals_among(spending), key=lambda code: (code == TOTAL, -len(code))):
        parts = np.array([base[part] for part in _parts_of(code, base)])
        is_dropped = (base[code] != 0) & parts.any(axis=0)
        dropped[code] = base[code][is_dropped], parts.sum(axis=0)[is_dropped]
        base[code] = np.where(is_dropped, 0.0, base[code])
    if dropped:
        _note_dropped(dropped, notes)
    return base


def _note_dropped(dropped: Mapping[str, tuple[Floats, Floats]], notes: Notes) -> None:
    """By code, the totals and the sums of their parts."""
    codes = np.repeat(list(dropped), [len(own) for own, _ in dropped.values()])
    totals, parts = map(np.concatenate, zip(*dropped.values(), strict=True))
    notes.info(
        "total_beside_parts",
        len(totals),
        "Totals that stand beside their parts. Only the parts were counted.",
    )
    for word, excess in (("above", totals - parts), ("below", parts - totals)):
        if (is_off := excess > ROUNDING * np.abs(totals)).any():
            gap = excess[is_off].sum() / np.abs(totals[is_off]).sum()
            notes.warn(
                f"total_{word}_parts",
                is_off.sum(),
                f"Totals that are {word} the sum of their parts, by {gap:.1%} of their amount. "
                "The parts were taken as right: if some are missing from the file, add them. "
                f"Codes: {listed(np.unique(codes[is_off]).tolist())}.",
            )
