"""Amounts by category of goods, each resting on the households that buy it."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from whopays.catalog import BASELINE
from whopays.catalog.tables.schemas import TAX_KINDS
from whopays.reports.chart_rows import REST, Rows
from whopays.reports.disclosure import PublicWarehouse, disclosed
from whopays.reports.figures import (
    CountryFigures,
    CountryTables,
    ScenarioFigures,
    ordered_sum,
    with_category,
)
from whopays.reports.wording import Unit

MOST_CHANGES = 8
MOST_GOODS = 16


@dataclass(frozen=True)
class GoodsFigures(CountryTables):
    def tax_changes(self, reform: ScenarioFigures, country: CountryFigures, unit: Unit) -> Rows:
        own = self._of("changes", country, reform.name)
        return own.select("category", pl.col("amount") / unit.size, "flag").to_dicts()

    def burden(self, country: CountryFigures) -> Rows:
        groups = {1: "Poorest tenth", 10: "Richest tenth"}
        own = self._of("burden", country).select("category", "decile", "amount", "flag")
        return [
            {"category": category, "group": groups.get(decile, f"Decile {decile}")}
            | {"share": share, "flag": flag}
            for category, decile, share, flag in own.iter_rows()
        ]


def read_goods(public: PublicWarehouse) -> GoodsFigures:
    return GoodsFigures({"changes": _tax_changes(public), "burden": _burden(public)})


def by_category(
    public: PublicWarehouse, goods: pl.DataFrame, most: int, by: Sequence[str], *across: str
) -> pl.DataFrame:
    """The goods' `amount` in the largest categories, and the rest together, under the rules.

    Each group of `by` has its own categories and `order`, which hold `across` its other columns.
    Suppressed categories come last, so that their rank tells nothing. The rest has at least as
    many buyers as any one of its categories.
    """
    amount, category = pl.col("amount"), pl.col("category")
    cells = with_category(goods, public.table("goods")).group_by(*by, *across, "category")
    counted = public.counted(
        cells.agg(ordered_sum(amount)), lambda samples, table: samples.named_category(table)
    )
    size = pl.when(pl.col("sample") >= public.rules.suppress_below).then(amount.abs()).otherwise(-1)
    ranked = (
        counted.filter(amount.abs().max().over(*by, "category") > 0)
        .sort(*by, -size.max().over(*by, "category"), "category", *across)
        .with_columns(order=category.rle_id().over(by))
    )
    is_rest = (pl.col("order").max().over(by) >= most) & (pl.col("order") >= most - 1)
    folded = (
        ranked.with_columns(category=pl.when(is_rest).then(pl.lit(REST)).otherwise(category))
        .group_by(*by, *across, "category")
        .agg(ordered_sum(amount), pl.col("sample").max(), pl.col("order").min().clip(0, most - 1))
    )
    return disclosed(folded.sort(*by, "order", *across), public.rules)


def _tax_changes(public: PublicWarehouse) -> pl.DataFrame:
    taxes = public.whole.table("good_totals").select(
        "country", "scenario", "coicop", tax=pl.sum_horizontal(*TAX_KINDS, "carbon_cost")
    )
    both = taxes.join(taxes.filter(scenario=BASELINE), ["country", "coicop"], maintain_order="left")
    changes = both.with_columns(amount=pl.col("tax") - pl.col("tax_right"))
    moved = changes.filter(pl.col("amount").abs() > 0.005)
    return by_category(public, moved, MOST_CHANGES, ["country", "scenario"])


def _burden(public: PublicWarehouse) -> pl.DataFrame:
    """The baseline's tax over income, in the lowest and the highest decile that have an income."""
    key, decile = ["country", "decile"], pl.col("decile")
    earning = public.whole.table("deciles", BASELINE).filter(pl.col("income") > 0)
    ends = earning.filter(((decile == decile.min()) | (decile == decile.max())).over("country"))
    shares = (
        public.whole.table("decile_goods", BASELINE)
        .join(ends.select(*key, "income"), key, maintain_order="left")
        .with_columns(amount=pl.col("tax") / pl.col("income"))
    )
    return by_category(public, shares, MOST_GOODS, ["country"], "decile")
