"""Amounts by category of goods, each of which rests on the households that buy it."""

from collections.abc import Sequence

import polars as pl

from whopays.reports.disclosure import CATEGORY, PublicWarehouse, SampleSizes, disclosed
from whopays.reports.figures import ordered_sum

OTHER_GOODS = "All other goods"


def largest_categories(
    public: PublicWarehouse,
    goods: pl.DataFrame,
    most: int,
    by: Sequence[str],
    across: Sequence[str] = (),
) -> pl.DataFrame:
    """Sum the goods' `amount` in the largest categories and the rest, under the disclosure rules.

    Each group of `by` has at most `most` categories, with the rest. These and their `order` hold
    for every value of the columns `across`.
    """
    categories = public.table("goods").select("country", "coicop", category=CATEGORY)
    sums = (
        goods.join(categories, on=["country", "coicop"], maintain_order="left")
        .group_by(*by, *across, "category")
        .agg(ordered_sum(pl.col("amount")))
    )
    counted = public.counted(sums, SampleSizes.named_category)
    ranked = _rank_categories(counted, public.rules.suppress_below, by, across)
    folded = _fold_smallest(ranked, most, by, across)
    return disclosed(folded.sort(*by, "order", *across), public.rules)


def _rank_categories(
    sums: pl.DataFrame, suppress_below: int, by: Sequence[str], across: Sequence[str]
) -> pl.DataFrame:
    """Give the categories an `order` by size, and drop those that are zero throughout.

    Suppressed categories come last, so that their rank tells nothing.
    """
    size = pl.col("amount").abs()
    is_shown = (pl.col("sample") >= suppress_below) & ~pl.col("is_hidden")
    public_size = pl.when(is_shown).then(size).otherwise(-1)
    return (
        sums.filter(size.max().over(*by, "category") > 0)
        .sort(*by, -public_size.max().over(*by, "category"), "category", *across)
        .with_columns(order=pl.col("category").rle_id().over(by))
    )


def _fold_smallest(
    ranked: pl.DataFrame, most: int, by: Sequence[str], across: Sequence[str]
) -> pl.DataFrame:
    """Join the smallest categories into one, which has at least the buyers of any of them.

    That sum is hidden if only some of the hidden categories are in it, since the total would then
    give the others.
    """
    order = pl.col("order")
    is_folded = (order.max().over(by) >= most) & (order >= most - 1)
    category = pl.when(is_folded).then(pl.lit(OTHER_GOODS)).otherwise(pl.col("category"))
    folded = (
        ranked.with_columns(category=category, is_folded=is_folded)
        .group_by(*by, *across, "category")
        .agg(
            ordered_sum(pl.col("amount")),
            pl.col("sample").max(),
            order.min().clip(0, most - 1),
            pl.col("is_hidden", "is_folded").any(),
        )
    )
    is_hidden = pl.col("is_hidden")
    is_another_hidden = (is_hidden & ~pl.col("is_folded")).any().over(*by, *across)
    return folded.with_columns(is_hidden & is_another_hidden).drop("is_folded")
