"""Repair of the COICOP hierarchy, so that no total is counted beside its parts.

The rules are those of Capéau et al. (2022), §2.3, applied to each household:

- The most detailed amounts are the base, and totals give way to them.
- A total whose parts are all zero is kept, as a good of its own.
- A class with a single subclass is that subclass, at the larger of the two amounts.
"""

from collections.abc import Collection, Sequence

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.codes import IMPUTED_RENT, TOTAL, covers
from whopays.catalog.problems import listed

CLASS_DIGITS = 4
ROUNDING = 1e-3  # a total within this share of its parts' sum agrees with them

_CODE, _AMOUNT = pl.col("coicop"), pl.col("amount")
_ROW = ["household_id", "coicop"]


def repair_hierarchy(
    spending: pl.DataFrame, codes: Sequence[str], notes: Notes, split: Collection[str] = ()
) -> tuple[pl.DataFrame, list[str]]:
    """Take sorted non-zero amounts; return those that add up to all spending, and their goods.

    The totals in `split` will be divided later, so it is no cause for a warning that they stay.
    """
    rents = [code for code in codes if covers(IMPUTED_RENT, code)]
    others = sorted(set(codes) - set(rents))
    if not others:
        raise InputError(Problem("records no spending but imputed rent. Add the other goods."))
    if rents:
        spending = _without_imputed_rent(spending, rents, notes)
    spending, others = _merge_only_children(spending, others, split, notes)
    totals = _totals_among(others)
    if totals:
        spending = _prefer_parts(spending, others, notes)
    kept = set(spending["coicop"].unique()) if totals else set()
    whole = [code for code in totals if code in kept and code not in split]
    notes.warn(
        "total_without_parts",
        spending["coicop"].is_in(whole).sum() if whole else 0,
        "Totals whose parts are all zero. Each was kept as a good of its own, which a rate on a "
        f"more detailed code does not reach: {listed(whole)}.",
    )
    return spending, [code for code in others if code not in totals or code in kept]


def _totals_among(codes: Sequence[str]) -> list[str]:
    """The codes that cover another."""
    ancestors = {code[:length] for code in codes for length in range(1, len(code))}
    return [code for code in codes if code in ancestors or (code == TOTAL and len(codes) > 1)]


def _without_imputed_rent(spending: pl.DataFrame, rents: list[str], notes: Notes) -> pl.DataFrame:
    """Imputed rent is paid to nobody and bears no tax. It also comes out of the totals above it."""
    is_rent = _CODE.is_in(rents)
    rent = _prefer_parts(spending.filter(is_rent), rents, Notes("unrecorded"))
    rent = rent.group_by("household_id").agg(rent=_AMOUNT.cum_sum().last())
    notes.info("imputed_rent", len(rent), "Households whose imputed rent (042) was left out.")
    # A total below the rent cannot contain it.
    holds_rent = _CODE.is_in([TOTAL, IMPUTED_RENT[:2]]) & (pl.col("rent") <= _AMOUNT)
    return (
        spending.filter(~is_rent)
        .join(rent, on="household_id", how="left", maintain_order="left")
        .with_columns(amount=pl.when(holds_rent).then(_AMOUNT - pl.col("rent")).otherwise(_AMOUNT))
        .filter(_AMOUNT != 0)
        .drop("rent")
    )


def _merge_only_children(
    spending: pl.DataFrame, codes: list[str], split: Collection[str], notes: Notes
) -> tuple[pl.DataFrame, list[str]]:
    only_child = {}
    for code in _totals_among(codes):
        children = [other for other in codes if other != code and covers(code, other)]
        if len(code) == CLASS_DIGITS and len(children) == 1 and code not in split:
            only_child[code] = children[0]
    if not only_child:
        return spending, codes
    merged = (
        spending.with_columns(
            is_class=_CODE.is_in(list(only_child)), coicop=_CODE.replace(only_child)
        )
        .group_by(_ROW)
        .agg(_AMOUNT.max(), own=_AMOUNT.filter(~pl.col("is_class")).sum())
        .sort(_ROW)
    )
    notes.warn(
        "single_subclass",
        (merged["amount"] != merged["own"]).sum(),
        "Amounts of a class's only subclass that were set to the class's larger total. If the "
        f"class has other subclasses, add a column for them. Such classes: {listed(only_child)}.",
    )
    return merged.drop("own"), [code for code in codes if code not in only_child]


def _prefer_parts(spending: pl.DataFrame, codes: Sequence[str], notes: Notes) -> pl.DataFrame:
    """Work up from the most detailed totals, dropping each one that has a non-zero part."""
    totals = _totals_among(codes)
    if not totals:
        return spending
    base = spending.filter(~_CODE.is_in(totals))
    dropped = []
    for depth in sorted({_depth(code) for code in totals}, reverse=True):
        level = spending.filter(_CODE.is_in([code for code in totals if _depth(code) == depth]))
        ancestor = _CODE.str.slice(0, depth) if depth else pl.lit(TOTAL)
        parts = base.group_by("household_id", ancestor.alias("coicop")).agg(parts=_AMOUNT.sum())
        level = level.join(parts, on=_ROW, how="left")
        base = pl.concat([base, level.filter(pl.col("parts").is_null()).drop("parts")])
        dropped.append(level.drop_nulls("parts"))
    _note_dropped(pl.concat(dropped), notes)
    return base.sort(_ROW)


def _depth(code: str) -> int:
    return 0 if code == TOTAL else len(code)


def _note_dropped(totals: pl.DataFrame, notes: Notes) -> None:
    notes.info(
        "total_beside_parts",
        len(totals),
        "Totals that stand beside their parts. Only the parts were counted.",
    )
    excess = _AMOUNT - pl.col("parts")
    for topic, word, sign in (
        ("total_above_parts", "above", 1),
        ("total_below_parts", "below", -1),
    ):
        off = totals.filter(sign * excess > ROUNDING * _AMOUNT.abs())
        if len(off):
            gap = off.select(excess.abs().sum() / _AMOUNT.abs().sum()).item()
            notes.warn(
                topic,
                len(off),
                f"Totals that are {word} the sum of their parts, by {gap:.1%} of their amount. "
                "The parts were taken as right: if some are missing from the file, add them. "
                f"Codes: {listed(sorted(off['coicop'].unique()))}.",
            )
