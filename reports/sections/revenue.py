"""Revenue at the baseline, and each reform's change in it, by tax."""

from pathlib import Path
from typing import Any

from whopays.reports.chart_rows import ChartRows
from whopays.reports.chart_style import GREEN, GREY, RUST, TAX_COLOURS, parts_and_net
from whopays.reports.figures import CountryFigures
from whopays.reports.registry import ReportChart, ReportSection
from whopays.reports.wording import PAID_OUT, REVENUE_NAMES, revenue_names, revenue_unit

REVENUE_COLOURS = TAX_COLOURS | {
    REVENUE_NAMES["carbon_cost"]: GREEN,
    REVENUE_NAMES["transfer"]: GREY,
    REVENUE_NAMES["income_change"]: RUST,
}


def revenue_rows(country: CountryFigures) -> ChartRows:
    """Return each item's effect on each reform's net revenue, in the country's unit."""
    unit = revenue_unit(country)
    items = [column for column in revenue_names(country) if column != "net_revenue"]
    rows = []
    for reform in country.reforms:
        interval = reform.interval("totals", "net_revenue") or {}
        whisker = {
            f"net_{end}": interval[end] / unit.size
            for end in ("lower", "upper")
            if interval.get(end) is not None
        }
        net = reform.changes["net_revenue"]
        for order, column in enumerate(items):
            sign = -1 if column in PAID_OUT else 1
            change = reform.changes[column]
            rows.append(
                {
                    "scenario": reform.name,
                    "kind": REVENUE_NAMES[column],
                    "amount": None if change is None else sign * change / unit.size,
                    "net": None if net is None else net / unit.size,
                    "order": order,
                    "flag": reform.change_flags[column],
                    **whisker,
                }
            )
    return rows


def revenue_chart() -> Any:
    """Stack the items of each reform's change in revenue, with a diamond at the net change."""
    return parts_and_net(
        "scenario", REVENUE_COLOURS, "Effect on revenue", "Net revenue", number_format="+,.1f"
    )


SECTION = ReportSection(
    places={"country": 70},
    charts={
        "revenue": ReportChart(
            revenue_chart,
            drawing_columns=("order",),
            narrow_legend_columns=1,
            hides_unused_colours=True,
        )
    },
    functions=(revenue_rows,),
    template=Path(__file__).with_suffix(".html"),
)
