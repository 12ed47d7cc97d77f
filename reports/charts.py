"""The report's charts. Each is described once, in Altair, and the page gives it each data set."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import altair as alt

from whopays.reports import detail_charts
from whopays.reports.chart_style import (
    COMPONENT_COLOURS,
    CONFIG,
    GAIN,
    GREY,
    INK,
    LOSS,
    NEITHER,
    PALETTE,
    REVENUE_COLOURS,
    ROWS,
    SOURCE_COLOURS,
    coloured,
    decile_axis,
    label_axis,
    share_axis,
    suppressed_marks,
    zero_line,
)
from whopays.reports.wording import TAX_NAMES

__all__ = ["GAIN", "INK", "LOSS", "chart_specs"]


def _gains() -> Any:
    """`low` and `high` are in every row, so that a country's reforms can share one axis.

    Rows with `lower` and `upper` get a whisker.
    """
    chart = alt.Chart(ROWS)
    bars = chart.mark_bar().encode(
        decile_axis(),
        share_axis("gain"),
        color=alt.when("datum.gain < 0").then(alt.value(LOSS)).otherwise(alt.value(GAIN)),
        tooltip=[
            alt.Tooltip("decile:O", title="Decile"),
            alt.Tooltip("gain:Q", title="Gain, of income", format="+.2%"),
        ],
    )
    end = "datum.gain < 0 ? datum.lower : datum.upper"
    labels = (
        chart.transform_calculate(at=f"isValid(datum.lower) ? ({end}) : datum.gain || 0")
        .mark_text(fontSize=10, color=INK, dy=alt.ExprRef("datum.gain < 0 ? 9 : -7"))
        .encode(decile_axis(), share_axis("at"), text="label:N")
    )
    whiskers = (
        chart.transform_filter("isValid(datum.lower)")
        .mark_rule(color=INK, strokeWidth=1.3)
        .encode(decile_axis(), share_axis("lower"), y2="upper:Q")
    )
    extent = chart.mark_rule(opacity=0, aria=False).encode(share_axis("low"), y2="high:Q")
    return alt.layer(extent, bars, labels, whiskers, zero_line()).properties(height=215)


def _winners() -> Any:
    bars = (
        alt.Chart(ROWS)
        .mark_bar()
        .encode(
            decile_axis(),
            share_axis("share", alt.Scale(domain=[0, 1])),
            coloured("fate", {"Gain": GAIN, "No change": NEITHER, "Lose": LOSS}),
            order="order:Q",
            tooltip=[
                alt.Tooltip("decile:O", title="Decile"),
                alt.Tooltip("fate:N", title="People who"),
                alt.Tooltip("share:Q", title="Share", format=".1%"),
            ],
        )
    )
    return alt.layer(bars, suppressed_marks()).properties(height=185)


def _by_category(title: str, style: str, category: str = "Goods") -> Any:
    return (
        alt.Chart(ROWS, height=alt.Step(24))
        .mark_bar(color=REVENUE_COLOURS["VAT"])
        .encode(
            alt.X("amount:Q", title=None, axis=alt.Axis(tickCount=4)),
            label_axis("category"),
            tooltip=[
                alt.Tooltip("category:N", title=category),
                alt.Tooltip("amount:Q", title=title, format=style),
            ],
        )
    )


def _parts_and_net(row: str, colours: dict[str, str], titles: tuple[str, str], style: str) -> Any:
    """`titles` are those of a part's amount, and of the net one."""
    chart = alt.Chart(ROWS).encode(label_axis(row))
    bars = chart.mark_bar().encode(
        alt.X("amount:Q", title=None, axis=alt.Axis(tickCount=6)),
        coloured("kind", colours),
        order="order:Q",
        tooltip=[
            alt.Tooltip("kind:N", title="Item"),
            alt.Tooltip("amount:Q", title=titles[0], format=style),
        ],
    )
    net = chart.mark_point(shape="diamond", size=110, fill="white", stroke=INK, opacity=1).encode(
        x="net:Q", tooltip=[alt.Tooltip("net:Q", title=titles[1], format=style)]
    )
    whiskers = (
        chart.transform_filter("isValid(datum.net_lower)")
        .mark_rule(color=INK, strokeWidth=1.5)
        .encode(x="net_lower:Q", x2="net_upper:Q")
    )
    return alt.layer(bars, net, whiskers).properties(height=alt.Step(36))


def _stacks(colour: alt.Color, height: int, is_share: bool = True) -> Any:
    """Each decile's parts, with a `label` over their `top`."""

    def amount(field: str) -> alt.Y:
        return (
            share_axis(field)
            if is_share
            else alt.Y(f"{field}:Q", title=None, axis=alt.Axis(tickCount=5))
        )

    chart = alt.Chart(ROWS).encode(decile_axis())
    bars = chart.mark_bar().encode(
        amount("share"),
        colour,
        order="order:Q",
        tooltip=[
            alt.Tooltip("decile:O", title="Decile"),
            alt.Tooltip("kind:N", title="Part"),
            alt.Tooltip("share:Q", title="Amount", format=".2%" if is_share else ".2f"),
        ],
    )
    totals = (
        chart.transform_filter("datum.order == 0")
        .mark_text(fontSize=11, dy=-8, color=INK)
        .encode(amount("top"), text="label:N")
    )
    return alt.layer(bars, totals).properties(height=height)


