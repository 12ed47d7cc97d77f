"""The charts of who exactly gains, of countries side by side, and of searches."""

from typing import Any

import altair as alt

from whopays.reports.chart_style import (
    GAIN,
    INK,
    INSTRUMENT_COLOURS,
    LOSS,
    NAVY,
    NEITHER,
    PALETTE,
    ROWS,
    SKY,
    coloured,
    decile_axis,
    label_axis,
    share_axis,
    suppressed_marks,
    zero_line,
)


def spread() -> Any:
    tips = [alt.Tooltip(f"p{n}:Q", format="+.2%") for n in (90, 75, 50, 25, 10)]
    chart = (
        alt.Chart(ROWS).transform_filter("isValid(datum.p50)").encode(decile_axis(), tooltip=tips)
    )
    whiskers = chart.mark_rule(color=NAVY).encode(share_axis("p10"), y2="p90:Q")
    boxes = chart.mark_bar(color=SKY, width=alt.RelativeBandSize(0.6)).encode(
        share_axis("p25"), y2="p75:Q"
    )
    medians = chart.mark_circle(color=NAVY, size=36, opacity=1).encode(share_axis("p50"))
    places = alt.Chart(ROWS).mark_point(opacity=0, aria=False).encode(decile_axis())
    layers = (places, whiskers, boxes, medians, suppressed_marks(), zero_line())
    return alt.layer(*layers).properties(height=215)


def instruments() -> Any:
    chart = alt.Chart(ROWS).encode(decile_axis())
    bars = chart.mark_bar().encode(
        share_axis("share"),
        coloured("kind", INSTRUMENT_COLOURS),
        order="order:Q",
        tooltip=[
            alt.Tooltip("kind:N", title="Instrument"),
            alt.Tooltip("share:Q", title="Gain, of income", format="+.2%"),
        ],
    )
    net = chart.mark_point(shape="diamond", size=70, fill="white", stroke=INK, opacity=1).encode(
        share_axis("net"), tooltip=[alt.Tooltip("net:Q", title="Net gain", format="+.2%")]
    )
    return alt.layer(bars, zero_line(), net, suppressed_marks()).properties(height=185)


def countries() -> Any:
    axis = alt.Axis(format="~%", tickCount=5)
    chart = alt.Chart(ROWS).encode(alt.X("share:Q", title=None, axis=axis), label_axis("category"))
    colour = coloured("group", {"Poorest tenth": LOSS, "Richest tenth": GAIN})
    gaps = chart.mark_line(color=NEITHER, strokeWidth=5).encode(detail="category:N")
    points = chart.mark_point(filled=True, size=70, opacity=1).encode(
        colour.legend(symbolType="circle"),
        tooltip=[
            alt.Tooltip("category:N", title="Country"),
            alt.Tooltip("share:Q", title="Share of income", format=".2%"),
        ],
    )
    whiskers = chart.mark_rule(strokeWidth=1.3).encode(colour, x="lower:Q", x2="upper:Q")
    whiskers = whiskers.transform_filter("isValid(datum.lower)")
    return alt.layer(gaps, whiskers, points).properties(height=alt.Step(24))


def frontier() -> Any:
    """The page gives `x` and `y` their titles, here and in a sweep."""
    scale, axis = alt.Scale(zero=False, padding=20, nice=False), alt.Axis(tickCount=5)
    chart = alt.Chart(ROWS).encode(
        alt.X("x:Q", scale=scale, axis=axis), alt.Y("y:Q", scale=scale, axis=axis)
    )
    dots = chart.mark_circle(color=SKY, size=28, opacity=1).encode(
        tooltip=["point:O", "settings:N"]
    )
    numbered = chart.transform_filter("datum.label")
    labels = numbered.mark_text(fontSize=11, color=INK, dy=-11).encode(text="label:N")
    marks = numbered.mark_circle(color=NAVY, size=48, opacity=1).encode(
        tooltip=["point:O", "settings:N"]
    )
    return alt.layer(dots, marks, labels).properties(height=260)


def sweep() -> Any:
    lines = (
        alt.Chart(ROWS)
        .mark_line(strokeWidth=1.8, point=alt.OverlayMarkDef(size=14))
        .encode(
            alt.X("x:Q", scale=alt.Scale(zero=False), axis=alt.Axis(tickCount=6, labelAngle=0)),
            alt.Y("y:Q", title=None, axis=alt.Axis(tickCount=5)),
            alt.Color("line:N", sort=None, scale=alt.Scale(range=list(PALETTE))),
            tooltip=["point:O", alt.Tooltip("y:Q", title="Change", format="+,.2f")],
        )
    )
    return alt.layer(lines, zero_line()).properties(height=215)
