"""Who pays at the baseline: each decile's burden by tax, and the burden by good at both ends."""

from typing import Any

import polars as pl

from whopays.catalog import BASELINE
from whopays.reports.categories import largest_categories
from whopays.reports.chart_rows import ChartRows
from whopays.reports.chart_style import (
    GAIN,
    GREY,
    LOSS,
    NEITHER,
    ROWS,
    STACK_COLUMNS,
    TAX_COLOURS,
    alt,
    coloured,
    decile_stacks,
    label_axis,
)
from whopays.reports.disclosure import PublicWarehouse
from whopays.reports.figures import CountryFigures
from whopays.reports.registry import ReportChart, ReportSection
from whopays.reports.wording import END_DECILES, TAX_NAMES, marked, number

MOST_CATEGORIES = 16
UNSPLIT = "All taxes: split suppressed"


def read_burden_by_good(public: PublicWarehouse) -> pl.DataFrame:
    """Return tax over income by category, in the lowest and highest deciles that have an income."""
    decile = pl.col("decile")
    with_income = public.whole.table("deciles", BASELINE).filter(pl.col("income") > 0)
    is_end = (decile == decile.min()) | (decile == decile.max())
    incomes = with_income.filter(is_end.over("country")).select("country", "decile", "income")
    shares = (
        public.whole.table("decile_goods", BASELINE)
        .join(incomes, ["country", "decile"], maintain_order="left")
        .with_columns(amount=pl.col("tax") / pl.col("income"))
    )
    return largest_categories(public, shares, MOST_CATEGORIES, by=["country"], across=["decile"])


def rows_by_good(burden: pl.DataFrame, country: CountryFigures) -> ChartRows:
    """Return a country's rows of `read_burden_by_good`, with each decile's name."""
    return [
        {
            "category": row["category"],
            "group": END_DECILES.get(row["decile"], f"Decile {row['decile']}"),
            "share": row["amount"],
            "flag": row["flag"],
        }
        for row in burden.filter(country=country.code).iter_rows(named=True)
    ]


def rows_by_tax(country: CountryFigures) -> ChartRows:
    """Return each kind of tax as a share of each decile's income."""
    rows = []
    for decile in country.baseline.deciles.iter_rows(named=True):
        label = marked(number(decile["tax"], 1, factor=100), decile["flag"])
        is_split_hidden = decile["tax"] is not None and None in map(decile.get, TAX_NAMES)
        names = {"tax": UNSPLIT} if is_split_hidden else TAX_NAMES
        for order, (column, tax_name) in enumerate(names.items()):
            rows.append(
                {
                    "decile": decile["decile"],
                    "kind": tax_name,
                    "share": decile[column],
                    "order": order,
                    "top": decile["tax"] or 0,
                    "label": label,
                    "flag": decile["flag"],
                }
            )
    return rows


def chart_by_tax() -> Any:
    """Stack the kinds of tax in a bar for each decile."""
    return decile_stacks(coloured("kind", TAX_COLOURS | {UNSPLIT: GREY}), height=330)


def chart_by_good() -> Any:
    """Draw each category's burden on the poorest and on the richest as two joined points."""
    chart = alt.Chart(ROWS).encode(
        alt.X("share:Q", title=None, axis=alt.Axis(format="~%", tickCount=5)),
        label_axis("category"),
    )
    gaps = chart.mark_line(color=NEITHER, strokeWidth=3).encode(detail="category:N")
    points = chart.mark_point(filled=True, size=70, opacity=1).encode(
        alt.Color(
            "group:N",
            scale=alt.Scale(range=[LOSS, GAIN]),
            sort=None,
            legend=alt.Legend(symbolType="circle"),
        ),
        tooltip=[
            alt.Tooltip("category:N", title="Goods"),
            alt.Tooltip("group:N", title="Paid by"),
            alt.Tooltip("share:Q", title="Share of income", format=".2%"),
        ],
    )
    return alt.layer(gaps, points).properties(height=alt.Step(21))


TEMPLATE = """
<h3>Who pays at the baseline</h3>
<div class="charts">
  {{ figure("burden_by_tax", rows_by_tax(country), "The burden by tax", "% of income") }}
  {{ figure("burden_by_good", rows_by_good(figures, country),
            "The burden by good", "VAT and excises, % of income") }}
</div>
"""

SECTION = ReportSection(
    places={"country": 20},
    read=read_burden_by_good,
    charts={
        "burden_by_tax": ReportChart(
            chart_by_tax,
            percent_columns=("share",),
            drawing_columns=STACK_COLUMNS,
            hides_unused_colours=True,
        ),
        "burden_by_good": ReportChart(
            chart_by_good, percent_columns=("share",), narrow_legend_columns=1
        ),
    },
    functions=(rows_by_tax, rows_by_good),
    template=TEMPLATE,
)