def _drivers() -> Any:
    scale, legend = alt.Scale(range=list(PALETTE)), alt.Legend(columns=4, labelLimit=175)
    return _stacks(alt.Color("kind:N", sort=None, scale=scale, legend=legend), 270)


def _before_and_after() -> Any:
    bars = (
        alt.Chart(ROWS)
        .mark_bar()
        .encode(
            decile_axis(),
            share_axis("gain"),
            coloured("when", {"Before recycling": GREY, "After": GAIN}),
            alt.XOffset("when:N", sort=None),
            tooltip=[
                alt.Tooltip("decile:O", title="Decile"),
                alt.Tooltip("when:N", title="When"),
                alt.Tooltip("gain:Q", title="Gain, of income", format="+.2%"),
            ],
        )
    )
    return alt.layer(bars, suppressed_marks(), zero_line()).properties(height=215)


def _group_rates(is_gain: bool) -> Any:
    colour = alt.when("datum.amount < 0").then(alt.value(LOSS)).otherwise(alt.value(GAIN))
    chart = alt.Chart(ROWS).encode(
        alt.X("amount:Q", title=None, axis=alt.Axis(format="~%", tickCount=4)),
        label_axis("category"),
    )
    labels = (
        chart.transform_calculate(at="datum.amount || 0")
        .mark_text(fontSize=10, color=INK, dx=alt.ExprRef("datum.amount < 0 ? -17 : 17"))
        .encode(x="at:Q", text="label:N")
    )
    room = chart.mark_point(opacity=0, aria=False).encode(x="room:Q")
    bars = chart.mark_bar().encode(color=colour if is_gain else alt.value(GAIN))
    return alt.layer(bars, labels, room).properties(height=alt.Step(19))


def _elasticities() -> Any:
    axis = alt.Axis(orient="top", labelAngle=-30, labelAlign="left")
    chart = alt.Chart(ROWS).encode(
        alt.X("to:N", sort=None, title=None, axis=axis), label_axis("good")
    )
    scale = alt.Scale(
        domain=[-2, 0, 2], range=["#e8996e", "#ffffff", "#7fb2d9"], clamp=True, interpolate="rgb"
    )
    cells = chart.mark_rect(stroke="white").encode(
        alt.Color("value:Q", scale=scale, legend=None),
        opacity=alt.when("datum.is_sure").then(alt.value(1)).otherwise(alt.value(0.25)),
    )
    ink = alt.when("datum.is_sure").then(alt.value(INK)).otherwise(alt.value("#7d8792"))
    values = chart.mark_text(fontSize=11, dy=alt.ExprRef("datum.margin ? -5 : 0")).encode(
        text="label:N", color=ink
    )
    margins = chart.mark_text(fontSize=9, dy=7, color="#55616e").encode(text="margin:N")
    return (
        alt.layer(cells, values, margins)
        .resolve_scale(color="independent")
        .properties(height=alt.Step(30))
    )


def _paths() -> Any:
    header = alt.Header(labelFontSize=11, labelColor=INK, labelAnchor="start", labelPadding=2)
    return (
        alt.Chart(ROWS, height=70, width=150)
        .mark_line(strokeWidth=1.5, color=GAIN)
        .encode(
            alt.X("period:Q", title=None, axis=alt.Axis(tickCount=3, grid=False)),
            alt.Y("value:Q", title=None, axis=alt.Axis(tickCount=3, minExtent=36, maxExtent=36)),
            tooltip=["period:O", alt.Tooltip("value:Q", format=".2f")],
        )
        .facet(alt.Facet("good:N", sort=None, title=None, header=header), spacing=12)
    )


def _projection() -> Any:
    """The page gives the colours their scenarios, so that each has the same in every chart."""
    header = alt.Header(labelFontSize=11, labelColor=INK, labelAnchor="start", labelPadding=2)
    years = alt.X(
        "year:Q",
        title=None,
        scale=alt.Scale(nice=False),
        axis=alt.Axis(format="d", tickCount=3, tickMinStep=1, grid=False),
    )
    return (
        alt.Chart(ROWS, height=90, width=150)
        .mark_line(strokeWidth=1.8)
        .encode(
            years,
            alt.Y(
                "value:Q",
                title=None,
                scale=alt.Scale(zero=False),
                axis=alt.Axis(tickCount=3, minExtent=36, maxExtent=36),
            ),
            alt.Color(
                "scenario:N",
                scale=alt.Scale(range=[GREY, *PALETTE[:-1]]),
                legend=alt.Legend(symbolType="stroke"),
            ),
            tooltip=["scenario:N", "year:O", alt.Tooltip("value:Q", format=".2f")],
        )
        .facet(
            alt.Facet(
                "variable:N",
                sort=alt.EncodingSortField("order", op="min"),
                title=None,
                header=header,
            ),
            spacing=12,
        )
        .resolve_scale(y="independent")
    )


def _burden_by_good() -> Any:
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


def _quantiles() -> Any:
    axis = alt.Axis(format="~s", tickCount=5)
    chart = alt.Chart(ROWS).encode(alt.X("budget:Q", title="Budget survey", axis=axis))
    agreement = chart.mark_line(color=INK, strokeWidth=1, aria=False).encode(y="budget:Q")
    points = chart.mark_circle(color=GAIN, size=22, opacity=0.8).encode(
        alt.Y("income:Q", title="Income survey", axis=axis),
        tooltip=[
            "percentile:O",
            alt.Tooltip("budget:Q", format=","),
            alt.Tooltip("income:Q", format=","),
        ],
    )
    return alt.layer(points, agreement).resolve_axis(y="shared").properties(height=215)


def _reuse() -> Any:
    return (
        alt.Chart(ROWS, height=215)
        .mark_bar(color=GAIN)
        .encode(
            alt.X(
                "uses:O", sort=None, title="Recipients of one donor", axis=alt.Axis(labelAngle=0)
            ),
            alt.Y("donors:Q", title=None, axis=alt.Axis(tickCount=5)),
            tooltip=["uses:O", alt.Tooltip("donors:Q", format=",")],
        )
    )


def _ventiles() -> Any:
    header = alt.Header(labelFontSize=11, labelColor=INK, labelAnchor="start", labelPadding=2)
    return (
        alt.Chart(ROWS, height=75, width=150)
        .mark_line(strokeWidth=1.5)
        .encode(
            alt.X(
                "ventile:Q",
                title=None,
                scale=alt.Scale(domain=[1, 20], nice=False),
                axis=alt.Axis(values=[1, 10, 20], grid=False),
            ),
            alt.Y(
                "share:Q",
                title=None,
                axis=alt.Axis(format="~%", tickCount=3, minExtent=36, maxExtent=36),
            ),
            coloured("survey", {"Observed": LOSS, "Imputed": GAIN}),
            tooltip=["survey:N", "ventile:O", alt.Tooltip("share:Q", format=".2%")],
        )
        .facet(alt.Facet("category:N", sort=None, title=None, header=header), spacing=12)
        .resolve_scale(y="independent")
    )


@cache
def chart_specs() -> dict[str, dict[str, Any]]:
    """Vega-Lite specifications that read the data set `rows`. The tests validate them."""
    taxes = {name: REVENUE_COLOURS[name] for name in TAX_NAMES.values()}
    charts: dict[str, Callable[[], Any]] = {
        "gains": _gains,
        "winners": _winners,
        "tax_changes": partial(_by_category, "Change in tax", "+,.1f"),
        "revenue": partial(
            _parts_and_net,
            "scenario",
            REVENUE_COLOURS,
            ("Effect on revenue", "Net revenue"),
            "+,.1f",
        ),
        "feedback": partial(
            _parts_and_net, "row", COMPONENT_COLOURS, ("Change, %", "Total, %"), "+.3f"
        ),
        "spillovers": partial(_by_category, "Change in income, %", "+.2r", "Region"),
        "burden_by_tax": partial(_stacks, coloured("kind", taxes), 330),
        "footprints": partial(_stacks, coloured("kind", SOURCE_COLOURS), 215, is_share=False),
        "footprints_by_good": partial(_by_category, "Tonnes", ".2f"),
        "carbon_costs": partial(_stacks, coloured("kind", SOURCE_COLOURS), 215),
        "before_and_after": _before_and_after,
        "drivers": _drivers,
        "group_rates": partial(_group_rates, is_gain=False),
        "group_gains": partial(_group_rates, is_gain=True),
        "spread": detail_charts.spread,
        "instruments": detail_charts.instruments,
        "countries": detail_charts.countries,
        "frontier": detail_charts.frontier,
        "sweep": detail_charts.sweep,
        "burden_by_good": _burden_by_good,
        "elasticities": _elasticities,
        "paths": _paths,
        "projection": _projection,
        "quantiles": _quantiles,
        "reuse": _reuse,
        "ventiles": _ventiles,
    }
    with alt.utils.schemapi.debug_mode(False):
        specs = {name: chart().to_dict(validate=False) for name, chart in charts.items()}
    fitted = {"autosize": {"type": "fit-x", "contains": "padding"}}
    return {
        name: spec | {"config": CONFIG} | ({} if "facet" in spec else fitted)
        for name, spec in specs.items()
    }
